//! Follows a plan through a tape, as its rows arrive.
//!
//! The walker stands at one row, the *cursor*. It has a [`Frame`](super::frames::Frame) for each
//! container that it is inside, and each frame has a *watch* for every selector that applies
//! there. The watches turn the next child into *tasks*, and the tasks turn that child into matches
//! and into the watches of a new frame. A child without tasks is passed in one step.
//!
//! What it reports, and in what order, never depends on where a window ends.

use std::ops::Range;

use super::descent::SearchedRows;
use super::frames::{Duty, Frames, Task, Watch};
use super::tally::{Cause, Tally};
use super::testing::Tests;
use super::{Outcome, Place, Slot, Spot, Visitor};
use crate::error::{limits, quoted};
use crate::plan::{Move, Order, Plan};
use crate::tape::Tape;
use crate::tape::excerpt::Excerpt;
use crate::tape::index::{self, TokenIndex};
use crate::{Error, Result};

pub(crate) struct Walker {
    pub(super) frames: Frames,
    pub(super) watches: Vec<Watch>,
    /// What is to be done with the value at the cursor.
    pub(super) tasks: Vec<Task>,
    pub(super) state: State,
    pub(super) cursor: usize,
    /// For layout: the last token before the current child, and that child's first.
    pub(super) previous: usize,
    pub(super) child: usize,
    pub(super) in_root: bool,
    /// Whether the value at the cursor includes the later XML members of its name.
    pub(super) is_gathered: bool,
    pub(super) tally: Tally,
    pub(super) tests: Tests,
    pub(super) max_record: usize,
    /// An element that was set aside and is walked next, and its tape while it is.
    pub(super) detour: Option<Box<Excerpt>>,
    side_tape: Option<Box<Tape<'static>>>,
}

/// What the token at the cursor is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    /// A child's first, a closing bracket, or the start of a root.
    Next,
    /// A value that has its tasks.
    Value,
    /// A value whose tests are done, with matches still to give.
    Matches,
    /// Somewhere inside a container that is passed, and whose start has left the tape.
    PassRest,
}

/// What a piece of the document adds to its walker.
#[derive(Clone, Copy)]
pub(crate) struct Counts {
    entries: usize,
    matches: usize,
    work_left: usize,
}

/// Why a walk has returned.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Progress {
    /// The visitor is full.
    Paused,
    NeedsRows,
}

/// What follows one step of a walk.
#[derive(Clone, Copy)]
pub(super) enum Flow {
    On,
    NeedsRows,
    /// Go on in the element that was set aside, on a tape of its own.
    Detour,
    /// Go back to the document's tape.
    Return,
}

/// A walker with what it borrows for one run.
pub(super) struct Walk<'w, V> {
    pub(super) walker: &'w mut Walker,
    /// The plan as the tape's format needs it.
    pub(super) plan: &'w Plan,
    #[cfg(feature = "xml")]
    pub(super) json_plan: &'w Plan,
    pub(super) tape: &'w Tape<'w>,
    pub(super) visitor: &'w mut V,
    pub(super) order: Order,
    pub(super) is_off_tape: bool,
    /// What a descent has searched for its next name, and for the one after that.
    pub(super) before_name: SearchedRows,
    pub(super) after_name: SearchedRows,
}

impl Walker {
    #[inline]
    pub(crate) fn new(max_record: usize) -> Self {
        Self {
            frames: Frames::default(),
            watches: Vec::new(),
            tasks: Vec::new(),
            state: State::Next,
            cursor: TokenIndex::FIRST,
            previous: 0,
            child: 0,
            in_root: false,
            is_gathered: false,
            tally: Tally::new(),
            tests: Tests::new(),
            max_record,
            detour: None,
            side_tape: None,
        }
    }

    /// Goes on until the visitor is full, or a row is needed that has not arrived.
    pub(crate) fn run<V: Visitor>(
        &mut self,
        plan: &Plan,
        tape: &Tape<'_>,
        visitor: &mut V,
    ) -> Result<Progress> {
        loop {
            let side_tape = self.side_tape.take();
            let mut walk = Walk {
                walker: self,
                plan: if tape.is_xml { plan.for_xml() } else { plan },
                #[cfg(feature = "xml")]
                json_plan: plan,
                tape: side_tape.as_deref().unwrap_or(tape),
                order: visitor.order(plan),
                visitor,
                is_off_tape: side_tape.is_some(),
                before_name: SearchedRows::default(),
                after_name: SearchedRows::default(),
            };
            match walk.run()? {
                Flow::On => {
                    self.side_tape = side_tape;
                    return Ok(Progress::Paused);
                }
                Flow::NeedsRows => return Ok(Progress::NeedsRows),
                Flow::Detour => {
                    let (excerpt, side_tape) =
                        (self.detour.take(), self.side_tape.insert(Box::default()));
                    excerpt.map_or(Ok(()), |excerpt| excerpt.restore(side_tape))?;
                }
                Flow::Return => {}
            }
        }
    }

    /// The value at `spot`, where the walk has paused.
    pub(crate) fn place<'w>(&'w self, plan: &'w Plan, tape: &'w Tape<'_>, spot: Spot) -> Place<'w> {
        let Tally { root, is_array, .. } = self.tally;
        let tape = self.side_tape.as_deref().unwrap_or(tape);
        Place { plan, tape, spot, frames: &self.frames, root, is_array }
    }

    /// The first row that is still needed.
    pub(crate) fn first_needed<V: Visitor>(&self) -> usize {
        let keeps_gap = V::SEES_LAYOUT && self.frames.len() > 0 && self.state != State::PassRest;
        if keeps_gap { self.previous } else { self.cursor }
    }

    /// A row in the root at which the walk has paused.
    pub(crate) fn paused_row(&self) -> usize {
        self.cursor - usize::from(self.state == State::Next)
    }

    pub(crate) fn is_between_roots(&self) -> bool {
        !self.in_root
    }

    /// Call just before the tape drops the rows before `row`.
    pub(crate) fn follow_discard(&mut self, tape: &Tape<'_>, row: usize) {
        self.frames.save_names(tape);
        let moved = row - TokenIndex::FIRST;
        let first_watch = self.frames.last().map_or(0, |frame| frame.first_watch);
        let scouts = self.watches[first_watch..].iter_mut().map(|watch| &mut watch.scout.row);
        for row in scouts.chain([&mut self.cursor, &mut self.previous, &mut self.child]) {
            *row = row.saturating_sub(moved);
        }
        self.tests.follow_discard();
    }

    /// Whether the walk stands between two children at `depth`, and would treat any further ones
    /// alike. Text from there on can then be walked in pieces.
    pub(crate) fn is_between_records(&self, plan: &Plan, depth: usize) -> bool {
        let is_uniform = match (self.state, self.frames.last()) {
            (State::PassRest, _) => self.frames.len() < depth,
            (State::Next, None) => depth == 0,
            (State::Next, Some(frame)) if self.frames.len() == depth && frame.rare.is_none() => {
                self.watches[frame.first_watch..].iter().all(|watch| {
                    matches!(
                        watch.id.meet(plan, frame.kind),
                        None | Some(Move::Each | Move::Test(_))
                    )
                })
            }
            _ => false,
        };
        is_uniform && !self.tally.has_error()
    }

    /// Whether the walk is inside something that it passes.
    pub(crate) fn is_passing(&self) -> bool {
        self.state == State::PassRest
    }

    /// A walker for a piece that starts where this one [is](Self::is_between_records).
    pub(crate) fn fork(&self) -> Self {
        Self {
            frames: self.frames.fork(),
            watches: self.watches.clone(),
            state: self.state,
            in_root: self.in_root,
            tally: self.tally.fork(),
            tests: Tests::for_piece(),
            ..Self::new(self.max_record)
        }
    }

    /// What this fork of `origin` has counted.
    pub(crate) fn counts_since(&self, origin: &Self) -> Counts {
        let entries = |walker: &Self| walker.frames.last().map_or(0, |frame| frame.entries);
        let (matches, work_left) = (self.tally.matches, self.tests.work_left);
        Counts { entries: entries(self) - entries(origin), matches, work_left }
    }

    /// Counts what a fork has walked.
    pub(crate) fn skip(&mut self, counts: Counts) {
        self.tests.work_left = self.tests.work_left.saturating_add(counts.work_left);
        if let Some(frame) = self.frames.last_mut() {
            frame.entries += counts.entries;
            self.tally.matches += counts.matches;
        }
    }
}

impl<'w, V: Visitor> Walk<'w, V> {
    /// Gives `On` when the visitor is full.
    fn run(&mut self) -> Result<Flow> {
        while !self.visitor.is_full() {
            let flow = match self.walker.state {
                State::Next if self.walker.frames.len() == 0 => self.next_root()?,
                State::Next => self.next_child()?,
                State::Value => self.meet_value()?,
                State::Matches => self.give_match()?,
                State::PassRest => self.pass_rest(),
            };
            match flow {
                Flow::On => {}
                Flow::NeedsRows => return self.check_waiting().map(|()| flow),
                other => return Ok(other),
            }
        }
        Ok(Flow::On)
    }

    #[inline(always)]
    fn next_root(&mut self) -> Result<Flow> {
        if std::mem::take(&mut self.walker.in_root) {
            self.walker.tally.end_value()?;
            let (visitor, place) = self.visit();
            visitor.end_value(&place)?;
            if self.visitor.is_full() {
                return Ok(Flow::On);
            }
        }
        let Some(tag) = self.tag() else { return Ok(Flow::NeedsRows) };
        if self.plan.holds_root {
            if !self.hold_value()? {
                return Ok(Flow::NeedsRows);
            }
            self.walker.tests.start_root(self.tape, self.walker.cursor);
        }
        self.walker.in_root = true;
        self.walker.tally.start_value(index::kind_of(tag));
        if self.follow_names(0, Slot::LAST)? {
            return Ok(Flow::On);
        }
        self.start_value(Task { segment: 0, slot: Slot::LAST, first: Duty::Nothing })
    }

    /// Goes past the value at the cursor.
    #[inline]
    pub(super) fn pass_value(&mut self) -> Flow {
        match self.tape.index.after(self.walker.cursor) {
            Some(after) => self.go_past(after),
            None => self.wait_in_passed(),
        }
    }

    fn pass_rest(&mut self) -> Flow {
        match self.tape.after_dropped(self.walker.frames.len() + 1) {
            Some(after) => self.go_past(after),
            None => self.wait_in_passed(),
        }
    }

    #[inline]
    fn go_past(&mut self, after: usize) -> Flow {
        (self.walker.cursor, self.walker.state) = (after, State::Next);
        if V::SEES_LAYOUT {
            self.walker.previous = after - 1;
            self.visitor.pass(self.tape, after - 1);
        }
        Flow::On
    }

    fn wait_in_passed(&mut self) -> Flow {
        self.walker.cursor = self.tape.index.len().max(TokenIndex::FIRST);
        self.walker.state = State::PassRest;
        Flow::NeedsRows
    }

    #[inline]
    pub(super) fn tag(&self) -> Option<u8> {
        self.tape.index.tags.get(self.walker.cursor).copied()
    }

    /// The visitor, and the place of the cursor to show it.
    #[inline]
    pub(super) fn visit(&mut self) -> (&mut V, Place<'_>) {
        let Walker { frames, tally, cursor, is_gathered, .. } = &*self.walker;
        let spot = Spot { is_gathered: *is_gathered, ..Spot::at(*cursor) };
        let (root, is_array) = (tally.root, tally.is_array);
        (self.visitor, Place { plan: self.plan, tape: self.tape, spot, frames, root, is_array })
    }

    /// Counts what the visitor has made of the token at the cursor.
    #[inline]
    pub(super) fn record(&mut self, outcome: Outcome, cause: Cause) -> Result<()> {
        match outcome {
            Outcome::Nothing => {}
            Outcome::Match => self.walker.tally.matches += 1,
            Outcome::Failure(error) => {
                let error = self.tape.locate(error, self.walker.cursor);
                return self.walker.tally.fail(error, cause, self.visitor.keeping());
            }
        }
        Ok(())
    }

    /// Whether the value at the cursor is complete. It must fit the limit on records.
    #[inline]
    pub(super) fn hold_value(&self) -> Result<bool> {
        let cursor = self.walker.cursor;
        let Some(after) = self.tape.index.after(cursor) else { return Ok(false) };
        let end = self.tape.offset_of(after - 1) + 1;
        // Text beside children is given again at each level, which a short value can afford.
        let is_long = end - self.tape.offset_of(cursor) > 64 << 10;
        let repeated = if is_long { self.tape.repeated_text(cursor..after) } else { 0 };
        self.check_size(end + repeated, cursor..after).map(|()| true)
    }

    /// Fails if the tokens in `rows`, with the text after them, are more than may be held.
    #[inline]
    pub(super) fn check_span(&self, rows: Range<usize>) -> Result<()> {
        self.check_size(self.tape.offset_of(rows.end), rows)
    }

    /// Fails if the tokens in `rows`, up to the offset `end`, are more than may be held.
    #[inline(always)]
    fn check_size(&self, end: usize, rows: Range<usize>) -> Result<()> {
        // XML's entities can stand for far more than their references.
        let expanded =
            if self.tape.is_xml { self.tape.index.stored.size_of(rows.clone()) } else { 0 };
        if end - self.tape.offset_of(rows.start) + expanded > self.walker.max_record {
            return Err(self.too_long(rows.start));
        }
        Ok(())
    }

    /// Fails as soon as what is being waited for is sure to be too long.
    fn check_waiting(&self) -> Result<()> {
        let Walker { cursor, previous, child, state, .. } = *self.walker;
        let is_in_gap = V::SEES_LAYOUT && self.walker.frames.len() > 0 && self.tag().is_none();
        let held = match state {
            State::Next if is_in_gap => previous,
            State::Value if is_in_gap => child,
            _ => cursor,
        };
        self.check_span(held..self.tape.index.len().max(held))
    }

    #[cold]
    pub(super) fn too_long(&self, row: usize) -> Error {
        let error = limits::too_long(self.walker.max_record);
        let error = match self.holder().filter(|_| row == self.walker.cursor) {
            Some(holder) => error.and(format_args!(", for {holder}")),
            None => error,
        };
        self.tape.locate(error, row)
    }

    /// The part of the query for which the value at the cursor is held, unless it is a match.
    fn holder(&self) -> Option<String> {
        let (walker, plan) = (&*self.walker, self.plan);
        let segment = match (walker.state, walker.frames.last()) {
            (State::Next, None) => return Some("the `$` inside a filter".into()),
            (State::Next, Some(frame)) => {
                let mut watches = walker.watches[frame.first_watch..].iter();
                let looks_ahead = |watch: &&Watch| {
                    watch.id.meet(plan, frame.kind).is_some_and(|choice| choice.lookahead() > 0)
                };
                let id = watches.find(looks_ahead)?.id;
                id.segment as usize + usize::from(self.tape.is_xml)
            }
            _ => walker.tasks.iter().find_map(|task| match task.first {
                Duty::Test(_) => Some(task.segment as usize - 1),
                _ => None,
            })?,
        };
        Some(quoted(plan.path.spelling_of(segment)))
    }
}
