//! Where a buffer's bytes live, and every access to them.
//!
//! Sealed traits can still be called through their public subtraits, so the ones here deal only
//! in raw pointers and in borrows that are harmless in any hands.
#![allow(unsafe_code)]

mod access;
mod buf_mut;
mod cstr;
mod direct;
mod dropped;
mod growing;
mod heap;
#[cfg(feature = "mmap")]
mod mapped;
mod shared;
mod window;

use core::ffi::CStr;
use core::ops::{Deref, Range};
use core::ptr::NonNull;

pub(crate) use access::At;
pub use direct::Direct;
#[cfg(feature = "std")]
pub(crate) use direct::{Allocation, Recycle};
pub use growing::{Growable, Growing};
pub use heap::Array;
#[cfg(feature = "mmap")]
pub use mapped::{MapMode, Mapped};
pub use shared::Shared;
pub(crate) use window::{Shape, Window};

use crate::Error;

/// The memory behind a [`Buffer`](crate::Buffer). Sealed.
///
/// | Storage | Writable | [`View`](Self::View) |
/// |---|---|---|
/// | `&[T]` | no | the same borrow |
/// | `&mut [T]`, `Vec<T>`, [`BytesMut`](bytes::BytesMut), [`Growing`] | yes | borrows the parent |
/// | [`Bytes`](bytes::Bytes) (frozen) | no | owned |
/// | [`Direct`], `Mapped` | yes | borrows the parent |
/// | [`Shared`] | yes | owned and writable |
///
/// All but `Shared` are `Send` and `Sync`. A buffer that is derived through `&self` is read-only,
/// except over `Shared`; for a writable one there are `_mut` forms, such as
/// [`slice_mut`](crate::Buffer::slice_mut). Whatever is made from a read-only buffer is read-only.
///
/// Generic code takes `ByteBuffer<impl Storage>` to read, [`StorageMut`] to write, [`SliceStorage`]
/// to borrow the content and [`DirectStorage`] to free it.
pub trait Storage: raw::Raw {
    /// The storage of the slices, duplicates and typed views made through `&self`.
    type View<'a>: Storage
    where
        Self: 'a;

    #[doc(hidden)]
    fn view(this: &Self) -> Result<Self::View<'_>, Error>;
}

/// Storage that can be written, unless the buffer is read-only. Sealed.
pub trait StorageMut: Storage + raw::RawMut {
    /// The storage of the slices, duplicates and typed views made through `&mut self`.
    type ViewMut<'a>: StorageMut
    where
        Self: 'a;

    #[doc(hidden)]
    fn view_mut(this: &mut Self) -> Result<Self::ViewMut<'_>, Error>;
}

/// Storage whose content can be borrowed as a slice: all but [`Shared`], which an alias could
/// change or free under the borrow. Sealed.
pub trait SliceStorage: Storage + raw::Unaliased {
    /// The `&CStr` that [`get_cstr`](crate::Buffer::get_cstr) gives. It lives for `'a`, or as long
    /// as the bytes if the storage is a `&[u8]`.
    type CStr<'a>: Deref<Target = CStr> + Copy
    where
        Self: 'a;

    /// The string that starts a range of the memory, if it ends there too.
    #[doc(hidden)]
    fn cstr(this: &Self, range: Range<usize>) -> Result<Option<Self::CStr<'_>>, Error>;
}

/// Storage that can hold direct or mapped memory, and release it early. Sealed.
pub trait DirectStorage: StorageMut + raw::Release {}

pub(crate) mod raw {
    use super::dropped::Dropped;
    use super::{Error, NonNull};

    /// # Safety
    ///
    /// Until it is freed, a storage returns initialised memory, readable up to the next call of
    /// foreign code. Its length changes only through [`RawMut::end_mut`] and [`RawMut::shorten`].
    /// Its views and clones have the same length.
    pub unsafe trait Raw: Sized {
        /// Whether the storage keeps the promises of [`Unaliased`], for code that serves both
        /// kinds.
        const UNALIASED: bool = true;

        /// Whether [`RawMut::end_mut`] gives anything.
        const GROWS: bool = false;

        /// Holds off `free` through an alias.
        type Pin: Clone + Default;

        fn memory(this: &Self) -> Result<NonNull<[u8]>, Error>;

        #[inline]
        fn pin(_this: &Self) -> Self::Pin {
            Self::Pin::default()
        }

        /// Only for a storage that grows, which must be [`Unaliased`].
        #[inline]
        fn dropped(_this: &mut Self) -> Option<&mut Dropped> {
            None
        }

        #[inline]
        fn as_frozen(_this: &Self) -> Option<&bytes::Bytes> {
            None
        }
    }

    /// # Safety
    ///
    /// The memory is that of [`Raw::memory`]. It is writable, unless the storage was put in a
    /// read-only window from the start.
    pub unsafe trait RawMut: Raw {
        fn memory_mut(this: &mut Self) -> Result<NonNull<[u8]>, Error>;

        /// What is put here lengthens the memory by as much, and may move it.
        #[inline]
        fn end_mut(_this: &mut Self) -> Option<&mut impl bytes::BufMut> {
            None::<&mut alloc::vec::Vec<u8>>
        }

        /// Only for a storage that grows.
        #[inline]
        fn shorten(_this: &mut Self, _len: usize) {}
    }

    /// # Safety
    ///
    /// The memory follows the borrows of the storage: it stays valid and unchanged under `&`,
    /// and for a [`RawMut`] nothing else reaches it under `&mut`. It does not move with the
    /// storage.
    pub unsafe trait Unaliased: Raw {}

    pub trait Release {
        fn free(this: &mut Self) -> Result<(), Error>;

        #[cfg(feature = "mmap")]
        fn mapping(_this: &Self) -> Option<impl core::ops::Deref<Target = super::Mapped>> {
            None::<&super::Mapped>
        }
    }
}
