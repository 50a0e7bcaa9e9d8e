//! Aligned memory that can be released early or handed back to a pool.

use alloc::sync::Weak;
use alloc::vec::Vec;
use core::fmt;
use core::panic::RefUnwindSafe;
use core::ptr::NonNull;

use super::Window;
use super::heap::owned_bytes_storage;
use super::raw::{Raw, RawMut, Release, Unaliased};
use crate::Error;

/// Storage at a fixed, aligned address, which [`free`](crate::Buffer::free) releases at once.
///
/// ```
/// use nio_buffer::{ByteBuffer, Error};
///
/// let mut page = ByteBuffer::allocate_direct_aligned(4096, 4096)?;
/// assert_eq!(page.base_address()? % 4096, 0);
///
/// page.free()?;
/// assert_eq!(page.get::<u8>(), Err(Error::Freed));
/// # Ok::<(), Error>(())
/// ```
pub struct Direct {
    allocation: Option<Allocation>,
    pool: Option<Weak<dyn Recycle>>,
}

/// A pool that takes memory back.
pub(crate) trait Recycle: Send + Sync + RefUnwindSafe {
    fn recycle(&self, allocation: Allocation);
}

/// An aligned run within a larger zeroed block. Asking the allocator for the alignment instead
/// would make it write every zero, where this way large blocks get untouched pages.
pub(crate) struct Allocation {
    block: Vec<u8>,
    start: usize,
    len: usize,
}

impl Allocation {
    pub fn new(len: usize, alignment: usize) -> Result<Self, Error> {
        if !alignment.is_power_of_two() {
            return Err(Error::InvalidAlignment { unit: alignment });
        }
        let block = bytemuck::allocation::try_zeroed_vec::<u8>(len.saturating_add(alignment - 1))
            .map_err(|()| Error::Allocation { capacity: len })?;
        let start = block.as_ptr().addr().wrapping_neg() % alignment;
        Ok(Self { block, start, len })
    }

    #[cfg(feature = "std")]
    pub fn len(&self) -> usize {
        self.len
    }

    /// The aligned run, given a pointer to the block.
    #[inline]
    fn run(&self, block: *mut u8) -> NonNull<[u8]> {
        // SAFETY: a `Vec`'s pointer is never null, and `start` lies within the block.
        let start = unsafe { NonNull::new_unchecked(block).add(self.start) };
        NonNull::slice_from_raw_parts(start, self.len)
    }
}

impl Direct {
    /// A cache line, and the widest vector.
    pub(crate) const ALIGNMENT: usize = 64;

    pub(crate) fn allocate(len: usize, alignment: usize) -> Result<Window<u8, Self>, Error> {
        Ok(Self::window(Allocation::new(len, alignment)?, None))
    }

    pub(crate) fn window(
        allocation: Allocation,
        pool: Option<Weak<dyn Recycle>>,
    ) -> Window<u8, Self> {
        Window::whole(Self { allocation: Some(allocation), pool }, false)
    }

    #[inline]
    fn check_writable(&self) -> Result<(), Error> {
        Ok(())
    }

    fn release(&mut self) {
        if let Some(allocation) = self.allocation.take()
            && let Some(pool) = self.pool.take().and_then(|pool| pool.upgrade())
        {
            pool.recycle(allocation);
        }
    }
}

// SAFETY: the run lies within a zeroed block, which is never resized.
unsafe impl Raw for Direct {
    type Pin = ();

    #[inline]
    fn memory(this: &Self) -> Result<NonNull<[u8]>, Error> {
        let allocation = this.allocation.as_ref().ok_or(Error::Freed)?;
        Ok(allocation.run(allocation.block.as_ptr().cast_mut()))
    }
}

// SAFETY: the same run, from the block's mutable pointer.
unsafe impl RawMut for Direct {
    #[inline]
    fn memory_mut(this: &mut Self) -> Result<NonNull<[u8]>, Error> {
        let allocation = this.allocation.as_mut().ok_or(Error::Freed)?;
        let block = allocation.block.as_mut_ptr();
        Ok(allocation.run(block))
    }
}

// SAFETY: the storage owns the block; a pool gets it only by value, when the storage gives it up.
unsafe impl Unaliased for Direct {}

owned_bytes_storage!(Direct);

impl Release for Direct {
    fn free(this: &mut Self) -> Result<(), Error> {
        this.release();
        Ok(())
    }
}

impl Drop for Direct {
    fn drop(&mut self) {
        self.release();
    }
}

impl fmt::Debug for Direct {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Direct").field("memory", &Self::memory(self)).finish_non_exhaustive()
    }
}
