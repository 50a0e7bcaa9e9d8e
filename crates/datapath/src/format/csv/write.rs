//! Writes rows as JSON objects, with their rows on the tape.

use super::columns::{self, Column, Columns};
use super::split::{Cell, Dialect};
use crate::Result;
use crate::error::limits::reserve;
use crate::format::converted::Json;
use crate::format::fault::{Fault, Outcome};
use crate::format::lanes::{Lanes, Wide};
use crate::model::write;
use crate::tape::index::tag;
use crate::tape::source::Mark;

/// To copy this much at once, and write over the excess, is quicker than a call of `memcpy`.
pub(super) const BLOCK: usize = 32;

/// It makes room for many rows at once, and takes back what is left when it is dropped.
pub(super) struct Writer<'w, 'j> {
    out: &'w mut Json<'j>,
    columns: &'w Columns,
    dialect: Dialect,
    /// How much of the text, the index and the marks is written.
    bytes: usize,
    rows: usize,
    marks: usize,
    /// The JSON of the row's cells that are not plain, and where each ends in that.
    escaped: Vec<u8>,
    escaped_ends: Vec<usize>,
    content: Vec<u8>,
}

impl Drop for Writer<'_, '_> {
    fn drop(&mut self) {
        self.out.text.truncate(self.bytes);
        self.out.index.truncate(self.rows);
        self.out.marks.truncate(self.marks);
        self.out.end_root();
    }
}

#[inline(always)]
fn copy(text: &[u8], start: usize, length: usize, out: &mut [u8], at: usize) -> usize {
    match (text.get(start..start + BLOCK), out.get_mut(at..at + BLOCK)) {
        (Some(block), Some(room)) if length <= BLOCK => room.copy_from_slice(block),
        _ => out[at..at + length].copy_from_slice(&text[start..start + length]),
    }
    at + length
}

/// As [`columns::number`], where most are integers that one test shows.
#[inline(always)]
fn number(text: &[u8], start: usize, length: usize, mark: u8) -> Option<usize> {
    if let Some(bytes) = Wide::load(text, start)
        && length < Wide::WIDTH
        && text[start] != b'0'
        && bytes.within(0, u8::MAX).without(bytes.within(b'0', b'9')).mask().trailing_zeros()
            / Wide::BITS
            == length as u32
        && length > 0
    {
        return Some(length);
    }
    columns::number(&text[start..start + length], mark)
}

impl<'w, 'j> Writer<'w, 'j> {
    pub(super) fn new(
        out: &'w mut Json<'j>,
        columns: &'w Columns,
        dialect: Dialect,
    ) -> Result<Self> {
        out.index.reserve(0)?;
        let (bytes, rows, marks) = (out.text.len(), out.index.len(), out.marks.len());
        Ok(Self {
            out,
            columns,
            dialect,
            bytes,
            rows,
            marks,
            escaped: Vec::new(),
            escaped_ends: Vec::new(),
            content: Vec::new(),
        })
    }

    #[inline(always)]
    pub(super) fn is_full(&self) -> bool {
        self.bytes >= self.out.full
    }

    #[cold]
    fn make_room(&mut self, bytes: usize, cells: usize) -> Result<()> {
        const BYTES: usize = 16 << 10;
        const CELLS: usize = 1 << 10;
        let out = &mut *self.out;
        if out.text.len() < self.bytes + bytes {
            out.reserve(bytes + BYTES, 0)?;
            out.text.resize(self.bytes + bytes + BYTES, 0);
        }
        if out.index.len() <= self.rows + 4 * cells || out.marks.len() < self.marks + cells {
            let cells = cells + CELLS;
            out.reserve(0, cells).and_then(|()| out.index.reserve(5 * cells))?;
            out.index.grow((self.rows + 5 * cells).saturating_sub(out.index.len()));
            out.marks.resize(self.marks + cells, Mark { json: 0, source: 0 });
        }
        Ok(())
    }

    #[inline(never)]
    fn escape(&mut self, cells: &[Cell], text: &[u8]) -> Result<usize> {
        self.escaped.clear();
        self.escaped_ends.clear();
        for cell in cells.iter().filter(|cell| !cell.is_plain) {
            reserve(&mut self.content, (cell.end - cell.start) as usize)?;
            let content = cell.content(text, self.dialect, &mut self.content);
            reserve(&mut self.escaped, write::most_bytes(content))?;
            write::string(content, &mut self.escaped);
            self.escaped_ends.push(self.escaped.len());
        }
        Ok(self.escaped.len())
    }

    /// There are no more `cells` than columns, and at least one.
    #[inline(always)]
    pub(super) fn row(&mut self, cells: &[Cell], are_plain: bool, text: &[u8]) -> Outcome {
        let (start, count) = (cells[0].start as usize, cells.len());
        self.out.start_root(start)?;
        let escaped = if are_plain { Ok(0) } else { self.escape(cells, text) };
        let Column { label, label_length, .. } = self.columns.all[count - 1];
        let written = cells[count - 1].end as usize - start + (label + label_length) as usize;
        let bytes =
            written + 4 * count + BLOCK + escaped.map_err(|error| Fault::new(error, start))?;
        let out = &*self.out;
        if out.text.len() < self.bytes + bytes
            || out.index.len() <= self.rows + 4 * count
            || out.marks.len() < self.marks + count
        {
            self.make_room(bytes, count).map_err(|error| Fault::new(error, start))?;
        }
        self.fill(cells, text);
        Ok(())
    }

    /// It is a function of its own, so that its loop has the registers to itself.
    #[inline(never)]
    fn fill(&mut self, cells: &[Cell], text: &[u8]) {
        let Json { text: json, lead, marks, index, .. } = &mut *self.out;
        let (json, labels, (first, span)) =
            (&mut json[*lead..], &self.columns.labels[..], (self.rows, 4 * cells.len()));
        let (tags, offsets) =
            (&mut index.tags[first..=first + span], &mut index.offsets[first..=first + span]);
        let places = tags
            .as_chunks_mut::<4>()
            .0
            .iter_mut()
            .zip(offsets.as_chunks_mut::<4>().0)
            .zip(&mut marks[self.marks..]);
        let (mut at, mut escaped) = (self.bytes - *lead, 0_usize);
        for ((cell, column), ((tags, offsets), mark)) in
            cells.iter().zip(&self.columns.all).zip(places)
        {
            let (member, start, length) =
                (at as u32, cell.start as usize, (cell.end - cell.start) as usize);
            // The quote after the label stays only before a string.
            let value =
                copy(labels, column.label as usize, column.label_length as usize + 1, json, at) - 1;
            let tag = if !cell.is_plain {
                let (from, to) = (
                    escaped.checked_sub(1).map_or(0, |it| self.escaped_ends[it]),
                    self.escaped_ends[escaped],
                );
                (at, escaped) = (copy(&self.escaped, from, to - from, json, value), escaped + 1);
                column.tag
            } else if length == 0 && !cell.is_quoted {
                at = copy(b"null", 0, 4, json, value);
                b'n'
            } else if let Some(point) =
                column.mark.and_then(|mark| number(text, start, length, mark))
            {
                at = copy(text, start, length, json, value);
                if point < length && json[value + point] == b',' {
                    json[value + point] = b'.';
                }
                tag::CELL_NUMBER
            } else {
                at = copy(text, start, length, json, value + 1) + 1;
                json[at - 1] = b'"';
                column.tag
            };
            (*tags, *offsets) =
                ([b',', b'"', b':', tag], [member, member + 1, value as u32 - 1, value as u32]);
            *mark = Mark { json: member, source: cell.start - u32::from(cell.is_quoted) };
        }
        (tags[0], tags[span], offsets[span], json[at]) = (b'{', b'}', at as u32, b'}');
        (index.spans[first], index.spans[first + span]) = (span as u32, span as u32);
        (self.bytes, self.rows, self.marks) =
            (*lead + at + 1, first + span + 1, self.marks + cells.len());
    }
}
