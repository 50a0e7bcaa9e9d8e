//! A bounded sample of the non-ASCII parts of an input.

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
}

impl Sample {
    pub(crate) fn new() -> Self {
        Self {
            recent: Excerpt::new(),
            bytes: Vec::new(),
            lead_in: 0,
            margin: 0,
            gap: Excerpt::new(),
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

            let len = rest.iter().take(CAPACITY).take_while(|byte| !byte.is_ascii()).count();
            if len > 0 {
                self.bytes.extend_from_slice(&self.gap);
                self.bytes.extend_from_slice(&rest[..len]);
                self.gap.clear();
                self.margin = 0;
            }
            self.bytes.truncate(CAPACITY);
            bytes = &rest[len..];
        }
    }

    pub(crate) fn is_full(&self) -> bool {
        self.bytes.len() == CAPACITY
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The sample from the malformed sequence on.
    pub(crate) fn trouble(&self) -> &[u8] {
        &self.bytes[self.lead_in..]
    }
}
