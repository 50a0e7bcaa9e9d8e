//! Writes the matches as a spreadsheet, in which each cell has a type of its own.

use std::borrow::Cow;
use std::io::Write;

use datapath::{Error, ErrorKind, Kind, MemberName, Result, View, Viewer};
use indexmap::IndexSet;
use rust_xlsxwriter::{Format, Workbook, Worksheet, XlsxError};

use crate::failure::{bad_name, fatal, of_encoding, quoted};
use crate::fit::has_half_a_pair;
use crate::number::{self, Digits};
use crate::schema::OwnColumn;
use crate::spool::{Spooled, Survey};

/// Excel's limits. The header takes one more row.
const MOST_ROWS: u32 = 1_048_575;
const MOST_COLUMNS: usize = 16_384;
const MOST_CHARACTERS: usize = 32_767;
const MOST_DIGITS: usize = 15;

/// The columns of a sheet whose rows are known to be within Excel's limits.
#[derive(Default)]
pub(crate) struct Header {
    names: IndexSet<Box<[u8]>>,
    name_bytes: usize,
    own: OwnColumn,
    rows: u32,
    /// No less than the XML of the cells takes.
    xml_bytes: u64,
}

impl Header {
    pub(crate) fn with_columns<'n>(mut columns: impl Iterator<Item = &'n str>) -> Result<Self> {
        let mut header = Self::default();
        columns.try_for_each(|name| header.add_column(name.as_bytes()))?;
        Ok(Self { own: OwnColumn::among(header.names.iter()), ..header })
    }

    fn add_column(&mut self, name: &[u8]) -> Result<()> {
        if self.names.contains(name) {
            return Ok(());
        }
        if self.names.len() == MOST_COLUMNS {
            return Err(fatal(beyond(&format!("{MOST_COLUMNS} columns; select some"))));
        }
        check_length(name, || "a name".into())?;
        self.name_bytes += name.len();
        self.names.insert(name.into());
        Ok(())
    }

    fn add_rows(&mut self, rows: u32) -> Result<()> {
        self.rows += rows;
        if self.rows > MOST_ROWS {
            return Err(fatal(beyond(&format!("{MOST_ROWS} rows below its header"))));
        }
        Ok(())
    }

    pub(crate) fn write(&self, rows: Spooled, out: impl Write + Send) -> Result<()> {
        let mut book = Workbook::new();
        // Some programs refuse the larger form of ZIP, so only a sheet that may need it gets it.
        book.use_zip_large_file(self.xml_bytes > u32::MAX.into());
        let sheet = book.add_worksheet_with_constant_memory().map_err(of_encoding)?;
        self.write_names(sheet).map_err(of_encoding)?;
        let [text, whole] = ["@", "0"].map(|code| Format::new().set_num_format(code));
        let mut writer = RowWriter { header: self, sheet, row: 0, text, whole };
        let mut rows = rows.search.stream(rows.document);
        while let Some(row) = rows.next_match()? {
            row.view(&mut writer)?;
        }
        book.save_to_writer(out).map_err(of_encoding)
    }

    fn write_names(&self, sheet: &mut Worksheet) -> Result<(), XlsxError> {
        let bold = Format::new().set_bold().set_num_format("@");
        sheet.set_freeze_panes(1, 0)?;
        for (name, column) in self.names.iter().zip(0..) {
            let name = String::from_utf8_lossy(name);
            // A number that is wider than its column shows as `###`.
            let width = name.chars().count().clamp(MOST_DIGITS + 1, 40) + 2;
            sheet.set_column_width(column, width as f64)?;
            sheet.write_string_with_format(0, column, name, &bold)?;
        }
        Ok(())
    }
}

/// Gives `take` the members of an object, or any other match as that of its `own` column.
fn for_each_cell<'a, V: View<'a>>(
    row: V,
    own: OwnColumn,
    mut take: impl FnMut(Cow<'a, [u8]>, V) -> Result<()>,
) -> Result<()> {
    match row.kind() {
        Kind::Object => row.members().try_for_each(|(name, value)| take(name.text(), value)),
        _ => take(own.name().into(), row),
    }
}

/// A scalar's text, or a container's JSON.
fn text_of<'a>(value: &impl View<'a>) -> Cow<'a, [u8]> {
    if !matches!(value.kind(), Kind::Array | Kind::Object) {
        return value.text();
    }
    let mut json = Vec::new();
    value.write_json(&mut json);
    json.into()
}

fn check_length(text: &[u8], what: impl FnOnce() -> String) -> Result<()> {
    let units = || String::from_utf8_lossy(text).encode_utf16().count();
    if text.len() <= MOST_CHARACTERS || units() <= MOST_CHARACTERS {
        return Ok(());
    }
    Err(beyond(&format!("{MOST_CHARACTERS} characters in a cell, and {} has {}", what(), units())))
}

fn beyond(limit: &str) -> Error {
    Error::with_kind(ErrorKind::LimitExceeded, &format!("a sheet has at most {limit}"))
}

impl Viewer for Header {
    fn view<'a>(&mut self, row: impl View<'a>) -> Result<()> {
        for_each_cell(row, self.own, |name, value| {
            if has_half_a_pair(&name) {
                return Err(bad_name());
            }
            self.add_column(&name)?;
            let text = text_of(&value);
            if has_half_a_pair(&text) {
                let why = "holds half of a surrogate pair, which no cell can";
                let message = format!("{} {why}", quoted(name));
                return Err(Error::with_kind(ErrorKind::Conversion, &message));
            }
            let escapes = text.iter().filter(|&&it| it < b' ' || b"<>&_\xEF".contains(&it)).count();
            self.xml_bytes += (120 + text.len() + 6 * escapes) as u64;
            check_length(&text, || quoted(name))
        })?;
        self.add_rows(1)
    }
}

impl Survey for Header {
    fn part(&self) -> Self {
        Self { own: self.own, ..Self::default() }
    }

    fn absorb(&mut self, later: Self) -> Result<()> {
        later.names.iter().try_for_each(|name| self.add_column(name))?;
        self.xml_bytes += later.xml_bytes;
        self.add_rows(later.rows)
    }

    fn size(&self) -> usize {
        self.name_bytes + 32 * self.names.len()
    }
}

struct RowWriter<'w> {
    header: &'w Header,
    sheet: &'w mut Worksheet,
    row: u32,
    /// Under it, text stays text even when its cell is edited.
    text: Format,
    /// Without it, twelve digits show as `1.23457E+11`.
    whole: Format,
}

impl Viewer for RowWriter<'_> {
    fn view<'a>(&mut self, row: impl View<'a>) -> Result<()> {
        self.row += 1;
        for_each_cell(row, self.header.own, |name, value| {
            let column = self.header.names.get_index_of(&*name).unwrap_or(MOST_COLUMNS) as u16;
            let (sheet, row, text) = (&mut *self.sheet, self.row, text_of(&value));
            let written = match value.kind() {
                Kind::Null => return Ok(()),
                Kind::Bool => sheet.write_boolean(row, column, *text == *b"true"),
                Kind::Number if let Some(number) = cell_number(&text) => {
                    match number::is_spelled_whole(&text) {
                        true => sheet.write_number_with_format(row, column, number, &self.whole),
                        false => sheet.write_number(row, column, number),
                    }
                }
                _ => {
                    let text = String::from_utf8_lossy(&text);
                    sheet.write_string_with_format(row, column, text, &self.text)
                }
            };
            written.map(drop).map_err(of_encoding)
        })
    }
}

/// None if a spreadsheet would lose or change one of its digits.
fn cell_number(text: &[u8]) -> Option<f64> {
    let digits = Digits::of(text).filter(|digits| digits.is_plain_double())?;
    let is_long = number::is_spelled_whole(text) && digits.before_point() > MOST_DIGITS as i64;
    number::double(text).filter(|_| !is_long)
}
