//! `--to table`: the rows of TSV, in aligned columns.

use std::io::{self, BufRead, BufReader, BufWriter, Seek, Write};

use clap::builder::styling::Style;
use tempfile::SpooledTempFile;

use crate::table::{self, Columns};
use crate::terminal::visible;

/// Where no terminal sets a width, a longer cell pushes the rest of its row aside.
const WIDEST: usize = 80;

/// Where the rows wait until the widths are known. Beyond 4 MiB that is a file without a name.
pub fn rows() -> SpooledTempFile {
    tempfile::spooled_tempfile(4 << 20)
}

fn for_each(
    rows: &mut SpooledTempFile,
    mut take: impl FnMut(usize, &[String]) -> io::Result<()>,
) -> io::Result<()> {
    rows.rewind()?;
    BufReader::new(rows).lines().enumerate().try_for_each(|(number, line)| {
        take(
            number,
            &Vec::from_iter(line?.split('\t').map(|cell| visible(&cell.replace(r"\\", r"\")))),
        )
    })
}

/// Writes `rows` so that they fit a terminal of `width`, if there is one.
pub fn write(
    mut rows: SpooledTempFile,
    has_header: bool,
    width: Option<usize>,
    out: impl Write,
) -> io::Result<()> {
    let mut columns = Columns::default();
    for_each(&mut rows, |number, cells| {
        let is_number = |cell: &str| {
            cell.is_empty()
                || cell.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit())
                    && cell.parse::<f64>().is_ok()
        };
        columns.measure(
            cells.iter().map(|cell| (&**cell, (has_header && number == 0) || is_number(cell))),
        );
        Ok(())
    })?;
    match width {
        Some(width) => drop(columns.fit(width)),
        None => columns.pad_at_most(WIDEST),
    }
    let mut out = BufWriter::new(out);
    for_each(&mut rows, |number, cells| {
        let is_bold = has_header && number == 0 && width.is_some();
        let style = if is_bold { table::style(Style::new().bold()) } else { Style::new() };
        writeln!(out, "{style}{}{style:#}", columns.line(cells))
    })?;
    out.flush()
}
