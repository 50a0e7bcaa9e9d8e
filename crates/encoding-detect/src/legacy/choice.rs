//! Ranks the texts that the words may be, and weighs the document's own declaration.

use encoding_rs::{GB18030, GBK, WINDOWS_1252};

use super::high_bytes::HighBytes;
use super::hypothesis::{self, Hypothesis};
use super::readings::{Evidence, Reading};
use super::{Hint, ebcdic};
use crate::{Candidate, Certainty, Encoding, Verdict};

/// The most candidates in a ranking.
const MAX_CANDIDATES: usize = 4;
/// Readings this many bits behind the best add nothing to a confidence.
const NEGLIGIBLE_BEHIND: f32 = 40.0;
/// By how many bits the statistics must prefer another text to overrule a declaration.
const DECLARATION_BONUS: f32 = 40.0;
/// The further bits for each byte that the two texts read differently.
const DECLARATION_BONUS_PER_BYTE: f32 = 1.0;
/// The statistics treat letters as more independent than they are, which makes them too sure.
/// With likelihoods raised to this power, a confidence matches the share of right guesses.
const TEMPERING: f32 = 0.75;
/// The confidence from which the runner-up is a close second.
const CLOSE_SECOND: f32 = 0.1;
/// Below this confidence a guess is in doubt, even without a close second.
const LIKELY: f32 = 0.5;

/// The readings that give one and the same text, cheapest first.
struct Text {
    readings: Vec<Reading>,
    /// The summed likelihood of the readings. The cheapest reading of any text has 1.
    likelihood: f32,
}

impl Text {
    fn hypothesis(&self) -> &'static Hypothesis {
        self.readings[0].hypothesis
    }

    /// The encoding to name. Signs alone say nothing of a language, so for those it is the
    /// commonest.
    fn encoding(&self, present: HighBytes, hint: Option<Hint>) -> Encoding {
        let is_sign = |c: char| !c.is_alphabetic() || matches!(c, 'µ' | 'º' | 'ª');
        let has_only_signs = (self.hypothesis().single_byte.as_ref())
            .is_some_and(|pricer| present.iter().all(|byte| is_sign(pricer.character(byte))));
        let hypotheses = self.readings.iter().map(|reading| reading.hypothesis);
        let commonest = hypotheses.min_by(|left, right| left.prior.total_cmp(&right.prior));
        commonest.filter(|_| has_only_signs && hint.is_none()).unwrap_or(self.hypothesis()).encoding
    }

    /// The language, if one is likelier than all the others together.
    fn language(&self) -> Option<&'static str> {
        let least = self.readings[0].cost;
        let named = || {
            self.readings.iter().filter_map(|r| {
                Some((r.hypothesis.language.public_tag()?, likelihood(r.cost - least)))
            })
        };
        let (first, _) = named().next()?;
        let lead: f32 = named()
            .map(|(tag, likelihood)| if tag == first { likelihood } else { -likelihood })
            .sum();
        (lead > 0.0).then_some(first)
    }
}

/// The verdict on `words`, and the ranking. Its first candidate is the encoding of the verdict.
pub(super) fn choose(
    words: &[u8],
    ascii_words: &[u8],
    declared: Option<Encoding>,
    hint: Option<Hint>,
) -> (Verdict, Vec<Candidate>) {
    let present = HighBytes::of(words.iter().copied());
    let evidence = Evidence { words, ascii_words, present, hinted: hint.map(Hint::usual_encoding) };
    let as_declared = declared.and_then(hypothesis_for);
    let is_as_declared =
        |hypothesis: &Hypothesis| as_declared.is_some_and(|d| read_alike(d, hypothesis, present));
    let mut readings =
        evidence.readings(|hypothesis| !ebcdic::is_ebcdic(hypothesis.encoding), is_as_declared);

    let believed = declared.filter(|_| favour_declared(&mut readings, words, is_as_declared));

    let mut texts = group_by_text(&readings, present);
    if believed.is_some() {
        texts.sort_by_key(|text| !is_as_declared(text.hypothesis()));
    }
    let tempered = |likelihood: f32| likelihood.powf(TEMPERING);
    let unknown = tempered(likelihood(cost_if_unknown(words) - readings[0].cost));
    let total = unknown + texts.iter().map(|text| tempered(text.likelihood)).sum::<f32>();
    let candidates: Vec<_> = (texts.iter().take(MAX_CANDIDATES).enumerate())
        .map(|(place, text)| {
            let named = believed.filter(|_| place == 0);
            let encoding =
                named.unwrap_or_else(|| gb18030_if_needed(text.encoding(present, hint), words));
            Candidate::guessed(encoding, tempered(text.likelihood) / total, text.language())
        })
        .collect();
    let verdict = match believed {
        Some(declared) => Verdict::text(declared, Certainty::Declaration),
        None => {
            let (best, second) = (candidates[0], candidates.get(1));
            let is_close = second.is_some_and(|second| second.confidence() >= Some(CLOSE_SECOND));
            // Text that fits nothing else is still not sure to be in this encoding.
            let rival = second.map_or(Encoding::ISO_8859_1, |second| second.encoding());
            let is_doubtful = is_close || best.confidence() < Some(LIKELY);
            Verdict::text(best.encoding(), Certainty::Guess)
                .with_rival(is_doubtful.then_some(rival), is_close)
        }
    };
    (verdict, candidates)
}

/// Moves the readings that agree with the declaration to the front, unless the statistics overrule
/// it. Returns whether the declaration is believed.
fn favour_declared(
    readings: &mut [Reading],
    words: &[u8],
    is_as_declared: impl Fn(&Hypothesis) -> bool,
) -> bool {
    let best = readings[0];
    let Some(declared) = readings.iter().find(|reading| is_as_declared(reading.hypothesis)) else {
        return false;
    };
    let disputed =
        words.iter().filter(|&&byte| !agree_on(best.hypothesis, declared.hypothesis, byte));
    let bonus = DECLARATION_BONUS + DECLARATION_BONUS_PER_BYTE * disputed.count() as f32;
    if declared.cost > best.cost + bonus {
        return false;
    }
    for reading in readings.iter_mut().filter(|reading| is_as_declared(reading.hypothesis)) {
        reading.cost -= bonus;
    }
    readings.sort_by(|left, right| left.cost.total_cmp(&right.cost));
    true
}

/// Groups sorted readings by the text that they give, and puts the likeliest text first.
fn group_by_text(readings: &[Reading], present: HighBytes) -> Vec<Text> {
    let mut texts: Vec<Text> = Vec::new();
    for &reading in readings {
        let behind = reading.cost - readings[0].cost;
        if behind > NEGLIGIBLE_BEHIND && texts.len() >= MAX_CANDIDATES {
            break;
        }
        match texts
            .iter_mut()
            .find(|text| read_alike(text.hypothesis(), reading.hypothesis, present))
        {
            Some(text) => {
                text.readings.push(reading);
                text.likelihood += likelihood(behind);
            }
            None if reading.is_flawed && behind > NEGLIGIBLE_BEHIND => {}
            None => texts.push(Text { readings: vec![reading], likelihood: likelihood(behind) }),
        }
    }
    texts.sort_by(|left, right| right.likelihood.total_cmp(&left.likelihood));
    texts
}

/// The likelihood of a reading relative to one that is cheaper by `behind` bits.
fn likelihood(behind: f32) -> f32 {
    (-behind).min(100.0).exp2()
}

/// What `words` would cost in an encoding or a language that is not known here.
fn cost_if_unknown(words: &[u8]) -> f32 {
    let pairs = words.array_windows().filter(|[first, second]| (first | second) >= 0x80).count();
    20.0 + 8.0 * pairs as f32
}

/// Whether two hypotheses read `byte` alike.
fn agree_on(left: &Hypothesis, right: &Hypothesis, byte: u8) -> bool {
    match (&left.single_byte, &right.single_byte) {
        (Some(left), Some(right)) => left.character(byte) == right.character(byte),
        _ => byte.is_ascii() || left.encoding == right.encoding,
    }
}

/// Whether two hypotheses give the same text for the bytes that are `present`.
fn read_alike(left: &Hypothesis, right: &Hypothesis, present: HighBytes) -> bool {
    left.encoding == right.encoding || present.iter().all(|byte| agree_on(left, right, byte))
}

/// Any hypothesis that decodes as `encoding` does.
fn hypothesis_for(encoding: Encoding) -> Option<&'static Hypothesis> {
    let is_gb18030 = encoding == Encoding::from_whatwg(GB18030);
    let encoding = if is_gb18030 { Encoding::from_whatwg(GBK) } else { encoding };
    hypothesis::ALL
        .iter()
        .find(|hypothesis| hypothesis.encoding == encoding && encoding.extends_ascii())
}

/// GBK and gb18030 decode alike, but only gb18030 can write its four-byte codes back.
fn gb18030_if_needed(encoding: Encoding, words: &[u8]) -> Encoding {
    let is_four_bytes =
        |w: &[u8; 4]| matches!(w, [0x81..=0xFE, b'0'..=b'9', 0x81..=0xFE, b'0'..=b'9']);
    if encoding.name() == GBK.name() && words.array_windows().any(is_four_bytes) {
        return Encoding::from_whatwg(GB18030);
    }
    encoding
}

/// The encoding that a declaration means. As on the web, ASCII and ISO-8859-1 mean windows-1252.
pub(super) fn meant_by_declaration(declared: Encoding) -> Encoding {
    match declared {
        Encoding::ASCII | Encoding::ISO_8859_1 => Encoding::from_whatwg(WINDOWS_1252),
        _ => declared,
    }
}
