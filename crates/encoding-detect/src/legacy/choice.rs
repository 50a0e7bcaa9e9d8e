//! Ranks the texts that the words may be, and weighs the document's own declaration.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{GB18030, GBK, WINDOWS_1252};

use super::readings::{Evidence, Reading};
use super::single_byte::HighBytes;
use super::usage::{self, Usage};
use super::{Hint, ebcdic};
use crate::{Candidate, Certainty, Encoding, Verdict};

/// The most candidates in a ranking.
const RANKED: usize = 4;
/// Readings this many bits behind the best add nothing to a confidence.
const NEAR: f32 = 40.0;
/// By how many bits the statistics must prefer another text to overrule a declaration, and by
/// how many more for each byte on which the two disagree.
const DECLARATION: (f32, f32) = (40.0, 1.0);
/// The statistics take letters to be more independent than they are. Raising likelihoods to this
/// power makes confidences come out as the shares of right guesses do.
const TEMPERING: f32 = 0.75;
/// The confidence from which the runner-up is a close second.
const CLOSE: f32 = 0.1;

/// The readings that give one and the same text, cheapest first.
struct Text {
    readings: Vec<Reading>,
    /// The likelihood, beside 1 for the cheapest reading of any text.
    weight: f32,
}

impl Text {
    fn usage(&self) -> &'static Usage {
        self.readings[0].usage
    }

    /// The language, if one is likelier than all the others together.
    fn language(&self) -> Option<&'static str> {
        let least = self.readings[0].cost;
        let named = || {
            self.readings
                .iter()
                .filter_map(|r| Some((r.usage.language.public_tag()?, weight(r.cost - least))))
        };
        let (first, _) = named().next()?;
        let lead: f32 =
            named().map(|(tag, weight)| if tag == first { weight } else { -weight }).sum();
        (lead > 0.0).then_some(first)
    }
}

/// The verdict on `words`, and the candidates with the verdict's first.
pub(super) fn choose(
    words: &[u8],
    ascii_words: &[u8],
    declared: Option<Encoding>,
    hint: Option<Hint>,
) -> (Verdict, Vec<Candidate>) {
    let present = HighBytes::of(words.iter().copied());
    let evidence = Evidence { words, ascii_words, present, usual: hint.map(usual_encoding) };
    let as_declared = declared.and_then(usage_of);
    let is_as_declared = |usage: &Usage| as_declared.is_some_and(|d| read_alike(d, usage, present));
    let mut readings =
        evidence.readings(|usage| !ebcdic::is_ebcdic(usage.encoding), is_as_declared);

    let best = readings[0];
    let mut believed = None;
    if let Some(reading) = readings.iter().find(|reading| is_as_declared(reading.usage)) {
        let disputed = words.iter().filter(|&&byte| !agree_on(best.usage, reading.usage, byte));
        let allowance = DECLARATION.0 + DECLARATION.1 * disputed.count() as f32;
        if reading.cost <= best.cost + allowance {
            believed = declared;
            let pinned = readings.iter_mut().filter(|reading| is_as_declared(reading.usage));
            pinned.for_each(|reading| reading.cost -= allowance);
            readings.sort_by(|left, right| left.cost.total_cmp(&right.cost));
        }
    }

    let mut texts = texts(&readings, present);
    if believed.is_some() {
        texts.sort_by_key(|text| !is_as_declared(text.usage()));
    }
    let tempered = |weight: f32| weight.powf(TEMPERING);
    let unknown = tempered(weight(noise_cost(words) - readings[0].cost));
    let total = unknown + texts.iter().map(|text| tempered(text.weight)).sum::<f32>();
    let candidates: Vec<_> = (texts.iter().take(RANKED).enumerate())
        .map(|(place, text)| {
            let named = believed.filter(|_| place == 0);
            let encoding = named.unwrap_or_else(|| widened(text.usage().encoding, words));
            Candidate::weighed(encoding, tempered(text.weight) / total, text.language())
        })
        .collect();
    let verdict = match believed {
        Some(declared) => Verdict::text(declared, Certainty::Declaration),
        None => {
            let close = candidates.get(1).filter(|second| second.confidence() >= Some(CLOSE));
            Verdict::text(candidates[0].encoding(), Certainty::Guess)
                .with_close_second(close.map(|second| second.encoding()))
        }
    };
    (verdict, candidates)
}

/// Groups the readings, which are in order, by the text that they give. The likeliest is first.
fn texts(readings: &[Reading], present: HighBytes) -> Vec<Text> {
    let mut texts: Vec<Text> = Vec::new();
    for &reading in readings {
        let behind = reading.cost - readings[0].cost;
        if behind > NEAR && texts.len() >= RANKED {
            break;
        }
        match texts.iter_mut().find(|text| read_alike(text.usage(), reading.usage, present)) {
            Some(text) => {
                text.readings.push(reading);
                text.weight += weight(behind);
            }
            None if reading.is_flawed && behind > NEAR => {}
            None => texts.push(Text { readings: vec![reading], weight: weight(behind) }),
        }
    }
    texts.sort_by(|left, right| right.weight.total_cmp(&left.weight));
    texts
}

/// How likely a reading is beside one that is cheaper by `behind` bits.
fn weight(behind: f32) -> f32 {
    (-behind).min(100.0).exp2()
}

/// What `words` would cost in an encoding or a language that is not known here.
fn noise_cost(words: &[u8]) -> f32 {
    let pairs = words.array_windows().filter(|[first, second]| (first | second) >= 0x80).count();
    20.0 + 8.0 * pairs as f32
}

/// Whether two usages read `byte` alike.
fn agree_on(left: &Usage, right: &Usage, byte: u8) -> bool {
    match (&left.speller, &right.speller) {
        (Some(left), Some(right)) => left.character(byte) == right.character(byte),
        _ => byte.is_ascii() || left.encoding == right.encoding,
    }
}

fn read_alike(left: &Usage, right: &Usage, present: HighBytes) -> bool {
    left.encoding == right.encoding || present.iter().all(|byte| agree_on(left, right, byte))
}

/// A usage that reads as a declared encoding does.
fn usage_of(encoding: Encoding) -> Option<&'static Usage> {
    let is_gb18030 = encoding == Encoding::from_whatwg(GB18030);
    let encoding = if is_gb18030 { Encoding::from_whatwg(GBK) } else { encoding };
    usage::ALL.iter().find(|usage| usage.encoding == encoding && encoding.extends_ascii())
}

/// GBK and gb18030 decode alike, but only gb18030 can write its four-byte codes back.
fn widened(encoding: Encoding, words: &[u8]) -> Encoding {
    let is_four_bytes =
        |w: &[u8; 4]| matches!(w, [0x81..=0xFE, b'0'..=b'9', 0x81..=0xFE, b'0'..=b'9']);
    if encoding.name() == GBK.name() && words.array_windows().any(is_four_bytes) {
        return Encoding::from_whatwg(GB18030);
    }
    encoding
}

/// With nothing to go on, chardetng names the usual encoding of a region.
fn usual_encoding(hint: Hint) -> Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&[], true);
    Encoding::from_whatwg(detector.guess(Some(hint.domain()), Utf8Detection::Deny))
}

/// The encoding that a declaration means. As on the web, ASCII and ISO-8859-1 mean windows-1252.
pub(crate) fn meant_by_declaration(declared: Encoding) -> Encoding {
    match declared {
        Encoding::ASCII | Encoding::ISO_8859_1 => Encoding::from_whatwg(WINDOWS_1252),
        _ => declared,
    }
}
