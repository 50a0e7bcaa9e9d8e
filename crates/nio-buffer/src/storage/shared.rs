//! Storage with any number of live writable aliases.
//!
//! The memory is reached through raw pointers only. No reference to it is handed out, except as
//! cells, and none is held while foreign code runs, so an alias may write or free at any time.

use alloc::boxed::Box;
use alloc::rc::Rc;
use core::any::Any;
use core::cell::{Cell, RefCell};
use core::ptr::NonNull;

use super::raw::{Raw, RawMut, Release, Unaliased};
use super::{Array, DirectStorage, Storage, StorageMut, Window, heap};
use crate::{Element, Error};

/// Storage that behaves as Java's: every derived buffer is owned and writable, each sees the
/// others' writes, and [`free`](crate::Buffer::free) through one invalidates them all.
///
/// Make it with [`into_shared`](crate::Buffer::into_shared), or by wrapping an `Rc<[Cell<T>]>`.
///
/// ```
/// use nio_buffer::ByteBuffer;
///
/// let mut bytes = ByteBuffer::allocate(8)?.into_shared();
/// let mut ints = bytes.as_view::<i32>()?;
///
/// ints.put(0x0102_0304)?;
/// bytes.put_at(3, 0xFF_u8)?;
/// assert_eq!(ints.get_at(0)?, 0x0102_03FF);
/// # Ok::<(), nio_buffer::Error>(())
/// ```
///
/// It stays on one thread:
///
/// ```compile_fail,E0277
/// let shared = nio_buffer::ByteBuffer::wrap(vec![0]).into_shared();
/// std::thread::spawn(move || shared.capacity());
/// ```
///
/// And it lends no slice, which an alias could change under the borrow. So it has no `as_slice`,
/// `BufRead`, `Buf` or `BufMut`, its `array()` is a slice of cells, and scatter and gather copy its
/// bytes, up to 1 MiB a call:
///
/// ```compile_fail,E0599
/// let shared = nio_buffer::ByteBuffer::wrap(vec![0]).into_shared();
/// shared.as_slice();
/// ```
#[derive(Debug, Clone)]
pub struct Shared {
    /// Dangles once the block is freed. Each handle has a copy, so that a run of writes reloads
    /// only the flag.
    memory: NonNull<[u8]>,
    block: Rc<Block>,
}

#[derive(Debug)]
struct Block {
    freed: Cell<bool>,
    /// Keeps the memory alive. Nothing reaches the memory through it.
    owner: RefCell<Option<Box<dyn Any>>>,
    freeable: bool,
    /// Cloned by each live iterator.
    pins: Rc<()>,
}

impl Shared {
    pub(super) fn new<S: RawMut + Unaliased + 'static>(storage: S, freeable: bool) -> Self {
        let mut owner = Box::new(storage);
        Self::from_parts(S::memory_mut(&mut owner).ok(), owner, freeable)
    }

    fn from_parts(memory: Option<NonNull<[u8]>>, owner: Box<dyn Any>, freeable: bool) -> Self {
        let (freed, owner) = (Cell::new(memory.is_none()), RefCell::new(Some(owner)));
        Self {
            memory: memory.unwrap_or(NonNull::slice_from_raw_parts(NonNull::dangling(), 0)),
            block: Rc::new(Block { freed, owner, freeable, pins: Rc::default() }),
        }
    }
}

impl<T: Element> Window<T, Shared> {
    /// The whole storage, if it can never be freed and is aligned for `T`.
    pub fn cells(&self) -> Result<&[Cell<T>], Error> {
        self.check_writable()?;
        let memory = Shared::memory(&self.storage)?;
        let start = memory.cast::<Cell<T>>();
        if self.storage.block.freeable || !start.is_aligned() {
            return Err(Error::NoArray);
        }
        // SAFETY: the memory is writable and aligned, lives as long as the block, stays on this
        // thread, and is otherwise reached only through raw pointers.
        Ok(unsafe { NonNull::slice_from_raw_parts(start, memory.len() / T::SIZE).as_ref() })
    }
}

// SAFETY: the owner keeps the memory alive, and `free` sets the flag before dropping it.
unsafe impl Raw for Shared {
    const UNALIASED: bool = false;

    type Pin = Rc<()>;

    #[inline]
    fn memory(this: &Self) -> Result<NonNull<[u8]>, Error> {
        if this.block.freed.get() {
            core::hint::cold_path();
            return Err(Error::Freed);
        }
        Ok(this.memory)
    }

    #[inline]
    fn pin(this: &Self) -> Rc<()> {
        Rc::clone(&this.block.pins)
    }
}

// SAFETY: the pointer came from `RawMut` or from cells.
unsafe impl RawMut for Shared {
    #[inline]
    fn memory_mut(this: &mut Self) -> Result<NonNull<[u8]>, Error> {
        Self::memory(this)
    }
}

impl Storage for Shared {
    type View<'a> = Self;

    #[inline]
    fn view(this: &Self) -> Result<Self, Error> {
        Ok(this.clone())
    }
}

impl StorageMut for Shared {
    type ViewMut<'a> = Self;

    #[inline]
    fn view_mut(this: &mut Self) -> Result<Self, Error> {
        Self::view(this)
    }
}

impl DirectStorage for Shared {}

impl Release for Shared {
    fn free(Self { block, .. }: &mut Self) -> Result<(), Error> {
        if !block.freeable {
            return Err(Error::NotDirect);
        }
        if Rc::strong_count(&block.pins) > 1 {
            return Err(Error::InUse);
        }
        block.freed.set(true);
        drop(block.owner.take());
        Ok(())
    }

    #[cfg(feature = "mmap")]
    fn mapping(this: &Self) -> Option<impl core::ops::Deref<Target = super::Mapped>> {
        let owner = this.block.owner.borrow();
        core::cell::Ref::filter_map(owner, |owner| owner.as_deref()?.downcast_ref()).ok()
    }
}

impl<T: Element> heap::sealed::Sealed for Rc<[Cell<T>]> {}

impl<T: Element> Array<T> for Rc<[Cell<T>]> {
    type Storage = Shared;
    const READ_ONLY: bool = false;

    fn into_storage(this: Self) -> Shared {
        let start = NonNull::from(&*this).cast::<u8>();
        let memory = NonNull::slice_from_raw_parts(start, size_of_val(&*this));
        Shared::from_parts(Some(memory), Box::new(this), false)
    }
}

#[cfg(test)]
mod tests {
    use crate::{ByteBuffer, Error};

    #[test]
    fn memory_that_can_be_freed_is_not_lent_as_cells() {
        let direct = ByteBuffer::allocate_direct(8).unwrap().into_shared();
        assert_eq!(direct.window.cells().err(), Some(Error::NoArray));
    }
}
