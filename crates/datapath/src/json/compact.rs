//! Copies a scanned value as compact JSON, with its strings as they are spelled.

use smallvec::SmallVec;

use super::index::{self, tag};
use super::node::Token;
use crate::node::{Kind, Node};

#[inline]
pub(super) fn write(value: Token<'_>, out: &mut Vec<u8>) {
    let last = value.last();
    if last.row != value.row && may_repeat_a_name(value) {
        crate::write::compact(&value, out);
    } else if value.row >= value.index.regular_from {
        copy_without_blanks(value, last, out);
    } else {
        copy_each_token(value, last, out);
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
            _ if token.kind() == Kind::String => crate::write::string(&token.scalar_text(), out),
            _ => out.extend_from_slice(&token.scalar_text()),
        }
    }
}

fn escapes_a_single_quote(raw: &[u8]) -> bool {
    let backslashes_before = |at| raw[..at].iter().rev().take_while(|&&byte| byte == b'\\').count();
    memchr::memchr_iter(tag::SINGLE_QUOTED, raw).any(|at| backslashes_before(at) % 2 == 1)
}

/// False only if no object in `value` has two members of one name.
fn may_repeat_a_name(value: Token<'_>) -> bool {
    let mut prints = SmallVec::<[u64; 64]>::new();
    let tags = &value.index.tags[value.row..value.last().row];
    memchr::memchr_iter(b'{', tags).any(|at| {
        prints.clear();
        prints.extend(
            value
                .with_row(value.row + at)
                .members()
                .map(|(name, _)| fingerprint(&name.scalar_text())),
        );
        has_repeat(&mut prints)
    })
}

#[inline]
fn fingerprint(name: &[u8]) -> u64 {
    let mix =
        |print: u64, word: u64| (print.rotate_left(26) ^ word).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let last = match name.last_chunk() {
        Some(last) => u64::from_le_bytes(*last),
        None => name.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)),
    };
    let words = name.as_chunks().0.iter().map(|word| u64::from_le_bytes(*word));
    mix(words.fold(name.len() as u64, mix), last)
}

fn has_repeat(prints: &mut [u64]) -> bool {
    if prints.len() > 64 {
        prints.sort_unstable();
        return prints.windows(2).any(|pair| pair[0] == pair[1]);
    }
    // One bit for each of 512 classes spares most of the comparisons.
    let mut seen = [0u64; 8];
    prints.iter().enumerate().any(|(at, print)| {
        let (word, bit) = (&mut seen[(print >> 61) as usize], 1 << (print >> 55 & 63));
        std::mem::replace(word, *word | bit) & bit != 0 && prints[..at].contains(print)
    })
}
