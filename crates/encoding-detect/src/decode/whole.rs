//! Decoding a whole input in one call.

use std::borrow::Cow;
use std::path::Path;
use std::{fs, io};

use super::decoder::{Decoder, MIN_ROOM};
use super::sniffer::{Sniffer, Step};
use super::transcoder::append_decoded;
use crate::vector::{self, AsciiRun};
use crate::{DecodeError, Encoding, Options, Verdict};

/// The text of a whole input, and how it was read.
///
/// ```
/// use encoding_detect::{Encoding, Options};
///
/// let decoded = Options::new().fallback(Encoding::ISO_8859_1.into()).decode(b"caf\xE9")?;
/// assert_eq!(decoded.verdict().to_string(), "ISO-8859-1 (chosen)");
/// assert_eq!(decoded.into_text(), "café");
/// # Ok::<(), encoding_detect::DecodeError>(())
/// ```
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
/// If the input is binary, malformed, or legacy text that declares no encoding.
pub fn decode(bytes: &[u8]) -> Result<Decoded<'_>, DecodeError> {
    Options::new().decode(bytes)
}

/// Reads a text file in any Unicode encoding, with the [default options](Options::new).
///
/// # Errors
///
/// If the file cannot be read, or [`decode`] fails on it.
pub fn read_to_string(path: impl AsRef<Path>) -> io::Result<String> {
    Options::new().read_to_string(path)
}

impl Options {
    /// Decodes a whole input. The result is that of a [`reader`](Self::reader) of the same bytes.
    ///
    /// # Errors
    ///
    /// If the input is binary, is in an encoding that cannot be read, or is refused as
    /// [malformed](Self::strict) or [doubtful](Self::refuse_doubt).
    pub fn decode(self, bytes: &[u8]) -> Result<Decoded<'_>, DecodeError> {
        let mut sniffer = Sniffer::new(self);
        let mut ascii = AsciiRun::new(bytes);
        let verdict = loop {
            match sniffer.step(ascii.rest(), true) {
                Step::Pass => _ = sniffer.pass_run(&mut ascii),
                Step::Commit(verdict) => break verdict,
                Step::NeedMore => unreachable!("the sniffer has the whole input"),
            }
        };
        let mut decoder = sniffer.decoder(verdict, ascii.rest())?;
        let encoding = decoder.encoding();
        let unchanged =
            encoding == Encoding::UTF_8 || (encoding == Encoding::ASCII && ascii.rest().is_ascii());
        let text = match unchanged.then(|| ascii.whole_as_str()).flatten() {
            Some(text) => Cow::Borrowed(&text[decoder.mark_len()..]),
            None => Cow::Owned(transcode(&mut decoder, ascii.ascii(), ascii.rest())?),
        };
        Ok(Decoded { text, encoding, verdict, replacements: decoder.replacements() })
    }

    /// Reads a text file in any encoding. A UTF-8 file is not copied after it is read.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or [`decode`](Self::decode) fails on it.
    pub fn read_to_string(self, path: impl AsRef<Path>) -> io::Result<String> {
        let mut bytes = fs::read(path)?;
        let len = match self.decode(&bytes)?.into_text() {
            Cow::Owned(text) => return Ok(text),
            Cow::Borrowed(text) => text.len(),
        };
        // The text is the end of `bytes`, after any mark.
        bytes.drain(..bytes.len() - len);
        Ok(into_string(bytes))
    }
}

/// The text of the `ascii` that the sniffer has passed, followed by `rest` decoded.
fn transcode(decoder: &mut Decoder, ascii: &[u8], rest: &[u8]) -> Result<String, DecodeError> {
    let mut text = Vec::with_capacity(ascii.len() + rest.len() + MIN_ROOM);
    text.extend_from_slice(ascii);
    append_decoded(decoder, rest, true, &mut text);
    decoder.outcome().unwrap_or(Ok(())).map(|()| into_string(text))
}

fn into_string(text: Vec<u8>) -> String {
    vector::into_string(text).expect("decoding yields UTF-8")
}
