//! The encodings that WHATWG does not define.

use std::io::Write;

use encoding_detect::{Bom, DecodeError, EncodeError, Encoding, EncodingWriter, Options};

use crate::guess::GUESS;
use crate::slice_decoder::feed;
use crate::support::check;

/// Names, texts, and their bytes as Python's codecs give them, or iconv for EUC-TW.
#[rustfmt::skip]
const SAMPLES: [(&str, &str, &[u8]); 23] = [
    ("IBM437", "╔═══╗ Café, 25¢ ╚═══╝", b"\xC9\xCD\xCD\xCD\xBB Caf\x82, 25\x9B \xC8\xCD\xCD\xCD\xBC"),
    ("IBM850", "A ação não começou às três", b"A a\x87\xC6o n\xC6o come\x87ou \x85s tr\x88s"),
    ("IBM852", "Příliš žluťoučký kůň", b"P\xFD\xA1li\xE7 \xA7lu\x9Cou\x9Fk\xEC k\x85\xE5"),
    ("IBM855", "Вчера я гулял", b"\xEC\xFB\xA8\xE1\xA0 \xDE \xAC\xE7\xD0\xDE\xD0"),
    ("CP737", "Καλημέρα σας", b"\x89\x98\xA2\x9E\xA3\xE2\xA8\x98 \xA9\x98\xAA"),
    ("IBM869", "Καλημέρα σας", b"\xB5\xD6\xE5\xE1\xE6\x9D\xEB\xD6 \xEC\xD6\xED"),
    ("IBM775", "Vakar ėjome į mišką grybų", b"Vakar \xD3jome \xD4 mi\xD5k\xD0 gryb\xD6"),
    ("IBM857", "Yarın dağa çıkıp güneşi", b"Yar\x8Dn da\xA7a \x87\x8Dk\x8Dp g\x81ne\x9Fi"),
    ("IBM00858", "Größe für Käse: 5 €, €20", b"Gr\x94\xE1e f\x81r K\x84se: 5 \xD5, \xD520"),
    ("IBM860", "As informações não estão", b"As informa\x87\x94es n\x84o est\x84o"),
    ("IBM861", "Það er góður dagur í þorpinu", b"\x8Da\x8C er g\xA2\x8Cur dagur \xA1 \x95orpinu"),
    ("IBM862", "אתמול הלכנו לים", b"\x80\x9A\x8E\x85\x8C \x84\x8C\x8B\x90\x85 \x8C\x89\x8D"),
    ("IBM863", "À Québec, l'ÉTÉ est TRÈS CHAUD, même à la FÊTE", b"\x8E Qu\x82bec, l'\x90T\x90 est TR\x91S CHAUD, m\x88me \x85 la F\x92TE"),
    ("IBM864", "ﺫﻫﺑﻧﺎ ﺍﻟﻰ ﺍﻟﻣﺩﺭﺳﺓ", b"\xD0\xE7\xC8\xE6\xA8 \xC7\xE4\xF5 \xC7\xE4\xE5\xCF\xD1\xD3\xC9"),
    ("IBM865", "Søren købte smør på øen", b"S\x9Bren k\x9Bbte sm\x9Br p\x86 \x9Ben"),
    ("x-mac-ce", "Příliš žluťoučký kůň", b"P\xDE\x92li\xE4 \xEClu\xE9ou\x8Bk\xF9 k\xF3\xCB"),
    ("IBM037", "Hello, world! See row[12].\n", b"\xC8\x85\x93\x93\x96k@\xA6\x96\x99\x93\x84Z@\xE2\x85\x85@\x99\x96\xA6\xBA\xF1\xF2\xBBK%"),
    ("IBM500", "Hello, world! See row[12].\n", b"\xC8\x85\x93\x93\x96k@\xA6\x96\x99\x93\x84O@\xE2\x85\x85@\x99\x96\xA6J\xF1\xF2ZK%"),
    ("KZ-1048", "Бүгін ауа райы өте жақсы, қалаға барамыз", b"\xC1\xBF\xE3\xB3\xED \xE0\xF3\xE0 \xF0\xE0\xE9\xFB \xB4\xF2\xE5 \xE6\xE0\x9D\xF1\xFB, \x9D\xE0\xEB\xE0\xBA\xE0 \xE1\xE0\xF0\xE0\xEC\xFB\xE7"),
    ("IBM424", "אתמול בערב הלכנו לטייל על שפת הים", b"AqVFT@BbhB@ETSXF@TIQQT@bT@idq@EQU"),
    ("EUC-TW", "昨天我和朋友一起去公園散步了，還吃了鮑魚和蚵仔煎。", b"\xD1\xD4\xC5\xB2\xCA\xBC\xCC\xCF\xCE\xA5\xC5\xAE\xC4\xA1\xD8\xC4\xC6\xAA\xC4\xFC\xE3\xD0\xDF\xD7\xCA\xE3\xC4\xA7\xA1\xA2\xF5\xE4\xC7\xDA\xC4\xA7\xF3\xB5\xDE\xA3\xCC\xCF\xDD\xAE\xC5\xEA\xE4\xF4\xA1\xA4"),
    ("Johab", "똠방각하와 大韓民國에 갔습니다。", b"\x99\xB1\xA4w\x88b\xD0a\xB5\xC1 \xE4\xDE\xF7\xDB\xE8U\xE2\xD0\xB5A \x88v\xAFs\x93\xA1\x94a\xD93"),
    ("ISO-2022-KR", "안녕하세요, 韓國!\n", b"\x1B$)C\x0E>H3gGO<<?d\x0F, \x0Ey[OP\x0F!\x0A"),
];

fn encoding(label: &str) -> Encoding {
    label.parse().unwrap()
}

/// The text or the error, which must be the same whole and byte by byte.
fn read(options: Options, bytes: &[u8]) -> Result<String, String> {
    let whole = options.decode(bytes).map(|decoded| decoded.text().to_owned());
    let (text, _, error) = feed(&mut options.slice_decoder(), bytes.chunks(1));
    assert_eq!(error.map_or(Ok(text), Err), whole);
    whole.map_err(|error| error.to_string())
}

fn write(text: &str, encoding: Encoding) -> Result<Vec<u8>, EncodeError> {
    let mut writer = EncodingWriter::new(Vec::new(), encoding);
    let written = writer.write_all(text.as_bytes()).and(writer.finish());
    written.map_err(|error| EncodeError::from_io(&error).unwrap())
}

#[test]
fn each_is_detected_and_read() {
    for (name, text, bytes) in SAMPLES {
        assert_eq!(encoding(name).name(), name);
        // Only a few signs tell 865 from 850, which is commoner.
        check(GUESS, bytes, if name == "IBM865" { "IBM850" } else { name });
        assert_eq!(read(GUESS.strict(true), bytes).as_deref(), Ok(text));
        assert_eq!(
            read(Options::new().fallback(encoding(name).into()), bytes).as_deref(),
            Ok(text)
        );
    }
}

#[test]
fn a_code_page_is_written_back_byte_for_byte() {
    for (name, ..) in &SAMPLES[..20] {
        let options = Options::new().encoding(encoding(name)).strict(true);
        let assigned: Vec<u8> =
            (0..=0xFF).filter(|&byte| options.decode(&[byte]).is_ok()).collect();
        assert!(assigned.len() >= if *name == "IBM424" { 218 } else { 253 }, "{name}");
        let text = read(options, &assigned).unwrap();
        assert_eq!(write(&text, encoding(name)), Ok(assigned), "{name}");
        assert!(matches!(write("中", encoding(name)), Err(EncodeError::Unmappable { .. })));
    }
}

#[test]
fn what_can_only_be_read_is_never_written() {
    for name in ["Johab", "ISO-2022-KR", "UTF-7"] {
        let error = write("plain", encoding(name)).unwrap_err().to_string();
        assert_eq!(error, format!("{name} cannot be written; convert the text to UTF-8"));
    }
}

#[test]
fn code_pages_have_their_usual_labels() {
    for label in ["cp850", "IBM850", "ibm-850", "850", "csPC850Multilingual", " DOS-850 "] {
        assert_eq!(encoding(label).name(), "IBM850");
    }
    assert_eq!(encoding("ebcdic-cp-us"), encoding("cp037"));
    assert_eq!(encoding("MacCentralEurope"), encoding("x-mac-ce"));
    for label in ["cp", "-850", "cp+850", "cp851", "iso-2022-cn"] {
        assert_eq!(Encoding::for_label(label), None, "{label}");
    }
}

#[test]
fn utf7_is_read_only_when_named() {
    let options = Options::new().encoding(encoding("utf-7"));
    for (bytes, text) in [
        ("1 +- 1 +ImA- 3", "1 + 1 ≠ 3"),
        ("caf+AOk, th+AOk", "café, thé"),
        ("+2D3eAA--", "😀-"),
        ("+/v8-hi", "hi"),
        ("+/v8A6Q-", "é"),
    ] {
        assert_eq!(read(options.strict(true), bytes.as_bytes()).as_deref(), Ok(text));
        check(GUESS, bytes.as_bytes(), "ASCII");
    }
    assert_eq!(read(options.keep_bom(true), b"+/v8-hi").as_deref(), Ok("\u{FEFF}hi"));
}

#[test]
fn flaws_are_replaced_or_placed() {
    for (name, bytes, text, offset) in [
        ("UTF-7", &b"a+ b"[..], "a\u{FFFD} b", 1),
        ("UTF-7", b"a\xE9", "a\u{FFFD}", 1),
        ("UTF-7", b"+AOl-x", "é\u{FFFD}x", 4),
        ("UTF-7", b"+2D0AYQ-", "\u{FFFD}a", 6),
        ("UTF-7", b"+2D0", "\u{FFFD}", 4),
        ("Johab", b"a\x88 b\x88", "a\u{FFFD} b\u{FFFD}", 1),
        ("ISO-2022-KR", b"\x1B$)C\x0E0!0\nab", "가\u{FFFD}\nab", 7),
        ("ISO-2022-KR", b"a\x1B$)", "a\u{FFFD}", 1),
        ("EUC-TW", b"a\xC4 b\xC4", "a\u{FFFD} b\u{FFFD}", 1),
        ("EUC-TW", b"a\x8E\xA3\xA1\xA1\xC4\xA1", "a\u{FFFD}一", 1),
        ("EUC-TW", b"a\x8E\xA2\xA1b", "a\u{FFFD}b", 1),
        ("IBM424", b"\x81\x70\x41", "a\u{FFFD}א", 1),
        ("IBM857", b"a\xD5", "a\u{FFFD}", 1),
    ] {
        let options = Options::new().encoding(encoding(name)).strict(false);
        assert_eq!(read(options, bytes).as_deref(), Ok(text));
        assert_eq!(
            read(options.strict(true), bytes),
            Err(format!("malformed {name} at byte {offset}"))
        );
    }
}

#[test]
fn other_escape_encodings_are_refused_by_name() {
    for (name, line) in [
        ("ISO-2022-CN", &b"\x1B$)A\x0EVPND\x0F\n"[..]),
        ("ISO-2022-CN-EXT", b"\x1B$+I\x1BO!!\n"),
        ("ISO-2022-JP-2", b"\x1B$BF|\x1B$(C0!\x1B(B\n"),
        ("ISO-2022-JP-2004", b"\x1B$(Q.!\x1B(B\n"),
        ("HZ-GB-2312", b"~{VPND~}\n"),
    ] {
        for before in [0, 100] {
            let bytes = [&b"Subject: a test\n".repeat(before), line].concat();
            check(GUESS, &bytes, name);
            assert!(matches!(GUESS.decode(&bytes), Err(DecodeError::Unsupported { .. })));
            assert!(read(GUESS, &bytes).unwrap_err().contains(name));
        }
    }
    for ascii in
        ["cd ~/src\n", "~{name~}\n", "(format t \"~{~A, ~}\")\n", "~", "a ~{", "\x1B(0lqk\x1B(B\n"]
    {
        check(GUESS, ascii.as_bytes(), "ASCII");
    }
}

#[test]
fn ebcdic_is_told_apart_by_its_signs_however_late() {
    for name in ["IBM037", "IBM500"] {
        for end in ["Thank you!", "total[3]", "<!DOCTYPE note>"] {
            let text =
                format!("{}{end}\u{85}", "   00471 MILLER, ANNA      BOSTON\u{85}".repeat(100));
            let bytes = write(&text, encoding(name)).unwrap();
            check(GUESS, &bytes, name);
            assert_eq!(read(GUESS, &bytes), Ok(text));
        }
        let declared =
            write(&format!("<?xml version='1.0' encoding='{name}'?><a/>"), encoding(name));
        assert_eq!(GUESS.detect(&declared.unwrap()).to_string(), format!("{name} (declared)"));
    }
}

#[test]
fn every_character_of_euc_tw_is_written_as_it_is_read() {
    let options = Options::new().encoding(encoding("euc-tw"));
    let cells = || (0xA1..=0xFE).flat_map(|row| (0xA1..=0xFE).map(move |cell| [row, cell]));
    for (prefix, least) in [(&b""[..], 5800), (b"\x8E\xA2", 7650)] {
        let codes = cells().map(|cell| [prefix, &cell].concat());
        let codes: Vec<_> = codes.filter(|code| options.decode(code).is_ok()).collect();
        assert!(codes.len() >= least, "{}", codes.len());
        let bytes = codes.concat();
        assert!(options.encode(options.decode(&bytes).unwrap().text()).unwrap() == bytes);
    }
    assert_eq!(read(options, b"\x8E\xA1\xC4\xA1").as_deref(), Ok("一"));
    assert!(matches!(options.encode("a汉"), Err(EncodeError::Unmappable { offset: 1, .. })));
}

#[test]
fn hebrew_ebcdic_is_found_in_either_direction_and_among_latin_records() {
    let sentence = "הספרייה נפתחת בבוקר, ונסגרת בשעה 18:00.\n";
    let records = "   00471 MILLER, ANNA      BOSTON\u{85}".repeat(100);
    for text in [sentence.repeat(90), sentence.chars().rev().collect(), records + "00472 לוי חיפה"]
    {
        let bytes = write(&text, encoding("cp424")).unwrap();
        check(GUESS, &bytes, "IBM424");
        assert_eq!(read(GUESS, &bytes), Ok(text));
    }
    let french = write("Elle a été créée, agréée et payée à Noël.", encoding("cp037")).unwrap();
    check(GUESS, &french, "IBM037");
}

#[test]
fn ascii_with_at_signs_is_not_hebrew_ebcdic() {
    let words: Vec<_> =
        "THAT ANY WHEN NOT VERSION CODE FOR THE THIS Bus Taxi shift driver".split(' ').collect();
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..500 {
        let joined = Vec::from_iter((0..8).map(|_| words[rng.usize(..words.len())])).join("@");
        let qualities = String::from_iter((0..40).map(|_| rng.char('@'..='I')));
        for text in [joined, qualities] {
            assert_eq!(GUESS.detect(text.as_bytes()).name(), "ASCII", "{text}");
        }
    }
    let hebrew = SAMPLES.iter().find(|sample| sample.0 == "IBM424").unwrap().2;
    check(GUESS, &[hebrew, b"\n"].concat(), "ASCII");
    check(Options::new(), hebrew, "ASCII");
}

#[test]
fn utf16_without_zeros_is_not_ebcdic() {
    for text in ["הספרייהנפתחתבבוקר", "ಕನ್ನಡಭಾಷೆಯಪುಸ್ತಕಗಳು", "今天天气很好我们出去走走"]
    {
        for encoding in [Encoding::UTF_16LE, Encoding::UTF_16BE] {
            check(GUESS, &write(text, encoding).unwrap(), encoding.name());
        }
    }
}

#[test]
fn the_mark_of_gb18030_is_dropped() {
    let bytes = b"\x84\x31\x95\x33\xD6\xD0";
    for options in [
        GUESS,
        Options::new().encoding(encoding("gb18030")),
        Options::new().encoding(encoding("gbk")),
    ] {
        assert_eq!(read(options, bytes).as_deref(), Ok("中"));
        assert_eq!(options.detect(bytes).bom(), Some(Bom::Gb18030));
    }
    assert_eq!(
        EncodingWriter::with_bom(Vec::new(), encoding("gb18030")).finish().unwrap(),
        bytes[..4]
    );
    check(Options::new(), bytes, "ISO-8859-1");
}
