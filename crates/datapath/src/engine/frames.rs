//! The containers that a walk is inside, and what it wants of their children.

use std::collections::VecDeque;

use super::Slot;
use super::occurrences::Occurrences;
use crate::Kind;
use crate::error::Names;
use crate::model::node::Text;
use crate::plan::{Expr, Move, Plan, Program, Selector};
use crate::tape::Tape;
use crate::tape::excerpt::Excerpt;

/// Something that is to be done with the next value.
#[derive(Debug, Clone, Copy)]
pub(super) struct Task {
    /// The first segment to apply. Past the last one, the value is a match.
    pub(super) segment: u32,
    pub(super) slot: Slot,
    pub(super) first: Precondition,
}

/// What comes before a task's segments.
#[derive(Debug, Clone, Copy)]
pub(super) enum Precondition {
    Nothing,
    /// The value must pass the test of the selector that has this number.
    Test(u32),
    /// The value is copied off the tape, in case it turns out to be this many from the end.
    SetAside(u32),
}

#[derive(Debug, Clone, Copy)]
pub(super) struct SelectorId {
    pub(super) segment: u32,
    /// The segment's joined names are numbered after its selectors. [`Self::DESCENT`] stands for
    /// its `..`.
    selector: u32,
}

impl SelectorId {
    const DESCENT: u32 = u32::MAX;

    pub(super) fn new(segment: u32, selector: usize) -> Self {
        Self { segment, selector: selector as u32 }
    }

    pub(super) fn descent(segment: u32) -> Self {
        Self { segment, selector: Self::DESCENT }
    }

    /// None for a descent.
    #[inline]
    pub(super) fn find(self, plan: &Plan) -> Option<&Selector> {
        let (segment, at) = (&plan.path.segments[self.segment as usize], self.selector as usize);
        segment.selectors.get(at).or_else(|| segment.joined.get(at - segment.selectors.len()))
    }

    /// The compiled form of its test.
    #[inline]
    pub(super) fn expr(self, program: &Program) -> Option<&Expr> {
        program.filters.get(self.segment as usize)?.get(self.selector as usize)?.as_ref()
    }

    #[inline(always)]
    pub(super) fn meet(self, plan: &Plan, kind: Kind) -> Option<Move<'_>> {
        self.find(plan).map(|selector| selector.meet(kind))
    }
}

/// A selector that waits for the children of an open container.
#[derive(Debug, Clone, Copy)]
pub(super) struct ActiveSelector {
    pub(super) id: SelectorId,
    pub(super) slot: Slot,
    /// Whether the slot was opened for this selector, and is still open.
    pub(super) owns_slot: bool,
    pub(super) has_selected: bool,
    /// How many members of its name have started.
    pub(super) named: usize,
    pub(super) ahead: Lookahead,
    /// Whether its name stands for elements with a prefix here, once the first has come up.
    pub(super) takes_prefixed: Option<bool>,
}

impl ActiveSelector {
    #[inline]
    pub(super) fn new(id: SelectorId, slot: Slot) -> Self {
        Self {
            id,
            slot,
            owns_slot: false,
            has_selected: false,
            named: 0,
            ahead: Lookahead::default(),
            takes_prefixed: None,
        }
    }
}

/// How far a selector has counted ahead of the walk.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Lookahead {
    /// The value of the last child that it has looked at.
    pub(super) row: usize,
    /// How many children count for the selector, up to and with that one.
    pub(super) length: usize,
    pub(super) has_ended: bool,
}

/// An open container that the path leads into.
pub(super) struct Frame {
    pub(super) kind: Kind,
    /// Its selectors are the walker's from this one on.
    pub(super) first_selector: usize,
    /// Its opening bracket if it was complete when it was entered, and otherwise zero.
    pub(super) first_row: usize,
    /// How many entries have started.
    pub(super) entries: usize,
    /// The current child's first row, or zero once that has left the tape.
    pub(super) child_row: usize,
    pub(super) looks_ahead: bool,
    pub(super) shortcut: Shortcut,
    pub(super) rare: Option<Box<Rare>>,
}

/// Which children can be passed without asking the selectors.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shortcut {
    None,
    /// All but the member that the first selector names.
    ToName,
    /// All but that member, and containers.
    ToNameOrContainer,
    /// All but those that have or hold the name that the one descent looks for.
    ToNameAtAnyDepth,
    ToContainer,
    /// None, since the one selector wants or tests every child.
    Each,
    /// All but the XML elements that pass the one selector's test.
    ToPassing,
}

/// What few frames need.
#[derive(Default)]
pub(super) struct Rare {
    /// For the message if a member is missing from an object that leaves the window.
    pub(super) names: Option<Names>,
    /// The children that a backward slice has selected. The last is walked first.
    pub(super) revisits: Vec<Revisit>,
    /// The last few XML elements that one name selects.
    pub(super) set_aside: VecDeque<SetAside>,
    pub(super) bytes_set_aside: usize,
    /// Where the walk goes on after a revisit, or zero.
    pub(super) closing_row: usize,
    /// Whether the revisit is on a tape of its own.
    pub(super) is_off_tape: bool,
    pub(super) occurrences: Occurrences,
    /// Whether the element is held whole, for the sake of its text.
    pub(super) holds_text: bool,
}

pub(super) struct SetAside {
    pub(super) excerpt: Excerpt,
    /// As it is written, with any prefix.
    pub(super) name: Vec<u8>,
    /// What counts against the limit.
    pub(super) length: usize,
    pub(super) revisit: Revisit,
}

#[derive(Clone, Copy)]
pub(super) struct Revisit {
    pub(super) task: Task,
    /// A backward slice has one of these for each entry, so it is small.
    pub(super) child_row: u32,
    pub(super) entries: usize,
    /// One more than the number, or zero.
    pub(super) occurrence: usize,
}

impl Frame {
    pub(super) fn rare(&mut self) -> &mut Rare {
        self.rare.get_or_insert_default()
    }

    fn occurrence(&self) -> Option<usize> {
        self.rare.as_ref()?.occurrences.current
    }

    /// What is needed to come back to the current child.
    pub(super) fn revisit(&self, task: Task) -> Revisit {
        let Self { child_row, entries, .. } = *self;
        Revisit {
            task,
            child_row: child_row as u32,
            entries,
            occurrence: self.occurrence().map_or(0, |it| it + 1),
        }
    }
}

/// One step of the way to a value.
#[derive(Clone)]
pub(crate) enum Step<'a> {
    Name(Text<'a>),
    Index(usize),
}

/// The open containers, outermost first.
#[derive(Default)]
pub(crate) struct Frames {
    frames: Vec<Frame>,
    /// For each depth, the current member's name once it has left the tape.
    names: Vec<Vec<u8>>,
    /// The current root, if the plan holds it whole.
    pub(super) root: HeldRoot,
    /// It stands in for the frames of a row, which has left its document.
    pub(crate) origin: Option<Box<Origin>>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct HeldRoot {
    pub(super) row: usize,
    /// Counted from 1.
    pub(super) number: u64,
}

/// Where the record of a row was, as far as that is wanted.
#[derive(Default)]
pub(crate) struct Origin {
    pub(crate) position: Option<crate::Position>,
    pub(crate) path: Option<Box<str>>,
    /// Its document's.
    pub(crate) name: Option<Box<str>>,
}

impl Frames {
    pub(super) fn steps<'a>(
        &'a self,
        tape: &'a Tape<'_>,
        is_gathered: bool,
    ) -> impl Iterator<Item = Step<'a>> {
        self.frames.iter().enumerate().flat_map(move |(depth, frame)| {
            let step = match (frame.kind, frame.child_row) {
                (Kind::Array, _) => Step::Index(frame.entries.saturating_sub(1)),
                (_, 0) => Step::Name(self.names.get(depth).map_or(&[][..], |name| name).into()),
                (_, row) => Step::Name(tape.name(row)),
            };
            let is_one = !is_gathered || depth + 1 < self.frames.len();
            [step].into_iter().chain(frame.occurrence().filter(|_| is_one).map(Step::Index))
        })
    }

    /// Copies the names of the current members, which are about to leave the tape.
    pub(super) fn save_names(&mut self, tape: &Tape<'_>) {
        if self.names.len() < self.frames.len() {
            self.names.resize_with(self.frames.len(), Vec::new);
        }
        let frames = self.frames.iter_mut().zip(&mut self.names);
        for (frame, name) in frames.filter(|(frame, _)| frame.child_row != 0) {
            let row = std::mem::take(&mut frame.child_row);
            if frame.kind == Kind::Object {
                name.clear();
                name.extend_from_slice(&tape.name(row));
            }
        }
    }

    /// Follows a tape that loses `rows` rows before the containers that are complete.
    pub(super) fn move_down(&mut self, rows: usize) {
        for frame in
            self.frames.iter_mut().filter(|frame| frame.first_row != 0 || frame.rare.is_some())
        {
            frame.first_row = frame.first_row.saturating_sub(rows);
            if let Some(rare) = &mut frame.rare {
                rare.closing_row = rare.closing_row.saturating_sub(rows);
                rare.revisits.iter_mut().for_each(|revisit| revisit.child_row -= rows as u32);
            }
        }
    }

    pub(super) fn row_before_detour(&self) -> Option<usize> {
        let mut rare = self.frames.iter().filter_map(|frame| frame.rare.as_ref());
        rare.find(|rare| rare.is_off_tape).map(|rare| rare.closing_row)
    }

    /// The name of the current member of the innermost container.
    pub(super) fn last_name(&self, tape: &Tape<'_>) -> Vec<u8> {
        match self.frames.last().map(|frame| frame.child_row) {
            Some(0) => self.names.get(self.frames.len() - 1).cloned().unwrap_or_default(),
            Some(row) => tape.name(row).into_owned(),
            None => Vec::new(),
        }
    }

    /// Names the current member of the innermost container, whose name is on no tape.
    pub(super) fn rename_last(&mut self, name: Vec<u8>) {
        if let Some(saved) = self.names.get_mut(self.frames.len().saturating_sub(1)) {
            *saved = name;
        }
    }

    /// A copy for a walk that stays inside the innermost container.
    pub(super) fn fork(&self) -> Self {
        let frames = self.frames.iter().map(|frame| Frame { rare: None, ..*frame }).collect();
        Self { frames, names: self.names.clone(), ..Self::default() }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.frames.len()
    }

    #[inline]
    pub(super) fn last(&self) -> Option<&Frame> {
        self.frames.last()
    }

    #[inline]
    pub(super) fn last_mut(&mut self) -> Option<&mut Frame> {
        self.frames.last_mut()
    }

    #[inline]
    pub(super) fn push(&mut self, frame: Frame) -> &mut Frame {
        self.frames.push_mut(frame)
    }

    #[inline]
    pub(super) fn pop(&mut self) {
        self.frames.pop();
    }
}
