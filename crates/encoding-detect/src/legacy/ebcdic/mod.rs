//! Recognises EBCDIC. Its bytes below `80` are not ASCII, so the opening window must decide.

mod hebrew;
mod votes;

pub(crate) use hebrew::is_likely as is_hebrew;
pub(crate) use votes::CodePageVotes;

use super::high_bytes::HighBytes;
use super::readings::Evidence;
use super::sample::Sample;
use crate::Encoding;
use crate::encoding::Kind;
use crate::extra::{CodePage, Extra};

const SPACE: u8 = 0x40;
/// Tab, vertical tab, form feed, carriage return, next line, line feed, and the substitute.
const CONTROLS: [u8; 7] = [0x05, 0x0B, 0x0C, 0x0D, 0x15, 0x25, 0x3F];
/// Fewer letters and digits than this are too little evidence for so rare an encoding.
const MIN_LETTERS: usize = 8;

pub(crate) const HEBREW: Encoding = Extra::Page(CodePage::EBCDIC_424).encoding();

pub(crate) fn is_ebcdic(encoding: Encoding) -> bool {
    matches!(encoding.0, Kind::Extra(Extra::Page(page)) if page.is_ebcdic())
}

/// Whether all of `window` is printable in EBCDIC, apart from a stray control. The spaces, line
/// ends and digits of ASCII are not.
pub(crate) fn is_printable(window: &[u8]) -> bool {
    window.iter().filter(|&&byte| is_control(byte)).nth(window.len() / 256).is_none()
}

/// Whether `byte` is a control that text does not have.
fn is_control(byte: u8) -> bool {
    byte < SPACE && !CONTROLS.contains(&byte)
}

/// Whether an opening window that is not UTF-8 reads best as EBCDIC.
pub(crate) fn is_likeliest(window: &[u8], whole: bool) -> bool {
    // In UTF-16 of Hebrew or an Indic script, every other byte is one of the allowed controls.
    let controls = window.iter().filter(|&&byte| byte < SPACE).count();
    if !is_printable(window) || 5 * controls > 2 * window.len() {
        return false;
    }
    let character = |&byte: &u8| CodePage::EBCDIC_037.character(byte);
    let characters = || window.iter().filter_map(character);
    let letters = characters().filter(char::is_ascii_alphanumeric).count();
    // Text in EBCDIC is mostly unaccented letters and digits.
    if letters < MIN_LETTERS || 2 * characters().filter(|c| !c.is_ascii()).count() > letters {
        return false;
    }
    let mut sample = Sample::new();
    sample.begin();
    sample.extend(window);
    let words = sample.words(whole).shuffled();
    let present = HighBytes::of(words.iter().copied());
    let evidence = Evidence { words: &words, ascii_words: &[], present, hinted: None };
    let best = evidence.readings(|_| true, |_| false)[0];
    // UTF-16 is not among the readings, so the best must also do better than chance.
    is_ebcdic(best.hypothesis.encoding) && best.cost < 8.0 * window.len() as f32
}
