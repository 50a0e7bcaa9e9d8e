//! Guessing among the legacy encodings.

mod hint;
pub(crate) mod iso_2022_jp;
mod sample;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
pub use hint::Hint;
use sample::Sample;

use crate::detector::utf8_weight;
use crate::unicode::{first_utf8, sequences};
use crate::{Certainty, Encoding, Verdict};

/// The [`utf8_weight`] that outweighs one malformed sequence.
const WEIGHT_OF_A_FLAW: u32 = 3;

/// Collects a sample from the first malformed UTF-8 on, and guesses from it.
#[derive(Clone)]
pub(crate) struct Guesser {
    hint: Option<Hint>,
    sample: Sample,
}

impl Guesser {
    pub(crate) fn new(hint: Option<Hint>) -> Self {
        Self { hint, sample: Sample::new() }
    }

    pub(crate) fn remember(&mut self, bytes: &[u8]) {
        self.sample.remember(bytes);
    }

    pub(crate) fn begin(&mut self, back: usize) {
        self.sample.begin(back);
    }

    pub(crate) fn sample(&mut self, bytes: &[u8]) {
        self.sample.extend(bytes);
    }

    pub(crate) fn is_full(&self) -> bool {
        self.sample.is_full()
    }

    pub(crate) fn verdict(&self, weight: u32, label: Option<&str>, ended: bool) -> Verdict {
        let whole = ended && !self.is_full();
        let (mut weight, mut flaws, mut len) = (weight, 0, 0);
        for (character, n) in sequences(self.sample.trouble(), first_utf8) {
            len += n;
            match character {
                Some(character) => weight += utf8_weight(character),
                None => flaws += 1,
            }
        }
        flaws += u32::from(whole && len < self.sample.trouble().len());
        if weight >= WEIGHT_OF_A_FLAW * flaws.max(1) {
            return Verdict::text(Encoding::UTF_8, Certainty::Guess);
        }
        let _ = label;
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(self.sample.bytes(), whole);
        let domain = self.hint.as_ref().map(Hint::domain);
        let guess = detector.guess(domain, Utf8Detection::Deny);
        Verdict::text(Encoding::from_whatwg(guess), Certainty::Guess)
    }
}
