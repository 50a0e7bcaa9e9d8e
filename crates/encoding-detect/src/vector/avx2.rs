//! AVX2.

use std::arch::x86_64::*;

use super::generic::{SWAPS, Vector, backend, operations};
use super::packing::{LANES, Packing, SHORT_LANES, UNITS};

backend!("avx2", __m256i, None, is_x86_feature_detected, "avx2", "popcnt");

#[inline]
#[target_feature(enable = "avx2")]
fn repeated(bytes: &[u8; 16]) -> __m256i {
    // SAFETY: the array is as long as the load.
    _mm256_broadcastsi128_si256(unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) })
}

#[inline]
#[target_feature(enable = "avx2")]
fn top_bits(lanes: __m256i) -> usize {
    _mm256_movemask_ps(_mm256_castsi256_ps(lanes)) as u8 as usize
}

/// Packs each half of `bytes` by its index, and returns the halves.
#[inline]
#[target_feature(enable = "avx2")]
fn packed(bytes: __m256i, packing: &Packing, indices: [u8; 2]) -> [__m128i; 2] {
    let shuffle = |half: usize| packing.shuffles[usize::from(indices[half])].as_ptr().cast();
    // SAFETY: each shuffle is as long as its load.
    let packed = _mm256_shuffle_epi8(bytes, unsafe { _mm256_loadu2_m128i(shuffle(1), shuffle(0)) });
    [_mm256_castsi256_si128(packed), _mm256_extracti128_si256::<1>(packed)]
}

impl Vector for __m256i {
    const BYTES: usize = 32;
    type Mask = Self;

    operations! {
        fn splat(lane: u32) -> Self { _mm256_set1_epi32(lane as i32) }
        fn load(from: *const u8) -> Self { _mm256_loadu_si256(from.cast()) }
        fn widen(self) -> [Self; 2] {
            let high = _mm256_extracti128_si256::<1>(self);
            [_mm256_cvtepu16_epi32(_mm256_castsi256_si128(self)), _mm256_cvtepu16_epi32(high)]
        }
        fn store_narrowed_16(self, to: *mut u8) {
            let high = _mm256_extracti128_si256::<1>(self);
            _mm_storeu_si128(to.cast(), _mm_packus_epi16(_mm256_castsi256_si128(self), high))
        }
        fn store_narrowed_pair(self, next: Self, to: *mut u8) {
            let quarters = _mm256_packus_epi16(self, next);
            _mm256_storeu_si256(to.cast(), _mm256_permute4x64_epi64::<0b11_01_10_00>(quarters))
        }
        fn store_narrowed_32(self, to: *mut u8) {
            let high = _mm256_extracti128_si256::<1>(self);
            let units = _mm_packus_epi32(_mm256_castsi256_si128(self), high);
            _mm_storeu_si128(to.cast(), _mm_packus_epi16(units, units))
        }
        fn store_packed(self, to: *mut u8) -> usize {
            let long = top_bits(self.shift_left(8));
            let even = top_bits(self.shift_left(16)) ^ long ^ top_bits(self);
            let (low, high) = (even & 0x0F | (long & 0x0F) << 4, even >> 4 | long & 0xF0);
            let halves = packed(self, &LANES, [low as u8, high as u8]);
            let [len, more] = [LANES.lengths[low], LANES.lengths[high]];
            _mm_storeu_si128(to.cast(), halves[0]);
            _mm_storeu_si128(to.add(len.into()).cast(), halves[1]);
            usize::from(len + more)
        }
        // These two count bits, so that the address of a store waits for no table.
        fn store_packed_16(self, to: *mut u8) -> usize {
            let bits = _mm256_movemask_epi8(_mm256_packs_epi16(self, _mm256_setzero_si256()));
            let halves = packed(self, &UNITS, [bits as u8, (bits >> 16) as u8]);
            _mm_storeu_si128(to.cast(), halves[0]);
            _mm_storeu_si128(to.add(8 + (bits & 0xFF).count_ones() as usize).cast(), halves[1]);
            16 + bits.count_ones() as usize
        }
        fn store_packed_24(self, third: Self, to: *mut u8) -> usize {
            let bits = _mm256_movemask_epi8(self.and(Self::splat(0xFF00_FF00)).or(third));
            let [first, second, next, last] = bits.to_le_bytes();
            // Interleaving works within each half, so the quarters come out as 0, 2 and 1, 3.
            let even = packed(_mm256_unpacklo_epi16(self, third), &SHORT_LANES, [first, next]);
            let odd = packed(_mm256_unpackhi_epi16(self, third), &SHORT_LANES, [second, last]);
            let len = |quarters: usize, mask: i32| 4 * quarters + (bits & mask).count_ones() as usize;
            _mm_storeu_si128(to.cast(), even[0]);
            _mm_storeu_si128(to.add(len(1, 0xFF)).cast(), odd[0]);
            _mm_storeu_si128(to.add(len(2, 0xFFFF)).cast(), even[1]);
            _mm_storeu_si128(to.add(len(3, 0xFF_FFFF)).cast(), odd[1]);
            len(4, !0)
        }

        fn swap_bytes_16(self) -> Self { _mm256_shuffle_epi8(self, repeated(&SWAPS[0])) }
        fn swap_bytes_32(self) -> Self { _mm256_shuffle_epi8(self, repeated(&SWAPS[1])) }
        fn and(self, other: Self) -> Self { _mm256_and_si256(self, other) }
        fn or(self, other: Self) -> Self { _mm256_or_si256(self, other) }
        fn add(self, other: Self) -> Self { _mm256_add_epi32(self, other) }
        fn shift_left(self, bits: u32) -> Self { _mm256_sllv_epi32(self, Self::splat(bits)) }
        fn shift_right(self, bits: u32) -> Self { _mm256_srlv_epi32(self, Self::splat(bits)) }
        fn shift_left_16(self, bits: u8) -> Self {
            _mm256_sll_epi16(self, _mm_cvtsi32_si128(bits.into()))
        }
        fn shift_right_16(self, bits: u8) -> Self {
            _mm256_srl_epi16(self, _mm_cvtsi32_si128(bits.into()))
        }
        fn subtract_by_table(self, table: &[u8; 16]) -> Self {
            _mm256_sub_epi8(self, _mm256_shuffle_epi8(repeated(table), self))
        }
        fn intersects(self, other: Self) -> bool { _mm256_testz_si256(self, other) == 0 }
        fn equal_16(self, other: Self) -> Self { _mm256_cmpeq_epi16(self, other) }
        fn select_16(mask: Self, if_true: Self, if_false: Self) -> Self {
            Self::select(mask, if_true, if_false)
        }

        fn greater(self, other: Self) -> Self { _mm256_cmpgt_epi32(self, other) }
        fn equal(self, other: Self) -> Self { _mm256_cmpeq_epi32(self, other) }
        fn select(mask: Self, if_true: Self, if_false: Self) -> Self {
            _mm256_blendv_epi8(if_false, if_true, mask)
        }
        fn any(mask: Self) -> bool { top_bits(mask) != 0 }
        fn differ(left: Self, right: Self) -> bool { Self::any(_mm256_xor_si256(left, right)) }
    }
}
