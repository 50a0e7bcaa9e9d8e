//! Prices words in each language and each encoding of it.
//!
//! The words are read in stretches that grow, and a reading that falls far behind the best is
//! dropped. So only a few are priced on the whole sample.

use super::model::LANGUAGES;
use super::single_byte::{HighBytes, Stretch};
use super::usage::{self, Usage};
use super::{ascii_letters, multi_byte};
use crate::Encoding;

/// What a hint is worth, in bits.
const HINT: f32 = 14.0;
/// The bytes on which every reading is priced.
const FIRST_STRETCH: usize = 40;

#[derive(Clone, Copy)]
pub(super) struct Reading {
    pub(super) usage: &'static Usage,
    /// In bits. For a reading that was dropped, it is as far over the best as it was then.
    pub(super) cost: f32,
    /// Whether some bytes are no text in this encoding.
    pub(super) is_flawed: bool,
}

/// The words of a sample, ready to be priced.
pub(super) struct Evidence<'a> {
    /// As [`Words::shuffled`](super::words::Words::shuffled) gives them.
    pub(super) words: &'a [u8],
    pub(super) ascii_words: &'a [u8],
    pub(super) present: HighBytes,
    /// The usual encoding of the region that the caller hinted at.
    pub(super) usual: Option<Encoding>,
}

struct Entry {
    reading: Reading,
    reader: Option<Box<multi_byte::Reader>>,
    is_pinned: bool,
}

impl Evidence<'_> {
    /// The readings that are `wanted`, cheapest first. Those that are `pinned` are never dropped.
    pub(super) fn readings(
        &self,
        wanted: impl Fn(&Usage) -> bool,
        pinned: impl Fn(&Usage) -> bool,
    ) -> Vec<Reading> {
        let against = self.against_languages();
        let usages = usage::ALL.iter().filter(|usage| wanted(usage));
        let mut entries: Vec<_> = usages
            .map(|usage| self.entry(usage, against[usage.language_index], pinned(usage)))
            .collect();
        let (mut dropped, mut start, mut best) = (Vec::new(), 0, 0.0);
        while start + 1 < self.words.len() {
            let end = self.words.len().min((3 * start).max(FIRST_STRETCH));
            best = self.price(&mut entries, start, end);
            let behind = entries.extract_if(.., |e| !e.is_pinned && e.reading.cost > reach(best));
            dropped.extend(behind.map(|e| Reading { cost: e.reading.cost - best, ..e.reading }));
            // The likeliest go first, and so set a low limit for the others.
            entries.sort_by(|left, right| left.reading.cost.total_cmp(&right.reading.cost));
            start = end - 1;
        }
        dropped.sort_by(|left, right| left.cost.total_cmp(&right.cost));
        let dropped =
            dropped.into_iter().map(|reading| Reading { cost: best + reading.cost, ..reading });
        let mut readings: Vec<_> =
            entries.into_iter().map(|entry| entry.reading).chain(dropped).collect();
        readings.sort_by(|left, right| left.cost.total_cmp(&right.cost));
        readings
    }

    /// The bits that speak against each language before any non-ASCII byte is read.
    fn against_languages(&self) -> Vec<f32> {
        let mut against = ascii_letters::against_languages(self.ascii_words, self.words);
        if let Some(usual) = self.usual {
            let mut is_local = vec![false; LANGUAGES.len()];
            for usage in usage::ALL.iter().filter(|usage| usage.encoding == usual) {
                is_local[usage.language_index] = true;
            }
            against
                .iter_mut()
                .zip(is_local)
                .filter(|(_, is)| !is)
                .for_each(|(bits, _)| *bits += HINT);
        }
        against
    }

    fn entry(&self, usage: &'static Usage, against_language: f32, is_pinned: bool) -> Entry {
        let mut reading = Reading { usage, cost: usage.cost + against_language, is_flawed: false };
        let mut reader = None;
        match &usage.speller {
            Some(speller) => {
                reading.cost += speller.style_cost(self.present);
                reading.is_flawed = !speller.can_read(self.present);
            }
            None => {
                reader = Some(Box::new(multi_byte::Reader::new(usage.language, usage.encoding)))
            }
        }
        Entry { reading, reader, is_pinned }
    }

    /// Adds the cost of the bytes after `start` and before `end`, and returns the least total.
    fn price(&self, entries: &mut [Entry], start: usize, end: usize) -> f32 {
        let stretch = Stretch::new(&self.words[start..end]);
        let mut best = f32::INFINITY;
        for Entry { reading, reader, is_pinned } in entries {
            let limit = if *is_pinned { f32::INFINITY } else { reach(best) - reading.cost };
            if let Some(speller) = &reading.usage.speller {
                reading.cost += speller.cost(&stretch, self.present, limit);
            } else if let Some(reader) = reader {
                reading.cost += reader.cost(self.words, end, limit);
                reading.is_flawed = reader.is_flawed();
            }
            best = best.min(reading.cost);
        }
        best
    }
}

/// The cost above which a reading is dropped.
fn reach(best: f32) -> f32 {
    1.05 * best + 60.0
}
