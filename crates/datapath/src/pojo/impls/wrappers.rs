//! Null, and the types that only hold another.

use std::marker::PhantomData;
use std::rc::Rc;
use std::sync::Arc;

use crate::pojo::build::{Builder, misfit};
use crate::pojo::path::Segment;
use crate::pojo::reflect::{Boxed, View};
use crate::pojo::types::Shape;
use crate::pojo::{Pojo, Type};
use crate::{Error, ErrorKind, Result};

macro_rules! nulls {
    ($([$($generics:tt)*] $type:ty),*) => {$(
        impl<$($generics)*> Pojo for $type {
            fn pojo_shape() -> Shape {
                Shape::Scalar
            }

            fn pojo_view(&self) -> View<'_> {
                View::Null
            }

            fn pojo_present(&self) -> Option<&dyn Pojo> {
                None
            }

            fn pojo_null() -> Option<Self> {
                Some(Self::default())
            }

            fn pojo_convert(source: &dyn Pojo, _: &Builder<'_>) -> Result<Self> {
                Err(misfit(Type::of::<Self>(), source))
            }
        }
    )*};
}

nulls!([] (), [T: ?Sized + 'static] PhantomData<T>);

/// The methods that pass a read on to `$inner`, an `Option<&T>`.
macro_rules! read_through {
    (|$this:ident| $inner:expr) => {
        fn pojo_view(&self) -> View<'_> {
            let $this = self;
            $inner.map_or(View::Null, Pojo::pojo_view)
        }

        #[inline]
        fn pojo_present(&self) -> Option<&dyn Pojo> {
            let $this = self;
            $inner.and_then(Pojo::pojo_present)
        }

        fn pojo_child(&self, segment: &Segment<'_>) -> Option<&dyn Pojo> {
            let $this = self;
            $inner.and_then(|inner| inner.pojo_child(segment))
        }
    };
}

fn is_null_text(source: &dyn Pojo) -> bool {
    source.downcast_ref::<String>().map(String::as_str).or(source.downcast_ref().copied())
        == Some("null")
}

/// The text `null` empties an option whose content cannot be made of it.
fn null_if<T: Pojo>(is_null_text: bool, error: Error) -> Result<T> {
    T::pojo_null().filter(|_| is_null_text && error.kind() == ErrorKind::Conversion).ok_or(error)
}

macro_rules! wrapper {
    ($wrapper:ident, $wrap:path, |$this:ident| $inner:expr, $inner_mut:expr, copy: $copy:expr, null: $null:expr) => {
        impl<T: Pojo> Pojo for $wrapper<T> {
            fn pojo_shape() -> Shape {
                Shape::Wrapper(Type::of::<T>())
            }

            read_through!(|$this| $inner);

            fn pojo_present_mut(&mut self) -> Option<&mut dyn Pojo> {
                let inner_mut: fn(&mut Self) -> Option<&mut T> = $inner_mut;
                inner_mut(self)?.pojo_present_mut()
            }

            fn pojo_slot(&mut self, segment: &Segment<'_>) -> Option<&mut dyn Pojo> {
                let inner_mut: fn(&mut Self) -> Option<&mut T> = $inner_mut;
                inner_mut(self)?.pojo_slot(segment)
            }

            fn pojo_null() -> Option<Self> {
                $null
            }

            fn pojo_create(builder: &Builder<'_>) -> Result<Self> {
                builder.create().map($wrap)
            }

            fn pojo_copy(&self) -> Option<Self> {
                let $this = self;
                $copy
            }

            fn pojo_convert(source: &dyn Pojo, builder: &Builder<'_>) -> Result<Self> {
                builder
                    .convert(source)
                    .map($wrap)
                    .or_else(|error| null_if(is_null_text(source), error))
            }

            fn pojo_adopt(source: Boxed, builder: &Builder<'_>) -> Result<Self> {
                let is_null_text = is_null_text(&*source);
                builder.adopt(source).map($wrap).or_else(|error| null_if(is_null_text, error))
            }
        }
    };
}

wrapper!(Option, Some, |this| this.as_ref(), Option::as_mut, copy: this.as_ref()?.pojo_copy().map(Some), null: Some(None));
wrapper!(Box, Box::new, |this| Some(&**this), |this| Some(&mut **this), copy: T::pojo_copy(this).map(Box::new), null: T::pojo_null().map(Box::new));
wrapper!(Rc, Rc::new, |this| Some(&**this), |_| None, copy: Some(Rc::clone(this)), null: T::pojo_null().map(Rc::new));
wrapper!(Arc, Arc::new, |this| Some(&**this), |_| None, copy: Some(Arc::clone(this)), null: T::pojo_null().map(Arc::new));

/// A slot for a value of any type. `()` in it is null.
impl Pojo for Box<dyn Pojo> {
    fn pojo_shape() -> Shape {
        Shape::Any
    }

    read_through!(|this| Some(&**this));

    fn pojo_present_mut(&mut self) -> Option<&mut dyn Pojo> {
        (**self).pojo_present_mut()
    }

    fn pojo_null() -> Option<Self> {
        Some(Box::new(()))
    }

    fn pojo_convert(source: &dyn Pojo, builder: &Builder<'_>) -> Result<Self> {
        source.type_of().convert(source, builder)
    }

    fn pojo_adopt(source: Boxed, _: &Builder<'_>) -> Result<Self> {
        Ok(source)
    }
}
