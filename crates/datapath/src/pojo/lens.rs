//! How derived code reaches one field or property.

use std::fmt::Display;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::build::Builder;
use super::record::{Access, Field};
use super::reflect::{Boxed, Held};
use super::text::AsText;
use super::{Pojo, Type, failure, foreign};
use crate::{Result, Value};

/// All that derived code does with a field of the type `T`. Only making a lens asks anything of
/// `T`, so a field of the wrong type gets one compile error.
#[allow(missing_docs, missing_debug_implementations)]
pub struct Lens<T> {
    declared: fn() -> Type,
    access: Access,
    pub read: fn(&T) -> Result<Held<'_>>,
    /// The value, if it is stored as a `Pojo` and is not null.
    pub present: fn(&T) -> Option<&dyn Pojo>,
    /// The field, if it is stored as a `Pojo`.
    pub slot: fn(&mut T) -> Option<&mut dyn Pojo>,
    pub store: fn(&mut T, Boxed, &Builder<'_>) -> Result<()>,
    pub(super) convert: fn(&dyn Pojo, &Builder<'_>) -> Result<T>,
    pub(super) adopt: fn(Boxed, &Builder<'_>) -> Result<T>,
    pub(super) blank: fn(&Builder<'_>) -> Result<T>,
}

impl<T> Lens<T> {
    /// For a field that is `Pojo`.
    pub const fn stored() -> Self
    where
        T: Pojo,
    {
        Self {
            declared: Type::of::<T>,
            access: Access::Direct,
            read: |field| Ok(Held::Lent(field)),
            present: T::pojo_present,
            slot: |field| Some(field),
            store: |field, value, builder| field.pojo_replace(value, builder).map(drop),
            convert: |source, builder| builder.convert(source),
            adopt: |source, builder| builder.adopt(source),
            blank: |builder| builder.blank(),
        }
    }

    /// For a field that is seen as its JSON.
    pub const fn serde() -> Self
    where
        T: Serialize + DeserializeOwned,
    {
        Self {
            declared: Type::of::<Value>,
            access: Access::Setter,
            read: |field| Value::from_serialize(field).and_then(made),
            present: |_| None,
            slot: |_| None,
            store: |field, value, builder| {
                let old = Value::from_serialize(field).ok();
                foreign::from_json(builder.adopt(value)?, old.as_ref()).map(|new| *field = new)
            },
            convert: |source, builder| foreign::from_json(builder.convert(source)?, None),
            adopt: |source, builder| foreign::from_json(builder.adopt(source)?, None),
            blank: |_| Value::Null.to_typed(),
        }
    }

    /// For a field that is seen as text.
    pub const fn text<Nesting>() -> Self
    where
        T: AsText<Nesting>,
    {
        Self {
            declared: Type::of::<T::Texts>,
            access: Access::Setter,
            read: |field| made(field.to_texts()),
            present: |_| None,
            slot: |_| None,
            store: |field, value, builder| {
                T::from_texts(builder.adopt(value)?).map(|new| *field = new)
            },
            convert: |source, builder| T::from_texts(builder.convert(source)?),
            adopt: |source, builder| T::from_texts(builder.adopt(source)?),
            blank: |builder| T::from_texts(builder.blank()?),
        }
    }

    /// The field's description.
    pub const fn field(&self, name: &'static str) -> Field {
        Field::stored(name, self.declared, self.access)
    }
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
