//! The single-byte code pages of DOS, Mac Central European, Kazakh and EBCDIC.

use std::array;
use std::sync::LazyLock;

use oem_cp::code_table::*;

use super::decoded_by;

/// An index into [`PAGES`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct CodePage(u8);

struct Page {
    name: &'static str,
    /// What follows `cp`, `ibm` and their like in its labels.
    number: Option<u16>,
    other_labels: &'static str,
    characters: Characters,
}

enum Characters {
    UpperHalf(&'static [char; 128]),
    UpperHalfWithGaps(&'static [Option<char>; 128]),
    MacCentralEuropean,
    /// Code page 037, with these bytes changed.
    Ebcdic(&'static [(u8, char)]),
    HebrewEbcdic,
    Kazakh,
}

type Table = LazyLock<[Option<char>; 256]>;

static HEBREW_EBCDIC: Table = LazyLock::new(|| table_of(charcode::IBM424));
static KAZAKH: Table = LazyLock::new(|| table_of(charcode::KZ_1048));

fn table_of(encoding: &'static charcode::Encoding) -> [Option<char>; 256] {
    array::from_fn(|byte| decoded_by(encoding, &[byte as u8]))
}

const fn page(
    name: &'static str,
    number: u16,
    other_labels: &'static str,
    characters: Characters,
) -> Page {
    Page { name, number: Some(number), other_labels, characters }
}

static PAGES: [Page; 20] = {
    use Characters::*;
    [
        page("IBM037", 37, "ebcdic-cp-us ebcdic-cp-ca ebcdic-cp-wt ebcdic-cp-nl", Ebcdic(&[])),
        page("IBM500", 500, "ebcdic-cp-be ebcdic-cp-ch", Ebcdic(&EBCDIC_500_CHANGES)),
        page("IBM424", 424, "ebcdic-cp-he", HebrewEbcdic),
        page("IBM437", 437, "cspc8codepage437", UpperHalf(&DECODING_TABLE_CP437)),
        page("CP737", 737, "", UpperHalf(&DECODING_TABLE_CP737)),
        page("IBM775", 775, "cspc775baltic", UpperHalf(&DECODING_TABLE_CP775)),
        page("IBM850", 850, "cspc850multilingual", UpperHalf(&DECODING_TABLE_CP850)),
        page("IBM852", 852, "cspcp852", UpperHalf(&DECODING_TABLE_CP852)),
        page("IBM855", 855, "", UpperHalf(&DECODING_TABLE_CP855)),
        page("IBM857", 857, "", UpperHalfWithGaps(&DECODING_TABLE_CP857)),
        page("IBM00858", 858, "", UpperHalf(&DECODING_TABLE_CP858)),
        page("IBM860", 860, "", UpperHalf(&DECODING_TABLE_CP860)),
        page("IBM861", 861, "cp-is", UpperHalf(&DECODING_TABLE_CP861)),
        page("IBM862", 862, "cspc862latinhebrew", UpperHalf(&DECODING_TABLE_CP862)),
        page("IBM863", 863, "", UpperHalf(&DECODING_TABLE_CP863)),
        page("IBM864", 864, "", UpperHalfWithGaps(&DECODING_TABLE_CP864)),
        page("IBM865", 865, "", UpperHalf(&DECODING_TABLE_CP865)),
        page("IBM869", 869, "cp-gr", UpperHalf(&DECODING_TABLE_CP869)),
        page("x-mac-ce", 10029, MAC_LABELS, MacCentralEuropean),
        Page { name: "KZ-1048", number: None, other_labels: KAZAKH_LABELS, characters: Kazakh },
    ]
};

const KAZAKH_LABELS: &str = "kz-1048 kz1048 kz_1048 rk1048 strk1048-2002 cskz1048";
const MAC_LABELS: &str = "x-mac-ce mac-ce macce maccentraleurope mac-centraleurope \
    x-mac-centraleurroman mac-latin2 mac_latin2 maclatin2";

/// The bytes from `80` on.
const MAC_CENTRAL_EUROPEAN: &str = "\
    ÄĀāÉĄÖÜáąČäčĆćéŹźĎíďĒēĖóėôöõúĚěü†°Ę£§•¶ß®©™ę¨≠ģĮįĪ≤≥īĶ∂∑łĻļĽľĹĺŅ\
    ņŃ¬√ńŇ∆«»…\u{A0}ňŐÕőŌ–—“”‘’÷◊ōŔŕŘ‹›řŖŗŠ‚„šŚśÁŤťÍŽžŪÓÔūŮÚůŰűŲųÝýķŻŁżĢˇ";

/// The code point of each byte of code page 037. All are below U+0100.
const EBCDIC_037: &[u8; 256] = b"\
    \x00\x01\x02\x03\x9C\x09\x86\x7F\x97\x8D\x8E\x0B\x0C\x0D\x0E\x0F\
    \x10\x11\x12\x13\x9D\x85\x08\x87\x18\x19\x92\x8F\x1C\x1D\x1E\x1F\
    \x80\x81\x82\x83\x84\x0A\x17\x1B\x88\x89\x8A\x8B\x8C\x05\x06\x07\
    \x90\x91\x16\x93\x94\x95\x96\x04\x98\x99\x9A\x9B\x14\x15\x9E\x1A\
    \x20\xA0\xE2\xE4\xE0\xE1\xE3\xE5\xE7\xF1\xA2.<(+|\
    &\xE9\xEA\xEB\xE8\xED\xEE\xEF\xEC\xDF!$*);\xAC\
    -/\xC2\xC4\xC0\xC1\xC3\xC5\xC7\xD1\xA6,%_>?\
    \xF8\xC9\xCA\xCB\xC8\xCD\xCE\xCF\xCC`:#@'=\"\
    \xD8abcdefghi\xAB\xBB\xF0\xFD\xFE\xB1\
    \xB0jklmnopqr\xAA\xBA\xE6\xB8\xC6\xA4\
    \xB5~stuvwxyz\xA1\xBF\xD0\xDD\xDE\xAE\
    ^\xA3\xA5\xB7\xA9\xA7\xB6\xBC\xBD\xBE[]\xAF\xA8\xB4\xD7\
    {ABCDEFGHI\xAD\xF4\xF6\xF2\xF3\xF5\
    }JKLMNOPQR\xB9\xFB\xFC\xF9\xFA\xFF\
    \\\xF7STUVWXYZ\xB2\xD4\xD6\xD2\xD3\xD5\
    0123456789\xB3\xDB\xDC\xD9\xDA\x9F";

const EBCDIC_500_CHANGES: [(u8, char); 7] =
    [(0x4A, '['), (0x4F, '!'), (0x5A, ']'), (0x5F, '^'), (0xB0, '¢'), (0xBA, '¬'), (0xBB, '|')];

impl CodePage {
    pub(crate) const EBCDIC_037: Self = Self(0);
    pub(crate) const EBCDIC_500: Self = Self(1);
    pub(crate) const EBCDIC_424: Self = Self(2);

    /// `label` is in lower case.
    pub(super) fn for_label(label: &str) -> Option<Self> {
        let prefixes = ["cp", "ibm", "x-ibm", "csibm", "dos", "oem", ""];
        let number = prefixes.iter().find_map(|prefix| {
            let digits = label.strip_prefix(prefix)?;
            let digits = digits.strip_prefix('-').filter(|_| !prefix.is_empty()).unwrap_or(digits);
            digits.parse().ok().filter(|_| !digits.starts_with('+'))
        });
        let is_named = |page: &Page| {
            (number.is_some() && page.number == number)
                || page.other_labels.split_whitespace().any(|l| l == label)
        };
        PAGES.iter().position(is_named).map(|at| Self(at as u8))
    }

    fn page(self) -> &'static Page {
        &PAGES[usize::from(self.0)]
    }

    pub(super) fn name(self) -> &'static str {
        self.page().name
    }

    pub(crate) fn is_ebcdic(self) -> bool {
        matches!(self.page().characters, Characters::Ebcdic(_) | Characters::HebrewEbcdic)
    }

    /// The character that `byte` stands for, if any.
    pub(crate) fn character(self, byte: u8) -> Option<char> {
        let upper = usize::from(byte & 0x7F);
        match self.page().characters {
            Characters::Ebcdic(changes) => {
                let changed = changes.iter().find(|&&(changed, _)| changed == byte);
                Some(changed.map_or(EBCDIC_037[usize::from(byte)].into(), |&(_, new)| new))
            }
            Characters::HebrewEbcdic => HEBREW_EBCDIC[usize::from(byte)],
            _ if byte.is_ascii() => Some(byte.into()),
            Characters::Kazakh => KAZAKH[usize::from(byte)],
            Characters::UpperHalf(half) => Some(half[upper]),
            Characters::UpperHalfWithGaps(half) => half[upper],
            Characters::MacCentralEuropean => MAC_CENTRAL_EUROPEAN.chars().nth(upper),
        }
    }
}
