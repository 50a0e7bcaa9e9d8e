//! Colours JSON for a terminal.

use crate::model::string;

const NAME: &[u8] = b"\x1b[1;34m";
const STRING: &[u8] = b"\x1b[32m";
const NUMBER: &[u8] = b"\x1b[36m";
const KEYWORD: &[u8] = b"\x1b[35m";
const RESET: &[u8] = b"\x1b[0m";

/// Appends `json`, compact or indented, with a colour around each name and scalar.
pub(super) fn write(json: &[u8], out: &mut Vec<u8>) {
    let is_between = |byte: &u8| b"[]{},: \n".contains(byte);
    let mut at = 0;
    while let Some(gap) = json[at..].iter().position(|byte| !is_between(byte)) {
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
        write_without_controls(&json[start..at], out);
        out.extend_from_slice(RESET);
    }
    out.extend_from_slice(&json[at..]);
}

/// JSON may hold U+007F to U+009F as they are, and a terminal obeys some of them.
fn write_without_controls(mut token: &[u8], out: &mut Vec<u8>) {
    while let Some(at) = memchr::memchr2(0x7F, 0xC2, token) {
        let length = if token[at] == 0x7F { 1 } else { 2 };
        let (done, rest) = token.split_at(token.len().min(at + length));
        match done[done.len() - 1] {
            control @ 0x7F..=0x9F => {
                out.extend_from_slice(&token[..at]);
                out.extend(format!("\\u{control:04x}").bytes());
            }
            _ => out.extend_from_slice(done),
        }
        token = rest;
    }
    out.extend_from_slice(token);
}
