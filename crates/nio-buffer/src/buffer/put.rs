//! Writing.

use crate::error::check_range;
use crate::storage::At;
use crate::{Access, Buffer, ByteBuffer, Element, Error, Storage, StorageMut};

/// # Writing
///
/// Each of these fails with [`Error::ReadOnly`] before it looks at its arguments. A byte buffer
/// writes any [`Element`] type `V` at any byte, in its current order.
impl<T: Element, S: StorageMut> Buffer<T, S> {
    /// Writes a value and advances past it.
    ///
    /// In a byte buffer the value's type decides the width, and a bare literal is an `i32` or
    /// an `f64`: write `put(1_u8)` or `put::<u8>(1)` for one byte.
    ///
    /// # Errors
    ///
    /// [`Error::Overflow`] if it does not fit.
    #[doc(alias("putChar", "putShort", "putInt", "putLong", "putFloat", "putDouble"))]
    #[inline]
    pub fn put<V: Element>(&mut self, value: V) -> Result<&mut Self, Error>
    where
        T: Access<V>,
    {
        self.window.write(At::Position, value, self.order)?;
        Ok(self)
    }

    /// Writes a value at `index`.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfBounds`] if it ends past the limit.
    #[inline]
    pub fn put_at<V: Element>(&mut self, index: usize, value: V) -> Result<&mut Self, Error>
    where
        T: Access<V>,
    {
        self.window.write(At::Index(index), value, self.order)?;
        Ok(self)
    }

    /// Writes all of `values` and advances past them.
    ///
    /// # Errors
    ///
    /// [`Error::Overflow`] if they do not all fit.
    #[inline]
    pub fn put_slice(&mut self, values: &[T]) -> Result<&mut Self, Error> {
        self.window.write_slice(At::Position, values, self.order)?;
        Ok(self)
    }

    /// Writes all of `values` from `index` on.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfBounds`] if they end past the limit.
    #[inline]
    pub fn put_slice_at(&mut self, index: usize, values: &[T]) -> Result<&mut Self, Error> {
        self.window.write_slice(At::Index(index), values, self.order)?;
        Ok(self)
    }

    /// [`put_slice`](Self::put_slice) of `len` of `values` from `offset`.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfBounds`] if `values` has no such range, then [`Error::Overflow`].
    #[inline]
    pub fn put_range(
        &mut self,
        values: &[T],
        offset: usize,
        len: usize,
    ) -> Result<&mut Self, Error> {
        self.window.check_writable()?;
        self.put_slice(&values[check_range(offset, len, values.len())?])
    }

    /// [`put_slice_at`](Self::put_slice_at) of `len` of `values` from `offset`.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfBounds`] if either side has no such range.
    #[inline]
    pub fn put_range_at(
        &mut self,
        index: usize,
        values: &[T],
        offset: usize,
        len: usize,
    ) -> Result<&mut Self, Error> {
        self.window.check_writable()?;
        self.put_slice_at(index, &values[check_range(offset, len, values.len())?])
    }

    /// Copies what remains of `source`, and advances both buffers. Where they overlap, it is as
    /// if through a temporary.
    ///
    /// Putting a buffer into itself, which Java refuses at run time, does not compile:
    ///
    /// ```compile_fail,E0499
    /// let mut buffer = nio_buffer::ByteBuffer::wrap([1, 2]);
    /// buffer.put_buffer(&mut buffer);
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Overflow`] if it does not all fit.
    #[inline]
    pub fn put_buffer<R: Storage>(
        &mut self,
        source: &mut Buffer<T, R>,
    ) -> Result<&mut Self, Error> {
        let len = source.remaining();
        self.copy_from(At::Position, source, source.position(), len)?;
        source.skip(len)?;
        Ok(self)
    }

    /// Copies `len` elements at `offset` in `source` to `index`, and advances neither buffer.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfBounds`] if either range ends past its buffer's limit.
    #[inline]
    pub fn put_buffer_at<R: Storage>(
        &mut self,
        index: usize,
        source: &Buffer<T, R>,
        offset: usize,
        len: usize,
    ) -> Result<&mut Self, Error> {
        self.copy_from(At::Index(index), source, offset, len)
    }

    /// [`put_buffer_at`](Self::put_buffer_at) with this buffer as the source.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfBounds`] if either range ends past the limit.
    #[doc(alias = "copy_within")]
    #[inline]
    pub fn put_within(
        &mut self,
        index: usize,
        offset: usize,
        len: usize,
    ) -> Result<&mut Self, Error> {
        self.window.copy_within(index, offset, len)?;
        self.window.note_written(index, len);
        Ok(self)
    }

    /// Moves the remaining elements to the front and readies the rest for writing: position
    /// after them, limit at the capacity, no mark.
    ///
    /// ```
    /// let mut buffer = nio_buffer::ByteBuffer::wrap(*b"abc");
    /// buffer.skip(2)?.compact()?.put(b'd')?.flip();
    /// assert_eq!(buffer.as_slice()?, b"cd");
    /// # Ok::<(), nio_buffer::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::ReadOnly`].
    #[inline]
    pub fn compact(&mut self) -> Result<&mut Self, Error> {
        let (start, kept) = (self.window.cursor().start(), self.remaining());
        self.window.copy_within(start, self.position(), kept)?;
        self.window.clear_keeping(kept);
        self.skip(kept)
    }

    #[inline]
    pub(super) fn copy_from<R: Storage>(
        &mut self,
        at: At,
        source: &Buffer<T, R>,
        offset: usize,
        len: usize,
    ) -> Result<&mut Self, Error> {
        self.window.write_window(at, &source.window, offset, len, self.order != source.order)?;
        Ok(self)
    }
}

impl<S: StorageMut> ByteBuffer<S> {
    /// Encodes a run of wider values and advances past them.
    ///
    /// # Errors
    ///
    /// [`Error::ReadOnly`], then [`Error::Overflow`] if they do not all fit.
    #[inline]
    pub fn put_values<V: Element>(&mut self, values: &[V]) -> Result<&mut Self, Error> {
        self.window.write_slice(At::Position, values, self.order)?;
        Ok(self)
    }

    /// Encodes a run of wider values from byte `index` on.
    ///
    /// # Errors
    ///
    /// [`Error::ReadOnly`], then [`Error::OutOfBounds`] if they end past the limit.
    #[inline]
    pub fn put_values_at<V: Element>(
        &mut self,
        index: usize,
        values: &[V],
    ) -> Result<&mut Self, Error> {
        self.window.write_slice(At::Index(index), values, self.order)?;
        Ok(self)
    }
}
