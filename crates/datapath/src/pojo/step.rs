//! What one segment means on one value.

use super::build::Builder;
use super::member::{Member, has_own_class};
use super::path::Segment;
use super::reflect::{Held, View};
use super::shown::hides;
use super::{Pojo, failure};
use crate::{Error, Result, Value};

/// The property of a string that gives its UTF-8.
pub(super) const BYTES: &str = "bytes";
/// The property that gives the type of any value but a map.
pub(super) const CLASS: &str = "class";

pub(super) enum Child<T> {
    Found(T),
    Null,
    /// The index is beyond a sequence of this length.
    Beyond(usize),
}

impl<T> Child<T> {
    pub(super) fn found(self) -> Option<T> {
        if let Self::Found(found) = self { Some(found) } else { None }
    }

    pub(super) fn and_then<U>(self, present: impl FnOnce(T) -> Option<U>) -> Child<U> {
        match self {
            Self::Found(found) => present(found).into(),
            Self::Null => Child::Null,
            Self::Beyond(length) => Child::Beyond(length),
        }
    }
}

impl<T> From<Option<T>> for Child<T> {
    fn from(found: Option<T>) -> Self {
        found.map_or(Self::Null, Self::Found)
    }
}

/// Applies a segment that is no function to a value that is not null.
pub(super) fn child<'a>(value: &'a dyn Pojo, segment: &Segment<'_>) -> Result<Child<Held<'a>>> {
    let made = |value: Box<dyn Pojo>| Ok(Child::Found(Held::Made(value)));
    let (view, name) = (value.pojo_view(), segment.name());
    match (&view, segment.index()) {
        (&View::Map(map), _) => return Ok(map.value(name)?.map(Held::Lent).into()),
        (&View::Sequence(sequence), Some(index)) => {
            let entry = sequence.entry(index).map(|entry| Child::Found(Held::Lent(entry)));
            return Ok(entry.unwrap_or_else(|| Child::Beyond(sequence.length())));
        }
        (View::Text(text), _) if name == BYTES => return made(Box::new(text.as_bytes().to_vec())),
        (&View::Record(record), _) => {
            match record.record_type().member(record.variant_number(), segment) {
                Member::Field(number) => return record.field(number).map(Child::Found),
                Member::Tag => return made(Box::new(record.variant().name)),
                Member::Itself => return Ok(Child::Found(Held::Lent(value))),
                Member::OtherVariant(_) => return Ok(Child::Null),
                Member::Beyond(length) => return Ok(Child::Beyond(length)),
                Member::Inside(number) => return inside(record.field(number)?, segment),
                Member::Unknown => {}
            }
        }
        (View::Proxy(form), _) if name != CLASS || has_own_class((**form).type_of()) => {
            return copied_child(&**form, segment);
        }
        _ => {}
    }
    if name == CLASS { made(Box::new(value.type_of())) } else { Err(unknown(value, segment)) }
}

fn inside<'a>(content: Held<'a>, segment: &Segment<'_>) -> Result<Child<Held<'a>>> {
    match content {
        Held::Lent(content) => {
            content.pojo_present().map_or(Ok(Child::Null), |content| child(content, segment))
        }
        Held::Made(content) => copied_child(&*content, segment),
    }
}

/// A child that outlives its computed parent.
fn copied_child(parent: &dyn Pojo, segment: &Segment<'_>) -> Result<Child<Held<'static>>> {
    Ok(match inside(Held::Lent(parent), segment)? {
        Child::Found(part) => Child::Found(part.detach(&Builder::plain())?),
        Child::Null => Child::Null,
        Child::Beyond(length) => Child::Beyond(length),
    })
}

/// Whether the segment leads into a field that serde does not show as it is.
pub(super) fn is_hidden(value: &dyn Pojo, segment: &Segment<'_>) -> bool {
    let record = match value.pojo_view() {
        View::Record(record) => record,
        View::Proxy(form) => return is_hidden(&*form, segment),
        _ => return false,
    };
    match record.record_type().member(record.variant_number(), segment) {
        Member::Field(number) => hides(record, number),
        Member::Inside(number) => {
            hides(record, number)
                || matches!(record.field(number), Ok(Held::Lent(content)) if is_hidden(content, segment))
        }
        _ => false,
    }
}

/// What messages call a value: JSON by its kind, and anything else by its type.
pub(super) fn describe(value: &dyn Pojo) -> String {
    let own = value.type_of();
    match value.pojo_view() {
        _ if let Some(json) = value.downcast_ref::<Value>() => json.kind().to_string(),
        View::Record(record) if record.record_type().is_enum => {
            format!("the variant `{}` of `{own}`", record.variant().name)
        }
        _ => format!("`{own}`"),
    }
}

#[cold]
fn unknown(value: &dyn Pojo, segment: &Segment<'_>) -> Error {
    let (owner, name) = (describe(value), segment.name());
    match value.pojo_view() {
        _ if segment.index().is_some() => failure::not_a_sequence(owner),
        View::Sequence(_) => failure::name_on_sequence(owner, name),
        View::Record(record) => {
            let fields = record.variant().field_names().into_iter();
            failure::unknown_property(
                owner,
                name,
                fields.chain(record.record_type().variant_names()),
            )
        }
        _ => failure::unknown_property(owner, name, []),
    }
}
