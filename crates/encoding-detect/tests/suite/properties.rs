//! What holds for any input, any options and any chunking.

use std::io::Write;

use encoding_detect::{
    DecodeError, Detector, Encoding, EncodingWriter, Fallback, Options, ShortLine,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::reader::{Trickle, drain};
use crate::slice_decoder::feed;
use crate::support::{WIDE, encode, whatwg};

fn encodings() -> impl Strategy<Value = Encoding> {
    let labels = "ascii utf-8 utf-16le utf-16be utf-32le utf-32be latin1 latin9 cp1252 cp1253 \
        shift_jis gb18030 big5 iso-2022-jp";
    select(labels.split(' ').filter_map(Encoding::for_label).collect::<Vec<_>>())
}

fn options() -> impl Strategy<Value = Options> {
    let usual = vec![
        Fallback::default(),
        Fallback::None,
        #[cfg(feature = "legacy")]
        Fallback::Guess,
    ];
    let fallback = prop_oneof![3 => select(usual), 1 => encodings().prop_map(Fallback::Fixed)];
    let given = proptest::option::weighted(0.15, encodings());
    let window = prop_oneof![Just(1024), 0..64usize, Just(3000)];
    (fallback, given, window).prop_map(|(fallback, given, window)| {
        Options::new().fallback(fallback).encoding(given).window(window).strict(false)
    })
}

fn texts() -> impl Strategy<Value = String> {
    let words = vec![
        "plain words ",
        "\n",
        "café ",
        "привет ",
        "日本語のテキスト",
        "😀",
        "\u{FEFF}",
        "\x1B[0m",
        "\0",
        "\x1B(B",
        "\x1B$BF|K\\\x1B(B",
        "<meta charset=cp1252>",
        "~",
        "~{VPND~}",
        "\x1B$)C\x0E0!\x0F",
    ];
    let piece = prop_oneof![
        8 => (select(words), 1..6usize).prop_map(|(word, times)| word.repeat(times)),
        1 => (980..1040usize).prop_map(|len| "x".repeat(len)),
        1 => vec(any::<char>(), 0..4).prop_map(String::from_iter),
    ];
    vec(piece, 0..10).prop_map(|pieces| pieces.concat())
}

/// Text in some encoding, often damaged.
fn inputs() -> impl Strategy<Value = Vec<u8>> {
    let damage = prop_oneof![Just(Vec::new()), vec((any::<Index>(), vec(any::<u8>(), 0..3)), 1..3)];
    let text = (texts(), encodings(), damage).prop_map(|(text, encoding, damage)| {
        let mut bytes = match encoding {
            _ if WIDE.contains(&encoding) => encode(&text, encoding),
            Encoding::ASCII | Encoding::UTF_8 => text.into_bytes(),
            _ => whatwg(encoding).encode(&text).0.into_owned(),
        };
        for (place, replacement) in damage {
            let at = place.index(bytes.len() + 1);
            bytes.splice(at..bytes.len().min(at + 1), replacement);
        }
        bytes
    });
    let ebcdic = vec(select(&b"\xE3\x88\x85\x40\x99\x96\xA6\x25\x4F\x4A"[..]), 0..1500);
    prop_oneof![18 => text, 1 => ebcdic, 2 => vec(any::<u8>(), 0..100)]
}

/// Decodes a whole input, mark included, without the crate under test.
fn reference(bytes: &[u8], encoding: Encoding) -> String {
    let utf32 = |unit: fn([u8; 4]) -> u32| {
        let character = |bytes: &[u8]| char::from_u32(unit(bytes.try_into().ok()?));
        bytes.chunks(4).map(|bytes| character(bytes).unwrap_or('\u{FFFD}')).collect()
    };
    match encoding {
        Encoding::ASCII => {
            bytes.iter().map(|&b| if b < 0x80 { b.into() } else { '\u{FFFD}' }).collect()
        }
        Encoding::ISO_8859_1 => bytes.iter().copied().map(char::from).collect(),
        Encoding::UTF_32LE => utf32(u32::from_le_bytes),
        Encoding::UTF_32BE => utf32(u32::from_be_bytes),
        // The encodings outside WHATWG have no peer here, and are held to their own whole text.
        _ if encoding_rs::Encoding::for_label_no_replacement(encoding.name().as_bytes())
            .is_none() =>
        {
            Options::new().encoding(encoding).strict(false).decode(bytes).unwrap().text().into()
        }
        _ => whatwg(encoding).decode_without_bom_handling(bytes).0.into(),
    }
}

fn evidence(detector: &Detector) -> impl PartialEq + std::fmt::Debug + use<> {
    let positions = (detector.position(), detector.first_non_ascii_position());
    let ranking: Vec<_> = detector.ranking().collect();
    (detector.verdict(), detector.is_settled(), detector.low_byte_encoding(), positions, ranking)
}

fn steps() -> impl Strategy<Value = usize> {
    prop_oneof![1..5usize, 5..2000usize]
}

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_detector_ignores_chunking(bytes in inputs(), options in options(), step in steps()) {
        let (mut whole, mut chunked) = (options.detector(), options.detector());
        let mut settled = None;
        whole.process(&bytes);
        for chunk in bytes.chunks(step) {
            chunked.process(chunk);
            chunked.process(&[]);
            settled = settled.or_else(|| chunked.is_settled().then(|| chunked.verdict()));
        }
        prop_assert_eq!(evidence(&chunked), evidence(&whole));
        prop_assert_eq!(chunked.finish(), whole.finish());
        prop_assert_eq!(evidence(&chunked), evidence(&whole));
        prop_assert!(settled.is_none_or(|early| early == whole.verdict()));
    }

    #[test]
    fn the_text_is_the_whole_input_in_the_reported_encoding(
        bytes in inputs(), options in options(), step in steps(), room in steps(),
    ) {
        let options = options.keep_bom(true);
        let mut reader = options.reader(Trickle::new(&bytes, step));
        let (text, error) = drain(&mut reader, room);
        match options.decode(&bytes) {
            Ok(decoded) => {
                prop_assert_eq!((reader.verdict(), error), (Some(decoded.verdict()), None));
                prop_assert_eq!(reader.replacements(), decoded.replacements());
                prop_assert_eq!(&text, decoded.text());
                prop_assert_eq!(text, reference(&bytes, decoded.encoding()));
            }
            Err(expected) => {
                prop_assert_eq!(error, Some(expected));
                prop_assert!(!matches!(expected, DecodeError::Malformed { .. }), "not strict");
                prop_assert!(text.is_ascii() && bytes.starts_with(text.as_bytes()));
            }
        }
    }

    #[test]
    fn strict_reading_stops_at_the_first_flaw(
        bytes in inputs(), options in options(), step in steps(), room in steps(),
    ) {
        let strict = options.keep_bom(true).strict(true);
        let (text, error) = drain(&mut strict.reader(Trickle::new(&bytes, step)), room);
        prop_assert_eq!(error, strict.decode(&bytes).err());
        if let Some(DecodeError::Malformed { encoding, offset, .. }) = error {
            prop_assert_eq!(&text, &reference(&bytes[..offset as usize], encoding));
            prop_assert!(reference(&bytes, encoding)[text.len()..].starts_with('\u{FFFD}'), "no flaw");
        } else if error.is_none() {
            prop_assert_eq!(options.decode(&bytes).unwrap().replacements(), 0);
        }
    }

    #[test]
    fn slices_are_decoded_as_a_stream_is_read(
        bytes in inputs(), options in options(), strict: bool, refuse_doubt: bool,
        short_line in select(&[ShortLine::Waits, ShortLine::FlowsUnlessWide, ShortLine::Flows]),
        step in steps(),
    ) {
        let options = options.strict(strict).refuse_doubt(refuse_doubt).short_line(short_line);
        let mut reader = options.reader(&bytes[..]);
        let expected = (drain(&mut reader, 2000), reader.verdict(), reader.replacements());

        let mut decoder = options.slice_decoder();
        let (text, _, error) = feed(&mut decoder, bytes.chunks(step));
        prop_assert_eq!(&((text, error), decoder.verdict(), decoder.replacements()), &expected);

        let (mut decoder, mut text) = (options.slice_decoder(), Vec::new());
        let (first, rest) = bytes.split_at(step.min(bytes.len()));
        _ = decoder.decode(first, false, &mut text);
        let error = decoder.decode(rest, true, &mut text).err();
        let outcome = (String::from_utf8(text).unwrap(), error);
        prop_assert_eq!((outcome, decoder.verdict(), decoder.replacements()), expected);
    }

    /// The reader cannot take text back, so it may stay with what it has delivered: ASCII after a
    /// plain first line, or UTF-8.
    #[test]
    #[cfg(feature = "legacy")]
    fn detecting_and_decoding_agree(bytes in inputs()) {
        let options = Options::new().fallback(Fallback::Guess);
        let mut decoder = options.slice_decoder();
        _ = decoder.decode(&bytes, true, &mut Vec::new());
        let (detected, read) = (options.detect(&bytes), decoder.verdict().unwrap());
        let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        let flaw_after_utf8 = read.encoding() == Some(Encoding::UTF_8) && !valid.is_ascii();
        let is_narrow = detected.encoding().is_some_and(|encoding| !WIDE.contains(&encoding));
        let has_first_line = valid.bytes().take(1024).skip(15).any(|byte| byte == b'\n');
        prop_assert!(
            detected.encoding() == read.encoding()
                || flaw_after_utf8
                || (has_first_line && !is_narrow),
            "{} but {}", detected, read,
        );
    }

    #[test]
    fn what_is_written_reads_back(text in texts(), encoding in encodings(), step in steps()) {
        let mut writer = EncodingWriter::with_bom(Vec::new(), encoding);
        let outcome = text.as_bytes().chunks(step).try_for_each(|piece| writer.write_all(piece));
        let bytes = writer.finish().unwrap();
        let decoded = Options::new().encoding(encoding).strict(true).decode(&bytes).unwrap();
        prop_assert!(text.starts_with(decoded.text()));
        prop_assert_eq!(outcome.is_ok(), text == decoded.text());
    }
}
