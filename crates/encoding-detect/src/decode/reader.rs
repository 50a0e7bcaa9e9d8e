//! The decoding reader.

use std::io::{self, BufRead, Read};

use super::stream::Stream;
use crate::Options;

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
/// | Stage | Holds back | Ends with |
/// |---|---|---|
/// | opening window | up to 1,024 bytes | a mark, UTF-16, UTF-32 or binary; EBCDIC goes on to sampling; otherwise the next stage |
/// | undecided | nothing: ASCII flows, but a guess waits for the line of an escape | that escape's encoding, the first byte above `7F`, or the end (ASCII) |
/// | second window | up to 1,024 bytes from that byte | UTF-8, binary or the fallback |
/// | sampling, only for a guess | up to 256 KiB from that byte | the guess |
/// | committed | an incomplete character | the end |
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
///
/// # Where a detector differs
///
/// In a guess, the reader and a [`Detector`](crate::Detector) name the same encoding for any input
/// under 256 KiB but these, in which the reader has delivered text that it cannot take back:
///
/// | Input | Reader | Detector |
/// |---|---|---|
/// | the first line with a non-ASCII byte, or 1,024 bytes from it, is valid UTF-8, and legacy or binary bytes follow | UTF-8, with malformed bytes | a legacy encoding, or binary |
/// | a plain first line, then binary data or UTF-16 within the first 1,024 bytes | judges only from the first byte above `7F` | binary or UTF-16 |
pub struct DecodingReader<R> {
    source: R,
    stream: Stream,
}

impl Options {
    /// A reader of `source` with these options. It reads and allocates nothing yet.
    pub fn reader<R: Read>(self, source: R) -> DecodingReader<R> {
        DecodingReader { source, stream: Stream::new(self) }
    }
}

impl<R: Read> DecodingReader<R> {
    /// A reader with the [default options](Options::new); [`Options::reader`] takes others.
    pub fn new(source: R) -> Self {
        Options::new().reader(source)
    }
}

/// Implements what the blocking and the async reader have in common.
macro_rules! accessors {
    ($reader:ident) => {
        impl<R> $reader<R> {
            /// The verdict, which is final, or `None` while only ASCII has been read. A stream that ends
            /// undecided is ASCII.
            pub fn verdict(&self) -> Option<crate::Verdict> {
                self.stream.decoder().verdict()
            }

            /// The encoding of the [`verdict`](Self::verdict): `None` while undecided, or if binary.
            pub fn encoding(&self) -> Option<crate::Encoding> {
                self.verdict()?.encoding()
            }

            /// How many malformed sequences have become U+FFFD so far.
            pub fn replacements(&self) -> u64 {
                self.stream.decoder().replacements()
            }

            /// The source.
            pub fn get_ref(&self) -> &R {
                &self.source
            }

            /// The source. Bytes read from it directly are lost to the reader.
            pub fn get_mut(&mut self) -> &mut R {
                &mut self.source
            }

            /// Gives the source back, dropping whatever was read ahead.
            pub fn into_inner(self) -> R {
                self.source
            }
        }

        impl<R: std::fmt::Debug> std::fmt::Debug for $reader<R> {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_struct(stringify!($reader))
                    .field("source", self.get_ref())
                    .field("verdict", &self.verdict())
                    .finish_non_exhaustive()
            }
        }
    };
}
#[cfg(feature = "tokio")]
pub(super) use accessors;

accessors!(DecodingReader);

impl<R: Read> Read for DecodingReader<R> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        self.stream.read(&mut self.source, output)
    }
}

impl<R: Read> BufRead for DecodingReader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.stream.fill_buf(&mut self.source)
    }

    fn consume(&mut self, len: usize) {
        self.stream.text.consume(len);
    }
}
