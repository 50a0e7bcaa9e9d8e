//! Prints each match on a line of its own.

use super::{Labels, Lines};
use crate::engine::{Collector, Event, Location, Match, Needs, with_value};
use crate::error::limits::out_of_memory;
use crate::model::node::Node;
use crate::{Result, Style};

pub(crate) struct LineSink<'o> {
    style: Style,
    labels: &'o Labels,
    /// Whether a line is the match alone, compact.
    is_plain: bool,
    lines: Lines<'o>,
}

impl<'o> LineSink<'o> {
    pub(crate) fn new(style: Style, labels: &'o Labels, lines: Lines<'o>) -> Self {
        Self { style, labels, is_plain: style == Style::new() && labels.is_empty(), lines }
    }

    #[inline(never)]
    fn write_in_full(&mut self, place: &Location<'_>) -> Result<()> {
        let (text, size) = (&mut self.lines.text, place.tape.printed_size_if_large(place.at.row));
        if size > 0 {
            text.try_reserve_exact(size + 1).map_err(|_| out_of_memory())?;
        }
        self.labels.write(place, text, |text| {
            with_value!(place, |value| self.style.write_line(&value, size, text))
        })
    }
}

impl Collector for LineSink<'_> {
    fn part(&mut self) -> Self {
        Self { lines: self.lines.part(), ..*self }
    }

    #[inline(always)]
    fn take(&mut self, Match { place, .. }: &Match<'_>) -> Result<()> {
        if self.is_plain && !place.tape.is_oversized() {
            match place.verbatim() {
                Some(text) => self.lines.text.extend_from_slice(text),
                None => with_value!(place, |value| value.write_compact(&mut self.lines.text)),
            }
            self.lines.text.push(b'\n');
        } else {
            self.write_in_full(place)?;
        }
        self.lines.flush_if_full()
    }

    fn commit(&mut self, part: Self) -> Result<()> {
        self.lines.commit(part.lines)
    }

    fn size(&self) -> usize {
        self.lines.text.len()
    }

    fn flush(&mut self) -> Result<()> {
        self.lines.flush()
    }

    fn notice(&mut self, event: Event<'_>) -> Result<bool> {
        match event {
            Event::Lines(lines) if self.is_plain => self.lines.append(lines).map(|()| false),
            _ => Ok(true),
        }
    }

    fn needs(&self) -> Needs {
        Needs { copies: 2, ..self.labels.needs() }
    }
}
