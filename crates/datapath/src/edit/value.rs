//! What an edit stores, and how the value that it replaces decides what typed text means.

use super::new_value::NewValue;
use super::revision::{Form, Stored};
use crate::tape::word::is_curly_quote;
use crate::{Dialect, Error, ErrorKind, Kind, ReadOptions, Remedy, Result, Value};

/// What an [`Edit`](super::Edit) stores: anything that converts to a [`Value`], or text as a person
/// types it.
///
/// ```
/// use datapath::pojo::{Edit, EditValue};
/// use datapath::{JsonPath, ReadOptions};
///
/// let value = EditValue::from_text("1.10", ReadOptions::new())?;
/// let edit = Edit::set_all("$.*".parse::<JsonPath>()?, value);
/// let json = edit.apply_to_text(r#"{"version": "1.9", "ratio": 2}"#)?;
/// assert_eq!(json, r#"{"version": "1.10", "ratio": 1.10}"#);
/// # Ok::<(), datapath::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct EditValue {
    usual: NewValue,
    exception: Option<Exception>,
    form: Form,
}

/// Where typed text means something else than it usually does.
#[derive(Debug, Clone, PartialEq, Eq)]
enum Exception {
    Over(Kind, NewValue),
    /// Over an array or an object it is mistyped JSON, for this reason.
    Mistyped(String),
}

impl EditValue {
    /// Text that is JSON if it parses and otherwise a string, unless the old value says more:
    ///
    /// | Text | Over | Is |
    /// |---|---|---|
    /// | a number, `true` or `false` | a string | a string |
    /// | `True` or `FALSE`, in any case | a boolean | a boolean |
    /// | `NaN`, `Infinity` or `-Infinity` | a number | a number, if the dialect has it |
    /// | an array or an object that only [`Dialect::Lenient`] reads, such as `[WIP]` | a string | a string |
    /// | what starts with a bracket and does not parse | an array or an object | `bad-document` |
    ///
    /// An array or an object is read as by [`EditValue::from_json`].
    ///
    /// # Errors
    ///
    /// `bad-document` if `text` starts with a bracket and a quote, and does not parse;
    /// `limit-exceeded`.
    pub fn from_text(text: &str, options: ReadOptions) -> Result<Self> {
        let (string, trimmed) = (NewValue::of_value(&text.into()), text.trim_ascii());
        let (usual, exception) = match trimmed.as_bytes().first() {
            Some(b'[' | b'{') => read_bracketed(text, string, options.dialect)?,
            _ => read_scalar(trimmed, string, options.dialect),
        };
        let form = if trimmed.starts_with('"') { Form::Exact } else { Form::Typed };
        Ok(Self { usual, exception, form })
    }

    /// One value in the dialect of `options`, whatever it replaces. It keeps its spelling and
    /// spacing, but loses the comments and trailing commas that the document's readers may not take.
    ///
    /// # Errors
    ///
    /// `bad-document` unless `json` is one value; `limit-exceeded`.
    pub fn from_json(json: &str, options: ReadOptions) -> Result<Self> {
        let value = NewValue::of_json(json, options.dialect);
        value.map(Self::exactly).map_err(|error| refusal(error.kind(), &cause(&error)))
    }

    /// A string that gets quotes even in place of a date, or of YAML's `yes` or `0644`. Any other
    /// string follows such a value if it is of the same sort.
    pub fn string(text: &str) -> Self {
        Self::exactly(NewValue::of_value(&text.into()))
    }

    pub(super) fn exactly(usual: NewValue) -> Self {
        Self { usual, exception: None, form: Form::Exact }
    }

    /// One of its meanings, for a revision.
    pub(super) fn stored(&self, meaning: &NewValue) -> Result<Stored> {
        Ok(Stored { value: meaning.to_value()?, form: self.form })
    }

    /// What is stored where nothing was.
    pub(super) fn added(&self) -> &NewValue {
        &self.usual
    }

    /// What is stored in place of a value of the kind `old`.
    pub(super) fn over(&self, old: Kind) -> Result<&NewValue> {
        match &self.exception {
            Some(Exception::Over(kind, value)) if *kind == old => Ok(value),
            Some(Exception::Mistyped(cause)) if !old.is_scalar() => {
                Err(refusal(ErrorKind::BadDocument, cause))
            }
            _ => Ok(&self.usual),
        }
    }
}

impl<T: Into<Value>> From<T> for EditValue {
    fn from(value: T) -> Self {
        Self { form: Form::Data, ..Self::exactly(NewValue::of_value(&value.into())) }
    }
}

/// The usual meaning of a text, and the exception to it.
type Reading = (NewValue, Option<Exception>);

/// Only JSON's own spellings count here, since a dialect would take the end of `5//2` for a comment.
fn read_scalar(trimmed: &str, string: NewValue, dialect: Dialect) -> Reading {
    if let Ok(value) = NewValue::of_json(trimmed, Dialect::Strict) {
        let is_bare = !trimmed.starts_with('"') && trimmed != "null";
        return (value, is_bare.then_some(Exception::Over(Kind::String, string)));
    }
    let exception = match trimmed {
        "NaN" | "Infinity" | "-Infinity" if dialect == Dialect::Relaxed => {
            NewValue::of_json(trimmed, dialect).ok().map(|it| Exception::Over(Kind::Number, it))
        }
        _ => (trimmed.to_ascii_lowercase().parse::<bool>().ok())
            .map(|truth| Exception::Over(Kind::Bool, NewValue::of_value(&truth.into()))),
    };
    (string, exception)
}

fn read_bracketed(text: &str, string: NewValue, dialect: Dialect) -> Result<Reading> {
    match NewValue::of_json(text, dialect) {
        Ok(value) => {
            let may_be_prose =
                !opens_with_quote(text) && NewValue::of_json(text, Dialect::Relaxed).is_err();
            Ok((value, may_be_prose.then_some(Exception::Over(Kind::String, string))))
        }
        Err(error) if error.kind() != ErrorKind::BadDocument || opens_with_quote(text) => {
            Err(refusal(error.kind(), &cause(&error)))
        }
        Err(error) => Ok((string, Some(Exception::Mistyped(cause(&error))))),
    }
}

/// Whether a quote follows the opening brackets, as in `[{"a`, `{'a` or `{\"a`.
fn opens_with_quote(text: &str) -> bool {
    let rest = text.trim_start_matches(|c: char| c == '[' || c.is_whitespace());
    let rest = rest.strip_prefix('{').unwrap_or(rest).trim_start().trim_start_matches('\\');
    rest.starts_with(|c| c == '"' || c == '\'' || is_curly_quote(c))
}

fn cause(error: &Error) -> String {
    let place = error.position().map(|position| format!(", at its {position}"));
    format!(
        "the new value cannot be read as JSON{}: {}",
        place.unwrap_or_default(),
        error.message()
    )
}

fn refusal(kind: ErrorKind, cause: &str) -> Error {
    Error::new(kind, cause).with_remedy(Remedy::StoreAsString)
}
