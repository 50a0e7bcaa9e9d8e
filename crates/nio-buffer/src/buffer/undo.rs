//! Taking back a read or write of many steps when a later one fails.

use crate::{ByteBuffer, ByteOrder, Error, Storage, StorageMut};

/// Where a buffer stood.
struct Before {
    position: usize,
    limit: usize,
    order: ByteOrder,
}

impl<S: Storage> ByteBuffer<S> {
    #[inline(always)]
    pub(crate) fn read_or_undo<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let before = self.before();
        let result = read(self);
        if result.is_err() {
            core::hint::cold_path();
            self.go_back(before);
        }
        result
    }

    #[inline(always)]
    fn before(&self) -> Before {
        Before { position: self.position(), limit: self.limit(), order: self.order }
    }

    /// A caller's code has run, and may have put another buffer here. So both moves are checked,
    /// and left out if they no longer fit.
    #[inline(always)]
    fn go_back(&mut self, before: Before) {
        let cursor = self.window.cursor_mut();
        _ = cursor.set_limit(before.limit).and_then(|()| cursor.set_position(before.position));
        self.order = before.order;
    }
}

impl<S: StorageMut> ByteBuffer<S> {
    /// Undoes all but the overwriting of bytes that the buffer already had.
    #[inline]
    pub(crate) fn write_or_undo<T>(
        &mut self,
        write: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.window.check_writable()?;
        let (before, capacity, written) = (self.before(), self.capacity(), self.window.written());
        let result = write(self);
        if result.is_err() {
            core::hint::cold_path();
            self.window.truncate(capacity);
            self.window.drop_since(written);
            self.go_back(before);
        }
        result
    }
}
