//! Decodes words in a multi-byte encoding, and sums what [`cjk`](super::cjk) charges for them.

use encoding_rs::DecoderResult;

use super::cjk::CjkPricer;
use super::language::Language;
use super::symbol::MALFORMED_COST;
use super::words::CUT;
use crate::Encoding;
use crate::encoding::Kind;
use crate::extra::{Extra, Token, euc_tw, johab};

/// Prices words as one language in one multi-byte encoding, a stretch at a time.
pub(super) struct MultiBytePricer {
    decoder: Decoder,
    /// How many bytes of the words have been priced.
    read: usize,
    characters: CjkPricer,
    is_flawed: bool,
}

enum Decoder {
    Whatwg(encoding_rs::Decoder),
    /// Finds the token that some bytes start with.
    Stateless(fn(&[u8]) -> Token),
}

impl MultiBytePricer {
    pub(super) fn new(language: &'static Language, encoding: Encoding) -> Self {
        let decoder = match encoding.0 {
            Kind::Whatwg(whatwg) => Decoder::Whatwg(whatwg.new_decoder_without_bom_handling()),
            Kind::Extra(Extra::EucTw) => Decoder::Stateless(euc_tw::first),
            _ => Decoder::Stateless(johab::first),
        };
        Self { decoder, read: 0, characters: CjkPricer::new(language), is_flawed: false }
    }

    pub(super) fn is_flawed(&self) -> bool {
        self.is_flawed
    }

    /// The cost of `words` from where the last call stopped up to `end`. Pricing stops once it is
    /// over `limit`.
    pub(super) fn cost(&mut self, words: &[u8], end: usize, limit: f32) -> f32 {
        let mut text = String::with_capacity(96);
        let mut cost = 0.0;
        while self.read < end && cost <= limit {
            let rest = &words[self.read..end];
            let (read, is_malformed) = match &mut self.decoder {
                Decoder::Whatwg(decoder) => {
                    let (result, read) =
                        decoder.decode_to_string_without_replacement(rest, &mut text, false);
                    cost +=
                        text.drain(..).map(|next| self.characters.cost_of_next(next)).sum::<f32>();
                    (read, matches!(result, DecoderResult::Malformed(..)))
                }
                Decoder::Stateless(first) => match first(rest) {
                    Token::Char(character, len) => {
                        cost += self.characters.cost_of_next(character);
                        (len, false)
                    }
                    Token::Malformed(len) | Token::Shift(len) => (len, true),
                    Token::Incomplete => break,
                },
            };
            self.read += read;
            if is_malformed && words.get(self.read) != Some(&CUT) {
                cost += MALFORMED_COST;
                self.is_flawed = true;
            }
        }
        cost
    }
}
