//! Prices the words of a sample under each hypothesis.
//!
//! The words are read in stretches that grow, and a reading that falls far behind the best is
//! dropped. So only a few are priced on the whole sample.

use super::ascii_letters;
use super::high_bytes::HighBytes;
use super::hypothesis::{self, Hypothesis};
use super::language::LANGUAGES;
use super::multi_byte::MultiBytePricer;
use super::stretch::Stretch;
use crate::Encoding;

/// The cost of a language that is not used in the hinted region.
const OUTSIDE_HINT: f32 = 14.0;
/// The length of the first stretch, on which every hypothesis is priced.
const FIRST_STRETCH: usize = 40;

/// What the words cost under one hypothesis.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    pub(super) hypothesis: &'static Hypothesis,
    /// A reading that was dropped stays as far behind the best as it was at that moment.
    pub(super) cost: f32,
    /// Whether some bytes are malformed, unassigned or controls in this encoding.
    pub(super) is_flawed: bool,
}

/// The words of a sample, ready to be priced.
pub(super) struct Evidence<'a> {
    /// As [`Words::shuffled`](super::words::Words::shuffled) gives them.
    pub(super) words: &'a [u8],
    pub(super) ascii_words: &'a [u8],
    /// The non-ASCII bytes that occur in `words`.
    pub(super) present: HighBytes,
    /// The usual encoding of the region that the caller hinted at.
    pub(super) hinted: Option<Encoding>,
}

/// A reading that is still being priced.
struct Contender {
    reading: Reading,
    multi_byte: Option<Box<MultiBytePricer>>,
    is_pinned: bool,
}

impl Evidence<'_> {
    /// The readings that are `wanted`, cheapest first. Those that are `pinned` are never dropped.
    pub(super) fn readings(
        &self,
        wanted: impl Fn(&Hypothesis) -> bool,
        pinned: impl Fn(&Hypothesis) -> bool,
    ) -> Vec<Reading> {
        let penalties = self.language_penalties();
        let hypotheses = hypothesis::ALL.iter().filter(|hypothesis| wanted(hypothesis));
        let mut contenders: Vec<_> = hypotheses
            .map(|hypothesis| {
                self.contender(hypothesis, penalties[hypothesis.language_index], pinned(hypothesis))
            })
            .collect();
        let (mut dropped, mut start, mut best) = (Vec::new(), 0, 0.0);
        while start + 1 < self.words.len() {
            let end = self.words.len().min((3 * start).max(FIRST_STRETCH));
            best = self.price_stretch(&mut contenders, start, end);
            let behind =
                contenders.extract_if(.., |c| !c.is_pinned && c.reading.cost > cutoff(best));
            dropped.extend(behind.map(|c| Reading { cost: c.reading.cost - best, ..c.reading }));
            // The likeliest go first, and so set a low limit for the others.
            contenders.sort_by(|left, right| left.reading.cost.total_cmp(&right.reading.cost));
            // Stretches overlap by a byte, so that no pair is lost between them.
            start = end - 1;
        }
        // Until here, the cost of a dropped reading was its distance behind the best.
        dropped.sort_by(|left, right| left.cost.total_cmp(&right.cost));
        let dropped =
            dropped.into_iter().map(|reading| Reading { cost: best + reading.cost, ..reading });
        let mut readings: Vec<_> =
            contenders.into_iter().map(|contender| contender.reading).chain(dropped).collect();
        readings.sort_by(|left, right| left.cost.total_cmp(&right.cost));
        readings
    }

    /// The cost of each of [`LANGUAGES`] from the ASCII letters and the hint.
    fn language_penalties(&self) -> Vec<f32> {
        let mut penalties = ascii_letters::language_penalties(self.ascii_words, self.words);
        if let Some(hinted) = self.hinted {
            let mut is_local = vec![false; LANGUAGES.len()];
            let usual = hypothesis::ALL.iter().filter(|hypothesis| hypothesis.is_usual);
            for hypothesis in usual.filter(|hypothesis| hypothesis.encoding == hinted) {
                is_local[hypothesis.language_index] = true;
            }
            for (penalty, is_local) in penalties.iter_mut().zip(is_local) {
                *penalty += if is_local { 0.0 } else { OUTSIDE_HINT };
            }
        }
        penalties
    }

    fn contender(
        &self,
        hypothesis: &'static Hypothesis,
        penalty: f32,
        is_pinned: bool,
    ) -> Contender {
        let mut reading =
            Reading { hypothesis, cost: hypothesis.prior + penalty, is_flawed: false };
        let mut multi_byte = None;
        match &hypothesis.single_byte {
            Some(single_byte) => {
                reading.cost += single_byte.style_cost(self.present);
                reading.is_flawed = !single_byte.can_read(self.present);
            }
            None => {
                multi_byte =
                    Some(Box::new(MultiBytePricer::new(hypothesis.language, hypothesis.encoding)))
            }
        }
        Contender { reading, multi_byte, is_pinned }
    }

    /// Adds the cost of `words[start..end]` to each reading, and returns the lowest total.
    fn price_stretch(&self, contenders: &mut [Contender], start: usize, end: usize) -> f32 {
        let stretch = Stretch::new(&self.words[start..end]);
        let mut best = f32::INFINITY;
        for Contender { reading, multi_byte, is_pinned } in contenders {
            let limit = if *is_pinned { f32::INFINITY } else { cutoff(best) - reading.cost };
            if let Some(single_byte) = &reading.hypothesis.single_byte {
                reading.cost += single_byte.cost(&stretch, self.present, limit);
            } else if let Some(multi_byte) = multi_byte {
                reading.cost += multi_byte.cost(self.words, end, limit);
                reading.is_flawed = multi_byte.is_flawed();
            }
            best = best.min(reading.cost);
        }
        best
    }
}

/// The cost above which a reading is dropped.
fn cutoff(best: f32) -> f32 {
    1.05 * best + 60.0
}
