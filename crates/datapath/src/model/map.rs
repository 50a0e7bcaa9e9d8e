//! An object's members, and iterators over them.

use std::fmt;
use std::iter::FusedIterator;

use indexmap::IndexMap;

use super::Value;

/// An object's members in the order of their first insertion. Equality ignores that order.
///
/// ```
/// let mut map = datapath::Map::new();
/// map.insert("z", 1);
/// map.insert("a", "two");
/// map.insert("z", 3);
/// assert_eq!(datapath::Value::from(map).to_string(), r#"{"z":3,"a":"two"}"#);
/// ```
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Map(Box<IndexMap<String, Value>>);

impl Map {
    /// An object without members.
    pub fn new() -> Self {
        Self::default()
    }

    /// An object without members, with room for `members` of them.
    pub fn with_capacity(members: usize) -> Self {
        Self(Box::new(IndexMap::with_capacity(members)))
    }

    /// The number of members.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no members.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether there is a member of that name.
    pub fn contains_key(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    /// The member of that name.
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.0.get(name)
    }

    /// The member of that name, to change.
    pub fn get_mut(&mut self, name: &str) -> Option<&mut Value> {
        self.0.get_mut(name)
    }

    /// Appends a member, or replaces its value in place and returns the old one.
    pub fn insert(&mut self, name: impl Into<String>, value: impl Into<Value>) -> Option<Value> {
        self.0.insert(name.into(), value.into())
    }

    /// Removes a member. The others keep their order, so this takes linear time.
    pub fn remove(&mut self, name: &str) -> Option<Value> {
        self.0.shift_remove(name)
    }

    /// As [`Map::remove`], but the last member takes its place where many would have to move.
    pub(crate) fn remove_quickly(&mut self, name: &str) -> Option<Value> {
        const MOST_MOVED: usize = 256;
        let index = self.0.get_index_of(name)?;
        let removed = match self.len() - index > MOST_MOVED {
            true => self.0.swap_remove_index(index),
            false => self.0.shift_remove_index(index),
        };
        removed.map(|(_, value)| value)
    }

    /// Keeps only the members that `keep` accepts.
    pub fn retain(&mut self, mut keep: impl FnMut(&str, &mut Value) -> bool) {
        self.0.retain(|name, value| keep(name, value));
    }

    /// The members in order.
    pub fn iter(&self) -> Iter<'_> {
        Iter(self.0.iter())
    }

    /// The members in order, with their names as they are stored.
    pub(crate) fn owned_names(&self) -> impl Iterator<Item = (&String, &Value)> {
        self.0.iter()
    }

    /// The members in order, with values to change.
    pub fn iter_mut(&mut self) -> IterMut<'_> {
        IterMut(self.0.iter_mut())
    }

    /// The names in order.
    pub fn keys(&self) -> impl DoubleEndedIterator<Item = &str> + ExactSizeIterator {
        self.0.keys().map(String::as_str)
    }

    /// The values in order.
    pub fn values(&self) -> impl DoubleEndedIterator<Item = &Value> + ExactSizeIterator {
        self.0.values()
    }
}

impl fmt::Debug for Map {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl<K: Into<String>, V: Into<Value>> Extend<(K, V)> for Map {
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, members: I) {
        self.0.extend(members.into_iter().map(|(name, value)| (name.into(), value.into())));
    }
}

impl<K: Into<String>, V: Into<Value>> FromIterator<(K, V)> for Map {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(members: I) -> Self {
        let mut map = Self::new();
        map.extend(members);
        map
    }
}

/// The iterator of [`Map::iter`].
#[derive(Debug, Clone, Default)]
pub struct Iter<'a>(indexmap::map::Iter<'a, String, Value>);

/// The iterator of [`Map::iter_mut`].
#[derive(Debug)]
pub struct IterMut<'a>(indexmap::map::IterMut<'a, String, Value>);

/// The iterator that takes a [`Map`] apart.
#[derive(Debug, Clone)]
pub struct IntoIter(indexmap::map::IntoIter<String, Value>);

macro_rules! iterator {
    ($source:ty => $iterator:ty, $item:ty, $start:expr, $name:expr $(, $life:lifetime)?) => {
        impl$(<$life>)? IntoIterator for $source {
            type Item = $item;
            type IntoIter = $iterator;

            fn into_iter(self) -> $iterator {
                $start(self)
            }
        }

        impl$(<$life>)? Iterator for $iterator {
            type Item = $item;

            fn next(&mut self) -> Option<$item> {
                self.0.next().map(|(name, value)| ($name(name), value))
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                self.0.size_hint()
            }
        }

        impl$(<$life>)? DoubleEndedIterator for $iterator {
            fn next_back(&mut self) -> Option<$item> {
                self.0.next_back().map(|(name, value)| ($name(name), value))
            }
        }

        impl$(<$life>)? ExactSizeIterator for $iterator {}
        impl$(<$life>)? FusedIterator for $iterator {}
    };
}

iterator!(&'a Map => Iter<'a>, (&'a str, &'a Value), Map::iter, String::as_str, 'a);
iterator!(&'a mut Map => IterMut<'a>, (&'a str, &'a mut Value), Map::iter_mut, String::as_str, 'a);
iterator!(Map => IntoIter, (String, Value), |map: Map| IntoIter(map.0.into_iter()), std::convert::identity);
