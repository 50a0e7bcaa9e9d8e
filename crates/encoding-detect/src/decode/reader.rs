//! The decoding reader.

use std::fmt;
use std::io::{self, BufRead, Read};

use super::queue::Queue;
use super::stream::Stream;
use crate::{Encoding, Options, Verdict};

/// Smaller destinations are served from the reader's own buffer, to spare the source tiny reads.
const MIN_DIRECT_READ: usize = 1024;
const BUFFER_LEN: usize = 32 * 1024;

/// Reads a stream in any encoding as UTF-8, in one pass and constant memory.
///
/// ```
/// use std::io::BufRead;
/// use encoding_detect::{DecodingReader, Encoding};
///
/// let utf16: Vec<u8> = "héllo\nwörld\n".encode_utf16().flat_map(u16::to_be_bytes).collect();
/// let mut reader = DecodingReader::new(&utf16[..]);
/// let lines: Vec<String> = (&mut reader).lines().collect::<Result<_, _>>()?;
/// assert_eq!(lines, ["héllo", "wörld"]);
/// assert_eq!(reader.encoding(), Some(Encoding::UTF_16BE));
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// The reader inspects an opening [window](Options::window) for a mark, UTF-16, UTF-32 or binary
/// data. Failing those, ASCII flows while the encoding is undecided, and a second window, from
/// the first other byte, chooses between UTF-8 and the fallback for good. A line end closes a
/// window early after 16 bytes of plain text, so that a live pipe is not held up. The text always
/// equals the whole input decoded with the encoding finally reported.
///
/// A read into 1,024 bytes or more gives whole characters, unless a smaller read has split one.
/// ASCII and UTF-8 then go from the source straight into the destination and are validated there.
///
/// # Errors
///
/// Binary input, an encoding that cannot be read, and input that the options refuse give an
/// [`io::Error`] that holds a [`DecodeError`](crate::DecodeError). All the text before it is
/// delivered first, and every later read repeats it. The source's errors are passed on and lose
/// nothing, so a read can be tried again after `Interrupted` or `WouldBlock`.
pub struct DecodingReader<R> {
    stream: Stream<R>,
    /// Decoded and not yet delivered.
    text: Queue,
}

impl Options {
    /// A reader of `source` with these options. It reads and allocates nothing yet.
    pub fn reader<R: Read>(self, source: R) -> DecodingReader<R> {
        DecodingReader { stream: Stream::new(source, self), text: Queue::default() }
    }
}

impl<R: Read> DecodingReader<R> {
    /// A reader with the [default options](Options::new); [`Options::reader`] takes others.
    pub fn new(source: R) -> Self {
        Options::new().reader(source)
    }
}

impl<R> DecodingReader<R> {
    /// The verdict, which is final, or `None` while only ASCII has been read. A stream that ends
    /// undecided is ASCII.
    pub fn verdict(&self) -> Option<Verdict> {
        self.stream.decoder.verdict()
    }

    /// The encoding of the [`verdict`](Self::verdict): `None` while undecided, or if binary.
    pub fn encoding(&self) -> Option<Encoding> {
        self.verdict()?.encoding()
    }

    /// How many malformed sequences have become U+FFFD so far.
    pub fn replacements(&self) -> u64 {
        self.stream.decoder.replacements()
    }

    /// The source.
    pub fn get_ref(&self) -> &R {
        &self.stream.source
    }

    /// The source. Bytes read from it directly are lost to the reader.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.stream.source
    }

    /// Gives the source back, dropping whatever was read ahead.
    pub fn into_inner(self) -> R {
        self.stream.source
    }
}

impl<R: Read> Read for DecodingReader<R> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        if output.is_empty() {
            return Ok(0);
        }
        if output.len() >= MIN_DIRECT_READ && self.text.bytes().is_empty() {
            return self.stream.read(output);
        }
        let text = self.fill_buf()?;
        let most = text.len().min(output.len());
        let is_boundary = |&at: &usize| text.get(at).is_none_or(|byte| byte & 0xC0 != 0x80);
        let len = (1..=most).rev().find(is_boundary).unwrap_or(most);
        output[..len].copy_from_slice(&text[..len]);
        self.consume(len);
        Ok(len)
    }
}

impl<R: Read> BufRead for DecodingReader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.text.bytes().is_empty() {
            self.text.fill_with(BUFFER_LEN, |room| self.stream.read(room))?;
        }
        Ok(self.text.bytes())
    }

    fn consume(&mut self, len: usize) {
        self.text.consume(len);
    }
}

impl<R: fmt::Debug> fmt::Debug for DecodingReader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DecodingReader")
            .field("source", self.get_ref())
            .field("verdict", &self.verdict())
            .finish_non_exhaustive()
    }
}
