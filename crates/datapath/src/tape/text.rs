//! The text of a window, borrowed or owned.

use super::spare;
use crate::Result;
use crate::error::limits::out_of_memory;

/// How much text arrives at once: enough to spread a system call, little enough to stay in cache.
pub(crate) const CHUNK: usize = 128 << 10;

/// Valid UTF-8 that grows at its end and is dropped from its start.
pub(crate) struct TextBuffer<'a> {
    storage: Storage<'a>,
    /// How much of the storage is text. An owned buffer is longer, so that it is zeroed only once.
    filled: usize,
}

enum Storage<'a> {
    /// The rest of an input that is all in memory.
    Borrowed(&'a [u8]),
    Owned(Vec<u8>),
}

impl Default for TextBuffer<'_> {
    fn default() -> Self {
        Self { storage: Storage::Owned(spare::text()), filled: 0 }
    }
}

impl Drop for TextBuffer<'_> {
    #[inline]
    fn drop(&mut self) {
        if let Storage::Owned(text) = &mut self.storage {
            spare::keep_text(std::mem::take(text));
        }
    }
}

impl<'a> TextBuffer<'a> {
    /// A buffer that shows `input` without copying it, as far as [`Self::reveal`] lets it.
    #[inline]
    pub(crate) fn borrowing(input: &'a [u8]) -> Self {
        Self { storage: Storage::Borrowed(input), filled: 0 }
    }

    #[inline]
    pub(crate) fn bytes(&self) -> &[u8] {
        match &self.storage {
            Storage::Borrowed(input) => &input[..self.filled],
            Storage::Owned(buffer) => &buffer[..self.filled],
        }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.filled
    }

    /// The borrowed input that is not yet text.
    #[inline]
    pub(crate) fn hidden(&self) -> &'a [u8] {
        match self.storage {
            Storage::Borrowed(input) => &input[self.filled..],
            Storage::Owned(_) => &[],
        }
    }

    /// Takes `bytes` more of the storage as text.
    #[inline]
    pub(crate) fn reveal(&mut self, bytes: usize) {
        self.filled += bytes;
    }

    /// Exactly `bytes` of room after the text of a buffer that owns its storage.
    pub(crate) fn room(&mut self, bytes: usize) -> Result<&mut [u8]> {
        let end = self.filled + bytes;
        let Storage::Owned(buffer) = &mut self.storage else { return Ok(&mut []) };
        if buffer.len() < end {
            reserve(buffer, end)?;
            buffer.resize(end, 0);
        }
        Ok(&mut buffer[self.filled..end])
    }

    /// Drops the first `bytes` of the text.
    pub(crate) fn discard(&mut self, bytes: usize) {
        match &mut self.storage {
            Storage::Borrowed(input) => *input = &input[bytes..],
            Storage::Owned(buffer) => buffer.copy_within(bytes..self.filled, 0),
        }
        self.filled -= bytes;
    }

    /// Becomes what `other` would be after [`Self::discard`].
    pub(super) fn continue_from(&mut self, other: &Self, cut: usize) -> Result<()> {
        if let Storage::Borrowed(input) = other.storage {
            self.storage = Storage::Borrowed(&input[cut..]);
        } else {
            self.filled = 0;
            self.room(other.filled - cut)?.copy_from_slice(&other.bytes()[cut..]);
        }
        self.filled = other.filled - cut;
        Ok(())
    }
}

/// Grows by a quarter, since doubling could ask for twice the record limit.
fn reserve(buffer: &mut Vec<u8>, length: usize) -> Result<()> {
    if buffer.capacity() >= length {
        return Ok(());
    }
    buffer.try_reserve_exact(length + length / 4 - buffer.len()).map_err(|_| out_of_memory())
}
