//! Guessing among the legacy encodings.
//!
//! [`sample`] gathers the distinct [`words`] around the non-ASCII bytes, [`readings`] prices them
//! in each language and encoding, and [`choice`] turns the prices into a ranking. [`escapes`] and
//! [`ebcdic`] recognise the encodings that must be known before any ASCII is delivered.

mod ascii_letters;
mod choice;
pub(crate) mod ebcdic;
pub(crate) mod escapes;
mod hint;
mod model;
mod multi_byte;
mod readings;
mod sample;
mod signs;
mod single_byte;
mod symbol;
mod usage;
mod words;

pub use hint::Hint;
pub(crate) use sample::Sample;

use crate::detector::utf8_weight;
use crate::unicode::{Sequence, first_utf8};
use crate::{Candidate, Certainty, Encoding, Verdict};

/// The [`utf8_weight`] that outweighs one malformed sequence.
const WEIGHT_OF_A_FLAW: u32 = 3;

/// The verdict on text that is not valid UTF-8, and the legacy encodings that were weighed for
/// it. `weight` is that of the UTF-8 before the first flaw.
pub(crate) fn guess(
    sample: &Sample,
    ended: bool,
    weight: u32,
    declared: Option<Encoding>,
    hint: Option<Hint>,
) -> (Verdict, Vec<Candidate>) {
    let words = sample.words(ended);
    let shuffled = words.shuffled();
    if is_damaged_utf8(&shuffled, weight) {
        return (Verdict::text(Encoding::UTF_8, Certainty::Guess), Vec::new());
    }
    choice::choose(&shuffled, words.ascii(), declared.map(choice::meant_by_declaration), hint)
}

fn is_damaged_utf8(words: &[u8], weight_before: u32) -> bool {
    let (mut weight, mut by_chance, mut flaws) = (0, 0, 0);
    for word in words.split_inclusive(|&byte| byte == words::END) {
        let (word_weight, word_flaws) = read_as_utf8(word);
        weight += word_weight;
        flaws += word_flaws;
        // A legacy word of a script other than Latin often holds one character of UTF-8.
        if word_flaws > 0 && !word.iter().any(u8::is_ascii_alphabetic) {
            by_chance += word_weight.min(WEIGHT_OF_A_FLAW);
        }
    }
    // The sample holds the end of what came before the flaw, so the two must not be added. Any
    // one character outweighs a single flaw.
    weight.max(weight_before) - by_chance + 1 >= WEIGHT_OF_A_FLAW * flaws.max(1)
}

/// The [`utf8_weight`] of a word, and the number of its malformed sequences.
fn read_as_utf8(mut word: &[u8]) -> (u32, u32) {
    let (mut weight, mut flaws) = (0, 0);
    loop {
        let len = match (word, first_utf8(word)) {
            // CESU-8 spells a character as two surrogates.
            ([0xED, 0xA0..=0xAF, 0x80..=0xBF, 0xED, 0xB0..=0xBF, 0x80..=0xBF, ..], _) => {
                weight += utf8_weight('\u{10000}');
                6
            }
            (_, Sequence::Char(character, len)) => {
                weight += utf8_weight(character);
                len
            }
            (_, Sequence::Malformed(len)) => {
                flaws += u32::from(word.get(len) != Some(&words::CUT));
                len
            }
            (_, Sequence::Incomplete) => return (weight, flaws),
        };
        word = &word[len..];
    }
}
