//! What the tests share.

use encoding_detect::{Encoding, Fallback, Options};

pub const WIDE: [Encoding; 4] =
    [Encoding::UTF_16LE, Encoding::UTF_16BE, Encoding::UTF_32LE, Encoding::UTF_32BE];

/// Options that read any text.
#[cfg(feature = "std")]
pub const TOLERANT: Options =
    Options::new().fallback(Fallback::Fixed(Encoding::ISO_8859_1)).strict(false);

/// The default options with each kind of fallback.
pub fn every_fallback() -> impl Iterator<Item = Options> {
    let fallbacks = [
        Fallback::default(),
        Fallback::None,
        #[cfg(feature = "legacy")]
        Fallback::Guess,
    ];
    fallbacks.into_iter().map(|fallback| Options::new().fallback(fallback))
}

/// Encodes without the crate under test.
pub fn encode(text: &str, encoding: Encoding) -> Vec<u8> {
    match encoding {
        Encoding::ASCII | Encoding::UTF_8 => text.into(),
        Encoding::UTF_16LE => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        Encoding::UTF_16BE => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        Encoding::UTF_32LE => text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        Encoding::UTF_32BE => text.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(),
        Encoding::ISO_8859_1 => text.chars().map(|c| u8::try_from(c).unwrap()).collect(),
        _ => {
            let (bytes, _, unmappable) = whatwg(encoding).encode(text);
            assert!(!unmappable, "{encoding} cannot hold {text:?}");
            bytes.into()
        }
    }
}

pub fn whatwg(encoding: Encoding) -> &'static encoding_rs::Encoding {
    encoding_rs::Encoding::for_label(encoding.name().as_bytes()).unwrap()
}

/// Checks the verdict of the detector, whole and byte by byte, and that of decoding.
#[track_caller]
pub fn check(options: Options, bytes: &[u8], expected: &str) {
    let context =
        format!("{:?} with {options:?}", bytes[..bytes.len().min(80)].escape_ascii().to_string());
    let verdict = options.detect(bytes);
    assert_eq!(verdict.name(), expected, "{context}");
    let mut detector = options.detector();
    bytes.chunks(1).for_each(|byte| detector.process(byte));
    assert_eq!(detector.finish(), verdict, "{context}");
    #[cfg(feature = "std")]
    {
        let mut decoder = options.strict(false).slice_decoder();
        _ = decoder.decode(bytes, true, &mut Vec::new());
        assert_eq!(decoder.verdict().unwrap().name(), expected, "{context}");
    }
}

#[track_caller]
pub fn check_with_every_fallback(bytes: &[u8], expected: &str) {
    every_fallback().for_each(|options| check(options, bytes, expected));
}
