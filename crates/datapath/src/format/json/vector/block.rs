//! What the vector scanner needs of an instruction set.

use std::mem::MaybeUninit;

use super::classes::Classes;
use super::column::GROUP;

/// 64 bytes in registers. A mask has bit `n` set for byte `n`. Holding a block proves that the
/// processor has its instructions.
pub(super) trait Block: Copy {
    /// # Safety
    ///
    /// The processor must have this back end's instructions.
    unsafe fn load(bytes: &[u8; 64]) -> Self;

    fn equal(self, byte: u8) -> u64;

    /// The bytes that are less than `bound` when taken as signed.
    fn less_signed(self, bound: i8) -> u64;

    /// The bytes that are at most `bound`.
    fn at_most(self, bound: u8) -> u64;

    /// The bytes that equal the entry of `table` at their low four bits.
    fn in_table(self, table: &[u8; 16]) -> u64;

    /// Sets bit 5 of each byte, which makes letters lower case and square brackets curly.
    fn folded(self) -> Self;

    #[inline(always)]
    fn classes(self) -> Classes {
        Classes::by_comparing(self)
    }

    /// As [`Self::gather`] for a group of blocks that starts at `base`. Tells how many it found.
    ///
    /// # Safety
    ///
    /// The processor must have this back end's instructions, and `tags` and `offsets` must have
    /// room for 64 entries a block.
    #[inline(always)]
    unsafe fn gather_group(
        group: &[[u8; 64]],
        masks: &[u64; GROUP],
        mut base: u32,
        tags: *mut u8,
        offsets: *mut u32,
    ) -> usize {
        let mut found = 0;
        for (bytes, &mask) in group.iter().zip(masks) {
            // SAFETY: the caller vouches for both, and each earlier block took 64 entries at most.
            unsafe {
                let (tags, offsets) = (tags.add(found).cast(), offsets.add(found).cast());
                Self::load(bytes).gather(bytes, mask, base, &mut *tags, &mut *offsets);
            }
            found += mask.count_ones() as usize;
            base += 64;
        }
        found
    }

    /// Writes the value and the offset of each byte of `mask`, in order. What lies beyond them in
    /// `tags` and `offsets` is scratch.
    #[inline(always)]
    fn gather(
        self,
        bytes: &[u8; 64],
        mut mask: u64,
        base: u32,
        tags: &mut [MaybeUninit<u8>; 64],
        offsets: &mut [MaybeUninit<u32>; 64],
    ) {
        // Whole groups cost a few idle writes and save most of the mispredicted exits.
        for (tags, offsets) in
            tags.as_chunks_mut::<4>().0.iter_mut().zip(offsets.as_chunks_mut::<4>().0)
        {
            for slot in 0..4 {
                let bit = mask.trailing_zeros();
                tags[slot].write(bytes[bit as usize % 64]);
                offsets[slot].write(base + bit);
                mask &= mask.wrapping_sub(1);
            }
            if mask == 0 {
                break;
            }
        }
    }
}

/// The table for [`Block::in_table`] of ASCII bytes that differ in their low four bits.
pub(super) const fn table(members: &[u8]) -> [u8; 16] {
    // An entry that differs from its place in the low bits matches nothing.
    let mut table = [0; 16];
    table[0] = 1;
    let mut at = 0;
    while at < members.len() {
        table[(members[at] & 15) as usize] = members[at];
        at += 1;
    }
    table
}

pub(super) const DIGITS: [u8; 16] = table(b"0123456789");

/// The runs of `within` that begin at one of `starts`, from there to their end.
#[inline(always)]
pub(super) fn runs_from(starts: u64, within: u64) -> u64 {
    within & !within.wrapping_add(starts)
}
