use std::io::{self, ErrorKind};

use super::access::Access;
use crate::error::check_count;
use crate::{ByteRead, Chain, Error, Lookahead, Result, StreamOutput};

/// A transferred chunk this short is copied if it fits into the target's last array, so that a few
/// bytes do not keep a whole array from its pool.
const COPY_BELOW: usize = 128;

/// How a read of a [`BufferStream`](crate::BufferStream) went.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Outcome {
    /// So many bytes. 0 is not the end: more may be written.
    Count(usize),
    /// No byte will ever come.
    End,
}

impl Outcome {
    /// The count, or `None` at the end.
    pub fn count(self) -> Option<usize> {
        match self {
            Self::Count(count) => Some(count),
            Self::End => None,
        }
    }

    #[inline]
    pub(super) fn into_io(self) -> io::Result<usize> {
        match self {
            Self::Count(0) => Err(ErrorKind::WouldBlock.into()),
            other => Ok(other.count().unwrap_or(0)),
        }
    }
}

/// The consumer's side of a [`BufferStream`](crate::BufferStream). Sealed.
///
/// No callback is called while the stream is empty. After [`close_input`](Self::close_input), each
/// method that can fail does so with [`Error::Closed`].
///
/// ```
/// use bytechain::{BufferStream, ByteOrder, ByteRead, Outcome, StreamInput, StreamOutput};
///
/// let mut stream = BufferStream::new();
/// stream.append(b"\x00")?;
/// stream.append(b"\x2a and more")?;
/// let mut number = 0;
/// let outcome = stream.gather(2, |chunks| {
///     number = chunks.read_value::<u16>(ByteOrder::BigEndian)?;
///     Ok(())
/// })?;
/// assert_eq!((number, outcome), (42, Outcome::Count(2)));
/// # Ok::<(), std::io::Error>(())
/// ```
pub trait StreamInput: Access {
    /// The exact number of buffered bytes; the end once the stream is drained and its output
    /// closed, or once its input is closed.
    fn available(&self) -> Outcome {
        self.view().buffered()
    }

    /// Copies and consumes as much as fits into `destination`.
    #[inline]
    fn read_into(&mut self, destination: &mut [u8]) -> Result<Outcome> {
        self.slot().enter().reading(|chain| Ok(chain.fill(destination)))
    }

    /// Discards up to `count` bytes.
    fn skip(&mut self, count: usize) -> Result<Outcome> {
        self.slot().enter().reading(|chain| Ok(chain.skip(count)))
    }

    /// Lends `processor` the first chunk, and consumes as much as it answers. For a callback that
    /// can fail, [`gather`](Self::gather) one byte.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidCount`] if it answers more than the chunk's length.
    fn read_chunk(&mut self, processor: impl FnOnce(&[u8]) -> usize) -> Result<Outcome> {
        self.slot().enter().reading(|chain| {
            let chunk = chain.first_chunk();
            let consumed = check_count(processor(chunk), chunk.len())?;
            Ok(chain.skip(consumed))
        })
    }

    /// Lends `gatherer` a cursor over the fewest leading chunks that hold `count` bytes, or over
    /// all if there are fewer, and consumes what the cursor moved over.
    ///
    /// # Errors
    ///
    /// The gatherer's. What it read before failing is consumed.
    fn gather(
        &mut self,
        count: usize,
        gatherer: impl FnOnce(&mut Lookahead<'_>) -> io::Result<()>,
    ) -> io::Result<Outcome> {
        self.slot().enter().reading(|chain| {
            let mut cursor = chain.leading(count);
            let lent = cursor.bytes_available();
            let result = if lent > 0 { gatherer(&mut cursor) } else { Ok(()) };
            let consumed = chain.skip(lent.saturating_sub(cursor.bytes_available()));
            result.map(|()| consumed)
        })
    }

    /// Moves up to `count` bytes to another stream by sharing their chunks, as far as it has room.
    /// Pieces under 128 bytes may be copied.
    ///
    /// # Errors
    ///
    /// [`Error::Closed`] if the target's output is closed, [`Error::Full`] if it has no room, and
    /// [`Error::SelfTransfer`] if it is this stream. Nothing is moved or lost then.
    fn transfer(&mut self, count: usize, target: &mut impl StreamOutput) -> Result<Outcome> {
        let (mut source, mut target) = self.slot().enter_with(target.slot())?;
        target.admit(0)?;
        source.reading(|chain| {
            let count = target.admit(count.min(chain.bytes_available()))?;
            match target.destination() {
                Some(destination) => move_bytes(chain, destination, count),
                None => _ = chain.skip(count),
            }
            Ok(count)
        })
    }

    /// Lends `browser` a cursor from the first unread byte to the last buffered one, even if there
    /// are none. Nothing is consumed.
    fn browse<T>(&self, browser: impl FnOnce(&mut Lookahead<'_>) -> T) -> Result<T> {
        let stream = self.view();
        if stream.input_closed { Err(Error::Closed) } else { Ok(browser(&mut stream.lookahead())) }
    }

    /// Releases everything that is buffered. Later writes succeed and are discarded.
    fn close_input(&mut self) {
        let mut stream = self.slot().enter();
        stream.input_closed = true;
        stream.chain.stop_reusing();
        stream.chain.skip(usize::MAX);
    }
}

fn move_bytes(source: &mut Chain, target: &mut Chain, mut count: usize) {
    while let Some(chunk) = source.pop_at_most(count) {
        count -= chunk.len();
        if chunk.len() < COPY_BELOW && target.spare().is_some_and(|room| room.len() >= chunk.len())
        {
            target.extend_from_slice(&chunk);
        } else {
            target.append(chunk);
        }
    }
}
