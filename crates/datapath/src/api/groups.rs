//! Matches, counted by their values.

use std::io::{self, Read, Write};

use super::Printer;
use super::printer::Out;
use crate::error::limits;
use crate::model::packed::{self, Values};
use crate::model::write;
use crate::sink::{GroupList, GroupSink, Partitions};
use crate::{Document, Encoder, Kind, Result};

/// How many matches have each combination of values; see [`Printer::count_groups`].
#[derive(Debug, Clone)]
pub struct Groups {
    keys: Vec<String>,
    list: GroupList,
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
        let text = |value| {
            let mut json = Vec::new();
            write::compact(&value, &mut json);
            String::from_utf8_lossy(&json).into_owned()
        };
        self.list.iter().map(move |(values, size)| (values.map(text).collect(), size))
    }

    /// Prints each group as an object in a [`Style`](crate::Style), or as a row:
    /// its values under their keys, and then `count`.
    ///
    /// # Errors
    ///
    /// Those of `out`.
    pub fn print(&self, encoder: impl Into<Encoder>, out: impl Write) -> Result<()> {
        let (mut rows, mut row, mut digits) = (encoder.into().rows(out), Vec::new(), Vec::new());
        for (values, size) in self.list.iter() {
            let start = packed::open(Kind::Object, &mut row);
            for (key, value) in self.keys.iter().zip(values) {
                packed::scalar(Kind::String, key.as_bytes(), &mut row);
                packed::pack(&value, &mut |_| None, &mut row);
            }
            packed::scalar(Kind::String, b"count", &mut row);
            // Writing to a vector cannot fail.
            _ = write!(digits, "{size}");
            packed::scalar(Kind::Number, digits.drain(..).as_slice(), &mut row);
            packed::close(start, &mut row);
            Values(row.drain(..).as_slice()).try_for_each(|row| rows.write(&row))?;
        }
        rows.flush()
    }
}

impl Printer<'_> {
    /// Counts the matches in all `documents` by the values that the search selects of them or,
    /// without a selection, by their whole value under the key `.`.
    ///
    /// A value that is missing is null. Strings are the same if their text is, and JSON's numbers
    /// if their value is. A [limit](Self::limit) keeps the largest groups of the whole input. The
    /// threads and `report` are as for [`print_all`](Self::print_all).
    /// A document with an error adds nothing, and groups that take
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
        let plan = self.plan_for_rows();
        let count =
            |printer: &Self, document: Document<'a, R>, _: &mut Out<'_>, matches: &mut u64| {
                let max_bytes = document.options.max_record;
                let (sink, findings) =
                    printer.run(&plan, document, GroupSink::new(max_bytes), matches)?;
                Ok(((sink.finish(), max_bytes), findings))
            };
        let mut all = Partitions::default();
        self.limit(None).run_all(documents, &mut io::sink(), &count, &mut |number, outcome| {
            let merged = outcome.and_then(|(table, max_bytes)| {
                let matches = table.matches;
                if !all.merge(table, max_bytes) {
                    return Err(limits::too_many_groups(max_bytes));
                }
                Ok(matches)
            });
            report(number, merged);
        });
        let most = self.limit.and_then(|most| most.try_into().ok()).unwrap_or(usize::MAX);
        let names = plan.selection.iter().map(|target| &*target.name);
        Groups { keys: keys(names.collect()), list: all.largest(most) }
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
