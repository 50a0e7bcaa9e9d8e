//! The encoder that is fed slices.

use std::borrow::Cow;
use std::{fmt, mem};

use super::Unmappable;
use super::encoder::Encoder;
use crate::unicode::{Sequence, first_utf8};
use crate::{Bom, EncodeError, Encoding, Options, Verdict};

/// The most text that is validated at once, so that the encoder finds it in the cache.
pub(super) const BATCH: usize = 32 * 1024;

/// Turns slices of UTF-8 into another encoding, for callers who do their own I/O: the inverse of a
/// [`SliceDecoder`](crate::SliceDecoder).
///
/// It writes what an [`EncodingWriter`](crate::EncodingWriter) does. How the text is split changes
/// neither the bytes nor an error.
///
/// ```
/// use encoding_detect::{Encoding, Options};
///
/// let mut encoder = Options::new().encoding(Encoding::UTF_16LE).write_bom(true).slice_encoder();
/// let mut bytes = Vec::new();
/// encoder.encode(b"h\xC3", false, &mut bytes)?;
/// assert_eq!((&bytes[..], encoder.held()), (&b"\xFF\xFEh\0"[..], 1));
/// encoder.encode(b"\xA9", true, &mut bytes)?;
/// assert_eq!(bytes, b"\xFF\xFEh\0\xE9\0");
/// # Ok::<(), encoding_detect::EncodeError>(())
/// ```
pub struct SliceEncoder {
    encoder: Encoder,
    /// The mark, until it is written.
    mark: Option<Bom>,
    unmappable: Unmappable,
    /// Room to spell a replacement in.
    spelling: String,
    /// The start of a character that the last slice cut short.
    tail: Vec<u8>,
    position: u64,
    replacements: u64,
}

impl Options {
    /// An encoder with these options, to be fed slices.
    pub fn slice_encoder(self) -> SliceEncoder {
        let (encoding, mark) = self.target();
        SliceEncoder {
            encoder: Encoder::new(encoding),
            mark,
            unmappable: self.unmappable,
            spelling: String::new(),
            tail: Vec::new(),
            position: 0,
            replacements: 0,
        }
    }

    /// Encodes a whole text, as a [`writer`](Self::writer) would. UTF-8 without a mark is borrowed.
    ///
    /// ```
    /// use encoding_detect::{Options, decode};
    ///
    /// let original = decode(b"\xFE\xFF\0o\0l\0d")?;
    /// let edited = Options::new().assume(original.verdict()).encode("né")?;
    /// assert_eq!(*edited, *b"\xFE\xFF\0n\0\xE9");
    /// # Ok::<(), std::io::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a character is [unmappable](Self::unmappable), or the encoding cannot be written.
    pub fn encode(self, text: &str) -> Result<Cow<'_, [u8]>, EncodeError> {
        if self.target() == (Some(Encoding::UTF_8), None) {
            return Ok(Cow::Borrowed(text.as_bytes()));
        }
        let mut bytes = Vec::with_capacity(text.len());
        self.slice_encoder().encode(text.as_bytes(), true, &mut bytes)?;
        Ok(Cow::Owned(bytes))
    }

    /// The encoding to write, which is `None` after a binary verdict, and the mark to start with.
    fn target(self) -> (Option<Encoding>, Option<Bom>) {
        let verdict = match self.encoding {
            // As in reading, a mark of the named encoding sets the byte order.
            Some(_) => {
                let mark = self.assumed.and_then(Verdict::bom);
                Verdict::given_or_marked(self, mark.map_or(&[], Bom::bytes))
            }
            None => self.assumed,
        };
        let encoding = verdict.map_or(Some(Encoding::UTF_8), Verdict::encoding);
        let is_marked = verdict.and_then(Verdict::bom).is_some() && !self.keep_bom;
        let own_mark = |encoding| {
            Bom::recognised(self.encoding(encoding)).find(|bom| bom.encoding() == encoding)
        };
        (encoding, encoding.filter(|_| self.write_bom.unwrap_or(is_marked)).and_then(own_mark))
    }
}

impl SliceEncoder {
    /// Takes all of `input`, and appends its bytes to `output`. It holds back only a cut character.
    /// The first call writes the mark, if any.
    ///
    /// `last` ends the text, and with it any shift state. Text that follows even so is appended.
    ///
    /// # Errors
    ///
    /// If a character is [unmappable](Options::unmappable), the input is not UTF-8, or the encoding
    /// cannot be written. The text before the fault has been appended, and the rest is not taken.
    /// The encoder stays usable, so the caller may go on with other text.
    pub fn encode(
        &mut self,
        mut input: &[u8],
        last: bool,
        output: &mut Vec<u8>,
    ) -> Result<(), EncodeError> {
        output.extend_from_slice(self.mark.take().map_or(&[], Bom::bytes));
        let mut outcome = Ok(());
        while !input.is_empty() && outcome.is_ok() {
            outcome = self.encode_some(input, output).map(|len| input = &input[len..]);
        }
        if last {
            self.encoder.finish(output);
        }
        outcome?;
        if last && self.held() > 0 { Err(self.invalid_utf8()) } else { Ok(()) }
    }

    /// The encoding being written. After a binary verdict, when nothing can be, it is UTF-8.
    pub fn encoding(&self) -> Encoding {
        self.encoder.encoding
    }

    /// The number of input bytes that are held back, as the start of a character.
    pub fn held(&self) -> usize {
        self.tail.len()
    }

    /// How many bytes of text have been encoded. The offset in an error counts the same way.
    pub fn position(&self) -> u64 {
        self.position
    }

    /// How many [unmappable](Options::unmappable) characters have been replaced or skipped so far.
    pub fn replacements(&self) -> u64 {
        self.replacements
    }

    /// Takes some of `bytes`, which is not empty, and returns how much. It fails only if it can take
    /// nothing. The mark must have been written.
    pub(super) fn encode_some(
        &mut self,
        bytes: &[u8],
        output: &mut Vec<u8>,
    ) -> Result<usize, EncodeError> {
        let bytes = &bytes[..bytes.len().min(BATCH)];
        let text = simdutf8::compat::from_utf8(bytes)
            .or_else(|error| simdutf8::compat::from_utf8(&bytes[..error.valid_up_to()]))
            .unwrap_or_default();
        if self.tail.is_empty() && !text.is_empty() {
            self.encode_text(text, output)
        } else {
            self.encode_split_character(bytes, output)
        }
    }

    /// Encodes some of `text`, which is not empty, and returns how much.
    fn encode_text(&mut self, text: &str, output: &mut Vec<u8>) -> Result<usize, EncodeError> {
        let mut len = self.encoder.encode(text, output);
        while let Some(character) = text[len..].chars().next() {
            if !self.replace(character, output) {
                if len == 0 {
                    return Err(self.encoder.refusal(character, self.position));
                }
                break;
            }
            len += character.len_utf8();
            len += self.encoder.encode(&text[len..], output);
        }
        self.position += len as u64;
        Ok(len)
    }

    /// Writes what stands in for `character`, and tells whether anything does.
    fn replace(&mut self, character: char, output: &mut Vec<u8>) -> bool {
        self.spelling.clear();
        // Every encoding holds the ASCII of the escapes, so none is left half written.
        let is_replaced = self.encoder.can_write()
            && self.unmappable.spell(character, &mut self.spelling).is_some()
            && self.encoder.encode(&self.spelling, output) == self.spelling.len();
        self.replacements += u64::from(is_replaced);
        is_replaced
    }

    /// Handles one character that is split between slices or malformed, and returns the bytes
    /// taken.
    fn encode_split_character(
        &mut self,
        bytes: &[u8],
        output: &mut Vec<u8>,
    ) -> Result<usize, EncodeError> {
        let mut joined = mem::take(&mut self.tail);
        let held = joined.len();
        joined.extend(bytes.iter().take(4 - held));
        match first_utf8(&joined) {
            Sequence::Char(character, _) => {
                Ok(self.encode_text(character.encode_utf8(&mut [0; 4]), output)? - held)
            }
            Sequence::Malformed(_) => Err(self.invalid_utf8()),
            Sequence::Incomplete => {
                self.tail = joined;
                Ok(bytes.len())
            }
        }
    }

    fn invalid_utf8(&self) -> EncodeError {
        EncodeError::InvalidUtf8 { offset: self.position }
    }
}

impl fmt::Debug for SliceEncoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SliceEncoder")
            .field("encoding", &self.encoding())
            .field("position", &self.position)
            .finish_non_exhaustive()
    }
}
