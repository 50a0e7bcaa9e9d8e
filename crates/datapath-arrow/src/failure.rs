//! The errors that end a whole table, and not just one of its documents.

use std::io::{self, Write};

use datapath::{Error, ErrorKind};

/// Wraps `error` so that a collector can end the search of all documents with it.
pub(crate) fn fatal(error: Error) -> Error {
    Error::from_output(io::Error::other(error))
}

/// What [`fatal`] has wrapped, or else the error as it is.
pub(crate) fn cause_of(failure: Error) -> Error {
    if !failure.is_output_failure() {
        return failure;
    }
    io::Error::from(failure).downcast().unwrap_or_else(Error::from_output)
}

/// A failure of the libraries that encode.
pub(crate) fn of_encoding(error: impl std::error::Error) -> Error {
    Error::from_output(io::Error::other(error.to_string()))
}

pub(crate) fn bad_name() -> Error {
    let why = "a name holds half of a surrogate pair, which no column's name can";
    Error::with_kind(ErrorKind::Conversion, why)
}

/// The start of `text`, in backticks.
pub(crate) fn quoted(text: impl AsRef<[u8]>) -> String {
    const MOST_BYTES: usize = 60;
    let text = text.as_ref();
    if text.len() <= MOST_BYTES {
        return format!("`{}`", String::from_utf8_lossy(text));
    }
    let start = String::from_utf8_lossy(&text[..MOST_BYTES]);
    format!("`{}…`", start.trim_end_matches(char::REPLACEMENT_CHARACTER))
}

/// Keeps the output's first error, whose kind the libraries that encode would hide.
pub(crate) struct Watched<W> {
    out: W,
    pub(crate) error: Option<io::Error>,
}

impl<W> Watched<W> {
    pub(crate) fn new(out: W) -> Self {
        Self { out, error: None }
    }

    /// After an error all is thrown away, since a writer that is dropped would complain again.
    fn watch(&mut self, act: impl FnOnce(&mut W) -> io::Result<()>) -> io::Result<()> {
        if self.error.is_some() {
            return Ok(());
        }
        act(&mut self.out).map_err(|error| self.error.insert(error).kind().into())
    }
}

impl<W: Write> Write for Watched<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.watch(|out| out.write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.watch(W::flush)
    }
}
