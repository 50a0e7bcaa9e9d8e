//! Storage that gets longer as it is written.

use alloc::vec::Vec;
use core::ptr::NonNull;

use bytes::{BufMut, BytesMut};

use super::dropped::Dropped;
use super::raw::{Raw, RawMut, Unaliased};
use super::{SliceStorage, Storage, StorageMut, Window};
use crate::Error;

/// The storage of a [`ByteBuffer::growing`](crate::ByteBuffer::growing).
#[derive(Debug, Clone)]
pub struct Growing<B = Vec<u8>> {
    bytes: B,
    dropped: Dropped,
}

/// What a buffer can grow in: a `Vec<u8>` or a [`BytesMut`], owned or mutably borrowed. Sealed.
pub trait Growable: sealed::Vector {}

mod sealed {
    /// Only types whose bytes lie on the heap, and which keep them as they grow.
    pub trait Vector {
        type Owner: bytes::BufMut + core::ops::DerefMut<Target = [u8]>;

        fn owner(this: &Self) -> &Self::Owner;
        fn owner_mut(this: &mut Self) -> &mut Self::Owner;
        fn shorten(this: &mut Self, len: usize);
    }
}

macro_rules! growable {
    ($($vector:ty => $owner:ty),*) => {$(
        impl sealed::Vector for $vector {
            type Owner = $owner;

            #[inline]
            fn owner(this: &Self) -> &$owner {
                this
            }

            #[inline]
            fn owner_mut(this: &mut Self) -> &mut $owner {
                this
            }

            fn shorten(this: &mut Self, len: usize) {
                this.truncate(len);
            }
        }

        impl Growable for $vector {}
    )*};
}

growable! {
    Vec<u8> => Vec<u8>,
    &mut Vec<u8> => Vec<u8>,
    BytesMut => BytesMut,
    &mut BytesMut => BytesMut
}

impl<B: Growable> Window<u8, Growing<B>> {
    /// A window on all of `bytes`, with the position at their end.
    #[inline]
    pub fn growing(bytes: B) -> Self {
        let mut window = Self::whole(Growing { bytes, dropped: Dropped::NONE }, false);
        window.cursor_mut().skip_to_limit();
        window
    }

    pub fn into_written(mut self) -> B {
        let (end, mut bytes) = (self.written_end(), self.into_storage().bytes);
        B::shorten(&mut bytes, end);
        bytes
    }
}

// SAFETY: the memory is the vector's content, whose length changes only through `end_mut` and
// `shorten`.
unsafe impl<B: Growable> Raw for Growing<B> {
    const GROWS: bool = true;

    type Pin = ();

    #[inline]
    fn memory(this: &Self) -> Result<NonNull<[u8]>, Error> {
        Ok(NonNull::from(&**B::owner(&this.bytes)))
    }

    #[inline]
    fn dropped(this: &mut Self) -> Option<&mut Dropped> {
        Some(&mut this.dropped)
    }
}

// SAFETY: the same slice, borrowed mutably. Both owners add what is put at the end of it.
unsafe impl<B: Growable> RawMut for Growing<B> {
    #[inline]
    fn memory_mut(this: &mut Self) -> Result<NonNull<[u8]>, Error> {
        Ok(NonNull::from(&mut **B::owner_mut(&mut this.bytes)))
    }

    #[inline]
    fn end_mut(this: &mut Self) -> Option<&mut impl BufMut> {
        Some(B::owner_mut(&mut this.bytes))
    }

    #[inline]
    fn shorten(this: &mut Self, len: usize) {
        B::shorten(&mut this.bytes, len);
    }
}

// SAFETY: the memory is an ordinary borrow of what the vector points to.
unsafe impl<B: Growable> Unaliased for Growing<B> {}

impl<B: Growable> Storage for Growing<B> {
    type View<'a>
        = &'a [u8]
    where
        Self: 'a;

    #[inline]
    fn view(this: &Self) -> Result<&[u8], Error> {
        Ok(B::owner(&this.bytes))
    }
}

impl<B: Growable> StorageMut for Growing<B> {
    type ViewMut<'a>
        = &'a mut [u8]
    where
        Self: 'a;

    #[inline]
    fn view_mut(this: &mut Self) -> Result<&mut [u8], Error> {
        Ok(B::owner_mut(&mut this.bytes))
    }
}

impl<B: Growable> SliceStorage for Growing<B> {
    super::cstr::lends_through_the_buffer!();
}
