//! Validation of Unicode across chunks.

use super::excerpt::Excerpt;
use crate::Encoding;
use crate::unicode::{ByteOrder, Sequence, Wide, first_utf8, utf8_prefix_len};
use crate::vector::{self, Stop};

/// The weight after which characters are only validated, no longer counted.
const AMPLE_WEIGHT: u32 = 256;
/// So many characters are ample too, however few of them are new.
const AMPLE_COUNT: u32 = 1024;

/// The start of a sequence that the end of a chunk cut short.
#[derive(Clone)]
struct Tail(Excerpt<4>);

impl Tail {
    /// Completes the sequence with the start of `bytes`. Returns it and the rest of `bytes`.
    fn complete<'a>(
        &mut self,
        bytes: &'a [u8],
        first: impl Fn(&[u8]) -> Sequence,
    ) -> (Sequence, &'a [u8]) {
        let mut joined = self.0.clone();
        joined.keep_first(bytes);
        let sequence = first(&joined);
        let used = match sequence {
            Sequence::Char(_, len) => len - core::mem::replace(&mut self.0, Excerpt::new()).len(),
            Sequence::Malformed(_) => 0,
            Sequence::Incomplete => {
                self.0 = joined;
                bytes.len()
            }
        };
        (sequence, &bytes[used..])
    }
}

/// How strongly a well-formed sequence favours UTF-8: the less often legacy text forms it by
/// chance, the more.
pub(crate) fn utf8_weight(character: char) -> u32 {
    match character {
        '\0'..='\x7F' => 0,
        '\u{A0}'..='\u{17F}' => 3,
        // More Latin letters and accents, and the alphabets of Greek, Cyrillic, Armenian, Hebrew and Arabic.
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
    tail: Tail,
    weight: u32,
    count: u32,
    /// The character before the next, or 0 if that is ASCII and no letter.
    previous: u32,
    /// A bit for the hash of each character together with the one before it.
    seen: [u64; 16],
}

impl Utf8Validity {
    pub(super) const fn new() -> Self {
        Self { tail: Tail(Excerpt::new()), weight: 0, count: 0, previous: 0, seen: [0; 16] }
    }

    /// The summed [`utf8_weight`] of the characters so far, without those that repeat an earlier
    /// pair, as the values of a table do. It saturates early.
    pub(super) fn weight(&self) -> u32 {
        self.weight
    }

    /// The start of an incomplete or malformed sequence, if it lies in an earlier chunk.
    pub(super) fn tail(&self) -> &[u8] {
        &self.tail.0
    }

    /// Notes ASCII that has gone by.
    pub(super) fn follow(&mut self, ascii: &[u8]) {
        if let Some(&last) = ascii.last() {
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
                    _ => utf8_prefix_len(rest),
                };
                self.follow(&rest[..plain]);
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

#[derive(Clone)]
pub(super) struct WideValidity {
    wide: Wide,
    tail: Tail,
    malformed: bool,
}

impl WideValidity {
    pub(super) const fn new(wide: Wide) -> Self {
        Self { wide, tail: Tail(Excerpt::new()), malformed: false }
    }

    pub(super) fn encoding(&self) -> Encoding {
        self.wide.encoding()
    }

    pub(super) fn is_valid(&self, ended: bool) -> bool {
        !self.malformed && (!ended || self.tail.0.is_empty())
    }

    pub(super) fn process(&mut self, mut bytes: &[u8]) {
        let wide = self.wide;
        while !self.malformed && !bytes.is_empty() {
            if self.tail.0.is_empty() {
                bytes = &bytes[valid_prefix_len(wide, bytes)..];
            }
            let (sequence, rest) = self.tail.complete(bytes, |bytes| wide.first(bytes));
            self.malformed = matches!(sequence, Sequence::Malformed(_));
            bytes = rest;
        }
    }
}

fn valid_prefix_len(wide: Wide, bytes: &[u8]) -> usize {
    use ByteOrder::{Big, Little};
    // Each arm is compiled for its own constant.
    match wide {
        Wide::Utf16(Little) => valid_prefix_len_as(Wide::Utf16(Little), bytes),
        Wide::Utf16(Big) => valid_prefix_len_as(Wide::Utf16(Big), bytes),
        Wide::Utf32(Little) => valid_prefix_len_as(Wide::Utf32(Little), bytes),
        Wide::Utf32(Big) => valid_prefix_len_as(Wide::Utf32(Big), bytes),
    }
}

#[inline(always)]
fn valid_prefix_len_as(wide: Wide, bytes: &[u8]) -> usize {
    const BLOCK: usize = 64;
    let is_char = |unit: &[u8]| wide.unit(unit).and_then(char::from_u32).is_some();
    let mut at = 0;
    loop {
        // Without an early exit inside a block, the compiler can use vectors.
        while let Some(block) = bytes[at..].first_chunk::<BLOCK>()
            && block.chunks_exact(wide.unit_len()).fold(true, |all, unit| all & is_char(unit))
        {
            at += BLOCK;
        }
        let block_end = at + BLOCK;
        while at < block_end {
            let Sequence::Char(_, len) = wide.first(&bytes[at..]) else { return at };
            at += len;
        }
    }
}
