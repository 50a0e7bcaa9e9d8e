//! Prints each match as a row of a table.
//!
//! Where a selection names the columns, rows are printed as they come. Otherwise they are written
//! as [`runs`], which wait in a [`Spool`] until the last match has had its say on the header.

mod columns;
mod runs;
mod sink;
mod spool;

use self::columns::Columns;
pub(crate) use self::sink::TableSink;
pub(crate) use self::spool::Spool;
use super::Labels;
use crate::encode::CellWriter;
use crate::plan::Target;

/// What is known of a table before the search, and shared by all its documents and threads.
pub(crate) struct Table {
    cells: CellWriter,
    /// The names of the first columns, which tell where a match is.
    labels: Vec<&'static str>,
    selected: Option<Columns>,
    has_header: bool,
}

impl Table {
    pub(crate) fn new(
        cells: CellWriter,
        labels: &Labels,
        selection: &[Target],
        has_header: bool,
    ) -> Self {
        let labels = [
            (labels.name.is_some(), "file"),
            (labels.shows_line, "line"),
            (labels.shows_path, "path"),
        ];
        let names = selection.iter().map(|target| target.name.as_bytes());
        Self {
            cells,
            has_header,
            labels: labels
                .iter()
                .filter_map(|&(is_shown, name)| is_shown.then_some(name))
                .collect(),
            selected: (!selection.is_empty()).then(|| Columns::named(names)),
        }
    }

    /// The header, if a selection names the columns, and otherwise nothing.
    pub(crate) fn header(&self) -> Vec<u8> {
        self.selected.as_ref().map(|columns| self.header_of(columns)).unwrap_or_default()
    }

    fn header_of(&self, columns: &Columns) -> Vec<u8> {
        if self.has_header { columns.header(&self.labels, &self.cells) } else { Vec::new() }
    }

    /// Where the rows must go, unless a selection names the columns.
    pub(crate) fn spool(&self) -> Option<Spool<'_>> {
        self.selected.is_none().then(|| Spool::new(self))
    }
}
