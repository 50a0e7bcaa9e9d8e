//! What each step of a path does with each kind of value.

use super::explain::Found;
use crate::error::Names;
use crate::model::node::{ArrayIndex, Kind, Name, Node};
use crate::syntax::{SearchPath, Step};

/// Why a walk ended early.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stop {
    DeadEnd,
    Missing,
    UnexpectedArray,
}

/// Which stops find nothing instead of failing.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Tolerance {
    pub(crate) dead_end: bool,
    pub(crate) missing: bool,
}

impl Tolerance {
    pub(crate) fn of_absence(tolerated: bool) -> Self {
        Self { dead_end: tolerated, missing: tolerated }
    }

    pub(crate) fn allows(self, stop: Stop) -> bool {
        match stop {
            Stop::DeadEnd => self.dead_end,
            Stop::Missing => self.missing,
            Stop::UnexpectedArray => false,
        }
    }
}

/// What a step asks of the value that it meets.
pub(crate) enum Move<'p> {
    Stop(Stop),
    /// The value is its own only entry.
    Stay,
    Member(&'p str),
    Entry(ArrayIndex),
    Each,
}

impl Step {
    /// The one table of the path rules, for values in memory and for streams.
    #[inline]
    pub(crate) fn meet(&self, kind: Kind) -> Move<'_> {
        match (self, kind) {
            (Self::Member(name), Kind::Object) => Move::Member(name),
            (Self::Member(_), Kind::Array) => Move::Stop(Stop::UnexpectedArray),
            (Self::Entry(index) | Self::BareEntry(index), Kind::Array) => Move::Entry(*index),
            (Self::Each, Kind::Array) => Move::Each,
            (Self::Each | Self::Entry(ArrayIndex::FromStart(0) | ArrayIndex::FromEnd(1)), _) => {
                Move::Stay
            }
            (Self::Entry(_), _) | (Self::BareEntry(_), Kind::Object) => Move::Stop(Stop::Missing),
            (Self::Member(_) | Self::BareEntry(_), _) => Move::Stop(Stop::DeadEnd),
        }
    }
}

/// Where a walk stopped. It allocates nothing, since many are thrown away.
pub(crate) struct Miss<N> {
    pub(crate) stop: Stop,
    pub(crate) step: usize,
    pub(crate) at: N,
}

impl<'a, N: Node<'a>> Miss<N> {
    pub(crate) fn found(&self, path: &SearchPath) -> Found {
        match (self.at.kind(), &path.steps()[self.step]) {
            (Kind::Object, Step::Member(wanted)) => Found::Object(names_near(wanted, &self.at)),
            (Kind::Array, _) => Found::Array { length: self.at.entries().count() },
            (kind, _) => Found::Other(kind),
        }
    }
}

pub(crate) fn names_near<'a>(wanted: &str, object: &impl Node<'a>) -> Names {
    let mut names = Names::default();
    object.members().for_each(|(name, _)| names.consider(wanted, &name.text()));
    names
}

/// Gives `reach` every value at `path`, in document order.
///
/// After a `[*]`, a stop that `tolerance` allows passes over its entry. Any other stop, and any
/// stop before the first `[*]`, ends the walk.
#[inline]
pub(crate) fn walk<'a, N: Node<'a>>(
    node: N,
    path: &SearchPath,
    tolerance: Tolerance,
    reach: &mut impl FnMut(N),
) -> Result<(), Miss<N>> {
    walk_from(node, path.steps(), 0, tolerance, reach)
}

fn walk_from<'a, N: Node<'a>>(
    mut node: N,
    steps: &[Step],
    first: usize,
    tolerance: Tolerance,
    reach: &mut impl FnMut(N),
) -> Result<(), Miss<N>> {
    for (index, step) in steps.iter().enumerate().skip(first) {
        let mut walk_entry = |entry| match walk_from(entry, steps, index + 1, tolerance, reach) {
            Err(miss) if tolerance.allows(miss.stop) => Ok(()),
            outcome => outcome,
        };
        let next = match step.meet(node.kind()) {
            Move::Member(name) => node.member(name),
            Move::Entry(index) => node.entry(index),
            Move::Each => return node.entries().try_for_each(walk_entry),
            Move::Stay if *step == Step::Each => return walk_entry(node),
            Move::Stay => continue,
            Move::Stop(stop) => return Err(Miss { stop, step: index, at: node }),
        };
        match next {
            Some(next) => node = next,
            None => return Err(Miss { stop: Stop::Missing, step: index, at: node }),
        }
    }
    reach(node);
    Ok(())
}
