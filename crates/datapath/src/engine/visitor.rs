//! What the walker tells its user.

use encoding_detect::Doubt;

use super::explain::Obstacle;
use super::{Keeping, Location, Slot};
use crate::plan::{Order, Plan, Stop};
use crate::tape::Tape;
use crate::{Error, Result};

/// Is told what a walk reaches and where it misses. A search needs only a
/// [`Collector`](super::Collector); this is for users that need more, such as the editor.
pub(crate) trait Visitor: Gaps {
    fn wants(&self, plan: &Plan) -> Wants;

    /// Whether the walk should pause. It is asked after each match, with the walk still there.
    #[inline]
    fn is_full(&self) -> bool {
        false
    }

    /// The value at `place` is a match, and belongs at `slot` in the order of matches.
    fn reach(&mut self, place: &Location<'_>, slot: Slot) -> Result<Outcome>;

    /// What becomes of the inside of a match.
    #[inline]
    fn inside_match(&self) -> Inside {
        Inside::Search
    }

    /// Whether it wants to hear of misses of this sort.
    fn minds(&self, plan: &Plan, stop: Stop) -> bool;

    /// A selector has stopped at the value at `place`, or at the bracket that closes it.
    fn miss(&mut self, place: &Location<'_>, miss: Miss<'_>) -> Result<Outcome>;

    /// A repeated member has replaced all but the first `kept` matches of the root.
    fn take_back(&mut self, _kept: usize) {}

    /// A second element of one name has shown that the matches form an array.
    fn become_array(&mut self, _place: &Location<'_>) -> Result<()> {
        Ok(())
    }

    /// A root has ended without an error.
    fn end_value(&mut self, _place: &Location<'_>) -> Result<()> {
        Ok(())
    }

    /// Makes a slot, just before `next`, for the matches that come of `segment`. Only a visitor
    /// that wants [`Order::Selectors`] is asked.
    fn open_slot(&mut self, next: Slot, _segment: usize) -> Slot {
        next
    }

    /// No more matches belong at `slot`.
    fn close_slot(&mut self, _slot: Slot) -> Result<()> {
        Ok(())
    }
}

/// What stays the same for a visitor throughout a walk.
#[derive(Clone, Copy)]
pub(crate) struct Wants {
    pub(crate) keeping: Keeping,
    pub(crate) order: Order,
    /// Whether it may ask for a location's path.
    pub(crate) paths: bool,
    pub(crate) root_ends: bool,
    /// Whether every child of a container that it has entered is a match too, and none is held.
    /// The plan must then be the root's.
    pub(crate) every_value: bool,
    /// Whether its matches are complete although it [sees gaps](Gaps::SEES_GAPS).
    pub(crate) holds_matches: bool,
}

impl Wants {
    /// What a visitor wants that decides on each root when that ends.
    pub(crate) const fn whole_roots(order: Order) -> Self {
        Self {
            keeping: Keeping::MatchesAndErrors,
            order,
            paths: false,
            root_ends: true,
            every_value: false,
            holds_matches: false,
        }
    }
}

/// What an editor is told beside the matches.
pub(crate) trait Gaps {
    /// Whether it is told of every child of the containers on the path, with the text between
    /// them still in the window. Its matches are then not held whole.
    const SEES_GAPS: bool = false;
    /// Whether it walks only layouts whose names repeat, or only the others. At any other the walk
    /// pauses, and so is not compiled for it.
    const NAMES_REPEAT: Option<bool> = None;

    /// The walk enters the container at `place`, in which the path may have its last step.
    fn open(&mut self, _place: &Location<'_>, _has_last_step: bool) -> Result<()> {
        Ok(())
    }

    /// The next child's value starts at `place`.
    fn child(&mut self, _place: &Location<'_>, _child: Child) {}

    /// The value that was not entered has ended in row `last`.
    fn pass(&mut self, _tape: &Tape<'_>, _last: usize) {}

    /// The container closes at `place`, after the token in row `previous`.
    fn close(&mut self, _place: &Location<'_>, _previous: usize) -> Result<()> {
        Ok(())
    }

    /// Whether a change so far is [in doubt](super::doubts), so that nothing may be given out.
    fn hold_output(&mut self, _is_in_doubt: bool) {}
}

/// What the drive loop tells a visitor between two walks.
pub(crate) trait Reading {
    /// The encoding of all further text is in doubt. A visitor that gives text out tells its
    /// [`Guard`](super::Guard). An edit need not, since it writes the same bytes back.
    fn meet_doubt(&mut self, _doubt: Doubt) -> Result<()> {
        Ok(())
    }

    /// The text before the offset `kept` is about to go, and more is about to be read. `may_wait`
    /// is set if that may take long, and the text so far ends between two roots.
    fn before_read(&mut self, tape: &Tape<'_>, kept: usize, may_wait: bool) -> Result<()>;

    /// The window has lost `dropped` bytes at its start, and gained those from `fresh` on.
    fn after_read(&mut self, _tape: &Tape<'_>, _dropped: usize, _fresh: usize) -> Result<()> {
        Ok(())
    }
}

/// What a visitor has made of a value or a miss.
pub(crate) enum Outcome {
    Nothing,
    Match,
    /// An error that a repeated member can still take back. The walker gives it its position.
    Failure(Error),
}

pub(crate) struct Miss<'p> {
    pub(crate) segment: usize,
    /// The member that was asked for, if it was one.
    pub(crate) name: Option<&'p str>,
    pub(crate) stop: Stop,
    pub(crate) obstacle: Obstacle<'p>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Inside {
    /// Look for further matches there.
    Search,
    Pass,
    /// Walk through it even if the path wants nothing there.
    Enter,
}

/// A member or an entry, with its rows.
#[derive(Clone, Copy)]
pub(crate) struct Child {
    /// The last token of the child before it, or the opening bracket.
    pub(crate) previous: usize,
    /// Its name, or its value if it has none.
    pub(crate) first: usize,
    /// Whether the path goes on with it, or ends there.
    pub(crate) is_selected: bool,
    pub(crate) is_match: bool,
}
