//! The price in bits of words read as Chinese, Japanese or Korean.
//!
//! As for single bytes, what is priced is each non-ASCII character and the character after it.

use encoding_rs::DecoderResult;

use super::model::{BOUNDARY, FOREIGN, KANA, Language};
use super::symbol::{MALFORMED, boundary_cost};
use super::words::{CUT, END};
use crate::Encoding;
use crate::encoding::Kind;
use crate::extra::{Next, johab};
use crate::shape::is_common_cjk;

/// Reads words in one language and encoding, a stretch at a time.
pub(super) struct Reader {
    /// `None` for Johab.
    decoder: Option<encoding_rs::Decoder>,
    read: usize,
    tally: Tally,
}

struct Tally {
    language: &'static Language,
    previous: char,
    is_flawed: bool,
    cost: f32,
}

impl Reader {
    pub(super) fn new(language: &'static Language, encoding: Encoding) -> Self {
        let decoder = match encoding.0 {
            Kind::Legacy(whatwg) => Some(whatwg.new_decoder_without_bom_handling()),
            _ => None,
        };
        let tally = Tally { language, previous: ' ', is_flawed: false, cost: 0.0 };
        Self { decoder, read: 0, tally }
    }

    pub(super) fn is_flawed(&self) -> bool {
        self.tally.is_flawed
    }

    /// The cost of `words` from where the last call stopped up to `end`. Pricing stops once it is
    /// over `limit`.
    pub(super) fn cost(&mut self, words: &[u8], end: usize, limit: f32) -> f32 {
        let mut text = String::with_capacity(96);
        self.tally.cost = 0.0;
        while self.read < end && self.tally.cost <= limit {
            let rest = &words[self.read..end];
            let (read, is_malformed) = match &mut self.decoder {
                Some(decoder) => {
                    let (result, read) =
                        decoder.decode_to_string_without_replacement(rest, &mut text, false);
                    text.drain(..).for_each(|character| self.tally.add(character));
                    (read, matches!(result, DecoderResult::Malformed(..)))
                }
                None => match johab::first(rest) {
                    Next::Char(character, len) => {
                        self.tally.add(character);
                        (len, false)
                    }
                    Next::Malformed(len) | Next::Shift(len) => (len, true),
                    Next::Incomplete => break,
                },
            };
            self.read += read;
            if is_malformed && words.get(self.read) != Some(&CUT) {
                self.tally.cost += MALFORMED;
                self.tally.is_flawed = true;
            }
        }
        self.tally.cost
    }
}

impl Tally {
    fn add(&mut self, character: char) {
        let previous = std::mem::replace(&mut self.previous, character);
        let is_end = [END, CUT].map(char::from).contains(&character);
        if is_end || (previous.is_ascii() && character.is_ascii()) {
            return;
        }
        self.cost += match (kana(previous), kana(character)) {
            (Some(first), Some(second)) => KANA.pair_cost(first, second),
            (None, Some(first)) => {
                let start = if previous.is_alphabetic() { 7.0 } else { 1.5 };
                start + KANA.pair_cost(BOUNDARY, first)
            }
            (Some(last), None) => {
                let next = match character {
                    'a'..='z' | 'A'..='Z' => 9.5,
                    ..='\x7F' => boundary_cost(character),
                    _ => 4.0 + character_cost(character, self.language),
                };
                KANA.pair_cost(last, BOUNDARY) + next
            }
            (None, None) => cost_after(previous, character, self.language),
        };
    }
}

/// The symbol of a half-width katakana.
fn kana(character: char) -> Option<u8> {
    ('ｦ'..='ﾟ').contains(&character).then(|| KANA.symbol(character).unwrap_or(FOREIGN))
}

fn cost_after(previous: char, character: char, language: &Language) -> f32 {
    match character {
        'a'..='z' | 'A'..='Z' => 9.5,
        ..='\x7F' if language.tag == "ko" => 1.5 + boundary_cost(character),
        ..='\x7F' => 3.0 + boundary_cost(character),
        _ if previous.is_ascii_alphabetic() => 3.0 + character_cost(character, language),
        _ => character_cost(character, language),
    }
}

fn character_cost(character: char, language: &Language) -> f32 {
    language.character_cost(character).unwrap_or_else(|| match u32::from(character) {
        0x3041..=0x30FF if language.tag == "ja" => 12.0,
        0x2010..=0x203B | 0x3000..=0x301F | 0xFF01..=0xFF65 => 13.0,
        code @ 0x4E00..=0x9FFF if is_common_cjk(code) && language.tag == "ko" => 17.0,
        code @ 0xAC00..=0xD7A3 if is_common_cjk(code) => 18.0,
        code @ 0x4E00..=0x9FFF if is_common_cjk(code) => 16.5,
        0x2100..=0x26FF | 0x3041..=0x318F => 16.5,
        0x80..=0x9F | 0xE000..=0xF8FF => 30.0,
        _ => 21.0,
    })
}
