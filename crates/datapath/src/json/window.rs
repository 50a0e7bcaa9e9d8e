//! The part of the input that is in memory, with its tokens.

use super::index::{Index, out_of_memory};
use super::node::Token;
use super::spare;
use crate::error::count_chars;
use crate::input::source::CHUNK;
use crate::{Error, Position, Result};

enum Storage<'a> {
    /// The rest of an input that is all in memory.
    Borrowed(&'a [u8]),
    Owned(Vec<u8>),
}

/// Valid UTF-8, of which the start is indexed.
pub(crate) struct Window<'a> {
    storage: Storage<'a>,
    /// How much of the storage is text.
    filled: usize,
    /// Everything before this offset is validated and indexed.
    pub(super) frontier: usize,
    pub(super) frontier_position: Position,
    start_position: Position,
    /// Whether the text was made from XML, so that places in it mean nothing to the user.
    pub(super) is_converted: bool,
    pub(crate) index: Index,
}

impl Default for Window<'_> {
    fn default() -> Self {
        Self::over(Storage::Owned(spare::text()))
    }
}

impl Drop for Window<'_> {
    #[inline]
    fn drop(&mut self) {
        spare::keep_index(std::mem::take(&mut self.index));
        if let Storage::Owned(text) = &mut self.storage {
            spare::keep_text(std::mem::take(text));
        }
    }
}

impl<'a> Window<'a> {
    #[inline]
    fn over(storage: Storage<'a>) -> Self {
        let position = Position::START;
        Self {
            storage,
            filled: 0,
            frontier: 0,
            frontier_position: position,
            start_position: position,
            is_converted: false,
            index: spare::index(),
        }
    }

    /// A window that shows `input` without copying it, as [`Window::reveal`] lets it.
    #[inline]
    pub(super) fn borrowing(input: &'a [u8]) -> Self {
        Self::over(Storage::Borrowed(input))
    }

    /// Makes a window that holds no text yet count lines from `position`.
    pub(super) fn start_at(&mut self, position: Position) {
        (self.start_position, self.frontier_position) = (position, position);
    }

    #[inline]
    pub(crate) fn text(&self) -> &[u8] {
        match &self.storage {
            Storage::Borrowed(input) => &input[..self.filled],
            Storage::Owned(buffer) => &buffer[..self.filled],
        }
    }

    #[inline]
    pub(super) fn text_and_index(&mut self) -> (&[u8], &mut Index) {
        let text = match &self.storage {
            Storage::Borrowed(input) => input,
            Storage::Owned(buffer) => &buffer[..],
        };
        (&text[..self.filled], &mut self.index)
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

    /// Counts from the window's start or from the frontier, whichever is nearer.
    pub(crate) fn position_at(&self, offset: usize) -> Position {
        let (text, frontier) = (self.text(), self.frontier_position);
        if offset >= self.frontier {
            return frontier.after(&text[self.frontier..offset]);
        }
        if offset < self.frontier / 2 {
            return self.start_position.after(&text[..offset]);
        }
        let between = &text[offset..self.frontier];
        let line_feeds = memchr::memchr_iter(b'\n', between).count() as u64;
        let column = match line_feeds {
            0 => frontier.column - count_chars(between),
            _ => match memchr::memrchr(b'\n', &text[..offset]) {
                Some(line_feed) => 1 + count_chars(&text[line_feed + 1..offset]),
                None => self.start_position.column + count_chars(&text[..offset]),
            },
        };
        Position { line: frontier.line - line_feeds, column }
    }

    /// Places `error` at the token in `row`.
    #[cold]
    pub(crate) fn locate(&self, error: Error, row: usize) -> Error {
        self.locate_offset(error, self.offset_of(row))
    }

    pub(super) fn locate_offset(&self, error: Error, offset: usize) -> Error {
        if self.is_converted { error } else { error.at(self.position_at(offset)) }
    }

    /// Whether one large record has made the window grow.
    pub(crate) fn is_oversized(&self) -> bool {
        self.filled > 8 * CHUNK
    }

    /// The borrowed input that is not yet text.
    pub(super) fn hidden(&self) -> &'a [u8] {
        match self.storage {
            Storage::Borrowed(input) => &input[self.filled..],
            Storage::Owned(_) => &[],
        }
    }

    /// Takes `bytes` more of the storage as text.
    pub(super) fn reveal(&mut self, bytes: usize) {
        self.filled += bytes;
    }

    /// Exactly `bytes` of room after the text of a window that owns its storage.
    pub(super) fn room(&mut self, bytes: usize) -> Result<&mut [u8]> {
        let Storage::Owned(buffer) = &mut self.storage else { return Ok(&mut []) };
        let end = self.filled + bytes;
        if buffer.len() < end {
            // Doubling could ask for twice the record limit.
            if buffer.capacity() < end {
                buffer
                    .try_reserve_exact(end + end / 4 - buffer.len())
                    .map_err(|_| out_of_memory())?;
            }
            buffer.resize(end, 0);
        }
        Ok(&mut buffer[self.filled..end])
    }

    /// Drops the tokens before `row` and their text.
    pub(super) fn discard(&mut self, row: usize) {
        let cut = self.offset_of(row);
        self.start_position = self.position_at(cut);
        self.index.discard(row, cut);
        match &mut self.storage {
            Storage::Borrowed(input) => *input = &input[cut..],
            Storage::Owned(buffer) => buffer.copy_within(cut..self.filled, 0),
        }
        self.filled -= cut;
        self.frontier -= cut;
    }

    /// Becomes what `other` would be after [`Window::discard`], in its own buffers.
    pub(super) fn continue_from(&mut self, other: &Self, row: usize) -> Result<()> {
        let cut = other.offset_of(row);
        self.index.continue_from(&other.index, row, cut)?;
        if let Storage::Borrowed(input) = other.storage {
            self.storage = Storage::Borrowed(&input[cut..]);
        } else {
            self.filled = 0;
            self.room(other.filled - cut)?.copy_from_slice(&other.text()[cut..]);
        }
        (self.filled, self.frontier) = (other.filled - cut, other.frontier - cut);
        (self.start_position, self.frontier_position) =
            (other.position_at(cut), other.frontier_position);
        self.is_converted = other.is_converted;
        Ok(())
    }
}
