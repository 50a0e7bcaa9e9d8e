//! Runs a search into batches or into a file.

use std::io::{BufWriter, Read, Write};

use arrow_ipc::writer::StreamWriter;
use datapath::{Collector, Document, Error, Result, Search};

use crate::batcher::{Batcher, Sink};
use crate::failure::{Watched, cause_of, of_encoding};
use crate::numbered::{Numbered, in_row};
use crate::shape::Shapes;
use crate::spool::{Spool, Spooled, Survey};
use crate::{Batches, Schema};

/// What [`Table::write`] writes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Arrow's IPC stream.
    Arrow,
    /// Parquet, compressed with Snappy, in row groups of about 32 MiB of values.
    #[cfg(feature = "parquet")]
    Parquet,
    /// A sheet with a header, in which each cell has its own type. So it takes no schema.
    ///
    /// A string is never a formula. A number of over 15 digits is text, and arrays and objects are
    /// JSON text. Null and the empty string leave their cells empty. More than 1,048,575 rows,
    /// 16,384 columns or 32,767 characters in a cell is `limit-exceeded`.
    #[cfg(feature = "xlsx")]
    Xlsx,
}

/// The matches of a search as typed columns.
///
/// Each match is a row, as under [`Search::in_rows`]. One that is no object goes in the column
/// `value`. Without a [`schema`](Self::schema), a column gets the first of these types that holds all
/// its values exactly. Null fits each, and stands for a missing member too.
///
/// | Values | Type |
/// |---|---|
/// | strings, or only nulls | `Utf8` |
/// | booleans | `Boolean` |
/// | numbers without a point or an exponent | `Int64` |
/// | numbers that are the shortest spellings of floats, in value | `Float64` |
/// | numbers that need at most 38 digits together | `Decimal128` |
/// | arrays; objects of which some have members | `List`; `Struct`, down to 30 levels |
/// | any others | JSON text, as `Utf8` that is marked `arrow.json` |
///
/// XML and CSV have only text, so there a mixture of scalars is `Utf8`, and an element that repeats in
/// some records is a `List` in all. Computed and sorted rows count as JSON.
///
/// Until the types are known the rows wait, beyond 4 MiB in a file without a name in
/// [`std::env::temp_dir`]. More than 4,096 names at all depths together is `limit-exceeded`, and so
/// is a row of over 1 GiB. The output and the errors are the same for any number of threads.
#[derive(Debug, Clone)]
#[must_use]
pub struct Table {
    search: Search,
    schema: Option<Schema>,
    limit: Option<u64>,
    threads: usize,
}

/// Is told each document's number and outcome. Its own error ends the search.
type Report<'r> = dyn FnMut(usize, Result<u64>) -> Result<()> + Send + 'r;

impl Table {
    /// Takes every match, finds the columns, and searches on one thread.
    pub fn new(search: &Search) -> Self {
        Self { search: search.clone().in_rows(), schema: None, limit: None, threads: 1 }
    }

    /// Names the columns, so that no row waits. A value that does not fit is a `conversion` error, with
    /// the position of its match or else the number of its row.
    pub fn schema(self, schema: impl Into<Option<Schema>>) -> Self {
        Self { schema: schema.into(), ..self }
    }

    /// As [`Printer::limit`](datapath::Printer::limit).
    pub fn limit(self, rows: impl Into<Option<u64>>) -> Self {
        Self { limit: rows.into(), ..self }
    }

    /// As [`Printer::threads`](datapath::Printer::threads). As many again encode Parquet.
    pub fn threads(self, threads: usize) -> Self {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        Self { threads: if threads == 0 { cores() } else { threads }.min(64), ..self }
    }

    /// The rows of all `documents`. Without a schema, it searches them before it returns.
    ///
    /// # Errors
    ///
    /// The first of any document, here or from the batches.
    pub fn read<R: Read + Send + 'static>(
        &self,
        documents: impl IntoIterator<Item = Result<Document<'static, R>>, IntoIter: Send + 'static>,
    ) -> Result<Batches> {
        self.search.check()?;
        let (table, documents) = (self.clone(), documents.into_iter());
        let Some(schema) = self.schema.clone() else {
            let (schema, rows) = self.find_schema(documents, &mut stop_at_error)?;
            return Batches::of(schema.to_arrow(), move |sink| table.replay(rows, &schema, sink));
        };
        Batches::of(schema.to_arrow(), move |sink| {
            table.batch(documents, &schema, sink, &mut stop_at_error)
        })
    }

    /// Writes the rows of all `documents` to `out`, which needs no buffer.
    ///
    /// `report` is told each document's number and outcome, as by
    /// [`Printer::print_all`](datapath::Printer::print_all). An error there stops only its own
    /// document, and the output is still well formed.
    ///
    /// # Errors
    ///
    /// Those that end the whole table: the output's, and the limits on columns and rows.
    pub fn write<'a, R: Read + Send>(
        &self,
        documents: impl IntoIterator<Item = Result<Document<'a, R>>, IntoIter: Send>,
        format: Format,
        out: impl Write + Send,
        mut report: impl FnMut(usize, Result<u64>) + Send,
    ) -> Result<()> {
        self.search.check()?;
        let report = &mut |number, outcome| {
            report(number, outcome);
            Ok(())
        };
        let mut out = Watched::new(BufWriter::with_capacity(64 << 10, out));
        let written = match (format, &self.schema) {
            #[cfg(feature = "xlsx")]
            (Format::Xlsx, Some(_)) => Err(Error::with_kind(
                datapath::ErrorKind::Unsupported,
                "each cell of a sheet has its own type, so it takes no schema",
            )),
            #[cfg(feature = "xlsx")]
            (Format::Xlsx, None) => crate::sheet::Header::with_columns(self.search.column_names())
                .map_err(cause_of)
                .and_then(|header| self.spool(documents, header, report))
                .and_then(|(header, rows)| header.write(rows, &mut out)),
            (_, Some(schema)) => self.encode(format, schema, &mut out, |sink| {
                self.batch(documents, schema, sink, report)
            }),
            (_, None) => self.find_schema(documents, report).and_then(|(schema, rows)| {
                self.encode(format, &schema, &mut out, |sink| self.replay(rows, &schema, sink))
            }),
        };
        let written = written.and_then(|()| out.flush().map_err(Error::from_output));
        out.error.map_or(written, |error| Err(Error::from_output(error)))
    }

    /// Writes the batches that `fill` gives its sink.
    fn encode(
        &self,
        format: Format,
        schema: &Schema,
        out: &mut (dyn Write + Send),
        fill: impl FnOnce(&mut Sink<'_>) -> Result<()>,
    ) -> Result<()> {
        let schema = schema.to_arrow();
        match format {
            #[cfg(feature = "parquet")]
            Format::Parquet => {
                let file = crate::parquet_file::ParquetFile::new(out, schema, self.threads);
                let mut file = file.map_err(of_encoding)?;
                fill(&mut |batch| file.write(&batch).map_err(of_encoding))?;
                file.finish().map_err(of_encoding)
            }
            _ => {
                let mut stream = StreamWriter::try_new(out, &schema).map_err(of_encoding)?;
                fill(&mut |batch| {
                    stream.write(&batch).and_then(|()| stream.flush()).map_err(of_encoding)
                })?;
                stream.finish().map_err(of_encoding)
            }
        }
    }

    fn find_schema<'a, R: Read + Send>(
        &self,
        documents: impl IntoIterator<Item = Result<Document<'a, R>>, IntoIter: Send>,
        report: &mut Report<'_>,
    ) -> Result<(Schema, Spooled)> {
        let shapes = Shapes::with_columns(self.search.column_names()).map_err(cause_of)?;
        self.spool(documents, shapes, report).map(|(shapes, rows)| (shapes.into_schema(), rows))
    }

    fn spool<'a, R: Read + Send, S: Survey>(
        &self,
        documents: impl IntoIterator<Item = Result<Document<'a, R>>, IntoIter: Send>,
        survey: S,
        report: &mut Report<'_>,
    ) -> Result<(S, Spooled)> {
        let (spool, ending) = self.collect(documents, Spool::new(survey), report);
        ending.and_then(|()| spool.finish())
    }

    fn replay(&self, rows: Spooled, schema: &Schema, sink: &mut Sink<'_>) -> Result<()> {
        let table = Self { search: rows.search, schema: None, limit: None, threads: self.threads };
        // A line of the spool is a row, and no line of the user's.
        table.batch([Ok(rows.document)], schema, sink, &mut stop_at_error).map_err(|error| {
            match error.position().filter(|_| !error.is_output_failure()) {
                Some(position) => in_row(position.line(), &error),
                None => error,
            }
        })
    }

    fn batch<'a, R: Read + Send>(
        &self,
        documents: impl IntoIterator<Item = Result<Document<'a, R>>, IntoIter: Send>,
        schema: &Schema,
        sink: &mut Sink<'_>,
        report: &mut Report<'_>,
    ) -> Result<()> {
        let (mut batcher, ending) = self.collect(documents, Batcher::new(schema, sink), report);
        ending.and(batcher.end_batch())
    }

    /// Gives back the collector, and the error that has ended the whole search if one has.
    fn collect<'a, R: Read + Send, C: Collector>(
        &self,
        documents: impl IntoIterator<Item = Result<Document<'a, R>>, IntoIter: Send>,
        collector: C,
        report: &mut Report<'_>,
    ) -> (C, Result<()>) {
        let failure = std::sync::OnceLock::new();
        let documents = documents.into_iter().take_while(|_| failure.get().is_none());
        let on_end = |number, outcome| {
            let reported = match outcome {
                Err(error) if Error::is_output_failure(&error) => Err(cause_of(error)),
                outcome => report(number, outcome),
            };
            reported.unwrap_or_else(|error| drop(failure.set(error)));
        };
        let printer = self.search.printer().limit(self.limit).threads(self.threads);
        let collector = printer.collect(documents, Numbered::new(collector), on_end).inner;
        (collector, failure.into_inner().map_or(Ok(()), Err))
    }
}

fn stop_at_error(_: usize, outcome: Result<u64>) -> Result<()> {
    outcome.map(drop)
}
