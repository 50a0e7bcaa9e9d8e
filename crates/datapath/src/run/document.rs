//! An input and the way to read it.

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::text_file::READS_AT_OFFSETS;
use super::{Decoding, Driver, Source};
use crate::engine::refuse_repeats;
use crate::format::{is_xml, json};
use crate::input::{Decoder, InPlace};
use crate::tape::index::TokenIndex;
use crate::tape::{CHUNK, Tape, TextBuffer, Token};
use crate::{Encoding, Error, Format, Monitor, ReadOptions, Result};

const MARK: char = '\u{feff}';

/// A text in any [`Format`], not yet read: in any UTF encoding, with or without a mark, and
/// compressed or not.
///
/// A slice of UTF-8 is scanned where it lies. A reader is read in large chunks, so it needs no
/// `BufReader`.
///
/// ```
/// use datapath::{Dialect, Document, ReadOptions};
///
/// let options = ReadOptions::new().dialect(Dialect::Lenient);
/// let value = Document::from_reader(&b"{tide: 'neap'}"[..]).with_options(options).into_value()?;
/// assert_eq!(value.to_string(), r#"{"tide":"neap"}"#);
/// # Ok::<(), datapath::Error>(())
/// ```
#[must_use]
pub struct Document<'a, R = io::Empty> {
    pub(crate) bytes: Bytes<'a, R>,
    pub(crate) options: ReadOptions,
    pub(crate) monitor: Option<Monitor>,
    pub(crate) name: Option<Box<str>>,
    /// What the name of its file tells.
    named_format: Format,
}

pub(crate) enum Bytes<'a, R> {
    Text(&'a str),
    Slice(&'a [u8]),
    Reader {
        reader: R,
        /// Whether a read can wait for ever, as a pipe's can.
        may_stall: bool,
        /// A second handle on a large file, through which threads can read their own parts.
        file: Option<File>,
        /// How much more may be read, if it ends before the reader does.
        left: Option<u64>,
    },
}

impl<'a> Document<'a> {
    /// Text that is already decoded.
    pub fn from_text(text: &'a str) -> Self {
        Self::of(Bytes::Text(text))
    }

    /// Bytes in memory.
    pub fn from_slice(bytes: &'a [u8]) -> Self {
        Self::of(Bytes::Slice(bytes))
    }
}

impl Document<'static, File> {
    /// The file at `path`, whose name [may tell](Format::of_path) its format.
    ///
    /// # Errors
    ///
    /// `io` if it cannot be opened or is a directory. The message names the file, and the error's
    /// `source()` is the cause.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let opened = match File::open(&path) {
            // Windows opens no directory, and says only that access is denied.
            Err(_) if cfg!(windows) && path.as_ref().is_dir() => Err(is_a_directory()),
            opened => opened,
        };
        let opened = opened.map_err(Error::from_io).and_then(Self::from_file);
        let document = opened.map_err(|error| error.in_opening(path.as_ref()))?;
        Ok(document.with_file_name(path))
    }

    /// An open file. Unlike [`Document::from_reader`], this lets each thread read its own part.
    ///
    /// # Errors
    ///
    /// `io` if it is a directory.
    pub fn from_file(file: File) -> Result<Self> {
        let length = regular_length(&file)?;
        const WORTH_SHARING: u64 = 1 << 20;
        let is_shared = READS_AT_OFFSETS && length > Some(WORTH_SHARING);
        let second = is_shared.then(|| file.try_clone().ok()).flatten();
        Ok(Self::of(Bytes::Reader {
            reader: file,
            may_stall: length.is_none(),
            file: second,
            left: None,
        }))
    }
}

/// The length of `file`, unless it is a pipe or a device.
pub(super) fn regular_length(file: &File) -> io::Result<Option<u64>> {
    // There a pipe has the metadata of a file, and a device has none.
    #[cfg(windows)]
    if !winapi_util::file::typ(file)?.is_disk() {
        return Ok(None);
    }
    match file.metadata()? {
        metadata if metadata.is_dir() => Err(is_a_directory()),
        metadata => Ok(metadata.is_file().then_some(metadata.len())),
    }
}

fn is_a_directory() -> io::Error {
    io::Error::new(io::ErrorKind::IsADirectory, "this is a directory; name the files in it")
}

impl<R: Read> Document<'static, R> {
    /// Whatever `reader` gives. `Interrupted` is retried, and any other error ends the reading.
    pub fn from_reader(reader: R) -> Self {
        Self::of(Bytes::Reader { reader, may_stall: true, file: None, left: None })
    }
}

impl<'a, R: Read> Document<'a, R> {
    fn of(bytes: Bytes<'a, R>) -> Self {
        Self {
            bytes,
            options: ReadOptions::new(),
            monitor: None,
            name: None,
            named_format: Format::Auto,
        }
    }

    /// Whether its name says that it is a list, however many values it has.
    pub(crate) fn is_named_as_lines(&self) -> bool {
        self.named_format == Format::JsonLines
    }

    pub(crate) fn may_stall(&self) -> bool {
        matches!(self.bytes, Bytes::Reader { may_stall: true, .. })
    }

    /// Replaces the options.
    pub fn with_options(self, options: ReadOptions) -> Self {
        let options = options.or_format(self.named_format);
        Self { options: ReadOptions { range_start: self.options.range_start, ..options }, ..self }
    }

    /// Lets the name of its file [tell](Format::of_path) the format, unless the options name one.
    pub fn with_file_name(self, path: impl AsRef<Path>) -> Self {
        let named_format = match &*Format::extension(path.as_ref()) {
            "jsonl" | "ndjson" => Format::JsonLines,
            _ => Format::of_path(path),
        };
        let options = self.options;
        Self { named_format, ..self }.with_options(options)
    }

    /// Reports the reading to `monitor`.
    pub fn with_monitor(self, monitor: &Monitor) -> Self {
        Self { monitor: Some(monitor.clone()), ..self }
    }

    /// Sets what [`Printer::with_name`](crate::Printer::with_name) calls it, such as its file's name.
    pub fn with_name(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into().into()), ..self }
    }

    /// Lends `take` the one value of a short document of sound JSON in memory. A driver would cost
    /// more than the rest of such a search, but only it can place an error.
    #[inline]
    pub(crate) fn take_if_small<T>(&self, take: impl FnOnce(Token<'_>) -> Result<T>) -> Option<T> {
        let Self { bytes, options, monitor, .. } = self;
        let text = match *bytes {
            _ if monitor.is_some()
                || options.is_line_by_line()
                || options.format.is_converted() =>
            {
                return None;
            }
            Bytes::Text(text) if text.len() <= CHUNK && !text.starts_with(MARK) => {
                (is_xml(options.expected_format(), text.as_bytes()) == Some(false))
                    .then_some(text.as_bytes())?
            }
            Bytes::Slice(bytes) if bytes.len() <= CHUNK => {
                InPlace::checking(bytes, options).map(|_| bytes)?
            }
            _ => return None,
        };
        let mut tape = Tape::over(TextBuffer::borrowing(text));
        json::scan_whole(&mut tape, options).ok()?;
        let root = tape.token(TokenIndex::FIRST);
        if options.is_strict() {
            refuse_repeats(root).ok()?;
        }
        take(root).ok()
    }

    /// A driver for the document, and the source to run it on.
    #[inline]
    pub(crate) fn start(self) -> (Driver<'a>, Source<'a, R>) {
        let in_place = match self.bytes {
            _ if self.monitor.is_some() || self.options.is_line_by_line() => None,
            _ if self.options.format.is_converted()
                && crate::input::conflict_in(&self.options).is_some() =>
            {
                None
            }
            Bytes::Text(whole) => {
                let text = whole.strip_prefix(MARK).unwrap_or(whole);
                Some((text.as_bytes(), InPlace::trusting(), whole.len() - text.len()))
            }
            Bytes::Slice(bytes) => {
                InPlace::checking(bytes, &self.options).map(|input| (bytes, input, 0))
            }
            Bytes::Reader { .. } => None,
        };
        match in_place {
            Some((text, input, mark_length)) => (
                Driver::new(TextBuffer::borrowing(text), &self.options),
                Source::InPlace(input, mark_length),
            ),
            None => {
                let driver = Driver::new(TextBuffer::default(), &self.options);
                (driver, Source::Decoding(Box::new(self.decode())))
            }
        }
    }

    /// The document's text, copied as it is decoded.
    pub(crate) fn decode(self) -> Decoding<Bytes<'a, R>> {
        let (bytes, options, monitor) = self.into_parts();
        Decoding::new(Decoder::new(options, monitor), bytes)
    }

    pub(crate) fn into_parts(self) -> (Bytes<'a, R>, ReadOptions, Option<Monitor>) {
        let Self { bytes, mut options, monitor, .. } = self;
        if let Bytes::Text(_) = bytes {
            options.encoding = Some(Encoding::UTF_8);
        }
        (bytes, options, monitor)
    }
}

impl<R> fmt::Debug for Document<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Document").field("options", &self.options).finish_non_exhaustive()
    }
}
