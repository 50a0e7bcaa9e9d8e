//! Records of one file mostly have the same members in the same order. To see that a record has the
//! shape of an earlier one costs less than to go through its names, and tells where its fields are.

use std::cell::Cell;

use super::{Tape, Token, index, verbatim};
use crate::model::node::Node;

const WORD: usize = size_of::<u128>();
/// A shape is learnt from one in so many records that lack it, so that mixed records pay little.
const PATIENCE: u32 = 64;
const MOST_ROWS: u32 = 1024;

/// All rows are counted from the object's first.
#[derive(Default)]
pub(crate) struct Shape {
    /// Zero if there is no shape.
    span: u32,
    /// The text of each member from the comma or the bracket before it to its colon.
    texts: Vec<Stretch>,
    /// The row and the span of each member's value that is a container.
    containers: Vec<(u32, u32)>,
    /// Slots, with the rows of their values.
    fields: Vec<(u32, u32)>,
    /// Whether it has only scalars, no name twice, and no blank beside a name.
    is_plain: bool,
    misses: u32,
}

struct Stretch {
    word: u128,
    mask: u128,
    row: u32,
    /// How far from the start of that row's token it lies.
    skip: u32,
}

impl Shape {
    /// Fills `slots`, which must hold zeros, if `object` has this shape.
    #[inline(never)]
    pub(super) fn bind(
        &self,
        Token { text, index, row }: Token<'_>,
        slots: &[Cell<u32>],
    ) -> Option<()> {
        let offsets = index.offsets.get(row..row + self.span as usize)?;
        for &Stretch { word, mask, row, skip } in &self.texts {
            let start = *offsets.get(row as usize)? as usize + skip as usize;
            (u128::from_le_bytes(*text.get(start..start + WORD)?.first_chunk()?) & mask == word)
                .then_some(())?;
        }
        for &(value, span) in &self.containers {
            (*index.spans.get(row + value as usize)? == span).then_some(())?;
        }
        for &(slot, value) in &self.fields {
            slots.get(slot as usize)?.set(row as u32 + value);
        }
        Some(())
    }

    /// The text of the object at `row`, which has this shape, if that shows it to be compact JSON.
    #[inline(always)]
    pub(crate) fn verbatim<'a>(&self, tape: &'a Tape<'_>, row: usize) -> Option<&'a [u8]> {
        let Token { text, index, row } = tape.token(row);
        let (&start, offsets) = index.offsets[row..=row + self.span as usize].split_first()?;
        let is_tight = |&[_, colon, value, comma]: &[u32; 4]| {
            value == colon + 1 && text[comma as usize - 1] > b' '
        };
        (self.is_plain && offsets.as_chunks().0.iter().all(is_tight)).then_some(())?;
        text.get(start as usize..=*offsets.last()? as usize)
    }

    #[inline(always)]
    pub(super) fn may_fit(&self, object: Token<'_>) -> bool {
        object.index.spans[object.row] == self.span && object.row >= object.index.regular_from
    }

    /// `object` has another shape, and has been bound to `slots`.
    #[inline]
    pub(super) fn miss(&mut self, object: Token<'_>, slots: &[Cell<u32>]) {
        self.misses = self.misses.wrapping_add(1);
        if self.misses.is_multiple_of(PATIENCE) {
            self.learn(object, slots);
        }
    }

    #[cold]
    fn learn(&mut self, object: Token<'_>, slots: &[Cell<u32>]) {
        let (first, span) = (object.row, object.index.spans[object.row]);
        // After a comma at the end, the last value would not be the last token.
        if first < object.index.regular_from
            || span > MOST_ROWS
            || object.with_row(object.last().row - 1).tag() == b','
            || span == 1
        {
            return;
        }
        *self = Self { span, ..Self::default() };
        for (name, value) in object.members() {
            let text = &object.text
                [name.with_row(name.row - 1).offset()..=name.with_row(name.row + 1).offset()];
            for (part, skip) in text.chunks(WORD).zip((0..).step_by(WORD)) {
                let mut bytes = [0; WORD];
                bytes[..part.len()].copy_from_slice(part);
                let (mask, row) =
                    (u128::MAX >> (8 * (WORD - part.len())), (name.row - 1 - first) as u32);
                self.texts.push(Stretch { word: u128::from_le_bytes(bytes), mask, row, skip });
            }
            if index::opens(value.tag()) {
                self.containers.push(((value.row - first) as u32, object.index.spans[value.row]));
            }
        }
        self.is_plain = self.containers.is_empty() && verbatim::is_verbatim(object);
        let bound = (0..).zip(slots).filter(|(_, handle)| handle.get() != 0);
        self.fields.extend(bound.map(|(slot, handle)| (slot, handle.get() - first as u32)));
    }
}
