//! The ways to run a [`Query`] and a [`Search`].

use std::io::Read;

use super::{Matches, Printer};
use crate::run::{Searchable, memory};
use crate::{Document, Query, Result, Search, SearchResult, Value};

impl Query {
    /// Searches a value in memory.
    ///
    /// ```
    /// let value = serde_json::json!({"port": {"name": "Skarvik", "depth": 12.5}});
    /// let result = "port.depth".parse::<datapath::Query>()?.search(&value)?;
    /// assert_eq!(result.to_string(), r#"{"depth":12.5}"#);
    /// # Ok::<(), datapath::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The first error in following the path or, failing that, the first in testing a record.
    pub fn search(&self, value: &(impl Searchable + ?Sized)) -> Result<SearchResult> {
        Ok(value.collect(&self.search)?.into_result(&self.search.plan))
    }

    /// The matches in a value in memory, as a list. Unlike in a [`SearchResult`], each has the same
    /// form however many there are.
    ///
    /// # Errors
    ///
    /// As [`Query::search`].
    pub fn survivors(&self, value: &(impl Searchable + ?Sized)) -> Result<Vec<Value>> {
        Ok(value.collect(&self.search)?.into_values())
    }

    /// Searches a document of one value, and collects the result. The document is never held
    /// whole, and the result is that of [`Query::search`] on its value.
    ///
    /// # Errors
    ///
    /// Those of [`Query::search`] and of reading. A second value is `bad-document`.
    pub fn search_document<R: Read>(&self, document: Document<'_, R>) -> Result<SearchResult> {
        let plan = &*self.search.plan;
        if let Some(found) = document.take_if_small(|root| memory::collect(plan, root)) {
            return Ok(found.into_result(plan));
        }
        Ok(document.collect(plan)?.into_result(plan))
    }

    /// Searches each value of a document in turn, and yields matches as they are found.
    ///
    /// The iterator shares the query and does not borrow it, so it can be returned from a function
    /// or moved to another thread.
    pub fn stream<'a, R: Read>(&self, document: Document<'a, R>) -> Matches<'a, R> {
        self.search.stream(document)
    }
}

impl Search {
    /// As [`Query::stream`].
    pub fn stream<'a, R: Read>(&self, document: Document<'a, R>) -> Matches<'a, R> {
        Matches::new(self, document)
    }

    /// As [`Printer::new`].
    pub fn printer(&self) -> Printer<'_> {
        Printer::of(self)
    }
}
