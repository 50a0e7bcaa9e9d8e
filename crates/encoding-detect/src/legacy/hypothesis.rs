//! Which languages are written in which encodings, and how commonly.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::language::{LANGUAGES, Language};
use super::single_byte::{Charset, SingleBytePricer};
use crate::Encoding;

type Priors = &'static [(&'static str, &'static [(&'static str, f32)])];

/// Languages, and the cost in bits that each of their encodings starts with. A rare encoding
/// starts higher, and so needs more evidence.
const PRIORS: Priors = &[
    ("en fr de es", &[("cp1252", 0.0), ("latin9", 3.0), ("mac", 6.0)]),
    ("it pt nl sv da no fi ca", &[("cp1252", 1.0), ("latin9", 4.0), ("mac", 7.0)]),
    ("af eu fo ga gl is sq", &[("cp1252", 3.0), ("latin9", 6.0)]),
    ("cs hr hu pl ro sk sl", &[("cp1250", 3.0), ("latin2", 3.5)]),
    ("western", &[("cp1252", 1.0), ("latin9", 4.0), ("mac", 9.0)]),
    ("central", &[("cp1250", 5.0), ("latin2", 5.5)]),
    ("ro", &[("iso-8859-16", 6.0)]),
    ("hr hu pl sl", &[("iso-8859-16", 11.0)]),
    ("et lt lv", &[("cp1257", 4.0), ("iso-8859-13", 5.0), ("latin4", 7.0)]),
    ("et", &[("cp1252", 2.5), ("latin9", 4.5)]),
    ("is", &[("latin6", 12.0), ("mac", 12.0)]),
    ("tr", &[("cp1254", 3.0), ("latin3", 9.0)]),
    ("eo mt", &[("latin3", 9.0)]),
    ("br gd lb", &[("cp1252", 6.0)]),
    ("cy", &[("cp1252", 6.0), ("iso-8859-14", 9.0)]),
    ("vi", &[("cp1258", 5.0)]),
    ("ru", &[("cp1251", 1.0), ("koi8-r", 2.5), ("cp866", 3.5)]),
    ("be bg mk sr uk", &[("cp1251", 3.0)]),
    ("be uk", &[("koi8-u", 4.0), ("cp866", 6.0)]),
    ("bg", &[("koi8-r", 5.0), ("cp866", 6.0)]),
    ("be bg mk ru sr uk", &[("iso-8859-5", 5.0), ("x-mac-cyrillic", 5.5)]),
    ("kk", &[("kz-1048", 7.0), ("cp1251", 9.0)]),
    ("el", &[("cp1253", 3.0), ("iso-8859-7", 3.5)]),
    ("he", &[("cp1255", 3.0), ("iso-8859-8", 5.0), ("iso-8859-8-i", 6.0)]),
    ("he_visual", &[("iso-8859-8", 7.0)]),
    ("ar", &[("cp1256", 3.0), ("iso-8859-6", 5.0)]),
    ("fa ur", &[("cp1256", 5.0)]),
    ("th", &[("windows-874", 3.0)]),
    ("ja", &[("shift_jis", 2.0), ("euc-jp", 3.0)]),
    ("ko", &[("euc-kr", 2.0), ("johab", 10.0)]),
    ("zh", &[("gbk", 2.0)]),
    ("zh_Hant", &[("big5", 2.0), ("gbk", 8.0), ("euc-tw", 10.0)]),
    // DOS and the Macintosh of Central Europe.
    ("en", &[("cp437", 5.0), ("cp850", 6.0), ("cp858", 10.0)]),
    ("de es fr", &[("cp850", 5.5), ("cp437", 6.0), ("cp858", 10.0)]),
    ("fi it nl sv western", &[("cp850", 6.5), ("cp437", 7.0), ("cp858", 11.0)]),
    ("ca da no pt", &[("cp850", 6.5)]),
    ("af eu fo ga gl is sq", &[("cp850", 9.5)]),
    ("pt", &[("cp860", 8.5)]),
    ("is", &[("cp861", 9.0)]),
    ("fr", &[("cp863", 9.5)]),
    ("da no", &[("cp865", 7.5)]),
    ("cs hr hu pl ro sk sl", &[("cp852", 7.0), ("x-mac-ce", 9.0)]),
    ("central", &[("cp852", 9.0), ("x-mac-ce", 11.0)]),
    ("et lt lv", &[("cp775", 8.5), ("x-mac-ce", 11.0)]),
    ("tr", &[("cp857", 7.0)]),
    ("be bg mk ru sr uk", &[("cp855", 8.5)]),
    ("el", &[("cp737", 7.0), ("cp869", 9.0)]),
    ("he he_visual", &[("cp862", 8.0)]),
    ("ar ar_visual", &[("cp864", 10.0)]),
    // EBCDIC. Code page 500 has the same letters as 037, so it needs no rows of its own.
    ("en", &[("cp037", 11.0)]),
    ("da de es fi fr it nl no pt sv western", &[("cp037", 13.0)]),
];

/// The same for the other encodings that hold a language's letters, though it is seldom written in
/// them. One needs no row if it has those letters where an encoding that has a row does.
const SELDOM: Priors = &[
    ("pl", &[("cp1257", 11.0), ("iso-8859-13", 11.0), ("cp775", 15.0)]),
    ("sl", &[("cp1257", 14.0), ("iso-8859-13", 14.0), ("cp775", 17.0), ("latin6", 24.0)]),
    ("da fi no", &[("cp1257", 12.0), ("iso-8859-13", 12.0)]),
    ("fi", &[("cp1250", 15.0), ("latin2", 15.0), ("cp852", 17.0), ("iso-8859-16", 17.0)]),
    ("fi", &[("latin4", 16.0), ("latin6", 16.0), ("cp775", 16.0), ("x-mac-ce", 16.0)]),
    ("et lv", &[("latin6", 16.0)]),
    // The `ě` and `ź` of Sorbian in ISO-8859-2 read as good Lithuanian here.
    ("lt", &[("latin6", 46.0)]),
    ("af ga gd gl lb sq", &[("mac", 13.0)]),
    ("gd lb", &[("cp850", 13.0)]),
    ("fr it", &[("cp857", 17.0)]),
    ("ca es ga gl it", &[("cp860", 16.0)]),
    ("fo ga", &[("cp861", 14.0)]),
    ("ga", &[("x-mac-ce", 16.0)]),
    ("ja", &[("gbk", 14.0)]),
];

/// A language in one of its encodings.
pub(super) struct Hypothesis {
    pub(super) language: &'static Language,
    /// The place of the language in [`LANGUAGES`].
    pub(super) language_index: usize,
    pub(super) encoding: Encoding,
    /// The cost before any text is read.
    pub(super) prior: f32,
    /// Whether the language is at home where the encoding is.
    pub(super) is_usual: bool,
    /// `None` for a multi-byte encoding.
    pub(super) single_byte: Option<SingleBytePricer>,
}

pub(super) static ALL: LazyLock<Vec<Hypothesis>> = LazyLock::new(|| {
    let mut hypotheses = Vec::new();
    let mut charsets = HashMap::new();
    for (row, &(tags, encodings)) in PRIORS.iter().chain(SELDOM).enumerate() {
        let is_listed = |language: &Language| tags.split(' ').any(|tag| tag == language.tag);
        for &(label, prior) in encodings {
            let encoding = Encoding::for_label(label).expect("the table holds labels");
            let charset = charsets.entry(encoding).or_insert_with(|| Charset::new(encoding));
            for (language_index, language) in LANGUAGES.iter().enumerate() {
                if is_listed(language) {
                    let single_byte =
                        charset.as_ref().map(|charset| SingleBytePricer::new(charset, language));
                    hypotheses.push(Hypothesis {
                        language,
                        language_index,
                        encoding,
                        prior,
                        is_usual: row < PRIORS.len(),
                        single_byte,
                    });
                }
            }
        }
    }
    hypotheses
});

#[cfg(test)]
mod tests {
    use super::{ALL, LANGUAGES, PRIORS, SELDOM};

    #[test]
    fn the_statistics_and_the_priors_name_the_same_languages() {
        for tag in PRIORS.iter().chain(SELDOM).flat_map(|(tags, _)| tags.split(' ')) {
            assert!(LANGUAGES.iter().any(|language| language.tag == tag), "{tag}");
        }
        for language in LANGUAGES.iter().filter(|language| language.tag != "ja_kana") {
            assert!(
                ALL.iter().any(|hypothesis| hypothesis.language.tag == language.tag),
                "{}",
                language.tag
            );
        }
    }
}
