//! The price in bits of a sample read as Chinese, Japanese or Korean.
//!
//! As for single bytes, what is priced is each non-ASCII character and the character after it.

use encoding_rs::{DecoderResult, Encoding};

use super::model::Language;
use super::symbol::{MALFORMED, boundary_cost};
use crate::shape::is_common_cjk;

/// The cost of the sample, or `None` once it is over `limit`.
pub(super) fn cost(
    sample: &[u8],
    whole: bool,
    language: &Language,
    encoding: &'static Encoding,
    limit: f32,
) -> Option<f32> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let (mut rest, mut text) = (sample, String::with_capacity(512));
    let (mut total, mut previous) = (0.0, ' ');
    while total <= limit {
        let (result, read) = decoder.decode_to_string_without_replacement(rest, &mut text, whole);
        rest = &rest[read..];
        for character in text.drain(..) {
            total += cost_after(previous, character, language);
            previous = character;
        }
        match result {
            DecoderResult::InputEmpty => return Some(total),
            DecoderResult::OutputFull => {}
            DecoderResult::Malformed(..) => total += MALFORMED,
        }
    }
    None
}

fn cost_after(previous: char, character: char, language: &Language) -> f32 {
    match (previous.is_ascii(), character.is_ascii()) {
        (true, true) => 0.0,
        (false, true) if character.is_ascii_alphabetic() => 9.5,
        (false, true) if language.tag == "ko" => 1.5 + boundary_cost(character),
        (false, true) => 3.0 + boundary_cost(character),
        _ if previous.is_ascii_alphabetic() => 3.0 + character_cost(character, language),
        _ => character_cost(character, language),
    }
}

fn character_cost(character: char, language: &Language) -> f32 {
    language.character_cost(character).unwrap_or_else(|| match u32::from(character) {
        0x3041..=0x30FF if language.tag == "ja" => 12.0,
        0xFF61..=0xFF9F => 10.0,
        0x2010..=0x203B | 0x3000..=0x301F | 0xFF01..=0xFF5E => 13.0,
        code @ 0x4E00..=0x9FFF if is_common_cjk(code) && language.tag == "ko" => 17.0,
        code @ 0x4E00..=0xD7A3 if is_common_cjk(code) => 15.5,
        0x2100..=0x26FF | 0x3041..=0x318F => 16.5,
        0x80..=0x9F | 0xE000..=0xF8FF => 30.0,
        _ => 21.0,
    })
}
