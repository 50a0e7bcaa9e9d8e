//! Decoding and encoding as bytechain stages.

use std::io::Read;

use bytechain::Pipeline;
use encoding_detect::{DecodeError, Detector, EncodeError, Encoding, Fallback, Options};
use tokio::io::AsyncReadExt;

use crate::support::{TOLERANT, WIDE, encode};

#[test]
fn a_stage_gives_utf8_however_the_input_is_cut() {
    let text = "héllo wörld, ça va?\n".repeat(200);
    for encoding in WIDE.into_iter().chain([Encoding::UTF_8, Encoding::ISO_8859_1]) {
        for step in [1, 3, 1000] {
            let mut pipeline = Pipeline::new().stage(TOLERANT.slice_decoder());
            let mut output = Vec::new();
            for chunk in encode(&text, encoding).chunks(step) {
                pipeline.push(chunk, |bytes| output.extend_from_slice(bytes)).unwrap();
            }
            assert_eq!(pipeline.metadata().get(Detector::KEY).unwrap().encoding(), Some(encoding));
            pipeline.finish(|bytes| output.extend_from_slice(bytes)).unwrap();
            assert_eq!(output, text.as_bytes(), "{encoding}");
        }
    }
}

#[test]
fn a_fault_follows_its_text_and_names_its_place() {
    let options = Options::new().fallback(Fallback::None).strict(true);
    let mut reader = Pipeline::new().stage(options.slice_decoder()).reader(&b"caf\xE9 noir"[..]);
    let mut text = Vec::new();
    let error = Read::read_to_end(&mut reader, &mut text).unwrap_err();
    assert_eq!(text, b"caf");
    assert!(matches!(DecodeError::from_io(&error), Some(DecodeError::Malformed { offset: 3, .. })));
}

#[test]
fn tokio_reads_through_the_stage() {
    let bytes = encode("Привет, мир", Encoding::UTF_16BE);
    let mut reader = Pipeline::new().stage(Options::new().slice_decoder()).async_reader(&bytes[..]);
    let mut text = String::new();
    let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
    runtime.block_on(reader.read_to_string(&mut text)).unwrap();
    assert_eq!(text, "Привет, мир");
}

#[test]
fn a_stage_encodes_however_the_text_is_cut() {
    let text = "aé中😀".repeat(5000);
    let marked = Options::new().encoding(Encoding::UTF_16BE).write_bom(true);
    for (text, step) in [("", 1), (&*text, 3), (&*text, 40_000)] {
        let mut pipeline = Pipeline::new().stage(marked.slice_encoder());
        let mut output = Vec::new();
        for chunk in text.as_bytes().chunks(step) {
            pipeline.push(chunk, |bytes| output.extend_from_slice(bytes)).unwrap();
        }
        pipeline.finish(|bytes| output.extend_from_slice(bytes)).unwrap();
        assert!(output == encode(&format!("\u{FEFF}{text}"), Encoding::UTF_16BE));
    }

    let latin1 = Options::new().encoding(Encoding::ISO_8859_1).slice_encoder();
    let mut bytes = Vec::new();
    let mut reader = Pipeline::new().stage(latin1).reader("é €".as_bytes());
    let error = Read::read_to_end(&mut reader, &mut bytes).unwrap_err();
    assert_eq!(bytes, b"\xE9 ");
    assert!(matches!(
        EncodeError::from_io(&error),
        Some(EncodeError::Unmappable { offset: 3, .. })
    ));
}
