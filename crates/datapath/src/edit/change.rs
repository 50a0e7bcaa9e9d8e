//! What an edit does to each match, and the revisions that must be computed from one.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use super::compare::Likeness;
use super::revision::Revision;
use super::{Edit, EditValue, Patch};
use crate::engine::{Location, Updater, with_value};
use crate::error::quoted;
use crate::model::node::Node;
use crate::{Error, ErrorKind, Expression, Match, Result, Value};

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Change {
    Set(EditValue),
    Append(EditValue),
    Remove,
    Rename(String),
    /// The match is held whole for it.
    Computed(Computed),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Computed {
    Merge(Value),
    Patch(Patch),
    /// The plan has its formula.
    Update(Expression),
    Map(Mapper),
}

type Map = dyn Fn(&Match<'_>) -> Result<Value> + Send + Sync;

/// A caller's closure. It equals only its clones.
pub(super) struct Mapper(pub(super) AssertUnwindSafe<Arc<Map>>);

impl Clone for Mapper {
    fn clone(&self) -> Self {
        Self(AssertUnwindSafe(Arc::clone(&self.0)))
    }
}

impl PartialEq for Mapper {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Mapper {}

impl fmt::Debug for Mapper {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Mapper").finish_non_exhaustive()
    }
}

impl Edit {
    /// Whether it may ask where a match is.
    pub(super) fn asks_where(&self) -> bool {
        matches!(self.change, Change::Computed(Computed::Map(_)))
    }
}

/// The value of the complete match at `place`.
pub(super) fn value_at(place: &Location<'_>) -> Result<Value> {
    // The old value, the new one, and what differs.
    place.check_room(3, 3 * Value::BYTES_A_ROW)?;
    with_value!(place, |node| node.to_value())
}

impl Computed {
    /// What it makes of the complete match at `place`. None if that stays as it is.
    pub(super) fn revision(
        &self,
        place: &Location<'_>,
        updater: &mut Updater,
        is_forced: bool,
    ) -> Result<Option<Revision>> {
        let new = match self {
            Self::Merge(patch) => {
                return with_value!(place, |node| Revision::of_merge(&node, patch));
            }
            Self::Patch(patch) => return patch.revision(&value_at(place)?),
            Self::Update(_) => updater.value(place, is_forced)?.into_value()?,
            Self::Map(Mapper(map)) => map(&Match { place: *place, path: None, is_strict: false })?,
        };
        if new.kind() != place.tape.kind(place.at.row) {
            return Ok(Some(Revision::Replace(new.into())));
        }
        Ok(Likeness::Order.revision(&value_at(place)?, &new))
    }
}

/// Keeps a rename from giving two members of one container the same name.
#[derive(Default)]
pub(super) struct Renaming {
    is_taken: bool,
    /// The name that is being given up. Members that share it stay together.
    old_name: Option<Vec<u8>>,
}

impl Renaming {
    /// Takes the next member's name, and tells whether that is to change.
    pub(super) fn meet(&mut self, name: &[u8], is_match: bool, new_name: &str) -> Result<bool> {
        let is_renamed = is_match && name != new_name.as_bytes();
        self.is_taken |= name == new_name.as_bytes()
            || (is_renamed && self.old_name.get_or_insert_with(|| name.into()) != name);
        match self.old_name.as_ref().filter(|_| self.is_taken) {
            None => Ok(is_renamed),
            Some(old_name) => {
                let (old, new) = (quoted(old_name), quoted(new_name));
                let why =
                    format!("{old} cannot be renamed, since another member would be {new} too");
                Err(Error::new(ErrorKind::DuplicateKey, why))
            }
        }
    }
}

/// How much an edit has changed.
#[derive(Clone, Copy, Default)]
pub(crate) struct Counts {
    /// The roots that had a match.
    pub(super) roots: u64,
    /// The matches that were changed.
    pub(super) values: u64,
}
