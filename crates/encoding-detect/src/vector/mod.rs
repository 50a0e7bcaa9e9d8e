//! The loops that touch every byte, on the widest vectors that the processor has.
//!
//! [`generic`] and [`transcode`](mod@transcode) hold each algorithm once, over the
//! [`generic::Vector`] trait. They handle whole blocks of well-formed input, and [`portable`]
//! finishes what they leave.
#![allow(unsafe_code)]

#[cfg(all(feature = "std", target_arch = "x86_64"))]
mod avx2;
#[cfg(all(feature = "std", target_arch = "x86_64"))]
mod avx512;
#[cfg(all(
    feature = "std",
    any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little"))
))]
mod generic;
#[cfg(all(feature = "std", target_arch = "aarch64", target_endian = "little"))]
mod neon;
#[cfg(all(
    feature = "std",
    any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little"))
))]
mod packing;
mod portable;
#[cfg(all(test, feature = "std"))]
mod tests;
#[cfg(feature = "std")]
mod text;
#[cfg(all(
    feature = "std",
    any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little"))
))]
mod transcode;
#[cfg(all(feature = "std", target_arch = "x86_64"))]
mod utf8;

#[cfg(feature = "std")]
use std::mem::MaybeUninit;

#[cfg(feature = "std")]
pub use text::as_utf8;
#[cfg(feature = "std")]
pub(crate) use text::{AsciiRun, into_string};

#[cfg(feature = "std")]
use crate::unicode::Wide;

/// Which bytes end a run of ASCII.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stop {
    /// Those above `7F`.
    NonAscii,
    /// Also ESC, SO and SI, which ISO-2022-JP does not read as ASCII does. VT comes along,
    /// because that saves an instruction.
    #[cfg_attr(not(feature = "legacy"), allow(dead_code))]
    NonAsciiOrShift,
}

/// The length of the run of ASCII that starts `bytes`.
pub(crate) fn ascii_len(bytes: &[u8], stop: Stop) -> usize {
    #[cfg(feature = "std")]
    return Backend::chosen().ascii_len(bytes, stop);
    #[cfg(not(feature = "std"))]
    portable::ascii_len(bytes, stop)
}

/// The length of the longest prefix of `bytes` that is valid UTF-8.
pub(crate) fn utf8_prefix_len(bytes: &[u8]) -> usize {
    let rest = after_utf8_blocks(bytes);
    let valid =
        simdutf8::compat::from_utf8(rest).map_or_else(|error| error.valid_up_to(), str::len);
    bytes.len() - rest.len() + valid
}

/// What is left for simdutf8 to validate. The bytes before it are valid UTF-8.
#[inline]
fn after_utf8_blocks(bytes: &[u8]) -> &[u8] {
    // On fewer bytes the second call costs more than it saves.
    #[cfg(feature = "std")]
    if bytes.len() >= 1024 {
        return &bytes[Backend::chosen().utf8_blocks_len(bytes)..];
    }
    bytes
}

/// Converts to UTF-8 until a sequence is malformed or incomplete, or fewer than four bytes of
/// `output` are left. Returns the bytes read and written. The rest of `output` may be clobbered.
#[cfg(feature = "std")]
pub(crate) fn transcode(wide: Wide, input: &[u8], output: &mut [u8]) -> (usize, usize) {
    Backend::chosen().transcode(wide, input, output)
}

/// Converts leading blocks of well-formed input into the spare capacity of `output`, which need not
/// be zeroed first. Returns the bytes read: none without vectors.
#[cfg(feature = "std")]
pub(crate) fn append_blocks(wide: Wide, input: &[u8], output: &mut Vec<u8>) -> usize {
    Backend::chosen().append_blocks(wide, input, output)
}

#[cfg(feature = "std")]
type Transcode = unsafe fn(Wide, &[u8], &mut [MaybeUninit<u8>]) -> (usize, usize);

/// The block loops of one instruction set. A value exists only if the processor can run them.
#[cfg(feature = "std")]
#[derive(Clone, Copy)]
struct Backend {
    name: &'static str,
    ascii_blocks: unsafe fn(&[u8], Stop) -> usize,
    /// None where simdutf8 has code for the instructions.
    utf8_blocks: Option<unsafe fn(&[u8]) -> usize>,
    transcode_blocks: Transcode,
}

#[cfg(feature = "std")]
impl Backend {
    const PORTABLE: Self = Self {
        name: "portable",
        ascii_blocks: |_, _| 0,
        utf8_blocks: None,
        transcode_blocks: |_, _, _| (0, 0),
    };

    /// The back ends that this processor can run, fastest first.
    fn available() -> impl Iterator<Item = Self> {
        let candidates = [
            #[cfg(target_arch = "x86_64")]
            avx512::backend(),
            #[cfg(target_arch = "x86_64")]
            avx2::backend(),
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            neon::backend(),
            Some(Self::PORTABLE),
        ];
        candidates.into_iter().flatten()
    }

    /// The fastest back end that `cap`, a value of `BYTEPATH_SIMD`, allows.
    fn capped_at(cap: &str) -> Self {
        let allowed = |backend: &Self| match cap {
            "portable" => backend.name == "portable",
            "avx2" => backend.name != "avx512",
            _ => true,
        };
        Self::available().find(allowed).unwrap_or(Self::PORTABLE)
    }

    fn chosen() -> &'static Self {
        static CHOSEN: std::sync::OnceLock<Backend> = std::sync::OnceLock::new();
        CHOSEN.get_or_init(|| Self::capped_at(&std::env::var("BYTEPATH_SIMD").unwrap_or_default()))
    }

    fn ascii_len(&self, bytes: &[u8], stop: Stop) -> usize {
        // SAFETY: holding `self` proves that the processor has the instructions.
        let blocks = unsafe { (self.ascii_blocks)(bytes, stop) };
        blocks + portable::ascii_len(&bytes[blocks..], stop)
    }

    fn utf8_blocks_len(&self, bytes: &[u8]) -> usize {
        // SAFETY: as above.
        self.utf8_blocks.map_or(0, |blocks| unsafe { blocks(bytes) })
    }

    fn append_blocks(&self, wide: Wide, input: &[u8], output: &mut Vec<u8>) -> usize {
        // SAFETY: as above, and the blocks have initialised the bytes that they count.
        unsafe {
            let (read, written) = (self.transcode_blocks)(wide, input, output.spare_capacity_mut());
            output.set_len(output.len() + written);
            read
        }
    }

    fn transcode(&self, wide: Wide, input: &[u8], output: &mut [u8]) -> (usize, usize) {
        let room = std::ptr::from_mut(output) as *mut [MaybeUninit<u8>];
        // SAFETY: as above. The blocks store only initialised bytes, so `output` stays so.
        let (read, written) = unsafe { (self.transcode_blocks)(wide, input, &mut *room) };
        let rest = portable::transcode(wide, &input[read..], &mut output[written..]);
        (read + rest.0, written + rest.1)
    }
}
