//! AVX-512 with byte compression (VBMI2).

use std::arch::x86_64::*;

use super::generic::{SWAPS, Vector, backend, operations};

backend!(
    "avx512",
    __m512i,
    Some(super::utf8::valid_blocks),
    is_x86_feature_detected,
    "avx512bw",
    "avx512vbmi",
    "avx512vbmi2",
    "popcnt"
);

#[inline]
#[target_feature(enable = "avx512f")]
fn repeated(bytes: &[u8; 16]) -> __m512i {
    // SAFETY: the array is as long as the load.
    _mm512_broadcast_i32x4(unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) })
}

/// Stores the bytes whose top bit is set in `bytes` or in `firsts`, and returns their number.
///
/// # Safety
///
/// As for [`Vector::store_packed`].
#[inline(always)]
unsafe fn store_compressed(bytes: __m512i, firsts: __m512i, to: *mut u8) -> usize {
    // SAFETY: the caller vouches for the instructions and the pointer.
    unsafe {
        let kept = _mm512_movepi8_mask(bytes.or(firsts));
        // Compressing straight to memory is microcoded on Zen 4.
        _mm512_storeu_si512(to.cast(), _mm512_maskz_compress_epi8(kept, bytes));
        kept.count_ones() as usize
    }
}

impl Vector for __m512i {
    const BYTES: usize = 64;
    type Mask = __mmask16;

    operations! {
        fn splat(lane: u32) -> Self { _mm512_set1_epi32(lane as i32) }
        fn load(from: *const u8) -> Self { _mm512_loadu_si512(from.cast()) }
        fn widen(self) -> [Self; 2] {
            let high = _mm512_extracti64x4_epi64::<1>(self);
            [_mm512_cvtepu16_epi32(_mm512_castsi512_si256(self)), _mm512_cvtepu16_epi32(high)]
        }
        fn store_narrowed_16(self, to: *mut u8) {
            _mm256_storeu_si256(to.cast(), _mm512_cvtepi16_epi8(self))
        }
        fn store_narrowed_32(self, to: *mut u8) {
            _mm_storeu_si128(to.cast(), _mm512_cvtepi32_epi8(self))
        }
        fn store_packed(self, to: *mut u8) -> usize {
            store_compressed(self, Self::splat(0x80), to)
        }
        fn store_packed_16(self, to: *mut u8) -> usize {
            store_compressed(self, Self::splat(0x80_0080), to)
        }

        fn swap_bytes_16(self) -> Self { _mm512_shuffle_epi8(self, repeated(&SWAPS[0])) }
        fn swap_bytes_32(self) -> Self { _mm512_shuffle_epi8(self, repeated(&SWAPS[1])) }
        fn and(self, other: Self) -> Self { _mm512_and_si512(self, other) }
        fn or(self, other: Self) -> Self { _mm512_or_si512(self, other) }
        fn add(self, other: Self) -> Self { _mm512_add_epi32(self, other) }
        fn shift_left(self, bits: u32) -> Self { _mm512_sllv_epi32(self, Self::splat(bits)) }
        fn shift_right(self, bits: u32) -> Self { _mm512_srlv_epi32(self, Self::splat(bits)) }
        fn shift_left_16(self, bits: u8) -> Self {
            _mm512_sll_epi16(self, _mm_cvtsi32_si128(bits.into()))
        }
        fn shift_right_16(self, bits: u8) -> Self {
            _mm512_srl_epi16(self, _mm_cvtsi32_si128(bits.into()))
        }
        fn subtract_by_table(self, table: &[u8; 16]) -> Self {
            _mm512_sub_epi8(self, _mm512_shuffle_epi8(repeated(table), self))
        }
        fn intersects(self, other: Self) -> bool { _mm512_test_epi32_mask(self, other) != 0 }
        fn equal_16(self, other: Self) -> Self {
            _mm512_movm_epi16(_mm512_cmpeq_epi16_mask(self, other))
        }
        fn select_16(mask: Self, if_true: Self, if_false: Self) -> Self {
            _mm512_mask_blend_epi16(_mm512_movepi16_mask(mask), if_false, if_true)
        }

        fn greater(self, other: Self) -> __mmask16 { _mm512_cmpgt_epi32_mask(self, other) }
        fn equal(self, other: Self) -> __mmask16 { _mm512_cmpeq_epi32_mask(self, other) }
        fn select(mask: __mmask16, if_true: Self, if_false: Self) -> Self {
            _mm512_mask_blend_epi32(mask, if_false, if_true)
        }
        fn any(mask: __mmask16) -> bool { _mm512_mask2int(mask) != 0 }
        fn differ(left: __mmask16, right: __mmask16) -> bool { Self::any(left ^ right) }
    }
}
