//! An input and the way to read it.

use std::fmt;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use super::Monitor;
use super::source::{CHUNK, Stream};
use crate::format::json::scanner::Scanner;
use crate::model::node::Node;
use crate::tape::index::TokenIndex;
use crate::{Error, Position, Result, SearchPath, Value};
use crate::{Format, ReadOptions};

/// JSON, JSON Lines or XML, not yet read: in any UTF encoding, with or without a mark, and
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
}

pub(crate) enum Bytes<'a, R> {
    Text(&'a str),
    Slice(&'a [u8]),
    Reader {
        reader: R,
        /// Whether a read can wait for ever, as a pipe's can.
        may_stall: bool,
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
    /// The file at `path`.
    ///
    /// # Errors
    ///
    /// `io` if it cannot be opened or is a directory.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_file(File::open(path)?)
    }

    /// An open file. Unlike [`Document::from_reader`], this lets threads read ahead freely.
    ///
    /// # Errors
    ///
    /// `io` if it is a directory.
    pub fn from_file(file: File) -> Result<Self> {
        let metadata = file.metadata()?;
        if metadata.is_dir() {
            return Err(io::Error::new(
                io::ErrorKind::IsADirectory,
                "this is a directory; name the files in it",
            )
            .into());
        }
        Ok(Self::of(Bytes::Reader { reader: file, may_stall: !metadata.is_file() }))
    }
}

impl<R: Read> Document<'static, R> {
    /// Whatever `reader` gives. `Interrupted` is retried, and any other error ends the reading.
    pub fn from_reader(reader: R) -> Self {
        Self::of(Bytes::Reader { reader, may_stall: true })
    }
}

impl<'a, R: Read> Document<'a, R> {
    fn of(bytes: Bytes<'a, R>) -> Self {
        Self { bytes, options: ReadOptions::new(), monitor: None }
    }

    pub(crate) fn may_stall(&self) -> bool {
        matches!(self.bytes, Bytes::Reader { may_stall: true, .. })
    }

    /// Replaces the options.
    pub fn with_options(self, options: ReadOptions) -> Self {
        Self { options, ..self }
    }

    /// Reports the reading to `monitor`.
    pub fn with_monitor(self, monitor: &Monitor) -> Self {
        Self { monitor: Some(monitor.clone()), ..self }
    }

    /// Reads the document's one value into memory. All of it counts as one record.
    ///
    /// # Errors
    ///
    /// Those of reading; a second value is `bad-document`.
    pub fn into_value(self) -> Result<Value> {
        let root = SearchPath::root();
        let mut scanner = Scanner::for_one_value(self, &root);
        while scanner.advance()? {
            scanner.check_held(TokenIndex::FIRST)?;
            // Blanks and comments before the value count towards no limit, so none is kept.
            scanner.release(TokenIndex::FIRST);
        }
        let window = scanner.window();
        window
            .token(TokenIndex::FIRST)
            .to_value()
            .map_err(|error| window.locate(error, TokenIndex::FIRST))
    }

    /// Reads the whole document, in constant memory, only to check it.
    ///
    /// # Errors
    ///
    /// Those of reading.
    pub fn validate(self) -> Result<()> {
        let root = SearchPath::root();
        let mut scanner = Scanner::new(self, &root);
        while scanner.advance()? {
            let all = scanner.window().index.len();
            scanner.release(all);
        }
        Ok(())
    }

    /// Writes the document to `out` unparsed: unpacked, as UTF-8, and without a mark. Any text
    /// will do. `out` is flushed before each wait for input.
    ///
    /// # Errors
    ///
    /// `bad-encoding` with the line and column, after the text before them; `binary-input`; `io`.
    pub fn copy_text(self, mut out: impl Write) -> Result<()> {
        let (root, options) = (SearchPath::root(), self.options.format(Format::Json));
        let mut stream = Stream::new(self.with_options(options), &root);
        let (mut buffer, mut position) = (vec![0; CHUNK], Position::START);
        loop {
            let length =
                stream.read(&mut buffer).map_err(|error| error.at_end_of_text(position))?;
            if length == 0 {
                return Ok(());
            }
            out.write_all(&buffer[..length])
                .and_then(|()| out.flush())
                .map_err(Error::from_output)?;
            position = position.after(&buffer[..length]);
        }
    }
}

impl<R> fmt::Debug for Document<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Document").field("options", &self.options).finish_non_exhaustive()
    }
}

/// Parses one JSON value in the [default dialect](crate::Dialect::Relaxed).
impl std::str::FromStr for Value {
    type Err = Error;

    fn from_str(json: &str) -> Result<Self> {
        crate::Document::from_text(json)
            .with_options(crate::ReadOptions::new().format(crate::Format::Json))
            .into_value()
    }
}
