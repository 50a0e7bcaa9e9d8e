//! Rows that are ready, and the way in which they become matches again.

use super::Setup;
use crate::compute::index_rows;
use crate::engine::{
    Collector, Event, Flattening, Frames, Location, Match, Origin, Part, ValueRef,
};
use crate::error::limits::reserve;
use crate::model::node::Kind;
use crate::sink::match_path;
use crate::tape::Tape;
use crate::tape::index::TokenIndex;
use crate::{Position, Result};

/// So much is indexed at once, and stays in the cache until it has been taken.
const BATCH: usize = 64 << 10;

#[derive(Default)]
pub(crate) struct Rows {
    /// A line of compact JSON for each.
    lines: Vec<u8>,
    /// Empty if rows have none.
    origins: Vec<Origin>,
    origin_bytes: usize,
}

/// What follows a row of the record at `place`: a line feed, its position, its path, another line
/// feed and the document's name.
pub(super) fn origin_of(place: &Location<'_>, setup: &Setup) -> Vec<u8> {
    let mut bytes = vec![b'\n'];
    let position = setup.needs.positions.then(|| place.position());
    let words =
        position.map_or([0; 4], |it| [it.line, it.column, it.offset, it.is_in_range.into()]);
    bytes.extend(words.into_iter().flat_map(u64::to_ne_bytes));
    if setup.needs.paths {
        match_path::write_of(place, &mut bytes);
    }
    bytes.push(b'\n');
    bytes.extend(setup.name.iter().flat_map(|name| name.bytes()));
    bytes
}

fn read_origin(bytes: &[u8]) -> Option<Origin> {
    let (words, rest) = bytes.split_first_chunk::<32>()?;
    let [line, column, offset, is_in_range] =
        std::array::from_fn(|at| u64::from_ne_bytes(words.as_chunks().0[at]));
    let (path, name) = rest.split_at(memchr::memchr(b'\n', rest)?);
    let text = |bytes: &[u8]| (!bytes.is_empty()).then(|| String::from_utf8_lossy(bytes).into());
    Some(Origin {
        position: (line > 0).then_some(Position {
            line,
            column,
            offset,
            is_in_range: is_in_range > 0,
        }),
        path: text(path),
        name: text(&name[1..]),
    })
}

impl Rows {
    #[inline]
    pub(super) fn push(&mut self, mut row: &[u8], has_origin: bool) -> Result<()> {
        if has_origin && let Some(end) = memchr::memchr(b'\n', row) {
            self.origins.extend(read_origin(&row[end + 1..]));
            self.origin_bytes += size_of::<Origin>() + row.len() - end;
            row = &row[..end];
        }
        reserve(&mut self.lines, row.len() + 1)?;
        self.lines.extend_from_slice(row);
        self.lines.push(b'\n');
        Ok(())
    }

    pub(super) fn append(&mut self, mut later: Self) -> Result<()> {
        reserve(&mut self.lines, later.lines.len())?;
        self.lines.append(&mut later.lines);
        self.origins.append(&mut later.origins);
        self.origin_bytes += later.origin_bytes;
        Ok(())
    }

    pub(super) fn size(&self) -> usize {
        self.lines.len() + self.origin_bytes
    }

    #[inline]
    pub(super) fn is_full(&self) -> bool {
        self.size() >= BATCH
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    fn clear(&mut self) {
        self.lines.clear();
        self.origins.clear();
        self.origin_bytes = 0;
    }
}

/// Stands at one row after another, on a tape of its own.
#[derive(Default)]
pub(crate) struct Replay {
    /// None until a collector has needed it.
    tape: Option<Box<Tape<'static>>>,
    origins: std::vec::IntoIter<Origin>,
    frames: Frames,
    parts: Vec<Part>,
    /// The current row of the tape, and the one after that value.
    row: usize,
    next: usize,
}

impl Replay {
    /// Takes all of `rows`, and stands before the first.
    pub(crate) fn load(&mut self, rows: &mut Rows) -> Result<()> {
        (self.next, self.origins) =
            (TokenIndex::FIRST, std::mem::take(&mut rows.origins).into_iter());
        let indexed = index_rows(&rows.lines, self.tape.get_or_insert_default());
        rows.clear();
        indexed
    }

    /// Moves to the next row. False if there is none.
    pub(crate) fn advance(&mut self, setup: &Setup) -> bool {
        let Some(tape) = self.tape.as_deref().filter(|tape| self.next < tape.index.len()) else {
            self.row = 0;
            return false;
        };
        (self.row, self.next) = (self.next, tape.index.after(self.next).unwrap_or(usize::MAX));
        **self.frames.origin.get_or_insert_default() = self.origins.next().unwrap_or_default();
        if setup.flattening == Flattening::Columns {
            Part::list_members(tape, self.row, &setup.computation.rows.selection, &mut self.parts);
        }
        true
    }

    pub(crate) fn current<'r>(&'r self, setup: &'r Setup) -> Option<Match<'r>> {
        let place = Location {
            shape: None,
            plan: &setup.computation.rows,
            tape: self.tape.as_deref().filter(|_| self.row != 0)?,
            at: ValueRef::at(self.row),
            frames: &self.frames,
            root: Kind::Object,
            is_array: false,
            parts: &self.parts,
        };
        Some(Match { place, path: None, is_strict: false })
    }

    /// Gives `collector` all of `rows`.
    pub(super) fn give(
        &mut self,
        rows: &mut Rows,
        setup: &Setup,
        collector: &mut impl Collector,
    ) -> Result<()> {
        if rows.is_empty() {
            return Ok(());
        }
        if !collector.notice(Event::Lines(&rows.lines)).inspect_err(|_| rows.clear())? {
            rows.clear();
            return Ok(());
        }
        self.load(rows)?;
        while self.advance(setup) {
            self.current(setup).map_or(Ok(()), |row| collector.take(&row))?;
        }
        Ok(())
    }
}
