//! Byte shuffles that close the gaps between characters, for processors that cannot compress bytes.

/// For each index, the shuffle that moves the used bytes of 16 to the front, and their number.
#[repr(align(16))]
pub(super) struct Packing {
    pub(super) shuffles: [[u8; 16]; 256],
    pub(super) lengths: [u8; 256],
}

/// Builds a [`Packing`] from the number of bytes that an index gives each slot of `$width` bytes.
macro_rules! packing {
    ($width:literal, |$index:ident, $slot:ident| $len:expr) => {{
        let mut packing = Packing { shuffles: [[0; 16]; 256], lengths: [0; 256] };
        let mut at = 0usize;
        while at < 256 * 16 {
            let ($index, byte, $slot) = (at / 16, at % 16, at % 16 / $width);
            if byte % $width < $len {
                packing.shuffles[$index][packing.lengths[$index] as usize] = byte as u8;
                packing.lengths[$index] += 1;
            }
            at += 1;
        }
        packing
    }};
}

/// Four lanes. Bit `n` of an index says that lane `n` holds an even number of bytes, and bit
/// `4 + n` that it holds more than two.
pub(super) static LANES: Packing =
    packing!(4, |index, lane| 1 + (index >> lane & 1) + 2 * (index >> (4 + lane) & 1));

/// Eight units. Bit `n` of an index says that unit `n` holds two bytes.
pub(super) static UNITS: Packing = packing!(2, |index, unit| 1 + (index >> unit & 1));

/// Four lanes of up to three bytes. Bits `2n` and `2n + 1` each add a byte to lane `n`.
#[cfg(target_arch = "x86_64")]
pub(super) static SHORT_LANES: Packing =
    packing!(4, |index, lane| 1 + (index >> (2 * lane) & 3).count_ones() as usize);
