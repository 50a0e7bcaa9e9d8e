//! Numbers the XML elements of each name under one parent, for their paths.

use std::hash::{BuildHasher, RandomState};

use hashbrown::hash_table::{Entry, HashTable};

use crate::Result;
use crate::model::node::Role;

#[derive(Default)]
pub(super) struct Occurrences {
    /// It is small and holds the hashes, so that a million names seldom miss the cache, even while
    /// it grows.
    table: HashTable<Key>,
    hasher: RandomState,
    /// The distinct names, end to end.
    names: Vec<u8>,
    counts: Vec<Count>,
    /// The current child's number, if it is an element or a run of text.
    pub(super) current: Option<usize>,
}

struct Key {
    hash: u32,
    /// Where the name's count is. The limit on bytes keeps it in range.
    place: u32,
}

struct Count {
    name: std::ops::Range<usize>,
    seen: usize,
}

impl Occurrences {
    pub(super) fn count(&mut self, name: &[u8], role: Role, max_bytes: usize) -> Result<()> {
        const BYTES_AN_ENTRY: usize = 64;
        const FREE_BYTES: usize = 1 << 20;
        let seen = self.seen(name);
        let earlier = std::mem::replace(seen, *seen + 1);
        self.current = (role != Role::Attribute).then_some(earlier);
        if self.names.len() + self.counts.len() * BYTES_AN_ENTRY > max_bytes.max(FREE_BYTES) {
            return Err(crate::error::limits::too_many_names(max_bytes));
        }
        Ok(())
    }

    fn seen(&mut self, name: &[u8]) -> &mut usize {
        let Self { table, hasher, names, counts, .. } = self;
        let hash = hasher.hash_one(name) as u32;
        // The table reads both ends of a hash.
        let widened = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let is_name =
            |key: &Key| key.hash == hash && names[counts[key.place as usize].name.clone()] == *name;
        let place = match table.entry(widened(hash), is_name, |key| widened(key.hash)) {
            Entry::Occupied(key) => key.get().place as usize,
            // Reading the new key back would wait for its memory to arrive.
            Entry::Vacant(slot) => {
                slot.insert(Key { hash, place: counts.len() as u32 });
                counts.push(Count { name: names.len()..names.len() + name.len(), seen: 0 });
                names.extend_from_slice(name);
                counts.len() - 1
            }
        };
        &mut counts[place].seen
    }
}
