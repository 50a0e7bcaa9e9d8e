//! What an edit does to a value, in no format: a tree that has only the parts that change.

use indexmap::IndexMap;

use crate::model::node::{Kind, Name, Node, into_str};
use crate::{Map, Result, Value};

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Revision {
    Replace(Stored),
    Inside(Box<Changes>),
}

/// The changes among the children of an array or an object.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Changes {
    pub(super) fates: IndexMap<Key, Fate>,
    /// In order. The entry that one goes before stays.
    pub(super) added: Vec<Added>,
    /// Whether a [`Key::Name`] means only the first member of that name, and not all of them.
    pub(super) numbers_repeats: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Key {
    Name(String),
    /// The member that has so many of its name before it.
    Repeat(String, usize),
    Index(usize),
}

/// What becomes of a child.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Fate {
    pub(super) is_removed: bool,
    pub(super) new_name: Option<String>,
    pub(super) inner: Option<Revision>,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Added {
    /// A new member's name, or the old index of the entry that a new one goes before.
    pub(super) key: Key,
    pub(super) stored: Stored,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Stored {
    pub(super) value: Value,
    pub(super) form: Form,
}

/// How far a string may follow an old value that a format writes without quotes, such as a date.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// Not at all.
    Exact,
    /// If it still reads as this string.
    Data,
    /// A person has typed it without quotes, so it may become a boolean or a number too.
    Typed,
}

impl From<Value> for Stored {
    fn from(value: Value) -> Self {
        Self { value, form: Form::Data }
    }
}

impl Key {
    /// Where an entry goes that follows all others.
    pub(super) const END: Self = Self::Index(usize::MAX);

    /// The member that follows `earlier` others of its name.
    pub(super) fn member(name: String, earlier: usize) -> Self {
        if earlier == 0 { Self::Name(name) } else { Self::Repeat(name, earlier) }
    }

    pub(super) fn name(&self) -> Option<&str> {
        if let Self::Name(name) | Self::Repeat(name, _) = self { Some(name) } else { None }
    }

    pub(super) fn index(&self) -> Option<usize> {
        if let Self::Index(index) = self { Some(*index) } else { None }
    }
}

impl Fate {
    pub(super) const REMOVED: Self = Self { is_removed: true, new_name: None, inner: None };

    pub(super) fn of(revision: Revision) -> Self {
        Self { inner: Some(revision), ..Self::default() }
    }
}

impl Changes {
    pub(super) fn of_name(&self, name: &str) -> Option<&Fate> {
        self.fates.get(&Key::Name(name.into()))
    }

    /// The fate of the member that has so many of its name before it, and after it.
    #[cfg(feature = "yaml")]
    pub(super) fn of_member(&self, name: &str, earlier: usize, later: usize) -> Option<&Fate> {
        if self.numbers_repeats {
            return self.fates.get(&Key::member(name.into(), earlier));
        }
        // Changes inside a value were worked out for the last, which is the one that counts.
        self.of_name(name).filter(|it| later == 0 || !matches!(it.inner, Some(Revision::Inside(_))))
    }

    pub(super) fn of_index(&self, index: usize) -> Option<&Fate> {
        self.fates.get(&Key::Index(index))
    }

    pub(super) fn add(&mut self, key: Key, value: Value) {
        self.added.push(Added { key, stored: value.into() });
    }

    /// None if nothing changes.
    pub(super) fn into_revision(self) -> Option<Revision> {
        (!self.fates.is_empty() || !self.added.is_empty()).then(|| Revision::Inside(self.into()))
    }

    fn apply_to_entries(&self, entries: &mut Vec<Value>) {
        let mut added = self.added.iter().peekable();
        for (index, mut entry) in std::mem::take(entries).into_iter().enumerate() {
            while let Some(new) = added.next_if(|new| new.key == Key::Index(index)) {
                entries.push(new.stored.value.clone());
            }
            let fate = self.of_index(index);
            fate.iter().flat_map(|it| &it.inner).for_each(|inner| inner.apply(&mut entry));
            entries.extend((!fate.is_some_and(|it| it.is_removed)).then_some(entry));
        }
        entries.extend(added.map(|new| new.stored.value.clone()));
    }

    fn apply_to_members(&self, members: &mut Map) {
        for (name, mut value) in std::mem::take(members) {
            let fate = self.of_name(&name);
            fate.iter().flat_map(|it| &it.inner).for_each(|inner| inner.apply(&mut value));
            if !fate.is_some_and(|it| it.is_removed) {
                members.insert(fate.and_then(|it| it.new_name.clone()).unwrap_or(name), value);
            }
        }
        members.extend(
            self.added.iter().filter_map(|new| Some((new.key.name()?, new.stored.value.clone()))),
        );
    }
}

impl Revision {
    pub(super) fn apply(&self, value: &mut Value) {
        match (self, value) {
            (Self::Replace(stored), value) => value.clone_from(&stored.value),
            (Self::Inside(changes), Value::Array(entries)) => changes.apply_to_entries(entries),
            (Self::Inside(changes), Value::Object(members)) => changes.apply_to_members(members),
            (Self::Inside(_), _) => {}
        }
    }

    /// What the merge patch of RFC 7386 does to `old`. None if that is nothing.
    pub(super) fn of_merge<'a>(old: &impl Node<'a>, patch: &Value) -> Result<Option<Self>> {
        let (Kind::Object, Value::Object(members)) = (old.kind(), patch) else {
            let is_same = old.kind().is_scalar()
                && old.kind() == patch.kind()
                && old.scalar_text() == Node::scalar_text(&patch);
            return Ok((!is_same).then(|| Self::Replace(without_nulls(patch).into())));
        };
        let (mut changes, mut present) = (Changes::default(), std::collections::HashSet::new());
        for (name, value) in old.distinct_members() {
            let name = into_str(name.text())?;
            let fate = match members.get(&name) {
                None => continue,
                Some(Value::Null) => Some(Fate::REMOVED),
                Some(inner) => Self::of_merge(&value, inner)?.map(Fate::of),
            };
            changes.fates.extend(fate.map(|fate| (Key::Name(name.to_string()), fate)));
            present.insert(name);
        }
        for (name, value) in members.iter() {
            if !value.is_null() && !present.contains(name) {
                changes.add(Key::Name(name.into()), without_nulls(value));
            }
        }
        Ok(changes.into_revision())
    }
}

/// What a merge patch makes where there is no object.
fn without_nulls(patch: &Value) -> Value {
    let Value::Object(members) = patch else { return patch.clone() };
    let kept = members.iter().filter(|(_, value)| !value.is_null());
    Value::Object(kept.map(|(name, value)| (name, without_nulls(value))).collect())
}
