//! The walker's step at a value: its tests, its matches, and the selectors on its children.

use super::condition::verdict_without_members;
use super::explain::{self, Obstacle};
use super::frames::{ActiveSelector, Frame, Precondition, SelectorId, SetAside, Shortcut, Task};
use super::root_state::Cause;
use super::walker::{Flow, State, Walk};
use super::{Child, Inside, Miss, Visitor};
use crate::error::{Names, limits};
use crate::model::node::{ArrayIndex, Node};
use crate::plan::{Expr, Move, Order, Segment, Selector, Stop, Test};
use crate::tape::Layout;
use crate::tape::index;
use crate::{Kind, Result};

/// How many ways may lead to one value. Only stacked descents and long lists come near it.
const MOST_TASKS: usize = 4096;
/// How many selectors all open containers may have together.
const MOST_ACTIVE: usize = 1 << 21;

/// What is left of a task after its tests.
pub(super) enum Settled {
    Kept(Task),
    Dropped,
    /// The value must be complete first.
    Waits,
}

impl<'w, V: Visitor + ?Sized, L: Layout> Walk<'w, V, L> {
    /// Gives the value at the cursor its one task.
    #[inline]
    pub(super) fn start_value(&mut self, task: Task) -> Result<Flow> {
        self.walker.tasks.clear();
        self.walker.tasks.push(task);
        (self.walker.state, self.walker.is_gathered) = (State::Value, false);
        self.meet_value()
    }

    /// Until it moves on from [`State::Value`], this can be repeated as more rows arrive.
    #[inline]
    pub(super) fn meet_value(&mut self) -> Result<Flow> {
        self.walker.cursor = L::past_colon(self.tape, self.walker.cursor);
        let Some(tag) = self.tag() else { return Ok(Flow::NeedsRows) };
        let (kind, has_parent) = (index::kind_of(tag), self.walker.frames.len() > 0);
        if V::SEES_GAPS && has_parent {
            self.check_span(self.walker.child..self.walker.cursor)?;
        }
        // A descent meets most values, and has nothing to settle.
        if let [Task { segment, first: Precondition::Nothing, .. }] = *self.walker.tasks
            && !V::SEES_GAPS
            && self
                .plan
                .path
                .segments
                .get(segment as usize)
                .is_some_and(|segment| segment.is_descendant)
        {
            return self.enter(kind, Inside::Search);
        }
        let (mut at, mut is_match) = (0, false);
        while let Some(&task) = self.walker.tasks.get(at) {
            match self.settle(task, kind)? {
                Settled::Kept(task) => {
                    self.walker.tasks[at] = task;
                    is_match |= self.is_match(task);
                    at += 1;
                }
                Settled::Dropped => drop(self.walker.tasks.remove(at)),
                Settled::Waits => return Ok(Flow::NeedsRows),
            }
        }
        let is_held = if V::SEES_GAPS { self.wants.holds_matches } else { !self.wants.every_value };
        if is_match && is_held && !self.hold_value()? {
            return Ok(Flow::NeedsRows);
        }
        if at > 1 {
            self.limit_tasks()?;
        }
        if V::SEES_GAPS && has_parent {
            let (previous, first) = (self.walker.previous, self.walker.child);
            let (visitor, place) = self.visit();
            visitor.child(&place, Child { previous, first, is_selected: at > 0, is_match });
        }
        match at {
            0 => Ok(self.pass_value()),
            1 if !is_match
                && self
                    .follow_names(self.walker.tasks[0].segment, self.walker.tasks[0].slot)? =>
            {
                self.walker.state = State::Next;
                Ok(Flow::On)
            }
            _ if is_match => self.give_match(),
            _ => self.enter(kind, Inside::Search),
        }
    }

    #[inline]
    fn is_match(&self, task: Task) -> bool {
        task.segment as usize >= self.plan.path.segments.len()
    }

    /// Runs the tests of `task`, and moves it past the selectors that stay at the value.
    #[inline]
    fn settle(&mut self, mut task: Task, kind: Kind) -> Result<Settled> {
        let plan = self.plan;
        match std::mem::replace(&mut task.first, Precondition::Nothing) {
            Precondition::Nothing => {}
            Precondition::SetAside(back) => return self.set_aside(task, back as usize),
            Precondition::Test(active) => {
                let id = self.walker.selectors[active as usize].id;
                if let Some(test) = id.find(plan).and_then(Selector::test)
                    && let Some(settled) = self.run_test(test, id.expr(self.program), kind)?
                {
                    return Ok(settled);
                }
            }
        }
        while let Some(segment) = plan.path.segments.get(task.segment as usize) {
            match segment.only() {
                Some(selector) if let Move::Stay = selector.meet(kind) => {
                    self.walker.root_state.is_array |= selector.is_each();
                    task.segment += 1;
                }
                Some(Selector::Among(among)) if among.holds_parent && !self.hold_value()? => {
                    return Ok(Settled::Waits);
                }
                _ => return Ok(Settled::Kept(task)),
            }
        }
        Ok(self.run_conditions(kind)?.unwrap_or(Settled::Kept(task)))
    }

    /// As [`Self::run_test`], with each condition that the plan sets on its matches.
    #[inline(always)]
    pub(super) fn run_conditions(&mut self, kind: Kind) -> Result<Option<Settled>> {
        let (plan, program) = (self.plan, self.program);
        if plan.conditions.is_empty() {
            return Ok(None);
        }
        if kind.is_scalar() && self.walker.kept_root != 0 && !self.check_scalar()? {
            return Ok(Some(Settled::Waits));
        }
        for (test, expr) in plan.conditions.iter().zip(&program.conditions) {
            if let Some(settled) = self.run_test(test, Some(expr), kind)? {
                return Ok(Some(settled));
            }
        }
        Ok(None)
    }

    /// None if the value at the cursor passes.
    #[inline(always)]
    pub(super) fn run_test(
        &mut self,
        test: &Test,
        expr: Option<&Expr>,
        kind: Kind,
    ) -> Result<Option<Settled>> {
        let passes = match (kind != Kind::Object).then(|| verdict_without_members(test)).flatten() {
            Some(true) if self.has_doubts() => self.evaluate(test)?,
            Some(verdict) => verdict,
            None if !self.hold_value()? => return Ok(Some(Settled::Waits)),
            None => self.test_value(test, expr)?,
        };
        Ok((!passes).then_some(Settled::Dropped))
    }

    /// Fails if a condition asks the scalar at the cursor for a member that its root has. False if
    /// more rows must come first.
    #[cold]
    fn check_scalar(&mut self) -> Result<bool> {
        let (root, kind) = (self.walker.kept_root, L::kind(self.tape, self.walker.cursor));
        // Null stands in for a missing object.
        let is_short =
            if kind == Kind::Null || self.is_off_tape { Some(false) } else { self.is_short(root) };
        let has = |name: &&String| L::node(self.tape, root).member(name).is_some();
        if is_short == Some(true) {
            if let Some(name) = self.plan.tested_members.iter().find(has) {
                return Err(self.tape.locate(
                    explain::member_of_scalar(self.written_plan, name, kind),
                    self.walker.cursor,
                ));
            }
            self.walker.kept_root = 0;
        }
        Ok(is_short.is_some())
    }

    /// Copies the element at the cursor, so that the siblings after it need not be held.
    #[cold]
    fn set_aside(&mut self, task: Task, back: usize) -> Result<Settled> {
        if !self.hold_value()? {
            return Ok(Settled::Waits);
        }
        let (tape, row) = (self.tape, self.walker.cursor);
        let (excerpt, length) = (tape.excerpt(row)?, tape.end_of(row) - tape.offset_of(row));
        let name = self.walker.frames.last_name(tape);
        // Beyond the first few, what it takes to keep one counts too.
        let is_one_of_many = back > 1024;
        let length = if is_one_of_many {
            excerpt.size() + name.len() + 2 * size_of::<SetAside>()
        } else {
            length
        };
        let Some(frame) = self.walker.frames.last_mut() else { return Ok(Settled::Dropped) };
        let (revisit, rare) = (frame.revisit(task), frame.rare());
        if rare.set_aside.len() == back {
            rare.bytes_set_aside -= rare.set_aside.pop_front().map_or(0, |oldest| oldest.length);
        }
        rare.set_aside.push_back(SetAside { excerpt, name, length, revisit });
        rare.bytes_set_aside += length;
        if rare.bytes_set_aside > self.walker.max_record {
            return Err(self.too_long(row));
        }
        Ok(Settled::Dropped)
    }

    fn limit_tasks(&mut self) -> Result<()> {
        let tasks = &mut self.walker.tasks;
        if self.wants.order == Order::DocumentOnce {
            tasks.sort_unstable_by_key(|task| task.segment);
            tasks.dedup_by_key(|task| task.segment);
        }
        if tasks.len() > MOST_TASKS || self.walker.selectors.len() > MOST_ACTIVE {
            return Err(self.tape.locate(limits::too_many_ways(MOST_TASKS), self.walker.cursor));
        }
        Ok(())
    }

    /// Gives one match of the value at the cursor or, when none is left, goes into the value.
    #[inline]
    pub(super) fn give_match(&mut self) -> Result<Flow> {
        let inside = self.visitor.inside_match();
        let Some(at) = self.walker.tasks.iter().rposition(|task| self.is_match(*task)) else {
            return self.enter(self.tag().map_or(Kind::Null, index::kind_of), inside);
        };
        let task = self.walker.tasks.swap_remove(at);
        if !self.walker.root_state.has_error() {
            let outcome = self.offer_record(task.slot, u32::MAX)?;
            self.record(outcome, Cause::Record { may_miss_late: self.plan.may_miss_late })?;
        }
        let inside = if self.wants.every_value { self.visitor.inside_match() } else { inside };
        if inside == Inside::Pass || (inside == Inside::Search && self.walker.tasks.is_empty()) {
            return Ok(self.pass_value());
        }
        // The visitor may pause here, and still needs the frames as they are.
        self.walker.state = State::Matches;
        Ok(Flow::On)
    }

    /// Turns the tasks of the value at the cursor into selectors on its children.
    #[inline]
    fn enter(&mut self, kind: Kind, inside: Inside) -> Result<Flow> {
        let (plan, first_selector) = (self.plan, self.walker.selectors.len());
        let Some(holds_text) = self.hold_for_text(kind)? else {
            self.walker.state = State::Matches;
            return Ok(Flow::NeedsRows);
        };
        for at in 0..self.walker.tasks.len() {
            let task = self.walker.tasks[at];
            if !plan.joins_names || kind != Kind::Object {
                self.activate(task, &plan.path.segments[task.segment as usize], kind)?;
            } else if !self.choose_spelling(task)? {
                self.walker.state = State::Matches;
                return Ok(Flow::NeedsRows);
            }
        }
        let is_forced = inside == Inside::Enter && !kind.is_scalar();
        if self.walker.selectors.len() == first_selector && !is_forced {
            return Ok(self.pass_value());
        }
        if V::SEES_GAPS {
            let mut selectors = self.walker.selectors[first_selector..].iter();
            let has_last_step = selectors.any(|it| plan.path.is_last_step(it.id.segment as usize));
            let (visitor, place) = self.visit();
            visitor.open(&place, has_last_step)?;
            self.walker.previous = self.walker.cursor;
        }
        self.push_frame(kind, first_selector);
        if holds_text && let Some(frame) = self.walker.frames.last_mut() {
            frame.rare().holds_text = true;
        }
        (self.walker.cursor, self.walker.state) = (self.walker.cursor + 1, State::Next);
        Ok(Flow::On)
    }

    #[inline]
    pub(super) fn activate(&mut self, task: Task, segment: &'w Segment, kind: Kind) -> Result<()> {
        let first = self.walker.selectors.len();
        for (at, selector) in segment.selectors.iter().enumerate() {
            match selector.meet(kind) {
                Move::Stop(stop) if self.visitor.minds(self.plan, stop) && self.may_create()? => {
                    let obstacle = Obstacle::Other(self.tape.kind(self.walker.cursor));
                    self.miss(task.segment as usize, selector.name(), stop, obstacle)?;
                }
                Move::Stop(_) => {}
                choice => {
                    self.walker.root_state.is_array |= matches!(choice, Move::Each);
                    let id = SelectorId::new(task.segment, at);
                    self.walker.selectors.push(ActiveSelector::new(id, task.slot));
                }
            }
        }
        if segment.is_descendant && !kind.is_scalar() {
            self.walker
                .selectors
                .push(ActiveSelector::new(SelectorId::descent(task.segment), task.slot));
        }
        // The matches of each selector come before those of the next. The last has the task's slot.
        if let [earlier @ .., _] = &mut self.walker.selectors[first..]
            && self.wants.order == Order::Selectors
        {
            for active in earlier {
                active.slot = self.visitor.open_slot(task.slot, task.segment as usize);
                active.owns_slot = true;
            }
        }
        Ok(())
    }

    #[cold]
    pub(super) fn miss(
        &mut self,
        segment: usize,
        name: Option<&str>,
        stop: Stop,
        obstacle: Obstacle<'_>,
    ) -> Result<()> {
        let (visitor, place) = self.visit();
        let outcome = visitor.miss(&place, Miss { segment, name, stop, obstacle })?;
        self.record(outcome, Cause::Path)
    }

    /// Opens the frame for the container at the cursor, whose selectors have been added.
    #[inline]
    fn push_frame(&mut self, kind: Kind, first_selector: usize) {
        let (plan, row) = (self.plan, self.walker.cursor);
        let is_complete = self.tape.index.after(row).is_some();
        let selectors = &self.walker.selectors[first_selector..];
        let choices = || selectors.iter().map(|active| active.id.meet(plan, kind));
        let first = choices().next().flatten();
        // It is finished in its place, since copying fields just written stalls the processor.
        let frame = self.walker.frames.push(Frame {
            kind,
            first_selector,
            first_row: if is_complete { row } else { 0 },
            entries: 0,
            child_row: 0,
            looks_ahead: false,
            shortcut: Shortcut::None,
            rare: None,
        });
        let wants_only_containers = |choice| match choice {
            Some(Move::Test(test)) => verdict_without_members(test) == Some(false),
            other => other.is_none(),
        };
        let is_descent_to_name = || {
            let segment = &plan.path.segments[selectors[0].id.segment as usize];
            segment.is_descendant && matches!(segment.selectors[..], [Selector::Name(_)])
        };
        frame.shortcut = match (first, selectors.len()) {
            (Some(Move::Member(_)), 1) => Shortcut::ToName,
            // The second selector is then that segment's descent.
            (Some(Move::Member(_)), 2) if is_descent_to_name() => Shortcut::ToNameAtAnyDepth,
            // In an array, the descent is all that is left of such a segment.
            (None, 1) if is_descent_to_name() => Shortcut::ToNameAtAnyDepth,
            (Some(Move::Each), 1) => Shortcut::Each,
            (Some(Move::Test(_)), 1) if !(V::SEES_GAPS || plan.may_multiply) => Shortcut::Each,
            (_, 0) => return,
            (Some(Move::Member(_)), _) if choices().skip(1).all(wants_only_containers) => {
                Shortcut::ToNameOrContainer
            }
            _ if choices().all(wants_only_containers) => Shortcut::ToContainer,
            _ => {
                let is_set_aside = matches!(first, Some(Move::Among(among))
                    if matches!(among.by(), Some(Move::Entry(ArrayIndex::FromEnd(_)))))
                    && selectors.len() == 1
                    && !(V::SEES_GAPS || self.is_off_tape || plan.holds_root);
                frame.looks_ahead =
                    !is_set_aside && choices().flatten().any(|choice| choice.lookahead() > 0);
                Shortcut::None
            }
        };
        let notes_names = !is_complete
            && matches!(first, Some(Move::Member(_) | Move::Among(_)))
            && self.visitor.minds(plan, Stop::Missing);
        if notes_names {
            frame.rare().names = Some(Names::default());
        }
        if notes_names || L::NAMES_REPEAT || (V::SEES_GAPS && frame.shortcut != Shortcut::ToName) {
            frame.shortcut = Shortcut::None;
        }
        if let (Some(Move::Among(among)), 1) = (first, selectors.len())
            && matches!(among.by(), Some(Move::Test(_)))
            && !(notes_names
                || V::SEES_GAPS
                || self.wants.paths
                || self.wants.every_value
                || plan.joins_names)
        {
            frame.shortcut = Shortcut::ToPassing;
        }
    }
}
