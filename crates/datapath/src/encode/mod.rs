//! Writes a value or a row in an output format. It knows nothing of searches.

mod cell;
mod color;
mod formula;
mod joining;
mod style;
pub(crate) mod toml;
pub(crate) mod yaml;

use std::io::Write;

pub(crate) use self::cell::{CellWriter, Separator};
pub(crate) use self::color::escape_controls;
pub(crate) use self::joining::Joining;
pub(crate) use self::style::Notation;
pub use self::style::Style;
use crate::model::node::{Name, Node};
use crate::{Error, Result};

/// An output format: JSON Lines in a [`Style`], CSV or TSV.
///
/// ```
/// use datapath::{Document, Encoder, PathSummary};
///
/// let (mut summary, mut out) = (PathSummary::new(None), Vec::new());
/// summary.add(Document::from_text("7"))?;
/// summary.print(Encoder::tsv(), &mut out)?;
/// assert_eq!(out, b"path\tcount\ttypes\texample\n$\t1\t{\"number\":1}\t7\n");
/// # Ok::<(), datapath::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[must_use]
pub struct Encoder {
    style: Style,
    separator: Option<Separator>,
    guards_formulas: bool,
    has_header: bool,
}

impl From<Style> for Encoder {
    fn from(style: Style) -> Self {
        Self { style, separator: None, guards_formulas: true, has_header: true }
    }
}

impl Encoder {
    /// A header and rows, with the quotes of RFC 4180.
    pub fn csv() -> Self {
        Self { separator: Some(Separator::Comma), ..Style::new().into() }
    }

    /// A header and rows, with tabs between the cells and the escapes `\t`, `\n`, `\r` and `\\`.
    pub fn tsv() -> Self {
        Self { separator: Some(Separator::Tab), ..Style::new().into() }
    }

    /// As [`Printer::guard_formulas`](crate::Printer::guard_formulas).
    pub fn guard_formulas(self, guards_formulas: bool) -> Self {
        Self { guards_formulas, ..self }
    }

    /// As [`Printer::with_header`](crate::Printer::with_header).
    pub fn with_header(self, has_header: bool) -> Self {
        Self { has_header, ..self }
    }

    /// What writes the cells, if the format is a table.
    pub(crate) fn cells(self) -> Option<CellWriter> {
        self.separator.map(|separator| CellWriter::new(separator, self.guards_formulas))
    }

    pub(crate) fn rows<W: Write>(self, out: W) -> RowWriter<W> {
        RowWriter {
            style: self.style,
            cells: self.cells(),
            lacks_header: self.has_header,
            text: Vec::new(),
            out,
        }
    }
}

/// Prints objects that all have the same members.
pub(crate) struct RowWriter<W> {
    style: Style,
    cells: Option<CellWriter>,
    lacks_header: bool,
    text: Vec<u8>,
    out: W,
}

impl<W: Write> RowWriter<W> {
    pub(crate) fn write<'a>(&mut self, row: &impl Node<'a>) -> Result<()> {
        const BATCH: usize = 64 << 10;
        let text = &mut self.text;
        match &self.cells {
            None => self.style.write_line(row, 0, text)?,
            Some(cells) => {
                if std::mem::take(&mut self.lacks_header) {
                    row.members().for_each(|(name, _)| cells.text(&name.text(), text));
                    cells.end_row(text, 0);
                }
                let start = text.len();
                row.members().for_each(|(_, value)| cells.value(&value, text));
                cells.end_row(text, start);
            }
        }
        if text.len() < BATCH { Ok(()) } else { self.flush() }
    }

    pub(crate) fn flush(&mut self) -> Result<()> {
        write_out(&mut self.out, self.text.drain(..).as_slice())
    }
}

/// Writes and flushes `text`, if there is any.
pub(crate) fn write_out(out: &mut (impl Write + ?Sized), text: &[u8]) -> Result<()> {
    if text.is_empty() {
        return Ok(());
    }
    out.write_all(text).and_then(|()| out.flush()).map_err(Error::from_output)
}
