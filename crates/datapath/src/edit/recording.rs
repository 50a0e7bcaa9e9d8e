//! Gathers the changes to the JSON that a document of another format reads as.

use std::collections::HashMap;

use super::revision::{Added, Changes, Fate, Key, Revision, Stored};
use crate::engine::{Location, Step};
use crate::pojo::path::Segment;
use crate::{Map, Result, Value};

#[derive(Default)]
pub(super) struct Recording {
    /// One for each root that has ended.
    pub(super) roots: Vec<Option<Revision>>,
    current: Fate,
    /// One for each container that the walk is inside.
    open: Vec<Members>,
}

/// The members of an object so far. YAML may repeat a name, and each member has a fate of its own.
#[derive(Default)]
struct Members {
    counts: HashMap<Vec<u8>, usize>,
    /// How many of its name have come before the current one.
    earlier: usize,
}

fn changes_in(fate: &mut Fate) -> &mut Changes {
    if !matches!(fate.inner, Some(Revision::Inside(_))) {
        let changes = Changes { numbers_repeats: true, ..Changes::default() };
        fate.inner = Some(Revision::Inside(changes.into()));
    }
    match &mut fate.inner {
        Some(Revision::Inside(changes)) => changes,
        _ => unreachable!("it has just been made so"),
    }
}

/// `value` inside a new container for each of `segments`.
pub(super) fn within(segments: &[Segment<'_>], value: Value) -> Value {
    segments.iter().rev().fold(value, |value, segment| match segment.index() {
        Some(index) => std::iter::repeat_n(Value::Null, index).chain([value]).collect(),
        None => Value::Object(Map::from_iter([(segment.name(), value)])),
    })
}

impl Recording {
    pub(super) fn open(&mut self) {
        self.open.push(Members::default());
    }

    pub(super) fn meet_member(&mut self, name: &[u8]) {
        if let Some(members) = self.open.last_mut() {
            let count = members.counts.entry(name.into()).or_default();
            members.earlier = std::mem::replace(count, *count + 1);
        }
    }

    pub(super) fn close(&mut self) {
        self.open.pop();
    }

    /// What becomes of the value at `place`, or of the one so many levels `above` it.
    pub(super) fn fate(&mut self, place: &Location<'_>, above: usize) -> Result<&mut Fate> {
        let depth = place.steps().count().saturating_sub(above);
        if depth > Value::MAX_DEPTH {
            return Err(Value::too_deep());
        }
        let steps = place.steps().zip(&self.open).take(depth);
        Ok(steps.fold(&mut self.current, |fate, (step, members)| {
            let key = match step {
                Step::Name(name) => {
                    Key::member(String::from_utf8_lossy(&name).into(), members.earlier)
                }
                Step::Index(index) => Key::Index(index),
            };
            changes_in(fate).fates.entry(key).or_default()
        }))
    }

    /// Adds a child to that value. Tells whether it is not there already.
    pub(super) fn add(
        &mut self,
        place: &Location<'_>,
        above: usize,
        key: Key,
        stored: Stored,
    ) -> Result<bool> {
        let added = &mut changes_in(self.fate(place, above)?).added;
        let is_new = key.name().is_none() || added.iter().all(|it| it.key != key);
        added.extend(is_new.then_some(Added { key, stored }));
        Ok(is_new)
    }

    pub(super) fn end_root(&mut self) {
        self.roots.push(std::mem::take(&mut self.current).inner);
    }
}
