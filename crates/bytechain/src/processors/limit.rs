use crate::{BoxError, Error, Metadata, Processor, StageBuffer};

/// Forwards up to so many bytes, and fails the stream if there is one more.
///
/// The failure's `source()` is [`Error::LimitExceeded`], and its kind is `FileTooLarge`, which a
/// server answers with 413. It counts its own input: behind `Decompress` it stops a compression
/// bomb, and in front it bounds what is received.
///
/// ```
/// use bytechain::Pipeline;
/// use bytechain::processors::Limit;
///
/// assert_eq!(Pipeline::new().stage(Limit::new(4)).apply(b"four")?, b"four");
/// let error = Pipeline::new().stage(Limit::new(4)).apply(b"five!").unwrap_err();
/// assert_eq!(error.kind(), std::io::ErrorKind::FileTooLarge);
/// # Ok::<(), bytechain::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Limit(u64);

impl Limit {
    /// A stage that allows `bytes` bytes.
    pub const fn new(bytes: u64) -> Self {
        Self(bytes)
    }
}

impl Processor for Limit {
    fn process(
        &mut self,
        buffer: &mut StageBuffer<'_>,
        _: &mut Metadata,
        _: bool,
    ) -> Result<(), BoxError> {
        let allowed = self.0.saturating_sub(buffer.position());
        buffer.skip(allowed.min(buffer.len() as u64) as usize)?;
        if buffer.is_empty() { Ok(()) } else { Err(Error::LimitExceeded { limit: self.0 }.into()) }
    }

    fn lookahead(&self) -> usize {
        0
    }
}
