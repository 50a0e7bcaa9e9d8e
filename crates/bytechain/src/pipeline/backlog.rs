use super::MAX_STEP;
use super::edits::PORTION_LEN;
use super::splicer::Splicer;
use crate::{Chain, Chunk};

/// With this much output waiting, the stages stop. A step that is not expanded stays below it.
const FULL_FROM: usize = 2 * MAX_STEP;

/// Whether a consumer wants more after the bytes that it was just given.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Demand {
    More,
    /// It still takes the rest of the portion, but no processor runs until the pipeline resumes.
    Wait,
}

/// Bytes that wait for a stage, a sink or the caller of a read.
#[derive(Debug)]
pub(super) struct Backlog {
    chain: Chain,
    splicer: Splicer,
    full_from: usize,
}

impl Default for Backlog {
    fn default() -> Self {
        Self::new(Chain::new())
    }
}

impl Backlog {
    /// Copies go into the arrays of `chain`.
    pub(super) fn new(chain: Chain) -> Self {
        Self { chain, splicer: Splicer::default(), full_from: FULL_FROM }
    }

    /// Stops the stages after a portion, which is then read while it is in the cache. They go on
    /// further if stopping would mean copying the rest of `borrowed_len` bytes that hardly expand.
    #[inline]
    pub(super) fn fit_to_step(&mut self, borrowed_len: usize) {
        self.full_from = (2 * borrowed_len).clamp(PORTION_LEN, FULL_FROM);
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.chain.len() + self.splicer.len()
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Shares `bytes` if they lie within `owner`, and else copies them.
    #[inline]
    pub(super) fn add(&mut self, bytes: &[u8], owner: Option<&Chunk>) -> Demand {
        self.splicer.add(&mut self.chain, bytes, owner);
        if self.len() < self.full_from { Demand::More } else { Demand::Wait }
    }

    /// Everything that was added, for reading.
    #[inline]
    pub(super) fn chain(&mut self) -> &mut Chain {
        self.splicer.commit(&mut self.chain);
        &mut self.chain
    }
}
