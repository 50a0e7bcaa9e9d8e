//! Selects, changes and removes the matches in a value in memory.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};

use crate::run::memory;
use crate::{Error, ErrorKind, MatchPath, PathStep, Result, Search, Value};

/// An owned JSON value whose parts a search lends: a [`Value`] or a `serde_json::Value`. For
/// your own structs there is [`pojo::select`](crate::pojo::select). This trait is sealed.
pub trait Tree: Sealed {}

pub trait Sealed {
    fn child(&mut self, step: &PathStep<'_>) -> Option<&mut Self>;

    /// Keeps the children for which `stays` holds.
    fn retain(&mut self, stays: &mut dyn FnMut(PathStep<'_>) -> bool);

    fn select(&self, search: &Search) -> Result<Vec<&Self>>;

    fn select_with_paths(&self, search: &Search) -> Result<Vec<(MatchPath, &Self)>>;
}

macro_rules! tree {
    ($($type:ty),*) => {$(
        impl Tree for $type {}

        impl Sealed for $type {
            fn child(&mut self, step: &PathStep<'_>) -> Option<&mut Self> {
                match (self, step) {
                    (Self::Array(entries), PathStep::Index(index)) => entries.get_mut(*index),
                    (Self::Object(members), PathStep::Name(name)) => members.get_mut(&**name),
                    _ => None,
                }
            }

            fn retain(&mut self, stays: &mut dyn FnMut(PathStep<'_>) -> bool) {
                let mut indexes = (0..).map(PathStep::Index);
                match self {
                    Self::Array(entries) => entries.retain(|_| indexes.next().is_some_and(&mut *stays)),
                    Self::Object(members) => members.retain(|name, _| stays(PathStep::Name(name.into()))),
                    _ => {}
                }
            }

            // Inline, so that only a program that uses them compiles their evaluators.
            #[inline]
            fn select(&self, search: &Search) -> Result<Vec<&Self>> {
                memory::select(&search.plan, self)
            }

            #[inline]
            fn select_with_paths(&self, search: &Search) -> Result<Vec<(MatchPath, &Self)>> {
                memory::select_with_paths(&search.plan, self)
            }
        }
    )*};
}

tree!(Value, serde_json::Value);

pub(super) fn update<T: Tree>(
    search: &Search,
    value: &mut T,
    change: &mut dyn FnMut(&mut T),
) -> Result<usize> {
    let paths = outermost(search, value)?;
    for path in &paths {
        path.steps().try_fold(&mut *value, |value, step| value.child(&step)).map(&mut *change);
    }
    Ok(paths.len())
}

pub(super) fn remove<T: Tree>(search: &Search, value: &mut T) -> Result<usize> {
    let (paths, mut by_parent) = (outermost(search, value)?, BTreeMap::<_, HashSet<_>>::new());
    for path in &paths {
        let mut steps = Vec::from_iter(path.steps());
        let last = steps
            .pop()
            .ok_or_else(|| Error::new(ErrorKind::Unsupported, "the root cannot be removed"))?;
        by_parent.entry(Reverse(steps)).or_default().insert(last);
    }
    // A container is done after those inside it, whose indexes it would move.
    for (Reverse(steps), removed) in by_parent {
        if let Some(parent) = steps.iter().try_fold(&mut *value, |value, step| value.child(step)) {
            parent.retain(&mut |step| !removed.contains(&step));
        }
    }
    Ok(paths.len())
}

/// The paths of the matches that lie in no other, each once.
fn outermost<T: Tree>(search: &Search, value: &T) -> Result<Vec<MatchPath>> {
    let mut paths = Vec::from_iter(
        value.select_with_paths(search)?.into_iter().map(|(path, _)| path).enumerate(),
    );
    // A normalized path starts with those of the values around it, and so sorts right after them.
    paths.sort_by(|(_, one), (_, other)| one.as_str().cmp(other.as_str()));
    paths.dedup_by(|(_, later), (_, kept)| later.as_str().starts_with(kept.as_str()));
    paths.sort_unstable_by_key(|(turn, _)| *turn);
    Ok(paths.into_iter().map(|(_, path)| path).collect())
}
