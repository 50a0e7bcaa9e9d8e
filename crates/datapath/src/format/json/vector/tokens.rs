//! Finds where tokens start, and checks the inside of strings and numbers.

use std::cell::Cell;

use super::Progress;
use super::block::{Block, DIGITS, runs_from, table};
use super::classes::Classes;
use super::column::{Column, GROUP};
use super::numbers::Numbers;
use crate::error::count_chars;
use crate::tape::index::TokenIndex;

/// Appends the tokens of `text[start..]` to `index`, which has room for one a byte and a block more.
///
/// # Safety
///
/// The processor must have `B`'s instructions.
#[inline(always)]
pub(super) unsafe fn find<B: Block>(
    text: &[u8],
    start: usize,
    index: &mut TokenIndex,
) -> Option<Progress> {
    let (whole, tail) = text[start..].as_chunks::<64>();
    let mut padded = [b' '; 64];
    padded[..tail.len()].copy_from_slice(tail);

    let (first_row, room) = (index.len(), (whole.len() + 1) * 64);
    let tags = &mut index.tags.spare_capacity_mut()[..room];
    let offsets = &mut index.offsets.spare_capacity_mut()[..room];
    let mut scratch = Scratch::take();
    let masks = &mut *scratch.0;
    masks.words.roll_empty();
    masks.numbers.restart();
    let (mut found, mut base, mut state) = (0, start as u32, State::default());
    let last = (!tail.is_empty()).then_some(std::slice::from_ref(&padded));
    for group in whole.chunks(GROUP).chain(last) {
        // Tells the compiler that no column is indexed out of bounds.
        let group = &group[..group.len().min(GROUP)];
        for (at, bytes) in group.iter().enumerate() {
            // SAFETY: the caller vouches for the processor.
            state.classify(unsafe { B::load(bytes) }, masks, at);
        }
        state.find_starts(masks, group.len());
        // SAFETY: as above.
        state.errors |= unsafe { masks.numbers.errors::<B>(group, &masks.words) };
        masks.words.roll(group.len());
        if state.line_feed_count == 0 {
            for bytes in group {
                // SAFETY: as above.
                state.continuation_count +=
                    unsafe { B::load(bytes) }.less_signed(-64).count_ones() as usize;
            }
        }

        // SAFETY: the processor as above. Each earlier block found 64 tokens at most, so 64 slots
        // of `room` are left for each of these.
        found += unsafe {
            let (tags, offsets) = (tags.as_mut_ptr().add(found), offsets.as_mut_ptr().add(found));
            B::gather_group(group, &masks.starts, base, tags.cast(), offsets.cast())
        };
        base += 64 * group.len() as u32;
    }
    scratch.keep();
    if state.errors != 0 {
        return None;
    }
    // SAFETY: `gather_group` wrote the first `found` spare slots of both columns.
    unsafe {
        index.tags.set_len(first_row + found);
        index.offsets.set_len(first_row + found);
    }

    let mut progress = Progress {
        end: text.len(),
        line_feeds: state.line_feed_count,
        continuations: state.continuation_count,
    };
    if state.in_string != 0 {
        index.tags.pop();
        progress.end = index.offsets.pop()? as usize;
        let (before, cut) = text.split_at(progress.end);
        // `12"` is one word in lenient JSON, and without the quote nothing would turn it down.
        if before.last().is_some_and(u8::is_ascii_digit) {
            return None;
        }
        if progress.line_feeds == 0 {
            progress.continuations -= cut.len() - count_chars(cut) as usize;
        }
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
    /// Bit 0: the first byte is escaped. Bits 1 to 4: the first four must be hexadecimal digits.
    escape: u64,
    line_feed_count: usize,
    continuation_count: usize,
}

/// Each thread keeps its masks between jobs, because clearing them costs as much as a small job.
struct Scratch(Box<Masks>);

thread_local! {
    static SCRATCH: Cell<Option<Scratch>> = const { Cell::new(None) };
}

impl Scratch {
    #[inline]
    fn take() -> Self {
        SCRATCH.try_with(Cell::take).ok().flatten().unwrap_or_else(|| Self(Box::new(Masks::NEW)))
    }

    #[inline]
    fn keep(self) {
        // A thread that is ending has nowhere to keep it.
        _ = SCRATCH.try_with(|scratch| scratch.set(Some(self)));
    }
}

/// The masks of one group of blocks.
struct Masks {
    quotes: [u64; GROUP],
    /// All ones for a block that starts inside a string.
    in_string: [u64; GROUP],
    classes: [[u64; GROUP]; 4],
    /// The bytes of numbers and literals, and of whatever else is out of place.
    words: Column,
    starts: [u64; GROUP],
    numbers: Numbers,
}

impl Masks {
    const NEW: Self = Self {
        quotes: [0; GROUP],
        in_string: [0; GROUP],
        classes: [[0; GROUP]; 4],
        words: Column::EMPTY,
        starts: [0; GROUP],
        numbers: Numbers::NEW,
    };
}

impl State {
    #[inline(always)]
    fn classify(&mut self, block: impl Block, masks: &mut Masks, at: usize) {
        let mut quotes = block.equal(b'"');
        let backslashes = block.equal(b'\\');
        if backslashes | self.escape != 0 {
            quotes &= !self.escaped(block, backslashes, quotes);
        }
        (masks.quotes[at], masks.in_string[at]) = (quotes, self.in_string);
        self.in_string ^= u64::from(quotes.count_ones() & 1).wrapping_neg();
        for (column, mask) in masks.classes.iter_mut().zip(block.classes().0) {
            column[at] = mask;
        }
    }

    #[inline(always)]
    fn find_starts(&mut self, masks: &mut Masks, blocks: usize) {
        for at in 0..blocks {
            let [a, b, c, d] = &masks.classes;
            let (classes, quotes) = (Classes([a[at], b[at], c[at], d[at]]), masks.quotes[at]);
            // Each string from its opening quote up to, but not with, its closing one.
            let strings = masks.in_string[at] ^ prefix_parity(quotes);
            masks.words.set(at, !(strings | quotes | classes.punctuation() | classes.blanks()));
            masks.starts[at] = (quotes & strings) | (classes.punctuation() & !strings);
            masks.numbers.set(at, classes);
            self.errors |= classes.controls() & strings;
            self.line_feed_count += classes.line_feeds().count_ones() as usize;
        }
        for at in 0..blocks {
            let words = masks.words.get(at);
            masks.starts[at] |= words.bits & !words.after(1);
        }
    }

    /// The bytes that a backslash escapes, each of them checked.
    #[inline(always)]
    fn escaped(&mut self, block: impl Block, backslashes: u64, quotes: u64) -> u64 {
        const EVEN: u64 = 0x5555_5555_5555_5555;
        let first_is_escaped = self.escape & 1;
        // In a run of backslashes every other one escapes, beginning with the first.
        let runs = backslashes & !first_is_escaped;
        let from_even = runs_from(runs & !(runs << 1) & EVEN, runs);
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

/// Bit `n` becomes the parity of bits 0 to `n`.
#[inline(always)]
fn prefix_parity(bits: u64) -> u64 {
    [1, 2, 4, 8, 16, 32].into_iter().fold(bits, |bits, shift| bits ^ bits << shift)
}
