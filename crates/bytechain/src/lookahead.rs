use std::collections::vec_deque;
use std::{fmt, iter};

use bytes::Bytes;

use crate::byte_read::{copy_ahead, standard_readers};
use crate::{ByteRead, Chunk, Result};

/// A second cursor over a buffer. It reads like the buffer and consumes nothing there.
///
/// It borrows the buffer, so it can never see stale bytes. To carry on after the buffer was
/// refilled or read, keep the [`position`](Self::position) and pass it to `lookahead_at`.
///
/// ```
/// use bytechain::{ByteRead, Chain};
///
/// let mut chain = Chain::from_iter(["ab"]);
/// let mut ahead = chain.lookahead();
/// assert_eq!(ahead.skip(10), 2);
/// let reached = ahead.position();
///
/// chain.append("c");
/// assert_eq!(chain.lookahead_at(reached).peek()?, b'c');
/// assert_eq!(chain.peek()?, b'a');
/// # Ok::<(), bytechain::Error>(())
/// ```
#[derive(Clone)]
pub struct Lookahead<'a> {
    /// Empty only at the end.
    current: &'a [u8],
    following: vec_deque::Iter<'a, Chunk>,
    len: usize,
    /// The stream position of the end.
    end: u64,
}

impl<'a> Lookahead<'a> {
    pub(crate) fn new(
        mut following: vec_deque::Iter<'a, Chunk>,
        len: usize,
        position: u64,
    ) -> Self {
        let current = following.next().map_or(&[][..], |chunk| chunk);
        Self { current, following, len, end: position + len as u64 }
    }

    /// The offset of the next byte from the start of the stream.
    pub fn position(&self) -> u64 {
        self.end - self.len as u64
    }

    fn bytes_ahead(&self, count: usize) -> Result<Bytes> {
        copy_ahead(self, count).map(Bytes::from)
    }
}

impl ByteRead for Lookahead<'_> {
    #[inline]
    fn bytes_available(&self) -> usize {
        self.len
    }

    #[inline]
    fn chunks(&self) -> impl Iterator<Item = &[u8]> {
        let following = self.following.clone().map(|chunk| &**chunk);
        iter::once(self.current).chain(following).filter(|chunk| !chunk.is_empty())
    }

    #[inline]
    fn first_chunk(&self) -> &[u8] {
        self.current
    }

    #[inline]
    fn skip(&mut self, count: usize) -> usize {
        let count = count.min(self.len);
        let mut left = count;
        while left >= self.current.len()
            && let Some(next) = self.following.next()
        {
            left -= self.current.len();
            self.current = next;
        }
        self.current = &self.current[left..];
        self.len -= count;
        count
    }
}

standard_readers!(Lookahead<'_>);

impl fmt::Debug for Lookahead<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lookahead")
            .field("position", &self.position())
            .field("bytes_available", &self.len)
            .finish()
    }
}
