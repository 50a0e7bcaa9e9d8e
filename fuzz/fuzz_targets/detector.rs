//! The detector's answers do not depend on chunks, and agree with the standard library.
#![no_main]

use bytepath_fuzz::{Case, encodings};
use encoding_detect::{Certainty, Detector, Encoding};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let Some(case) = Case::new(input) {
        check(&case);
    }
});

fn check(case: &Case<'_>) {
    let (bytes, options) = (case.stretch(case.body), encodings::detecting(case));
    let (mut whole, mut chunked) = (options.detector(), options.detector());
    whole.process(&bytes);
    let mut settled = None;
    for chunk in case.chunks(&bytes) {
        chunked.process(chunk);
        if settled.is_none() && chunked.is_settled() {
            settled = Some(chunked.verdict().expect("a settled detector has a verdict"));
        }
    }
    assert_eq!(observed(&chunked), observed(&whole));

    let verdict = whole.finish();
    assert_eq!(chunked.finish(), verdict);
    assert_eq!(settled.unwrap_or(verdict), verdict, "a settled verdict changed");
    assert_eq!(options.detect_reader(case.chunks(&bytes)).unwrap(), verdict);
    if case.flag(7, 0) {
        assert_eq!(chunked.ranking().collect::<Vec<_>>(), whole.ranking().collect::<Vec<_>>());
    }

    let first_non_ascii = bytes.iter().position(|byte| !byte.is_ascii());
    assert_eq!(whole.first_non_ascii_position(), first_non_ascii.map(|at| at as u64));
    assert_eq!(whole.position(), bytes.len() as u64);
    assert!(verdict.bom().is_none_or(|bom| bytes.starts_with(bom.bytes())));
    // Only the line of its first escape speaks for an encoding such as ISO-2022-JP.
    let is_legacy = verdict.encoding().is_some_and(Encoding::is_legacy);
    if verdict.certainty() == Certainty::Validity && !is_legacy {
        let encoding = verdict.encoding().expect("binary is a guess");
        assert!(encoding != Encoding::ASCII || bytes.is_ascii());
        assert!(encoding != Encoding::UTF_8 || str::from_utf8(&bytes).is_ok());
        options.encoding(encoding).strict(true).decode(&bytes).expect("called valid");
    }
}

fn observed(detector: &Detector) -> impl PartialEq + std::fmt::Debug {
    (
        detector.verdict(),
        detector.is_settled(),
        detector.bom(),
        detector.low_byte_encoding(),
        detector.first_non_ascii_position(),
    )
}
