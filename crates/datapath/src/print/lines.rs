//! Shares JSON Lines out among threads.
//!
//! Each thread takes a piece that ends at a line end, and searches it as if it began between two
//! values. That is true if every piece before it ended between two. A piece that does not, or that
//! holds any error, goes back into the stream with all later ones, and one thread carries on from
//! there. So every error is found by the same code in the same state, however many threads ran.

use std::collections::BTreeMap;
use std::io::{self, Read, Write};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::sheet::Sheet;
use super::{OnPanic, Printer, lock, on_threads};
use crate::format::json::scanner::Scanner;
use crate::input::source::{CHUNK, Stream};
use crate::stream::framer::Framer;
use crate::{Error, ReadOptions, Result};

const PIECE: usize = 2 * CHUNK;
/// A longer line is left to one thread, which need not hold it.
const LONGEST_LINE: usize = 2 << 20;

/// Prints as much as can be shared out, and gives a scanner for the rest.
pub(super) fn print<'a, R: Read + Send>(
    printer: &Printer<'_>,
    stream: Box<Stream<'a, R>>,
    out: &mut (dyn Write + Send),
    count: &mut u64,
) -> Result<Scanner<'a, R>> {
    let crew = Crew {
        printer,
        options: stream.options,
        cutter: Mutex::new(Cutter { stream, rest: Vec::new(), cut: 0, is_done: false }),
        ledger: Mutex::new(Ledger {
            out,
            next: 0,
            waiting: BTreeMap::new(),
            spent: Vec::new(),
            totals: Totals::default(),
            is_stopped: false,
            failure: None,
        }),
        progress: Condvar::new(),
    };
    // The first pieces show whether there are enough lines to start threads for.
    if crew.work(2) {
        on_threads(printer.threads, || _ = crew.work(usize::MAX));
    }
    let Cutter { mut stream, rest, .. } =
        crew.cutter.into_inner().unwrap_or_else(PoisonError::into_inner);
    let Ledger { waiting, totals, failure, .. } =
        crew.ledger.into_inner().unwrap_or_else(PoisonError::into_inner);
    *count += totals.survivors;
    failure.map_or(Ok(()), Err)?;
    stream.put_back(Ok(rest));
    for mut piece in waiting.into_values().rev() {
        piece.text.truncate(piece.length);
        stream.put_back(Ok(piece.text));
    }
    Ok(Scanner::resuming(stream, 1 + totals.lines, totals.has_value))
}

#[derive(Default)]
struct Piece {
    /// Longer than the text, so that it is not zeroed again for each read.
    text: Vec<u8>,
    length: usize,
    output: Vec<u8>,
    /// None if the piece cannot be searched alone.
    totals: Option<Totals>,
}

#[derive(Default, Clone, Copy)]
struct Totals {
    lines: u64,
    survivors: u64,
    has_value: bool,
}

struct Cutter<'a, R> {
    stream: Box<Stream<'a, R>>,
    /// What was read after the last piece's end.
    rest: Vec<u8>,
    /// How many pieces have been handed out. Each reaches the ledger, which threads wait for.
    cut: u64,
    is_done: bool,
}

impl<R: Read> Cutter<'_, R> {
    /// Fills `piece` and gives its number, unless the rest is for one thread.
    fn cut(&mut self, piece: &mut Piece) -> Option<u64> {
        if self.is_done {
            return None;
        }
        let mut length = self.rest.len();
        piece.text.resize(piece.text.len().max(length + PIECE), 0);
        piece.text[..length].copy_from_slice(&self.rest);
        let end = loop {
            piece.text.resize(piece.text.len().max(length + PIECE), 0);
            let read =
                self.stream.read(&mut piece.text[length..length + PIECE]).unwrap_or_else(|error| {
                    self.stream.put_back(Err(error));
                    0
                });
            let last_feed =
                memchr::memrchr(b'\n', &piece.text[length..length + read]).map(|at| length + at);
            length += read;
            // The start of one long value on a pipe is searched as it arrives.
            let gives_up =
                read == 0 || length > LONGEST_LINE || (self.cut == 0 && self.stream.may_stall());
            match last_feed {
                _ if self.stream.is_converted() => break 0,
                Some(at) => break at + 1,
                None if gives_up => break 0,
                None => {}
            }
        };
        self.rest.clear();
        self.rest.extend_from_slice(&piece.text[end..length]);
        (piece.length, self.is_done) = (end, end == 0);
        if self.is_done {
            return None;
        }
        self.cut += 1;
        Some(self.cut - 1)
    }
}

/// Prints finished pieces in order.
struct Ledger<'o> {
    out: &'o mut (dyn Write + Send),
    /// The piece to print next.
    next: u64,
    waiting: BTreeMap<u64, Piece>,
    spent: Vec<Piece>,
    totals: Totals,
    is_stopped: bool,
    failure: Option<Error>,
}

impl Ledger<'_> {
    fn enter(&mut self, number: u64, piece: Piece) {
        self.waiting.insert(number, piece);
        while let Some(entry) =
            self.waiting.first_entry().filter(|entry| *entry.key() == self.next && !self.is_stopped)
        {
            let Some(totals) = entry.get().totals else { return self.is_stopped = true };
            let piece = entry.remove();
            if let Err(error) = self.out.write_all(&piece.output).and_then(|()| self.out.flush()) {
                (self.is_stopped, self.failure) = (true, Some(Error::from_output(error)));
            }
            self.totals.lines += totals.lines;
            self.totals.survivors += totals.survivors;
            self.totals.has_value |= totals.has_value;
            self.next += 1;
            self.spent.push(piece);
        }
    }
}

struct Crew<'p, 'a, 'o, R> {
    printer: &'p Printer<'p>,
    options: ReadOptions,
    cutter: Mutex<Cutter<'a, R>>,
    ledger: Mutex<Ledger<'o>>,
    progress: Condvar,
}

impl<'o, R: Read> Crew<'_, '_, 'o, R> {
    /// Searches up to `most` pieces, and tells whether more may follow.
    fn work(&self, most: usize) -> bool {
        let _guard = OnPanic(|| {
            lock(&self.ledger).is_stopped = true;
            self.progress.notify_all();
        });
        let mut piece = Piece::default();
        for _ in 0..most {
            let Some(number) = self.take(&mut piece) else { return false };
            self.search(&mut piece);
            let mut ledger = lock(&self.ledger);
            ledger.enter(number, piece);
            piece = ledger.spent.pop().unwrap_or_default();
            self.progress.notify_all();
        }
        !lock(&self.ledger).is_stopped
    }

    fn take(&self, piece: &mut Piece) -> Option<u64> {
        let mut cutter = lock_eagerly(&self.cutter);
        // A read that may wait for ever must not hold up a piece that has to go back.
        let lead = if cutter.stream.is_flowing() { 2 * self.printer.threads as u64 } else { 0 };
        let must_wait =
            |ledger: &mut Ledger<'o>| !ledger.is_stopped && cutter.cut > ledger.next + lead;
        let is_stopped = self
            .progress
            .wait_while(lock(&self.ledger), must_wait)
            .map_or(true, |ledger| ledger.is_stopped);
        if is_stopped { None } else { cutter.cut(piece) }
    }

    fn search(&self, piece: &mut Piece) {
        let mut scanner =
            Scanner::<io::Empty>::of_lines(&piece.text[..piece.length], &self.options);
        let (mut framer, mut sheet) = (Framer::new(self.printer.query), Sheet::new(*self.printer));
        piece.output.clear();
        sheet.lines = std::mem::take(&mut piece.output);
        let mut search = || -> Result<()> {
            while framer.advance(&mut scanner)? {
                sheet.write(&mut framer.events, scanner.window())?;
            }
            Ok(())
        };
        piece.totals = search().ok().map(|()| Totals {
            lines: scanner.line() - 1,
            survivors: sheet.count,
            has_value: sheet.has_seen_a_value,
        });
        piece.output = sheet.lines;
    }
}

/// A read takes less time than falling asleep and being woken.
fn lock_eagerly<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    for _ in 0..200 {
        if let Ok(guard) = mutex.try_lock() {
            return guard;
        }
        std::thread::yield_now();
    }
    lock(mutex)
}
