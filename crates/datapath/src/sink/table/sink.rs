//! Turns matches into rows.

use std::io::Write;

use smallvec::SmallVec;

use super::Table;
use super::cell::CellWriter;
use super::columns::{Columns, VALUE};
use super::runs::RunWriter;
use crate::Result;
use crate::engine::trim::Trimmed;
use crate::engine::{Place, Sink};
use crate::error::limits::out_of_memory;
use crate::model::node::{Kind, Node};
use crate::sink::{Labels, Lines, Printing, match_path};

/// The name of the target that is the match itself.
const ITSELF: &[u8] = b".";

pub(crate) struct TableSink<'o> {
    table: &'o Table,
    labels: Labels,
    lines: Lines<'o>,
    runs: RunWriter,
}

impl<'o> TableSink<'o> {
    pub(crate) fn new(table: &'o Table, labels: Labels, lines: Lines<'o>) -> Self {
        Self { table, labels, lines, runs: RunWriter::default() }
    }

    #[inline]
    fn write<'a>(
        &mut self,
        value: &Trimmed<'_, 'a, impl Node<'a>>,
        place: &Place<'_>,
    ) -> Result<()> {
        if place.tape.is_oversized() {
            make_room(value, place.span(), &mut self.lines.text)?;
        }
        let Some(columns) = &self.table.selected else {
            return match value {
                Trimmed::Whole(node) => self.write_in_run(node, place),
                _ => self.write_in_run(value, place),
            };
        };
        let (cells, out) = (&self.table.cells, &mut self.lines.text);
        let start = out.len();
        write_labels(&self.labels, cells, place, out);
        write_selected(value, columns, cells, out);
        cells.end_row(out, start);
        Ok(())
    }

    #[inline(never)]
    fn write_in_run<'a>(&mut self, value: &impl Node<'a>, place: &Place<'_>) -> Result<()> {
        let (cells, out) = (&self.table.cells, &mut self.lines.text);
        if out.is_empty() {
            self.runs.close();
        }
        let write = |out: &mut Vec<u8>| {
            let start = out.len();
            write_labels(&self.labels, cells, place, out);
            let first_cell = out.len();
            value.members().for_each(|(_, member)| cells.value(&member, out));
            if out.len() == first_cell {
                cells.value(value, out);
            }
            cells.end_row(out, start);
        };
        let written = match value.kind() {
            Kind::Object => self.runs.row(|| value.members().map(|(name, _)| name), out, write),
            _ => self.runs.row(|| [VALUE].into_iter(), out, write),
        };
        written.map_err(|error| place.locate(error))
    }
}

#[inline]
fn write_selected<'a>(
    value: &Trimmed<'_, 'a, impl Node<'a>>,
    columns: &Columns,
    cells: &CellWriter,
    out: &mut Vec<u8>,
) {
    let Trimmed::Selected(members) = value else {
        let own = columns.position(ITSELF).or_else(|| columns.position(VALUE));
        return (0..columns.len()).for_each(|column| match Some(column) == own {
            true => cells.value(value, out),
            false => cells.end_cell(out),
        });
    };
    if members.iter().map(|(target, _)| target.column).eq(0..columns.len()) {
        return members.iter().for_each(|(_, picked)| cells.value(&picked.as_node(), out));
    }
    let mut row = SmallVec::<[_; 16]>::from_elem(None, columns.len());
    members.iter().for_each(|(target, picked)| row[target.column] = Some(picked));
    for cell in &row {
        match cell {
            Some(picked) => cells.value(&picked.as_node(), out),
            None => cells.end_cell(out),
        }
    }
}

#[inline]
fn write_labels(labels: &Labels, cells: &CellWriter, place: &Place<'_>, out: &mut Vec<u8>) {
    if let Some(name) = &labels.name {
        cells.text(name.as_bytes(), out);
    }
    if labels.shows_line {
        // Writing to a vector cannot fail.
        _ = write!(out, "{}", place.position().line());
        cells.end_cell(out);
    }
    if labels.shows_path {
        let mut path = Vec::new();
        match_path::write(place.steps(), &mut path);
        cells.text(&path, out);
    }
}

/// Makes sure of the memory for the row of a huge match, whose lack would otherwise abort.
#[cold]
fn make_room<'a>(
    value: &Trimmed<'_, 'a, impl Node<'a>>,
    span: usize,
    out: &mut Vec<u8>,
) -> Result<()> {
    const HUGE: usize = 1 << 20;
    let size_of = |token: Option<&[u8]>| match token {
        Some([b'[' | b'{', ..]) | None => span,
        Some(scalar) => scalar.len(),
    };
    let size = match value {
        Trimmed::Selected(_) => value.members().map(|(_, it)| size_of(it.first_token())).sum(),
        _ => span,
    };
    let size = size.min(span);
    if size > HUGE {
        // Escapes can double a cell, and two copies of it may be made on the way.
        out.try_reserve_exact(size.saturating_mul(4)).map_err(|_| out_of_memory())?;
        out.shrink_to(out.len() + 2 * size + HUGE);
    }
    Ok(())
}

impl Sink for TableSink<'_> {
    /// A row, or a run of one row.
    type Held = Box<[u8]>;

    #[inline]
    fn wants_paths(&self) -> bool {
        self.labels.shows_path
    }

    #[inline]
    fn is_full(&self) -> bool {
        self.lines.is_full()
    }

    #[inline]
    fn take<'a>(&mut self, value: Trimmed<'_, 'a, impl Node<'a>>, place: &Place<'_>) -> Result<()> {
        self.write(&value, place)?;
        self.lines.add(1)
    }

    fn hold<'a>(
        &mut self,
        value: Trimmed<'_, 'a, impl Node<'a>>,
        place: &Place<'_>,
    ) -> Result<(Self::Held, usize)> {
        let start = self.lines.text.len();
        self.runs.close();
        self.write(&value, place)?;
        self.runs.close();
        let row: Box<[u8]> = self.lines.text.drain(start..).as_slice().into();
        let size = row.len();
        Ok((row, size))
    }

    fn take_held(&mut self, row: Self::Held) -> Result<()> {
        if self.is_full() {
            return Ok(());
        }
        self.runs.close();
        self.lines.text.try_reserve(row.len()).map_err(|_| out_of_memory())?;
        self.lines.text.extend_from_slice(&row);
        self.lines.add(1)
    }

    fn flush(&mut self) -> Result<()> {
        self.lines.flush()
    }
}

impl<'o> Printing<'o> for TableSink<'o> {
    fn with_lines(&self, lines: Lines<'o>) -> Self {
        Self::new(self.table, self.labels.clone(), lines)
    }

    fn lines(&mut self) -> &mut Lines<'o> {
        &mut self.lines
    }
}
