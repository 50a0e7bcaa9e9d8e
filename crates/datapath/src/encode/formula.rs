//! Tells what a spreadsheet would run as a formula.

use crate::tape::word::set_of;

/// The first bytes that call for a closer look at a cell.
pub(super) static MAY_START: [bool; 256] = set_of(b"=+-@\t\r");

/// Whether a cell that holds `text` is a formula.
pub(super) fn is_formula(text: &[u8]) -> bool {
    match text {
        [b'+' | b'-', rest @ ..] => !is_number(rest),
        [b'@', rest @ ..] => !is_name(rest),
        [first, ..] => MAY_START[usize::from(*first)],
        [] => false,
    }
}

/// The offsets in a cell of CSV where a formula follows a `;`. In much of the world a spreadsheet
/// starts a new cell there, whatever the quotes.
pub(super) fn after_semicolons(text: &[u8]) -> impl Iterator<Item = usize> {
    memchr::memchr_iter(b';', text).map(|at| at + 1).filter(|&start| {
        let rest = &text[start..];
        let rest = &rest[rest.iter().take_while(|byte| b"\"\t\r".contains(byte)).count()..];
        rest.first().is_some_and(|&byte| MAY_START[usize::from(byte)])
            && is_formula(&rest[..memchr::memchr(b';', rest).unwrap_or(rest.len())])
    })
}

fn is_number(unsigned: &[u8]) -> bool {
    // The parser would also take a second sign, and words such as `inf`.
    matches!(unsigned, [b'0'..=b'9' | b'.', ..])
        && str::from_utf8(unsigned).is_ok_and(|text| text.parse::<f64>().is_ok())
}

fn is_name(text: &[u8]) -> bool {
    str::from_utf8(text).is_ok_and(|name| {
        name.starts_with(|c: char| c.is_alphabetic() || c == '_')
            && name.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '.'))
    })
}
