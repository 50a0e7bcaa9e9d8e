//! Prints what a search finds, on as many threads as help.

mod documents;
mod lines;
mod overlap;
mod results;
mod sheet;
mod style;

use std::io::{Read, Write};

pub use style::Style;

use self::sheet::Sheet;
use crate::format::json::scanner::Scanner;
use crate::input::source::Stream;
use crate::stream::framer::Framer;
use crate::{Document, Query, Result};

/// What a [`Printer`] prints.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Output {
    /// Each survivor, as it is found.
    #[default]
    Survivors,
    /// The whole [`SearchResult`](crate::SearchResult) of each top value, `{}` included.
    Results,
    /// Nothing: survivors are only counted.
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
    query: &'q Query,
    output: Output,
    style: Style,
    limit: Option<u64>,
    threads: usize,
}

impl<'q> Printer<'q> {
    /// Prints every survivor as compact JSON, on the calling thread.
    pub fn new(query: &'q Query) -> Self {
        Self { query, output: Output::Survivors, style: Style::new(), limit: None, threads: 1 }
    }

    /// Sets what is printed.
    pub fn output(self, output: Output) -> Self {
        Self { output, ..self }
    }

    /// Sets how values are written.
    pub fn style(self, style: Style) -> Self {
        Self { style, ..self }
    }

    /// Stops reading after this many survivors. So that nothing is read ahead, one thread works.
    pub fn limit(self, survivors: impl Into<Option<u64>>) -> Self {
        Self { limit: survivors.into(), ..self }
    }

    /// Sets the most threads to use, up to 64; 0 means one for each core.
    ///
    /// JSON Lines and lists of documents are shared out among them. In one big value, reading and
    /// scanning overlap with filtering and printing, where those are heavy enough to gain by it.
    pub fn threads(self, threads: usize) -> Self {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        Self { threads: if threads == 0 { cores() } else { threads }.min(64), ..self }
    }

    /// Searches `document`, and returns the number of survivors. `out` gets large writes, and is
    /// flushed before each wait for input, so it needs no buffer.
    ///
    /// # Errors
    ///
    /// Those of [`Survivors::next_survivor`](crate::Survivors::next_survivor), after everything
    /// before them has been printed, and those of `out`.
    pub fn print<R: Read + Send>(
        &self,
        document: Document<'_, R>,
        mut out: impl Write + Send,
    ) -> Result<u64> {
        let mut count = 0;
        self.print_counting(document, &mut out, &mut count).map(|()| count)
    }

    /// Adds the survivors to `count` even if an error follows them.
    fn print_counting<R: Read + Send>(
        &self,
        document: Document<'_, R>,
        out: &mut (dyn Write + Send),
        count: &mut u64,
    ) -> Result<()> {
        let path = &self.query.criteria.path;
        let mut scanner = if self.is_threaded() && !document.options.allows_one_value_only() {
            lines::print(self, Stream::new(document, path), out, count)?
        } else {
            Scanner::new(document, path)
        };
        let (mut framer, mut sheet) = (Framer::new(self.query), Sheet::new(*self));
        let outcome = self.print_rest(&mut scanner, &mut framer, &mut sheet, out);
        *count += sheet.count;
        outcome
    }

    fn print_rest<R: Read>(
        &self,
        scanner: &mut Scanner<'_, R>,
        framer: &mut Framer<'_>,
        sheet: &mut Sheet<'_>,
        out: &mut (dyn Write + Send),
    ) -> Result<()> {
        let mut load = overlap::Load::default();
        while !sheet.is_full() && framer.advance(scanner)? {
            let events = framer.events.len();
            let printed = sheet.print(&mut framer.events, scanner.window(), out)?;
            let is_heavy =
                self.is_threaded() && load.is_heavy_with(scanner.window(), events, printed);
            if is_heavy && overlap::print(scanner, framer, sheet, out)? {
                break;
            }
        }
        Ok(())
    }

    fn is_threaded(&self) -> bool {
        self.threads > 1 && self.limit.is_none()
    }
}

/// Nothing here panics while it holds a lock, and a caller's panic ends the scope anyway.
fn lock<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}

/// Runs `work` on the calling thread and on as many of the other `threads` as can be started.
fn on_threads(threads: usize, work: impl Fn() + Sync) {
    std::thread::scope(|scope| {
        (1..threads)
            .take_while(|_| std::thread::Builder::new().spawn_scoped(scope, &work).is_ok())
            .for_each(drop);
        work();
    });
}

/// Runs its closure if the thread unwinds, so that the others are not left waiting.
struct OnPanic<F: FnMut()>(F);

impl<F: FnMut()> Drop for OnPanic<F> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0();
        }
    }
}
