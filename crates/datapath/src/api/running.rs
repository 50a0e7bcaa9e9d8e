//! The ways to run a search, which are the same for a [`Query`], a [`JsonPath`] and a [`Search`].

use std::io::Read;

use serde::de::DeserializeOwned;

#[cfg(feature = "bytechain")]
use super::Stage;
use super::{Matches, Printer, Tree, each, tree};
use crate::run::{Searchable, memory};
use crate::{
    Collector, Document, Error, JsonPath, MatchPath, Query, Result, Search, SearchResult, Value,
};

impl Search {
    /// Whether only a walk through text can run it.
    fn needs_text(&self) -> bool {
        self.plan.computation.is_some() || self.plan.conditions.iter().any(|test| test.uses_key)
    }

    fn values_in(&self, value: &(impl Searchable + ?Sized)) -> Result<memory::Found> {
        if !self.needs_text() {
            return value.collect(self);
        }
        let root = value.collect(&Self::root())?.into_values().pop().unwrap_or_default();
        self.stream(Document::from_text(&root.to_string()))
            .collect::<Result<_>>()
            .map(memory::Found::of_rows)
    }
}

macro_rules! ways_to_run {
    ($type:ty, $($search:ident)?) => {
        impl $type {
            /// Searches each root of a document in turn, and yields matches as they are found. The
            /// iterator borrows nothing of this, so it can be returned or moved to another thread.
            pub fn stream<'a, R: Read>(&self, document: Document<'a, R>) -> Matches<'a, R> {
                Matches::new(&self$(.$search)?, document)
            }

            /// Gives each match as a `T` to `take`, with its number from 0 on, and returns how many
            /// there were. Both the search and `take` run on up to `threads` threads, where 0 stands
            /// for every core, so the calls come in any order.
            ///
            /// ```
            /// use std::sync::atomic::{AtomicU64, Ordering};
            ///
            /// let (path, total) = ("$[*].ms".parse::<datapath::JsonPath>()?, AtomicU64::new(0));
            /// let document = datapath::Document::from_text(r#"[{"ms": 3}, {"ms": 870}]"#);
            /// path.for_each(document, 0, |_, ms: u64| {
            ///     total.fetch_add(ms, Ordering::Relaxed);
            ///     datapath::Result::<()>::Ok(())
            /// })?;
            /// assert_eq!(total.into_inner(), 873);
            /// # Ok::<(), datapath::Error>(())
            /// ```
            ///
            /// # Errors
            ///
            /// The first in the order of the matches, once all before it have been taken: of the
            /// search, of a conversion, or of `take`. Later matches may have been taken too.
            ///
            /// # Panics
            ///
            /// A panic of `take` stops the other threads, and goes on in the caller.
            pub fn for_each<T: DeserializeOwned + Send, E: From<Error> + Send, R: Read + Send>(
                &self,
                document: Document<'_, R>,
                threads: usize,
                take: impl Fn(u64, T) -> Result<(), E> + Sync,
            ) -> Result<u64, E> {
                each::run(&self$(.$search)?, document, threads, &take)
            }

            /// Gives `collector` the matches in `document`, and returns it. `threads` is as for
            /// [`Printer::threads`], and changes neither the matches, nor their order, nor any error.
            ///
            /// # Errors
            ///
            /// Those of [`Matches::next_match`], and the collector's own.
            pub fn collect<C: Collector, R: Read + Send>(
                &self,
                document: Document<'_, R>,
                collector: C,
                threads: usize,
            ) -> Result<C> {
                let (printer, mut outcome) = (self.printer().threads(threads), Ok(0));
                let collector = printer.collect([Ok(document)], collector, |_, only| outcome = only);
                outcome.map(|_| collector)
            }

            /// A printer that gives every match as compact JSON, on the calling thread.
            pub fn printer(&self) -> Printer<'_> {
                Printer::of(&self$(.$search)?)
            }

            /// A stage that turns a document into its matches, as JSON Lines.
            #[cfg(feature = "bytechain")]
            pub fn into_processor(self) -> Stage {
                Stage::of_search(self$(.$search)?)
            }

            /// The matches in a value in memory, borrowed from it.
            ///
            /// ```
            /// let value = serde_json::json!({"stops": [{"km": 0}, {"km": 18}]});
            /// let path: datapath::JsonPath = "$.stops[::-1].km".parse()?;
            /// assert_eq!(path.select(&value)?, [18, 0]);
            /// assert_eq!(path.select_with_paths(&value)?[0].0.to_pointer(), "/stops/1/km");
            /// # Ok::<(), datapath::Error>(())
            /// ```
            ///
            /// # Errors
            ///
            /// Those of the path and the tests; for a JSONPath, to reach nothing is none. A
            /// selection, a computation or a predicate with `key()` is `unsupported`: use
            /// [`survivors`](Self::survivors).
            pub fn select<'v, T: Tree>(&self, value: &'v T) -> Result<Vec<&'v T>> {
                value.select(&self$(.$search)?)
            }

            /// As [`select`](Self::select), with the path of each match.
            ///
            /// # Errors
            ///
            /// As there.
            pub fn select_with_paths<'v, T: Tree>(&self, value: &'v T) -> Result<Vec<(MatchPath, &'v T)>> {
                value.select_with_paths(&self$(.$search)?)
            }

            /// Lets `change` change each match in a value in memory, and tells how many there were.
            /// They are those of the value as it was, each once, and one inside another is passed over.
            ///
            /// ```
            /// let mut value = serde_json::json!([{"pin": 1, "old": true}, {"pin": 2}]);
            /// let path = |text: &str| text.parse::<datapath::JsonPath>();
            /// assert_eq!(path("$..pin")?.update(&mut value, |pin| *pin = "hidden".into())?, 2);
            /// assert_eq!(path("$[?@.old]")?.remove(&mut value)?, 1);
            /// assert_eq!(value, serde_json::json!([{"pin": "hidden"}]));
            /// # Ok::<(), datapath::Error>(())
            /// ```
            ///
            /// # Errors
            ///
            /// As [`select`](Self::select). Nothing has changed then.
            pub fn update<T: Tree>(&self, value: &mut T, mut change: impl FnMut(&mut T)) -> Result<usize> {
                tree::update(&self$(.$search)?, value, &mut change)
            }

            /// Removes the matches that [`update`](Self::update) would change, and tells how many
            /// there were.
            ///
            /// # Errors
            ///
            /// As [`select`](Self::select), and `unsupported` for the root.
            pub fn remove<T: Tree>(&self, value: &mut T) -> Result<usize> {
                tree::remove(&self$(.$search)?, value)
            }

            /// Copies of the matches in any value in memory, a struct too, with what is selected or
            /// computed of each.
            ///
            /// # Errors
            ///
            /// The first error in following the path or, failing that, the first in testing a record.
            pub fn survivors(&self, value: &(impl Searchable + ?Sized)) -> Result<Vec<Value>> {
                Ok(self$(.$search)?.values_in(value)?.into_values())
            }

            /// The same as one [`SearchResult`], whose shape depends on what was found.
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
            /// As [`survivors`](Self::survivors).
            pub fn search(&self, value: &(impl Searchable + ?Sized)) -> Result<SearchResult> {
                let search = &self$(.$search)?;
                Ok(search.values_in(value)?.into_result(&search.plan))
            }

            /// What [`search`](Self::search) gives on the one value of a document, which is not held
            /// whole for that.
            ///
            /// # Errors
            ///
            /// Those of [`search`](Self::search) and of reading. A second value is `bad-document`.
            pub fn search_document<R: Read>(&self, document: Document<'_, R>) -> Result<SearchResult> {
                result_of(&self$(.$search)?, document)
            }
        }
    };
}

ways_to_run!(Search,);
ways_to_run!(Query, search);
ways_to_run!(JsonPath, search);

fn result_of<R: Read>(search: &Search, document: Document<'_, R>) -> Result<SearchResult> {
    let plan = &*search.plan;
    if search.needs_text() {
        let rows = Matches::of_one_value(search, document).collect::<Result<_>>()?;
        return Ok(memory::Found::of_rows(rows).into_result(plan));
    }
    if let Some(found) = document.take_if_small(|root| memory::collect(plan, root)) {
        return Ok(found.into_result(plan));
    }
    Ok(document.collect(plan)?.into_result(plan))
}
