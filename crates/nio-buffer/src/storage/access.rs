//! Reads and writes through a window.
//!
//! Each checks its range once, against the cursor, whose limit the window keeps within the storage.
//! None runs foreign code between fetching an address and using it, so an alias of shared
//! storage cannot free the memory in between.

use core::ptr::NonNull;

use super::{Storage, StorageMut, Window};
use crate::cursor::{Cursor, Stop};
use crate::varint::{self, Fault, Form};
use crate::{Access, ByteOrder, Element, Error, Integer, swap};

/// Enough bytes for any one number.
const SHORT_RUN: usize = varint::LONGEST;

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
        self.cursor().check_range(index, len)?;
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
    pub fn peek<V: Element>(&self, order: ByteOrder) -> Result<V, Error>
    where
        T: Access<V>,
    {
        let (start, cursor) = (self.start()?, self.cursor());
        cursor.after_read(span::<T, V>(1))?;
        // SAFETY: one value's worth of bytes remains at the position.
        let bytes =
            unsafe { start.add(cursor.limit()).sub(cursor.remaining()).cast().read_unaligned() };
        Ok(V::from_bytes(bytes, order))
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
impl<S: Storage> Window<u8, S> {
    #[inline]
    pub fn try_lend(&self) -> Result<Option<&[u8]>, Error> {
        let (limit, len) = (self.cursor().limit(), self.cursor().remaining());
        // SAFETY: the limit lies within the storage, and the position at or below it.
        let first = unsafe { self.start()?.add(limit).sub(len) };
        let remaining = NonNull::slice_from_raw_parts(first, len);
        // SAFETY: unaliased memory stays valid and unchanged while the window is borrowed.
        Ok(if S::UNALIASED { Some(unsafe { remaining.as_ref() }) } else { None })
    }

    /// The caller [notes](Self::note_written) what is then written.
    pub fn try_lend_mut(&mut self) -> Result<Option<&mut [u8]>, Error>
    where
        S: StorageMut,
    {
        let (at, len) = (At::Index(self.cursor().position()), self.cursor().remaining());
        let mut remaining = NonNull::slice_from_raw_parts(self.target_if(at, len, || Ok(()))?, len);
        // SAFETY: nothing else reaches unaliased memory while the window is borrowed mutably.
        Ok(if S::UNALIASED { Some(unsafe { remaining.as_mut() }) } else { None })
    }
}

/// Short runs of bytes, lent to a routine that decodes or encodes them. Shared storage passes them
/// through a copy.
impl<S: Storage> Window<u8, S> {
    /// Consumes `len` bytes, at most eight, and returns a word whose lowest bytes they are.
    #[inline(always)]
    pub fn read_word(&mut self, len: usize) -> Result<u64, Error> {
        assert!(len <= 8);
        let cursor = *self.cursor();
        self.cursor_mut().touch();
        // SAFETY: the limit lies within the storage, and the position at or below it.
        let source = unsafe { self.start()?.add(cursor.limit()).sub(cursor.remaining()) };
        let word = if cursor.after_read(8).is_ok() {
            // SAFETY: eight bytes remain.
            u64::from_le(unsafe { source.cast().read_unaligned() })
        } else {
            core::hint::cold_path();
            cursor.after_read(len)?;
            // SAFETY: `len` bytes remain.
            let byte_at = |index| u64::from(unsafe { source.add(index).read() });
            (0..len).rfold(0, |word, index| word << 8 | byte_at(index))
        };
        self.cursor_mut().advance_to(cursor.after_known(len));
        Ok(word)
    }

    /// The eight bytes that lie `gap` past the position, if they remain and are not freed.
    #[inline(always)]
    pub fn word_ahead(&self, gap: usize) -> Option<[u8; 8]> {
        let (start, cursor) = (self.start().ok()?, self.cursor());
        if gap.checked_add(8)? > cursor.remaining() {
            return None;
        }
        // SAFETY: the limit lies within the storage, and the bytes between it and the position.
        Some(unsafe { start.add(cursor.position() + gap).cast().read_unaligned() })
    }

    /// Consumes `len` bytes, at most [`SHORT_RUN`].
    #[inline(always)]
    pub fn read_with<V>(
        &mut self,
        len: usize,
        decode: impl FnOnce(&[u8]) -> V,
    ) -> Result<V, Error> {
        let source = self.next_source(len)?;
        // SAFETY: `len` bytes are readable there.
        Ok(unsafe { Self::lend(source, len, decode) })
    }

    #[inline(always)]
    pub fn read_with_at<V>(
        &self,
        index: usize,
        len: usize,
        decode: impl FnOnce(&[u8]) -> V,
    ) -> Result<V, Error> {
        let source = self.source_at(index, len)?;
        // SAFETY: `len` bytes are readable there.
        Ok(unsafe { Self::lend(source, len, decode) })
    }

    #[inline(always)]
    pub fn read_varint<V: Integer>(&mut self, form: Form) -> Result<V, Error> {
        let (position, available) = (self.cursor().position(), self.cursor().remaining());
        let decoded = match self.try_lend()? {
            Some(bytes) => varint::decode(bytes, form),
            None => {
                let len = available.min(SHORT_RUN);
                self.read_with_at(position, len, |bytes| varint::decode(bytes, form))?
            }
        };
        let (value, len) = decoded.map_err(|fault| match fault {
            Fault::Truncated => Error::Underflow { position, wanted: available + 1, available },
            Fault::TooLarge => Error::InvalidVarint { position, bits: 8 * V::WIDTH },
        })?;
        // A varint is no longer than the bytes that it was found in.
        let cursor = self.cursor_mut();
        cursor.advance_to(cursor.after_known(len));
        Ok(value)
    }

    /// # Safety
    ///
    /// `source` must be the address of `len` bytes in a window that is borrowed during the call.
    #[inline(always)]
    unsafe fn lend<V>(source: NonNull<u8>, len: usize, decode: impl FnOnce(&[u8]) -> V) -> V {
        // SAFETY: unaliased memory stays unchanged under the window's borrow, and any other is
        // borrowed only for the copy.
        let bytes = unsafe { NonNull::slice_from_raw_parts(source, len).as_ref() };
        if S::UNALIASED {
            return decode(bytes);
        }
        let copy = &mut [0; SHORT_RUN][..len];
        copy.copy_from_slice(bytes);
        decode(copy)
    }
}

impl<S: StorageMut> Window<u8, S> {
    /// Whether [`write_with`](Self::write_with) lends the storage itself, and not a copy.
    pub const ENCODES_IN_PLACE: bool = S::UNALIASED && !S::GROWS;

    #[inline]
    pub fn write_zeros(&mut self, len: usize) -> Result<(), Error> {
        let target = self.target(At::Position, len)?;
        // SAFETY: `len` bytes are writable there.
        unsafe { target.write_bytes(0, len) };
        Ok(())
    }

    /// Advances past `len` bytes and lends them to be filled. The storage must not be shared.
    #[inline(always)]
    pub fn lend_next(&mut self, len: usize) -> Result<&mut [u8], Error> {
        assert!(S::UNALIASED);
        let target = if S::GROWS {
            self.target(At::Position, len)?
        } else {
            let (start, cursor) = (self.start_mut()?, *self.cursor());
            self.cursor_mut().advance_to(cursor.after_write(len)?);
            // SAFETY: the limit lies within the storage, and the position at or below it.
            unsafe { start.add(cursor.limit()).sub(cursor.remaining()) }
        };
        // SAFETY: nothing else reaches unaliased memory while the window is borrowed mutably.
        Ok(unsafe { NonNull::slice_from_raw_parts(target, len).as_mut() })
    }

    /// Has `encode` fill `len` bytes, at most [`SHORT_RUN`], unless `check` refuses. Its error
    /// comes after that of a read-only window and before that of the range.
    #[inline(always)]
    pub fn write_with(
        &mut self,
        at: At,
        len: usize,
        check: impl FnOnce() -> Result<(), Error>,
        encode: impl FnOnce(&mut [u8]),
    ) -> Result<(), Error> {
        if !Self::ENCODES_IN_PLACE {
            self.check_writable()?;
            check()?;
            let copy = &mut [0; SHORT_RUN][..len];
            encode(copy);
            return self.write_slice(at, copy, ByteOrder::NATIVE);
        }
        let mut target = NonNull::slice_from_raw_parts(self.target_if(at, len, check)?, len);
        // SAFETY: nothing else reaches unaliased memory while the window is borrowed mutably.
        encode(unsafe { target.as_mut() });
        Ok(())
    }
}

impl<T: Element, S: StorageMut> Window<T, S> {
    /// The address of `len` writable elements.
    #[inline]
    fn target(&mut self, at: At, len: usize) -> Result<NonNull<T>, Error> {
        if S::GROWS && !self.is_read_only() {
            let (index, fits) = match at {
                At::Position => (self.cursor().position(), self.grow_to_fit(len)),
                At::Index(index) => (index, self.cursor().check_range(index, len).is_ok()),
            };
            if fits {
                self.note_written(index, len);
            }
        }
        self.target_if(at, len, || Ok(()))
    }

    /// Neither grows nor counts as a write. Running `check` within the access keeps a loop's position in a register.
    #[inline]
    fn target_if(
        &mut self,
        at: At,
        len: usize,
        check: impl FnOnce() -> Result<(), Error>,
    ) -> Result<NonNull<T>, Error> {
        // The check comes before the address, which nothing then has a chance to invalidate.
        let start = |window: &mut Self| {
            window.check_writable()?;
            check()?;
            window.start_mut()
        };
        let At::Index(index) = at else {
            return self.advance(start, |cursor| cursor.after_write(len));
        };
        let start = start(self)?;
        self.cursor().check_range(index, len)?;
        // SAFETY: the index is at most the limit.
        Ok(unsafe { start.add(index) })
    }

    #[inline]
    pub fn write<V: Element>(&mut self, at: At, value: V, order: ByteOrder) -> Result<(), Error>
    where
        T: Access<V>,
    {
        if S::GROWS && matches!(at, At::Position) {
            if self.try_append_again(value.to_bytes(order).as_ref()) {
                return Ok(());
            }
            return self.write_after_move(value, order);
        }
        let target = self.target(at, span::<T, V>(1))?;
        // SAFETY: one value's worth of bytes is writable there.
        unsafe { target.cast().write_unaligned(value.to_bytes(order)) };
        // SAFETY: the memory was live just now, and a write frees nothing. The compiler cannot
        // see that, and would test shared storage again before each field.
        unsafe { core::hint::assert_unchecked(self.check_live().is_ok()) };
        Ok(())
    }

    /// The first write to a growing window since its cursor was moved, or one within its content.
    #[cold]
    #[inline(never)]
    fn write_after_move<V: Element>(&mut self, value: V, order: ByteOrder) -> Result<(), Error>
    where
        T: Access<V>,
    {
        if self.try_overwrite(value.to_bytes(order).as_ref()) {
            return Ok(());
        }
        self.write_slice(At::Position, &[value], order)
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
        let is_as_stored = V::SIZE == 1 || order == ByteOrder::NATIVE;
        if matches!(at, At::Position)
            && is_as_stored
            && let bytes = bytemuck::cast_slice(values)
            && (self.try_append_again(bytes) || self.try_overwrite(bytes) || self.try_append(bytes))
        {
            return Ok(());
        }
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
        if S::GROWS && matches!(at, At::Position) {
            // Growing runs the allocator, so it comes before the address that is used.
            other.source_at(from, len)?;
            self.grow_to_fit(len);
        }
        let source = other.source_at(from, len)?;
        let target = self.target(at, len)?;
        // SAFETY: both sides hold `len` elements.
        unsafe { swap::copy(source, target, len, swap_bytes) };
        Ok(())
    }

    #[inline]
    pub fn copy_within(&mut self, index: usize, from: usize, len: usize) -> Result<(), Error> {
        let start = self.start_mut()?;
        self.cursor().check_range(index, len)?;
        self.cursor().check_range(from, len)?;
        // SAFETY: both ranges end at or before the limit.
        unsafe { swap::copy(start.add(from), start.add(index), len, false) };
        Ok(())
    }
}
