//! Collects the matches of one root as owned values.

use super::{Collected, SearchResult};
use crate::engine::trim::Trimmed;
use crate::engine::{Place, Sink};
use crate::error::limits::out_of_memory;
use crate::model::node::Node;
use crate::plan::Plan;
use crate::{Kind, Result, Value};

pub(crate) struct ValueSink {
    root: Kind,
    matches: Collected<Value>,
}

impl ValueSink {
    pub(crate) fn new() -> Self {
        Self { root: Kind::Null, matches: Collected::default() }
    }

    pub(crate) fn into_result(self, plan: &Plan) -> SearchResult {
        SearchResult::shape(plan, self.root, self.matches)
    }

    pub(crate) fn into_last(mut self) -> Option<Value> {
        self.matches.items.pop()
    }
}

impl Sink for ValueSink {
    type Held = Value;

    const COLLECTS: bool = true;
    const COPIES: usize = 2;
    const BYTES_A_ROW: usize = Value::BYTES_A_ROW;

    #[inline]
    fn take<'a>(&mut self, value: Trimmed<'_, 'a, impl Node<'a>>, place: &Place<'_>) -> Result<()> {
        value
            .to_value()
            .and_then(|value| self.take_held(value))
            .map_err(|error| place.locate(error))
    }

    fn hold<'a>(
        &mut self,
        value: Trimmed<'_, 'a, impl Node<'a>>,
        place: &Place<'_>,
    ) -> Result<(Value, usize)> {
        Ok((value.to_value().map_err(|error| place.locate(error))?, place.span()))
    }

    #[inline]
    fn take_held(&mut self, value: Value) -> Result<()> {
        self.matches.items.try_reserve(1).map_err(|_| out_of_memory())?;
        self.matches.items.push(value);
        Ok(())
    }

    fn take_back(&mut self, kept: usize) {
        self.matches.items.truncate(kept);
    }

    fn end_value(&mut self, place: &Place<'_>) -> Result<()> {
        (self.root, self.matches.is_array) = (place.root, place.is_array);
        Ok(())
    }
}
