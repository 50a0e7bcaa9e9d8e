//! Finds the members of scanned objects whose names repeat.

use smallvec::SmallVec;

use super::Token;
use super::index::TokenIndex;
use crate::model::node::{Node, REPLACED};
use crate::model::string;

/// See [`Node::repeats`]. The distances are in rows.
pub(super) fn find(object: Token<'_>) -> Vec<u32> {
    let print = |name: Token<'_>| match name.first_token() {
        Some(quoted) if !quoted.contains(&b'\\') => fingerprint(quoted),
        _ => fingerprint_of_decoded(name),
    };
    if !has_repeat(
        &mut object.members().map(|(name, _)| print(name)).collect::<SmallVec<[_; 64]>>(),
    ) {
        return Vec::new();
    }
    let mut keys = Vec::with_capacity(object.members().count());
    let members = object.members().zip(0u32..);
    keys.extend(members.map(|((name, _), place)| (print(name), place, name.row as u32)));
    let order = |ours: &(u64, u32, u32), theirs: &(u64, u32, u32)| {
        let name = |row: u32| object.with_row(row as usize).scalar_text();
        ours.0.cmp(&theirs.0).then_with(|| name(ours.2).cmp(&name(theirs.2)))
    };
    keys.sort_unstable_by(|ours, theirs| order(ours, theirs).then(ours.1.cmp(&theirs.1)));
    let mut distances = vec![REPLACED; keys.len()];
    for namesakes in keys.chunk_by(|ours, theirs| order(ours, theirs).is_eq()) {
        let (_, first, row) = namesakes[0];
        distances[first as usize] = namesakes[namesakes.len() - 1].2 - row;
    }
    distances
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

/// False only if no object in `value` has two members of one name.
#[inline]
pub(super) fn may_be_inside(value: Token<'_>) -> bool {
    // Each name is then the text between its quote and the blanks before its colon.
    let as_spelled = value.row >= value.index.regular_from && !has_escaped_name(value);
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
