//! What the ASCII letters, which read the same in every encoding, say about the language.

use std::array;
use std::sync::LazyLock;

use super::model::{BOUNDARY, FOREIGN, LANGUAGES, Language};
use super::words::CUT;

/// A word boundary and the 26 letters.
const SYMBOLS: usize = 27;
/// Room for the languages with the Latin alphabet, which come first. All are priced at once.
const LANES: usize = 48;

/// The eighths of a bit for taking a word as English, in a language with the Latin alphabet and
/// in any other.
const BORROWING: [u32; 2] = [12, 40];
/// How far the bits of ASCII words are believed, and the most that they say against a language.
const ASCII_WORDS: (f32, f32) = (0.6, 14.0);
/// The same for the ASCII letters of the other words.
const OTHER_WORDS: (f32, f32) = (0.85, 24.0);
/// The share of those letters' cost that a language of another script pays for having them.
const IN_OTHER_SCRIPTS: f32 = 0.4;

/// Eighths of a bit, for each language with the Latin alphabet.
type Costs = [u32; LANES];

/// The cost of each pair of symbols.
static PAIRS: LazyLock<Vec<[u8; LANES]>> = LazyLock::new(|| {
    let mut pairs = vec![[0; LANES]; SYMBOLS * SYMBOLS];
    for (lane, language) in latin_languages().enumerate() {
        let letters = ('a'..='z').map(|letter| language.symbol(letter).unwrap_or(FOREIGN));
        let symbols: Vec<u8> = [BOUNDARY].into_iter().chain(letters).collect();
        // The first pair is of two boundaries.
        for (at, costs) in pairs.iter_mut().enumerate().skip(1) {
            let bits = language.pair_cost(symbols[at / SYMBOLS], symbols[at % SYMBOLS]);
            costs[lane] = (8.0 * bits) as u8;
        }
    }
    pairs
});

fn latin_languages() -> impl Iterator<Item = &'static Language> {
    LANGUAGES.iter().take_while(|language| language.is_latin())
}

/// The bits that speak against each of [`LANGUAGES`], from the words that are all `ascii` and
/// from the `other` words.
pub(super) fn against_languages(ascii: &[u8], other: &[u8]) -> Vec<f32> {
    let latin = latin_languages().count();
    let english = latin_languages().position(|language| language.tag == "en").unwrap_or(0);
    // Markup and English turn up anywhere, so any word may be taken as English at a price. In
    // languages of other scripts all of them are.
    let (mut in_ascii, mut as_english) = ([0; LANES], 0);
    for word in ascii.split_inclusive(|&byte| byte == b' ') {
        let costs = costs(word);
        let borrowed = costs[english] + BORROWING[0];
        in_ascii = array::from_fn(|lane| in_ascii[lane] + costs[lane].min(borrowed));
        as_english += costs[english] + BORROWING[1];
    }
    let in_other = costs(other);
    let least = |costs: &Costs| costs[..latin].iter().copied().min().unwrap_or(0);
    let (least_in_ascii, least_in_other) = (least(&in_ascii), least(&in_other));
    let bits = |eighths: u32| eighths as f32 / 8.0;
    let against = |lane: usize| {
        let (from_ascii, from_other) = if lane < latin {
            (in_ascii[lane], OTHER_WORDS.0 * bits(in_other[lane] - least_in_other))
        } else {
            (as_english, IN_OTHER_SCRIPTS * bits(least_in_other))
        };
        let from_ascii = ASCII_WORDS.0 * bits(from_ascii - least_in_ascii);
        from_ascii.min(ASCII_WORDS.1) + from_other.min(OTHER_WORDS.1)
    };
    (0..LANGUAGES.len()).map(against).collect()
}

/// The cost of the ASCII pairs of `words`, which follow a boundary.
fn costs(words: &[u8]) -> Costs {
    let symbol = |byte: u8| match byte {
        b'a'..=b'z' | b'A'..=b'Z' => Some(usize::from(byte & 0x1F)),
        0..=CUT | 0x80.. => None,
        _ => Some(0),
    };
    let (pairs, mut total, mut previous) = (&*PAIRS, [0; LANES], Some(0));
    // The sums of a block fit 16 bits, of which a vector holds twice as many.
    for block in words.chunks(256) {
        let mut sums = [0u16; LANES];
        for next in block.iter().map(|&byte| symbol(byte)) {
            if let (Some(first), Some(second)) = (previous, next) {
                let costs = &pairs[first * SYMBOLS + second];
                sums = array::from_fn(|lane| sums[lane] + u16::from(costs[lane]));
            }
            previous = next;
        }
        total = array::from_fn(|lane| total[lane] + u32::from(sums[lane]));
    }
    total
}

#[cfg(test)]
mod tests {
    use super::{LANES, LANGUAGES, latin_languages};

    #[test]
    fn every_language_with_the_latin_alphabet_has_a_lane() {
        let all = LANGUAGES.iter().filter(|language| language.is_latin()).count();
        assert!(latin_languages().count() == all && all <= LANES);
    }
}
