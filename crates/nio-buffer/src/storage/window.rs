//! A cursor over part of a storage, and the rule that makes unchecked access to it sound.

use core::marker::PhantomData;
use core::ops::Range;
use core::ptr::NonNull;

use bytes::{BufMut, Bytes};

use super::{Array, DirectStorage, Shared, SliceStorage, Storage, StorageMut, heap};
use crate::cursor::Cursor;
use crate::error::check_range;
use crate::{Element, Error};

/// Which part of a storage a window shows.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Shape {
    /// Where element 0 lies in the storage, in bytes.
    pub offset: usize,
    pub cursor: Cursor,
}

/// All `capacity` elements from `offset` lie within the storage. [`Window::new`] checks it, and
/// afterwards the offset stays, the capacity grows only by what the storage has gained, and the
/// storage is cut off only at the capacity. A window derived from a read-only one is read-only.
#[derive(Clone)]
pub(crate) struct Window<T, S> {
    pub(super) storage: S,
    offset: usize,
    cursor: Cursor,
    read_only: bool,
    /// Set only while [`Window::is_appending`] holds, so that a run of appends tests one flag.
    is_known_appending: bool,
    element: PhantomData<T>,
}

impl<T: Element, S: Storage> Window<T, S> {
    #[inline]
    pub(super) fn new(storage: S, shape: Shape, read_only: bool) -> Result<Self, Error> {
        let len = shape.cursor.capacity().saturating_mul(T::SIZE);
        check_range(shape.offset, len, S::memory(&storage)?.len())?;
        Ok(Self::unchecked(storage, shape, read_only))
    }

    /// A window on the whole of a storage.
    #[inline]
    pub(super) fn whole(storage: S, read_only: bool) -> Self {
        let capacity = S::memory(&storage).map_or(0, |memory| memory.len() / T::SIZE);
        Self::unchecked(storage, Shape { offset: 0, cursor: Cursor::new(capacity) }, read_only)
    }

    /// The shape must lie within the storage, unless that is freed.
    #[inline]
    fn unchecked(storage: S, Shape { offset, cursor }: Shape, read_only: bool) -> Self {
        Self { storage, offset, cursor, read_only, is_known_appending: false, element: PhantomData }
    }

    #[inline]
    pub fn wrap<A: Array<T, Storage = S>>(array: A) -> Self {
        Self::whole(A::into_storage(array), A::READ_ONLY)
    }

    #[inline]
    pub fn shape(&self) -> Shape {
        Shape { offset: self.offset, cursor: self.cursor }
    }

    #[inline]
    pub fn cursor(&self) -> &Cursor {
        &self.cursor
    }

    /// For moving the cursor. It must not be replaced by one of another capacity.
    #[inline]
    pub fn cursor_mut(&mut self) -> &mut Cursor {
        self.storage_and_cursor_mut().1
    }

    #[inline]
    pub(super) fn storage_and_cursor_mut(&mut self) -> (&S, &mut Cursor) {
        if S::GROWS {
            self.is_known_appending = false;
        }
        (&self.storage, &mut self.cursor)
    }

    #[inline]
    pub fn is_read_only(&self) -> bool {
        self.read_only
    }

    #[inline]
    pub fn make_read_only(&mut self) {
        self.read_only = true;
        self.is_known_appending = false;
    }

    #[inline]
    pub fn check_live(&self) -> Result<(), Error> {
        S::memory(&self.storage).map(drop)
    }

    #[inline]
    pub fn storage(&self) -> &S {
        &self.storage
    }

    /// The address of the storage's first byte.
    #[inline]
    pub fn storage_address(&self) -> Result<usize, Error> {
        Ok(S::memory(&self.storage)?.cast::<u8>().as_ptr().expose_provenance())
    }

    #[inline]
    pub fn pin(&self) -> S::Pin {
        S::pin(&self.storage)
    }

    #[inline]
    pub fn into_storage(self) -> S {
        self.storage
    }

    #[inline]
    pub fn reshape<U: Element>(self, shape: Shape) -> Result<Window<U, S>, Error> {
        Window::new(self.storage, shape, self.read_only)
    }

    #[inline]
    pub fn view<U: Element>(&self, shape: Shape) -> Result<Window<U, S::View<'_>>, Error> {
        // Only shared storage can be written through a view made from `&self`.
        Window::new(S::view(&self.storage)?, shape, self.read_only || S::UNALIASED)
    }

    /// The address of element 0, for reading.
    #[inline]
    pub(super) fn start(&self) -> Result<NonNull<T>, Error> {
        let memory = S::memory(&self.storage)?;
        // SAFETY: the offset lies within the storage.
        Ok(unsafe { memory.cast::<u8>().add(self.offset) }.cast())
    }

    /// Where the remaining elements lie in the storage, in bytes.
    #[inline]
    pub fn remaining_range(&self) -> Range<usize> {
        self.byte_index(self.cursor.position())..self.byte_index(self.cursor.limit())
    }

    /// Where element `index` lies in the storage.
    #[inline]
    pub(super) fn byte_index(&self, index: usize) -> usize {
        self.offset + index * T::SIZE
    }
}

impl<T: Element, S: StorageMut> Window<T, S> {
    #[inline]
    pub fn check_writable(&self) -> Result<(), Error> {
        if self.read_only {
            core::hint::cold_path();
            return Err(Error::ReadOnly);
        }
        Ok(())
    }

    #[inline]
    pub fn view_mut<U: Element>(
        &mut self,
        shape: Shape,
    ) -> Result<Window<U, S::ViewMut<'_>>, Error> {
        self.check_writable()?;
        self.erase_dropped_before(shape.offset + shape.cursor.capacity() * U::SIZE);
        Window::new(S::view_mut(&mut self.storage)?, shape, false)
    }

    /// Whether a write may pass the limit: it lies at the end of a storage that grows.
    #[inline]
    pub fn can_grow(&self) -> bool {
        let end = self.remaining_range().end;
        S::GROWS && !self.read_only && S::memory(&self.storage).is_ok_and(|all| all.len() == end)
    }

    /// Answers whether `len` elements remain, after adding zeros if the window
    /// [can grow](Self::can_grow).
    #[inline]
    pub(super) fn grow_to_fit(&mut self, len: usize) -> bool {
        len <= self.cursor.remaining() || self.grow_by(len - self.cursor.remaining())
    }

    fn grow_by(&mut self, count: usize) -> bool {
        if self.can_grow()
            && let Some(end) = S::end_mut(&mut self.storage)
        {
            end.put_bytes(0, count * T::SIZE);
            self.cursor_mut().grow(count);
            return true;
        }
        false
    }

    /// Cuts a storage that grows off at element `len`, if the window has more.
    #[inline]
    pub fn truncate(&mut self, len: usize) {
        if S::GROWS && self.cursor_to_move_back().shrink(len) {
            let end = self.byte_index(len);
            S::shorten(&mut self.storage, end);
        }
    }

    /// Whether the window can grow and nothing remains, so that a write only appends.
    #[inline]
    pub fn is_appending(&self) -> bool {
        S::GROWS && !self.cursor.has_remaining() && self.can_grow()
    }

    /// Appends whole elements and advances past them, if the window
    /// [is appending](Self::is_appending). This spares zeroing their place first.
    #[inline]
    pub(super) fn try_append(&mut self, bytes: &[u8]) -> bool {
        if !S::GROWS {
            return false;
        }
        if !self.is_known_appending && self.is_appending() {
            // All that a run of appends will add counts at once.
            self.note_written_bytes(self.remaining_range().end..usize::MAX);
            self.is_known_appending = true;
        }
        self.try_append_again(bytes)
    }

    /// [`try_append`](Self::try_append), but only if that has succeeded since the cursor last moved.
    #[inline]
    pub(super) fn try_append_again(&mut self, bytes: &[u8]) -> bool {
        if self.is_known_appending
            && let Some(end) = S::end_mut(&mut self.storage)
        {
            end.put_slice(bytes);
            self.cursor.grow_and_advance(bytes.len() / T::SIZE);
            return true;
        }
        false
    }

    /// The address of element 0, for writing.
    #[inline]
    pub(super) fn start_mut(&mut self) -> Result<NonNull<T>, Error> {
        self.check_writable()?;
        let memory = S::memory_mut(&mut self.storage)?;
        // SAFETY: the offset lies within the storage.
        Ok(unsafe { memory.cast::<u8>().add(self.offset) }.cast())
    }
}

impl<T: Element, S: DirectStorage> Window<T, S> {
    pub fn free(&mut self) -> Result<(), Error> {
        S::free(&mut self.storage)
    }
}

impl<T: Element, S: SliceStorage> Window<T, S> {
    /// The whole storage, whatever part of it the window shows.
    #[inline]
    pub fn storage_bytes(&self) -> Result<&[u8], Error> {
        heap::bytes_of(&self.storage)
    }

    #[inline]
    pub fn storage_bytes_mut(&mut self) -> Result<&mut [u8], Error>
    where
        S: StorageMut,
    {
        self.check_writable()?;
        // SAFETY: the memory is writable, and unaliased while the storage is borrowed mutably.
        Ok(unsafe { S::memory_mut(&mut self.storage)?.as_mut() })
    }

    pub fn share(self, freeable: bool) -> Window<T, Shared>
    where
        S: StorageMut + 'static,
    {
        let shape = self.shape();
        Window::unchecked(Shared::new(self.storage, freeable), shape, self.read_only)
    }

    pub fn freeze(self) -> Result<Window<T, Bytes>, Error>
    where
        S: Send + 'static,
    {
        let shape = self.shape();
        Window::new(heap::freeze(self.storage)?, shape, true)
    }
}
