//! Recognises Hebrew in EBCDIC code page 424.
//!
//! Its letters and its space are all bytes below `80`, so such text may well be valid ASCII. The
//! other readings price only the bytes above, and cannot weigh it.

use std::iter;
use std::ops::RangeInclusive;

use super::is_control;
use crate::extra::CodePage;
use crate::legacy::language::{BOUNDARY, FOREIGN, Language};

/// Fewer letters are too little evidence against ASCII.
const MIN_LETTERS: usize = 12;
/// The most bits that a letter or the end of a word costs in Hebrew, on average. Letters at random
/// cost about seven.
const MAX_COST: f32 = 5.2;

pub(super) fn is_letter(byte: u8) -> bool {
    matches!(byte, 0x41..=0x49 | 0x51..=0x59 | 0x62..=0x69 | 0x71)
}

/// Whether `byte` is a space, a line end or everyday punctuation, such as stands around a word.
pub(super) fn is_beside_word(byte: u8) -> bool {
    // In the order of `.(+|!);-/,?:'"`.
    matches!(byte, 0..=0x40 | 0x4B | 0x4D..=0x4F | 0x5A | 0x5D | 0x5E | 0x60 | 0x61 | 0x6B | 0x6F | 0x7A | 0x7D | 0x7F)
}

/// Whether an opening window is mostly, or in good part, words that are spelled as Hebrew is.
pub(crate) fn is_likely(window: &[u8]) -> bool {
    let page = CodePage::EBCDIC_424;
    // The spaces, digits and line feeds of ASCII end this at once.
    if window.iter().any(|&byte| is_control(byte) || page.character(byte).is_none()) {
        return false;
    }
    let words = window.split(|&byte| is_beside_word(byte));
    let mut words: Vec<_> =
        words.filter(|word| !word.is_empty() && word.iter().all(|&byte| is_letter(byte))).collect();
    let in_words: usize = words.iter().map(|word| word.len()).sum();
    let letters = window.iter().filter(|&&byte| is_letter(byte)).count();
    let spaces = window.iter().filter(|&&byte| byte == super::SPACE).count();
    // In other encodings these bytes touch all sorts, and `@` is rare.
    if 5 * in_words < 4 * letters || spaces < 2 || 12 * spaces < letters {
        return false;
    }
    // As ASCII, Hebrew is an even mixture of early capitals, late capitals and small letters.
    let has_share = |third: RangeInclusive<u8>| {
        10 * window.iter().filter(|&&byte| third.contains(&byte) && is_letter(byte)).count()
            >= letters
    };
    let is_mixed = [b'A'..=b'I', b'Q'..=b'Y', b'b'..=b'q'].into_iter().all(has_share);
    if window.is_ascii() && !(is_mixed && in_words == letters) {
        return false;
    }
    words.sort_unstable();
    words.dedup();
    let distinct: usize = words.iter().map(|word| word.len()).sum();
    let is_cheap = |tag| {
        let language = Language::tagged(tag);
        let cost: f32 = words.iter().map(|word| cost(word, language)).sum();
        cost < MAX_COST * (distinct + words.len()) as f32
    };
    // Mainframes often store it from left to right.
    distinct >= MIN_LETTERS && (is_cheap("he") || is_cheap("he_visual"))
}

fn cost(word: &[u8], language: &Language) -> f32 {
    let symbol = |&byte: &u8| {
        CodePage::EBCDIC_424.character(byte).and_then(|c| language.symbol(c)).unwrap_or(FOREIGN)
    };
    let symbols = word.iter().map(symbol);
    let pairs = iter::once(BOUNDARY).chain(symbols.clone()).zip(symbols.chain([BOUNDARY]));
    pairs.map(|(first, second)| language.pair_cost(first, second)).sum()
}
