//! The text of a new value, and of the containers that are created around it.

use super::gap::{is_line_end, last_line, leading_blanks};
use super::layout::Layout;
use crate::format::json;
use crate::model::node::Node;
use crate::model::string;
use crate::model::write;
use crate::pojo::path::Segment;
use crate::tape::Tape;
use crate::tape::index::{self, TokenIndex};
use crate::{Dialect, Error, ErrorKind, ReadOptions, Result, Value};

/// One valid JSON value, without blanks around it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct NewValue {
    json: Vec<u8>,
    /// Whether the indentation is ours, two spaces a level, and not the caller's.
    is_generated: bool,
}

impl NewValue {
    pub(super) fn of_value(value: &Value) -> Self {
        Self { json: format!("{value:#}").into(), is_generated: true }
    }

    pub(super) fn of_json(json: &str, dialect: Dialect) -> Result<Self> {
        if json.starts_with('\u{feff}') {
            return Err(Error::new(
                ErrorKind::BadDocument,
                "a value cannot start with a byte order mark",
            ));
        }
        let options = ReadOptions::new().dialect(dialect).max_record(usize::MAX);
        let tape = json::scan(json.as_bytes(), &options)?;
        Ok(Self { json: without_dialect(&tape), is_generated: false })
    }

    pub(super) fn to_value(&self) -> Result<Value> {
        let tape = json::scan(&self.json, &ReadOptions::new().max_record(usize::MAX))?;
        tape.token(TokenIndex::FIRST).to_value()
    }

    pub(super) fn is_scalar(&self) -> bool {
        !matches!(self.json.first(), Some(b'[' | b'{'))
    }

    /// Whether it spans lines where there are lines.
    pub(super) fn has_lines(&self) -> bool {
        last_line(&self.json).is_some()
    }

    /// Writes the value inside a new container for each of `segments`.
    pub(super) fn write_within(
        &self,
        segments: &[Segment<'_>],
        layout: &Layout,
        out: &mut Vec<u8>,
    ) {
        let Some((segment, rest)) = segments.split_first() else { return self.write(layout, out) };
        let is_array = segment.index().is_some();
        let layout = if self.fits_one_line(is_array, rest) { &layout.inline() } else { layout };
        let inner = layout.deeper();
        out.push(if is_array { b'[' } else { b'{' });
        inner.write_line_start(out);
        let separate = |out: &mut Vec<u8>| inner.write_separator(out);
        self.write_children(segments, segment.index(), &inner, separate, out);
        layout.write_line_start(out);
        out.push(if is_array { b']' } else { b'}' });
    }

    /// An array of simple values is not spread over lines.
    pub(super) fn fits_one_line(&self, is_array: bool, rest: &[Segment<'_>]) -> bool {
        is_array && rest.is_empty() && !self.has_lines()
    }

    /// Writes the member that the first of `segments` names or, in an array, `nulls` nulls and the
    /// entry.
    pub(super) fn write_children(
        &self,
        segments: &[Segment<'_>],
        nulls: Option<usize>,
        layout: &Layout,
        separate: impl Fn(&mut Vec<u8>),
        out: &mut Vec<u8>,
    ) {
        if nulls.is_none() {
            write::string(segments[0].name().as_bytes(), out);
            out.extend_from_slice(&layout.colon);
        }
        for _ in 0..nulls.unwrap_or(0) {
            out.extend_from_slice(b"null");
            separate(out);
        }
        self.write_within(&segments[1..], layout, out);
    }

    fn write(&self, layout: &Layout, out: &mut Vec<u8>) {
        let layout = if self.is_generated { layout } else { &layout.spread() };
        match last_line(&self.json) {
            None => out.extend_from_slice(&self.json),
            Some((_, last)) if layout.has_lines() => {
                self.write_lines(leading_blanks(last), layout, out)
            }
            Some(_) => self.write_joined(layout.is_spaced(), out),
        }
    }

    /// Puts the layout's indentation in place of `margin`, that of the closing bracket.
    fn write_lines(&self, margin: &[u8], layout: &Layout, out: &mut Vec<u8>) {
        let mut rest = &self.json[..];
        while let Some(end) = memchr::memchr2(b'\n', b'\r', rest) {
            out.extend_from_slice(&rest[..end]);
            rest = &rest[end + if rest[end..].starts_with(b"\r\n") { 2 } else { 1 }..];
            layout.write_line_start(out);
            // A line that is empty, or left of the margin, stays where it is.
            if rest.first().is_some_and(is_line_end) || !rest.starts_with(margin) {
                out.truncate(out.len() - last_line(out).map_or(0, |(_, indent)| indent.len()));
            }
            rest = rest.strip_prefix(margin).unwrap_or(rest);
            while self.is_generated
                && let Some(deeper) = rest.strip_prefix(b"  ")
            {
                out.extend_from_slice(layout.unit());
                rest = deeper;
            }
        }
        out.extend_from_slice(rest);
    }

    fn write_joined(&self, is_spaced: bool, out: &mut Vec<u8>) {
        let mut at = 0;
        while let Some(&byte) = self.json.get(at) {
            let end = if byte == b'"' { string::end(&self.json, at).0 } else { at + 1 };
            if !byte.is_ascii_whitespace() {
                out.extend_from_slice(&self.json[at..end]);
            }
            if is_spaced && matches!(byte, b',' | b':') {
                out.push(b' ');
            }
            at = end;
        }
    }
}

/// The tape's one value with its spacing, less comments and trailing commas, and with each token as
/// JSON spells it.
fn without_dialect(tape: &Tape<'_>) -> Vec<u8> {
    let (text, tags) = (tape.text(), &tape.index.tags);
    let (mut json, mut end) = (Vec::new(), tape.offset_of(TokenIndex::FIRST));
    for row in TokenIndex::FIRST..tags.len() {
        let token = tape.token(row);
        let gap = &text[end..token.offset()];
        end = token.end();
        match last_line(gap) {
            _ if gap.iter().all(|byte| b" \t\r\n".contains(byte)) => json.extend_from_slice(gap),
            Some((line_end, line)) => {
                json.extend_from_slice(line_end);
                json.extend(line.iter().take_while(|byte| matches!(byte, b' ' | b'\t')));
            }
            None => json.extend(gap.first().filter(|&&byte| byte == b' ')),
        }
        match tags[row] {
            b',' if index::closes(tags[row + 1]) => {}
            b',' | b':' | b'[' | b']' | b'{' | b'}' => json.push(tags[row]),
            _ => token.write_compact(&mut json),
        }
    }
    json
}
