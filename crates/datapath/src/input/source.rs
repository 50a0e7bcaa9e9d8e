//! Gives the scanner valid UTF-8 JSON text, whatever the document is stored as.

use std::collections::VecDeque;
use std::io::{self, Read};

use bytechain::LookaheadReader;
use encoding_detect::{DecodeError, DecodingReader, Encoding, Fallback};

use super::document::Bytes;
use super::unpack::{Origin, Stored, Unpacked};
use super::{Document, Monitor};
use crate::{Dialect, Format, ReadOptions};
use crate::{Error, ErrorKind, Remedy, Result, SearchPath};

pub(crate) use crate::tape::CHUNK;
/// A read of this much emptied a full pipe.
const FULL_READ: usize = 60 << 10;

pub(crate) enum Source<'a, R> {
    /// UTF-8 in memory, which the window borrows.
    InPlace(InPlace),
    Stream(Box<Stream<'a, R>>),
}

pub(crate) struct InPlace {
    /// How much of the hidden input is known to be valid.
    valid: usize,
    /// The offset of the hidden input in the whole.
    offset: usize,
}

impl<'a, R: Read> Source<'a, R> {
    /// The source of `document`, and the input to borrow if there is one. XML need only be
    /// converted as far as `focus` looks.
    #[inline]
    pub(crate) fn new(
        document: Document<'a, R>,
        focus: &'a SearchPath,
    ) -> (Self, Option<&'a [u8]>) {
        match in_place(&document) {
            Some((text, valid)) => (Self::InPlace(InPlace { valid, offset: 0 }), Some(text)),
            None => (Self::Stream(Stream::new(document, focus)), None),
        }
    }

    /// A source of `text`, which is known to be UTF-8.
    pub(crate) fn trusting(text: &[u8]) -> Self {
        Self::InPlace(InPlace { valid: text.len(), offset: 0 })
    }
}

/// The input if it needs no unpacking, decoding or converting, and how much of it is checked.
#[inline]
fn in_place<'a, R>(document: &Document<'a, R>) -> Option<(&'a [u8], usize)> {
    let options = &document.options;
    let (text, valid) = match document.bytes {
        Bytes::Text(text) => {
            let text = text.strip_prefix('\u{feff}').unwrap_or(text);
            (text.as_bytes(), text.len())
        }
        Bytes::Slice(bytes)
            if options.encoding.is_none() && !options.guess_encoding && !options.lossy =>
        {
            // JSON starts with ASCII, so in a wide encoding one of its first two bytes is zero.
            let is_narrow = bytes.first().is_some_and(u8::is_ascii)
                && !bytes.iter().take(2).any(|&byte| byte == 0);
            let head = whole_chars(bytes);
            (is_narrow && simdutf8::basic::from_utf8(head).is_ok())
                .then_some((bytes, head.len()))?
        }
        _ => return None,
    };
    (document.monitor.is_none() && is_xml(options.format, text) != Some(true))
        .then_some((text, valid))
}

/// Undecided while `text` is blank.
#[inline]
fn is_xml(format: Format, text: &[u8]) -> Option<bool> {
    // The scanner gets the blanks that are read while undecided, so it must take them as blanks.
    let is_blank = |byte: &&u8| matches!(byte, b' ' | b'\t' | b'\n' | b'\r');
    match format {
        Format::Auto => text.iter().find(|byte| !is_blank(byte)).map(|&first| first == b'<'),
        format => Some(format == Format::Xml),
    }
}

/// About a chunk from the start of `bytes`, ending between two characters.
#[inline]
fn whole_chars(bytes: &[u8]) -> &[u8] {
    let is_boundary = |&end: &usize| bytes.get(end).is_none_or(|&byte| byte as i8 >= -64);
    &bytes[..(CHUNK - 3..=CHUNK).rev().find(is_boundary).unwrap_or(CHUNK).min(bytes.len())]
}

impl InPlace {
    /// How much more of `hidden` is valid text; zero at its end.
    #[inline]
    pub(crate) fn reveal(&mut self, hidden: &[u8]) -> Result<usize> {
        let chunk = whole_chars(hidden);
        let length = match self.valid {
            0 if simdutf8::basic::from_utf8(chunk).is_ok() => chunk.len(),
            0 => simdutf8::compat::from_utf8(chunk)
                .map_or_else(|error| error.valid_up_to(), str::len),
            valid => valid.min(chunk.len()),
        };
        if length == 0 && !hidden.is_empty() {
            return Err(malformed(Encoding::UTF_8, self.offset as u64));
        }
        (self.valid, self.offset) = (self.valid.saturating_sub(length), self.offset + length);
        Ok(length)
    }
}

type Decoder<'a, R> = DecodingReader<LookaheadReader<Unpacked<Stored<'a, R>>>>;

/// Decoded text, with its verdict reported and its errors in this crate's terms.
pub(crate) struct Decoded<'a, R> {
    decoder: Decoder<'a, R>,
    monitor: Option<Monitor>,
}

impl<R: Read> Decoded<'_, R> {
    /// Zero at the end.
    pub(crate) fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
        loop {
            let outcome = self.decoder.read(buffer);
            if let (Some(monitor), Some(verdict)) = (&self.monitor, self.decoder.verdict()) {
                monitor.record(verdict);
            }
            match outcome {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                outcome => return Ok(outcome?),
            }
        }
    }
}

enum Stage<'a, R> {
    /// Opening reads, so it waits for the first call.
    Unopened(Stored<'a, R>),
    /// Only blanks have been read.
    Sniffing(Decoded<'a, R>),
    Json(Decoded<'a, R>),
    #[cfg(feature = "xml")]
    Xml(Box<crate::xml::Converter<'a, R>>),
    Ended,
}

pub(crate) struct Stream<'a, R> {
    stage: Stage<'a, R>,
    pub(crate) options: ReadOptions,
    #[cfg_attr(not(feature = "xml"), expect(dead_code))]
    focus: &'a SearchPath,
    /// The position after the blanks that were read while sniffing.
    blanks_end: crate::Position,
    may_stall: bool,
    last_read: usize,
    /// Text, and perhaps an error, that was read and put back.
    replay: VecDeque<Result<VecDeque<u8>>>,
}

impl<'a, R: Read> Stream<'a, R> {
    pub(crate) fn new(document: Document<'a, R>, focus: &'a SearchPath) -> Box<Self> {
        let Document { bytes, mut options, monitor } = document;
        let (origin, may_stall) = match bytes {
            Bytes::Text(text) => {
                options.encoding = Some(Encoding::UTF_8);
                (Origin::Slice(text.as_bytes()), false)
            }
            Bytes::Slice(bytes) => (Origin::Slice(bytes), false),
            Bytes::Reader { reader, may_stall } => (Origin::Reader(reader), may_stall),
        };
        let (stage, blanks_end) =
            (Stage::Unopened(Stored { origin, monitor }), crate::Position::START);
        Box::new(Self {
            stage,
            options,
            focus,
            blanks_end,
            may_stall,
            last_read: 0,
            replay: VecDeque::new(),
        })
    }

    /// Whether the text is made from XML, so that places in it mean nothing to the user.
    pub(crate) fn is_converted(&self) -> bool {
        #[cfg(feature = "xml")]
        if let Stage::Xml(_) = self.stage {
            return true;
        }
        false
    }

    pub(crate) fn may_stall(&self) -> bool {
        self.may_stall
    }

    /// Whether the next read is likely to return at once.
    pub(crate) fn is_flowing(&self) -> bool {
        !self.may_stall || self.last_read >= FULL_READ
    }

    /// Makes `read` give this before anything that was put back earlier.
    pub(crate) fn put_back(&mut self, text: Result<Vec<u8>>) {
        if !text.as_ref().is_ok_and(Vec::is_empty) {
            self.replay.push_front(text.map(VecDeque::from));
        }
    }

    /// Reads whole characters into `buffer`, which holds 4 KiB at least. Zero at the end.
    pub(crate) fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
        if let Some(text) = self.replay.pop_front() {
            let mut text = text?;
            let length = drain_chars(&mut text, buffer);
            if !text.is_empty() {
                self.replay.push_front(Ok(text));
            }
            return Ok(length);
        }
        self.last_read = match &mut self.stage {
            Stage::Json(decoded) => decoded.read(buffer)?,
            #[cfg(feature = "xml")]
            Stage::Xml(converter) => converter.read(buffer)?,
            Stage::Ended => 0,
            Stage::Unopened(_) | Stage::Sniffing(_) => self.sniff(buffer)?,
        };
        Ok(self.last_read)
    }

    fn sniff(&mut self, buffer: &mut [u8]) -> Result<usize> {
        let mut decoded = match std::mem::replace(&mut self.stage, Stage::Ended) {
            Stage::Unopened(stored) => open(stored, &self.options)?,
            Stage::Sniffing(decoded) => decoded,
            _ => return Ok(0),
        };
        let length = decoded.read(buffer)?;
        let text = &buffer[..length];
        self.stage = match is_xml(self.options.format, text) {
            None => {
                self.blanks_end = self.blanks_end.after(text);
                Stage::Sniffing(decoded)
            }
            Some(false) => Stage::Json(decoded),
            #[cfg(feature = "xml")]
            Some(true) => {
                let converter = crate::xml::Converter::new(
                    decoded,
                    text,
                    self.blanks_end,
                    &self.options,
                    self.focus,
                );
                self.stage = Stage::Xml(Box::new(converter));
                return self.read(buffer);
            }
            #[cfg(not(feature = "xml"))]
            Some(true) => {
                return Err(Error::new(
                    ErrorKind::BadDocument,
                    "the input is XML; enable the `xml` feature",
                ));
            }
        };
        Ok(length)
    }
}

/// Moves as many whole characters as fit from `text` to `buffer`.
pub(crate) fn drain_chars(text: &mut VecDeque<u8>, buffer: &mut [u8]) -> usize {
    let mut length = text.len().min(buffer.len());
    while text.get(length).is_some_and(|&byte| (byte as i8) < -64) {
        length -= 1;
    }
    buffer[..length].copy_from_slice(&text.make_contiguous()[..length]);
    text.drain(..length);
    length
}

fn open<'a, R: Read>(stored: Stored<'a, R>, options: &ReadOptions) -> Result<Decoded<'a, R>> {
    let monitor = stored.monitor.clone();
    let mut unpacked = LookaheadReader::new(Unpacked::new(stored)?);
    let fallback = match options.guess_encoding && options.dialect != Dialect::Strict {
        #[cfg(feature = "legacy")]
        true => Fallback::Guess,
        _ => declared_encoding(&mut unpacked)?.map_or(Fallback::None, Fallback::Fixed),
    };
    let decoding = encoding_detect::Options::new()
        .encoding(options.encoding)
        .fallback(fallback)
        .strict(!options.lossy);
    Ok(Decoded { decoder: decoding.reader(unpacked), monitor })
}

/// The encoding, other than a UTF, that an XML declaration names.
fn declared_encoding(bytes: &mut LookaheadReader<impl Read>) -> Result<Option<Encoding>> {
    if !bytes.starts_with(b"<?xml")? {
        return Ok(None);
    }
    let head = String::from_utf8_lossy(bytes.peek(128)?);
    let declaration = head.split("?>").next().unwrap_or_default();
    let label =
        declaration.split_once("encoding").and_then(|(_, rest)| rest.split(['"', '\'']).nth(1));
    Ok(label.and_then(Encoding::for_label).filter(|encoding| encoding.bom().is_none()))
}

fn malformed(encoding: Encoding, offset: u64) -> Error {
    Error::new(
        ErrorKind::BadEncoding,
        format!("the bytes at offset {offset} are not valid {encoding}"),
    )
    .with_remedy(Remedy::NameEncoding)
}

/// Undoes the wrapping that an error needs to pass through `Read`.
impl From<io::Error> for Error {
    fn from(cause: io::Error) -> Self {
        match DecodeError::from_io(&cause) {
            Some(DecodeError::Malformed { encoding, offset, .. }) => malformed(encoding, offset),
            Some(binary) => Self::new(ErrorKind::BinaryInput, binary.to_string()),
            None => cause.downcast().unwrap_or_else(Self::from_io),
        }
    }
}
