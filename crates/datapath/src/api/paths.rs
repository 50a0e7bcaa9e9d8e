//! What is in a document, path by path.

use std::collections::HashSet;
use std::io::{Read, Write};

use super::collect::{run, thread_count};
use super::path_rows::Rows;
use crate::plan::Plan;
use crate::sink::paths::PathSink;
use crate::{Document, Encoder, Error, Kind, Map, Result, Value, Warning};

/// The distinct paths of documents, with the types, the number and an example of their values.
///
/// Indexes fold into `[*]`, and the names of a place that has more than 256 fold into `.*`. Each
/// document is read once, and no value is held. The summary takes 12 MiB at most; if that leaves
/// something out, [`cut`](Self::cut) says so.
///
/// ```
/// use datapath::{Document, PathSummary};
///
/// let mut summary = PathSummary::new(None);
/// summary.add(Document::from_text(r#"{"stops": [{"km": 0}, {"km": 18}]}"#))?;
/// let last = summary.rows().last().unwrap();
/// assert_eq!((last.path(), last.count()), ("$.stops[*].km", 2));
/// # Ok::<(), datapath::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct PathSummary {
    sink: PathSink,
    threads: usize,
}

impl PathSummary {
    /// An empty summary of the paths that have `depth` steps at most, or of all.
    pub fn new(depth: impl Into<Option<usize>>) -> Self {
        Self { sink: PathSink::new(depth.into().unwrap_or(usize::MAX)), threads: 1 }
    }

    /// As [`Printer::threads`](crate::Printer::threads). The rows are the same for any number.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: thread_count(threads), ..self }
    }

    /// Adds each root of `document`.
    ///
    /// # Errors
    ///
    /// Those of reading. The values that start before the error have been added.
    pub fn add<R: Read + Send>(&mut self, document: Document<'_, R>) -> Result<()> {
        let sink = std::mem::replace(&mut self.sink, PathSink::new(0));
        let run = run(&Plan::root(), document, sink, None, self.threads);
        self.sink = run.collector;
        if let Some((doubt, before)) = self.sink.before_doubt.take().map(|both| *both)
            && !beyond_ascii(&self.sink).is_subset(&beyond_ascii(&before))
        {
            self.sink = before;
            return Err(Error::of_doubt(doubt));
        }
        run.outcome.map(drop)
    }

    /// A row for each path, in order of first appearance. The first is `$`, for the roots.
    pub fn rows(&self) -> impl Iterator<Item = PathRow> + use<> {
        Rows::of(&self.sink).in_order().map(|(path, kinds, example)| PathRow {
            path,
            kinds,
            example,
        })
    }

    /// Why some paths have no row of their own, if that is so. The rows' counts are true even then.
    pub fn cut(&self) -> Option<Warning> {
        self.sink.cut(|| Rows::of(&self.sink).lacks_long_paths)
    }

    /// Prints each row as an object in a [`Style`](crate::Style), or in a table, with `path`, `count`, `types` and `example`.
    ///
    /// # Errors
    ///
    /// Those of `out`.
    pub fn print(&self, encoder: impl Into<Encoder>, out: impl Write) -> Result<()> {
        let mut rows = encoder.into().rows(out);
        self.rows().try_for_each(|row| {
            let types = row.types().map(|(name, count)| (name.to_owned(), Value::from(count)));
            let members = [
                ("path", Value::from(row.path())),
                ("count", row.count().into()),
                ("types", Map::from_iter(types).into()),
                ("example", row.example().cloned().unwrap_or_default()),
            ];
            let object = Map::from_iter(members.map(|(name, value)| (name.to_owned(), value)));
            rows.write(&&Value::from(object))
        })?;
        rows.flush()
    }
}

/// The paths and the examples that are not ASCII, each with its path.
fn beyond_ascii(sink: &PathSink) -> HashSet<(String, Option<String>)> {
    let text = |example: Value| Some(example.to_string()).filter(|text| !text.is_ascii());
    let rows = Rows::of(sink).in_order().map(|(path, _, example)| (path, example.and_then(text)));
    rows.filter(|(path, example)| !path.is_ascii() || example.is_some()).collect()
}

/// One path of a [`PathSummary`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct PathRow {
    path: String,
    kinds: Vec<(Kind, u64)>,
    example: Option<Value>,
}

impl PathRow {
    /// A [`JsonPath`](crate::JsonPath) that has exactly [`count`](Self::count) matches. Where a
    /// place holds both arrays and objects, the entries are `[:]`.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// How many values the path has.
    pub fn count(&self) -> u64 {
        self.kinds.iter().map(|(_, count)| count).sum()
    }

    /// How many of them are `null`, `boolean`, `number`, `string`, `array` or `object`, from the
    /// commonest on. A type that does not occur is left out.
    pub fn types(&self) -> impl Iterator<Item = (&'static str, u64)> {
        self.kinds.iter().map(|&(kind, count)| (kind.name(), count))
    }

    /// The first boolean, number or string, and an empty string only if there is nothing else. One
    /// of more than 60 characters is cut to a string that ends in `…`.
    pub fn example(&self) -> Option<&Value> {
        self.example.as_ref()
    }
}
