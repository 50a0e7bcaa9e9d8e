//! Guessing among the legacy encodings.

mod choice;
mod hint;
pub(crate) mod iso_2022_jp;
mod model;
mod multi_byte;
mod rarities;
mod sample;
mod single_byte;
mod symbol;

pub use hint::Hint;
pub(crate) use sample::Sample;

use crate::detector::utf8_weight;
use crate::unicode::{first_utf8, sequences};
use crate::{Certainty, Encoding, Verdict};

/// The [`utf8_weight`] that outweighs one malformed sequence.
const WEIGHT_OF_A_FLAW: u32 = 3;

/// The verdict on text that is not valid UTF-8. `weight` is that of the UTF-8 before the first
/// flaw, and `label` is what the text declares.
pub(crate) fn guess(
    sample: &Sample,
    ended: bool,
    weight: u32,
    label: Option<&str>,
    hint: Option<Hint>,
) -> Verdict {
    let whole = ended && !sample.is_full();
    if is_damaged_utf8(sample.trouble(), whole, weight) {
        return Verdict::text(Encoding::UTF_8, Certainty::Guess);
    }
    let declared = label.and_then(|label| encoding_rs::Encoding::for_label(label.as_bytes()));
    let (encoding, certainty) = choice::choose(sample, whole, declared, hint);
    Verdict::text(Encoding::from_whatwg(encoding), certainty)
}

fn is_damaged_utf8(trouble: &[u8], whole: bool, mut weight: u32) -> bool {
    let (mut flaws, mut unread) = (0, trouble.len());
    for (character, len) in sequences(trouble, first_utf8) {
        unread -= len;
        match character {
            Some(character) => weight += utf8_weight(character),
            None => flaws += 1,
        }
    }
    flaws += u32::from(whole && unread > 0);
    // Any one character outweighs a single flaw.
    weight + 1 >= WEIGHT_OF_A_FLAW * flaws.max(1)
}
