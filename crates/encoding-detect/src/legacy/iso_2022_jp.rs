//! ISO-2022-JP, which is made of ASCII bytes and shows itself only by its escapes.
//!
//! The line of the first ESC, SO, SI or VT decides. A reader cannot wait for a later one, because it
//! would have delivered the first as ASCII.

use encoding_rs::{DecoderResult, ISO_2022_JP};

use crate::detector::Excerpt;
use crate::encoding::Kind;
use crate::{Certainty, Encoding, Fallback, Verdict};

const LONGEST_LINE: usize = 128;

#[derive(Clone)]
pub(crate) enum Watch {
    /// For the first escape.
    Waiting,
    Following(Excerpt<LONGEST_LINE>),
    RuledOut,
}

impl Watch {
    pub(crate) fn new(fallback: Fallback) -> Self {
        match fallback {
            Fallback::Guess => Self::Waiting,
            Fallback::Fixed(Encoding(Kind::Legacy(fixed))) if fixed == ISO_2022_JP => Self::Waiting,
            _ => Self::RuledOut,
        }
    }

    pub(crate) fn is_waiting(&self) -> bool {
        matches!(self, Self::Waiting)
    }

    /// The next byte is the first escape.
    pub(crate) fn begin(&mut self) {
        *self = Self::Following(Excerpt::new());
    }

    pub(crate) fn follow(&mut self, ascii: &[u8]) {
        if let Self::Following(line) = self {
            line.keep_first(ascii);
        }
    }

    pub(crate) fn is_iso_2022_jp(&self, ended: bool) -> bool {
        matches!(self, Self::Following(line) if judge(line, ended) == Some(true))
    }
}

pub(crate) fn verdict() -> Verdict {
    Verdict::text(Encoding(Kind::Legacy(ISO_2022_JP)), Certainty::Validity)
}

/// Whether the input from its first escape on is ISO-2022-JP, or `None` if it is too soon to say.
pub(crate) fn judge(bytes: &[u8], ended: bool) -> Option<bool> {
    let bytes = &bytes[..bytes.len().min(LONGEST_LINE)];
    let line_end = memchr::memchr(b'\n', bytes);
    let line = &bytes[..line_end.unwrap_or(bytes.len())];
    let mut text = [0; 4 * LONGEST_LINE];
    let mut decoder = ISO_2022_JP.new_decoder_without_bom_handling();
    // Terminals have escapes of their own, which mostly fail here at their second byte.
    if decoder.decode_to_utf8_without_replacement(line, &mut text, false).0
        != DecoderResult::InputEmpty
    {
        return Some(false);
    }
    // `ESC ( B` alone is also how a terminal resets its character set.
    let leaves_ascii = |bytes: &[u8]| matches!(bytes, [0x1B, b'$', _] | b"\x1B(I" | b"\x1B(J");
    (ended || line_end.is_some() || bytes.len() == LONGEST_LINE)
        .then(|| line.windows(3).any(leaves_ascii))
}
