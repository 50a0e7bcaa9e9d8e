//! Deserializes the caller's types from any node.

use std::borrow::Cow;
use std::cell::Cell;
use std::collections::HashMap;
use std::marker::PhantomData;

use serde::de::value::{MapDeserializer, SeqDeserializer};
use serde::de::{self, DeserializeSeed, Deserializer, Error as _, IntoDeserializer, Visitor};
use serde::forward_to_deserialize_any;
use smallvec::SmallVec;

use super::Value;
use super::decimal;
use super::number::{Primitive, nearest_f64, too_large};
use crate::error::quoted;
use crate::model::node::{CONTENT, DistinctMembers, Kind, Name, Node, Role, Text, into_str};
use crate::{Error, ErrorKind, Result};

/// The caller's `Deserialize` code recurses, in frames of unknown size.
const MAX_DEPTH: usize = 256;

/// How `serde_json`'s `RawValue` asks for JSON text. Answering needs none of that crate's features.
const SERDE_JSON_RAW_VALUE: &str = "$serde_json::private::RawValue";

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

    /// The text that the target may read in its own way.
    #[inline]
    fn untyped_text(&self) -> Option<Text<'de>> {
        if !self.node.follows_target_type() {
            return self.node.inner_text();
        }
        // A lone run keeps the blanks that `xml:space` preserves.
        let mut inside = self.node.members().filter(|(name, _)| name.role() != Role::Attribute);
        match (inside.next(), inside.next()) {
            (Some((name, run)), None) if name.role() == Role::Text => run.inner_text(),
            _ => self.node.inner_text(),
        }
    }

    /// The spelling of a number, for a target that wants one.
    #[inline]
    fn number(&self) -> Result<Option<Cow<'de, str>>> {
        if self.node.kind() == Kind::Number {
            return into_str(self.node.scalar_text()).map(Some);
        }
        let text = self.node.cell_number()?.or_else(|| self.untyped_text());
        Ok(text.and_then(|text| respell_number(&text)).map(Cow::Owned))
    }

    fn visit_number<V: Visitor<'de>>(spelling: &str, visitor: V) -> Result<V::Value> {
        match Primitive::of(spelling)? {
            Primitive::U64(number) => visitor.visit_u64(number),
            Primitive::I64(number) => visitor.visit_i64(number),
            Primitive::U128(number) if takes_128_bits::<V>() => visitor.visit_u128(number),
            Primitive::I128(number) if takes_128_bits::<V>() => visitor.visit_i128(number),
            Primitive::U128(number) => visitor.visit_f64(number as f64),
            Primitive::I128(number) => visitor.visit_f64(number as f64),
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

    fn visit_raw_value<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let mut json = Vec::new();
        self.node.write_compact(&mut json);
        let json = into_str(Cow::Owned(json))?.into_owned();
        // A `RawValue` trusts its text, and ours may hold `NaN`.
        if serde_json::from_str::<de::IgnoredAny>(&json).is_err() {
            return Err(Error::custom("a `RawValue` is strict JSON, which this value is not"));
        }
        visitor.visit_map(MapDeserializer::new([(SERDE_JSON_RAW_VALUE, json)].into_iter()))
    }

    fn members(self) -> Members<'de, N, DistinctMembers<'de, N>> {
        let rest = self.node.distinct_members();
        self.access_to(rest)
    }

    fn access_to<I>(self, rest: I) -> Members<'de, N, I> {
        Members { rest, current: None, are_keys_checked: false, object: self }
    }
}

/// Whether serde has derived the visitor, and nothing wraps it. It then knows no name beyond its
/// fields, and either refuses the first other one or passes over all.
#[inline(always)]
fn is_derived<V>() -> bool {
    let visitor = std::any::type_name::<V>();
    visitor.ends_with("::__Visitor") || visitor.ends_with("::__Visitor<'_>")
}

/// The distinct members of `object` that are among `fields`, and the first that is not.
#[inline]
fn members_for<'de, N: Node<'de>>(fields: &[&str], object: &N) -> SmallVec<[(N::Name, N); 8]> {
    let (mut members, mut places) = (SmallVec::new(), SmallVec::<[u32; 32]>::new());
    places.resize(fields.len(), 0);
    let (mut next, mut has_other) = (0, false);
    for (name, value) in object.members() {
        // Most records have their members in the order of the fields.
        let expected = fields.get(next).filter(|field| name.is(field)).map(|_| next);
        match expected.or_else(|| fields.iter().position(|field| name.is(field))) {
            Some(field) if places[field] != 0 => {
                members[places[field] as usize - 1] = (name, value)
            }
            Some(field) => {
                members.push((name, value));
                (places[field], next) = (members.len() as u32, field + 1);
            }
            None if std::mem::replace(&mut has_other, true) => {}
            None => members.push((name, value)),
        }
    }
    members
}

/// Serde's buffer for flattened, untagged and tagged targets has no 128-bit integers, and nor has
/// `serde_json`'s value as a rule. They get the nearest float, as they do from `serde_json`, and
/// every other visitor gets all the digits. A visitor can be called only once, so its name is the
/// one thing to go by.
fn takes_128_bits<V>() -> bool {
    let visitor = std::any::type_name::<V>();
    if visitor.contains("serde_json::") {
        return serde_json::Number::from_u128(u128::MAX).is_some();
    }
    !visitor.contains("::de::content::ContentVisitor")
}

fn visit_text<'de, V: Visitor<'de>>(text: Text<'de>, visitor: V) -> Result<V::Value> {
    match into_str(text)? {
        Cow::Borrowed(text) => visitor.visit_borrowed_str(text),
        Cow::Owned(text) => visitor.visit_string(text),
    }
}

fn visit_variant<'de, V: Visitor<'de>>(name: Text<'de>, visitor: V) -> Result<V::Value> {
    visitor.visit_enum(into_str(name)?.into_deserializer())
}

/// Adds the name of the enclosing container to a conversion error.
pub(crate) fn within(error: Error, place: impl std::fmt::Display) -> Error {
    if error.kind() == ErrorKind::Conversion {
        error.and(format_args!(", in {place}"))
    } else {
        error
    }
}

/// Spells as JSON does a number that XML Schema allows, such as `007`, `+1`, `.5` or `INF`.
fn respell_number(text: &[u8]) -> Option<String> {
    match text.trim_ascii() {
        b"INF" | b"+INF" | b"Infinity" | b"+Infinity" => Some("Infinity".into()),
        b"-INF" | b"-Infinity" => Some("-Infinity".into()),
        b"NaN" | b"+NaN" | b"-NaN" => Some("NaN".into()),
        number => String::from_utf8(decimal::as_typed(number)?.into_owned()).ok(),
    }
}

/// The method of a `Deserializer` for a newtype, of which JSON has only the content.
macro_rules! newtype_is_its_content {
    ($de:lifetime) => {
        fn deserialize_newtype_struct<V: Visitor<$de>>(
            self,
            _: &'static str,
            visitor: V,
        ) -> Result<V::Value> {
            visitor.visit_newtype_struct(self)
        }
    };
}

pub(crate) use newtype_is_its_content;

macro_rules! same_as {
    ($other:ident: $($deserialize:ident($($unused:ty),*))*) => {$(
        fn $deserialize<V: Visitor<'de>>(self, $(_: $unused,)* visitor: V) -> Result<V::Value> {
            self.$other(visitor)
        }
    )*};
}

impl<'de, N: Node<'de>> Deserializer<'de> for NodeDeserializer<'de, N> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.node.kind() {
            Kind::Null => visitor.visit_unit(),
            Kind::Bool => visitor.visit_bool(*self.node.scalar_text() == *b"true"),
            Kind::Number => Self::visit_number(&into_str(self.node.scalar_text())?, visitor),
            Kind::String => visit_text(self.node.scalar_text(), visitor),
            Kind::Array => self.visit_array(visitor),
            Kind::Object => visitor.visit_map(self.members()),
        }
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        // Serde's floats take no 128-bit integer.
        let Some(spelling) = self.number()? else { return self.deserialize_any(visitor) };
        match nearest_f64(&spelling) {
            Some(float) => visitor.visit_f64(float),
            None => Self::visit_number(&spelling, visitor),
        }
    }

    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let Some(spelling) = self.number()? else { return self.deserialize_any(visitor) };
        // By way of an `f64` it would be rounded twice.
        match spelling.parse::<f32>() {
            Ok(float) if !float.is_infinite() || spelling.ends_with("Infinity") => {
                visitor.visit_f32(float)
            }
            _ => Err(too_large(&spelling, "an f32")),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.node.kind() == Kind::Null { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        if name == SERDE_JSON_RAW_VALUE {
            return self.visit_raw_value(visitor);
        }
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        match self.node.kind() {
            Kind::String => visit_variant(self.node.scalar_text(), visitor),
            Kind::Object if self.node.distinct_members().count() == 1 => {
                visitor.visit_enum(de::value::MapAccessDeserializer::new(self.members()))
            }
            _ if let Some(text) = self.untyped_text() => visit_variant(text, visitor),
            kind => Err(Error::custom(format_args!(
                "expected a string or an object of one member, found {kind}"
            ))),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let text = self.untyped_text().unwrap_or_default();
        // XML Schema also spells them as digits.
        match text.trim_ascii() {
            word if word == b"1" || word.eq_ignore_ascii_case(b"true") => visitor.visit_bool(true),
            word if word == b"0" || word.eq_ignore_ascii_case(b"false") => {
                visitor.visit_bool(false)
            }
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_i64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.number()? {
            Some(spelling) => Self::visit_number(&spelling, visitor),
            None => self.deserialize_any(visitor),
        }
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.untyped_text() {
            Some(text) => visit_text(text, visitor),
            None => self.deserialize_any(visitor),
        }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.node.kind().is_scalar() && self.untyped_text().is_some_and(|text| text.is_empty()) {
            return visitor.visit_unit();
        }
        self.deserialize_any(visitor)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if !self.node.follows_target_type() || self.node.kind() == Kind::Array {
            return self.deserialize_any(visitor);
        }
        SeqDeserializer::new([self.child(self.node.clone())?].into_iter()).deserialize_any(visitor)
    }

    /// An element that happens to have no attributes still fills a struct.
    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.node.kind().is_scalar()
            && !self.node.is_cell()
            && let Some(text) = self.untyped_text()
        {
            let content = (!text.is_empty()).then_some((CONTENT, self.child(self.node.clone())?));
            return MapDeserializer::new(content.into_iter()).deserialize_any(visitor);
        }
        self.deserialize_any(visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        if is_derived::<V>() && self.node.kind() == Kind::Object && !self.node.follows_target_type()
        {
            let rest = members_for(fields, &self.node).into_iter();
            return visitor.visit_map(self.access_to(rest));
        }
        self.deserialize_map(visitor)
    }

    same_as!(deserialize_i64: deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i128());
    same_as!(deserialize_i64: deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64());
    same_as!(deserialize_i64: deserialize_u128());
    same_as!(deserialize_str: deserialize_char() deserialize_string() deserialize_identifier());
    same_as!(deserialize_str: deserialize_bytes() deserialize_byte_buf());
    same_as!(deserialize_unit: deserialize_unit_struct(&'static str));
    same_as!(deserialize_seq: deserialize_tuple(usize) deserialize_tuple_struct(&'static str, usize));
}

impl<'de, N: Node<'de>> IntoDeserializer<'de, Error> for NodeDeserializer<'de, N> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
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

struct Members<'de, N, I> {
    object: NodeDeserializer<'de, N>,
    rest: I,
    current: Option<(Text<'de>, N)>,
    are_keys_checked: bool,
}

impl<'de, N: Node<'de>, I> Members<'de, N, I> {
    /// Refuses names such as `1` and `01`, of which a map would keep only one.
    fn check_keys(&mut self, respell: Respell) -> Result<()> {
        if std::mem::replace(&mut self.are_keys_checked, true) {
            return Ok(());
        }
        let mut names = HashMap::new();
        for (name, _) in self.object.node.distinct_members() {
            let name = name.text();
            if let Some(key) = str::from_utf8(&name).ok().and_then(respell)
                && let Some(first) = names.insert(key, name.clone())
            {
                let (first, second) = (quoted(first), quoted(name));
                return Err(Error::custom(format_args!(
                    "the names {first} and {second} are the same key"
                )));
            }
        }
        Ok(())
    }
}

impl<'de, N: Node<'de>, I: Iterator<Item = (N::Name, N)>> de::MapAccess<'de>
    for Members<'de, N, I>
{
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.current = self.rest.next().map(|(name, value)| (name.text(), value));
        let Some((name, _)) = &self.current else { return Ok(None) };
        let respell = Cell::new(None);
        let key = seed.deserialize(Key { name: name.clone(), respell: Some(&respell) })?;
        if let Some(respell) = respell.get() {
            self.check_keys(respell)?;
        }
        Ok(Some(key))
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
pub(crate) struct Key<'de, 'k> {
    name: Text<'de>,
    /// Set if the name was read as a number that another name may stand for too.
    respell: Option<&'k Cell<Option<Respell>>>,
}

impl<'de> Key<'de, '_> {
    /// A key that is not compared with the others of its map.
    pub(crate) fn new(name: &'de str) -> Self {
        Self { name: Cow::Borrowed(name.as_bytes()), respell: None }
    }
}

impl<'de> IntoDeserializer<'de, Error> for Key<'de, '_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

/// Gives the same text for all names that stand for one key.
type Respell = fn(&str) -> Option<String>;

/// Whether no other name of this sort stands for the same number, even as an `f32`.
fn is_short_plain_integer(name: &[u8]) -> bool {
    let digits = name.strip_prefix(b"-").unwrap_or(name);
    name == b"0"
        || matches!(digits, [b'1'..=b'9', ..] if digits.len() <= 7 && digits.iter().all(u8::is_ascii_digit))
}

macro_rules! parse_key {
    ($visit:ident($type:ty): $($deserialize:ident)*) => {$(
        fn $deserialize<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            let key = str::from_utf8(&self.name).ok().and_then(|name| name.parse().ok());
            let Some(key) = key else { return self.deserialize_any(visitor) };
            if let Some(respell) = self.respell && !is_short_plain_integer(&self.name) {
                respell.set(Some(|name| {
                    // The two zeros of a float are equal.
                    let text = name.parse::<$type>().ok()?.to_string();
                    Some(if text == "-0" { "0".into() } else { text })
                }));
            }
            visitor.$visit(key)
        }
    )*};
}

impl<'de> Deserializer<'de> for Key<'de, '_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visit_text(self.name, visitor)
    }

    parse_key!(visit_i64(i64): deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64);
    parse_key!(visit_u64(u64): deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64);
    parse_key!(visit_i128(i128): deserialize_i128);
    parse_key!(visit_u128(u128): deserialize_u128);
    parse_key!(visit_f32(f32): deserialize_f32);
    parse_key!(visit_f64(f64): deserialize_f64);
    parse_key!(visit_bool(bool): deserialize_bool);

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_some(self)
    }

    newtype_is_its_content!('de);

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        visit_variant(self.name, visitor)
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
