//! NEON on little-endian aarch64.

use std::arch::aarch64::*;

use super::{Block, Job, Progress, Scanner};

pub(super) fn scanner() -> Option<Scanner> {
    std::arch::is_aarch64_feature_detected!("neon").then_some(Scanner { name: "neon", run })
}

#[target_feature(enable = "neon")]
unsafe fn run(job: Job<'_>) -> Option<Progress> {
    // SAFETY: this function has the instructions.
    unsafe { super::read::<Neon>(job) }
}

/// Register `n` holds bytes `n`, `n + 4`, `n + 8` and so on, which makes masks cheap to form.
#[derive(Clone, Copy)]
struct Neon([uint8x16_t; 4]);

/// The mask of a comparison made on each register.
macro_rules! mask {
    ($block:expr, |$quarter:ident| $comparison:expr) => {{
        let [a, b, c, d] = $block.0.map(|$quarter| $comparison);
        // Each byte gathers its four results in both of its halves, and narrowing keeps one half.
        let four = vsriq_n_u8::<2>(vsriq_n_u8::<1>(d, c), vsriq_n_u8::<1>(b, a));
        let eight = vshrn_n_u16::<4>(vreinterpretq_u16_u8(vsriq_n_u8::<4>(four, four)));
        vget_lane_u64::<0>(vreinterpret_u64_u8(eight))
    }};
}

impl Block for Neon {
    #[inline(always)]
    unsafe fn load(bytes: &[u8; 64]) -> Self {
        // SAFETY: the caller vouches for the processor, and 64 bytes are readable.
        let uint8x16x4_t(a, b, c, d) = unsafe { vld4q_u8(bytes.as_ptr()) };
        Self([a, b, c, d])
    }

    #[inline(always)]
    fn equal(self, byte: u8) -> u64 {
        // SAFETY: `self` proves the instructions.
        unsafe { mask!(self, |quarter| vceqq_u8(quarter, vdupq_n_u8(byte))) }
    }

    #[inline(always)]
    fn less_signed(self, bound: i8) -> u64 {
        // SAFETY: `self` proves the instructions.
        unsafe { mask!(self, |quarter| vcltq_s8(vreinterpretq_s8_u8(quarter), vdupq_n_s8(bound))) }
    }

    #[inline(always)]
    fn at_most(self, bound: u8) -> u64 {
        // SAFETY: `self` proves the instructions.
        unsafe { mask!(self, |quarter| vcleq_u8(quarter, vdupq_n_u8(bound))) }
    }

    #[inline(always)]
    fn in_table(self, table: &[u8; 16]) -> u64 {
        // SAFETY: `self` proves the instructions, and 16 bytes are readable.
        unsafe {
            let table = vld1q_u8(table.as_ptr());
            mask!(self, |quarter| vceqq_u8(
                quarter,
                vqtbl1q_u8(table, vandq_u8(quarter, vdupq_n_u8(15)))
            ))
        }
    }

    #[inline(always)]
    fn folded(self) -> Self {
        // SAFETY: `self` proves the instructions.
        Self(self.0.map(|quarter| unsafe { vorrq_u8(quarter, vdupq_n_u8(0x20)) }))
    }
}
