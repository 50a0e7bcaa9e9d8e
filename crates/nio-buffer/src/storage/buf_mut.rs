//! `bytes::BufMut`, which is an unsafe trait.

use bytes::BufMut;
use bytes::buf::UninitSlice;

use crate::{ByteBuffer, SliceStorage, StorageMut};

/// Writes at the position, up to the limit. A read-only or freed buffer has no room. As that
/// trait prescribes, its methods name their own byte order and panic when room runs out.
// SAFETY: the chunk is exactly the `remaining_mut` bytes, and all of them are initialised.
unsafe impl<S: SliceStorage + StorageMut> BufMut for ByteBuffer<S> {
    #[inline]
    fn remaining_mut(&self) -> usize {
        if self.is_read_only() { 0 } else { bytes::Buf::remaining(self) }
    }

    #[inline]
    unsafe fn advance_mut(&mut self, count: usize) {
        bytes::Buf::advance(self, count);
    }

    #[inline]
    fn chunk_mut(&mut self) -> &mut UninitSlice {
        UninitSlice::new(self.as_mut_slice().unwrap_or_default())
    }
}
