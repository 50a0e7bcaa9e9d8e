mod access;
mod halves;
mod input;
mod output;

use std::io::{self, BufRead};
use std::sync::{Arc, Mutex};

pub use halves::{InputHalf, OutputHalf};
pub use input::{Outcome, StreamInput};
pub use output::{FreeSpace, Refused, StreamOutput};

use crate::{ByteRead, Chain, Chunk, Error, Lookahead, Result, SquirtFactory};

/// A queue of bytes between a producer and a consumer that never blocks.
///
/// The producer uses [`StreamOutput`] or `Write`, the consumer [`StreamInput`], `Read` or
/// `BufRead`. "Empty but open" is not the end: it is [`Outcome::Count(0)`](Outcome::Count), or
/// `WouldBlock`.
///
/// ```
/// use bytechain::{BufferStream, Outcome, StreamInput, StreamOutput};
///
/// let mut stream = BufferStream::new();
/// stream.write_bytes(b"copied, ")?;
/// stream.append("shared")?;
///
/// let mut bytes = [0; 32];
/// assert_eq!(stream.read_into(&mut bytes)?, Outcome::Count(14));
/// assert_eq!(stream.read_into(&mut bytes)?, Outcome::Count(0));
/// stream.close_output();
/// assert_eq!(stream.read_into(&mut bytes)?, Outcome::End);
/// # Ok::<(), bytechain::Error>(())
/// ```
#[derive(Debug)]
pub struct BufferStream {
    chain: Chain,
    capacity: Option<usize>,
    input_closed: bool,
    output_closed: bool,
}

impl BufferStream {
    /// An empty, open stream that allocates arrays for what is written to it: of 4,096 bytes, or
    /// up to 64 KiB as its backlog grows. Until a side is closed, it keeps one for reuse.
    pub fn new() -> Self {
        Self::open(Chain::scaling())
    }

    /// An empty, open stream that draws its arrays from `factory`, usually a [`Pool`](crate::Pool).
    /// Each array boundary splits a copy, so give a busy stream long arrays.
    pub fn with_factory(factory: impl SquirtFactory + 'static) -> Self {
        Self::open(Chain::with_factory(factory))
    }

    /// A stream that holds `content`, uncopied, and whose output is closed.
    pub fn with_content(content: impl Into<Chunk>) -> Self {
        Self { output_closed: true, ..Self::open(Chain::from_iter([content])) }
    }

    /// Makes a slow reader push back: with `capacity` bytes buffered (1 if that is 0), the stream
    /// is [`Full`](Error::Full). Only [`append`](StreamOutput::append) can overshoot, by less than
    /// one chunk.
    #[must_use]
    pub fn bounded(self, capacity: usize) -> Self {
        Self { capacity: Some(capacity.max(1)), ..self }
    }

    /// A cursor over the buffered bytes that consumes nothing: [`browse`](StreamInput::browse)
    /// without the closure.
    pub fn lookahead(&self) -> Lookahead<'_> {
        self.chain.lookahead()
    }

    /// A handle that can only read.
    pub fn input(&mut self) -> InputHalf<&mut Self> {
        InputHalf(self)
    }

    /// A handle that can only write.
    pub fn output(&mut self) -> OutputHalf<&mut Self> {
        OutputHalf(self)
    }

    /// Makes the stream usable from several threads.
    pub fn into_sync(self) -> SyncBufferStream {
        SyncBufferStream(Arc::new(Mutex::new(self)))
    }

    fn open(chain: Chain) -> Self {
        Self { chain, capacity: None, input_closed: false, output_closed: false }
    }

    #[inline]
    fn buffered(&self) -> Outcome {
        match self.chain.bytes_available() {
            0 if self.input_closed || self.output_closed => Outcome::End,
            count => Outcome::Count(count),
        }
    }

    /// The rules of every read: `consume` runs only if there is something to read.
    #[inline]
    fn reading<E: From<Error>>(
        &mut self,
        consume: impl FnOnce(&mut Chain) -> Result<usize, E>,
    ) -> Result<Outcome, E> {
        match self.buffered() {
            _ if self.input_closed => Err(Error::Closed.into()),
            nothing @ (Outcome::End | Outcome::Count(0)) => Ok(nothing),
            Outcome::Count(_) => consume(&mut self.chain).map(Outcome::Count),
        }
    }

    #[inline]
    fn free(&self) -> usize {
        match self.capacity {
            _ if self.output_closed => 0,
            Some(capacity) => capacity.saturating_sub(self.chain.bytes_available()),
            None => usize::MAX,
        }
    }

    /// The rules of every write: how many of `wanted` bytes are taken, which is not 0 unless
    /// `wanted` is.
    #[inline]
    fn admit(&self, wanted: usize) -> Result<usize> {
        match (self.free(), self.capacity) {
            _ if self.output_closed => Err(Error::Closed),
            _ if self.input_closed => Ok(wanted),
            (0, Some(capacity)) if wanted > 0 => Err(Error::Full { capacity }),
            (free, _) => Ok(wanted.min(free)),
        }
    }

    /// Where writes go; nowhere once nobody reads.
    #[inline]
    fn destination(&mut self) -> Option<&mut Chain> {
        (!self.input_closed).then_some(&mut self.chain)
    }
}

impl Default for BufferStream {
    fn default() -> Self {
        Self::new()
    }
}

impl BufRead for BufferStream {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.reading(|chain| Ok::<_, Error>(chain.bytes_available()))?.into_io()?;
        Ok(self.chain.first_chunk())
    }

    fn consume(&mut self, count: usize) {
        self.chain.skip(count);
    }
}

/// A [`BufferStream`] behind one lock, shared by its clones and halves; made by
/// [`BufferStream::into_sync`].
///
/// Each call is atomic, and none waits for data or room. Callbacks, release hooks and the squirt
/// factory run under the lock, so they must not use the same stream. Dropping a handle closes
/// nothing.
///
/// ```
/// use bytechain::{BufferStream, Outcome, StreamInput, StreamOutput};
///
/// let stream = BufferStream::new().into_sync();
/// let (mut input, mut output) = (stream.input(), stream.output());
/// std::thread::spawn(move || output.write_bytes(b"hello")).join().unwrap()?;
/// assert_eq!(input.skip(100)?, Outcome::Count(5));
/// # Ok::<(), bytechain::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct SyncBufferStream(Arc<Mutex<BufferStream>>);

impl SyncBufferStream {
    /// A handle that can only read.
    pub fn input(&self) -> InputHalf<Self> {
        InputHalf(self.clone())
    }

    /// A handle that can only write.
    pub fn output(&self) -> OutputHalf<Self> {
        OutputHalf(self.clone())
    }
}
