//! Tells UTF-8 under a stale declaration from legacy text that only happens to be valid UTF-8.

use std::collections::HashSet;

use encoding_detect::{Encoding, Options};

/// Legacy text never has this many different characters that are all valid UTF-8.
const BEYOND_CHANCE: usize = 16;

/// Whether the bytes of `text` are nonsense in `declared`, as `Ã©` is.
pub(crate) fn is_mojibake(text: &str, declared: Encoding) -> bool {
    if text.is_ascii() {
        return false;
    }
    let options = Options::new().encoding(declared).strict(false);
    let decoded = options.decode(text.as_bytes());
    // A window may end inside a character of the declared encoding.
    let is_malformed = !decoded.is_ok_and(|decoded| {
        decoded.replacements() == 0
            || (text.len() >= super::declared::WINDOW - 3
                && decoded.replacements() == 1
                && decoded.text().ends_with(char::REPLACEMENT_CHARACTER))
    });
    let distinct: HashSet<char> = text.chars().filter(|c| !c.is_ascii()).collect();
    if is_malformed || distinct.len() >= BEYOND_CHANCE {
        return true;
    }
    let (mut runs, mut garbled, mut at) = (0, 0, 0);
    while let Some(gap) = text[at..].find(|c: char| !c.is_ascii()) {
        let start = at + gap;
        at = text[start..].find(|c: char| c.is_ascii()).map_or(text.len(), |end| start + end);
        let before = text[..start].bytes().rev().take(2).take_while(u8::is_ascii_alphabetic);
        let after = text[at..].bytes().take(2).take_while(u8::is_ascii_alphabetic);
        let run = &text[start..at];
        let is_word = options.decode(run.as_bytes()).is_ok_and(|read| is_word(read.text()));
        runs += 1;
        garbled += usize::from(reads_better_as_utf8(run, before.count() + after.count(), is_word));
    }
    2 * garbled >= runs
}

/// `run` has no ASCII and touches `neighbours` letters of it. `is_word` is about its other reading.
fn reads_better_as_utf8(run: &str, neighbours: usize, is_word: bool) -> bool {
    let all_from = |first: char| run.chars().all(|c| c >= first);
    let length = run.chars().count();
    let is_in_latin_word =
        neighbours > 0 && neighbours + length >= 3 && run.chars().all(|c| c < '\u{250}');
    let is_long = (length >= 3 && all_from('\u{370}')) || (length >= 2 && all_from('\u{800}'));
    // Alone, an accent is no text.
    let is_text = run.chars().all(is_common) && (neighbours > 0 || !run.starts_with(is_accent));
    is_text && (!is_word || is_in_latin_word || is_long)
}

/// Whether `text` could be a word in a script other than the Latin one.
fn is_word(text: &str) -> bool {
    let is_letter = |c: char| c >= '\u{370}' && (c.is_alphabetic() || is_thai(c));
    let mut pairs = text.chars().zip(text.chars().skip(1));
    text.chars().all(is_letter)
        && !pairs.any(|(one, next)| one.is_lowercase() && next.is_uppercase())
}

fn is_thai(c: char) -> bool {
    matches!(c, '\u{E01}'..='\u{E4E}')
}

fn is_accent(c: char) -> bool {
    matches!(c, '\u{300}'..='\u{328}')
}

/// Whether `c` is in everyday use. Of the characters that take two bytes, most are not.
fn is_common(c: char) -> bool {
    is_accent(c)
        || matches!(c, '\u{A0}'..='\u{17F}' | 'Ơ' | 'ơ' | 'Ư' | 'ư' | 'Ș'..='ț'
            | 'Ά'..='ώ' | '\u{400}'..='\u{45F}' | 'Ґ' | 'ґ'
            | '\u{5D0}'..='\u{5EA}' | '\u{621}'..='\u{64A}' | '\u{800}'..)
}
