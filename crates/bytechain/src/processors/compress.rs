use std::fmt;
use std::io::{self, Write};

use crate::{BoxError, Metadata, Processor, StageBuffer};

/// An encoder's output depends on how it is fed, so it gets the same blocks at any chunking.
const BLOCK_LEN: usize = 16 * 1024;

/// Packs the stream. Needs the feature `gzip` or `zstd`.
///
/// The output is the same at any chunking. So it is complete only when the stream ends: a flush
/// does not reach what the encoder holds.
///
/// ```
/// # #[cfg(feature = "gzip")] {
/// use bytechain::Pipeline;
/// use bytechain::processors::{Compress, Decompress};
///
/// let packed = Pipeline::new().stage(Compress::gzip().with_level(9)).apply(&[7; 5000])?;
/// assert!(packed.len() < 100);
/// assert_eq!(Pipeline::new().stage(Decompress::new()).apply(&packed)?, [7; 5000]);
/// # }
/// # Ok::<(), bytechain::Error>(())
/// ```
pub struct Compress {
    start: fn(level: u32) -> io::Result<Box<dyn Encoder>>,
    level: u32,
    encoder: Option<Box<dyn Encoder>>,
}

trait Encoder: Write + Send {
    fn output(&mut self) -> &mut Vec<u8>;
    fn end(&mut self) -> io::Result<()>;
}

impl Compress {
    /// A stage that writes gzip, at level 6.
    #[cfg(feature = "gzip")]
    pub fn gzip() -> Self {
        let start = |level: u32| {
            let level = flate2::Compression::new(level.min(9));
            Ok(Box::new(flate2::write::GzEncoder::new(Vec::new(), level)) as _)
        };
        Self { start, level: 6, encoder: None }
    }

    /// A stage that writes Zstandard with a checksum, at level 3. At no level does its window
    /// exceed what [`Decompress`](super::Decompress) allows by default.
    #[cfg(feature = "zstd")]
    pub fn zstd() -> Self {
        let start = |level: u32| {
            let mut encoder = zstd::Encoder::new(Vec::new(), level.clamp(1, 22) as i32)?;
            encoder.include_checksum(true)?;
            if level > 3 {
                encoder.window_log(super::decompress::DEFAULT_MAX_WINDOW.ilog2())?;
            }
            Ok(Box::new(encoder) as _)
        };
        Self { start, level: 3, encoder: None }
    }

    /// Sets how hard it tries: 0 to 9 for gzip, 1 to 22 for Zstandard. Any other level counts as
    /// the nearest.
    #[must_use]
    pub fn with_level(self, level: u32) -> Self {
        Self { level, ..self }
    }
}

impl Processor for Compress {
    fn process(
        &mut self,
        buffer: &mut StageBuffer<'_>,
        _: &mut Metadata,
        eos: bool,
    ) -> Result<(), BoxError> {
        let block = &buffer.as_slice()[..buffer.len().min(BLOCK_LEN)];
        if block.len() < BLOCK_LEN && !eos {
            return Ok(());
        }
        let encoder = match &mut self.encoder {
            Some(encoder) => encoder,
            none => none.insert((self.start)(self.level)?),
        };
        encoder.write_all(block)?;
        buffer.remove(block.len())?;
        if eos && buffer.is_empty() {
            encoder.end()?;
        }
        buffer.insert(&*encoder.output())?;
        encoder.output().clear();
        Ok(())
    }

    fn lookahead(&self) -> usize {
        BLOCK_LEN - 1
    }
}

impl fmt::Debug for Compress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Compress").field("level", &self.level).finish_non_exhaustive()
    }
}

#[cfg(feature = "gzip")]
impl Encoder for flate2::write::GzEncoder<Vec<u8>> {
    fn output(&mut self) -> &mut Vec<u8> {
        self.get_mut()
    }

    fn end(&mut self) -> io::Result<()> {
        self.try_finish()
    }
}

#[cfg(feature = "zstd")]
impl Encoder for zstd::Encoder<'static, Vec<u8>> {
    fn output(&mut self) -> &mut Vec<u8> {
        self.get_mut()
    }

    fn end(&mut self) -> io::Result<()> {
        self.do_finish()
    }
}
