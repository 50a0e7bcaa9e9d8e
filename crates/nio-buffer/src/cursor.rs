use core::hint::cold_path;

use crate::Error;
use crate::error::check_range;

/// Keeps `start ≤ mark ≤ position ≤ limit ≤ capacity`. The unchecked memory accesses of
/// `storage::Window` rest on that, and on the capacity growing only with the storage.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Cursor {
    /// The first index that may be used: 0, except in a section.
    start: usize,
    /// Whether `start` is above 0. The compiler moves a test of this out of a loop, and can then
    /// vectorize it; a comparison with each index would stay.
    has_start: bool,
    mark: Option<usize>,
    /// Stands in for the position, and is never negative. It is signed because the compiler then
    /// folds the tests of a run of accesses into comparisons of one register with constants.
    remaining: isize,
    limit: usize,
    /// Stands in for the capacity, so that an append moves the limit alone.
    past_limit: usize,
}

/// A position that a cursor has checked and not yet moved to.
#[derive(Clone, Copy)]
pub(crate) struct Stop {
    remaining: isize,
}

impl Cursor {
    /// `capacity` counts elements in memory, so it is at most `isize::MAX`.
    #[inline]
    pub fn new(capacity: usize) -> Self {
        Self::section(0, capacity)
    }

    /// A cursor that is confined to `start..end`, which is not reversed.
    #[inline]
    pub fn section(start: usize, end: usize) -> Self {
        let remaining = (end - start) as isize;
        Self { start, has_start: start > 0, mark: None, remaining, limit: end, past_limit: 0 }
    }

    #[inline]
    pub fn start(&self) -> usize {
        self.start
    }

    /// Checks that `len` elements from `index` lie between the start and the limit.
    #[inline]
    pub fn check_range(&self, index: usize, len: usize) -> Result<(), Error> {
        check_range(index, len, self.limit)?;
        self.check_start(index)
    }

    #[inline]
    fn check_start(&self, index: usize) -> Result<(), Error> {
        if self.has_start {
            cold_path();
            if index < self.start {
                return Err(Error::BeforeSection { index, start: self.start });
            }
        }
        Ok(())
    }

    #[inline]
    pub fn mark(&self) -> Option<usize> {
        self.mark
    }

    #[inline]
    pub fn position(&self) -> usize {
        self.limit - self.remaining as usize
    }

    #[inline]
    pub fn limit(&self) -> usize {
        self.limit
    }

    #[inline]
    pub fn capacity(&self) -> usize {
        self.limit + self.past_limit
    }

    #[inline]
    pub fn remaining(&self) -> usize {
        self.remaining as usize
    }

    #[inline]
    pub fn has_remaining(&self) -> bool {
        self.remaining > 0
    }

    #[inline]
    pub fn set_position(&mut self, position: usize) -> Result<(), Error> {
        if position > self.limit {
            return Err(Error::InvalidPosition { position, limit: self.limit });
        }
        self.check_start(position)?;
        self.place(position);
        self.mark = self.mark.filter(|&mark| mark <= position);
        Ok(())
    }

    #[inline]
    pub fn set_limit(&mut self, limit: usize) -> Result<(), Error> {
        let capacity = self.capacity();
        if limit > capacity {
            return Err(Error::InvalidLimit { limit, capacity });
        }
        self.check_start(limit)?;
        let position = self.position().min(limit);
        (self.limit, self.past_limit) = (limit, capacity - limit);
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
        *self = Self::section(self.start, self.capacity());
    }

    #[inline]
    pub fn flip(&mut self) {
        self.past_limit += self.remaining();
        self.limit = self.position();
        self.rewind();
    }

    #[inline]
    pub fn rewind(&mut self) {
        self.place(self.start);
        self.mark = None;
    }

    #[inline]
    pub fn skip_to_limit(&mut self) {
        self.remaining = 0;
    }

    /// Adds `count` elements, which the storage has gained at the limit.
    #[inline]
    pub fn grow(&mut self, count: usize) {
        self.limit += count;
        self.remaining += count as isize;
    }

    /// Lowers the capacity, unless it is no higher or `capacity` lies before the start.
    #[inline]
    pub fn shrink(&mut self, capacity: usize) -> bool {
        let shrinks =
            capacity < self.capacity() && self.set_limit(self.limit.min(capacity)).is_ok();
        if shrinks {
            self.past_limit = capacity - self.limit;
        }
        shrinks
    }

    /// [Grows](Self::grow) by `count` elements and moves past as many.
    #[inline]
    pub fn grow_and_advance(&mut self, count: usize) {
        self.limit += count;
    }

    /// Where reading `wanted` elements would end.
    #[inline]
    pub fn after_read(self, wanted: usize) -> Result<Stop, Error> {
        let (position, available) = (self.position(), self.remaining());
        self.after(wanted).ok_or(Error::Underflow { position, wanted, available })
    }

    /// Where writing `wanted` elements would end.
    #[inline]
    pub fn after_write(self, wanted: usize) -> Result<Stop, Error> {
        let (position, available) = (self.position(), self.remaining());
        self.after(wanted).ok_or(Error::Overflow { position, wanted, available })
    }

    /// Where `count` elements that are known to remain end.
    #[inline]
    pub fn after_known(self, count: usize) -> Stop {
        debug_assert!(count <= self.remaining());
        Stop { remaining: self.remaining - count as isize }
    }

    /// Moves to a stop that was found under the current limit.
    #[inline]
    pub fn advance_to(&mut self, stop: Stop) {
        self.remaining = stop.remaining;
    }

    /// Stores the position unchanged, to open a relative access.
    ///
    /// The compiler keeps a field behind `&mut` in a register only if it is certain to be stored
    /// to. With this store, a run of accesses stores the position once instead of once each, and
    /// this one never reaches the path that succeeds. The `min` changes nothing; it keeps the
    /// store from being removed too early.
    #[inline]
    pub fn touch(&mut self) {
        self.remaining = self.remaining.min(self.limit as isize);
    }

    #[inline]
    fn after(self, count: usize) -> Option<Stop> {
        if count > isize::MAX as usize || self.remaining < count as isize {
            cold_path();
            return None;
        }
        Some(self.after_known(count))
    }

    #[inline]
    fn place(&mut self, position: usize) {
        self.remaining = (self.limit - position) as isize;
    }
}
