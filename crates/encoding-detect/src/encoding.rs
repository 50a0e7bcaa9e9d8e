//! Encodings and their names.

use core::fmt;
use core::str::FromStr;

use crate::Bom;
#[cfg(feature = "legacy")]
use crate::extra::Extra;
use crate::unicode::{ByteOrder, Wide};
use crate::western::Western;

/// A character encoding.
///
/// The constants are always there. With the `legacy` feature, [`for_label`](Self::for_label)
/// also finds every other encoding of the WHATWG Encoding Standard, and these:
///
/// | Labels | Encodings |
/// |---|---|
/// | `cp437`, `ibm850` and the like | DOS 437, 737, 775, 850, 852, 855, 857, 858, 860 to 865, 869 |
/// | `x-mac-ce` | Mac Central European |
/// | `kz-1048` | Kazakh |
/// | `cp037`, `cp500`, `cp424` | EBCDIC; the last is Hebrew |
/// | `euc-tw` | EUC-TW, with planes 1 and 2 of CNS 11643 |
/// | `johab`, `iso-2022-kr`, `utf-7` | these can be read but not written |
///
/// The DOS tables are those of the oem_cp crate. In 864 the byte `25` is `%`, and the unassigned
/// bytes from `80` to `9F` of 864 and 869 are C1 controls. EBCDIC's `15` is U+0085, not a line
/// feed. The tables of KZ-1048, 424 and CNS 11643 are those of the charcode crate.
///
/// ```
/// use encoding_detect::Encoding;
///
/// assert_eq!("utf-16le".parse(), Ok(Encoding::UTF_16LE));
/// assert_eq!(Encoding::for_label("cp1252").map(Encoding::name), Some("windows-1252"));
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Encoding(pub(crate) Kind);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Ascii,
    Utf8,
    Wide(Wide),
    Western(Western),
    /// An encoding of encoding_rs that none of the variants above stands for.
    #[cfg(feature = "legacy")]
    Whatwg(&'static encoding_rs::Encoding),
    #[cfg(feature = "legacy")]
    Extra(Extra),
}

/// WHATWG's labels, except that those of ASCII and ISO-8859-1 mean what they say.
const LABELS: [(Encoding, &str); 9] = [
    (Encoding::UTF_8, "utf-8 utf8 unicode-1-1-utf-8 unicode11utf8 unicode20utf8 x-unicode20utf8"),
    (Encoding::ASCII, "ascii us-ascii ansi_x3.4-1968"),
    (
        Encoding::UTF_16LE,
        "utf-16le utf16le utf-16 utf16 ucs-2 unicode csunicode iso-10646-ucs-2 unicodefeff",
    ),
    (Encoding::UTF_16BE, "utf-16be utf16be unicodefffe"),
    (Encoding::UTF_32LE, "utf-32le utf32le utf-32 utf32"),
    (Encoding::UTF_32BE, "utf-32be utf32be"),
    (
        Encoding::ISO_8859_1,
        "iso-8859-1 iso8859-1 iso88591 iso_8859-1 iso_8859-1:1987 iso-ir-100 latin1 latin-1 l1 \
         cp819 ibm819 csisolatin1",
    ),
    (Encoding::ISO_8859_15, "iso-8859-15 iso8859-15 iso885915 iso_8859-15 latin9 l9 csisolatin9"),
    (Encoding::WINDOWS_1252, "windows-1252 cp1252 x-cp1252"),
];

impl Encoding {
    /// US-ASCII: a byte above `7F` is malformed.
    pub const ASCII: Self = Self(Kind::Ascii);
    /// UTF-8.
    pub const UTF_8: Self = Self(Kind::Utf8);
    /// Little-endian UTF-16.
    pub const UTF_16LE: Self = Self(Kind::Wide(Wide::Utf16(ByteOrder::Little)));
    /// Big-endian UTF-16.
    pub const UTF_16BE: Self = Self(Kind::Wide(Wide::Utf16(ByteOrder::Big)));
    /// Little-endian UTF-32.
    pub const UTF_32LE: Self = Self(Kind::Wide(Wide::Utf32(ByteOrder::Little)));
    /// Big-endian UTF-32.
    pub const UTF_32BE: Self = Self(Kind::Wide(Wide::Utf32(ByteOrder::Big)));
    /// True ISO-8859-1, in which each byte is the code point of the same value. It is not an
    /// alias of windows-1252, as it is on the web.
    pub const ISO_8859_1: Self = Self(Kind::Western(Western::Latin1));
    /// ISO-8859-15, also called Latin-9.
    pub const ISO_8859_15: Self = Self(Kind::Western(Western::Latin9));
    /// windows-1252 as WHATWG defines it: its five unassigned bytes are C1 controls.
    pub const WINDOWS_1252: Self = Self(Kind::Western(Western::Windows1252));

    /// Finds the encoding with this name or alias, ignoring case and surrounding white space.
    ///
    /// Labels are WHATWG's and those of UTF-32, but `ascii` and `latin1` name
    /// [`ASCII`](Self::ASCII) and [`ISO_8859_1`](Self::ISO_8859_1). `utf-16` and `utf-32` are
    /// little-endian, which a mark in the input [overrules](crate::Options::encoding).
    pub fn for_label(label: &str) -> Option<Self> {
        let built_in = Self::built_in(label);
        #[cfg(feature = "legacy")]
        let built_in = built_in.or_else(|| {
            let whatwg = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
            whatwg.map(Self::from_whatwg).or_else(|| Extra::for_label(label).map(Extra::encoding))
        });
        built_in
    }

    /// Finds an encoding among those that need no feature.
    fn built_in(label: &str) -> Option<Self> {
        let label = label.trim_ascii();
        let is_listed = |labels: &str| labels.split(' ').any(|l| l.eq_ignore_ascii_case(label));
        LABELS.iter().find(|(_, labels)| is_listed(labels)).map(|&(encoding, _)| encoding)
    }

    #[cfg(feature = "legacy")]
    pub(crate) fn from_whatwg(encoding: &'static encoding_rs::Encoding) -> Self {
        Self::built_in(encoding.name()).unwrap_or(Self(Kind::Whatwg(encoding)))
    }

    /// The WHATWG name or, for an encoding that has none, one such as `UTF-32LE` or `IBM850`.
    pub fn name(self) -> &'static str {
        match self.0 {
            Kind::Ascii => "ASCII",
            Kind::Utf8 => "UTF-8",
            Kind::Wide(Wide::Utf16(ByteOrder::Little)) => "UTF-16LE",
            Kind::Wide(Wide::Utf16(ByteOrder::Big)) => "UTF-16BE",
            Kind::Wide(Wide::Utf32(ByteOrder::Little)) => "UTF-32LE",
            Kind::Wide(Wide::Utf32(ByteOrder::Big)) => "UTF-32BE",
            Kind::Western(Western::Latin1) => "ISO-8859-1",
            Kind::Western(Western::Latin9) => "ISO-8859-15",
            Kind::Western(Western::Windows1252) => "windows-1252",
            #[cfg(feature = "legacy")]
            Kind::Whatwg(encoding) => encoding.name(),
            #[cfg(feature = "legacy")]
            Kind::Extra(extra) => extra.name(),
        }
    }

    /// Whether this is none of ASCII, UTF-8, UTF-16 and UTF-32.
    pub const fn is_legacy(self) -> bool {
        !matches!(self.0, Kind::Ascii | Kind::Utf8 | Kind::Wide(_))
    }

    /// The byte order mark of this encoding. It is `None` for every legacy encoding, even gb18030,
    /// whose mark is seldom used.
    pub fn bom(self) -> Option<Bom> {
        Bom::ALL.into_iter().find(|bom| bom.encoding() == self)
    }

    /// Whether all ASCII input, escapes included, is the same text in this encoding.
    pub(crate) fn extends_ascii(self) -> bool {
        match self.0 {
            Kind::Wide(_) => false,
            #[cfg(feature = "legacy")]
            Kind::Whatwg(encoding) => encoding.is_ascii_compatible(),
            #[cfg(feature = "legacy")]
            Kind::Extra(extra) => extra.extends_ascii(),
            _ => true,
        }
    }

    /// The character of each byte, if this encoding has one byte a character.
    #[cfg(feature = "std")]
    pub(crate) fn single_bytes(self) -> Option<[Option<char>; 256]> {
        let table = |character: &dyn Fn(u8) -> Option<char>| {
            Some(core::array::from_fn(|byte| character(byte as u8)))
        };
        match self.0 {
            Kind::Ascii => table(&|byte| byte.is_ascii().then_some(byte.into())),
            Kind::Western(western) => table(&|byte| match byte.checked_sub(0x80) {
                Some(upper) => Some(western.upper_half()[usize::from(upper)]),
                None => Some(byte.into()),
            }),
            #[cfg(feature = "legacy")]
            Kind::Whatwg(whatwg) if whatwg.is_single_byte() => table(&|byte| {
                whatwg.decode_without_bom_handling_and_without_replacement(&[byte])?.chars().next()
            }),
            #[cfg(feature = "legacy")]
            Kind::Extra(Extra::Page(page)) => table(&|byte| page.character(byte)),
            _ => None,
        }
    }

    pub(crate) const fn wide(self) -> Option<Wide> {
        match self.0 {
            Kind::Wide(wide) => Some(wide),
            _ => None,
        }
    }
}

/// The label names no encoding that this build knows.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("unknown encoding; expected a label such as utf-8, utf-16le, utf-32be or windows-1252")]
pub struct UnknownLabel(());

impl FromStr for Encoding {
    type Err = UnknownLabel;

    fn from_str(label: &str) -> Result<Self, UnknownLabel> {
        Self::for_label(label).ok_or(UnknownLabel(()))
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Debug for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
