//! Finds words of UTF-8 in legacy text, and tells them from words that are valid UTF-8 by chance.

use super::{Doubt, is_word_byte, last_word};
use crate::common_cjk::is_common_cjk;
use crate::excerpt::Excerpt;
use crate::{Encoding, Options};

/// A longer word is judged by its start.
const LONGEST_WORD: usize = 96;
/// Signs that follow a word with no space.
const CLOSING: [char; 9] = ['»', '«', '”', '“', '’', '…', '®', '™', '\u{A0}'];

pub(super) struct MixtureFinder {
    encoding: Encoding,
    /// The word that the bytes so far end in.
    word: Excerpt<LONGEST_WORD>,
}

impl MixtureFinder {
    pub(super) fn new(encoding: Encoding) -> Self {
        Self { encoding, word: Excerpt::new() }
    }

    /// Takes the next bytes, and gives the first word of UTF-8 that ends in them, with that offset.
    pub(super) fn find(&mut self, bytes: &[u8], last: bool) -> Option<(usize, Doubt)> {
        let word_end = |from: usize| {
            from + bytes[from..].iter().take_while(|&&byte| is_word_byte(byte)).count()
        };
        let mut end = word_end(0);
        self.word.keep_first(&bytes[..end]);
        while end < bytes.len() || last {
            if self.is_utf8_word() {
                return Some((end, Doubt::new([self.encoding, Encoding::UTF_8], &self.word)));
            }
            self.word.clear();
            if end == bytes.len() {
                break;
            }
            let within = first_sequence(&bytes[end..]).map_or(bytes.len(), |at| end + at);
            let start = within - last_word(&bytes[end..within]).len();
            end = word_end(within);
            self.word.keep_first(&bytes[start..end]);
        }
        None
    }

    fn is_utf8_word(&self) -> bool {
        let word = match str::from_utf8(&self.word) {
            Ok(word) => word,
            Err(error) if error.error_len().is_none() && self.word.is_full() => {
                self.word.utf8_chunks().next().map_or("", |chunk| chunk.valid())
            }
            Err(_) => return false,
        };
        !word.is_ascii() && word.chars().all(is_common) && reads_better(word, self.encoding)
    }
}

/// Where the first pair of bytes stands that could start a sequence of UTF-8.
fn first_sequence(bytes: &[u8]) -> Option<usize> {
    const BLOCK: usize = 64;
    let starts = |&[lead, next]: &[u8; 2]| (lead >= 0xC2) & (next & 0xC0 == 0x80);
    let mut at = 0;
    // No short circuit within a block, so that this uses vectors.
    while let Some(block) = bytes[at..].first_chunk::<{ BLOCK + 1 }>()
        && !block.array_windows().fold(false, |found, pair| found | starts(pair))
    {
        at += BLOCK;
    }
    Some(at + bytes[at..].array_windows().position(starts)?)
}

/// Whether `word` is likelier as it stands than with its bytes read in `legacy`.
fn reads_better(word: &str, legacy: Encoding) -> bool {
    let count = |wanted: fn(char) -> bool| word.chars().filter(|&c| wanted(c)).count();
    let (short, long) = (count(|c| c.len_utf8() == 2), count(|c| c.len_utf8() > 2));
    if (short == 0 && long >= 2) || short >= 5 {
        return true;
    }
    let Ok(other) = Options::new().encoding(legacy).decode(word.as_bytes()) else { return true };
    let other = other.text();
    if other.chars().any(|c| c >= '\u{370}' && c.is_alphabetic()) {
        // A lone letter or ideograph is often valid UTF-8, but it does not stand inside a Latin word.
        let letters = Vec::from_iter(word.chars());
        let is_inside = |&[before, letter, after]: &[char; 3]| {
            before.is_ascii_alphabetic()
                && (is_accented(letter) && letter.is_lowercase())
                && after.is_ascii_lowercase()
        };
        return letters.array_windows().any(is_inside) || (!is_word(other) && short + 2 * long > 1);
    }
    let is_latin_word = count(|c| c.is_ascii_alphabetic()) >= 2 && count(is_accented) == short;
    match other.contains(char::is_lowercase) {
        true => !is_word(other) || (is_latin_word && long == 0),
        // Among capitals `ÄŤ` is at home, and so is `Ă”` at their end.
        false if is_latin_word => !is_word(other.trim_end_matches(CLOSING)),
        false => !is_word(other),
    }
}

/// Whether `text` has only letters beyond ASCII, and no capital among them out of place.
fn is_word(text: &str) -> bool {
    let is_letter =
        |c: char| c.is_ascii() || c.is_alphabetic() && !matches!(c, 'ª' | 'º' | 'µ') || is_thai(c);
    let mut pairs = text.chars().zip(text.chars().skip(1));
    text.chars().all(is_letter)
        && !pairs.any(|(one, next)| one.is_lowercase() && next.is_uppercase() && !next.is_ascii())
}

fn is_thai(c: char) -> bool {
    matches!(c, '\u{E01}'..='\u{E4E}')
}

fn is_accented(c: char) -> bool {
    matches!(c, 'À'..='ž' | 'Ơ' | 'ơ' | 'Ư' | 'ư' | 'Ș'..='ț')
}

/// Whether `c` is in everyday use. Of the characters that legacy text forms by chance, few are.
fn is_common(c: char) -> bool {
    match c {
        '\0'..='\x7F' | '\u{A0}'..='¿' => true,
        // The further letters of Kazakh.
        'Ғ' | 'ғ' | 'Қ' | 'қ' | 'Ң' | 'ң' | 'Ү'..='ұ' | 'Һ' | 'һ' | 'Ә' | 'ә' | 'Ө' | 'ө' => {
            true
        }
        // Greek, Cyrillic, Hebrew, Arabic, the scripts of India and Thai; Persian, joiners and lines.
        'Ά'..='ώ' | 'Ѐ'..='џ' | 'Ґ' | 'ґ' | 'א'..='ת' | 'ء'..='ي' | '\u{900}'..='\u{E5B}' => {
            true
        }
        'پ' | 'چ' | 'ژ' | 'ک' | 'گ' | 'ی' | '\u{200C}' | '\u{200D}' | '─'..='╿' => true,
        // Vietnamese, punctuation, signs, kana, full-width forms and emoji.
        'Ạ'..='ỹ' | '‐'..='›' | '€' | '™' | '←'..='↓' | '\u{2600}'..='\u{27BF}' => {
            true
        }
        '\u{3000}'..='ー' | '\u{FE0F}' | '！'..='～' | '\u{1F300}'..='\u{1FAFF}' => true,
        '\u{4E00}'.. => is_common_cjk(c.into()),
        _ => is_accented(c),
    }
}
