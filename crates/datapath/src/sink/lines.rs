//! Prints each match on a line of its own.

use super::{Labels, Lines, Printing, Style};
use crate::Result;
use crate::engine::trim::Trimmed;
use crate::engine::{Place, Sink};
use crate::error::limits::out_of_memory;
use crate::model::node::Node;

pub(crate) struct LineSink<'o> {
    style: Style,
    labels: Labels,
    lines: Lines<'o>,
}

impl<'o> LineSink<'o> {
    pub(crate) fn new(style: Style, labels: Labels, lines: Lines<'o>) -> Self {
        Self { style, labels, lines }
    }

    #[inline]
    fn write<'a>(&mut self, value: &impl Node<'a>, place: &Place<'_>) -> Result<()> {
        let text = &mut self.lines.text;
        if let size @ 1.. = place.tape.json_size_if_large(place.spot.row) {
            text.try_reserve_exact(size + 1).map_err(|_| out_of_memory())?;
        }
        self.labels.write(place, text, |text| self.style.write_node(value, text))
    }
}

impl Sink for LineSink<'_> {
    type Held = Box<[u8]>;
    const COPIES: usize = 2;

    #[inline]
    fn wants_paths(&self) -> bool {
        self.labels.shows_path
    }

    #[inline]
    fn is_full(&self) -> bool {
        self.lines.is_full()
    }

    #[inline]
    fn take<'a>(&mut self, value: Trimmed<'_, 'a, impl Node<'a>>, place: &Place<'_>) -> Result<()> {
        self.write(&value, place)?;
        self.lines.add(1)
    }

    fn hold<'a>(
        &mut self,
        value: Trimmed<'_, 'a, impl Node<'a>>,
        place: &Place<'_>,
    ) -> Result<(Self::Held, usize)> {
        let start = self.lines.text.len();
        self.write(&value, place)?;
        let line: Box<[u8]> = self.lines.text.drain(start..).as_slice().into();
        let size = line.len();
        Ok((line, size))
    }

    fn take_held(&mut self, line: Self::Held) -> Result<()> {
        if self.is_full() {
            return Ok(());
        }
        self.lines.text.extend_from_slice(&line);
        self.lines.add(1)
    }

    fn flush(&mut self) -> Result<()> {
        self.lines.flush()
    }
}

impl<'o> Printing<'o> for LineSink<'o> {
    fn with_lines(&self, lines: Lines<'o>) -> Self {
        Self::new(self.style, self.labels.clone(), lines)
    }

    fn lines(&mut self) -> &mut Lines<'o> {
        &mut self.lines
    }
}
