//! Cells of the tables that a terminal gets.

use clap::builder::styling::Style;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::terminal;

pub const GAP: &str = "  ";

/// `style`, if standard output is coloured.
pub fn style(style: Style) -> Style {
    if terminal::has_color() { style } else { Style::new() }
}

/// `text`, with an ellipsis in place of what does not fit in `columns`.
pub fn cut(text: &str, columns: usize) -> String {
    if text.width() <= columns {
        return text.into();
    }
    let mut used = 0;
    let fits = |c: &char| {
        used += c.width().unwrap_or(0);
        used < columns
    };
    let mut kept: String = text.chars().take_while(fits).collect();
    // Some sequences are wider than their characters.
    while kept.width() >= columns && kept.pop().is_some() {}
    kept + "…"
}

/// `text` with blanks after it, up to `columns`.
pub fn padded(text: &str, columns: usize) -> String {
    format!("{text}{:1$}", "", columns.saturating_sub(text.width()))
}

/// Narrows the widest of `widths` until all fit in `columns`, or none is left to narrow.
pub fn narrow(widths: &mut [usize], columns: usize) {
    const NARROWEST: usize = 4;
    widths.iter_mut().for_each(|width| *width = columns.max(NARROWEST).min(*width));
    while widths.iter().sum::<usize>() > columns
        && let Some(widest) = widths.iter_mut().max().filter(|widest| **widest > NARROWEST)
    {
        *widest -= 1;
    }
}

/// The widths of a table's columns. Numbers stand to the right.
#[derive(Default)]
pub struct Columns {
    widths: Vec<usize>,
    /// For each, whether it has something other than numbers.
    has_text: Vec<bool>,
    cuts_text: bool,
}

impl Columns {
    /// Makes room for a row, with whether each of its cells may stand among numbers.
    pub fn measure<'c>(&mut self, cells: impl Iterator<Item = (&'c str, bool)>) {
        for (column, (cell, is_number)) in cells.enumerate() {
            if column == self.widths.len() {
                self.widths.push(0);
                self.has_text.push(false);
            }
            self.widths[column] = self.widths[column].max(cell.width());
            self.has_text[column] |= !is_number;
        }
    }

    /// Narrows them to fit in `room`, and tells how much of that is left. A number that is cut would
    /// be a wrong one, so only text gives way.
    pub fn fit(&mut self, room: usize) -> usize {
        let Self { widths, has_text, cuts_text } = self;
        let room = room.saturating_sub(GAP.len() * widths.len().saturating_sub(1));
        let of_kind =
            |is_text| (0..has_text.len()).filter(|&at| has_text[at] == is_text).collect::<Vec<_>>();
        let taken = of_kind(false).iter().map(|&column| widths[column]).sum::<usize>();
        let mut narrowed: Vec<_> = of_kind(true).iter().map(|&column| widths[column]).collect();
        narrow(&mut narrowed, room.saturating_sub(taken));
        of_kind(true).into_iter().zip(narrowed).for_each(|(column, width)| widths[column] = width);
        *cuts_text = true;
        room.saturating_sub(widths.iter().sum())
    }

    pub fn pad_at_most(&mut self, most: usize) {
        self.widths.iter_mut().for_each(|width| *width = most.min(*width));
    }

    pub fn line(&self, row: &[String]) -> String {
        let fit = |((cell, &width), has_text): ((&String, &usize), &bool)| match has_text {
            true if self.cuts_text => padded(&cut(cell, width), width),
            true => padded(cell, width),
            false => " ".repeat(width.saturating_sub(cell.width())) + cell,
        };
        let cells = row.iter().zip(&self.widths).zip(&self.has_text);
        cells.map(fit).collect::<Vec<_>>().join(GAP).trim_end().to_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_are_measured_in_columns() {
        assert_eq!(cut("東京都港区", 10), "東京都港区");
        assert_eq!(padded(&cut("東京都港区", 6), 6), "東京… ");
        let mut widths = [3, 90, 40];
        narrow(&mut widths, 43);
        assert_eq!(widths, [3, 20, 20]);
    }
}
