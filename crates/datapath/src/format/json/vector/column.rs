//! One mask for each block of a group.
//!
//! Loops over columns carry nothing from one block to the next, so the compiler turns their
//! arithmetic into vector code too: several blocks an instruction.

/// How many blocks a group has at most.
pub(super) const GROUP: usize = 32;

/// Slot 0 belongs to the last block of the group before.
#[derive(Clone, Copy)]
pub(super) struct Column([u64; GROUP + 1]);

/// A block's mask, beside that of the block before it.
#[derive(Clone, Copy)]
pub(super) struct Mask {
    pub(super) bits: u64,
    pub(super) earlier: u64,
}

impl Column {
    pub(super) const EMPTY: Self = Self([0; GROUP + 1]);

    #[inline(always)]
    pub(super) fn get(&self, block: usize) -> Mask {
        Mask { bits: self.0[block + 1], earlier: self.0[block] }
    }

    #[inline(always)]
    pub(super) fn set(&mut self, block: usize, bits: u64) {
        self.0[block + 1] = bits;
    }

    /// Starts the group that follows one of `blocks` blocks.
    #[inline(always)]
    pub(super) fn roll(&mut self, blocks: usize) {
        self.0[0] = self.0[blocks];
    }

    /// Starts a group after one in which the mask was empty.
    #[inline(always)]
    pub(super) fn roll_empty(&mut self) {
        self.0[0] = 0;
    }
}

impl Mask {
    /// The bytes that stand `distance` after one of this mask.
    #[inline(always)]
    pub(super) fn after(self, distance: u32) -> u64 {
        self.bits << distance | self.earlier >> (64 - distance)
    }

    #[inline(always)]
    pub(super) fn and(self, other: Self) -> Self {
        Self { bits: self.bits & other.bits, earlier: self.earlier & other.earlier }
    }
}
