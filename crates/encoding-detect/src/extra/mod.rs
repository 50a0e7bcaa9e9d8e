//! The encodings that WHATWG does not define.

mod code_page;
pub(crate) mod euc_tw;
pub(crate) mod iso_2022_kr;
pub(crate) mod johab;
mod ks_x_1001;
pub(crate) mod utf7;

pub(crate) use code_page::CodePage;

use crate::Encoding;
use crate::encoding::Kind;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Extra {
    Page(CodePage),
    EucTw,
    Johab,
    Iso2022Kr,
    Utf7,
    /// An encoding that is recognised only so that it can be refused by this name.
    Unreadable(&'static str),
}

/// What a decoder that goes one sequence at a time finds next. Lengths are in bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Token {
    Char(char, usize),
    /// Bytes that only change the decoder's state.
    Shift(usize),
    Malformed(usize),
    /// Nothing, or a beginning that more bytes may complete.
    Incomplete,
}

const LABELS: [(Extra, &str); 4] = [
    (Extra::EucTw, "euc-tw euctw euc_tw x-euc-tw cseuctw cns11643"),
    (Extra::Johab, "johab x-johab cp1361 ms1361 windows-1361 ks_c_5601-1992"),
    (Extra::Iso2022Kr, "iso-2022-kr iso2022kr iso2022-kr iso2022_kr csiso2022kr"),
    (Extra::Utf7, "utf-7 utf7 csutf7 unicode-1-1-utf-7 csunicode11utf7"),
];

impl Extra {
    pub(crate) fn for_label(label: &str) -> Option<Self> {
        let label = label.trim_ascii().to_ascii_lowercase();
        let listed = LABELS.iter().find(|(_, labels)| labels.split(' ').any(|l| l == label));
        listed.map(|&(extra, _)| extra).or_else(|| CodePage::for_label(&label).map(Self::Page))
    }

    pub(crate) const fn encoding(self) -> Encoding {
        Encoding(Kind::Extra(self))
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Page(page) => page.name(),
            Self::EucTw => "EUC-TW",
            Self::Johab => "Johab",
            Self::Iso2022Kr => "ISO-2022-KR",
            Self::Utf7 => "UTF-7",
            Self::Unreadable(name) => name,
        }
    }

    pub(crate) fn extends_ascii(self) -> bool {
        match self {
            Self::Page(page) => !page.is_ebcdic(),
            Self::EucTw | Self::Johab => true,
            Self::Iso2022Kr | Self::Utf7 | Self::Unreadable(_) => false,
        }
    }
}

/// The character that a table of charcode has for `bytes`.
fn decoded_by(encoding: &'static charcode::Encoding, bytes: &[u8]) -> Option<char> {
    encoding.decode(bytes).0.chars().next().filter(|&found| found != char::REPLACEMENT_CHARACTER)
}
