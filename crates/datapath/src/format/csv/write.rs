//! Writes a row as a JSON object, with its rows on the tape.

use super::columns::{self, Columns};
use super::split::{Cell, Dialect};
use crate::format::converted::Json;
use crate::format::fault::{Fault, Outcome};
use crate::tape::index::tag;
use crate::tape::source::Mark;

/// To copy this much at once, and then drop the excess, is quicker than a call of `memcpy`.
pub(super) const BLOCK: usize = 32;

#[inline(always)]
fn append(out: &mut Vec<u8>, text: &[u8], start: usize, length: usize) {
    match text.get(start..start + BLOCK).and_then(<[u8]>::first_chunk::<BLOCK>) {
        Some(block) if length <= BLOCK => {
            let end = out.len() + length;
            out.extend_from_slice(block);
            out.truncate(end);
        }
        _ => out.extend_from_slice(&text[start..start + length]),
    }
}

/// There are no more `cells` than columns, and at least one.
#[inline(always)]
pub(super) fn row(
    cells: &[Cell],
    text: &[u8],
    columns: &Columns,
    dialect: Dialect,
    room: &mut Vec<u8>,
    out: &mut Json<'_>,
) -> Outcome {
    let (at, last) = (cells[0].start as usize, &columns.all[cells.len() - 1]);
    out.start_root(at)?;
    let bytes =
        cells[cells.len() - 1].end as usize - at + (last.label + last.label_length) as usize;
    let reserved = out.reserve(bytes + 4 * cells.len() + 2 * BLOCK, cells.len());
    reserved
        .and_then(|()| out.index.reserve(4 * cells.len() + 1))
        .map_err(|error| Fault::new(error, at))?;
    let first_row = out.index.len();
    for (cell, column) in cells.iter().zip(&columns.all) {
        let (member, written) = ((out.text.len() - out.lead) as u32, cell.written(text));
        let (label, length) = (column.label as usize, column.label_length as usize);
        let tag = if written.is_empty() && !cell.is_quoted {
            append(out.text, &columns.labels, label, length);
            out.text.extend_from_slice(b"null");
            b'n'
        } else if let Some(point) = column.mark.and_then(|mark| columns::number(written, mark)) {
            append(out.text, &columns.labels, label, length);
            append(out.text, text, cell.start as usize, written.len());
            if written.get(point) == Some(&b',') {
                out.text[out.lead + member as usize + length + point] = b'.';
            }
            tag::CELL_NUMBER
        } else if cell.is_plain {
            append(out.text, &columns.labels, label, length + 1);
            append(out.text, text, cell.start as usize, written.len());
            out.text.push(b'"');
            column.tag
        } else {
            append(out.text, &columns.labels, label, length);
            out.string(cell.content(text, dialect, room), at)
                .inspect_err(|_| out.index.truncate(first_row))?;
            column.tag
        };
        let value = member + length as u32;
        out.index.tags.extend_from_slice(&[b',', b'"', b':', tag]);
        out.index.offsets.extend_from_slice(&[member, member + 1, value - 1, value]);
        out.marks.push(Mark { json: member, source: cell.start - u32::from(cell.is_quoted) });
    }
    let (index, last_row) = (&mut *out.index, first_row + 4 * cells.len());
    index.tags[first_row] = b'{';
    index.spans.resize(last_row, 0);
    index.push(b'}', out.text.len() - out.lead);
    (index.spans[first_row], index.spans[last_row]) =
        ((last_row - first_row) as u32, (last_row - first_row) as u32);
    out.text.push(b'}');
    out.end_root();
    Ok(())
}
