//! Writes batches as Parquet, with the columns shared out among threads.

mod lane;

use std::io::Write;

use arrow_array::cast::AsArray;
use arrow_array::{Array, RecordBatch};
use arrow_schema::{DataType, SchemaRef};
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::{ArrowRowGroupWriterFactory, compute_leaves};
use parquet::basic::Compression;
use parquet::errors::Result;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::SerializedFileWriter;

use self::lane::{Lane, Order};

/// A row group is held until it is whole, so this bounds the memory.
const GROUP_BYTES: usize = 32 << 20;

pub(crate) struct ParquetFile<W: Write + Send> {
    file: SerializedFileWriter<W>,
    factory: ArrowRowGroupWriterFactory,
    /// The columns are dealt to them in turn.
    lanes: Vec<Lane>,
    /// 0 unless a row group is open.
    group_bytes: usize,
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
        let count = threads.min(file.schema_descr().num_columns());
        let lanes = (0..count).map(|_| Lane::new(threads > 1)).collect::<Result<_>>()?;
        Ok(Self { file, factory, lanes, group_bytes: 0 })
    }

    pub(crate) fn write(&mut self, batch: &RecordBatch) -> Result<()> {
        if self.group_bytes == 0 {
            let writers =
                self.factory.create_column_writers(self.file.flushed_row_groups().len())?;
            self.deal(writers, Order::Open);
        }
        let mut leaves = Vec::new();
        for (field, column) in batch.schema_ref().fields().iter().zip(batch.columns()) {
            leaves.extend(compute_leaves(field, column)?);
            self.group_bytes += filled_bytes(column);
        }
        self.deal(leaves, Order::Write);
        if self.group_bytes >= GROUP_BYTES { self.end_group() } else { Ok(()) }
    }

    /// Gives each lane an order with the `items` of its columns.
    fn deal<T>(&mut self, items: Vec<T>, order: impl Fn(Vec<T>) -> Order) {
        let count = self.lanes.len();
        let mut hands = Vec::from_iter((0..count).map(|_| Vec::new()));
        items.into_iter().enumerate().for_each(|(number, item)| hands[number % count].push(item));
        self.lanes.iter_mut().zip(hands).for_each(|(lane, hand)| lane.give(order(hand)));
    }

    fn end_group(&mut self) -> Result<()> {
        if self.group_bytes == 0 {
            return Ok(());
        }
        self.lanes.iter_mut().for_each(|lane| lane.give(Order::Close));
        let hands = self.lanes.iter().map(|lane| lane.chunks().map(Vec::into_iter));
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
