//! Chooses a legacy encoding from three opinions: the letter statistics, chardetng's and the
//! document's own.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, GB18030, GBK};

use super::single_byte::{Pairs, SPELLERS};
use super::{Hint, Sample, multi_byte};
use crate::Certainty;

/// What a hint is worth, in bits.
const HINT: f32 = 14.0;
/// The most that ASCII words say against a language, since markup and English turn up anywhere.
const MOST_FROM_ASCII_WORDS: f32 = 10.0;
/// The same for a language of another script, whose texts have no ASCII words of their own.
const MOST_AGAINST_OTHER_SCRIPTS: f32 = 6.0;
/// The most that the ASCII letters of the other words say.
const MOST_FROM_MIXED_WORDS: f32 = 24.0;
const SECOND_OPINION: Allowance = Allowance { bits: 2.0, per_byte: 0.4 };
const DECLARATION: Allowance = Allowance { bits: 40.0, per_byte: 1.0 };

/// By how much the statistics must prefer another reading to overrule an opinion.
#[derive(Clone, Copy)]
struct Allowance {
    bits: f32,
    /// For each byte on which the two readings disagree.
    per_byte: f32,
}

impl Allowance {
    fn for_bytes(self, disputed: usize) -> f32 {
        self.bits + self.per_byte * disputed as f32
    }
}

#[derive(Clone, Copy)]
struct Reading {
    encoding: &'static Encoding,
    cost: f32,
}

pub(super) fn choose(
    sample: &Sample,
    whole: bool,
    declared: Option<&'static Encoding>,
    hint: Option<Hint>,
) -> (&'static Encoding, Certainty) {
    let domain = hint.as_ref().map(Hint::domain);
    let second_opinion = chardetng(sample.bytes(), whole, domain);
    // With nothing to go on, chardetng names the usual encoding of the region.
    let usual = domain.map(|domain| chardetng(&[], true, Some(domain)));
    let bytes = HighBytes::count(&sample.with_rarities());
    let reach = DECLARATION.for_bytes(bytes.total());
    let readings = readings(sample, whole, second_opinion, usual, reach);
    let Some(&best) = readings.first() else { return (second_opinion, Certainty::Guess) };
    // The cheapest reading that gives the text of `encoding`, if it is nearly the best.
    let support = |encoding, allowance: Allowance| {
        let alike =
            readings.iter().find(|other| bytes.read_differently(other.encoding, encoding) == 0)?;
        let disputed = bytes.read_differently(best.encoding, encoding);
        (alike.cost <= best.cost + allowance.for_bytes(disputed)).then_some(*alike)
    };

    if let Some(declared) = declared
        && support(declared, DECLARATION).is_some()
    {
        return (declared, Certainty::Declaration);
    }
    let chosen = support(second_opinion, SECOND_OPINION).unwrap_or(best);
    // Both decode alike, but only gb18030 can write its four-byte codes back.
    let has_four_bytes = || {
        sample
            .bytes()
            .array_windows()
            .any(|w| matches!(w, [0x81..=0xFE, b'0'..=b'9', 0x81..=0xFE, b'0'..=b'9']))
    };
    let encoding =
        if chosen.encoding == GBK && has_four_bytes() { GB18030 } else { chosen.encoding };
    (encoding, Certainty::Guess)
}

fn chardetng(sample: &[u8], whole: bool, domain: Option<&[u8]>) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, whole);
    detector.guess(domain, Utf8Detection::Deny)
}

/// Prices the sample in each language and each encoding of it, cheapest first. Readings more than
/// `reach` from the best may be left out, which is quickest if `likely` is right.
fn readings(
    sample: &Sample,
    whole: bool,
    likely: &'static Encoding,
    usual: Option<&'static Encoding>,
    reach: f32,
) -> Vec<Reading> {
    let pairs = Pairs::count(&sample.with_rarities());
    let mut suppositions = Vec::new();
    for (speller, unlikeliness) in SPELLERS.iter().zip(unlikeliness(&pairs)) {
        let against_hint = usual.is_some_and(|usual| !speller.language.uses(usual));
        let prior = unlikeliness + if against_hint { HINT } else { 0.0 };
        let usages = speller.language.usages.iter();
        suppositions.extend(usages.map(|&(encoding, cost)| (speller, encoding, prior + cost)));
    }
    suppositions.sort_by_key(|&(_, encoding, _)| encoding != likely);

    let mut readings = Vec::new();
    let mut limit = f32::INFINITY;
    for (speller, encoding, prior) in suppositions {
        let cost = if encoding.is_single_byte() {
            speller.cost(&pairs, encoding, limit - prior)
        } else {
            multi_byte::cost(sample.bytes(), whole, speller.language, encoding, limit - prior)
        };
        if let Some(cost) = cost.map(|cost| prior + cost) {
            limit = limit.min(cost + reach);
            readings.push(Reading { encoding, cost });
        }
    }
    readings.sort_by(|left, right| left.cost.total_cmp(&right.cost));
    readings
}

/// How much the ASCII letters speak against each language.
fn unlikeliness(pairs: &Pairs) -> Vec<f32> {
    let costs: Vec<_> = SPELLERS.iter().map(|speller| speller.ascii_costs(pairs)).collect();
    let least = |at: usize| costs.iter().flatten().map(|c| c[at]).fold(f32::INFINITY, f32::min);
    let (least_all, least_mixed) = (least(0), least(1));
    let against = |costs: &Option<[f32; 2]>| {
        let (from_all, from_mixed) = match costs {
            Some([all, mixed]) => (0.5 * (all - least_all), 0.7 * (mixed - least_mixed)),
            None => ((0.1 * least_all).min(MOST_AGAINST_OTHER_SCRIPTS), 0.25 * least_mixed),
        };
        from_all.min(MOST_FROM_ASCII_WORDS) + from_mixed.min(MOST_FROM_MIXED_WORDS)
    };
    costs.iter().map(against).collect()
}

/// How often each non-ASCII byte occurs.
struct HighBytes([usize; 128]);

impl HighBytes {
    fn count(sample: &[u8]) -> Self {
        let mut counts = [0; 128];
        sample
            .iter()
            .filter_map(|b| b.checked_sub(0x80))
            .for_each(|at| counts[usize::from(at)] += 1);
        Self(counts)
    }

    fn total(&self) -> usize {
        self.0.iter().sum()
    }

    /// How many of the bytes two encodings disagree on.
    fn read_differently(&self, left: &'static Encoding, right: &'static Encoding) -> usize {
        let upper_half: [u8; 128] = std::array::from_fn(|at| 0x80 + at as u8);
        if !left.is_single_byte() || !right.is_single_byte() {
            return if left == right { 0 } else { self.total() };
        }
        let [left, right] = [left, right].map(|e| e.decode_without_bom_handling(&upper_half).0);
        let pairs = left.chars().zip(right.chars()).zip(self.0);
        pairs.filter(|((left, right), _)| left != right).map(|(_, count)| count).sum()
    }
}
