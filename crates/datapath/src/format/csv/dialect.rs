//! Finds out from the first rows how a table is written.

use std::collections::HashMap;

use super::split::{Cell, Dialect, Halt, Rows};
use crate::error::quoted;
use crate::format::fault::malformed;
use crate::model::decimal;
use crate::{Format, ReadOptions, Remedy, Result};

/// The sample ends after so many lines or bytes.
const MOST_LINES: usize = 200;
const MOST_BYTES: usize = 64 << 10;
/// More rows with only their first cell filled are no title.
pub(super) const MOST_TITLES: usize = 50;
const SEPARATORS: [u8; 4] = *b",;\t|";

/// The separator that Excel's `sep=` line names, if that is `line`.
pub(super) fn declared(line: &[u8]) -> Option<u8> {
    let line = line.strip_suffix(b"\n").unwrap_or(line);
    let line = line.strip_suffix(b"\r").unwrap_or(line);
    match line {
        [b'"', word @ .., b'=', separator, b'"'] | [word @ .., b'=', separator] => {
            (word.eq_ignore_ascii_case(b"sep") && *separator != b'"').then_some(*separator)
        }
        _ => None,
    }
}

/// Whether the first line of `text` ends in a carriage return alone. None until that is known.
pub(super) fn ends_at_return(text: &[u8], has_ended: bool) -> Option<bool> {
    let sample = &text[..text.len().min(MOST_BYTES)];
    let end = &sample[memchr::memchr2(b'\n', b'\r', sample).unwrap_or(sample.len())..];
    match end.iter().find(|&&byte| byte != b'\r') {
        Some(&next) => Some(next != b'\n'),
        None => (has_ended || sample.len() == MOST_BYTES).then_some(false),
    }
}

/// `plain` with the separator and the padding of the table that starts `text`. None until there is
/// enough of that.
pub(super) fn find(
    text: &[u8],
    has_ended: bool,
    plain: Dialect,
    declared: Option<u8>,
    options: &ReadOptions,
) -> Result<Option<Dialect>> {
    let is_tsv = options.format == Format::Tsv || options.tsv_escapes;
    let known = options.delimiter.or(declared).or(is_tsv.then_some(b'\t'));
    if let Some(separator) = known {
        return Ok(Some(Dialect { separator, ..plain }));
    }
    let sample = &text[..text.len().min(MOST_BYTES)];
    let mut ends = memchr::memchr_iter(if plain.ends_at_return { b'\r' } else { b'\n' }, sample);
    let (sample, is_whole) = match ends.nth(MOST_LINES) {
        Some(end) => (&sample[..=end], false),
        None if sample.len() == MOST_BYTES => (sample, false),
        None if has_ended => (sample, true),
        None => return Ok(None),
    };
    let fit = |separator| {
        let fits = [false, true].map(|is_padded| {
            Fit::of(sample, is_whole, Dialect { separator, is_padded, ..plain }, options)
        });
        fits.into_iter().flatten().max_by_key(Fit::rank)
    };
    let mut fits = Vec::from_iter(SEPARATORS.into_iter().filter_map(fit));
    fits.sort_by_key(|fit| std::cmp::Reverse((fit.rank(), fit.width)));
    let separator = match &fits[..] {
        [] => Dialect::ONE_COLUMN,
        [best, ..] if best.has_only_header => {
            let why = format!(
                "this is either one column, or a title and a header with the separator {} and no rows",
                quoted([best.separator])
            );
            return Err(malformed(why).with_remedy(Remedy::NameDelimiter));
        }
        [best, next, ..] if best.rank() == next.rank() || next.rivals(best) => {
            break_tie(best, next)?
        }
        [best, ..] => best.separator,
    };
    Ok(Some(Dialect { separator, ..plain }))
}

/// Text seldom has a tab, and seldom has twice as many commas in every row as it has cells.
fn break_tie(one: &Fit, other: &Fit) -> Result<u8> {
    let wins = |ours: &Fit, theirs: &Fit| {
        ours.separator == b'\t' || (theirs.separator != b'\t' && ours.width >= 2 * theirs.width)
    };
    match (wins(one, other), wins(other, one)) {
        (true, _) => Ok(one.separator),
        (_, true) => Ok(other.separator),
        _ => {
            let [one, other] = [one, other].map(|fit| quoted([fit.separator]));
            let why = format!("the first rows fit the separators {one} and {other} equally well");
            Err(malformed(why).with_remedy(Remedy::NameDelimiter))
        }
    }
}

/// Whether a row has a filled cell beyond its first, as a header has and a title has not.
pub(super) fn is_wide(cells: &[Cell], text: &[u8]) -> bool {
    cells.iter().skip(1).any(|cell| cell.is_filled(text))
}

/// How well a sample reads as a table of several columns.
struct Fit {
    separator: u8,
    /// The commonest number of cells.
    width: usize,
    /// The share of the rows that have it, in thousandths. A title counts as half a row.
    share: usize,
    /// Whether all rows below the title have it.
    is_even: bool,
    has_wanted_width: bool,
    /// Whether every quote stands around a cell or inside quotes.
    has_tidy_quotes: bool,
    has_title: bool,
    /// Whether no row follows its title and its header.
    has_only_header: bool,
    /// Whether its header has a number, as a row of data may.
    has_odd_header: bool,
}

impl Fit {
    fn rank(&self) -> (bool, usize, bool) {
        (self.has_wanted_width, self.share, self.has_tidy_quotes)
    }

    /// Whether it may be the true reading, which its title has put behind the `best`.
    fn rivals(&self, best: &Self) -> bool {
        let is_far_fetched = (best.is_even && !best.has_title && self.has_odd_header)
            || (best.has_tidy_quotes && !self.has_tidy_quotes);
        self.is_even && self.width > best.width && !best.has_wanted_width && !is_far_fetched
    }

    fn of(text: &[u8], is_whole: bool, dialect: Dialect, options: &ReadOptions) -> Option<Self> {
        let (mut rows, mut cells) = (Rows::new(text, 0, dialect, is_whole, usize::MAX), Vec::new());
        let (mut widths, mut all, mut has_tidy_quotes) = (HashMap::new(), 0, true);
        let mut titles = (options.skip_lines.is_some() || !options.columns.is_empty()).then_some(0);
        let mut has_odd_header = false;
        loop {
            let is_cut = match rows.next(&mut cells) {
                Ok(()) => false,
                // What there is of a very long header must do.
                Err(Halt::NeedsText) if widths.is_empty() && cells.len() > 1 => true,
                Err(Halt::NeedsText) => break,
                Err(Halt::Fault(fault)) => {
                    all += 1;
                    if rows.skip_line(fault.offset) { continue } else { break }
                }
            };
            if !cells.iter().any(|cell| cell.is_filled(text)) {
                continue;
            }
            if titles.is_none() && is_wide(&cells, text) {
                // A column of prices has no second header.
                let is_number = |cell: &Cell| decimal::as_typed(cell.written(text)).is_some();
                if all > 0 && cells.iter().all(is_number) {
                    return None;
                }
                titles = Some(all);
                has_odd_header = all > 0 && cells.iter().any(is_number);
            }
            all += 1;
            has_tidy_quotes &=
                cells.iter().all(|it| it.is_quoted || !it.written(text).contains(&b'"'));
            if cells.len() > 1 {
                *widths.entry(cells.len()).or_insert(0) += 1;
            }
            if is_cut {
                break;
            }
        }
        let (&width, &count) = widths.iter().max_by_key(|&(&width, &count)| (count, width))?;
        let (titles, split) = (titles.unwrap_or(0), widths.values().sum::<usize>());
        // An export without rows, whose title is set off. A comma may well stand in a single cell.
        let is_lone_header = || {
            let mut lines = text.trim_ascii_end().rsplit(|&byte| byte == b'\n').skip(1);
            let is_set_off = lines.next().is_some_and(|line| line.trim_ascii().is_empty());
            is_set_off && dialect.separator != b',' && !has_odd_header
        };
        // Otherwise it is one column, in which some cells have the separator.
        let is_table = titles == 0
            || (titles <= MOST_TITLES
                && (split > 1 || is_lone_header())
                && 2 * split > all - titles);
        let has_wanted_width = width == options.columns.len();
        let fit = Self {
            separator: dialect.separator,
            width,
            // A title and stray quotes together are what a wrong separator makes of a quoted table.
            share: if titles > 0 && !has_tidy_quotes { 1000 } else { 2000 } * count
                / (2 * all - titles),
            has_title: titles > 0,
            has_only_header: titles > 0 && split == 1,
            has_odd_header,
            is_even: count == all - titles,
            has_wanted_width,
            has_tidy_quotes,
        };
        (is_table && options.columns.len() != 1).then_some(fit)
    }
}
