//! EBCDIC, which the opening window must show, since its bytes below `80` are not ASCII.

use super::readings::Evidence;
use super::sample::Sample;
use super::single_byte::HighBytes;
use crate::encoding::Kind;
use crate::extra::{CodePage, Extra};
use crate::{Certainty, Encoding, Verdict};

const SPACE: u8 = 0x40;
/// Tab, vertical tab, form feed, carriage return, next line, line feed, and the substitute.
const CONTROLS: [u8; 7] = [0x05, 0x0B, 0x0C, 0x0D, 0x15, 0x25, 0x3F];
/// Fewer letters and digits than this are too little evidence for so rare an encoding.
const LEAST_LETTERS: usize = 8;

pub(crate) fn is_ebcdic(encoding: Encoding) -> bool {
    matches!(encoding.0, Kind::Extra(Extra::Page(page)) if page.is_ebcdic())
}

/// Whether all of `window` is printable in EBCDIC, apart from a stray control. The spaces, line
/// ends and digits of ASCII are not.
pub(crate) fn is_printable(window: &[u8]) -> bool {
    let mut odd = window.iter().filter(|byte| **byte < SPACE && !CONTROLS.contains(byte));
    odd.nth(window.len() / 256).is_none()
}

/// Whether an opening window that is not UTF-8 reads best as EBCDIC.
pub(crate) fn is_likeliest(window: &[u8], whole: bool) -> bool {
    // In UTF-16 of Hebrew or an Indic script, every other byte is such a control.
    if !is_printable(window)
        || 5 * window.iter().filter(|&&byte| byte < SPACE).count() > 2 * window.len()
    {
        return false;
    }
    let character = |&byte: &u8| CodePage::EBCDIC_037.character(byte);
    let characters = || window.iter().filter_map(character);
    let letters = characters().filter(char::is_ascii_alphanumeric).count();
    if letters < LEAST_LETTERS || 2 * characters().filter(|c| !c.is_ascii()).count() > letters {
        return false;
    }
    let mut sample = Sample::new();
    sample.begin();
    sample.extend(window);
    let words = sample.words(whole).shuffled();
    let present = HighBytes::of(words.iter().copied());
    let evidence = Evidence { words: &words, ascii_words: &[], present, usual: None };
    let best = evidence.readings(|_| true, |_| false)[0];
    // UTF-16 is not among the readings, so the best must also do better than chance.
    is_ebcdic(best.usage.encoding) && best.cost < 8.0 * window.len() as f32
}

/// Tells code page 037 from 500. They differ in seven signs, and each kind of sign counts once.
#[derive(Clone, Default)]
pub(crate) struct Variant {
    /// For each disputed byte: whether it came at all, and whether it came straight after a letter
    /// and before a space or a line end, as an exclamation mark does.
    seen: [[bool; 2]; DISPUTED.len()],
    recent: [u8; 2],
}

/// Each byte, with what it says for code page 500 anywhere, and further at the end of a word.
const DISPUTED: [(u8, [i32; 2]); 7] = [
    // `¢` or `[`
    (0x4A, [6, 0]),
    // `|` or `!`
    (0x4F, [-1, 4]),
    // `!` or `]`
    (0x5A, [-3, 0]),
    // `¬` or `^`
    (0x5F, [1, 0]),
    // `^` or `¢`
    (0xB0, [-2, 0]),
    // `[` or `¬`
    (0xBA, [-6, 0]),
    // `]` or `|`
    (0xBB, [2, 0]),
];

impl Variant {
    pub(crate) fn process(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            let [before, sign] = self.recent;
            if let Some(at) = DISPUTED.iter().position(|&(disputed, _)| disputed == sign) {
                let is_letter = |c: char| c.is_alphabetic();
                let ends_word = CodePage::EBCDIC_037.character(before).is_some_and(is_letter)
                    && matches!(byte, 0..=SPACE | 0x7F);
                // In `<!--` and `<!DOCTYPE` it is an exclamation mark too.
                self.seen[at] = [true, self.seen[at][1] || ends_word || before == 0x4C];
            }
            self.recent = [sign, byte];
        }
    }

    /// `head` starts the input, and may hold a declaration.
    pub(crate) fn verdict(&self, head: &[u8]) -> Verdict {
        let as_ascii = |&byte: &u8| CodePage::EBCDIC_037.character(byte).map_or(0, |c| c as u8);
        let head: Vec<u8> = head.iter().map(as_ascii).collect();
        if let Some(declared) = crate::detector::declared(&head).filter(|&e| is_ebcdic(e)) {
            return Verdict::text(declared, Certainty::Declaration);
        }
        let mut ended = self.clone();
        ended.process(&[SPACE]);
        let votes = ended.seen.iter().flatten().zip(DISPUTED.iter().flat_map(|(_, votes)| votes));
        let for_500: i32 = votes.filter(|(is_seen, _)| **is_seen).map(|(_, vote)| vote).sum();
        let mut pages =
            [CodePage::EBCDIC_037, CodePage::EBCDIC_500].map(|p| Extra::Page(p).encoding());
        if for_500 > 0 {
            pages.reverse();
        }
        let is_close = for_500.abs() <= 2 && ended.seen.as_flattened().contains(&true);
        Verdict::text(pages[0], Certainty::Guess).with_close_second(is_close.then_some(pages[1]))
    }
}
