//! Gathers a top value's survivors as JSON text, which is smaller than values and may nest to any
//! depth.

use std::ops::Range;

use super::Style;
use crate::error::limits::out_of_memory;
use crate::search::result::write_result;
use crate::search::shape::{Collapsed, Collected, Shaped};
use crate::search::trim::{Trimmed, write_joined};
use crate::stream::framer::Event;
use crate::stream::judge::Judge;
use crate::tape::Tape;
use crate::{Kind, Query, Result};

#[derive(Default)]
pub(super) struct Results {
    text: Vec<u8>,
    survivors: Collected<Span>,
}

struct Span {
    range: Range<usize>,
    /// Whether a selection left it one member or none.
    may_collapse: bool,
}

impl Results {
    pub(super) fn len(&self) -> usize {
        self.survivors.items.len()
    }

    /// True when the top value has ended.
    pub(super) fn take(
        &mut self,
        event: Event,
        judge: &mut Judge<'_>,
        window: &Tape<'_>,
    ) -> Result<bool> {
        let Self { text, survivors } = self;
        // A repeated member may have taken survivors back.
        text.truncate(survivors.items.last().map_or(0, |last| last.range.end));
        judge.collect(event, window, survivors, |survivor| {
            text.try_reserve(window.text().len()).map_err(|_| out_of_memory())?;
            let start = text.len();
            survivor.write_json(text);
            let may_collapse = matches!(survivor, Trimmed::Selected([] | [_]));
            Ok(Span { range: start..text.len(), may_collapse })
        })
    }

    /// Appends the result's line, and starts afresh.
    pub(super) fn write(
        &mut self,
        query: &Query,
        root: Kind,
        style: Style,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        const NAME_AND_BRACKETS: usize = 256;
        out.try_reserve(self.text.len() + self.len() + NAME_AND_BRACKETS)
            .map_err(|_| out_of_memory())?;
        let entry = std::mem::take(&mut self.survivors)
            .shape(query, root, |only| self.collapse(only, query));
        let copy =
            |span: &Span, out: &mut Vec<u8>| out.extend_from_slice(&self.text[span.range.clone()]);
        style.write_line(out, |out| {
            write_result(entry, out, |shaped, out| match shaped {
                Shaped::One(span) => copy(&span, out),
                Shaped::Array(spans) => write_joined(*b"[]", &spans, out, copy),
            });
        });
        Ok(())
    }

    fn collapse<'q>(&self, only: Span, query: &'q Query) -> Collapsed<'q, Span> {
        if !only.may_collapse {
            return Collapsed::Unchanged(only);
        }
        let inside = only.range.start + 1..only.range.end - 1;
        let mut targets = query.criteria.selection.targets();
        targets.find(|target| self.text[inside.clone()].starts_with(&target.json_label)).map_or(
            Collapsed::Empty,
            |target| {
                let range = inside.start + target.json_label.len()..inside.end;
                Collapsed::Member(&target.short_name, Span { range, may_collapse: false })
            },
        )
    }
}
