//! Writes the cells of CSV and TSV.

use crate::model::node::{Kind, Node};
use crate::sink::style::write_text;
use crate::tape::word::set_of;

/// A spreadsheet takes a cell that starts with one of these for a formula.
static STARTS_FORMULA: [bool; 256] = set_of(b"=+-@\t\r");
const SURROGATE_LEAD: u8 = 0xED;

/// What stands between two cells, which decides how they are escaped.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Separator {
    Comma,
    Tab,
}

#[derive(Debug)]
pub(super) struct CellWriter {
    separator: Separator,
    guards_text: bool,
    /// Whether a byte keeps its cell from being copied as it is.
    is_special: [bool; 256],
}

impl CellWriter {
    pub(super) fn new(separator: Separator, guards_text: bool) -> Self {
        let csv = csv_core::Writer::new();
        let is_special = std::array::from_fn(|byte| match (separator, byte as u8) {
            (Separator::Comma, byte) => csv.is_special_byte(byte),
            (Separator::Tab, byte) => b"\t\n\r\\".contains(&byte),
        });
        Self { separator, guards_text, is_special }
    }

    /// Appends the cell of a value, and a separator.
    #[inline(always)]
    pub(super) fn value<'a>(&self, value: &impl Node<'a>, out: &mut Vec<u8>) {
        match value.first_token() {
            Some([b'"', text @ .., b'"']) if self.is_plain(text) => out.extend_from_slice(text),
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
                value.write_json(out);
                self.escape(out, start);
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
    pub(super) fn text(&self, text: &[u8], out: &mut Vec<u8>) {
        let start = out.len();
        if self.is_plain(text) {
            out.extend_from_slice(text);
        } else {
            out.extend(self.is_guarded(text).then_some(b'\''));
            write_text(text, out);
            self.escape(out, start);
        }
        self.end_cell(out);
    }

    #[inline(always)]
    fn is_guarded(&self, text: &[u8]) -> bool {
        self.guards_text && text.first().is_some_and(|&byte| STARTS_FORMULA[usize::from(byte)])
    }

    /// Whether `text` is its own cell, and would be the same as the inside of a JSON string.
    #[inline(always)]
    fn is_plain(&self, text: &[u8]) -> bool {
        // The compiler tests all the bytes of a block at once. The last may overlap the others.
        let is_plain =
            |block: &[u8; 16]| !block.iter().fold(false, |any, &byte| any | may_need_escape(byte));
        let halves = || text.first_chunk::<8>().zip(text.last_chunk::<8>());
        !self.is_guarded(text)
            && match (text.last_chunk(), halves()) {
                (Some(last), _) => is_plain(last) && text.as_chunks().0.iter().all(is_plain),
                (None, Some((first, last))) => {
                    is_plain(&std::array::from_fn(
                        |at| if at < 8 { first[at] } else { last[at - 8] },
                    ))
                }
                (None, None) => !text.iter().any(|&byte| may_need_escape(byte)),
            }
    }

    #[inline]
    pub(super) fn end_cell(&self, out: &mut Vec<u8>) {
        out.push(if self.separator == Separator::Comma { b',' } else { b'\t' });
    }

    /// Ends the row that starts at `start`, in place of its last separator.
    #[inline]
    pub(super) fn end_row(&self, out: &mut Vec<u8>, start: usize) {
        out.pop();
        // Readers of CSV pass over an empty line.
        if out.len() == start && self.separator == Separator::Comma {
            out.extend_from_slice(b"\"\"");
        }
        out.push(b'\n');
    }

    /// Quotes or escapes the cell from `start` on, if it needs that.
    fn escape(&self, out: &mut Vec<u8>, start: usize) {
        if !out[start..].iter().any(|&byte| self.is_special[usize::from(byte)]) {
            return;
        }
        let cell = out.split_off(start);
        if self.separator == Separator::Comma {
            // At worst each byte is doubled, and a quote stands at both ends.
            out.resize(start + 2 * cell.len() + 2, b'"');
            let (.., length) = csv_core::quote(&cell, &mut out[start + 1..], b'"', b'"', true);
            out.truncate(start + 1 + length);
            return out.push(b'"');
        }
        for byte in cell {
            match byte {
                b'\t' => out.extend(b"\\t"),
                b'\n' => out.extend(b"\\n"),
                b'\r' => out.extend(b"\\r"),
                b'\\' => out.extend(b"\\\\"),
                _ => out.push(byte),
            }
        }
    }
}

/// Whether JSON, CSV or TSV treats `byte` as more than itself.
#[inline(always)]
fn may_need_escape(byte: u8) -> bool {
    (byte < b' ') | (byte == b',') | (byte == b'"') | (byte == b'\\') | (byte == SURROGATE_LEAD)
}
