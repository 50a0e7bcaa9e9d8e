//! Which bytes of a growing buffer a `clear` or `compact` dropped.
//!
//! Dropped bytes stay readable, and must never come out of `into_written`. So that ends before
//! them, and those that a write leaves behind it, or that are lent for writing, are zeroed.

use core::mem;
use core::ops::Range;
use core::ptr::NonNull;

use super::{Storage, StorageMut, Window};
use crate::Element;
use crate::cursor::Cursor;

/// Two places in the storage, in bytes. The first is never past the second.
#[derive(Debug, Clone, Copy)]
pub struct Dropped {
    /// Where the content that counts as written ends.
    written_end: usize,
    /// Where the dropped bytes start. Those since `written_end` were zeroed and lent, and count as
    /// written once the position has passed them.
    start: usize,
}

impl Dropped {
    pub(super) const NONE: Self = Self { written_end: usize::MAX, start: usize::MAX };
}

impl<T: Element, S: Storage> Window<T, S> {
    /// Where the written content ends in the storage, or the limit if that comes first.
    pub(super) fn written_end(&mut self) -> usize {
        self.note_position();
        let limit = self.remaining_range().end;
        S::dropped(&mut self.storage).map_or(limit, |dropped| dropped.written_end.min(limit))
    }

    /// How far the storage counts as written, for [`drop_since`](Self::drop_since).
    #[inline]
    pub fn written(&mut self) -> usize {
        self.note_position();
        S::dropped(&mut self.storage).map_or(usize::MAX, |dropped| dropped.written_end)
    }

    /// Drops what was written past the place that [`written`](Self::written) gave.
    #[inline]
    pub fn drop_since(&mut self, written: usize) {
        self.cursor_mut();
        if let Some(dropped) = S::dropped(&mut self.storage) {
            let end = written.min(dropped.written_end);
            *dropped = Dropped { written_end: end, start: end };
        }
    }

    /// For the moves that may lower the position.
    #[inline]
    pub fn cursor_to_move_back(&mut self) -> &mut Cursor {
        self.note_position();
        self.cursor_mut()
    }

    /// Clears the cursor, and drops all but the first `kept` of the remaining elements, which have
    /// been copied to the front.
    #[inline]
    pub fn clear_keeping(&mut self, kept: usize) {
        let (from, front) = (self.remaining_range().start, self.byte_index(self.cursor().start()));
        if let Some(dropped) = S::dropped(&mut self.storage) {
            for place in [&mut dropped.written_end, &mut dropped.start] {
                *place = (front + place.saturating_sub(from).min(kept * T::SIZE)).min(*place);
            }
        }
        self.cursor_mut().clear();
    }

    #[inline]
    fn note_position(&mut self) {
        let position = self.remaining_range().start;
        if let Some(dropped) = S::dropped(&mut self.storage) {
            dropped.written_end = dropped.written_end.max(position.min(dropped.start));
        }
    }
}

/// These do nothing unless the storage grows. An address fetched before one must not be used after.
impl<T: Element, S: StorageMut> Window<T, S> {
    /// Counts `len` elements from `index`, which lie within the capacity, as written.
    #[inline]
    pub fn note_written(&mut self, index: usize, len: usize) {
        if S::GROWS && len > 0 {
            self.note_written_bytes(self.byte_index(index)..self.byte_index(index + len));
        }
    }

    #[inline]
    pub(super) fn note_written_bytes(&mut self, bytes: Range<usize>) {
        self.erase_dropped_before(bytes.start);
        if let Some(dropped) = S::dropped(&mut self.storage) {
            dropped.written_end = dropped.written_end.max(bytes.end);
            dropped.start = dropped.start.max(bytes.end);
        }
    }

    /// Writes whole elements at the position and advances past them, if they fit and follow what
    /// was written. A buffer that is filled again after a `clear` then needs no further test.
    #[inline(always)]
    pub(super) fn try_overwrite(&mut self, bytes: &[u8]) -> bool {
        let (cursor, at) = (*self.cursor(), self.remaining_range().start);
        let count = bytes.len() / T::SIZE;
        let fits = count <= cursor.remaining() && !self.is_read_only();
        match S::dropped(&mut self.storage) {
            Some(dropped) if fits && dropped.start == at => {
                *dropped = Dropped { written_end: at + bytes.len(), start: at + bytes.len() };
            }
            _ => return false,
        }
        let Ok(memory) = S::memory_mut(&mut self.storage) else { return false };
        let source = NonNull::from(bytes).cast::<u8>();
        // SAFETY: the bytes fit below the limit, and storage that grows is unaliased.
        unsafe { memory.cast().add(at).copy_from_nonoverlapping(source, bytes.len()) };
        self.cursor_mut().advance_to(cursor.after_known(count));
        true
    }

    /// Zeroes what was dropped before the byte `end` of the storage.
    #[inline]
    pub fn erase_dropped_before(&mut self, end: usize) {
        if S::dropped(&mut self.storage).is_some_and(|dropped| dropped.start < end) {
            self.erase_up_to(end);
        }
    }

    #[cold]
    fn erase_up_to(&mut self, end: usize) {
        if !self.is_read_only()
            && let Some(dropped) = S::dropped(&mut self.storage)
            && let start = mem::replace(&mut dropped.start, end)
            && let Ok(mut memory) = S::memory_mut(&mut self.storage)
        {
            // SAFETY: storage that grows is unaliased, and it is borrowed mutably.
            unsafe { memory.as_mut()[start..end].fill(0) };
        }
    }
}
