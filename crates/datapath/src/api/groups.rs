//! Matches, counted by their values.

use std::io::{Read, Write};

use super::Printer;
use crate::compute::Datum;
use crate::model::node::Node;
use crate::model::write;
use crate::plan::{Column, Key, Path, Target};
use crate::tape::Token;
use crate::{Collector, Document, Encoder, Kind, Match, Result};

/// How many matches have each combination of values; see [`Printer::count_groups`].
#[derive(Debug, Clone)]
pub struct Groups {
    keys: Vec<String>,
    rows: Vec<Datum<'static>>,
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
        let text = |value: Token<'_>| {
            let mut json = Vec::new();
            write::compact(&value, &mut json);
            String::from_utf8_lossy(&json).into_owned()
        };
        self.rows.iter().map(move |row| {
            let mut values: Vec<_> = row
                .look_inside(|row| Ok(row.members().map(|(_, it)| text(it)).collect()))
                .unwrap_or_default();
            let size = values.pop().and_then(|size| size.parse().ok());
            (values, size.unwrap_or(0))
        })
    }

    /// Prints each group as an object in a [`Style`](crate::Style), or as a row:
    /// its values under their keys, and then `count`.
    ///
    /// # Errors
    ///
    /// Those of `out`.
    pub fn print(&self, encoder: impl Into<Encoder>, out: impl Write) -> Result<()> {
        let mut rows = encoder.into().rows(out);
        self.rows.iter().try_for_each(|row| row.look_inside(|row| rows.write(&row)))?;
        rows.flush()
    }
}

impl Printer<'_> {
    /// Counts the matches in all `documents` by the values that the search selects of them or,
    /// without a selection, by their whole value under the key `.`.
    ///
    /// It is [`Search::count_by`](crate::Search::count_by), with the rows gathered in memory. A value
    /// that is missing is null. The limit, the threads and `report` are as for
    /// [`print_all`](Self::print_all).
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
        report: impl FnMut(usize, Result<u64>) + Send,
    ) -> Groups {
        let search = self.search.clone().ask(|request| {
            let itself = Target::new(Key::Nested(Path::default()), ".".into(), String::new());
            let keys = Some(request.selected()).filter(|keys| !keys.is_empty());
            (request.groups, request.ranks_groups) =
                (keys.unwrap_or_else(|| vec![Column::from(itself)]), true);
            (request.columns, request.plan.selection) = Default::default();
        });
        let rows = self.with_search(&search).collect(documents, RowList(Vec::new()), report).0;
        let keys = search.plan.columns().split_last().map_or(&[][..], |(_, keys)| keys);
        Groups { keys: keys.iter().map(|key| key.name.clone()).collect(), rows }
    }
}

struct RowList(Vec<Datum<'static>>);

impl Collector for RowList {
    fn part(&mut self) -> Self {
        Self(Vec::new())
    }

    fn take(&mut self, row: &Match<'_>) -> Result<()> {
        let mut json = Vec::new();
        row.write_json(&mut json);
        self.0.push(Datum::new(Kind::Object, json));
        Ok(())
    }

    fn commit(&mut self, mut part: Self) -> Result<()> {
        self.0.append(&mut part.0);
        Ok(())
    }
}
