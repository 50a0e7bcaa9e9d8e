//! Structs, enums and tuples: what derived code describes.

use std::fmt::Display;
use std::marker::PhantomData;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::assemble::{Fields, assemble};
use super::build::Builder;
use super::path::Segment;
use super::reflect::{Boxed, Held};
use super::step::CLASS;
use super::types::Shape;
use super::{Pojo, Type, failure};
use crate::{Result, Value};

/// A value with a fixed list of properties, which go by their numbers.
#[allow(missing_docs)]
pub trait Record {
    fn described() -> &'static RecordType
    where
        Self: Sized;

    /// Makes a variant from its stored fields.
    fn assemble(variant: usize, fields: &mut Fields<'_>) -> Result<Self>
    where
        Self: Sized;

    fn default_value() -> Option<Self>
    where
        Self: Sized,
    {
        None
    }

    fn record_type(&self) -> &'static RecordType;

    fn variant_number(&self) -> usize {
        0
    }

    fn variant(&self) -> &'static Variant {
        &self.record_type().variants[self.variant_number()]
    }

    fn field(&self, number: usize) -> Result<Held<'_>>;

    /// None for a property that is not stored as a `Pojo`.
    fn field_mut(&mut self, _number: usize) -> Option<&mut dyn Pojo> {
        None
    }

    /// Writes a property that has a setter.
    fn store(&mut self, _number: usize, _value: Boxed, _builder: &Builder<'_>) -> Result<()> {
        Ok(())
    }
}

/// A struct, which has one variant, or an enum.
#[derive(Debug)]
pub struct RecordType {
    pub(super) tagging: Tagging,
    pub(super) variants: &'static [Variant],
    /// Makes a variant from its content, or an empty one.
    pub(super) make: fn(usize, Option<&dyn Pojo>, &Builder<'_>) -> Result<Boxed>,
}

/// How JSON shows which variant a value is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Tagging {
    Struct,
    External,
    Internal(&'static str),
    Untagged,
}

#[derive(Debug)]
#[allow(missing_docs)]
pub struct Variant {
    pub name: &'static str,
    pub form: Form,
    pub fields: &'static [Field],
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Form {
    Unit,
    Newtype,
    Tuple,
    Named,
}

/// A property.
#[derive(Debug)]
pub struct Field {
    pub(super) name: &'static str,
    declared: fn() -> Type,
    pub(super) access: Access,
    pub(super) is_computed: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Access {
    Direct,
    Setter,
    ReadOnly,
}

impl Field {
    /// A field that paths see as a `T`.
    pub const fn stored<T: Pojo>(name: &'static str, access: Access) -> Self {
        Self { name, declared: Type::of::<T>, access, is_computed: false }
    }

    /// A property that a getter computes.
    pub const fn computed<S, T: Pojo>(name: &'static str, access: Access, _: fn(&S) -> T) -> Self {
        Self { name, declared: Type::of::<T>, access, is_computed: true }
    }

    pub(super) fn declared(&self) -> Type {
        (self.declared)()
    }
}

/// What a segment names in a record.
pub(super) enum Member {
    Field(usize),
    Tag,
    /// The name of the current variant.
    Itself,
    OtherVariant(usize),
    Beyond(usize),
    /// The segment applies to a newtype's content.
    InContent,
    Unknown,
}

impl RecordType {
    /// The description of `T`.
    pub const fn new<T: Record + Pojo>(tagging: Tagging, variants: &'static [Variant]) -> Self {
        Self {
            tagging,
            variants,
            make: |variant, source, builder| Ok(Box::new(assemble::<T>(variant, source, builder)?)),
        }
    }

    pub(super) fn is_enum(&self) -> bool {
        self.tagging != Tagging::Struct
    }

    pub(super) fn variant_named(&self, name: &str) -> Option<usize> {
        self.variants.iter().position(|variant| self.is_enum() && variant.name == name)
    }

    pub(super) fn member(&self, current: usize, segment: &Segment<'_>) -> Member {
        let (Variant { form, fields, .. }, name) = (&self.variants[current], segment.name());
        let stored = || fields.iter().filter(|field| !field.is_computed).count();
        match (form, segment.index()) {
            (Form::Tuple, Some(index)) if index < stored() => return Member::Field(index),
            (Form::Tuple, Some(_)) => return Member::Beyond(stored()),
            (Form::Newtype, Some(0)) if !takes_an_index(fields[0].declared()) => {
                return Member::Field(0);
            }
            (Form::Newtype, Some(_)) => return Member::InContent,
            _ => {}
        }
        if let Some(number) = fields.iter().position(|field| field.name == name) {
            return Member::Field(number);
        }
        match (self.variant_named(name), form) {
            _ if matches!(self.tagging, Tagging::Internal(tag) if tag == name) => Member::Tag,
            (Some(other), _) if other != current => Member::OtherVariant(other),
            (Some(_), Form::Newtype) => Member::Field(0),
            (Some(_), _) => Member::Itself,
            (None, Form::Newtype) if name != CLASS || has_own_class(fields[0].declared()) => {
                Member::InContent
            }
            (None, _) => Member::Unknown,
        }
    }

    /// The names that mean something on `variant`.
    pub(super) fn names(&self, variant: &Variant) -> impl Iterator<Item = &'static str> {
        let variants = self.variants.iter().filter(|_| self.is_enum()).map(|variant| variant.name);
        variant.fields.iter().map(|field| field.name).chain(variants)
    }
}

fn takes_an_index(content: Type) -> bool {
    match content.unwrapped().shape() {
        Shape::Record(record) => !record.is_enum() && record.variants[0].form == Form::Tuple,
        shape => matches!(shape, Shape::Any | Shape::Sequence(_) | Shape::Map(_)),
    }
}

fn has_own_class(content: Type) -> bool {
    matches!(content.unwrapped().shape(), Shape::Any | Shape::Map(_))
        || content.properties().any(|(name, _)| name == CLASS)
}

/// What a setter may return.
pub trait Outcome {
    /// A refusal is an `access` error.
    fn into_result(self) -> Result<()>;
}

impl Outcome for () {
    fn into_result(self) -> Result<()> {
        Ok(())
    }
}

impl<E: Display> Outcome for Result<(), E> {
    fn into_result(self) -> Result<()> {
        self.map_err(failure::access)
    }
}

/// Converts `value` to what `setter` takes, and calls it.
pub fn call_setter<S, T: Pojo, O: Outcome>(
    record: &mut S,
    setter: fn(&mut S, T) -> O,
    value: Boxed,
    builder: &Builder<'_>,
) -> Result<()> {
    setter(record, builder.adopt(value)?).into_result()
}

/// A property's computed value.
pub fn made<'a>(value: impl Pojo) -> Result<Held<'a>> {
    Ok(Held::Made(Box::new(value)))
}

/// Stores `value` in a field that is seen through serde. New text that the field does not take is
/// tried as JSON, so that `"8080"` fits a number.
pub fn store_serde<T: Serialize + DeserializeOwned>(
    field: &mut T,
    value: Boxed,
    builder: &Builder<'_>,
) -> Result<()> {
    let mut json: Value = builder.adopt(value)?;
    *field = json.to_typed().or_else(|error| {
        parse_new_text(&mut json, Value::from_serialize(field).ok().as_ref());
        json.to_typed().map_err(|_| error)
    })?;
    Ok(())
}

fn parse_new_text(new: &mut Value, old: Option<&Value>) {
    match new {
        _ if old == Some(new) => {}
        Value::String(text) if let Ok(parsed) = text.parse() => *new = parsed,
        Value::Array(entries) => {
            let mut old = old.and_then(Value::as_array).unwrap_or_default().iter();
            entries.iter_mut().for_each(|entry| parse_new_text(entry, old.next()));
        }
        Value::Object(members) => {
            members
                .iter_mut()
                .for_each(|(name, value)| parse_new_text(value, old.and_then(|old| old.get(name))));
        }
        _ => {}
    }
}

/// Uses `Default` and `Clone` where a type has them: an inherent function comes before
/// [`Lacks`]'s, but only if its bound holds.
#[derive(Debug)]
pub struct Probe<T>(PhantomData<T>);

#[allow(missing_docs)]
impl<T: Default> Probe<T> {
    pub fn try_default() -> Option<T> {
        Some(T::default())
    }
}

#[allow(missing_docs)]
impl<T: Clone> Probe<T> {
    pub fn try_clone(value: &T) -> Option<T> {
        Some(value.clone())
    }
}

#[allow(missing_docs)]
pub trait Lacks<T> {
    fn try_default() -> Option<T> {
        None
    }

    fn try_clone(_: &T) -> Option<T> {
        None
    }
}

impl<T> Lacks<T> for Probe<T> {}
