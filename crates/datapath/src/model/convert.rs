//! Conversions to and from the owned value.

use std::borrow::Cow;

use super::{Map, Number, Value};
use crate::{Error, Result};

macro_rules! from {
    ($variant:ident: $($source:ty),*) => {$(
        impl From<$source> for Value {
            fn from(source: $source) -> Self {
                Self::$variant(source.into())
            }
        }
    )*};
}

from!(Bool: bool);
from!(Number: Number, u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize, f32, f64);
from!(String: String, &str, Cow<'_, str>, char);
from!(Object: Map);

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(option: Option<T>) -> Self {
        option.map_or(Self::Null, Into::into)
    }
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(entries: Vec<T>) -> Self {
        entries.into_iter().collect()
    }
}

impl<T: Into<Value>, const N: usize> From<[T; N]> for Value {
    fn from(entries: [T; N]) -> Self {
        entries.into_iter().collect()
    }
}

impl<T: Into<Value>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(entries: I) -> Self {
        Self::Array(entries.into_iter().map(Into::into).collect())
    }
}

impl From<serde_json::Value> for Value {
    fn from(value: serde_json::Value) -> Self {
        use serde_json::Value as Json;
        match value {
            Json::Null => Self::Null,
            Json::Bool(flag) => Self::Bool(flag),
            Json::Number(number) => Self::Number(Number::from_valid(number.to_string())),
            Json::String(text) => Self::String(text),
            Json::Array(entries) => entries.into(),
            Json::Object(members) => Self::Object(members.into_iter().collect()),
        }
    }
}

/// `serde_json`'s parser may miss the nearest float by one, so its result counts only if it agrees
/// with the standard library's. It is asked first since it keeps integers, and keeps spellings
/// under its `arbitrary_precision`.
fn to_serde_json(number: &Number) -> Option<serde_json::Number> {
    let nearest = number.as_f64();
    let parsed = number.as_str().parse::<serde_json::Number>().ok();
    parsed
        .filter(|parsed| parsed.as_f64().map(f64::to_bits) == nearest.map(f64::to_bits))
        .or_else(|| serde_json::Number::from_f64(nearest?))
}

/// An integer of up to 64 bits stays one, and any other number becomes the nearest `f64`. Fails on
/// a number that `serde_json` cannot hold, such as `NaN`.
impl TryFrom<Value> for serde_json::Value {
    type Error = Error;

    fn try_from(value: Value) -> Result<Self> {
        Ok(match value {
            Value::Null => Self::Null,
            Value::Bool(flag) => Self::Bool(flag),
            Value::Number(number) => Self::Number(to_serde_json(&number).ok_or_else(|| {
                <Error as serde::de::Error>::custom(format_args!(
                    "serde_json cannot hold the number {number}"
                ))
            })?),
            Value::String(text) => Self::String(text),
            Value::Array(entries) => {
                Self::Array(entries.into_iter().map(Self::try_from).collect::<Result<_>>()?)
            }
            Value::Object(members) => Self::Object(
                members
                    .into_iter()
                    .map(|(name, value)| Ok((name, value.try_into()?)))
                    .collect::<Result<_>>()?,
            ),
        })
    }
}
