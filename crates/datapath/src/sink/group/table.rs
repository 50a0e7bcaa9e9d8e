//! A hash table of groups, and the partitions that let threads merge tables side by side.

use std::hash::BuildHasher;
use std::sync::LazyLock;

use hashbrown::hash_table::{Entry, HashTable};

use crate::model::packed::Values;

/// What a group counts for beside its values: its entry, its slot, and their room to grow.
const BYTES_A_GROUP: usize = 96;
pub(super) const PARTITIONS: usize = 16;

/// The seed is random, so that no input can be made to collide, and the same for all tables.
static HASHER: LazyLock<foldhash::fast::RandomState> = LazyLock::new(Default::default);

#[derive(Debug, Clone, Default)]
pub(super) struct Table {
    places: HashTable<u32>,
    groups: Vec<Group>,
    /// Each group's identity, and then its spelling.
    values: Vec<u8>,
    /// What counts against the limit.
    pub(super) bytes: usize,
}

#[derive(Debug, Clone, Copy)]
struct Group {
    hash: u64,
    matches: u64,
    /// The number of its first match.
    first: u64,
    start: usize,
    identity_length: u32,
    /// Zero unless the first match spelled its values in another way.
    spelling_length: u32,
}

impl Table {
    /// Counts the match that has the number `first`.
    #[inline]
    pub(super) fn count(&mut self, identity: &[u8], spelling: &[u8], first: u64) {
        self.add(HASHER.hash_one(identity), identity, spelling, 1, first);
    }

    #[inline(always)]
    fn add(&mut self, hash: u64, identity: &[u8], spelling: &[u8], matches: u64, first: u64) {
        let Self { places, groups, values, bytes } = self;
        let is_it = |&at: &u32| groups[at as usize].identity(values) == identity;
        let (identity_length, spelling_length) = (identity.len() as u32, spelling.len() as u32);
        let new =
            Group { hash, matches, first, start: values.len(), identity_length, spelling_length };
        match places.entry(hash, is_it, |&at| groups[at as usize].hash) {
            Entry::Occupied(place) => {
                let group = &mut groups[*place.get() as usize];
                (group.matches, group.first) = (group.matches + matches, group.first.min(first));
                // Tables are merged in any order, and the first match has the say.
                if group.first != first || group.spelling(values) == spelling {
                    return;
                }
                *bytes -= BYTES_A_GROUP + identity.len() + group.spelling_length as usize;
                *group = Group { matches: group.matches, ..new };
            }
            Entry::Vacant(place) => {
                place.insert(groups.len() as u32);
                groups.push(new);
            }
        }
        values.extend_from_slice(identity);
        values.extend_from_slice(spelling);
        *bytes += BYTES_A_GROUP + identity.len() + spelling.len();
    }

    /// The memory that it takes.
    pub(super) fn size(&self) -> usize {
        size_of_val(&*self.groups) + self.values.len()
    }

    /// The places of its groups, by the partition that each belongs to.
    pub(super) fn by_partition(&self) -> [Vec<u32>; PARTITIONS] {
        let mut places = std::array::from_fn(|_| Vec::with_capacity(self.groups.len() / 8));
        for (group, at) in self.groups.iter().zip(0..) {
            // The table reads both ends of a hash.
            places[(group.hash >> 32) as usize % PARTITIONS].push(at);
        }
        places
    }

    /// Adds the groups at `places` of a table whose matches come after `before` others.
    pub(super) fn merge(&mut self, other: &Self, places: impl Iterator<Item = u32>, before: u64) {
        for group in places.map(|at| &other.groups[at as usize]) {
            let (identity, spelling) =
                (group.identity(&other.values), group.spelling(&other.values));
            self.add(group.hash, identity, spelling, group.matches, before + group.first);
        }
    }

    /// How many bytes the groups of `later` would add.
    fn growth_by(&self, later: &Self) -> usize {
        let is_new = |group: &&Group| {
            let identity = group.identity(&later.values);
            self.places
                .find(group.hash, |&at| self.groups[at as usize].identity(&self.values) == identity)
                .is_none()
        };
        let size = |group: &Group| {
            BYTES_A_GROUP + group.identity_length as usize + group.spelling_length as usize
        };
        later.groups.iter().filter(is_new).map(size).sum()
    }
}

impl Group {
    #[inline(always)]
    fn identity<'v>(&self, values: &'v [u8]) -> &'v [u8] {
        &values[self.start..][..self.identity_length as usize]
    }

    #[inline(always)]
    fn spelling<'v>(&self, values: &'v [u8]) -> &'v [u8] {
        &values[self.start + self.identity_length as usize..][..self.spelling_length as usize]
    }
}

/// All the groups of some documents.
#[derive(Debug, Clone, Default)]
pub(crate) struct Partitions {
    pub(super) tables: [Table; PARTITIONS],
    pub(crate) matches: u64,
}

impl Partitions {
    /// Adds the groups of a later document. False, with nothing changed, if all would take more than
    /// `max_bytes`.
    pub(crate) fn merge(&mut self, later: Self, max_bytes: usize) -> bool {
        let bytes = |all: &Self| all.tables.iter().map(|table| table.bytes).sum::<usize>();
        let growth = || {
            self.tables
                .iter()
                .zip(&later.tables)
                .map(|(ours, theirs)| ours.growth_by(theirs))
                .sum::<usize>()
        };
        if self.matches == 0 {
            *self = later;
            return true;
        }
        if bytes(self) + bytes(&later) > max_bytes && bytes(self) + growth() > max_bytes {
            return false;
        }
        for (ours, theirs) in self.tables.iter_mut().zip(&later.tables) {
            ours.merge(theirs, 0..theirs.groups.len() as u32, self.matches);
        }
        self.matches += later.matches;
        true
    }

    /// The `most` largest groups. Those of one size come in order of first appearance.
    pub(crate) fn largest(self, most: usize) -> GroupList {
        let mut order =
            Vec::with_capacity(self.tables.iter().map(|table| table.groups.len()).sum());
        for (table, partition) in self.tables.iter().zip(0..) {
            order.extend(
                table
                    .groups
                    .iter()
                    .zip(0..)
                    .map(|(group, at)| (!group.matches, group.first, partition, at)),
            );
        }
        if most < order.len() {
            order.select_nth_unstable(most);
            order.truncate(most);
        }
        order.sort_unstable_by_key(|&(size, first, ..)| u128::from(size) << 64 | u128::from(first));
        GroupList {
            order: order.iter().map(|&(.., partition, at)| (partition, at)).collect(),
            tables: self.tables.into(),
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct GroupList {
    tables: Vec<Table>,
    order: Vec<(u32, u32)>,
}

impl GroupList {
    /// Each group's values, and its size.
    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = (Values<'_>, u64)> {
        self.order.iter().map(|&(partition, at)| {
            let Table { groups, values, .. } = &self.tables[partition as usize];
            let group = &groups[at as usize];
            (
                Values(if group.spelling_length > 0 {
                    group.spelling(values)
                } else {
                    group.identity(values)
                }),
                group.matches,
            )
        })
    }
}
