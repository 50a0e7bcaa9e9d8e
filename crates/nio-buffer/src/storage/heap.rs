//! Borrowed, owned and frozen storage.

use alloc::{boxed::Box, vec::Vec};
use core::any::Any;
use core::ffi::CStr;
use core::mem;
use core::ops::Range;
use core::ptr::NonNull;

use bytemuck::{cast_slice, cast_slice_mut};
use bytes::{Bytes, BytesMut};

use super::raw::{Raw, RawMut, Unaliased};
use super::{SliceStorage, Storage, StorageMut, cstr};
use crate::{Element, Error};

/// What [`Buffer::wrap`](crate::Buffer::wrap) takes. Sealed.
pub trait Array<T: Element>: sealed::Sealed {
    /// The storage that the array becomes.
    type Storage: Storage;

    #[doc(hidden)]
    const READ_ONLY: bool;

    #[doc(hidden)]
    fn into_storage(this: Self) -> Self::Storage;
}

pub(super) mod sealed {
    pub trait Sealed {}
}

macro_rules! arrays {
    ($([$($generics:tt)*] $array:ty => $storage:ty [$element:ty], $read_only:literal, $convert:expr;)*) => {$(
        impl<$($generics)*> sealed::Sealed for $array {}

        impl<$($generics)*> Array<$element> for $array {
            type Storage = $storage;
            const READ_ONLY: bool = $read_only;

            #[inline]
            fn into_storage(this: Self) -> $storage {
                $convert(this)
            }
        }
    )*};
}

arrays! {
    ['a, T: Element] &'a [T] => &'a [T] [T], true, Into::into;
    ['a, T: Element, const N: usize] &'a [T; N] => &'a [T] [T], true, <[T; N]>::as_slice;
    ['a, T: Element] &'a Vec<T> => &'a [T] [T], true, Vec::as_slice;
    ['a, T: Element] &'a mut [T] => &'a mut [T] [T], false, Into::into;
    ['a, T: Element, const N: usize] &'a mut [T; N] => &'a mut [T] [T], false, <[T; N]>::as_mut_slice;
    ['a, T: Element] &'a mut Vec<T> => &'a mut [T] [T], false, Vec::as_mut_slice;
    [T: Element] Vec<T> => Vec<T> [T], false, Into::into;
    [T: Element] Box<[T]> => Vec<T> [T], false, Into::into;
    [T: Element, const N: usize] [T; N] => Vec<T> [T], false, Into::into;
    [] Bytes => Bytes [u8], true, Into::into;
    [] BytesMut => BytesMut [u8], false, Into::into;
    ['a] &'a BytesMut => &'a [u8] [u8], true, BytesMut::as_ref;
    ['a] &'a mut BytesMut => &'a mut [u8] [u8], false, BytesMut::as_mut;
}

macro_rules! slice_storage {
    ($([$($generics:tt)*] $storage:ty { $($more:item)* })*) => {$(
        // SAFETY: elements have no padding, and a window never resizes these storages.
        unsafe impl<$($generics)*> Raw for $storage {
            type Pin = ();

            #[inline]
            fn memory(this: &Self) -> Result<NonNull<[u8]>, Error> {
                Ok(NonNull::from(cast_slice::<_, u8>(&this[..])))
            }

            $($more)*
        }

        // SAFETY: the memory is an ordinary borrow of what the storage points to.
        unsafe impl<$($generics)*> Unaliased for $storage {}
    )*};
}

slice_storage! {
    [E: Element] &[E] {}
    [E: Element] &mut [E] {}
    [E: Element] Vec<E> {}
    [] BytesMut {}
    [] Bytes {
        #[inline]
        fn as_frozen(this: &Self) -> Option<&Bytes> {
            Some(this)
        }
    }
}

macro_rules! writable_slice_storage {
    ($([$($generics:tt)*] $storage:ty [$element:ty]),*) => {$(
        // SAFETY: the same slice, borrowed mutably; any bytes make a valid element.
        unsafe impl<$($generics)*> RawMut for $storage {
            #[inline]
            fn memory_mut(this: &mut Self) -> Result<NonNull<[u8]>, Error> {
                Ok(NonNull::from(cast_slice_mut::<$element, u8>(this)))
            }
        }

        impl<$($generics)*> Storage for $storage {
            type View<'a> = &'a [$element] where Self: 'a;

            #[inline]
            fn view(this: &Self) -> Result<&[$element], Error> {
                Ok(this)
            }
        }

        impl<$($generics)*> SliceStorage for $storage {
            cstr::lends_through_the_buffer!();
        }

        impl<$($generics)*> StorageMut for $storage {
            type ViewMut<'a> = &'a mut [$element] where Self: 'a;

            #[inline]
            fn view_mut(this: &mut Self) -> Result<&mut [$element], Error> {
                Ok(this)
            }
        }
    )*};
}

writable_slice_storage!([E: Element] &mut [E] [E], [E: Element] Vec<E> [E], [] BytesMut [u8]);

impl<E: Element> Storage for &[E] {
    type View<'a>
        = Self
    where
        Self: 'a;

    #[inline]
    fn view(this: &Self) -> Result<Self, Error> {
        Ok(this)
    }
}

impl<'s, E: Element> SliceStorage for &'s [E] {
    type CStr<'a>
        = &'s CStr
    where
        Self: 'a;

    #[inline]
    fn cstr(this: &Self, range: Range<usize>) -> Result<Option<&'s CStr>, Error> {
        Ok(cstr::find(cast_slice(this), range))
    }
}

impl SliceStorage for Bytes {
    cstr::lends_through_the_buffer!();
}

impl Storage for Bytes {
    type View<'a> = Self;

    #[inline]
    fn view(this: &Self) -> Result<Self, Error> {
        Ok(this.clone())
    }
}

/// Implements the storage traits for a type that owns unaliased bytes, given `Raw` and `RawMut`.
macro_rules! owned_bytes_storage {
    ($storage:ty) => {
        impl $crate::Storage for $storage {
            type View<'a> = &'a [u8];

            #[inline]
            fn view(this: &Self) -> Result<&[u8], Error> {
                $crate::storage::heap::bytes_of(this)
            }
        }

        impl $crate::StorageMut for $storage {
            type ViewMut<'a> = &'a mut [u8];

            #[inline]
            fn view_mut(this: &mut Self) -> Result<&mut [u8], Error> {
                <Self>::check_writable(this)?;
                // SAFETY: the memory is writable, and unaliased while `this` is borrowed mutably.
                Ok(unsafe { Self::memory_mut(this)?.as_mut() })
            }
        }

        impl $crate::SliceStorage for $storage {
            $crate::storage::cstr::lends_through_the_buffer!();
        }

        impl $crate::DirectStorage for $storage {}
    };
}

pub(super) use owned_bytes_storage;

/// The whole of a storage's memory.
#[inline]
pub(super) fn bytes_of<S: Unaliased>(storage: &S) -> Result<&[u8], Error> {
    // SAFETY: unaliased memory stays valid and unchanged while the storage is borrowed.
    Ok(unsafe { S::memory(storage)?.as_ref() })
}

/// Hands the whole of a storage to a `Bytes`, which drops it with its last clone.
pub(super) fn freeze<S: Unaliased + Send + 'static>(mut storage: S) -> Result<Bytes, Error> {
    struct Owner<S>(S);

    impl<S: Unaliased> AsRef<[u8]> for Owner<S> {
        fn as_ref(&self) -> &[u8] {
            bytes_of(&self.0).unwrap_or_default()
        }
    }

    S::memory(&storage)?;
    // These convert natively, which lets `Bytes` give the allocation back later.
    let any: &mut dyn Any = &mut storage;
    if let Some(bytes) = any.downcast_mut::<Bytes>() {
        return Ok(mem::take(bytes));
    }
    if let Some(vec) = any.downcast_mut::<Vec<u8>>() {
        return Ok(mem::take(vec).into());
    }
    if let Some(bytes) = any.downcast_mut::<BytesMut>() {
        return Ok(mem::take(bytes).freeze());
    }
    Ok(Bytes::from_owner(Owner(storage)))
}
