//! A search that stops at each match.

use std::sync::Arc;

use super::rows::RowCursor;
use super::{Driver, Status, TextSource};
use crate::engine::{Location, Match, MatcherFor, ValueRef};
use crate::plan::Plan;
use crate::sink::{Inbox, Ready};
use crate::tape::Tape;
use crate::tape::index::TokenIndex;
use crate::{Error, Result};

/// What the iterator, the push search and the async search have in common.
pub(crate) struct Cursor<'a> {
    plan: Arc<Plan>,
    driver: Driver<'a>,
    matcher: MatcherFor<Inbox>,
    current: Option<Ready>,
    /// Holds the current match if that had to wait for its turn.
    scratch: Option<Box<Tape<'static>>>,
    /// Set once the driver is done. An error is given after the matches before it.
    ending: Option<Option<Error>>,
    /// It takes the place of the matcher if the plan computes.
    rows: Option<Box<RowCursor>>,
}

impl<'a> Cursor<'a> {
    pub(crate) fn new(plan: Arc<Plan>, driver: Driver<'a>) -> Self {
        let matcher =
            MatcherFor::new(Inbox::default(), driver.max_record(), driver.is_strict, None);
        let rows = RowCursor::of(&plan, &driver).map(Box::new);
        Self { plan, driver, matcher, current: None, scratch: None, ending: None, rows }
    }

    pub(crate) fn has_ended(&self) -> bool {
        self.ending.is_some()
    }

    /// Moves to the next match, which [`Status::Paused`] stands for. An error ends the search.
    #[inline]
    pub(crate) fn advance(&mut self, source: &mut dyn TextSource) -> Result<Status> {
        if let Some(rows) = &mut self.rows {
            return rows.advance(&self.plan, &mut self.driver, source, &mut self.ending);
        }
        if self.matcher.collector().ready.is_empty() && self.ending.is_none() {
            self.matcher.is_full = false;
            match self.driver.run(&self.plan, source, self.matcher.erased()) {
                Ok(Status::Paused | Status::Waiting) => {}
                outcome => {
                    let failure = outcome.and_then(|_| self.driver.take_findings().judge()).err();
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
    pub(crate) fn current(&self) -> Option<Match<'_>> {
        if let Some(rows) = &self.rows {
            return rows.current();
        }
        let (place, path) = match self.current.as_ref()? {
            Ready::OnTape(at) => (self.driver.place(&self.plan, *at), None),
            Ready::Held(held) => {
                let place = self.driver.place(&self.plan, ValueRef::at(TokenIndex::FIRST));
                (
                    Location { tape: self.scratch.as_deref()?, parts: &held.parts, ..place },
                    Some(&*held.path),
                )
            }
        };
        Some(Match { place, path, is_strict: self.driver.is_strict })
    }
}
