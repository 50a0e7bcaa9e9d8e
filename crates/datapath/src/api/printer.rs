//! Prints what a search finds, on as many threads as help.

use std::io::{Read, Write};

use crate::engine::Matcher;
use crate::run::{Driver, TextSource, documents, pieces};
use crate::sink::{CountSink, Form, LineSink, Lines, Printing, ResultSink};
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
    search: &'q Search,
    output: Output,
    form: Form,
    limit: Option<u64>,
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
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        Self { threads: if threads == 0 { cores() } else { threads }.min(64), ..self }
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
        let mut documents = documents.into_iter().enumerate();
        let workers = documents.size_hint().1.map_or(self.threads, |most| most.min(self.threads));
        if self.is_threaded() && workers > 1 {
            let printer = self.threads(self.threads / workers);
            let print = |document, out: &mut (dyn Write + Send)| printer.print(document, out);
            return documents::print_each(documents, workers, print, &mut out, &mut report);
        }
        let mut total = 0;
        while self.limit != Some(total)
            && let Some((number, document)) = documents.next()
        {
            let (printer, before) = (self.limit(self.limit.map(|limit| limit - total)), total);
            let outcome = document
                .and_then(|document| printer.print_counting(document, &mut out, &mut total));
            let is_fatal = outcome.as_ref().is_err_and(Error::is_output_failure);
            report(number, outcome.map(|()| total - before));
            if is_fatal {
                return;
            }
        }
    }

    /// Adds the matches to `count` even if an error follows them.
    fn print_counting<R: Read + Send>(
        &self,
        document: Document<'_, R>,
        out: &mut (dyn Write + Send),
        count: &mut u64,
    ) -> Result<()> {
        if self.is_threaded() {
            // Threads take their pieces as text of their own, which a borrowed slice is not.
            let driver = Driver::new(TextBuffer::default(), &document.options);
            return self.print_text(driver, &mut document.decode(|bytes| bytes), out, count);
        }
        let (driver, mut source) = document.start();
        self.print_text(driver, &mut source, out, count)
    }

    fn print_text(
        &self,
        driver: Driver<'_>,
        source: &mut (dyn TextSource + Send),
        out: &mut (dyn Write + Send),
        count: &mut u64,
    ) -> Result<()> {
        let lines = Lines::writing_to(out, self.limit);
        match self.output {
            Output::Survivors => self.print_with::<LineSink<'_>>(driver, source, lines, count),
            Output::Results => self.print_with::<ResultSink<'_>>(driver, source, lines, count),
            Output::Nothing => self.print_with::<CountSink<'_>>(driver, source, lines, count),
        }
    }

    fn print_with<'o, S: Printing<'o>>(
        &self,
        mut driver: Driver<'_>,
        source: &mut (dyn TextSource + Send),
        lines: Lines<'o>,
        count: &mut u64,
    ) -> Result<()> {
        let (plan, mut matcher) =
            (&self.search.plan, Matcher::new(S::new(self.form, lines), driver.max_record()));
        let outcome = match self.is_threaded() {
            true => pieces::run(&mut driver, plan, source, &mut matcher, self.threads),
            false => driver.run(plan, source, &mut matcher).map(drop),
        };
        *count += matcher.sink.lines().count;
        matcher.sink.lines().flush().and(outcome)
    }

    fn is_threaded(&self) -> bool {
        self.threads > 1 && self.limit.is_none()
    }
}
