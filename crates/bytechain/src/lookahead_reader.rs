use std::io::{self, BufRead, Read};

use nio_buffer::{ByteOrder, Element};

use crate::byte_read::agrees_with;
use crate::transfer::read_once;
use crate::{ByteProcessor, ByteRead, Chain, Error, Lookahead, Result, RotatingBuffer};

/// A reader that can look at what comes next without consuming it.
///
/// Asking for `n` bytes waits for no more than `n`. Once the buffered bytes are drained, a read of
/// at least a chunk's length goes straight to the source, uncopied. `Interrupted` is retried; after
/// any other error of the source, `WouldBlock` included, nothing is lost and the call can be
/// repeated.
///
/// ```
/// use std::io::Read;
///
/// let mut reader = bytechain::LookaheadReader::new(&b"\x1f\x8b and the rest"[..]);
/// assert!(reader.starts_with(b"\x1f\x8b")?);
/// assert_eq!(reader.peek(4)?, b"\x1f\x8b a");
/// assert_eq!(reader.read_to_end(&mut Vec::new())?, 15);
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct LookaheadReader<R> {
    /// `None` once closed.
    source: Option<R>,
    ring: RotatingBuffer,
    capacity: usize,
    chunk_len: usize,
    ended: bool,
    /// Holds a peek that spans chunks.
    joined: Vec<u8>,
}

impl<R> LookaheadReader<R> {
    /// A reader with two chunks of 2,048 bytes.
    pub fn new(source: R) -> Self {
        Self::with_chunks(source, 2, 2048).expect("there is memory for 4 KiB")
    }

    /// A reader that can look `chunk_count * chunk_len` bytes ahead.
    ///
    /// # Errors
    ///
    /// [`Error::NoChunks`] if either is 0, or [`Error::Allocation`].
    pub fn with_chunks(source: R, chunk_count: usize, chunk_len: usize) -> Result<Self> {
        let ring = RotatingBuffer::empty(chunk_count, chunk_len)?;
        let capacity = ring.capacity();
        Ok(Self { source: Some(source), ring, capacity, chunk_len, ended: false, joined: vec![] })
    }

    /// How far the reader can look ahead, wherever it stands.
    pub fn capacity(&self) -> usize {
        self.capacity
    }

    /// How many bytes can be read without asking the source.
    pub fn available(&self) -> usize {
        self.ring.bytes_available()
    }

    /// How many bytes have been consumed.
    pub fn position(&self) -> u64 {
        self.ring.position()
    }

    /// A second cursor over the buffered bytes.
    pub fn lookahead(&self) -> Lookahead<'_> {
        self.ring.lookahead()
    }

    /// See [`Chain::lookahead_at`].
    pub fn lookahead_at(&self, position: u64) -> Lookahead<'_> {
        self.ring.lookahead_at(position)
    }

    /// Drops the source and the buffered bytes. Later reads fail with [`Error::Closed`].
    pub fn close(&mut self) {
        self.source = None;
        self.ring.skip(usize::MAX);
    }

    /// The source, unless the reader was closed.
    pub fn get_ref(&self) -> Option<&R> {
        self.source.as_ref()
    }

    /// The source, unless the reader was closed. Reading from it bypasses the buffered bytes.
    pub fn get_mut(&mut self) -> Option<&mut R> {
        self.source.as_mut()
    }

    /// The buffered bytes, and the source unless the reader was closed.
    pub fn into_parts(self) -> (Chain, Option<R>) {
        (self.ring.into(), self.source)
    }
}

/// Each of these fails with the source's errors, and with [`Error::Closed`] after
/// [`close`](Self::close). Those that look ahead fail with [`Error::CapacityExceeded`] if asked to
/// look further than the [`capacity`](Self::capacity).
impl<R: Read> LookaheadReader<R> {
    /// Reads until the ring is full, and answers whether the source has ended.
    pub fn fill(&mut self) -> io::Result<bool> {
        let source = self.source.as_mut().ok_or(Error::Closed)?;
        self.ended = self.ended || self.ring.refill(source)?;
        Ok(self.ended)
    }

    /// Reads until `count` bytes are buffered (true) or the source ends (false).
    #[inline]
    pub fn request(&mut self, count: usize) -> io::Result<bool> {
        self.check_reach(count)?;
        while self.available() < count {
            if !self.read_more()? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Like [`request`](Self::request), but an early end is [`Error::Underflow`], of the kind
    /// `UnexpectedEof`.
    #[inline]
    pub fn require(&mut self, count: usize) -> io::Result<()> {
        self.request(count)?;
        Ok(self.ring.require(count)?)
    }

    /// The next `count` bytes, left unread; fewer only if the source ends first.
    pub fn peek(&mut self, count: usize) -> io::Result<&[u8]> {
        self.request(count)?;
        let count = count.min(self.available());
        if let Some(bytes) = self.ring.first_chunk().get(..count) {
            return Ok(bytes);
        }
        self.joined.resize(count, 0);
        self.ring.peek_into(&mut self.joined);
        Ok(&self.joined)
    }

    /// The next integer or float, left unread. Fails as [`require`](Self::require) does.
    #[inline]
    pub fn peek_value<T: Element>(&mut self, order: ByteOrder) -> io::Result<T> {
        self.request(T::SIZE)?;
        Ok(self.ring.peek_value(order)?)
    }

    /// Consumes the next integer or float. Fails as [`require`](Self::require) does, and then
    /// consumes nothing.
    #[inline]
    pub fn read_value<T: Element>(&mut self, order: ByteOrder) -> io::Result<T> {
        self.request(T::SIZE)?;
        Ok(self.ring.read_value(order)?)
    }

    /// Whether `prefix` comes next. Stops waiting at the first byte that differs.
    pub fn starts_with(&mut self, prefix: &[u8]) -> io::Result<bool> {
        self.check_reach(prefix.len())?;
        while agrees_with(&self.ring, prefix) {
            if self.available() >= prefix.len() {
                return Ok(true);
            }
            if !self.read_more()? {
                break;
            }
        }
        Ok(false)
    }

    /// How far ahead `needle` first occurs, or `None` if the source ends without it. The needle
    /// must end within the capacity.
    pub fn find(&mut self, needle: &[u8]) -> io::Result<Option<usize>> {
        let mut searched = 0;
        loop {
            let mut rest = self.lookahead();
            rest.skip(searched);
            let found = rest.find(needle).map(|at| searched + at);
            let reach = found.map_or(self.available(), |at| at + needle.len());
            self.check_reach(reach.min(self.capacity + 1))?;
            searched = (self.available() + 1).saturating_sub(needle.len());
            if found.is_some() || !self.read_more()? {
                return Ok(found);
            }
        }
    }

    /// Discards `count` bytes, or fewer if the source ends, and answers how many. After an error,
    /// [`position`](Self::position) tells how far it came.
    pub fn skip(&mut self, count: u64) -> io::Result<u64> {
        self.process(&mut |bytes: &[u8]| bytes.len(), count)
    }

    /// Offers `processor` up to `limit` bytes, buffered ones first, and answers how many it
    /// consumed. After an error, [`position`](Self::position) tells how far it came.
    pub fn process<P>(&mut self, processor: &mut P, limit: u64) -> io::Result<u64>
    where
        P: ByteProcessor + ?Sized,
    {
        self.check_reach(0)?;
        let mut left = limit;
        while left > 0 && self.request(1)? {
            let offered = left.min(self.available() as u64) as usize;
            let consumed = self.ring.process(processor, offered)?;
            left -= consumed as u64;
            if consumed < offered {
                break;
            }
        }
        Ok(limit - left)
    }

    #[inline]
    fn check_reach(&self, wanted: usize) -> Result<()> {
        match self.source {
            None => Err(Error::Closed),
            Some(_) if wanted <= self.capacity => Ok(()),
            Some(_) => Err(Error::CapacityExceeded { wanted, capacity: self.capacity }),
        }
    }

    /// One read from the source; false at its end.
    fn read_more(&mut self) -> io::Result<bool> {
        let source = self.source.as_mut().ok_or(Error::Closed)?;
        if !self.ended {
            // The consumed part of the first chunk is no use yet; one more chunk makes up for it.
            if self.ring.is_full() {
                self.ring.add_chunk(self.chunk_len)?;
            }
            self.ended = self.ring.read_from(source)? == 0;
        }
        Ok(!self.ended)
    }
}

impl<R: Read> Read for LookaheadReader<R> {
    #[inline]
    fn read(&mut self, destination: &mut [u8]) -> io::Result<usize> {
        let source = self.source.as_mut().ok_or(Error::Closed)?;
        if destination.len() >= self.chunk_len && !self.ring.has_next() && !self.ended {
            let count = read_once(source, destination)?;
            self.ended = count == 0;
            self.ring.note_bypassed(count);
            return Ok(count);
        }
        self.request(destination.len().min(1))?;
        Ok(self.ring.fill(destination))
    }
}

impl<R: Read> BufRead for LookaheadReader<R> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.request(1)?;
        Ok(self.ring.first_chunk())
    }

    #[inline]
    fn consume(&mut self, count: usize) {
        self.ring.skip(count);
    }
}
