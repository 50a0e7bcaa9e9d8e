//! The price in bits of a sample read as one language in a single-byte encoding.
//!
//! Only pairs of bytes with a non-ASCII one are priced, since the rest read the same in every
//! encoding. The rest say which language is likely.

use std::array;
use std::sync::LazyLock;

use encoding_rs::Encoding;

use super::model::{LANGUAGES, Language};
use super::symbol::Symbol;

/// Pairs of neighbouring bytes, and how often each occurs.
type Counts = Vec<([u8; 2], f32)>;

pub(super) struct Pairs {
    /// Pairs with a non-ASCII byte, the commonest first so that a bad reading fails early.
    other: Counts,
    /// The ASCII pairs of all words.
    ascii: Counts,
    /// The ASCII pairs of the words that also have other bytes.
    ascii_in_mixed_words: Counts,
    /// The non-ASCII bytes that occur.
    high: Vec<u8>,
}

impl Pairs {
    pub(super) fn count(sample: &[u8]) -> Self {
        let is_letter = |byte: &u8| byte.is_ascii_alphabetic() || !byte.is_ascii();
        let words = sample.split(|byte| !is_letter(byte));
        let mixed = words.filter(|word| !word.is_ascii()).flat_map(|word| word.iter().chain(b" "));
        let in_word = |(pair, _): &([u8; 2], f32)| pair.is_ascii() && pair.iter().any(is_letter);
        let ascii_in_mixed_words = count_pairs(mixed).into_iter().filter(in_word).collect();
        let (mut ascii, mut other): (Counts, Counts) =
            count_pairs(sample.iter()).into_iter().partition(|(pair, _)| pair.is_ascii());
        ascii.retain(in_word);
        other.sort_by(|left, right| right.1.total_cmp(&left.1));
        let mut high: Vec<u8> = other.iter().map(|(p, _)| p[1]).filter(|b| !b.is_ascii()).collect();
        high.sort_unstable();
        high.dedup();
        Self { other, ascii, ascii_in_mixed_words, high }
    }
}

/// Prices pairs as one language.
pub(super) struct Speller {
    pub(super) language: &'static Language,
    ascii: [Symbol; 128],
}

pub(super) static SPELLERS: LazyLock<Vec<Speller>> = LazyLock::new(|| {
    let ascii = |language| array::from_fn(|byte| Symbol::new((byte as u8).into(), language));
    LANGUAGES.iter().map(|language| Speller { language, ascii: ascii(language) }).collect()
});

impl Speller {
    /// For a language with the Latin alphabet, the cost of the ASCII in all words, and of that in
    /// the words that have other bytes.
    pub(super) fn ascii_costs(&self, pairs: &Pairs) -> Option<[f32; 2]> {
        let symbol = |byte: u8| self.ascii[usize::from(byte)].index;
        let cost = |&([a, b], count): &([u8; 2], f32)| {
            count * self.language.pair_cost(symbol(a), symbol(b))
        };
        let all = [&pairs.ascii, &pairs.ascii_in_mixed_words];
        self.language.is_latin().then(|| all.map(|counts| counts.iter().map(cost).sum()))
    }

    /// The cost of everything else, or `None` if it is over `limit`.
    pub(super) fn cost(
        &self,
        pairs: &Pairs,
        encoding: &'static Encoding,
        limit: f32,
    ) -> Option<f32> {
        let (characters, _) = encoding.decode_without_bom_handling(&pairs.high);
        let mut symbols = [self.ascii; 2];
        let symbols = symbols.as_flattened_mut();
        for (&byte, character) in pairs.high.iter().zip(characters.chars()) {
            symbols[usize::from(byte)] = Symbol::new(character, self.language);
        }
        // Text that is all capitals pays for that once, not letter by letter.
        let capitals = characters.chars().filter(|c| c.is_uppercase()).count();
        let all_capitals = capitals > 4 && !characters.chars().any(char::is_lowercase);
        let style = if all_capitals { 4.0 } else { 0.0 };
        pairs.other.iter().try_fold(style, |total, &(pair, count)| {
            let [first, second] = pair.map(|byte| symbols[usize::from(byte)]);
            let total = total
                + count * second.cost_after(first, pair[0] == pair[1], all_capitals, self.language);
            (total <= limit).then_some(total)
        })
    }
}

/// A sample is short enough for 16-bit counts.
fn count_pairs<'a>(bytes: impl Iterator<Item = &'a u8>) -> Counts {
    let index = |pair: [u8; 2]| usize::from(u16::from_be_bytes(pair));
    let (mut counts, mut distinct, mut previous) = (vec![0u16; 1 << 16], Vec::new(), b' ');
    for &byte in bytes {
        let pair = [std::mem::replace(&mut previous, byte), byte];
        if counts[index(pair)] == 0 {
            distinct.push(pair);
        }
        counts[index(pair)] += 1;
    }
    distinct.into_iter().map(|pair| (pair, f32::from(counts[index(pair)]))).collect()
}
