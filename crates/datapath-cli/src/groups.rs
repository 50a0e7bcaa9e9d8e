//! The table in which a terminal gets groups.

use std::io::{self, Write};

use clap::builder::styling::{AnsiColor, Style};
use datapath::{Collector, Kind, Match, Value};

use crate::table::{self, Columns, GAP};
use crate::terminal::visible;

const SHORTEST_BAR: usize = 12;
const LONGEST_BAR: usize = 40;

#[derive(Default)]
pub struct GroupTable {
    names: Vec<String>,
    columns: Columns,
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
            self.names = row.keys().map(visible).collect();
            self.columns.measure(self.names.iter().map(|name| (&**name, true)));
        }
        let start = self.cells.len();
        self.cells.extend(row.values().map(|value| cell(value.to_string())));
        let are_numbers =
            row.values().map(|value| matches!(value.kind(), Kind::Number | Kind::Null));
        self.columns.measure(self.cells[start..].iter().map(String::as_str).zip(are_numbers));
        Ok(())
    }

    /// Groups come when the input has ended, and so in no parts.
    fn commit(&mut self, _: Self) -> datapath::Result<()> {
        Ok(())
    }
}

impl GroupTable {
    /// Writes it in `width`. With `has_bars`, the last column is a count, and gets a bar.
    pub fn write(self, width: usize, has_bars: bool, out: impl Write) -> io::Result<()> {
        let Self { names, mut columns, cells } = self;
        if names.is_empty() {
            return Ok(());
        }
        let size = |row: &[String]| row.last().and_then(|count| count.parse().ok()).unwrap_or(0);
        let largest = cells.chunks(names.len()).map(size).max().unwrap_or(0);
        let for_bar = if has_bars { GAP.len() + SHORTEST_BAR } else { 0 };
        let longest = (columns.fit(width.saturating_sub(for_bar)) + SHORTEST_BAR).min(LONGEST_BAR);
        let mut out = io::BufWriter::new(out);
        let (bold, cyan) =
            (table::style(Style::new().bold()), table::style(AnsiColor::Cyan.on_default()));
        writeln!(out, "{bold}{}{bold:#}", columns.line(&names))?;
        for row in cells.chunks(names.len()) {
            let bar = has_bars
                .then(|| format!("{GAP}{cyan}{}{cyan:#}", bar(size(row), largest, longest)));
            writeln!(out, "{}{}", columns.line(row), bar.unwrap_or_default())?;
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
