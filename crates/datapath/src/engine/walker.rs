//! Follows a plan through a tape, as its rows arrive.
//!
//! The walker stands at one row, the *cursor*. It has a [`Frame`](super::frames::Frame) for each
//! container that it is inside, and each frame has the selectors that are *active* there. They turn
//! the next child into *tasks*, and the tasks turn that child into matches and into the active
//! selectors of a new frame. A child without tasks is passed in one step.
//!
//! What it reports, and in what order, never depends on where a window ends.

use std::marker::PhantomData;
use std::ops::Range;

use super::descent::SearchedRows;
use super::doubts::Doubts;
use super::frames::{ActiveSelector, Frames, Precondition, Task};
use super::records::Workspace;
use super::root_state::{Cause, RootState};
use super::{Findings, Location, Outcome, ValueRef, Visitor, Wants};
use crate::error::{limits, quoted};
use crate::plan::{Move, Plan, Program};
use crate::tape::Layout;
use crate::tape::excerpt::Excerpt;
use crate::tape::index::TokenIndex;
use crate::tape::{Tape, with_layout};
use crate::{Error, Result};

/// How far the walk looks ahead, where it decides something from what follows.
const LOOKAHEAD: usize = 1 << 20;

pub(crate) struct Walker {
    pub(super) frames: Frames,
    pub(super) selectors: Vec<ActiveSelector>,
    /// What is to be done with the value at the cursor.
    pub(super) tasks: Vec<Task>,
    pub(super) state: State,
    pub(super) cursor: usize,
    /// The last token before the current child, and that child's first.
    pub(super) previous: usize,
    pub(super) child: usize,
    /// How many containers are open there, in [`State::PassRest`].
    open_at_cursor: usize,
    pub(super) in_root: bool,
    /// The root's first row while that is kept on the tape for its names, and otherwise zero.
    pub(super) kept_root: usize,
    /// Whether the value at the cursor includes the later XML members of its name.
    pub(super) is_gathered: bool,
    pub(super) root_state: RootState,
    pub(super) workspace: Workspace,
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
    /// A container that is passed once it is complete, since its root is kept on the tape.
    Pass,
    /// Somewhere inside a container that is passed, and whose start has left the tape.
    PassRest,
}

/// What a piece of the document adds to its walker.
pub(crate) struct Counts {
    entries: usize,
    matches: usize,
    work_left: usize,
    findings: Findings,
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
pub(super) struct Walk<'w, V: ?Sized, L> {
    pub(super) walker: &'w mut Walker,
    /// The plan as the tape's format needs it.
    pub(super) plan: &'w Plan,
    pub(super) written_plan: &'w Plan,
    pub(super) program: &'w Program,
    /// The handle of the record whose fields are in their slots, or zero.
    pub(super) bound: u32,
    /// Whether no value in the window can be beyond the limit on records.
    pub(super) is_window_small: bool,
    layout: PhantomData<L>,
    pub(super) tape: &'w Tape<'w>,
    pub(super) visitor: &'w mut V,
    pub(super) wants: Wants,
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
            selectors: Vec::new(),
            tasks: Vec::new(),
            state: State::Next,
            cursor: TokenIndex::FIRST,
            previous: 0,
            child: 0,
            open_at_cursor: 0,
            in_root: false,
            kept_root: 0,
            is_gathered: false,
            root_state: RootState::new(),
            workspace: Workspace::for_document(),
            max_record,
            detour: None,
            side_tape: None,
        }
    }

    /// Goes on until the visitor is full, or a row is needed that has not arrived.
    pub(crate) fn run<V: Visitor + ?Sized>(
        &mut self,
        plan: &Plan,
        tape: &Tape<'_>,
        visitor: &mut V,
    ) -> Result<Progress> {
        loop {
            let side_tape = self.side_tape.take();
            let (is_off_tape, walked) = (side_tape.is_some(), side_tape.as_deref().unwrap_or(tape));
            match with_layout!(tape, |L| self.walk::<V, L>(plan, walked, is_off_tape, visitor))? {
                Flow::On => {
                    self.side_tape = side_tape;
                    return Ok(Progress::Paused);
                }
                Flow::NeedsRows => {
                    if self.kept_root != 0
                        && tape.frontier > tape.offset_of(self.kept_root) + self.reach_ahead()
                    {
                        self.kept_root = 0;
                    }
                    return Ok(Progress::NeedsRows);
                }
                Flow::Detour => {
                    let (excerpt, side_tape) =
                        (self.detour.take(), self.side_tape.insert(Box::default()));
                    excerpt.map_or(Ok(()), |excerpt| excerpt.restore(side_tape))?;
                }
                Flow::Return => {}
            }
        }
    }

    #[inline]
    fn walk<V: Visitor + ?Sized, L: Layout>(
        &mut self,
        written_plan: &Plan,
        tape: &Tape<'_>,
        is_off_tape: bool,
        visitor: &mut V,
    ) -> Result<Flow> {
        if const { matches!(V::NAMES_REPEAT, Some(repeat) if repeat != L::NAMES_REPEAT) } {
            return Ok(Flow::On);
        }
        let plan = if L::NAMES_REPEAT { written_plan.for_repeating_names() } else { written_plan };
        self.workspace.prepare_for(plan.program().fields.slots);
        let wants = visitor.wants(plan);
        let mut walk = Walk::<V, L> {
            is_window_small: tape.frontier < self.max_record,
            walker: self,
            plan,
            written_plan,
            program: plan.program(),
            bound: 0,
            layout: PhantomData,
            tape,
            wants: Wants { paths: wants.paths || plan.uses_key, ..wants },
            visitor,
            is_off_tape,
            before_name: SearchedRows::default(),
            after_name: SearchedRows::default(),
        };
        walk.run()
    }

    pub(super) fn reach_ahead(&self) -> usize {
        LOOKAHEAD.min(self.max_record)
    }

    /// Makes the walk note which of an edit's changes are [in doubt](super::doubts).
    pub(crate) fn doubt_changes(&mut self, plan: &Plan) {
        self.workspace.evaluations.doubts = Doubts::of(plan);
    }

    /// Fails if a change is still in doubt.
    pub(crate) fn judge_changes(&self) -> Result<()> {
        self.workspace.evaluations.doubts.as_ref().map_or(Ok(()), |doubts| doubts.judge())
    }

    pub(crate) fn take_findings(&mut self) -> Findings {
        std::mem::take(&mut self.root_state.findings)
    }

    /// The value at `at`, where the walk has paused.
    pub(crate) fn place<'w>(
        &'w self,
        plan: &'w Plan,
        tape: &'w Tape<'_>,
        at: ValueRef,
    ) -> Location<'w> {
        let RootState { root, is_array, .. } = self.root_state;
        let tape = self.side_tape.as_deref().unwrap_or(tape);
        Location {
            plan,
            tape,
            at,
            frames: &self.frames,
            root,
            is_array,
            parts: &self.workspace.parts,
            shape: None,
        }
    }

    /// The first row that is still needed.
    pub(crate) fn first_needed(&self, sees_gaps: bool) -> usize {
        let keeps_gap = sees_gaps && self.frames.len() > 0 && self.state != State::PassRest;
        let row = if keeps_gap { self.previous } else { self.cursor };
        if self.kept_root == 0 { row } else { row.min(self.kept_root) }
    }

    /// A row in the root at which the walk has paused.
    pub(crate) fn paused_row(&self) -> usize {
        self.cursor - usize::from(self.state == State::Next)
    }

    /// The row of the document's tape that the walk has left for a tape of its own, if it has.
    pub(crate) fn row_before_detour(&self) -> Option<usize> {
        self.side_tape.as_ref().and_then(|_| self.frames.row_before_detour())
    }

    /// The first row of the document's tape that the walk has not passed.
    pub(crate) fn row(&self) -> usize {
        self.row_before_detour().unwrap_or(self.cursor)
    }

    /// Follows a tape that has lost `rows` rows while the walk is paused at a match.
    pub(crate) fn move_match_down(&mut self, rows: usize) {
        self.workspace.parts.iter_mut().for_each(|part| *part = part.moved_down(rows));
    }

    pub(crate) fn is_between_roots(&self) -> bool {
        !self.in_root
    }

    /// Call just before the tape drops the rows before `row`.
    pub(crate) fn follow_discard(&mut self, tape: &Tape<'_>, row: usize) {
        self.frames.save_names(tape);
        let moved = row - TokenIndex::FIRST;
        if moved > 0 {
            self.frames.move_down(moved);
        }
        let rows_ahead = self.selectors.iter_mut().map(|active| &mut active.ahead.row);
        for row in rows_ahead.chain([
            &mut self.cursor,
            &mut self.previous,
            &mut self.child,
            &mut self.kept_root,
        ]) {
            *row = row.saturating_sub(moved);
        }
        self.workspace.evaluations.follow_discard();
    }

    /// Whether the walk stands between two children at `depth`, and would treat any further ones
    /// alike. Text from there on can then be walked in pieces.
    pub(crate) fn is_between_records(&self, plan: &Plan, depth: usize) -> bool {
        let is_uniform = match (self.state, self.frames.last()) {
            (State::PassRest, _) => self.frames.len() < depth,
            (State::Next, None) => depth == 0,
            (State::Next, Some(frame)) if self.frames.len() == depth => {
                let takes_any = |choice| matches!(choice, None | Some(Move::Each | Move::Test(_)));
                frame.rare.as_ref().is_none_or(|rare| rare.names.is_none())
                    && self.selectors[frame.first_selector..].iter().all(|active| {
                        match active.id.meet(plan, frame.kind) {
                            Some(Move::Among(among)) => takes_any(among.by()),
                            choice => takes_any(choice),
                        }
                    })
            }
            _ => false,
        };
        is_uniform && !self.root_state.has_error()
    }

    /// Whether the walk is inside something that it passes.
    pub(crate) fn is_passing(&self) -> bool {
        self.state == State::PassRest
    }

    /// A walker for a piece that starts where this one [is](Self::is_between_records).
    pub(crate) fn fork(&self) -> Self {
        Self {
            frames: self.frames.fork(),
            selectors: self.selectors.clone(),
            state: self.state,
            open_at_cursor: self.open_at_cursor,
            in_root: self.in_root,
            root_state: self.root_state.fork(),
            workspace: Workspace::default(),
            ..Self::new(self.max_record)
        }
    }

    /// What this fork of `origin` has counted. None if it has met the first or the second element
    /// of a name, after which the later ones are treated otherwise.
    pub(crate) fn counts_since(&mut self, origin: &Self) -> Option<Counts> {
        let stage = |active: &ActiveSelector| (active.named.min(2), active.takes_prefixed);
        if self.selectors.iter().map(stage).ne(origin.selectors.iter().map(stage)) {
            return None;
        }
        let entries = |walker: &Self| walker.frames.last().map_or(0, |frame| frame.entries);
        let (matches, work_left) = (self.root_state.matches, self.workspace.evaluations.work_left);
        Some(Counts {
            entries: entries(self) - entries(origin),
            matches,
            work_left,
            findings: self.take_findings(),
        })
    }

    /// Counts what a fork has walked.
    pub(crate) fn skip(&mut self, counts: Counts) {
        let work_left = &mut self.workspace.evaluations.work_left;
        *work_left = work_left.saturating_add(counts.work_left);
        self.root_state.findings.join(counts.findings);
        if let Some(frame) = self.frames.last_mut() {
            frame.entries += counts.entries;
            self.root_state.matches += counts.matches;
        }
    }
}

impl<'w, V: Visitor + ?Sized, L: Layout> Walk<'w, V, L> {
    /// Gives `On` when the visitor is full.
    fn run(&mut self) -> Result<Flow> {
        while !self.visitor.is_full() {
            let flow = match self.walker.state {
                State::Next if self.walker.frames.len() == 0 => self.follow_roots()?,
                State::Next => self.next_child()?,
                State::Value => self.meet_value()?,
                State::Matches => self.give_match()?,
                State::Pass => self.pass_value(),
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

    /// Whether the value that starts in `row` ends within the reach of the lookahead. None until
    /// that is known.
    pub(super) fn is_short(&self, row: usize) -> Option<bool> {
        self.ends_within(row, LOOKAHEAD)
    }

    /// The same for a reach of so many `bytes`.
    pub(super) fn ends_within(&self, row: usize, bytes: usize) -> Option<bool> {
        let limit = self.tape.offset_of(row) + bytes.min(self.walker.max_record);
        match self.tape.index.after(row) {
            Some(after) => Some(self.tape.offset_of(after - 1) <= limit),
            None => (self.tape.frontier > limit).then_some(false),
        }
    }

    /// Goes past the value at the cursor.
    #[inline]
    pub(super) fn pass_value(&mut self) -> Flow {
        match self.tape.index.after(self.walker.cursor) {
            Some(after) => self.go_past(after),
            None if self.walker.kept_root != 0
                && self.is_short(self.walker.kept_root).is_none() =>
            {
                self.walker.state = State::Pass;
                Flow::NeedsRows
            }
            None => self.wait_in_passed(),
        }
    }

    fn pass_rest(&mut self) -> Flow {
        match self.tape.after_open(
            self.walker.frames.len() + 1,
            self.walker.cursor,
            self.walker.open_at_cursor,
        ) {
            Some(after) => self.go_past(after),
            None => self.wait_in_passed(),
        }
    }

    #[inline]
    fn go_past(&mut self, after: usize) -> Flow {
        (self.walker.cursor, self.walker.state) = (after, State::Next);
        if V::SEES_GAPS {
            self.walker.previous = after - 1;
            self.visitor.pass(self.tape, after - 1);
        }
        Flow::On
    }

    fn wait_in_passed(&mut self) -> Flow {
        self.walker.cursor = self.tape.index.len().max(TokenIndex::FIRST);
        (self.walker.state, self.walker.kept_root) = (State::PassRest, 0);
        self.walker.open_at_cursor = self.tape.nesting.open;
        Flow::NeedsRows
    }

    #[inline]
    pub(super) fn tag(&self) -> Option<u8> {
        self.tape.index.tags.get(self.walker.cursor).copied()
    }

    /// The visitor, and the place of the cursor to show it.
    #[inline(always)]
    pub(super) fn visit(&mut self) -> (&mut V, Location<'_>) {
        let Walker { frames, root_state, cursor, is_gathered, workspace, .. } = &*self.walker;
        let at = ValueRef { is_gathered: *is_gathered, ..ValueRef::at(*cursor) };
        let (root, is_array) = (root_state.root, root_state.is_array);
        (
            self.visitor,
            Location {
                plan: self.plan,
                tape: self.tape,
                at,
                frames,
                root,
                is_array,
                parts: &workspace.parts,
                shape: None,
            },
        )
    }

    /// Counts what the visitor has made of the token at the cursor.
    #[inline]
    pub(super) fn record(&mut self, outcome: Outcome, cause: Cause) -> Result<()> {
        match outcome {
            Outcome::Nothing => {}
            Outcome::Match => {
                self.walker.root_state.matches += 1;
                self.walker.root_state.has_created |= cause == Cause::Path;
                if V::SEES_GAPS {
                    return self.blame_change();
                }
            }
            Outcome::Failure(error) => {
                let error = self.tape.locate(error, self.walker.cursor);
                return self.walker.root_state.fail(error, cause, self.wants.keeping);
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
        let repeated = if is_long { L::repeated_text(self.tape, cursor..after) } else { 0 };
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
        let expanded = L::stored_text(self.tape, rows.clone());
        if end - self.tape.offset_of(rows.start) + expanded > self.walker.max_record {
            return Err(self.too_long(rows.start));
        }
        Ok(())
    }

    /// Fails as soon as what is being waited for is sure to be too long.
    fn check_waiting(&self) -> Result<()> {
        let Walker { cursor, previous, child, state, .. } = *self.walker;
        let is_in_gap = V::SEES_GAPS && self.walker.frames.len() > 0 && self.tag().is_none();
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
                let mut selectors = walker.selectors[frame.first_selector..].iter();
                let looks_ahead = |active: &&ActiveSelector| {
                    active.id.meet(plan, frame.kind).is_some_and(|choice| choice.lookahead() > 0)
                };
                let id = selectors.find(looks_ahead)?.id;
                id.segment as usize + usize::from(L::NAMES_REPEAT)
            }
            _ => walker.tasks.iter().find_map(|task| match task.first {
                Precondition::Test(_) => Some(task.segment as usize - 1),
                _ => None,
            })?,
        };
        Some(quoted(plan.path.spelling_of(segment)))
    }
}
