//! Deserializes the caller's types from any node.

use std::borrow::Cow;
use std::marker::PhantomData;

use serde::de::{self, DeserializeSeed, Deserializer, Error as _, IntoDeserializer, Visitor};
use serde::forward_to_deserialize_any;

use super::Value;
use super::number::{Primitive, nearest_f64};
use crate::error::quoted;
use crate::node::{DistinctMembers, Kind, Node, Text, into_str};
use crate::{Error, ErrorKind, Result};

/// The caller's `Deserialize` code recurses, in frames of unknown size.
const MAX_DEPTH: usize = 256;

pub(crate) struct NodeDeserializer<'de, N> {
    node: N,
    depth: usize,
    text: PhantomData<Text<'de>>,
}

impl<'de, N: Node<'de>> NodeDeserializer<'de, N> {
    pub(crate) fn new(node: N) -> Self {
        Self { node, depth: 0, text: PhantomData }
    }

    fn child(&self, node: N) -> Result<Self> {
        if self.depth == MAX_DEPTH {
            let message = format!("a typed value nests {MAX_DEPTH} levels at most");
            return Err(Error::new(ErrorKind::LimitExceeded, message));
        }
        Ok(Self { node, depth: self.depth + 1, text: PhantomData })
    }

    fn visit_number<V: Visitor<'de>>(&self, visitor: V) -> Result<V::Value> {
        match Primitive::of(&into_str(self.node.scalar_text())?)? {
            Primitive::U64(number) => visitor.visit_u64(number),
            Primitive::I64(number) => visitor.visit_i64(number),
            Primitive::U128(number) => visitor.visit_u128(number),
            Primitive::I128(number) => visitor.visit_i128(number),
            Primitive::F64(number) => visitor.visit_f64(number),
        }
    }

    fn visit_array<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let mut entries = Entries { rest: self.node.entries(), taken: 0, array: self };
        let value = visitor.visit_seq(&mut entries)?;
        match entries.rest.count() {
            0 => Ok(value),
            left => Err(Error::invalid_length(entries.taken + left, &"fewer entries")),
        }
    }

    fn members(self) -> Members<'de, N> {
        Members { rest: self.node.distinct_members(), current: None, object: self }
    }
}

fn visit_text<'de, V: Visitor<'de>>(text: Text<'de>, visitor: V) -> Result<V::Value> {
    match into_str(text)? {
        Cow::Borrowed(text) => visitor.visit_borrowed_str(text),
        Cow::Owned(text) => visitor.visit_string(text),
    }
}

/// Names each container that a misfit passes on its way out.
fn within(error: Error, place: impl std::fmt::Display) -> Error {
    if error.kind() == ErrorKind::Conversion {
        error.and(format_args!(", in {place}"))
    } else {
        error
    }
}

impl<'de, N: Node<'de>> Deserializer<'de> for NodeDeserializer<'de, N> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.node.kind() {
            Kind::Null => visitor.visit_unit(),
            Kind::Bool => visitor.visit_bool(*self.node.scalar_text() == *b"true"),
            Kind::Number => self.visit_number(visitor),
            Kind::String => visit_text(self.node.scalar_text(), visitor),
            Kind::Array => self.visit_array(visitor),
            Kind::Object => visitor.visit_map(self.members()),
        }
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        // Serde's floats take no 128-bit integer.
        if self.node.kind() == Kind::Number
            && let Some(float) = nearest_f64(&into_str(self.node.scalar_text())?)
        {
            return visitor.visit_f64(float);
        }
        self.deserialize_any(visitor)
    }

    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_f64(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.node.kind() == Kind::Null { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        match self.node.kind() {
            Kind::String => Key(self.node.scalar_text()).deserialize_enum(name, variants, visitor),
            Kind::Object if self.node.distinct_members().count() == 1 => {
                visitor.visit_enum(de::value::MapAccessDeserializer::new(self.members()))
            }
            kind => Err(Error::custom(format_args!(
                "expected a string or an object of one member, found {kind}"
            ))),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 char str string bytes byte_buf unit
        unit_struct seq tuple tuple_struct map struct identifier
    }
}

struct Entries<'de, N: Node<'de>> {
    array: NodeDeserializer<'de, N>,
    rest: N::Entries,
    taken: usize,
}

impl<'de, N: Node<'de>> de::SeqAccess<'de> for Entries<'de, N> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(entry) = self.rest.next() else { return Ok(None) };
        let index = self.taken;
        self.taken += 1;
        seed.deserialize(self.array.child(entry)?)
            .map(Some)
            .map_err(|error| within(error, format_args!("entry {index}")))
    }
}

struct Members<'de, N: Node<'de>> {
    object: NodeDeserializer<'de, N>,
    rest: DistinctMembers<'de, N>,
    current: Option<(Text<'de>, N)>,
}

impl<'de, N: Node<'de>> de::MapAccess<'de> for Members<'de, N> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.current = self.rest.next();
        self.current.as_ref().map(|(name, _)| seed.deserialize(Key(name.clone()))).transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let (name, value) = self
            .current
            .take()
            .ok_or_else(|| Error::custom("a value was asked for before its key"))?;
        seed.deserialize(self.object.child(value)?).map_err(|error| within(error, quoted(name)))
    }
}

/// A member's name, which also stands for a number or a boolean when it keys a map of those.
struct Key<'de>(Text<'de>);

macro_rules! parse_key {
    ($($deserialize:ident $visit:ident),*) => {$(
        fn $deserialize<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            match str::from_utf8(&self.0).ok().and_then(|name| name.parse().ok()) {
                Some(key) => visitor.$visit(key),
                None => self.deserialize_any(visitor),
            }
        }
    )*};
}

impl<'de> Deserializer<'de> for Key<'de> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visit_text(self.0, visitor)
    }

    parse_key!(deserialize_i8 visit_i64, deserialize_i16 visit_i64, deserialize_i32 visit_i64, deserialize_i64 visit_i64);
    parse_key!(deserialize_u8 visit_u64, deserialize_u16 visit_u64, deserialize_u32 visit_u64, deserialize_u64 visit_u64);
    parse_key!(deserialize_i128 visit_i128, deserialize_u128 visit_u128, deserialize_bool visit_bool);
    parse_key!(deserialize_f32 visit_f32, deserialize_f64 visit_f64);

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_enum(into_str(self.0)?.into_deserializer())
    }

    forward_to_deserialize_any! {
        char str string bytes byte_buf unit unit_struct seq tuple tuple_struct map struct
        identifier ignored_any
    }
}

macro_rules! through_node {
    ($($deserialize:ident($($argument:ident: $type:ty),*))*) => {$(
        fn $deserialize<V: Visitor<'de>>(self, $($argument: $type,)* visitor: V) -> Result<V::Value> {
            NodeDeserializer::new(self).$deserialize($($argument,)* visitor)
        }
    )*};
}

impl<'de> Deserializer<'de> for &'de Value {
    type Error = Error;

    through_node! {
        deserialize_any() deserialize_f32() deserialize_f64() deserialize_option() deserialize_ignored_any()
        deserialize_newtype_struct(name: &'static str)
        deserialize_enum(name: &'static str, variants: &'static [&'static str])
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 char str string bytes byte_buf unit
        unit_struct seq tuple tuple_struct map struct identifier
    }
}

impl<'de> IntoDeserializer<'de, Error> for &'de Value {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}
