use std::fmt;
use std::io::{self, ErrorKind};
use std::sync::Arc;

/// The result of an operation that does no I/O.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What a [`Processor`](crate::Processor) fails with: `?` and `.into()` make one from any error
/// or string.
pub type BoxError = Box<dyn std::error::Error + Send + Sync>;

/// Why an operation failed.
///
/// Readers and writers wrap it in an [`io::Error`], from which [`io::Error::downcast`] recovers it.
///
/// ```
/// use bytechain::{Error, LookaheadReader};
///
/// let error = LookaheadReader::new(&b"ab"[..]).require(3).unwrap_err();
/// assert!(matches!(error.downcast(), Ok(Error::Underflow { wanted: 3, available: 2 })));
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Error {
    /// Fewer bytes are buffered than the operation needs. Nothing was consumed.
    Underflow {
        /// Bytes needed.
        wanted: usize,
        /// Bytes there.
        available: usize,
    },
    /// No chunk has this index.
    IndexOutOfBounds {
        /// The index asked for.
        index: usize,
        /// The number of chunks.
        count: usize,
    },
    /// A byte range is reversed or reaches past the end.
    InvalidRange {
        /// The start of the range.
        start: usize,
        /// The end of the range, exclusive.
        end: usize,
        /// The length that it had to fit.
        len: usize,
    },
    /// A callback, source or sink claimed more bytes than it was offered.
    InvalidCount {
        /// The count that it answered.
        claimed: usize,
        /// The most that it could have answered.
        offered: usize,
    },
    /// A ring was given no room.
    NoChunks,
    /// A ring is too large for the address space, or the allocator refused it.
    Allocation {
        /// The size that was refused, or `usize::MAX` if it is larger still.
        len: usize,
    },
    /// A [`LookaheadReader`](crate::LookaheadReader) was asked to look further than its capacity.
    CapacityExceeded {
        /// Bytes asked for.
        wanted: usize,
        /// The most that can be asked for.
        capacity: usize,
    },
    /// This side of the stream was closed, or the pipeline was finished.
    Closed,
    /// A [`BufferStream`](crate::BufferStream) is at its capacity. As an I/O error this is
    /// `WouldBlock`.
    Full {
        /// The most bytes that the stream takes.
        capacity: usize,
    },
    /// A stream was asked to transfer bytes to itself.
    SelfTransfer,
    /// A pattern to replace is empty.
    EmptyPattern {
        /// The pattern's place in the list, from 0.
        index: usize,
    },
    /// The patterns to replace are too many or too long to search for.
    PatternsTooLarge,
    /// A processor held back more than its [lookahead](crate::Processor::lookahead).
    #[non_exhaustive]
    LookaheadExceeded {
        /// The stage's place in the pipeline, from 0.
        stage: usize,
        /// Where in the stage's input the held bytes begin.
        position: u64,
        /// What the processor declared.
        lookahead: usize,
    },
    /// A processor failed.
    #[non_exhaustive]
    Processor {
        /// The stage's place in the pipeline, from 0.
        stage: usize,
        /// How much of its input the stage had consumed.
        position: u64,
        /// What the processor returned, which is also the error's `source()`.
        cause: Arc<dyn std::error::Error + Send + Sync>,
    },
    /// The metadata has no value of the wanted type under this name.
    #[non_exhaustive]
    Metadata {
        /// The key's name.
        name: Box<str>,
        /// The key's type.
        expected: &'static str,
        /// The type of the value that is there, if one is.
        found: Option<&'static str>,
    },
    /// The next varint has more bytes, or a larger value, than the type that it is read as.
    /// Nothing was consumed.
    InvalidVarint {
        /// The size of the type.
        bits: usize,
    },
    /// An integer type has fewer bytes than the width asked for.
    InvalidWidth {
        /// The width asked for.
        width: usize,
        /// The size of the type, in bytes.
        max: usize,
    },
    /// A stream is longer than its [`Limit`](crate::processors::Limit). As an I/O error this is
    /// `FileTooLarge`.
    #[non_exhaustive]
    LimitExceeded {
        /// The most bytes allowed.
        limit: u64,
    },
    /// A Zstandard frame needs more memory than `Decompress` may take. As an I/O error this is
    /// `FileTooLarge`.
    #[non_exhaustive]
    WindowTooLarge {
        /// The window that the frame declares.
        window: u64,
        /// The most that is allowed.
        max: u64,
    },
    /// Compressed data ends too early. As an I/O error this is `UnexpectedEof`.
    #[non_exhaustive]
    Truncated {
        /// `gzip` or `zstd`.
        format: &'static str,
    },
    /// Compressed data breaks its format or fails its checksum.
    #[non_exhaustive]
    Damaged {
        /// `gzip` or `zstd`.
        format: &'static str,
        /// What is wrong.
        reason: Box<str>,
    },
    /// A regular expression does not parse.
    #[non_exhaustive]
    InvalidRegex {
        /// What is wrong, and where.
        reason: Box<str>,
    },
    /// A match of a regular expression is longer than was declared, or may yet turn out to be.
    #[non_exhaustive]
    MatchTooLong {
        /// What was declared.
        longest: usize,
    },
    /// [`LineEnds`](crate::processors::LineEnds) met what seems to be UTF-16 or UTF-32 without a
    /// byte order mark.
    UnmarkedWideText,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Underflow { wanted, available } => {
                write!(f, "too few bytes: wanted {wanted}, {available} available")
            }
            Self::IndexOutOfBounds { index, count } => {
                write!(f, "chunk index {index} is out of bounds: the chunk count is {count}")
            }
            Self::InvalidRange { start, end, len } => {
                write!(f, "range {start}..{end} does not lie within {len} bytes")
            }
            Self::InvalidCount { claimed, offered } => {
                write!(f, "{claimed} bytes were claimed of {offered} offered")
            }
            Self::NoChunks => write!(f, "a ring needs at least one chunk that is not empty"),
            Self::Allocation { len } => write!(f, "cannot allocate {len} bytes"),
            Self::CapacityExceeded { wanted, capacity } => {
                write!(f, "cannot look {wanted} bytes ahead: the capacity is {capacity}")
            }
            Self::Closed => write!(f, "the stream is closed"),
            Self::Full { capacity } => {
                write!(f, "the stream is full: its capacity is {capacity} bytes")
            }
            Self::SelfTransfer => write!(f, "a stream cannot transfer to itself"),
            Self::EmptyPattern { index } => write!(f, "pattern {index} is empty"),
            Self::PatternsTooLarge => write!(f, "the patterns are too large to search for"),
            Self::LookaheadExceeded { stage, lookahead, position } => write!(
                f,
                "stage {stage} held back more than its lookahead of {lookahead} bytes at byte {position}"
            ),
            Self::Processor { stage, position, cause } => {
                write!(f, "stage {stage} failed at byte {position}: {cause}")
            }
            Self::Metadata { name, expected, found } => write!(
                f,
                "metadata `{name}` should be {expected} but is {}",
                found.unwrap_or("missing")
            ),
            Self::InvalidVarint { bits } => {
                write!(f, "the next varint is too long or too large for {bits} bits")
            }
            Self::InvalidWidth { width, max } => {
                write!(f, "a width of {width} bytes is more than the type's {max}")
            }
            Self::LimitExceeded { limit } => {
                write!(f, "the stream is longer than its limit of {limit} bytes")
            }
            Self::WindowTooLarge { window, max } => write!(
                f,
                "the zstd data needs a window of {window} bytes, and `with_max_window` allows {max}"
            ),
            Self::Truncated { format } => write!(f, "the {format} data is cut short"),
            Self::Damaged { format, reason } => write!(f, "the {format} data is damaged: {reason}"),
            Self::InvalidRegex { reason } => f.write_str(reason),
            Self::MatchTooLong { longest } => {
                write!(f, "a match may be longer than the {longest} bytes that were declared")
            }
            Self::UnmarkedWideText => f.write_str(
                "the text seems to be UTF-16 or UTF-32 without a byte order mark: decode it first",
            ),
        }
    }
}

// A derived `source` would give the `Arc`, which does not downcast to the processor's own type.
impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match self {
            Self::Processor { cause, .. } => Some(&**cause),
            _ => None,
        }
    }
}

impl Error {
    /// The kind that this has as an [`io::Error`]. `FileTooLarge` is what a server answers with
    /// 413.
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::Underflow { .. } | Self::Truncated { .. } => ErrorKind::UnexpectedEof,
            Self::LimitExceeded { .. } | Self::WindowTooLarge { .. } => ErrorKind::FileTooLarge,
            Self::Full { .. } => ErrorKind::WouldBlock,
            Self::Allocation { .. } => ErrorKind::OutOfMemory,
            Self::Closed => ErrorKind::BrokenPipe,
            Self::LookaheadExceeded { .. }
            | Self::InvalidVarint { .. }
            | Self::Damaged { .. }
            | Self::MatchTooLong { .. }
            | Self::UnmarkedWideText => ErrorKind::InvalidData,
            Self::Processor { cause, .. } => match cause.downcast_ref().map(io::Error::kind) {
                // A failed pipeline stays failed, so a caller that retried would spin.
                Some(ErrorKind::Interrupted | ErrorKind::WouldBlock) => ErrorKind::Other,
                Some(kind) => kind,
                None => match cause.downcast_ref() {
                    Some(
                        stock @ (Self::LimitExceeded { .. }
                        | Self::WindowTooLarge { .. }
                        | Self::Truncated { .. }),
                    ) => stock.kind(),
                    _ => ErrorKind::InvalidData,
                },
            },
            _ => ErrorKind::InvalidInput,
        }
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        Self::new(error.kind(), error)
    }
}

/// Checks a count that foreign code answered.
#[inline]
pub(crate) fn check_count(claimed: usize, offered: usize) -> Result<usize> {
    if claimed <= offered { Ok(claimed) } else { Err(Error::InvalidCount { claimed, offered }) }
}
