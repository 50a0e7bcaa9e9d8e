//! One thread reads, scans and frames while another filters and prints.

use std::io::{Read, Write};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;

use super::sheet::Sheet;
use crate::Result;
use crate::format::json::scanner::Scanner;
use crate::stream::framer::{Event, Framer};
use crate::tape::Tape;

/// Enough that neither thread sleeps after every window.
const WINDOWS: usize = 8;

#[derive(Default)]
struct Batch<'a> {
    window: Tape<'a>,
    events: Vec<Event>,
}

/// Tells when a second thread would save more than passing windows to it costs.
#[derive(Default)]
pub(super) struct Load {
    scanned: usize,
    /// The work of filtering and printing, as the bytes that could be scanned in its time.
    judged: usize,
}

impl Load {
    pub(super) fn is_heavy_with(
        &mut self,
        window: &Tape<'_>,
        events: usize,
        printed: usize,
    ) -> bool {
        const SAMPLE: usize = 1 << 20;
        const BYTES_AN_EVENT: usize = 128;
        self.scanned += window.text().len();
        self.judged += events * BYTES_AN_EVENT + printed;
        if self.scanned < SAMPLE {
            return false;
        }
        let Self { scanned, judged } = std::mem::take(self);
        judged > scanned / 4
    }
}

/// Prints the rest of the document. False, with nothing done, if no thread can be started.
pub(super) fn print<R: Read>(
    scanner: &mut Scanner<'_, R>,
    framer: &mut Framer<'_>,
    sheet: &mut Sheet<'_>,
    out: &mut (dyn Write + Send),
) -> Result<bool> {
    thread::scope(|scope| {
        let (send_full, full) = mpsc::channel::<Batch<'_>>();
        let (send_spent, spent) = mpsc::channel();
        let printing = thread::Builder::new().spawn_scoped(scope, move || {
            full.into_iter().try_for_each(|mut batch| {
                sheet.print(&mut batch.events, &batch.window, out)?;
                // The other thread may have finished already.
                drop(send_spent.send(batch));
                Ok(())
            })
        });
        let Ok(printing) = printing else { return Ok(false) };
        let scanned = scan(scanner, framer, send_full, &spent);
        // The printer's error lies earlier in the document than any that the scanner has reached.
        let printed: Result<()> =
            printing.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        printed.and(scanned).map(|()| true)
    })
}

/// Ends quietly when the printer has stopped.
fn scan<'a, R: Read>(
    scanner: &mut Scanner<'a, R>,
    framer: &mut Framer<'_>,
    full: Sender<Batch<'a>>,
    spent: &Receiver<Batch<'a>>,
) -> Result<()> {
    let (mut idle, mut away) = (Vec::new(), 0);
    let mut goes_on = framer.advance(scanner)?;
    while goes_on {
        if framer.events.is_empty() {
            goes_on = framer.advance(scanner)?;
            continue;
        }
        let mut batch: Batch<'a> = idle.pop().unwrap_or_default();
        framer.hand_over(scanner, &mut batch.window)?;
        std::mem::swap(&mut batch.events, &mut framer.events);
        // A read that may wait for ever must not hide the printer's error, and only one huge
        // record should be in memory.
        let runs_ahead = scanner.is_flowing() && !batch.window.is_oversized();
        if full.send(batch).is_err() {
            return Ok(());
        }
        away += 1;
        while away > 0 {
            let batch = match spent.try_recv() {
                Ok(batch) => batch,
                Err(_) if runs_ahead && away < WINDOWS => break,
                Err(_) if let Ok(batch) = spent.recv() => batch,
                Err(_) => return Ok(()),
            };
            idle.extend((!batch.window.is_oversized()).then_some(batch));
            away -= 1;
        }
        goes_on = framer.advance_released(scanner)?;
    }
    Ok(())
}
