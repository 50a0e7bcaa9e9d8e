use core::arch::aarch64::{uint8x16_t, vld1q_u8, vqtbl1q_u8, vst1q_u8};

use super::kernel::{Vector, vectorized};
use crate::Element;

/// # Safety
///
/// As for [`vectorized`]; this module is built only where NEON is enabled.
pub(super) unsafe fn swap_neon<T: Element>(source: *const u8, target: *mut u8, len: usize) {
    // SAFETY: the caller's duties are the same.
    unsafe { vectorized::<T, uint8x16_t>(source, target, len) }
}

impl Vector for uint8x16_t {
    #[inline(always)]
    unsafe fn load(source: *const u8) -> Self {
        // SAFETY: the caller vouches for the bytes.
        unsafe { vld1q_u8(source) }
    }

    #[inline(always)]
    unsafe fn store(self, target: *mut u8) {
        // SAFETY: the caller vouches for the bytes.
        unsafe { vst1q_u8(target, self) }
    }

    #[inline(always)]
    unsafe fn shuffle(self, indexes: Self) -> Self {
        // SAFETY: NEON is enabled for the whole build.
        unsafe { vqtbl1q_u8(self, indexes) }
    }
}
