//! The encoding writer.

use std::io::{self, Write};

use encoding_detect::{EncodeError, Encoding, EncodingWriter, Options};

use crate::support::{WIDE, encode};

fn written(text: &[u8], encoding: Encoding) -> Result<Vec<u8>, String> {
    let attempt = |step: usize| {
        let mut writer = EncodingWriter::new(Vec::new(), encoding);
        let outcome = text.chunks(step).try_for_each(|piece| writer.write_all(piece));
        let outcome = outcome.and_then(|()| writer.finish());
        outcome.map_err(|error| EncodeError::from_io(&error).unwrap().to_string())
    };
    assert_eq!(attempt(1), attempt(usize::MAX));
    attempt(5)
}

#[test]
fn unicode_is_written_with_or_without_a_mark() {
    let text = "aé中😀".repeat(4000);
    for encoding in WIDE.into_iter().chain([Encoding::UTF_8]) {
        assert_eq!(written(text.as_bytes(), encoding), Ok(encode(&text, encoding)));
        let empty = EncodingWriter::with_bom(Vec::new(), encoding).finish().unwrap();
        assert_eq!(empty, encode("\u{FEFF}", encoding));
    }
    assert_eq!(EncodingWriter::with_bom(Vec::new(), Encoding::ISO_8859_1).finish().unwrap(), b"");
}

#[test]
fn every_byte_of_a_single_byte_encoding_survives_a_round_trip() {
    let mut labels = vec!["ascii", "latin1", "latin9", "cp1252"];
    if cfg!(feature = "legacy") {
        labels.extend(["koi8-u", "cp1250", "cp1255", "cp1258", "tis-620", "mac", "x-user-defined"]);
    }
    for encoding in labels.into_iter().map(|label| label.parse::<Encoding>().unwrap()) {
        for byte in 0..=0xFF {
            if let Ok(decoded) = Options::new().encoding(encoding).strict(true).decode(&[byte]) {
                assert_eq!(written(decoded.text().as_bytes(), encoding), Ok(vec![byte]));
            }
        }
    }
}

#[test]
fn what_cannot_be_written_is_an_error_with_its_place() {
    for (text, encoding, message) in [
        ("é€".as_bytes(), Encoding::ISO_8859_1, "ISO-8859-1 cannot hold '€' (U+20AC), at byte 2"),
        ("¤".as_bytes(), Encoding::ISO_8859_15, "ISO-8859-15 cannot hold '¤' (U+00A4), at byte 0"),
        ("aé".as_bytes(), Encoding::ASCII, "ASCII cannot hold 'é' (U+00E9), at byte 1"),
        (b"ab\xE2\x82c", Encoding::UTF_16LE, "the text to encode is not UTF-8 at byte 2"),
        (b"ab\xE2\x82", Encoding::UTF_8, "the text to encode is not UTF-8 at byte 2"),
    ] {
        let error = written(text, encoding).unwrap_err();
        assert!(error.starts_with(message), "{error}");
    }
}

#[test]
fn the_writer_goes_on_after_an_error_and_finishes_when_dropped() {
    let mut sink = Vec::new();
    let mut writer = EncodingWriter::new(&mut sink, Encoding::ISO_8859_1);
    assert!(writer.write_all("é€".as_bytes()).is_err());
    writer.write_all(b"EUR").unwrap();
    drop(writer);
    assert_eq!(sink, b"\xE9EUR");
}

#[test]
fn a_sink_that_blocks_loses_nothing() {
    struct Reluctant(Vec<u8>, bool);
    impl Write for Reluctant {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.1 = !self.1;
            let piece = &bytes[..bytes.len().min(9999)];
            if self.1 { Err(io::ErrorKind::WouldBlock.into()) } else { self.0.write(piece) }
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    let text = "aé中😀".repeat(10_000);
    let mut writer = EncodingWriter::new(Reluctant(Vec::new(), false), Encoding::UTF_16BE);
    let mut rest = text.as_bytes();
    while !rest.is_empty() || writer.flush().is_err() {
        rest = &rest[writer.write(rest).unwrap_or(0)..];
    }
    assert_eq!(writer.get_ref().0, encode(&text, Encoding::UTF_16BE));
}

#[cfg(feature = "legacy")]
#[test]
fn legacy_encodings_are_written_exactly_or_not_at_all() {
    for (labels, text) in crate::guess::TEXTS {
        for encoding in labels.split(' ').map(|label| label.parse().unwrap()) {
            assert_eq!(written(text.as_bytes(), encoding), Ok(encode(text, encoding)));
        }
    }
    for (label, text) in [
        ("shift_jis", "日¥"),
        ("euc-jp", "日−"),
        ("iso-2022-jp", "日ｱ"),
        ("iso-2022-jp", "日\x1B"),
        ("gbk", "日😀"),
        ("gb18030", "日\u{E78D}"),
    ] {
        let error = written(text.as_bytes(), label.parse().unwrap()).unwrap_err();
        assert!(error.ends_with("at byte 3 of the text"), "{error}");
    }
}
