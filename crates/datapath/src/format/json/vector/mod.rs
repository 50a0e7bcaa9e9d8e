//! The scanner that takes 64 bytes at a time. It accepts plain JSON or changes nothing.
//!
//! `tokens` finds the tokens and checks strings and numbers; `structure` checks their order and
//! pairs the brackets. Both are written once over [`Block`].
#![allow(unsafe_code)]
#![cfg_attr(
    not(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little"))),
    allow(dead_code)
)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod block;
mod classes;
mod column;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
mod neon;
mod numbers;
mod structure;
mod tokens;

use std::sync::LazyLock;

use self::block::Block;
use super::grammar::Grammar;
use crate::tape::index::TokenIndex;

/// A stretch of text to index.
pub(super) struct Job<'a> {
    pub(super) text: &'a [u8],
    /// Between two tokens.
    pub(super) start: usize,
    /// As [`safe_end`] gives it.
    pub(super) end: usize,
    pub(super) index: &'a mut TokenIndex,
    pub(super) grammar: &'a mut Grammar,
}

/// What was indexed.
pub(super) struct Progress {
    /// The job's end, or the start of a string that the end cuts.
    pub(super) end: usize,
    pub(super) line_feeds: usize,
    /// Bytes that do not start a character. Columns need them only if there is no line feed, and
    /// otherwise they are not counted.
    pub(super) continuations: usize,
}

/// A vector scanner that this processor can run.
#[derive(Debug, Clone, Copy)]
pub(super) struct Scanner {
    name: &'static str,
    run: unsafe fn(Job<'_>) -> Option<Progress>,
}

impl Scanner {
    /// Best first.
    pub(super) fn available() -> Vec<Self> {
        let scanners: &[Option<Self>] = &[
            #[cfg(target_arch = "x86_64")]
            avx512::scanner(),
            #[cfg(target_arch = "x86_64")]
            avx2::scanner(),
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            neon::scanner(),
        ];
        scanners.iter().flatten().copied().collect()
    }

    /// The best scanner that `BYTEPATH_SIMD` allows.
    pub(super) fn chosen() -> Option<Self> {
        static CHOSEN: LazyLock<Option<Scanner>> = LazyLock::new(|| {
            let cap = std::env::var("BYTEPATH_SIMD").unwrap_or_default();
            Scanner::available()
                .into_iter()
                .find(|scanner| cap != "portable" && (cap != "avx2" || scanner.name != "avx512"))
        });
        *CHOSEN
    }

    pub(super) fn scan(self, job: Job<'_>) -> Option<Progress> {
        // SAFETY: a back end gives out its scanner only on a processor that has its instructions.
        unsafe { (self.run)(job) }
    }
}

/// The last offset in `start..=goal` that cuts no number, literal or escape.
pub(super) fn safe_end(text: &[u8], start: usize, goal: usize) -> usize {
    let is_safe =
        |byte: &u8| matches!(byte, b' ' | b'\n' | b',' | b':' | b'[' | b']' | b'{' | b'}' | 0x80..);
    text[start..goal].iter().rposition(is_safe).map_or(start, |last| start + last + 1)
}

/// # Safety
///
/// The processor must have `B`'s instructions.
#[inline(always)]
unsafe fn read<B: Block>(job: Job<'_>) -> Option<Progress> {
    let Job { text, start, end, index, grammar } = job;
    let (text, first_row) = (&text[..end], index.len());
    // SAFETY: the caller vouches for the processor.
    let progress = unsafe { tokens::find::<B>(text, start, index) };
    // SAFETY: as above.
    if progress.is_some() && unsafe { structure::check::<B>(text, first_row, index, grammar) } {
        return progress;
    }
    index.truncate(first_row);
    None
}
