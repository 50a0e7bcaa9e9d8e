//! Prints what a search finds, on as many threads as help.

use std::io::{Read, Write};

use crate::engine::{Matcher, Observer};
use crate::plan::Plan;
use crate::run::{Driver, documents, pieces};
use crate::sink::{CountSink, Divisible, Form, LineSink, Lines, Printing, ResultSink};
use crate::syntax::lookalike::{self, Lookalike};
use crate::tape::TextBuffer;
use crate::{Document, Error, Query, Result, Search, Style};

/// What a [`Printer`] prints.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Output {
    /// Each match, as it is found.
    #[default]
    Survivors,
    /// The whole [`SearchResult`](crate::SearchResult) of each top value, `{}` included.
    Results,
    /// Nothing: matches are only counted.
    Nothing,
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
    form: Form,
    pub(super) limit: Option<u64>,
    threads: usize,
}

impl<'q> Printer<'q> {
    /// Prints every match as compact JSON, on the calling thread.
    pub fn new(query: &'q Query) -> Self {
        Self::of(&query.search)
    }

    pub(super) fn of(search: &'q Search) -> Self {
        let form = Form { style: Style::new(), shows_path: false };
        Self { search, output: Output::Survivors, form, limit: None, threads: 1 }
    }

    /// Sets what is printed.
    pub fn output(self, output: Output) -> Self {
        Self { output, ..self }
    }

    /// Sets how values are written.
    pub fn style(self, style: Style) -> Self {
        Self { form: Form { style, ..self.form }, ..self }
    }

    /// Puts each match's [path](crate::MatchPath) and a tab before it.
    pub fn with_path(self, shows_path: bool) -> Self {
        Self { form: Form { shows_path, ..self.form }, ..self }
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
    /// Those of [`Survivors::next_match`](crate::Survivors::next_match), after everything
    /// before them has been printed, and those of `out`.
    pub fn print<R: Read + Send>(
        &self,
        document: Document<'_, R>,
        mut out: impl Write + Send,
    ) -> Result<u64> {
        let mut count = 0;
        self.print_counting(document, &mut out, &mut count).map(|()| count)
    }

    /// Searches each document as [`Printer::print`] does. The limit counts across all of them.
    ///
    /// `report` is told each document's number and outcome, in order, right after its output. An
    /// error stops only its own document, unless it is [the output's](Error::is_output_failure).
    pub fn print_all<'a, R: Read + Send>(
        &self,
        documents: impl IntoIterator<Item = Result<Document<'a, R>>, IntoIter: Send>,
        mut out: impl Write + Send,
        mut report: impl FnMut(usize, Result<u64>) + Send,
    ) {
        let print =
            |printer: &Self, document: Document<'a, R>, out: &mut Out<'_>, total: &mut u64| {
                let before = *total;
                printer.print_counting(document, out, total).map(|()| *total - before)
            };
        self.run_all(documents, &mut out, &print, &mut report);
    }

    /// Runs `search` on each document, with the threads and the limit that are left for it. It adds
    /// its matches to the number that it is lent.
    pub(super) fn run_all<'a, R: Read + Send, T: Send>(
        &self,
        documents: impl IntoIterator<Item = Result<Document<'a, R>>, IntoIter: Send>,
        out: &mut Out<'_>,
        search: &(impl Fn(&Self, Document<'a, R>, &mut Out<'_>, &mut u64) -> Result<T> + Sync),
        report: &mut (dyn FnMut(usize, Result<T>) + Send),
    ) {
        let mut documents = documents.into_iter().enumerate();
        let workers = documents.size_hint().1.map_or(self.threads, |most| most.min(self.threads));
        if self.is_threaded() && workers > 1 {
            let printer = self.threads(self.threads / workers);
            let print = |document, out: &mut Out<'_>| search(&printer, document, out, &mut 0);
            return documents::print_each(documents, workers, print, out, report);
        }
        let mut total = 0;
        while self.limit != Some(total)
            && let Some((number, document)) = documents.next()
        {
            let printer = self.limit(self.limit.map(|limit| limit - total));
            let outcome = document.and_then(|document| search(&printer, document, out, &mut total));
            let is_fatal = outcome.as_ref().is_err_and(Error::is_output_failure);
            report(number, outcome);
            if is_fatal {
                return;
            }
        }
    }

    /// Adds the matches to `count` even if an error follows them.
    fn print_counting<R: Read + Send>(
        &self,
        document: Document<'_, R>,
        out: &mut Out<'_>,
        count: &mut u64,
    ) -> Result<()> {
        let lines = Lines::writing_to(out, self.limit);
        match self.output {
            Output::Survivors => self.print_with(document, LineSink::new(self.form, lines), count),
            Output::Results => self.print_with(document, ResultSink::new(self.form, lines), count),
            Output::Nothing => self.print_with(document, CountSink::new(self.form, lines), count),
        }
    }

    fn print_with<'o, R: Read + Send>(
        &self,
        document: Document<'_, R>,
        sink: impl Printing<'o> + Divisible<'o>,
        count: &mut u64,
    ) -> Result<()> {
        let (mut sink, outcome) = self.run(&self.search.plan, document, sink);
        *count += sink.lines().count;
        sink.lines().flush().and(outcome)
    }

    /// Gives `sink` the matches in `document`, and returns it even after an error.
    pub(super) fn run<'o, S: Divisible<'o>, R: Read + Send>(
        &self,
        plan: &Plan,
        document: Document<'_, R>,
        sink: S,
    ) -> (S, Result<()>) {
        let mut matcher = Matcher::new(sink, document.options.max_record);
        let threads = if self.is_threaded() { self.threads } else { 1 };
        let monitor = document.monitor.clone();
        matcher.observer = Observer::new(plan);
        let outcome = run_on_threads(plan, document, &mut matcher, threads);
        let evidence = matcher.observer.take_evidence();
        let outcome = outcome.map_err(|error| {
            let lookalikes = Lookalike::all(&plan.path);
            let sighted = evidence.sighting.first.filter(|_| !evidence.has_candidate);
            lookalike::amend(error, &plan.path, sighted.map(|(_, which)| &lookalikes[which]))
        });
        if let (Some(monitor), Ok(())) = (monitor, &outcome) {
            monitor.add_evidence(evidence);
        }
        (matcher.sink, outcome)
    }

    fn is_threaded(&self) -> bool {
        self.threads > 1 && self.limit.is_none()
    }
}

pub(super) type Out<'o> = dyn Write + Send + 'o;

/// How many threads `wanted` stands for.
pub(super) fn thread_count(wanted: usize) -> usize {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    if wanted == 0 { cores() } else { wanted }.min(64)
}

pub(super) fn run_on_threads<'o, S: Divisible<'o>, R: Read + Send>(
    plan: &Plan,
    document: Document<'_, R>,
    matcher: &mut Matcher<S>,
    threads: usize,
) -> Result<()> {
    if threads > 1 {
        // Threads take their pieces as text of their own, which a borrowed slice is not.
        let mut driver = Driver::new(TextBuffer::default(), &document.options);
        let mut source = document.decode(|bytes| bytes);
        return pieces::run(&mut driver, plan, &mut source, matcher, threads);
    }
    let (mut driver, mut source) = document.start();
    driver.run(plan, &mut source, matcher).map(drop)
}
