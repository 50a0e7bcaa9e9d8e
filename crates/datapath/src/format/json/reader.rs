//! Hands each stretch of text to the vector scanner or to the lexer.

use super::grammar::{Expect, Grammar};
use super::lexer::{Halt, Lexer, Pending, Run};
use super::vector::{self, Job, Progress};
use super::{comments, fault};
use crate::error::{count_chars, limits};
use crate::format::fault::{Fault, Outcome};
use crate::tape::Tape;
use crate::{Error, ErrorKind, Format, Position, ReadOptions, Remedy, Result};

/// How much text one scanner takes at once, so that the second vector pass finds it in cache.
const STRIDE: usize = 16 << 10;

#[derive(Clone)]
pub(crate) struct Reader {
    pub(super) grammar: Grammar,
    pub(super) lexer: Lexer,
    pub(super) vector: Option<vector::Scanner>,
    /// The line of the current root's first token, once that has left the tape.
    root_line: u64,
    /// A stretch of text with its comments blanked out.
    uncommented: Vec<u8>,
}

impl Reader {
    #[inline]
    pub(crate) fn new(options: &ReadOptions) -> Self {
        let mut grammar = Grammar::new(options.max_depth, options.allows_one_value_only());
        if options.format == Format::JsonLines {
            grammar.expect = Expect::Root;
        }
        let lexer = Lexer {
            dialect: options.dialect,
            max_token: options.max_record,
            pending: Pending::Nothing,
            bare_root: false,
            has_comments: false,
        };
        Self {
            grammar,
            lexer,
            vector: vector::Scanner::chosen(),
            root_line: 0,
            uncommented: Vec::new(),
        }
    }

    /// Makes a reader that has not been fed accept exactly one value.
    #[inline]
    pub(crate) fn expect_one_value(&mut self) {
        (self.grammar.expect, self.grammar.single_value) = (Expect::FirstRoot, true);
    }

    /// Indexes the text after the tape's frontier.
    pub(crate) fn feed(&mut self, tape: &mut Tape<'_>, is_last: bool) -> Result<()> {
        let outcome = self.index_strides(tape, tape.text.len(), is_last);
        let outcome = outcome.and_then(|()| if is_last { self.check_end(tape) } else { Ok(()) });
        tape.nesting.open = self.grammar.depth;
        tape.nesting.dropped = self.grammar.dropped_depth();
        outcome.map_err(|fault| self.place(tape, fault))
    }

    /// Call just before the tape drops the rows before `row`.
    pub(crate) fn follow_discard(&mut self, tape: &Tape<'_>, row: usize) {
        if self.grammar.depth > 0 && self.grammar.stack[1].row() < row {
            self.root_line = self.root_line(tape);
        }
        self.grammar.discard(row);
    }

    /// Whether the text so far ends after a comma at `depth` or, at the top, between two values.
    pub(crate) fn is_between_records(&self, depth: usize) -> bool {
        let takes_record = match self.grammar.expect {
            Expect::Root => !self.grammar.single_value && !self.lexer.bare_root,
            expect => matches!(expect, Expect::Entry | Expect::Name),
        };
        takes_record && self.grammar.depth == depth && self.lexer.pending == Pending::Nothing
    }

    fn root_line(&self, tape: &Tape<'_>) -> u64 {
        match self.grammar.stack[1].row() {
            0 => self.root_line,
            row => tape.position_at(tape.offset_of(row)).line,
        }
    }

    /// Indexes the first `length` bytes of the text, as if there were no more of it yet.
    pub(super) fn index_strides(
        &mut self,
        tape: &mut Tape<'_>,
        length: usize,
        is_last: bool,
    ) -> Outcome {
        // A token that is too long must not fit one stride, or only the lexer would notice it.
        let stride = self.lexer.max_token.clamp(1, STRIDE);
        loop {
            let start = tape.frontier;
            let mut goal = length.min(start + stride);
            reserve_rows(tape, goal)?;
            if self.lexer.pending != Pending::Nothing {
                goal = length.min(start + 1);
            } else if start == length {
                return Ok(());
            } else if self.scan_vectors(tape, goal).is_some_and(|end| end > start) {
                continue;
            }
            // The lexer takes the whole stride, or the vector scanner would look at it again for
            // each token.
            match self.scan_tokens(tape, goal, length, is_last) {
                Ok(()) => {}
                Err(Halt::NeedsText) => return Ok(()),
                Err(Halt::Fault(fault)) => return Err(fault),
            }
        }
    }

    /// The new frontier, unless the text up to `goal` is not plain JSON.
    pub(super) fn scan_vectors(&mut self, tape: &mut Tape<'_>, goal: usize) -> Option<usize> {
        let scanner = self.vector.filter(|_| !self.lexer.bare_root)?;
        let (start, text, index) = (tape.frontier, tape.text.bytes(), &mut tape.index);
        let grammar = &mut self.grammar;
        self.lexer.has_comments = self.lexer.has_comments
            && comments::blank_out(&text[start..goal], &mut self.uncommented);
        let Progress { end, line_feeds, continuations } = if self.lexer.has_comments {
            let (copy, first_row) = (&self.uncommented[..], index.len());
            let end = vector::safe_end(copy, 0, copy.len());
            let mut progress = scanner.scan(Job { text: copy, start: 0, end, index, grammar })?;
            index.offsets[first_row..].iter_mut().for_each(|offset| *offset += start as u32);
            index.mark_irregular();
            if progress.line_feeds == 0 {
                progress.continuations =
                    progress.end - count_chars(&text[start..start + progress.end]) as usize;
            }
            Progress { end: start + progress.end, ..progress }
        } else {
            let end = vector::safe_end(text, start, goal);
            scanner.scan(Job { text, start, end, index, grammar })?
        };

        let last_line =
            if line_feeds == 0 { None } else { memchr::memrchr(b'\n', &text[start..end]) };
        let last_line = last_line.map(|feed| Position::START.after(&text[start + feed + 1..end]));
        let position = &mut tape.frontier_position;
        position.line += line_feeds as u64;
        position.offset += (end - start) as u64;
        position.column = last_line
            .map_or(position.column + (end - start - continuations) as u64, Position::column);
        tape.frontier = end;
        Some(end)
    }

    fn scan_tokens(
        &mut self,
        tape: &mut Tape<'_>,
        goal: usize,
        length: usize,
        is_last: bool,
    ) -> Result<(), Halt> {
        let (start, text, index) = (tape.frontier, &tape.text.bytes()[..length], &mut tape.index);
        let (lexer, grammar) = (&mut self.lexer, &mut self.grammar);
        let mut run = Run { lexer, grammar, index, text, is_last, at: start };
        let outcome = run.advance_to(goal);
        tape.frontier_position = tape.frontier_position.after(&text[start..run.at]);
        tape.frontier = run.at;
        outcome
    }

    fn check_end(&self, tape: &Tape<'_>) -> Outcome {
        let error = match self.grammar.expect {
            Expect::Root => return Ok(()),
            Expect::FirstRoot => fault::empty(),
            _ => limits::truncated(self.grammar.innermost()),
        };
        Err(Fault::new(error, tape.frontier))
    }

    /// A record that was cut short shows only on a later line, so the message gives both.
    #[cold]
    fn place(&self, tape: &Tape<'_>, Fault { error, offset }: Fault) -> Error {
        let position = tape.position_at(offset);
        let root_line = (self.grammar.depth > 0).then(|| self.root_line(tape));
        // A record of a log is cut short, or a stray line starts as `[INFO]` does.
        let is_record = root_line.is_some_and(|line| line > 1 && position.line <= line + 1);
        let is_stray = self.grammar.depth == 1
            && !self.grammar.in_object()
            && root_line == Some(position.line);
        let is_skipped = is_record
            && error.kind() == ErrorKind::BadDocument
            && !self.grammar.single_value
            && (is_stray || error.remedy().is_none());
        let error = if is_skipped { error.with_remedy(Remedy::SkipBadLines) } else { error };
        match root_line {
            Some(line) if line != position.line => {
                error.at(position).and(format_args!(" (in the value that starts on line {line})"))
            }
            _ => error.at(position),
        }
    }
}

/// Makes room for the tokens of the text up to `goal`.
#[inline]
pub(super) fn reserve_rows(tape: &mut Tape<'_>, goal: usize) -> Outcome {
    // An omitted entry and its comma are two tokens in one byte.
    let reserved = tape.index.reserve(2 * (goal - tape.frontier) + 320);
    reserved.map_err(|error| Fault { error, offset: tape.frontier })
}
