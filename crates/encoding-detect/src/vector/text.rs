//! Making `str` of bytes with one pass of vector validation.

use super::{Stop, after_utf8_blocks, ascii_len};

/// The bytes as text, if they are UTF-8. Nothing is detected, and a mark stays.
///
/// This is [`str::from_utf8`] on the widest vectors that the processor has, AVX-512 included.
///
/// ```
/// assert_eq!(encoding_detect::as_utf8(b"caf\xC3\xA9"), Some("café"));
/// assert_eq!(encoding_detect::as_utf8(b"caf\xE9"), None);
/// ```
#[inline]
pub fn as_utf8(bytes: &[u8]) -> Option<&str> {
    simdutf8::basic::from_utf8(after_utf8_blocks(bytes)).ok()?;
    // SAFETY: the blocks are valid, and so is what follows them.
    Some(unsafe { str::from_utf8_unchecked(bytes) })
}

/// A slice, and how much of its start has been found to be ASCII.
pub(crate) struct AsciiRun<'a> {
    bytes: &'a [u8],
    len: usize,
}

impl<'a> AsciiRun<'a> {
    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, len: 0 }
    }

    /// Goes on to the next stop, but by `most` bytes at the most, and returns the bytes gained.
    pub(crate) fn extend(&mut self, stop: Stop, most: usize) -> &'a [u8] {
        let gained = &self.rest()[..ascii_len(&self.rest()[..most], stop)];
        self.len += gained.len();
        gained
    }

    pub(crate) fn ascii(&self) -> &'a [u8] {
        &self.bytes[..self.len]
    }

    pub(crate) fn rest(&self) -> &'a [u8] {
        &self.bytes[self.len..]
    }

    /// The whole slice, if the rest is UTF-8.
    pub(crate) fn whole_as_str(&self) -> Option<&'a str> {
        as_utf8(self.rest())?;
        // SAFETY: only `extend` grows the run, and only by ASCII. The rest was just validated.
        Some(unsafe { str::from_utf8_unchecked(self.bytes) })
    }
}

/// `String::from_utf8` with vector validation.
pub(crate) fn into_string(bytes: Vec<u8>) -> Option<String> {
    as_utf8(&bytes)?;
    // SAFETY: the bytes were just validated.
    Some(unsafe { String::from_utf8_unchecked(bytes) })
}
