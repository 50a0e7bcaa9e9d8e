//! Runs processors over borrowed input, depth first: each slice that a stage emits has passed
//! through all later stages before the next one is emitted, so only held-back bytes are stored.

use std::any::Any;
use std::mem;
use std::ops::Range;

use super::edits::Edits;
use super::stage_buffer::Pending;
use crate::{BoxError, Chunk, Error, Metadata, Processor, Result, StageBuffer};

/// The most new input offered at once. It bounds a stage's edits and keeps them in the cache.
pub(super) const WINDOW_LEN: usize = 64 * 1024;

/// The least new input joined to held-back bytes at a time.
const SEAM_LEN: usize = 64;

pub(super) trait AnyProcessor: Processor + Any {}

impl<P: Processor> AnyProcessor for P {}

pub(super) struct Stage {
    pub(super) processor: Box<dyn AnyProcessor>,
    index: usize,
    lookahead: usize,
    position: u64,
    held: Vec<u8>,
    pending: Pending,
    edits: Edits,
}

/// Takes a slice that left the last stage, and a chunk that it may lie within.
pub(super) type Output<'a> = dyn FnMut(&[u8], Option<&Chunk>) + 'a;

/// The stages that are still to run, and what they share.
pub(super) struct Downstream<'a> {
    pub(super) stages: &'a mut [Stage],
    pub(super) metadata: &'a mut Metadata,
    pub(super) output: &'a mut Output<'a>,
    /// The chunk that the bytes in flight may lie within.
    pub(super) owner: Option<&'a Chunk>,
}

impl Downstream<'_> {
    /// Passes on `input`, which is not empty.
    pub(super) fn push(&mut self, input: &[u8]) -> Result<()> {
        let mut remaining = &mut *self.stages;
        // While stages only forward, a loop does what would otherwise be a recursion.
        while let Some((stage, stages)) = remaining.split_first_mut() {
            let fits = stage.held.is_empty() && input.len() <= WINDOW_LEN;
            let run = fits.then(|| stage.run(input, false, self.metadata));
            if let Some(Run { tail, failure: None }) = &run
                && *tail == (0..input.len())
                && stage.edits.is_empty()
            {
                remaining = stages;
                continue;
            }
            let Self { metadata, output, owner, .. } = self;
            let rest = &mut Downstream { stages, metadata, output: *output, owner: *owner };
            let Some(run) = run else { return stage.push(input, rest) };
            let left = stage.conclude(input, run, rest)?;
            stage.held.extend_from_slice(&input[input.len() - left..]);
            return Ok(());
        }
        (self.output)(input, self.owner);
        Ok(())
    }

    pub(super) fn finish(&mut self) -> Result<()> {
        while let Some(stage) = self.stages.split_off_first_mut() {
            let held = mem::take(&mut stage.held);
            stage.pending = Pending::lapsed();
            stage.offer(&held, true, self)?;
        }
        Ok(())
    }
}

/// What a processor made of a window.
struct Run {
    /// The bytes forwarded after the last edit; consumption ended where they do.
    tail: Range<usize>,
    failure: Option<BoxError>,
}

impl Stage {
    pub(super) fn new(index: usize, processor: impl Processor) -> Self {
        Self {
            index,
            lookahead: processor.lookahead(),
            processor: Box::new(processor),
            position: 0,
            held: Vec::new(),
            pending: Pending::default(),
            edits: Edits::default(),
        }
    }

    fn push(&mut self, input: &[u8], rest: &mut Downstream<'_>) -> Result<()> {
        let mut offered = 0;
        // Held bytes are joined with a little of the input, until all that the processor leaves
        // lies within the input, where it can be offered in place.
        let mut left = self.held.len();
        while left > offered {
            if offered == input.len() {
                return Ok(());
            }
            let end = input.len().min(offered + left.max(SEAM_LEN));
            let mut seam = mem::take(&mut self.held);
            seam.extend_from_slice(&input[offered..end]);
            left = self.offer(&seam, false, rest)?;
            seam.drain(..seam.len() - left);
            self.held = seam;
            offered = end;
        }
        self.held.clear();
        while offered < input.len() {
            let end = input.len().min(offered + WINDOW_LEN);
            left = self.offer(&input[offered - left..end], false, rest)?;
            offered = end;
        }
        self.held.extend_from_slice(&input[input.len() - left..]);
        Ok(())
    }

    /// Runs the processor and then the later stages; answers how much of `window` is left.
    fn offer(&mut self, window: &[u8], eos: bool, rest: &mut Downstream<'_>) -> Result<usize> {
        let run = self.run(window, eos, rest.metadata);
        self.conclude(window, run, rest)
    }

    #[inline(always)]
    fn run(&mut self, window: &[u8], eos: bool, metadata: &mut Metadata) -> Run {
        let mut buffer =
            StageBuffer::new(window, self.position, &mut self.pending, &mut self.edits);
        let mut failure = None;
        if eos {
            failure = self.processor.process(&mut buffer, metadata, true).err();
            if failure.is_none() {
                buffer.skip_all();
            }
        }
        let mut before = usize::MAX;
        while failure.is_none() && !buffer.is_empty() && buffer.len() < before {
            before = buffer.len();
            failure = self.processor.process(&mut buffer, metadata, false).err();
        }
        self.position = buffer.position();
        Run { tail: buffer.into_tail(), failure }
    }

    /// Sends the output of `run` on, and answers how much of `window` is left.
    fn conclude(&mut self, window: &[u8], run: Run, rest: &mut Downstream<'_>) -> Result<usize> {
        let left = window.len() - run.tail.end;
        let Downstream { stages, metadata, output, owner } = rest;
        self.edits.drain(window, run.tail, |bytes, inserted| {
            Downstream { stages, metadata, output: *output, owner: inserted.or(*owner) }.push(bytes)
        })?;

        let Self { index: stage, position, lookahead, .. } = *self;
        match run.failure {
            Some(cause) => Err(Error::Processor { stage, position, cause: cause.into() }),
            None if left <= lookahead => Ok(left),
            None => Err(Error::LookaheadExceeded { stage, position, lookahead }),
        }
    }
}
