use core::hint::cold_path;

use crate::Error;

/// Keeps `mark ≤ position ≤ limit ≤ capacity`. The unchecked memory accesses of
/// `storage::Window` rest on that, and on the capacity never changing.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Cursor {
    mark: Option<usize>,
    /// The position less the limit; no capacity exceeds `isize::MAX`. In this form a run of
    /// accesses compares one register with constants, and addresses by constant offsets from it.
    from_limit: isize,
    limit: usize,
    capacity: usize,
}

impl Cursor {
    #[inline]
    pub fn new(capacity: usize) -> Self {
        Self { mark: None, from_limit: -(capacity as isize), limit: capacity, capacity }
    }

    #[inline]
    pub fn mark(&self) -> Option<usize> {
        self.mark
    }

    #[inline]
    pub fn position(&self) -> usize {
        self.limit.wrapping_add_signed(self.from_limit)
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
        -self.from_limit as usize
    }

    #[inline]
    pub fn has_remaining(&self) -> bool {
        self.from_limit < 0
    }

    #[inline]
    pub fn set_position(&mut self, position: usize) -> Result<(), Error> {
        if position > self.limit {
            return Err(Error::InvalidPosition { position, limit: self.limit });
        }
        self.place(position);
        self.mark = self.mark.filter(|&mark| mark <= position);
        Ok(())
    }

    #[inline]
    pub fn set_limit(&mut self, limit: usize) -> Result<(), Error> {
        if limit > self.capacity {
            return Err(Error::InvalidLimit { limit, capacity: self.capacity });
        }
        let position = self.position().min(limit);
        self.limit = limit;
        self.place(position);
        self.mark = self.mark.filter(|&mark| mark <= limit);
        Ok(())
    }

    #[inline]
    pub fn set_mark(&mut self) {
        self.mark = Some(self.position());
    }

    #[inline]
    pub fn reset(&mut self) -> Result<(), Error> {
        self.place(self.mark.ok_or(Error::InvalidMark)?);
        Ok(())
    }

    #[inline]
    pub fn clear(&mut self) {
        *self = Self::new(self.capacity);
    }

    #[inline]
    pub fn flip(&mut self) {
        self.limit = self.position();
        self.rewind();
    }

    #[inline]
    pub fn rewind(&mut self) {
        self.place(0);
        self.mark = None;
    }

    /// Moves past `wanted` elements to be read, and returns the index of the first.
    #[inline]
    pub fn take(&mut self, wanted: usize) -> Result<usize, Error> {
        let (position, available) = (self.position(), self.remaining());
        self.advance(wanted).ok_or(Error::Underflow { position, wanted, available })
    }

    /// Moves past `wanted` elements to be written, and returns the index of the first.
    #[inline]
    pub fn reserve(&mut self, wanted: usize) -> Result<usize, Error> {
        let (position, available) = (self.position(), self.remaining());
        self.advance(wanted).ok_or(Error::Overflow { position, wanted, available })
    }

    /// Ends a failed relative access by storing the position unchanged.
    ///
    /// If every way out of an access stores the position, then in a run of accesses through
    /// `&mut` all but the last store are dead, and the position lives in a register. That halves
    /// the stores of a writer. The `min` changes nothing, but keeps this store from being removed.
    #[inline]
    pub fn stay(&mut self) {
        cold_path();
        self.from_limit = self.from_limit.min(self.capacity as isize);
    }

    #[inline]
    fn advance(&mut self, count: usize) -> Option<usize> {
        if count > isize::MAX as usize || self.from_limit > -(count as isize) {
            self.stay();
            return None;
        }
        let start = self.position();
        self.from_limit += count as isize;
        Some(start)
    }

    #[inline]
    fn place(&mut self, position: usize) {
        self.from_limit = position as isize - self.limit as isize;
    }
}
