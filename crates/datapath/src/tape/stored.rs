//! Text that rows need but the window lacks: what XML's entities and defaults stand for.
//!
//! The XML reader appends the texts in the order of their rows. The index clears and discards them
//! together with its rows.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use crate::Result;
use crate::error::limits::out_of_memory;

/// One text, and the row that it belongs to.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Entry {
    /// A blank run has no row of its own, and goes with the next one.
    pub(crate) row: u32,
    /// Where it is in the stored bytes.
    pub(crate) whole: Range<u32>,
    /// The part of it that is left after trimming, counted from its start.
    pub(crate) kept: Range<u32>,
    /// For a run of text, the part of the window that it replaces. Otherwise it is empty.
    pub(crate) source: Range<u32>,
}

/// The stored texts, in the order of their rows.
#[derive(Default)]
pub(crate) struct Stored {
    pub(super) entries: Vec<Entry>,
    pub(super) bytes: Vec<u8>,
    /// A cache for wide XML elements: at a member's row, that of the next one of the same name.
    link_cache: Mutex<Vec<u32>>,
}

impl Stored {
    pub(crate) const fn new() -> Self {
        Self { entries: Vec::new(), bytes: Vec::new(), link_cache: Mutex::new(Vec::new()) }
    }

    /// Adds the text of `row`. The two ranges are those of [`Entry`].
    #[cfg(feature = "xml")]
    pub(crate) fn push(
        &mut self,
        row: usize,
        text: &[u8],
        kept: Range<usize>,
        source: Range<usize>,
    ) -> Result<()> {
        let start = self.bytes.len();
        let end = u32::try_from(start + text.len()).map_err(|_| out_of_memory())?;
        self.bytes.try_reserve(text.len()).map_err(|_| out_of_memory())?;
        self.entries.try_reserve(1).map_err(|_| out_of_memory())?;
        self.bytes.extend_from_slice(text);
        let narrow = |range: Range<usize>| range.start as u32..range.end as u32;
        let (whole, kept, source) = (start as u32..end, narrow(kept), narrow(source));
        self.entries.push(Entry { row: row as u32, whole, kept, source });
        Ok(())
    }

    #[inline]
    pub(crate) fn entries_of(&self, rows: Range<usize>) -> &[Entry] {
        let place = |row: usize| self.entries.partition_point(|entry| (entry.row as usize) < row);
        &self.entries[place(rows.start)..place(rows.end)]
    }

    #[cfg(feature = "xml")]
    pub(crate) fn whole(&self, entry: &Entry) -> &[u8] {
        &self.bytes[entry.whole.start as usize..entry.whole.end as usize]
    }

    /// The trimmed text of a row that has one.
    #[cfg(feature = "xml")]
    #[cold]
    pub(crate) fn text(&self, row: usize) -> &[u8] {
        self.entries_of(row..row + 1).last().map_or(&[], |entry| {
            &self.whole(entry)[entry.kept.start as usize..entry.kept.end as usize]
        })
    }

    /// The bytes of some adjacent entries.
    pub(super) fn bytes_of(&self, entries: &[Entry]) -> &[u8] {
        let ends = entries.first().zip(entries.last());
        ends.map_or(&[], |(first, last)| {
            &self.bytes[first.whole.start as usize..last.whole.end as usize]
        })
    }

    /// How much `rows` hold beside their text in the window. It counts against the record limit.
    #[cfg(feature = "xml")]
    #[inline]
    pub(crate) fn size_of(&self, rows: Range<usize>) -> usize {
        let entries = self.entries_of(rows);
        size_of_val(entries) + self.bytes_of(entries).len()
    }

    #[cfg(feature = "xml")]
    pub(crate) fn link_cache(&self) -> std::sync::MutexGuard<'_, Vec<u32>> {
        self.link_cache.lock().unwrap_or_else(PoisonError::into_inner)
    }

    #[inline]
    fn clear_link_cache(&mut self) {
        self.link_cache.get_mut().unwrap_or_else(PoisonError::into_inner).clear();
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        self.entries.clear();
        self.bytes.clear();
        self.clear_link_cache();
    }

    /// Follows an index that loses `rows` rows, and a text that loses its first `bytes`.
    pub(super) fn discard(&mut self, rows: usize, bytes: usize) {
        self.clear_link_cache();
        let gone = self.entries.partition_point(|entry| entry.row as usize <= rows);
        let stored = self.bytes_of(&self.entries[..gone]).len();
        self.entries.drain(..gone);
        self.bytes.drain(..stored);
        for entry in &mut self.entries {
            *entry = entry.moved_down(rows, stored, bytes);
        }
    }

    pub(super) fn replace(
        &mut self,
        entries: impl ExactSizeIterator<Item = Entry>,
        bytes: &[u8],
    ) -> Result<()> {
        self.clear();
        self.entries.try_reserve(entries.len()).map_err(|_| out_of_memory())?;
        self.bytes.try_reserve(bytes.len()).map_err(|_| out_of_memory())?;
        self.entries.extend(entries);
        self.bytes.extend_from_slice(bytes);
        Ok(())
    }
}

impl Entry {
    /// The entry after `rows` rows, `stored` stored bytes and `bytes` of the window have gone.
    pub(super) fn moved_down(&self, rows: usize, stored: usize, bytes: usize) -> Self {
        let down = |range: &Range<u32>, by: usize| {
            range.start.saturating_sub(by as u32)..range.end.saturating_sub(by as u32)
        };
        Self {
            row: self.row - rows as u32,
            whole: down(&self.whole, stored),
            kept: self.kept.clone(),
            source: down(&self.source, bytes),
        }
    }
}
