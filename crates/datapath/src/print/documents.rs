//! Searches several documents at once, and prints them in order.

use std::collections::BTreeMap;
use std::io::{self, Read, Write};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::{OnPanic, Printer, lock, on_threads};
use crate::{Document, Error, Result};

/// How much output a document may gather before it waits for its turn.
const MOST_GATHERED: usize = 1 << 20;

impl Printer<'_> {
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
        if self.is_threaded() && documents.size_hint().1.is_none_or(|most| most > 1) {
            return self.print_together(documents, &mut out, &mut report);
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

    fn print_together<'a, R: Read + Send>(
        &self,
        documents: impl Iterator<Item = (usize, Result<Document<'a, R>>)> + Send,
        out: &mut (dyn Write + Send),
        report: &mut (dyn FnMut(usize, Result<u64>) + Send),
    ) {
        let workers = documents.size_hint().1.map_or(self.threads, |most| most.min(self.threads));
        let (printer, documents) = (self.threads(self.threads / workers), Mutex::new(documents));
        let desk = Desk {
            queue: Mutex::new(Queue {
                out,
                report,
                turn: 0,
                finished: BTreeMap::new(),
                is_stopped: false,
            }),
            progress: Condvar::new(),
        };
        on_threads(workers, || {
            let _guard = OnPanic(|| {
                lock(&desk.queue).is_stopped = true;
                desk.progress.notify_all();
            });
            loop {
                let Some((number, document)) = lock(&documents).next() else { return };
                // Two documents may be one pipe, so a pipe is not read out of turn.
                let lead =
                    if document.as_ref().is_ok_and(Document::may_stall) { 0 } else { 4 * workers };
                if desk.wait_until_within(lead, number).is_stopped {
                    return;
                }
                let mut slot = Slot { desk: &desk, number, gathered: Vec::new() };
                let outcome = document.and_then(|document| printer.print(document, &mut slot));
                lock(&desk.queue).finish(number, slot.gathered, outcome);
                desk.progress.notify_all();
            }
        });
    }
}

struct Desk<'o> {
    queue: Mutex<Queue<'o>>,
    progress: Condvar,
}

impl<'o> Desk<'o> {
    /// Waits until no more than `lead` documents are ahead of `number`.
    fn wait_until_within(&self, lead: usize, number: usize) -> MutexGuard<'_, Queue<'o>> {
        let must_wait = |queue: &mut Queue<'_>| !queue.is_stopped && number - queue.turn > lead;
        self.progress
            .wait_while(lock(&self.queue), must_wait)
            .unwrap_or_else(PoisonError::into_inner)
    }
}

struct Queue<'o> {
    out: &'o mut (dyn Write + Send),
    report: &'o mut (dyn FnMut(usize, Result<u64>) + Send),
    /// The document that may write.
    turn: usize,
    finished: BTreeMap<usize, (Vec<u8>, Result<u64>)>,
    is_stopped: bool,
}

impl Queue<'_> {
    fn finish(&mut self, number: usize, gathered: Vec<u8>, outcome: Result<u64>) {
        self.finished.insert(number, (gathered, outcome));
        while !self.is_stopped
            && let Some((gathered, outcome)) = self.finished.remove(&self.turn)
        {
            let outcome = self.write(&gathered).map_err(Error::from_output).and(outcome);
            self.is_stopped = outcome.as_ref().is_err_and(Error::is_output_failure);
            (self.report)(self.turn, outcome);
            self.turn += 1;
        }
    }

    fn write(&mut self, lines: &[u8]) -> io::Result<()> {
        self.out.write_all(lines).and_then(|()| self.out.flush())
    }
}

/// One document's output.
struct Slot<'d, 'o> {
    desk: &'d Desk<'o>,
    number: usize,
    gathered: Vec<u8>,
}

impl Write for Slot<'_, '_> {
    fn write(&mut self, lines: &[u8]) -> io::Result<usize> {
        let lead = if self.gathered.len() + lines.len() > MOST_GATHERED { 0 } else { usize::MAX };
        let mut queue = self.desk.wait_until_within(lead, self.number);
        if queue.is_stopped {
            return Err(io::ErrorKind::BrokenPipe.into());
        }
        if queue.turn == self.number {
            queue.out.write_all(&std::mem::take(&mut self.gathered))?;
            queue.write(lines)?;
        } else {
            self.gathered.extend_from_slice(lines);
        }
        Ok(lines.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
