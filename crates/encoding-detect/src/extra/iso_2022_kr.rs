//! ISO-2022-KR, which shifts between ASCII and KS X 1001.

use std::sync::OnceLock;

use super::Next;

/// The escape that announces the encoding.
pub(crate) const HEADER: &[u8] = b"\x1B$)C";
const SHIFT_OUT: u8 = 0x0E;
const SHIFT_IN: u8 = 0x0F;

#[derive(Default)]
pub(crate) struct State {
    is_korean: bool,
}

impl State {
    pub(crate) fn next(&mut self, bytes: &[u8]) -> Next {
        match *bytes {
            [] => Next::Incomplete,
            [0x1B, ..] if bytes.starts_with(HEADER) => Next::Shift(HEADER.len()),
            [0x1B, ..] if HEADER.starts_with(bytes) => Next::Incomplete,
            [0x1B | 0x80.., ..] => Next::Malformed(1),
            [shift @ (SHIFT_OUT | SHIFT_IN), ..] => {
                self.is_korean = shift == SHIFT_OUT;
                Next::Shift(1)
            }
            [0x21..=0x7E] if self.is_korean => Next::Incomplete,
            [row @ 0x21..=0x7E, cell @ 0x21..=0x7E, ..] if self.is_korean => {
                ks_x_1001(row - 0x21, cell - 0x21).map_or(Next::Malformed(2), |c| Next::Char(c, 2))
            }
            [0x21..=0x7E, ..] if self.is_korean => Next::Malformed(1),
            [byte, ..] => {
                // Every line starts in ASCII.
                self.is_korean &= byte != b'\n';
                Next::Char(byte.into(), 1)
            }
        }
    }
}

/// The character at a row and a cell of KS X 1001, both counted from 0 and below 94.
pub(super) fn ks_x_1001(row: u8, cell: u8) -> Option<char> {
    static ROWS: [OnceLock<Vec<Option<char>>>; 94] = [const { OnceLock::new() }; 94];
    let decode = |cell: u8| {
        let bytes = [0xA1 + row, 0xA1 + cell];
        encoding_rs::EUC_KR
            .decode_without_bom_handling_and_without_replacement(&bytes)?
            .chars()
            .next()
    };
    ROWS[usize::from(row)].get_or_init(|| (0..94).map(decode).collect())[usize::from(cell)]
}
