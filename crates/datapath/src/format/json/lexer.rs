//! The scanner that takes one token at a time, in any dialect, and can stop at any byte.

use super::fault;
use super::grammar::{Expect, Grammar, Open};
use crate::error::limits;
use crate::format::fault::Fault;
use crate::model::string;
use crate::tape::index::{TokenIndex, tag};
use crate::tape::word;
use crate::{Dialect, Error};

/// What the text ended in the middle of.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Pending {
    Nothing,
    /// A token, of which this many bytes are known to be sound.
    Token(usize),
    LineComment,
    BlockComment,
}

/// What the lexer keeps between two runs.
#[derive(Debug, Clone)]
pub(super) struct Lexer {
    pub(super) dialect: Dialect,
    pub(super) max_token: usize,
    pub(super) pending: Pending,
    /// Whether the last value at the top was a string without quotes.
    pub(super) bare_root: bool,
    /// Whether the last stretch of text had a comment.
    pub(super) has_comments: bool,
}

/// One run of the lexer over a window.
pub(super) struct Run<'a> {
    pub(super) lexer: &'a mut Lexer,
    pub(super) grammar: &'a mut Grammar,
    pub(super) index: &'a mut TokenIndex,
    pub(super) text: &'a [u8],
    /// Whether the input ends with `text`.
    pub(super) is_last: bool,
    /// Everything before this is indexed.
    pub(super) at: usize,
}

/// Why a run stops before its goal.
pub(super) enum Halt {
    NeedsText,
    Fault(Fault),
}

impl Halt {
    fn at(error: Error, offset: usize) -> Self {
        Self::Fault(Fault { error, offset })
    }
}

/// After a shorter run in the fast lane, the text is taken to be too odd for it for a while.
const SHORT_RUN: usize = 8;
/// RFC 7464 puts one before each value of a sequence.
pub(super) const RECORD_SEPARATOR: u8 = 0x1E;
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

impl Run<'_> {
    /// Indexes every token that starts before `goal`.
    pub(super) fn advance_to(&mut self, goal: usize) -> Result<(), Halt> {
        match self.lexer.pending {
            Pending::LineComment => self.finish_line_comment()?,
            Pending::BlockComment => self.finish_block_comment()?,
            Pending::Nothing | Pending::Token(_) => {}
        }
        let lenient = self.lexer.dialect == Dialect::Lenient;
        let mut next_try = self.at;
        while self.at < goal {
            if self.at >= next_try
                && self.lexer.pending == Pending::Nothing
                && self.grammar.depth > 0
            {
                let start = self.at;
                self.run_plain(goal);
                next_try = self.at + if self.at - start < SHORT_RUN { 16 * SHORT_RUN } else { 1 };
                continue;
            }
            match self.text[self.at] {
                b' ' | b'\n' | b'\t' | b'\r' => self.at += 1,
                RECORD_SEPARATOR
                    if self.grammar.depth == 0 && self.lexer.dialect != Dialect::Strict =>
                {
                    self.at += 1;
                }
                b'"' => self.string(b'"')?,
                b':' => self.colon(1)?,
                b',' => self.comma()?,
                bracket @ (b'{' | b'[') => self.open(bracket)?,
                bracket @ (b'}' | b']') => self.close(bracket)?,
                b'/' if self.lexer.dialect != Dialect::Strict => self.comment()?,
                byte @ (b'\'' | b';' | b'=' | b'#' | 0x0C) if lenient => {
                    self.lenient_token(byte)?
                }
                _ => self.word()?,
            }
        }
        Ok(())
    }

    /// The byte `ahead` of the current one; none after the input's end.
    fn peek(&self, ahead: usize) -> Result<Option<u8>, Halt> {
        match self.text.get(self.at + ahead) {
            None if !self.is_last => Err(Halt::NeedsText),
            byte => Ok(byte.copied()),
        }
    }

    #[inline]
    fn emit(&mut self, tag: u8, end: usize) {
        self.index.push(tag, self.at);
        self.at = end;
    }

    #[cold]
    fn unexpected(&self) -> Halt {
        // The message reads on along the line, and must not depend on where a read ended.
        let rest = &self.text[self.at..self.text.len().min(self.at + fault::CONTEXT)];
        let line = match memchr::memchr(b'\n', rest) {
            Some(end) => &rest[..end],
            None if rest.len() < fault::CONTEXT && !self.is_last => return Halt::NeedsText,
            None => rest,
        };
        // What follows a first line tells a stray one from another format.
        let is_first = self.grammar.expect == Expect::FirstRoot;
        if is_first && rest.len() == line.len() + 1 && rest.len() < fault::CONTEXT && !self.is_last
        {
            return Halt::NeedsText;
        }
        let next_line = rest.get(line.len() + 1).copied().filter(|_| is_first);
        Halt::at(fault::unexpected(line, next_line, self.grammar, self.lexer), self.at)
    }

    #[inline]
    fn takes_value(&self) -> bool {
        match self.grammar.expect {
            Expect::Value | Expect::Entry | Expect::FirstEntry | Expect::FirstRoot => true,
            Expect::Root => !self.grammar.single_value && !self.lexer.bare_root,
            Expect::FirstName | Expect::Name | Expect::Colon | Expect::Separator => false,
        }
    }

    #[inline]
    fn takes_name(&self) -> bool {
        matches!(self.grammar.expect, Expect::FirstName | Expect::Name)
    }

    #[inline]
    fn open(&mut self, bracket: u8) -> Result<(), Halt> {
        if !self.takes_value() {
            return Err(self.unexpected());
        }
        let grammar = &mut *self.grammar;
        if grammar.depth >= grammar.max_depth {
            return Err(Halt::at(limits::too_deep(grammar.max_depth), self.at));
        }
        grammar.reserve(1);
        grammar.depth += 1;
        grammar.stack[grammar.depth] = Open::new(self.index.len(), bracket == b'{');
        grammar.expect = if bracket == b'{' { Expect::FirstName } else { Expect::FirstEntry };
        self.emit(bracket, self.at + 1);
        Ok(())
    }

    #[inline]
    fn close(&mut self, bracket: u8) -> Result<(), Halt> {
        let open = self.grammar.stack[self.grammar.depth];
        match self.grammar.expect {
            _ if open.is_object() != (bracket == b'}') => return Err(self.unexpected()),
            Expect::Separator | Expect::FirstName | Expect::FirstEntry => {}
            Expect::Name | Expect::Entry if self.lexer.dialect != Dialect::Strict => {
                self.index.mark_irregular()
            }
            _ => return Err(self.unexpected()),
        }
        self.grammar.depth -= 1;
        self.grammar.end_value();
        let (row, span) = (self.index.len(), (self.index.len() - open.row()) as u32);
        self.emit(bracket, self.at + 1);
        (self.index.spans[open.row()], self.index.spans[row]) = (span, span);
        Ok(())
    }

    #[inline]
    fn colon(&mut self, length: usize) -> Result<(), Halt> {
        if self.grammar.expect != Expect::Colon {
            return Err(self.unexpected());
        }
        self.grammar.expect = Expect::Value;
        self.emit(b':', self.at + length);
        Ok(())
    }

    #[inline]
    fn comma(&mut self) -> Result<(), Halt> {
        match self.grammar.expect {
            Expect::Separator => {}
            Expect::FirstEntry | Expect::Entry if self.lexer.dialect == Dialect::Lenient => {
                self.index.mark_irregular();
                self.emit(tag::OMITTED, self.at);
            }
            _ => return Err(self.unexpected()),
        }
        self.grammar.expect = if self.grammar.in_object() { Expect::Name } else { Expect::Entry };
        self.emit(b',', self.at + 1);
        Ok(())
    }

    /// Where to go on with the current token, which an earlier run may have begun.
    #[inline]
    fn resume(&mut self) -> usize {
        match std::mem::replace(&mut self.lexer.pending, Pending::Nothing) {
            Pending::Token(sound) => self.at + sound,
            _ => self.at,
        }
    }

    /// Fails if the current token, which reaches `end` at least, is too long to hold.
    #[inline]
    fn check_length(&self, end: usize) -> Result<(), Halt> {
        if end - self.at > self.lexer.max_token {
            return Err(Halt::at(limits::too_long(self.lexer.max_token), self.at));
        }
        Ok(())
    }

    fn suspend(&mut self, sound_end: usize) -> Halt {
        self.lexer.pending = Pending::Token(sound_end - self.at);
        Halt::NeedsText
    }

    #[inline]
    fn string(&mut self, quote: u8) -> Result<(), Halt> {
        let is_name = self.takes_name();
        if !is_name && !self.takes_value() {
            return Err(self.unexpected());
        }
        let mut end = self.resume().max(self.at + 1);
        loop {
            end = string::next_special(self.text, end, quote);
            self.check_length(self.text.len().min(end + 1))?;
            end += match self.text[end..] {
                [byte, ..] if byte == quote => break,
                [b'\\', b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't', ..] => 2,
                [b'\\', b'u', ..] if string::unit_escape(&self.text[end..]).is_some() => 6,
                [b'\\', b'\'', ..] if self.lexer.dialect == Dialect::Lenient => {
                    self.index.mark_irregular();
                    2
                }
                _ => return Err(self.broken_string(end)),
            };
        }
        self.emit(quote, end + 1);
        self.end_scalar(is_name);
        Ok(())
    }

    #[cold]
    fn broken_string(&mut self, at: usize) -> Halt {
        let rest = &self.text[at..];
        let is_cut = match rest {
            [] | [b'\\'] => true,
            [b'\\', b'u', digits @ ..] => {
                digits.len() < 4 && digits.iter().all(u8::is_ascii_hexdigit)
            }
            _ => false,
        };
        match (is_cut, self.is_last) {
            (true, false) => self.suspend(at),
            (true, true) => Halt::at(limits::truncated("a string"), self.text.len()),
            (false, _) => Halt::at(fault::in_string(rest), at),
        }
    }

    #[inline]
    fn end_scalar(&mut self, is_name: bool) {
        if is_name { self.grammar.expect = Expect::Colon } else { self.grammar.end_value() }
    }

    #[inline]
    fn word(&mut self) -> Result<(), Halt> {
        let dialect = self.lexer.dialect;
        // Files that were joined end to end each bring their mark.
        if self.grammar.depth == 0
            && dialect != Dialect::Strict
            && self.text[self.at..].starts_with(BYTE_ORDER_MARK)
        {
            self.lexer.pending = Pending::Nothing;
            self.at += BYTE_ORDER_MARK.len();
            return Ok(());
        }
        let is_name = dialect == Dialect::Lenient && self.takes_name();
        let may_start = dialect == Dialect::Lenient
            || matches!(self.text[self.at], b'0'..=b'9' | b'-' | b't' | b'f' | b'n' | b'N' | b'I');
        if !may_start || !(is_name || self.takes_value()) {
            return Err(self.unexpected());
        }
        let end = word::end(self.text, self.resume(), dialect);
        self.check_length(end)?;
        if end == self.text.len() && !self.is_last {
            return Err(self.suspend(end));
        }
        let word = &self.text[self.at..end];
        let tag = if is_name {
            word::is_bare_string(word).then_some(tag::BARE)
        } else {
            word::tag_of(word, dialect)
        };
        // Prose is bare words in a row, and must not pass for a sequence of values.
        let Some(tag) = tag.filter(|&tag| tag != tag::BARE || self.grammar.expect != Expect::Root)
        else {
            return Err(self.unexpected());
        };
        if tag == tag::NUMBER
            && self.grammar.depth == 0
            && self.text.get(end) == Some(&RECORD_SEPARATOR)
        {
            return Err(Halt::at(fault::cut_number(), self.at));
        }
        if dialect == Dialect::Lenient {
            self.lexer.bare_root = tag == tag::BARE && self.grammar.depth == 0;
            self.index.mark_irregular();
        }
        self.emit(tag, end);
        self.end_scalar(is_name);
        Ok(())
    }

    fn lenient_token(&mut self, first: u8) -> Result<(), Halt> {
        self.index.mark_irregular();
        match first {
            b'\'' => self.string(tag::SINGLE_QUOTED),
            b';' => self.comma(),
            b'=' => self.colon(if self.peek(1)? == Some(b'>') { 2 } else { 1 }),
            b'#' => self.finish_line_comment(),
            _ => {
                self.at += 1;
                Ok(())
            }
        }
    }

    fn comment(&mut self) -> Result<(), Halt> {
        let Some(second @ (b'/' | b'*')) = self.peek(1)? else { return Err(self.unexpected()) };
        self.index.mark_irregular();
        self.lexer.has_comments = true;
        self.at += 2;
        if second == b'/' { self.finish_line_comment() } else { self.finish_block_comment() }
    }

    fn finish_line_comment(&mut self) -> Result<(), Halt> {
        let length = memchr::memchr2(b'\n', b'\r', &self.text[self.at..]);
        self.at = length.map_or(self.text.len(), |length| self.at + length);
        let goes_on = length.is_none() && !self.is_last;
        self.lexer.pending = if goes_on { Pending::LineComment } else { Pending::Nothing };
        if goes_on { Err(Halt::NeedsText) } else { Ok(()) }
    }

    fn finish_block_comment(&mut self) -> Result<(), Halt> {
        if let Some(length) = memchr::memmem::find(&self.text[self.at..], b"*/") {
            self.at += length + 2;
            self.lexer.pending = Pending::Nothing;
            return Ok(());
        }
        if self.is_last {
            // The comment counts towards a held value's size, as it does when it arrives in parts.
            self.at = self.text.len();
            return Err(Halt::at(limits::truncated("a comment"), self.at));
        }
        // A last `*` may be half of the comment's end.
        self.at = self.at.max(self.text.len() - usize::from(self.text.ends_with(b"*")));
        self.lexer.pending = Pending::BlockComment;
        Err(Halt::NeedsText)
    }
}
