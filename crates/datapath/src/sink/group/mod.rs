//! Counts matches by the values that the selection keeps of them.
//!
//! Each piece counts into a small table of its own. Committing it only puts that in a queue, from
//! which any thread merges it into the document's partitions, while the others go on.

mod key;
mod table;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, RwLock};

use self::key::GroupKey;
pub(crate) use self::table::{GroupList, Partitions};
use self::table::{PARTITIONS, Table};
use crate::Result;
use crate::engine::{Collector, Match, Needs, with_value};
use crate::error::limits;
use crate::input::lock;
use crate::model::packed;

/// A table stays in the cache up to about here.
const SMALL_TABLE: usize = 512 << 10;

pub(crate) struct GroupSink {
    key: GroupKey,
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
        while let Some((table, before)) = { lock(&self.queue).pop() } {
            let (places, mut growth) = (table.by_partition(), 0usize);
            // Threads start at different partitions, and so seldom meet.
            for at in (0..PARTITIONS)
                .map(|at| (at + before as usize) % PARTITIONS)
                .filter(|&at| !places[at].is_empty())
            {
                let mut partition = lock(&self.partitions[at]);
                let bytes = partition.bytes;
                partition.merge(&table, places[at].iter().copied(), before);
                growth = growth.wrapping_add(partition.bytes.wrapping_sub(bytes));
            }
            self.bytes.fetch_sub(table.bytes.wrapping_sub(growth), Relaxed);
        }
    }
}

impl GroupSink {
    pub(crate) fn new(max_bytes: usize) -> Self {
        Self::over(Arc::default(), Some(max_bytes))
    }

    fn over(shared: Arc<Shared>, max_bytes: Option<usize>) -> Self {
        Self {
            key: GroupKey::default(),
            table: Table::default(),
            queued_matches: 0,
            matches: 0,
            shared,
            max_bytes,
        }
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
    fn has_room_for(&mut self, more: usize) -> bool {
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

    pub(crate) fn finish(mut self) -> Partitions {
        self.settle();
        let tables =
            self.shared.partitions.each_ref().map(|table| std::mem::take(&mut *lock(table)));
        Partitions { tables, matches: self.matches }
    }
}

impl Collector for GroupSink {
    fn part(&mut self) -> Self {
        Self::over(self.shared.clone(), None)
    }

    #[inline]
    fn take(&mut self, Match { place, .. }: &Match<'_>) -> Result<()> {
        with_value!(place, |value| self.key.read(&value, &place.plan.selection));
        let GroupKey { identity, spelling } = &self.key;
        // A key beyond any limit is not copied.
        let fits = identity.len().max(spelling.len()) <= crate::ReadOptions::LARGEST_MAX_RECORD;
        if fits {
            self.table.count(identity, spelling, self.matches - self.queued_matches);
            self.matches += 1;
        }
        if !(fits && self.has_room_for(0)) {
            return Err(place.locate(limits::too_many_groups(self.max_bytes.unwrap_or_default())));
        }
        Ok(())
    }

    fn commit(&mut self, part: Self) -> Result<()> {
        self.queue_own();
        self.shared.push(part.table, self.matches);
        self.matches += part.matches;
        self.queued_matches = self.matches;
        Ok(())
    }

    fn size(&self) -> usize {
        self.table.size()
    }

    /// The thread that commits keeps the others waiting, so it leaves the merging to the next piece.
    fn flush(&mut self) -> Result<()> {
        if self.max_bytes.is_none() {
            self.shared.merge_queued();
        } else if self.table.size() > SMALL_TABLE {
            self.queue_own();
            self.shared.merge_queued();
        }
        Ok(())
    }

    fn needs(&self) -> Needs {
        Needs { order: false, bytes_a_row: 4 * packed::BYTES_A_VALUE, ..Needs::MATCHES }
    }

    fn accepts(&mut self, piece: &Self) -> bool {
        self.has_room_for(piece.table.bytes)
    }
}
