//! A hash table of groups, and the partitions that let threads merge tables side by side.

use std::hash::BuildHasher;
use std::sync::LazyLock;

use hashbrown::HashTable;

use super::kept::{self, Kept};
use crate::Result;
use crate::compute::{Datum, Packed};
use crate::error::limits;
use crate::plan::{Aggregate, Grouping};

/// What a group counts for beside its values: its entry, its slot, and their room to grow.
const BYTES_A_GROUP: usize = 96;
pub(super) const PARTITIONS: usize = 16;

/// The seed is random, so that no input can be made to collide, and the same for all tables.
static HASHER: LazyLock<foldhash::fast::RandomState> = LazyLock::new(Default::default);

#[derive(Debug, Default)]
pub(super) struct Table {
    places: HashTable<u32>,
    groups: Vec<Group>,
    /// Each group's identity, and then its spelling.
    values: Vec<u8>,
    /// For each group, as many as there are keepers.
    kept: Vec<Kept>,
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
    /// Takes the match that has the number `at`.
    #[inline]
    pub(super) fn take(
        &mut self,
        identity: &[u8],
        spelling: &[u8],
        at: u64,
        keepers: &[Aggregate],
        arguments: &[u8],
    ) -> Result<()> {
        let (group, mut arguments) =
            (self.add(HASHER.hash_one(identity), identity, spelling, 1, at), Packed(arguments));
        self.change_kept(
            group,
            keepers,
            #[inline(always)]
            |_, keeper, kept| kept.add(keeper, &mut arguments, at),
        )
    }

    /// Lends `change` each thing that a group keeps, with its place among them.
    #[inline(always)]
    fn change_kept(
        &mut self,
        group: usize,
        keepers: &[Aggregate],
        mut change: impl FnMut(usize, Aggregate, &mut Kept) -> Result<()>,
    ) -> Result<()> {
        for (place, &keeper) in keepers.iter().enumerate() {
            let at = group * keepers.len() + place;
            if at == self.kept.len() {
                self.kept.push(Kept::default());
                self.bytes += kept::BYTES;
            }
            let before = self.kept[at].bytes;
            change(place, keeper, &mut self.kept[at])?;
            self.bytes += self.kept[at].bytes - before;
        }
        Ok(())
    }

    /// Counts `matches` for a group, and tells its place.
    #[inline(always)]
    fn add(
        &mut self,
        hash: u64,
        identity: &[u8],
        spelling: &[u8],
        matches: u64,
        first: u64,
    ) -> usize {
        let Self { places, groups, values, bytes, .. } = self;
        let is_it = |&at: &u32| groups[at as usize].identity(values) == identity;
        let (identity_length, spelling_length) = (identity.len() as u32, spelling.len() as u32);
        let new =
            Group { hash, matches, first, start: values.len(), identity_length, spelling_length };
        let at = match places.find(hash, is_it) {
            Some(&at) => {
                let at = at as usize;
                let group = &mut groups[at];
                (group.matches, group.first) = (group.matches + matches, group.first.min(first));
                // Tables are merged in any order, and the first match has the say.
                if group.first != first || group.spelling(values) == spelling {
                    return at;
                }
                *bytes -= BYTES_A_GROUP + identity.len() + group.spelling_length as usize;
                *group = Group { matches: group.matches, ..new };
                at
            }
            None => {
                places.insert_unique(hash, groups.len() as u32, |&at| groups[at as usize].hash);
                groups.push(new);
                groups.len() - 1
            }
        };
        values.extend_from_slice(identity);
        values.extend_from_slice(spelling);
        *bytes += BYTES_A_GROUP + identity.len() + spelling.len();
        at
    }

    /// The memory that it takes.
    pub(super) fn size(&self) -> usize {
        self.bytes - (BYTES_A_GROUP - size_of::<Group>()) * self.groups.len()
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
    pub(super) fn merge(
        &mut self,
        other: &mut Self,
        places: impl Iterator<Item = u32>,
        before: u64,
        keepers: &[Aggregate],
    ) {
        for theirs in places.map(|at| at as usize) {
            let group = &other.groups[theirs];
            let (identity, spelling) =
                (group.identity(&other.values), group.spelling(&other.values));
            let ours =
                self.add(group.hash, identity, spelling, group.matches, before + group.first);
            // Merging cannot fail.
            _ = self.change_kept(ours, keepers, |place, keeper, kept| {
                kept.merge(
                    keeper,
                    std::mem::take(&mut other.kept[theirs * keepers.len() + place]),
                    before,
                );
                Ok(())
            });
        }
    }

    /// How many bytes the groups of `later` would add at most.
    fn growth_by(&self, later: &Self, keepers: usize) -> usize {
        let is_new = |group: &&Group| {
            let identity = group.identity(&later.values);
            self.places
                .find(group.hash, |&at| self.groups[at as usize].identity(&self.values) == identity)
                .is_none()
        };
        let size = |group: &Group| {
            BYTES_A_GROUP
                + keepers * kept::BYTES
                + group.identity_length as usize
                + group.spelling_length as usize
        };
        later
            .groups
            .iter()
            .filter(is_new)
            .map(size)
            .chain(later.kept.iter().map(|kept| kept.bytes))
            .sum()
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
#[derive(Debug)]
pub(in crate::sink::compute) struct Partitions {
    pub(super) tables: [Table; PARTITIONS],
    pub(super) matches: u64,
    pub(super) keepers: Box<[Aggregate]>,
}

impl Partitions {
    /// Adds the groups of a later document. If all may take more than `max_bytes`, nothing changes.
    pub(crate) fn merge(&mut self, mut later: Self, max_bytes: usize) -> Result<()> {
        let bytes = |all: &Self| all.tables.iter().map(|table| table.bytes).sum::<usize>();
        let growth = || {
            self.tables
                .iter()
                .zip(&later.tables)
                .map(|(ours, theirs)| ours.growth_by(theirs, self.keepers.len()))
                .sum::<usize>()
        };
        if self.matches == 0 {
            *self = later;
            return Ok(());
        }
        if bytes(self) + bytes(&later) > max_bytes && bytes(self) + growth() > max_bytes {
            return Err(limits::too_many("groups", max_bytes));
        }
        for (ours, theirs) in self.tables.iter_mut().zip(&mut later.tables) {
            ours.merge(theirs, 0..theirs.groups.len() as u32, self.matches, &self.keepers);
        }
        self.matches += later.matches;
        Ok(())
    }

    /// Lends `visit` the cells of each group, in order of first appearance. Without keys there is
    /// always one.
    pub(crate) fn for_each(
        mut self,
        grouping: &Grouping,
        visit: &mut dyn FnMut(&[Datum<'_>]) -> Result<()>,
    ) -> Result<()> {
        let width = self.keepers.len();
        if grouping.keys.is_empty() && self.matches == 0 {
            let group = self.tables[0].add(0, b"", b"", 0, 0);
            self.tables[0].change_kept(group, &self.keepers, |_, _, _| Ok(()))?;
        }
        let mut order =
            Vec::with_capacity(self.tables.iter().map(|table| table.groups.len()).sum());
        for (table, partition) in self.tables.iter().zip(0_u32..) {
            order.extend(
                table.groups.iter().zip(0_u32..).map(|(group, at)| (group.first, partition, at)),
            );
        }
        order.sort_unstable_by_key(|&(first, ..)| first);
        let mut kept = self.tables.each_mut().map(|table| std::mem::take(&mut table.kept));
        let mut cells = Vec::new();
        for (_, partition, at) in order {
            let Table { groups, values, .. } = &self.tables[partition as usize];
            let (group, kept) = (
                &groups[at as usize],
                &mut kept[partition as usize][at as usize * width..][..width],
            );
            cells.clear();
            cells.extend(Packed(if group.spelling_length > 0 {
                group.spelling(values)
            } else {
                group.identity(values)
            }));
            for &(aggregate, place) in &grouping.results {
                cells.push(match aggregate {
                    Aggregate::Count => Datum::of_count(group.matches),
                    _ => kept[place].result(aggregate)?,
                });
            }
            kept.fill_with(Kept::default);
            visit(&cells)?;
        }
        Ok(())
    }
}
