//! NEON on little-endian aarch64.

use std::arch::aarch64::*;

use super::generic::{Vector, backend, operations};
use super::packing::{LANES, Packing, UNITS};

backend!("neon", uint32x4_t, None, is_aarch64_feature_detected, "neon");

/// The bit of each lane in an index of [`LANES`].
const LANE_BITS: [u32; 4] = [1, 2, 4, 8];
/// The bit of each unit in an index of [`UNITS`].
const UNIT_BITS: [u16; 8] = [1, 2, 4, 8, 16, 32, 64, 128];

/// Stores the bytes that `index` selects, and returns their number.
///
/// # Safety
///
/// As for [`Vector::store_packed`].
#[inline(always)]
unsafe fn store_shuffled(bytes: uint32x4_t, packing: &Packing, index: u8, to: *mut u8) -> usize {
    // SAFETY: the caller vouches for the instructions and `to`. A shuffle is as long as the load.
    unsafe {
        let shuffle = vld1q_u8(packing.shuffles[usize::from(index)].as_ptr());
        vst1q_u8(to, vqtbl1q_u8(vreinterpretq_u8_u32(bytes), shuffle));
    }
    usize::from(packing.lengths[usize::from(index)])
}

/// Shifts each unit to the left, or to the right if `bits` is negative.
#[inline]
#[target_feature(enable = "neon")]
fn shifted_16(units: uint32x4_t, bits: i16) -> uint32x4_t {
    vreinterpretq_u32_u16(vshlq_u16(vreinterpretq_u16_u32(units), vdupq_n_s16(bits)))
}

// Memory is accessed as bytes throughout, because no pointer is aligned.
impl Vector for uint32x4_t {
    const BYTES: usize = 16;
    type Mask = Self;

    operations! {
        fn splat(lane: u32) -> Self { vdupq_n_u32(lane) }
        fn load(from: *const u8) -> Self { vreinterpretq_u32_u8(vld1q_u8(from)) }
        fn widen(self) -> [Self; 2] {
            let units = vreinterpretq_u16_u32(self);
            [vmovl_u16(vget_low_u16(units)), vmovl_high_u16(units)]
        }
        fn store_narrowed_16(self, to: *mut u8) {
            vst1_u8(to, vmovn_u16(vreinterpretq_u16_u32(self)))
        }
        fn store_narrowed_32(self, to: *mut u8) {
            let units = vmovn_u32(self);
            vst1_u8(to, vmovn_u16(vcombine_u16(units, units)))
        }
        fn store_packed(self, to: *mut u8) -> usize {
            let long = vtstq_u32(self, Self::splat(0x0080_0000));
            let odd_ones = veorq_u32(self, self.shift_left(16));
            let even = veorq_u32(vtstq_u32(odd_ones, Self::splat(0x8000_0000)), long);
            let bits = vld1q_u32(LANE_BITS.as_ptr());
            let index = vaddvq_u32(even.and(bits).or(long.and(bits.shift_left(4))));
            store_shuffled(self, &LANES, index as u8, to)
        }
        fn store_packed_16(self, to: *mut u8) -> usize {
            let long = vtstq_u16(vreinterpretq_u16_u32(self), vdupq_n_u16(0x8000));
            let index = vaddvq_u16(vandq_u16(long, vld1q_u16(UNIT_BITS.as_ptr())));
            store_shuffled(self, &UNITS, index as u8, to)
        }

        fn swap_bytes_16(self) -> Self {
            vreinterpretq_u32_u8(vrev16q_u8(vreinterpretq_u8_u32(self)))
        }
        fn swap_bytes_32(self) -> Self {
            vreinterpretq_u32_u8(vrev32q_u8(vreinterpretq_u8_u32(self)))
        }
        fn and(self, other: Self) -> Self { vandq_u32(self, other) }
        fn or(self, other: Self) -> Self { vorrq_u32(self, other) }
        fn add(self, other: Self) -> Self { vaddq_u32(self, other) }
        fn shift_left(self, bits: u32) -> Self { vshlq_u32(self, vdupq_n_s32(bits as i32)) }
        fn shift_right(self, bits: u32) -> Self { vshlq_u32(self, vdupq_n_s32(-(bits as i32))) }
        fn shift_left_16(self, bits: u8) -> Self { shifted_16(self, bits.into()) }
        fn shift_right_16(self, bits: u8) -> Self { shifted_16(self, -i16::from(bits)) }
        fn subtract_by_table(self, table: &[u8; 16]) -> Self {
            let bytes = vreinterpretq_u8_u32(self);
            let entries = vqtbl1q_u8(vld1q_u8(table.as_ptr()), vandq_u8(bytes, vdupq_n_u8(0x8F)));
            vreinterpretq_u32_u8(vsubq_u8(bytes, entries))
        }
        fn intersects(self, other: Self) -> bool { Self::any(self.and(other)) }
        fn equal_16(self, other: Self) -> Self {
            let (left, right) = (vreinterpretq_u16_u32(self), vreinterpretq_u16_u32(other));
            vreinterpretq_u32_u16(vceqq_u16(left, right))
        }
        fn select_16(mask: Self, if_true: Self, if_false: Self) -> Self {
            Self::select(mask, if_true, if_false)
        }

        fn greater(self, other: Self) -> Self { vcgtq_u32(self, other) }
        fn equal(self, other: Self) -> Self { vceqq_u32(self, other) }
        fn select(mask: Self, if_true: Self, if_false: Self) -> Self {
            vbslq_u32(mask, if_true, if_false)
        }
        fn any(mask: Self) -> bool { vmaxvq_u32(mask) != 0 }
        fn differ(left: Self, right: Self) -> bool { Self::any(veorq_u32(left, right)) }
    }
}
