//! Colours JSON for a terminal.

use crate::model::Kind;

const NAME: &[u8] = b"\x1b[1;34m";
const STRING: &[u8] = b"\x1b[32m";
const NUMBER: &[u8] = b"\x1b[36m";
const KEYWORD: &[u8] = b"\x1b[35m";
const RESET: &[u8] = b"\x1b[0m";

/// Colours the token from `start` on. A name has no kind.
pub(super) fn paint(kind: Option<Kind>, out: &mut Vec<u8>, start: usize) -> crate::Result<()> {
    let color = match kind {
        None => NAME,
        Some(Kind::String) => STRING,
        Some(Kind::Number) => NUMBER,
        Some(_) => KEYWORD,
    };
    escape_controls(out, start)?;
    crate::error::limits::reserve(out, color.len() + RESET.len())?;
    out.extend_from_slice(color);
    out[start..].rotate_right(color.len());
    out.extend_from_slice(RESET);
    Ok(())
}

/// Escapes what a terminal would obey in the text from `start` on, apart from tabs and line ends.
/// Even JSON may hold U+007F to U+009F, and what turns the direction of text, as they are.
pub(crate) fn escape_controls(out: &mut Vec<u8>, start: usize) -> crate::Result<()> {
    let suspects = out[start..].iter().filter(|&&byte| may_start_control(byte)).count();
    if suspects == 0 {
        return Ok(());
    }
    let mut text = Vec::new();
    crate::error::limits::reserve(&mut text, out.len() - start)?;
    text.extend_from_slice(out.drain(start..).as_slice());
    crate::error::limits::reserve(out, text.len() + 5 * suspects)?;
    let mut rest = &text[..];
    loop {
        let (control, length) = match *rest {
            [] => break,
            [0xC2, second @ ..=0x9F, ..] => (Some(second.into()), 2),
            [0xE2, second @ 0x80, third @ 0xAA..=0xAE, ..]
            | [0xE2, second @ 0x81, third @ 0xA6..=0xA9, ..] => {
                (Some(0x2000 | u16::from(second & 1) << 6 | u16::from(third & 0x3F)), 3)
            }
            [b'\r', b'\n', ..] | [0x80..=0xFF, ..] => (None, 1),
            [byte, ..] => (may_start_control(byte).then_some(byte.into()), 1),
        };
        match control {
            Some(control) => crate::model::write::unit_escape(control, out),
            None => out.push(rest[0]),
        }
        rest = &rest[length..];
    }
    Ok(())
}

fn may_start_control(byte: u8) -> bool {
    matches!(byte, ..b'\t' | 0x0B..b' ' | 0x7F | 0xC2 | 0xE2)
}
