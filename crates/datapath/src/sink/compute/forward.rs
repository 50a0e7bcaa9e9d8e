//! Passes rows on to a collector as they are made.

use std::sync::Arc;

use super::{Replay, Rows, Setup, Stage, too_many_rows};
use crate::Result;
use crate::engine::{Collector, Event, Match, Needs};

pub(crate) struct Forward<C> {
    pub(crate) stage: Stage,
    taker: Taker<C>,
}

struct Taker<C> {
    collector: C,
    setup: Arc<Setup>,
    replay: Replay,
    is_part: bool,
}

impl<C: Collector> Taker<C> {
    fn take(&mut self, rows: &mut Rows) -> Result<()> {
        self.replay.give(rows, &self.setup, &mut self.collector)?;
        let is_too_much = self.is_part && self.collector.size() > self.setup.max_bytes;
        if is_too_much { Err(too_many_rows(&self.setup)) } else { Ok(()) }
    }
}

impl<C: Collector> Forward<C> {
    pub(crate) fn new(stage: Stage, collector: C) -> Self {
        let setup = stage.setup().clone();
        Self { stage, taker: Taker { collector, setup, replay: Replay::default(), is_part: false } }
    }

    pub(crate) fn into_collector(self) -> C {
        self.taker.collector
    }

    fn drain(&mut self) -> Result<()> {
        self.stage.ready().map_or(Ok(()), |rows| self.taker.take(rows))
    }
}

impl<C: Collector> Collector for Forward<C> {
    fn part(&mut self) -> Self {
        let mut part = Self::new(self.stage.part(), self.taker.collector.part());
        part.taker.is_part = true;
        part
    }

    #[inline]
    fn take(&mut self, found: &Match<'_>) -> Result<()> {
        self.stage.take_with(&found.place, &mut |rows| self.taker.take(rows))
    }

    fn commit(&mut self, mut part: Self) -> Result<()> {
        self.drain().and_then(|()| part.drain())?;
        self.taker.collector.commit(part.taker.collector)?;
        self.stage.calculator.join(part.stage.calculator);
        self.stage.funnel.commit(part.stage.funnel, &mut |rows| self.taker.take(rows))
    }

    fn size(&self) -> usize {
        self.stage.size() + self.taker.collector.size()
    }

    fn flush(&mut self) -> Result<()> {
        let drained = self.drain();
        self.taker.collector.flush().and(drained)
    }

    fn needs(&self) -> Needs {
        self.stage.needs()
    }

    fn notice(&mut self, event: Event<'_>) -> Result<bool> {
        self.stage.notice(event)
    }

    fn accepts(&mut self, piece: &Self) -> bool {
        self.stage.accepts(&piece.stage) && self.taker.collector.accepts(&piece.taker.collector)
    }
}
