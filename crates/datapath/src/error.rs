//! What can go wrong, where, and what to do about it.

use std::{fmt, io};

use crate::Flags;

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
    /// A PojoPath and its failing segment.
    segment: Option<[String; 2]>,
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
            segment: None,
        }))
    }

    pub(crate) fn from_io(cause: io::Error) -> Self {
        let mut error = Self::new(ErrorKind::Io, escape_controls(&cause.to_string()));
        error.0.io = Some(cause);
        error
    }

    pub(crate) fn from_output(cause: io::Error) -> Self {
        let mut error = Self::from_io(cause);
        error.0.message.insert_str(0, "the output cannot be written: ");
        error.0.is_output = true;
        error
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

    /// Names the PojoPath, and the segment of it, that failed.
    #[cold]
    pub(crate) fn in_segment(mut self, path: &str, segment: &str) -> Self {
        let place = if segment.is_empty() || segment == path {
            format!("in the path {}: ", quoted(path))
        } else {
            format!("in the path {}, at {}: ", quoted(path), quoted(segment))
        };
        self.0.message.insert_str(0, &place);
        self.0.segment = Some([path.into(), segment.into()]);
        self
    }

    /// The [`PojoPath`](crate::pojo::PojoPath) that failed, as it was written.
    pub fn path(&self) -> Option<&str> {
        self.0.segment.as_ref().map(|[path, _]| &**path)
    }

    /// The segment of [`path`](Self::path) that failed, as it was written.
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

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(position) = self.0.position {
            write!(f, "{position}: ")?;
        }
        f.write_str(&self.0.message)?;
        self.0.remedy.iter().try_for_each(|remedy| write!(f, "; {remedy}"))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Error({}: {self})", self.0.kind)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        // The message already holds the I/O error's own text.
        self.0.io.as_ref()?.source()
    }
}

impl From<Error> for io::Error {
    fn from(mut error: Error) -> Self {
        error.0.io.take().unwrap_or_else(|| io::Error::new(io::ErrorKind::InvalidData, error))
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

/// The class of an [`Error`]. It displays as the name that the command prints.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A search path, or a nested key or target, is misspelt.
    BadPath,
    /// A filter is misspelt.
    BadFilter,
    /// The string form of criteria or of a query is misspelt.
    BadCriteria,
    /// A pattern is invalid, too large, or needs backtracking.
    BadRegex,
    /// The document is malformed or cut short.
    BadDocument,
    /// A path names something that is not there.
    PathNotFound,
    /// A nested target names something that is not there.
    TargetNotFound,
    /// A name was applied to an array.
    UnexpectedArray,
    /// A candidate lacks what the filter asks about.
    FilterNotApplicable,
    /// An object's method was called on something else, or an array's.
    WrongKind,
    /// A member on the path repeats after its first value gave a survivor.
    DuplicateKey,
    /// The document is nested too deeply, or too much of it must be held at once.
    LimitExceeded,
    /// The bytes are malformed in their encoding.
    BadEncoding,
    /// The input is not text.
    BinaryInput,
    /// Reading or writing failed.
    Io,
    /// A value does not fit the type that it should become.
    Conversion,
    /// A PojoPath is misspelt.
    IllegalPath,
    /// A PojoPath goes on from something null or missing.
    SegmentIsNull,
    /// An index of a PojoPath lies beyond the end.
    IndexOutOfBounds,
    /// A value has no property of that name.
    UnknownProperty,
    /// No function of that name is registered.
    UnknownFunction,
    /// A value cannot be read or written in that way.
    Access,
    /// A missing value cannot be created.
    Creation,
    /// One step would add too many entries to a sequence.
    GrowthLimit,
    /// A PojoPath leaves what the declared types promise.
    Unsafe,
    /// A function lacks the callback, or a document is of a kind that cannot be edited.
    Unsupported,
}

impl ErrorKind {
    /// The name in kebab case, such as `path-not-found`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::BadPath => "bad-path",
            Self::BadFilter => "bad-filter",
            Self::BadCriteria => "bad-criteria",
            Self::BadRegex => "bad-regex",
            Self::BadDocument => "bad-document",
            Self::PathNotFound => "path-not-found",
            Self::TargetNotFound => "target-not-found",
            Self::UnexpectedArray => "unexpected-array",
            Self::FilterNotApplicable => "filter-not-applicable",
            Self::WrongKind => "wrong-kind",
            Self::DuplicateKey => "duplicate-key",
            Self::LimitExceeded => "limit-exceeded",
            Self::BadEncoding => "bad-encoding",
            Self::BinaryInput => "binary-input",
            Self::Io => "io",
            Self::Conversion => "conversion",
            Self::IllegalPath => "illegal-path",
            Self::SegmentIsNull => "segment-is-null",
            Self::IndexOutOfBounds => "index-out-of-bounds",
            Self::UnknownProperty => "unknown-property",
            Self::UnknownFunction => "unknown-function",
            Self::Access => "access",
            Self::Creation => "creation",
            Self::GrowthLimit => "growth-limit",
            Self::Unsafe => "unsafe",
            Self::Unsupported => "unsupported",
        }
    }
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

/// A place in a text.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    pub(crate) line: u64,
    pub(crate) column: u64,
}

impl Position {
    pub(crate) const START: Self = Self { line: 1, column: 1 };

    /// The line, counted from 1. A line feed ends a line.
    pub fn line(self) -> u64 {
        self.line
    }

    /// The character within the line, counted from 1.
    pub fn column(self) -> u64 {
        self.column
    }

    /// The position after `text`, which is UTF-8 and starts here.
    pub(crate) fn after(self, text: &[u8]) -> Self {
        let Some(last_feed) = memchr::memrchr(b'\n', text) else {
            return Self { column: self.column + count_chars(text), ..self };
        };
        let line = self.line + memchr::memchr_iter(b'\n', text).count() as u64;
        Self { line, column: 1 + count_chars(&text[last_feed + 1..]) }
    }
}

pub(crate) fn count_chars(utf8: &[u8]) -> u64 {
    // Sums that fit a byte let the compiler use whole vectors.
    let starts = |chunk: &[u8]| chunk.iter().map(|&byte| u8::from(byte as i8 >= -64)).sum::<u8>();
    utf8.chunks(192).map(|chunk| u64::from(starts(chunk))).sum()
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}", self.line, self.column)
    }
}

/// A way past an [`Error`], as data, so that a program can word it for its own users.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Remedy {
    /// Use this name, which is near the one that was not found.
    UseName(String),
    /// Use this path, which visits every entry of the array.
    UsePath(String),
    /// Set these flags.
    SetFlags(Flags),
    /// Read the document in this dialect.
    UseDialect(crate::Dialect),
    /// Read the document as JSON Lines.
    ReadAsJsonLines,
    /// Collect the whole result, which can let the last of a repeated member win.
    CollectResult,
    /// Raise the limit on nesting.
    RaiseMaxDepth,
    /// Raise the limit on what is held at once.
    RaiseMaxRecord,
    /// Name the document's encoding, or decode it lossily.
    NameEncoding,
    /// Let the call create what is missing on the way.
    CreateParents,
}

impl fmt::Display for Remedy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UseName(name) => write!(f, "did you mean {}?", quoted(name)),
            Self::UsePath(path) => write!(f, "to visit every entry, write {}", quoted(path)),
            Self::SetFlags(flags) => write!(f, "the flag `{flags}` allows this"),
            Self::UseDialect(dialect) => write!(f, "`Dialect::{dialect:?}` accepts this"),
            Self::ReadAsJsonLines => f.write_str("`Format::JsonLines` accepts several values"),
            Self::CollectResult => f.write_str("a search that collects its result takes the last"),
            Self::RaiseMaxDepth => f.write_str("`ReadOptions::max_depth` raises the limit"),
            Self::RaiseMaxRecord => f.write_str("`ReadOptions::max_record` raises the limit"),
            Self::NameEncoding => f.write_str("name the encoding, or decode lossily"),
            Self::CreateParents => f.write_str("`Mode::CreateIfNull` creates what is missing"),
        }
    }
}

/// Text from a document or a query as a message shows it: in backticks, escaped and cut short.
pub(crate) fn quoted(text: impl AsRef<[u8]>) -> String {
    const MOST_CHARS: usize = 80;
    let text = text.as_ref();
    let head = String::from_utf8_lossy(&text[..text.len().min(MOST_CHARS * 4 + 4)]);
    match head.char_indices().nth(MOST_CHARS) {
        Some((end, _)) => format!("`{}…`", escape_controls(&head[..end])),
        None => format!("`{}`", escape_controls(&head)),
    }
}

/// Escapes what would steer a terminal or cannot be seen.
pub(crate) fn escape_controls(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        let unseen = matches!(c, '\u{a0}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}');
        if c.is_control() || unseen {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}
