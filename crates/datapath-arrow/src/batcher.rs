//! The collector that makes batches of matches whose schema is known.

use arrow_array::RecordBatch;
use arrow_array::cast::AsArray;
use arrow_schema::{DataType, SchemaRef};
use datapath::{Collector, ErrorKind, Match, Result};

use crate::cells::Cells;
use crate::failure::of_encoding;
use crate::fit::{Fitter, Row};
use crate::schema::Schema;

const BATCH_BYTES: usize = 1 << 20;
/// A wide table gets larger batches, or they would have few rows.
const BATCH_BYTES_AN_ARRAY: usize = 1 << 10;
const MOST_SPARES: usize = 4;

/// Takes each batch. Its error must be [fatal](crate::failure::fatal), or the output's.
pub(crate) type Sink<'s> = dyn FnMut(RecordBatch) -> Result<()> + Send + 's;

/// Where a batch ends depends on its rows alone, and so not on the threads.
pub(crate) struct Batcher<'s> {
    schema: &'s Schema,
    /// How many arrays a batch has.
    arrays: usize,
    cells: Cells,
    /// For each row, the bytes of those up to it.
    sizes: Vec<usize>,
    /// Those of committed parts, emptied. Growing new ones takes page faults and copies.
    spare: Vec<Cells>,
    /// None for a part.
    outlet: Option<(SchemaRef, &'s mut Sink<'s>)>,
}

impl<'s> Batcher<'s> {
    pub(crate) fn new(schema: &'s Schema, sink: &'s mut Sink<'s>) -> Self {
        let (arrays, cells) = (schema.row.arrays(), Cells::new(&schema.row));
        Self {
            schema,
            arrays,
            cells,
            sizes: Vec::new(),
            spare: Vec::new(),
            outlet: Some((schema.to_arrow(), sink)),
        }
    }

    fn bytes(&self) -> usize {
        self.sizes.last().copied().unwrap_or(0)
    }

    /// How many more bytes complete the batch.
    fn room(&self) -> usize {
        let most = BATCH_BYTES.max(self.arrays * BATCH_BYTES_AN_ARRAY);
        if self.outlet.is_some() { most.saturating_sub(self.bytes()) } else { usize::MAX / 2 }
    }

    /// Tells how many bytes it takes.
    #[inline]
    fn add_row(&mut self, found: &Match<'_>, is_careful: bool) -> Result<usize> {
        let fitter = Fitter { schema: self.schema, bytes: size_of::<usize>(), is_careful };
        let mut row = Row { cells: &mut self.cells, fitter };
        let added = found.view(&mut row).map(|()| row.fitter.bytes);
        added.inspect_err(|_| self.cells.truncate(&self.schema.row, self.sizes.len()))
    }

    /// Passes on the rows that it has.
    pub(crate) fn end_batch(&mut self) -> Result<()> {
        let Some((schema, sink)) = self.outlet.as_mut().filter(|_| !self.sizes.is_empty()) else {
            return Ok(());
        };
        let rows = self.cells.to_array(&DataType::Struct(schema.fields().clone()));
        // Each column would otherwise keep the room of the largest value that it ever had.
        if self.sizes.last() > Some(&(2 * BATCH_BYTES)) {
            self.cells = Cells::new(&self.schema.row);
        }
        self.cells.truncate(&self.schema.row, 0);
        self.sizes.clear();
        let batch = rows.and_then(|rows| {
            RecordBatch::try_new(schema.clone(), rows.as_struct().columns().to_vec())
        });
        sink(batch.map_err(of_encoding)?)
    }
}

impl Collector for Batcher<'_> {
    fn part(&mut self) -> Self {
        let cells = self.spare.pop().unwrap_or_else(|| Cells::new(&self.schema.row));
        Self { cells, spare: Vec::new(), sizes: Vec::new(), outlet: None, ..*self }
    }

    #[inline]
    fn take(&mut self, found: &Match<'_>) -> Result<()> {
        // A later member of the same name may replace a value that does not fit.
        let bytes = match self.add_row(found, false) {
            Err(error) if error.kind() != ErrorKind::LimitExceeded => self.add_row(found, true),
            added => added,
        }?;
        self.sizes.push(self.bytes() + bytes);
        if self.room() == 0 { self.end_batch() } else { Ok(()) }
    }

    fn commit(&mut self, mut part: Self) -> Result<()> {
        let (mut start, mut taken) = (0, 0);
        while start < part.sizes.len() {
            let (held, room) = (self.bytes(), self.room());
            let end = part.sizes.len().min(part.sizes.partition_point(|&it| it < taken + room) + 1);
            self.cells.extend(&self.schema.row, &part.cells, start..end);
            self.sizes.extend(part.sizes[start..end].iter().map(|size| size - taken + held));
            (start, taken) = (end, part.sizes[end - 1]);
            if self.room() == 0 {
                self.end_batch()?;
            }
        }
        if self.outlet.is_some() && self.spare.len() < MOST_SPARES && taken < BATCH_BYTES {
            part.cells.truncate(&self.schema.row, 0);
            self.spare.push(part.cells);
        }
        Ok(())
    }

    fn size(&self) -> usize {
        self.bytes()
    }
}
