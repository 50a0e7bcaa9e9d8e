use std::io::{self, Read, Write};
use std::{fmt, mem};

use super::access::Access;
use crate::error::check_count;
use crate::transfer::read_once;
use crate::{Chunk, Error, Result};

/// The producer's side of a [`BufferStream`](crate::BufferStream). Sealed.
///
/// What is written or appended is readable at once, in call order. Each method that can fail does
/// so with [`Error::Closed`] after [`close_output`](Self::close_output), and with [`Error::Full`]
/// if a [bounded](crate::BufferStream::bounded) stream has no room at all.
///
/// ```
/// use bytechain::{BufferStream, Error, StreamOutput};
///
/// let mut socket = &b"a long message"[..];
/// let mut stream = BufferStream::new().bounded(6);
/// assert_eq!(stream.populate(|space| space.read_from(&mut socket).map(drop))?, 6);
/// assert!(matches!(stream.write_bytes(b"more"), Err(Error::Full { capacity: 6 })));
/// # Ok::<(), std::io::Error>(())
/// ```
pub trait StreamOutput: Access {
    /// How many more bytes fit: `usize::MAX` without a bound, 0 once the output is closed.
    fn room(&self) -> usize {
        self.view().free()
    }

    /// Copies in as much of `bytes` as there is room for, and answers how much.
    #[inline]
    fn write_bytes(&mut self, bytes: &[u8]) -> Result<usize> {
        let mut stream = self.slot().enter();
        let count = stream.admit(bytes.len())?;
        if let Some(chain) = stream.destination() {
            chain.extend_from_slice(&bytes[..count]);
        }
        Ok(count)
    }

    /// Adds all of `chunk` without copying it, if there is any room. To hear when it is released,
    /// make it with [`Chunk::with_release`] or from a [`Squirt`](crate::Squirt).
    fn append(&mut self, chunk: impl Into<Chunk>) -> Result<(), Refused> {
        let chunk = chunk.into();
        let mut stream = self.slot().enter();
        if let Err(error) = stream.admit(chunk.len()) {
            return Err(Refused { error, chunk });
        }
        if let Some(chain) = stream.destination() {
            chain.append(chunk);
        }
        Ok(())
    }

    /// Lends `populator` the free space of the last array, never empty, and answers how much it
    /// filled.
    ///
    /// # Errors
    ///
    /// The populator's. What it filled before failing is readable.
    fn populate(
        &mut self,
        populator: impl FnOnce(&mut FreeSpace<'_>) -> io::Result<()>,
    ) -> io::Result<usize> {
        let mut stream = self.slot().enter();
        let limit = stream.admit(usize::MAX)?;
        let mut result = Ok(());
        let fill = |room: &mut [u8]| {
            let len = room.len().min(limit);
            let mut space = FreeSpace { unfilled: &mut room[..len] };
            result = populator(&mut space);
            len - space.unfilled.len()
        };
        let filled = match stream.destination() {
            Some(chain) => chain.populate(fill),
            None => fill(&mut stream.chain.fresh_squirt()),
        };
        result.map(|()| filled)
    }

    /// Marks the end. What is buffered stays readable.
    fn close_output(&mut self) {
        let mut stream = self.slot().enter();
        stream.output_closed = true;
        stream.chain.stop_reusing();
    }
}

/// The room that [`StreamOutput::populate`] lends. Fill it through `Write`, through
/// [`read_from`](Self::read_from), or in place.
pub struct FreeSpace<'a> {
    unfilled: &'a mut [u8],
}

impl FreeSpace<'_> {
    /// The part that is not filled yet, with unspecified contents.
    pub fn unfilled(&mut self) -> &mut [u8] {
        self.unfilled
    }

    /// Counts the first `count` [unfilled](Self::unfilled) bytes as filled.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidCount`] if there are fewer.
    pub fn advance(&mut self, count: usize) -> Result<()> {
        check_count(count, self.unfilled.len())?;
        self.unfilled = &mut mem::take(&mut self.unfilled)[count..];
        Ok(())
    }

    /// Fills with one read of `source`, and answers its count.
    ///
    /// # Errors
    ///
    /// The source's, except `Interrupted`.
    pub fn read_from(&mut self, mut source: impl Read) -> io::Result<usize> {
        let count = read_once(&mut source, self.unfilled)?;
        self.advance(count)?;
        Ok(count)
    }
}

impl Write for FreeSpace<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.unfilled.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl fmt::Debug for FreeSpace<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FreeSpace").field("unfilled", &self.unfilled.len()).finish()
    }
}

/// A chunk that [`StreamOutput::append`] did not take, and why.
#[derive(Clone, thiserror::Error)]
#[error("{error}")]
pub struct Refused {
    error: Error,
    chunk: Chunk,
}

impl Refused {
    /// [`Error::Full`] or [`Error::Closed`].
    pub fn error(&self) -> &Error {
        &self.error
    }

    /// The chunk, for another try.
    pub fn into_chunk(self) -> Chunk {
        self.chunk
    }
}

impl fmt::Debug for Refused {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Refused").field("error", &self.error).finish_non_exhaustive()
    }
}

impl From<Refused> for Error {
    fn from(refused: Refused) -> Self {
        refused.error
    }
}

impl From<Refused> for io::Error {
    fn from(refused: Refused) -> Self {
        refused.error.into()
    }
}
