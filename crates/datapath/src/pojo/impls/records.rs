//! Tuples, errors and types: the records that are not derived.

use std::error::Error as StdError;
use std::sync::Arc;
use std::{fmt, io};

use crate::pojo::assemble::{Fallback, Fields, convert_record, create_record};
use crate::pojo::build::{Builder, misfit};
use crate::pojo::checked::Gate;
use crate::pojo::lens::Lens;
use crate::pojo::path::Segment;
use crate::pojo::record::{Access, Field, Form, Record, RecordType, Variant};
use crate::pojo::reflect::{Held, View, ViewMut};
use crate::pojo::types::Shape;
use crate::pojo::{Pojo, Type};
use crate::{Error, Result};

/// The methods of `Record` that describe a struct with these fields.
macro_rules! described {
    ($form:ident, $($field:expr),*) => {
        fn described() -> &'static RecordType {
            const {
                &RecordType::new::<Self>(
                    false,
                    Gate::Open,
                    const { &[Variant { form: Form::$form, fields: const { &[$($field),*] }, ..Variant::PLAIN }] },
                )
            }
        }

        fn record_type(&self) -> &'static RecordType {
            Self::described()
        }
    };
}

macro_rules! viewed_as_record {
    () => {
        fn pojo_shape() -> Shape {
            Shape::Record(Self::described())
        }

        fn pojo_view(&self) -> View<'_> {
            View::Record(self)
        }
    };
}

macro_rules! tuples {
    ($(($($index:tt $entry:ident)+))*) => {$(
        impl<$($entry: Pojo),+> Record for ($($entry,)+) {
            described!(Tuple, $(Field::stored(stringify!($index), Type::of::<$entry>, Access::Direct)),+);

            fn assemble(_: usize, fields: &mut Fields<'_>) -> Result<Self> {
                Ok(($(fields.take(&Lens::<$entry>::stored(), Fallback::None)?,)+))
            }

            fn field(&self, number: usize) -> Result<Held<'_>> {
                Ok(Held::Lent(match number {
                    $($index => &self.$index,)+
                    _ => &(),
                }))
            }

            fn field_mut(&mut self, number: usize) -> Option<&mut dyn Pojo> {
                match number {
                    $($index => Some(&mut self.$index),)+
                    _ => None,
                }
            }
        }

        impl<$($entry: Pojo),+> Pojo for ($($entry,)+) {
            viewed_as_record!();

            fn pojo_view_mut(&mut self) -> ViewMut<'_> {
                ViewMut::Record(self)
            }

            fn pojo_child(&self, segment: &Segment<'_>) -> Option<&dyn Pojo> {
                match segment.index()? {
                    $($index => self.$index.pojo_present(),)+
                    _ => None,
                }
            }

            fn pojo_slot(&mut self, segment: &Segment<'_>) -> Option<&mut dyn Pojo> {
                self.field_mut(segment.index()?)
            }

            fn pojo_create(builder: &Builder<'_>) -> Result<Self> {
                create_record(builder)
            }

            fn pojo_convert(source: &dyn Pojo, builder: &Builder<'_>) -> Result<Self> {
                convert_record(source, builder)
            }
        }
    )*};
}

tuples! {
    (0 A)
    (0 A 1 B)
    (0 A 1 B 2 C)
    (0 A 1 B 2 C 3 D)
    (0 A 1 B 2 C 3 D 4 E)
    (0 A 1 B 2 C 3 D 4 E 5 F)
    (0 A 1 B 2 C 3 D 4 E 5 F 6 G)
    (0 A 1 B 2 C 3 D 4 E 5 F 6 G 7 H)
    (0 A 1 B 2 C 3 D 4 E 5 F 6 G 7 H 8 I)
    (0 A 1 B 2 C 3 D 4 E 5 F 6 G 7 H 8 I 9 J)
    (0 A 1 B 2 C 3 D 4 E 5 F 6 G 7 H 8 I 9 J 10 K)
    (0 A 1 B 2 C 3 D 4 E 5 F 6 G 7 H 8 I 9 J 10 K 11 L)
}

/// A read-only type with two computed properties.
macro_rules! computed {
    ($type:ty, $first:literal: $get_first:expr, $second:literal: $get_second:expr $(, $copy:ident)?) => {
        impl Record for $type {
            described!(
                Named,
                Field::computed::<Self, _>($first, Access::ReadOnly, $get_first),
                Field::computed::<Self, _>($second, Access::ReadOnly, $get_second)
            );

            fn assemble(_: usize, fields: &mut Fields<'_>) -> Result<Self> {
                fields.no_variant()
            }

            fn field(&self, number: usize) -> Result<Held<'_>> {
                let (first, second): (fn(&Self) -> _, fn(&Self) -> _) = ($get_first, $get_second);
                Ok(Held::Made(if number == 0 { Box::new(first(self)) } else { Box::new(second(self)) }))
            }
        }

        impl Pojo for $type {
            viewed_as_record!();

            $(fn pojo_copy(&self) -> Option<Self> {
                Some(Clone::$copy(self))
            })?

            fn pojo_convert(source: &dyn Pojo, _: &Builder<'_>) -> Result<Self> {
                Err(misfit(Type::of::<Self>(), source))
            }
        }
    };
}

computed!(Type, "name": |declared| declared.name(), "simpleName": |declared| declared.to_string(), clone);

macro_rules! errors {
    ($($error:ty $(: $copy:ident)?),*) => {$(
        computed!($error, "message": |error| error.to_string(), "cause": |error| error.source().map(ErrorChain::new) $(, $copy)?);
    )*};
}

errors!(ErrorChain: clone, io::Error, Error, Box<dyn StdError>, Box<dyn StdError + Send + Sync>);
errors!(Arc<dyn StdError + Send + Sync>: clone);

/// The messages of any error and its sources, with the properties `message` and `cause`.
///
/// ```
/// use datapath::pojo::{self, ErrorChain};
///
/// let error = "tide".parse::<u8>().unwrap_err();
/// assert_eq!(pojo::get_as(&ErrorChain::new(&error), "message.bytes.0")?, Some(b'i'));
/// assert!(pojo::get(&ErrorChain::new(&error), "cause.cause.message")?.is_none());
/// # Ok::<(), datapath::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ErrorChain {
    message: String,
    cause: Option<Box<Self>>,
}

impl ErrorChain {
    /// An error may name itself as its source.
    const MAX_CAUSES: usize = 256;

    /// Copies the messages of `error` and of its first 256 sources.
    pub fn new(error: &(impl StdError + ?Sized)) -> Self {
        let causes = std::iter::successors(error.source(), |&cause| cause.source());
        let messages: Vec<_> = causes.take(Self::MAX_CAUSES).map(ToString::to_string).collect();
        let link = |cause, message| Some(Box::new(Self { message, cause }));
        Self { message: error.to_string(), cause: messages.into_iter().rfold(None, link) }
    }
}

impl fmt::Display for ErrorChain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.message)
    }
}

impl StdError for ErrorChain {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        Some(self.cause.as_deref()?)
    }
}
