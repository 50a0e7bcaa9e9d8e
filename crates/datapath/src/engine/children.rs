//! The walker's step from a container to its next child: which selectors select it.

use super::evaluator::selects;
use super::explain::Obstacle;
use super::frames::{Precondition, Shortcut, Task};
use super::walker::{Flow, State, Walk};
use super::{Child, Miss, Outcome, Slot, Visitor};
use crate::error::limits::out_of_memory;
use crate::model::node::{ArrayIndex, Role};
use crate::plan::{Among, Move, Order, Pick, Repeats, Selector, Stop};
use crate::tape::Layout;
use crate::tape::index;
use crate::{Kind, Result};

impl<V: Visitor + ?Sized, L: Layout> Walk<'_, V, L> {
    #[inline(always)]
    pub(super) fn next_child(&mut self) -> Result<Flow> {
        let Some(frame) = self.walker.frames.last_mut() else { return Ok(Flow::On) };
        if let Some(rare) = &mut frame.rare
            && rare.closing_row != 0
        {
            self.walker.cursor = std::mem::take(&mut rare.closing_row);
            if std::mem::take(&mut rare.is_off_tape) {
                return Ok(Flow::Return);
            }
        }
        let (kind, shortcut, first_selector) = (frame.kind, frame.shortcut, frame.first_selector);
        let looks_ahead = frame.looks_ahead;
        self.walker.cursor = L::past_separator(self.tape, self.walker.cursor);

        match shortcut {
            Shortcut::None => {}

            Shortcut::Each if self.follow_children(kind, first_selector)? => return Ok(Flow::On),
            Shortcut::Each => {}
            Shortcut::ToPassing if self.pass_failing(first_selector)? => return self.meet_value(),
            Shortcut::ToPassing => {}
            _ if V::SEES_GAPS => self.show_other_members(first_selector),
            Shortcut::ToNameAtAnyDepth => {
                self.go_to_name(kind, first_selector)?;
                if self.visitor.is_full() {
                    return Ok(Flow::On);
                }
            }
            _ => self.take_shortcut(kind, shortcut, first_selector),
        }
        let Some(tag) = self.tag() else { return Ok(Flow::NeedsRows) };
        let row = self.walker.cursor;
        if V::SEES_GAPS {
            self.check_span(self.walker.previous..row)?;
            self.walker.child = row;
        }
        if index::closes(tag) {
            return self.close();
        }
        if L::is_later_run(self.tape, row) {
            self.walker.tasks.clear();
            (self.walker.cursor, self.walker.state) = (row + 1, State::Value);
            return self.meet_value();
        }
        if L::NAMES_REPEAT && !self.settle_prefixes(first_selector) {
            return Ok(Flow::NeedsRows);
        }
        if looks_ahead && !self.look_ahead(kind, first_selector)? {
            return Ok(Flow::NeedsRows);
        }
        self.leave_tested(self.walker.frames.len());
        self.note_child(kind)?;
        self.walker.tasks.clear();
        self.walker.is_gathered = false;
        if self.wants.every_value {
            self.walker.tasks.push(Task {
                segment: 0,
                slot: Slot::LAST,
                first: Precondition::Nothing,
            });
        }
        for active in first_selector..self.walker.selectors.len() {
            self.offer_child(active, kind)?;
        }
        self.walker.cursor += usize::from(kind == Kind::Object);
        self.walker.state = State::Value;
        if self.visitor.is_full() { Ok(Flow::On) } else { self.meet_value() }
    }

    /// Shows the visitor the complete members before the one that the selector names, and passes them.
    #[inline]
    fn show_other_members(&mut self, active: usize) {
        let (tape, name) =
            (self.tape, self.walker.selectors[active].id.find(self.plan).and_then(Selector::name));
        while let (previous, first) = (self.walker.previous, self.walker.cursor)
            && first + L::TO_VALUE < tape.index.len()
            && !index::closes(tape.index.tags[first])
            && name.is_some_and(|name| !L::has_name(tape, first, name))
            && let Some(after) = tape.index.after(first + L::TO_VALUE)
            && tape.offset_of(first + L::TO_VALUE) - tape.offset_of(previous)
                <= self.walker.max_record
        {
            self.walker.cursor = first + L::TO_VALUE;
            let (visitor, place) = self.visit();
            visitor.child(&place, Child { previous, first, is_selected: false, is_match: false });
            visitor.pass(tape, after - 1);
            self.walker.previous = after - 1;
            self.walker.cursor = L::past_separator(tape, after);
        }
    }

    /// Moves the cursor past the children that no selector wants, as far as they are complete.
    #[inline]
    fn take_shortcut(&mut self, kind: Kind, shortcut: Shortcut, first_selector: usize) {
        let name =
            self.walker.selectors[first_selector].id.find(self.plan).and_then(Selector::name);
        let (tape, to_value) = (self.tape, L::TO_VALUE);
        let (tags, spans) = (&tape.index.tags, &tape.index.spans);
        let has_children = |value: usize| index::opens(tags[value]) && spans[value] != 1;

        let is_named = |row: usize| name.is_some_and(|name| L::has_name(tape, row, name));
        match (shortcut, kind) {
            (Shortcut::ToName, _) => self.pass_children(to_value, is_named),
            (Shortcut::ToNameOrContainer, _) => {
                self.pass_children(to_value, |row| is_named(row) || has_children(row + to_value));
            }
            (_, Kind::Object) => self.pass_children(to_value, |row| has_children(row + to_value)),
            _ => self.pass_children(0, has_children),
        }
    }

    /// Moves the cursor to the first row that starts a wanted or incomplete child, or starts none.
    /// A value lies `to_value` rows into its child.
    #[inline(always)]
    pub(super) fn pass_children(&mut self, to_value: usize, is_wanted: impl Fn(usize) -> bool) {
        let (tokens, mut row, mut passed) = (&self.tape.index, self.walker.cursor, 0);
        while row + to_value < tokens.len() && !index::closes(tokens.tags[row]) && !is_wanted(row) {
            let Some(after) = tokens.after(row + to_value) else { break };
            passed += 1;
            // A branch lets the processor run ahead of this load.
            if L::past_separator(self.tape, after) == after {
                row = after;
                break;
            }
            row = after + 1;
        }
        self.walker.cursor = row;
        if let Some(frame) = self.walker.frames.last_mut() {
            frame.entries += passed;
        }
    }

    /// Notes what paths and messages need to know of the child at the cursor.
    #[inline]
    fn note_child(&mut self, kind: Kind) -> Result<()> {
        let (tape, row, max_record) = (self.tape, self.walker.cursor, self.walker.max_record);
        let Some(frame) = self.walker.frames.last_mut() else { return Ok(()) };
        (frame.child_row, frame.entries) = (row, frame.entries + 1);
        if L::NAMES_REPEAT && self.wants.paths {
            let counted =
                frame.rare().occurrences.count(&L::name(tape, row), L::role(tape, row), max_record);
            counted.map_err(|error| tape.locate(error, row))?;
        }
        if let Some(names) = frame.rare.as_mut().and_then(|rare| rare.names.as_mut())
            && let Some(selector) = self.walker.selectors[frame.first_selector].id.find(self.plan)
            && let (Kind::Object, Some(wanted)) = (kind, selector.name())
        {
            names.consider(wanted, &L::name(tape, row));
        }
        Ok(())
    }

    /// Adds a task if the selector selects the child at the cursor.
    #[inline]
    fn offer_child(&mut self, at: usize, kind: Kind) -> Result<()> {
        let (active, row) = (&self.walker.selectors[at], self.walker.cursor);
        let task = Task {
            segment: active.id.segment + 1,
            slot: active.slot,
            first: Precondition::Nothing,
        };
        match active.id.meet(self.plan, kind) {
            None => self.walker.tasks.push(Task { segment: active.id.segment, ..task }),
            Some(Move::Member(name)) if L::has_name(self.tape, row, name) => {
                if self.plan.joins_names && !self.is_spelling_taken(at)? {
                    return Ok(());
                }
                if self.count_named(at) > 0 && self.plan.repeats == Repeats::LastCounts {
                    self.replace_earlier_member(name)?;
                }
                self.walker.tasks.push(task);
            }
            Some(Move::Member(_)) => {}
            Some(Move::Among(among)) => self.offer_to_among(at, among, task)?,
            Some(_) if L::NAMES_REPEAT && L::role(self.tape, row) == Role::Text => {}
            Some(Move::Each) => self.walker.tasks.push(task),
            Some(choice) => {
                let index = self.walker.frames.last().map_or(0, |frame| frame.entries - 1);
                self.offer_numbered(at, choice, index, task)?;
            }
        }
        Ok(())
    }

    /// Counts a member that has the selector's name, and tells how many came before it.
    #[inline]
    fn count_named(&mut self, at: usize) -> usize {
        let active = &mut self.walker.selectors[at];
        active.named += 1;
        if active.named == 1 {
            if self.plan.repeats == Repeats::LastCounts {
                self.walker.root_state.enter_member();
            }
            if let Some(frame) = self.walker.frames.last_mut()
                && let Some(rare) = &mut frame.rare
                && rare.names.take().is_some()
                && !V::SEES_GAPS
                && !L::NAMES_REPEAT
                && !self.plan.joins_names
            {
                frame.shortcut = Shortcut::ToName;
            }
        }
        active.named - 1
    }

    #[cold]
    fn replace_earlier_member(&mut self, name: &str) -> Result<()> {
        let replaced = self.walker.root_state.repeat_member(name, self.wants.keeping);
        replaced.map_err(|error| self.tape.locate(error, self.walker.cursor))?;
        self.visitor.take_back(self.walker.root_state.matches);
        Ok(())
    }

    /// Offers the child that has the number `index` among those that `choice` chooses from.
    fn offer_numbered(
        &mut self,
        at: usize,
        choice: Move<'_>,
        index: usize,
        mut task: Task,
    ) -> Result<()> {
        let active = &mut self.walker.selectors[at];
        let is_over = match choice {
            Move::Entry(ArrayIndex::FromStart(wanted)) => index > wanted,
            Move::Slice(slice) => slice.ends_before(index),
            _ => false,
        };
        if is_over && std::mem::take(&mut active.owns_slot) {
            return self.visitor.close_slot(active.slot);
        }
        if !selects(choice, index, active.ahead.length.max(index + 1)) {
            return Ok(());
        }
        active.has_selected = true;
        match (choice, self.walker.frames.last_mut()) {
            (Move::Slice(slice), Some(frame))
                if slice.is_backward() && self.wants.order == Order::Selectors =>
            {
                let revisit = frame.revisit(task);
                let revisits = &mut frame.rare().revisits;
                revisits
                    .try_reserve(1)
                    .map_err(|_| self.tape.locate(out_of_memory(), self.walker.cursor))?;
                revisits.push(revisit);
                return Ok(());
            }
            (Move::Test(_), _) => task.first = Precondition::Test(at as u32),
            _ => {}
        }
        self.walker.tasks.push(task);
        Ok(())
    }

    fn offer_to_among(&mut self, at: usize, among: &Among, task: Task) -> Result<()> {
        if !self.is_among(at, among, self.walker.cursor)
            || (self.plan.joins_names && !self.is_spelling_taken(at)?)
        {
            return Ok(());
        }
        self.check_among(at, among)?;
        // The first is exact unless it has been decided otherwise.
        self.walker.selectors[at].takes_prefixed.get_or_insert(false);
        let earlier = self.count_named(at);
        let task = Task { segment: task.segment - 1 + among.segments() as u32, ..task };
        match (&among.pick, earlier) {
            (Pick::Only, 0) if among.holds_parent && self.has_later_member(at, among) => {
                let outcome = self.miss_repeated_element(task)?;
                return self.record(outcome, super::root_state::Cause::Path);
            }
            (Pick::Only, 1..) if !among.holds_parent => {
                // The first element was taken for the whole value, so no earlier error counts.
                if let Outcome::Failure(error) = self.miss_repeated_element(task)? {
                    return Err(self.tape.locate(error, self.walker.cursor));
                }
                return Ok(());
            }
            (Pick::Only | Pick::Gathered, 1..) => return Ok(()),
            (Pick::Gathered, _) => self.walker.is_gathered = self.has_later_member(at, among),
            (Pick::Spread, 1) => {
                self.walker.root_state.is_array = true;
                let (visitor, place) = self.visit();
                visitor.become_array(&place)?;
            }
            (Pick::By(selector), _) => {
                self.walker.root_state.is_array |= selector.is_each();
                let looks_ahead = self.walker.frames.last().is_some_and(|frame| frame.looks_ahead);
                return match selector.meet(Kind::Array) {
                    Move::Entry(ArrayIndex::FromEnd(back)) if !looks_ahead => {
                        self.walker.selectors[at].has_selected = earlier + 1 >= back;
                        self.walker.tasks.push(Task {
                            first: Precondition::SetAside(u32::try_from(back).unwrap_or(u32::MAX)),
                            ..task
                        });
                        Ok(())
                    }
                    choice => self.offer_numbered(at, choice, earlier, task),
                };
            }
            _ => {}
        }
        self.walker.tasks.push(task);
        Ok(())
    }

    /// Whether the name at the cursor comes again in its element, which is complete.
    fn has_later_member(&self, active: usize, among: &Among) -> bool {
        let tokens = &self.tape.index;
        let next = |name_row: &usize| {
            tokens.after(name_row + 1).filter(|&row| !index::closes(tokens.tags[row]))
        };
        std::iter::successors(next(&self.walker.cursor), next)
            .any(|row| self.is_among(active, among, row))
    }

    /// Reports that the segment of `task` meets several elements, and so an array.
    #[cold]
    fn miss_repeated_element(&mut self, task: Task) -> Result<Outcome> {
        let segment = task.segment as usize;
        let name = self.plan.path.segments[segment].selectors.first().and_then(Selector::name);
        let obstacle = Obstacle::RepeatedElement;
        let (visitor, place) = self.visit();
        visitor.miss(&place, Miss { segment, name, stop: Stop::UnexpectedArray, obstacle })
    }
}
