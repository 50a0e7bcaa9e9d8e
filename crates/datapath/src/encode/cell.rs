//! Writes the cells of CSV and TSV.

use std::io::{self, Write};

use super::formula;
use super::style::write_text;
use crate::model::node::{Kind, Node};

/// What stands for a row of one empty cell, since readers of CSV pass over an empty line.
const EMPTY: &[u8] = b"\"\"";
const SURROGATE_LEAD: u8 = 0xED;

/// What stands between two cells, which decides how they are escaped.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[repr(u8)]
pub(crate) enum Separator {
    Comma = b',',
    Tab = b'\t',
}

#[derive(Debug)]
pub(crate) struct CellWriter {
    separator: Separator,
    guards_text: bool,
    /// Whether a text that starts with a byte may need the guard.
    is_suspect: [bool; 256],
}

impl CellWriter {
    pub(crate) fn new(separator: Separator, guards_text: bool) -> Self {
        let is_suspect = formula::MAY_START.map(|may_start| may_start && guards_text);
        Self { separator, guards_text, is_suspect }
    }

    /// Appends the cell of a value, and a separator.
    #[inline(always)]
    pub(crate) fn value<'a>(&self, value: &impl Node<'a>, out: &mut Vec<u8>) {
        match value.first_token() {
            Some(token @ [b'"', text @ .., b'"']) if self.is_plain(text, &token[2..]) => {
                out.extend_from_slice(text)
            }
            Some(number @ [b'0'..=b'9', ..]) => out.extend_from_slice(number),
            _ => return self.any_value(value, out),
        }
        self.end_cell(out);
    }

    #[inline(never)]
    fn any_value<'a>(&self, value: &impl Node<'a>, out: &mut Vec<u8>) {
        let start = out.len();
        match value.kind() {
            Kind::String => return self.text(&value.scalar_text(), out),
            Kind::Object if let Some(text) = value.mixed_text() => return self.text(&text, out),
            Kind::Array | Kind::Object => {
                value.write_compact(out);
                self.escape_from(start, out);
            }

            Kind::Null => {}
            Kind::Number if *value.scalar_text() == *b"-Infinity" => {
                return self.text(b"-Infinity", out);
            }
            Kind::Bool | Kind::Number => out.extend_from_slice(&value.scalar_text()),
        }
        self.end_cell(out);
    }

    /// Appends the cell of a string or a name, and a separator.
    #[inline]
    pub(crate) fn text(&self, text: &[u8], out: &mut Vec<u8>) {
        // With no byte at hand after the last, each stands in for its next, so any `;` counts.
        if self.is_plain(text, text) {
            out.extend_from_slice(text);
        } else if !has(text, |byte| byte == SURROGATE_LEAD) {
            self.escape(text, out);
        } else {
            let halves = memchr::memchr_iter(SURROGATE_LEAD, text).count();
            let mut whole = Vec::with_capacity(text.len() + 3 * halves);
            write_text(text, &mut whole);
            self.escape(&whole, out);
        }
        self.end_cell(out);
    }

    /// Whether `text` is its own cell, and would be the same as the inside of a JSON string.
    /// `nexts` has the byte after each of its own.
    #[inline(always)]
    fn is_plain(&self, text: &[u8], nexts: &[u8]) -> bool {
        let may_start_formula = |byte, next| (byte == b';') & (b'+'..=b'@').contains(&next);
        !text.first().is_some_and(|&byte| self.is_suspect[usize::from(byte)])
            && !has_pair(text, nexts, |byte, next| {
                may_need_escape(byte) | may_start_formula(byte, next)
            })
    }

    /// Whether `text` needs quotes or backslashes.
    fn has_special(&self, text: &[u8]) -> bool {
        let (separator, escape) = (self.separator as u8, if self.is_csv() { b'"' } else { b'\\' });
        has(text, |byte| (byte == separator) | (byte == escape) | (byte == b'\n') | (byte == b'\r'))
    }

    #[inline]
    pub(crate) fn end_cell(&self, out: &mut Vec<u8>) {
        out.push(self.separator as u8);
    }

    /// Ends the row that starts at `start`, in place of its last separator.
    #[inline]
    pub(crate) fn end_row(&self, out: &mut Vec<u8>, start: usize) {
        out.pop();
        if out.len() == start && self.separator == Separator::Comma {
            out.extend_from_slice(EMPTY);
        }
        out.push(b'\n');
    }

    /// Writes whole `rows` again, with each cell at its one of `places` in `row`, which starts out
    /// empty. A cell whose place lies outside is dropped.
    pub(crate) fn spread<'r>(
        &self,
        mut rows: &'r [u8],
        places: &[usize],
        row: &mut [&'r [u8]],
        out: &mut impl Write,
    ) -> io::Result<()> {
        while !rows.is_empty() {
            for &place in places {
                let (cell, rest) = rows.split_at(self.cell_length(rows));
                if let Some(slot) = row.get_mut(place) {
                    *slot = if cell == EMPTY && self.is_csv() { b"" } else { cell };
                }
                rows = &rest[1..];
            }
            if matches!(row, [[]]) && self.is_csv() {
                out.write_all(EMPTY)?;
            }
            for (cell, left) in row.iter().zip((0..row.len()).rev()) {
                if !cell.is_empty() {
                    out.write_all(cell)?;
                }
                out.write_all(&[if left == 0 { b'\n' } else { self.separator as u8 }])?;
            }
        }
        Ok(())
    }

    /// The length of the first cell of `rows`, which this has written.
    #[inline]
    fn cell_length(&self, rows: &[u8]) -> usize {
        if !(self.is_csv() && rows[0] == b'"') {
            return memchr::memchr2(self.separator as u8, b'\n', rows).unwrap_or(rows.len());
        }
        // Every second quote ends the cell, unless it is the first of a pair.
        let mut ends = memchr::memchr_iter(b'"', rows).skip(1).step_by(2).map(|quote| quote + 1);
        ends.find(|&end| rows[end] != b'"').unwrap_or(rows.len())
    }

    #[inline]
    fn is_csv(&self) -> bool {
        self.separator == Separator::Comma
    }

    /// Turns the JSON from `start` on into its cell.
    fn escape_from(&self, start: usize, out: &mut Vec<u8>) {
        // Only a string can need the guard, which only CSV puts inside a cell.
        if self.has_special(&out[start..]) {
            let json = out.drain(start..).as_slice().to_vec();
            self.escape(&json, out);
        }
    }

    /// Appends `text` with the guards, quotes and escapes that it needs.
    fn escape(&self, text: &[u8], out: &mut Vec<u8>) {
        let has_special = self.has_special(text);
        let append = |part: &[u8], out: &mut Vec<u8>| match self.separator {
            _ if !has_special => out.extend_from_slice(part),
            Separator::Comma => double_quotes(part, out),
            Separator::Tab => add_backslashes(part, out),
        };
        let quote = (has_special && self.is_csv()).then_some(b'"');
        out.extend(quote);
        let mut done = 0;
        // A spreadsheet drops the quotes of a TSV cell too, and runs what they hold.
        if self.guards_text
            && (formula::is_formula(text) || (!self.is_csv() && text.starts_with(b"\"")))
        {
            out.push(b'\'');
        }
        if self.guards_text && self.is_csv() && has(text, |byte| byte == b';') {
            for start in formula::after_semicolons(text) {
                append(&text[done..start], out);
                out.push(b'\'');
                done = start;
            }
        }
        append(&text[done..], out);
        out.extend(quote);
    }
}

fn double_quotes(text: &[u8], out: &mut Vec<u8>) {
    let start = out.len();
    out.resize(start + 2 * text.len(), 0);
    let (.., length) = csv_core::quote(text, &mut out[start..], b'"', b'"', true);
    out.truncate(start + length);
}

fn add_backslashes(text: &[u8], out: &mut Vec<u8>) {
    for &byte in text {
        match byte {
            b'\t' => out.extend(b"\\t"),
            b'\n' => out.extend(b"\\n"),
            b'\r' => out.extend(b"\\r"),
            b'\\' => out.extend(b"\\\\"),
            _ => out.push(byte),
        }
    }
}

/// Whether any byte of `text` passes `test`, which should have no branch.
#[inline(always)]
fn has(text: &[u8], test: impl Fn(u8) -> bool) -> bool {
    has_pair(text, text, |byte, _| test(byte))
}

/// The same for a byte of `text` together with the one at its place in `others`.
#[inline(always)]
fn has_pair(text: &[u8], others: &[u8], test: impl Fn(u8, u8) -> bool + Copy) -> bool {
    // The compiler tests all the bytes of a block at once. The last may overlap the others.
    #[inline(always)]
    fn is_in(block: [u8; 16], others: [u8; 16], test: impl Fn(u8, u8) -> bool) -> bool {
        let mut any = false;
        for at in 0..16 {
            any |= test(block[at], others[at]);
        }
        any
    }
    let others = &others[..text.len()];
    if let (Some(last), Some(last_others)) = (text.last_chunk(), others.last_chunk()) {
        for (block, others) in text.as_chunks().0.iter().zip(others.as_chunks().0) {
            if is_in(*block, *others, test) {
                return true;
            }
        }
        return is_in(*last, *last_others, test);
    }
    let both_ends = |bytes: &[u8]| {
        let (first, last) = bytes.first_chunk::<8>().zip(bytes.last_chunk::<8>())?;
        Some(std::array::from_fn(|at| if at < 8 { first[at] } else { last[at - 8] }))
    };
    match both_ends(text).zip(both_ends(others)) {
        Some((block, others)) => is_in(block, others, test),
        None => text.iter().zip(others).any(|(&byte, &other)| test(byte, other)),
    }
}

/// Whether JSON, CSV or TSV treats `byte` as more than itself.
#[inline(always)]
fn may_need_escape(byte: u8) -> bool {
    (byte < b' ') | (byte == b',') | (byte == b'"') | (byte == b'\\') | (byte == SURROGATE_LEAD)
}
