//! AVX2: Haswell, Zen and later.

use std::arch::x86_64::*;

use super::{Block, Job, Progress, Scanner};

pub(super) fn scanner() -> Option<Scanner> {
    let present = is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("popcnt");
    present.then_some(Scanner { name: "avx2", run })
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
unsafe fn run(job: Job<'_>) -> Option<Progress> {
    // SAFETY: this function has the instructions.
    unsafe { super::read::<Avx2>(job) }
}

#[derive(Clone, Copy)]
struct Avx2([__m256i; 2]);

/// The mask of a comparison made on each half.
macro_rules! mask {
    ($block:expr, |$half:ident| $comparison:expr) => {{
        let [low, high] = $block.0;
        let $half = low;
        let low = _mm256_movemask_epi8($comparison) as u32;
        let $half = high;
        u64::from(low) | u64::from(_mm256_movemask_epi8($comparison) as u32) << 32
    }};
}

impl Block for Avx2 {
    #[inline(always)]
    unsafe fn load(bytes: &[u8; 64]) -> Self {
        // SAFETY: the caller vouches for the processor, and 64 bytes are readable.
        unsafe {
            Self([
                _mm256_loadu_si256(bytes.as_ptr().cast()),
                _mm256_loadu_si256(bytes[32..].as_ptr().cast()),
            ])
        }
    }

    #[inline(always)]
    fn equal(self, byte: u8) -> u64 {
        // SAFETY: `self` proves the instructions.
        unsafe { mask!(self, |half| _mm256_cmpeq_epi8(half, _mm256_set1_epi8(byte as i8))) }
    }

    #[inline(always)]
    fn less_signed(self, bound: i8) -> u64 {
        // SAFETY: `self` proves the instructions.
        unsafe { mask!(self, |half| _mm256_cmpgt_epi8(_mm256_set1_epi8(bound), half)) }
    }

    #[inline(always)]
    fn at_most(self, bound: u8) -> u64 {
        // SAFETY: `self` proves the instructions.
        unsafe {
            mask!(self, |half| _mm256_cmpeq_epi8(
                half,
                _mm256_min_epu8(half, _mm256_set1_epi8(bound as i8))
            ))
        }
    }

    #[inline(always)]
    fn in_table(self, table: &[u8; 16]) -> u64 {
        // SAFETY: `self` proves the instructions, and 16 bytes are readable.
        unsafe {
            let table = _mm256_broadcastsi128_si256(_mm_loadu_si128(table.as_ptr().cast()));
            mask!(self, |half| _mm256_cmpeq_epi8(half, _mm256_shuffle_epi8(table, half)))
        }
    }

    #[inline(always)]
    fn folded(self) -> Self {
        // SAFETY: `self` proves the instructions.
        unsafe {
            let bit = _mm256_set1_epi8(0x20);
            Self([_mm256_or_si256(self.0[0], bit), _mm256_or_si256(self.0[1], bit)])
        }
    }
}
