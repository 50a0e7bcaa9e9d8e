//! Validates UTF-8 across chunks, and weighs how unlikely it is to be valid by chance.

use super::cut_sequence::CutSequence;
use crate::unicode::{Sequence, first_utf8};
use crate::vector::{self, Stop};

/// The weight after which characters are only validated, no longer counted.
const AMPLE_WEIGHT: u32 = 256;
/// This many characters reach [`AMPLE_WEIGHT`] even if they all repeat.
const AMPLE_COUNT: u32 = 1024;

/// How strongly a well-formed sequence favours UTF-8: the less often legacy text forms it by
/// chance, the more.
pub(crate) fn utf8_weight(character: char) -> u32 {
    match character {
        '\0'..='\x7F' => 0,
        '\u{A0}'..='\u{17F}' => 3,
        // More Latin letters and accents, and the alphabets of Greek, Cyrillic, Armenian, Hebrew
        // and Arabic.
        '\u{180}'..='\u{2BC}' | '\u{300}'..='\u{323}' => 2,
        'Ά'..='ώ' | 'Ѐ'..='џ' | 'Ґ'..='ӹ' | 'Ա'..='և' | 'א'..='ת' | '،'..='ۿ' => 2,
        '\u{80}'..='\u{7FF}' => 1,
        // Rare Han characters, rare scripts and private use.
        '\u{1800}'..='\u{1DFF}' | '\u{3400}'..='\u{4DFF}' | '\u{A000}'..='\u{ABFF}' => 2,
        '\u{E000}'..='\u{FAFF}' | '\u{30000}'.. => 2,
        _ => 4,
    }
}

#[derive(Clone)]
pub(super) struct Utf8Validity {
    tail: CutSequence,
    weight: u32,
    count: u32,
    /// The last character, or 0 if it was ASCII and not a letter.
    previous: u32,
    /// A bit for the hash of each pair of characters that has been weighed.
    seen: [u64; 16],
}

impl Utf8Validity {
    pub(super) const fn new() -> Self {
        Self { tail: CutSequence::new(), weight: 0, count: 0, previous: 0, seen: [0; 16] }
    }

    /// The summed [`utf8_weight`] of the characters so far, up to [`AMPLE_WEIGHT`]. A repeated pair
    /// of characters adds nothing, so the rows of a table count once.
    pub(super) fn weight(&self) -> u32 {
        self.weight
    }

    /// The start of an incomplete or malformed sequence, if it lies in an earlier chunk.
    pub(super) fn tail(&self) -> &[u8] {
        &self.tail
    }

    /// Takes bytes that are known to be valid, without weighing them.
    pub(super) fn skip_valid(&mut self, valid: &[u8]) {
        if let Some(&last) = valid.last() {
            self.previous = if last.is_ascii_alphabetic() { last.into() } else { 0 };
        }
    }

    fn weigh(&mut self, character: char) {
        let previous = core::mem::replace(&mut self.previous, character.into());
        let hash = (previous << 11 ^ u32::from(character)).wrapping_mul(0x9E37_79B9) >> 22;
        let (word, bit) = (&mut self.seen[hash as usize / 64], 1 << (hash % 64));
        let gain = if *word & bit == 0 { utf8_weight(character) } else { 0 };
        *word |= bit;
        self.count = AMPLE_COUNT.min(self.count + 1);
        self.weight = match self.count {
            AMPLE_COUNT => AMPLE_WEIGHT,
            _ => AMPLE_WEIGHT.min(self.weight + gain),
        };
    }

    /// On a malformed sequence, returns how many of `bytes` precede it.
    pub(super) fn process(&mut self, bytes: &[u8]) -> Result<(), usize> {
        let mut rest = bytes;
        loop {
            if self.tail().is_empty() {
                let plain = match self.weight {
                    ..AMPLE_WEIGHT => vector::ascii_len(rest, Stop::NonAscii),
                    _ => vector::utf8_prefix_len(rest),
                };
                self.skip_valid(&rest[..plain]);
                rest = &rest[plain..];
            }
            match self.tail.complete(rest, first_utf8) {
                (Sequence::Char(character, _), after) => {
                    self.weigh(character);
                    rest = after;
                }
                (Sequence::Malformed(_), _) => return Err(bytes.len() - rest.len()),
                (Sequence::Incomplete, _) => return Ok(()),
            }
        }
    }
}
