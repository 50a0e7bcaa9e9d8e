//! A search in any language, compiled.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use super::{Columns, Filter, Predicate, Query, SearchPath, SortKeys, TargetElements};
use crate::model::node::Node;
use crate::plan::{Column, Literal, Order, OwnFunction, Plan, Repeats, Request, Source, Tolerance};
use crate::{Flags, Result, Value};

/// A compiled search, whatever language it was written in. Clones share it.
///
/// Make one from a [`Query`] or a [`JsonPath`](crate::JsonPath), to add what their text cannot say.
///
/// ```
/// use datapath::{Document, JsonPath, Search};
///
/// let search = Search::from("$..stops[*]".parse::<JsonPath>()?)
///     .with_predicate("@.km > 10".parse()?)
///     .with_selection("town".parse()?);
/// let json = r#"{"stops": [{"town": "Alder", "km": 0}, {"town": "Birch", "km": 18}]}"#;
/// let mut out = Vec::new();
/// search.printer().with_path(true).print(Document::from_text(json), &mut out)?;
/// assert_eq!(out, b"$['stops'][1]\t{\"town\":\"Birch\"}\n");
/// # Ok::<(), datapath::Error>(())
/// ```
///
/// Its steps apply in one order, however it was put together: the path, [unnesting](Self::unnest),
/// the predicates and the filter, [`unique_by`](Self::unique_by), [groups](Self::group_by),
/// [sorting](Self::sort_by), a [limit](crate::Printer::limit), and the columns. What comes of the
/// later steps is a *row*: a match like any other, with the path and the position of its record. The
/// row of a group has neither.
///
/// ```
/// use datapath::{Document, JsonPath, Search};
///
/// let search = Search::from("$".parse::<JsonPath>()?)
///     .with_predicate("ms >= $least".parse()?)
///     .bind("least", 10)
///     .group_by("service".parse()?)
///     .with_columns("count(), slowest=max(ms)".parse()?)
///     .sort_by("slowest desc".parse()?);
/// let log = r#"{"service":"db","ms":12} {"service":"api","ms":870} {"service":"db","ms":3}"#;
/// let rows = search.stream(Document::from_text(log)).collect::<Result<Vec<_>, _>>()?;
/// assert_eq!(rows[0].to_string(), r#"{"service":"api","count":1,"slowest":870}"#);
/// # Ok::<(), datapath::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Search {
    pub(crate) plan: Arc<Plan>,
    /// What the plan has come of, once that is more than a plan.
    request: Option<Arc<Request>>,
}

impl Search {
    pub(super) fn new(plan: Plan) -> Self {
        Self { plan: Arc::new(plan), request: None }
    }

    /// The search whose one match is each root.
    pub(crate) fn root() -> Self {
        Self::new(Plan::new(Default::default(), Tolerance::of_absence(true), Repeats::EachCounts))
    }

    pub(crate) fn change(mut self, change: impl FnOnce(&mut Plan)) -> Self {
        if self.request.is_some() {
            return self.ask(|request| request.plan.change(change));
        }
        Arc::make_mut(&mut self.plan).change(change);
        self
    }

    pub(crate) fn ask(self, change: impl FnOnce(&mut Request)) -> Self {
        let mut request =
            self.request.unwrap_or_else(|| Request::of(Arc::unwrap_or_clone(self.plan)).into());
        change(Arc::make_mut(&mut request));
        Self { plan: request.resolve().into(), request: Some(request) }
    }

    /// Gives the parameter `$name` a value, or another one. That is never read as syntax. Where a
    /// parameter selects, as in `$.users[$id]`, it is a name or an index.
    ///
    /// Clone a prepared search to run it with different values.
    pub fn bind(self, name: &str, value: impl Into<Value>) -> Self {
        let (name, value) = (name.strip_prefix('$').unwrap_or(name), value.into());
        let literal = Literal {
            kind: value.kind(),
            text: String::from_utf8_lossy(&Node::text(&&value)).into(),
        };
        self.ask(|request| {
            request.parameters.retain(|(earlier, _)| earlier != name);
            request.parameters.push((name.into(), literal));
        })
    }

    /// Lets expressions call `function` as `$name(…)`. It is given the values of the arguments, with
    /// null for what is missing. It may be called on any thread, and again for one record, so its
    /// result should depend on them alone. Its error ends the search, at the record's place.
    ///
    /// ```
    /// use datapath::{JsonPath, Search, Value};
    ///
    /// let path: JsonPath = "$[?$is_local(@.ip) == false].ip".parse()?;
    /// let search = Search::from(path).bind_function("is_local", |arguments| {
    ///     let address = arguments.first().and_then(Value::as_str).and_then(|it| it.parse().ok());
    ///     Ok(address.is_some_and(|it: std::net::Ipv4Addr| it.is_private()).into())
    /// });
    /// let visits = serde_json::json!([{"ip": "10.0.0.7"}, {"ip": "192.0.2.1"}]);
    /// assert_eq!(search.select(&visits)?, ["192.0.2.1"]);
    /// # Ok::<(), datapath::Error>(())
    /// ```
    pub fn bind_function(
        self,
        name: &str,
        function: impl Fn(&[Value]) -> Result<Value> + Send + Sync + 'static,
    ) -> Self {
        let name = name.strip_prefix('$').unwrap_or(name).into();
        self.ask(|request| {
            request.functions.push((name, OwnFunction(AssertUnwindSafe(Arc::new(function)))))
        })
    }

    /// Tells what a run would fail with before it reads anything.
    ///
    /// # Errors
    ///
    /// `unbound`; `bad-path` for a column that does not go with the groups; and `bad-path` or
    /// `bad-regex` for a value that does not suit its parameter.
    pub fn check(&self) -> Result<()> {
        self.plan.check()
    }

    /// Keeps only the matches for which `predicate` holds too. It is tested before a query's own
    /// filter and selection.
    ///
    /// If it asks for a member, an array at the root or after a name stands for its entries.
    pub fn with_predicate(self, predicate: Predicate) -> Self {
        self.change(|plan| plan.conditions.push(predicate.test))
    }

    /// Keeps only the matches that pass `filter` too. After a JSONPath, a record may lack its keys.
    ///
    /// # Errors
    ///
    /// As [`Query::new`].
    pub fn with_filter(self, filter: &Filter) -> Result<Self> {
        if !self.plan.flags.contains(Flags::VALUE_IS_REGEX) {
            filter.check_wildcards()?;
        }
        Ok(self.change(|plan| plan.clauses.extend_from_slice(filter.clauses())))
    }

    /// Replaces what is kept of each matching object. After a JSONPath, a target that is missing is
    /// left out. An array stands for its entries as it does for a predicate.
    pub fn with_selection(self, selection: TargetElements) -> Self {
        self.keep(selection.selection.into_iter().map(Column::from).collect())
    }

    /// As [`with_selection`](Self::with_selection), with columns that may be computed. Such a column
    /// is in every row, as null if need be. An aggregate among them makes one row of each
    /// [group](Self::group_by), or else of all the matches.
    pub fn with_columns(self, columns: Columns) -> Self {
        self.keep(columns.columns)
    }

    fn keep(self, columns: Vec<Column>) -> Self {
        let (targets, columns) = match columns.iter().all(|it| matches!(it.source, Source::Key(_)))
        {
            true => {
                (columns.iter().filter_map(|it| it.source.target().cloned()).collect(), Vec::new())
            }
            false => (Vec::new(), columns),
        };
        let search = self.change(|plan| plan.selection = targets);
        if columns.is_empty() && search.request.is_none() {
            search
        } else {
            search.ask(|request| request.columns = columns)
        }
    }

    /// Makes one record of each entry of the array at `path`, with the entry in the array's place.
    /// Any other value there stays as it is, and an empty array gives one record without it. A
    /// further call unnests those records.
    pub fn unnest(self, path: SearchPath) -> Self {
        self.ask(|request| request.unnest.push(path.0))
    }

    /// Keeps only the first match of each combination of `keys`. Strings are the same if their text
    /// is, numbers if their value is, and objects if their members are. The keys that have been seen
    /// count against [`max_record`](crate::ReadOptions::max_record).
    pub fn unique_by(self, keys: Columns) -> Self {
        self.ask(|request| request.unique = keys.columns)
    }

    /// Makes one row of the matches whose `keys` are [the same](Self::unique_by), in order of first
    /// appearance. It has the keys, and then the [columns](Self::with_columns) or else `count()`.
    /// Groups count against [`max_record`](crate::ReadOptions::max_record).
    pub fn group_by(self, keys: Columns) -> Self {
        self.ask(|request| (request.groups, request.ranks_groups) = (keys.columns, false))
    }

    /// As [`group_by`](Self::group_by), with the largest group first unless there are sort keys.
    pub fn count_by(self, keys: Columns) -> Self {
        self.ask(|request| (request.groups, request.ranks_groups) = (keys.columns, true))
    }

    /// Sorts the rows, stably. A key may name a column.
    ///
    /// Booleans come before numbers, then strings by code point, then containers by their compact
    /// text. Null and missing values come last in both directions. Beyond 48 MiB the rows wait in a
    /// file without a name, in [`std::env::temp_dir`].
    pub fn sort_by(self, keys: SortKeys) -> Self {
        self.ask(|request| request.order = keys.keys)
    }

    /// Whether its rows are those of groups.
    pub fn has_groups(&self) -> bool {
        self.plan.computation.as_ref().is_some_and(|computation| computation.grouping.is_some())
    }

    /// Gives matches in the order in which they start in the text, so that none has to wait for a
    /// later one. Only a JSONPath can have another order.
    pub fn in_document_order(self, is_wanted: bool) -> Self {
        self.change(|plan| plan.order = if is_wanted { Order::Document } else { Order::Selectors })
    }
}

impl From<Query> for Search {
    fn from(query: Query) -> Self {
        query.search
    }
}

impl From<&Query> for Search {
    fn from(query: &Query) -> Self {
        query.search.clone()
    }
}

impl From<&Search> for Search {
    fn from(search: &Search) -> Self {
        search.clone()
    }
}

impl fmt::Debug for Search {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search").field("path", &self.plan.path.spelling).finish_non_exhaustive()
    }
}
