//! Several searches of one document, each with its own walker on the one tape.
//!
//! Whichever stands earliest on the tape goes next, so the order of their matches does not depend on
//! where a window ends. More is read only when that one needs it.

use std::sync::Arc;

use super::cursor::Stepper;
use super::{Arrival, Driver, Status, TextSource};
use crate::engine::{Match, Walker};
use crate::plan::Plan;
use crate::{Error, Result};

pub(crate) struct Several<'a> {
    driver: Driver<'a>,
    steppers: Vec<Stepper>,
    walkers: Vec<Walker>,
    /// For each, where on the tape it stands, and what it does next.
    turns: Vec<(usize, Next)>,
    /// The search that the last match or error belongs to.
    pub(crate) latest: Option<usize>,
    /// Why no more can be read.
    failure: Option<Error>,
}

enum Next {
    Walk,
    Give,
    Read,
    Fail(Error),
    Nothing,
}

impl<'a> Several<'a> {
    pub(crate) fn new(plans: Vec<Arc<Plan>>, mut driver: Driver<'a>) -> Self {
        driver.is_shared = true;
        Self {
            walkers: plans.iter().map(|_| Walker::new(driver.max_record())).collect(),
            turns: plans.iter().map(|_| (0, Next::Walk)).collect(),
            steppers: plans.into_iter().map(|plan| Stepper::new(plan, &driver)).collect(),
            driver,
            latest: None,
            failure: None,
        }
    }

    /// Moves to the next match, and tells whose it is. An error ends all the searches.
    pub(crate) fn advance(&mut self, source: &mut dyn TextSource) -> Result<Option<usize>> {
        self.latest = None;
        let outcome = self.take_turns(source);
        if outcome.is_err() {
            self.turns.clear();
        }
        outcome
    }

    fn take_turns(&mut self, source: &mut dyn TextSource) -> Result<Option<usize>> {
        loop {
            let earliest = self.turns.iter_mut().enumerate().min_by_key(|(_, (row, _))| *row);
            let Some((number, (_, next))) = earliest else { return Ok(None) };
            match std::mem::replace(next, Next::Walk) {
                Next::Walk => self.walk(number, source),
                // What the others find before a fault of the document is still due.
                Next::Read if self.failure.is_some() => {
                    self.turns[number] = (usize::MAX, Next::Nothing)
                }
                Next::Read => self.read(source)?,
                Next::Give => {
                    self.latest = Some(number);
                    return Ok(self.latest);
                }
                Next::Fail(error) => {
                    self.latest = Some(number);
                    return Err(error);
                }
                Next::Nothing => {
                    self.turns.clear();
                    return self.failure.take().map_or(Ok(None), Err);
                }
            }
        }
    }

    fn walk(&mut self, number: usize, source: &mut dyn TextSource) {
        let (stepper, walker) = (&mut self.steppers[number], &mut self.walkers[number]);
        std::mem::swap(self.driver.walker(), walker);
        let status = stepper.advance(&mut self.driver, source);
        std::mem::swap(self.driver.walker(), walker);
        self.turns[number] = match status {
            Ok(Status::Paused) => (stepper.turn(walker), Next::Give),
            Ok(Status::Waiting) => (walker.row(), Next::Read),
            Ok(Status::Ended) => (usize::MAX, Next::Nothing),
            Err(error) => (walker.row(), Next::Fail(error)),
        };
    }

    fn read(&mut self, source: &mut dyn TextSource) -> Result<()> {
        let (arrival, lost) = match self.driver.read_for(&mut self.walkers, source) {
            Ok(read) => read,
            Err(error) => {
                self.failure = Some(error);
                return Ok(());
            }
        };
        for ((stepper, walker), (row, next)) in
            self.steppers.iter_mut().zip(&mut self.walkers).zip(&mut self.turns)
        {
            *row = row.saturating_sub(lost);
            match next {
                Next::Read => *next = Next::Walk,
                Next::Give => stepper.move_down(walker, lost),
                _ => {}
            }
            if let Arrival::Doubted(doubt) = arrival {
                stepper.meet_doubt(doubt).map_err(|error| error.at(self.driver.end_of_text()))?;
            }
        }
        Ok(())
    }

    pub(crate) fn current(&self, number: usize) -> Option<Match<'_>> {
        self.steppers[number].current(&self.driver, &self.walkers[number])
    }
}
