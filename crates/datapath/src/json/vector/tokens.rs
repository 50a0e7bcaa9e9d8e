//! Finds where tokens start, and checks the inside of strings and numbers.

use super::Progress;
use super::block::{Block, DIGITS, after, table};
use super::numbers::Numbers;
use crate::error::count_chars;
use crate::json::index::Index;

const BLANKS: [u8; 16] = table(b" \t\n\r");
/// Matched after folding, which also lets two control bytes in. No token has their tag.
const PUNCTUATION: [u8; 16] = table(b"{}:,");

/// Appends the tokens of `text[start..]` to `index`, which has room for one a byte and a block more.
///
/// # Safety
///
/// The processor must have `B`'s instructions.
#[inline(always)]
pub(super) unsafe fn find<B: Block>(
    text: &[u8],
    start: usize,
    index: &mut Index,
) -> Option<Progress> {
    let (whole, tail) = text[start..].as_chunks::<64>();
    let mut padded = [b' '; 64];
    padded[..tail.len()].copy_from_slice(tail);

    let (first_row, room) = (index.len(), (whole.len() + 1) * 64);
    let tags = &mut index.tags.spare_capacity_mut()[..room];
    let offsets = &mut index.offsets.spare_capacity_mut()[..room];
    let (mut found, mut base, mut state) = (0, start as u32, State::default());
    for blocks in [whole, std::slice::from_ref(&padded)] {
        for bytes in blocks {
            // SAFETY: the caller vouches for the processor.
            let block = unsafe { B::load(bytes) };
            let starts = state.token_starts(block);
            // SAFETY: each earlier block found 64 tokens at most, so 64 slots of `room` are left.
            let (tags, offsets) = unsafe {
                (
                    &mut *tags.as_mut_ptr().add(found).cast(),
                    &mut *offsets.as_mut_ptr().add(found).cast(),
                )
            };
            block.gather(bytes, starts, base, tags, offsets);
            found += starts.count_ones() as usize;
            base += 64;
        }
    }
    if state.errors != 0 {
        return None;
    }
    // SAFETY: `gather` wrote the first `found` spare slots of both columns.
    unsafe {
        index.tags.set_len(first_row + found);
        index.offsets.set_len(first_row + found);
    }

    let mut progress = Progress {
        end: text.len(),
        line_feeds: state.line_feeds,
        continuations: state.continuations,
    };
    if state.in_string != 0 {
        index.tags.pop();
        progress.end = index.offsets.pop()? as usize;
        let cut = &text[progress.end..];
        progress.continuations -= cut.len() - count_chars(cut) as usize;
    }
    index.spans.resize(index.len(), 0);
    Some(progress)
}

/// What one block passes on to the next.
#[derive(Default)]
struct State {
    errors: u64,
    /// All ones inside a string.
    in_string: u64,
    in_word: u64,
    /// Bit 0: the first byte is escaped. Bits 1 to 4: the first four must be hexadecimal digits.
    escape: u64,
    numbers: Numbers,
    line_feeds: usize,
    continuations: usize,
}

impl State {
    #[inline(always)]
    fn token_starts(&mut self, block: impl Block) -> u64 {
        let mut quotes = block.equal(b'"');
        let backslashes = block.equal(b'\\');
        if backslashes | self.escape != 0 {
            quotes &= !self.escaped(block, backslashes, quotes);
        }
        // From each opening quote up to, but not with, its closing quote.
        let strings = block.prefix_parity(quotes) ^ self.in_string;
        self.in_string = (strings as i64 >> 63) as u64;
        self.errors |= block.at_most(0x1F) & strings;

        let punctuation = block.folded().in_table(&PUNCTUATION);
        let words = !(strings | quotes | punctuation | block.in_table(&BLANKS));
        let word_starts = words & !after(words, &mut self.in_word);
        self.errors |= self.numbers.errors(block, words, word_starts);

        self.line_feeds += block.equal(b'\n').count_ones() as usize;
        self.continuations += block.less_signed(-64).count_ones() as usize;
        word_starts | (quotes & strings) | (punctuation & !strings)
    }

    /// The bytes that a backslash escapes, each of them checked.
    #[inline(always)]
    fn escaped(&mut self, block: impl Block, backslashes: u64, quotes: u64) -> u64 {
        const EVEN: u64 = 0x5555_5555_5555_5555;
        let first_is_escaped = self.escape & 1;
        // In a run of backslashes every other one escapes, beginning with the first.
        let runs = backslashes & !first_is_escaped;
        let from_even = super::block::runs_from(runs & !(runs << 1) & EVEN, runs);
        let escapers = (from_even & EVEN) | (runs & !from_even & !EVEN);
        let escaped = escapers << 1 | first_is_escaped;

        let letters = block.in_table(&const { table(b"bfntu/") }) | block.equal(b'r');
        let units = u128::from(escaped & block.equal(b'u'));
        let must_be_hex =
            units << 1 | units << 2 | units << 3 | units << 4 | u128::from(self.escape >> 1);
        let hex = block.in_table(&DIGITS) | block.folded().in_table(&const { table(b"abcdef") });
        self.errors |= (escaped & !(letters | quotes | backslashes)) | (must_be_hex as u64 & !hex);
        self.escape = escapers >> 63 | ((must_be_hex >> 64) as u64) << 1;
        escaped
    }
}
