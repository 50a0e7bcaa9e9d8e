//! The owned value and `serde_json`'s as nodes.

use std::borrow::Cow;

use serde_json::Value as Json;

use super::decimal::Rounded;
use super::{Map, Value, map};
use crate::Result;
use crate::model::node::{ArrayIndex, Kind, Name, Node, Text};

fn bool_text(flag: bool) -> &'static [u8] {
    if flag { b"true" } else { b"false" }
}

impl<'a> Node<'a> for &'a Value {
    type Name = &'a str;
    type Entries = std::slice::Iter<'a, Value>;
    type Members = map::Iter<'a>;

    fn kind(&self) -> Kind {
        Value::kind(self)
    }

    fn scalar_text(&self) -> Text<'a> {
        Cow::Borrowed(match *self {
            Value::Null => b"null",
            Value::Bool(flag) => bool_text(*flag),
            Value::Number(number) => number.as_str().as_bytes(),
            Value::String(text) => text.as_bytes(),
            Value::Array(_) | Value::Object(_) => b"",
        })
    }

    fn entries(&self) -> Self::Entries {
        self.as_array().unwrap_or_default().iter()
    }

    fn members(&self) -> Self::Members {
        self.as_object().map(Map::iter).unwrap_or_default()
    }

    fn member(&self, name: &str) -> Option<Self> {
        self.get(name)
    }

    fn entry(&self, index: ArrayIndex) -> Option<Self> {
        index.pick(self.as_array()?)
    }

    fn to_value(&self) -> Result<Value> {
        Ok(Value::clone(self))
    }
}

impl<'a> Name<'a> for &'a String {
    fn text(&self) -> Text<'a> {
        Cow::Borrowed(self.as_bytes())
    }
}

impl<'a> Node<'a> for &'a Json {
    type Name = &'a String;
    type Entries = std::slice::Iter<'a, Json>;
    type Members = std::iter::Flatten<std::option::IntoIter<&'a serde_json::Map<String, Json>>>;

    #[inline]
    fn kind(&self) -> Kind {
        match self {
            Json::Null => Kind::Null,
            Json::Bool(_) => Kind::Bool,
            Json::Number(_) => Kind::Number,
            Json::String(_) => Kind::String,
            Json::Array(_) => Kind::Array,
            Json::Object(_) => Kind::Object,
        }
    }

    #[inline]
    fn scalar_text(&self) -> Text<'a> {
        Cow::Borrowed(match *self {
            Json::Null => b"null",
            Json::Bool(flag) => bool_text(*flag),
            Json::Number(number) => return Cow::Owned(number.to_string().into_bytes()),
            Json::String(text) => text.as_bytes(),
            Json::Array(_) | Json::Object(_) => b"",
        })
    }

    #[inline]
    fn rounded(&self) -> Option<Rounded> {
        let number = self.as_number()?;
        number.as_i64().map(Rounded::of_integer).or_else(|| number.as_f64().map(Rounded::near))
    }

    #[inline]
    fn entries(&self) -> Self::Entries {
        self.as_array().map(|entries| entries.iter()).unwrap_or_default()
    }

    #[inline]
    fn members(&self) -> Self::Members {
        self.as_object().into_iter().flatten()
    }

    #[inline]
    fn member(&self, name: &str) -> Option<Self> {
        self.get(name)
    }

    #[inline]
    fn entry(&self, index: ArrayIndex) -> Option<Self> {
        index.pick(self.as_array()?)
    }
}
