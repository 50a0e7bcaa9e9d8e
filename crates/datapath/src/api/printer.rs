//! Prints what a search finds, on as many threads as help.

use std::io::{self, Read, Write};
use std::sync::Mutex;

use super::collect::{Run, thread_count};
use super::computing::Shared;
use crate::encode::{Joining, Notation, write_out};
use crate::engine::{Findings, Flattening};
use crate::input::lock;
use crate::run::documents;
use crate::sink::{CountSink, Labels, LineSink, Lines, ResultSink, Spool, Table, TableSink, Total};
use crate::{Collector, Document, Encoder, Error, ErrorKind, Format, Query, Result, Search, Style};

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
    /// One JSON value: an array of the matches, or else the match itself, where the path can match
    /// only once and the input is one root of JSON, XML, YAML or TOML.
    Json,
    /// A document of YAML for each match, in block style, with `---` between them. A string that a
    /// reader of 1.1 or of 1.2 would take for something else has double quotes.
    Yaml,
    /// The one match as TOML. It is a `conversion` error if there are several, or if that is no
    /// object or holds a null.
    Toml,
}

impl Output {
    /// The notation of its values, if they are joined into one text.
    fn notation(self) -> Option<Notation> {
        match self {
            Self::Json => Some(Notation::Json),
            Self::Yaml => Some(Notation::Yaml),
            Self::Toml => Some(Notation::Toml),
            _ => None,
        }
    }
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
    has_header: bool,
    shows_name: bool,
    shows_line: bool,
    shows_path: bool,
    pub(super) limit: Option<u64>,
    pub(super) threads: usize,
    /// Whether each document must wait for the one before it.
    takes_turns: bool,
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
            has_header: true,
            shows_name: false,
            shows_line: false,
            shows_path: false,
            limit: None,
            threads: 1,
            takes_turns: search.plan.computation.as_ref().is_some_and(|it| !it.unique.is_empty()),
        }
    }

    pub(super) fn with_search<'s>(&self, search: &'s Search) -> Printer<'s> {
        Printer { search, ..*self }
    }

    /// Sets what is printed. [`Output::Json`], [`Output::Yaml`] and [`Output::Toml`] have no room for a
    /// match's name, line or path.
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

    /// Whether a table starts with its header, as it does by default.
    pub fn with_header(self, has_header: bool) -> Self {
        Self { has_header, ..self }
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
    ///
    /// Of groups and of a sort, it keeps the first rows of the whole input, on every thread.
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
        out: impl Write + Send,
    ) -> Result<u64> {
        let mut outcome = Ok(0);
        self.print_all([Ok(document)], out, |_, only| outcome = only);
        outcome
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
    ///
    /// So are the rows of groups and of a sort, to which a document with an error adds nothing. Each
    /// outcome then counts the matches that have gone into them.
    pub fn print_all<'a, R: Read + Send>(
        &self,
        documents: impl IntoIterator<Item = Result<Document<'a, R>>, IntoIter: Send>,
        mut out: impl Write + Send,
        mut report: impl FnMut(usize, Result<u64>) + Send,
    ) {
        let Some(notation) = self.output.notation() else {
            self.print_each(documents, &mut out, &mut report);
            return;
        };
        let mut documents = documents.into_iter().peekable();
        let is_list = |format| matches!(format, Format::JsonLines | Format::Csv | Format::Tsv);
        let may_stand_alone = notation == Notation::Json
            && self.search.plan.is_singular()
            && documents.size_hint().1 == Some(1)
            && documents.peek().is_some_and(|it| {
                it.as_ref().is_ok_and(|it| {
                    !is_list(it.options.format)
                        && !it.is_named_as_lines()
                        && !it.options.is_line_by_line()
                })
            });
        // A second match is enough to refuse.
        let limit = if notation == Notation::Toml {
            Some(self.limit.map_or(2, |it| it.min(2)))
        } else {
            self.limit
        };
        let style = self.style.for_joining(notation);
        let printer =
            Self { style, limit, ..*self }.with_name(false).with_line(false).with_path(false);
        report_last_with(&mut report, |report| {
            let mut joining = Joining::new(style, may_stand_alone, out);
            let roots = printer.print_each(documents, &mut joining, report);
            joining.finish(roots == 1)
        });
    }

    /// Tells how many roots the documents have had, if their matches are printed as they come.
    fn print_each<'a, R: Read + Send>(
        &self,
        documents: impl IntoIterator<Item = Result<Document<'a, R>>, IntoIter: Send>,
        out: &mut Out<'_>,
        report: &mut Report<'_, u64>,
    ) -> u64 {
        let search = self.search_for_output();
        let printer = self.with_search(&search);
        let table = match printer.start(out) {
            Ok(table) => table,
            Err(error) => {
                refuse(documents, error, report);
                return 0;
            }
        };
        let (labels, table) = (printer.labels(None), table.as_ref());
        let flattening = match table {
            Some(_) => Flattening::Columns,
            None if self.style.raw => Flattening::Row,
            None => Flattening::Nothing,
        };
        let shared = Shared::new(labels.needs(), flattening, labels.name.is_some());
        let print = |printer: &Printer<'_>,
                     document: Document<'a, R>,
                     out: &mut Out<'_>,
                     total: &mut u64| {
            let (matches, outcome) =
                printer.print_one(Feed::Document(document, &shared), table, out);
            *total += matches;
            outcome.map(|findings| (matches, findings))
        };
        let (mut spool, holding) = (
            table.and_then(Table::spool),
            search.plan.computation.as_ref().filter(|it| it.holds_rows()),
        );
        if spool.is_none() && holding.is_none() {
            return printer.run_all(documents, out, &print, report);
        }
        report_last_with(report, |report| {
            let rows = spool.as_mut().map_or(&mut *out as &mut Out<'_>, |spool| spool);
            let report = &mut |number, outcome: Result<u64>| {
                report(number, outcome.map_err(Spool::cause_of))
            };
            let total = match holding {
                Some(computation) => printer.gather(computation, documents, &shared, report),
                None => {
                    printer.run_all(documents, rows, &print, report);
                    None
                }
            };
            let printed =
                total.map(|total| printer.print_one(Feed::<R>::Total(total), table, rows).1);
            let spooled = spool.map_or(Ok(()), |spool| spool.print(out));
            spooled.and(printed.transpose().map(drop).map_err(Spool::cause_of))
        });
        0
    }

    /// Gives `collector` what [`print_all`](Self::print_all) would print, and returns it. Only the
    /// limit and the threads count among the settings.
    pub fn collect<'a, C: Collector, R: Read + Send>(
        &self,
        documents: impl IntoIterator<Item = Result<Document<'a, R>>, IntoIter: Send>,
        mut collector: C,
        mut report: impl FnMut(usize, Result<u64>) + Send,
    ) -> C {
        let shared = Shared::new(collector.needs(), Flattening::Nothing, false);
        if let Some(computation) =
            self.search.plan.computation.as_ref().filter(|it| it.holds_rows())
        {
            report_last_with(&mut report, |report| {
                let total = self.gather(computation, documents, &shared, report);
                total.map_or(Ok(()), |total| total.finish()?.give(&mut collector))
            });
            return collector;
        }
        // It is lent to one document after another.
        let lent = Mutex::new(Some(collector));
        let pass_on =
            |printer: &Self, document: Document<'a, R>, _: &mut Out<'_>, total: &mut u64| {
                let mut lent = lock(&lent);
                let Some(collector) = lent.take() else { return Ok((0, Findings::default())) };
                let Run { collector, matches, outcome } =
                    printer.pass_on(document, collector, &shared);
                (*lent, *total) = (Some(collector), *total + matches);
                outcome.map(|findings| (matches, findings))
            };
        Self { takes_turns: true, ..*self }.run_all(
            documents,
            &mut io::sink(),
            &pass_on,
            &mut report,
        );
        lock(&lent).take().expect("each document gives the collector back")
    }

    /// Runs `search` on each document, with the threads and the limit that are left for it. It adds
    /// its matches to the number that it is lent. Tells how many roots they have had.
    pub(super) fn run_all<'a, R: Read + Send, T: Send>(
        &self,
        documents: impl IntoIterator<Item = Result<Document<'a, R>>, IntoIter: Send>,
        out: &mut Out<'_>,
        search: &(
             impl Fn(&Self, Document<'a, R>, &mut Out<'_>, &mut u64) -> Result<(T, Findings)> + Sync
         ),
        report: &mut Report<'_, T>,
    ) -> u64 {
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
        let roots = findings.roots;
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
        roots
    }

    /// As [`Printer::run_all`], without the judgment. Under a limit, it tells the number of matches.
    fn run_each<'a, R: Read + Send, T: Send>(
        &self,
        documents: impl IntoIterator<Item = Result<Document<'a, R>>, IntoIter: Send>,
        out: &mut Out<'_>,
        search: &(impl Fn(&Self, Document<'a, R>, &mut Out<'_>, &mut u64) -> Result<T> + Sync),
        report: &mut Report<'_, T>,
    ) -> u64 {
        let (mut documents, mut number, mut total) = (documents.into_iter(), 0, 0);
        while self.limit != Some(total) {
            let workers =
                documents.size_hint().1.map_or(self.threads, |most| most.min(self.threads));
            if self.limit.is_none() && workers > 1 && !self.takes_turns {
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
        // A group is from no one place.
        let [shows_name, shows_line, shows_path] =
            [self.shows_name, self.shows_line, self.shows_path]
                .map(|it| it && !self.search.has_groups());
        let name = shows_name.then(|| name.unwrap_or_default().into());
        Labels {
            name,
            shows_line,
            shows_path,
            escapes_controls: self.style.color,
            is_one_unit: self.style.nul,
        }
    }

    /// The table, if the output is one. A header that is known already is printed.
    fn start(&self, out: &mut Out<'_>) -> Result<Option<Table>> {
        self.search.check()?;
        if self.output == Output::Results && self.search.plan.computation.is_some() {
            return Err(Error::new(
                ErrorKind::Unsupported,
                "a search that computes has rows, and no result",
            ));
        }
        let encoder = match self.output {
            Output::Csv => Encoder::csv(),
            Output::Tsv => Encoder::tsv(),
            _ => self.style.into(),
        };
        let Some(cells) = encoder.guard_formulas(self.guards_formulas).cells() else {
            return Ok(None);
        };
        let table =
            Table::new(cells, &self.labels(None), self.search.plan.columns(), self.has_header);
        write_out(out, &table.header()).map(|()| Some(table))
    }

    /// Tells the number of matches even if an error follows them.
    fn print_one<R: Read + Send>(
        &self,
        feed: Feed<'_, '_, R>,
        table: Option<&Table>,
        out: &mut Out<'_>,
    ) -> (u64, Result<Findings>) {
        let name =
            if let Feed::Document(document, _) = &feed { document.name.as_deref() } else { None };
        let (mut labels, lines) = (self.labels(name), Lines::writing_to(out));
        match (table, self.output) {
            (Some(table), _) => self.feed(feed, TableSink::new(table, &labels, lines)),
            (_, Output::Results) => {
                // A result has no one place.
                (labels.shows_line, labels.shows_path) = (false, false);
                self.feed(feed, ResultSink::new(self.style, &labels, lines))
            }
            (_, Output::Nothing) => self.feed(feed, CountSink),
            _ => self.feed(feed, LineSink::new(self.style, &labels, lines)),
        }
    }

    fn feed<R: Read + Send>(
        &self,
        feed: Feed<'_, '_, R>,
        mut sink: impl Collector,
    ) -> (u64, Result<Findings>) {
        match feed {
            Feed::Document(document, shared) => {
                let run = self.pass_on(document, sink, shared);
                (run.matches, run.outcome)
            }
            Feed::Total(total) => (
                0,
                total.finish().and_then(|rows| rows.give(&mut sink)).map(|()| Findings::default()),
            ),
        }
    }

    fn search_for_output(&self) -> Search {
        let search = self.search.clone();
        match self.output {
            Output::Csv | Output::Tsv => search.in_rows(),
            // What only shapes the rows changes nothing in the number of matches.
            Output::Nothing if let Some(computation) = &self.search.plan.computation => {
                search.ask(|request| {
                    (request.groups, request.order, request.columns) = Default::default();
                    request.plan.change(|plan| {
                        (plan.selection, plan.makes_rows) =
                            (Vec::new(), computation.takes_entries())
                    });
                })
            }
            _ => search,
        }
    }
}

/// What is printed at one go.
enum Feed<'a, 's, R> {
    Document(Document<'a, R>, &'s Shared),
    Total(Total),
}

/// Tells `error` as the outcome of the first document.
fn refuse(documents: impl IntoIterator, error: Error, mut report: impl FnMut(usize, Result<u64>)) {
    if documents.into_iter().next().is_some() {
        report(0, Err(error));
    }
}

/// Runs `work`, and holds back the last outcome that it reports until its own is known.
fn report_last_with(
    report: &mut Report<'_, u64>,
    work: impl FnOnce(&mut Report<'_, u64>) -> Result<()>,
) {
    let mut last = None;
    let ending = work(&mut |number, outcome| {
        last.replace((number, outcome))
            .into_iter()
            .for_each(|(number, outcome)| report(number, outcome));
    });
    if let Some((number, outcome)) = last {
        report(number, ending.and(outcome));
    }
}

pub(super) type Out<'o> = dyn Write + Send + 'o;
/// Is told each document's number and outcome.
pub(super) type Report<'r, T> = dyn FnMut(usize, Result<T>) + Send + 'r;
