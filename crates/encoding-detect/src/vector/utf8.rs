//! Validates UTF-8 with AVX-512, for which simdutf8 has no code.
//!
//! Almost every flaw shows in a pair of neighbours, and depends only on the two halves of the
//! first byte and the high half of the second. So each half looks up the flaws that it allows, and
//! a pair has those that all three allow. This is the method of Keiser and Lemire.

use std::arch::x86_64::*;

const BLOCK: usize = 64;
/// This many bytes are tested for ASCII at once. With fewer the test is too often mispredicted.
const SPAN: usize = 4 * BLOCK;

/// The set of the half bytes from `first` to `last`.
const fn halves(first: u32, last: u32) -> u16 {
    ((2_u32 << last) - (1 << first)) as u16
}

const ANY: u16 = u16::MAX;
const CONTINUATION: u16 = halves(0x8, 0xB);

/// For each bit of a lookup: the first byte's high and low half, and the second's high half.
const FLAWS: [[u16; 3]; 8] = [
    // A lead has no continuation.
    [halves(0xC, 0xF), ANY, !CONTINUATION],
    // A continuation follows ASCII.
    [halves(0x0, 0x7), ANY, CONTINUATION],
    // Two bytes spell what one could.
    [1 << 0xC, halves(0x0, 0x1), CONTINUATION],
    // Three bytes spell what two could.
    [1 << 0xE, 1 << 0x0, halves(0x8, 0x9)],
    // Three bytes spell a surrogate.
    [1 << 0xE, 1 << 0xD, halves(0xA, 0xB)],
    // Four bytes spell what three could, or their lead is above F4.
    [1 << 0xF, 1 << 0x0 | halves(0x5, 0xF), 1 << 0x8],
    // Four bytes spell more than U+10FFFF.
    [1 << 0xF, halves(0x4, 0xF), halves(0x9, 0xB)],
    // Two continuations meet, which is right exactly where a lead has asked for it.
    [CONTINUATION, ANY, CONTINUATION],
];

/// The flaws that each half allows. A table repeats, as a lookup takes six bits of its index.
static TABLES: [[u8; BLOCK]; 3] = {
    let (mut tables, mut entry) = ([[0; BLOCK]; 3], 0);
    while entry < 3 * BLOCK {
        let (table, index, mut flaw) = (entry / BLOCK, entry % BLOCK, 0);
        while flaw < FLAWS.len() {
            tables[table][index] |= ((FLAWS[flaw][table] >> (index % 16) & 1) as u8) << flaw;
            flaw += 1;
        }
        entry += 1;
    }
    tables
};

/// The length of a prefix of `bytes` that is valid UTF-8. It ends near a flaw or the end.
#[target_feature(enable = "avx512bw,avx512vbmi")]
pub(super) fn valid_blocks(bytes: &[u8]) -> usize {
    let [first, second, ..] = bytes.as_chunks().0 else { return 0 };
    if has_flaw(_mm512_setzero_si512(), &[load(first), load(second)]) {
        return 0;
    }
    // Loads that straddle cache lines cost double.
    let mut checked = 2 * BLOCK - bytes.as_ptr().addr() % BLOCK;
    let Some(mut before) = bytes[..checked].last_chunk().map(|block| load(block)) else { return 0 };
    for span in bytes[checked..].as_chunks::<SPAN>().0 {
        let (blocks, _) = span.as_chunks();
        let blocks = [load(&blocks[0]), load(&blocks[1]), load(&blocks[2]), load(&blocks[3])];
        // A character may have begun in the last bytes before the span.
        let last_four = _mm512_maskz_mov_epi32(1 << 15, before);
        let all = blocks.into_iter().fold(last_four, |all, block| _mm512_or_si512(all, block));
        if _mm512_movepi8_mask(all) != 0 && has_flaw(before, &blocks) {
            break;
        }
        (before, checked) = (blocks[3], checked + SPAN);
    }
    // A lead is known to be right only once the three bytes after it have been checked.
    (checked - 3..checked).rfind(|&at| bytes[at] >= 0xC0).unwrap_or(checked)
}

/// Whether a byte of `blocks` cannot follow those that precede it.
#[inline]
#[target_feature(enable = "avx512bw,avx512vbmi")]
fn has_flaw<const N: usize>(mut before: __m512i, blocks: &[__m512i; N]) -> bool {
    let look_up = |table: usize, halves| _mm512_permutexvar_epi8(halves, load(&TABLES[table]));
    // The top bit of each result tells whether the byte is at least `least`.
    let at_least =
        |bytes, least: u8| _mm512_subs_epu8(bytes, _mm512_set1_epi8((least - 0x80) as i8));
    let mut flaws = _mm512_setzero_si512();
    for &block in blocks {
        // Bytes shift only within lanes of 16, so each lane needs the one before it.
        let lanes_before = _mm512_alignr_epi64::<6>(block, before);
        let one_back = _mm512_alignr_epi8::<15>(block, lanes_before);
        let two_back = _mm512_alignr_epi8::<14>(block, lanes_before);
        let three_back = _mm512_alignr_epi8::<13>(block, lanes_before);

        let of_first =
            _mm512_and_si512(look_up(0, _mm512_srli_epi16::<4>(one_back)), look_up(1, one_back));
        let of_pair = _mm512_and_si512(of_first, look_up(2, _mm512_srli_epi16::<4>(block)));
        let is_asked_for = _mm512_and_si512(
            _mm512_or_si512(at_least(two_back, 0xE0), at_least(three_back, 0xF0)),
            _mm512_set1_epi8(i8::MIN),
        );
        flaws = _mm512_or_si512(flaws, _mm512_xor_si512(of_pair, is_asked_for));
        before = block;
    }
    _mm512_test_epi8_mask(flaws, flaws) != 0
}

#[inline]
#[target_feature(enable = "avx512f")]
fn load(block: &[u8; BLOCK]) -> __m512i {
    // SAFETY: the array is as long as the load.
    unsafe { _mm512_loadu_si512(block.as_ptr().cast()) }
}
