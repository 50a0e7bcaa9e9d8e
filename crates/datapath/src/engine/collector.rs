//! What takes the matches of a search.

use encoding_detect::Doubt;

use super::Location;
use crate::Result;

/// One match, still in the read buffer. It displays as compact JSON (`{:#}` indents).
///
/// Its path, its position and its value are each worked out only when they are asked for.
///
/// ```
/// use datapath::{Document, Query};
///
/// #[derive(serde::Deserialize)]
/// struct Stop<'a> {
///     town: &'a str,
/// }
///
/// let json = "[{\"town\": \"Alder\", \"km\": 0},\n {\"town\": \"Birch\", \"km\": 18}]";
/// let mut matches = ".||km>10".parse::<Query>()?.stream(Document::from_text(json));
/// let found = matches.next_match()?.unwrap();
/// assert_eq!(found.to_typed::<Stop>()?.town, "Birch");
/// assert_eq!(found.path().as_str(), "$[1]");
/// assert_eq!((found.position().line(), found.position().offset()), (2, 30));
/// # Ok::<(), datapath::Error>(())
/// ```
pub struct Match<'a> {
    pub(crate) place: Location<'a>,
    /// Known beforehand if the match had to wait for its turn.
    pub(crate) path: Option<&'a str>,
    pub(crate) is_strict: bool,
}

/// Takes the matches of [`Search::collect`](crate::Search::collect), on any number of threads.
///
/// Matches that cannot be taken in their turn go into a *part*: those of a thread's piece of the
/// document, and those that a JSONPath must keep waiting. Parts are committed in the order of their
/// matches. One whose piece was cut at a wrong place is dropped, and its matches come again, so
/// `take` should change nothing but `self`.
///
/// ```
/// use datapath::{Collector, Document, JsonPath, Match, Result, Search};
///
/// struct Sum(u64);
///
/// impl Collector for Sum {
///     fn part(&mut self) -> Self {
///         Sum(0)
///     }
///
///     fn take(&mut self, found: &Match<'_>) -> Result<()> {
///         found.to_typed().map(|ms: u64| self.0 += ms)
///     }
///
///     fn commit(&mut self, part: Self) -> Result<()> {
///         self.0 += part.0;
///         Ok(())
///     }
///
///     fn asks_where(&self) -> bool {
///         false
///     }
/// }
///
/// let search = Search::from("$.ms".parse::<JsonPath>()?);
/// let log = Document::from_text(r#"{"ms": 3} {"ms": 870}"#);
/// assert_eq!(search.collect(log, Sum(0), 0)?.0, 873);
/// # Ok::<(), datapath::Error>(())
/// ```
pub trait Collector: Sized + Send {
    /// An empty collector for later matches.
    fn part(&mut self) -> Self;

    /// Takes the next match.
    ///
    /// # Errors
    ///
    /// Any error ends the search. [`Error`](crate::Error) can be made from an `io::Error`, and with
    /// serde's `custom`.
    fn take(&mut self, found: &Match<'_>) -> Result<()>;

    /// Adds the matches of `part`, which come right after its own. It may be a part itself.
    ///
    /// # Errors
    ///
    /// As for [`take`](Self::take).
    fn commit(&mut self, part: Self) -> Result<()>;

    /// Whether it may ask for a match's [path](Match::path) or [position](Match::position). Neither
    /// is known inside a piece, so threads share a document only if this is false.
    fn asks_where(&self) -> bool {
        true
    }

    /// How many bytes of memory its matches take. That bounds what waits, by
    /// [`max_record`](crate::ReadOptions::max_record), and what a thread gathers.
    fn size(&self) -> usize {
        0
    }

    /// More input is about to be read, which may take long.
    ///
    /// # Errors
    ///
    /// As for [`take`](Self::take).
    fn flush(&mut self) -> Result<()> {
        Ok(())
    }

    #[doc(hidden)]
    fn needs(&self) -> Needs {
        Needs { paths: self.asks_where(), positions: self.asks_where(), ..Needs::MATCHES }
    }

    #[doc(hidden)]
    fn notice(&mut self, _event: Event<'_>) -> Result<bool> {
        Ok(true)
    }

    /// Whether a piece can be committed. If not, its matches come again, one by one.
    #[doc(hidden)]
    fn accepts(&mut self, _piece: &Self) -> bool {
        true
    }
}

/// What one of this crate's collectors asks of a search.
#[derive(Debug, Clone, Copy)]
pub struct Needs {
    pub(crate) paths: bool,
    pub(crate) positions: bool,
    /// Whether the order of matches matters to it.
    pub(crate) order: bool,
    /// Whether it keeps a root's matches until that ends, so that they can be taken back.
    pub(crate) whole_roots: bool,
    /// See [`Wants::every_value`](super::Wants::every_value). A match may then be incomplete.
    pub(crate) every_value: bool,
    /// Whether the search pauses after each match.
    pub(crate) pauses: bool,
    /// Whether it counts what it takes by itself, and is [asked](Event::Limit) if it has enough.
    pub(crate) has_limit: bool,
    /// How many copies of a match's text it may make at once, and what it needs for each row.
    pub(crate) copies: usize,
    pub(crate) bytes_a_row: usize,
}

impl Needs {
    /// Each match in its turn, and nothing about its place.
    pub(crate) const MATCHES: Self = Self {
        paths: false,
        positions: false,
        order: true,
        whole_roots: false,
        every_value: false,
        pauses: false,
        has_limit: false,
        copies: 4,
        bytes_a_row: 0,
    };
}

/// What this crate's collectors are told beside the matches. Some are questions, with yes as the
/// usual answer.
#[expect(missing_debug_implementations, reason = "users cannot name it")]
pub enum Event<'e> {
    /// The encoding of all further text is in doubt. Must text beyond ASCII be kept from it?
    Doubt(Doubt),
    /// A repeated member has replaced all but so many matches of the root.
    TakeBack(usize),
    RootEnd(&'e Location<'e>),

    /// It takes every value, and has just taken one. Is it done with what is inside that?
    Taken,
    /// It has a limit, and has just been given matches. Does it want more?
    Limit,
    /// Rows are ready, as lines of compact JSON. Must they be given one by one?
    Lines(&'e [u8]),
}
