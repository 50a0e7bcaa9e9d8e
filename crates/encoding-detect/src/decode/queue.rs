//! Bytes that wait to be decoded or delivered.

use std::io;

use crate::error::check_count;

/// A contiguous queue that allocates on first use and zeroes its memory only once.
#[derive(Default)]
pub(super) struct Queue {
    storage: Vec<u8>,
    start: usize,
    end: usize,
}

impl Queue {
    pub(super) fn bytes(&self) -> &[u8] {
        &self.storage[self.start..self.end]
    }

    pub(super) fn consume(&mut self, len: usize) {
        self.start += len.min(self.end - self.start);
    }

    pub(super) fn push(&mut self, bytes: &[u8]) {
        self.room(bytes.len()).copy_from_slice(bytes);
        self.end += bytes.len();
    }

    /// Lends `len` bytes at the end to `fill`, and keeps as many as it says that it wrote.
    pub(super) fn fill_with(
        &mut self,
        len: usize,
        fill: impl FnOnce(&mut [u8]) -> io::Result<usize>,
    ) -> io::Result<usize> {
        let filled = check_count(fill(self.room(len))?, len)?;
        self.end += filled;
        Ok(filled)
    }

    fn room(&mut self, len: usize) -> &mut [u8] {
        if self.start > 0 {
            self.storage.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        if self.storage.len() < self.end + len {
            // Doubling would waste nearly all of its last step on the 256 KiB that a guess holds.
            let missing = self.end + len - self.storage.len();
            if self.storage.capacity() < self.end + len {
                self.storage.reserve_exact(missing.max(self.storage.len() / 4));
            }
            self.storage.resize(self.end + len, 0);
        }
        &mut self.storage[self.end..self.end + len]
    }
}
