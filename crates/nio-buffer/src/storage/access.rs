//! Reads and writes through a window.
//!
//! Each checks its range once, against the limit, which the window keeps within the storage.
//! None runs foreign code between fetching an address and using it, so an alias of shared
//! storage cannot free the memory in between.

use core::ptr::NonNull;

use super::{Storage, StorageMut, Window};
use crate::cursor::{Cursor, Stop};
use crate::error::check_range;
use crate::{Access, ByteOrder, Element, Error, swap};

/// Where an access starts.
#[derive(Clone, Copy)]
pub(crate) enum At {
    /// At the position, which then advances.
    Position,
    Index(usize),
}

/// How many elements `count` values take up. `Access` makes the division exact, and the values
/// are in memory, so the product cannot overflow.
#[inline]
fn span<T: Element + Access<V>, V: Element>(count: usize) -> usize {
    count * (V::SIZE / T::SIZE)
}

impl<T: Element, S: Storage> Window<T, S> {
    /// The address of `len` readable elements at `index`.
    #[inline]
    fn source_at(&self, index: usize, len: usize) -> Result<NonNull<T>, Error> {
        let start = self.start()?;
        check_range(index, len, self.cursor().limit())?;
        // SAFETY: the index is at most the limit.
        Ok(unsafe { start.add(index) })
    }

    /// The address of the next `len` readable elements, which are consumed.
    #[inline]
    fn next_source(&mut self, len: usize) -> Result<NonNull<T>, Error> {
        self.advance(|window| window.start(), |cursor| cursor.after_read(len))
    }

    /// Moves the cursor as `step` says, and returns the address of the position that it left.
    #[inline]
    fn advance(
        &mut self,
        start: impl FnOnce(&mut Self) -> Result<NonNull<T>, Error>,
        step: impl FnOnce(Cursor) -> Result<Stop, Error>,
    ) -> Result<NonNull<T>, Error> {
        let before = *self.cursor();
        self.cursor_mut().touch();
        let start = start(self)?;
        self.cursor_mut().advance_to(step(before)?);
        // SAFETY: the limit lies within the storage, and the position at or below it. Counting
        // back from the limit makes a loop step one pointer, as slice code does.
        Ok(unsafe { start.add(before.limit()).sub(before.remaining()) })
    }

    #[inline]
    pub fn read<V: Element>(&mut self, order: ByteOrder) -> Result<V, Error>
    where
        T: Access<V>,
    {
        let source = self.next_source(span::<T, V>(1))?;
        // SAFETY: one value's worth of bytes is readable there.
        Ok(V::from_bytes(unsafe { source.cast().read_unaligned() }, order))
    }

    #[inline]
    pub fn read_at<V: Element>(&self, index: usize, order: ByteOrder) -> Result<V, Error>
    where
        T: Access<V>,
    {
        let source = self.source_at(index, span::<T, V>(1))?;
        // SAFETY: one value's worth of bytes is readable there.
        Ok(V::from_bytes(unsafe { source.cast().read_unaligned() }, order))
    }

    #[inline]
    pub fn read_slice_at<V: Element>(
        &self,
        index: usize,
        values: &mut [V],
        order: ByteOrder,
    ) -> Result<(), Error>
    where
        T: Access<V>,
    {
        let count = values.len();
        let source = self.source_at(index, span::<T, V>(count))?.cast();
        let target = NonNull::from(values).cast();
        // SAFETY: both sides hold `count` values.
        unsafe { swap::copy::<V>(source, target, count, order != ByteOrder::NATIVE) };
        Ok(())
    }

    #[inline]
    pub fn read_slice<V: Element>(
        &mut self,
        values: &mut [V],
        order: ByteOrder,
    ) -> Result<(), Error>
    where
        T: Access<V>,
    {
        let count = values.len();
        let source = self.next_source(span::<T, V>(count))?.cast();
        let target = NonNull::from(values).cast();
        // SAFETY: both sides hold `count` values.
        unsafe { swap::copy::<V>(source, target, count, order != ByteOrder::NATIVE) };
        Ok(())
    }
}

impl<T: Element, S: Storage> Window<T, S> {
    /// How many elements are the same bit for bit, starting `skip` past both positions.
    pub fn identical_run<R: Storage>(
        &self,
        other: &Window<T, R>,
        skip: usize,
        len: usize,
    ) -> Result<usize, Error> {
        const BLOCK: usize = 256;
        let left = self.source_at(self.cursor().position() + skip, len)?;
        let right = other.source_at(other.cursor().position() + skip, len)?;
        let [left, right]: [&[u8]; 2] = [left, right].map(|start| {
            // SAFETY: `len` elements are readable there, and the borrow ends with this call.
            unsafe { NonNull::slice_from_raw_parts(start.cast(), len * T::SIZE).as_ref() }
        });
        let blocks = left.chunks(BLOCK).zip(right.chunks(BLOCK));
        let same: usize = blocks.take_while(|(a, b)| a == b).map(|(a, _)| a.len()).sum();
        let rest = left[same..].iter().zip(&right[same..]).take_while(|(a, b)| a == b).count();
        Ok((same + rest) / T::SIZE)
    }
}

/// Borrows for code that serves every storage. They are `None` for shared storage.
#[cfg(feature = "std")]
impl<S: Storage> Window<u8, S> {
    pub fn try_lend(&self) -> Result<Option<&[u8]>, Error> {
        let (position, len) = (self.cursor().position(), self.cursor().remaining());
        let remaining = NonNull::slice_from_raw_parts(self.source_at(position, len)?, len);
        // SAFETY: unaliased memory stays valid and unchanged while the window is borrowed.
        Ok(if S::UNALIASED { Some(unsafe { remaining.as_ref() }) } else { None })
    }

    pub fn try_lend_mut(&mut self) -> Result<Option<&mut [u8]>, Error>
    where
        S: StorageMut,
    {
        let (at, len) = (At::Index(self.cursor().position()), self.cursor().remaining());
        let mut remaining = NonNull::slice_from_raw_parts(self.target(at, len)?, len);
        // SAFETY: nothing else reaches unaliased memory while the window is borrowed mutably.
        Ok(if S::UNALIASED { Some(unsafe { remaining.as_mut() }) } else { None })
    }
}

impl<T: Element, S: StorageMut> Window<T, S> {
    /// The address of `len` writable elements.
    #[inline]
    fn target(&mut self, at: At, len: usize) -> Result<NonNull<T>, Error> {
        let At::Index(index) = at else {
            return self.advance(Self::start_mut, |cursor| cursor.after_write(len));
        };
        let start = self.start_mut()?;
        check_range(index, len, self.cursor().limit())?;
        // SAFETY: the index is at most the limit.
        Ok(unsafe { start.add(index) })
    }

    #[inline]
    pub fn write<V: Element>(&mut self, at: At, value: V, order: ByteOrder) -> Result<(), Error>
    where
        T: Access<V>,
    {
        let target = self.target(at, span::<T, V>(1))?;
        // SAFETY: one value's worth of bytes is writable there.
        unsafe { target.cast().write_unaligned(value.to_bytes(order)) };
        // SAFETY: the memory was live just now, and a write frees nothing. The compiler cannot
        // see that, and would test shared storage again before each field.
        unsafe { core::hint::assert_unchecked(self.check_live().is_ok()) };
        Ok(())
    }

    #[inline]
    pub fn write_slice<V: Element>(
        &mut self,
        at: At,
        values: &[V],
        order: ByteOrder,
    ) -> Result<(), Error>
    where
        T: Access<V>,
    {
        let count = values.len();
        let target = self.target(at, span::<T, V>(count))?.cast();
        let source = NonNull::from(values).cast();
        // SAFETY: both sides hold `count` values.
        unsafe { swap::copy::<V>(source, target, count, order != ByteOrder::NATIVE) };
        Ok(())
    }

    /// Copies `len` elements from `from` in another window, which may share this one's memory.
    #[inline]
    pub fn write_window<R: Storage>(
        &mut self,
        at: At,
        other: &Window<T, R>,
        from: usize,
        len: usize,
        swap_bytes: bool,
    ) -> Result<(), Error> {
        self.check_writable()?;
        let source = other.source_at(from, len)?;
        let target = self.target(at, len)?;
        // SAFETY: both sides hold `len` elements.
        unsafe { swap::copy(source, target, len, swap_bytes) };
        Ok(())
    }

    #[inline]
    pub fn copy_within(&mut self, index: usize, from: usize, len: usize) -> Result<(), Error> {
        let start = self.start_mut()?;
        check_range(index, len, self.cursor().limit())?;
        check_range(from, len, self.cursor().limit())?;
        // SAFETY: both ranges end at or before the limit.
        unsafe { swap::copy(start.add(from), start.add(index), len, false) };
        Ok(())
    }
}
