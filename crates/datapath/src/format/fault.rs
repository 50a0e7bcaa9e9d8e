//! What ends the reading of any format.

use crate::tape::Tape;
use crate::{Error, ErrorKind};

/// An error, and its offset in the window.
pub(crate) struct Fault {
    pub(crate) error: Error,
    pub(crate) offset: usize,
}

pub(crate) type Outcome<T = ()> = Result<T, Fault>;

impl Fault {
    pub(crate) fn new(error: Error, offset: usize) -> Self {
        Self { error, offset }
    }

    pub(super) fn placed(self, tape: &Tape<'_>) -> Error {
        self.error.at(tape.position_at(self.offset))
    }
}

/// Text from the document must be [quoted](crate::error::quoted) in `message`.
#[cold]
pub(super) fn malformed(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::BadDocument, message)
}
