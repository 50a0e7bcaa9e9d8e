//! Copies a scanned value as compact JSON, with its strings as they are spelled.

use super::index::{self, tag};
use super::{Token, repeats};
use crate::model::node::{Kind, Node};

#[inline(always)]
pub(super) fn write(value: &Token<'_>, out: &mut Vec<u8>) {
    if value.row >= value.index.regular_from && !index::opens(value.tag()) {
        out.extend_from_slice(&value.text[value.offset()..value.end()]);
    } else if value.row >= value.index.regular_from && super::verbatim::is_verbatim(*value) {
        out.extend_from_slice(&value.text[value.offset()..=value.last().offset()]);
    } else {
        write_container_or_irregular(value, out);
    }
}

#[inline(never)]
fn write_container_or_irregular(&value: &Token<'_>, out: &mut Vec<u8>) {
    let is_regular = value.row >= value.index.regular_from;
    if repeats::may_be_inside(value) {
        crate::model::write::compact(&value, out);
    } else if is_regular {
        copy_without_blanks(value, value.last(), out);
    } else {
        copy_each_token(value, value.last(), out);
    }
}

/// Copies whole stretches between blanks, so text that is compact already takes one copy.
#[inline]
fn copy_without_blanks(first: Token<'_>, last: Token<'_>, out: &mut Vec<u8>) {
    let (text, mut start) = (first.text, first.offset());
    for &next in &first.index.offsets[first.row + 1..=last.row] {
        let next = next as usize;
        if text[next - 1] <= b' ' {
            out.extend_from_slice(text[start..next].trim_ascii_end());
            start = next;
        }
    }
    out.extend_from_slice(&text[start..last.end()]);
}

fn copy_each_token(first: Token<'_>, last: Token<'_>, out: &mut Vec<u8>) {
    for token in (first.row..=last.row).map(|row| first.with_row(row)) {
        let raw = || &token.text[token.offset()..token.end()];
        match token.tag() {
            b',' if index::closes(token.with_row(token.row + 1).tag()) => {}
            punctuation @ (b',' | b':' | b'[' | b']' | b'{' | b'}') => out.push(punctuation),
            b'"' if !escapes_a_single_quote(raw()) => out.extend_from_slice(raw()),
            _ if token.kind() == Kind::String => {
                crate::model::write::string(&token.scalar_text(), out)
            }
            _ => out.extend_from_slice(&token.scalar_text()),
        }
    }
}

fn escapes_a_single_quote(raw: &[u8]) -> bool {
    let backslashes_before = |at| raw[..at].iter().rev().take_while(|&&byte| byte == b'\\').count();
    memchr::memchr_iter(tag::SINGLE_QUOTED, raw).any(|at| backslashes_before(at) % 2 == 1)
}
