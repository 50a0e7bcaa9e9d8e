//! What is held of whole documents, and the rows that come of it in the end.

use std::sync::Arc;

use super::group::Partitions;
use super::sort::{Sorted, Sorter};
use super::{Replay, Rows, Setup, fields};
use crate::Result;
use crate::engine::{Cells, Collector, GroupCells};

pub(crate) struct Total {
    setup: Arc<Setup>,
    content: Content,
}

enum Content {
    Groups(Box<Partitions>),
    Rows(Box<Sorter>),
}

impl Total {
    pub(super) fn of_groups(setup: &Arc<Setup>, groups: Partitions) -> Self {
        Self { setup: setup.clone(), content: Content::Groups(groups.into()) }
    }

    pub(super) fn of_rows(setup: &Arc<Setup>, rows: Sorter) -> Self {
        Self { setup: setup.clone(), content: Content::Rows(rows.into()) }
    }

    /// Adds a later document. If its groups are too many, nothing changes.
    pub(crate) fn absorb(&mut self, later: Self) -> Result<()> {
        match (&mut self.content, later.content) {
            (Content::Groups(ours), Content::Groups(theirs)) => {
                ours.merge(*theirs, self.setup.max_bytes)
            }
            (Content::Rows(ours), Content::Rows(theirs)) => {
                ours.widened(self.setup.max_bytes).absorb(*theirs)
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn finish(self) -> Result<Held> {
        let Self { setup, content } = self;
        let sorter = match content {
            Content::Rows(sorter) => *sorter,
            Content::Groups(groups) => rows_of(*groups, &setup)?,
        };
        Ok(Held { sorted: sorter.finish()?, left: setup.limit.unwrap_or(u64::MAX), setup })
    }
}

fn rows_of(groups: Partitions, setup: &Setup) -> Result<Sorter> {
    let (computation, mut sorter) = (&*setup.computation, Sorter::new(setup));
    sorter.widened(setup.max_bytes);
    let (mut key, mut row) = (Vec::new(), Vec::new());
    let Some(grouping) = &computation.grouping else { return Ok(sorter) };
    groups.for_each(grouping, &mut |cells| {
        let cells = &mut GroupCells { computation, cells };
        key.clear();
        row.clear();
        fields::write_order(computation, cells, None, &mut key)?;
        if sorter.wants(&key) {
            sorter.add(&key, cells.write_row(&mut row).map(|()| &*row))
        } else {
            Ok(())
        }
    })?;
    Ok(sorter)
}

/// Rows in their final order.
pub(crate) struct Held {
    setup: Arc<Setup>,
    sorted: Sorted,
    left: u64,
}

impl Held {
    /// Adds the next batch to `rows`, or nothing at the end. Rows before an error are added too.
    pub(crate) fn fill(&mut self, rows: &mut Rows) -> Result<()> {
        let has_origins = self.setup.has_origins();
        while self.left > 0
            && !rows.is_full()
            && let Some(row) = self.sorted.next()?
        {
            rows.push(row, has_origins)?;
            self.left -= 1;
        }
        Ok(())
    }

    pub(crate) fn give(mut self, collector: &mut impl Collector) -> Result<()> {
        let (mut rows, mut replay) = (Rows::default(), Replay::default());
        loop {
            let (filled, is_last) = (self.fill(&mut rows), !rows.is_full());
            let outcome = replay.give(&mut rows, &self.setup, collector).and(filled);
            if outcome.is_err() || is_last {
                return collector.flush().and(outcome);
            }
        }
    }
}
