//! AVX2.

use std::arch::x86_64::*;

use super::generic::{PACKING, SWAPS, Vector, backend, operations};

backend!("avx2", __m256i, None, is_x86_feature_detected, "avx2");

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
        fn store_narrowed_32(self, to: *mut u8) {
            let high = _mm256_extracti128_si256::<1>(self);
            let units = _mm_packus_epi32(_mm256_castsi256_si128(self), high);
            _mm_storeu_si128(to.cast(), _mm_packus_epi16(units, units))
        }
        fn store_packed(self, to: *mut u8) -> usize {
            let long = top_bits(self.shift_left(8));
            let even = top_bits(self.shift_left(16)) ^ long ^ top_bits(self);
            let (low, high) = (even & 0x0F | (long & 0x0F) << 4, even >> 4 | long & 0xF0);
            let shuffle = _mm256_loadu2_m128i(
                PACKING.shuffles[high].as_ptr().cast(),
                PACKING.shuffles[low].as_ptr().cast(),
            );
            let packed = _mm256_shuffle_epi8(self, shuffle);
            let [len, more] = [PACKING.lengths[low], PACKING.lengths[high]];
            _mm_storeu_si128(to.cast(), _mm256_castsi256_si128(packed));
            _mm_storeu_si128(to.add(len.into()).cast(), _mm256_extracti128_si256::<1>(packed));
            usize::from(len + more)
        }

        fn swap_bytes_16(self) -> Self { _mm256_shuffle_epi8(self, repeated(&SWAPS[0])) }
        fn swap_bytes_32(self) -> Self { _mm256_shuffle_epi8(self, repeated(&SWAPS[1])) }
        fn and(self, other: Self) -> Self { _mm256_and_si256(self, other) }
        fn or(self, other: Self) -> Self { _mm256_or_si256(self, other) }
        fn add(self, other: Self) -> Self { _mm256_add_epi32(self, other) }
        fn shift_left(self, bits: u32) -> Self { _mm256_sllv_epi32(self, Self::splat(bits)) }
        fn shift_right(self, bits: u32) -> Self { _mm256_srlv_epi32(self, Self::splat(bits)) }
        fn subtract_by_table(self, table: &[u8; 16]) -> Self {
            _mm256_sub_epi8(self, _mm256_shuffle_epi8(repeated(table), self))
        }
        fn intersects(self, other: Self) -> bool { _mm256_testz_si256(self, other) == 0 }

        fn greater(self, other: Self) -> Self { _mm256_cmpgt_epi32(self, other) }
        fn equal(self, other: Self) -> Self { _mm256_cmpeq_epi32(self, other) }
        fn select(mask: Self, if_true: Self, if_false: Self) -> Self {
            _mm256_blendv_epi8(if_false, if_true, mask)
        }
        fn any(mask: Self) -> bool { top_bits(mask) != 0 }
        fn differ(left: Self, right: Self) -> bool { Self::any(_mm256_xor_si256(left, right)) }
    }
}
