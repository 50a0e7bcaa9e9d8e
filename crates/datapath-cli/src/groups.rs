//! The table in which a terminal gets groups.

use std::io::{self, Write};

use clap::builder::styling::{AnsiColor, Style};
use datapath::{Collector, Kind, Match, Value};
use unicode_width::UnicodeWidthStr;

use crate::table::{self, GAP};
use crate::terminal::visible;

const SHORTEST_BAR: usize = 12;
const LONGEST_BAR: usize = 40;

#[derive(Default)]
pub struct GroupTable {
    names: Vec<String>,
    /// For each column, whether it has something other than numbers, which stand to the right.
    has_text: Vec<bool>,
    /// Row after row.
    cells: Vec<String>,
}

impl Collector for GroupTable {
    fn part(&mut self) -> Self {
        Self::default()
    }

    fn take(&mut self, row: &Match<'_>) -> datapath::Result<()> {
        let Value::Object(row) = row.to_value()? else { return Ok(()) };
        if self.names.is_empty() {
            (self.names, self.has_text) = row.keys().map(|name| (visible(name), false)).unzip();
        }
        for ((_, value), has_text) in row.iter().zip(&mut self.has_text) {
            *has_text |= !matches!(value.kind(), Kind::Number | Kind::Null);
            self.cells.push(cell(value.to_string()));
        }
        Ok(())
    }

    /// Groups come when the input has ended, and so in no parts.
    fn commit(&mut self, _: Self) -> datapath::Result<()> {
        Ok(())
    }
}

impl GroupTable {
    /// Writes it in `columns`. With `has_bars`, the last column is a count, and gets a bar.
    pub fn write(&self, columns: usize, has_bars: bool, out: impl Write) -> io::Result<()> {
        let Self { names, has_text, cells } = self;
        if names.is_empty() {
            return Ok(());
        }
        let mut widths: Vec<_> = names.iter().map(|name| name.width()).collect();
        for (cell, column) in cells.iter().zip((0..names.len()).cycle()) {
            widths[column] = widths[column].max(cell.width());
        }
        let size = |row: &[String]| row.last().and_then(|count| count.parse().ok()).unwrap_or(0);
        let largest = cells.chunks(names.len()).map(size).max().unwrap_or(0);
        let room = columns.saturating_sub(GAP.len() * (names.len() - usize::from(!has_bars)));
        // A number that is cut would be a wrong one, so only text gives way.
        let of_kind = |is_text| (0..names.len()).filter(move |&column| has_text[column] == is_text);
        let taken = of_kind(false).map(|column| widths[column]).sum::<usize>()
            + if has_bars { SHORTEST_BAR } else { 0 };
        let mut narrowed: Vec<_> = of_kind(true).map(|column| widths[column]).collect();
        table::narrow(&mut narrowed, room.saturating_sub(taken));
        of_kind(true).zip(narrowed).for_each(|(column, width)| widths[column] = width);
        let longest = room.saturating_sub(widths.iter().sum()).clamp(1, LONGEST_BAR);
        let line = |row: &[String]| {
            let fit = |(column, cell): (usize, &String)| match has_text[column] {
                true => table::padded(&table::cut(cell, widths[column]), widths[column]),
                false => " ".repeat(widths[column] - cell.width()) + cell,
            };
            row.iter().enumerate().map(fit).collect::<Vec<_>>().join(GAP).trim_end().to_owned()
        };
        let mut out = io::BufWriter::new(out);
        let (bold, cyan) =
            (table::style(Style::new().bold()), table::style(AnsiColor::Cyan.on_default()));
        writeln!(out, "{bold}{}{bold:#}", line(names))?;
        for row in cells.chunks(names.len()) {
            let bar = has_bars
                .then(|| format!("{GAP}{cyan}{}{cyan:#}", bar(size(row), largest, longest)));
            writeln!(out, "{}{}", line(row), bar.unwrap_or_default())?;
        }
        out.flush()
    }
}

/// A string loses its quotes, unless it could then be taken for something else.
fn cell(json: String) -> String {
    let text = json
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
        .filter(|text| !text.is_empty() && text.trim() == *text && text.parse::<Value>().is_err());
    visible(text.unwrap_or(&json))
}

/// A bar that is exact to an eighth of a column, and never empty.
fn bar(size: u64, largest: u64, longest: usize) -> String {
    const PARTS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];
    let eighths =
        (u128::from(size) * 8 * longest as u128 / u128::from(largest.max(1))).max(1) as usize;
    "█".repeat(eighths / 8) + PARTS[eighths % 8]
}

#[cfg(test)]
mod tests {
    use datapath::{Document, JsonPath, Search};

    use super::GroupTable;

    fn table(search: Search, log: &str, has_bars: bool) -> String {
        anstream::ColorChoice::Never.write_global();
        let groups = search.collect(Document::from_text(log), GroupTable::default(), 1).unwrap();
        let mut table = Vec::new();
        groups.write(40, has_bars, &mut table).unwrap();
        String::from_utf8(table).unwrap()
    }

    fn root() -> Search {
        "$".parse::<JsonPath>().unwrap().into()
    }

    #[test]
    fn numbers_stand_to_the_right_and_are_never_cut() {
        let log = r#"{"s":"a name that is far too long","ms":12345678901234.5} {"s":"db"}"#;
        let search =
            root().group_by("s".parse().unwrap()).with_columns("sum(ms),count()".parse().unwrap());
        let expected = "s                         sum(ms)  count\n\
                        a name that is…  12345678901234.5      1\n\
                        db                           null      1\n";
        assert_eq!(table(search, log, false), expected);
    }

    #[test]
    fn the_table_fits_and_holds_no_control_character() {
        let log =
            r#"{"s":"api"} {"s":"api"} {"s":"12"} {"s":12} {} {"s":"\u001b[2J\u009b and so on"}"#;
        let expected = r#"s                    count
api                      2  ████████████
"12"                     1  ██████
12                       1  ██████
null                     1  ██████
\u001b[2J\u009b an…      1  ██████
"#;
        assert_eq!(table(root().count_by("s".parse().unwrap()), log, true), expected);
    }
}
