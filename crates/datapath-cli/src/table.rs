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
