//! Decoding the encodings that are read one sequence at a time.

use super::decoder::{Run, RunEnd};
use crate::extra::{Extra, Token, euc_tw, iso_2022_kr, johab, utf7};

pub(super) enum Stepwise {
    EucTw,
    Johab,
    Iso2022Kr(iso_2022_kr::State),
    Utf7(utf7::State),
}

impl Stepwise {
    /// Only UTF-7 needs `drops_mark`. Its mark ends inside a byte, so the caller cannot skip it.
    pub(super) fn new(extra: Extra, drops_mark: bool) -> Option<Self> {
        match extra {
            Extra::EucTw => Some(Self::EucTw),
            Extra::Johab => Some(Self::Johab),
            Extra::Iso2022Kr => Some(Self::Iso2022Kr(iso_2022_kr::State::default())),
            Extra::Utf7 => Some(Self::Utf7(utf7::State::new(drops_mark))),
            Extra::Page(_) | Extra::Unreadable(_) => None,
        }
    }

    pub(super) fn run(&mut self, input: &[u8], output: &mut [u8], last: bool) -> Run {
        let (mut read, mut written) = (0, 0);
        while let Some(target) = output[written..].first_chunk_mut::<4>() {
            let rest = &input[read..];
            let next = match self {
                Self::EucTw => euc_tw::first(rest),
                Self::Johab => johab::first(rest),
                Self::Iso2022Kr(state) => state.next(rest),
                Self::Utf7(state) => state.next(rest, last),
            };
            let malformed = match next {
                Token::Char(character, len) => {
                    (read, written) = (read + len, written + character.encode_utf8(target).len());
                    continue;
                }
                Token::Shift(len) => {
                    read += len;
                    continue;
                }
                Token::Malformed(len) => len,
                Token::Incomplete if last && !rest.is_empty() => rest.len(),
                Token::Incomplete => return Run { read, written, end: RunEnd::Input },
            };
            return Run { read: read + malformed, written, end: RunEnd::Malformed(malformed) };
        }
        Run { read, written, end: RunEnd::Output }
    }
}
