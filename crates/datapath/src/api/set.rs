//! Many searches in one pass.

use std::fmt;
use std::io::Read;
use std::iter::FusedIterator;

use crate::run::{Several, Source};
use crate::{Document, Match, Result, Search, Value};

/// Searches of any language that share one reading of a document. Each has a number, from 0 on.
///
/// A search gives just what it would alone. The matches of different searches come in the order of
/// the text, as far as their own orders allow, and those of one value by the searches' numbers.
///
/// ```
/// use datapath::{Document, JsonPath, Query, SearchSet};
///
/// let mut set = SearchSet::new();
/// let ids = set.add("$.id".parse::<JsonPath>()?);
/// let slow = set.add(".||ms>100||ms".parse::<Query>()?);
/// let log = r#"{"id": 1, "ms": 3} {"id": 2, "ms": 870}"#;
/// let (mut matches, mut seen) = (set.stream(Document::from_text(log)), Vec::new());
/// while let Some((search, found)) = matches.next_match()? {
///     seen.push((search, found.to_string()));
/// }
/// assert_eq!(seen, [(ids, "1".into()), (slow, r#"{"ms":870}"#.into()), (ids, "2".into())]);
/// # Ok::<(), datapath::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct SearchSet {
    searches: Vec<Search>,
}

impl SearchSet {
    /// A set without searches, which reads nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a search, and gives its number.
    pub fn add(&mut self, search: impl Into<Search>) -> usize {
        self.searches.push(search.into());
        self.searches.len() - 1
    }

    /// Runs all the searches on `document`.
    pub fn stream<'a, R: Read>(&self, document: Document<'a, R>) -> SetMatches<'a, R> {
        let (driver, source) = document.start();
        let plans = self.searches.iter().map(|search| search.plan.clone()).collect();
        SetMatches { several: Several::new(plans, driver), source }
    }
}

impl<S: Into<Search>> FromIterator<S> for SearchSet {
    fn from_iter<I: IntoIterator<Item = S>>(searches: I) -> Self {
        Self { searches: searches.into_iter().map(Into::into).collect() }
    }
}

/// The matches of a [`SearchSet`], each with the number of its search. As an iterator it gives owned
/// values.
#[must_use = "nothing is read until matches are asked for"]
pub struct SetMatches<'a, R = std::io::Empty> {
    several: Several<'a>,
    source: Source<'a, R>,
}

impl<R: Read> SetMatches<'_, R> {
    /// The next match, borrowed from the read buffer; `None` at the end and after an error.
    ///
    /// # Errors
    ///
    /// As [`Matches::next_match`](crate::Matches::next_match). The first ends all the searches.
    pub fn next_match(&mut self) -> Result<Option<(usize, Match<'_>)>> {
        let number = self.several.advance(&mut self.source)?;
        Ok(number.and_then(|number| Some((number, self.several.current(number)?))))
    }

    /// The search that has given the last match or error. An error of the document has none.
    pub fn latest_search(&self) -> Option<usize> {
        self.several.latest
    }
}

impl<R: Read> Iterator for SetMatches<'_, R> {
    type Item = Result<(usize, Value)>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(
            self.next_match()
                .transpose()?
                .and_then(|(number, found)| Ok((number, found.to_value()?))),
        )
    }
}

impl<R: Read> FusedIterator for SetMatches<'_, R> {}

impl<R> fmt::Debug for SetMatches<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SetMatches").finish_non_exhaustive()
    }
}
