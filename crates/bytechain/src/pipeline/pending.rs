//! Edits that reach into input yet to come.

use std::collections::VecDeque;

use crate::Chunk;

const UNTIL_END: u64 = u64::MAX;

/// What becomes of a run of input.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Fate {
    Forward,
    Remove,
}

pub(super) enum Edit {
    Consume(Fate, u64),
    Insert(Chunk),
}

/// The edits in the order of their calls. While there is one, the buffer is empty.
#[derive(Default)]
pub(super) struct Pending(VecDeque<Edit>);

impl Pending {
    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether an insertion must queue. Behind a mere removal it need not.
    #[inline]
    pub(super) fn has_output(&self) -> bool {
        !self.is_empty()
            && self.0.iter().any(|edit| !matches!(edit, Edit::Consume(Fate::Remove, _)))
    }

    /// Queues the part of `count` that lies beyond the `available` bytes.
    #[cold]
    pub(super) fn consume(&mut self, fate: Fate, count: usize, available: usize) {
        let excess = if count == usize::MAX { UNTIL_END } else { (count - available) as u64 };
        match self.0.back_mut() {
            Some(Edit::Consume(last, total)) if *last == fate => {
                *total = total.saturating_add(excess);
            }
            _ => self.0.push_back(Edit::Consume(fate, excess)),
        }
    }

    #[cold]
    pub(super) fn insert(&mut self, chunk: Chunk) {
        self.0.push_back(Edit::Insert(chunk));
    }

    /// Takes as much of the next edit as `available` bytes allow.
    pub(super) fn next(&mut self, available: usize) -> Option<Edit> {
        match self.0.front_mut()? {
            Edit::Consume(fate, count) if *count > available as u64 => {
                if *count != UNTIL_END {
                    *count -= available as u64;
                }
                (available > 0).then_some(Edit::Consume(*fate, available as u64))
            }
            _ => self.0.pop_front(),
        }
    }

    /// The input has ended, so only the insertions are left to do.
    pub(super) fn lapse(&mut self) {
        self.0.retain(|edit| matches!(edit, Edit::Insert(_)));
    }
}
