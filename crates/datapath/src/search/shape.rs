//! Decides what form a result takes.

use smallvec::SmallVec;

use crate::{Kind, Query};

/// What a result makes of its only survivor, when the query has a selection.
pub(crate) enum Collapsed<'q, T> {
    Empty,
    Member(&'q str, T),
    Unchanged(T),
}

/// The survivors of one value.
#[derive(Debug)]
pub(crate) struct Collected<T> {
    pub(crate) items: SmallVec<[T; 1]>,
    /// Whether the path ended on an array or passed a `[*]`.
    pub(crate) is_array: bool,
}

impl<T> Default for Collected<T> {
    fn default() -> Self {
        Self { items: SmallVec::new(), is_array: false }
    }
}

/// The value of a result's one entry.
pub(crate) enum Shaped<T> {
    One(T),
    Array(Vec<T>),
}

impl<T> Collected<T> {
    /// The result's entry, if it has one.
    #[inline]
    pub(crate) fn shape<'q>(
        mut self,
        query: &'q Query,
        root: Kind,
        collapse: impl FnOnce(T) -> Collapsed<'q, T>,
    ) -> Option<(&'q str, Shaped<T>)> {
        if self.items.len() == 1 && !query.criteria.selection.is_empty() {
            match collapse(self.items.pop()?) {
                Collapsed::Empty => return None,
                Collapsed::Member(name, value) => return Some((name, Shaped::One(value))),
                Collapsed::Unchanged(survivor) => self.items.push(survivor),
            }
        }
        let shaped = match self.is_array {
            true if self.items.is_empty() && !query.criteria.filter.is_empty() => return None,
            true => Shaped::Array(self.items.into_vec()),
            false => Shaped::One(self.items.pop()?),
        };
        Some((query.criteria.path.result_name(root), shaped))
    }
}
