//! The elements that are open, and the rows that open and close them.

use std::ops::Range;

use super::fault::{Fault, Outcome, malformed};
use crate::error::limits;
use crate::tape::index::TokenIndex;
use crate::tape::xml::tag;

/// The flags of text under `xml:space="preserve"`.
pub(super) const PRESERVED: u8 = tag::PRESERVED | tag::STRING;

/// The document, once it has an element, and the elements that are open in it.
#[derive(Default, Clone)]
pub(super) struct Elements {
    open: Vec<Open>,
    /// Their names, since the text of their tags may leave the window.
    names: Vec<u8>,
    /// The innermost one, if it has had neither an attribute nor a child. It has no rows yet, since
    /// it may still become either a scalar or an object.
    pub(super) undecided: Option<StartTag>,
    /// How many of the outermost have a `{` that the tape has discarded.
    pub(super) dropped: usize,
    /// Whether the last tag has ended an element, and so a child of the innermost one.
    pub(super) follows_child: bool,
}

#[derive(Clone)]
struct Open {
    name_start: usize,
    /// The row of its `{`, or zero if there is none.
    row: u32,
    /// [`PRESERVED`] or zero.
    space: u8,
    has_run: bool,
}

#[derive(Clone)]
pub(super) struct StartTag {
    pub(super) start: usize,
    pub(super) end: usize,
    pub(super) is_supplied: bool,
}

impl Elements {
    pub(super) fn has_begun(&self) -> bool {
        !self.open.is_empty()
    }

    /// How many elements are open.
    #[inline(always)]
    pub(super) fn depth(&self) -> usize {
        self.open.len().saturating_sub(1)
    }

    /// How many brackets are open.
    pub(super) fn objects(&self) -> usize {
        self.open.len() - usize::from(self.undecided.is_some())
    }

    /// The flags that `xml:space` gives the text of the innermost element.
    #[inline(always)]
    pub(super) fn space(&self) -> u8 {
        self.open.last().map_or(0, |open| open.space)
    }

    /// The name of the innermost element. The document's is empty.
    #[inline(always)]
    pub(super) fn name(&self) -> &[u8] {
        &self.names[self.open.last().map_or(0, |open| open.name_start)..]
    }

    /// The name of the element that is open inside `depth` brackets.
    pub(super) fn name_at(&self, depth: usize) -> Option<&[u8]> {
        let end = self.open.get(depth + 1).map_or(self.names.len(), |inner| inner.name_start);
        Some(&self.names[self.open.get(depth)?.name_start..end])
    }

    /// Whether the innermost element has had text.
    pub(super) fn has_run(&self) -> bool {
        self.open.last().is_some_and(|open| open.has_run)
    }

    /// `row` is that of the element's `{`, or zero while it is undecided.
    #[inline(always)]
    pub(super) fn push(&mut self, name: &[u8], row: usize, space: u8) {
        self.open.push(Open {
            name_start: self.names.len(),
            row: row as u32,
            space,
            has_run: false,
        });
        self.follows_child = false;
        self.names.extend_from_slice(name);
    }

    /// The name's tag for a new run of the innermost element.
    #[inline(always)]
    pub(super) fn name_run(&mut self, precedes_child: bool) -> u8 {
        match self.open.last_mut().map(|open| std::mem::replace(&mut open.has_run, true)) {
            Some(true) => tag::LATER_RUN,
            _ if precedes_child || self.follows_child => tag::MIXED_RUN,
            _ => tag::TEXT,
        }
    }

    /// Makes room for one more element, without aborting when memory is short.
    pub(super) fn reserve(&mut self, name: &[u8]) -> crate::Result<()> {
        limits::reserve(&mut self.open, 2)?;
        limits::reserve(&mut self.names, name.len())
    }

    pub(super) fn set_row(&mut self, row: usize) {
        if let Some(open) = self.open.last_mut() {
            open.row = row as u32;
        }
    }

    /// Leaves the innermost element, and gives the row of its `{`.
    #[inline(always)]
    pub(super) fn pop(&mut self) -> usize {
        let Some(open) = self.open.pop() else { return 0 };
        self.names.truncate(open.name_start);
        self.follows_child = true;
        self.dropped = self.dropped.min(self.open.len());
        open.row as usize
    }

    pub(super) fn end_document(&mut self, index: &mut TokenIndex, end: usize) -> Outcome {
        let outcome = match self.open.len() {
            0 => Err(malformed("the input is empty: it holds no XML element")),
            1 => index.reserve(1).map(|()| push_close(index, self.pop(), end)),
            _ => Err(limits::truncated("an element")),
        };
        outcome.map_err(|error| Fault::new(error, end))
    }

    /// Follows a tape that loses the rows before `row`, and `cut` bytes.
    pub(super) fn follow_discard(&mut self, row: usize, cut: usize) {
        let with_rows = self.dropped..self.objects();
        for open in &mut self.open[with_rows] {
            open.row = open.row.saturating_sub((row - TokenIndex::FIRST) as u32);
            self.dropped += usize::from(open.row == 0);
        }
        if let Some(tag) = &mut self.undecided {
            (tag.start, tag.end) = (tag.start - cut, tag.end - cut);
        }
    }
}

/// One row of the index.
pub(super) struct Row {
    pub(super) tag: u8,
    pub(super) offset: usize,
    pub(super) span: usize,
}

impl Row {
    #[inline(always)]
    pub(super) fn over(tag: u8, source: Range<usize>) -> Self {
        Self { tag, offset: source.start, span: source.end - source.start }
    }

    #[inline(always)]
    pub(super) fn open(offset: usize) -> Self {
        Self { tag: b'{', offset, span: 0 }
    }
}

#[inline(always)]
pub(super) fn push_member(index: &mut TokenIndex, name: Row, value: Row) {
    index.tags.extend_from_slice(&[name.tag, value.tag]);
    index.offsets.extend_from_slice(&[name.offset as u32, value.offset as u32]);
    index.spans.extend_from_slice(&[name.span as u32, value.span as u32]);
}

/// Adds the `}` for the `{` in `open_row`.
#[inline(always)]
pub(super) fn push_close(index: &mut TokenIndex, open_row: usize, offset: usize) {
    let span = (index.len() - open_row) as u32;
    index.tags.push(b'}');
    index.offsets.push(offset as u32);
    index.spans.push(span);
    index.spans[open_row] = span;
}
