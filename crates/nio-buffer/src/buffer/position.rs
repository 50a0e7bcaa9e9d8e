//! Moving the cursor.

use crate::{Buffer, Element, Error, Storage};

/// # Cursor
impl<T: Element, S: Storage> Buffer<T, S> {
    /// How many elements the buffer holds. It changes only in a
    /// [`growing`](Buffer::growing) buffer.
    #[inline]
    pub fn capacity(&self) -> usize {
        self.window.cursor().capacity()
    }

    /// The capacity in bytes.
    #[inline]
    pub fn byte_capacity(&self) -> usize {
        self.capacity() * T::SIZE
    }

    /// The index of the next element to read or write.
    #[inline]
    pub fn position(&self) -> usize {
        self.window.cursor().position()
    }

    /// The index of the first element that may be neither read nor written.
    ///
    /// Where `bytes::BufMut` is imported, its `limit` hides this one: write
    /// `Buffer::limit(&buffer)`.
    #[inline]
    pub fn limit(&self) -> usize {
        self.window.cursor().limit()
    }

    /// The position that [`reset`](Self::reset) would restore.
    #[inline]
    pub fn marked_position(&self) -> Option<usize> {
        self.window.cursor().mark()
    }

    /// How many elements lie between the position and the limit.
    #[inline]
    pub fn remaining(&self) -> usize {
        self.window.cursor().remaining()
    }

    /// Whether the position is short of the limit.
    #[inline]
    pub fn has_remaining(&self) -> bool {
        self.window.cursor().has_remaining()
    }

    /// Moves the position, dropping a mark above it.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidPosition`] past the limit.
    #[inline]
    pub fn set_position(&mut self, position: usize) -> Result<&mut Self, Error> {
        self.window.cursor_to_move_back().set_position(position)?;
        Ok(self)
    }

    /// Moves the limit, pulling the position back to it and dropping a mark above it.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidLimit`] past the capacity.
    #[inline]
    pub fn set_limit(&mut self, limit: usize) -> Result<&mut Self, Error> {
        self.window.cursor_to_move_back().set_limit(limit)?;
        Ok(self)
    }

    /// Advances the position by `count`.
    ///
    /// # Errors
    ///
    /// [`Error::Underflow`] if fewer elements remain.
    #[inline]
    pub fn skip(&mut self, count: usize) -> Result<&mut Self, Error> {
        let cursor = self.window.cursor_mut();
        cursor.advance_to(cursor.after_read(count)?);
        Ok(self)
    }

    /// Remembers the position for [`reset`](Self::reset).
    #[inline]
    pub fn mark(&mut self) -> &mut Self {
        self.window.cursor_mut().set_mark();
        self
    }

    /// Goes back to the mark, which stays set.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidMark`] if there is none.
    #[inline]
    pub fn reset(&mut self) -> Result<&mut Self, Error> {
        self.window.cursor_to_move_back().reset()?;
        Ok(self)
    }

    /// Readies the whole buffer for writing: position 0, limit at the capacity, no mark. The
    /// content stays, but no longer counts as [written](Buffer::into_written).
    #[inline]
    pub fn clear(&mut self) -> &mut Self {
        self.window.clear_keeping(0);
        self
    }

    /// Readies what was written for reading: limit at the position, position 0, no mark.
    #[inline]
    pub fn flip(&mut self) -> &mut Self {
        self.window.cursor_to_move_back().flip();
        self
    }

    /// Starts over: position 0, no mark.
    #[inline]
    pub fn rewind(&mut self) -> &mut Self {
        self.window.cursor_to_move_back().rewind();
        self
    }
}
