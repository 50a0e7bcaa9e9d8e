use core::arch::x86_64::{
    __m256i, __m512i, _mm256_loadu_si256, _mm256_shuffle_epi8, _mm256_storeu_si256,
    _mm512_loadu_si512, _mm512_shuffle_epi8, _mm512_storeu_si512,
};

use super::kernel::{Vector, vectorized};
use crate::Element;

/// Asks the processor with `std`; without it, only what the build enables counts.
macro_rules! has_feature {
    ($name:tt) => {{
        #[cfg(feature = "std")]
        let found = std::arch::is_x86_feature_detected!($name);
        #[cfg(not(feature = "std"))]
        let found = cfg!(target_feature = $name);
        found
    }};
}

pub(super) fn has_avx2() -> bool {
    has_feature!("avx2")
}

pub(super) fn has_avx512() -> bool {
    has_feature!("avx512bw")
}

macro_rules! backend {
    ($name:ident, $features:literal, $vector:ty, $load:ident, $store:ident, $shuffle:ident) => {
        /// # Safety
        ///
        /// As for [`vectorized`].
        #[target_feature(enable = $features)]
        pub(super) unsafe fn $name<T: Element>(source: *const u8, target: *mut u8, len: usize) {
            // SAFETY: the caller's duties are the same.
            unsafe { vectorized::<T, $vector>(source, target, len) }
        }

        impl Vector for $vector {
            #[inline(always)]
            unsafe fn load(source: *const u8) -> Self {
                // SAFETY: the caller vouches for the bytes and the instruction set.
                unsafe { $load(source.cast()) }
            }

            #[inline(always)]
            unsafe fn store(self, target: *mut u8) {
                // SAFETY: the caller vouches for the bytes and the instruction set.
                unsafe { $store(target.cast(), self) }
            }

            #[inline(always)]
            unsafe fn shuffle(self, indexes: Self) -> Self {
                // SAFETY: the caller vouches for the instruction set.
                unsafe { $shuffle(self, indexes) }
            }
        }
    };
}

backend!(swap_avx2, "avx2", __m256i, _mm256_loadu_si256, _mm256_storeu_si256, _mm256_shuffle_epi8);
backend!(
    swap_avx512,
    "avx512bw",
    __m512i,
    _mm512_loadu_si512,
    _mm512_storeu_si512,
    _mm512_shuffle_epi8
);
