//! UTF-16 and UTF-32 to UTF-8, over any [`Vector`].
//!
//! Every function here requires that the processor has the instructions of `V`, and is inlined
//! into a caller that is compiled for them.

use std::mem::MaybeUninit;

use super::generic::Vector;
use crate::unicode::{ByteOrder, Wide};

/// Converts leading blocks of well-formed input, and returns the bytes read and written. It
/// stores only initialised bytes.
#[inline(always)]
pub(super) unsafe fn blocks<V: Vector>(
    wide: Wide,
    input: &[u8],
    output: &mut [MaybeUninit<u8>],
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
    output: &mut [MaybeUninit<u8>],
) -> (usize, usize) {
    let ends_in_high_surrogate =
        |end: usize| end > 0 && input[end - 1 - usize::from(SWAP)] & 0xFC == 0xD8;
    let (mut read, mut written) = (0, 0);
    let (input_len, room) = (input.len(), output.len());
    let fits = |read, written| read + 2 * V::BYTES <= input_len && written + 2 * V::BYTES <= room;
    let (from, to) = (input.as_ptr(), output.as_mut_ptr().cast::<u8>());
    // SAFETY: the caller vouches for the instructions. No access ends more than two vectors past
    // `read` or `written`, and each follows a check that so much `fits`.
    unsafe {
        // Each kind of text has a loop of its own, whose constants can stay in registers.
        while fits(read, written) {
            let mut units = units_at::<V, SWAP>(from.add(read));
            if !units.intersects(each(0xFF80)) {
                // So many pairs of blocks are sure to fit, and they are at least one.
                let pairs = ((input_len - read) / 2).min(room - written - V::BYTES) / V::BYTES;
                for _ in 0..pairs {
                    let first = units_at::<V, SWAP>(from.add(read));
                    let second = units_at::<V, SWAP>(from.add(read + V::BYTES));
                    if first.or(second).intersects(each(0xFF80)) {
                        if !first.intersects(each(0xFF80)) {
                            first.store_narrowed_16(to.add(written));
                            (read, written) = (read + V::BYTES, written + V::BYTES / 2);
                        }
                        break;
                    }
                    first.store_narrowed_pair(second, to.add(written));
                    (read, written) = (read + 2 * V::BYTES, written + V::BYTES);
                }
            } else if !units.intersects(each(0xF800)) {
                loop {
                    // Loading a block early hides its latency where loads must wait for the
                    // addresses of earlier stores, which here depend on the text.
                    let next = units_at::<V, SWAP>(from.add(read + V::BYTES));
                    written += utf8_below_800(units).store_packed_16(to.add(written));
                    (read, units) = (read + V::BYTES, next);
                    let goes_on = units.intersects(each(0xFF80)) && !units.intersects(each(0xF800));
                    if !goes_on || !fits(read, written) {
                        break;
                    }
                }
            } else if !has_surrogate(units) {
                loop {
                    let next = units_at::<V, SWAP>(from.add(read + V::BYTES));
                    let (first_two, third) = utf8_of_units(units);
                    written += first_two.store_packed_24(third, to.add(written));
                    (read, units) = (read + V::BYTES, next);
                    let goes_on = units.intersects(each(0xF800)) && !has_surrogate(units);
                    if !goes_on || !fits(read, written) {
                        break;
                    }
                }
            } else {
                let [first, second] = units.widen();
                let next = units_at::<V, SWAP>(from.add(read + 2)).widen();
                // Each lane checks the unit after it, so a block's first needs its own check.
                let starts_low = input[read + usize::from(!SWAP)] & 0xFC == 0xDC;
                let (Some(first), Some(second), true) = (
                    utf8_of_pairs(first, next[0]),
                    utf8_of_pairs(second, next[1]),
                    starts_low == ends_in_high_surrogate(read),
                ) else {
                    break;
                };
                written += first.store_packed(to.add(written));
                written += second.store_packed(to.add(written));
                read += V::BYTES;
            }
        }
    }
    // Take back half a pair: its high surrogate has written three bytes.
    if ends_in_high_surrogate(read) { (read - 2, written - 3) } else { (read, written) }
}

#[inline(always)]
unsafe fn units_at<V: Vector, const SWAP: bool>(from: *const u8) -> V {
    // SAFETY: the caller vouches for the instructions and for a vector at `from`.
    unsafe { if SWAP { V::load(from).swap_bytes_16() } else { V::load(from) } }
}

#[inline(always)]
unsafe fn has_surrogate<V: Vector>(units: V) -> bool {
    // SAFETY: the caller vouches for the instructions.
    unsafe { units.and(each(0xF800)).equal_16(each(0xD800)).intersects(each(0xFFFF)) }
}

/// A vector that has `unit` throughout.
#[inline(always)]
unsafe fn each<V: Vector>(unit: u16) -> V {
    // SAFETY: the caller vouches for the instructions.
    unsafe { V::splat(u32::from(unit) * 0x1_0001) }
}

/// The low twelve bits of each unit, as two continuation bytes.
#[inline(always)]
unsafe fn last_two_bytes<V: Vector>(units: V) -> V {
    // SAFETY: the caller vouches for the instructions.
    unsafe {
        let bits = units.shift_left_16(2).shift_right_16(8).or(units.shift_left_16(8));
        bits.and(each(0x3F3F)).or(each(0x8080))
    }
}

/// The one or two UTF-8 bytes of each unit below U+0800, first byte lowest.
#[inline(always)]
unsafe fn utf8_below_800<V: Vector>(units: V) -> V {
    // SAFETY: the caller vouches for the instructions.
    unsafe {
        let two = last_two_bytes(units).or(each(0x40));
        V::select_16(units.and(each(0xFF80)).equal_16(each(0)), units, two)
    }
}

/// The UTF-8 of units that are no surrogates: the first two bytes of each, and the third or 0.
#[inline(always)]
unsafe fn utf8_of_units<V: Vector>(units: V) -> (V, V) {
    // SAFETY: the caller vouches for the instructions.
    unsafe {
        let is_short = units.and(each(0xF800)).equal_16(each(0));
        let last_two = last_two_bytes(units);
        let first_two = units.shift_right_16(12).or(each(0xE0)).or(last_two.shift_left_16(8));
        let third = last_two.shift_right_16(8);
        (
            V::select_16(is_short, utf8_below_800(units), first_two),
            V::select_16(is_short, each(0), third),
        )
    }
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
    output: &mut [MaybeUninit<u8>],
) -> (usize, usize) {
    let (mut read, mut written) = (0, 0);
    // SAFETY: the caller vouches for the instructions, and a vector remains on both sides.
    unsafe {
        while read + V::BYTES <= input.len() && written + V::BYTES <= output.len() {
            let (units, to) =
                (V::load(input.as_ptr().add(read)), output.as_mut_ptr().add(written).cast());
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
