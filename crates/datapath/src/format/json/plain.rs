//! The lexer's fast lane: plain JSON inside a container, without vector instructions.
//!
//! It stops before any token that is odd, wrong or perhaps cut, and the lexer takes that one.

use super::grammar::{Expect, Open};
use super::lexer::Run;
use crate::model::decimal::Decimal;
use crate::model::string;
use crate::tape::index::{TokenIndex, tag};

/// How many rows are made ready at a time.
const ROWS: usize = 256;
/// The most rows that one turn of the loop adds: a name, a colon, a value and what follows it.
const ROWS_A_TURN: usize = 4;

impl Run<'_> {
    /// Indexes plain tokens that lie wholly before `goal`, for as long as a container is open.
    pub(super) fn run_plain(&mut self, goal: usize) {
        // No token of this text can be too long.
        let text = &self.text[..goal.min(self.at.saturating_add(self.lexer.max_token))];
        let mut rows = 4 * ROWS_A_TURN;
        while self.grammar.depth > 0 {
            let first = self.index.len();
            self.index.grow(rows);
            let filled = self.fill_rows(text, first);
            self.index.truncate(filled);
            if filled + ROWS_A_TURN <= first + rows {
                break;
            }
            rows = ROWS.min(4 * rows);
        }
    }

    /// Fills the blank rows from `row` on, and gives the first that it has not.
    #[inline]
    fn fill_rows(&mut self, text: &[u8], mut row: usize) -> usize {
        let TokenIndex { tags, offsets, spans, .. } = &mut *self.index;
        let rows = tags.len();
        let (tags, offsets, spans) = (&mut tags[..rows], &mut offsets[..rows], &mut spans[..rows]);
        // The lexer makes the stack longer when it is full.
        let stack = &mut self.grammar.stack[..];
        let max_depth = self.grammar.max_depth.min(stack.len() - 1);
        let (mut at, mut expect, mut depth) = (self.at, self.grammar.expect, self.grammar.depth);
        let mut in_object = stack[depth].is_object();
        macro_rules! emit {
            ($tag:expr, $end:expr, $next:expr) => {{
                (tags[row], offsets[row]) = ($tag, at as u32);
                (row, at, expect) = (row + 1, $end, $next);
            }};
        }
        // Each kind of token has its own branch here, which the processor predicts apart.
        while row + ROWS_A_TURN <= rows {
            if let Expect::FirstName | Expect::Name = expect {
                match skip_blanks(text, &mut at) {
                    b'"' if let Some(end) = string_end(text, at) => emit!(b'"', end, Expect::Colon),
                    b'}' if expect == Expect::FirstName => {}
                    _ => break,
                }
            }
            if expect == Expect::Colon {
                match skip_blanks(text, &mut at) {
                    b':' => emit!(b':', at + 1, Expect::Value),
                    _ => break,
                }
            }
            if let Expect::Value | Expect::Entry | Expect::FirstEntry = expect {
                let first = skip_blanks(text, &mut at);
                let (tag, end) = match first {
                    b'"' => (first, string_end(text, at)),
                    b'0'..=b'9' | b'-' => (tag::NUMBER, number_end(text, at)),
                    b't' => (first, literal_end(text, at, b"true")),
                    b'f' => (first, literal_end(text, at, b"false")),
                    b'n' => (first, literal_end(text, at, b"null")),
                    b'{' | b'[' if depth < max_depth => {
                        (depth, in_object) = (depth + 1, first == b'{');
                        stack[depth] = Open::new(row, in_object);
                        emit!(
                            first,
                            at + 1,
                            if in_object { Expect::FirstName } else { Expect::FirstEntry }
                        );
                        continue;
                    }
                    _ => (first, None),
                };
                match end {
                    Some(end) => emit!(tag, end, Expect::Separator),
                    None if first == b']' && expect == Expect::FirstEntry => {}
                    None => break,
                }
            }
            match skip_blanks(text, &mut at) {
                b',' => emit!(b',', at + 1, if in_object { Expect::Name } else { Expect::Entry }),
                bracket @ (b'}' | b']') if in_object == (bracket == b'}') => {
                    let span = (row - stack[depth].row()) as u32;
                    (spans[stack[depth].row()], spans[row]) = (span, span);
                    depth -= 1;
                    in_object = stack[depth].is_object();
                    emit!(
                        bracket,
                        at + 1,
                        if depth == 0 { Expect::Root } else { Expect::Separator }
                    );
                    if depth == 0 {
                        break;
                    }
                }
                _ => break,
            }
        }
        (self.at, self.grammar.expect, self.grammar.depth) = (at, expect, depth);
        row
    }
}

/// Moves `at` to the next byte that is not blank, and gives that byte, or zero at the end.
#[inline(always)]
fn skip_blanks(text: &[u8], at: &mut usize) -> u8 {
    const SPACES: u64 = u64::from_ne_bytes([b' '; 8]);
    loop {
        match text.get(*at) {
            Some(&byte) if byte > b' ' => return byte,
            Some(b' ' | b'\t' | b'\r') => *at += 1,
            // Indentation follows a line end, and goes eight spaces at a time.
            Some(b'\n') => {
                *at += 1;
                while let Some(word) = text.get(*at..).and_then(<[u8]>::first_chunk) {
                    let others = u64::from_le_bytes(*word) ^ SPACES;
                    *at += others.trailing_zeros() as usize / 8;
                    if others != 0 {
                        break;
                    }
                }
            }
            _ => return 0,
        }
    }
}

#[inline(always)]
fn string_end(text: &[u8], start: usize) -> Option<usize> {
    let mut at = start + 1;
    loop {
        at = string::next_special(text, at, b'"');
        at += match text[at..] {
            [b'"', ..] => return Some(at + 1),
            [b'\\', b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't', ..] => 2,
            _ => string::unit_escape(&text[at..]).map(|_| 6)?,
        };
    }
}

#[inline(always)]
fn number_end(text: &[u8], start: usize) -> Option<usize> {
    let (_, rest) = Decimal::parse_prefix(&text[start..])?;
    word_end(text, text.len() - rest.len())
}

#[inline(always)]
fn literal_end<const N: usize>(text: &[u8], start: usize, spelling: &[u8; N]) -> Option<usize> {
    word_end(text, start + N).filter(|_| text[start..].first_chunk() == Some(spelling))
}

/// `end`, if the byte there ends a word in every dialect.
#[inline(always)]
fn word_end(text: &[u8], end: usize) -> Option<usize> {
    matches!(text.get(end)?, b',' | b' ' | b'\n' | b'\r' | b'\t' | b']' | b'}').then_some(end)
}
