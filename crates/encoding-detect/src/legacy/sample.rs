//! A bounded sample of the non-ASCII parts of an input.

use super::rarities::Rarities;
use crate::detector::Excerpt;
use crate::vector::{self, Stop};

/// chardetng takes about a millisecond for this much.
const CAPACITY: usize = 16 * 1024;
/// The ASCII kept on either side of other bytes.
const MARGIN: usize = 24;
/// The valid UTF-8 kept from before the first malformed sequence. Legacy text is valid by chance
/// for a few characters only.
const LEAD_IN: usize = 48;
/// A malformed sequence may show itself only after this many of its bytes have gone by.
const LONGEST_TAIL: usize = 3;

/// The input from shortly before its first malformed UTF-8, less the middle of long ASCII runs.
#[derive(Clone)]
pub(crate) struct Sample {
    recent: Excerpt<{ LEAD_IN + LONGEST_TAIL }>,
    bytes: Vec<u8>,
    lead_in: usize,
    /// How much of the current ASCII run is in `bytes`.
    margin: usize,
    /// The end of the current ASCII run, added only if other bytes follow.
    gap: Excerpt<MARGIN>,
    /// Takes over when `bytes` is full.
    rarities: Option<Box<Rarities>>,
}

impl Sample {
    pub(crate) fn new() -> Self {
        Self {
            recent: Excerpt::new(),
            bytes: Vec::new(),
            lead_in: 0,
            margin: 0,
            gap: Excerpt::new(),
            rarities: None,
        }
    }

    /// Takes input that is valid UTF-8 so far.
    pub(crate) fn remember(&mut self, bytes: &[u8]) {
        self.recent.keep_last(bytes);
    }

    /// Starts sampling at a malformed sequence, of which `tail` bytes are already remembered.
    pub(crate) fn begin(&mut self, tail: usize) {
        let (before, tail) = self.recent.split_at(self.recent.len() - tail);
        let mut lead_in = &before[before.len().saturating_sub(LEAD_IN)..];
        if before.len() >= LEAD_IN {
            // The cut may have split a double-byte character; none goes on after ASCII.
            lead_in = &lead_in[lead_in.iter().position(u8::is_ascii).unwrap_or(0)..];
        }
        self.lead_in = lead_in.len();
        self.bytes = [lead_in, tail].concat();
    }

    pub(crate) fn extend(&mut self, mut bytes: &[u8]) {
        while !bytes.is_empty() && !self.is_full() {
            let (ascii, rest) = bytes.split_at(vector::ascii_len(bytes, Stop::NonAscii));
            let (margin, beyond) = ascii.split_at(ascii.len().min(MARGIN - self.margin));
            self.bytes.extend_from_slice(margin);
            self.margin += margin.len();
            self.gap.keep_last(beyond);

            // Only a non-ASCII byte fills the sample, so that chunking cannot move that point.
            let room = CAPACITY.saturating_sub(self.bytes.len() + self.gap.len()).max(1);
            let len = rest.iter().take(room).take_while(|byte| !byte.is_ascii()).count();
            if len > 0 {
                self.bytes.extend_from_slice(&self.gap);
                self.bytes.extend_from_slice(&rest[..len]);
                self.gap.clear();
                self.margin = 0;
                self.rarities =
                    (self.bytes.len() >= CAPACITY).then(|| Box::new(Rarities::after(&self.bytes)));
            }
            bytes = &rest[len..];
        }
        self.rarities.iter_mut().for_each(|rarities| rarities.extend(bytes));
    }

    pub(crate) fn is_full(&self) -> bool {
        self.rarities.is_some()
    }

    /// The sample and then excerpts of later input, which make sense only as single bytes.
    pub(crate) fn with_rarities(&self) -> Vec<u8> {
        [self.bytes(), self.rarities.as_deref().map_or(&[][..], Rarities::excerpts)].concat()
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The sample from the malformed sequence on.
    pub(crate) fn trouble(&self) -> &[u8] {
        &self.bytes[self.lead_in..]
    }
}

#[cfg(test)]
mod tests {
    use super::{CAPACITY, MARGIN, Sample};

    #[test]
    fn a_full_sample_is_bounded_and_ignores_chunking() {
        for seed in 0..20 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let mut input = Vec::new();
            while input.len() < 3 * CAPACITY {
                let last = if input.len() < 2 * CAPACITY { 0xBF } else { 0xFF };
                input.extend((0..rng.usize(1..20)).map(|_| rng.u8(0x80..=last)));
                input.extend((0..rng.usize(..70)).map(|_| rng.u8(b'a'..=b'z')));
            }
            let [whole, bytewise, uneven] = [input.len(), 1, 61].map(|step| {
                let mut sample = Sample::new();
                input.chunks(step).for_each(|chunk| sample.extend(chunk));
                sample.with_rarities()
            });
            assert!(whole == bytewise && whole == uneven, "seed {seed}");
            assert!((CAPACITY + 4..=CAPACITY + 2 * MARGIN + 4 * 128).contains(&whole.len()));
        }
    }
}
