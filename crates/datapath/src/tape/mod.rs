//! The part of a document that is in memory, with its tokens. It knows nothing of who fills it.
//!
//! A tape holds a *window* of the text, and an index with a *row* for each token in it, in order.
//! Three parties share it, and each may change one thing:
//!
//! - The input appends text.
//! - A reader appends rows, and moves the *frontier*: all text before it is valid and indexed.
//! - The driver drops rows, and their text, from the start. Later rows then move down, and whoever
//!   keeps a row number must follow.
//!
//! A value is *complete* once its last token has a row. Only then may it be used as a node.

pub(crate) mod cell;
mod compact;
pub(crate) mod excerpt;
pub(crate) mod index;
mod layout;
mod name_set;
mod read_buffer;
mod repeats;
mod room;
mod shape;
pub(crate) mod source;
mod spare;
pub(crate) mod stored;
mod text;
mod token;
mod verbatim;
pub(crate) mod word;
#[cfg(feature = "xml")]
pub(crate) mod xml;

use std::sync::Mutex;

pub(crate) use layout::{JsonLayout, Layout, TapeNode, with_layout};
pub(crate) use name_set::NameSet;
pub(crate) use read_buffer::ReadBuffer;
pub(crate) use shape::Shape;
pub(crate) use text::{CHUNK, MALFORMED, TextBuffer};
pub(crate) use token::{Occurrences, Token};

use self::index::TokenIndex;
use crate::error::count_chars;
use crate::{Error, Position};

pub(crate) struct Tape<'a> {
    pub(crate) text: TextBuffer<'a>,
    pub(crate) index: TokenIndex,
    /// An offset in the text.
    pub(crate) frontier: usize,
    pub(crate) frontier_position: Position,
    pub(crate) nesting: Nesting,
    /// Whether the rows are those of XML.
    pub(crate) is_xml: bool,
    /// What the text was made from, unless it is the document's own.
    pub(crate) source: Option<Box<source::Source<'a>>>,
    start_position: Position,
    /// The last answer of [`Tape::position_at`], so that asking in either order counts each line once.
    last_position: Mutex<Position>,
}

/// How many containers are open at the frontier. The reader keeps this up to date.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Nesting {
    pub(crate) open: usize,
    /// Those among them whose first row has been dropped.
    pub(crate) dropped: usize,
}

impl Drop for Tape<'_> {
    #[inline]
    fn drop(&mut self) {
        spare::keep_index(&mut self.index);
    }
}

impl Default for Tape<'_> {
    fn default() -> Self {
        Self::over(TextBuffer::default())
    }
}

impl<'a> Tape<'a> {
    #[inline(always)]
    pub(crate) fn over(text: TextBuffer<'a>) -> Self {
        Self {
            text,
            index: spare::index(),
            frontier: 0,
            frontier_position: Position::START,
            nesting: Nesting::default(),
            is_xml: false,
            source: None,
            start_position: Position::START,
            last_position: Mutex::new(Position::START),
        }
    }

    /// Makes a tape that has indexed nothing count from `position`.
    pub(crate) fn start_at(&mut self, position: Position) {
        (self.start_position, self.frontier_position) = (position, position);
        self.last_position = Mutex::new(position);
    }

    #[inline]
    pub(crate) fn text(&self) -> &[u8] {
        self.text.bytes()
    }

    #[inline]
    pub(crate) fn token(&self, row: usize) -> Token<'_> {
        Token { text: self.text(), index: &self.index, row }
    }

    /// Where the token in `row` starts, or the frontier for the row after the last.
    #[inline]
    pub(crate) fn offset_of(&self, row: usize) -> usize {
        self.index.offsets.get(row).map_or(self.frontier, |&offset| offset as usize)
    }

    /// The row after the container at `depth`, which with `open` in all was open before `row`. None
    /// while it still is.
    pub(crate) fn after_open(
        &self,
        depth: usize,
        mut row: usize,
        mut open: usize,
    ) -> Option<usize> {
        if self.nesting.dropped >= depth {
            return None;
        }
        while open >= depth {
            open -= usize::from(index::closes(*self.index.tags.get(row)?));
            row = self.index.after(row)?;
        }
        Some(row)
    }

    /// The place in the document of an offset in the text.
    pub(crate) fn position_at(&self, offset: usize) -> Position {
        match &self.source {
            Some(source) => source.position_of(offset),
            None => self.position_in_text(offset),
        }
    }

    /// Counts from the nearest place whose position is known.
    fn position_in_text(&self, offset: usize) -> Position {
        if offset >= self.frontier {
            return self.frontier_position.after(&self.text()[self.frontier..offset]);
        }
        let mut last = self.last_position.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        let (mut before, mut after) =
            ((0, self.start_position), (self.frontier, self.frontier_position));
        match last.offset.checked_sub(self.start_position.offset) {
            Some(known) if known <= offset as u64 => before = (known as usize, *last),
            Some(known) if known < self.frontier as u64 => after = (known as usize, *last),
            _ => {}
        }
        *last = match offset - before.0 < after.0 - offset {
            true => before.1.after(&self.text()[before.0..offset]),
            false => self.count_back(after.1, offset..after.0),
        };
        *last
    }

    /// The position at the start of `span`, which ends at `end`.
    fn count_back(&self, end: Position, span: std::ops::Range<usize>) -> Position {
        let (before, between) = (&self.text()[..span.start], &self.text()[span]);
        let line_feeds = memchr::memchr_iter(b'\n', between).count() as u64;
        let column = match line_feeds {
            0 => end.column - count_chars(between),
            _ => match memchr::memrchr(b'\n', before) {
                Some(line_feed) => 1 + count_chars(&before[line_feed + 1..]),
                None => self.start_position.column + count_chars(before),
            },
        };
        let (line, offset) = (end.line - line_feeds, end.offset - between.len() as u64);
        Position { line, column, offset, ..end }
    }

    /// Moves the frontier past text that has no token.
    pub(crate) fn pass_to(&mut self, offset: usize) {
        self.frontier_position = self.position_in_text(offset);
        self.frontier = offset;
    }

    /// Places `error` at the token in `row`.
    #[cold]
    pub(crate) fn locate(&self, error: Error, row: usize) -> Error {
        error.at(self.position_at(self.offset_of(row)))
    }

    /// Whether one large record has made the window grow.
    #[inline]
    pub(crate) fn is_oversized(&self) -> bool {
        self.text.len() > 8 * CHUNK
    }

    /// Drops the rows before `row`, and their text.
    pub(crate) fn discard(&mut self, row: usize) {
        let cut = self.offset_of(row);
        self.start_position = self.position_in_text(cut);
        self.source.iter_mut().for_each(|source| source.discard(cut, self.text.len()));
        self.index.discard(row, cut);
        self.text.discard(cut);
        self.frontier -= cut;
        if self.index.len() == TokenIndex::FIRST {
            self.nesting.dropped = self.nesting.open;
        }
    }
}
