//! Decoding as a bytechain stage.

use std::io::Read;

use bytechain::Pipeline;
use encoding_detect::{DecodeError, Detector, Encoding, Fallback, Options};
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
