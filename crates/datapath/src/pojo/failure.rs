//! The errors of following a path, in values and in documents. `Route::error_at` adds the segment.

use std::fmt::Display;

use super::Type;
use super::record::Field;
use crate::error::{Names, escape_controls, quoted};
use crate::{Error, ErrorKind, Remedy};

/// An error whose text may come from the caller's own code.
pub(crate) fn of_kind(kind: ErrorKind, why: impl Display) -> Error {
    Error::new(kind, escape_controls(&why.to_string()))
}

pub(crate) fn access(why: impl Display) -> Error {
    of_kind(ErrorKind::Access, why)
}

pub(crate) fn conversion(why: impl Display) -> Error {
    of_kind(ErrorKind::Conversion, why)
}

pub(crate) fn creation(why: impl Display) -> Error {
    of_kind(ErrorKind::Creation, why)
}

/// The type's own check has failed.
pub(super) fn refusal(owner: Type, why: &dyn Display) -> Error {
    conversion(format_args!("`{owner}` refuses the value: {why}"))
}

pub(super) fn cannot_be_empty(owner: Type, error: &Error) -> Error {
    let why = error.message();
    creation(format_args!("`{owner}` has no default, and cannot be empty ({why})"))
}

/// Replaces a conversion error whose message may repeat what serde hides.
pub(super) fn hidden_misfit(target: Type) -> Error {
    conversion(format_args!(
        "the value does not fit `{target}`; serde hides some of it, so no more is told"
    ))
}

/// The error of a value that was meant for `field`, without that value if the field is secret.
pub(super) fn unless_secret(field: &Field, error: Error) -> Error {
    match error.kind() {
        ErrorKind::Conversion if field.is_secret => hidden_misfit(field.declared()),
        _ => error,
    }
}

pub(crate) fn null_root() -> Error {
    Error::new(ErrorKind::SegmentIsNull, "the root is null")
}

pub(crate) fn null_segment() -> Error {
    Error::new(ErrorKind::SegmentIsNull, "this is null or missing, so the path cannot go on")
        .with_remedy(Remedy::CreateParents)
}

pub(crate) fn out_of_bounds(length: usize) -> Error {
    Error::new(
        ErrorKind::IndexOutOfBounds,
        format!("there is no such entry (the length is {length})"),
    )
    .with_remedy(Remedy::CreateParents)
}

/// Fails if reaching `index` would add more than `limit` entries.
pub(crate) fn check_growth(length: usize, index: usize, limit: usize) -> Result<(), Error> {
    let added = (index + 1).saturating_sub(length);
    if added > limit {
        let why = format!(
            "this would add {added} entries to the {length} there are, and one step may add {limit}"
        );
        return Err(Error::new(ErrorKind::GrowthLimit, why));
    }
    Ok(())
}

pub(crate) fn not_a_sequence(owner: impl Display) -> Error {
    access(format_args!("{owner} is not a sequence, so it has no entries"))
}

pub(crate) fn name_on_sequence(owner: impl Display, name: &str) -> Error {
    let why =
        format!("{owner} has no property {}; an index such as 0 names an entry", quoted(name));
    Error::new(ErrorKind::UnknownProperty, why)
}

pub(crate) fn unknown_property<'n>(
    owner: impl Display,
    wanted: &str,
    known: impl IntoIterator<Item = &'n str>,
) -> Error {
    let lacks = format!("{owner} has no property {}", quoted(wanted));
    among(ErrorKind::UnknownProperty, lacks, wanted, known)
}

/// An error that lists the names there are, and suggests the nearest.
pub(crate) fn among<'n>(
    kind: ErrorKind,
    mut why: String,
    wanted: &str,
    known: impl IntoIterator<Item = &'n str>,
) -> Error {
    let mut names = Names::default();
    if known.into_iter().map(|name| names.consider(wanted, name.as_bytes())).count() > 0 {
        why = format!("{why} ({})", names.listing());
    }
    Error::new(kind, why).with_remedy(names.nearest())
}

pub(crate) fn lacks_callback(name: &str, verb: &str) -> Error {
    Error::new(ErrorKind::Unsupported, format!("the function {} cannot {verb}", quoted(name)))
}
