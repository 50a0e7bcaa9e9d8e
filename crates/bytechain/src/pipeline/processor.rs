use std::fmt;

use crate::{BoxError, Metadata, StageBuffer};

const DEFAULT_LOOKAHEAD: usize = 1024;

/// One step of a [`Pipeline`](crate::Pipeline): it inspects a stream, records metadata and may edit
/// the bytes.
///
/// ```
/// use bytechain::{BoxError, ByteRead, Metadata, Pipeline, Processor, StageBuffer};
///
/// struct DropComments;
///
/// impl Processor for DropComments {
///     fn process(
///         &mut self,
///         buffer: &mut StageBuffer,
///         _: &mut Metadata,
///         eos: bool,
///     ) -> Result<(), BoxError> {
///         buffer.skip(buffer.find(b"#").unwrap_or(buffer.len()))?;
///         match buffer.find(b"\n") {
///             Some(end) => buffer.remove(end)?,
///             None if eos => buffer.remove(buffer.len())?,
///             None => {} // offered again with more behind it
///         }
///         Ok(())
///     }
/// }
///
/// let edited = Pipeline::new().stage(DropComments).apply(b"a#1\nb#2\nc#3")?;
/// assert_eq!(edited, b"a\nb\nc");
/// # Ok::<(), bytechain::Error>(())
/// ```
pub trait Processor: Send + 'static {
    /// Consumes what it can of `buffer`.
    ///
    /// It is called again for as long as it consumes something and bytes remain, so handling one
    /// record a call is enough. What it then leaves is offered again with more input behind it.
    ///
    /// At the end of the stream it is called with `eos` set and what was still held back, even if
    /// that is nothing, and again by the same rule. Bytes that it then leaves are forwarded. So a
    /// trailer belongs in the call that empties the buffer.
    ///
    /// Before the end the buffer has at least one byte, except in a call that the processor
    /// [asked for](StageBuffer::call_again).
    ///
    /// # Errors
    ///
    /// Any error ends the stream, after what was consumed before it has been passed on.
    fn process(
        &mut self,
        buffer: &mut StageBuffer<'_>,
        metadata: &mut Metadata,
        eos: bool,
    ) -> Result<(), BoxError>;

    /// The most bytes that it holds back while waiting for more: 1,024 unless overridden. Asked
    /// once, when the stage is added; memory is taken only for what is really held.
    ///
    /// Holding back more when the input ends is
    /// [`LookaheadExceeded`](crate::Error::LookaheadExceeded). Before then there is a margin of
    /// 64 KiB, or of the lookahead if that is more, since a large chunk shows that much anyway. So
    /// a processor that needs more than it declares fails at every chunking or at none.
    fn lookahead(&self) -> usize {
        DEFAULT_LOOKAHEAD
    }

    /// How many consumed bytes [`StageBuffer::behind`] shows: none unless overridden. Asked once,
    /// when the stage is added. So many bytes at each end of a chunk are copied.
    fn lookbehind(&self) -> usize {
        0
    }

    /// Whether it will add nothing more to the metadata, so that the pipeline can be
    /// [done](crate::Pipeline::is_done) before the stream ends.
    fn is_done(&self) -> bool {
        false
    }
}

impl<P: Processor + ?Sized> Processor for Box<P> {
    fn process(
        &mut self,
        buffer: &mut StageBuffer<'_>,
        metadata: &mut Metadata,
        eos: bool,
    ) -> Result<(), BoxError> {
        (**self).process(buffer, metadata, eos)
    }

    fn lookahead(&self) -> usize {
        (**self).lookahead()
    }

    fn lookbehind(&self) -> usize {
        (**self).lookbehind()
    }

    fn is_done(&self) -> bool {
        (**self).is_done()
    }
}

/// Makes a [`Processor`] of a closure.
///
/// ```
/// use bytechain::{Key, Pipeline, from_fn};
///
/// const LINES: Key<usize> = Key::new("lines");
///
/// let mut pipeline = Pipeline::new().stage(from_fn(|buffer, metadata, _eos| {
///     let line_feeds = buffer.as_slice().iter().filter(|&&byte| byte == b'\n');
///     *metadata.get_or_default(LINES) += line_feeds.count();
///     buffer.skip_all();
///     Ok(())
/// }));
/// pipeline.apply(b"one\ntwo\n")?;
/// assert_eq!(pipeline.metadata().get(LINES), Some(&2));
/// # Ok::<(), bytechain::Error>(())
/// ```
pub fn from_fn<F>(process: F) -> FromFn<F>
where
    F: FnMut(&mut StageBuffer<'_>, &mut Metadata, bool) -> Result<(), BoxError> + Send + 'static,
{
    FromFn { process, lookahead: DEFAULT_LOOKAHEAD, lookbehind: 0 }
}

/// The processor that [`from_fn`] makes.
#[derive(Clone)]
pub struct FromFn<F> {
    process: F,
    lookahead: usize,
    lookbehind: usize,
}

impl<F> FromFn<F> {
    /// Declares the [lookahead](Processor::lookahead).
    #[must_use]
    pub fn with_lookahead(self, lookahead: usize) -> Self {
        Self { lookahead, ..self }
    }

    /// Declares the [lookbehind](Processor::lookbehind).
    #[must_use]
    pub fn with_lookbehind(self, lookbehind: usize) -> Self {
        Self { lookbehind, ..self }
    }
}

impl<F> Processor for FromFn<F>
where
    F: FnMut(&mut StageBuffer<'_>, &mut Metadata, bool) -> Result<(), BoxError> + Send + 'static,
{
    fn process(
        &mut self,
        buffer: &mut StageBuffer<'_>,
        metadata: &mut Metadata,
        eos: bool,
    ) -> Result<(), BoxError> {
        (self.process)(buffer, metadata, eos)
    }

    fn lookahead(&self) -> usize {
        self.lookahead
    }

    fn lookbehind(&self) -> usize {
        self.lookbehind
    }
}

impl<F> fmt::Debug for FromFn<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FromFn")
            .field("lookahead", &self.lookahead)
            .field("lookbehind", &self.lookbehind)
            .finish_non_exhaustive()
    }
}
