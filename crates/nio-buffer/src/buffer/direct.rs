//! Allocating, locating and freeing direct memory.

use super::Origin;
use crate::{Buffer, ByteBuffer, Direct, DirectStorage, Element, Error, Storage};

impl ByteBuffer<Direct> {
    /// Allocates `capacity` zeroed bytes of direct memory, aligned to 64.
    ///
    /// # Errors
    ///
    /// [`Error::Allocation`] if there is not that much memory.
    pub fn allocate_direct(capacity: usize) -> Result<Self, Error> {
        Self::allocate_direct_aligned(capacity, Direct::ALIGNMENT)
    }

    /// Allocates `capacity` zeroed bytes of direct memory at a multiple of `alignment`.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidAlignment`] unless it is a power of two, then [`Error::Allocation`].
    pub fn allocate_direct_aligned(capacity: usize, alignment: usize) -> Result<Self, Error> {
        Ok(Self::new(Direct::allocate(capacity, alignment)?, Origin::Direct))
    }
}

/// # Direct memory
impl<T: Element, S: Storage> Buffer<T, S> {
    /// Releases or unmaps the memory now; a pooled buffer's goes back to its pool. Every buffer
    /// that shares it then fails with [`Error::Freed`]. Freeing again does nothing. Without
    /// this call, the memory goes with the last buffer that shares it.
    ///
    /// A borrowed view keeps the call from compiling:
    ///
    /// ```compile_fail,E0502
    /// let mut direct = nio_buffer::ByteBuffer::allocate_direct(8).unwrap();
    /// let view = direct.slice().unwrap();
    /// direct.free();
    /// view.peek::<u8>();
    /// ```
    ///
    /// # Errors
    ///
    /// Only for shared storage: [`Error::NotDirect`] if it is on the heap, and [`Error::InUse`]
    /// while an iterator over any alias lives.
    pub fn free(&mut self) -> Result<(), Error>
    where
        S: DirectStorage,
    {
        self.window.free()
    }

    /// False once the memory is freed.
    #[inline]
    pub fn is_address_valid(&self) -> bool {
        self.check_address().is_ok()
    }

    /// Succeeds until the memory is freed.
    ///
    /// # Errors
    ///
    /// [`Error::Freed`].
    #[doc(alias = "addressValidityCheck")]
    #[inline]
    pub fn check_address(&self) -> Result<(), Error> {
        self.window.check_live()
    }

    /// The address at which the allocation or the mapped range starts. Its provenance is exposed.
    ///
    /// # Errors
    ///
    /// [`Error::NotDirect`] or [`Error::Freed`].
    pub fn base_address(&self) -> Result<usize, Error> {
        if !self.is_direct() {
            return Err(Error::NotDirect);
        }
        self.window.storage_address()
    }

    /// The address of this buffer's element 0, whatever the position.
    ///
    /// # Errors
    ///
    /// [`Error::NotDirect`] or [`Error::Freed`].
    pub fn effective_address(&self) -> Result<usize, Error> {
        Ok(self.base_address()? + self.window.shape().offset)
    }
}
