//! UTF-8 in memory, which the tape borrows and which is only validated.

use encoding_detect::Encoding;

use super::text::malformed;
use crate::error::starts_char;
use crate::format::is_xml;
use crate::tape::{CHUNK, TextBuffer};
use crate::{ReadOptions, Result};

pub(crate) struct InPlace {
    /// How much of the input that is not yet text is known to be valid.
    valid: usize,
    /// Where that input starts in the whole.
    offset: usize,
}

impl InPlace {
    /// For input that is known to be UTF-8.
    #[inline]
    pub(crate) fn trusting() -> Self {
        Self { valid: usize::MAX, offset: 0 }
    }

    /// For `bytes`, if they are JSON that needs no unpacking or decoding.
    #[inline]
    pub(crate) fn checking(bytes: &[u8], options: &ReadOptions) -> Option<Self> {
        let is_detected = options.encoding.is_none()
            && options.assumed.is_none()
            && !options.guess_encoding
            && !options.lossy;
        // JSON starts with ASCII, so in a wide encoding one of its first two bytes is zero.
        let is_narrow =
            bytes.first().is_some_and(u8::is_ascii) && !bytes[..bytes.len().min(2)].contains(&0);
        let head = whole_chars(bytes);
        let fits = is_detected
            && !options.format.is_converted()
            && is_narrow
            && (matches!(bytes[0], b'[' | b'{') || !super::needs_unpacking(bytes))
            && is_xml(options.expected_format(), bytes) != Some(true)
            && is_utf8(head);
        fits.then_some(Self { valid: head.len(), offset: 0 })
    }

    /// Takes about a chunk more of the borrowed input as text.
    #[inline]
    pub(crate) fn reveal(&mut self, text: &mut TextBuffer<'_>) -> Result<()> {
        let chunk = whole_chars(text.hidden());
        let length = match self.valid {
            0 if is_utf8(chunk) => chunk.len(),
            0 => simdutf8::compat::from_utf8(chunk)
                .map_or_else(|error| error.valid_up_to(), str::len),
            valid => valid.min(chunk.len()),
        };
        if length == 0 && !chunk.is_empty() {
            return Err(malformed(Encoding::UTF_8, self.offset as u64));
        }
        (self.valid, self.offset) = (self.valid.saturating_sub(length), self.offset + length);
        text.reveal(length);
        Ok(())
    }
}

#[inline]
pub(crate) fn is_utf8(bytes: &[u8]) -> bool {
    encoding_detect::as_utf8(bytes).is_some()
}

/// About a chunk from the start of `bytes`, ending between two characters.
#[inline]
fn whole_chars(bytes: &[u8]) -> &[u8] {
    let is_boundary = |&end: &usize| bytes.get(end).is_none_or(|&byte| starts_char(byte));
    &bytes[..(CHUNK - 3..=CHUNK).rev().find(is_boundary).unwrap_or(CHUNK).min(bytes.len())]
}
