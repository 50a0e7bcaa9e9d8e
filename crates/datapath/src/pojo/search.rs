//! Lets a search run on any `Pojo`.
//!
//! Its functions are inline, so that only a program that calls one compiles its evaluators.

use super::node::PojoNode;
use super::{Pojo, Ref};
use crate::plan::Plan;
use crate::run::memory::{self, Found, sealed::Sealed};
use crate::{JsonPath, MatchPath, Result, Search, Value};

impl<T: Pojo + ?Sized> Sealed for T {
    fn collect(&self, search: &Search) -> Result<Found> {
        collect(self.pojo_erased(), &search.plan)
    }
}

#[inline]
fn collect(root: &dyn Pojo, plan: &Plan) -> Result<Found> {
    if let Some(json) = root.downcast_ref::<Value>() {
        return memory::collect(plan, json);
    }
    if let Some(json) = root.downcast_ref::<serde_json::Value>() {
        return memory::collect(plan, json);
    }
    let root = PojoNode::new(Ref::borrowed(root));
    let found = memory::collect(plan, root.clone());
    root.check().and(found)
}

/// The matches of `path` in `root`, in the shape that a search sees. They are borrowed, unless
/// they are computed.
///
/// ```
/// let tides = vec![("neap", 1.2), ("spring", 3.4)];
/// let heights = datapath::pojo::select(&tides, &"$[?@[0] == 'spring'][1]".parse()?)?;
/// assert_eq!(heights[0].downcast_ref(), Some(&3.4));
/// # Ok::<(), datapath::Error>(())
/// ```
///
/// # Errors
///
/// As [`JsonPath::select`], and those of a property that cannot be read.
#[inline]
pub fn select<'a>(root: &'a dyn Pojo, path: &JsonPath) -> Result<Vec<Ref<'a>>> {
    let root = PojoNode::new(Ref::borrowed(root));
    let matches = memory::select(&path.search.plan, root.clone());
    root.check().and(matches)?.into_iter().map(PojoNode::into_ref).collect()
}

/// As [`select`], with the path of each match.
///
/// # Errors
///
/// As there.
#[inline]
pub fn select_with_paths<'a>(
    root: &'a dyn Pojo,
    path: &JsonPath,
) -> Result<Vec<(MatchPath, Ref<'a>)>> {
    let root = PojoNode::new(Ref::borrowed(root));
    let matches = memory::select_with_paths(&path.search.plan, root.clone());
    root.check()
        .and(matches)?
        .into_iter()
        .map(|(path, node)| Ok((path, node.into_ref()?)))
        .collect()
}
