//! Reads JSON Lines in which each line stands alone.
//!
//! A line gets its rows only once it is whole and sound, so nothing in a bad one can match. Lines
//! that look like records are scanned several at a time, and any other line is scanned by itself.

use std::collections::VecDeque;

use super::grammar::Expect;
use super::lexer::{Pending, RECORD_SEPARATOR};
use super::opening::{self, Opening};
use super::reader::reserve_rows;
use super::{Reader, fault};
use crate::error::{SkippedLines, limits, starts_char};
use crate::format::fault::{Fault, Outcome, malformed};
use crate::tape::index::TokenIndex;
use crate::tape::{MALFORMED, Tape};
use crate::{Error, ErrorKind, Format, Position, ReadOptions, Remedy, Result};

/// How much text is scanned at once. A fault in it makes each of its lines be scanned again.
const BATCH: usize = 4 << 10;
/// A line that has not ended after this much is searched for a fault, so that it need not be held.
const FIRST_TRIAL: usize = 1 << 20;
const NO_LOG: &str = "a document starts here and goes on in later lines, so skipping bad lines would leave only fragments of it; read it without skipping";

#[derive(Clone)]
pub(crate) struct LineReader {
    json: Reader,
    skips_bad_lines: bool,
    skips_prefix: bool,
    /// What ends a line beside a line feed, before it: RFC 7464's separator if that is allowed and
    /// a cut text can be skipped.
    separator: u8,
    /// While the input may yet open as a document, how much of it has been looked at.
    opening: Option<usize>,
    wants_one_value: bool,
    has_value: bool,
    /// How much of the line at the frontier is known to hold no line feed.
    unfinished: usize,
    next_trial: usize,
    /// Whether the frontier lies in a line that is known to be bad.
    is_in_bad_line: bool,
    /// The lines that were passed over and have not been taken, one each.
    skipped: VecDeque<SkippedLines>,
}

/// The state of a tape between two lines, to go back to.
#[derive(Clone, Copy)]
struct Mark {
    frontier: usize,
    position: Position,
    rows: usize,
    regular_from: usize,
}

impl Mark {
    fn of(tape: &Tape<'_>) -> Self {
        Self {
            frontier: tape.frontier,
            position: tape.frontier_position,
            rows: tape.index.len(),
            regular_from: tape.index.regular_from,
        }
    }
}

impl LineReader {
    pub(crate) fn new(options: &ReadOptions) -> Self {
        let has_separators = options.skip_bad_lines && !options.is_strict();
        let is_at_start = options.range_start.unwrap_or(0) == 0;
        Self {
            separator: if has_separators { RECORD_SEPARATOR } else { b'\n' },
            opening: (options.skip_bad_lines && is_at_start).then_some(0),
            json: Reader::new(&options.format(Format::JsonLines)),
            skips_bad_lines: options.skip_bad_lines,
            skips_prefix: options.skip_prefix,
            wants_one_value: false,
            has_value: false,
            unfinished: 0,
            next_trial: FIRST_TRIAL,
            is_in_bad_line: false,
            skipped: VecDeque::new(),
        }
    }

    pub(crate) fn expect_one_value(&mut self) {
        self.wants_one_value = true;
    }

    /// Whether the text so far ends with a line.
    pub(crate) fn is_between_records(&self) -> bool {
        self.unfinished == 0 && !self.is_in_bad_line && self.opening.is_none()
    }

    /// Adds the skipped lines that start before `offset` to `all`, and forgets them.
    pub(crate) fn take_skipped(&mut self, offset: u64, all: &mut Option<SkippedLines>) {
        while let Some(line) = self.skipped.pop_front_if(|line| line.first.offset < offset) {
            line.add_to(all);
        }
    }

    /// Indexes the whole lines after the tape's frontier.
    pub(crate) fn feed(&mut self, tape: &mut Tape<'_>, is_last: bool) -> Result<()> {
        let first_row = tape.index.len().max(TokenIndex::FIRST);
        let outcome = self.index_lines(tape, is_last);
        let outcome = self.count_values(tape, first_row, is_last && outcome.is_ok()).and(outcome);
        outcome.map_err(|fault| fault.placed(tape))
    }

    fn index_lines(&mut self, tape: &mut Tape<'_>, is_last: bool) -> Outcome {
        reserve_rows(tape, tape.frontier)?;
        if self.awaits_opening(tape, is_last)? {
            return Ok(());
        }
        if self.is_in_bad_line {
            let end = self.line_end(tape.text(), tape.frontier);
            self.is_in_bad_line = end.is_none();
            tape.pass_to(end.unwrap_or(tape.text.len()));
        }
        let (length, fresh) = (tape.text.len(), tape.frontier + self.unfinished);
        let last = memchr::memrchr2(b'\n', self.separator, &tape.text()[fresh..]);
        let whole =
            if is_last { Some(length) } else { last.map(|at| end_at(tape.text(), fresh + at)) };
        if let Some(whole) = whole {
            self.next_trial = FIRST_TRIAL;
            while tape.frontier < whole {
                self.index_batch(tape, whole)?;
            }
        }
        self.unfinished = length - tape.frontier;
        if self.unfinished >= self.next_trial || self.unfinished > self.json.lexer.max_token {
            self.next_trial = 2 * self.unfinished;
            if !self.index_line(tape, length, false)? {
                (self.unfinished, self.next_trial, self.is_in_bad_line) = (0, FIRST_TRIAL, true);
            }
        }
        Ok(())
    }

    /// Whether more lines are needed to tell a log from a document, which is refused.
    fn awaits_opening(&mut self, tape: &mut Tape<'_>, is_last: bool) -> Outcome<bool> {
        let Some(seen) = self.opening else { return Ok(false) };
        let (mark, text) = (Mark::of(tape), &tape.text()[tape.frontier..]);
        // A long first line that opens nothing must not be held.
        let may_open = |first: &u8| b"{[</#\x1E".contains(first);
        if !text.trim_ascii_start().first().is_none_or(may_open) {
            self.opening = None;
            return Ok(false);
        }
        self.opening = Some(text.len());
        // A long line is judged again only when the text has doubled.
        let has_doubled = text.len().checked_ilog2() > seen.checked_ilog2();
        if !(is_last || has_doubled || memchr::memchr(b'\n', &text[seen..]).is_some()) {
            return Ok(true);
        }
        let opening = opening::judge(self.json.clone(), tape, is_last);
        self.go_back(tape, mark);
        match opening {
            Opening::Document(start) => return Err(Fault::new(malformed(NO_LOG), start)),
            Opening::Log => self.opening = None,
            Opening::Undecided => {}
        }
        Ok(self.opening.is_some())
    }

    /// Where the line ends that has not ended before `start`.
    fn line_end(&self, text: &[u8], start: usize) -> Option<usize> {
        memchr::memchr2(b'\n', self.separator, &text[start..]).map(|at| end_at(text, start + at))
    }

    /// Takes at least one of the lines before the offset `whole`.
    fn index_batch(&mut self, tape: &mut Tape<'_>, whole: usize) -> Outcome {
        let (mark, end) = (Mark::of(tape), self.end_of_records(tape, whole));
        if end > mark.frontier {
            reserve_rows(tape, end)?;
            self.json.lexer.has_comments = false;
            // Without comments, a line that closes a bracket can be followed by one that opens
            // another only at the top. So if the last line is whole, they all are.
            if self.json.scan_vectors(tape, end) == Some(end) && self.json.grammar.depth == 0 {
                return Ok(());
            }
            self.go_back(tape, mark);
        }
        while tape.frontier < end.max(mark.frontier + 1) {
            let starts_text = tape.text()[tape.frontier] == RECORD_SEPARATOR;
            let start = tape.frontier + usize::from(starts_text);
            let line_end = self.line_end(tape.text(), start).unwrap_or(whole);
            self.index_line(tape, line_end, true)?;
        }
        Ok(())
    }

    /// Where the lines from the frontier on stop looking like records, within one batch.
    fn end_of_records(&self, tape: &Tape<'_>, whole: usize) -> usize {
        let most = BATCH.min(self.json.lexer.max_token);
        let text = &tape.text()[tape.frontier..whole.min(tape.frontier + most)];
        let mut end = 0;
        for feed in memchr::memchr_iter(b'\n', text) {
            match text[end..feed] {
                [b'{', .., b'}'] | [b'{', .., b'}', b'\r'] => {}
                [b'[', .., b']'] | [b'[', .., b']', b'\r'] if !self.skips_prefix => {}
                _ => break,
            }
            end = feed + 1;
        }
        tape.frontier + end
    }

    /// Takes the line from the frontier to `end`, and tells whether it is sound. If it has not
    /// ended there and is sound so far, the tape stays as it was.
    fn index_line(&mut self, tape: &mut Tape<'_>, end: usize, has_ended: bool) -> Outcome<bool> {
        let (mark, most) = (Mark::of(tape), self.json.lexer.max_token);
        // Only what may be held decides, so that it does not matter how much more has arrived.
        let is_too_long = end - mark.frontier > most;
        let cut = (mark.frontier..=end.min(mark.frontier + most))
            .rfind(|&at| tape.text().get(at).is_none_or(|&byte| starts_char(byte)))
            .unwrap_or(mark.frontier);
        let is_whole = has_ended && !is_too_long;
        let outcome = self.scan_line(tape, cut, is_whole);
        if outcome.is_err() || !is_whole {
            self.go_back(tape, mark);
        }
        match outcome {
            Ok(()) if is_too_long => Err(Fault::new(limits::too_long(most), mark.frontier)),
            Ok(()) => Ok(true),
            Err(fault) if fault.error.kind() != ErrorKind::BadDocument => Err(fault),
            Err(Fault { error, offset }) if !self.skips_bad_lines => {
                Err(Fault { error: self.with_way_out(error), offset })
            }
            Err(Fault { offset, .. }) => {
                let has_malformed_bytes =
                    offset > mark.frontier && tape.text()[..cut].get(offset) == Some(&MALFORMED);
                let first = mark.position;
                self.skipped.push_back(SkippedLines {
                    count: 1,
                    first,
                    has_malformed_bytes,
                    is_in_table: false,
                });
                tape.pass_to(end);
                Ok(false)
            }
        }
    }

    fn scan_line(&mut self, tape: &mut Tape<'_>, end: usize, is_whole: bool) -> Outcome {
        let line = &tape.text()[tape.frontier..end];
        let last = tape.frontier + line.trim_ascii_end().len();
        if self.skips_prefix {
            match memchr::memchr(b'{', line) {
                Some(length) => tape.pass_to(tape.frontier + length),
                None if !is_whole || last == tape.frontier => tape.pass_to(end),
                None => return Err(Fault::new(malformed("this line has no `{`"), tape.frontier)),
            }
        }
        self.json.index_strides(tape, end, is_whole)?;
        if is_whole && matches!(tape.text()[end.max(1) - 1..], [b'0'..=b'9', RECORD_SEPARATOR, ..])
        {
            return Err(Fault::new(fault::cut_number(), last));
        }
        if is_whole && self.json.grammar.depth > 0 {
            let inside = self.json.grammar.innermost();
            let why = format!("the line ends inside {inside}, and each line must be whole");
            return Err(Fault::new(malformed(why), last));
        }
        Ok(())
    }

    fn go_back(&mut self, tape: &mut Tape<'_>, mark: Mark) {
        (tape.frontier, tape.frontier_position) = (mark.frontier, mark.position);
        tape.index.truncate(mark.rows);
        tape.index.regular_from = mark.regular_from;
        (self.json.grammar.depth, self.json.grammar.expect) = (0, Expect::Root);
        self.json.lexer.pending = Pending::Nothing;
    }

    fn with_way_out(&self, error: Error) -> Error {
        match error.remedy() {
            Some(Remedy::UseDialect(_)) => error,
            Some(Remedy::SkipPrefix) if !self.skips_prefix => error,
            _ => error.with_remedy(Remedy::SkipBadLines),
        }
    }

    /// Fails at a second value among the rows from `row` on, or at the end if there was none.
    fn count_values(&mut self, tape: &mut Tape<'_>, mut row: usize, is_last: bool) -> Outcome {
        if !self.wants_one_value {
            return Ok(());
        }
        while row < tape.index.len() {
            if std::mem::replace(&mut self.has_value, true) {
                let offset = tape.offset_of(row);
                tape.index.truncate(row);
                return Err(Fault::new(malformed("the input holds more than one value"), offset));
            }
            row = tape.index.after(row).unwrap_or(usize::MAX);
        }
        let is_empty = is_last && !self.has_value;
        if is_empty { Err(Fault::new(fault::empty(), tape.frontier)) } else { Ok(()) }
    }
}

/// A line ends after a line feed at `at`, and before a separator there.
fn end_at(text: &[u8], at: usize) -> usize {
    at + usize::from(text[at] == b'\n')
}
