//! The Unicode encoding forms, one character at a time.

use crate::Encoding;
use crate::encoding::Kind;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum ByteOrder {
    Little,
    Big,
}

/// An encoding whose units are wider than a byte.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Wide {
    Utf16(ByteOrder),
    Utf32(ByteOrder),
}

/// What a slice starts with. Lengths are in bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sequence {
    Char(char, usize),
    Malformed(usize),
    /// Nothing, or a beginning that more bytes may complete.
    Incomplete,
}

impl Wide {
    /// In the order that breaks ties.
    pub(crate) const ALL: [Self; 4] = [
        Self::Utf32(ByteOrder::Little),
        Self::Utf32(ByteOrder::Big),
        Self::Utf16(ByteOrder::Little),
        Self::Utf16(ByteOrder::Big),
    ];

    pub(crate) const fn encoding(self) -> Encoding {
        Encoding(Kind::Wide(self))
    }

    pub(crate) const fn unit_len(self) -> usize {
        match self {
            Self::Utf16(_) => 2,
            Self::Utf32(_) => 4,
        }
    }

    #[inline(always)]
    pub(crate) fn unit(self, bytes: &[u8]) -> Option<u32> {
        Some(match self {
            Self::Utf16(ByteOrder::Little) => u16::from_le_bytes(*bytes.first_chunk()?).into(),
            Self::Utf16(ByteOrder::Big) => u16::from_be_bytes(*bytes.first_chunk()?).into(),
            Self::Utf32(ByteOrder::Little) => u32::from_le_bytes(*bytes.first_chunk()?),
            Self::Utf32(ByteOrder::Big) => u32::from_be_bytes(*bytes.first_chunk()?),
        })
    }

    #[inline(always)]
    pub(crate) fn first(self, bytes: &[u8]) -> Sequence {
        let Some(unit) = self.unit(bytes) else { return Sequence::Incomplete };
        if let Some(character) = char::from_u32(unit) {
            return Sequence::Char(character, self.unit_len());
        }
        if matches!(self, Self::Utf32(_)) || unit >= 0xDC00 {
            return Sequence::Malformed(self.unit_len());
        }
        let Some(low) = self.unit(&bytes[2..]) else { return Sequence::Incomplete };
        match char::from_u32(0x1_0000 + ((unit & 0x3FF) << 10 | low & 0x3FF)) {
            Some(character) if low & 0xFC00 == 0xDC00 => Sequence::Char(character, 4),
            _ => Sequence::Malformed(2),
        }
    }
}

/// The first UTF-8 sequence. A malformed one is as long as WHATWG and `std` make it.
pub(crate) fn first_utf8(bytes: &[u8]) -> Sequence {
    let (len, mut allowed) = match bytes.first() {
        None => return Sequence::Incomplete,
        Some(&byte @ ..0x80) => return Sequence::Char(byte.into(), 1),
        Some(0xC2..=0xDF) => (2, 0x80..=0xBF),
        Some(0xE0) => (3, 0xA0..=0xBF),
        Some(0xED) => (3, 0x80..=0x9F),
        Some(0xE1..=0xEF) => (3, 0x80..=0xBF),
        Some(0xF0) => (4, 0x90..=0xBF),
        Some(0xF1..=0xF3) => (4, 0x80..=0xBF),
        Some(0xF4) => (4, 0x80..=0x8F),
        Some(_) => return Sequence::Malformed(1),
    };
    let mut code = u32::from(bytes[0]) & (0x7F >> len);
    for index in 1..len {
        match bytes.get(index) {
            None => return Sequence::Incomplete,
            Some(byte) if allowed.contains(byte) => code = code << 6 | u32::from(byte & 0x3F),
            Some(_) => return Sequence::Malformed(index),
        }
        allowed = 0x80..=0xBF;
    }
    char::from_u32(code).map_or(Sequence::Malformed(len), |c| Sequence::Char(c, len))
}

/// The sequences of `bytes`, up to an incomplete one. `first` reads one.
pub(crate) fn sequences(
    mut bytes: &[u8],
    first: impl Fn(&[u8]) -> Sequence,
) -> impl Iterator<Item = (Option<char>, usize)> {
    core::iter::from_fn(move || {
        let (character, len) = match first(bytes) {
            Sequence::Char(character, len) => (Some(character), len),
            Sequence::Malformed(len) => (None, len),
            Sequence::Incomplete => return None,
        };
        bytes = &bytes[len..];
        Some((character, len))
    })
}
