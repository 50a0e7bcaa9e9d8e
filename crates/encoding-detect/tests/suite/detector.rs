//! What a detector says along the way, and the small types around it.

use encoding_detect::{Bom, Certainty, Detector, Encoding, Fallback, Options, detect};

use crate::support::{WIDE, check, encode};

fn fed(bytes: &[u8]) -> Detector {
    let mut detector = Detector::new();
    detector.process(bytes);
    detector
}

fn ranking(detector: &Detector) -> Vec<&'static str> {
    assert!(detector.ranking().is_sorted_by(|left, right| left.score() >= right.score()));
    detector.ranking().map(|candidate| candidate.encoding().name()).collect()
}

#[test]
fn the_longest_mark_wins_and_counts_only_at_the_start() {
    let mut detector = fed(b"\xFF\xFE");
    assert_eq!((detector.bom(), detector.is_settled()), (Some(Bom::Utf16Le), false));
    detector.process(b"\0\0");
    assert_eq!((detector.bom(), detector.is_settled()), (Some(Bom::Utf32Le), true));
    assert_eq!(ranking(&detector), ["UTF-32LE"]);
    assert_eq!(detect("a\u{FEFF}".as_bytes()).bom(), None);
    assert!(Bom::Utf16Le.is_prefix_of(Bom::Utf32Le.bytes()));
}

#[test]
fn ascii_is_undecided_until_the_end() {
    let mut detector = fed(&[b'x'; 5000]);
    assert_eq!((detector.verdict(), detector.first_non_ascii_position()), (None, None));
    assert_eq!(detector.finish().encoding(), Some(Encoding::ASCII));
    detector.process("é".as_bytes());
    assert_eq!(detector.encoding(), Some(Encoding::UTF_8));
    assert_eq!((detector.first_non_ascii_position(), detector.position()), (Some(5000), 5002));
    assert_eq!(detector.fallback(), Fallback::Fixed(Encoding::ISO_8859_1));
}

#[test]
fn an_incomplete_sequence_excludes_its_encoding_only_at_the_end() {
    let mut detector = fed(b"\xC3\xA9 \xE2\x82");
    assert_eq!(detector.encoding(), Some(Encoding::UTF_8));
    assert_eq!(detector.finish().encoding(), Some(Encoding::ISO_8859_1));
}

#[test]
fn exclusion_is_permanent_however_late() {
    let text = "héllo wörld ".repeat(500);
    for (encoding, flaw) in [
        (Encoding::UTF_8, &b"\xFF"[..]),
        (Encoding::UTF_16LE, b"\0\xD8"),
        (Encoding::UTF_16BE, b"\xDC\0"),
        (Encoding::UTF_32LE, b"\0\0\x11\0"),
        (Encoding::UTF_32BE, b"\0\0\xD8\0"),
    ] {
        let bytes = [&encode(&text, encoding), flaw, &encode(&text, encoding)].concat();
        assert!(!ranking(&fed(&bytes)).contains(&encoding.name()), "{encoding}");

        // With no fallback to turn to, the flaw is left for decoding to name.
        let verdict = Options::new().fallback(Fallback::None).detect(&bytes);
        assert_eq!((verdict.encoding(), verdict.certainty()), (Some(encoding), Certainty::Guess));
    }
}

#[test]
fn the_ranking_holds_what_is_still_possible() {
    assert_eq!(ranking(&fed(b"text")), ["ASCII", "UTF-8", "ISO-8859-1", "UTF-16LE", "UTF-16BE"]);
    assert_eq!(ranking(&fed(&b"caf\xE9 ".repeat(300))), ["ISO-8859-1"]);
    assert_eq!(ranking(&fed(&encode("😀 😎", Encoding::UTF_16BE)))[0], "UTF-16BE");
    assert_eq!(ranking(&fed(&[0; 64])), [""; 0]);
}

#[test]
fn zero_bytes_alone_suggest_a_variant() {
    for (encoding, text) in WIDE.into_iter().flat_map(|e| [(e, "plain"), (e, "один два три")])
    {
        assert_eq!(fed(&encode(text, encoding)).low_byte_encoding(), Some(encoding), "{text}");
    }
    for bytes in [&b"one\0two"[..], &encode("привет", Encoding::UTF_16LE), &[0; 16]] {
        assert_eq!(fed(bytes).low_byte_encoding(), None);
    }
}

#[test]
fn each_verdict_says_how_it_is_known() {
    for (bytes, expected) in [
        (&b"\xFE\xFF"[..], "UTF-16BE (byte order mark)"),
        (b"plain", "ASCII (valid)"),
        (b"\xC3\xA9", "UTF-8 (valid)"),
        (b"h\0\0\0i\0\0\0", "UTF-32LE (valid)"),
        (b"h\0i\0", "UTF-16LE (guessed)"),
        (b"caf\xE9", "ISO-8859-1 (chosen)"),
        (b"<?xml version='1.0' encoding='ISO-8859-15'?><a>5 \xA4</a>", "ISO-8859-15 (declared)"),
        (&[0; 8], "binary (guessed)"),
    ] {
        assert_eq!(detect(bytes).to_string(), expected);
    }
    let given = Options::new().encoding(Encoding::UTF_16LE).detect(b"\xFF\xFE\0\0");
    assert_eq!((given.certainty(), given.bom()), (Certainty::Choice, Some(Bom::Utf16Le)));
}

#[test]
fn a_declaration_counts_only_if_the_bytes_agree() {
    for (document, expected) in [
        (&b"<html><META Charset=cp1252>\xE9"[..], "windows-1252"),
        (b"<meta http-equiv=Content-Type content='text/html; charset=latin9'>\xA4", "ISO-8859-15"),
        (b"<meta charset=\"iso-8859-1\">\x93quoted\x94", "windows-1252"),
        (b"<meta charset=cp1252>\xC3\xA9", "UTF-8"),
        (b"<meta charset=cp1252>plain", "ASCII"),
        (b"<meta charset=utf-8>caf\xE9", "ISO-8859-1"),
        (b"<meta charset=utf-16>caf\xE9", "ISO-8859-1"),
        (b"<!-- <meta charset=cp1252> --><metal charset=cp1252>\xE9", "ISO-8859-1"),
        // The same with and without the `legacy` feature.
        (b"<meta charset=koi8-r>\xCD\xC9\xD2", "ISO-8859-1"),
    ] {
        check(Options::new(), document, expected);
    }
}

#[test]
fn names_are_labels() {
    let western = [Encoding::ISO_8859_1, Encoding::ISO_8859_15, Encoding::WINDOWS_1252];
    for encoding in WIDE.into_iter().chain(western).chain([Encoding::ASCII, Encoding::UTF_8]) {
        assert_eq!(format!(" {encoding}\n").to_lowercase().parse(), Ok(encoding));
        assert_eq!(encoding.is_legacy(), western.contains(&encoding));
    }
    assert_eq!(Encoding::for_label("KOI8-R").is_some(), cfg!(feature = "legacy"));
    for label in ["", "replacement", "iso-2022-cn"] {
        assert!(label.parse::<Encoding>().is_err(), "{label}");
    }
}

#[cfg(feature = "bytechain")]
#[test]
fn a_pipeline_stage_forwards_everything_and_records_the_verdict() {
    let bytes = encode(&"\u{FEFF}héllo ".repeat(400), Encoding::UTF_16BE);
    for (bytes, known_early) in [(&bytes[..], true), (&bytes[2..], false)] {
        let mut pipeline = bytechain::Pipeline::new().stage(Detector::new());
        let mut forwarded = Vec::new();
        for chunk in bytes.chunks(3) {
            pipeline.push(chunk, |bytes| forwarded.extend_from_slice(bytes)).unwrap();
        }
        assert_eq!(forwarded, bytes);
        assert_eq!(pipeline.metadata().contains("encoding"), known_early);
        pipeline.finish(|_| {}).unwrap();
        assert_eq!(pipeline.metadata().get(Detector::KEY), Some(&detect(bytes)));
    }
}

#[test]
fn public_types_cross_threads() {
    fn crosses<T: Send + Sync + Unpin + std::fmt::Debug>() {}
    crosses::<(Detector, Options, encoding_detect::Verdict, encoding_detect::Candidate)>();
    #[cfg(feature = "std")]
    {
        use encoding_detect::{DecodeError, Decoded, DecodingReader, EncodeError, EncodingWriter};
        crosses::<(DecodingReader<std::fs::File>, EncodingWriter<std::fs::File>)>();
        crosses::<(Decoded<'_>, DecodeError, EncodeError)>();
        crosses::<(encoding_detect::SliceEncoder, encoding_detect::Unmappable)>();
    }
    #[cfg(feature = "tokio")]
    {
        use encoding_detect::{AsyncDecodingReader, AsyncEncodingWriter};
        crosses::<(AsyncDecodingReader<&[u8]>, AsyncEncodingWriter<Vec<u8>>)>();
    }
}
