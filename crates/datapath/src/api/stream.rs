//! The matches in a document, one at a time.

use std::fmt;
use std::io::Read;
use std::iter::FusedIterator;
use std::marker::PhantomData;

use serde::de::DeserializeOwned;

use crate::run::{Cursor, Source};
use crate::{Document, Match, Result, Search, Value};

/// The matches of a search of a [`Document`], in order and trimmed to the selection.
///
/// As an iterator it gives owned values. [`typed`](Self::typed) gives the caller's own, and
/// [`next_match`](Self::next_match) lends each without building anything.
///
/// An error comes after the matches before it, and ends the search. A member on the path that
/// repeats after it gave a match is `duplicate-key`.
///
/// ```
/// use datapath::{Document, Query};
///
/// let log = "{\"level\":\"info\",\"ms\":3}\n{\"level\":\"warn\",\"ms\":870}\n";
/// let query = Query::builder(".").filter("ms>500").select("level").build()?;
/// let mut matches = query.stream(Document::from_text(log));
/// while let Some(found) = matches.next_match()? {
///     assert_eq!(found.to_string(), r#"{"level":"warn"}"#);
/// }
/// # Ok::<(), datapath::Error>(())
/// ```
#[must_use = "nothing is read until matches are asked for"]
pub struct Matches<'a, R = std::io::Empty> {
    cursor: Cursor<'a>,
    source: Source<'a, R>,
}

impl<'a, R: Read> Matches<'a, R> {
    pub(super) fn new(search: &Search, document: Document<'a, R>) -> Self {
        let (driver, source) = document.start();
        Self { cursor: Cursor::new(search.plan.clone(), driver), source }
    }

    pub(super) fn of_one_value(search: &Search, document: Document<'a, R>) -> Self {
        let (mut driver, source) = document.start();
        driver.expect_one_value();
        Self { cursor: Cursor::new(search.plan.clone(), driver), source }
    }

    /// The next match, borrowed from the read buffer; `None` at the end and after an error.
    ///
    /// # Errors
    ///
    /// Those of [`Query::search`](crate::Query::search) and of reading, and `duplicate-key`.
    pub fn next_match(&mut self) -> Result<Option<Match<'_>>> {
        self.cursor.advance(&mut self.source)?;
        Ok(self.cursor.current())
    }

    /// Yields each match as a `T`. One that does not fit is a `conversion` error, after which
    /// the search goes on.
    pub fn typed<T: DeserializeOwned>(self) -> TypedMatches<'a, T, R> {
        TypedMatches { matches: self, item: PhantomData }
    }
}

impl<R: Read> Iterator for Matches<'_, R> {
    type Item = Result<Value>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.next_match().transpose()?.and_then(|found| found.to_value()))
    }
}

impl<R: Read> FusedIterator for Matches<'_, R> {}

impl<R> fmt::Debug for Matches<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matches").field("ended", &self.cursor.has_ended()).finish_non_exhaustive()
    }
}

/// The iterator of [`Matches::typed`].
#[must_use = "nothing is read until matches are asked for"]
pub struct TypedMatches<'a, T, R = std::io::Empty> {
    matches: Matches<'a, R>,
    item: PhantomData<fn() -> T>,
}

impl<T: DeserializeOwned, R: Read> Iterator for TypedMatches<'_, T, R> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.matches.next_match().transpose()?.and_then(|found| found.to_typed()))
    }
}

impl<T: DeserializeOwned, R: Read> FusedIterator for TypedMatches<'_, T, R> {}

impl<T, R> fmt::Debug for TypedMatches<'_, T, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("TypedMatches").field(&self.matches).finish()
    }
}
