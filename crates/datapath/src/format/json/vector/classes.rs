//! Nine classes of byte in four masks. Forming a mask costs far more than combining two.

use super::block::{Block, DIGITS, table};

const BLANKS: &[u8] = b" \t\n\r";
const SINGLED_OUT: &[u8] = b"0-\n";

pub(super) const BLANK_TABLE: [u8; 16] = table(BLANKS);
pub(super) const SINGLED_OUT_TABLE: [u8; 16] = table(SINGLED_OUT);
/// Folding makes the square brackets curly, but also two control bytes a comma and a colon.
pub(super) const FOLDED_PUNCTUATION_TABLE: [u8; 16] = table(b"{}:,");

/// In order: blanks and digits; control bytes and punctuation; zero, minus and line feed; digits
/// and punctuation.
#[derive(Clone, Copy)]
pub(super) struct Classes(pub(super) [u64; 4]);

impl Classes {
    /// Bit `n` of each ASCII byte's entry tells whether it is in mask `n`.
    #[cfg(target_arch = "x86_64")]
    pub(super) const TABLE: [u8; 128] = {
        use crate::tape::word::set_of;
        let (mut table, mut byte) = ([0; 128], 0);
        while byte < 128 {
            let (is_digit, is_punctuation) =
                ((byte as u8).is_ascii_digit(), set_of(b"{}[]:,")[byte]);
            table[byte] = (set_of(BLANKS)[byte] || is_digit) as u8
                | ((byte < 0x20 || is_punctuation) as u8) << 1
                | (set_of(SINGLED_OUT)[byte] as u8) << 2
                | ((is_digit || is_punctuation) as u8) << 3;
            byte += 1;
        }
        table
    };

    /// For instruction sets that cannot look up [`Self::TABLE`].
    #[inline(always)]
    pub(super) fn by_comparing(block: impl Block) -> Self {
        let (digits, controls) = (block.in_table(&DIGITS), block.at_most(0x1F));
        let punctuation = block.folded().in_table(&FOLDED_PUNCTUATION_TABLE) & !controls;
        let blanks = block.in_table(&BLANK_TABLE);
        let singled_out = block.in_table(&SINGLED_OUT_TABLE);
        Self([blanks | digits, controls | punctuation, singled_out, digits | punctuation])
    }

    #[inline(always)]
    pub(super) fn blanks(self) -> u64 {
        self.0[0] & !self.0[3]
    }

    #[inline(always)]
    pub(super) fn digits(self) -> u64 {
        self.0[0] & self.0[3]
    }

    #[inline(always)]
    pub(super) fn controls(self) -> u64 {
        self.0[1] & !self.0[3]
    }

    #[inline(always)]
    pub(super) fn punctuation(self) -> u64 {
        self.0[1] & self.0[3]
    }

    #[inline(always)]
    pub(super) fn zeros(self) -> u64 {
        self.0[2] & self.0[3]
    }

    #[inline(always)]
    pub(super) fn minuses(self) -> u64 {
        self.0[2] & !self.0[0]
    }

    #[inline(always)]
    pub(super) fn line_feeds(self) -> u64 {
        self.0[2] & self.0[1]
    }
}
