//! What is wrong with a record, and where.

use core::fmt;

use super::MAX_DEPTH;
use crate::Error;

/// A record that cannot be read or written: the field, the place and the cause.
///
/// ```
/// # #[cfg(feature = "derive")] {
/// use nio_buffer::{ByteBuffer, Error, Fault, Record};
///
/// #[derive(Record, Debug)]
/// struct Point { x: u16, y: u16 }
///
/// let Err(Error::Record(error)) = ByteBuffer::wrap(&[0, 1, 0]).get_record::<Point>() else { panic!() };
/// assert_eq!((error.field(), error.position()), (Some("Point.y"), 2));
/// assert_eq!(error.fault(), Fault::Underflow { wanted: 2, available: 1 });
/// # }
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct RecordError {
    /// A thin pointer keeps [`Error`] small.
    field: Option<&'static &'static str>,
    position: usize,
    fault: Fault,
}

/// The cause of a [`RecordError`]. Sizes are in bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// The record is cut short, or a count claims more than remains.
    #[error("wanted {wanted}, {available} available")]
    Underflow {
        /// The least that the field needs.
        wanted: usize,
        /// What remains.
        available: usize,
    },
    /// The field does not fit.
    #[error("wanted {wanted}, room for {available}")]
    Overflow {
        /// What the field needs.
        wanted: usize,
        /// What fits.
        available: usize,
    },
    /// No zero ends a C string before the limit.
    #[error("the string has no terminating zero")]
    Unterminated,
    /// No variant of an enum has this tag.
    #[error("unknown tag {tag} ({tag:#x})")]
    UnknownTag {
        /// Its bits, without sign extension. The first byte of an array is the highest.
        tag: u64,
    },
    /// The `other` variant holds the tag of another, and would read back as that.
    #[error("the tag {tag} ({tag:#x}) belongs to another variant")]
    TakenTag {
        /// Its bits, as for an unknown tag.
        tag: u64,
    },
    /// The magic value is not there.
    #[error("wrong magic value")]
    WrongMagic,
    /// A count is negative or too large, or its expression divides by zero.
    #[error("the count is negative, too large or undefined")]
    InvalidCount,
    /// A vector to be written has another length than its count says.
    #[error("the count is {count}, but the vector holds {len}")]
    CountMismatch {
        /// What the count says.
        count: usize,
        /// How many elements there are.
        len: usize,
    },
    /// An element of a vector takes no bytes, so that no input would bound their number.
    #[error("an element of a vector takes no bytes")]
    EmptyElement,
    /// Records of varying size lie more than 128 deep in vectors, boxes or calls of `get_record`.
    #[error("records are nested more than {MAX_DEPTH} deep")]
    TooDeep,
    /// A value is not allowed, for the reason given.
    #[error("{0}")]
    Invalid(&'static str),
}

impl Fault {
    #[inline]
    pub(crate) fn at(self, position: usize) -> Error {
        core::hint::cold_path();
        Error::Record(RecordError { field: None, position, fault: self })
    }
}

impl RecordError {
    /// The innermost field that has a name, as `Type.field` or `Enum::Variant.field`.
    ///
    /// A tag, a type's magic value and the content of a newtype go by the field that holds them,
    /// or by their type if none does. It is `None` outside any derived record.
    pub fn field(&self) -> Option<&'static str> {
        self.field.copied()
    }

    /// The index in the buffer of the value that failed.
    #[doc(alias = "offset")]
    pub fn position(&self) -> usize {
        self.position
    }

    /// The cause.
    pub fn fault(&self) -> Fault {
        self.fault
    }

    /// The error of a result, for a record that was taken to start `offset` bytes too early.
    pub(crate) fn of<T>(result: Result<T, Error>, offset: usize) -> Option<Self> {
        let Err(Error::Record(error)) = result else { return None };
        Some(Self { position: error.position + offset, ..error })
    }
}

impl fmt::Display for RecordError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let field = self.field().unwrap_or("record");
        write!(f, "{field} at position {}: {}", self.position, self.fault)
    }
}

impl core::error::Error for RecordError {}

impl Error {
    /// The error of a hand-written [`Record`](crate::Record) for a value that is not allowed. A
    /// derived record around it adds the name of its field.
    pub fn invalid(position: usize, reason: &'static str) -> Self {
        Fault::Invalid(reason).at(position)
    }

    /// The error with the name of its field, unless it has an inner one or lies with the buffer.
    #[cold]
    pub(crate) fn in_field(self, field: &'static &'static str) -> Option<RecordError> {
        let (position, fault) = match self {
            Self::Record(inner) if inner.field().is_some_and(|name| name.contains('.')) => {
                return None;
            }
            Self::Record(inner) => (inner.position, inner.fault),
            Self::Underflow { position, wanted, available } => {
                (position, Fault::Underflow { wanted, available })
            }
            Self::Overflow { position, wanted, available } => {
                (position, Fault::Overflow { wanted, available })
            }
            Self::Unterminated { position } => (position, Fault::Unterminated),
            Self::InvalidVarint { position, .. } => {
                (position, Fault::Invalid("the varint is too long or too large"))
            }
            Self::ValueTooWide { position, .. } | Self::TooManyBits { position, .. } => {
                (position, Fault::Invalid("the value does not fit in its width"))
            }
            Self::OutOfBounds { index: position, .. }
            | Self::BeforeSection { index: position, .. }
            | Self::InvalidPosition { position, .. } => {
                (position, Fault::Invalid("the range is out of bounds"))
            }
            _ => return None,
        };
        Some(RecordError { field: Some(field), position, fault })
    }
}
