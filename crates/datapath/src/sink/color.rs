//! Colours JSON for a terminal.

use crate::model::string;

const NAME: &[u8] = b"\x1b[1;34m";
const STRING: &[u8] = b"\x1b[32m";
const NUMBER: &[u8] = b"\x1b[36m";
const KEYWORD: &[u8] = b"\x1b[35m";
const RESET: &[u8] = b"\x1b[0m";

/// Appends `json`, compact or indented, with a colour around each name and scalar.
pub(super) fn write(json: &[u8], out: &mut Vec<u8>) -> crate::Result<()> {
    let is_between = |byte: &u8| b"[]{},: \n".contains(byte);
    let mut at = 0;
    while let Some(gap) = json[at..].iter().position(|byte| !is_between(byte)) {
        crate::error::limits::reserve(out, json.len() - at + 16)?;
        out.extend_from_slice(&json[at..at + gap]);
        let start = at + gap;
        at = match json[start] {
            b'"' => string::end(json, start).0,
            _ => json[start..].iter().position(is_between).map_or(json.len(), |end| start + end),
        };
        out.extend_from_slice(match json[start] {
            b'"' if json.get(at) == Some(&b':') => NAME,
            b'"' => STRING,
            b't' | b'f' | b'n' => KEYWORD,
            _ => NUMBER,
        });
        let token = out.len();
        out.extend_from_slice(&json[start..at]);
        escape_controls(out, token)?;
        out.extend_from_slice(RESET);
    }
    out.extend_from_slice(&json[at..]);
    Ok(())
}

/// Escapes what a terminal would obey in the text from `start` on, apart from tabs and line ends.
/// Even JSON may hold U+007F to U+009F as they are.
pub(super) fn escape_controls(out: &mut Vec<u8>, start: usize) -> crate::Result<()> {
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
