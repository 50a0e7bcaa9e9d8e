//! Runs processors over borrowed input, depth first: each slice that a stage emits has passed
//! through all later stages before the next one is emitted, so only held-back bytes are stored.

use std::any::Any;
use std::mem;

use super::edits::Edits;
use super::stage_buffer::Pending;
use crate::{Chunk, Error, Metadata, Processor, Result, StageBuffer};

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
pub(super) struct Downstream<'a, 'o> {
    pub(super) stages: &'a mut [Stage],
    pub(super) metadata: &'a mut Metadata,
    pub(super) output: &'a mut Output<'o>,
    /// The chunk that the bytes in flight may lie within.
    pub(super) owner: Option<&'a Chunk>,
}

impl<'o> Downstream<'_, 'o> {
    /// Passes on `input`, which is not empty.
    pub(super) fn push(&mut self, input: &[u8]) -> Result<()> {
        match self.split_first() {
            Some((stage, mut rest)) => stage.push(input, &mut rest),
            None => {
                (self.output)(input, self.owner);
                Ok(())
            }
        }
    }

    pub(super) fn finish(&mut self) -> Result<()> {
        let Some((stage, mut rest)) = self.split_first() else { return Ok(()) };
        let held = mem::take(&mut stage.held);
        stage.pending = Pending::lapsed();
        stage.offer(&held, true, &mut rest)?;
        rest.finish()
    }

    fn split_first(&mut self) -> Option<(&mut Stage, Downstream<'_, 'o>)> {
        let (first, stages) = self.stages.split_first_mut()?;
        Some((
            first,
            Downstream { stages, metadata: self.metadata, output: self.output, owner: self.owner },
        ))
    }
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

    fn push(&mut self, input: &[u8], rest: &mut Downstream<'_, '_>) -> Result<()> {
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
        if left > 0 {
            self.held.extend_from_slice(&input[input.len() - left..]);
        }
        Ok(())
    }

    /// Runs the processor and then the later stages; answers how much of `window` is left.
    fn offer(&mut self, window: &[u8], eos: bool, rest: &mut Downstream<'_, '_>) -> Result<usize> {
        let mut buffer =
            StageBuffer::new(window, self.position, &mut self.pending, &mut self.edits);
        let mut outcome = Ok(());
        if eos {
            outcome = self.processor.process(&mut buffer, rest.metadata, true);
            if outcome.is_ok() {
                buffer.skip_all();
            }
        }
        let mut before = usize::MAX;
        while outcome.is_ok() && !buffer.is_empty() && buffer.len() < before {
            before = buffer.len();
            outcome = self.processor.process(&mut buffer, rest.metadata, false);
        }
        let left = buffer.len();
        self.position = buffer.position();
        let tail = buffer.into_tail();
        self.edits.drain(window, tail, |bytes, inserted| {
            let owner = inserted.or(rest.owner);
            Downstream { stages: rest.stages, metadata: rest.metadata, output: rest.output, owner }
                .push(bytes)
        })?;

        let Self { index: stage, position, lookahead, .. } = *self;
        match outcome {
            Err(cause) => Err(Error::Processor { stage, position, cause: cause.into() }),
            Ok(()) if left <= lookahead => Ok(left),
            Ok(()) => Err(Error::LookaheadExceeded { stage, position, lookahead }),
        }
    }
}
