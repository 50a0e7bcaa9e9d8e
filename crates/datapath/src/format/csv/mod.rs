//! Reads CSV, in which each row becomes an object with the header's names.

mod columns;
mod dialect;
mod opening;
mod split;
mod write;

use std::collections::VecDeque;
use std::sync::Arc;

use self::columns::Columns;
use self::split::{Cell, Dialect, Halt, Rows};
use self::write::Writer;
use super::converted::{Convert, Json};
use super::fault::{Fault, Outcome, malformed};
use super::{Records, TextEnd};
use crate::error::{SkippedLines, limits};
use crate::tape::Tape;
use crate::{ErrorKind, ReadOptions, Remedy};

/// Up to this much text that has come to nothing is looked at again after each line, and more only
/// when it has doubled.
const SHORT_WAIT: usize = 64 << 10;

#[derive(Clone, Default)]
pub(super) struct Reader {
    table: Option<(Dialect, Arc<Columns>)>,
    /// How much text there was after the frontier when that last came to nothing, and how much of
    /// it has been looked at since.
    tried: usize,
    seen: usize,
    /// How far from the frontier on the rows of empty cells are known to have a filled one after them.
    inner_empties: usize,
    /// The rows that were passed over and have not been taken.
    skipped: VecDeque<SkippedLines>,
}

impl Reader {
    fn is_worth_trying(&mut self, rest: &[u8], end: TextEnd, max_record: usize) -> bool {
        let fresh = &rest[std::mem::replace(&mut self.seen, rest.len()).min(rest.len())..];
        end != TextEnd::Open
            || rest.len() >= 2 * self.tried
            || rest.len() > max_record.max(SHORT_WAIT)
            || (self.tried <= SHORT_WAIT && memchr::memchr2(b'\n', b'\r', fresh).is_some())
    }

    /// Writes rows from the frontier on, and tells where it has stopped, with any fault that may be
    /// skipped and where the text goes on after that.
    fn write_rows(
        &mut self,
        source: &Tape<'_>,
        end: TextEnd,
        options: &ReadOptions,
        out: &mut Json<'_>,
    ) -> Outcome<(usize, Option<usize>)> {
        let Some((dialect, columns)) = &self.table else { return Ok((source.frontier, None)) };
        let (text, width) = (source.text(), columns.all.len());
        let mut rows =
            Rows::new(text, source.frontier, *dialect, end == TextEnd::Last, options.max_record);
        let (mut cells, mut filled_row) = (Vec::new(), source.frontier + self.inner_empties);
        let mut out = Writer::new(out, columns, *dialect)
            .map_err(|error| Fault::new(error, source.frontier))?;
        let stop = loop {
            let start = rows.at;
            if out.is_full() {
                break (start, None);
            }
            let fault = match rows.next(&mut cells) {
                Err(Halt::NeedsText) => break (start, None),
                Err(Halt::Fault(fault)) if fault.error.kind() != ErrorKind::BadDocument => {
                    return Err(fault);
                }
                Err(Halt::Fault(fault)) if options.skip_bad_lines => {
                    break (start, rows.skip_line(fault.offset).then_some(rows.at));
                }
                Err(Halt::Fault(fault)) => {
                    Fault { error: fault.error.with_remedy(Remedy::SkipBadLines), ..fault }
                }
                Ok(())
                    if let Some(excess) =
                        cells.iter().skip(width).find(|cell| cell.is_filled(text)) =>
                {
                    if options.skip_bad_lines {
                        break (start, Some(rows.at));
                    }
                    too_wide(excess, cells.len(), width)
                }
                Ok(()) => {
                    if !cells.iter().any(|cell| cell.is_filled(text)) {
                        match &cells[..] {
                            [only] if only.is_quoted && width == 1 => {}
                            [_] => continue,
                            _ if start < filled_row => {}
                            _ => {
                                match next_filled(&mut rows, text, start, options)? {
                                    Some(filled) if filled == text.len() => break (filled, None),
                                    Some(filled) => filled_row = filled,
                                    None => break (start, None),
                                }
                                rows.go_to(start);
                                continue;
                            }
                        }
                    }
                    out.row(&cells[..cells.len().min(width)], rows.are_plain, text)?;
                    continue;
                }
            };
            return Err(fault);
        };
        self.inner_empties = filled_row.saturating_sub(stop.1.unwrap_or(stop.0));
        Ok(stop)
    }
}

/// Where the next row starts that is not one of empty cells, or else the end of the whole text.
/// None until that is known. Such rows have stood since `start`.
#[cold]
fn next_filled(
    rows: &mut Rows<'_>,
    text: &[u8],
    start: usize,
    options: &ReadOptions,
) -> Outcome<Option<usize>> {
    let mut cells = Vec::new();
    loop {
        let at = rows.at;
        if at - start > options.max_record {
            return Err(Fault::new(
                limits::too_many("rows of empty cells that start here", options.max_record),
                start,
            ));
        }
        match rows.next(&mut cells) {
            Ok(()) if !cells.iter().any(|cell| cell.is_filled(text)) => {}
            Err(Halt::NeedsText) => return Ok(rows.is_last.then_some(at)),
            _ => return Ok(Some(at)),
        }
    }
}

#[cold]
fn too_wide(excess: &Cell, cells: usize, width: usize) -> Fault {
    let why = format!(
        "this row has {cells} cells, and the table has {width} columns; a cell that holds the separator needs quotes"
    );
    Fault::new(
        malformed(why).with_remedy(Remedy::FindHeader),
        excess.start as usize - usize::from(excess.is_quoted),
    )
}

impl Convert for Reader {
    const ADDS_ROWS: bool = true;

    fn convert(
        &mut self,
        source: &mut Tape<'_>,
        end: TextEnd,
        options: &ReadOptions,
        out: &mut Json<'_>,
    ) -> Outcome {
        if !self.is_worth_trying(&source.text()[source.frontier..], end, options.max_record) {
            return Ok(());
        }
        if self.table.is_none() {
            match opening::read(source.text(), end, options)? {
                Some(opening::Opening { dialect, columns: Some(columns), end }) => {
                    self.table = Some((dialect, columns.into()));
                    source.pass_to(end);
                }
                Some(_) if options.allow_empty || !options.columns.is_empty() => {}
                Some(_) => {
                    return Err(Fault::new(malformed("the input is empty: it has no header"), 0));
                }
                None => {}
            }
        }
        loop {
            let (stop, after_bad_row) = self.write_rows(source, end, options, out)?;
            source.pass_to(stop);
            let Some(next) = after_bad_row else { break };
            let first = source.frontier_position;
            source.pass_to(next);
            let count = (source.frontier_position.line - first.line).max(1);
            self.skipped.push_back(SkippedLines {
                count,
                first,
                has_malformed_bytes: false,
                is_in_table: true,
            });
        }
        self.seen = source.text.len() - source.frontier;
        self.tried = if out.is_full() { 0 } else { self.seen };
        Ok(())
    }

    fn records(&self) -> Option<Records> {
        self.table.as_ref().map(|(dialect, _)| Records::Rows { separator: dialect.separator })
    }

    fn take_skipped(&mut self, offset: u64, all: &mut Option<SkippedLines>) {
        while let Some(row) = self.skipped.pop_front_if(|row| row.first.offset < offset) {
            row.add_to(all);
        }
    }
}
