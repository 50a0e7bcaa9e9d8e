//! The walker's step at a value: its tests, its matches, and the watches on its children.

use super::condition::verdict_without_members;
use super::explain::Obstacle;
use super::frames::{Duty, Frame, SelectorId, SetAside, Shortcut, Task, Watch};
use super::tally::Cause;
use super::walker::{Flow, State, Walk};
use super::{Child, Inside, Miss, Visitor};
use crate::error::{Names, limits};
use crate::model::node::ArrayIndex;
use crate::plan::{Move, Order, Segment, Selector, Stop, Test};
use crate::tape::index;
use crate::{Kind, Result};

/// How many ways may lead to one value. Only stacked descents and long lists come near it.
const MOST_TASKS: usize = 4096;
/// How many watches all open containers may have together.
const MOST_WATCHES: usize = 1 << 21;

/// What is left of a task after its tests.
pub(super) enum Settled {
    Kept(Task),
    Dropped,
    /// The value must be complete first.
    Waits,
}

impl<'w, V: Visitor> Walk<'w, V> {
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
        self.walker.cursor += usize::from(self.tag() == Some(b':'));
        let Some(tag) = self.tag() else { return Ok(Flow::NeedsRows) };
        let (kind, has_parent) = (index::kind_of(tag), self.walker.frames.len() > 0);
        if V::SEES_LAYOUT && has_parent {
            self.check_span(self.walker.child..self.walker.cursor)?;
        }
        // A descent meets most values, and has nothing to settle.
        if let [Task { segment, first: Duty::Nothing, .. }] = *self.walker.tasks
            && !V::SEES_LAYOUT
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
        if is_match && !V::SEES_LAYOUT && !V::TAKES_EVERY_VALUE && !self.hold_value()? {
            return Ok(Flow::NeedsRows);
        }
        if at > 1 {
            self.limit_tasks()?;
        }
        if V::SEES_LAYOUT && has_parent {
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
        match std::mem::replace(&mut task.first, Duty::Nothing) {
            Duty::Nothing => {}
            Duty::SetAside(back) => return self.set_aside(task, back as usize),
            Duty::Test(watch) => {
                let id = self.walker.watches[watch as usize].id;
                let tests =
                    id.find(plan).and_then(Selector::test).map_or(&[][..], std::slice::from_ref);
                if let Some(settled) = self.run_tests(tests, kind)? {
                    return Ok(settled);
                }
            }
        }
        while let Some(segment) = plan.path.segments.get(task.segment as usize) {
            match segment.only() {
                Some(selector) if let Move::Stay = selector.meet(kind) => {
                    self.walker.tally.is_array |= selector.is_each();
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

    /// As [`Self::run_tests`], with the conditions that the plan sets on its matches.
    #[inline(always)]
    pub(super) fn run_conditions(&mut self, kind: Kind) -> Result<Option<Settled>> {
        let conditions = &self.plan.conditions;
        if conditions.is_empty() {
            return Ok(None);
        }
        let needs_object = |test| verdict_without_members(test) == Some(false);
        if kind == Kind::Array && conditions.iter().any(needs_object) {
            self.visitor.drop_array();
        }
        self.run_tests(conditions, kind)
    }

    /// None if the value at the cursor passes them all.
    fn run_tests(&mut self, tests: &[Test], kind: Kind) -> Result<Option<Settled>> {
        for (at, test) in tests.iter().enumerate() {
            let passes = match verdict_without_members(test) {
                Some(verdict) if kind != Kind::Object => verdict,
                _ if !self.hold_value()? => return Ok(Some(Settled::Waits)),
                _ => self.test_value(test, at)?,
            };
            if !passes {
                return Ok(Some(Settled::Dropped));
            }
        }
        Ok(None)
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
        if self.order == Order::DocumentOnce {
            tasks.sort_unstable_by_key(|task| task.segment);
            tasks.dedup_by_key(|task| task.segment);
        }
        if tasks.len() > MOST_TASKS || self.walker.watches.len() > MOST_WATCHES {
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
        if !self.walker.tally.has_error() {
            let (visitor, place) = self.visit();
            let outcome = visitor.reach(&place, task.slot)?;
            self.record(outcome, Cause::Record { may_miss_late: self.plan.may_miss_late })?;
        }
        let inside = if V::TAKES_EVERY_VALUE { self.visitor.inside_match() } else { inside };
        if inside == Inside::Pass || (inside == Inside::Search && self.walker.tasks.is_empty()) {
            return Ok(self.pass_value());
        }
        // The visitor may pause here, and still needs the frames as they are.
        self.walker.state = State::Matches;
        Ok(Flow::On)
    }

    /// Turns the tasks of the value at the cursor into watches on its children.
    #[inline]
    fn enter(&mut self, kind: Kind, inside: Inside) -> Result<Flow> {
        let (plan, first_watch) = (self.plan, self.walker.watches.len());
        let Some(holds_text) = self.hold_for_text(kind)? else {
            self.walker.state = State::Matches;
            return Ok(Flow::NeedsRows);
        };
        for at in 0..self.walker.tasks.len() {
            let task = self.walker.tasks[at];
            self.watch(task, &plan.path.segments[task.segment as usize], kind)?;
        }
        let is_forced = inside == Inside::Enter && !kind.is_scalar();
        if self.walker.watches.len() == first_watch && !is_forced {
            return Ok(self.pass_value());
        }
        if V::SEES_LAYOUT {
            let (visitor, place) = self.visit();
            visitor.open(&place)?;
            self.walker.previous = self.walker.cursor;
        }
        self.push_frame(kind, first_watch);
        if holds_text && let Some(frame) = self.walker.frames.last_mut() {
            frame.rare().holds_text = true;
        }
        (self.walker.cursor, self.walker.state) = (self.walker.cursor + 1, State::Next);
        Ok(Flow::On)
    }

    #[inline]
    fn watch(&mut self, task: Task, segment: &'w Segment, kind: Kind) -> Result<()> {
        let first = self.walker.watches.len();
        for (at, selector) in segment.selectors.iter().enumerate() {
            match selector.meet(kind) {
                Move::Stop(stop) if self.visitor.minds(self.plan, stop) && self.may_create()? => {
                    let obstacle = Obstacle::Other(self.tape.kind(self.walker.cursor));
                    self.miss(task.segment as usize, selector.name(), stop, obstacle)?;
                }
                Move::Stop(_) => {}
                choice => {
                    self.walker.tally.is_array |= matches!(choice, Move::Each);
                    let id = SelectorId::new(task.segment, at);
                    self.walker.watches.push(Watch::new(id, task.slot));
                }
            }
        }
        if segment.is_descendant && !kind.is_scalar() {
            self.walker.watches.push(Watch::new(SelectorId::descent(task.segment), task.slot));
        }
        // The matches of each watch come before those of the next. The last has the task's slot.
        if let [earlier @ .., _] = &mut self.walker.watches[first..]
            && self.order == Order::Selectors
        {
            for watch in earlier {
                watch.slot = self.visitor.open_slot(task.slot, task.segment as usize);
                watch.owns_slot = true;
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

    /// Opens the frame for the container at the cursor, whose watches have been added.
    #[inline]
    fn push_frame(&mut self, kind: Kind, first_watch: usize) {
        let (plan, row) = (self.plan, self.walker.cursor);
        let is_complete = self.tape.index.after(row).is_some();
        let watches = &self.walker.watches[first_watch..];
        let choices = || watches.iter().map(|watch| watch.id.meet(plan, kind));
        let first = choices().next().flatten();
        // It is finished in its place, since copying fields just written stalls the processor.
        let frame = self.walker.frames.push(Frame {
            kind,
            first_watch,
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
            let segment = &plan.path.segments[watches[0].id.segment as usize];
            segment.is_descendant && matches!(segment.selectors[..], [Selector::Name(_)])
        };
        frame.shortcut = match (first, watches.len()) {
            (Some(Move::Member(_)), 1) => Shortcut::ToName,
            // The second watch is then that segment's descent.
            (Some(Move::Member(_)), 2) if is_descent_to_name() => Shortcut::ToNameAtAnyDepth,
            // In an array, the descent is all that is left of such a segment.
            (None, 1) if is_descent_to_name() => Shortcut::ToNameAtAnyDepth,
            (Some(Move::Each), 1) => Shortcut::Each,
            (_, 0) => return,
            (Some(Move::Member(_)), _) if choices().skip(1).all(wants_only_containers) => {
                Shortcut::ToNameOrContainer
            }
            _ if choices().all(wants_only_containers) => Shortcut::ToContainer,
            _ => {
                let is_set_aside = matches!(first, Some(Move::Among(among))
                    if matches!(among.by(), Some(Move::Entry(ArrayIndex::FromEnd(_)))))
                    && watches.len() == 1
                    && !(V::SEES_LAYOUT || self.is_off_tape || plan.holds_root);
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
        if notes_names || self.tape.is_xml || (V::SEES_LAYOUT && frame.shortcut != Shortcut::ToName)
        {
            frame.shortcut = Shortcut::None;
        }
    }
}
