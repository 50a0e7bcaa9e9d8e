//! Prints what a search finds, on as many threads as help.

use std::io::{Read, Write};

use super::collect::{self, Run, thread_count};
use crate::encode::write_out;
use crate::engine::Findings;
use crate::plan::Plan;
use crate::run::documents;
use crate::sink::{CountSink, Labels, LineSink, Lines, ResultSink, Spool, Table, TableSink};
use crate::{Collector, Document, Encoder, Error, Flags, Query, Result, Search, Style};

/// What a [`Printer`] prints.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Output {
    /// Each match, as it is found.
    #[default]
    Matches,
    /// The whole [`SearchResult`](crate::SearchResult) of each root, `{}` included.
    Results,
    /// Nothing: matches are only counted.
    Nothing,
    /// A header, and each match as a row with the quotes of RFC 4180. An array at the root or after
    /// a name stands for its entries.
    ///
    /// The columns are the selection's, or else every member of any match, in order of first
    /// appearance. A match that is no object goes in the column `value`. Null and missing values are
    /// empty, and arrays and objects are compact JSON. Text that a spreadsheet would run is
    /// [guarded](Printer::guard_formulas).
    ///
    /// Without a selection nothing is printed until the last document ends. Beyond 4 MiB the rows
    /// wait in a file without a name, in [`std::env::temp_dir`]. A million columns, 64 MiB of names,
    /// and 16,384 columns more than the widest match has are the most; more is `limit-exceeded`.
    ///
    /// ```
    /// use datapath::{Document, Output, Printer, Query};
    ///
    /// let (query, mut out) = (".".parse::<Query>()?, Vec::new());
    /// let document = Document::from_text(r#"[{"to": "Oslo, S", "fare": 1.50}, {"via": "=A1"}]"#);
    /// Printer::new(&query).output(Output::Csv).print(document, &mut out)?;
    /// assert_eq!(out, b"to,fare,via\n\"Oslo, S\",1.50,\n,,'=A1\n");
    /// # Ok::<(), datapath::Error>(())
    /// ```
    Csv,
    /// The same with tabs between the cells, and the escapes `\t`, `\n`, `\r` and `\\` in them.
    Tsv,
}

/// Searches documents and prints what it finds, one value a line, without building any.
///
/// The output, the errors and their positions are the same for any number of threads.
///
/// ```
/// use datapath::{Document, Printer, Query, Style};
///
/// let query: Query = "stops[*].town".parse()?;
/// let document = Document::from_text(r#"{"stops": [{"town": "Alder"}, {"town": "Birch"}]}"#);
/// let mut out = Vec::new();
/// let count = Printer::new(&query).style(Style::new().raw(true)).print(document, &mut out)?;
/// assert_eq!((count, &out[..]), (2, &b"Alder\nBirch\n"[..]));
/// # Ok::<(), datapath::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
#[must_use]
pub struct Printer<'q> {
    pub(super) search: &'q Search,
    output: Output,
    style: Style,
    guards_formulas: bool,
    shows_name: bool,
    shows_line: bool,
    shows_path: bool,
    pub(super) limit: Option<u64>,
    threads: usize,
}

impl<'q> Printer<'q> {
    /// Prints every match as compact JSON, on the calling thread.
    pub fn new(query: &'q Query) -> Self {
        Self::of(&query.search)
    }

    pub(super) fn of(search: &'q Search) -> Self {
        Self {
            search,
            output: Output::Matches,
            style: Style::new(),
            guards_formulas: true,
            shows_name: false,
            shows_line: false,
            shows_path: false,
            limit: None,
            threads: 1,
        }
    }

    /// Sets what is printed.
    pub fn output(self, output: Output) -> Self {
        Self { output, ..self }
    }

    /// Sets how values are written.
    pub fn style(self, style: Style) -> Self {
        Self { style, ..self }
    }

    /// Whether a table puts `'` before text that a spreadsheet would run, as it does by default.
    ///
    /// That is text that starts with `=`, `+`, `-`, `@`, a tab or a carriage return, unless it is a
    /// plain number or `@` and a plain name. In CSV it is also a formula after a `;`, and in TSV any
    /// text that starts with `"`.
    pub fn guard_formulas(self, guards_formulas: bool) -> Self {
        Self { guards_formulas, ..self }
    }

    /// Puts the document's [name](Document::with_name) and `:` before each line. A table gets the
    /// column `file`.
    pub fn with_name(self, shows_name: bool) -> Self {
        Self { shows_name, ..self }
    }

    /// Puts the number of the line where the match starts and `:` before each line, after any name.
    /// A table gets the column `line`. Each document is then searched by one thread.
    pub fn with_line(self, shows_line: bool) -> Self {
        Self { shows_line, ..self }
    }

    /// Puts each match's [path](crate::MatchPath) and a tab before it. A table gets the column
    /// `path`.
    pub fn with_path(self, shows_path: bool) -> Self {
        Self { shows_path, ..self }
    }

    /// Stops reading after this many matches. So that nothing is read ahead, one thread works.
    pub fn limit(self, matches: impl Into<Option<u64>>) -> Self {
        Self { limit: matches.into(), ..self }
    }

    /// Sets the most threads to use, up to 64; 0 means one for each core.
    ///
    /// They share out JSON Lines, the records of one big array or object, and lists of documents.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: thread_count(threads), ..self }
    }

    /// Searches `document`, and returns the number of matches. `out` gets large writes, and is
    /// flushed before each wait for input, so it needs no buffer.
    ///
    /// # Errors
    ///
    /// Those of [`Matches::next_match`](crate::Matches::next_match), after everything
    /// before them has been printed, and those of `out`.
    pub fn print<R: Read + Send>(
        &self,
        document: Document<'_, R>,
        mut out: impl Write + Send,
    ) -> Result<u64> {
        let (table, mut count) = (self.start_table(&mut out)?, 0);
        let print = |out: &mut Out<'_>| {
            self.print_counting(document, table.as_ref(), out, &mut count)?.judge()
        };
        match table.as_ref().and_then(Table::spool) {
            Some(mut spool) => {
                let outcome = print(&mut spool).map_err(Spool::cause_of);
                spool.print(out).and(outcome)?;
            }
            None => print(&mut out)?,
        }
        Ok(count)
    }

    /// Searches each document as [`Printer::print`] does. The limit counts across all of them, and
    /// they share one table.
    ///
    /// `report` is told each document's number and outcome, in order, right after its output. An
    /// error stops only its own document, unless it is [the output's](Error::is_output_failure).
    ///
    /// A filter is judged on all documents together. So while no record has had one of its keys, an
    /// outcome is told only with the next, and the last is then the error.
    ///
    /// A [table](Output::Csv) without a selection is printed just before the last outcome. If its
    /// documents together have too many columns, the search ends and nothing is printed.
    pub fn print_all<'a, R: Read + Send>(
        &self,
        documents: impl IntoIterator<Item = Result<Document<'a, R>>, IntoIter: Send>,
        mut out: impl Write + Send,
        mut report: impl FnMut(usize, Result<u64>) + Send,
    ) {
        let table = match self.start_table(&mut out) {
            Ok(table) => table,
            Err(error) => {
                return documents.into_iter().next().map_or((), |_| report(0, Err(error)));
            }
        };
        let print =
            |printer: &Self, document: Document<'a, R>, out: &mut Out<'_>, total: &mut u64| {
                let before = *total;
                printer
                    .print_counting(document, table.as_ref(), out, total)
                    .map(|findings| (*total - before, findings))
            };
        let Some(mut spool) = table.as_ref().and_then(Table::spool) else {
            return self.run_all(documents, &mut out, &print, &mut report);
        };
        // The last outcome waits for that of printing the table.
        let mut last = None;
        self.run_all(documents, &mut spool, &print, &mut |number, outcome| {
            if let Some((number, outcome)) =
                last.replace((number, outcome.map_err(Spool::cause_of)))
            {
                report(number, outcome);
            }
        });
        if let Some((number, outcome)) = last {
            report(number, spool.print(out).and(outcome));
        }
    }

    /// Runs `search` on each document, with the threads and the limit that are left for it. It adds
    /// its matches to the number that it is lent.
    pub(super) fn run_all<'a, R: Read + Send, T: Send>(
        &self,
        documents: impl IntoIterator<Item = Result<Document<'a, R>>, IntoIter: Send>,
        out: &mut Out<'_>,
        search: &(
             impl Fn(&Self, Document<'a, R>, &mut Out<'_>, &mut u64) -> Result<(T, Findings)> + Sync
         ),
        report: &mut (dyn FnMut(usize, Result<T>) + Send),
    ) {
        let (mut findings, mut is_whole, mut held) = (Findings::default(), true, None);
        let total = self.run_each(documents, out, search, &mut |number, outcome| {
            held.take().into_iter().for_each(|(number, value)| report(number, Ok(value)));
            is_whole &= outcome.is_ok();
            match outcome.map(|(value, later)| (value, findings.join(later))) {
                Ok((value, ())) if is_whole && findings.has_objection() => {
                    held = Some((number, value))
                }
                outcome => report(number, outcome.map(|(value, ())| value)),
            }
        });
        if let Some((number, value)) = held {
            report(
                number,
                if self.limit == Some(total) {
                    Ok(value)
                } else {
                    findings.judge().map(|()| value)
                },
            );
        }
    }

    /// As [`Printer::run_all`], without the judgment. Under a limit, it tells the number of matches.
    fn run_each<'a, R: Read + Send, T: Send>(
        &self,
        documents: impl IntoIterator<Item = Result<Document<'a, R>>, IntoIter: Send>,
        out: &mut Out<'_>,
        search: &(impl Fn(&Self, Document<'a, R>, &mut Out<'_>, &mut u64) -> Result<T> + Sync),
        report: &mut (dyn FnMut(usize, Result<T>) + Send),
    ) -> u64 {
        let (mut documents, mut number, mut total) = (documents.into_iter(), 0, 0);
        while self.limit != Some(total) {
            let workers =
                documents.size_hint().1.map_or(self.threads, |most| most.min(self.threads));
            if self.limit.is_none() && workers > 1 {
                let printer = self.threads(self.threads / workers);
                let print = |document, out: &mut Out<'_>| search(&printer, document, out, &mut 0);
                let report = &mut |later, outcome| report(number + later, outcome);
                documents::print_each(documents.enumerate(), workers, print, out, report);
                break;
            }
            let Some(document) = documents.next() else { break };
            let printer = self.limit(self.limit.map(|limit| limit - total));
            let outcome = document.and_then(|document| search(&printer, document, out, &mut total));
            let is_fatal = outcome.as_ref().is_err_and(Error::is_output_failure);
            report(number, outcome);
            if is_fatal {
                break;
            }
            number += 1;
        }
        total
    }

    fn labels(&self, name: Option<&str>) -> Labels {
        let Self { shows_name, shows_line, shows_path, .. } = *self;
        let name = shows_name.then(|| name.unwrap_or_default().into());
        Labels { name, shows_line, shows_path, escapes_controls: self.style.color }
    }

    /// The table, if the output is one. A header that is known already is printed.
    fn start_table(&self, out: &mut Out<'_>) -> Result<Option<Table>> {
        let encoder = match self.output {
            Output::Csv => Encoder::csv(),
            Output::Tsv => Encoder::tsv(),
            Output::Matches | Output::Results | Output::Nothing => self.style.into(),
        };
        let Some(cells) = encoder.guard_formulas(self.guards_formulas).cells() else {
            return Ok(None);
        };
        let table = Table::new(cells, &self.labels(None), &self.search.plan.selection);
        write_out(out, &table.header()).map(|()| Some(table))
    }

    /// Adds the matches to `count` even if an error follows them.
    fn print_counting<R: Read + Send>(
        &self,
        document: Document<'_, R>,
        table: Option<&Table>,
        out: &mut Out<'_>,
        count: &mut u64,
    ) -> Result<Findings> {
        let mut labels = self.labels(document.name.as_deref());
        let (plan, style, lines) = (&*self.search.plan, self.style, Lines::writing_to(out));
        match (table, self.output) {
            (Some(table), _) => self
                .run(&self.plan_for_rows(), document, TableSink::new(table, &labels, lines), count)
                .map(|it| it.1),
            (_, Output::Results) => {
                // A result has no one place.
                (labels.shows_line, labels.shows_path) = (false, false);
                self.run(plan, document, ResultSink::new(style, &labels, lines), count)
                    .map(|it| it.1)
            }
            (_, Output::Nothing) => self.run(plan, document, CountSink, count).map(|it| it.1),
            _ => {
                self.run(plan, document, LineSink::new(style, &labels, lines), count).map(|it| it.1)
            }
        }
    }

    /// Where each target has a place of its own, one that is missing only leaves that empty.
    pub(super) fn plan_for_rows(&self) -> Plan {
        let mut plan = (*self.search.plan).clone();
        plan.change(|plan| {
            (plan.flags, plan.makes_rows) = (plan.flags | Flags::IGNORE_MISSING_TARGET, true)
        });
        plan
    }

    pub(super) fn run<C: Collector, R: Read + Send>(
        &self,
        plan: &Plan,
        document: Document<'_, R>,
        collector: C,
        count: &mut u64,
    ) -> Result<(C, Findings)> {
        let Run { collector, matches, outcome } =
            collect::run(plan, document, collector, self.limit, self.threads);
        *count += matches;
        outcome.map(|findings| (collector, findings))
    }
}

pub(super) type Out<'o> = dyn Write + Send + 'o;
