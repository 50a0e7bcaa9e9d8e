//! A search that stops at each match.

use std::sync::Arc;

use super::{Driver, Status, TextSource};
use crate::engine::{Matcher, Observer, Place, Spot};
use crate::plan::Plan;
use crate::sink::{Inbox, Ready};
use crate::tape::Tape;
use crate::tape::index::TokenIndex;
use crate::{Error, Result};

/// What the iterator, the push search and the async search have in common.
pub(crate) struct Cursor<'a> {
    plan: Arc<Plan>,
    driver: Driver<'a>,
    matcher: Matcher<Inbox>,
    current: Option<Ready>,
    /// Holds the current match if that had to wait for its turn.
    scratch: Option<Box<Tape<'static>>>,
    /// Set once the driver is done. An error is given after the matches before it.
    ending: Option<Option<Error>>,
}

impl<'a> Cursor<'a> {
    pub(crate) fn new(plan: Arc<Plan>, driver: Driver<'a>) -> Self {
        let matcher = Matcher::new(Inbox::default(), driver.max_record());
        Self { plan, driver, matcher, current: None, scratch: None, ending: None }
    }

    pub(crate) fn observer(&mut self) -> &mut Observer {
        &mut self.matcher.observer
    }

    pub(crate) fn is_strict(&self) -> bool {
        self.driver.is_strict
    }

    pub(crate) fn has_ended(&self) -> bool {
        self.ending.is_some()
    }

    /// Moves to the next match, which [`Status::Paused`] stands for. An error ends the search.
    #[inline]
    pub(crate) fn advance(&mut self, source: &mut dyn TextSource) -> Result<Status> {
        if self.matcher.sink.ready.is_empty() && self.ending.is_none() {
            match self.driver.run(&self.plan, source, &mut self.matcher) {
                Ok(Status::Paused | Status::Waiting) => {}
                outcome => self.ending = Some(outcome.err()),
            }
        }
        self.current = self.matcher.sink.ready.pop_front();
        match (&self.current, &mut self.ending) {
            (Some(Ready::OnTape(_)), _) => Ok(Status::Paused),
            (Some(Ready::Held(held)), _) => {
                held.excerpt.restore(self.scratch.get_or_insert_default()).map(|()| Status::Paused)
            }
            (None, None) => Ok(Status::Waiting),
            (None, Some(failure)) => failure.take().map_or(Ok(Status::Ended), Err),
        }
    }

    /// The current match, with its path if its place cannot tell that.
    #[inline]
    pub(crate) fn current(&self) -> Option<(Place<'_>, Option<&str>)> {
        Some(match self.current.as_ref()? {
            Ready::OnTape(spot) => (self.driver.place(&self.plan, *spot), None),
            Ready::Held(held) => {
                let spot = Spot::at(TokenIndex::FIRST);
                let place =
                    Place { tape: self.scratch.as_deref()?, ..self.driver.place(&self.plan, spot) };
                (place, Some(&*held.path))
            }
        })
    }
}
