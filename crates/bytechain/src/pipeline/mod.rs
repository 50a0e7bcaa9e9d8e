#[cfg(feature = "tokio")]
mod async_io;
mod backlog;
#[cfg(feature = "http-body")]
mod body;
mod edits;
#[cfg(any(feature = "http-body", feature = "stream"))]
mod frames;
mod metadata;
mod pending;
mod processor;
mod provider;
mod reader;
mod splicer;
mod stage;
mod stage_buffer;
#[cfg(feature = "stream")]
mod stream;
mod writer;

use std::any::Any;
use std::io::{Read, Write};
use std::{fmt, mem};

#[cfg(feature = "tokio")]
pub use async_io::{AsyncPipelineReader, AsyncPipelineWriter};
#[cfg(feature = "http-body")]
pub use body::PipelineBody;
pub use metadata::{Key, Metadata};
pub use processor::{FromFn, Processor, from_fn};
pub use provider::Provider;
pub use reader::PipelineReader;
pub use stage_buffer::StageBuffer;
#[cfg(feature = "stream")]
pub use stream::PipelineStream;
pub use writer::PipelineWriter;

use crate::{Chain, Chunk, Error, Pool, Result};
use backlog::{Backlog, Demand};
use splicer::Splicer;
use stage::{Output, Stage, WINDOW_LEN};

/// The most input that an adapter takes in one call.
const MAX_STEP: usize = 4 * WINDOW_LEN;

/// Reads of an async source in one poll before other tasks get a turn, should all of it be removed.
#[cfg(any(feature = "http-body", feature = "stream", feature = "tokio"))]
const READS_PER_POLL: u32 = 64;

/// The methods by which a reader or writer shows the pipeline in its field `$core`.
macro_rules! adapter_accessors {
    ($($core:ident).+) => {
        /// The pipeline, for its [processors](Pipeline::processor).
        pub fn pipeline(&self) -> &Pipeline {
            &self.$($core).+.pipeline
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
    ($inner:ident: $type:ty, $($core:ident).+) => {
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
            (self.$inner, self.$($core).+.pipeline.into_metadata())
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
///
/// # Copies and memory
///
/// Stages work on the caller's own slice, in windows that grow from 4 to 64 KiB. A write that
/// nobody edits goes to the sink as it is, and a read of 4 KiB or more, like `BufRead`, reads the
/// source straight into the buffer that you get. Each window costs a call to each stage. That shows
/// beside a bare copy only with short buffers; buffers of 64 KiB hide it.
///
/// Held-back bytes are copied, as are runs under 512 bytes between edits, which reach the next
/// stage joined. A reader also copies what follows an edit to close the gap, except through
/// `BufRead`. Output that must wait lies in arrays from the pipeline's pool.
///
/// Memory grows neither with the stream nor with what a stage makes of it. A stage passes its
/// output on in portions of 128 KiB, and no stage runs while 512 KiB wait for a read or a blocked
/// sink. One call of a processor cannot be interrupted, so its windows shrink when it makes more
/// than a portion. One that may suddenly make much of little, as a decompressor does, returns when
/// its buffer [is full](crate::StageBuffer::is_full).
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
    /// The consumer said to wait, and the stages must resume before they take more input.
    Waiting,
    /// The input has ended, and the stages must resume until all of them have.
    Ending,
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

    /// Sets where an adapter gets the arrays for bytes that must wait. By default each has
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

    /// A `Stream` of `Bytes` that pulls `source` through the pipeline. The source's items are
    /// results of `Bytes`, or of anything else that makes a [`Chunk`].
    #[cfg(feature = "stream")]
    pub fn stream<S, C, E>(self, source: S) -> PipelineStream<S>
    where
        S: futures_core::Stream<Item = Result<C, E>>,
        C: Into<Chunk>,
        E: Into<crate::BoxError>,
    {
        PipelineStream::new(self, source)
    }

    /// An HTTP body that pulls `body` through the pipeline, and keeps its trailers.
    #[cfg(feature = "http-body")]
    pub fn body<B>(self, body: B) -> PipelineBody<B>
    where
        B: http_body::Body<Error: Into<crate::BoxError>>,
    {
        PipelineBody::new(self, body)
    }

    /// Runs `input` through the stages, and lends `output` each slice that leaves the last one.
    ///
    /// # Errors
    ///
    /// [`Error::Processor`] or [`Error::LookaheadExceeded`] from a stage; [`Error::Closed`] after
    /// [`finish`](Self::finish).
    pub fn push(&mut self, input: &[u8], mut output: impl FnMut(&[u8])) -> Result<()> {
        self.push_owned(input, None, |bytes, _| {
            output(bytes);
            Demand::More
        })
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
        let result = self.push_owned(&input, Some(&input), |bytes, owner| {
            splicer.add(output, bytes, owner);
            Demand::More
        });
        splicer.commit(output);
        self.splicer = splicer;
        result
    }

    /// Ends the stream: each stage in turn gets its last calls, and `output` the remaining bytes.
    /// Finishing again does nothing.
    ///
    /// # Errors
    ///
    /// [`Error::Processor`] or [`Error::LookaheadExceeded`] from a stage.
    pub fn finish(&mut self, mut output: impl FnMut(&[u8])) -> Result<()> {
        self.end_input();
        self.resume(&mut |bytes, _| {
            output(bytes);
            Demand::More
        });
        self.check_not_failed()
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
            State::Open | State::Waiting | State::Ending => {
                self.stages.iter().all(|stage| stage.processor.is_done())
            }
            State::Finished => true,
            State::Failed => false,
        }
    }

    /// The first processor of type `P`, for results that it keeps to itself.
    pub fn processor<P: Processor>(&self) -> Option<&P> {
        self.stages.iter().find_map(|stage| (&*stage.processor as &dyn Any).downcast_ref())
    }

    /// Pushes `input`, which may lie within `owner`. The output too comes with a chunk that it may
    /// lie within. If `output` says to wait, all input is still taken, and the pipeline
    /// [must resume](Self::must_resume).
    #[inline(always)]
    fn push_owned(
        &mut self,
        input: &[u8],
        owner: Option<&Chunk>,
        output: impl FnMut(&[u8], Option<&Chunk>) -> Demand,
    ) -> Result<()> {
        if !self.is_open() {
            return Err(self.refusal());
        }
        if input.is_empty() {
            return Ok(());
        }
        self.state = State::Failed;
        // Passing a successful result on would copy all its bytes, and that load waits until the
        // caller's last copy has reached the cache.
        self.state = match stage::push(&mut self.stages, &mut self.metadata, input, owner, output) {
            Ok(Demand::More) => State::Open,
            Ok(Demand::Wait) => State::Waiting,
            Err(error) => {
                self.failure = Some(error);
                return Err(self.refusal());
            }
        };
        Ok(())
    }

    /// Takes no more input. The stages see the end as the pipeline resumes.
    fn end_input(&mut self) {
        if matches!(self.state, State::Open | State::Waiting) {
            self.state = State::Ending;
        }
    }

    #[inline]
    fn must_resume(&self) -> bool {
        matches!(self.state, State::Waiting | State::Ending)
    }

    /// Runs the stages until they have nothing left to do, `output` says to wait, or one fails.
    fn resume(&mut self, output: &mut Output<'_>) {
        if !self.must_resume() {
            return;
        }
        let before = mem::replace(&mut self.state, State::Failed);
        let is_ending = matches!(before, State::Ending);
        match stage::resume(&mut self.stages, &mut self.metadata, is_ending, output) {
            Ok(Demand::Wait) => self.state = before,
            Ok(Demand::More) => self.state = if is_ending { State::Finished } else { State::Open },
            Err(error) => self.failure = Some(error),
        }
    }

    #[inline]
    fn is_open(&self) -> bool {
        matches!(self.state, State::Open)
    }

    #[inline]
    fn check_not_failed(&self) -> Result<()> {
        if matches!(self.state, State::Failed) { Err(self.refusal()) } else { Ok(()) }
    }

    /// Why the pipeline takes no more input.
    #[cold]
    fn refusal(&self) -> Error {
        self.failure.clone().unwrap_or(Error::Closed)
    }

    /// Puts the stages' backlogs on the pool, and answers one for an adapter's output.
    fn pool_backlogs(&mut self) -> Backlog {
        let empty = Chain::with_factory(self.pool.clone().unwrap_or_else(default_pool));
        self.stages.iter_mut().for_each(|stage| stage.backlog = Backlog::new(empty.clone()));
        Backlog::new(empty)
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
