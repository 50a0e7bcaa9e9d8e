//! Moves a window along the input, and indexes what enters it.

use std::io::Read;

use super::fault::{self, Fault};
use super::grammar::{Expect, Grammar};
use super::lexer::{Halt, Lexer, Pending, Run};
use super::vector::{self, Job, Progress};
use crate::input::source::{CHUNK, Source, Stream};
use crate::tape::Tape;
use crate::tape::TextBuffer;
use crate::tape::Token;
use crate::tape::index::TokenIndex;
use crate::{Document, Error, Format, Position, ReadOptions, Result, SearchPath};

/// How much text one reader takes at once, so that the second vector pass finds it in cache.
const STRIDE: usize = 16 << 10;

/// The scanner. Its user calls [`advance`](Self::advance), looks at the window's new tokens, and
/// [`release`](Self::release)s those that it no longer needs.
pub(crate) struct Scanner<'a, R> {
    source: Source<'a, R>,
    /// How much the next read asks for. It starts small, to keep small documents cheap.
    read_size: usize,
    scan: Scan<'a>,
}

/// The part of the scanner that does not depend on the reader's type.
pub(crate) struct Scan<'a> {
    pub(crate) window: Tape<'a>,
    grammar: Grammar,
    lexer: Lexer,
    pub(super) vector: Option<vector::Reader>,
    /// Raised once the tokens before it have been offered.
    failure: Option<Error>,
    finished: bool,
    /// The line of the current top value's first token, once that has been released.
    root_line: u64,
}

impl<'a, R: Read> Scanner<'a, R> {
    /// A scanner of `document`, whose user will look no further than `focus`.
    #[inline]
    pub(crate) fn new(document: Document<'a, R>, focus: &'a SearchPath) -> Self {
        let options = document.options;
        let (source, borrowed) = Source::new(document, focus);
        Self::over(
            source,
            Tape::over(borrowed.map_or_else(TextBuffer::default, TextBuffer::borrowing)),
            &options,
        )
    }

    /// As [`Scanner::new`], for a document that must hold exactly one value.
    #[inline]
    pub(crate) fn for_one_value(document: Document<'a, R>, focus: &'a SearchPath) -> Self {
        let mut scanner = Self::new(document, focus);
        (scanner.scan.grammar.expect, scanner.scan.grammar.single_value) =
            (Expect::FirstRoot, true);
        scanner
    }

    /// A scanner that takes up `stream` at the start of a line, between two top values.
    pub(crate) fn resuming(stream: Box<Stream<'a, R>>, line: u64, follows_a_value: bool) -> Self {
        let options = stream.options;
        let mut scanner = Self::over(Source::Stream(stream), Tape::default(), &options);
        scanner.scan.window.start_at(Position { line, column: 1, offset: 0 });
        if follows_a_value {
            scanner.scan.grammar.expect = Expect::Root;
        }
        scanner
    }

    /// A scanner of whole lines of UTF-8 from the middle of a document.
    pub(crate) fn of_lines(lines: &'a [u8], options: &ReadOptions) -> Self {
        let mut scanner =
            Self::over(Source::trusting(lines), Tape::over(TextBuffer::borrowing(lines)), options);
        scanner.scan.grammar.expect = Expect::Root;
        scanner
    }

    #[inline]
    fn over(source: Source<'a, R>, window: Tape<'a>, options: &ReadOptions) -> Self {
        let mut grammar = Grammar::new(options.max_depth, options.allows_one_value_only());
        if options.format == Format::JsonLines {
            grammar.expect = Expect::Root;
        }
        let lexer = Lexer {
            dialect: options.dialect,
            max_token: options.max_record,
            pending: Pending::Nothing,
            bare_root: false,
        };
        let vector = vector::Reader::chosen();
        let scan =
            Scan { window, grammar, lexer, vector, failure: None, finished: false, root_line: 0 };
        Self { source, read_size: 16 << 10, scan }
    }

    /// Takes more input and indexes it, which may add no token. False after the end.
    #[inline]
    pub(crate) fn advance(&mut self) -> Result<bool> {
        if self.scan.finished {
            return self.scan.failure.take().map_or(Ok(false), Err);
        }
        match self.read() {
            Ok(is_last) => self.scan.index_text(is_last),
            Err(error) => {
                self.scan.finished = true;
                let window = &self.scan.window;
                return Err(error.at_end_of_text(window.position_at(window.text().len())));
            }
        }
        Ok(true)
    }

    /// Adds text to the window, and tells whether the input ends with it.
    #[inline]
    fn read(&mut self) -> Result<bool> {
        let window = &mut self.scan.window;
        match &mut self.source {
            Source::InPlace(input) => {
                window.text.reveal(input.reveal(window.text.hidden())?);
                Ok(window.text.hidden().is_empty())
            }
            Source::Stream(stream) => {
                let length = window.text.room(self.read_size).and_then(|room| stream.read(room))?;
                window.text.reveal(length);
                if length > self.read_size / 2 {
                    self.read_size = CHUNK;
                }
                if stream.is_converted() {
                    // The converter has counted elements, each of which may give two levels.
                    (window.is_converted, self.scan.grammar.max_depth) = (true, usize::MAX);
                }
                Ok(length == 0)
            }
        }
    }

    /// Whether the next `advance` is likely to return at once.
    pub(crate) fn is_flowing(&self) -> bool {
        match &self.source {
            Source::InPlace(_) => true,
            Source::Stream(stream) => stream.is_flowing(),
        }
    }
}

impl<'a, R> std::ops::Deref for Scanner<'a, R> {
    type Target = Scan<'a>;

    fn deref(&self) -> &Scan<'a> {
        &self.scan
    }
}

impl<R> std::ops::DerefMut for Scanner<'_, R> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.scan
    }
}

impl<'a> Scan<'a> {
    #[inline]
    pub(crate) fn window(&self) -> &Tape<'a> {
        &self.window
    }

    /// The document's value, if the first `advance` has read all of it within the limits.
    #[inline]
    pub(crate) fn whole_document(&self) -> Option<Token<'_>> {
        let is_whole =
            self.finished && self.failure.is_none() && self.window.frontier <= self.lexer.max_token;
        is_whole.then(|| self.window.token(TokenIndex::FIRST))
    }

    /// Fails if the text from the token in `row` up to `end` is more than may be held.
    #[inline]
    pub(crate) fn check_span(&self, row: usize, end: usize) -> Result<()> {
        if end - self.window.offset_of(row) > self.lexer.max_token {
            return Err(self
                .window
                .locate(crate::error::limits::too_long(self.lexer.max_token), row));
        }
        Ok(())
    }

    /// Fails if the text from the token in `row` up to the frontier is more than may be held.
    #[inline]
    pub(crate) fn check_held(&self, row: usize) -> Result<()> {
        self.check_span(row, self.window.frontier)
    }

    /// Lets the tokens before `row` go, and tells by how many rows the others have moved.
    #[inline]
    pub(crate) fn release(&mut self, row: usize) -> usize {
        // Moving much to drop little, again and again, would take quadratic time.
        let cut = self.window.offset_of(row);
        if self.finished || cut < (self.window.frontier - cut) / 2 {
            return 0;
        }
        let moved = self.forget_before(row);
        self.window.discard(row);
        moved
    }

    /// As [`Scan::release`], but swaps in `spare`, and leaves the old window there untouched.
    pub(crate) fn release_into(&mut self, row: usize, spare: &mut Tape<'a>) -> Result<usize> {
        spare.continue_from(&self.window, row)?;
        let moved = self.forget_before(row);
        std::mem::swap(&mut self.window, spare);
        Ok(moved)
    }

    fn forget_before(&mut self, row: usize) -> usize {
        if self.grammar.depth > 0 && self.grammar.stack[1].row() < row {
            self.root_line = self.root_line();
        }
        self.grammar.discard(row);
        row - TokenIndex::FIRST
    }

    fn root_line(&self) -> u64 {
        match self.grammar.stack[1].row() {
            0 => self.root_line,
            row => self.window.position_at(self.window.offset_of(row)).line,
        }
    }

    pub(crate) fn after_released(&self, depth: usize) -> Option<usize> {
        self.window.after_dropped(depth)
    }

    /// The line that the frontier is on.
    pub(crate) fn line(&self) -> u64 {
        self.window.frontier_position.line
    }

    fn index_text(&mut self, is_last: bool) {
        let outcome = self
            .index_strides(is_last)
            .and_then(|()| if is_last { self.check_end() } else { Ok(()) });
        self.window.nesting.open = self.grammar.depth;
        self.window.nesting.dropped = self.grammar.dropped_depth();
        self.finished = is_last || outcome.is_err();
        self.failure = outcome.err().map(|fault| self.place(fault));
    }

    fn index_strides(&mut self, is_last: bool) -> Result<(), Fault> {
        // A token that is too long must not fit one stride, or only the lexer would notice it.
        let (length, stride) = (self.window.text().len(), self.lexer.max_token.clamp(1, STRIDE));
        loop {
            let start = self.window.frontier;
            let mut goal = length.min(start + stride);
            // An omitted entry and its comma are two tokens in one byte.
            self.window
                .index
                .reserve(2 * (goal - start) + 64)
                .map_err(|error| Fault { error, offset: start })?;
            if self.lexer.pending != Pending::Nothing {
                goal = length.min(start + 1);
            } else if start == length {
                return Ok(());
            } else if self.read_vectors(goal).is_some_and(|end| end > start) {
                continue;
            }
            // The lexer takes the whole stride, or the vector reader would look at it again for
            // each token.
            match self.read_tokens(goal, is_last) {
                Ok(()) => {}
                Err(Halt::NeedsText) => return Ok(()),
                Err(Halt::Fault(fault)) => return Err(fault),
            }
        }
    }

    /// The new frontier, unless the text up to `goal` is not plain JSON.
    fn read_vectors(&mut self, goal: usize) -> Option<usize> {
        let reader = self.vector.filter(|_| !self.lexer.bare_root)?;
        let start = self.window.frontier;
        let (text, index) = (self.window.text.bytes(), &mut self.window.index);
        let end = vector::safe_end(text, start, goal);
        let Progress { end, line_feeds, continuations } =
            reader.read(Job { text, start, end, index, grammar: &mut self.grammar })?;

        let last_line =
            if line_feeds == 0 { None } else { memchr::memrchr(b'\n', &text[start..end]) };
        let last_line = last_line.map(|feed| Position::START.after(&text[start + feed + 1..end]));
        let position = &mut self.window.frontier_position;
        position.line += line_feeds as u64;
        position.offset += (end - start) as u64;
        position.column = last_line
            .map_or(position.column + (end - start - continuations) as u64, Position::column);
        self.window.frontier = end;
        Some(end)
    }

    fn read_tokens(&mut self, goal: usize, is_last: bool) -> Result<(), Halt> {
        let (start, position) = (self.window.frontier, self.window.frontier_position);
        let (text, index) = (self.window.text.bytes(), &mut self.window.index);
        let mut run = Run {
            lexer: &mut self.lexer,
            grammar: &mut self.grammar,
            index,
            text,
            is_last,
            at: start,
        };
        let outcome = run.advance_to(goal);
        (self.window.frontier, self.window.frontier_position) =
            (run.at, position.after(&text[start..run.at]));
        outcome
    }

    fn check_end(&self) -> Result<(), Fault> {
        let fault = match self.grammar.expect {
            Expect::Root => return Ok(()),
            Expect::FirstRoot => fault::empty(),
            _ => fault::truncated(if self.grammar.in_object() { "an object" } else { "an array" }),
        };
        Err(fault.at(self.window.frontier))
    }

    /// A record that was cut short shows only on a later line, so the message gives both.
    #[cold]
    fn place(&self, Fault { error, offset }: Fault) -> Error {
        let error = self.window.locate_offset(error, offset);
        match error.position() {
            Some(position) if self.grammar.depth > 0 && self.root_line() != position.line => {
                error.and(format_args!(" (in the value that starts on line {})", self.root_line()))
            }
            _ => error,
        }
    }
}
