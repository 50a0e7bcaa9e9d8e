//! A query that is parsed, checked and ready to run.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;

use super::criteria::{Origin, bad_criteria, split_parts, written_part};
use super::{Filter, Search, SelectionCriteria};
use crate::plan::{Plan, Repeats, Segment, Selector, Tolerance};
use crate::{Error, Flags, Result};

/// A search, parsed once: a path, a filter, a selection and flags.
///
/// Run it on a value in memory with [`search`](Query::search), on text with
/// [`search_document`](Query::search_document), or match by match with
/// [`stream`](Query::stream). Its string form, which serde uses too, is
/// `path||filter||selection||flags`, where later parts may be left out.
///
/// ```
/// use datapath::{Document, Query};
///
/// let query = Query::builder("teas").filter("kind=green").select("name,grams").build()?;
/// let json = r#"{"teas": [{"name": "assam", "kind": "black", "grams": 100},
///                         {"name": "sencha", "kind": "green", "grams": 50}]}"#;
/// let result = query.search_document(Document::from_text(json))?;
/// assert_eq!(result.to_string(), r#"{"teas":[{"name":"sencha","grams":50}]}"#);
/// assert_eq!(query, "teas||kind=green||name,grams".parse()?);
/// # Ok::<(), datapath::Error>(())
/// ```
#[derive(Clone)]
pub struct Query {
    criteria: SelectionCriteria,
    flags: Flags,
    pub(crate) search: Search,
}

impl Query {
    /// Joins parsed criteria and flags.
    ///
    /// # Errors
    ///
    /// `bad-filter` for a `*` inside an alternative, unless the flags make it literal.
    pub fn new(criteria: impl Into<SelectionCriteria>, flags: Flags) -> Result<Self> {
        let criteria = criteria.into();
        check_wildcards(&criteria.filter, flags)?;
        Ok(Self { search: Search::new(compile(&criteria, flags)), criteria, flags })
    }

    /// Starts a query from the text of its parts.
    pub fn builder(path: impl Into<String>) -> QueryBuilder {
        QueryBuilder {
            path: path.into(),
            filter: String::new(),
            selection: String::new(),
            flags: Flags::NONE,
        }
    }

    /// The path, filter and selection.
    pub fn criteria(&self) -> &SelectionCriteria {
        &self.criteria
    }

    /// The flags.
    pub fn flags(&self) -> Flags {
        self.flags
    }
}

fn compile(criteria: &SelectionCriteria, flags: Flags) -> Plan {
    let mut path = criteria.path.0.clone();
    if !path.fans_out() {
        let end = path.prefix(path.segments.len()).len();
        path.segments.push(Segment::of(Selector::Spread, end));
    }
    let tolerance =
        Tolerance { dead_end: true, missing: flags.contains(Flags::IGNORE_MISSING_PATH) };
    let mut plan = Plan::new(path, tolerance, Repeats::LastCounts);
    plan.change(|plan| {
        plan.clauses = criteria.filter.clauses().to_vec();
        plan.selection = criteria.selection.selection.clone();
        plan.flags = flags;
    });
    plan
}

fn check_wildcards(filter: &Filter, flags: Flags) -> Result<()> {
    if flags.contains(Flags::VALUE_IS_REGEX) { Ok(()) } else { filter.check_wildcards() }
}

/// The text of a [`Query`]'s parts; see [`Query::builder`].
#[derive(Debug, Clone)]
#[must_use]
pub struct QueryBuilder {
    path: String,
    filter: String,
    selection: String,
    flags: Flags,
}

impl QueryBuilder {
    /// Sets the [`Filter`]: its text, or one that was [built from values](Filter::builder).
    pub fn filter(self, filter: impl Into<String>) -> Self {
        Self { filter: filter.into(), ..self }
    }

    /// Sets the [selection](crate::TargetElements).
    pub fn select(self, selection: impl Into<String>) -> Self {
        Self { selection: selection.into(), ..self }
    }

    /// Sets the flags.
    pub fn flags(self, flags: Flags) -> Self {
        Self { flags, ..self }
    }

    /// Parses the path, the filter and the selection, in that order.
    ///
    /// # Errors
    ///
    /// `bad-path`, `bad-filter` or `bad-regex`.
    pub fn build(self) -> Result<Query> {
        let (path, filter) = (self.path.parse()?, self.filter.parse()?);
        // `Query::new` checks this too, but a bad filter must be reported before a bad selection.
        check_wildcards(&filter, self.flags)?;
        Query::new(
            SelectionCriteria { path, filter, selection: self.selection.parse()? },
            self.flags,
        )
    }
}

impl FromStr for Query {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text, Origin::Typed)
    }
}

impl Query {
    fn from_stored(text: &str) -> Result<Self> {
        Self::parse(text, Origin::Stored)
    }

    fn parse(text: &str, origin: Origin) -> Result<Self> {
        let parts = split_parts(text, origin);
        let in_part =
            |index| move |error: Error| error.in_part(text, written_part(text, origin, index));
        if parts.len() > 4 {
            let why = "`path||filter||selection||flags` has 4 parts at most";
            return Err(in_part(4)(bad_criteria(text, why)));
        }
        let part = |index: usize| parts.get(index).map_or("", String::as_str);
        Self::new(
            SelectionCriteria::from_parts(text, [0, 1, 2].map(part), origin)?,
            part(3).parse().map_err(in_part(3))?,
        )
        .map_err(in_part(1))
    }
}

impl PartialEq for Query {
    fn eq(&self, other: &Self) -> bool {
        (&self.criteria, self.flags) == (&other.criteria, other.flags)
    }
}

impl Eq for Query {}

impl Hash for Query {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.criteria, self.flags).hash(state);
    }
}

impl fmt::Debug for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Query")
            .field("criteria", &self.criteria)
            .field("flags", &self.flags)
            .finish()
    }
}

impl fmt::Display for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.criteria.spell(&self.flags.to_string()))
    }
}

crate::spelling::serde_as_string!(Query, from_stored);
