//! `bytes::BufMut`, which is an unsafe trait.

use bytes::BufMut;
use bytes::buf::UninitSlice;

use crate::{ByteBuffer, SliceStorage, StorageMut};

/// Writes at the position, up to the limit or, in a growing buffer, on past it. A read-only or
/// freed buffer has no room. As that trait prescribes, its methods name their own byte order and
/// panic when room runs out.
// SAFETY: the chunk is the remaining bytes, all of them initialised. Where the buffer grows
// instead, both the chunk and the advance are those of its vector.
unsafe impl<S: SliceStorage + StorageMut> BufMut for ByteBuffer<S> {
    #[inline]
    fn remaining_mut(&self) -> usize {
        if self.window.can_grow() {
            isize::MAX as usize - self.window.remaining_range().start
        } else if self.is_read_only() {
            0
        } else {
            bytes::Buf::remaining(self)
        }
    }

    #[inline]
    unsafe fn advance_mut(&mut self, count: usize) {
        if self.window.is_appending()
            && let Some(end) = S::end_mut(&mut self.window.storage)
        {
            // SAFETY: the caller has initialised `count` bytes of the chunk, which was this one's.
            unsafe { end.advance_mut(count) };
            self.window.cursor_mut().grow(count);
        }
        bytes::Buf::advance(self, count);
        self.window.note_written(self.position() - count, count);
    }

    #[inline]
    fn chunk_mut(&mut self) -> &mut UninitSlice {
        if self.window.is_appending() {
            let end = S::end_mut(&mut self.window.storage);
            return end.map_or(UninitSlice::new(&mut []), BufMut::chunk_mut);
        }
        UninitSlice::new(self.window.try_lend_mut().ok().flatten().unwrap_or_default())
    }
}
