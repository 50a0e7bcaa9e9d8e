//! A search that computes, and stops at each row.

use std::sync::Arc;

use super::{Driver, Status, TextSource};
use crate::engine::{Flattening, Match, MatcherFor, Needs};
use crate::plan::Plan;
use crate::sink::{Held, Replay, Rows, Seen, Setup, Stage, Total};
use crate::{Error, Result};

pub(super) struct RowCursor {
    setup: Arc<Setup>,
    pub(super) matcher: MatcherFor<Stage>,
    /// All the rows, once the input of a search that holds them has ended.
    held: Option<(Held, Rows)>,
    replay: Replay,
}

impl RowCursor {
    /// None unless `plan` computes.
    pub(super) fn of(plan: &Plan, driver: &Driver<'_>) -> Option<Self> {
        let setup = Setup {
            computation: plan.computation.clone()?,
            needs: Needs { paths: true, positions: true, pauses: true, ..Needs::MATCHES },
            flattening: Flattening::Nothing,
            name: None,
            limit: None,
            max_bytes: driver.max_record(),
            documents_at_once: 1,
            spill: Arc::default(),
        };
        let stage = Stage::new(setup, Seen::default());
        let setup = stage.setup().clone();
        let mut matcher = MatcherFor::new(stage, driver.max_record(), false, None);
        matcher.guard.refuses_repeats = driver.is_strict;
        Some(Self { setup, matcher, held: None, replay: Replay::default() })
    }

    /// As [`Cursor::advance`](super::Cursor::advance). `ending` is set once the driver is done.
    pub(super) fn advance(
        &mut self,
        plan: &Plan,
        driver: &mut Driver<'_>,
        source: &mut dyn TextSource,
        ending: &mut Option<Option<Error>>,
    ) -> Result<Status> {
        while !self.replay.advance(&self.setup) {
            if let Some((held, rows)) = &mut self.held
                && ending.as_ref().is_some_and(Option::is_none)
            {
                *ending = Some(held.fill(rows).err());
            }
            let rows =
                self.held.as_mut().map(|(_, rows)| rows).or(self.matcher.collector().ready());
            if let Some(rows) = rows.filter(|rows| !rows.is_empty()) {
                self.replay.load(rows)?;
                continue;
            }
            if let Some(failure) = ending {
                self.held = None;
                return failure.take().map_or(Ok(Status::Ended), Err);
            }
            self.matcher.is_full = false;
            match driver.search(plan, source, self.matcher.erased()) {
                Ok(Status::Paused) => {}
                Ok(Status::Waiting) => return Ok(Status::Waiting),
                outcome => *ending = Some(outcome.and_then(|_| self.finish(driver, source)).err()),
            }
        }
        Ok(Status::Paused)
    }

    fn finish(&mut self, driver: &mut Driver<'_>, source: &dyn TextSource) -> Result<()> {
        let stage = self.matcher.collector();
        driver.take_findings().judge()?;
        if !driver.is_in_range() {
            stage.take_findings().judge()?;
        }
        source.monitor().inspect(|monitor| monitor.samples().conclude(stage.matches() > 0));
        self.held =
            stage.take_total().map(Total::finish).transpose()?.map(|held| (held, Rows::default()));
        Ok(())
    }

    pub(super) fn current(&self) -> Option<Match<'_>> {
        self.replay.current(&self.setup)
    }
}
