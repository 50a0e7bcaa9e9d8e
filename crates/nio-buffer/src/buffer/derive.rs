//! Slices, duplicates and typed views.

use super::Origin;
use crate::cursor::Cursor;
use crate::storage::{Shape, Window};
use crate::{Buffer, ByteBuffer, ByteOrder, Element, Error, Storage, StorageMut};

/// Everything about a derived buffer but its storage.
pub(super) struct Plan {
    pub shape: Shape,
    order: ByteOrder,
    origin: Origin,
    depth: u8,
}

impl Plan {
    #[inline]
    fn build<U: Element, R: Storage>(&self, window: Window<U, R>) -> Buffer<U, R> {
        Buffer { window, order: self.order, origin: self.origin, depth: self.depth }
    }

    #[inline]
    pub fn view<'a, T: Element, U: Element, S: Storage>(
        self,
        parent: &'a Buffer<T, S>,
    ) -> Result<Buffer<U, S::View<'a>>, Error> {
        Ok(self.build(parent.window.view(self.shape)?))
    }

    #[inline]
    pub fn view_mut<'a, T: Element, U: Element, S: StorageMut>(
        self,
        parent: &'a mut Buffer<T, S>,
    ) -> Result<Buffer<U, S::ViewMut<'a>>, Error> {
        Ok(self.build(parent.window.view_mut(self.shape)?))
    }
}

/// # Derived buffers
///
/// A derived buffer shares the content, starts with its parent's order and has a cursor of its
/// own. Those made through `&self` are writable only over shared storage; the `_mut` forms borrow
/// any writable buffer.
impl<T: Element, S: Storage> Buffer<T, S> {
    /// The remaining elements as a buffer of their own.
    ///
    /// # Errors
    ///
    /// [`Error::Freed`].
    #[inline]
    pub fn slice(&self) -> Result<Buffer<T, S::View<'_>>, Error> {
        self.slice_at(self.position(), self.remaining())
    }

    /// `len` elements from `index` as a buffer of their own: a section at an offset, which counts
    /// from 0 and keeps the byte order.
    ///
    /// ```
    /// let packet = nio_buffer::ByteBuffer::wrap(b"\x00\x02hi!");
    /// let body = packet.slice_at(2, packet.get_at::<u16>(0)?.into())?;
    /// assert_eq!(body.as_slice()?, b"hi");
    /// # Ok::<(), nio_buffer::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::OutOfBounds`] if they end past the limit.
    #[doc(alias("section_at", "get_section_at"))]
    #[inline]
    pub fn slice_at(&self, index: usize, len: usize) -> Result<Buffer<T, S::View<'_>>, Error> {
        self.plan_slice(index, len)?.view(self)
    }

    /// The same elements with a copy of the cursor, mark included.
    ///
    /// # Errors
    ///
    /// [`Error::Freed`].
    #[inline]
    pub fn duplicate(&self) -> Result<Buffer<T, S::View<'_>>, Error> {
        self.plan_duplicate().view(self)
    }

    /// A read-only [`duplicate`](Self::duplicate). Over shared storage it sees others' writes.
    ///
    /// # Errors
    ///
    /// [`Error::Freed`].
    #[doc(alias = "asReadOnlyBuffer")]
    #[inline]
    pub fn as_read_only(&self) -> Result<Buffer<T, S::View<'_>>, Error> {
        self.duplicate().map(Buffer::into_read_only)
    }

    /// Makes this buffer read-only for good, and leaves the rest as it is.
    #[inline]
    #[must_use]
    pub fn into_read_only(mut self) -> Self {
        self.window.make_read_only();
        self
    }

    #[inline]
    pub(super) fn plan_duplicate(&self) -> Plan {
        Plan {
            shape: self.window.shape(),
            order: self.order,
            origin: self.origin,
            depth: self.depth,
        }
    }

    #[inline]
    pub(super) fn plan_slice(&self, index: usize, len: usize) -> Result<Plan, Error> {
        self.window.cursor().check_range(index, len)?;
        let mut plan = self.plan_duplicate();
        plan.shape.offset += index * T::SIZE;
        plan.shape.cursor = Cursor::new(len);
        Ok(plan)
    }
}

impl<T: Element, S: StorageMut> Buffer<T, S> {
    /// A writable [`slice`](Self::slice).
    ///
    /// # Errors
    ///
    /// [`Error::ReadOnly`].
    #[inline]
    pub fn slice_mut(&mut self) -> Result<Buffer<T, S::ViewMut<'_>>, Error> {
        self.plan_slice(self.position(), self.remaining())?.view_mut(self)
    }

    /// A writable [`slice_at`](Self::slice_at).
    ///
    /// # Errors
    ///
    /// [`Error::ReadOnly`], then [`Error::OutOfBounds`].
    #[inline]
    pub fn slice_at_mut(
        &mut self,
        index: usize,
        len: usize,
    ) -> Result<Buffer<T, S::ViewMut<'_>>, Error> {
        self.window.check_writable()?;
        let plan = self.plan_slice(index, len)?;
        self.window.erase_dropped_before(plan.shape.offset + len * T::SIZE);
        self.window.note_written(index, len);
        plan.view_mut(self)
    }

    /// A writable [`duplicate`](Self::duplicate).
    ///
    /// # Errors
    ///
    /// [`Error::ReadOnly`].
    #[inline]
    pub fn duplicate_mut(&mut self) -> Result<Buffer<T, S::ViewMut<'_>>, Error> {
        self.plan_duplicate().view_mut(self)
    }
}

/// # Nested data
impl<S: Storage> ByteBuffer<S> {
    /// Advances past `len` bytes, and returns a buffer in which just those remain.
    ///
    /// Unlike a [`slice`](Self::slice), it keeps this buffer's indexes, so an error in a nested
    /// message names its place in the whole input. It is confined all the same, as are its
    /// duplicates: an index, position or limit before its first byte is [`Error::BeforeSection`],
    /// `rewind`, `flip`, `clear` and `compact` go back to that byte, and it has no backing array.
    ///
    /// ```
    /// use nio_buffer::{ByteBuffer, ByteOrder, Error};
    ///
    /// let mut input = ByteBuffer::wrap(b"\x03\x01\x00?rest").with_order(ByteOrder::LittleEndian);
    /// let len = input.get_varint()?;
    /// let mut body = input.get_section(len)?;
    /// assert_eq!((body.get::<u16>()?, input.as_slice()?), (1, &b"rest"[..]));
    /// assert_eq!(body.get::<u16>(), Err(Error::Underflow { position: 3, wanted: 2, available: 1 }));
    /// assert_eq!(body.get_at::<u8>(0), Err(Error::BeforeSection { index: 0, start: 1 }));
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Underflow`] if fewer remain.
    #[doc(alias("take", "split_to"))]
    #[inline]
    pub fn get_section(&mut self, len: usize) -> Result<ByteBuffer<S::View<'_>>, Error> {
        self.check_address()?;
        let start = self.position();
        let cursor = Cursor::section(start, self.skip(len)?.position());
        let shape = Shape { cursor, ..self.window.shape() };
        Plan { shape, origin: self.origin_without_array(), ..self.plan_duplicate() }.view(self)
    }

    #[inline]
    fn origin_without_array(&self) -> Origin {
        if self.is_direct() { Origin::Direct } else { Origin::Heap }
    }
}

/// # Typed views
impl<S: Storage> ByteBuffer<S> {
    /// The remaining bytes as whole elements of type `U`, in the current order, aligned or not.
    ///
    /// ```
    /// let mut bytes = nio_buffer::ByteBuffer::wrap(&[9, 0, 1, 0, 2, 9]);
    /// let shorts = bytes.skip(1)?.as_view::<i16>()?;
    /// assert_eq!((shorts.capacity(), shorts.get_at(1)?), (2, 2));
    /// # Ok::<(), nio_buffer::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Freed`].
    #[doc(alias("asCharBuffer", "asShortBuffer", "asIntBuffer", "asLongBuffer"))]
    #[doc(alias("asFloatBuffer", "asDoubleBuffer"))]
    #[inline]
    pub fn as_view<U: Element>(&self) -> Result<Buffer<U, S::View<'_>>, Error> {
        self.plan_view::<U>().view(self)
    }

    /// A writable [`as_view`](Self::as_view).
    ///
    /// # Errors
    ///
    /// [`Error::ReadOnly`].
    #[inline]
    pub fn as_view_mut<U: Element>(&mut self) -> Result<Buffer<U, S::ViewMut<'_>>, Error>
    where
        S: StorageMut,
    {
        self.plan_view::<U>().view_mut(self)
    }

    /// An [`as_view`](Self::as_view) that takes the storage with it.
    ///
    /// # Errors
    ///
    /// [`Error::Freed`].
    #[inline]
    pub fn into_view<U: Element>(self) -> Result<Buffer<U, S>, Error> {
        let plan = self.plan_view::<U>();
        Ok(plan.build(self.window.reshape(plan.shape)?))
    }

    #[inline]
    fn plan_view<U: Element>(&self) -> Plan {
        let bytes = self.window.remaining_range();
        Plan {
            shape: Shape { offset: bytes.start, cursor: Cursor::new(bytes.len() / U::SIZE) },
            origin: self.origin_without_array(),
            ..self.plan_duplicate()
        }
    }
}
