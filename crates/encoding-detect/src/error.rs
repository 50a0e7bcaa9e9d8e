//! Errors.

#[cfg(feature = "std")]
use std::io;

#[cfg(feature = "std")]
use crate::Encoding;

/// The label names no encoding that this build knows.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("unknown encoding; expected a label such as utf-8, utf-16le, utf-32be or windows-1252")]
pub struct UnknownLabel(pub(crate) ());

/// The input cannot be read as text.
///
/// A reader wraps it in an [`io::Error`] of kind [`InvalidData`](io::ErrorKind::InvalidData).
///
/// ```
/// use encoding_detect::{DecodeError, Fallback, Options};
///
/// let options = Options::new().fallback(Fallback::None).strict(true);
/// let error = std::io::read_to_string(options.reader(&b"caf\xE9 noir"[..])).unwrap_err();
/// assert!(matches!(DecodeError::from_io(&error), Some(DecodeError::Malformed { offset: 3, .. })));
/// ```
#[cfg(feature = "std")]
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DecodeError {
    /// Strict decoding met bytes that the encoding does not allow.
    #[error("malformed {encoding} at byte {offset}")]
    #[non_exhaustive]
    Malformed {
        /// The encoding being decoded.
        encoding: Encoding,
        /// Where the malformed sequence starts in the input, counted from 0, any mark included.
        offset: u64,
    },
    /// The input is an executable, an image, an archive or the like.
    #[error("the input is binary data, not text")]
    Binary,
}

#[cfg(feature = "std")]
impl DecodeError {
    /// The decoding error inside a reader's error, or `None` if the source failed.
    pub fn from_io(error: &io::Error) -> Option<Self> {
        error.get_ref()?.downcast_ref().copied()
    }
}

#[cfg(feature = "std")]
impl From<DecodeError> for io::Error {
    fn from(error: DecodeError) -> Self {
        Self::new(io::ErrorKind::InvalidData, error)
    }
}
