//! The array behind a heap buffer.

use core::cell::Cell;

use super::Origin;
use crate::{Buffer, Element, Error, Shared, SliceStorage, Storage, StorageMut};

/// # Backing array
impl<T: Element, S: Storage> Buffer<T, S> {
    /// Whether `array` succeeds: the buffer is writable, on the heap and neither a typed view
    /// nor a section.
    pub fn has_array(&self) -> bool {
        self.array_offset().is_ok()
    }

    /// Where element 0 lies in the backing array.
    ///
    /// # Errors
    ///
    /// [`Error::NoArray`] without one, then [`Error::ReadOnly`].
    pub fn array_offset(&self) -> Result<usize, Error> {
        match self.origin {
            Origin::Heap | Origin::Direct => Err(Error::NoArray),
            Origin::Array if self.is_read_only() => Err(Error::ReadOnly),
            Origin::Array => Ok(self.window.shape().offset / T::SIZE),
        }
    }
}

impl<T: Element, S: SliceStorage + StorageMut> Buffer<T, S> {
    /// The whole backing array, of which a slice shows only a part.
    ///
    /// # Errors
    ///
    /// As [`array_offset`](Self::array_offset).
    pub fn array(&self) -> Result<&[T], Error> {
        self.array_offset()?;
        bytemuck::try_cast_slice(self.window.storage_bytes()?).map_err(|_| Error::NoArray)
    }

    /// The whole backing array, for writing.
    ///
    /// # Errors
    ///
    /// As [`array_offset`](Self::array_offset).
    pub fn array_mut(&mut self) -> Result<&mut [T], Error> {
        self.array_offset()?;
        self.window.erase_dropped_before(self.window.storage_bytes()?.len());
        bytemuck::try_cast_slice_mut(self.window.storage_bytes_mut()?).map_err(|_| Error::NoArray)
    }
}

impl<T: Element> Buffer<T, Shared> {
    /// The whole backing array, live: writes to it and to the buffers show in each other.
    ///
    /// ```
    /// let ints = nio_buffer::IntBuffer::allocate(4)?.into_shared();
    /// let mut tail = ints.slice_at(2, 2)?;
    /// ints.array()?[2].set(7);
    /// assert_eq!((tail.array_offset()?, tail.get()?), (2, 7));
    /// # Ok::<(), nio_buffer::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`array_offset`](Self::array_offset).
    pub fn array(&self) -> Result<&[Cell<T>], Error> {
        self.array_offset()?;
        self.window.cells()
    }
}
