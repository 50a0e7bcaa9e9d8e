//! Turns events into lines of output.

use std::io::Write;

use super::results::Results;
use super::{Output, Printer};
use crate::Result;
use crate::error::limits::out_of_memory;
use crate::stream::framer::Event;
use crate::stream::judge::{Judge, Ruling};
use crate::tape::Tape;

pub(super) struct Sheet<'q> {
    printer: Printer<'q>,
    judge: Judge<'q>,
    results: Results,
    pub(super) lines: Vec<u8>,
    pub(super) count: u64,
    pub(super) has_seen_a_value: bool,
}

impl<'q> Sheet<'q> {
    pub(super) fn new(printer: Printer<'q>) -> Self {
        let judge = if printer.output == Output::Results {
            Judge::collecting(printer.query)
        } else {
            Judge::streaming(printer.query)
        };
        Self {
            printer,
            judge,
            results: Results::default(),
            lines: Vec::new(),
            count: 0,
            has_seen_a_value: false,
        }
    }

    pub(super) fn is_full(&self) -> bool {
        self.printer.limit.is_some_and(|limit| self.count >= limit)
    }

    /// Takes `events`, and sends their lines to `out`. Tells how many bytes those had.
    pub(super) fn print(
        &mut self,
        events: &mut Vec<Event>,
        window: &Tape<'_>,
        out: &mut dyn Write,
    ) -> Result<usize> {
        let outcome = self.write(events, window).map(|()| self.lines.len());
        if !self.lines.is_empty() {
            out.write_all(&self.lines)
                .and_then(|()| out.flush())
                .map_err(crate::Error::from_output)?;
            self.lines.clear();
        }
        outcome
    }

    /// Takes `events`, and appends their lines.
    pub(super) fn write(&mut self, events: &mut Vec<Event>, window: &Tape<'_>) -> Result<()> {
        self.has_seen_a_value |= !events.is_empty();
        if window.is_oversized() && !events.is_empty() && self.printer.output == Output::Survivors {
            self.lines.try_reserve_exact(window.text().len() + 1).map_err(|_| out_of_memory())?;
        }
        for event in events.drain(..) {
            if self.printer.output == Output::Results {
                self.collect(event, window)?;
            } else {
                let Printer { output, style, .. } = self.printer;
                let ruling = self.judge.rule(event, window, |survivor| {
                    if output == Output::Survivors {
                        style.write_line(&mut self.lines, |out| survivor.write_json(out));
                    }
                })?;
                self.count += u64::from(matches!(ruling, Some(Ruling::Survivor(..))));
            }
            if self.is_full() {
                break;
            }
        }
        self.judge.leave(window);
        Ok(())
    }

    fn collect(&mut self, event: Event, window: &Tape<'_>) -> Result<()> {
        let has_ended = self.results.take(event, &mut self.judge, window)?;
        let count = self.count + self.results.len() as u64;
        if has_ended || self.printer.limit == Some(count) {
            self.count = count;
            let Printer { query, style, .. } = self.printer;
            self.results.write(query, self.judge.root(), style, &mut self.lines)?;
        }
        Ok(())
    }
}
