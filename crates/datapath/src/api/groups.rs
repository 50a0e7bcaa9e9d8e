//! Matches, counted by their values.

use std::io::{self, Read, Write};

use super::Printer;
use super::printer::Out;
use crate::error::limits;
use crate::model::write;
use crate::sink::{GroupSink, GroupTable, write_out};
use crate::{Document, Result, Style};

/// How many matches have each combination of values; see [`Printer::count_groups`].
#[derive(Debug, Clone)]
pub struct Groups {
    keys: Vec<String>,
    table: GroupTable,
}

impl Groups {
    /// The names of the values, in written order. A key called `count` is given as `.count`, so
    /// that it differs from the size.
    pub fn keys(&self) -> &[String] {
        &self.keys
    }

    /// Each group's values as compact JSON, and its size. The largest group comes first, and groups
    /// of one size come in order of first appearance.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Vec<String>, u64)> {
        let text = |json| String::from_utf8_lossy(json).into_owned();
        self.table.iter().map(move |(values, size)| (values.map(text).collect(), size))
    }

    /// Prints each group as an object: its values under their keys, and then `count`.
    ///
    /// # Errors
    ///
    /// Those of `out`.
    pub fn print(&self, style: Style, mut out: impl Write) -> Result<()> {
        const BATCH: usize = 64 << 10;
        let mut text = Vec::new();
        for (values, size) in self.table.iter() {
            style.write_line(&mut text, |text| {
                text.push(b'{');
                for (key, value) in self.keys.iter().zip(values) {
                    write::string(key.as_bytes(), text);
                    text.extend(b":".iter().chain(value).chain(b","));
                }
                // Writing to a vector cannot fail.
                _ = write!(text, "\"count\":{size}}}");
            })?;
            if text.len() >= BATCH {
                write_out(&mut out, text.drain(..).as_slice())?;
            }
        }
        write_out(&mut out, &text)
    }
}

impl Printer<'_> {
    /// Counts the matches in all `documents` by the values that the search selects of them or,
    /// without a selection, by their whole value under the key `.`.
    ///
    /// A value that is missing is null. Strings are the same if their text is, and JSON's numbers
    /// if their value is. The threads, the limit and `report` are as for
    /// [`print_all`](Self::print_all). A document with an error adds nothing, and groups that take
    /// more than [`max_record`](crate::ReadOptions::max_record) are `limit-exceeded`.
    ///
    /// ```
    /// use datapath::{Document, Printer, Query};
    ///
    /// let log = r#"{"service":"db"} {"service":"api"} {"service":"api"}"#;
    /// let query = Query::builder(".").select("service").build()?;
    /// let documents = [Ok(Document::from_text(log))];
    /// let groups = Printer::new(&query).count_groups(documents, |_, read| assert!(read.is_ok()));
    /// assert_eq!(groups.iter().next(), Some((vec![r#""api""#.into()], 2)));
    /// # Ok::<(), datapath::Error>(())
    /// ```
    pub fn count_groups<'a, R: Read + Send>(
        &self,
        documents: impl IntoIterator<Item = Result<Document<'a, R>>, IntoIter: Send>,
        mut report: impl FnMut(usize, Result<u64>) + Send,
    ) -> Groups {
        let plan = self.plan_for_columns();
        let count =
            |printer: &Self, document: Document<'a, R>, _: &mut Out<'_>, matches: &mut u64| {
                let max_bytes = document.options.max_record;
                let (sink, outcome) =
                    printer.run(&plan, document, GroupSink::new(printer.limit, max_bytes));
                outcome?;
                *matches += sink.table.matches;
                Ok((sink.table, max_bytes))
            };
        let mut all = GroupTable::default();
        self.run_all(documents, &mut io::sink(), &count, &mut |number, outcome| {
            let merged = outcome.and_then(|(table, max_bytes)| {
                let matches = table.matches;
                if all.matches == 0 {
                    all = table;
                } else if !all.merge(&table, max_bytes) {
                    return Err(limits::too_many_groups(max_bytes));
                }
                Ok(matches)
            });
            report(number, merged);
        });
        all.sort();
        let names = plan.selection.in_written_order().map(|target| &*target.name);
        Groups { keys: keys(names.collect()), table: all }
    }
}

fn keys(names: Vec<&str>) -> Vec<String> {
    let mut stand_in = String::from(".count");
    while names.contains(&&*stand_in) {
        stand_in.insert(0, '.');
    }
    let key = |name: &&str| if *name == "count" { stand_in.clone() } else { (*name).into() };
    if names.is_empty() { vec![".".into()] } else { names.iter().map(key).collect() }
}
