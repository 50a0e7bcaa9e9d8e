//! The walker's fast lane: a run of whole records, on each of which the path has only names left.
//!
//! It needs no frames and no tasks. Where anything more would happen, such as a repeated member or
//! an error of the path, it does nothing and leaves that value to the rest of the walker.

use super::frames::{ActiveSelector, Precondition, Task};
use super::root_state::Cause;
use super::values::Settled;
use super::walker::{Flow, State, Walk};
use super::{Outcome, Slot, Visitor};
use crate::plan::{Move, Repeats, Selector, Stop};
use crate::tape::{Layout, Occurrences, index};
use crate::{Kind, Result};

impl<V: Visitor + ?Sized, L: Layout> Walk<'_, V, L> {
    /// Goes through roots for as long as each is a whole record.
    #[inline(never)]
    pub(super) fn follow_roots(&mut self) -> Result<Flow> {
        let (plan, wants) = (self.plan, self.wants);
        let is_plain = !(V::SEES_GAPS
            || L::NAMES_REPEAT
            || wants.every_value
            || wants.root_ends
            || plan.holds_root
            || plan.uses_key
            || plan.may_multiply)
            && self.is_window_small
            && !self.tape.is_oversized()
            && plan.path.selectors().all(|selector| matches!(selector, Selector::Spread));
        loop {
            if self.walker.in_root {
                (self.walker.in_root, self.walker.kept_root) = (false, 0);
                self.walker.root_state.end_value()?;
                if self.wants.root_ends {
                    let (visitor, place) = self.visit();
                    visitor.end_value(&place)?;
                    if self.visitor.is_full() {
                        return Ok(Flow::On);
                    }
                }
            }
            if is_plain && self.run_on_objects()? {
                return Ok(Flow::On);
            }
            let Some(tag) = self.tag() else { return Ok(Flow::NeedsRows) };
            if self.plan.holds_root {
                if !self.hold_value()? {
                    return Ok(Flow::NeedsRows);
                }
                self.walker.workspace.evaluations.start_root(self.tape, self.walker.cursor);
                let root = &mut self.walker.frames.root;
                (root.row, root.number) = (self.walker.cursor, root.number + 1);
            }
            if tag == b'{' && !self.plan.tested_members.is_empty() {
                self.walker.kept_root = self.walker.cursor;
            }
            self.walker.in_root = true;
            self.walker.root_state.findings.roots += 1;
            self.walker.root_state.start_value(index::kind_of(tag));
            if !self.follow_names(0, Slot::LAST)? {
                self.leave_tested(0);
                return self.start_value(Task {
                    segment: 0,
                    slot: Slot::LAST,
                    first: Precondition::Nothing,
                });
            }
            if self.visitor.is_full() {
                return Ok(Flow::On);
            }
        }
    }

    /// Goes through the children that the selector `active` takes or tests, for as long as each is
    /// a whole record. True if the visitor is full.
    #[inline(never)]
    pub(super) fn follow_children(&mut self, kind: Kind, active: usize) -> Result<bool> {
        let ActiveSelector { id, slot, .. } = self.walker.selectors[active];
        let (test, expr) = (id.find(self.plan).and_then(|it| it.test()), id.expr(self.program));
        let (tape, to_value) = (self.tape, if kind == Kind::Object { L::TO_VALUE } else { 0 });
        let tags = &tape.index.tags[..];
        while let row = self.walker.cursor
            && row + to_value < tags.len()
            && !index::closes(tags[row])
            && !self.visitor.is_full()
            && let Some(frame) = self.walker.frames.last_mut()
        {
            (frame.child_row, frame.entries) = (row, frame.entries + 1);
            self.walker.cursor += to_value;
            let is_done = match test.map(|test| (test, self.after_record())) {
                Some((_, None)) => false,
                Some((test, Some(after))) if !self.test_value(test, expr)? => {
                    self.walker.cursor = after;
                    true
                }
                _ => self.follow_names(id.segment + 1, slot)?,
            };
            if !is_done {
                self.walker.cursor = row;
                self.walker.frames.last_mut().into_iter().for_each(|frame| frame.entries -= 1);
                break;
            }
            self.walker.cursor = L::past_separator(tape, self.walker.cursor);
        }
        Ok(self.visitor.is_full())
    }

    /// Goes past the XML members that the selector `active` does not name or that fail its test, for
    /// as long as each is whole. True if one has passed, which is then at the cursor with its task.
    #[inline(never)]
    pub(super) fn pass_failing(&mut self, active: usize) -> Result<bool> {
        let ActiveSelector { id, slot, named, .. } = self.walker.selectors[active];
        // The first of the name settles how prefixes count, and so takes the usual way.
        let (Some(Selector::Among(among)), 1..) = (id.find(self.plan), named) else {
            return Ok(false);
        };
        let Some(Move::Test(test)) = among.by() else { return Ok(false) };
        let (tape, tags) = (self.tape, &self.tape.index.tags[..]);
        self.walker.is_gathered = false;
        while let row = self.walker.cursor
            && row + 1 < tags.len()
            && !index::closes(tags[row])
            && !L::is_later_run(tape, row)
            && let Some(after) = tape.index.after(row + 1)
            && let Some(frame) = self.walker.frames.last_mut()
        {
            (frame.child_row, frame.entries) = (row, frame.entries + 1);
            if self.is_among(active, among, row) {
                self.check_among(active, among)?;
                self.walker.selectors[active].named += 1;
                self.walker.cursor = row + 1;
                if self.run_test(test, None, index::kind_of(tags[row + 1]))?.is_none() {
                    let segment = id.segment + among.segments() as u32;
                    self.walker.tasks.clear();
                    self.walker.tasks.push(Task { segment, slot, first: Precondition::Nothing });
                    self.walker.state = State::Value;
                    return Ok(true);
                }
            }
            self.walker.cursor = after;
        }
        Ok(false)
    }

    /// The row after the value at the cursor, if that is complete and within the limit on records.
    #[inline(always)]
    fn after_record(&self) -> Option<usize> {
        let (tape, start) = (self.tape, self.walker.cursor);
        let after = tape.index.after(start)?;
        (self.is_window_small
            || tape.offset_of(after) - tape.offset_of(start) < self.walker.max_record)
            .then_some(after)
    }

    /// Applies the segments from `first` on to the value at the cursor, and goes past it. False if
    /// it has done nothing.
    #[inline(always)]
    pub(super) fn follow_names(&mut self, first: u32, slot: Slot) -> Result<bool> {
        let (plan, tape, start) = (self.plan, self.tape, self.walker.cursor);
        if V::SEES_GAPS
            || L::NAMES_REPEAT
            || self.wants.every_value
            || (first as usize) < plan.names_from
        {
            return Ok(false);
        }
        let Some(after) = self.after_record() else { return Ok(false) };
        let (mut row, mut kind) = (start, index::kind_of(tape.index.tags[start]));
        for segment in plan.path.segments.get(first as usize..).unwrap_or_default() {
            let stop = match segment.selectors[0].meet(kind) {
                Move::Stay => continue,
                Move::Member(name) => match L::occurrences(tape, row, name) {
                    Occurrences::One(value) => {
                        (row, kind) = (value, index::kind_of(tape.index.tags[value]));
                        continue;
                    }
                    Occurrences::None => Stop::Missing,
                    Occurrences::Several => return Ok(false),
                },
                Move::Stop(stop) => stop,
                _ => return Ok(false),
            };
            let is_passed = !self.visitor.minds(plan, stop) && !plan.joins_names;
            self.walker.cursor = if is_passed { after } else { start };
            return Ok(is_passed);
        }
        self.walker.cursor = row;
        match self.run_conditions(kind)? {
            Some(Settled::Waits) => {
                self.walker.cursor = start;
                return Ok(false);
            }
            None if !self.walker.root_state.has_error() => match self.offer_record(slot, first)? {
                Outcome::Nothing => {}
                Outcome::Match => self.walker.root_state.matches += 1,
                failure => self.record_inside(failure, row != start)?,
            },
            _ => {}
        }
        self.walker.cursor = after;
        Ok(true)
    }

    /// An error waits inside a member as it would if the member had a frame.
    #[cold]
    fn record_inside(&mut self, failure: Outcome, is_in_member: bool) -> Result<()> {
        let is_marked = is_in_member && self.plan.repeats == Repeats::LastCounts;
        if is_marked {
            self.walker.root_state.enter_member();
        }
        self.record(failure, Cause::Record { may_miss_late: self.plan.may_miss_late })?;
        if is_marked {
            self.walker.root_state.leave_object();
        }
        Ok(())
    }
}
