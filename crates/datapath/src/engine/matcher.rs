//! The visitor of every search: it counts and checks the matches, and gives them out in order.

use encoding_detect::Doubt;

use super::order::{InOrder, Outlet, SharedSlots};
use super::walker::Walker;
use super::{
    Collector, Event, Gaps, Guard, Inside, Keeping, Location, Match, Miss, Needs, Outcome, Reading,
    Slot, Visitor, Wants, explain,
};
use crate::Result;
use crate::plan::{Order, Plan, Stop};
use crate::tape::Tape;

/// The walker takes it with its outlet erased, and so is compiled once for all collectors.
pub(crate) struct Matcher<O: ?Sized> {
    pub(crate) guard: Guard,
    pub(crate) needs: Needs,
    is_strict: bool,
    /// How many matches the collector has been given, and how many before the current root.
    pub(crate) count: u64,
    count_before_root: u64,
    limit: u64,
    /// Set when the limit is reached, and when a collector that pauses has got a match.
    pub(crate) is_full: bool,
    /// The row of the match that a collector has paused at. None if that had to wait for its turn.
    pub(crate) paused_at: Option<usize>,
    inside: Inside,
    outlet: O,
}

pub(crate) type MatcherFor<C> = Matcher<InOrder<C>>;

impl<C: Collector> MatcherFor<C> {
    #[inline]
    pub(crate) fn new(
        collector: C,
        max_record: usize,
        is_strict: bool,
        limit: Option<u64>,
    ) -> Self {
        Self::over(
            collector.needs(),
            InOrder::new(collector, max_record, limit.is_some()),
            is_strict,
            limit,
        )
    }

    fn over(needs: Needs, outlet: InOrder<C>, is_strict: bool, limit: Option<u64>) -> Self {
        let (limit, guard, inside) = (limit.unwrap_or(u64::MAX), Guard::default(), Inside::Search);
        Self {
            guard,
            needs,
            is_strict,
            count: 0,
            count_before_root: 0,
            limit,
            is_full: limit == 0,
            paused_at: None,
            inside,
            outlet,
        }
    }

    pub(crate) fn collector(&mut self) -> &mut C {
        &mut self.outlet.collector
    }

    pub(crate) fn into_collector(self) -> C {
        self.outlet.collector
    }

    #[inline]
    pub(crate) fn erased(&mut self) -> &mut Matcher<dyn Outlet + '_> {
        self
    }

    /// Readies `fork` for pieces, each of which has a list of waiting matches of its own.
    pub(crate) fn share_slots(&self, fork: &mut Walker) -> SharedSlots {
        self.outlet.share(fork.selectors.iter_mut().map(|active| &mut active.slot))
    }

    /// A matcher like this one, for a piece of the document.
    pub(crate) fn fork(&mut self, slots: &SharedSlots) -> Self {
        Self {
            guard: self.guard,
            ..Self::over(self.needs, self.outlet.fork(slots), self.is_strict, None)
        }
    }

    /// Adds what a fork has made of the next piece. False, with nothing changed, if this matcher
    /// must take that piece's matches itself.
    pub(crate) fn join(&mut self, fork: Self, slots: &SharedSlots) -> Result<bool> {
        let is_joined = self.outlet.join(fork.outlet, slots)?;
        if is_joined {
            self.count += fork.count;
            self.count_before_root += fork.count;
        }
        Ok(is_joined)
    }
}

impl Matcher<dyn Outlet + '_> {
    /// Ends a result that has reached the limit, as soon as its shape is known.
    #[cold]
    fn stop_at_limit(&mut self, place: &Location<'_>) -> Result<()> {
        // Only what follows an element shows whether it is one of an array.
        if self.needs.whole_roots && (place.is_array || !place.tape.names_repeat()) {
            return self.end_value(place);
        }
        self.is_full = !self.needs.whole_roots;
        Ok(())
    }
}

impl Gaps for Matcher<dyn Outlet + '_> {}

impl Visitor for Matcher<dyn Outlet + '_> {
    #[inline]
    fn wants(&self, plan: &Plan) -> Wants {
        let Needs { paths, order, whole_roots, every_value, .. } = self.needs;
        let keeping = if whole_roots { Keeping::Matches } else { Keeping::Nothing };
        let order = if order { plan.order } else { Order::Document };
        Wants { keeping, order, paths, root_ends: whole_roots, holds_matches: true, every_value }
    }

    #[inline]
    fn is_full(&self) -> bool {
        self.is_full
    }

    #[inline(always)]
    fn reach(&mut self, place: &Location<'_>, slot: Slot) -> Result<Outcome> {
        if place.tape.is_oversized() {
            // Targets may overlap.
            let paths = place
                .plan
                .selection
                .iter()
                .filter(|it| matches!(it.key, crate::plan::Key::Nested(_)));
            place.check_room(self.needs.copies * paths.count().max(1), self.needs.bytes_a_row)?;
        }
        self.guard.check(place, self.needs.paths)?;
        if self.count < self.limit
            && self
                .outlet
                .take(&Match { place: *place, path: None, is_strict: self.is_strict }, slot)?
        {
            self.count += 1;
            (self.is_full, self.paused_at) = (self.needs.pauses, Some(place.at.row));
        }
        if self.count == self.limit {
            self.stop_at_limit(place)?;
        }
        if self.needs.has_limit {
            self.is_full |= !self.outlet.notice(Event::Limit)?;
        } else if self.needs.every_value {
            self.inside =
                if self.outlet.notice(Event::Taken)? { Inside::Pass } else { Inside::Enter };
        }
        Ok(Outcome::Match)
    }

    #[inline]
    fn inside_match(&self) -> Inside {
        self.inside
    }

    #[inline]
    fn minds(&self, plan: &Plan, stop: Stop) -> bool {
        !plan.tolerance.allows(stop)
    }

    fn miss(&mut self, place: &Location<'_>, miss: Miss<'_>) -> Result<Outcome> {
        Ok(Outcome::Failure(explain::path_miss(&place.plan.path, &miss)))
    }

    fn take_back(&mut self, kept: usize) {
        if self.needs.whole_roots {
            self.count = self.count.min(self.count_before_root + kept as u64);
            // Forgetting cannot fail.
            _ = self.outlet.notice(Event::TakeBack(kept));
        }
    }

    fn become_array(&mut self, place: &Location<'_>) -> Result<()> {
        if self.count == self.limit { self.stop_at_limit(place) } else { Ok(()) }
    }

    fn end_value(&mut self, place: &Location<'_>) -> Result<()> {
        (self.count_before_root, self.is_full) = (self.count, self.count == self.limit);
        self.outlet.notice(Event::RootEnd(place)).map(drop)
    }

    #[inline]
    fn open_slot(&mut self, next: Slot, segment: usize) -> Slot {
        self.outlet.open_slot(next, segment)
    }

    #[inline]
    fn close_slot(&mut self, slot: Slot) -> Result<()> {
        let given = self.outlet.close_slot(slot, self.limit - self.count)?;
        self.count += given;
        self.paused_at = None;
        self.is_full |= given > 0
            && (self.needs.pauses
                || (self.count == self.limit && !self.needs.whole_roots)
                || (self.needs.has_limit && !self.outlet.notice(Event::Limit)?));
        Ok(())
    }
}

impl Reading for Matcher<dyn Outlet + '_> {
    fn meet_doubt(&mut self, doubt: Doubt) -> Result<()> {
        self.guard.doubt = self.outlet.notice(Event::Doubt(doubt))?.then_some(doubt);
        Ok(())
    }

    fn before_read(&mut self, _: &Tape<'_>, _: usize, _: bool) -> Result<()> {
        self.outlet.flush()
    }
}
