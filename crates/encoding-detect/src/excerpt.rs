//! A few bytes of a stream, kept without allocating.

use core::ops::Deref;

#[derive(Clone)]
pub(crate) struct Excerpt<const CAPACITY: usize> {
    bytes: [u8; CAPACITY],
    len: usize,
}

impl<const CAPACITY: usize> Excerpt<CAPACITY> {
    pub(crate) const fn new() -> Self {
        Self { bytes: [0; CAPACITY], len: 0 }
    }

    pub(crate) fn is_full(&self) -> bool {
        self.len == CAPACITY
    }

    #[cfg(feature = "std")]
    pub(crate) fn clear(&mut self) {
        self.len = 0;
    }

    /// Appends as much of `bytes` as fits.
    pub(crate) fn keep_first(&mut self, bytes: &[u8]) {
        let taken = bytes.len().min(CAPACITY - self.len);
        self.bytes[self.len..][..taken].copy_from_slice(&bytes[..taken]);
        self.len += taken;
    }

    /// Appends `bytes`, dropping the oldest bytes to make room.
    #[cfg(feature = "std")]
    pub(crate) fn keep_last(&mut self, bytes: &[u8]) {
        let bytes = &bytes[bytes.len().saturating_sub(CAPACITY)..];
        let dropped = (self.len + bytes.len()).saturating_sub(CAPACITY);
        self.bytes.copy_within(dropped..self.len, 0);
        self.len -= dropped;
        self.keep_first(bytes);
    }
}

impl<const CAPACITY: usize> Deref for Excerpt<CAPACITY> {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes[..self.len]
    }
}
