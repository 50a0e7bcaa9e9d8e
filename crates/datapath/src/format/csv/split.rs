//! Cuts the text of a table into rows and cells.

use crate::error::limits;
use crate::format::fault::{Fault, malformed};
use crate::format::lanes::{Block, Lanes};
use crate::{Error, ErrorKind};

pub(super) const MOST_COLUMNS: usize = 1 << 20;

/// How a table is written.
#[derive(Debug, Clone, Copy)]
pub(super) struct Dialect {
    /// [`Dialect::ONE_COLUMN`] if it has none.
    pub(super) separator: u8,
    /// Whether blanks stand around its cells, as in `a, b`.
    pub(super) is_padded: bool,
    /// Whether a carriage return alone ends a line. Elsewhere that would split a row.
    pub(super) ends_at_return: bool,
    /// Whether it has backslash escapes in place of quotes.
    pub(super) has_escapes: bool,
}

impl Dialect {
    /// No byte of UTF-8.
    pub(super) const ONE_COLUMN: u8 = 0xFF;
}

/// A cell's text, without any quotes around it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Cell {
    pub(super) start: u32,
    pub(super) end: u32,
    pub(super) is_quoted: bool,
    /// Whether it is sure to be the inside of a JSON string as it stands.
    pub(super) is_plain: bool,
}

impl Cell {
    #[inline(always)]
    fn new(start: usize, end: usize, is_quoted: bool, is_plain: bool) -> Self {
        Self { start: start as u32, end: end as u32, is_quoted, is_plain }
    }

    #[inline(always)]
    pub(super) fn written<'t>(&self, text: &'t [u8]) -> &'t [u8] {
        &text[self.start as usize..self.end as usize]
    }

    /// Whether it has more than blanks, or than the byte that ends a file of DOS.
    #[inline(always)]
    pub(super) fn is_filled(&self, text: &[u8]) -> bool {
        self.written(text).iter().any(|byte| !matches!(byte, b' ' | b'\t' | 0x1A))
    }

    /// Its text without the escapes. `room` holds that if there are any.
    pub(super) fn content<'c>(
        &self,
        text: &'c [u8],
        dialect: Dialect,
        room: &'c mut Vec<u8>,
    ) -> &'c [u8] {
        let (mut rest, escape) = match self.written(text) {
            written if self.is_quoted => (written, b'"'),
            written if dialect.has_escapes => (written, b'\\'),
            written => return written,
        };
        room.clear();
        while let Some(at) = memchr::memchr(escape, rest) {
            let meant = match rest.get(at + 1) {
                Some(b't') => Some(b'\t'),
                Some(b'n') => Some(b'\n'),
                Some(b'r') => Some(b'\r'),
                other => other.copied().filter(|&it| it == escape),
            };
            room.extend_from_slice(&rest[..at]);
            room.push(meant.unwrap_or(escape));
            rest = &rest[at + 1 + usize::from(meant.is_some())..];
        }
        room.extend_from_slice(rest);
        room
    }
}

/// Why there is no next row.
pub(super) enum Halt {
    /// The text ends before it does.
    NeedsText,
    Fault(Fault),
}

/// The rows of a text.
pub(super) struct Rows<'t> {
    text: &'t [u8],
    dialect: Dialect,
    pub(super) is_last: bool,
    max_record: usize,
    /// Where the next row starts.
    pub(super) at: usize,
    specials: Specials,
    /// How far it had to read to find the last fault.
    reached: usize,
    /// Whether every cell of the last row is plain.
    pub(super) are_plain: bool,
}

/// The places of the separators, and of the bytes that CSV or JSON treat as more than themselves.
#[derive(Clone, Copy)]
struct Specials {
    /// Where the block starts whose further ones `mask` has.
    base: usize,
    mask: u64,
}

impl Specials {
    #[inline(always)]
    fn from(text: &[u8], base: usize, separator: u8) -> Self {
        let test = |bytes: Block| {
            let escaped = bytes.is(b'"').or(bytes.is(b'\\')).or(bytes.within(0, 0x1F));
            escaped.or(bytes.is(separator)).mask()
        };
        Self {
            base,
            mask: Block::load(text, base).or_else(|| last_block(text, base)).map_or(0, test),
        }
    }

    /// The length of the text if there are no more.
    #[inline(always)]
    fn next(&mut self, text: &[u8], separator: u8) -> usize {
        while self.mask == 0 {
            if self.base + Block::WIDTH >= text.len() {
                return text.len();
            }
            *self = Self::from(text, self.base + Block::WIDTH, separator);
        }
        let found = self.base + (self.mask.trailing_zeros() / Block::BITS) as usize;
        self.mask &= self.mask - 1;
        found
    }
}

#[cold]
fn last_block(text: &[u8], base: usize) -> Option<Block> {
    let mut padded = [0xFE; Block::WIDTH];
    padded[..text.len() - base].copy_from_slice(&text[base..]);
    Block::load(&padded, 0)
}

/// Where a cell ends, and where the next one or the next row starts.
struct End {
    cell: usize,
    next: usize,
    ends_row: bool,
}

impl<'t> Rows<'t> {
    pub(super) fn new(
        text: &'t [u8],
        at: usize,
        dialect: Dialect,
        is_last: bool,
        max_record: usize,
    ) -> Self {
        Self {
            text,
            dialect,
            is_last,
            max_record,
            at,
            reached: 0,
            are_plain: true,
            specials: Specials::from(text, at, dialect.separator),
        }
    }

    pub(super) fn go_to(&mut self, at: usize) {
        (self.at, self.specials) = (at, Specials::from(self.text, at, self.dialect.separator));
    }

    /// Goes past the line in which `offset` lies. False if that has not ended.
    pub(super) fn skip_line(&mut self, offset: usize) -> bool {
        let other = if self.dialect.ends_at_return { b'\r' } else { b'\n' };
        let end = memchr::memchr2(b'\n', other, &self.text[offset..]).map(|it| offset + it + 1);
        end.or(self.is_last.then_some(self.text.len())).map(|end| self.go_to(end)).is_some()
    }

    /// Puts the next row in `cells`. After a halt, it must be told where to go on.
    #[inline(always)]
    pub(super) fn next(&mut self, cells: &mut Vec<Cell>) -> Result<(), Halt> {
        let (start, split) = (self.at, self.split(cells));
        let end = match &split {
            Ok(()) => self.at,
            Err(Halt::NeedsText) => self.text.len(),
            Err(Halt::Fault(_)) => self.reached,
        };
        if end - start > self.max_record {
            return Err(Halt::Fault(Fault::new(limits::too_long(self.max_record), start)));
        }
        split
    }

    /// It is a function of its own, so that its loop has the registers to itself.
    #[inline(never)]
    fn split(&mut self, cells: &mut Vec<Cell>) -> Result<(), Halt> {
        let (text, Dialect { separator, is_padded, .. }) = (self.text, self.dialect);
        let (mut start, mut specials) = (self.at, self.specials);
        cells.clear();
        self.are_plain = true;
        if start == text.len() {
            return Err(Halt::NeedsText);
        }
        let next = loop {
            if cells.len() == MOST_COLUMNS {
                self.reached = start;
                let why = format!("a row may have {MOST_COLUMNS} cells");
                return Err(Halt::Fault(Fault::new(
                    Error::new(ErrorKind::LimitExceeded, why),
                    self.at,
                )));
            }
            let stop = specials.next(text, separator);
            match text.get(stop) {
                Some(&byte) if !is_padded && (byte == separator || byte == b'\n') => {
                    cells.push(Cell::new(start, stop, false, true));
                    start = stop + 1;
                    if byte == b'\n' {
                        break start;
                    }
                }
                _ => {
                    self.specials = specials;
                    let (cell, end) = self.any_cell(start, stop)?;
                    cells.push(cell);
                    self.are_plain &= cell.is_plain;
                    (start, specials) = (end.next, self.specials);
                    if end.ends_row {
                        break start;
                    }
                }
            }
        };
        (self.at, self.specials) = (next, specials);
        Ok(())
    }

    #[inline(always)]
    fn next_special(&mut self) -> usize {
        self.specials.next(self.text, self.dialect.separator)
    }

    /// The cell at `start`, in or after which the first special byte is at `stop`.
    #[inline(never)]
    fn any_cell(&mut self, mut start: usize, mut stop: usize) -> Result<(Cell, End), Halt> {
        let (text, Dialect { separator, is_padded, has_escapes, .. }) = (self.text, self.dialect);
        while is_padded && start < stop && text[start] == b' ' {
            start += 1;
        }
        let first_special = stop;
        let end = if text.get(start) == Some(&b'"') && !has_escapes {
            let (mut is_plain, mut has_edge) = (true, false);
            let close = loop {
                stop = self.next_special();
                match text.get(stop) {
                    Some(b'"') if text.get(stop + 1) != Some(&b'"') => break stop,
                    Some(b'"') => (_, is_plain) = (self.next_special(), false),
                    Some(&byte) => {
                        has_edge |= byte == separator || byte == b'\n' || byte == b'\r';
                        is_plain &= byte >= b' ' && byte != b'\\';
                    }
                    None if self.is_last => {
                        return Err(
                            self.fault("the quote that opens here is never closed", start..stop)
                        );
                    }
                    None => return Err(Halt::NeedsText),
                }
            };
            stop = self.next_special();
            let end = self.end_of_bare(close + 1, stop)?;
            if text[close + 1..end.cell].iter().all(|&byte| byte == b' ') {
                return Ok((Cell::new(start + 1, close, true, is_plain), end));
            }
            // Otherwise the quotes are text, as in `"Terna" of Skarvik`, unless that would cut the
            // cell in another place.
            if has_edge {
                let why = "the quote that opens here is closed in the middle of a cell; one is missing, or one inside must be doubled";
                return Err(self.fault(why, start..end.next));
            }
            end
        } else {
            self.end_of_bare(start, stop)?
        };
        let padding =
            text[start..end.cell].iter().rev().take_while(|&&byte| is_padded && byte == b' ');
        Ok((Cell::new(start, end.cell - padding.count(), false, first_special >= end.cell), end))
    }

    /// The end of the text without quotes at `start`, from the special byte at `stop` on.
    #[inline(always)]
    fn end_of_bare(&mut self, start: usize, mut stop: usize) -> Result<End, Halt> {
        let next = loop {
            match self.text.get(stop) {
                Some(&byte) if byte == self.dialect.separator => {
                    return Ok(End { cell: stop, next: stop + 1, ends_row: false });
                }
                Some(b'\n') => break stop + 1,
                Some(b'\r') if self.dialect.ends_at_return => break stop + 1,
                Some(_) => stop = self.next_special(),
                None if self.is_last => break stop,
                None => return Err(Halt::NeedsText),
            }
        };
        let returns =
            self.text[start..stop].iter().rev().take_while(|&&byte| byte == b'\r').count();
        Ok(End { cell: stop - returns, next, ends_row: true })
    }

    #[cold]
    fn fault(&mut self, why: &str, cell: std::ops::Range<usize>) -> Halt {
        self.reached = cell.end;
        Halt::Fault(Fault::new(malformed(why), cell.start))
    }
}
