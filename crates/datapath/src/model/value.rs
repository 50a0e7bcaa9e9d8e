//! The owned JSON value.

use std::fmt;
use std::ops::Index;

use super::{Map, Number};
use crate::model::node::Kind;
use crate::{Error, ErrorKind, Result};

/// A JSON value that keeps the order of members and the spelling of numbers.
///
/// It parses from JSON text, deserializes from any self-describing serde format, and displays as
/// compact JSON (`{:#}` indents).
///
/// ```
/// use datapath::Value;
///
/// let value: Value = r#"{"z": 1.50, "a": [true]}"#.parse()?;
/// assert_eq!(value.to_string(), r#"{"z":1.50,"a":[true]}"#);
/// assert_eq!(value.get("z").and_then(Value::as_f64), Some(1.5));
/// assert_eq!(value["a"][0].as_bool(), Some(true));
/// assert!(value["b"][7].is_null());
/// # Ok::<(), datapath::Error>(())
/// ```
// A word-sized tag lets a value move in whole words.
#[repr(u64)]
#[derive(Clone, Default, PartialEq, Eq)]
pub enum Value {
    /// `null`.
    #[default]
    Null,
    /// `true` or `false`.
    Bool(bool),
    /// A number, as it was spelled.
    Number(Number),
    /// A string.
    String(String),
    /// An array.
    Array(Vec<Value>),
    /// An object.
    Object(Map),
}

impl Value {
    /// The most memory that building a value takes for each row of its tape, beside its text.
    pub(crate) const BYTES_A_ROW: usize = 64;

    /// The deepest nesting of a value that this crate builds, since cloning and dropping recurse.
    pub const MAX_DEPTH: usize = 1024;

    pub(crate) fn too_deep() -> Error {
        let message = format!("an owned value nests {} levels at most", Self::MAX_DEPTH);
        Error::new(ErrorKind::LimitExceeded, message)
    }

    /// Which of the six kinds this is.
    pub fn kind(&self) -> Kind {
        match self {
            Self::Null => Kind::Null,
            Self::Bool(_) => Kind::Bool,
            Self::Number(_) => Kind::Number,
            Self::String(_) => Kind::String,
            Self::Array(_) => Kind::Array,
            Self::Object(_) => Kind::Object,
        }
    }

    /// Whether this is `null`.
    pub fn is_null(&self) -> bool {
        matches!(self, Self::Null)
    }

    /// The boolean, if this is one.
    pub fn as_bool(&self) -> Option<bool> {
        if let Self::Bool(flag) = self { Some(*flag) } else { None }
    }

    /// The number, if this is one.
    pub fn as_number(&self) -> Option<&Number> {
        if let Self::Number(number) = self { Some(number) } else { None }
    }

    /// See [`Number::as_i64`].
    pub fn as_i64(&self) -> Option<i64> {
        self.as_number()?.as_i64()
    }

    /// See [`Number::as_u64`].
    pub fn as_u64(&self) -> Option<u64> {
        self.as_number()?.as_u64()
    }

    /// See [`Number::as_f64`].
    pub fn as_f64(&self) -> Option<f64> {
        self.as_number()?.as_f64()
    }

    /// The string, if this is one.
    pub fn as_str(&self) -> Option<&str> {
        if let Self::String(text) = self { Some(text) } else { None }
    }

    /// The entries, if this is an array.
    pub fn as_array(&self) -> Option<&[Value]> {
        if let Self::Array(entries) = self { Some(entries) } else { None }
    }

    /// The entries to change, if this is an array.
    pub fn as_array_mut(&mut self) -> Option<&mut Vec<Value>> {
        if let Self::Array(entries) = self { Some(entries) } else { None }
    }

    /// The members, if this is an object.
    pub fn as_object(&self) -> Option<&Map> {
        if let Self::Object(members) = self { Some(members) } else { None }
    }

    /// The members to change, if this is an object.
    pub fn as_object_mut(&mut self) -> Option<&mut Map> {
        if let Self::Object(members) = self { Some(members) } else { None }
    }

    /// The member of that name, if this is an object that has it.
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.as_object()?.get(name)
    }

    /// Converts to the caller's own type, which may borrow strings from this value. A
    /// `Box<serde_json::value::RawValue>` in it gets compact JSON.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Conversion`] names the member that does not fit.
    pub fn to_typed<'a, T: serde::Deserialize<'a>>(&'a self) -> Result<T> {
        T::deserialize(self)
    }
}

static NULL: Value = Value::Null;

/// The member of that name. It is null if there is none or this is no object, so it never panics.
impl Index<&str> for Value {
    type Output = Self;

    fn index(&self, name: &str) -> &Self {
        self.get(name).unwrap_or(&NULL)
    }
}

impl Index<&String> for Value {
    type Output = Self;

    fn index(&self, name: &String) -> &Self {
        &self[name.as_str()]
    }
}

/// The entry at that index. It is null if there is none or this is no array.
impl Index<usize> for Value {
    type Output = Self;

    fn index(&self, index: usize) -> &Self {
        self.as_array().and_then(|entries| entries.get(index)).unwrap_or(&NULL)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        crate::model::write::display(f, &self)
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
