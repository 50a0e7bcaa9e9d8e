//! Borrowing the content, and changing the storage, without copying.

use bytes::Bytes;

use crate::{Buffer, ByteBuffer, ByteOrder, Element, Error, Shared, SliceStorage, StorageMut};

/// # Access without copying
impl<T: Element, S: SliceStorage> Buffer<T, S> {
    /// Borrows the remaining elements. Bytes can always be borrowed; wider elements must be in
    /// native order and aligned.
    ///
    /// # Errors
    ///
    /// [`Error::ForeignOrder`] or [`Error::Misaligned`]; [`get_slice`](Self::get_slice) then
    /// still copies them.
    #[inline]
    pub fn as_slice(&self) -> Result<&[T], Error> {
        let bytes = &self.window.storage_bytes()?[self.window.remaining_range()];
        self.check_native()?;
        match bytemuck::try_cast_slice(bytes) {
            Err(_) if bytes.is_empty() => Ok(&[]),
            cast => cast.map_err(|_| self.misaligned()),
        }
    }

    /// Borrows the remaining elements for writing.
    ///
    /// # Errors
    ///
    /// [`Error::ReadOnly`], then as [`as_slice`](Self::as_slice).
    #[inline]
    pub fn as_mut_slice(&mut self) -> Result<&mut [T], Error>
    where
        S: StorageMut,
    {
        let (range, native) = (self.window.remaining_range(), self.check_native());
        let misaligned = self.misaligned();
        if S::GROWS && self.as_slice().is_ok() {
            self.window.erase_dropped_before(range.end);
        }
        let bytes = &mut self.window.storage_bytes_mut()?[range];
        native?;
        let is_empty = bytes.is_empty();
        match bytemuck::try_cast_slice_mut(bytes) {
            Err(_) if is_empty => Ok(&mut []),
            cast => cast.map_err(|_| misaligned),
        }
    }

    /// Makes the buffer read-only, so that its clones and views are cheap, own their memory and
    /// can go to other threads. The cursor and the order stay.
    ///
    /// ```
    /// let frozen = nio_buffer::ByteBuffer::wrap(vec![1, 2, 3]).freeze()?;
    /// let tail = frozen.slice_at(1, 2)?;
    /// let reader = std::thread::spawn(move || tail.peek::<u16>());
    /// assert_eq!(reader.join().unwrap()?, 0x0203);
    /// # Ok::<(), nio_buffer::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Freed`].
    pub fn freeze(self) -> Result<Buffer<T, Bytes>, Error>
    where
        S: Send + 'static,
    {
        let Self { window, order, origin, depth } = self;
        Ok(Buffer { window: window.freeze()?, order, origin, depth })
    }

    /// Moves the memory into [`Shared`] storage, whose derived buffers are owned and writable, as
    /// Java's are. The cursor and the order stay.
    pub fn into_shared(self) -> Buffer<T, Shared>
    where
        S: StorageMut + 'static,
    {
        let freeable = self.is_direct();
        let Self { window, order, origin, depth } = self;
        Buffer { window: window.share(freeable), order, origin, depth }
    }

    /// Gives the storage back, whole, whatever part of it the buffer showed.
    #[inline]
    pub fn into_inner(self) -> S {
        self.window.into_storage()
    }

    #[inline]
    fn check_native(&self) -> Result<(), Error> {
        if T::SIZE > 1 && self.order != ByteOrder::NATIVE {
            return Err(Error::ForeignOrder { order: self.order });
        }
        Ok(())
    }

    #[inline]
    fn misaligned(&self) -> Error {
        Error::Misaligned { position: self.position(), unit: align_of::<T>() }
    }
}

impl<S: SliceStorage + Send + 'static> ByteBuffer<S> {
    /// Turns the remaining bytes into [`Bytes`], which keeps the storage until its last clone
    /// is dropped.
    ///
    /// ```
    /// let mut buffer = nio_buffer::ByteBuffer::allocate(64)?;
    /// buffer.put_slice(b"chunk")?.flip();
    /// assert_eq!(buffer.into_bytes()?, "chunk");
    /// # Ok::<(), nio_buffer::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Freed`].
    pub fn into_bytes(self) -> Result<Bytes, Error> {
        let range = self.window.remaining_range();
        let mut bytes = self.freeze()?.into_inner();
        bytes::Buf::advance(&mut bytes, range.start);
        bytes.truncate(range.len());
        Ok(bytes)
    }
}
