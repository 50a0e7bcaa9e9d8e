//! What the collectors that print have in common.

use std::io::{self, Write};

use crate::encode::write_out;
use crate::error::limits::reserve;
use crate::{Error, Result};

/// How much output is gathered before it is written, unless a read comes first.
const BATCH: usize = 256 << 10;
/// A part with this much is written as it is, and its memory serves for a later part.
const LARGE_PART: usize = 16 << 10;
const MOST_SPARE: usize = 8;

/// Output on its way to a writer. A part has none, and keeps its text.
#[derive(Default)]
pub(crate) struct Lines<'o> {
    pub(super) text: Vec<u8>,
    out: Option<&'o mut (dyn Write + Send)>,
    spare: Vec<Vec<u8>>,
}

impl<'o> Lines<'o> {
    pub(crate) fn writing_to(out: &'o mut (dyn Write + Send)) -> Self {
        Self { out: Some(out), ..Self::default() }
    }

    pub(super) fn part(&mut self) -> Self {
        Self { text: self.spare.pop().unwrap_or_default(), ..Self::default() }
    }

    /// Call after text has been appended.
    #[inline]
    pub(super) fn flush_if_full(&mut self) -> Result<()> {
        if self.text.len() < BATCH { Ok(()) } else { self.flush() }
    }

    pub(super) fn flush(&mut self) -> Result<()> {
        self.out.as_mut().map_or(Ok(()), |out| write_out(out, self.text.drain(..).as_slice()))
    }

    pub(super) fn commit(&mut self, Self { mut text, .. }: Self) -> Result<()> {
        match &mut self.out {
            Some(out) if text.len() >= LARGE_PART => {
                write_out(out, self.text.drain(..).as_slice())?;
                write_out(out, text.drain(..).as_slice())?;
                self.spare.extend((self.spare.len() < MOST_SPARE).then_some(text));
                Ok(())
            }
            _ => self.append(&text),
        }
    }

    pub(super) fn append(&mut self, text: &[u8]) -> Result<()> {
        reserve(&mut self.text, text.len())?;
        self.text.extend_from_slice(text);
        self.flush_if_full()
    }
}

/// The error of a temporary file in which rows wait.
#[cold]
pub(super) fn file_failure(cause: io::Error) -> Error {
    let folder = tempfile::env::temp_dir();
    let message = format!("its rows cannot wait in a file in {}: {cause}", folder.display());
    Error::from_output(io::Error::new(cause.kind(), message))
}
