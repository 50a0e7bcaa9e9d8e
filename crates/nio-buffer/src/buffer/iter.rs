use core::fmt;
use core::iter::FusedIterator;
use core::ops::Range;

use crate::{Buffer, Element, Error, Storage};

impl<T: Element, S: Storage> Buffer<T, S> {
    /// Iterates over the remaining elements without advancing.
    ///
    /// Over shared storage the iterator sees writes made meanwhile, and holds off
    /// [`free`](Self::free) until it is dropped.
    ///
    /// ```
    /// let bytes = nio_buffer::ByteBuffer::wrap(&[0, 1, 0, 2, 0, 3]);
    /// assert_eq!(bytes.as_view::<u16>()?.iter()?.sum::<u16>(), 6);
    /// # Ok::<(), nio_buffer::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Freed`].
    #[inline]
    pub fn iter(&self) -> Result<Iter<'_, T, S>, Error> {
        self.check_address()?;
        Ok(Iter { buffer: self, indexes: self.position()..self.limit(), pin: self.window.pin() })
    }
}

/// The iterator of [`Buffer::iter`].
#[must_use = "iterators are lazy"]
pub struct Iter<'a, T, S: Storage> {
    buffer: &'a Buffer<T, S>,
    indexes: Range<usize>,
    pin: S::Pin,
}

impl<T: Element, S: Storage> Iterator for Iter<'_, T, S> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        self.buffer.get_at(self.indexes.next()?).ok()
    }

    #[inline]
    fn nth(&mut self, n: usize) -> Option<T> {
        self.buffer.get_at(self.indexes.nth(n)?).ok()
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.indexes.size_hint()
    }
}

impl<T: Element, S: Storage> DoubleEndedIterator for Iter<'_, T, S> {
    #[inline]
    fn next_back(&mut self) -> Option<T> {
        self.buffer.get_at(self.indexes.next_back()?).ok()
    }
}

impl<T: Element, S: Storage> ExactSizeIterator for Iter<'_, T, S> {}

impl<T: Element, S: Storage> FusedIterator for Iter<'_, T, S> {}

impl<T, S: Storage> Clone for Iter<'_, T, S> {
    fn clone(&self) -> Self {
        Self { buffer: self.buffer, indexes: self.indexes.clone(), pin: self.pin.clone() }
    }
}

impl<T, S: Storage> fmt::Debug for Iter<'_, T, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Iter").field("indexes", &self.indexes).finish_non_exhaustive()
    }
}
