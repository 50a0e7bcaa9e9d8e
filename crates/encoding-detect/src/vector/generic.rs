//! The vector algorithms, written once.
//!
//! Every function here requires that the processor has the instructions of `V`, and is inlined
//! into a caller that is compiled for them.

use super::Stop;
use crate::unicode::{ByteOrder, Wide};

/// A little-endian register of 32-bit lanes.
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
    /// Stores the low byte of each lane. All must be ASCII.
    unsafe fn store_narrowed_32(self, to: *mut u8);
    /// Stores the first byte of each lane and those after it that have their top bit set, with
    /// no gaps, and returns their number.
    unsafe fn store_packed(self, to: *mut u8) -> usize;

    unsafe fn swap_bytes_16(self) -> Self;
    unsafe fn swap_bytes_32(self) -> Self;
    unsafe fn and(self, other: Self) -> Self;
    unsafe fn or(self, other: Self) -> Self;
    unsafe fn add(self, other: Self) -> Self;
    unsafe fn shift_left(self, bits: u32) -> Self;
    unsafe fn shift_right(self, bits: u32) -> Self;
    /// Subtracts from each ASCII byte the entry of `table` that its low four bits select, wrapping.
    unsafe fn subtract_by_table(self, table: &[u8; 16]) -> Self;
    /// Whether any bit is set in both.
    unsafe fn intersects(self, other: Self) -> bool;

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
            fn transcode_blocks(wide: super::Wide, from: &[u8], to: &mut [u8]) -> (usize, usize) {
                // SAFETY: as above.
                unsafe { super::generic::transcode_blocks::<$vector>(wide, from, to) }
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

/// Converts leading blocks of well-formed input, and returns the bytes read and written.
#[inline(always)]
pub(super) unsafe fn transcode_blocks<V: Vector>(
    wide: Wide,
    input: &[u8],
    output: &mut [u8],
) -> (usize, usize) {
    // SAFETY: the caller vouches for the instructions.
    unsafe {
        match wide {
            Wide::Utf16(ByteOrder::Little) => utf16_blocks::<V, false>(input, output),
            Wide::Utf16(ByteOrder::Big) => utf16_blocks::<V, true>(input, output),
            Wide::Utf32(ByteOrder::Little) => utf32_blocks::<V, false>(input, output),
            Wide::Utf32(ByteOrder::Big) => utf32_blocks::<V, true>(input, output),
        }
    }
}

#[inline(always)]
unsafe fn utf16_blocks<V: Vector, const SWAP: bool>(
    input: &[u8],
    output: &mut [u8],
) -> (usize, usize) {
    let ends_in_high_surrogate =
        |end: usize| end > 0 && input[end - 1 - usize::from(SWAP)] & 0xFC == 0xD8;
    if input.len() < V::BYTES {
        return (0, 0);
    }
    let (mut read, mut written) = (0, 0);
    // SAFETY: the caller vouches for the instructions. No pointer is more than one vector past
    // `read` or `written`, and the loop runs only while two vectors remain on both sides.
    unsafe {
        // Loading a block early hides its latency where loads must wait for the addresses of
        // earlier stores, which here depend on the text.
        let mut ahead = V::load(input.as_ptr());
        while read + 2 * V::BYTES <= input.len() && written + 2 * V::BYTES <= output.len() {
            let (from, to) = (input.as_ptr().add(read), output.as_mut_ptr().add(written));
            let units = swapped_16::<V, SWAP>(ahead);
            ahead = V::load(from.add(V::BYTES));
            if !units.intersects(V::splat(0xFF80_FF80)) {
                units.store_narrowed_16(to);
                written += V::BYTES / 2;
            } else {
                let [mut first, mut second] = units.widen();
                if V::any(is_surrogate(first)) || V::any(is_surrogate(second)) {
                    let next = swapped_16::<V, SWAP>(V::load(from.add(2))).widen();
                    // Each lane checks the unit after it, so a block's first needs its own check.
                    let starts_low = input[read + usize::from(!SWAP)] & 0xFC == 0xDC;
                    let (Some(low), Some(high), true) = (
                        utf8_of_pairs(first, next[0]),
                        utf8_of_pairs(second, next[1]),
                        starts_low == ends_in_high_surrogate(read),
                    ) else {
                        break;
                    };
                    (first, second) = (low, high);
                } else {
                    (first, second) = (utf8_of_bmp(first), utf8_of_bmp(second));
                }
                let len = first.store_packed(to);
                written += len + second.store_packed(to.add(len));
            }
            read += V::BYTES;
        }
    }
    // Take back half a pair: its high surrogate has written three bytes.
    if ends_in_high_surrogate(read) { (read - 2, written - 3) } else { (read, written) }
}

#[inline(always)]
unsafe fn swapped_16<V: Vector, const SWAP: bool>(units: V) -> V {
    // SAFETY: the caller vouches for the instructions.
    if SWAP { unsafe { units.swap_bytes_16() } } else { units }
}

/// The UTF-8 of UTF-16 `units`, given the unit after each, or `None` if a surrogate is unpaired.
/// A high surrogate gives the first three bytes of its character, and the low one the last.
#[inline(always)]
unsafe fn utf8_of_pairs<V: Vector>(units: V, next: V) -> Option<V> {
    // SAFETY: the caller vouches for the instructions.
    unsafe {
        let kind = V::splat(0xFC00);
        let is_high = units.and(kind).equal(V::splat(0xD800));
        let is_low = units.and(kind).equal(V::splat(0xDC00));
        if V::differ(is_high, next.and(kind).equal(V::splat(0xDC00))) {
            return None;
        }
        let offset = V::splat(0x1_0000u32.wrapping_sub((0xD800 << 10) + 0xDC00));
        let leading = utf8_of_astral(units.shift_left(10).add(next).add(offset));
        let lanes = V::select(is_high, leading.and(V::splat(0x00FF_FFFF)), utf8_of_bmp(units));
        Some(V::select(is_low, units.and(V::splat(0x3F)).or(V::splat(0x80)), lanes))
    }
}

#[inline(always)]
unsafe fn utf32_blocks<V: Vector, const SWAP: bool>(
    input: &[u8],
    output: &mut [u8],
) -> (usize, usize) {
    let (mut read, mut written) = (0, 0);
    // SAFETY: the caller vouches for the instructions, and a vector remains on both sides.
    unsafe {
        while read + V::BYTES <= input.len() && written + V::BYTES <= output.len() {
            let (units, to) = (V::load(input.as_ptr().add(read)), output.as_mut_ptr().add(written));
            let units = if SWAP { units.swap_bytes_32() } else { units };
            if !units.intersects(V::splat(!0x7F)) {
                units.store_narrowed_32(to);
                written += V::BYTES / 4;
            } else {
                let plane = units.shift_right(16);
                if V::any(plane.greater(V::splat(0x10))) || V::any(is_surrogate(units)) {
                    break;
                }
                let is_astral = plane.greater(V::splat(0));
                let lanes = V::select(is_astral, utf8_of_astral(units), utf8_of_bmp(units));
                written += lanes.store_packed(to);
            }
            read += V::BYTES;
        }
    }
    (read, written)
}

#[inline(always)]
unsafe fn is_surrogate<V: Vector>(units: V) -> V::Mask {
    // SAFETY: the caller vouches for the instructions.
    unsafe { units.and(V::splat(!0x7FF)).equal(V::splat(0xD800)) }
}

/// The one to three UTF-8 bytes of each code point below U+10000, first byte lowest.
#[inline(always)]
unsafe fn utf8_of_bmp<V: Vector>(code: V) -> V {
    // SAFETY: the caller vouches for the instructions.
    unsafe {
        let middle = code.shift_left(2).and(V::splat(0x3F00));
        let last = code.shift_left(16).and(V::splat(0x3F_0000));
        let three = code.shift_right(12).or(middle).or(last).or(V::splat(0x80_80E0));
        let two = three.shift_right(8).or(V::splat(0x40));
        let several = V::select(code.greater(V::splat(0x7FF)), three, two);
        V::select(code.greater(V::splat(0x7F)), several, code)
    }
}

/// The four UTF-8 bytes of each code point from U+10000 on, first byte lowest.
#[inline(always)]
unsafe fn utf8_of_astral<V: Vector>(code: V) -> V {
    // SAFETY: the caller vouches for the instructions.
    unsafe {
        let second = code.shift_right(4).and(V::splat(0x3F00));
        let third = code.shift_left(10).and(V::splat(0x3F_0000));
        let fourth = code.shift_left(24).and(V::splat(0x3F00_0000));
        code.shift_right(18).or(second).or(third).or(fourth).or(V::splat(0x8080_80F0))
    }
}

/// How to pack four lanes with a byte shuffle, for processors that cannot compress bytes.
///
/// Bit `n` of an index says that lane `n` holds an even number of bytes, and bit `4 + n` that it
/// holds more than two.
#[repr(align(16))]
pub(super) struct Packing {
    pub(super) shuffles: [[u8; 16]; 256],
    pub(super) lengths: [u8; 256],
}

pub(super) static PACKING: Packing = {
    let mut packing = Packing { shuffles: [[0; 16]; 256], lengths: [0; 256] };
    let mut index = 0;
    while index < 256 {
        let mut byte = 0;
        while byte < 16 {
            let lane = byte / 4;
            if byte % 4 <= (index >> lane & 1) + 2 * (index >> (4 + lane) & 1) {
                packing.shuffles[index][packing.lengths[index] as usize] = byte as u8;
                packing.lengths[index] += 1;
            }
            byte += 1;
        }
        index += 1;
    }
    packing
};

/// Byte shuffles that reverse each 16-bit and each 32-bit unit.
#[cfg(target_arch = "x86_64")]
pub(super) const SWAPS: [[u8; 16]; 2] = [
    [1, 0, 3, 2, 5, 4, 7, 6, 9, 8, 11, 10, 13, 12, 15, 14],
    [3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12],
];
