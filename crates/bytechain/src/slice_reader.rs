use bytes::Buf;

use crate::ByteRead;

/// [`ByteRead`] for bytes that lie in one piece: a `&[u8]`, a `Bytes` or a `BytesMut`, owned or
/// mutably borrowed. What it consumes is gone from them.
///
/// Those types do not implement the trait themselves, because its `chunks`, `first_chunk` and
/// `fill` would hide a slice's methods of the same names wherever it is imported.
///
/// ```
/// use bytechain::{ByteOrder, ByteRead, SliceReader};
///
/// let mut received = bytes::BytesMut::from(&b"\x00\x02hi"[..]);
///
/// // A reader of a borrowed slice looks ahead.
/// let mut ahead = SliceReader::new(&received[..]);
/// let len = ahead.read_value::<u16>(ByteOrder::BigEndian)?;
/// ahead.require(len.into())?;
///
/// let header = ahead.position();
/// SliceReader::new(&mut received).skip(header);
/// assert_eq!(received, "hi");
/// # Ok::<(), bytechain::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct SliceReader<B> {
    bytes: B,
    position: usize,
}

impl<B: Buf + AsRef<[u8]>> SliceReader<B> {
    /// A reader of `bytes`, whose `as_ref` shows what their [`Buf`] has remaining.
    #[inline]
    pub fn new(bytes: B) -> Self {
        Self { bytes, position: 0 }
    }

    /// How many bytes this reader has consumed.
    #[inline]
    pub fn position(&self) -> usize {
        self.position
    }

    /// Gives back the unread bytes.
    #[inline]
    pub fn into_inner(self) -> B {
        self.bytes
    }
}

impl<B: Buf + AsRef<[u8]>> ByteRead for SliceReader<B> {
    #[inline]
    fn bytes_available(&self) -> usize {
        self.bytes.as_ref().len()
    }

    #[inline]
    fn chunks(&self) -> impl Iterator<Item = &[u8]> {
        self.has_next().then(|| self.bytes.as_ref()).into_iter()
    }

    #[inline]
    fn skip(&mut self, count: usize) -> usize {
        let count = count.min(self.bytes_available());
        self.bytes.advance(count);
        self.position += count;
        count
    }

    #[inline]
    fn first_chunk(&self) -> &[u8] {
        self.bytes.as_ref()
    }
}
