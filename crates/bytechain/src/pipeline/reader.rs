use std::io::{self, BufRead, Read};

use super::backlog::{Backlog, Demand};
use crate::transfer::read_once;
use crate::{ByteRead, Chunk, Metadata, Pipeline};

/// From this length on, the caller's buffer is what the source is read into.
const IN_PLACE_FROM: usize = 4096;

/// Reads a source through a [`Pipeline`]; made by [`Pipeline::reader`].
///
/// The end of the source ends the stream. `Interrupted` is retried, and after any other error of
/// the source the read can be repeated. A stage's error comes after the bytes that preceded it.
///
/// ```
/// use bytechain::{Pipeline, from_fn};
///
/// let first_five = from_fn(|buffer, _, _| {
///     if buffer.position() == 0 {
///         buffer.skip(5)?;
///     } else {
///         buffer.remove(usize::MAX)?;
///     }
///     Ok(())
/// });
/// let reader = Pipeline::new().stage(first_five).reader(&b"hello world"[..]);
/// assert_eq!(std::io::read_to_string(reader)?, "hello");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct PipelineReader<R> {
    source: R,
    pull: Pull,
}

impl<R> PipelineReader<R> {
    pub(super) fn new(pipeline: Pipeline, source: R) -> Self {
        Self { source, pull: Pull::new(pipeline) }
    }

    super::adapter_accessors!(pull);
    super::inner_accessors!(source: R, pull);
}

impl<R: Read> Read for PipelineReader<R> {
    fn read(&mut self, destination: &mut [u8]) -> io::Result<usize> {
        self.pull.read(&mut self.source, destination)
    }
}

impl<R: Read> BufRead for PipelineReader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.pull.fill_buf(&mut self.source)
    }

    fn consume(&mut self, count: usize) {
        self.pull.consume(count);
    }
}

/// The reading logic, apart from the source so that the async adapters share it.
///
/// A stage's error is ignored where it occurs: the pipeline keeps it, and it is reported once
/// `ready` has been drained.
#[derive(Debug)]
pub(super) struct Pull {
    pub(super) pipeline: Pipeline,
    pub(super) ready: Backlog,
}

impl Pull {
    pub(super) fn new(mut pipeline: Pipeline) -> Self {
        Self { ready: pipeline.pool_backlogs(), pipeline }
    }

    pub(super) fn read(
        &mut self,
        source: &mut impl Read,
        destination: &mut [u8],
    ) -> io::Result<usize> {
        if destination.is_empty() {
            return Ok(0);
        }
        let mut in_place = 0;
        while in_place == 0 && self.needs_input()? {
            if destination.len() >= IN_PLACE_FROM {
                in_place = self.pull_in_place(source, destination)?;
            } else {
                self.pull_pooled(source)?;
            }
        }
        let queued = if self.ready.is_empty() {
            0
        } else {
            self.ready.chain().fill(&mut destination[in_place..])
        };
        Ok(in_place + queued)
    }

    pub(super) fn fill_buf(&mut self, source: &mut impl Read) -> io::Result<&[u8]> {
        while self.needs_input()? {
            self.pull_pooled(source)?;
        }
        Ok(self.ready.chain().first_chunk())
    }

    pub(super) fn consume(&mut self, count: usize) {
        self.ready.chain().skip(count);
    }

    /// Whether only the source can give more output.
    #[inline]
    pub(super) fn needs_input(&mut self) -> io::Result<bool> {
        if !self.ready.is_empty() {
            return Ok(false);
        }
        if self.pipeline.is_open() { Ok(true) } else { self.resume() }
    }

    #[cold]
    fn resume(&mut self) -> io::Result<bool> {
        self.pipeline.resume(&mut |bytes, owner| self.ready.add(bytes, owner));
        if !self.ready.is_empty() {
            return Ok(false);
        }
        self.pipeline.check_not_failed()?;
        Ok(self.pipeline.is_open())
    }

    /// Reads into `destination`, and answers how much output is already where it belongs there.
    /// The rest of the output is queued.
    fn pull_in_place(
        &mut self,
        source: &mut impl Read,
        destination: &mut [u8],
    ) -> io::Result<usize> {
        let room = destination.len().min(super::MAX_STEP);
        let count = read_once(source, &mut destination[..room])?;
        let input = &destination[..count];
        let mut in_place = 0;
        if count == 0 {
            self.pipeline.end_input();
        } else {
            self.ready.fit_to_step(count);
            let _ = self.pipeline.push_owned(
                input,
                None,
                #[inline(always)]
                |bytes, owner| {
                    let expected = input.get(in_place..in_place + bytes.len());
                    if self.ready.is_empty() && expected.is_some_and(|it| std::ptr::eq(it, bytes)) {
                        in_place += bytes.len();
                        Demand::More
                    } else {
                        self.ready.add(bytes, owner)
                    }
                },
            );
        }
        Ok(in_place)
    }

    #[inline(never)]
    fn pull_pooled(&mut self, source: &mut impl Read) -> io::Result<()> {
        let mut array = self.ready.chain().fresh_squirt();
        match read_once(source, &mut array)? {
            0 => self.pipeline.end_input(),
            count => self.push(&array.freeze(count)?),
        }
        Ok(())
    }

    /// Queues the output of `input`, sharing it where possible.
    #[inline]
    pub(super) fn push(&mut self, input: &Chunk) {
        self.ready.fit_to_step(0);
        let output = |bytes: &[u8], owner: Option<&Chunk>| self.ready.add(bytes, owner);
        let _ = self.pipeline.push_owned(input, Some(input), output);
    }
}
