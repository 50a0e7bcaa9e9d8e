//! Tests of 16 bytes at a time, for the searches of XML and CSV.
//!
//! These are mostly short, so what counts is that they are inlined. They therefore use only the
//! instructions that every processor of an architecture has. Each set of bytes is written once, over
//! [`Lanes`], of which a single byte is the portable kind.
#![allow(unsafe_code)]

/// Some bytes side by side. A test sets all bits of the lanes that pass it.
pub(super) trait Lanes: Copy {
    const WIDTH: usize;
    /// How many bits of [`Lanes::mask`] belong to each lane. At most one of them is set.
    const BITS: u32;

    fn load(text: &[u8], at: usize) -> Option<Self>;
    fn is(self, byte: u8) -> Self;
    fn within(self, low: u8, high: u8) -> Self;
    fn or(self, other: Self) -> Self;
    fn without(self, other: Self) -> Self;
    fn mask(self) -> u64;
}

impl Lanes for u8 {
    const WIDTH: usize = 1;
    const BITS: u32 = 1;

    #[inline(always)]
    fn load(text: &[u8], at: usize) -> Option<Self> {
        text.get(at).copied()
    }

    #[inline(always)]
    fn is(self, byte: u8) -> Self {
        self.within(byte, byte)
    }

    #[inline(always)]
    fn within(self, low: u8, high: u8) -> Self {
        u8::from((low..=high).contains(&self)).wrapping_neg()
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        self | other
    }

    #[inline(always)]
    fn without(self, other: Self) -> Self {
        self & !other
    }

    #[inline(always)]
    fn mask(self) -> u64 {
        u64::from(self & 1)
    }
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod wide {
    use std::arch::x86_64::*;

    pub(in crate::format) type Wide = __m128i;

    impl super::Lanes for Wide {
        const WIDTH: usize = 16;
        const BITS: u32 = 1;

        #[inline(always)]
        fn load(text: &[u8], at: usize) -> Option<Self> {
            // SAFETY: the target has SSE2, and the slice has the 16 bytes that are read.
            text.get(at..at + 16).map(|bytes| unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) })
        }

        #[inline(always)]
        fn is(self, byte: u8) -> Self {
            // SAFETY: the target has SSE2.
            unsafe { _mm_cmpeq_epi8(self, _mm_set1_epi8(byte as i8)) }
        }

        #[inline(always)]
        fn within(self, low: u8, high: u8) -> Self {
            // SAFETY: the target has SSE2.
            unsafe {
                let above = _mm_sub_epi8(self, _mm_set1_epi8(low as i8));
                _mm_cmpeq_epi8(_mm_min_epu8(above, _mm_set1_epi8((high - low) as i8)), above)
            }
        }

        #[inline(always)]
        fn or(self, other: Self) -> Self {
            // SAFETY: the target has SSE2.
            unsafe { _mm_or_si128(self, other) }
        }

        #[inline(always)]
        fn without(self, other: Self) -> Self {
            // SAFETY: the target has SSE2.
            unsafe { _mm_andnot_si128(other, self) }
        }

        #[inline(always)]
        fn mask(self) -> u64 {
            // SAFETY: the target has SSE2.
            u64::from(unsafe { _mm_movemask_epi8(self) } as u32)
        }
    }
}

#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod wide {
    use std::arch::aarch64::*;

    pub(in crate::format) type Wide = uint8x16_t;

    impl super::Lanes for Wide {
        const WIDTH: usize = 16;
        const BITS: u32 = 4;

        #[inline(always)]
        fn load(text: &[u8], at: usize) -> Option<Self> {
            // SAFETY: the target has NEON, and the slice has the 16 bytes that are read.
            text.get(at..at + 16).map(|bytes| unsafe { vld1q_u8(bytes.as_ptr()) })
        }

        #[inline(always)]
        fn is(self, byte: u8) -> Self {
            // SAFETY: the target has NEON.
            unsafe { vceqq_u8(self, vdupq_n_u8(byte)) }
        }

        #[inline(always)]
        fn within(self, low: u8, high: u8) -> Self {
            // SAFETY: the target has NEON.
            unsafe { vcleq_u8(vsubq_u8(self, vdupq_n_u8(low)), vdupq_n_u8(high - low)) }
        }

        #[inline(always)]
        fn or(self, other: Self) -> Self {
            // SAFETY: the target has NEON.
            unsafe { vorrq_u8(self, other) }
        }

        #[inline(always)]
        fn without(self, other: Self) -> Self {
            // SAFETY: the target has NEON.
            unsafe { vbicq_u8(self, other) }
        }

        #[inline(always)]
        fn mask(self) -> u64 {
            // SAFETY: the target has NEON.
            let nibbles = unsafe {
                vget_lane_u64::<0>(vreinterpret_u64_u8(vshrn_n_u16::<4>(vreinterpretq_u16_u8(
                    self,
                ))))
            };
            nibbles & 0x1111_1111_1111_1111
        }
    }
}

#[cfg(not(any(
    all(target_arch = "x86_64", target_feature = "sse2"),
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")
)))]
mod wide {
    pub(in crate::format) type Wide = u8;
}

pub(super) use wide::Wide;

/// As many lanes as a mask has room for, so that a long text takes fewer branches.
#[derive(Clone, Copy)]
pub(super) struct Block([Wide; Block::PARTS]);

impl Block {
    const PARTS: usize = if Wide::WIDTH == 16 && Wide::BITS == 1 { 4 } else { 1 };

    #[inline(always)]
    fn each(mut self, change: impl Fn(Wide, usize) -> Wide) -> Self {
        for (place, part) in self.0.iter_mut().enumerate() {
            *part = change(*part, place);
        }
        self
    }
}

impl Lanes for Block {
    const WIDTH: usize = Self::PARTS * Wide::WIDTH;
    const BITS: u32 = Wide::BITS;

    #[inline(always)]
    fn load(text: &[u8], at: usize) -> Option<Self> {
        let text = text.get(at..at + Self::WIDTH)?;
        let first = Self([Wide::load(text, 0)?; Self::PARTS]);
        Some(first.each(|first, place| Wide::load(text, place * Wide::WIDTH).unwrap_or(first)))
    }

    #[inline(always)]
    fn is(self, byte: u8) -> Self {
        self.each(|part, _| part.is(byte))
    }

    #[inline(always)]
    fn within(self, low: u8, high: u8) -> Self {
        self.each(|part, _| part.within(low, high))
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        self.each(|part, place| part.or(other.0[place]))
    }

    #[inline(always)]
    fn without(self, other: Self) -> Self {
        self.each(|part, place| part.without(other.0[place]))
    }

    #[inline(always)]
    fn mask(self) -> u64 {
        self.0.iter().rfold(0, |mask, part| mask << Wide::WIDTH | part.mask())
    }
}
