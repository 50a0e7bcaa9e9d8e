//! Checks every number of a group at once.
//!
//! Each rule looks a few bytes back. A word that starts with a digit or a minus is thereby held to
//! the grammar byte by byte, and any other word is a literal or an unknown token.

use super::block::{Block, runs_from};
use super::classes::Classes;
use super::column::{Column, Mask};

pub(super) struct Numbers {
    digits: Column,
    zeros: Column,
    minuses: Column,
    // These are filled only for groups that have more than plain integers.
    pluses: Column,
    points: Column,
    exponents: Column,
    /// Whether the previous group had more than plain integers.
    had_marks: bool,
}

impl Numbers {
    pub(super) const NEW: Self = Self {
        digits: Column::EMPTY,
        zeros: Column::EMPTY,
        minuses: Column::EMPTY,
        pluses: Column::EMPTY,
        points: Column::EMPTY,
        exponents: Column::EMPTY,
        had_marks: false,
    };

    #[inline(always)]
    pub(super) fn restart(&mut self) {
        let Self { digits, zeros, minuses, pluses, points, exponents, had_marks } = self;
        [digits, zeros, minuses, pluses, points, exponents]
            .into_iter()
            .for_each(Column::roll_empty);
        *had_marks = false;
    }

    #[inline(always)]
    pub(super) fn set(&mut self, at: usize, classes: Classes) {
        self.digits.set(at, classes.digits());
        self.zeros.set(at, classes.zeros());
        self.minuses.set(at, classes.minuses());
    }

    /// Not zero if a number in `group`, whose blocks have been set, is malformed.
    ///
    /// # Safety
    ///
    /// The processor must have `B`'s instructions.
    #[inline(always)]
    pub(super) unsafe fn errors<B: Block>(&mut self, group: &[[u8; 64]], words: &Column) -> u64 {
        let (mut errors, mut marks) = (0, 0);
        for at in 0..group.len() {
            let (words, digits) = (words.get(at), self.digits.get(at));
            errors |= words.bits & digits.bits & self.zeros.get(at).after(1) & !words.after(2);
            marks |= words.bits & (self.minuses.get(at).bits | (digits.after(1) & !digits.bits));
        }
        let is_checked = std::mem::replace(&mut self.had_marks, marks != 0) || marks != 0;
        if is_checked {
            for (at, bytes) in group.iter().enumerate() {
                // SAFETY: the caller vouches for the processor.
                let block = unsafe { B::load(bytes) };
                self.pluses.set(at, block.equal(b'+'));
                self.points.set(at, block.equal(b'.'));
                self.exponents.set(at, block.folded().equal(b'e'));
            }
            for at in 0..group.len() {
                errors |= self.mark_errors(at, words.get(at));
            }
        }
        for column in [&mut self.digits, &mut self.zeros, &mut self.minuses] {
            column.roll(group.len());
        }
        for column in [&mut self.pluses, &mut self.points, &mut self.exponents] {
            if is_checked { column.roll(group.len()) } else { column.roll_empty() }
        }
        errors
    }

    /// The rules for signs, points and exponents.
    #[inline(always)]
    fn mark_errors(&self, at: usize, words: Mask) -> u64 {
        let [digits, minuses, pluses, points, exponents] =
            [&self.digits, &self.minuses, &self.pluses, &self.points, &self.exponents]
                .map(|column| column.get(at).and(words));
        let signs = minuses.bits | pluses.bits;
        let past_exponent = past(exponents, words);
        (words.bits & digits.after(1) & !(digits.bits | points.bits | exponents.bits))
            | ((minuses.after(1) | pluses.after(1) | points.after(1)) & !digits.bits)
            | (exponents.after(1) & digits.after(2) & !(digits.bits | signs))
            | (digits.bits & self.zeros.get(at).after(1) & minuses.after(2) & !words.after(3))
            | (points.bits & (past(points, words) | past_exponent))
            | (exponents.bits & past_exponent)
            // `past` looks back one block only, so a word that fills a block is the lexer's.
            | u64::from(words.bits == u64::MAX)
    }
}

/// The bytes that come after one of `marks` in their word, up to and with the next mark.
#[inline(always)]
fn past(marks: Mask, words: Mask) -> u64 {
    let carry = runs_from(marks.earlier, words.earlier) >> 63;
    runs_from(marks.bits | (carry & words.bits), words.bits) << 1 | carry
}
