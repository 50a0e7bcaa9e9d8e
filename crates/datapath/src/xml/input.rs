//! Feeds the XML parser, counts lines for it, and bounds what it may gather.

use std::io::{self, BufRead, Read};

use crate::error::limits;
use crate::input::source::{CHUNK, Decoded};
use crate::{Error, Position};

pub(super) struct Input<'a, R> {
    rest: Decoded<'a, R>,
    buffer: Vec<u8>,
    /// The unread part of the buffer.
    unread: std::ops::Range<usize>,
    /// Where the buffer's last `>` is.
    last_tag_end: Option<usize>,
    /// Lines are counted only when asked for, and this is how far in the buffer they have been.
    counted: (usize, Position),
    /// How much text came before the buffer's.
    passed: u64,
    /// Where the parser's current token starts.
    token: Mark,
    pub(super) max_token: usize,
    /// The parser shares an I/O error, so that it cannot be taken back from there.
    pub(super) failure: Option<Error>,
}

#[derive(Clone, Copy)]
struct Mark {
    offset: u64,
    position: Option<Position>,
}

impl<'a, R: Read> Input<'a, R> {
    pub(super) fn new(
        rest: Decoded<'a, R>,
        head: &[u8],
        position: Position,
        max_token: usize,
    ) -> Self {
        let token = Mark { offset: 0, position: None };
        Self {
            rest,
            buffer: head.to_vec(),
            unread: 0..head.len(),
            last_tag_end: memchr::memrchr(b'>', head),
            counted: (0, position),
            passed: 0,
            token,
            max_token,
            failure: None,
        }
    }

    pub(super) fn offset(&self) -> u64 {
        self.passed + self.unread.start as u64
    }

    pub(super) fn has_markup_at_hand(&self) -> bool {
        self.last_tag_end.is_some_and(|end| self.unread.contains(&end))
    }

    pub(super) fn start_token(&mut self) {
        self.token = Mark { offset: self.offset(), position: None };
    }

    pub(super) fn token_position(&mut self) -> Position {
        let position = self
            .token
            .position
            .unwrap_or_else(|| self.count_to((self.token.offset - self.passed) as usize));
        *self.token.position.insert(position)
    }

    /// The position after what the parser has taken.
    pub(super) fn position(&mut self) -> Position {
        self.token_position();
        self.count_to(self.unread.start)
    }

    fn count_to(&mut self, offset: usize) -> Position {
        self.counted = (offset, self.counted.1.after(&self.buffer[self.counted.0..offset]));
        self.counted.1
    }

    pub(super) fn check_token(&mut self) -> Result<(), Error> {
        if self.offset() - self.token.offset > self.max_token as u64 {
            return Err(limits::too_long(self.max_token).at(self.token_position()));
        }
        Ok(())
    }

    fn refill(&mut self) -> Result<(), Error> {
        self.check_token()?;
        let position = self.position();
        (self.passed, self.counted, self.unread) = (self.offset(), (0, position), 0..0);
        self.buffer.resize(CHUNK, 0);
        self.unread.end =
            self.rest.read(&mut self.buffer).map_err(|error| error.at_end_of_text(position))?;
        self.last_tag_end = memchr::memrchr(b'>', &self.buffer[self.unread.clone()]);
        Ok(())
    }
}

impl<R: Read> BufRead for Input<'_, R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.unread.is_empty()
            && let Err(error) = self.refill()
        {
            self.failure = Some(error);
            return Err(io::ErrorKind::Other.into());
        }
        Ok(&self.buffer[self.unread.clone()])
    }

    fn consume(&mut self, count: usize) {
        self.unread.start += count;
    }
}

impl<R: Read> Read for Input<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
