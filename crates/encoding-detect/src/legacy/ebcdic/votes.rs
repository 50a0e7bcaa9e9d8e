//! Tells the code pages of EBCDIC apart. 037 and 500 differ in only seven signs, and 424 has Hebrew
//! in place of their accented letters.

use super::{HEBREW, SPACE, hebrew, is_ebcdic};
use crate::extra::{CodePage, Extra};
use crate::{Certainty, Verdict, detector};

const LESS_THAN: u8 = 0x4C;
const QUOTE: u8 = 0x7F;

/// Which of the disputed bytes a text has. Each votes once, however often it comes.
#[derive(Clone, Default)]
pub(crate) struct CodePageVotes {
    /// For each disputed byte: whether it came at all, and whether it came straight after a letter
    /// and before a space or a line end, as an exclamation mark does.
    seen: [[bool; 2]; DISPUTED.len()],
    /// The last two bytes. A sign is judged only when the byte after it has come.
    recent: [u8; 2],
    /// How many Hebrew letters the current word has, or `None` if it has anything else.
    hebrew_letters: Option<u8>,
    /// Whether a word had three or more, and nothing else. No word is all accented letters.
    has_hebrew_word: bool,
    /// Whether a byte is unassigned in code page 424.
    has_other_letter: bool,
}

/// Each disputed byte with its votes for code page 500: for coming at all, and for ending a word.
/// Negative votes are for 037. The comments give the sign in 037, and then in 500.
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

impl CodePageVotes {
    pub(crate) fn process(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            let [before, sign] = self.recent;
            if let Some(at) = DISPUTED.iter().position(|&(disputed, _)| disputed == sign) {
                let ends_word =
                    CodePage::EBCDIC_037.character(before).is_some_and(char::is_alphabetic)
                        && matches!(byte, 0..=SPACE | QUOTE);
                // In `<!--` and `<!DOCTYPE` it is an exclamation mark too.
                self.seen[at] = [true, self.seen[at][1] || ends_word || before == LESS_THAN];
            }
            self.recent = [sign, byte];
            self.look_for_hebrew(byte);
        }
    }

    fn look_for_hebrew(&mut self, byte: u8) {
        self.has_other_letter |= CodePage::EBCDIC_424.character(byte).is_none();
        self.hebrew_letters = if hebrew::is_beside_word(byte) {
            self.has_hebrew_word |= self.hebrew_letters >= Some(3);
            Some(0)
        } else {
            self.hebrew_letters.filter(|_| hebrew::is_letter(byte)).map(|n| n.saturating_add(1))
        };
    }

    /// `head` starts the input, and may hold a declaration.
    pub(crate) fn verdict(&self, head: &[u8]) -> Verdict {
        let as_ascii = |&byte: &u8| CodePage::EBCDIC_037.character(byte).map_or(0, |c| c as u8);
        let is_hebrew = hebrew::is_likely(head);
        let head: Vec<u8> = head.iter().map(as_ascii).collect();
        if let Some(declared) = detector::declared(&head).filter(|&e| is_ebcdic(e)) {
            return Verdict::text(declared, Certainty::Declaration);
        }
        let mut ended = self.clone();
        ended.process(&[SPACE]);
        if is_hebrew || (ended.has_hebrew_word && !ended.has_other_letter) {
            return Verdict::text(HEBREW, Certainty::Guess);
        }
        let votes = ended.seen.iter().flatten().zip(DISPUTED.iter().flat_map(|(_, votes)| votes));
        let for_500: i32 = votes.filter(|(is_seen, _)| **is_seen).map(|(_, vote)| vote).sum();
        let mut pages =
            [CodePage::EBCDIC_037, CodePage::EBCDIC_500].map(|p| Extra::Page(p).encoding());
        if for_500 > 0 {
            pages.reverse();
        }
        let is_close = for_500.abs() <= 2 && ended.seen.as_flattened().contains(&true);
        Verdict::text(pages[0], Certainty::Guess).with_rival(is_close.then_some(pages[1]), true)
    }
}
