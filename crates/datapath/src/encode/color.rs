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
/// Even JSON may hold U+007F to U+009F as they are.
pub(crate) fn escape_controls(out: &mut Vec<u8>, start: usize) -> crate::Result<()> {
    let suspects = out[start..].iter().filter(|&&byte| may_start_control(byte)).count();
    if suspects == 0 {
        return Ok(());
    }
    let mut text = Vec::new();
    crate::error::limits::reserve(&mut text, out.len() - start)?;
    text.extend_from_slice(out.drain(start..).as_slice());
    crate::error::limits::reserve(out, text.len() + 5 * suspects)?;
    let mut bytes = text.into_iter().peekable();
    while let Some(byte) = bytes.next() {
        let control = match byte {
            0xC2 => bytes.next_if(|&second| second <= 0x9F),
            b'\r' if bytes.peek() == Some(&b'\n') => None,
            _ => may_start_control(byte).then_some(byte),
        };
        match control {
            Some(control) => crate::model::write::unit_escape(control.into(), out),
            None => out.push(byte),
        }
    }
    Ok(())
}

fn may_start_control(byte: u8) -> bool {
    matches!(byte, ..b'\t' | 0x0B..b' ' | 0x7F | 0xC2)
}
