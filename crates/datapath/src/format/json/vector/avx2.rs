//! AVX2: Haswell, Zen and later.

use std::arch::x86_64::*;
use std::mem::MaybeUninit;

use super::block::DIGITS;
use super::classes::{BLANK_TABLE, Classes, FOLDED_PUNCTUATION_TABLE, SINGLED_OUT_TABLE};
use super::column::GROUP;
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

/// For each value of a byte, the places of its set bits. Zeros fill the row.
static SET_BITS: [__m128i; 256] = {
    let (mut rows, mut byte) = ([[0u16; 8]; 256], 0);
    while byte < 256 {
        let (mut bits, mut count) = (byte, 0);
        while bits != 0 {
            rows[byte][count] = bits.trailing_zeros() as u16;
            (bits, count) = (bits & (bits - 1), count + 1);
        }
        byte += 1;
    }
    // SAFETY: any bytes are a vector.
    unsafe { std::mem::transmute(rows) }
};

/// Where the tokens of a group start in it, with room for one more store. Stores that cross into
/// another page slow the scan by a tenth, and with this alignment only the densest text has any.
#[repr(C, align(2048))]
struct Places([u16; 64 * GROUP + 8]);

/// The block that an operation gives, when it is applied to each half of the named ones.
macro_rules! by_halves {
    ($($half:ident = $block:expr),+ => $operation:expr) => {
        // SAFETY: a block proves the instructions.
        unsafe {
            Avx2([
                { $(let $half = $block.0[0];)+ $operation },
                { $(let $half = $block.0[1];)+ $operation },
            ])
        }
    };
}

/// A comparison gives a block whose bytes are all ones where it holds.
impl Avx2 {
    #[inline(always)]
    fn bytes_at_most(self, bound: u8) -> Self {
        by_halves!(half = self => {
            _mm256_cmpeq_epi8(half, _mm256_min_epu8(half, _mm256_set1_epi8(bound as i8)))
        })
    }

    #[inline(always)]
    fn bytes_in_table(self, table: &[u8; 16]) -> Self {
        by_halves!(half = self => {
            let table = _mm256_broadcastsi128_si256(_mm_loadu_si128(table.as_ptr().cast()));
            _mm256_cmpeq_epi8(half, _mm256_shuffle_epi8(table, half))
        })
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        by_halves!(one = self, other = other => _mm256_or_si256(one, other))
    }

    #[inline(always)]
    fn without(self, other: Self) -> Self {
        by_halves!(one = self, other = other => _mm256_andnot_si256(other, one))
    }

    /// The top bit of each byte.
    #[inline(always)]
    fn mask(self) -> u64 {
        // SAFETY: `self` proves the instructions.
        let (low, high) =
            unsafe { (_mm256_movemask_epi8(self.0[0]), _mm256_movemask_epi8(self.0[1])) };
        u64::from(low as u32) | u64::from(high as u32) << 32
    }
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
        by_halves!(half = self => _mm256_cmpeq_epi8(half, _mm256_set1_epi8(byte as i8))).mask()
    }

    #[inline(always)]
    fn less_signed(self, bound: i8) -> u64 {
        by_halves!(half = self => _mm256_cmpgt_epi8(_mm256_set1_epi8(bound), half)).mask()
    }

    #[inline(always)]
    fn at_most(self, bound: u8) -> u64 {
        self.bytes_at_most(bound).mask()
    }

    #[inline(always)]
    fn in_table(self, table: &[u8; 16]) -> u64 {
        self.bytes_in_table(table).mask()
    }

    #[inline(always)]
    fn folded(self) -> Self {
        by_halves!(half = self => _mm256_or_si256(half, _mm256_set1_epi8(0x20)))
    }

    /// The classes are combined in vectors, so that only four masks are formed.
    #[inline(always)]
    fn classes(self) -> Classes {
        let (digits, controls) = (self.bytes_in_table(&DIGITS), self.bytes_at_most(0x1F));
        let punctuation = self.folded().bytes_in_table(&FOLDED_PUNCTUATION_TABLE);
        Classes([
            self.bytes_in_table(&BLANK_TABLE).or(digits).mask(),
            controls.or(punctuation).mask(),
            self.in_table(&SINGLED_OUT_TABLE),
            digits.or(punctuation.without(controls)).mask(),
        ])
    }

    /// Looks up the places of eight bits at a time, so that no branch depends on a block's tokens.
    /// Places take two bytes, since a wider store would cross more cache lines.
    #[inline(always)]
    unsafe fn gather_group(
        group: &[[u8; 64]],
        masks: &[u64; GROUP],
        base: u32,
        tags: *mut u8,
        offsets: *mut u32,
    ) -> usize {
        let mut places = MaybeUninit::<Places>::uninit();
        let (places, text) = (places.as_mut_ptr().cast::<u16>(), group.as_flattened());
        // SAFETY: the caller vouches for the processor and the room. Eight bits add eight places
        // at most, so every store fits. Each place that is read was stored, and lies in `text`:
        // it is that of a bit, or one of the zeros that follow the last.
        unsafe {
            let (mut found, mut first) = (0, _mm_setzero_si128());
            for mask in masks.iter().take(group.len()) {
                // Loading each byte takes fewer instructions than shifting it out.
                for &bits in &*std::ptr::from_ref(mask).cast::<[u8; 8]>() {
                    let row = _mm_add_epi16(SET_BITS[usize::from(bits)], first);
                    _mm_storeu_si128(places.add(found).cast(), row);
                    first = _mm_add_epi16(first, _mm_set1_epi16(8));
                    found += bits.count_ones() as usize;
                }
            }
            _mm_storeu_si128(places.add(found).cast(), _mm_setzero_si128());

            let base = _mm256_set1_epi32(base as i32);
            for start in (0..found).step_by(8) {
                let wide = _mm256_cvtepu16_epi32(_mm_loadu_si128(places.add(start).cast()));
                _mm256_storeu_si256(offsets.add(start).cast(), _mm256_add_epi32(wide, base));
                for lane in 0..8 {
                    let place = usize::from(places.add(start + lane).read());
                    tags.add(start + lane).write(*text.get_unchecked(place));
                }
            }
            found
        }
    }
}
