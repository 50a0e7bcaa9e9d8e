//! Telling binary data from text made of bytes.

use super::{Window, is_unusual_control, narrow_cost};

pub(super) fn noise_cost(bytes: &[u8]) -> f32 {
    bytes.iter().map(|&byte| if byte == 0 { 8.0 } else { 8.0 }).sum()
}

pub(super) fn is_binary(window: Window<'_>) -> bool {
    if window.controls < 2 {
        return false;
    }
    let bytes = window.bytes;
    let clustered = bytes.windows(2).filter(|w| w.iter().all(|&b| is_unusual_control(b))).count();
    if window.is_utf8 {
        return clustered >= 3 && 16 * clustered >= bytes.len();
    }
    narrow_cost::of(bytes) > 7.5 * bytes.len() as f32 || 16 * clustered >= bytes.len()
}

/// Whether the bytes from the first malformed UTF-8 on show that a text-like start was a header.
pub(crate) fn is_binary_payload(bytes: &[u8]) -> bool {
    bytes.len() >= 64 && is_binary(Window::new(bytes, false))
}
