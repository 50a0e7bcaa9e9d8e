//! Encoding as a stage of a bytechain pipeline.

use bytechain::{BoxError, Metadata, Processor, StageBuffer};

use super::SliceEncoder;

/// As a pipeline stage, the encoder turns a stream of UTF-8 into its encoding.
///
/// ```
/// use bytechain::Pipeline;
/// use encoding_detect::{Encoding, Options};
///
/// let latin1 = Options::new().encoding(Encoding::ISO_8859_1).slice_encoder();
/// let mut pipeline = Pipeline::new().stage(Options::new().slice_decoder()).stage(latin1);
/// assert_eq!(pipeline.apply(b"\xFF\xFEn\0\xE9\0")?, b"n\xE9");
/// # Ok::<(), bytechain::Error>(())
/// ```
impl Processor for SliceEncoder {
    fn process(
        &mut self,
        buffer: &mut StageBuffer<'_>,
        _: &mut Metadata,
        eos: bool,
    ) -> Result<(), BoxError> {
        let mut bytes = Vec::with_capacity(buffer.len());
        let outcome = self.encode(buffer.as_slice(), eos, &mut bytes);
        buffer.remove(buffer.len())?;
        buffer.insert(bytes)?;
        Ok(outcome?)
    }

    fn lookahead(&self) -> usize {
        0
    }
}
