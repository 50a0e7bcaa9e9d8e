//! The walker's step at a closing bracket: children that were put off, and selectors that missed.

use super::Visitor;
use super::explain::Obstacle;
use super::frames::{ActiveSelector, SetAside};
use super::walker::{Flow, State, Walk};
use crate::plan::{Move, Repeats, Stop};
use crate::tape::Layout;
use crate::tape::index::TokenIndex;
use crate::{Kind, Result};

impl<V: Visitor + ?Sized, L: Layout> Walk<'_, V, L> {
    #[inline]
    pub(super) fn close(&mut self) -> Result<Flow> {
        let Some(frame) = self.walker.frames.last() else { return Ok(Flow::On) };
        let (kind, first_selector) = (frame.kind, frame.first_selector);
        if frame.rare.is_some()
            && let Some(flow) = self.revisit(kind)
        {
            return Ok(flow);
        }
        self.leave_tested(self.walker.frames.len());
        let mut minds_missing = self.visitor.minds(self.plan, Stop::Missing);
        if self.plan.joins_names
            && let spellings @ [_, _, ..] = &self.walker.selectors[first_selector..]
        {
            minds_missing &= spellings.iter().all(|active| active.named == 0);
        }
        for at in first_selector..self.walker.selectors.len() {
            let ActiveSelector { named, owns_slot, slot, .. } = self.walker.selectors[at];
            if minds_missing {
                self.report_missing(at, kind)?;
                // Only the nested spelling of a dotted name can be missing.
                minds_missing = !self.plan.joins_names;
            }
            if named > 0 && self.plan.repeats == Repeats::LastCounts {
                self.walker.root_state.leave_object();
            }
            if owns_slot {
                self.visitor.close_slot(slot)?;
            }
        }
        if V::SEES_GAPS {
            let previous = std::mem::replace(&mut self.walker.previous, self.walker.cursor);
            let (visitor, place) = self.visit();
            visitor.close(&place, previous)?;
        }
        self.walker.selectors.truncate(first_selector);
        self.walker.frames.pop();
        self.walker.cursor += 1;
        Ok(Flow::On)
    }

    /// Goes back to a child that could be walked only now, if one is left.
    #[cold]
    fn revisit(&mut self, kind: Kind) -> Option<Flow> {
        let walker = &mut *self.walker;
        let frame = walker.frames.last_mut()?;
        let is_selected =
            walker.selectors.get(frame.first_selector).is_some_and(|only| only.has_selected);
        let rare = frame.rare();
        let oldest = std::mem::take(&mut rare.set_aside).pop_front().filter(|_| is_selected);
        let (revisit, excerpt) = match oldest {
            Some(SetAside { excerpt, name, revisit, .. }) => (revisit, Some((excerpt, name))),
            None => (rare.revisits.pop()?, None),
        };
        (rare.closing_row, rare.is_off_tape) = (walker.cursor, excerpt.is_some());
        rare.occurrences.current = revisit.occurrence.checked_sub(1);
        frame.entries = revisit.entries;
        walker.tasks.clear();
        walker.tasks.push(revisit.task);
        walker.state = State::Value;
        let Some((excerpt, name)) = excerpt else {
            frame.child_row = revisit.child_row as usize;
            walker.cursor = frame.child_row + usize::from(kind == Kind::Object);
            return Some(Flow::On);
        };
        walker.frames.save_names(self.tape);
        walker.frames.rename_last(name);
        walker.workspace.evaluations.follow_discard();
        walker.cursor = TokenIndex::FIRST;
        walker.detour = Some(Box::new(excerpt));
        Some(Flow::Detour)
    }

    #[inline]
    fn report_missing(&mut self, at: usize, kind: Kind) -> Result<()> {
        let ActiveSelector { id, named, has_selected, .. } = self.walker.selectors[at];
        let segment = id.segment as usize;
        match id.meet(self.plan, kind) {
            Some(Move::Member(name)) if named == 0 => self.miss_member(segment, name),
            Some(Move::Among(among)) if named == 0 => self.miss_member(segment, &among.name),
            Some(Move::Among(among))
                if !has_selected && matches!(among.by(), Some(Move::Entry(_))) =>
            {
                self.miss(segment + 1, None, Stop::Missing, Obstacle::Array { length: named })
            }
            Some(Move::Entry(_)) if !has_selected => {
                let length = self.walker.frames.last().map_or(0, |frame| frame.entries);
                self.miss(segment, None, Stop::Missing, Obstacle::Array { length })
            }
            _ => Ok(()),
        }
    }

    /// An editor may create a missing member, but only where the conditions let it.
    pub(super) fn may_create(&mut self) -> Result<bool> {
        for test in self.plan.conditions_if_missing.iter().filter(|_| V::SEES_GAPS) {
            if !self.test_value(test, None)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    #[cold]
    fn miss_member(&mut self, segment: usize, name: &str) -> Result<()> {
        if !self.may_create()? {
            return Ok(());
        }
        let Some(frame) = self.walker.frames.last_mut() else { return Ok(()) };
        let noted = frame.rare.as_mut().and_then(|rare| rare.names.take());
        let (tape, first_row) = (self.tape, frame.first_row);
        let list = || {
            noted.clone().unwrap_or_else(|| super::explain::names_at::<L>(name, tape, first_row))
        };
        self.miss(segment, Some(name), Stop::Missing, Obstacle::Object(&list))
    }
}
