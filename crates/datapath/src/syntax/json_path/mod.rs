//! JSONPath (RFC 9535), and its filter expressions by themselves.

mod expression;
mod fault;
mod formula;
mod items;
mod literal;
mod parser;
mod segments;

use std::str::FromStr;

pub(super) use self::items::{Item, is_computed, parse_items};
use self::parser::{Grammar, parse};
use super::Search;
use crate::plan::{Operand, Path, Plan, Repeats, Test, Tolerance};
use crate::{Error, Flags, Result};

/// A query in JSONPath, all of [RFC 9535](https://www.rfc-editor.org/rfc/rfc9535), parsed once.
///
/// Run it on text of any size with [`stream`](Self::stream), or on a value in memory with
/// [`select`](Self::select). As a [`Search`] it can also be pushed bytes, printed, or narrowed.
///
/// ```
/// use datapath::{Document, JsonPath};
///
/// let path: JsonPath = "$..[?@.km > 10].town".parse()?;
/// let json = r#"{"line": {"stops": [{"town": "Alder", "km": 0}, {"town": "Birch", "km": 18}]}}"#;
/// let towns = path.stream(Document::from_text(json)).typed::<String>();
/// assert_eq!(towns.collect::<Result<Vec<_>, _>>()?, ["Birch"]);
/// # Ok::<(), datapath::Error>(())
/// ```
#[derive(Clone)]
pub struct JsonPath {
    pub(crate) search: Search,
}

impl JsonPath {
    /// The most bytes that an expression may have.
    pub const MAX_LENGTH: usize = 64 << 10;
    /// How deep parentheses, filters and the segments that can select several values may be
    /// stacked. Inside a filter every segment counts.
    pub const MAX_NESTING: usize = 128;

    /// Parses JSONPath or, if `text` starts with `.`, the shorthand that jq's users know: `$` is
    /// implied, `[]` is `[*]`, `.[0]` is `[0]`, `."a b"` is `['a b']`, and a name may hold `-`.
    ///
    /// The result displays as plain JSONPath.
    ///
    /// ```
    /// let path = datapath::JsonPath::from_shorthand(".jobs[].run-on")?;
    /// assert_eq!(path.as_str(), "$.jobs[*]['run-on']");
    /// # Ok::<(), datapath::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`JsonPath::from_str`].
    pub fn from_shorthand(text: &str) -> Result<Self> {
        if !text.starts_with('.') {
            return text.parse();
        }
        parse(text, Grammar::Shorthand, |parser| parser.whole_path())?.expanded.parse()
    }
}

/// A misspelt expression is `bad-path`, with the right spelling as its remedy where one is likely.
/// One that is too long or too deep is `limit-exceeded`, and a pattern that is invalid or too large is
/// `bad-regex`.
impl FromStr for JsonPath {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text, Grammar::Path)
    }
}

impl JsonPath {
    fn from_stored(text: &str) -> Result<Self> {
        Self::parse(text, Grammar::StoredPath)
    }

    fn parse(text: &str, grammar: Grammar) -> Result<Self> {
        let parsed = parse(text, grammar, |parser| parser.whole_path())?;
        let path = Path { spelling: text.into(), segments: parsed.output, advisor: None };
        let mut plan = Plan::new(path, Tolerance::of_absence(true), Repeats::EachCounts);
        plan.flags = Flags::IGNORE_MISSING;
        Ok(Self { search: Search::new(plan) })
    }
}

crate::spelling::spelled!(JsonPath, from_stored, search.plan.path.spelling);

impl From<JsonPath> for Search {
    fn from(path: JsonPath) -> Self {
        path.search
    }
}

impl From<&JsonPath> for Search {
    fn from(path: &JsonPath) -> Self {
        path.search.clone()
    }
}

/// A filter expression of JSONPath, as it stands after `?`, for [`Search::with_predicate`]. In it,
/// `@` is a match and `$` is the root that holds it: in JSON Lines, its line.
///
/// Beyond a JSONPath's, it has arithmetic, and `a.b` means `@.a.b`. Both have more functions than
/// the RFC, and [parameters](Search::bind). `docs/computing.md` in the repository lists them.
///
/// ```
/// use datapath::{Document, Query, Search};
///
/// let slow_or_failed = "@.ms > 100 || @.level == 'error'".parse()?;
/// let search = Search::from(".".parse::<Query>()?).with_predicate(slow_or_failed);
/// let log = r#"{"level":"info","ms":3} {"level":"error"} {"level":"info","ms":870}"#;
/// assert_eq!(search.stream(Document::from_text(log)).count(), 2);
/// # Ok::<(), datapath::Error>(())
/// ```
#[derive(Clone)]
pub struct Predicate {
    pub(super) test: Test,
}

/// Fails as a [`JsonPath`] does.
impl FromStr for Predicate {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text, Grammar::Predicate)
    }
}

impl Predicate {
    fn from_stored(text: &str) -> Result<Self> {
        Self::parse(text, Grammar::StoredPredicate)
    }

    fn parse(text: &str, grammar: Grammar) -> Result<Self> {
        let parsed = parse(text, grammar, |parser| parser.whole_condition())?;
        Ok(Self { test: Test::new(text, parsed.output) })
    }
}

crate::spelling::spelled!(Predicate, from_stored, test.spelling);

/// An expression that has a value, such as `@ + 1` or `lower(name)`, for
/// [`Edit::update_all`](crate::pojo::Edit::update_all). It is written as in a [`Predicate`].
#[derive(Clone)]
pub struct Expression {
    spelling: String,
    pub(crate) formula: Operand,
}

/// Fails as a [`JsonPath`] does.
impl FromStr for Expression {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let formula = parse(text, Grammar::Expression, |parser| parser.whole_value())?.output;

        Ok(Self { spelling: text.into(), formula })
    }
}

crate::spelling::spelled!(Expression);
