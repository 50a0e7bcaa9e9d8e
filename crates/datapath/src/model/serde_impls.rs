//! `Serialize` and `Deserialize` for the owned value.

use std::fmt;

use serde::de::{self, DeserializeSeed, EnumAccess, MapAccess, SeqAccess, VariantAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::number::Primitive;
use super::{Map, Number, Value};

/// How `serde_json` passes a number's spelling once any crate enables its `arbitrary_precision`.
pub(crate) const SERDE_JSON_NUMBER: &str = "$serde_json::private::Number";

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Null => serializer.serialize_unit(),
            Self::Bool(flag) => serializer.serialize_bool(*flag),
            Self::Number(number) => number.serialize(serializer),
            Self::String(text) => serializer.serialize_str(text),
            Self::Array(entries) => entries.serialize(serializer),
            Self::Object(members) => members.serialize(serializer),
        }
    }
}

impl Serialize for Map {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self)
    }
}

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match Primitive::of(self.as_str()).map_err(serde::ser::Error::custom)? {
            Primitive::U64(number) => serializer.serialize_u64(number),
            Primitive::I64(number) => serializer.serialize_i64(number),
            Primitive::U128(number) => serializer.serialize_u128(number),
            Primitive::I128(number) => serializer.serialize_i128(number),
            Primitive::F64(number) => serializer.serialize_f64(number),
        }
    }
}

/// Bytes become an array of numbers, a key that is no string becomes its JSON, and an enum
/// variant an object of one member.
impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Builder { depth_left: Self::MAX_DEPTH }.deserialize(deserializer)
    }
}

impl<'de> Deserialize<'de> for Map {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match Value::deserialize(deserializer)? {
            Value::Object(members) => Ok(members),
            other => {
                Err(de::Error::custom(format_args!("expected an object, found {}", other.kind())))
            }
        }
    }
}

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match Value::deserialize(deserializer)? {
            Value::Number(number) => Ok(number),
            other => {
                Err(de::Error::custom(format_args!("expected a number, found {}", other.kind())))
            }
        }
    }
}

#[derive(Clone, Copy)]
struct Builder {
    depth_left: usize,
}

impl Builder {
    fn inner<E: de::Error>(self) -> Result<Self, E> {
        let depth_left =
            self.depth_left.checked_sub(1).ok_or_else(|| E::custom(Value::too_deep()))?;
        Ok(Self { depth_left })
    }
}

pub(crate) fn into_name(key: Value) -> String {
    if let Value::String(name) = key { name } else { key.to_string() }
}

impl<'de> DeserializeSeed<'de> for Builder {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! visit_scalars {
    ($($visit:ident: $scalar:ty),*) => {$(
        fn $visit<E>(self, scalar: $scalar) -> Result<Value, E> {
            Ok(scalar.into())
        }
    )*};
}

impl<'de> Visitor<'de> for Builder {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any value")
    }

    visit_scalars!(visit_bool: bool, visit_i64: i64, visit_u64: u64, visit_i128: i128, visit_u128: u128);
    visit_scalars!(visit_f32: f32, visit_f64: f64, visit_str: &str, visit_string: String);

    fn visit_bytes<E>(self, bytes: &[u8]) -> Result<Value, E> {
        Ok(bytes.iter().copied().collect())
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_none<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        self.deserialize(deserializer)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(
        self,
        deserializer: D,
    ) -> Result<Value, D::Error> {
        self.deserialize(deserializer)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut source: A) -> Result<Value, A::Error> {
        let (inner, mut entries) = (self.inner()?, Vec::new());
        while let Some(entry) = source.next_element_seed(inner)? {
            entries.push(entry);
        }
        Ok(Value::Array(entries))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut source: A) -> Result<Value, A::Error> {
        let (inner, mut members) = (self.inner()?, Map::new());
        while let Some(key) = source.next_key_seed(inner)? {
            members.insert(into_name(key), source.next_value_seed(inner)?);
        }
        let spelling =
            members.get(SERDE_JSON_NUMBER).filter(|_| members.len() == 1).and_then(Value::as_str);
        Ok(spelling
            .and_then(|spelling| spelling.parse::<Number>().ok())
            .map_or(Value::Object(members), Value::Number))
    }

    fn visit_enum<A: EnumAccess<'de>>(self, source: A) -> Result<Value, A::Error> {
        let inner = self.inner()?;
        let (tag, content) = source.variant_seed(inner)?;
        Ok(Map::from_iter([(into_name(tag), content.newtype_variant_seed(inner)?)]).into())
    }
}
