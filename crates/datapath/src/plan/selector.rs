//! What each selector does with each kind of value.

use super::{Among, Test};
use crate::model::Kind;
use crate::model::node::ArrayIndex;

#[derive(Debug, Clone)]
pub(crate) enum Selector {
    /// A member. Nothing else has one.
    Name(String),
    /// An entry. Nothing but an array has one.
    Entry(ArrayIndex),
    /// Every member or entry. On XML, `[*]` and `.*` differ.
    Wildcard {
        is_bracketed: bool,
    },
    Slice(Slice),
    Filter(Box<Test>),
    /// It has its `$`, and gives way to a name or an index when it is bound.
    Parameter(String),
    /// A member, where meeting an array is an error.
    Member(String),
    /// An entry, where any value but an array is its own only entry.
    EntryOrSelf(ArrayIndex),
    /// Every entry, where any value but an array is its own only entry.
    EachOrSelf,
    /// The entries of an array on which the path ends, or else the value.
    Spread,
    /// A member or, if the name is a number, also an entry.
    Property {
        name: String,
        index: Option<usize>,
    },
    /// Some of the XML attributes and elements that have one name.
    Among(Box<Among>),
}

/// What a selector asks of the value that it meets.
#[derive(Clone, Copy)]
pub(crate) enum Move<'p> {
    Stop(Stop),
    /// Go on with the value itself.
    Stay,
    Member(&'p str),
    Entry(ArrayIndex),
    Each,
    Slice(&'p Slice),
    Test(&'p Test),
    Among(&'p Among),
}

/// Why a selector selects nothing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stop {
    /// The value has no children of that sort.
    DeadEnd,
    Missing,
    UnexpectedArray,
}

impl Selector {
    /// The one table of the path rules, for values in memory and for streams.
    #[inline(always)]
    pub(crate) fn meet(&self, kind: Kind) -> Move<'_> {
        use ArrayIndex::{FromEnd, FromStart};
        use Kind::{Array, Object};
        match (self, kind) {
            (Self::Name(name) | Self::Member(name) | Self::Property { name, .. }, Object) => {
                Move::Member(name)
            }
            (Self::Entry(index) | Self::EntryOrSelf(index), Array) => Move::Entry(*index),
            (Self::Property { index: Some(index), .. }, Array) => Move::Entry(FromStart(*index)),
            (Self::Member(_) | Self::Property { .. }, Array) => Move::Stop(Stop::UnexpectedArray),
            (Self::EachOrSelf | Self::Spread, Array) => Move::Each,
            (Self::Wildcard { .. }, Array | Object) => Move::Each,
            (Self::EachOrSelf | Self::Spread, _) => Move::Stay,
            (Self::EntryOrSelf(FromStart(0) | FromEnd(1)), _) => Move::Stay,
            (Self::EntryOrSelf(_), _) | (Self::Entry(_), Object) => Move::Stop(Stop::Missing),
            (Self::Slice(slice), Array) => Move::Slice(slice),
            (Self::Filter(test), Array | Object) => Move::Test(test),
            (Self::Among(among), Object) => Move::Among(among),
            _ => Move::Stop(Stop::DeadEnd),
        }
    }

    /// Whether this is the `[*]` of a search path, which makes the result an array.
    #[inline]
    pub(crate) fn is_each(&self) -> bool {
        matches!(self, Self::EachOrSelf)
    }

    /// The test that it puts to children.
    pub(crate) fn test(&self) -> Option<&Test> {
        match self {
            Self::Filter(test) => Some(test),
            Self::Among(among) if let Some(Move::Test(test)) = among.by() => Some(test),
            _ => None,
        }
    }

    /// The member that it asks for.
    pub(crate) fn name(&self) -> Option<&str> {
        match self {
            Self::Name(name) | Self::Member(name) | Self::Property { name, .. } => Some(name),
            Self::Among(among) => Some(&among.name),
            _ => None,
        }
    }
}

impl Move<'_> {
    /// How many later children must have started before it is known whether one is selected.
    #[inline]
    pub(crate) fn lookahead(self) -> usize {
        match self {
            Self::Entry(ArrayIndex::FromEnd(back)) => back,
            Self::Slice(slice) => slice.lookahead(),
            Self::Among(among) => among.by().map_or(0, Self::lookahead),
            _ => 0,
        }
    }
}

/// `start:end:step`, where a negative bound counts from the end.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Slice {
    pub(crate) start: Option<i64>,
    pub(crate) end: Option<i64>,
    pub(crate) step: i64,
}

impl Slice {
    pub(crate) fn is_backward(&self) -> bool {
        self.step < 0
    }

    fn lookahead(&self) -> usize {
        let back = [self.start, self.end].into_iter().flatten().min().unwrap_or(0).min(0);
        let back = usize::try_from(back.unsigned_abs()).unwrap_or(usize::MAX);
        if self.is_backward() { usize::MAX } else { back }
    }

    /// Whether it selects entry `index` of `length`. Any length that leaves the
    /// [lookahead](Move::lookahead) after `index` gives the answer of the true one.
    #[inline]
    pub(crate) fn contains(&self, index: usize, length: usize) -> bool {
        let (index, length) = (index as i64, length as i64);
        let place = |bound: i64| if bound < 0 { length + bound } else { bound };
        let (start, end) = (self.start.map(place), self.end.map(place));
        let (distance, is_before_end) = match self.step {
            0 => return false,
            1.. => (index - start.unwrap_or(0).max(0), end.is_none_or(|end| index < end)),
            _ => {
                let start = start.unwrap_or(length).min(length - 1);
                (start - index, end.is_none_or(|end| index > end))
            }
        };
        is_before_end && distance >= 0 && distance % self.step == 0
    }

    /// Whether it selects no entry from `index` on, however many there are.
    pub(crate) fn ends_before(&self, index: usize) -> bool {
        self.step == 0
            || (self.step > 0 && self.end.is_some_and(|end| (0..=index as i64).contains(&end)))
    }
}
