//! What can go wrong, where, and what to do about it.

mod dialect;
mod doubt;
mod flags;
mod format;
mod kind;
pub(crate) mod limits;
mod names;
mod position;
mod quoting;
mod remedy;
mod skipped;
mod warning;

use std::ops::Range;
use std::path::Path;
use std::{fmt, io};

pub use dialect::Dialect;
pub use flags::Flags;
pub use format::Format;
pub use kind::ErrorKind;
pub(crate) use names::Names;
pub use position::Position;
pub(crate) use position::{count_chars, starts_char};
pub(crate) use quoting::{escape_controls, escape_in_quotes, quoted};
pub use remedy::Remedy;
pub(crate) use skipped::SkippedLines;
pub use warning::{Warning, WarningKind};

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A failed parse, read or search.
///
/// ```
/// use datapath::{ErrorKind, Value};
///
/// let error = "\n[1, 2 3]".parse::<Value>().unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::BadDocument);
/// assert_eq!(error.to_string(), "line 2, column 7: expected `,` or `]`, found `3`");
/// ```
pub struct Error(Box<Detail>);

#[derive(Debug)]
struct Detail {
    kind: ErrorKind,
    message: String,
    position: Option<Position>,
    remedy: Option<Remedy>,
    io: Option<io::Error>,
    is_output: bool,
    /// Whether the message names a file, which the I/O error does not.
    names_file: bool,
    /// A path and its failing segment.
    segment: Option<[String; 2]>,
    /// A query's text, and the bytes of it that are at fault.
    span: Option<(String, Range<usize>)>,
}

impl Error {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Detail {
            kind,
            message: message.into(),
            position: None,
            remedy: None,
            io: None,
            is_output: false,
            names_file: false,
            segment: None,
            span: None,
        }))
    }

    pub(crate) fn from_io(cause: io::Error) -> Self {
        let mut error = Self::new(ErrorKind::Io, escape_controls(&cause.to_string()));
        error.0.io = Some(cause);
        error
    }

    /// A [failure of the output](Self::is_output_failure), with which a collector ends the search
    /// of all documents.
    pub fn from_output(cause: io::Error) -> Self {
        let mut error = Self::from_io(cause);
        error.0.message.insert_str(0, "the output cannot be written: ");
        error.0.is_output = true;
        error
    }

    /// Names the file that could not be opened.
    pub(crate) fn in_opening(mut self, file: &Path) -> Self {
        let file = escape_controls(&file.to_string_lossy());
        self.0.message.insert_str(0, &format!("`{file}` cannot be opened: "));
        self.0.names_file = true;
        self
    }

    /// Whether it was the output that failed, so that no other input is worth trying.
    pub fn is_output_failure(&self) -> bool {
        self.0.is_output
    }

    pub(crate) fn at(mut self, position: Position) -> Self {
        self.0.position = Some(position);
        self
    }

    /// Places a decoder's error, which comes right after the text that it has delivered.
    pub(crate) fn at_end_of_text(self, end: Position) -> Self {
        if self.kind() == ErrorKind::BadEncoding && self.position().is_none() {
            self.at(end)
        } else {
            self
        }
    }

    pub(crate) fn with_remedy(mut self, remedy: impl Into<Option<Remedy>>) -> Self {
        self.0.remedy = remedy.into();
        self
    }

    pub(crate) fn and(mut self, more: impl fmt::Display) -> Self {
        self.0.message = format!("{}{more}", self.0.message);
        self
    }

    pub(crate) fn prefixed(mut self, start: impl fmt::Display) -> Self {
        self.0.message.insert_str(0, &start.to_string());
        self
    }

    /// Notes the bytes of `query` that are at fault.
    pub(crate) fn spanning(mut self, query: &str, span: Range<usize>) -> Self {
        self.0.span = Some((query.into(), span));
        self
    }

    /// Places an error of `part`, which is a slice of `query`, in that. If the part was respelled
    /// before it was parsed, the span is all of it.
    pub(crate) fn in_part(self, query: &str, part: &str) -> Self {
        let start = offset_in(query, part).unwrap_or_default();
        let inner = self.span().filter(|_| self.query() == Some(part)).unwrap_or(0..part.len());
        self.spanning(query, start + inner.start..start + inner.end)
    }

    /// Names the PojoPath, and the segment of it, that failed.
    #[cold]
    pub(crate) fn in_segment(mut self, path: &str, segment: &str) -> Self {
        let place = if segment.is_empty() || segment == path {
            format!("in the path {}: ", quoted(path))
        } else {
            format!("in the path {}, at {}: ", quoted(path), quoted(segment))
        };
        self.0.message.insert_str(0, &place);
        self.with_segment(path, segment)
    }

    /// Notes the path and its segment that failed, which the message names already.
    pub(crate) fn with_segment(mut self, path: &str, segment: &str) -> Self {
        self.0.segment = Some([path.into(), segment.into()]);
        match offset_in(path, segment) {
            Some(start) => self.spanning(path, start..start + segment.len()),
            None => self,
        }
    }

    /// The bytes of [`query`](Self::query) that are at fault, to underline them. The range is empty
    /// where something is missing, and always lies between characters.
    ///
    /// Every error of parsing a query in any of the languages has one, and so has a
    /// [`PojoPath`](crate::PojoPath) that could not be followed.
    ///
    /// ```
    /// let error = "$.stops[?@.km => 10]".parse::<datapath::JsonPath>().unwrap_err();
    /// assert_eq!(error.span(), Some(14..16));
    /// assert_eq!(&error.query().unwrap()[14..16], "=>");
    /// ```
    pub fn span(&self) -> Option<Range<usize>> {
        self.0.span.as_ref().map(|(_, span)| span.clone())
    }

    /// The text that [`span`](Self::span) lies in: what was parsed or, from a
    /// [`QueryBuilder`](crate::QueryBuilder), the part that failed.
    pub fn query(&self) -> Option<&str> {
        self.0.span.as_ref().map(|(query, _)| &**query)
    }

    /// The path that failed, as it was written: a [`PojoPath`](crate::pojo::PojoPath), or a
    /// search's path, filter key or target.
    pub fn path(&self) -> Option<&str> {
        self.0.segment.as_ref().map(|[path, _]| &**path)
    }

    /// The segment, or step, of [`path`](Self::path) that failed, as it was written.
    pub fn segment(&self) -> Option<&str> {
        self.0.segment.as_ref().map(|[_, segment]| &**segment)
    }

    /// The class of the failure.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause, without position or remedy. Control characters in it are escaped.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Where in the document it happened, if the document was text.
    pub fn position(&self) -> Option<Position> {
        self.0.position
    }

    /// A change that would get past the failure, if one is known.
    pub fn remedy(&self) -> Option<&Remedy> {
        self.0.remedy.as_ref()
    }

    /// The reader's or writer's own error, for [`ErrorKind::Io`].
    pub fn io_error(&self) -> Option<&io::Error> {
        self.0.io.as_ref()
    }
}

/// Where `part` starts, if it is a slice of `whole`.
fn offset_in(whole: &str, part: &str) -> Option<usize> {
    let start = part.as_ptr().addr().checked_sub(whole.as_ptr().addr())?;
    whole.get(start..start + part.len()).map(|_| start)
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        describe(f, self.0.position, &self.0.message, self.remedy())
    }
}

fn describe(
    f: &mut fmt::Formatter<'_>,
    position: Option<Position>,
    message: &str,
    remedy: Option<&Remedy>,
) -> fmt::Result {
    if let Some(position) = position {
        write!(f, "{position}: ")?;
    }
    f.write_str(message)?;
    remedy.iter().try_for_each(|remedy| write!(f, "; {remedy}"))
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Error({}: {self})", self.0.kind)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        // Without a file's name, the message is the I/O error's own text.
        let cause = self.0.io.as_ref()?;
        if self.0.names_file { Some(cause) } else { cause.source() }
    }
}

impl From<Error> for io::Error {
    fn from(mut error: Error) -> Self {
        let kind = error.io_error().map_or(io::ErrorKind::InvalidData, io::Error::kind);
        let is_all = !error.0.names_file;
        error.0.io.take_if(|_| is_all).unwrap_or_else(|| io::Error::new(kind, error))
    }
}

impl serde::de::Error for Error {
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self::new(ErrorKind::Conversion, escape_controls(&message.to_string()))
    }
}

impl serde::ser::Error for Error {
    fn custom<T: fmt::Display>(message: T) -> Self {
        serde::de::Error::custom(message)
    }
}
