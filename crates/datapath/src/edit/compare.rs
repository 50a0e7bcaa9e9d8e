//! Finds the revision that turns one value into another.

use std::collections::HashMap;
use std::hash::{BuildHasher, Hash, Hasher};

use foldhash::fast::RandomState;
use imara_diff::{Algorithm, Diff, Token};

use super::revision::{Changes, Fate, Key, Revision};
use crate::compute::{Datum, identity};
use crate::{Kind, Map, Number, Value};

/// What two values must share to count as the same.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Likeness {
    Value,
    /// The spelling of numbers too.
    Spelling,
    /// And the order of members.
    Order,
}

fn identity_of(number: &Number) -> Datum<'_> {
    let number = Datum::new(Kind::Number, number.as_str().as_bytes());
    identity::of(&number).ok().flatten().unwrap_or(number)
}

impl Likeness {
    pub(super) fn holds(self, old: &Value, new: &Value) -> bool {
        match (old, new) {
            (Value::Number(old), Value::Number(new)) if self == Self::Value => {
                old == new || identity_of(old) == identity_of(new)
            }
            (Value::Array(old), Value::Array(new)) => {
                old.len() == new.len() && old.iter().zip(new).all(|(a, b)| self.holds(a, b))
            }
            (Value::Object(old), Value::Object(new)) => {
                old.len() == new.len()
                    && (self != Self::Order || old.keys().eq(new.keys()))
                    && old.iter().all(|(name, a)| new.get(name).is_some_and(|b| self.holds(a, b)))
            }
            _ => old == new,
        }
    }

    /// None if the two are alike.
    pub(super) fn revision(self, old: &Value, new: &Value) -> Option<Revision> {
        match (old, new) {
            (Value::Array(old), Value::Array(new)) => self.among_entries(old, new).into_revision(),
            (Value::Object(old), Value::Object(new))
                if self != Self::Order || keeps_order(old, new) =>
            {
                self.among_members(old, new).into_revision()
            }
            _ => (!self.holds(old, new)).then(|| Revision::Replace(new.clone().into())),
        }
    }

    fn among_members(self, old: &Map, new: &Map) -> Changes {
        let mut changes = Changes::default();
        for (name, old) in old.iter() {
            let fate = match new.get(name) {
                Some(new) => self.revision(old, new).map(Fate::of),
                None => Some(Fate::REMOVED),
            };
            changes.fates.extend(fate.map(|fate| (Key::Name(name.into()), fate)));
        }
        for (name, new) in new.iter().filter(|(name, _)| !old.contains_key(name)) {
            changes.add(Key::Name(name.into()), new.clone());
        }
        changes
    }

    fn among_entries(self, old: &[Value], new: &[Value]) -> Changes {
        let mut changes = Changes::default();
        for (before, after) in self.differing_runs(old, new) {
            let (end, mut new) = (before.end, new[after].iter());
            for index in before {
                let fate = match new.next() {
                    Some(new) => self.revision(&old[index], new).map(Fate::of),
                    None => Some(Fate::REMOVED),
                };
                changes.fates.extend(fate.map(|fate| (Key::Index(index), fate)));
            }
            new.for_each(|new| changes.add(Key::Index(end), new.clone()));
        }
        changes
    }

    /// The runs of entries that lie between those that both arrays have.
    fn differing_runs(self, old: &[Value], new: &[Value]) -> Vec<(Run, Run)> {
        if old.len().min(new.len()) == 0 || old.len().max(new.len()) == 1 {
            return vec![(0..old.len(), 0..new.len())];
        }
        let (state, mut numbers) = (RandomState::default(), HashMap::new());
        let [before, after] = [old, new].map(|entries| {
            let number = |value| {
                let entry = Entry { value, hash: hash_of(value, &state), likeness: self };
                let next = Token(numbers.len() as u32);
                *numbers.entry(entry).or_insert(next)
            };
            Vec::from_iter(entries.iter().map(number))
        });
        let mut diff = Diff::default();
        diff.compute_with(Algorithm::Myers, &before, &after, numbers.len() as u32);
        let run = |range: std::ops::Range<u32>| range.start as usize..range.end as usize;
        diff.hunks().map(|hunk| (run(hunk.before), run(hunk.after))).collect()
    }
}

type Run = std::ops::Range<usize>;

/// Whether the members that stay come first, in their old order.
fn keeps_order(old: &Map, new: &Map) -> bool {
    let mut names = new.keys();
    old.keys().filter(|name| new.contains_key(name)).all(|name| names.next() == Some(name))
}

/// The same for values that are alike in any sense.
fn hash_of(value: &Value, state: &RandomState) -> u64 {
    match value {
        Value::Null => 0,
        Value::Bool(flag) => state.hash_one(flag),
        Value::Number(number) => state.hash_one(identity_of(number).text),
        Value::String(text) => state.hash_one(text),
        Value::Array(entries) => {
            entries.iter().fold(1, |hash, it| state.hash_one((hash, hash_of(it, state))))
        }
        Value::Object(members) => members.iter().fold(2, |sum: u64, (name, it)| {
            sum.wrapping_add(state.hash_one((name, hash_of(it, state))))
        }),
    }
}

struct Entry<'v> {
    value: &'v Value,
    hash: u64,
    likeness: Likeness,
}

impl Hash for Entry<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.hash);
    }
}

impl PartialEq for Entry<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.hash == other.hash && self.likeness.holds(self.value, other.value)
    }
}

impl Eq for Entry<'_> {}
