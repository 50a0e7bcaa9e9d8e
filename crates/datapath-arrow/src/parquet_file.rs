//! Writes batches as Parquet, with the columns shared out among threads.

use std::io::Write;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread::{self, JoinHandle};

use arrow_array::cast::AsArray;
use arrow_array::{Array, RecordBatch};
use arrow_schema::{DataType, SchemaRef};
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::{
    ArrowColumnChunk, ArrowColumnWriter, ArrowLeafColumn, ArrowRowGroupWriterFactory,
    compute_leaves,
};
use parquet::basic::Compression;
use parquet::errors::Result;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::SerializedFileWriter;

/// A row group is held until it is whole, so this bounds the memory.
const GROUP_BYTES: usize = 32 << 20;
/// How many batches may wait for a thread.
const BACKLOG: usize = 4;

pub(crate) struct ParquetFile<W: Write + Send> {
    file: SerializedFileWriter<W>,
    factory: ArrowRowGroupWriterFactory,
    threads: usize,
    /// Those of the open row group, if there is one. The columns are dealt to them in turn.
    lanes: Vec<Lane>,
    group_bytes: usize,
}

/// Encodes some of the columns.
enum Lane {
    Here(Vec<ArrowColumnWriter>),
    Thread(SyncSender<Vec<ArrowLeafColumn>>, JoinHandle<Result<Vec<ArrowColumnChunk>>>),
}

impl<W: Write + Send> ParquetFile<W> {
    pub(crate) fn new(out: W, schema: SchemaRef, threads: usize) -> Result<Self> {
        // An index of pages would be held until the end, and so grow with the input.
        let properties = WriterProperties::builder()
            .set_compression(Compression::SNAPPY)
            .set_statistics_enabled(EnabledStatistics::Chunk)
            .set_offset_index_disabled(true);
        let (file, factory) = ArrowWriter::try_new(out, schema, Some(properties.build()))?
            .into_serialized_writer()?;
        Ok(Self { file, factory, threads, lanes: Vec::new(), group_bytes: 0 })
    }

    pub(crate) fn write(&mut self, batch: &RecordBatch) -> Result<()> {
        if self.lanes.is_empty() {
            let writers =
                self.factory.create_column_writers(self.file.flushed_row_groups().len())?;
            let count = self.threads.min(writers.len());
            let lanes = deal(writers, count).into_iter().map(|it| Lane::new(it, self.threads > 1));
            self.lanes = lanes.collect::<Result<_>>()?;
        }
        let mut leaves = Vec::new();
        for (field, column) in batch.schema_ref().fields().iter().zip(batch.columns()) {
            leaves.extend(compute_leaves(field, column)?);
            self.group_bytes += filled_bytes(column);
        }
        let hands = deal(leaves, self.lanes.len());
        self.lanes.iter_mut().zip(hands).try_for_each(|(lane, leaves)| lane.write(leaves))?;
        if self.group_bytes >= GROUP_BYTES { self.end_group() } else { Ok(()) }
    }

    fn end_group(&mut self) -> Result<()> {
        if self.lanes.is_empty() {
            return Ok(());
        }
        let hands = self.lanes.drain(..).map(|lane| lane.close().map(Vec::into_iter));
        let mut hands = hands.collect::<Result<Vec<_>>>()?;
        let mut group = self.file.next_row_group()?;
        for chunk in (0..hands.len()).cycle().map_while(|lane| hands[lane].next()) {
            chunk.append_to_row_group(&mut group)?;
        }
        self.group_bytes = 0;
        group.close().map(drop)
    }

    pub(crate) fn finish(mut self) -> Result<()> {
        self.end_group()?;
        self.file.close().map(drop)
    }
}

impl Lane {
    fn new(mut writers: Vec<ArrowColumnWriter>, has_thread: bool) -> Result<Self> {
        if !has_thread {
            return Ok(Self::Here(writers));
        }
        let (sender, batches) = sync_channel::<Vec<_>>(BACKLOG);
        let thread = thread::Builder::new().spawn(move || {
            batches.into_iter().try_for_each(|leaves| encode(&mut writers, &leaves))?;
            Self::Here(writers).close()
        })?;
        Ok(Self::Thread(sender, thread))
    }

    fn write(&mut self, leaves: Vec<ArrowLeafColumn>) -> Result<()> {
        match self {
            Self::Here(writers) => encode(writers, &leaves),
            // A thread that has ended tells why when it is joined.
            Self::Thread(sender, _) => sender.send(leaves).or(Ok(())),
        }
    }

    fn close(self) -> Result<Vec<ArrowColumnChunk>> {
        match self {
            Self::Here(writers) => writers.into_iter().map(ArrowColumnWriter::close).collect(),
            Self::Thread(sender, thread) => {
                drop(sender);
                thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            }
        }
    }
}

fn encode(writers: &mut [ArrowColumnWriter], leaves: &[ArrowLeafColumn]) -> Result<()> {
    writers.iter_mut().zip(leaves).try_for_each(|(writer, leaf)| writer.write(leaf))
}

fn deal<T>(items: Vec<T>, count: usize) -> Vec<Vec<T>> {
    let mut hands = Vec::from_iter((0..count).map(|_| Vec::new()));
    items.into_iter().enumerate().for_each(|(number, item)| hands[number % count].push(item));
    hands
}

/// About the most that `array` takes once it is encoded, where a null is a bit.
fn filled_bytes(array: &dyn Array) -> usize {
    let filled = array.len() - array.null_count();
    array.len().div_ceil(8)
        + match array.data_type() {
            DataType::Utf8 => 4 * filled + array.as_string::<i32>().values().len(),
            DataType::List(_) => filled_bytes(array.as_list::<i32>().values()),
            DataType::Struct(_) => {
                array.as_struct().columns().iter().map(|it| filled_bytes(it)).sum()
            }
            other => filled * other.primitive_width().unwrap_or(1),
        }
}
