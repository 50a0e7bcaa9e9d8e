//! Reads what stands above a table's rows, and as many of those as tell the kinds of its columns.

use super::columns::{Columns, Evidence};
use super::dialect::{self, MOST_TITLES, is_wide};
use super::split::{Cell, Dialect, Halt, Rows};
use crate::error::limits;
use crate::format::TextEnd;
use crate::format::fault::{Fault, Outcome, malformed};
use crate::{ReadOptions, Remedy};

/// The kinds are judged by so many rows, or by those that start within so many bytes.
const MOST_ROWS: usize = 1000;
const MOST_BYTES: usize = 4 << 20;

pub(super) struct Opening {
    pub(super) dialect: Dialect,
    /// None if the text has no header.
    pub(super) columns: Option<Columns>,
    /// Where the first row starts.
    pub(super) end: usize,
}

/// None until `text`, which starts the document, is long enough.
pub(super) fn read(text: &[u8], end: TextEnd, options: &ReadOptions) -> Outcome<Option<Opening>> {
    // The header and the last row of the sample have limits of their own, and this is for the rest.
    let most = options.max_record.saturating_add(2 * MOST_BYTES);
    let (is_cut, text) = (text.len() > most, &text[..text.len().min(most)]);
    match read_within(text, if is_cut { TextEnd::Open } else { end }, options)? {
        None if is_cut => {
            Err(Fault::new(limits::too_many("lines that open the table", options.max_record), 0))
        }
        opening => Ok(opening),
    }
}

fn read_within(text: &[u8], end: TextEnd, options: &ReadOptions) -> Outcome<Option<Opening>> {
    let (is_last, has_ended) =
        (end == TextEnd::Last, matches!(end, TextEnd::Last | TextEnd::Broken));
    let Some(ends_at_return) = dialect::ends_at_return(text, has_ended) else { return Ok(None) };
    let plain = Dialect {
        separator: Dialect::ONE_COLUMN,
        is_padded: false,
        ends_at_return,
        has_escapes: options.tsv_escapes,
    };
    let mut lines = Rows::new(text, 0, plain, is_last, options.max_record);
    let has_line = lines.skip_line(0);
    let declared = dialect::declared(&text[..lines.at]);
    lines.go_to(if declared.is_some() { lines.at } else { 0 });
    let mut skipped = u32::from(declared.is_some())..options.skip_lines.unwrap_or(0);
    if !((has_line || text.len() > 16)
        && skipped.all(|_| lines.at < text.len() && lines.skip_line(lines.at) || is_last))
    {
        return Ok(None);
    }
    let start = lines.at;
    let found = dialect::find(&text[start..], has_ended, plain, declared, options);
    let Some(mut dialect) = found.map_err(|error| Fault::new(error, start))? else {
        return Ok(None);
    };

    let mut cells = Vec::new();
    let rows_from = |at, dialect| Rows::new(text, at, dialect, is_last, options.max_record);
    let has_title = options.skip_lines.is_none()
        && options.columns.is_empty()
        && dialect.separator != Dialect::ONE_COLUMN;
    // A quote after a blank opens a cell only if the table is padded, which its first row shows.
    let first = match first_row(
        rows_from(start, Dialect { is_padded: true, ..dialect }),
        text,
        has_title,
        &mut cells,
    ) {
        Err(Halt::Fault(_)) => first_row(rows_from(start, dialect), text, has_title, &mut cells),
        first => first,
    };
    let (header, is_after_title) = match first {
        Ok(first) => first,
        Err(Halt::Fault(fault)) => return Err(fault),
        Err(Halt::NeedsText) => {
            return Ok(is_last.then_some(Opening { dialect, columns: None, end: text.len() }));
        }
    };
    let follows_blank =
        |cell: &Cell| text[cell.start as usize - 1 - usize::from(cell.is_quoted)] == b' ';
    dialect.is_padded =
        dialect.separator != b' ' && cells.len() > 1 && cells[1..].iter().all(follows_blank);
    if is_after_title
        && dialect.is_padded
        && dialect.separator == b','
        && cells.len() == 2
        && options.delimiter.is_none()
    {
        let why = "this is either a header below a title, or a cell with a comma in a table of one column";
        return Err(Fault::new(malformed(why).with_remedy(Remedy::NameDelimiter), header));
    }

    let (mut rows, mut room) = (rows_from(header, dialect), Vec::new());
    let names: Vec<String> = match options.columns {
        [] => {
            match rows.next(&mut cells) {
                Ok(()) => {}
                Err(Halt::Fault(fault)) => return Err(fault),
                Err(Halt::NeedsText) => return Ok(None),
            }
            let name = |cell: &Cell| {
                String::from_utf8_lossy(cell.content(text, dialect, &mut room)).trim().into()
            };
            cells.iter().map(name).collect()
        }
        names => names.iter().map(|name| name.trim().into()).collect(),
    };
    let (end, mut evidence) = (rows.at, vec![Evidence::default(); names.len()]);
    let mut left = MOST_ROWS;
    while left > 0 && rows.at - end < MOST_BYTES {
        match rows.next(&mut cells) {
            Ok(()) if cells.iter().skip(names.len()).any(|cell| cell.is_filled(text)) => left -= 1,
            Ok(()) => {
                let filled =
                    cells.iter().zip(&mut evidence).filter(|(cell, _)| cell.is_filled(text));
                left -= usize::from(
                    filled.map(|(cell, evidence)| evidence.add(cell.written(text))).count() > 0,
                );
            }
            Err(Halt::Fault(fault))
                if options.skip_bad_lines
                    && fault.error.kind() == crate::ErrorKind::BadDocument =>
            {
                if !rows.skip_line(fault.offset) {
                    if has_ended { break } else { return Ok(None) }
                }
            }
            Err(Halt::NeedsText) if !has_ended => return Ok(None),
            // The rows before a fault are given, and then it is met again.
            Err(_) => break,
        }
    }
    let columns = Columns::new(&names, &evidence, dialect.separator, options.csv_strings);
    Ok(Some(Opening {
        dialect,
        columns: Some(columns.map_err(|error| Fault::new(error, header))?),
        end,
    }))
}

/// Where the first row starts that is neither empty nor, if the table `has_title`, part of that, and
/// whether a title comes before it. Its cells are put in `cells`.
fn first_row(
    mut rows: Rows<'_>,
    text: &[u8],
    has_title: bool,
    cells: &mut Vec<Cell>,
) -> Result<(usize, bool), Halt> {
    let (mut first_filled, mut titles) = (None, 0);
    loop {
        let start = rows.at;
        match (rows.next(cells), first_filled) {
            (Ok(()), _) if !cells.iter().any(|cell| cell.is_filled(text)) => {}
            (Ok(()), _) if !has_title || is_wide(cells, text) => return Ok((start, titles > 0)),
            (Ok(()), _) if titles < MOST_TITLES => {
                (first_filled, titles) = (first_filled.or(Some(start)), titles + 1)
            }
            (Err(Halt::NeedsText), _) if !rows.is_last => return Err(Halt::NeedsText),
            // Only its first column is filled.
            (_, Some(first)) => {
                rows.go_to(first);
                return rows.next(cells).map(|()| (first, false));
            }
            (halt, None) => halt?,
        }
    }
}
