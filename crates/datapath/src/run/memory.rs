//! Searches a value in memory.

use smallvec::SmallVec;

use super::located::Located;
use crate::engine::{Evaluator, Findings, Halt, explain, refine};
use crate::model::node::{Kind, Node};
use crate::plan::Plan;
use crate::sink::Collected;
use crate::{MatchPath, Result, SearchResult, Value};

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
    Ok(reach(plan, root)?.items.into_vec())
}

pub(crate) fn select_with_paths<'a, N: Node<'a>>(
    plan: &Plan,
    root: N,
) -> Result<Vec<(MatchPath, N)>> {
    let matches = reach(plan, Located::root(root))?.items.into_iter();
    Ok(matches.map(|located| (located.path(), located.node)).collect())
}

/// The values in `root` that the plan's path reaches.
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
    Ok(Collected { items, is_array: evaluator.has_spread })
}
