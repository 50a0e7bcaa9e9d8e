//! Reads TOML, which is one root and is held whole.

use std::ops::Range;

use toml_edit::{Document, Item, TableLike, Value};

use super::converted::{Convert, Json, as_str};
use super::fault::{Fault, Outcome, malformed};
use super::{Records, TextEnd};
use crate::ReadOptions;
use crate::error::{escape_controls, limits};
use crate::tape::Tape;

/// The parser refuses a header, a key or a value that is 80 deep, and they can be stacked.
const DEEPEST: usize = 256;
/// The parser's tree takes about this many bytes for each `=`, `,`, `.` and `[`, and it aborts
/// without them.
const BYTES_AN_ITEM: usize = 600;

#[derive(Clone)]
pub(super) struct Reader {
    pub(super) is_done: bool,
}

impl Convert for Reader {
    fn convert(
        &mut self,
        source: &mut Tape<'_>,
        end: TextEnd,
        options: &ReadOptions,
        out: &mut Json<'_>,
    ) -> Outcome {
        let text = source.text();
        if text.len() > options.max_record {
            return Err(Fault::new(limits::too_long(options.max_record), 0));
        }
        if end != TextEnd::Last
            || std::mem::replace(&mut self.is_done, true)
            || (options.allow_empty && text.trim_ascii().is_empty())
        {
            return Ok(());
        }
        // The parser would drop it, as the input has dropped the first.
        if as_str(text).starts_with('\u{feff}') {
            return Err(Fault::new(malformed("the text has a second byte order mark"), 0));
        }
        let document = parse(as_str(text))?;
        out.start_root(0)?;
        Writer { text: document.raw(), out }.table(document.as_table(), 0, 0)?;
        out.end_root();
        source.pass_to(source.text.len());
        Ok(())
    }

    fn records(&self) -> Option<Records> {
        None
    }
}

pub(crate) fn parse(text: &str) -> Outcome<Document<&str>> {
    let items = text.bytes().filter(|byte| b"=,.[".contains(byte)).count();
    let mut room = Vec::<u8>::new();
    limits::reserve(
        &mut room,
        (items.saturating_mul(BYTES_AN_ITEM)).saturating_add(4 * text.len()),
    )
    .map_err(|error| Fault::new(error, 0))?;
    // The compiler may otherwise leave out an allocation that is never used.
    drop(std::hint::black_box(room));
    Document::parse(text).map_err(|error| {
        let (why, at) = (error.message(), error.span().map_or(0, |span| span.start));
        let error = match why.contains("recurs") {
            true => too_deep(),
            false => {
                malformed(format!("this is no TOML: {}", escape_controls(&why.replace('\n', "; "))))
            }
        };
        Fault::new(error, text.floor_char_boundary(at))
    })
}

fn too_deep() -> crate::Error {
    let why = format!("TOML may nest 80 levels in a key or a value, and {DEEPEST} in all");
    crate::Error::new(crate::ErrorKind::LimitExceeded, why)
}

struct Writer<'w, 'j> {
    text: &'w str,
    out: &'w mut Json<'j>,
}

fn start(span: Option<Range<usize>>, or: usize) -> usize {
    span.map_or(or, |span| span.start)
}

impl Writer<'_, '_> {
    /// `at` is where it starts, or else its key.
    fn table(&mut self, table: &dyn TableLike, at: usize, depth: usize) -> Outcome {
        if depth > DEEPEST {
            return Err(Fault::new(too_deep(), at));
        }
        self.out.token(b"{", at)?;
        for (name, item) in table.iter() {
            let at = start(table.key(name).and_then(|key| key.span()), at);
            self.out.separate();
            self.out.token(b"", at)?;
            self.out.string(name.as_bytes(), at)?;
            self.out.text.push(b':');
            match item {
                Item::None => self.out.token(b"null", at)?,
                Item::Value(value) => self.value(value, at, depth + 1)?,
                Item::Table(table) => self.table(table, start(table.span(), at), depth + 1)?,
                Item::ArrayOfTables(tables) => {
                    self.out.token(b"[", start(tables.span(), at))?;
                    for table in tables {
                        self.out.separate();
                        self.table(table, start(table.span(), at), depth + 2)?;
                    }
                    self.out.text.push(b']');
                }
            }
        }
        self.out.text.push(b'}');
        Ok(())
    }

    fn value(&mut self, value: &Value, at: usize, depth: usize) -> Outcome {
        let (at, written) =
            (start(value.span(), at), value.span().map_or("", |span| &self.text[span]));
        let string = match value {
            Value::InlineTable(table) => return self.table(table, at, depth),
            Value::Array(entries) => {
                self.out.token(b"[", at)?;
                for entry in entries {
                    self.out.separate();
                    self.value(entry, at, depth + 1)?;
                }
                self.out.text.push(b']');
                return Ok(());
            }
            Value::Boolean(_) => return self.out.token(written.as_bytes(), at),
            Value::Integer(integer) => {
                return self.out.token(itoa::Buffer::new().format(*integer.value()).as_bytes(), at);
            }
            Value::Float(_) => {
                let number = match written.trim_start_matches('+') {
                    "inf" => "Infinity",
                    "-inf" => "-Infinity",
                    "nan" | "-nan" => "NaN",
                    number => &number.replace('_', ""),
                };
                return self.out.token(number.as_bytes(), at);
            }
            Value::Datetime(_) => written,
            // The file's line ends are no part of the text.
            Value::String(_)
                if written.contains("\r\n")
                    && let Ok(Value::String(text)) = written.replace("\r\n", "\n").parse() =>
            {
                &text.into_value()
            }
            Value::String(text) => text.value(),
        };
        self.out.token(b"", at)?;
        self.out.string(string.as_bytes(), at)
    }
}
