//! Pulls tokens from the scanner one at a time, and passes over whole values at its speed.

use std::io::Read;

use crate::Result;
use crate::format::json::scanner::{Scan, Scanner};
use crate::tape::Tape;
use crate::tape::Token;
use crate::tape::index::TokenIndex;

/// Is told whenever the window moves.
pub(super) trait Tap {
    /// The text before `kept` is about to go. `may_wait` is set if more input may be slow to come,
    /// and the text so far ends between two top values.
    fn leave(&mut self, window: &Tape<'_>, kept: usize, may_wait: bool) -> Result<()>;

    /// The window has lost `dropped` bytes at its start, and gained those from `fresh` on.
    fn arrive(&mut self, _window: &Tape<'_>, _dropped: usize, _fresh: usize) -> Result<()> {
        Ok(())
    }
}

pub(super) struct Cursor<'a, R, T> {
    scanner: Scanner<'a, R>,
    pub(super) tap: T,
    /// The next token.
    row: usize,
    /// An earlier token that must stay in the window.
    held: Option<usize>,
    /// How many containers have been entered.
    depth: usize,
    is_between_values: bool,
}

impl<'a, R: Read, T: Tap> Cursor<'a, R, T> {
    pub(super) fn new(scanner: Scanner<'a, R>, tap: T) -> Self {
        Self { scanner, tap, row: TokenIndex::FIRST, held: None, depth: 0, is_between_values: true }
    }

    #[inline]
    pub(super) fn window(&self) -> &Tape<'a> {
        self.scanner.window()
    }

    /// The window and the tap together.
    #[inline]
    pub(super) fn parts(&mut self) -> (&Tape<'a>, &mut T) {
        (self.scanner.window(), &mut self.tap)
    }

    /// The token that [`Cursor::peek`] has found.
    #[inline]
    pub(super) fn token(&self) -> Token<'_> {
        self.window().token(self.row)
    }

    /// The next token's tag. Zero only after the last top value.
    #[inline]
    pub(super) fn peek(&mut self) -> Result<u8> {
        loop {
            if let Some(&tag) = self.window().index.tags.get(self.row) {
                return Ok(tag);
            }
            if !self.move_window()? {
                return Ok(0);
            }
        }
    }

    /// Whether another top value follows.
    pub(super) fn next_value(&mut self) -> Result<bool> {
        (self.held, self.is_between_values) = (None, true);
        let tag = self.peek()?;
        self.is_between_values = false;
        Ok(tag != 0)
    }

    /// Whether the open container has another member or entry. If not, its bracket is next.
    #[inline]
    pub(super) fn next_child(&mut self) -> Result<bool> {
        if self.peek()? == b',' {
            self.row += 1;
        }
        Ok(!matches!(self.peek()?, b']' | b'}' | 0))
    }

    /// Goes from a member's name to its value.
    #[inline]
    pub(super) fn pass_name(&mut self) -> Result<()> {
        self.row += 1;
        self.peek()?;
        self.row += 1;
        self.peek().map(drop)
    }

    pub(super) fn enter(&mut self) {
        (self.row, self.depth) = (self.row + 1, self.depth + 1);
    }

    pub(super) fn leave(&mut self) {
        (self.row, self.depth, self.held) = (self.row + 1, self.depth - 1, None);
    }

    /// Keeps the text from the token `back` rows ago on.
    #[inline]
    pub(super) fn hold(&mut self, back: usize) {
        self.held = Some(self.row - back);
    }

    /// The token that is held, or else the next.
    #[inline]
    pub(super) fn held(&self) -> Token<'_> {
        self.window().token(self.held.unwrap_or(self.row))
    }

    /// Fails if more is held than the limit allows, wherever the window happens to end.
    #[inline]
    pub(super) fn check_held(&self) -> Result<()> {
        self.scanner.check_span(self.held().row, self.token().offset())
    }

    /// Whether all of the value that starts at the next token is in the window.
    pub(super) fn is_complete(&self) -> bool {
        self.window().index.after(self.row).is_some()
    }

    /// Goes past the value that starts at the next token.
    #[inline]
    pub(super) fn pass_value(&mut self) -> Result<()> {
        self.held = None;
        let mut after = self.window().index.after(self.row);
        while after.is_none() {
            self.row = self.window().index.len();
            if !self.move_window()? {
                break;
            }
            after = self.scanner.after_released(self.depth + 1);
        }
        self.row = after.unwrap_or(self.row);
        Ok(())
    }

    /// As [`Cursor::pass_value`], and gives the value, which must fit the limit on records.
    pub(super) fn take_value(&mut self) -> Result<Token<'_>> {
        self.held = None;
        while !self.is_complete() && self.move_window()? {}
        let first = self.row;
        self.row = self.window().index.after(first).unwrap_or(first + 1);
        self.scanner.check_span(first, self.window().offset_of(self.row - 1) + 1)?;
        Ok(self.window().token(first))
    }

    /// The token before the next, which has just been passed.
    #[inline]
    pub(super) fn previous(&self) -> Token<'_> {
        self.window().token(self.row - 1)
    }

    /// False after the end.
    #[cold]
    fn move_window(&mut self) -> Result<bool> {
        let (kept, length) = (self.held.unwrap_or(self.row), self.window().text().len());
        if self.window().index.len() > 0 {
            self.scanner.check_held(kept)?;
            let window = self.scanner.window();
            let offset = window.offset_of(kept);
            let may_wait = self.is_between_values && offset == length && !self.scanner.is_flowing();
            self.tap.leave(window, offset, may_wait)?;
            let moved = Scan::release(&mut self.scanner, kept);
            (self.row, self.held) = (self.row - moved, self.held.map(|held| held - moved));
        }
        let fresh = self.window().text().len();
        let has_more = self.scanner.advance()?;
        self.tap.arrive(self.scanner.window(), length - fresh, fresh)?;
        Ok(has_more)
    }
}
