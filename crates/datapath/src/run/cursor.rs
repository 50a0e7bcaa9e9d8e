//! A search that stops at each match.

use std::sync::Arc;

use encoding_detect::Doubt;

use super::rows::RowCursor;
use super::{Driver, Status, TextSource};
use crate::engine::{Location, Match, MatcherFor, Reading, ValueRef, Walker, asks_beyond_ascii};
use crate::plan::Plan;
use crate::sink::{Inbox, Ready};
use crate::tape::Tape;
use crate::tape::index::TokenIndex;
use crate::{Error, Result};

/// What the iterator, the push search and the async search have in common.
pub(crate) struct Cursor<'a> {
    driver: Driver<'a>,
    stepper: Stepper,
}

impl<'a> Cursor<'a> {
    pub(crate) fn new(plan: Arc<Plan>, driver: Driver<'a>) -> Self {
        Self { stepper: Stepper::new(plan, &driver), driver }
    }

    pub(crate) fn has_ended(&self) -> bool {
        self.stepper.ending.is_some()
    }

    /// Moves to the next match, which [`Status::Paused`] stands for. An error ends the search.
    #[inline]
    pub(crate) fn advance(&mut self, source: &mut dyn TextSource) -> Result<Status> {
        self.stepper.advance(&mut self.driver, source)
    }

    #[inline]
    pub(crate) fn current(&self) -> Option<Match<'_>> {
        self.stepper.current(&self.driver, self.driver.own_walker())
    }
}

/// A cursor without its document.
pub(super) struct Stepper {
    plan: Arc<Plan>,
    matcher: MatcherFor<Inbox>,
    current: Option<Ready>,
    /// Holds the current match if that had to wait for its turn.
    scratch: Option<Box<Tape<'static>>>,
    /// Set once the driver is done. An error is given after the matches before it.
    ending: Option<Option<Error>>,
    /// It takes the place of the matcher if the plan computes.
    rows: Option<Box<RowCursor>>,
}

impl Stepper {
    pub(super) fn new(plan: Arc<Plan>, driver: &Driver<'_>) -> Self {
        let matcher =
            MatcherFor::new(Inbox::default(), driver.max_record(), driver.is_strict, None);
        let rows = RowCursor::of(&plan, driver).map(Box::new);
        Self { plan, matcher, current: None, scratch: None, ending: None, rows }
    }

    #[inline]
    pub(super) fn advance(
        &mut self,
        driver: &mut Driver<'_>,
        source: &mut dyn TextSource,
    ) -> Result<Status> {
        if let Some(rows) = &mut self.rows {
            return rows.advance(&self.plan, driver, source, &mut self.ending);
        }
        if self.matcher.collector().ready.is_empty() && self.ending.is_none() {
            self.matcher.is_full = false;
            match driver.search(&self.plan, source, self.matcher.erased()) {
                Ok(Status::Paused | Status::Waiting) => {}
                outcome => {
                    let failure = outcome.and_then(|_| driver.take_findings().judge()).err();
                    if let (None, Some(monitor)) = (&failure, source.monitor()) {
                        monitor.samples().conclude(self.matcher.count > 0);
                    }
                    self.ending = Some(failure);
                }
            }
        }
        self.current = self.matcher.collector().ready.pop_front();
        match (&self.current, &mut self.ending) {
            (Some(Ready::OnTape(_)), _) => Ok(Status::Paused),
            (Some(Ready::Held(held)), _) => {
                held.excerpt.restore(self.scratch.get_or_insert_default()).map(|()| Status::Paused)
            }
            (None, None) => Ok(Status::Waiting),
            (None, Some(failure)) => failure.take().map_or(Ok(Status::Ended), Err),
        }
    }

    #[inline]
    pub(super) fn current<'s>(
        &'s self,
        driver: &'s Driver<'_>,
        walker: &'s Walker,
    ) -> Option<Match<'s>> {
        if let Some(rows) = &self.rows {
            return rows.current();
        }
        let place = |at| walker.place(&self.plan, driver.tape(), at);
        let (place, path) = match self.current.as_ref()? {
            Ready::OnTape(at) => (place(*at), None),
            Ready::Held(held) => {
                let place = place(ValueRef::at(TokenIndex::FIRST));
                (
                    Location {
                        tape: self.scratch.as_deref()?,
                        parts: &held.parts,
                        shape: None,
                        ..place
                    },
                    Some(&*held.path),
                )
            }
        };
        Some(Match { place, path, is_strict: driver.is_strict })
    }

    /// The row of the document's tape at which the current match was given.
    pub(super) fn turn(&self, walker: &Walker) -> usize {
        let paused_at =
            self.rows.as_ref().map_or(self.matcher.paused_at, |rows| rows.matcher.paused_at);
        match (&self.ending, walker.row_before_detour()) {
            (Some(_), _) => walker.row(),
            (None, row) => row.or(paused_at).unwrap_or_else(|| walker.paused_row()),
        }
    }

    /// Follows a tape that has lost `rows` rows before the current match.
    pub(super) fn move_down(&mut self, walker: &mut Walker, rows: usize) {
        if let Some(Ready::OnTape(at)) = &mut self.current {
            at.row -= rows;
            walker.move_match_down(rows);
        }
        let paused_at =
            self.rows.as_mut().map_or(&mut self.matcher.paused_at, |it| &mut it.matcher.paused_at);
        *paused_at = paused_at.map(|row| row.saturating_sub(rows));
    }

    pub(super) fn meet_doubt(&mut self, doubt: Doubt) -> Result<()> {
        match &mut self.rows {
            _ if asks_beyond_ascii(&self.plan) => Err(Error::of_doubt(doubt)),
            Some(rows) => rows.matcher.erased().meet_doubt(doubt),
            None => self.matcher.erased().meet_doubt(doubt),
        }
    }
}
