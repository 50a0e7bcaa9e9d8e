use std::collections::VecDeque;
use std::fmt;
use std::io::{self, Read};

use bytes::Bytes;
use nio_buffer::ByteBuffer;

use crate::byte_read::{copy_ahead, standard_readers};
use crate::transfer::read_once;
use crate::{ByteRead, Chain, Chunk, Error, Lookahead, Result, Squirt};

/// A fixed ring of chunks, read in order and refilled from a source. Drained chunks are reused.
///
/// ```
/// use bytechain::{ByteRead, RotatingBuffer};
///
/// let mut source = &b"abcdef"[..];
/// let mut ring = RotatingBuffer::empty(2, 2)?;
/// assert!(!ring.refill(&mut source)?);
/// assert_eq!(&ring.read_array()?, b"abc");
/// ring.refill(&mut source)?; // into the chunk that held "ab"
/// assert!(ring.starts_with(b"def"));
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct RotatingBuffer {
    /// Its chunks are never shared, so they stay writable.
    unread: Chain,
    free: VecDeque<Chunk>,
    capacity: usize,
}

impl RotatingBuffer {
    /// A ring of these arrays (`Vec`s or [`Squirt`]s), whose content is their concatenation.
    ///
    /// # Errors
    ///
    /// [`Error::NoChunks`] if there are none, or all are empty.
    pub fn new(chunks: impl IntoIterator<Item = impl Into<Squirt>>) -> Result<Self> {
        let unread: Chain = chunks.into_iter().map(Into::<Squirt>::into).collect();
        match unread.bytes_available() {
            0 => Err(Error::NoChunks),
            capacity => Ok(Self { unread, free: VecDeque::new(), capacity }),
        }
    }

    /// A ring of `chunk_count` chunks of `chunk_len` bytes, with nothing to read yet.
    ///
    /// # Errors
    ///
    /// [`Error::NoChunks`] if either is 0, or [`Error::Allocation`].
    pub fn empty(chunk_count: usize, chunk_len: usize) -> Result<Self> {
        if chunk_count == 0 || chunk_len == 0 {
            return Err(Error::NoChunks);
        }
        let mut ring = Self { unread: Chain::new(), free: VecDeque::new(), capacity: 0 };
        let len = chunk_count.saturating_mul(chunk_len);
        if isize::try_from(len).is_err() || ring.free.try_reserve_exact(chunk_count).is_err() {
            return Err(Error::Allocation { len });
        }
        (0..chunk_count).try_for_each(|_| ring.add_chunk(chunk_len))?;
        Ok(ring)
    }

    /// The total length of the chunks.
    pub fn capacity(&self) -> usize {
        self.capacity
    }

    /// How many bytes have been consumed.
    pub fn position(&self) -> u64 {
        self.unread.position()
    }

    /// Reads until the ring is full (false) or `source` ends (true). Unread bytes are never
    /// overwritten, and a chunk is not reused before all of it has been consumed.
    ///
    /// # Errors
    ///
    /// The source's, except `Interrupted`. What was read before stays buffered.
    pub fn refill(&mut self, mut source: impl Read) -> io::Result<bool> {
        while !self.is_full() {
            if self.read_from(&mut source)? == 0 {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The chunk under the cursor, with its consumed part; empty if nothing is unread.
    pub fn current_chunk(&self) -> &[u8] {
        self.unread.front().map_or(&[], |chunk| chunk.with_consumed().0)
    }

    /// Where the cursor stands in the [`current_chunk`](Self::current_chunk).
    pub fn current_index(&self) -> usize {
        self.unread.front().map_or(0, |chunk| chunk.with_consumed().1)
    }

    /// Drops the rest of the current chunk, and answers whether another follows.
    pub fn next_chunk(&mut self) -> bool {
        self.skip(self.current_chunk().len() - self.current_index());
        self.has_next()
    }

    /// See [`Chain::lookahead`].
    pub fn lookahead(&self) -> Lookahead<'_> {
        self.unread.lookahead()
    }

    /// See [`Chain::lookahead_at`].
    pub fn lookahead_at(&self, position: u64) -> Lookahead<'_> {
        self.unread.lookahead_at(position)
    }

    pub(crate) fn is_full(&mut self) -> bool {
        self.free.is_empty() && self.unread.spare().is_none()
    }

    pub(crate) fn add_chunk(&mut self, len: usize) -> Result<()> {
        let array = ByteBuffer::allocate(len).map_err(|_| Error::Allocation { len })?.into_inner();
        self.free.push_back(Chunk::from(Squirt::from(array)).emptied());
        self.capacity += len;
        Ok(())
    }

    /// One read into a ring that is not full.
    pub(crate) fn read_from(&mut self, source: &mut (impl Read + ?Sized)) -> io::Result<usize> {
        if let Some(room) = self.unread.spare() {
            let count = read_once(source, room)?;
            self.unread.grow(count);
            return Ok(count);
        }
        let count = read_once(source, self.free[0].spare())?;
        if let Some(mut chunk) = self.free.pop_front_if(|_| count > 0) {
            chunk.grow(count);
            self.unread.append(chunk);
        }
        Ok(count)
    }

    pub(crate) fn note_bypassed(&mut self, count: usize) {
        self.unread.note_bypassed(count);
    }

    fn bytes_ahead(&self, count: usize) -> Result<Bytes> {
        copy_ahead(self, count).map(Bytes::from)
    }
}

impl ByteRead for RotatingBuffer {
    #[inline]
    fn bytes_available(&self) -> usize {
        self.unread.bytes_available()
    }

    #[inline]
    fn chunks(&self) -> impl Iterator<Item = &[u8]> {
        self.unread.chunks()
    }

    #[inline]
    fn first_chunk(&self) -> &[u8] {
        self.unread.first_chunk()
    }

    #[inline]
    fn skip(&mut self, count: usize) -> usize {
        self.unread.skip_with(count, |drained| self.free.push_back(drained.emptied()))
    }
}

standard_readers!(RotatingBuffer);

/// The unread bytes, uncopied.
impl From<RotatingBuffer> for Chain {
    fn from(ring: RotatingBuffer) -> Self {
        ring.unread
    }
}

impl fmt::Debug for RotatingBuffer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RotatingBuffer")
            .field("unread", &self.unread)
            .field("capacity", &self.capacity)
            .finish()
    }
}
