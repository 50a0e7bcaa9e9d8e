//! Samples of a text in the encodings that WHATWG does not define, and in those that its language
//! is seldom written in.

use std::collections::HashMap;

use encoding_detect::{Encoding, Options};
use fastrand::Rng;

use crate::Case;

pub const SELDOM: &str = "seldom used code pages";

/// A row of the table, languages, and the encodings that they were written in.
const RARE: [(&str, &str, &str); 31] = [
    ("DOS", "de en es fi fr it nl sv", "cp437"),
    ("DOS", "ca da de en es fi fr it nl no pt sv", "cp850"),
    ("DOS", "pt", "cp860"),
    ("DOS", "is", "cp861"),
    ("DOS", "fr", "cp863"),
    ("DOS", "da no", "cp865"),
    ("DOS", "cs hr hu pl ro sk sl", "cp852"),
    ("DOS", "et lt lv", "cp775"),
    ("DOS", "tr", "cp857"),
    ("DOS", "bg mk ru sr", "cp855"),
    ("DOS", "el", "cp737 cp869"),
    ("DOS", "he", "cp862"),
    ("DOS", "ar", "cp864"),
    ("Mac Central European", "cs et hu lt lv pl sk", "x-mac-ce"),
    ("EBCDIC", "da de en es fr it nl pt sv", "cp037 cp500"),
    ("Johab", "ko", "johab"),
    ("ISO-2022-KR", "ko", "iso-2022-kr"),
    ("EUC-TW", "zh_Hant", "euc-tw"),
    ("KZ-1048", "kk", "kz-1048"),
    ("Hebrew EBCDIC", "he", "cp424"),
    (SELDOM, "pl sl", "cp1257 iso-8859-13 cp775"),
    (SELDOM, "da de fi no sv", "cp1257 iso-8859-13 latin4 cp775"),
    (SELDOM, "de et fi lt lv sl sv", "latin6"),
    (SELDOM, "de fi ga", "x-mac-ce"),
    (SELDOM, "de fi sq", "cp1250 latin2 cp852"),
    (SELDOM, "de fr it sq", "iso-8859-16 cp1254 cp857"),
    (SELDOM, "af ga gd gl lb sq", "macintosh cp850"),
    (SELDOM, "ca es ga gl it", "cp860"),
    (SELDOM, "fo", "cp861"),
    (SELDOM, "bg ru", "koi8-u kz-1048"),
    (SELDOM, "ja zh_Hant", "gbk"),
];

pub fn cases(language: &str, text: &str, sizes: &[usize]) -> Vec<Case> {
    let mut rng = Rng::with_seed(text.len() as u64);
    let lines: Vec<&str> = text.split_inclusive('\n').collect();
    let mut cases = Vec::new();
    for (row, _, labels) in RARE.iter().filter(|(_, all, _)| all.split(' ').any(|l| l == language))
    {
        for label in labels.split(' ') {
            let encoding: Encoding = label.parse().expect("the table holds labels");
            let is_shifted = label == "iso-2022-kr";
            let codes = codes(if is_shifted { "euc-kr" } else { label });
            for &size in sizes.iter().filter(|&&size| size <= 4096).flat_map(|size| [size; 20]) {
                let from = lines.iter().cycle().skip(rng.usize(..lines.len())).take(size);
                let mut characters: Vec<_> =
                    from.flat_map(|line| line.chars()).take(2 * size).collect();
                if label == "cp864" {
                    characters = shaped(&characters, |form| codes.contains_key(&form));
                }
                let mut bytes = Vec::new();
                for code in characters.iter().filter_map(|character| codes.get(character)) {
                    if bytes.len() < size
                        && (!is_shifted || code.iter().all(|b| !(0x80..0xA1).contains(b)))
                    {
                        bytes.extend(code);
                    }
                }
                if !bytes.is_ascii() || label == "cp424" {
                    let bytes = if is_shifted { shifted(&bytes) } else { bytes };
                    cases.push(Case { row, size, bytes, encoding: Some(encoding) });
                }
            }
        }
    }
    cases
}

/// The bytes of each character, found by decoding, since some encodings cannot be written.
fn codes(label: &str) -> HashMap<char, Vec<u8>> {
    let options = Options::new().encoding(Encoding::for_label(label)).strict(true);
    let last_code =
        if matches!(label, "johab" | "euc-kr" | "euc-tw" | "gbk") { 0xFFFF } else { 0xFF };
    let code = |code: u16| {
        let bytes = code.to_be_bytes()[usize::from(code < 0x100)..].to_vec();
        Some((options.decode(&bytes).ok()?.text().parse().ok()?, bytes))
    };
    (0..=last_code).filter(|code| !(0x100..0x8000).contains(code)).filter_map(code).collect()
}

/// EUC-KR as ISO-2022-KR.
fn shifted(bytes: &[u8]) -> Vec<u8> {
    let mut shifted = b"\x1B$)C".to_vec();
    for run in bytes.chunk_by(|left, right| left.is_ascii() == right.is_ascii()) {
        if run.is_ascii() {
            shifted.extend(run);
        } else {
            shifted.extend([0x0E].into_iter().chain(run.iter().map(|b| b & 0x7F)).chain([0x0F]));
        }
    }
    shifted
}

/// Arabic letters in their joining forms, or in the nearest form that the code page `has`.
fn shaped(text: &[char], has: impl Fn(char) -> bool) -> Vec<char> {
    // From U+FE80 on, each letter has an isolated, a final, an initial and a medial form, or fewer.
    let form_count = |letter: char| match letter {
        'ء' => 1,
        'آ'..='إ' | 'ا' | 'ة' | 'د'..='ز' | 'و' | 'ى' => 2,
        'ئ'..='غ' | 'ف'..='ي' => 4,
        _ => 0,
    };
    let shape = |at: usize| {
        let count = form_count(text[at]);
        let joins_previous = count > 1 && at > 0 && form_count(text[at - 1]) == 4;
        let joins_next = count == 4 && text.get(at + 1).is_some_and(|&next| form_count(next) > 1);
        let wanted = u32::from(joins_previous) + 2 * u32::from(joins_next);
        let first = 0xFE80 + ('ء'..text[at]).take(42).map(form_count).sum::<u32>();
        let forms = [wanted, wanted & 2, 0, 2].into_iter().filter(|&form| form < count);
        forms.filter_map(|form| char::from_u32(first + form)).find(|&form| has(form))
    };
    (0..text.len()).map(|at| shape(at).unwrap_or(text[at])).collect()
}
