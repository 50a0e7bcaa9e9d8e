//! AVX-512 with byte compression: Ice Lake, Zen 4 and later.

use std::arch::x86_64::*;
use std::mem::MaybeUninit;

use super::classes::Classes;
use super::{Block, Job, Progress, Scanner};

pub(super) fn scanner() -> Option<Scanner> {
    let present = super::avx2::scanner().is_some()
        && is_x86_feature_detected!("avx512f")
        && is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512vl")
        && is_x86_feature_detected!("avx512vbmi")
        && is_x86_feature_detected!("avx512vbmi2")
        && is_x86_feature_detected!("avx512vpopcntdq");
    present.then_some(Scanner { name: "avx512", run })
}

#[target_feature(
    enable = "avx512f,avx512bw,avx512vl,avx512vbmi,avx512vbmi2,avx512vpopcntdq,bmi1,bmi2,popcnt"
)]
unsafe fn run(job: Job<'_>) -> Option<Progress> {
    // SAFETY: this function has the instructions.
    unsafe { super::read::<Avx512>(job) }
}

#[derive(Clone, Copy)]
struct Avx512(__m512i);

static LANES: [u8; 64] = {
    let (mut lanes, mut lane) = ([0; 64], 0);
    while lane < 64 {
        lanes[lane] = lane as u8;
        lane += 1;
    }
    lanes
};

impl Block for Avx512 {
    #[inline(always)]
    unsafe fn load(bytes: &[u8; 64]) -> Self {
        // SAFETY: the caller vouches for the processor, and 64 bytes are readable.
        Self(unsafe { _mm512_loadu_si512(bytes.as_ptr().cast()) })
    }

    #[inline(always)]
    fn equal(self, byte: u8) -> u64 {
        // SAFETY: `self` proves the instructions.
        unsafe { _mm512_cmpeq_epi8_mask(self.0, _mm512_set1_epi8(byte as i8)) }
    }

    #[inline(always)]
    fn less_signed(self, bound: i8) -> u64 {
        // SAFETY: `self` proves the instructions.
        unsafe { _mm512_cmplt_epi8_mask(self.0, _mm512_set1_epi8(bound)) }
    }

    #[inline(always)]
    fn at_most(self, bound: u8) -> u64 {
        // SAFETY: `self` proves the instructions.
        unsafe { _mm512_cmple_epu8_mask(self.0, _mm512_set1_epi8(bound as i8)) }
    }

    #[inline(always)]
    fn in_table(self, table: &[u8; 16]) -> u64 {
        // SAFETY: `self` proves the instructions, and 16 bytes are readable.
        unsafe {
            let table = _mm512_broadcast_i32x4(_mm_loadu_si128(table.as_ptr().cast()));
            _mm512_cmpeq_epi8_mask(self.0, _mm512_shuffle_epi8(table, self.0))
        }
    }

    #[inline(always)]
    fn folded(self) -> Self {
        // SAFETY: `self` proves the instructions.
        Self(unsafe { _mm512_or_si512(self.0, _mm512_set1_epi8(0x20)) })
    }

    #[inline(always)]
    fn classes(self) -> Classes {
        let (halves, _) = Classes::TABLE.as_chunks();
        // SAFETY: `self` proves the instructions.
        unsafe {
            let ascii = _mm512_min_epu8(self.0, _mm512_set1_epi8(0x7F));
            let found =
                _mm512_permutex2var_epi8(Self::load(&halves[0]).0, ascii, Self::load(&halves[1]).0);
            Classes([
                _mm512_test_epi8_mask(found, _mm512_set1_epi8(1)),
                _mm512_test_epi8_mask(found, _mm512_set1_epi8(2)),
                _mm512_test_epi8_mask(found, _mm512_set1_epi8(4)),
                _mm512_test_epi8_mask(found, _mm512_set1_epi8(8)),
            ])
        }
    }

    #[inline(always)]
    fn gather(
        self,
        _: &[u8; 64],
        mask: u64,
        base: u32,
        tags: &mut [MaybeUninit<u8>; 64],
        offsets: &mut [MaybeUninit<u32>; 64],
    ) {
        // SAFETY: `self` proves the instructions. The stores cover `tags` and each quarter of
        // `offsets` exactly.
        unsafe {
            let lanes = _mm512_maskz_compress_epi8(mask, Self::load(&LANES).0);
            let (found, base) =
                (_mm512_permutexvar_epi8(lanes, self.0), _mm512_set1_epi32(base as i32));
            macro_rules! store_quarter {
                ($quarter:literal) => {
                    let widened =
                        _mm512_cvtepu8_epi32(_mm512_extracti32x4_epi32::<$quarter>(lanes));
                    _mm512_storeu_si512(
                        offsets.as_mut_ptr().add(16 * $quarter).cast(),
                        _mm512_add_epi32(widened, base),
                    );
                };
            }
            _mm_storeu_si128(tags.as_mut_ptr().cast(), _mm512_castsi512_si128(found));
            store_quarter!(0);
            if mask.count_ones() > 16 {
                _mm512_storeu_si512(tags.as_mut_ptr().cast(), found);
                store_quarter!(1);
                if mask.count_ones() > 32 {
                    store_quarter!(2);
                    store_quarter!(3);
                }
            }
        }
    }
}
