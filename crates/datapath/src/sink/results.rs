//! Prints the whole result of each root.
//!
//! Matches are gathered as JSON text, which is smaller than values and may nest to any depth.

use std::ops::Range;

use super::result::write_result;
use super::shape::{Collapsed, Collected, Shaped};
use super::{Labels, Lines, Printing, Style};
use crate::Result;
use crate::engine::trim::{Trimmed, write_joined};
use crate::engine::{Place, Sink};
use crate::error::limits::out_of_memory;
use crate::model::node::Node;
use crate::plan::Plan;

pub(crate) struct ResultSink<'o> {
    style: Style,
    labels: Labels,
    lines: Lines<'o>,
    text: Vec<u8>,
    matches: Collected<Span>,
}

/// One match in the gathered text.
struct Span {
    range: Range<usize>,
    /// Whether a selection left it one member or none.
    may_collapse: bool,
}

impl<'o> ResultSink<'o> {
    /// A result has no one place, so of its labels only the document's name is printed.
    pub(crate) fn new(style: Style, labels: Labels, lines: Lines<'o>) -> Self {
        let labels = Labels { name: labels.name, ..Labels::default() };
        Self { style, labels, lines, text: Vec::new(), matches: Collected::default() }
    }

    fn is_at_limit(&self) -> bool {
        self.lines.count + self.matches.items.len() as u64 >= self.lines.limit
    }

    fn keep(
        &mut self,
        most: usize,
        may_collapse: bool,
        write: impl FnOnce(&mut Vec<u8>),
    ) -> Result<()> {
        if self.is_at_limit() {
            return Ok(());
        }
        self.text.try_reserve(most).map_err(|_| out_of_memory())?;
        self.matches.items.try_reserve(1).map_err(|_| out_of_memory())?;
        let start = self.text.len();
        write(&mut self.text);
        self.matches.items.push(Span { range: start..self.text.len(), may_collapse });
        Ok(())
    }

    /// Prints the result's line, and starts afresh.
    fn print(&mut self, place: &Place<'_>) -> Result<()> {
        const NAME_AND_BRACKETS: usize = 256;
        let (count, out) = (self.matches.items.len(), &mut self.lines.text);
        out.try_reserve(self.text.len() + count + NAME_AND_BRACKETS)
            .map_err(|_| out_of_memory())?;
        let matches = Collected { is_array: place.is_array, ..std::mem::take(&mut self.matches) };
        let entry =
            matches.shape(place.plan, place.root, |only| collapse(only, &self.text, place.plan));
        let copy =
            |span: &Span, out: &mut Vec<u8>| out.extend_from_slice(&self.text[span.range.clone()]);
        let write = |out: &mut Vec<u8>| {
            write_result(entry, out, |shaped, out| match shaped {
                Shaped::One(span) => copy(&span, out),
                Shaped::Array(spans) => write_joined(*b"[]", &spans, out, copy),
            });
        };
        self.labels.write(place, out, |out| self.style.write_line(out, write))?;
        self.text.clear();
        self.lines.add(count as u64)
    }
}

fn may_collapse<N>(value: &Trimmed<'_, '_, N>) -> bool {
    matches!(value, Trimmed::Selected([] | [_]))
}

fn collapse<'p>(only: Span, text: &[u8], plan: &'p Plan) -> Collapsed<'p, Span> {
    if !only.may_collapse {
        return Collapsed::Unchanged(only);
    }
    let inside = only.range.start + 1..only.range.end - 1;
    let mut targets = plan.selection.targets();
    match targets.find(|target| text[inside.clone()].starts_with(&target.json_label)) {
        None => Collapsed::Empty,
        Some(target) => {
            let range = inside.start + target.json_label.len()..inside.end;
            Collapsed::Member(&target.short_name, Span { range, may_collapse: false })
        }
    }
}

impl Sink for ResultSink<'_> {
    type Held = (Box<[u8]>, bool);

    const COLLECTS: bool = true;

    fn is_full(&self) -> bool {
        self.lines.is_full()
    }

    fn take<'a>(&mut self, value: Trimmed<'_, 'a, impl Node<'a>>, place: &Place<'_>) -> Result<()> {
        let kept = self.keep(
            place.span().max(place.tape.json_size_if_large(place.spot.row)),
            may_collapse(&value),
            |text| value.write_json(text),
        );
        kept.map_err(|error| place.locate(error))?;
        // Only what follows an XML element shows whether it is one of an array.
        let is_shape_known = place.is_array || !place.tape.is_xml;
        if self.is_at_limit() && is_shape_known { self.print(place) } else { Ok(()) }
    }

    fn hold<'a>(
        &mut self,
        value: Trimmed<'_, 'a, impl Node<'a>>,
        _: &Place<'_>,
    ) -> Result<(Self::Held, usize)> {
        let mut text = Vec::new();
        value.write_json(&mut text);
        let size = text.len();
        Ok(((text.into(), may_collapse(&value)), size))
    }

    fn take_held(&mut self, (held, may_collapse): Self::Held) -> Result<()> {
        self.keep(held.len(), may_collapse, |text| text.extend_from_slice(&held))
    }

    fn take_back(&mut self, kept: usize) {
        self.matches.items.truncate(kept);
        self.text.truncate(self.matches.items.last().map_or(0, |last| last.range.end));
    }

    fn become_array(&mut self, place: &Place<'_>) -> Result<()> {
        if self.is_at_limit() { self.print(place) } else { Ok(()) }
    }

    fn end_value(&mut self, place: &Place<'_>) -> Result<()> {
        self.print(place)
    }

    fn flush(&mut self) -> Result<()> {
        self.lines.flush()
    }
}

impl<'o> Printing<'o> for ResultSink<'o> {
    fn with_lines(&self, lines: Lines<'o>) -> Self {
        Self::new(self.style, self.labels.clone(), lines)
    }

    fn lines(&mut self) -> &mut Lines<'o> {
        &mut self.lines
    }
}
