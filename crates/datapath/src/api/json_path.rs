//! The ways to run a [`JsonPath`].

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};
use std::io::Read;

use super::{Matches, Printer};
use crate::run::memory;
use crate::{Document, Error, ErrorKind, JsonPath, MatchPath, PathStep, Result, Value};

/// An owned JSON value whose parts a [`JsonPath`] lends: a [`Value`] or a `serde_json::Value`. For
/// your own structs there is [`pojo::select`](crate::pojo::select). This trait is sealed.
pub trait Tree: Sealed {}

pub trait Sealed {
    fn child(&mut self, step: &PathStep<'_>) -> Option<&mut Self>;

    /// Keeps the children for which `stays` holds.
    fn retain(&mut self, stays: &mut dyn FnMut(PathStep<'_>) -> bool);

    fn select(&self, path: &JsonPath) -> Result<Vec<&Self>>;

    fn select_with_paths(&self, path: &JsonPath) -> Result<Vec<(MatchPath, &Self)>>;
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

            fn select(&self, path: &JsonPath) -> Result<Vec<&Self>> {
                memory::select(&path.search.plan, self)
            }

            fn select_with_paths(&self, path: &JsonPath) -> Result<Vec<(MatchPath, &Self)>> {
                memory::select_with_paths(&path.search.plan, self)
            }
        }
    )*};
}

tree!(Value, serde_json::Value);

impl JsonPath {
    /// The matches in a value in memory, borrowed from it.
    ///
    /// ```
    /// let value = serde_json::json!({"stops": [{"km": 0}, {"km": 18}]});
    /// let path: datapath::JsonPath = "$.stops[::-1].km".parse()?;
    /// assert_eq!(path.select(&value)?, [18, 0]);
    /// assert_eq!(path.select_with_paths(&value)?[0].0.to_pointer(), "/stops/1/km");
    /// # Ok::<(), datapath::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `limit-exceeded` if stacked `..` segments take too much work, and `bad-regex` for a pattern
    /// from the value that is too large. To reach nothing is no error.
    pub fn select<'v, T: Tree>(&self, value: &'v T) -> Result<Vec<&'v T>> {
        value.select(self)
    }

    /// As [`JsonPath::select`], with the path of each match.
    ///
    /// # Errors
    ///
    /// As there.
    pub fn select_with_paths<'v, T: Tree>(&self, value: &'v T) -> Result<Vec<(MatchPath, &'v T)>> {
        value.select_with_paths(self)
    }

    /// Lets `change` change each match in a value in memory, and tells how many there were. The matches
    /// are those of the value as it was, each once, and one inside another is passed over.
    ///
    /// ```
    /// let mut value = serde_json::json!([{"pin": 1, "old": true}, {"pin": 2}]);
    /// let path = |text: &str| text.parse::<datapath::JsonPath>();
    /// assert_eq!(path("$..pin")?.update(&mut value, |pin| *pin = "hidden".into())?, 2);
    /// assert_eq!(path("$[?@.old]")?.remove(&mut value)?, 1);
    /// assert_eq!(value, serde_json::json!([{"pin": "hidden"}]));
    /// # Ok::<(), datapath::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`JsonPath::select`]. Nothing has changed then.
    pub fn update<T: Tree>(&self, value: &mut T, mut change: impl FnMut(&mut T)) -> Result<usize> {
        let paths = self.outermost(value)?;
        for path in &paths {
            path.steps().try_fold(&mut *value, |value, step| value.child(&step)).map(&mut change);
        }
        Ok(paths.len())
    }

    /// Removes the matches that [`JsonPath::update`] would change, and tells how many there were.
    ///
    /// # Errors
    ///
    /// As [`JsonPath::select`], and `unsupported` for the root.
    pub fn remove<T: Tree>(&self, value: &mut T) -> Result<usize> {
        let (paths, mut by_parent) = (self.outermost(value)?, BTreeMap::<_, HashSet<_>>::new());
        for path in &paths {
            let mut steps = Vec::from_iter(path.steps());
            let last = steps
                .pop()
                .ok_or_else(|| Error::new(ErrorKind::Unsupported, "the root cannot be removed"))?;
            by_parent.entry(Reverse(steps)).or_default().insert(last);
        }
        // A container is done after those inside it, whose indexes it would move.
        for (Reverse(steps), removed) in by_parent {
            if let Some(parent) =
                steps.iter().try_fold(&mut *value, |value, step| value.child(step))
            {
                parent.retain(&mut |step| !removed.contains(&step));
            }
        }
        Ok(paths.len())
    }

    /// The paths of the matches that lie in no other, each once.
    fn outermost<T: Tree>(&self, value: &T) -> Result<Vec<MatchPath>> {
        let mut paths = Vec::from_iter(
            value.select_with_paths(self)?.into_iter().map(|(path, _)| path).enumerate(),
        );
        // A normalized path starts with those of the values around it, and so sorts right after them.
        paths.sort_by(|(_, one), (_, other)| one.as_str().cmp(other.as_str()));
        paths.dedup_by(|(_, later), (_, kept)| later.as_str().starts_with(kept.as_str()));
        paths.sort_unstable_by_key(|(turn, _)| *turn);
        Ok(paths.into_iter().map(|(_, path)| path).collect())
    }

    /// Searches each root of a document in turn, and yields matches in the RFC's order. The
    /// iterator does not borrow the path.
    pub fn stream<'a, R: Read>(&self, document: Document<'a, R>) -> Matches<'a, R> {
        self.search.stream(document)
    }

    /// Prints every match as compact JSON, on the calling thread.
    pub fn printer(&self) -> Printer<'_> {
        self.search.printer()
    }
}
