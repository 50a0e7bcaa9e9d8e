//! Strings that end at a zero.

use core::ffi::CStr;

use crate::{ByteBuffer, Error, SliceStorage, Storage, StorageMut};

/// # Reading C strings
///
/// These give a `&CStr`. From a wrapped `&[u8]` it lives as long as those bytes do, and from other
/// storage it borrows the buffer. For a copy, from any storage, read a
/// [`CString`](alloc::ffi::CString) as a [record](Self::get_record).
impl<S: SliceStorage> ByteBuffer<S> {
    /// Borrows the bytes up to the next zero, and advances past that.
    ///
    /// ```
    /// let mut input = nio_buffer::ByteBuffer::wrap(b"key\0value\0cut");
    /// assert_eq!((input.get_cstr()?, input.get_cstr()?), (c"key", c"value"));
    /// assert_eq!(input.get_cstr(), Err(nio_buffer::Error::Unterminated { position: 10 }));
    /// # Ok::<(), nio_buffer::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Unterminated`] if the limit comes first.
    #[inline]
    pub fn get_cstr(&mut self) -> Result<S::CStr<'_>, Error> {
        self.window.read_cstr()
    }

    /// Borrows the string at `index`, as in a table of names.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfBounds`] if `index` is past the limit, then [`Error::Unterminated`].
    #[inline]
    pub fn get_cstr_at(&self, index: usize) -> Result<S::CStr<'_>, Error> {
        self.window.read_cstr_at(index)
    }
}

impl<S: Storage> ByteBuffer<S> {
    /// The length of the next string, with its zero.
    pub(crate) fn cstr_len(&self) -> Result<usize, Error> {
        let before_zero = match self.window.try_lend()? {
            Some(bytes) => CStr::from_bytes_until_nul(bytes).ok().map(CStr::count_bytes),
            None => self.iter()?.position(|byte| byte == 0),
        };
        before_zero.map(|len| len + 1).ok_or(Error::Unterminated { position: self.position() })
    }
}

/// # Writing C strings
impl<S: StorageMut> ByteBuffer<S> {
    /// Writes a string and its zero, and advances past them.
    ///
    /// # Errors
    ///
    /// [`Error::ReadOnly`], then [`Error::Overflow`] if they do not fit.
    #[inline]
    pub fn put_cstr(&mut self, text: &CStr) -> Result<&mut Self, Error> {
        self.put_slice(text.to_bytes_with_nul())
    }
}
