//! Weighs the readings of an opening window against each other.

use super::wide_cost::WideReading;
use super::{Shape, ascii_lookalike, binary, is_unusual_control, narrow_cost};
use crate::excerpt::Excerpt;
use crate::options::WINDOW;
use crate::unicode::{Sequence, Wide, first_utf8};
use crate::{Certainty, Fallback, Verdict, vector};

/// By how many bits UTF-16 must beat the other explanations.
const MARGIN: f32 = 6.0;
/// The margin over valid UTF-8 with one unusual control byte, which is usually just a stray.
const MARGIN_OVER_UTF8: f32 = 30.0;

#[derive(Clone, Copy)]
pub(super) struct Window<'a> {
    pub(super) bytes: &'a [u8],
    /// Whether the input ends inside the window.
    whole: bool,
    pub(super) is_utf8: bool,
    /// The number of [unusual control bytes](is_unusual_control).
    pub(super) controls: usize,
}

impl<'a> Window<'a> {
    pub(super) fn new(bytes: &'a [u8], whole: bool) -> Self {
        let bytes = without_ctrl_z(bytes);
        let rest = &bytes[vector::utf8_prefix_len(bytes)..];
        let is_utf8 = rest.is_empty() || (!whole && first_utf8(rest) == Sequence::Incomplete);
        // Summing each block in a `u8` lets the compiler use vectors.
        let count =
            |block: &[u8]| block.iter().map(|&b| u8::from(is_unusual_control(b))).sum::<u8>();
        let controls = bytes.chunks(128).map(|block| usize::from(count(block))).sum();
        Self { bytes, whole, is_utf8, controls }
    }

    pub(super) fn is_plain(self) -> bool {
        self.is_utf8 && self.controls == 0
    }

    pub(super) fn may_be_wide(self) -> bool {
        !self.is_plain() || ascii_lookalike::may_be_utf16(self.bytes)
    }

    /// The cost of the best explanation other than wide text, plus the margin to beat it by.
    pub(super) fn cost_to_beat(self) -> f32 {
        let margin = if self.is_utf8 && self.controls < 2 { MARGIN_OVER_UTF8 } else { MARGIN };
        narrow_cost::of(self.bytes).min(8.0 * self.bytes.len() as f32) - margin
    }

    /// The verdict if UTF-16 or UTF-32 explains the window best.
    pub(super) fn best_wide(self, tolerates_damage: bool) -> Option<Verdict> {
        if !self.may_be_wide() {
            return None;
        }
        // A digit is the only JSON document of one character, and a lone NUL is otherwise ASCII.
        let lone_digit = match self.bytes {
            [b'0'..=b'9', 0] | [0, b'0'..=b'9'] => self.whole,
            _ => false,
        };
        let mut limit = if lone_digit { 10.0 } else { self.cost_to_beat() };
        let mut best = None;
        for wide in Wide::ALL {
            let reading = WideReading::new(wide, self.bytes, self.whole, limit);
            let is_sound = reading.flaws == 0 || (tolerates_damage && reading.is_barely_flawed());
            if is_sound && reading.is_text() && reading.cost < limit {
                // Later readings must beat this one, and so stop sooner.
                limit = reading.cost;
                best = Some(reading);
            }
        }
        let best = best?;
        let certainty = match best.wide {
            Wide::Utf32(_) if best.flaws == 0 => Certainty::Validity,
            _ => Certainty::Guess,
        };
        Some(Verdict::text(best.wide.encoding(), certainty))
    }

    /// Whether this reads best as wide text only because its lines repeat. A row of bytes that is
    /// a little cheaper as Han characters would otherwise win by any margin, given enough rows.
    pub(super) fn is_wide_only_by_repeats(self) -> bool {
        if self.bytes.contains(&0) {
            return false;
        }
        let (mut distinct, mut repeats) = (Excerpt::<WINDOW>::new(), false);
        for line in
            self.bytes[..self.bytes.len().min(WINDOW)].split_inclusive(|&byte| byte == b'\n')
        {
            // In UTF-16 of Gurmukhi and Gujarati every other byte is `0A`. Those short lines stay.
            let mut earlier = distinct.split_inclusive(|&byte| byte == b'\n');
            if line.len() > 2 && earlier.any(|earlier| earlier.starts_with(line)) {
                repeats = true;
            } else {
                distinct.keep_first(line);
            }
        }
        repeats && Window::new(&distinct, false).best_wide(true).is_none()
    }

    pub(super) fn narrow_or_binary(self, fallback: Fallback) -> Shape {
        match fallback {
            _ if binary::has_binary_content(self) => Shape::Settled(Verdict::BINARY),
            // A wide fallback must be taken now, before a reader delivers any of it as ASCII.
            Fallback::Fixed(fixed) if fixed.wide().is_some() && !self.is_utf8 => {
                Shape::Settled(Verdict::text(fixed, Certainty::Choice))
            }
            _ => Shape::Narrow,
        }
    }
}

/// CP/M and DOS end a text with Ctrl-Z, and may fill its last block with more. In UTF-16 the byte
/// is half a character, such as Cyrillic `К`, so a single one stays unless a line ends before it.
fn without_ctrl_z(bytes: &[u8]) -> &[u8] {
    let text = &bytes[..bytes.iter().rposition(|&byte| byte != 0x1A).map_or(0, |last| last + 1)];
    let is_padded = bytes.len() - text.len() >= 2 || text.ends_with(b"\r\n");
    if is_padded && !text.is_empty() && !text.contains(&0) { text } else { bytes }
}
