//! The buffer type. Each submodule adds one group of its methods.

mod align;
mod array;
mod buf;
mod compare;
mod convert;
mod cstr;
mod derive;
mod direct;
mod display;
mod framing;
mod get;
mod growing;
mod iter;
#[cfg(feature = "mmap")]
mod mapped;
mod position;
mod put;
mod record;
mod sized;
mod text;
mod undo;
mod varint;

use alloc::vec::Vec;

pub(crate) use framing::padding;
pub use iter::Iter;
pub use text::Text;

use crate::element::sealed::Class;
use crate::error::check_range;
use crate::storage::Window;
use crate::{Array, ByteOrder, Element, Error, Storage};

/// A run of elements of type `T` in storage `S`, with a cursor.
///
/// The cursor keeps `mark ≤ position ≤ limit ≤ capacity`. Relative calls work at the position and
/// advance it; absolute calls, whose names end in `_at`, take an index and leave it. Both stop at
/// the limit. A call that fails changes nothing, and once the memory is freed every call that
/// needs it fails with [`Error::Freed`].
///
/// ```
/// use nio_buffer::ByteBuffer;
///
/// let mut buffer = ByteBuffer::allocate(16)?;
/// buffer.put(0xCAFE_u16)?.put(1.5_f32)?.flip();
///
/// assert_eq!(buffer.remaining(), 6);
/// assert_eq!(buffer.get::<u16>()?, 0xCAFE);
/// assert_eq!(buffer.get::<f32>()?, 1.5);
/// assert!(buffer.get::<u8>().is_err());
/// # Ok::<(), nio_buffer::Error>(())
/// ```
///
/// `clone` clones the storage: it copies a `Vec` or a `BytesMut`, and gives another handle to
/// borrowed, frozen or shared memory.
#[derive(Clone)]
pub struct Buffer<T, S = Vec<T>> {
    pub(crate) window: Window<T, S>,
    order: ByteOrder,
    origin: Origin,
    /// How many records are being read, one within another. Derived buffers count on from it.
    depth: u8,
}

/// A buffer of bytes, which also reads and writes every wider [`Element`].
pub type ByteBuffer<S = Vec<u8>> = Buffer<u8, S>;
/// A buffer of UTF-16 units.
pub type CharBuffer<S = Vec<u16>> = Buffer<u16, S>;
/// A buffer of `i16`.
pub type ShortBuffer<S = Vec<i16>> = Buffer<i16, S>;
/// A buffer of `i32`.
pub type IntBuffer<S = Vec<i32>> = Buffer<i32, S>;
/// A buffer of `i64`.
pub type LongBuffer<S = Vec<i64>> = Buffer<i64, S>;
/// A buffer of `f32`.
pub type FloatBuffer<S = Vec<f32>> = Buffer<f32, S>;
/// A buffer of `f64`.
pub type DoubleBuffer<S = Vec<f64>> = Buffer<f64, S>;

/// What the memory was made as. A borrowed view cannot tell from its storage type.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Origin {
    /// A heap array of the buffer's own element type.
    Array,
    /// Heap memory behind a typed view, a section or wrapped text.
    Heap,
    Direct,
}

impl<T: Element> Buffer<T> {
    /// Allocates `capacity` zeroed elements on the heap.
    ///
    /// # Errors
    ///
    /// [`Error::Allocation`] if there is not that much memory.
    pub fn allocate(capacity: usize) -> Result<Self, Error> {
        bytemuck::allocation::try_zeroed_vec::<T>(capacity)
            .map(Self::wrap)
            .map_err(|()| Error::Allocation { capacity })
    }
}

impl<T: Element, S: Storage> Buffer<T, S> {
    #[inline]
    pub(crate) fn new(window: Window<T, S>, origin: Origin) -> Self {
        let order = if T::CLASS == Class::Byte { ByteOrder::BigEndian } else { ByteOrder::NATIVE };
        Self { window, order, origin, depth: 0 }
    }

    /// Makes a buffer of a whole slice, array, `Vec`, `Bytes` or `BytesMut`, whose elements it uses
    /// in place. An `Rc<[Cell<T>]>` gives [`Shared`](crate::Shared) storage.
    ///
    /// ```
    /// use nio_buffer::IntBuffer;
    ///
    /// let mut numbers = [0; 3];
    /// IntBuffer::wrap(&mut numbers).put(7)?.put(8)?;
    /// assert_eq!(numbers, [7, 8, 0]);
    /// # Ok::<(), nio_buffer::Error>(())
    /// ```
    #[inline]
    pub fn wrap(array: impl Array<T, Storage = S>) -> Self {
        Self::new(Window::wrap(array), Origin::Array)
    }

    /// Like [`wrap`](Self::wrap), with the position at `offset` and `len` elements remaining.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfBounds`] if the range does not lie within the array.
    #[inline]
    pub fn wrap_range(
        array: impl Array<T, Storage = S>,
        offset: usize,
        len: usize,
    ) -> Result<Self, Error> {
        let mut buffer = Self::wrap(array);
        let range = check_range(offset, len, buffer.capacity())?;
        buffer.set_limit(range.end)?.set_position(range.start)?;
        Ok(buffer)
    }

    /// The order of each element's bytes.
    ///
    /// A new byte buffer is big-endian, and any other new buffer native. A derived buffer starts
    /// with the order of its parent.
    #[inline]
    pub fn order(&self) -> ByteOrder {
        self.order
    }

    /// Whether writing is refused, at compile time or with [`Error::ReadOnly`].
    #[inline]
    pub fn is_read_only(&self) -> bool {
        self.window.is_read_only()
    }

    /// Whether the memory is direct or mapped.
    #[inline]
    pub fn is_direct(&self) -> bool {
        self.origin == Origin::Direct
    }
}

impl<S: Storage> ByteBuffer<S> {
    /// Sets the order for wider values and for the typed views made from now on.
    #[inline]
    pub fn set_order(&mut self, order: ByteOrder) -> &mut Self {
        self.order = order;
        self
    }

    /// [`set_order`](Self::set_order) by value, for use right after a constructor.
    #[inline]
    #[must_use]
    pub fn with_order(mut self, order: ByteOrder) -> Self {
        self.order = order;
        self
    }
}

impl<T: Element> Default for Buffer<T> {
    fn default() -> Self {
        Self::wrap(Vec::new())
    }
}

impl<T: Element> From<Vec<T>> for Buffer<T> {
    fn from(elements: Vec<T>) -> Self {
        Self::wrap(elements)
    }
}

impl From<bytes::Bytes> for ByteBuffer<bytes::Bytes> {
    fn from(bytes: bytes::Bytes) -> Self {
        Self::wrap(bytes)
    }
}

impl From<bytes::BytesMut> for ByteBuffer<bytes::BytesMut> {
    fn from(bytes: bytes::BytesMut) -> Self {
        Self::wrap(bytes)
    }
}

impl<T: Element> FromIterator<T> for Buffer<T> {
    fn from_iter<I: IntoIterator<Item = T>>(elements: I) -> Self {
        Self::wrap(Vec::from_iter(elements))
    }
}
