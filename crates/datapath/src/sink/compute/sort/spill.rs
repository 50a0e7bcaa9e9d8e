//! Sorted runs in one temporary file, and their merging.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::{Arc, Mutex};

use super::{HEAD, lengths};
use crate::Result;
use crate::error::limits::out_of_memory;
use crate::input::lock;
use crate::sink::output::file_failure;

const BUFFER: usize = 128 << 10;
/// More runs are first merged into fewer, so that their buffers do not grow with the input.
const MOST_MERGED: usize = 128;

/// It is made when it is first needed, and has no name, so that no ending leaves it behind.
#[derive(Default)]
pub(crate) struct SpillFile(Mutex<Option<File>>);

impl SpillFile {
    /// Writes `rows` at its end, and tells where they lie.
    pub(super) fn append<'r>(
        &self,
        mut rows: impl Iterator<Item = &'r [u8]>,
    ) -> Result<Range<u64>> {
        let mut write = |file: &mut Option<File>| {
            let file = match file {
                Some(file) => file,
                none => none.insert(tempfile::tempfile()?),
            };
            let (start, mut out) =
                (file.seek(SeekFrom::End(0))?, BufWriter::with_capacity(BUFFER, file));
            rows.try_for_each(|row| out.write_all(row))?;
            Ok(start..out.stream_position()?)
        };
        write(&mut lock(&self.0)).map_err(file_failure)
    }
}

struct Run {
    file: Arc<SpillFile>,
    unread: Range<u64>,
}

impl Read for Run {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Some(file) = &mut *lock(&self.file.0) else { return Ok(0) };
        file.seek(SeekFrom::Start(self.unread.start))?;
        let length = file.take(self.unread.end - self.unread.start).read(buffer)?;
        self.unread.start += length as u64;
        Ok(length)
    }
}

/// The next row of a run. Its body is read only when its turn has come.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Next {
    key: Vec<u8>,
    /// Of equal keys, that of the earlier run comes first.
    run: usize,
    head: [u8; HEAD],
}

pub(super) struct Merge {
    runs: Vec<BufReader<Run>>,
    nexts: BinaryHeap<Reverse<Next>>,
    row: Vec<u8>,
}

/// Appends `length` bytes of `run`.
#[inline]
fn read(run: &mut BufReader<Run>, length: usize, out: &mut Vec<u8>) -> Result<()> {
    if let Some(bytes) = run.buffer().get(..length) {
        out.extend_from_slice(bytes);
        io::BufRead::consume(run, length);
        return Ok(());
    }
    let start = out.len();
    out.try_reserve_exact(length).map_err(|_| out_of_memory())?;
    out.resize(start + length, 0);
    run.read_exact(&mut out[start..]).map_err(file_failure)
}

impl Next {
    /// False at the end of the run.
    #[inline]
    fn advance(&mut self, run: &mut BufReader<Run>) -> Result<bool> {
        if run.buffer().is_empty() && run.get_ref().unread.is_empty() {
            return Ok(false);
        }
        run.read_exact(&mut self.head).map_err(file_failure)?;
        self.key.clear();
        read(run, lengths(&self.head)[0], &mut self.key).map(|()| true)
    }
}

impl Merge {
    pub(super) fn of(file: &Arc<SpillFile>, mut runs: Vec<Range<u64>>) -> Result<Self> {
        while runs.len() > MOST_MERGED {
            runs = runs
                .chunks(MOST_MERGED)
                .map(|some| Self::of_few(file, some)?.into_run(file))
                .collect::<Result<_>>()?;
        }
        Self::of_few(file, &runs)
    }

    fn of_few(file: &Arc<SpillFile>, ranges: &[Range<u64>]) -> Result<Self> {
        let mut merge = Self { runs: Vec::new(), nexts: BinaryHeap::new(), row: Vec::new() };
        for (number, range) in ranges.iter().enumerate() {
            let capacity = (range.end - range.start).min(BUFFER as u64) as usize;
            let mut run = BufReader::with_capacity(
                capacity,
                Run { file: file.clone(), unread: range.clone() },
            );
            let mut next = Next { key: Vec::new(), run: number, head: [0; HEAD] };
            merge.nexts.extend(next.advance(&mut run)?.then_some(Reverse(next)));
            merge.runs.push(run);
        }
        Ok(merge)
    }

    /// By now nothing else writes, so the batches lie end to end.
    fn into_run(mut self, file: &SpillFile) -> Result<Range<u64>> {
        let (mut run, mut batch) = (file.append(std::iter::empty())?, Vec::new());
        loop {
            let row = self.next()?;
            if row.is_none_or(|row| batch.len() + row.len() > BUFFER) {
                run.end = file.append([&*batch].into_iter().chain(row))?.end;
                batch.clear();
            } else {
                batch.extend_from_slice(row.unwrap_or_default());
            }
            if row.is_none() {
                return Ok(run);
            }
        }
    }

    /// The next row, with its head and its key.
    #[inline]
    pub(super) fn next(&mut self) -> Result<Option<&[u8]>> {
        let Some(mut first) = self.nexts.peek_mut() else { return Ok(None) };
        let (run, row) = (&mut self.runs[first.0.run], &mut self.row);
        row.clear();
        row.extend_from_slice(&first.0.head);
        row.extend_from_slice(&first.0.key);
        read(run, lengths(&first.0.head)[1], row)?;
        if !first.0.advance(run)? {
            PeekMut::pop(first);
        }
        Ok(Some(row))
    }
}
