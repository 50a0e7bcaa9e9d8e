//! The trait over which the vector algorithms are written, and the search for the end of ASCII.
//!
//! Every function here requires that the processor has the instructions of `V`, and is inlined
//! into a caller that is compiled for them.

use super::Stop;

/// A little-endian register of 32-bit lanes, each of which is two 16-bit units.
///
/// # Safety
///
/// Each method requires the instructions of the implementing type. One that takes a pointer
/// requires it to be valid for [`BYTES`](Self::BYTES) bytes, however few it uses.
pub(super) trait Vector: Copy {
    const BYTES: usize;
    /// One truth value a lane.
    type Mask: Copy;

    unsafe fn splat(lane: u32) -> Self;
    unsafe fn load(from: *const u8) -> Self;
    /// Spreads the 16-bit units over two registers, one a lane.
    unsafe fn widen(self) -> [Self; 2];
    /// Stores the low byte of each 16-bit unit. All must be ASCII.
    unsafe fn store_narrowed_16(self, to: *mut u8);
    /// The same for this vector and then `next`. `to` must be valid for two vectors.
    #[inline(always)]
    unsafe fn store_narrowed_pair(self, next: Self, to: *mut u8) {
        // SAFETY: the caller vouches for the instructions and the pointer.
        unsafe {
            self.store_narrowed_16(to);
            next.store_narrowed_16(to.add(Self::BYTES / 2));
        }
    }
    /// Stores the low byte of each lane. All must be ASCII.
    unsafe fn store_narrowed_32(self, to: *mut u8);
    /// Stores the first byte of each lane and those after it that have their top bit set, with
    /// no gaps, and returns their number.
    unsafe fn store_packed(self, to: *mut u8) -> usize;
    /// The same for each unit.
    unsafe fn store_packed_16(self, to: *mut u8) -> usize;
    /// The same for each unit, lengthened by the matching unit of `third`. That is either 0, or a
    /// byte with its top bit set that follows two others. `to` must be valid for two vectors.
    #[inline(always)]
    unsafe fn store_packed_24(self, third: Self, to: *mut u8) -> usize {
        // SAFETY: the caller vouches for the instructions, and `len` is less than a vector.
        unsafe {
            let (units, third) = (self.widen(), third.widen());
            let len = units[0].or(third[0].shift_left(16)).store_packed(to);
            len + units[1].or(third[1].shift_left(16)).store_packed(to.add(len))
        }
    }

    unsafe fn swap_bytes_16(self) -> Self;
    unsafe fn swap_bytes_32(self) -> Self;
    unsafe fn and(self, other: Self) -> Self;
    unsafe fn or(self, other: Self) -> Self;
    unsafe fn add(self, other: Self) -> Self;
    unsafe fn shift_left(self, bits: u32) -> Self;
    unsafe fn shift_right(self, bits: u32) -> Self;
    unsafe fn shift_left_16(self, bits: u8) -> Self;
    unsafe fn shift_right_16(self, bits: u8) -> Self;
    /// Subtracts from each ASCII byte the entry of `table` that its low four bits select, wrapping.
    unsafe fn subtract_by_table(self, table: &[u8; 16]) -> Self;
    /// Whether any bit is set in both.
    unsafe fn intersects(self, other: Self) -> bool;
    /// Sets all bits of the units that are equal, and none of the others.
    unsafe fn equal_16(self, other: Self) -> Self;
    /// `mask` is a result of [`equal_16`](Self::equal_16).
    unsafe fn select_16(mask: Self, if_true: Self, if_false: Self) -> Self;

    /// Both sides must be below 2³¹.
    unsafe fn greater(self, other: Self) -> Self::Mask;
    unsafe fn equal(self, other: Self) -> Self::Mask;
    unsafe fn select(mask: Self::Mask, if_true: Self, if_false: Self) -> Self;
    unsafe fn any(mask: Self::Mask) -> bool;
    unsafe fn differ(left: Self::Mask, right: Self::Mask) -> bool;
}

/// Defines `backend()` for a vector type, given its validator of UTF-8, if any, and the processor
/// features that both need.
macro_rules! backend {
    ($name:literal, $vector:ty, $utf8_blocks:expr, $is_detected:ident, $($feature:tt),+) => {
        pub(super) fn backend() -> Option<super::Backend> {
            $(#[target_feature(enable = $feature)])+
            fn ascii_blocks(bytes: &[u8], stop: super::Stop) -> usize {
                // SAFETY: this function is compiled for, and requires, the features of the type.
                unsafe { super::generic::ascii_blocks::<$vector>(bytes, stop) }
            }

            $(#[target_feature(enable = $feature)])+
            fn transcode_blocks(
                wide: super::Wide,
                from: &[u8],
                to: &mut [std::mem::MaybeUninit<u8>],
            ) -> (usize, usize) {
                // SAFETY: as above.
                unsafe { super::transcode::blocks::<$vector>(wide, from, to) }
            }

            ($(std::arch::$is_detected!($feature))&&+).then_some(super::Backend {
                name: $name,
                ascii_blocks,
                utf8_blocks: $utf8_blocks,
                transcode_blocks,
            })
        }
    };
}
pub(super) use backend;

/// Implements methods of [`Vector`] that are one expression of intrinsics each.
macro_rules! operations {
    ($(fn $name:ident($($parameters:tt)*) $(-> $output:ty)? $body:block)+) => {$(
        #[inline(always)]
        unsafe fn $name($($parameters)*) $(-> $output)? {
            // SAFETY: the trait makes the caller vouch for the instructions and the pointers.
            unsafe { $body }
        }
    )+};
}
pub(super) use operations;

/// For each value of the low four bits, the least byte above VT, ESC, SO and SI. Subtracting it
/// makes exactly those four wrap around, which sets their top bit.
const ABOVE_SHIFTS: [u8; 16] = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0x2B, 0, 0, 0x1E, 0x1F];

/// The length of a prefix of `bytes` that holds nothing to stop at.
#[inline(always)]
pub(super) unsafe fn ascii_blocks<V: Vector>(bytes: &[u8], stop: Stop) -> usize {
    // SAFETY: the caller vouches for the instructions.
    unsafe {
        match stop {
            Stop::NonAscii => ascii_blocks_until::<V, false>(bytes),
            Stop::NonAsciiOrShift => ascii_blocks_until::<V, true>(bytes),
        }
    }
}

#[inline(always)]
unsafe fn ascii_blocks_until<V: Vector, const SHIFT: bool>(bytes: &[u8]) -> usize {
    // SAFETY: the caller vouches for the instructions, and each span is checked to be in `bytes`.
    unsafe {
        if bytes.len() < V::BYTES || has_stop::<V, SHIFT>(bytes.as_ptr(), 1) {
            return 0;
        }
        // Loads that straddle cache lines cost double.
        let mut at = V::BYTES - bytes.as_ptr().addr() % V::BYTES;
        for vectors in [4, 1] {
            let span = vectors * V::BYTES;
            while at + span <= bytes.len() && !has_stop::<V, SHIFT>(bytes.as_ptr().add(at), vectors)
            {
                at += span;
            }
        }
        at
    }
}

#[inline(always)]
unsafe fn has_stop<V: Vector, const SHIFT: bool>(from: *const u8, vectors: usize) -> bool {
    // SAFETY: the caller vouches for the instructions and for that many vectors at `from`.
    unsafe {
        let mut flags = V::splat(0);
        for index in 0..vectors {
            let bytes = V::load(from.add(index * V::BYTES));
            flags = flags.or(if SHIFT { bytes.subtract_by_table(&ABOVE_SHIFTS) } else { bytes });
        }
        flags.intersects(V::splat(0x8080_8080))
    }
}

/// Byte shuffles that reverse each 16-bit and each 32-bit unit.
#[cfg(target_arch = "x86_64")]
pub(super) const SWAPS: [[u8; 16]; 2] = [
    [1, 0, 3, 2, 5, 4, 7, 6, 9, 8, 11, 10, 13, 12, 15, 14],
    [3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12],
];
