//! Lets derived code use a trait or a function where there is one, without demanding it.
#![allow(missing_docs)]

use std::any::Any;
use std::fmt::{Debug, Display};
use std::marker::PhantomData;

use serde::de::DeserializeOwned;
use serde::{Serialize, Serializer};

use super::build::Builder;
use super::checked::{Attempt, UnknownNames};
use super::lens::made;
use super::reflect::Held;
use super::shown::holds_skipped;
use super::{Pojo, Type, foreign};

/// An inherent function comes before the one of [`Lacks`], but only if its bounds hold. In generic
/// code they must hold for every parameter. `Raw` is what `T` is converted from.
#[derive(Debug)]
pub struct Probe<T, Raw = ()>(PhantomData<(T, Raw)>);

impl<T: Default> Probe<T> {
    pub fn try_default() -> Option<T> {
        Some(T::default())
    }
}

impl<T: Clone> Probe<T> {
    pub fn try_clone(value: &T) -> Option<T> {
        Some(value.clone())
    }
}

impl<T: PartialEq> Probe<T> {
    pub fn try_eq(one: &T, other: &T) -> Option<bool> {
        Some(one == other)
    }
}

impl<T: Debug> Probe<T> {
    pub fn try_debug(value: &T) -> Option<String> {
        Some(format!("{value:#?}"))
    }
}

impl<T: Pojo> Probe<T> {
    pub fn try_type() -> Option<Type> {
        Some(Type::of::<T>())
    }

    /// The JSON of a `serde` field, if serde's own would show something that is skipped.
    pub fn try_read_without_skipped(value: &T) -> Option<crate::Result<Held<'_>>> {
        holds_skipped(Type::of::<T>()).then(|| (value as &dyn Pojo).to_value().and_then(made))
    }
}

impl<T: Serialize> Probe<T> {
    pub fn try_serialize<S: Serializer>(value: &T, to: S) -> Option<Result<S::Ok, S::Error>> {
        Some(value.serialize(to))
    }
}

impl<T: Serialize + DeserializeOwned> Probe<T> {
    pub fn try_round_trip(value: &T, comparers: foreign::Comparers<T>) -> crate::Result<()> {
        foreign::check_round_trip(value, &comparers)
    }
}

impl<T: Pojo + TryFrom<Raw, Error: Display>, Raw: Pojo> Probe<T, Raw> {
    pub fn try_through_pojo(source: &dyn Pojo, builder: &Builder<'_>) -> Attempt<T> {
        Attempt::from_raw(builder.convert::<Raw>(source))
    }
}

impl<T: Pojo + TryFrom<Raw, Error: Display>, Raw: DeserializeOwned> Probe<T, Raw> {
    pub fn try_through_serde(source: &dyn Pojo, unknown: UnknownNames) -> Attempt<T> {
        Attempt::from_raw(foreign::from_pojo::<Raw>(source, unknown))
    }
}

pub trait Lacks<T> {
    fn try_default() -> Option<T> {
        None
    }

    fn try_clone(_: &T) -> Option<T> {
        None
    }

    fn try_eq(_: &T, _: &T) -> Option<bool> {
        None
    }

    fn try_debug(_: &T) -> Option<String> {
        None
    }

    fn try_type() -> Option<Type> {
        None
    }

    fn try_read_without_skipped(_: &T) -> Option<crate::Result<Held<'_>>> {
        None
    }

    fn try_serialize<S: Serializer>(_: &T, _: S) -> Option<Result<S::Ok, S::Error>> {
        None
    }

    /// The field's lens reports that the type lacks serde's traits.
    fn try_round_trip(_: &T, _: foreign::Comparers<T>) -> crate::Result<()> {
        Ok(())
    }

    fn try_through_pojo(_: &dyn Pojo, _: &Builder<'_>) -> Attempt<T> {
        Attempt::Impossible
    }

    fn try_through_serde(_: &dyn Pojo, _: UnknownNames) -> Attempt<T> {
        Attempt::Impossible
    }
}

impl<T, Raw> Lacks<T> for Probe<T, Raw> {}

/// Stands in for a `#[serde(default = "…")]` function that does not exist.
pub fn missing_function() -> ! {
    unreachable!("derived code asks `is_missing` before it calls a default function")
}

/// Whether `function` is [`missing_function`].
pub fn is_missing<F: Any>(function: &F) -> bool {
    function.type_id() == missing_function.type_id()
}
