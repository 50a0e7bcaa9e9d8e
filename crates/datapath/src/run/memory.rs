//! Searches a value in memory.

use smallvec::SmallVec;

use super::located::Located;
use crate::engine::{Evaluator, Findings, Halt, explain, refine};
use crate::model::node::{Kind, Node};
use crate::plan::Plan;
use crate::sink::Collected;
use crate::{Error, ErrorKind, MatchPath, Result, SearchResult, Value};

/// Keeping a match counts as this many steps of work, so that the limit also bounds memory.
const WORK_A_MATCH: usize = 16;

/// A value in memory that a [`Query`](crate::Query) can search: a [`Context`](crate::Context) or
/// any [`Pojo`](trait@crate::pojo::Pojo), such as a [`Value`], a `serde_json::Value` or a derived
/// struct. This trait is sealed.
pub trait Searchable: sealed::Sealed {}

pub(crate) mod sealed {
    pub trait Sealed {
        fn collect(&self, search: &crate::Search) -> crate::Result<super::Found>;
    }
}

impl<T: sealed::Sealed + ?Sized> Searchable for T {}

/// The matches of a search in memory, before they are shaped.
#[derive(Debug)]
pub struct Found {
    root: Kind,
    matches: Collected<Value>,
}

impl Found {
    #[inline]
    pub(crate) fn into_result(self, plan: &Plan) -> SearchResult {
        SearchResult::shape(plan, self.root, self.matches)
    }

    /// The rows that a search has made of a value.
    pub(crate) fn of_rows(rows: Vec<Value>) -> Self {
        Self { root: Kind::Array, matches: Collected { items: rows.into(), is_array: true } }
    }

    pub(crate) fn into_values(self) -> Vec<Value> {
        self.matches.items.into_vec()
    }
}

/// Copies the matches in `root`, trimmed. An error of the path comes before any of a record.
#[inline]
pub(crate) fn collect<'a, N: Node<'a>>(plan: &Plan, root: N) -> Result<Found> {
    let root_kind = root.kind();
    let Collected { items, is_array } = reach(plan, root)?;
    let mut matches = Collected { items: SmallVec::new(), is_array };
    let mut findings = Findings::default();
    for node in items {
        matches.items.extend(refine(plan, node, root_kind, &mut findings)?);
    }
    findings.judge()?;
    Ok(Found { root: root_kind, matches })
}

/// The matches in `root`, whole.
pub(crate) fn select<'a, N: Node<'a>>(plan: &Plan, root: N) -> Result<Vec<N>> {
    Ok(lend(plan, root)?.into_vec())
}

pub(crate) fn select_with_paths<'a, N: Node<'a>>(
    plan: &Plan,
    root: N,
) -> Result<Vec<(MatchPath, N)>> {
    let matches = lend(plan, Located::root(root))?.into_iter();
    Ok(matches.map(|located| (located.path(), located.node)).collect())
}

/// The matches in `root`, for a plan that keeps them whole.
#[inline]
fn lend<'a, N: Node<'a>>(plan: &Plan, root: N) -> Result<SmallVec<[N; 1]>> {
    if !plan.selection.is_empty()
        || plan.computation.is_some()
        || plan.conditions.iter().any(|it| it.uses_key)
    {
        let why = "only whole matches can be lent, and no predicate has `key()` there; `survivors` gives copies";
        return Err(Error::new(ErrorKind::Unsupported, why));
    }
    let (root_kind, mut findings) = (root.kind(), Findings::default());
    let mut items = reach(plan, root)?.items;
    if !plan.clauses.is_empty() {
        keep_if(&mut items, |node| {
            Ok(refine(plan, node.clone(), root_kind, &mut findings)?.is_some())
        })?;
    }
    findings.judge().map(|()| items)
}

fn keep_if<N>(
    items: &mut SmallVec<[N; 1]>,
    mut test: impl FnMut(&N) -> Result<bool>,
) -> Result<()> {
    let mut outcome = Ok(());
    items.retain(|item| {
        outcome.is_ok() && test(item).unwrap_or_else(|error| (outcome = Err(error), false).1)
    });
    outcome
}

/// The values in `root` that the plan's path reaches, and that pass its conditions.
#[inline]
fn reach<'a, N: Node<'a>>(plan: &Plan, root: N) -> Result<Collected<N>> {
    plan.check()?;
    let (mut evaluator, mut items) = (Evaluator::new(plan.tolerance), SmallVec::<[N; 1]>::new());
    evaluator.start_in(&root, plan.may_multiply)?;
    let most = evaluator.work_left() / WORK_A_MATCH;
    let walked = evaluator.walk(root, &plan.path.segments, 0, &mut |node| {
        items.push(node);
        items.len() <= most
    });
    match walked {
        Err(Halt::Miss(miss)) if !plan.tolerance.allows(miss.stop) => {
            return Err(explain::path_miss_in(&plan.path, &miss));
        }
        Err(Halt::Failed(error)) => return Err(error),
        Err(Halt::Enough) => evaluator.spend(items.len() * WORK_A_MATCH)?,
        Ok(()) | Err(Halt::Miss(_)) => {}
    }
    let is_array = evaluator.has_spread;
    for test in &plan.conditions {
        keep_if(&mut items, |node| evaluator.passes(test, node))?;
    }
    Ok(Collected { items, is_array })
}
