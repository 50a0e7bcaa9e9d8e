#[cfg(feature = "tokio")]
mod async_io;
mod edits;
mod metadata;
mod processor;
mod provider;
mod reader;
mod splicer;
mod stage;
mod stage_buffer;
mod writer;

use std::any::Any;
use std::io::{Read, Write};
use std::{fmt, mem};

#[cfg(feature = "tokio")]
pub use async_io::{AsyncPipelineReader, AsyncPipelineWriter};
pub use metadata::{Key, Metadata};
pub use processor::{FromFn, Processor, from_fn};
pub use provider::Provider;
pub use reader::PipelineReader;
pub use stage_buffer::StageBuffer;
pub use writer::PipelineWriter;

use crate::{Chain, Chunk, Error, Pool, Result};
use splicer::Splicer;
use stage::{Downstream, Output, Stage, WINDOW_LEN};

/// The most input that an adapter takes in one call, which bounds the output that it must queue.
const MAX_STEP: usize = 4 * WINDOW_LEN;

/// The methods by which a reader or writer shows the pipeline in its field `$core`.
macro_rules! adapter_accessors {
    ($core:ident) => {
        /// The pipeline, for its [processors](Pipeline::processor).
        pub fn pipeline(&self) -> &Pipeline {
            &self.$core.pipeline
        }

        /// See [`Pipeline::metadata`].
        pub fn metadata(&self) -> &Metadata {
            self.pipeline().metadata()
        }

        /// See [`Pipeline::is_done`].
        pub fn is_done(&self) -> bool {
            self.pipeline().is_done()
        }
    };
}

/// The methods by which an adapter gives access to the source or sink in its field `$inner`.
macro_rules! inner_accessors {
    ($inner:ident: $type:ty, $core:ident) => {
        #[doc = concat!("The ", stringify!($inner), ".")]
        pub fn get_ref(&self) -> &$type {
            &self.$inner
        }

        #[doc = concat!("The ", stringify!($inner), ". Using it directly bypasses the pipeline.")]
        pub fn get_mut(&mut self) -> &mut $type {
            &mut self.$inner
        }

        #[doc = concat!("The ", stringify!($inner), " and the metadata so far.")]
        /// Bytes that are still inside the pipeline are dropped.
        pub fn into_parts(self) -> ($type, Metadata) {
            (self.$inner, self.$core.pipeline.into_metadata())
        }
    };
}

use {adapter_accessors, inner_accessors};

/// [`Processor`]s that one stream passes through in order, and the [`Metadata`] that they share.
///
/// The pipeline does no I/O. [`push`](Self::push) bytes into it, or make it a
/// [`reader`](Self::reader) or a [`writer`](Self::writer). Bytes that no stage edits or holds back
/// are not copied. After an error, every later call fails with the same error.
///
/// ```
/// use bytechain::{Pipeline, from_fn};
///
/// let mut pipeline = Pipeline::new().stage(from_fn(|buffer, _, eos| {
///     buffer.skip_all();
///     if eos {
///         buffer.insert("!")?;
///     }
///     Ok(())
/// }));
/// let mut output = Vec::new();
/// pipeline.push(b"hel", |bytes| output.extend_from_slice(bytes))?;
/// pipeline.push(b"lo", |bytes| output.extend_from_slice(bytes))?;
/// pipeline.finish(|bytes| output.extend_from_slice(bytes))?;
/// assert_eq!(output, b"hello!");
/// # Ok::<(), bytechain::Error>(())
/// ```
#[derive(Default)]
pub struct Pipeline {
    stages: Vec<Stage>,
    metadata: Metadata,
    pool: Option<Pool>,
    state: State,
    failure: Option<Error>,
    /// Kept between calls of `push_chunk` for its capacity.
    splicer: Splicer,
}

#[derive(Debug, Default, Clone, Copy)]
enum State {
    #[default]
    Open,
    Finished,
    /// Also while the stages run, so that a panic, which leaves them half-way, ends the stream.
    Failed,
}

impl Pipeline {
    /// A pipeline without stages, which forwards everything.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a stage after the others.
    #[must_use]
    pub fn stage(mut self, processor: impl Processor) -> Self {
        self.stages.push(Stage::new(self.stages.len(), processor));
        self
    }

    /// Starts from these values. They survive unless a stage sets the same name.
    #[must_use]
    pub fn with_metadata(mut self, metadata: Metadata) -> Self {
        self.metadata = metadata;
        self
    }

    /// Sets where a reader or writer gets the arrays for bytes that must wait. By default each has
    /// its own pool of 64 KiB arrays.
    #[must_use]
    pub fn with_pool(mut self, pool: Pool) -> Self {
        self.pool = Some(pool);
        self
    }

    /// A reader that pulls `source` through the pipeline.
    pub fn reader<R: Read>(self, source: R) -> PipelineReader<R> {
        PipelineReader::new(self, source)
    }

    /// A writer that pushes through the pipeline into `sink`.
    pub fn writer<W: Write>(self, sink: W) -> PipelineWriter<W> {
        PipelineWriter::new(self, sink)
    }

    /// A tokio reader that pulls `source` through the pipeline.
    #[cfg(feature = "tokio")]
    pub fn async_reader<R: tokio::io::AsyncRead + Unpin>(
        self,
        source: R,
    ) -> AsyncPipelineReader<R> {
        AsyncPipelineReader::new(self, source)
    }

    /// A tokio writer that pushes through the pipeline into `sink`.
    #[cfg(feature = "tokio")]
    pub fn async_writer<W: tokio::io::AsyncWrite + Unpin>(self, sink: W) -> AsyncPipelineWriter<W> {
        AsyncPipelineWriter::new(self, sink)
    }

    /// Runs `input` through the stages, and lends `output` each slice that leaves the last one.
    ///
    /// # Errors
    ///
    /// [`Error::Processor`] or [`Error::LookaheadExceeded`] from a stage; [`Error::Closed`] after
    /// [`finish`](Self::finish).
    pub fn push(&mut self, input: &[u8], mut output: impl FnMut(&[u8])) -> Result<()> {
        self.push_owned(input, None, |bytes, _| output(bytes))
    }

    /// Like [`push`](Self::push), but the output is appended to a chain, where long unedited runs
    /// share the storage of `input`, and large inserted chunks their own.
    ///
    /// # Errors
    ///
    /// As for `push`.
    pub fn push_chunk(&mut self, input: impl Into<Chunk>, output: &mut Chain) -> Result<()> {
        let input = input.into();
        let mut splicer = mem::take(&mut self.splicer);
        let result =
            self.push_owned(&input, Some(&input), |bytes, owner| splicer.add(output, bytes, owner));
        splicer.commit(output);
        self.splicer = splicer;
        result
    }

    /// Ends the stream: each stage in turn gets its last call, and `output` the remaining bytes.
    /// Finishing again does nothing.
    ///
    /// # Errors
    ///
    /// [`Error::Processor`] or [`Error::LookaheadExceeded`] from a stage.
    pub fn finish(&mut self, mut output: impl FnMut(&[u8])) -> Result<()> {
        self.finish_owned(&mut |bytes, _| output(bytes))
    }

    /// Pushes `input`, finishes, and returns the output.
    ///
    /// # Errors
    ///
    /// As for [`push`](Self::push).
    pub fn apply(&mut self, input: &[u8]) -> Result<Vec<u8>> {
        let mut output = Vec::with_capacity(input.len());
        self.push(input, |bytes| output.extend_from_slice(bytes))?;
        self.finish(|bytes| output.extend_from_slice(bytes))?;
        Ok(output)
    }

    /// The metadata so far; complete once the pipeline [is done](Self::is_done).
    pub fn metadata(&self) -> &Metadata {
        &self.metadata
    }

    /// Gives up the pipeline for its metadata.
    pub fn into_metadata(self) -> Metadata {
        self.metadata
    }

    /// Whether the metadata is complete: the stream has ended, or every processor
    /// [says so](Processor::is_done). Never true after an error.
    pub fn is_done(&self) -> bool {
        match self.state {
            State::Open => self.stages.iter().all(|stage| stage.processor.is_done()),
            State::Finished => true,
            State::Failed => false,
        }
    }

    /// The first processor of type `P`, for results that it keeps to itself.
    pub fn processor<P: Processor>(&self) -> Option<&P> {
        self.stages.iter().find_map(|stage| (&*stage.processor as &dyn Any).downcast_ref())
    }

    /// Pushes `input`, which may lie within `owner`. The output too comes with a chunk that it may
    /// lie within.
    #[inline(always)]
    fn push_owned(
        &mut self,
        input: &[u8],
        owner: Option<&Chunk>,
        output: impl FnMut(&[u8], Option<&Chunk>),
    ) -> Result<()> {
        self.run(
            #[inline(always)]
            |stages, metadata| {
                if input.is_empty() {
                    Ok(())
                } else {
                    stage::push(stages, metadata, input, owner, output)
                }
            },
        )
    }

    fn finish_owned(&mut self, output: &mut Output<'_>) -> Result<()> {
        if !self.is_finished() {
            self.run(|stages, metadata| {
                Downstream { stages, metadata, output, owner: None }.finish()
            })?;
            self.state = State::Finished;
        }
        Ok(())
    }

    #[inline]
    fn is_finished(&self) -> bool {
        matches!(self.state, State::Finished)
    }

    #[inline]
    fn check_not_failed(&self) -> Result<()> {
        if matches!(self.state, State::Open | State::Finished) {
            Ok(())
        } else {
            Err(self.refusal())
        }
    }

    /// Why the pipeline takes no more input.
    #[cold]
    fn refusal(&self) -> Error {
        self.failure.clone().unwrap_or(Error::Closed)
    }

    /// A queue for an adapter's waiting output.
    fn queue(&self) -> Chain {
        Chain::with_factory(self.pool.clone().unwrap_or_else(default_pool))
    }

    #[inline(always)]
    fn run(&mut self, step: impl FnOnce(&mut [Stage], &mut Metadata) -> Result<()>) -> Result<()> {
        if !matches!(self.state, State::Open) {
            return Err(self.refusal());
        }
        self.state = State::Failed;
        // Passing a successful result on would copy all its bytes, and that load waits until the
        // caller's last copy has reached the cache.
        if let Err(error) = step(&mut self.stages, &mut self.metadata) {
            self.failure = Some(error);
            return Err(self.refusal());
        }
        self.state = State::Open;
        Ok(())
    }
}

fn default_pool() -> Pool {
    Pool::new(16, WINDOW_LEN)
}

impl fmt::Debug for Pipeline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pipeline")
            .field("stages", &self.stages.len())
            .field("metadata", &self.metadata)
            .field("state", &self.state)
            .field("failure", &self.failure)
            .finish()
    }
}
