//! Errors of reading and writing.

use std::error::Error;
use std::{io, iter};

use crate::{Doubt, Encoding};

/// The input cannot be read as text.
///
/// A reader wraps it in an [`io::Error`] of kind [`InvalidData`](io::ErrorKind::InvalidData).
///
/// ```
/// use encoding_detect::{DecodeError, DecodingReader};
///
/// let error = std::io::read_to_string(DecodingReader::new(&b"caf\xE9 noir"[..])).unwrap_err();
/// assert!(matches!(DecodeError::from_io(&error), Some(DecodeError::Malformed { offset: 3, .. })));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DecodeError {
    /// Strict decoding met bytes that the encoding does not allow.
    #[error("malformed {encoding} at byte {offset}{advice}")]
    #[non_exhaustive]
    Malformed {
        /// The encoding being decoded.
        encoding: Encoding,
        /// Where the malformed sequence starts in the input, counted from 0, any mark included.
        offset: u64,
        /// The end of the message: a way out, unless strictness was asked for.
        advice: &'static str,
    },
    /// The text has two likely readings; see [`Options::refuse_doubt`](crate::Options::refuse_doubt).
    #[error("{doubt}; name its `encoding`, or decode with `refuse_doubt(false)`")]
    #[non_exhaustive]
    Doubtful {
        /// The readings.
        doubt: Doubt,
        /// Where decoding has stopped in the input.
        offset: u64,
    },
    /// The input is an executable, an image, an archive or the like.
    #[error("the input is binary data, not text")]
    Binary,
    /// The input is in an encoding that can be recognised but not read, such as ISO-2022-CN.
    #[error("the input is {encoding}, which cannot be read; convert it to UTF-8 first")]
    #[non_exhaustive]
    Unsupported {
        /// The encoding.
        encoding: Encoding,
    },
}

/// The text cannot be written. An [`EncodingWriter`](crate::EncodingWriter) wraps it in an
/// [`io::Error`] of kind [`InvalidData`](io::ErrorKind::InvalidData).
///
/// ```
/// use std::io::Write;
/// use encoding_detect::{EncodeError, Encoding, EncodingWriter};
///
/// let error = write!(EncodingWriter::new(Vec::new(), Encoding::ISO_8859_1), "5 €").unwrap_err();
/// assert!(matches!(EncodeError::from_io(&error), Some(EncodeError::Unmappable { offset: 2, .. })));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EncodeError {
    /// The encoding has no bytes for this character, nor for any
    /// [replacement](crate::Options::unmappable).
    #[error(
        "{encoding} cannot hold {character:?} (U+{:04X}), at byte {offset} of the text",
        u32::from(*.character)
    )]
    #[non_exhaustive]
    Unmappable {
        /// The encoding being written.
        encoding: Encoding,
        /// The character.
        character: char,
        /// Where it starts in the UTF-8 text.
        offset: u64,
    },
    /// What was written is not UTF-8, or ends in the middle of a character.
    #[error("the text to encode is not UTF-8 at byte {offset}")]
    #[non_exhaustive]
    InvalidUtf8 {
        /// Where the malformed sequence starts.
        offset: u64,
    },
    /// The verdict to follow is "binary", which names no encoding.
    #[error("the verdict is binary data, so there is no encoding to write text in")]
    Binary,
    /// Nothing can be written in this encoding, such as Johab, ISO-2022-KR or UTF-7.
    #[error("{encoding} cannot be written; convert the text to UTF-8")]
    #[non_exhaustive]
    Unsupported {
        /// The encoding.
        encoding: Encoding,
    },
}

macro_rules! carried_by_io_error {
    ($($error:ty),+) => {$(
        impl $error {
            /// The error of this type that `error` holds, or `None` if it is a real I/O failure.
            pub fn from_io(error: &io::Error) -> Option<Self> {
                // A pipeline wraps the error of a stage in one of its own.
                let held: &dyn Error = error.get_ref()?;
                iter::successors(Some(held), |&error| error.source())
                    .find_map(|error| error.downcast_ref().copied())
            }
        }

        impl From<$error> for io::Error {
            fn from(error: $error) -> Self {
                Self::new(io::ErrorKind::InvalidData, error)
            }
        }
    )+};
}
carried_by_io_error!(DecodeError, EncodeError);

/// Passes on the count that a source or sink answered, unless it is more than was offered.
pub(crate) fn check_count(claimed: usize, offered: usize) -> io::Result<usize> {
    if claimed > offered {
        let message = format!("{claimed} bytes were claimed of {offered} offered");
        return Err(io::Error::new(io::ErrorKind::InvalidInput, message));
    }
    Ok(claimed)
}
