//! Warnings that depend on what a search has met, and the shorthand of a PojoPath.

use crate::error::evidence::Evidence;
use crate::model::node::ArrayIndex;
use crate::plan::Selector;
use crate::syntax::{advice, foreign};
use crate::{Error, Monitor, PojoPath, Result, Search, SearchPath, Warning, WarningKind};

impl Search {
    /// The warnings that are due now that this search has run on the documents of `monitors`:
    /// those of [`warnings`](Self::warnings) that still matter, and one each at most for the path,
    /// its filters, each predicate, a query's filter and the selection.
    ///
    /// What has matched in any of the documents was meant. The warnings are the same for any number
    /// of threads. A monitor knows of the last [`Printer`](crate::Printer) or
    /// [`stream`](Self::stream) that has read a document of its without an error, and of earlier
    /// ones with the same search.
    ///
    /// ```
    /// use datapath::{Document, Monitor, Query, Remedy, Search};
    ///
    /// let search = Search::from(Query::builder(".").filter("to='Oslo'").build()?);
    /// let monitor = Monitor::new();
    /// let document = Document::from_text(r#"{"to": "Oslo"}"#).with_monitor(&monitor);
    /// assert_eq!(search.stream(document).count(), 0);
    /// let warnings = search.warnings_after([&monitor]);
    /// assert_eq!(warnings[0].remedy(), Some(&Remedy::UseFilter("to=Oslo".into())));
    /// # Ok::<(), datapath::Error>(())
    /// ```
    pub fn warnings_after<'m>(
        &self,
        monitors: impl IntoIterator<Item = &'m Monitor>,
    ) -> Vec<Warning> {
        let search = advice::fingerprint(&self.plan);
        let each = monitors.into_iter().filter_map(|monitor| monitor.evidence(search));
        let all = each.reduce(|mut all: Evidence, later| {
            all.join(&later);
            all
        });
        // A member called `length` that was found was meant.
        let has_missed = all.as_ref().is_some_and(|all| !all.has_match);
        let is_due = |it: &&Warning| has_missed || it.kind() != WarningKind::LengthAsMember;
        let reviewed = all.iter().flat_map(|all| advice::review(&self.plan, all));
        self.warnings().iter().filter(is_due).cloned().chain(reviewed).collect()
    }
}

impl PojoPath {
    /// Parses a PojoPath or, if `text` starts with `.`, names and indexes as jq spells them. The
    /// result displays as a plain PojoPath.
    ///
    /// ```
    /// let path = datapath::PojoPath::from_shorthand(".server.ports[0]")?;
    /// assert_eq!(path.as_str(), "server.ports.0");
    /// # Ok::<(), datapath::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `illegal-path`. If `text` says what only a [`JsonPath`](crate::JsonPath) can, the remedy
    /// gives that.
    pub fn from_shorthand(text: &str) -> Result<Self> {
        text.parse().or_else(|error: Error| {
            from_jq(text).ok_or_else(|| {
                error.with_remedy(
                    foreign::looks_foreign(text).then(|| foreign::as_query(text)).flatten(),
                )
            })
        })
    }
}

fn from_jq(text: &str) -> Option<PojoPath> {
    let rest = text.strip_prefix('.')?;
    let SearchPath(path) = SearchPath::from_shorthand(text).ok()?;
    if !rest.contains('[') || foreign::query_for(&path, 0).is_some() {
        return rest.parse().ok();
    }
    let segment = |selector: &Selector| match selector {
        Selector::Entry(ArrayIndex::FromStart(index))
        | Selector::EntryOrSelf(ArrayIndex::FromStart(index)) => Some(index.to_string()),
        other => other.name().map(crate::pojo::path::spell),
    };
    path.selectors().map(segment).collect::<Option<Vec<_>>>()?.join(".").parse().ok()
}
