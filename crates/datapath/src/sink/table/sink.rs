//! Turns matches into rows.

use std::io::Write;

use super::Table;

use super::columns::{Columns, VALUE};
use super::runs::RunWriter;
use crate::Result;
use crate::encode::CellWriter;
use crate::engine::{Collector, Location, Match, Needs, Selected, with_value};
use crate::error::limits::out_of_memory;
use crate::model::node::{Kind, Node};
use crate::sink::{Labels, Lines, match_path};
use crate::tape::TapeNode;

/// The name of the target that is the match itself.
const ITSELF: &[u8] = b".";

pub(crate) struct TableSink<'o> {
    table: &'o Table,
    labels: &'o Labels,
    lines: Lines<'o>,
    runs: RunWriter,
}

impl<'o> TableSink<'o> {
    pub(crate) fn new(table: &'o Table, labels: &'o Labels, lines: Lines<'o>) -> Self {
        Self { table, labels, lines, runs: RunWriter::default() }
    }

    #[inline]
    fn write<'a>(
        &mut self,
        value: &Selected<'a, impl TapeNode<'a>>,
        place: &Location<'_>,
    ) -> Result<()> {
        if place.tape.is_oversized() {
            make_room(value, place.span(), &mut self.lines.text)?;
        }
        let Some(columns) = &self.table.selected else {
            return match value.whole() {
                Some(node) => self.write_in_run(node, place),
                _ => self.write_in_run(value, place),
            };
        };
        let (cells, out) = (&self.table.cells, &mut self.lines.text);
        let start = out.len();
        write_labels(self.labels, cells, place, out);
        write_selected(value, columns, cells, out);
        cells.end_row(out, start);
        Ok(())
    }

    #[inline(never)]
    fn write_in_run<'a>(&mut self, value: &impl Node<'a>, place: &Location<'_>) -> Result<()> {
        let (cells, out) = (&self.table.cells, &mut self.lines.text);
        if out.is_empty() {
            self.runs.close();
        }
        let write = |out: &mut Vec<u8>| {
            let start = out.len();
            write_labels(self.labels, cells, place, out);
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
    value: &Selected<'a, impl TapeNode<'a>>,
    columns: &Columns,
    cells: &CellWriter,
    out: &mut Vec<u8>,
) {
    let Some(members) = value.columns() else {
        let own = columns.position(ITSELF).or_else(|| columns.position(VALUE));
        return (0..columns.len()).for_each(|column| match Some(column) == own {
            true => cells.value(value, out),
            false => cells.end_cell(out),
        });
    };
    let mut next = 0;
    for (column, value) in members {
        (next..column).for_each(|_| cells.end_cell(out));
        cells.value(&value, out);
        next = column + 1;
    }
    (next..columns.len()).for_each(|_| cells.end_cell(out));
}

#[inline]
fn write_labels(labels: &Labels, cells: &CellWriter, place: &Location<'_>, out: &mut Vec<u8>) {
    if let Some(name) = labels.name_at(place) {
        cells.text(name.as_bytes(), out);
    }
    if labels.shows_line {
        // Writing to a vector cannot fail.
        _ = write!(out, "{}", place.position().line());
        cells.end_cell(out);
    }
    if labels.shows_path {
        let mut path = Vec::new();
        match_path::write_of(place, &mut path);
        cells.text(&path, out);
    }
}

/// Makes sure of the memory for the row of a huge match, whose lack would otherwise abort.
#[cold]
fn make_room<'a>(
    value: &Selected<'a, impl TapeNode<'a>>,
    span: usize,
    out: &mut Vec<u8>,
) -> Result<()> {
    const HUGE: usize = 1 << 20;
    let size_of = |token: Option<&[u8]>| match token {
        Some([b'[' | b'{', ..]) | None => span,
        Some(scalar) => scalar.len(),
    };
    let size = match value.columns() {
        Some(columns) => columns.map(|(_, it)| size_of(it.first_token())).sum(),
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

impl Collector for TableSink<'_> {
    fn part(&mut self) -> Self {
        Self::new(self.table, self.labels, self.lines.part())
    }

    #[inline]
    fn take(&mut self, Match { place, .. }: &Match<'_>) -> Result<()> {
        with_value!(place, |value| self.write(&value, place))?;
        self.lines.flush_if_full()
    }

    fn commit(&mut self, part: Self) -> Result<()> {
        self.runs.close();
        self.lines.commit(part.lines)
    }

    fn size(&self) -> usize {
        self.lines.text.len()
    }

    fn flush(&mut self) -> Result<()> {
        self.lines.flush()
    }

    fn needs(&self) -> Needs {
        self.labels.needs()
    }
}
