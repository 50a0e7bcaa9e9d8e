//! Searches a document as it is read.
//!
//! The framer follows the path through the scanner's tokens and reports what it meets as events.
//! The judge turns those into survivors and errors. Since they share only the window, they can run
//! on two threads.

pub(crate) mod framer;
pub(crate) mod judge;
mod survivors;

use std::io::Read;

pub use survivors::{Survivor, Survivors, TypedSurvivors};

use self::framer::Framer;
use self::judge::Judge;
use crate::format::json::scanner::Scanner;
use crate::search::shape::Collected;
use crate::{Document, Query, Result, SearchResult};

impl Query {
    /// Searches a document of one value, and collects the result. The document is never held
    /// whole, and the result is that of [`Query::search`] on its value.
    ///
    /// # Errors
    ///
    /// Those of [`Query::search`] and of reading. A second value is `bad-document`.
    pub fn search_document<R: Read>(&self, document: Document<'_, R>) -> Result<SearchResult> {
        let mut scanner = Scanner::for_one_value(document, &self.criteria.path);
        scanner.advance()?;
        // A small document is all at hand by now. Only the framer can place an error, though.
        if let Some(root) = scanner.whole_document()
            && let Ok(found) = self.collect(root)
        {
            return Ok(found.into_result(self));
        }
        let (mut framer, mut judge) = (Framer::new(self), Judge::collecting(self));
        let (mut survivors, mut result) = (Collected::default(), SearchResult::default());
        framer.frame(&scanner);
        loop {
            for event in framer.events.drain(..) {
                if judge.collect(event, scanner.window(), &mut survivors, |kept| kept.to_value())? {
                    result =
                        SearchResult::shape(self, judge.root(), std::mem::take(&mut survivors));
                }
            }
            judge.leave(scanner.window());
            if !framer.advance(&mut scanner)? {
                return Ok(result);
            }
        }
    }

    /// Searches each value of a document in turn, and yields survivors as they are found.
    pub fn stream<'a, R: Read>(&'a self, document: Document<'a, R>) -> Survivors<'a, R> {
        Survivors::new(self, document)
    }
}
