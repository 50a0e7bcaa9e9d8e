//! EUC-TW, with planes 1 and 2 of CNS 11643. The later planes, of rare characters, are malformed.

use std::sync::{LazyLock, OnceLock};

use super::{Token, decoded_by};

/// Starts a code of four bytes: itself, the plane, the row and the cell.
const SINGLE_SHIFT: u8 = 0x8E;
/// The byte of the first plane, row or cell.
const FIRST: u8 = 0xA1;

/// The token that `bytes` start with. EUC-TW has no state, so it is never a shift.
pub(crate) fn first(bytes: &[u8]) -> Token {
    let (plane, row, cell, len) = match *bytes {
        [byte @ ..0x80, ..] => return Token::Char(byte.into(), 1),
        [row @ 0xA1..=0xFE, cell @ 0xA1..=0xFE, ..] => (FIRST, row, cell, 2),
        [SINGLE_SHIFT, plane @ 0xA1..=0xB0, row @ 0xA1..=0xFE, cell @ 0xA1..=0xFE, ..] => {
            (plane, row, cell, 4)
        }
        []
        | [0xA1..=0xFE | SINGLE_SHIFT]
        | [SINGLE_SHIFT, 0xA1..=0xB0]
        | [SINGLE_SHIFT, 0xA1..=0xB0, 0xA1..=0xFE] => return Token::Incomplete,
        // What was a good start goes with the flaw, so that it is not read as a character.
        [SINGLE_SHIFT, 0xA1..=0xB0, 0xA1..=0xFE, ..] => return Token::Malformed(3),
        [SINGLE_SHIFT, 0xA1..=0xB0, ..] => return Token::Malformed(2),
        _ => return Token::Malformed(1),
    };
    character(plane, row, cell).map_or(Token::Malformed(len), |c| Token::Char(c, len))
}

/// Appends `text` up to the first character that has no code, and returns the length of that much
/// text.
pub(crate) fn encode(text: &str, output: &mut Vec<u8>) -> usize {
    /// Each character with its first code, in order.
    static CODES: LazyLock<Vec<(char, [u8; 3])>> = LazyLock::new(|| {
        let rows = [FIRST, FIRST + 1].into_iter().flat_map(|p| (FIRST..=0xFE).map(move |r| (p, r)));
        let codes =
            rows.flat_map(|(plane, row)| (FIRST..=0xFE).map(move |cell| [plane, row, cell]));
        let mut codes: Vec<_> =
            codes.filter_map(|code| Some((character(code[0], code[1], code[2])?, code))).collect();
        codes.sort_unstable();
        codes.dedup_by_key(|(character, _)| *character);
        codes
    });
    for (at, character) in text.char_indices() {
        if character.is_ascii() {
            output.push(character as u8);
            continue;
        }
        match CODES.binary_search_by_key(&character, |&(known, _)| known).map(|at| CODES[at].1) {
            Ok([FIRST, row, cell]) => output.extend([row, cell]),
            Ok([plane, row, cell]) => output.extend([SINGLE_SHIFT, plane, row, cell]),
            Err(_) => return at,
        }
    }
    text.len()
}

/// The character of a code whose bytes are all from [`FIRST`] to `FE`.
fn character(plane: u8, row: u8, cell: u8) -> Option<char> {
    /// The escapes of ISO-2022-CN that lead to each plane.
    const ESCAPES: [&[u8]; 2] = [b"\x1B$)G\x0E", b"\x1B$*H\x1BN"];
    // A row is looked up on first use, since a guess tries only a few.
    static ROWS: [OnceLock<Vec<Option<char>>>; 2 * 94] = [const { OnceLock::new() }; 2 * 94];
    let [plane_at, row_at, cell_at] = [plane, row, cell].map(|byte| usize::from(byte - FIRST));
    let escape = ESCAPES.get(plane_at)?;
    let decode = |cell: u8| {
        decoded_by(charcode::ISO_2022_CN, &[escape, &[row & 0x7F, cell & 0x7F][..]].concat())
    };
    ROWS[plane_at * 94 + row_at].get_or_init(|| (FIRST..=0xFE).map(decode).collect())[cell_at]
}
