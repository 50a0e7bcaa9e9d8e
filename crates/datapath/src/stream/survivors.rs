//! The survivors of a streaming search, one at a time.

use std::fmt;
use std::io::Read;
use std::iter::FusedIterator;
use std::marker::PhantomData;

use serde::de::DeserializeOwned;

use super::framer::Framer;
use super::judge::{Judge, Ruling};
use crate::format::json::scanner::Scanner;
use crate::model::deserializer::NodeDeserializer;
use crate::model::node::Node;
use crate::search::trim::{self, Trimmed};
use crate::tape::Tape;
use crate::tape::Token;
use crate::{Document, Error, Kind, Query, Result, Value};

/// The survivors of [`Query::stream`]: trimmed, never collapsed, and in document order.
///
/// As an iterator it gives owned values. [`typed`](Self::typed) gives the caller's own, and
/// [`next_survivor`](Self::next_survivor) lends each without building anything.
///
/// An error comes after the survivors before it, and ends the search. A member on the path that
/// repeats after it gave a survivor is `duplicate-key`.
///
/// ```
/// use datapath::{Document, Query};
///
/// let log = "{\"level\":\"info\",\"ms\":3}\n{\"level\":\"warn\",\"ms\":870}\n";
/// let query = Query::builder(".").filter("ms>500").select("level").build()?;
/// let mut survivors = query.stream(Document::from_text(log));
/// while let Some(survivor) = survivors.next_survivor()? {
///     assert_eq!(survivor.to_string(), r#"{"level":"warn"}"#);
/// }
/// # Ok::<(), datapath::Error>(())
/// ```
#[must_use = "nothing is read until survivors are asked for"]
pub struct Survivors<'a, R = std::io::Empty> {
    query: &'a Query,
    scanner: Scanner<'a, R>,
    framer: Framer<'a>,
    judge: Judge<'a>,
    ended: bool,
}

impl<'a, R: Read> Survivors<'a, R> {
    pub(super) fn new(query: &'a Query, document: Document<'a, R>) -> Self {
        let scanner = Scanner::new(document, &query.criteria.path);
        Self {
            query,
            scanner,
            framer: Framer::new(query),
            judge: Judge::streaming(query),
            ended: false,
        }
    }

    /// The next survivor, borrowed from the read buffer; `None` at the end and after an error.
    ///
    /// # Errors
    ///
    /// Those of [`Query::search`] and of reading, and `duplicate-key`.
    pub fn next_survivor(&mut self) -> Result<Option<Survivor<'_>>> {
        if self.ended {
            return Ok(None);
        }
        self.ended = true;
        let Some(row) = self.next_row()? else { return Ok(None) };
        self.ended = false;
        Ok(Some(Survivor { query: self.query, window: self.scanner.window(), row }))
    }

    fn next_row(&mut self) -> Result<Option<usize>> {
        loop {
            while let Some(event) = self.framer.events.pop() {
                let ruling = self.judge.rule(event, self.scanner.window(), |_| ())?;
                if let Some(Ruling::Survivor((), row)) = ruling {
                    return Ok(Some(row));
                }
            }
            self.judge.leave(self.scanner.window());
            if !self.framer.advance(&mut self.scanner)? {
                return Ok(None);
            }
            self.framer.events.reverse();
        }
    }

    /// Yields each survivor as a `T`. One that does not fit is a `conversion` error, after which
    /// the search goes on.
    pub fn typed<T: DeserializeOwned>(self) -> TypedSurvivors<'a, T, R> {
        TypedSurvivors { survivors: self, item: PhantomData }
    }
}

impl<R: Read> Iterator for Survivors<'_, R> {
    type Item = Result<Value>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.next_survivor().transpose()?.and_then(|survivor| survivor.to_value()))
    }
}

impl<R: Read> FusedIterator for Survivors<'_, R> {}

impl<R> fmt::Debug for Survivors<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Survivors").field("ended", &self.ended).finish_non_exhaustive()
    }
}

/// The iterator of [`Survivors::typed`].
#[must_use = "nothing is read until survivors are asked for"]
pub struct TypedSurvivors<'a, T, R = std::io::Empty> {
    survivors: Survivors<'a, R>,
    item: PhantomData<fn() -> T>,
}

impl<T: DeserializeOwned, R: Read> Iterator for TypedSurvivors<'_, T, R> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.survivors.next_survivor().transpose()?.and_then(|survivor| survivor.to_typed()))
    }
}

impl<T: DeserializeOwned, R: Read> FusedIterator for TypedSurvivors<'_, T, R> {}

impl<T, R> fmt::Debug for TypedSurvivors<'_, T, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("TypedSurvivors").field(&self.survivors).finish()
    }
}

/// One survivor, still in the read buffer. It displays as compact JSON (`{:#}` indents).
pub struct Survivor<'a> {
    query: &'a Query,
    window: &'a Tape<'a>,
    row: usize,
}

impl Survivor<'_> {
    /// Which kind of value it is.
    pub fn kind(&self) -> Kind {
        self.window.token(self.row).kind()
    }

    /// Appends its compact JSON, with strings and numbers as the document spells them.
    pub fn write_json(&self, out: &mut Vec<u8>) {
        self.trimmed(|survivor| survivor.write_json(out));
    }

    /// Copies it into an owned value.
    ///
    /// # Errors
    ///
    /// If it nests deeper than [`Value::MAX_DEPTH`], or a string holds half of a surrogate pair.
    pub fn to_value(&self) -> Result<Value> {
        self.trimmed(|survivor| survivor.to_value()).map_err(|error| self.locate(error))
    }

    /// Converts it to the caller's own type.
    ///
    /// # Errors
    ///
    /// `conversion` names the member that does not fit.
    pub fn to_typed<T: DeserializeOwned>(&self) -> Result<T> {
        self.trimmed(|survivor| match survivor {
            Trimmed::Whole(token) => T::deserialize(NodeDeserializer::new(*token)),
            Trimmed::Selected(_) => survivor.to_value()?.to_typed(),
        })
        .map_err(|error| self.locate(error))
    }

    /// Trims again: what the judge found could not outlive its turn. It has succeeded once.
    fn trimmed<T>(&self, take: impl FnOnce(Trimmed<'_, Token<'_>>) -> T) -> T {
        let (token, mut kept) = (self.window.token(self.row), trim::Members::new());
        take(match trim::select(self.query, &token, &mut kept) {
            Ok(true) => Trimmed::Selected(&kept),
            _ => Trimmed::Whole(&token),
        })
    }

    fn locate(&self, error: Error) -> Error {
        self.window.locate(error, self.row)
    }
}

impl fmt::Display for Survivor<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        crate::model::write::display(f, |out| self.write_json(out))
    }
}

impl fmt::Debug for Survivor<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
