//! Keeps rows until all their columns are known.

use std::io::{self, BufReader, BufWriter, Read, Seek, Write};

use tempfile::SpooledTempFile;

use super::columns::{Columns, VALUE};
use super::{Table, runs};
use crate::error::limits::out_of_memory;
use crate::{Error, Result};

/// Beyond this, rows go to a file that has no name, so that no ending leaves it behind.
const MOST_IN_MEMORY: usize = 4 << 20;
const BUFFER: usize = 256 << 10;

/// Takes the [runs] of a table in order, and prints the table in the end.
pub(crate) struct Spool<'t> {
    table: &'t Table,
    columns: Columns,
    /// Each batch of runs, after its length.
    batches: BufWriter<SpooledTempFile>,
    count: u64,
    has_failed: bool,
}

impl<'t> Spool<'t> {
    pub(super) fn new(table: &'t Table) -> Self {
        let batches = BufWriter::new(SpooledTempFile::new(MOST_IN_MEMORY));
        Self { table, columns: Columns::default(), batches, count: 0, has_failed: false }
    }

    /// Adds whole runs. After an error there is no table to print.
    pub(crate) fn add(&mut self, batch: &[u8]) -> Result<()> {
        self.count += 1;
        runs::split(batch)
            .try_for_each(|(names, _)| self.columns.place(names, drop))
            .and_then(|()| {
                let parts = [&batch.len().to_ne_bytes(), batch];
                parts.iter().try_for_each(|part| self.batches.write_all(part)).map_err(file_failure)
            })
            .inspect_err(|_| self.has_failed = true)
    }

    /// Prints the header and the rows, if there are any.
    pub(crate) fn print(self, out: impl Write) -> Result<()> {
        let Self { table, mut columns, batches, count, has_failed } = self;
        if has_failed || count == 0 {
            return Ok(());
        }
        let mut file = batches.into_inner().map_err(|error| file_failure(error.into_error()))?;
        file.rewind().map_err(file_failure)?;
        let has_names = columns.len() > 0;
        if !has_names {
            columns = Columns::named([VALUE].into_iter());
        }
        let (mut file, mut out) = (BufReader::new(file), BufWriter::with_capacity(BUFFER, out));
        out.write_all(&table.header_of(&columns)).map_err(Error::from_output)?;

        let (labels, width) = (table.labels.len(), table.labels.len() + columns.len());
        let (mut batch, mut places) = (Vec::new(), Vec::new());
        for _ in 0..count {
            read_batch(&mut file, &mut batch)?;
            let mut row = Vec::new();
            for (names, rows) in runs::split(&batch) {
                places.clear();
                places.extend(0..labels);
                columns.place(names, |column| places.push(labels + column))?;
                if places.len() == labels {
                    // The cell `{}` is shown only where there is nothing else to show.
                    places.push(if has_names { width } else { labels });
                }
                let written = if places.iter().copied().eq(0..width) {
                    out.write_all(rows)
                } else {
                    row.clear();
                    row.resize(width, &[][..]);
                    table.cells.spread(rows, &places, &mut row, &mut out)
                };
                written.map_err(Error::from_output)?;
            }
        }
        out.flush().map_err(Error::from_output)
    }

    /// The spool's own error, if `error` is the failure of a write to it.
    pub(crate) fn cause_of(error: Error) -> Error {
        match error.io_error().and_then(io::Error::get_ref) {
            Some(cause) if error.is_output_failure() && cause.is::<Error>() => {
                io::Error::from(error).downcast().unwrap_or_else(Error::from_output)
            }
            _ => error,
        }
    }
}

/// Each write must hold whole runs.
impl Write for Spool<'_> {
    fn write(&mut self, batch: &[u8]) -> io::Result<usize> {
        self.add(batch).map(|()| batch.len()).map_err(io::Error::other)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn read_batch(file: &mut impl Read, batch: &mut Vec<u8>) -> Result<()> {
    let mut length = [0; size_of::<usize>()];
    file.read_exact(&mut length).map_err(file_failure)?;
    let length = usize::from_ne_bytes(length);
    batch.try_reserve_exact(length.saturating_sub(batch.len())).map_err(|_| out_of_memory())?;
    batch.resize(length, 0);
    file.read_exact(batch).map_err(file_failure)
}

#[cold]
fn file_failure(cause: io::Error) -> Error {
    crate::sink::output::file_failure(cause).with_remedy(crate::Remedy::SelectColumns)
}
