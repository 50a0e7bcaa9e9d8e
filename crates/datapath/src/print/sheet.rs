//! Turns events into lines of output.

use std::io::Write;

use super::{Output, Printer};
use crate::json::window::Window;
use crate::search::result::write_result;
use crate::search::shape::{Collected, Json, Shaped};
use crate::search::trim::write_joined;
use crate::stream::framer::Event;
use crate::stream::judge::{Judge, Ruling};
use crate::{Kind, Result};

pub(super) struct Sheet<'q> {
    printer: Printer<'q>,
    judge: Judge<'q>,
    /// The survivors of the current top value, under [`Output::Results`].
    kept: Collected<Json>,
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
            kept: Collected::default(),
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
        window: &Window<'_>,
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
    pub(super) fn write(&mut self, events: &mut Vec<Event>, window: &Window<'_>) -> Result<()> {
        self.has_seen_a_value |= !events.is_empty();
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

    fn collect(&mut self, event: Event, window: &Window<'_>) -> Result<()> {
        let has_ended = self.judge.collect(event, window, &mut self.kept)?;
        let is_last = self.printer.limit == Some(self.count + self.kept.items.len() as u64);
        if is_last || has_ended {
            self.write_result(self.judge.root());
        }
        Ok(())
    }

    fn write_result(&mut self, root: Kind) {
        let kept = std::mem::take(&mut self.kept);
        self.count += kept.items.len() as u64;
        let write_json = |json: &Json, out: &mut Vec<u8>| out.extend_from_slice(&json.text);
        self.printer.style.write_line(&mut self.lines, |out| {
            write_result(kept.shape(self.printer.query, root), out, |shaped, out| match shaped {
                Shaped::One(json) => write_json(&json, out),
                Shaped::Array(all) => write_joined(*b"[]", &all, out, write_json),
            });
        });
    }
}
