use std::io::Write;

use crate::{BoxError, Metadata, Processor, StageBuffer};

/// Copies what passes to a second writer, such as a file or a hasher, and flushes it at the end.
///
/// Any error of that writer but `Interrupted` fails the pipeline. To look at it after writing
/// through a [`PipelineWriter`](crate::PipelineWriter), end the stream with `close`, since `finish`
/// drops the stages.
///
/// ```
/// use bytechain::Pipeline;
/// use bytechain::processors::{LineEnds, Tee};
///
/// let mut pipeline = Pipeline::new().stage(Tee::new(Vec::new())).stage(LineEnds::lf());
/// assert_eq!(pipeline.apply(b"a\r\n")?, b"a\n");
/// assert_eq!(pipeline.processor::<Tee<Vec<u8>>>().unwrap().get_ref(), b"a\r\n");
/// # Ok::<(), bytechain::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Tee<W>(W);

impl<W: Write> Tee<W> {
    /// A stage that writes to `copy`.
    pub fn new(copy: W) -> Self {
        Self(copy)
    }

    /// The writer.
    pub fn get_ref(&self) -> &W {
        &self.0
    }
}

impl<W: Write + Send + 'static> Processor for Tee<W> {
    fn process(
        &mut self,
        buffer: &mut StageBuffer<'_>,
        _: &mut Metadata,
        eos: bool,
    ) -> Result<(), BoxError> {
        self.0.write_all(buffer.as_slice())?;
        buffer.skip_all();
        if eos {
            crate::transfer::flush(&mut self.0)?;
        }
        Ok(())
    }

    fn lookahead(&self) -> usize {
        0
    }
}
