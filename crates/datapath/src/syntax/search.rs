//! A search in any language, compiled.

use std::fmt;
use std::sync::Arc;

use super::{Predicate, Query, TargetElements};
use crate::plan::{Order, Plan};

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
#[derive(Clone)]
#[must_use]
pub struct Search {
    pub(crate) plan: Arc<Plan>,
}

impl Search {
    pub(super) fn new(plan: Plan) -> Self {
        Self { plan: Arc::new(plan) }
    }

    fn change(mut self, change: impl FnOnce(&mut Plan)) -> Self {
        Arc::make_mut(&mut self.plan).change(change);
        self
    }

    /// Keeps only the matches for which `predicate` holds too. It is tested before a query's own
    /// filter and selection.
    ///
    /// If it asks for a member, an array at the root or after a name stands for its entries.
    pub fn with_predicate(self, predicate: Predicate) -> Self {
        self.change(|plan| plan.conditions.push(predicate.test))
    }

    /// Replaces what is kept of each matching object. After a JSONPath, a target that is missing is
    /// left out. An array stands for its entries as it does for a predicate.
    pub fn with_selection(self, selection: TargetElements) -> Self {
        self.change(|plan| plan.selection = selection.selection)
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
