//! Byte order marks.

use crate::Encoding;
use crate::unicode::Wide;

/// A byte order mark: U+FEFF at the very start of the input.
///
/// ```
/// use encoding_detect::{Bom, Encoding};
///
/// let bom = Bom::find(b"\xFF\xFEh\0i\0").unwrap();
/// assert_eq!((bom.encoding(), bom.len()), (Encoding::UTF_16LE, 2));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Bom {
    /// `EF BB BF`
    Utf8,
    /// `FF FE`
    Utf16Le,
    /// `FE FF`
    Utf16Be,
    /// `FF FE 00 00`
    Utf32Le,
    /// `00 00 FE FF`
    Utf32Be,
}

impl Bom {
    /// Longest first, since the UTF-32LE mark begins with the UTF-16LE one.
    pub(crate) const ALL: [Self; 5] =
        [Self::Utf32Le, Self::Utf32Be, Self::Utf8, Self::Utf16Le, Self::Utf16Be];

    /// The longest mark that starts `bytes`. Four bytes, or the whole input, settle the answer.
    pub fn find(bytes: &[u8]) -> Option<Self> {
        Self::ALL.into_iter().find(|bom| bom.is_prefix_of(bytes))
    }

    /// The bytes of the mark.
    pub const fn bytes(self) -> &'static [u8] {
        match self {
            Self::Utf8 => b"\xEF\xBB\xBF",
            Self::Utf16Le => b"\xFF\xFE",
            Self::Utf16Be => b"\xFE\xFF",
            Self::Utf32Le => b"\xFF\xFE\0\0",
            Self::Utf32Be => b"\0\0\xFE\xFF",
        }
    }

    /// The length of the mark in bytes.
    #[expect(clippy::len_without_is_empty, reason = "no mark is empty")]
    pub const fn len(self) -> usize {
        self.bytes().len()
    }

    /// The encoding that the mark names.
    pub const fn encoding(self) -> Encoding {
        match self {
            Self::Utf8 => Encoding::UTF_8,
            Self::Utf16Le => Encoding::UTF_16LE,
            Self::Utf16Be => Encoding::UTF_16BE,
            Self::Utf32Le => Encoding::UTF_32LE,
            Self::Utf32Be => Encoding::UTF_32BE,
        }
    }

    /// Whether `bytes` starts with this mark.
    pub fn is_prefix_of(self, bytes: &[u8]) -> bool {
        bytes.starts_with(self.bytes())
    }

    /// Whether this is a mark in input that the caller says is in `given`. A mark of the other
    /// byte order is one, since read in the given order it would be no character.
    pub(crate) fn counts_under(self, given: Option<Encoding>) -> bool {
        let unit_len = |encoding: Encoding| encoding.wide().map(Wide::unit_len);
        given.is_none_or(|given| {
            given.bom().is_some() && unit_len(given) == unit_len(self.encoding())
        })
    }

    /// Whether `bytes` is the start of this mark and stops short of its end.
    #[cfg(feature = "std")]
    pub(crate) fn is_cut_short_in(self, bytes: &[u8]) -> bool {
        bytes.len() < self.len() && self.bytes().starts_with(bytes)
    }
}
