use core::hint::cold_path;

use crate::Error;

/// Keeps `mark ≤ position ≤ limit ≤ capacity`. The unchecked memory accesses of
/// `storage::Window` rest on that, and on the capacity never changing.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Cursor {
    mark: Option<usize>,
    position: usize,
    limit: usize,
    capacity: usize,
}

impl Cursor {
    #[inline]
    pub fn new(capacity: usize) -> Self {
        Self { mark: None, position: 0, limit: capacity, capacity }
    }

    #[inline]
    pub fn mark(&self) -> Option<usize> {
        self.mark
    }

    #[inline]
    pub fn position(&self) -> usize {
        self.position
    }

    #[inline]
    pub fn limit(&self) -> usize {
        self.limit
    }

    #[inline]
    pub fn capacity(&self) -> usize {
        self.capacity
    }

    #[inline]
    pub fn remaining(&self) -> usize {
        self.limit - self.position
    }

    #[inline]
    pub fn set_position(&mut self, position: usize) -> Result<(), Error> {
        if position > self.limit {
            return Err(Error::InvalidPosition { position, limit: self.limit });
        }
        self.position = position;
        self.mark = self.mark.filter(|&mark| mark <= position);
        Ok(())
    }

    #[inline]
    pub fn set_limit(&mut self, limit: usize) -> Result<(), Error> {
        if limit > self.capacity {
            return Err(Error::InvalidLimit { limit, capacity: self.capacity });
        }
        self.limit = limit;
        self.position = self.position.min(limit);
        self.mark = self.mark.filter(|&mark| mark <= limit);
        Ok(())
    }

    #[inline]
    pub fn set_mark(&mut self) {
        self.mark = Some(self.position);
    }

    #[inline]
    pub fn reset(&mut self) -> Result<(), Error> {
        self.position = self.mark.ok_or(Error::InvalidMark)?;
        Ok(())
    }

    #[inline]
    pub fn clear(&mut self) {
        *self = Self::new(self.capacity);
    }

    #[inline]
    pub fn flip(&mut self) {
        self.limit = self.position;
        self.rewind();
    }

    #[inline]
    pub fn rewind(&mut self) {
        self.position = 0;
        self.mark = None;
    }

    /// Moves past `wanted` elements to be read, and returns the index of the first.
    #[inline]
    pub fn take(&mut self, wanted: usize) -> Result<usize, Error> {
        let (position, available) = (self.position, self.remaining());
        self.advance(wanted).ok_or(Error::Underflow { position, wanted, available })
    }

    /// Moves past `wanted` elements to be written, and returns the index of the first.
    #[inline]
    pub fn reserve(&mut self, wanted: usize) -> Result<usize, Error> {
        let (position, available) = (self.position, self.remaining());
        self.advance(wanted).ok_or(Error::Overflow { position, wanted, available })
    }

    #[inline]
    fn advance(&mut self, count: usize) -> Option<usize> {
        // No capacity exceeds `isize::MAX`, so the sum cannot wrap. For a constant count this
        // leaves one addition and one comparison.
        if count > isize::MAX as usize || self.position + count > self.limit {
            cold_path();
            return None;
        }
        let start = self.position;
        self.position += count;
        Some(start)
    }
}
