//! Reading.

use alloc::vec::Vec;

use crate::error::check_range;
use crate::{Access, Buffer, ByteBuffer, Element, Error, Storage};

/// # Reading
///
/// A byte buffer reads any [`Element`] type `V` at any byte, in its current order. In other
/// buffers `V` is the element type, and is inferred. Bulk reads swap bytes, where the order asks
/// for it, on vector instructions.
impl<T: Element, S: Storage> Buffer<T, S> {
    /// Reads a value and advances past it.
    ///
    /// ```
    /// use nio_buffer::{ByteBuffer, IntBuffer};
    ///
    /// assert_eq!(ByteBuffer::wrap(&[0xFF, 0xFE]).get::<i16>()?, -2);
    /// assert_eq!(IntBuffer::wrap(&[7, 8]).get()?, 7);
    /// # Ok::<(), nio_buffer::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Underflow`] if too little remains.
    #[doc(alias("getChar", "getShort", "getInt", "getLong", "getFloat", "getDouble"))]
    #[inline]
    pub fn get<V: Element>(&mut self) -> Result<V, Error>
    where
        T: Access<V>,
    {
        self.window.read(self.order)
    }

    /// Reads the next value without advancing.
    ///
    /// # Errors
    ///
    /// [`Error::Underflow`] if too little remains.
    #[inline]
    pub fn peek<V: Element>(&self) -> Result<V, Error>
    where
        T: Access<V>,
    {
        self.window.peek(self.order)
    }

    /// Reads the value at `index`.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfBounds`] if it ends past the limit.
    #[inline]
    pub fn get_at<V: Element>(&self, index: usize) -> Result<V, Error>
    where
        T: Access<V>,
    {
        self.window.read_at(index, self.order)
    }

    /// Reads `N` elements and advances past them.
    ///
    /// ```
    /// let mut riff = nio_buffer::ByteBuffer::wrap(b"RIFF....");
    /// assert_eq!(riff.get_array()?, *b"RIFF");
    /// # Ok::<(), nio_buffer::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Underflow`] if too little remains.
    #[inline]
    pub fn get_array<const N: usize>(&mut self) -> Result<[T; N], Error> {
        let mut values = [T::default(); N];
        self.get_slice(&mut values)?;
        Ok(values)
    }

    /// Fills `values` and advances past them.
    ///
    /// # Errors
    ///
    /// [`Error::Underflow`] if too little remains for all of them.
    #[inline]
    pub fn get_slice(&mut self, values: &mut [T]) -> Result<&mut Self, Error> {
        self.window.read_slice(values, self.order)?;
        Ok(self)
    }

    /// Fills `values` from `index` on.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfBounds`] if they end past the limit.
    #[inline]
    pub fn get_slice_at(&self, index: usize, values: &mut [T]) -> Result<&Self, Error> {
        self.window.read_slice_at(index, values, self.order)?;
        Ok(self)
    }

    /// [`get_slice`](Self::get_slice) into `len` of `values` from `offset`.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfBounds`] if `values` has no such range, then [`Error::Underflow`].
    #[inline]
    pub fn get_range(
        &mut self,
        values: &mut [T],
        offset: usize,
        len: usize,
    ) -> Result<&mut Self, Error> {
        let range = check_range(offset, len, values.len())?;
        self.get_slice(&mut values[range])
    }

    /// [`get_slice_at`](Self::get_slice_at) into `len` of `values` from `offset`.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfBounds`] if either side has no such range.
    #[inline]
    pub fn get_range_at(
        &self,
        index: usize,
        values: &mut [T],
        offset: usize,
        len: usize,
    ) -> Result<&Self, Error> {
        let range = check_range(offset, len, values.len())?;
        self.get_slice_at(index, &mut values[range])
    }

    /// Copies the remaining elements, without advancing.
    ///
    /// # Errors
    ///
    /// [`Error::Allocation`] if there is no memory for the copy.
    pub fn to_vec(&self) -> Result<Vec<T>, Error> {
        let mut elements = Buffer::<T>::allocate(self.remaining())?.into_inner();
        self.get_slice_at(self.position(), &mut elements)?;
        Ok(elements)
    }
}

impl<S: Storage> ByteBuffer<S> {
    /// Decodes a run of wider values and advances past them.
    ///
    /// Bytes are swapped on AVX-512, AVX2, NEON or portable code. The vector code is bound by the
    /// caches, as a plain copy is. Within the first-level cache it is fastest when source and
    /// target lie at the same offset from a multiple of 64 bytes, since otherwise each load spans
    /// two cache lines.
    ///
    /// ```
    /// let mut samples = [0_u16; 2];
    /// nio_buffer::ByteBuffer::wrap(&[0, 1, 0, 2]).get_values(&mut samples)?;
    /// assert_eq!(samples, [1, 2]);
    /// # Ok::<(), nio_buffer::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Underflow`] if too little remains for all of them.
    #[inline]
    pub fn get_values<V: Element>(&mut self, values: &mut [V]) -> Result<&mut Self, Error> {
        self.window.read_slice(values, self.order)?;
        Ok(self)
    }

    /// Decodes a run of wider values from byte `index` on.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfBounds`] if they end past the limit.
    #[inline]
    pub fn get_values_at<V: Element>(
        &self,
        index: usize,
        values: &mut [V],
    ) -> Result<&Self, Error> {
        self.window.read_slice_at(index, values, self.order)?;
        Ok(self)
    }
}

impl<'a> ByteBuffer<&'a [u8]> {
    /// Borrows the next `len` bytes, for as long as the wrapped input lives, and advances past them.
    ///
    /// ```
    /// use nio_buffer::{ByteBuffer, Error};
    ///
    /// fn payload(record: &[u8]) -> Result<&[u8], Error> {
    ///     let mut input = ByteBuffer::wrap(record);
    ///     let len = input.get::<u16>()?;
    ///     input.get_borrowed(len.into())
    /// }
    /// assert_eq!(payload(b"\x00\x02hi!")?, b"hi");
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Underflow`] if fewer remain.
    #[inline]
    pub fn get_borrowed(&mut self, len: usize) -> Result<&'a [u8], Error> {
        let input: &'a [u8] = self.window.storage();
        let remaining = &input[self.window.remaining_range()];
        self.skip(len)?;
        Ok(&remaining[..len])
    }
}
