//! Decoding a whole input in one call.

use std::borrow::Cow;
use std::path::Path;
use std::{fs, io};

use super::decoder::{Decoder, LEAST_ROOM};
use super::sniffer::{Sniffer, Step};
use crate::{DecodeError, Encoding, Options, Verdict};

/// The text of a whole input, and how it was read.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Decoded<'a> {
    text: Cow<'a, str>,
    encoding: Encoding,
    verdict: Verdict,
    replacements: u64,
}

impl<'a> Decoded<'a> {
    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The text, borrowed from the input if that is well-formed ASCII or UTF-8.
    pub fn into_text(self) -> Cow<'a, str> {
        self.text
    }

    /// The encoding of the input.
    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// The encoding with its certainty and mark. It is never binary.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// How many malformed sequences became U+FFFD.
    pub fn replacements(&self) -> u64 {
        self.replacements
    }
}

/// Decodes a whole input with the [default options](Options::new).
///
/// ```
/// let decoded = encoding_detect::decode(b"\xFF\xFEh\0\xE9\0")?;
/// assert_eq!((decoded.text(), decoded.encoding().name()), ("hé", "UTF-16LE"));
/// # Ok::<(), encoding_detect::DecodeError>(())
/// ```
///
/// # Errors
///
/// If the input is binary.
pub fn decode(bytes: &[u8]) -> Result<Decoded<'_>, DecodeError> {
    Options::new().decode(bytes)
}

/// Reads a text file in any encoding, with the [default options](Options::new).
///
/// # Errors
///
/// If the file cannot be read or is binary.
pub fn read_to_string(path: impl AsRef<Path>) -> io::Result<String> {
    Options::new().read_to_string(path)
}

impl Options {
    /// Decodes a whole input. The result is that of a [`reader`](Self::reader) of the same bytes.
    ///
    /// # Errors
    ///
    /// If the input is binary or, in strict mode, malformed.
    pub fn decode(self, bytes: &[u8]) -> Result<Decoded<'_>, DecodeError> {
        let mut sniffer = Sniffer::new(self);
        let mut ascii = 0;
        let verdict = loop {
            match sniffer.step(&bytes[ascii..], true, usize::MAX) {
                Step::Ascii(len) => ascii += len,
                Step::Commit(verdict) => break verdict,
                Step::NeedMore => unreachable!("the sniffer has the whole input"),
            }
        };
        let encoding = verdict.encoding().ok_or(DecodeError::Binary)?;
        let (skipped, mut decoder) = sniffer.decoder(encoding, verdict.bom());
        let bytes = &bytes[skipped..];
        let unchanged =
            encoding == Encoding::UTF_8 || (encoding == Encoding::ASCII && bytes.is_ascii());
        let text = match unchanged.then(|| simdutf8::basic::from_utf8(bytes)) {
            Some(Ok(text)) => Cow::Borrowed(text),
            _ => Cow::Owned(transcode(&mut decoder, bytes, ascii)?),
        };
        Ok(Decoded { text, encoding, verdict, replacements: decoder.replacements() })
    }

    /// Reads a text file in any encoding. A UTF-8 file is not copied after it is read.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is binary or, in strict mode, is malformed.
    pub fn read_to_string(self, path: impl AsRef<Path>) -> io::Result<String> {
        let mut bytes = fs::read(path)?;
        let len = match self.decode(&bytes)?.into_text() {
            Cow::Owned(text) => return Ok(text),
            Cow::Borrowed(text) => text.len(),
        };
        bytes.drain(..bytes.len() - len);
        Ok(into_string(bytes))
    }
}

/// Decodes `bytes`, of which the first `ascii` are their own text and lie behind the decoder.
fn transcode(decoder: &mut Decoder, bytes: &[u8], ascii: usize) -> Result<String, DecodeError> {
    const STRIDE: usize = 32 * 1024;
    let mut text = Vec::with_capacity(bytes.len() + LEAST_ROOM);
    text.extend_from_slice(&bytes[..ascii]);
    let mut rest = &bytes[ascii..];
    loop {
        let len = text.len();
        text.resize(len + rest.len().min(STRIDE) + LEAST_ROOM, 0);
        let (read, written) = decoder.decode(rest, &mut text[len..], true);
        text.truncate(len + written);
        rest = &rest[read..];
        if let Some(outcome) = decoder.outcome() {
            return outcome.map(|()| into_string(text));
        }
    }
}

fn into_string(text: Vec<u8>) -> String {
    crate::vector::into_string(text).expect("decoding yields UTF-8")
}
