//! Searches several documents at once, and prints them in order.

use std::io::{self, Read, Write};
use std::ops::ControlFlow;
use std::sync::Mutex;

use super::Document;
use super::queue::{Consumer, OrderedQueue};
use crate::encode::write_out;
use crate::input::lock;
use crate::{Error, Result};

/// How much output a document may gather before it waits for its turn.
const MOST_GATHERED: usize = 1 << 20;

/// Runs `print` on each numbered document, on up to `threads` threads. `report` is told each
/// outcome right after that document's output.
pub(crate) fn print_each<'a, R: Read + Send, T: Send>(
    documents: impl Iterator<Item = (usize, Result<Document<'a, R>>)> + Send,
    threads: usize,
    print: impl Fn(Document<'a, R>, &mut (dyn Write + Send)) -> Result<T> + Sync,
    out: &mut (dyn Write + Send),
    report: &mut (dyn FnMut(usize, Result<T>) + Send),
) {
    let (queue, documents) = (OrderedQueue::new(Reporter { out, report }), Mutex::new(documents));
    queue.fill_on(threads, || {
        loop {
            let Some((number, document)) = lock(&documents).next() else { return };
            // Two documents may be one pipe, so a pipe is not read out of turn.
            let lead =
                if document.as_ref().is_ok_and(Document::may_stall) { 0 } else { 4 * threads };
            if queue.wait_until_within(lead, number).is_stopped {
                return;
            }
            let mut output = DocumentOutput { queue: &queue, number, gathered: Vec::new() };
            let outcome = document.and_then(|document| print(document, &mut output));
            drop(queue.finish(number, (output.gathered, outcome)));
        }
    });
}

struct Reporter<'o, T> {
    out: &'o mut (dyn Write + Send),
    report: &'o mut (dyn FnMut(usize, Result<T>) + Send),
}

impl<T> Consumer for Reporter<'_, T> {
    /// The output that is not yet written, and the outcome.
    type Work = (Vec<u8>, Result<T>);

    fn consume(
        &mut self,
        number: usize,
        (gathered, outcome): Self::Work,
    ) -> ControlFlow<Option<Self::Work>> {
        let outcome = write_out(self.out, &gathered).and(outcome);
        let is_fatal = outcome.as_ref().is_err_and(Error::is_output_failure);
        (self.report)(number, outcome);
        if is_fatal { ControlFlow::Break(None) } else { ControlFlow::Continue(()) }
    }
}

/// Gathers one document's output until its turn, and then passes it straight on.
struct DocumentOutput<'q, 'o, T> {
    queue: &'q OrderedQueue<Reporter<'o, T>>,
    number: usize,
    gathered: Vec<u8>,
}

impl<T> Write for DocumentOutput<'_, '_, T> {
    fn write(&mut self, lines: &[u8]) -> io::Result<usize> {
        let lead = if self.gathered.len() + lines.len() > MOST_GATHERED { 0 } else { usize::MAX };
        let mut state = self.queue.wait_until_within(lead, self.number);
        if state.is_stopped {
            return Err(io::ErrorKind::BrokenPipe.into());
        }
        if state.turn == self.number {
            let out = &mut state.consumer.out;
            out.write_all(&std::mem::take(&mut self.gathered))?;
            out.write_all(lines)?;
            out.flush()?;
        } else {
            self.gathered.extend_from_slice(lines);
        }
        Ok(lines.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
