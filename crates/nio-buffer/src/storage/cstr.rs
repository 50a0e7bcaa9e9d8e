//! Borrowing a C string for as long as its storage allows.

use core::ffi::CStr;

use super::{SliceStorage, Window};
use crate::Error;

/// The items of a [`SliceStorage`] whose bytes can be borrowed only through the buffer.
macro_rules! lends_through_the_buffer {
    () => {
        type CStr<'a>
            = &'a core::ffi::CStr
        where
            Self: 'a;

        #[inline]
        fn cstr(
            this: &Self,
            range: core::ops::Range<usize>,
        ) -> Result<Option<&core::ffi::CStr>, $crate::Error> {
            Ok($crate::storage::cstr::find($crate::storage::heap::bytes_of(this)?, range))
        }
    };
}

pub(super) use lends_through_the_buffer;

#[inline]
pub(super) fn find(bytes: &[u8], range: core::ops::Range<usize>) -> Option<&CStr> {
    CStr::from_bytes_until_nul(bytes.get(range)?).ok()
}

impl<S: SliceStorage> Window<u8, S> {
    #[inline]
    pub fn read_cstr(&mut self) -> Result<S::CStr<'_>, Error> {
        let (range, position) = (self.remaining_range(), self.cursor().position());
        let (storage, cursor) = self.storage_and_cursor_mut();
        let text = S::cstr(storage, range)?.ok_or(Error::Unterminated { position })?;
        cursor.advance_to(cursor.after_known(text.count_bytes() + 1));
        Ok(text)
    }

    #[inline]
    pub fn read_cstr_at(&self, index: usize) -> Result<S::CStr<'_>, Error> {
        self.cursor().check_range(index, 0)?;
        let range = self.byte_index(index)..self.remaining_range().end;
        S::cstr(&self.storage, range)?.ok_or(Error::Unterminated { position: index })
    }
}
