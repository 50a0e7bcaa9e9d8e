//! Checks every number of a block at once.

use super::block::{Block, DIGITS, after, runs_from};

/// What the last byte of the previous block was, one bit a fact.
#[derive(Default)]
pub(super) struct Numbers {
    in_number: u64,
    leading_zero: u64,
    /// The bits named below, which only numbers with more than digits set.
    marks: u64,
}

/// A sign or a point.
const NEEDS_DIGIT: u32 = 0;
const EXPONENT_MARK: u32 = 1;
const LEADING_MINUS: u32 = 2;
const PAST_POINT: u32 = 3;
const PAST_EXPONENT: u32 = 4;

impl Numbers {
    /// Not zero if a word that starts like a number is none.
    #[inline(always)]
    pub(super) fn errors(&mut self, block: impl Block, words: u64, word_starts: u64) -> u64 {
        let (digits, minuses) = (block.in_table(&DIGITS), block.equal(b'-'));
        let numbers =
            runs_from((word_starts & (digits | minuses)) | (self.in_number & words), words);
        self.in_number = numbers >> 63;

        let (mut errors, mut integer_starts) = (0, word_starts);
        let others = numbers & !digits;
        if others | self.marks != 0 {
            let (before, mut marks) = (self.marks, 0);
            // The bytes after those of `$mask`, across the block's edge.
            macro_rules! after {
                ($mask:expr, $fact:expr) => {{
                    marks |= $mask >> 63 << $fact;
                    $mask << 1 | (before >> $fact & 1)
                }};
            }
            let signs = (minuses | block.equal(b'+')) & others;
            let points = block.equal(b'.') & others;
            let exponents = block.folded().equal(b'e') & others;
            let after_exponent = after!(exponents, EXPONENT_MARK);
            errors |= others & !(signs | points | exponents);
            errors |= after!(signs | points, NEEDS_DIGIT) & !digits;
            errors |= after_exponent & !(digits | signs);
            errors |= signs & !(word_starts | after_exponent);

            // A number has one point and one exponent at most, in that order.
            let past_point = runs_from(points | (before >> PAST_POINT & 1 & numbers), numbers);
            let past_exponent =
                runs_from(exponents | (before >> PAST_EXPONENT & 1 & numbers), numbers);
            let after_any_exponent = after!(past_exponent, PAST_EXPONENT);
            errors |= points & (after!(past_point, PAST_POINT) | after_any_exponent);
            errors |= exponents & after_any_exponent;

            integer_starts |= after!(signs & word_starts, LEADING_MINUS);
            self.marks = marks;
        }
        errors | (after(integer_starts & block.equal(b'0'), &mut self.leading_zero) & digits)
    }
}
