//! What an opening window without a mark is: UTF-16, UTF-32, binary, or text made of bytes.
//!
//! Each reading of the window is priced in bits by a small model of what text looks like. The
//! cheapest explanation wins, and a wide reading must win by a margin.
//!
//! "Wide" means UTF-16 or UTF-32, and "narrow" any encoding whose units are bytes.

mod ascii_lookalike;
mod binary;
mod narrow_cost;
mod wide_cost;
mod window;

pub(crate) use binary::is_binary_payload;
use wide_cost::WideReading;
use window::Window;

#[cfg(feature = "legacy")]
use crate::Certainty;
#[cfg(feature = "legacy")]
use crate::legacy::{ebcdic, escapes};
use crate::unicode::Wide;
use crate::{Fallback, Verdict};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shape {
    /// The window alone gives the verdict.
    Settled(Verdict),
    /// ASCII, UTF-8 or a legacy encoding, as later bytes will show.
    Narrow,
    /// EBCDIC, in the code page that later bytes will show.
    #[cfg(feature = "legacy")]
    Ebcdic,
}

/// Control bytes that ordinary text, terminal output included, does not have.
pub(crate) const fn is_unusual_control(byte: u8) -> bool {
    // No short circuits, so that counting these uses vectors.
    (byte < 0x20) & (byte.wrapping_sub(0x07) > 0x0D - 0x07) & (byte != 0x1B)
}

/// Judges the opening window. `whole` says that the input ends with it.
pub(crate) fn of(bytes: &[u8], whole: bool, fallback: Fallback) -> Shape {
    let window = Window::new(bytes, whole);
    if binary::has_signature(window) {
        return Shape::Settled(Verdict::BINARY);
    }
    #[cfg(feature = "legacy")]
    match fallback {
        _ if window.controls > 0 && escapes::start_in(bytes, fallback) => return Shape::Narrow,
        Fallback::Guess if ebcdic::is_hebrew(bytes) => return Shape::Ebcdic,
        Fallback::Fixed(ebcdic::HEBREW) if ebcdic::is_hebrew(bytes) => {
            return Shape::Settled(Verdict::text(ebcdic::HEBREW, Certainty::Choice));
        }
        _ if window.is_utf8 => {}
        Fallback::Guess if ebcdic::is_likeliest(bytes, whole) => return Shape::Ebcdic,
        Fallback::Fixed(fixed) if ebcdic::is_ebcdic(fixed) && ebcdic::is_printable(bytes) => {
            return Shape::Settled(Verdict::text(fixed, Certainty::Choice));
        }
        _ => {}
    }
    let wide =
        window.best_wide(fallback.tolerates_damage()).filter(|_| !window.is_wide_only_by_repeats());
    wide.map_or_else(|| window.narrow_or_binary(fallback), Shape::Settled)
}

/// Judges the opening window of an input that has proved to be neither UTF-16 nor UTF-32.
pub(crate) fn narrow_or_binary(bytes: &[u8], whole: bool, fallback: Fallback) -> Shape {
    Window::new(bytes, whole).narrow_or_binary(fallback)
}

/// By how many bits `wide` explains the window best, or `None` if the window is not valid in it.
pub(crate) fn evidence_for(wide: Wide, bytes: &[u8], whole: bool) -> Option<u32> {
    let (window, reading) =
        (Window::new(bytes, whole), WideReading::new(wide, bytes, whole, f32::INFINITY));
    let counts = reading.is_text() && window.may_be_wide();
    let lead = if counts { window.cost_to_beat() - reading.cost } else { 0.0 };
    (reading.flaws == 0).then_some(lead as u32)
}

/// The wide encoding in which many units have a zero high half, and few a zero low half.
pub(crate) fn suggested_by_zeros(bytes: &[u8]) -> Option<Wide> {
    Wide::ALL.into_iter().find(|&wide| {
        let units = bytes.chunks_exact(wide.unit_len()).filter_map(|unit| wide.unit(unit));
        let half = 1 << (4 * wide.unit_len());
        let small = units.clone().filter(|unit| (1..half).contains(unit)).count();
        let reversed = units.clone().filter(|unit| unit % half == 0).count();
        small >= 2 && 8 * small >= units.count() && small > 4 * reversed
    })
}
