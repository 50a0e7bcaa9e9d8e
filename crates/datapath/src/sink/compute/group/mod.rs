//! Gathers records into groups.
//!
//! Each piece gathers into a small table of its own. Committing it only puts that in a queue, from
//! which any thread merges it into the document's partitions, while the others go on.

mod kept;
mod ranks;
mod table;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, RwLock};

pub(super) use self::table::Partitions;
use self::table::{PARTITIONS, Table};
use crate::Result;
use crate::error::limits;
use crate::input::lock;
use crate::plan::{Aggregate, Grouping};

/// A table stays in the cache up to about here.
const SMALL_TABLE: usize = 512 << 10;

pub(super) struct Groups {
    /// The groups of the matches since the last that were queued.
    table: Table,
    queued_matches: u64,
    matches: u64,
    shared: Arc<Shared>,
    /// None for a part, which queues nothing by itself.
    max_bytes: Option<usize>,
}

#[derive(Default)]
struct Shared {
    /// What each group keeps.
    keepers: Box<[Aggregate]>,
    partitions: [Mutex<Table>; PARTITIONS],
    /// Tables, each with the number of the matches before its own.
    queue: Mutex<Vec<(Table, u64)>>,
    /// Each merge holds this to read, so that to write it is to wait for them all.
    merging: RwLock<()>,
    /// What the partitions and the queue take. A group that is in both counts twice.
    bytes: AtomicUsize,
}

impl Shared {
    fn push(&self, table: Table, before: u64) {
        self.bytes.fetch_add(table.bytes, Relaxed);
        lock(&self.queue).push((table, before));
    }

    fn merge_queued(&self) {
        let _merging = self.merging.read();
        while let Some((mut table, before)) = { lock(&self.queue).pop() } {
            let (places, mut growth) = (table.by_partition(), 0usize);
            // Threads start at different partitions, and so seldom meet.
            for at in (0..PARTITIONS)
                .map(|at| (at + before as usize) % PARTITIONS)
                .filter(|&at| !places[at].is_empty())
            {
                let mut partition = lock(&self.partitions[at]);
                let bytes = partition.bytes;
                partition.merge(&mut table, places[at].iter().copied(), before, &self.keepers);
                growth = growth.wrapping_add(partition.bytes.wrapping_sub(bytes));
            }
            self.bytes.fetch_sub(table.bytes.wrapping_sub(growth), Relaxed);
        }
    }
}

impl Groups {
    pub(super) fn new(grouping: &Grouping, max_bytes: usize) -> Self {
        let keepers = grouping.kept.iter().map(|(keeper, _)| *keeper).collect();
        Self::over(Arc::new(Shared { keepers, ..Shared::default() }), Some(max_bytes))
    }

    fn over(shared: Arc<Shared>, max_bytes: Option<usize>) -> Self {
        Self { table: Table::default(), queued_matches: 0, matches: 0, shared, max_bytes }
    }

    fn queue_own(&mut self) {
        if self.matches > self.queued_matches {
            self.shared.push(std::mem::take(&mut self.table), self.queued_matches);
            self.queued_matches = self.matches;
        }
    }

    /// Merges all that there is, after which the count of bytes is exact.
    fn settle(&mut self) {
        self.queue_own();
        self.shared.merge_queued();
        drop(self.shared.merging.write());
    }

    /// Whether the groups, and `more` bytes, are within the limit.
    #[inline]
    pub(super) fn has_room_for(&mut self, more: usize) -> bool {
        let fits = |this: &Self| {
            this.max_bytes.is_none_or(|most| {
                this.shared.bytes.load(Relaxed) + this.table.bytes + more <= most
            })
        };
        fits(self) || {
            self.settle();
            fits(self)
        }
    }

    pub(super) fn finish(mut self) -> Partitions {
        self.settle();
        let tables =
            self.shared.partitions.each_ref().map(|table| std::mem::take(&mut *lock(table)));
        Partitions { tables, matches: self.matches, keepers: self.shared.keepers.clone() }
    }

    pub(super) fn part(&self) -> Self {
        Self::over(self.shared.clone(), None)
    }

    /// Adds a record by its [fields](super::Field).
    #[inline]
    pub(super) fn add(&mut self, key: &[u8], arguments: &[u8]) -> Result<()> {
        let (key, spelled) =
            key.split_last_chunk().map_or((key, 0), |(key, it)| (key, usize::from_ne_bytes(*it)));
        let (identity, spelling) = key.split_at(key.len() - spelled);
        // A key beyond any limit is not copied.
        let fits = identity.len().max(spelling.len()) <= crate::ReadOptions::LARGEST_MAX_RECORD;
        if fits {
            self.table.take(
                identity,
                spelling,
                self.matches - self.queued_matches,
                &self.shared.keepers,
                arguments,
            )?;
            self.matches += 1;
        }
        if !(fits && self.has_room_for(0)) {
            return Err(limits::too_many("groups", self.max_bytes.unwrap_or_default()));
        }
        Ok(())
    }

    pub(super) fn commit(&mut self, part: Self) -> Result<()> {
        if part.matches > 0 {
            self.queue_own();
            self.shared.push(part.table, self.matches);
            self.matches += part.matches;
            self.queued_matches = self.matches;
        }
        Ok(())
    }

    /// What its own table counts for.
    pub(super) fn bytes(&self) -> usize {
        self.table.bytes
    }

    pub(super) fn size(&self) -> usize {
        self.table.size()
    }

    /// The thread that commits keeps the others waiting, so it leaves the merging to the next piece.
    pub(super) fn tidy(&mut self) {
        if self.max_bytes.is_none() {
            self.shared.merge_queued();
        } else if self.table.size() > SMALL_TABLE {
            self.queue_own();
            self.shared.merge_queued();
        }
    }
}
