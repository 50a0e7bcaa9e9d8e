//! Where an edit applies: at a PojoPath, or at the matches of a JSONPath.

use std::borrow::Cow;

use super::change::Change;
use super::route;
use crate::plan::{Plan, Repeats};
use crate::pojo::path::Route;
use crate::{Error, ErrorKind, PojoPath, Result, Search};

pub(super) const ROOT_STAYS: &str =
    "the root cannot be removed; to drop records, print those that are to stay";

#[derive(Debug, Clone)]
pub(super) enum Target {
    Path(PojoPath),
    Matches(Search),
}

impl Target {
    pub(super) fn route(&self) -> Option<Route<'_>> {
        if let Self::Path(path) = self { Some(path.route()) } else { None }
    }

    pub(super) fn plan(&self, change: &Change) -> Result<Cow<'_, Plan>> {
        let plan = match self {
            Self::Path(path) => return route::plan_to_edit(path.route()).map(Cow::Owned),
            Self::Matches(search) => &*search.plan,
        };
        let why = if plan.repeats != Repeats::EachCounts
            || !plan.selection.is_empty()
            || !plan.clauses.is_empty()
            || plan.computation.is_some()
        {
            "an edit of every match takes a JSONPath and conditions, without a filter, a selection or a computation"
        } else if plan.path.segments.is_empty() && *change == Change::Remove {
            ROOT_STAYS
        } else {
            return Ok(Cow::Borrowed(plan));
        };
        Err(Error::new(ErrorKind::Unsupported, why))
    }
}

/// Compares spellings.
impl PartialEq for Target {
    fn eq(&self, other: &Self) -> bool {
        fn spellings(Search { plan, .. }: &Search) -> impl Iterator<Item = &String> {
            [&plan.path.spelling]
                .into_iter()
                .chain(plan.conditions.iter().map(|test| &test.spelling))
        }
        match (self, other) {
            (Self::Path(ours), Self::Path(theirs)) => ours == theirs,
            (Self::Matches(ours), Self::Matches(theirs)) => spellings(ours).eq(spellings(theirs)),
            _ => false,
        }
    }
}

impl Eq for Target {}
