//! Letter statistics of each language, and the encodings it is written in.
//!
//! `tools/train.py` writes `languages.bin`. A language is three fields, each after its length as
//! a little-endian `u16`: its tag, its sorted alphabet in UTF-8, and costs in eighths of a bit.
//! Chinese, Japanese and Korean have one cost a character. Other languages have one for each pair
//! of symbols: a word boundary, a foreign letter, then the lower-case letters of the alphabet.

use std::iter;
use std::sync::LazyLock;

use encoding_rs::*;

pub(super) const BOUNDARY: usize = 0;
pub(super) const FOREIGN: usize = 1;

/// An encoding, and the cost in bits of supposing that a language is written in it.
type Usage = (&'static Encoding, f32);

const USAGES: &[(&str, &[Usage])] = &[
    ("en fr de es", &[(WINDOWS_1252, 0.0), (ISO_8859_15, 2.0), (MACINTOSH, 5.0)]),
    ("it pt nl sv da no fi ca", &[(WINDOWS_1252, 1.0), (ISO_8859_15, 3.0), (MACINTOSH, 6.0)]),
    ("af eu fo ga gl is sq", &[(WINDOWS_1252, 3.0), (ISO_8859_15, 5.0)]),
    ("cs hr hu pl ro sk sl", &[(WINDOWS_1250, 2.0), (ISO_8859_2, 2.5)]),
    ("western", &[(WINDOWS_1252, 1.0), (ISO_8859_15, 3.0), (MACINTOSH, 8.0)]),
    ("central", &[(WINDOWS_1250, 4.0), (ISO_8859_2, 4.5)]),
    ("ro", &[(ISO_8859_16, 5.0)]),
    ("hr hu pl sl", &[(ISO_8859_16, 10.0)]),
    ("et lt lv", &[(WINDOWS_1257, 3.0), (ISO_8859_13, 4.0), (ISO_8859_4, 6.0)]),
    ("et", &[(WINDOWS_1252, 2.5), (ISO_8859_15, 3.5)]),
    ("is", &[(ISO_8859_10, 11.0), (MACINTOSH, 11.0)]),
    ("tr", &[(WINDOWS_1254, 2.0), (ISO_8859_3, 8.0)]),
    ("eo mt", &[(ISO_8859_3, 8.0)]),
    ("br gd lb", &[(WINDOWS_1252, 6.0)]),
    ("cy", &[(WINDOWS_1252, 6.0), (ISO_8859_14, 8.0)]),
    ("vi", &[(WINDOWS_1258, 4.0)]),
    ("ru", &[(WINDOWS_1251, 0.0), (KOI8_R, 1.5), (IBM866, 2.5)]),
    ("be bg mk sr uk", &[(WINDOWS_1251, 2.0)]),
    ("be uk", &[(KOI8_U, 3.0), (IBM866, 5.0)]),
    ("bg", &[(KOI8_R, 4.0), (IBM866, 5.0)]),
    ("be bg mk ru sr uk", &[(ISO_8859_5, 4.0), (X_MAC_CYRILLIC, 4.5)]),
    ("el", &[(WINDOWS_1253, 2.0), (ISO_8859_7, 2.5)]),
    ("he", &[(WINDOWS_1255, 2.0), (ISO_8859_8, 4.0), (ISO_8859_8_I, 5.0)]),
    ("he_visual", &[(ISO_8859_8, 6.0)]),
    ("ar", &[(WINDOWS_1256, 2.0), (ISO_8859_6, 4.0)]),
    ("fa ur", &[(WINDOWS_1256, 4.0)]),
    ("th", &[(WINDOWS_874, 2.0)]),
    ("ja", &[(SHIFT_JIS, 1.0), (EUC_JP, 2.0)]),
    ("ko", &[(EUC_KR, 1.0)]),
    ("zh", &[(GBK, 1.0), (GB18030, 2.0)]),
    ("zh_Hant", &[(BIG5, 1.0), (GBK, 7.0), (GB18030, 8.0)]),
];

pub(super) static LANGUAGES: LazyLock<Vec<Language>> = LazyLock::new(|| {
    let mut rest: &[u8] = include_bytes!("languages.bin");
    let mut field = || {
        let (len, after) = rest.split_first_chunk()?;
        let field;
        (field, rest) = after.split_at_checked(u16::from_le_bytes(*len).into())?;
        Some(field)
    };
    iter::from_fn(|| {
        let (tag, alphabet) = (str::from_utf8(field()?).ok()?, str::from_utf8(field()?).ok()?);
        let listed = USAGES.iter().filter(|(tags, _)| tags.split(' ').any(|listed| listed == tag));
        let usages = listed.flat_map(|(_, usages)| usages.iter().copied()).collect();
        Some(Language { tag, usages, alphabet: alphabet.chars().collect(), costs: field()? })
    })
    .collect()
});

pub(super) struct Language {
    pub(super) tag: &'static str,
    pub(super) usages: Vec<Usage>,
    alphabet: Vec<char>,
    costs: &'static [u8],
}

impl Language {
    pub(super) fn is_latin(&self) -> bool {
        self.alphabet.first() == Some(&'a')
    }

    pub(super) fn uses(&self, encoding: &Encoding) -> bool {
        self.usages.iter().any(|&(used, _)| used == encoding)
    }

    /// The symbol of a lower-case letter of this language.
    pub(super) fn symbol(&self, letter: char) -> Option<usize> {
        self.alphabet.binary_search(&letter).ok().map(|index| index + 2)
    }

    pub(super) fn pair_cost(&self, first: usize, second: usize) -> f32 {
        f32::from(self.costs[first * (self.alphabet.len() + 2) + second]) / 8.0
    }

    /// For Chinese, Japanese and Korean, the cost of a frequent character.
    pub(super) fn character_cost(&self, character: char) -> Option<f32> {
        self.alphabet.binary_search(&character).ok().map(|at| f32::from(self.costs[at]) / 8.0)
    }
}

#[cfg(test)]
mod tests {
    use super::{LANGUAGES, USAGES};

    #[test]
    fn the_table_and_the_usages_name_the_same_languages() {
        for tag in USAGES.iter().flat_map(|(tags, _)| tags.split(' ')) {
            assert!(LANGUAGES.iter().any(|language| language.tag == tag), "{tag}");
        }
        for language in LANGUAGES.iter() {
            let letters = language.alphabet.len();
            let single_byte = language.usages[0].0.is_single_byte();
            let costs = if single_byte { (letters + 2).pow(2) } else { letters };
            assert_eq!(language.costs.len(), costs, "{}", language.tag);
            assert!(language.alphabet.is_sorted(), "{}", language.tag);
        }
    }
}
