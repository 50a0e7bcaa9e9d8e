//! Collects the matches of one root as owned values.

use super::{Collected, SearchResult};
use crate::engine::{Collector, Event, Match, Needs, with_value};
use crate::error::limits::{out_of_memory, too_many};
use crate::model::node::Node;
use crate::plan::Plan;
use crate::{Kind, Result, Value};

pub(crate) struct ValueSink {
    root: Kind,
    matches: Collected<Value>,
    bytes: usize,
    /// How much text all its values may have had.
    pub(crate) most_bytes: usize,
}

impl ValueSink {
    pub(crate) fn new() -> Self {
        Self { root: Kind::Null, matches: Collected::default(), bytes: 0, most_bytes: usize::MAX }
    }

    pub(crate) fn into_result(self, plan: &Plan) -> SearchResult {
        SearchResult::shape(plan, self.root, self.matches)
    }

    pub(crate) fn into_values(self) -> Vec<Value> {
        self.matches.items.into_vec()
    }
}

impl Collector for ValueSink {
    fn part(&mut self) -> Self {
        Self::new()
    }

    #[inline]
    fn take(&mut self, Match { place, .. }: &Match<'_>) -> Result<()> {
        self.matches.items.try_reserve(1).map_err(|_| place.locate(out_of_memory()))?;
        self.matches.items.push(
            with_value!(place, |value| value.to_value()).map_err(|error| place.locate(error))?,
        );
        self.bytes += place.span();
        if self.bytes > self.most_bytes {
            return Err(place.locate(too_many("values that are held together", self.most_bytes)));
        }
        Ok(())
    }

    fn commit(&mut self, part: Self) -> Result<()> {
        self.matches.items.try_reserve(part.matches.items.len()).map_err(|_| out_of_memory())?;
        self.matches.items.extend(part.matches.items);
        self.bytes += part.bytes;
        Ok(())
    }

    fn size(&self) -> usize {
        self.bytes
    }

    fn needs(&self) -> Needs {
        Needs { whole_roots: true, copies: 2, bytes_a_row: Value::BYTES_A_ROW, ..Needs::MATCHES }
    }

    fn notice(&mut self, event: Event<'_>) -> Result<bool> {
        match event {
            Event::TakeBack(kept) => self.matches.items.truncate(kept),
            Event::RootEnd(place) => {
                (self.root, self.matches.is_array) = (place.root, place.is_array)
            }
            _ => {}
        }
        Ok(true)
    }
}
