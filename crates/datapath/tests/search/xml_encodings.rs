//! The encoding of XML: how it is chosen, and what an edit writes in it.

use datapath::{
    Certainty, Dialect, Encoding, ErrorKind, Format, Monitor, ReadOptions, Value, WarningKind,
};

use crate::support::drip;
use crate::xml_edits::{applied, set};

const PLAIN: ReadOptions = ReadOptions::new();

fn declaring(label: &str, text: impl AsRef<[u8]>) -> Vec<u8> {
    [format!("<?xml version='1.0' encoding='{label}'?><a>").as_bytes(), text.as_ref(), b"</a>"]
        .concat()
}

fn utf16(utf8: &[u8]) -> Vec<u8> {
    let text = format!("\u{FEFF}{}", str::from_utf8(utf8).unwrap());
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

/// The text of the element or the error, and the warnings. Chunks must change neither.
fn read(bytes: &[u8], options: ReadOptions) -> (String, Vec<WarningKind>) {
    let [whole, drops, pieces] = [usize::MAX, 1 + bytes.len() / 5000, 61].map(|step| {
        let monitor = Monitor::new();
        let document = drip(bytes, step).with_options(options).with_monitor(&monitor);
        let text = match "a".parse::<datapath::PojoPath>().unwrap().read(document) {
            Ok(Some(Value::String(text))) => text.to_string(),
            Ok(other) => panic!("{other:?}"),
            Err(error) => format!("{}: {error}", error.kind()),
        };
        (text, monitor.warnings().iter().map(|warning| warning.kind()).collect::<Vec<_>>())
    });
    assert_eq!((&whole, &whole), (&drops, &pieces));
    whole
}

#[test]
fn a_declaration_wins_over_valid_utf8() {
    for (label, bytes, text) in [
        ("ISO-8859-1", &b"CAF\xC9\xBB"[..], "CAFÉ»"),
        ("windows-1252", b"gro\xDF\x93", "groß“"),
        ("latin-1", b"5 \x80", "5 €"),
        #[cfg(feature = "legacy")]
        ("GBK", b"\xC5\xAE", "女"),
        #[cfg(feature = "legacy")]
        ("GB2312", b"\xD0\xBB\xD0\xBB", "谢谢"),
        #[cfg(feature = "legacy")]
        ("EUC-KR", b"\xC3\xA5", "책"),
        #[cfg(feature = "legacy")]
        ("KOI8-R", b"\xC5\xA3", "её"),
        #[cfg(feature = "legacy")]
        ("Shift_JIS", b"\xC5\xB2", "ﾅｲ"),
        #[cfg(feature = "legacy")]
        ("ISO-2022-JP", b"\x1B$B$\"\x1B(B", "あ"),
    ] {
        assert_eq!(read(&declaring(label, bytes), PLAIN), (text.into(), vec![]), "{label}");
    }
}

#[test]
fn a_stale_declaration_gives_one_warning() {
    let labels = [
        "ISO-8859-1",
        "US-ASCII",
        #[cfg(feature = "legacy")]
        "windows-1251",
        #[cfg(feature = "legacy")]
        "GBK",
        #[cfg(feature = "legacy")]
        "Shift_JIS",
    ];
    for label in labels {
        for text in ["café crème", "Привет", "中文", "5 € – 😀", "Łódź", "\u{FEFF}x"]
        {
            let expected = (text.into(), vec![WarningKind::StaleEncoding]);
            assert_eq!(read(&declaring(label, text), PLAIN), expected, "{label}");
        }
    }
}

#[test]
fn staleness_is_judged_on_64_kib_from_the_first_byte_beyond_ascii() {
    let with_gap = |gap| {
        let text =
            ["x".repeat(70_000).as_bytes(), "é".as_bytes(), &vec![b'y'; gap], b"\xE9z"].concat();
        read(&declaring("ISO-8859-1", text), PLAIN)
    };
    let (error, warnings) = with_gap(65_532);
    assert!(error.contains("mixes UTF-8") && warnings.is_empty(), "{error:.200}");
    let (error, warnings) = with_gap(65_534);
    assert!(error.starts_with("bad-encoding") && error.contains("offset 135582"), "{error}");
    assert_eq!(warnings, [WarningKind::StaleEncoding]);
}

#[test]
fn a_named_encoding_and_a_mark_come_before_the_declaration() {
    let named = PLAIN.encoding(Encoding::ISO_8859_1);
    assert_eq!(read(&declaring("ISO-8859-1", "é"), named), ("Ã©".into(), vec![]));
    assert_eq!(read(&declaring("EBCDIC-X", b"\xE9"), named), ("é".into(), vec![]));
    assert_eq!(read(&utf16(&declaring("UTF-16", "é")), PLAIN), ("é".into(), vec![]));
    assert_eq!(read(&utf16(&declaring("UCS-X", "é")), PLAIN), ("é".into(), vec![]));
}

#[test]
#[cfg(feature = "legacy")]
fn the_labels_of_java_python_and_windows_are_known() {
    for (labels, bytes, text) in [
        ("MacRoman mac_roman x-MacRoman", &b"\x8E"[..], "é"),
        ("MacCyrillic mac_cyrillic MacUkraine x-MacCyrillic", b"\x80", "А"),
        ("cp932 MS932 windows-932 ShiftJIS", b"\x82\xA0", "あ"),
        ("eucJP EUC_JP", b"\xA4\xA2", "あ"),
        ("ISO2022JP iso2022_jp", b"\x1B$B$\"\x1B(B", "あ"),
        ("cp936 MS936 x-mswin-936 windows-936 EUC_CN", b"\xC5\xAE", "女"),
        ("cp949 MS949 x-windows-949 UHC eucKR", b"\xB0\xA1", "가"),
        ("cp950 MS950 x-windows-950 big5hkscs", b"\xA4\x6B", "女"),
        ("cp874 MS874 x-windows-874 TIS620", b"\xA1", "ก"),
        ("KOI8R koi8u", b"\xC1", "а"),
        ("win-1251 win1251 windows1251", b"\xE0", "а"),
        ("iso8859_16", b"\xBA", "ș"),
        ("ISO-Latin-1", b"\xE9", "é"),
    ] {
        for label in labels.split(' ') {
            assert_eq!(read(&declaring(label, bytes), PLAIN), (text.into(), vec![]), "{label}");
        }
    }
}

#[test]
fn an_encoding_that_is_unknown_or_changes_ascii_is_refused_by_name() {
    for label in ["EBCDIC-X", "UTF-7", "IBM037", "HZ-GB-2312"] {
        let (error, _) = read(&declaring(label, "+AOk-"), PLAIN);
        let is_named = error.contains(&format!("`{label}`"));
        assert!(error.starts_with("bad-encoding") && is_named, "{error}");
    }
}

#[test]
fn where_json_is_expected_the_error_is_that_it_is_xml() {
    for bytes in [declaring("ISO-8859-1", b"\xE9"), declaring("UTF-7", "x")] {
        let (error, _) = read(&bytes, PLAIN.format(Format::Json));
        assert!(error.starts_with("bad-document") && error.contains("XML"), "{error}");
    }
}

#[test]
fn a_declaration_that_contradicts_the_bytes_is_a_flaw() {
    let marked = [b"\xEF\xBB\xBF", &declaring("iso-8859-1", "é")[..]].concat();
    for bytes in [declaring("UTF-16", "é"), marked, utf16(&declaring("utf-8", "é"))] {
        assert_eq!(read(&bytes, PLAIN), ("é".into(), vec![WarningKind::NotWellFormed]));
        let (error, _) = read(&bytes, PLAIN.dialect(Dialect::Strict).format(Format::Xml));
        assert!(error.starts_with("bad-document: line 1, column 1: the declared"), "{error}");
    }
}

#[test]
fn the_verdict_says_how_the_encoding_is_known() {
    for (text, encoding, certainty) in [
        (&b"caf\xE9"[..], Encoding::ISO_8859_1, Certainty::Declaration),
        ("café".as_bytes(), Encoding::UTF_8, Certainty::Validity),
        (b"cafe", Encoding::ASCII, Certainty::Validity),
    ] {
        let (bytes, monitor) = (declaring("ISO-8859-1", text), Monitor::new());
        drip(&bytes, 9).with_monitor(&monitor).validate().unwrap();
        let verdict = monitor.verdict().unwrap();
        assert_eq!((verdict.encoding(), verdict.certainty()), (Some(encoding), certainty));
    }
}

#[test]
fn an_edit_writes_what_the_declaration_allows() {
    for (label, old, value, new) in [
        ("UTF-8", &b"x"[..], "é€", "é€".as_bytes()),
        ("ISO-8859-1", b"x", "é€", b"\xE9&#8364;"),
        ("ISO-8859-1", b"\x80", "é€", b"\xE9&#8364;"),
        ("windows-1252", b"\xE9", "é€😀", b"\xE9\x80&#128512;"),
        ("US-ASCII", b"x", "é", b"&#233;"),
        ("ISO-8859-1", "café".as_bytes(), "é", b"&#233;"),
        ("ISO-8859-1", b"x", "Ã©", b"&#195;&#169;"),
        #[cfg(feature = "legacy")]
        ("GBK", b"x", "女", b"\xC5\xAE"),
    ] {
        let edited = applied(&set("a", value), &declaring(label, old), PLAIN).unwrap();
        assert_eq!(edited, declaring(label, new), "{label}");
        assert_eq!(read(&edited, PLAIN).0, value);
    }
    let edited = applied(&set("a", "é"), &utf16(&declaring("UTF-16", "x")), PLAIN);
    assert_eq!(edited, Ok(utf16(&declaring("UTF-16", "é"))));
    let edited = applied(&set("a.é", 1), &declaring("ISO-8859-1", ""), PLAIN);
    assert_eq!(edited, Ok(declaring("ISO-8859-1", b"<\xE9>1</\xE9>")));
    let refused = applied(&set("a.я", 1), &declaring("ISO-8859-1", ""), PLAIN);
    assert_eq!(refused.unwrap_err().0, ErrorKind::Unsupported);
}

#[test]
#[cfg(feature = "legacy")]
fn under_a_guess_new_characters_are_references() {
    let edited =
        applied(&set("r.a", "é"), b"<r k='caf\xE9 cr\xE8me'><a/></r>", PLAIN.guess_encoding(true));
    assert_eq!(edited.unwrap(), b"<r k='caf\xE9 cr\xE8me'><a>&#233;</a></r>");
}
