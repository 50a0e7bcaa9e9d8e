//! Copies a scanned value as compact JSON, with its strings as they are spelled.

use smallvec::SmallVec;

use super::Token;
use super::index::{self, TokenIndex, tag};
use crate::model::node::{Kind, Node};
use crate::model::string;

#[inline(always)]
pub(super) fn write(value: &Token<'_>, out: &mut Vec<u8>) {
    if value.row >= value.index.regular_from && !index::opens(value.tag()) {
        out.extend_from_slice(&value.text[value.offset()..value.end()]);
    } else {
        write_container_or_irregular(value, out);
    }
}

#[inline(never)]
fn write_container_or_irregular(&value: &Token<'_>, out: &mut Vec<u8>) {
    let is_regular = value.row >= value.index.regular_from;
    if may_repeat_a_name(value, is_regular && !has_escaped_name(value)) {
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

fn has_escaped_name(value: Token<'_>) -> bool {
    let (text, TokenIndex { offsets, tags, .. }) =
        (&value.text[..value.last().offset()], value.index);
    let mut row = value.row;
    while let Some(distance) = memchr::memchr(b'\\', &text[offsets[row] as usize..]) {
        let backslash = offsets[row] + distance as u32;
        row += offsets[row..value.last().row].partition_point(|&offset| offset < backslash);
        if tags[row] == b':' {
            return true;
        }
    }
    false
}

/// False only if no object in `value` has two members of one name. If names are `as_spelled`,
/// each is the text between its quote and the blanks before its colon.
fn may_repeat_a_name(value: Token<'_>, as_spelled: bool) -> bool {
    let mut prints = SmallVec::<[u64; 64]>::new();
    let (text, TokenIndex { tags, offsets, .. }) = (value.text, value.index);
    let mut repeats_a_name = |row: usize| {
        prints.clear();
        for (name, _) in value.with_row(row).members() {
            prints.push(match offsets[name.row..] {
                [start, colon, ..] if as_spelled => {
                    fingerprint(text[start as usize..colon as usize].trim_ascii_end())
                }
                _ => fingerprint_of_decoded(name),
            });
        }
        has_repeat(&mut prints)
    };
    memchr::memchr_iter(b'{', &tags[value.row..value.last().row])
        .any(|at| repeats_a_name(value.row + at))
}

#[cold]
fn fingerprint_of_decoded(name: Token<'_>) -> u64 {
    let mut spelling = Vec::new();
    crate::model::write::string(&name.scalar_text(), &mut spelling);
    fingerprint(&spelling)
}

/// Names that differ may share a fingerprint, and whether they do must not depend on how a name
/// was spelled, or the output would depend on where a window ended.
#[inline(always)]
fn fingerprint(quoted: &[u8]) -> u64 {
    let mix =
        |print: u64, word: u64| (print.rotate_left(26) ^ word).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let word = |at: usize| quoted[at..].first_chunk().map_or(0, |word| u64::from_le_bytes(*word));
    let length = quoted.len();
    if length < 8 {
        return mix(length as u64, string::short_word(quoted));
    }
    // Three overlapping words cover most names without a loop whose end is hard to predict.
    let ends = mix(mix(mix(length as u64, word(0)), word((length - 8) / 2)), word(length - 8));
    if length <= 24 { ends } else { (8..length - 8).step_by(8).map(word).fold(ends, mix) }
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
