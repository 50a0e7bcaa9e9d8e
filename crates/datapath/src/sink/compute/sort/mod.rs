//! A stable sort of rows by the bytes of their keys, in bounded memory.

mod spill;

use std::ops::Range;
use std::sync::Arc;

use self::spill::Merge;
pub(crate) use self::spill::SpillFile;
use super::Setup;
use crate::error::limits::{out_of_memory, reserve};
use crate::{Error, Result};

/// Each row starts with the lengths of its key and of its body.
const HEAD: usize = 2 * size_of::<u32>();
/// Under a limit, so many rows more than twice those wanted are gathered before the rest is dropped.
const SLACK: usize = 32;

pub(super) struct Sorter {
    /// The rows in memory, which come after those in `runs`.
    rows: Vec<u8>,
    entries: Vec<Entry>,
    /// Where each sorted run lies in the file.
    runs: Vec<Range<u64>>,
    spill: Arc<SpillFile>,
    /// None for a part, which does not spill.
    most_bytes: Option<usize>,
    limit: Option<usize>,
    /// Under a limit, enough rows have this key or one before it.
    bar: Option<Vec<u8>>,
    /// Under a limit, a row's error counts only if the row does. Such a row has no body, and only
    /// the first of them can be reached.
    failure: Option<(Vec<u8>, Error)>,
}

#[derive(Clone, Copy)]
struct Entry {
    /// The start of the key, which decides most comparisons without a look at the row.
    opening: [u64; 2],
    start: u32,
    key_length: u32,
}

impl Entry {
    #[inline]
    fn key<'r>(&self, rows: &'r [u8]) -> &'r [u8] {
        &rows[self.start as usize + HEAD..][..self.key_length as usize]
    }

    /// With its head and its key.
    #[inline]
    fn row<'r>(&self, rows: &'r [u8]) -> &'r [u8] {
        let row = &rows[self.start as usize..];
        let [key_length, body_length] = row.first_chunk().map_or([0; 2], lengths);
        &row[..HEAD + key_length + body_length]
    }
}

#[inline]
fn lengths(head: &[u8; HEAD]) -> [usize; 2] {
    [0, 1].map(|at| u32::from_ne_bytes(head.as_chunks().0[at]) as usize)
}

impl Sorter {
    /// The most that the rows of all documents take in memory.
    const MOST_BYTES: usize = 48 << 20;

    pub(super) fn new(setup: &Setup) -> Self {
        let limit = setup.limit.map(|limit| limit.try_into().unwrap_or(usize::MAX));
        let most_bytes = Some((Self::MOST_BYTES / setup.documents_at_once).min(setup.max_bytes));
        Self {
            most_bytes,
            bar: (limit == Some(0)).then(Vec::new),
            ..Self::empty(setup.spill.clone(), limit)
        }
    }

    fn empty(spill: Arc<SpillFile>, limit: Option<usize>) -> Self {
        Self {
            rows: Vec::new(),
            entries: Vec::new(),
            runs: Vec::new(),
            spill,
            most_bytes: None,
            limit,
            bar: None,
            failure: None,
        }
    }

    pub(super) fn part(&self) -> Self {
        Self { bar: self.bar.clone(), ..Self::empty(self.spill.clone(), self.limit) }
    }

    /// Gives it the room of one that is the only one.
    pub(super) fn widened(&mut self, max_bytes: usize) -> &mut Self {
        self.most_bytes = Some(Self::MOST_BYTES.min(max_bytes));
        self
    }

    #[inline]
    pub(super) fn size(&self) -> usize {
        self.rows.len() + size_of_val(&*self.entries)
    }

    pub(super) fn has_failure(&self) -> bool {
        self.failure.is_some()
    }

    #[inline]
    pub(super) fn bar(&self) -> Option<&[u8]> {
        self.bar.as_deref()
    }

    /// Whether a row with this key can still be within the limit.
    #[inline]
    pub(super) fn wants(&self, key: &[u8]) -> bool {
        self.bar.as_deref().is_none_or(|bar| key < bar)
    }

    #[inline]
    pub(super) fn add(&mut self, key: &[u8], body: Result<&[u8]>) -> Result<()> {
        let body = match body {
            Err(error) if self.limit.is_some() => {
                self.put_off(key.into(), error);
                b""
            }
            body => body?,
        };
        let length = |length: usize| u32::try_from(length).map_err(|_| out_of_memory());
        let (start, key_length) = (length(self.rows.len())?, length(key.len())?);
        reserve(&mut self.rows, HEAD + key.len() + body.len())?;
        self.rows.extend_from_slice(
            [key_length, length(body.len())?].map(u32::to_ne_bytes).as_flattened(),
        );
        self.rows.extend_from_slice(key);
        self.rows.extend_from_slice(body);
        let (mut opening, shared) = ([0; 16], key.len().min(16));
        opening[..shared].copy_from_slice(&key[..shared]);
        self.entries.push(Entry {
            opening: [0, 1].map(|at| u64::from_be_bytes(opening.as_chunks().0[at])),
            start,
            key_length,
        });
        self.make_room()
    }

    #[cold]
    fn put_off(&mut self, key: Vec<u8>, error: Error) {
        if self.failure.as_ref().is_none_or(|(first, _)| key < *first) {
            self.failure = Some((key, error));
        }
    }

    /// Adds rows that come after its own.
    pub(super) fn absorb(&mut self, mut later: Self) -> Result<()> {
        if let Some((key, error)) = later.failure.take() {
            self.put_off(key, error);
        }
        if !later.runs.is_empty()
            || self.most_bytes.is_some_and(|most| self.size() + later.size() > most)
        {
            self.write_run()?;
            self.runs.append(&mut later.runs);
        }
        let moved = self.rows.len();
        u32::try_from(moved + later.rows.len()).map_err(|_| out_of_memory())?;
        reserve(&mut self.rows, later.rows.len())?;
        self.rows.append(&mut later.rows);
        self.entries.extend(
            later.entries.iter().map(|entry| Entry { start: entry.start + moved as u32, ..*entry }),
        );
        self.make_room()
    }

    #[inline]
    fn make_room(&mut self) -> Result<()> {
        if let Some(limit) =
            self.limit.filter(|limit| self.entries.len() / 2 > limit.saturating_add(SLACK))
        {
            self.keep_first(limit)?;
        }
        if self.most_bytes.is_some_and(|most| self.size() > most) {
            self.write_run()
        } else {
            Ok(())
        }
    }

    fn sort(&mut self) {
        let rows = &self.rows;
        self.entries.sort_unstable_by(|one, other| {
            // No column starts with a zero, so two short keys that open alike are the same.
            let by_key = || {
                if one.key_length.max(other.key_length) > 16 {
                    one.key(rows).cmp(other.key(rows))
                } else {
                    std::cmp::Ordering::Equal
                }
            };
            let opening =
                |entry: &Entry| u128::from(entry.opening[0]) << 64 | u128::from(entry.opening[1]);
            opening(one)
                .cmp(&opening(other))
                .then_with(|| by_key().then(one.start.cmp(&other.start)))
        });
        if let Some(limit) = self.limit.filter(|&limit| limit <= self.entries.len()) {
            self.entries.truncate(limit);
            let last = self.entries.last().map(|last| last.key(rows).to_vec());
            self.bar = self.bar.take().into_iter().chain(last).min();
        }
    }

    #[inline(never)]
    fn keep_first(&mut self, limit: usize) -> Result<()> {
        self.sort();
        let mut kept = Vec::new();
        reserve(
            &mut kept,
            self.entries.iter().take(limit).map(|entry| entry.row(&self.rows).len()).sum(),
        )?;
        for entry in &mut self.entries {
            let row = entry.row(&self.rows);
            entry.start = kept.len() as u32;
            kept.extend_from_slice(row);
        }
        self.rows = kept;
        Ok(())
    }

    #[inline(never)]
    fn write_run(&mut self) -> Result<()> {
        if !self.entries.is_empty() {
            self.sort();
            self.runs
                .push(self.spill.append(self.entries.iter().map(|entry| entry.row(&self.rows)))?);
            self.entries.clear();
            self.rows.clear();
        }
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<Sorted> {
        let source = if self.runs.is_empty() {
            self.sort();
            Source::Memory(self.rows, self.entries.into_iter())
        } else {
            self.write_run()?;
            drop((self.rows, self.entries));
            Source::Runs(Merge::of(&self.spill, self.runs)?)
        };
        Ok(Sorted { source, failure: self.failure.map(|(_, error)| error) })
    }
}

pub(super) struct Sorted {
    source: Source,
    failure: Option<Error>,
}

enum Source {
    Memory(Vec<u8>, std::vec::IntoIter<Entry>),
    Runs(Merge),
}

impl Sorted {
    /// The body of the next row.
    #[inline]
    pub(super) fn next(&mut self) -> Result<Option<&[u8]>> {
        let row = match &mut self.source {
            Source::Memory(rows, entries) => entries.next().map(|entry| entry.row(rows)),
            Source::Runs(merge) => merge.next()?,
        };
        match row.map(|row| &row[HEAD + row.first_chunk().map_or([0; 2], lengths)[0]..]) {
            Some([]) => self.failure.take().map_or(Ok(None), Err),
            body => Ok(body),
        }
    }
}
