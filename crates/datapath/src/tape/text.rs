//! The text of a window, borrowed or owned.

use super::{ReadBuffer, spare};
use crate::Result;

/// How much text arrives at once: enough to spread a system call, little enough to stay in cache.
pub(crate) const CHUNK: usize = 128 << 10;

/// Stands for each malformed byte where bad lines are skipped. No value of JSON may hold it.
pub(crate) const MALFORMED: u8 = 0x1A;

/// Valid UTF-8 that grows at its end and is dropped from its start.
pub(crate) struct TextBuffer<'a> {
    storage: Storage<'a>,
    /// How much of the storage is text. An owned buffer is longer, so that it is zeroed only once.
    filled: usize,
}

enum Storage<'a> {
    /// The rest of an input that is all in memory.
    Borrowed(&'a [u8]),
    Owned(ReadBuffer),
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
        let Storage::Owned(buffer) = &mut self.storage else { return Ok(&mut []) };
        Ok(&mut buffer.first(self.filled + bytes)?[self.filled..])
    }

    /// Appends whole characters to a buffer that owns its storage.
    pub(crate) fn push(&mut self, text: &[u8]) -> Result<()> {
        self.room(text.len())?.copy_from_slice(text);
        self.reveal(text.len());
        Ok(())
    }

    /// Lets `write` append up to about `most` bytes of text to a buffer that owns its storage.
    pub(crate) fn append<T>(
        &mut self,
        most: usize,
        write: impl FnOnce(&mut Vec<u8>) -> T,
    ) -> Result<T> {
        let Storage::Owned(buffer) = &mut self.storage else { return Ok(write(&mut Vec::new())) };
        if most == 0 {
            // Shortening the buffer would make the next room zero it again.
            let mut text = Vec::new();
            let outcome = write(&mut text);
            return self.push(&text).map(|()| outcome);
        }
        let outcome = buffer.append(self.filled, most, write)?;
        self.filled = buffer.len();
        Ok(outcome)
    }

    pub(crate) fn truncate(&mut self, length: usize) {
        self.filled = self.filled.min(length);
    }

    /// Drops the first `bytes` of the text.
    pub(crate) fn discard(&mut self, bytes: usize) {
        match &mut self.storage {
            Storage::Borrowed(input) => *input = &input[bytes..],
            Storage::Owned(buffer) => buffer.copy_within(bytes..self.filled, 0),
        }
        self.filled -= bytes;
    }
}
