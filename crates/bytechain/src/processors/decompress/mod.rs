#[cfg(feature = "gzip")]
mod gzip;
mod unpacker;
#[cfg(feature = "zstd")]
mod zstd;

use std::fmt;

use crate::{BoxError, Key, Metadata, Processor, StageBuffer};
use unpacker::{Decoder, Signature, Unpacker};

/// With the decoder's blocks and the output that may wait in a pipeline, this stays below 4 MiB.
#[cfg(feature = "zstd")]
pub(super) const DEFAULT_MAX_WINDOW: u64 = 2 << 20;

/// The longest header of a Zstandard frame, which is read in one piece.
const LONGEST_HEADER: usize = 18;

/// Unpacks a stream that starts with the signature of gzip or Zstandard, and forwards any other
/// unchanged. It knows each format with the feature of its name, `gzip` or `zstd`.
///
/// It unpacks only as fast as the output is taken, so a compression bomb before a
/// [`Limit`](super::Limit) costs at most 4 MiB. One layer is unpacked: members or frames of one
/// format, which zeros may follow.
///
/// A stream that is cut short fails with [`Truncated`](crate::Error::Truncated). One that breaks its format, fails
/// its checksum or has other bytes at its end fails with [`Damaged`](crate::Error::Damaged). A checksum comes last,
/// so trust the output only once the stream has ended well.
///
/// ```
/// # #[cfg(feature = "gzip")] {
/// use bytechain::Pipeline;
/// use bytechain::processors::{Compress, Decompress, Limit};
///
/// let bomb = Pipeline::new().stage(Compress::gzip()).apply(&vec![0; 1 << 20])?;
/// let guarded = || Pipeline::new().stage(Decompress::new()).stage(Limit::new(10_000));
/// assert_eq!(guarded().apply(&bomb).unwrap_err().kind(), std::io::ErrorKind::FileTooLarge);
/// assert_eq!(guarded().apply(b"not packed")?, b"not packed");
/// # }
/// # Ok::<(), bytechain::Error>(())
/// ```
pub struct Decompress {
    #[cfg(feature = "zstd")]
    max_window: u64,
    stream: Stream,
}

enum Stream {
    Unseen,
    Plain,
    Packed(Unpacker),
}

impl Decompress {
    /// The format that is being unpacked, `"gzip"` or `"zstd"`: `"compression"`. A plain stream
    /// sets nothing.
    pub const FORMAT: Key<'static, &'static str> = Key::new("compression");

    /// A stage that knows the formats whose features are on.
    pub fn new() -> Self {
        Self {
            #[cfg(feature = "zstd")]
            max_window: DEFAULT_MAX_WINDOW,
            stream: Stream::Unseen,
        }
    }

    /// Sets how much earlier output is kept for Zstandard to refer to: 2 MiB by default, and at
    /// least 128 KiB. A bomb can then cost that much, and 2 MiB more.
    ///
    /// A frame that declares a larger window is unpacked while all its output fits, and then fails
    /// with [`WindowTooLarge`](crate::Error::WindowTooLarge). The default takes any frame of `zstd -8` or less, and others
    /// of up to 2 MiB. Long frames of `zstd -19` need 8 MiB, and those of `--long` 128 MiB.
    #[cfg(feature = "zstd")]
    #[must_use]
    pub fn with_max_window(self, bytes: u64) -> Self {
        Self { max_window: bytes, ..self }
    }

    fn recognise(&self, head: &[u8], metadata: &mut Metadata, eos: bool) -> Stream {
        let decoders: [Box<dyn Decoder>; _] = [
            #[cfg(feature = "gzip")]
            Box::new(gzip::Gzip::default()),
            #[cfg(feature = "zstd")]
            Box::new(zstd::Zstd::new(self.max_window)),
        ];
        for decoder in decoders {
            match decoder.recognise(head) {
                Signature::Possible | Signature::Likely if !eos => return Stream::Unseen,
                Signature::Present | Signature::Likely => {
                    metadata.set(Self::FORMAT, decoder.format());
                    return Stream::Packed(Unpacker::new(decoder));
                }
                Signature::Possible | Signature::Absent => {}
            }
        }
        Stream::Plain
    }
}

impl Default for Decompress {
    fn default() -> Self {
        Self::new()
    }
}

impl Processor for Decompress {
    fn process(
        &mut self,
        buffer: &mut StageBuffer<'_>,
        metadata: &mut Metadata,
        eos: bool,
    ) -> Result<(), BoxError> {
        if matches!(self.stream, Stream::Unseen) {
            self.stream = self.recognise(buffer.as_slice(), metadata, eos);
        }
        match &mut self.stream {
            Stream::Unseen => {}
            Stream::Plain => _ = buffer.skip(usize::MAX)?,
            Stream::Packed(unpacker) => unpacker.step(buffer, eos)?,
        }
        Ok(())
    }

    fn lookahead(&self) -> usize {
        LONGEST_HEADER - 1
    }

    fn is_done(&self) -> bool {
        !matches!(self.stream, Stream::Unseen)
    }
}

impl fmt::Debug for Decompress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decompress").finish_non_exhaustive()
    }
}
