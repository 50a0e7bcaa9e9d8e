//! The lines of a document in which `#` starts a comment, and the changes to its text.

use std::ops::Range;

use crate::edit::draft::Draft;
use crate::edit::gap::{is_line_end, leading_blanks, trim_blanks_end};

pub(super) struct Splices {
    /// The document, with a line end added if it has none at its end.
    pub(super) text: Vec<u8>,
    own_length: usize,
    pub(super) line_end: &'static str,
    list: Vec<(Range<usize>, Vec<u8>)>,
}

/// A changed document.
pub(super) struct Spliced {
    text: Vec<u8>,
    new: Vec<Range<usize>>,
}

impl Splices {
    pub(super) fn new(document: &str) -> Self {
        let mut text = Vec::from(document);
        let line_end = match memchr::memchr2(b'\n', b'\r', &text).map(|at| &text[at..]) {
            Some([b'\r', b'\n', ..]) => "\r\n",
            Some([b'\r', ..]) => "\r",
            _ => "\n",
        };
        if text.last().is_some_and(|last| !is_line_end(last)) {
            text.extend(line_end.bytes());
        }
        Self { text, own_length: document.len(), line_end, list: Vec::new() }
    }

    /// Removals may overlap. What is put at one place keeps its order.
    pub(super) fn put(&mut self, range: Range<usize>, text: impl Into<Vec<u8>>) {
        self.list.push((range, text.into()));
    }

    pub(super) fn insert(&mut self, at: usize, text: impl Into<Vec<u8>>) {
        self.put(at..at, text);
    }

    pub(super) fn delete(&mut self, range: Range<usize>) {
        self.put(range, []);
    }

    /// Removes the lines that `range` is on.
    pub(super) fn delete_lines(&mut self, range: Range<usize>) {
        self.delete(self.before_blanks(range.start)..self.next_line(range.end));
    }

    #[cfg(feature = "toml")]
    pub(super) fn has_changes(&self) -> bool {
        !self.list.is_empty()
    }

    /// Where the first change is.
    pub(super) fn first_offset(&self) -> usize {
        self.list.iter().map(|(range, _)| range.start).min().unwrap_or(0)
    }

    /// The changed document. It ends as the old one did, unless a last line end `must_stay`.
    pub(super) fn finish(&mut self, must_stay: bool) -> Spliced {
        self.list.sort_by_key(|(range, _)| (range.start, !range.is_empty()));
        let (mut text, mut new, mut at) = (Vec::with_capacity(self.text.len()), Vec::new(), 0);
        for (range, put) in &self.list {
            text.extend_from_slice(self.get(at..range.start));
            new.push(text.len()..text.len() + put.len());
            text.extend_from_slice(put);
            at = at.max(range.start).max(range.end);
        }
        text.extend_from_slice(self.get(at..self.text.len()));
        // Another document may follow.
        if text.last().is_some_and(|last| !is_line_end(last)) && self.own_length > 0 {
            text.extend(self.line_end.bytes());
        }
        if self.own_length < self.text.len()
            && !must_stay
            && text.ends_with(self.line_end.as_bytes())
        {
            text.truncate(text.len() - self.line_end.len());
        }
        Spliced { text, new }
    }

    /// Empty if the range is none of the text.
    pub(super) fn get(&self, range: Range<usize>) -> &[u8] {
        self.text.get(range).unwrap_or_default()
    }

    pub(super) fn from(&self, at: usize) -> &[u8] {
        self.get(at..self.text.len())
    }

    pub(super) fn is(&self, at: usize, byte: u8) -> bool {
        self.text.get(at) == Some(&byte)
    }

    pub(super) fn after_blanks(&self, at: usize) -> usize {
        at + leading_blanks(self.from(at)).len()
    }

    pub(super) fn before_blanks(&self, at: usize) -> usize {
        trim_blanks_end(self.get(0..at)).len()
    }

    /// The blanks just before `at`.
    pub(super) fn indent(&self, at: usize) -> &[u8] {
        self.get(self.before_blanks(at)..at)
    }

    pub(super) fn line_start(&self, at: usize) -> usize {
        memchr::memrchr2(b'\n', b'\r', self.get(0..at)).map_or(0, |end| end + 1)
    }

    /// Where the line end starts that follows `at`.
    pub(super) fn end_of_line(&self, at: usize) -> usize {
        memchr::memchr2(b'\n', b'\r', self.from(at)).map_or(self.text.len(), |length| at + length)
    }

    pub(super) fn next_line(&self, at: usize) -> usize {
        let end = self.end_of_line(at);
        self.text.len().min(end + 1 + usize::from(self.from(end).starts_with(b"\r\n")))
    }

    /// Whether only blanks come before `at` on its line.
    pub(super) fn starts_line(&self, at: usize) -> bool {
        self.get(0..self.before_blanks(at)).last().is_none_or(is_line_end)
    }

    /// Whether only blanks and a comment follow.
    pub(super) fn ends_line(&self, at: usize) -> bool {
        self.text.get(self.after_blanks(at)).is_none_or(|byte| *byte == b'#' || is_line_end(byte))
    }

    /// The comment that ends the line after `at`, with the blanks before it.
    pub(super) fn comment(&self, at: usize) -> Option<&[u8]> {
        self.is(self.after_blanks(at), b'#').then(|| self.get(at..self.end_of_line(at)))
    }

    /// The next offset that is in no blank, line end or comment.
    pub(super) fn skip(&self, mut at: usize) -> usize {
        while at < self.text.len() && self.ends_line(at) {
            at = self.next_line(at);
        }
        self.after_blanks(at)
    }
}

impl Spliced {
    pub(super) fn text(&self) -> Option<&str> {
        encoding_detect::as_utf8(&self.text)
    }

    pub(super) fn write_to(&self, draft: &mut Draft) {
        let mut at = 0;
        for new in &self.new {
            let [start, end] = [new.start, new.end].map(|it| it.min(self.text.len()));
            draft.text.extend_from_slice(&self.text[at..start]);
            draft.write_literal(&self.text[start..end]);
            at = end;
        }
        draft.text.extend_from_slice(&self.text[at..]);
    }
}
