//! Reads a document into memory.

use std::io::Read;
use std::sync::LazyLock;

use super::Document;
use crate::engine::MatcherFor;
use crate::model::node::Node;
use crate::plan::Plan;
use crate::sink::ValueSink;
use crate::{Result, Value};

static ROOT: LazyLock<Plan> = LazyLock::new(Plan::root);

impl<R: Read> Document<'_, R> {
    /// Reads the document's one value into memory. All of it counts as one record.
    ///
    /// # Errors
    ///
    /// Those of reading; a second value is `bad-document`.
    pub fn into_value(self) -> Result<Value> {
        if let Some(value) = self.take_if_small(|root| root.to_value()) {
            return Ok(value);
        }
        Ok(self.collect(&ROOT)?.into_values().pop().unwrap_or_default())
    }

    /// As [`Document::into_value`], but several top-level values become an array. So do the rows of a
    /// table and the lines of a `.jsonl` file, however many they are.
    ///
    /// # Errors
    ///
    /// Those of reading.
    pub fn into_value_or_list(self) -> Result<Value> {
        let is_list = self.is_named_as_lines() || self.options.format.is_table();
        let values = self.collect_roots(&ROOT, false)?.into_values();
        Ok(match <[Value; 1]>::try_from(values) {
            Ok([value]) if !is_list => value,
            Ok(values) => values.into(),
            Err(values) => values.into(),
        })
    }

    /// The matches in the document's one value.
    pub(crate) fn collect(self, plan: &Plan) -> Result<ValueSink> {
        self.collect_roots(plan, true)
    }

    fn collect_roots(self, plan: &Plan, is_one: bool) -> Result<ValueSink> {
        let (mut driver, mut source) = self.start();
        let mut sink = ValueSink::new();
        match is_one {
            true => driver.expect_one_value(),
            false => sink.most_bytes = driver.max_record(),
        }
        let mut matcher = MatcherFor::new(sink, driver.max_record(), driver.is_strict, None);
        matcher.guard.refuses_repeats = driver.is_strict;
        driver.search(plan, &mut source, matcher.erased())?;
        driver.take_findings().judge().map(|()| matcher.into_collector())
    }
}
