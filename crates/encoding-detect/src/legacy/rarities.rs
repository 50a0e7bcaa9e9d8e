//! The bytes that turn up only after the sample is full.
//!
//! Related encodings may differ in nothing but a euro sign or a rare letter, so the first
//! occurrence of each new byte is kept, with its neighbours.

use crate::vector::{self, Stop};

#[derive(Clone)]
pub(super) struct Rarities {
    unseen: [bool; 256],
    previous: u8,
    /// For each, a space and three bytes. The last may still lack its third.
    excerpts: Vec<u8>,
}

impl Rarities {
    pub(super) fn after(sample: &[u8]) -> Self {
        let mut unseen = std::array::from_fn(|byte| byte >= 0x80);
        sample.iter().for_each(|&byte| unseen[usize::from(byte)] = false);
        Self { unseen, previous: sample.last().copied().unwrap_or(b' '), excerpts: Vec::new() }
    }

    pub(super) fn extend(&mut self, mut bytes: &[u8]) {
        while let Some(&first) = bytes.first() {
            if !self.excerpts.len().is_multiple_of(4) {
                self.excerpts.push(first);
            }
            let Some(at) = self.find_unseen(bytes) else {
                self.previous = bytes[bytes.len() - 1];
                return;
            };
            let before = bytes[..at].last().copied().unwrap_or(self.previous);
            self.previous = bytes[at];
            self.unseen[usize::from(bytes[at])] = false;
            self.excerpts.extend([b' ', before, bytes[at]]);
            bytes = &bytes[at + 1..];
        }
    }

    fn find_unseen(&self, bytes: &[u8]) -> Option<usize> {
        const STRIDE: usize = 128;
        let mut at = 0;
        while at < bytes.len() {
            at += vector::ascii_len(&bytes[at..], Stop::NonAscii);
            match bytes[at..].iter().take(STRIDE).position(|&byte| self.unseen[usize::from(byte)]) {
                Some(found) => return Some(at + found),
                None => at += STRIDE,
            }
        }
        None
    }

    pub(super) fn excerpts(&self) -> &[u8] {
        &self.excerpts
    }
}
