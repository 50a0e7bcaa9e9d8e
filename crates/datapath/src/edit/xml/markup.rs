//! Writes text so that it reads back as it was given, and learns how elements are indented.

use std::io::Write;

use crate::edit::draft::Draft;
use crate::edit::gap::last_line;
use crate::edit::layout::Blanks;
use crate::format::xml::is_char;
use crate::tape::xml::decode::{CDATA_START, closer_end};
use crate::{Error, ErrorKind, Result, Value};

const DEFAULT_INDENT: &[u8] = b"  ";

pub(super) fn unsupported(why: impl Into<String>) -> Error {
    Error::new(ErrorKind::Unsupported, why.into())
}

/// The text of a scalar.
pub(super) fn text_of(value: &Value) -> Result<String> {
    let text = value.as_str().map_or_else(|| value.to_string(), String::from);
    match text.chars().find(|&c| !is_char(c)) {
        Some(c) => {
            Err(unsupported(format!("the value holds U+{:04X}, which XML cannot", u32::from(c))))
        }
        None => Ok(text),
    }
}

/// Fails unless one element can stand for `value`.
pub(super) fn check_value(value: &Value) -> Result<()> {
    match value {
        Value::Array(_) => {
            Err(unsupported("an array has no one form in XML, except as a member that has entries"))
        }
        Value::Object(_) => Ok(()),
        _ => text_of(value).map(drop),
    }
}

/// Writes `text` as an element's, or as an attribute's between two of `quote`.
pub(super) fn write_text(text: &str, quote: Option<u8>, draft: &mut Draft) {
    // Reading trims an element's text, but keeps the blanks that are written as references.
    let inner = text.len() - text.trim_ascii_start().len()..text.trim_ascii_end().len();
    draft.write_new(|out| {
        for (at, c) in text.char_indices() {
            let is_normalised = match quote {
                Some(_) => matches!(c, '\t' | '\n'),
                None => !inner.contains(&at),
            };
            match c {
                '&' => out.extend_from_slice(b"&amp;"),
                '<' => out.extend_from_slice(b"&lt;"),
                '>' => out.extend_from_slice(b"&gt;"),
                '"' if quote == Some(b'"') => out.extend_from_slice(b"&quot;"),
                '\'' if quote == Some(b'\'') => out.extend_from_slice(b"&apos;"),
                _ if is_normalised || matches!(c, '\r' | '\u{7F}'..='\u{9F}' | '\u{2028}') => {
                    // A vector takes any bytes.
                    drop(write!(out, "&#{};", u32::from(c)));
                }
                _ => out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
            }
        }
    });
}

/// Writes `content`, which has no elements, with `text` in place of its text. Its comments and
/// instructions stay, and so do the blanks around the text unless they are preserved.
pub(super) fn write_content(content: &[u8], text: &str, is_preserved: bool, draft: &mut Draft) {
    let pieces = pieces(content);
    let Some(last) = pieces.clone().enumerate().filter(|(_, piece)| is_text(piece)).last() else {
        write_text(text, None, draft);
        let keeps_blanks = !is_preserved && pieces.clone().any(is_comment_or_instruction);
        let kept = pieces.filter(|piece| keeps_blanks || is_comment_or_instruction(piece));
        return kept.for_each(|piece| draft.text.extend_from_slice(piece));
    };
    let mut is_written = false;
    for (at, piece) in pieces.enumerate() {
        if is_comment_or_instruction(piece) {
            draft.text.extend_from_slice(piece);
            continue;
        }
        if !is_written && !is_preserved {
            draft.text.extend_from_slice(&piece[..piece.len() - piece.trim_ascii_start().len()]);
        }
        if is_text(piece) && !std::mem::replace(&mut is_written, true) {
            write_text(text, None, draft);
        }
        if at >= last.0 && !is_preserved {
            draft.text.extend_from_slice(&piece[piece.trim_ascii_end().len()..]);
        }
    }
}

pub(super) fn has_text(content: &[u8]) -> bool {
    pieces(content).any(is_text)
}

fn is_text(piece: &[u8]) -> bool {
    !is_comment_or_instruction(piece) && !piece.trim_ascii().is_empty()
}

fn is_comment_or_instruction(piece: &[u8]) -> bool {
    piece.starts_with(b"<!--") || piece.starts_with(b"<?")
}

/// The comments, instructions, CDATA sections and stretches of text in `content`.
fn pieces(mut content: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    std::iter::from_fn(move || {
        let brackets = [(&b"<!--"[..], &b"-->"[..]), (b"<?", b"?>"), (CDATA_START, b"]]>")];
        let end = match brackets.iter().find(|(opener, _)| content.starts_with(opener)) {
            Some((opener, closer)) => closer_end(content, opener.len() + closer.len() - 1, closer),
            None => memchr::memchr(b'<', content.get(1..)?).map(|at| at + 1),
        };
        let piece;
        (piece, content) = content.split_at(end.unwrap_or(content.len()));
        Some(piece)
    })
}

/// The blanks that end `text`.
pub(super) fn trailing_blanks(text: &[u8]) -> &[u8] {
    &text[text.trim_ascii_end().len()..]
}

/// How an element is set off from what comes before it.
#[derive(Clone, Default)]
pub(super) struct Indent {
    /// The blanks before it, from the last line end on.
    pub(super) lead: Vec<u8>,
    /// The length of that line end, if there is one.
    line_end: usize,
    /// What each level adds to them.
    unit: Blanks,
}

impl Indent {
    /// Takes over the indentation that ends `text`, for a child of an element that has `outer`.
    pub(super) fn learn(&mut self, text: &[u8], outer: &Self) {
        let blanks = trailing_blanks(text);
        let (line_end, line) = last_line(blanks).unwrap_or((b"", blanks));
        self.lead.clear();
        self.lead.extend(line_end.iter().chain(line));
        self.line_end = line_end.len();
        let outer_line = if outer.starts_line() { &outer.lead[outer.line_end..] } else { &[] };
        let added = line.strip_prefix(outer_line).filter(|it| self.starts_line() && !it.is_empty());
        self.unit = added.map_or_else(|| outer.unit.clone(), Blanks::from_slice);
    }

    pub(super) fn starts_line(&self) -> bool {
        self.line_end > 0
    }

    /// That of a first child.
    pub(super) fn deeper(&self) -> Self {
        if !self.starts_line() {
            return Self::default();
        }
        let unit = if self.unit.is_empty() { DEFAULT_INDENT } else { &self.unit };
        Self { lead: [&self.lead, unit].concat(), unit: Blanks::from_slice(unit), ..*self }
    }
}
