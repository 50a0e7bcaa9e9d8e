//! Decides what form a result takes.

use smallvec::SmallVec;

use super::trim::Trimmed;
use crate::node::{Kind, Node};
use crate::{Query, Result, Value};

/// A survivor that has been copied out of its document.
pub(crate) trait Kept: Sized {
    fn keep<'a, N: Node<'a>>(survivor: &Trimmed<'_, N>) -> Result<Self>;

    /// What a result does with this survivor if it is the only one and `query` has a selection.
    fn collapse(self, query: &Query) -> Collapsed<'_, Self>;
}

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

impl<T: Kept> Collected<T> {
    /// The result's entry, if it has one.
    pub(crate) fn shape(mut self, query: &Query, root: Kind) -> Option<(&str, Shaped<T>)> {
        if self.items.len() == 1 && !query.criteria.selection.is_empty() {
            match self.items.pop()?.collapse(query) {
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

impl Kept for Value {
    fn keep<'a, N: Node<'a>>(survivor: &Trimmed<'_, N>) -> Result<Self> {
        survivor.to_value()
    }

    fn collapse(self, query: &Query) -> Collapsed<'_, Self> {
        let mut members = match self {
            Value::Object(members) if members.len() <= 1 => members,
            other => return Collapsed::Unchanged(other),
        };
        let only = query
            .criteria
            .selection
            .targets()
            .find_map(|target| Some((target, members.remove(&target.name)?)));
        only.map_or(Collapsed::Empty, |(target, value)| {
            Collapsed::Member(&target.short_name, value)
        })
    }
}

/// A survivor as compact JSON, which is smaller than a value and may nest to any depth.
pub(crate) struct Json {
    pub(crate) text: Vec<u8>,
    /// How many members the selection left, if it applied.
    selected: Option<usize>,
}

impl Kept for Json {
    fn keep<'a, N: Node<'a>>(survivor: &Trimmed<'_, N>) -> Result<Self> {
        let mut text = Vec::new();
        survivor.write_json(&mut text);
        Ok(Self {
            text,
            selected: if let Trimmed::Selected(members) = survivor {
                Some(members.len())
            } else {
                None
            },
        })
    }

    fn collapse(self, query: &Query) -> Collapsed<'_, Self> {
        if self.selected.is_none_or(|members| members > 1) {
            return Collapsed::Unchanged(self);
        }
        let inside = &self.text[1..self.text.len() - 1];
        let only = query
            .criteria
            .selection
            .targets()
            .find_map(|target| Some((target, inside.strip_prefix(&*target.json_label)?)));
        only.map_or(Collapsed::Empty, |(target, value)| {
            Collapsed::Member(&target.short_name, Self { text: value.to_vec(), selected: None })
        })
    }
}
