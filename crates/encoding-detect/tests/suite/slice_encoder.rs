//! Encoding slices: following a verdict, and characters that the encoding lacks.

use std::borrow::Cow;
use std::io::Write;

use encoding_detect::{EncodeError, Encoding, Options, Unmappable, detect};

use crate::support::{TOLERANT, WIDE, encode};

const CHOICES: [Unmappable; 6] = [
    Unmappable::Fail,
    Unmappable::Replace('?'),
    Unmappable::Replace('中'),
    Unmappable::Skip,
    Unmappable::XmlReference,
    Unmappable::JsonEscape,
];

/// The bytes up to any error, the count of replacements, and the error.
fn feed(options: Options, text: &[u8], step: usize) -> (Vec<u8>, u64, Option<EncodeError>) {
    let (mut encoder, mut bytes) = (options.slice_encoder(), Vec::new());
    let fed = text.chunks(step).try_for_each(|piece| encoder.encode(piece, false, &mut bytes));
    let error = fed.and(encoder.encode(b"", true, &mut bytes)).err();
    (bytes, encoder.replacements(), error)
}

#[test]
fn the_options_that_read_a_text_write_it_back() {
    let text = "Grüße aus Köln, München und Zürich\n";
    let mut inputs = vec![encode(text, Encoding::ISO_8859_1), b"plain".to_vec()];
    for encoding in WIDE.into_iter().chain([Encoding::UTF_8]) {
        let marked = |text| encode(&format!("\u{FEFF}{text}"), encoding);
        inputs.extend([encode(text, encoding), marked(text), marked("")]);
    }
    for bytes in inputs {
        for options in [TOLERANT, TOLERANT.keep_bom(true)] {
            let decoded = options.decode(&bytes).unwrap();
            let back = options.assume(decoded.verdict());
            assert_eq!(back.encode(decoded.text()).unwrap(), bytes, "{}", decoded.verdict());
            let mut writer = back.writer(Vec::new());
            writer.write_all(decoded.text().as_bytes()).unwrap();
            assert_eq!(writer.finish().unwrap(), bytes, "{}", decoded.verdict());
        }
    }
}

#[test]
fn a_named_encoding_and_a_chosen_mark_overrule_the_verdict() {
    let marked = Options::new().assume(detect(b"\xFE\xFF\0a"));
    for (options, bytes) in [
        (marked, &b"\xFE\xFF\0\xE9"[..]),
        (marked.write_bom(false), b"\0\xE9"),
        (marked.encoding(Encoding::UTF_8), b"\xC3\xA9"),
        (marked.encoding(Encoding::ISO_8859_1).write_bom(true), b"\xE9"),
        // As in reading, the mark sets the byte order.
        (marked.encoding(Encoding::UTF_16LE), b"\xFE\xFF\0\xE9"),
        (Options::new().write_bom(true), b"\xEF\xBB\xBF\xC3\xA9"),
    ] {
        assert_eq!(options.encode("é").unwrap(), bytes, "{options:?}");
    }
    assert!(matches!(Options::new().encode("é"), Ok(Cow::Borrowed(b"\xC3\xA9"))));
}

#[test]
fn a_verdict_is_never_widened_or_made_up() {
    let ascii = Options::new().assume(detect(b"plain"));
    assert!(matches!(ascii.encode("é"), Err(EncodeError::Unmappable { offset: 0, .. })));
    let binary = Options::new().assume(detect(b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0"));
    for choice in CHOICES {
        assert_eq!(binary.unmappable(choice).encode("a"), Err(EncodeError::Binary));
    }
}

#[test]
fn each_choice_stands_in_for_what_is_lacking() {
    let expected: [Option<&[u8]>; 6] = [
        None,
        Some(b"\xE9?-?"),
        None,
        Some(b"\xE9-"),
        Some(b"\xE9&#8364;-&#128512;"),
        Some(b"\xE9\\u20ac-\\ud83d\\ude00"),
    ];
    for (choice, expected) in CHOICES.into_iter().zip(expected) {
        let options = Options::new().encoding(Encoding::ISO_8859_1).unmappable(choice);
        match (feed(options, "é€-😀".as_bytes(), 1), expected) {
            ((bytes, 2, None), Some(expected)) => assert_eq!(bytes, expected),
            ((bytes, 0, Some(EncodeError::Unmappable { character: '€', offset: 2, .. })), None) =>
            {
                assert_eq!(bytes, b"\xE9");
            }
            (found, _) => panic!("{choice:?}: {found:?}"),
        }
    }
}

#[test]
fn the_encoder_goes_on_after_an_error() {
    let mut encoder = Options::new().encoding(Encoding::ISO_8859_1).slice_encoder();
    let mut bytes = Vec::new();
    assert!(encoder.encode("é€ lost".as_bytes(), false, &mut bytes).is_err());
    assert_eq!(encoder.position(), 2);
    encoder.encode(b"EUR\xC3", false, &mut bytes).unwrap();
    let cut = encoder.encode(b"", true, &mut bytes);
    assert!(matches!(cut, Err(EncodeError::InvalidUtf8 { offset: 5, .. })));
    assert_eq!(bytes, b"\xE9EUR");
}

#[test]
fn the_split_changes_nothing_and_the_rest_of_the_text_reads_back() {
    let mut labels = vec!["ascii", "cp1252", "utf-16be", "utf-8"];
    if cfg!(feature = "legacy") {
        labels.extend(["shift_jis", "iso-2022-jp", "gbk", "gb18030", "euc-tw", "cp037", "cp864"]);
    }
    let characters: Vec<char> = "ab \\\n\x1Bé€я日中¥ｱ−😀\u{E78D}".chars().collect();
    let mut rng = fastrand::Rng::with_seed(3);
    for encoding in labels.iter().cycle().take(40 * labels.len()).map(|l| l.parse().unwrap()) {
        let plain = Options::new().encoding(Some::<Encoding>(encoding));
        let text: String = (0..rng.usize(..200)).filter_map(|_| rng.choice(&characters)).collect();
        let options = plain.unmappable(rng.choice(CHOICES).unwrap());
        let whole = feed(options, text.as_bytes(), usize::MAX);
        assert_eq!(feed(options, text.as_bytes(), rng.usize(1..9)), whole, "{options:?} {text:?}");

        let holds: Vec<_> =
            characters.iter().filter(|c| plain.encode(&c.to_string()).is_ok()).collect();
        let spell = |c: char| match holds.contains(&&c) {
            true => c.to_string(),
            false => format!("&#{};", u32::from(c)),
        };
        let bytes = plain.unmappable(Unmappable::XmlReference).encode(&text).unwrap();
        let expected: String = text.chars().map(spell).collect();
        assert_eq!(plain.decode(&bytes).unwrap().text(), expected, "{encoding}");
    }
}
