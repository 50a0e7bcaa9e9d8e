//! Takes nothing of the matches, which the search counts by itself.

use crate::Result;
use crate::engine::{Collector, Event, Match, Needs};

pub(crate) struct CountSink;

impl Collector for CountSink {
    fn part(&mut self) -> Self {
        Self
    }

    fn take(&mut self, _: &Match<'_>) -> Result<()> {
        Ok(())
    }

    fn commit(&mut self, _: Self) -> Result<()> {
        Ok(())
    }

    fn needs(&self) -> Needs {
        Needs { order: false, copies: 0, ..Needs::MATCHES }
    }

    fn notice(&mut self, event: Event<'_>) -> Result<bool> {
        Ok(!matches!(event, Event::Doubt(_) | Event::Lines(_)))
    }
}
