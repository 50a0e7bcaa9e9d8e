//! The two dynamic JSON values.

use std::borrow::Cow;

use serde_json::Value as Json;

use crate::pojo::Pojo;
use crate::pojo::build::Builder;
use crate::pojo::path::Segment;
use crate::pojo::reflect::{View, ViewMut};
use crate::pojo::types::Shape;
use crate::{Number, Result, Value};

macro_rules! dynamic {
    ($type:ty, |$number:ident| $view:expr, |$source:ident| $convert:expr) => {
        impl Pojo for $type {
            fn pojo_shape() -> Shape {
                Shape::Any
            }

            fn pojo_view(&self) -> View<'_> {
                match self {
                    Self::Null => View::Null,
                    Self::Bool(flag) => View::Bool(*flag),
                    Self::Number($number) => View::Decimal($view),
                    Self::String(text) => View::Text(text.into()),
                    Self::Array(entries) => View::Sequence(entries),
                    Self::Object(members) => View::Map(members),
                }
            }

            fn pojo_view_mut(&mut self) -> ViewMut<'_> {
                match self {
                    Self::Array(entries) => ViewMut::Sequence(entries),
                    Self::Object(members) => ViewMut::Map(members),
                    _ => ViewMut::Leaf,
                }
            }

            #[inline]
            fn pojo_present(&self) -> Option<&dyn Pojo> {
                if self.is_null() { None } else { Some(self) }
            }

            fn pojo_child(&self, segment: &Segment<'_>) -> Option<&dyn Pojo> {
                match self {
                    Self::Array(entries) => entries.pojo_child(segment),
                    Self::Object(members) => members.pojo_child(segment),
                    _ => None,
                }
            }

            fn pojo_slot(&mut self, segment: &Segment<'_>) -> Option<&mut dyn Pojo> {
                match self {
                    Self::Array(entries) => entries.pojo_slot(segment),
                    Self::Object(members) => members.pojo_slot(segment),
                    _ => None,
                }
            }

            fn pojo_null() -> Option<Self> {
                Some(Self::Null)
            }

            fn pojo_create(builder: &Builder<'_>) -> Result<Self> {
                let is_array = builder.index_follows.get();
                Ok(if is_array {
                    Self::Array(Vec::new())
                } else {
                    Self::Object(Default::default())
                })
            }

            fn pojo_copy(&self) -> Option<Self> {
                Some(self.clone())
            }

            fn pojo_convert($source: &dyn Pojo, _: &Builder<'_>) -> Result<Self> {
                $convert
            }
        }
    };
}

dynamic!(Value, |number| Cow::Borrowed(number), |source| source.to_value());
dynamic!(Json, |number| Cow::Owned(Number::from_valid(number.to_string())), |source| source
    .to_value()?
    .try_into());
