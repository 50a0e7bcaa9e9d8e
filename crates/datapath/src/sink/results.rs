//! Prints the whole result of each root.
//!
//! Matches are gathered as they will be printed, which is smaller than values and may nest to any
//! depth.

use std::ops::Range;

use super::shape::{Collapsed, Collected, Shaped};
use super::{Labels, Lines};
use crate::engine::{Collector, Event, Location, Match, Needs, with_value};
use crate::error::limits::{out_of_memory, reserve};
use crate::{Result, Style};

pub(crate) struct ResultSink<'o> {
    style: Style,
    labels: &'o Labels,
    lines: Lines<'o>,
    text: Vec<u8>,
    matches: Collected<Range<usize>>,
    /// What the first match collapses to if it stays the only one: nothing, or a target's number
    /// and value.
    collapsed: Option<Option<(usize, Vec<u8>)>>,
}

impl<'o> ResultSink<'o> {
    pub(crate) fn new(style: Style, labels: &'o Labels, lines: Lines<'o>) -> Self {
        Self {
            style,
            labels,
            lines,
            text: Vec::new(),
            matches: Collected::default(),
            collapsed: None,
        }
    }

    fn keep(&mut self, place: &Location<'_>) -> Result<()> {
        let (style, size) =
            (self.style, place.span().max(place.tape.printed_size_if_large(place.at.row)));
        reserve(&mut self.text, size)?;
        self.matches.items.try_reserve(1).map_err(|_| out_of_memory())?;
        let start = self.text.len();
        with_value!(place, |value| {
            style.write_value(&value, Style::ENTRY_LEVEL, size, &mut self.text)?;
            if self.matches.items.is_empty() {
                self.collapsed =
                    match value.columns().map(|mut columns| (columns.next(), columns.next())) {
                        Some((Some((target, only)), None)) => {
                            let mut text = Vec::new();
                            style.write_value(&only, Style::ENTRY_LEVEL, size, &mut text)?;
                            Some(Some((target, text)))
                        }
                        Some((None, _)) => Some(None),
                        _ => None,
                    };
            }
        });
        self.matches.items.push(start..self.text.len());
        Ok(())
    }

    /// Prints the result's line, and starts afresh.
    fn print(&mut self, place: &Location<'_>) -> Result<()> {
        const NAME_AND_BRACKETS: usize = 256;
        let (size, out) =
            (self.text.len() + self.matches.items.len() + NAME_AND_BRACKETS, &mut self.lines.text);
        reserve(out, size)?;
        let (matches, mut text) = (
            Collected { is_array: place.is_array, ..std::mem::take(&mut self.matches) },
            &self.text,
        );
        let shaped = matches.shape(place.plan, place.root, |only| match &self.collapsed {
            None => Collapsed::Unchanged(only),
            Some(None) => Collapsed::Empty,
            Some(Some((target, value))) => {
                text = value;
                Collapsed::Member(&place.plan.selection[*target].short_name, 0..value.len())
            }
        });
        let (member, entries) = match &shaped {
            None => (None, &[][..]),
            Some((name, Shaped::One(only))) => (Some((*name, false)), std::slice::from_ref(only)),
            Some((name, Shaped::Array(all))) => (Some((*name, true)), &all[..]),
        };
        let entries = entries.iter().map(|range| &text[range.clone()]);
        self.labels.write(place, out, |out| self.style.write_result(member, entries, out))?;
        self.text.clear();
        self.lines.flush_if_full()
    }
}

impl Collector for ResultSink<'_> {
    fn part(&mut self) -> Self {
        Self::new(self.style, self.labels, self.lines.part())
    }

    fn take(&mut self, Match { place, .. }: &Match<'_>) -> Result<()> {
        self.keep(place).map_err(|error| place.locate(error))
    }

    /// A piece has whole results, and a part that has waited has matches of the current one.
    fn commit(&mut self, part: Self) -> Result<()> {
        let start = self.text.len();
        reserve(&mut self.text, part.text.len())?;
        self.matches.items.try_reserve(part.matches.items.len()).map_err(|_| out_of_memory())?;
        if self.matches.items.is_empty() {
            self.collapsed = part.collapsed;
        }
        self.text.extend_from_slice(&part.text);
        self.matches
            .items
            .extend(part.matches.items.iter().map(|range| start + range.start..start + range.end));
        self.lines.commit(part.lines)
    }

    fn size(&self) -> usize {
        self.lines.text.len() + self.text.len()
    }

    fn flush(&mut self) -> Result<()> {
        self.lines.flush()
    }

    fn needs(&self) -> Needs {
        Needs { whole_roots: true, ..Needs::MATCHES }
    }

    fn notice(&mut self, event: Event<'_>) -> Result<bool> {
        match event {
            Event::TakeBack(kept) => {
                self.matches.items.truncate(kept);
                self.text.truncate(self.matches.items.last().map_or(0, |last| last.end));
            }
            Event::RootEnd(place) => self.print(place)?,
            _ => {}
        }
        Ok(true)
    }
}
