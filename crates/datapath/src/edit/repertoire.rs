//! The characters that a declared encoding has for every reader.
//!
//! A label such as `GB2312` is read as the larger code page that Windows and the web put in its
//! place. Other XML readers take it at its word, and reject or misread the codes that were added.

use std::io::Write;
use std::ops::RangeInclusive;

use encoding_detect::{Encoding, EncodingWriter};

type Codes = &'static [RangeInclusive<u16>];

const ISO_CONTROLS: Codes = &[0x80..=0x9F];
// Beside the additions, these list the few symbols on which the tables in use disagree.
const SHIFT_JIS: Codes = &[
    0x80..=0x80,
    0x815C..=0x815C,
    0x815F..=0x8161,
    0x817C..=0x817C,
    0x8191..=0x8192,
    0x81CA..=0x81CA,
    0x8740..=0x87FF,
    0xED40..=0xFFFF,
];
const EUC_JP: Codes = &[
    0xA1BD..=0xA1BD,
    0xA1C0..=0xA1C2,
    0xA1DD..=0xA1DD,
    0xA1F1..=0xA1F2,
    0xA2CC..=0xA2CC,
    0xADA1..=0xADFE,
    0xF5A1..=0xFFFF,
];
const GB2312: Codes = &[
    0x80..=0xA1A0,
    0xA1A4..=0xA1A4,
    0xA1AA..=0xA1AA,
    0xA2A1..=0xA2B0,
    0xA2E3..=0xA2E4,
    0xA2EF..=0xA2F0,
    0xA6D9..=0xA6FE,
    0xA8BB..=0xA8C4,
    0xF8A1..=0xFFFF,
];
const GBK: Codes = &[
    0x80..=0x80,
    0xA6D9..=0xA6DF,
    0xA6EC..=0xA6ED,
    0xA6F3..=0xA6F3,
    0xA892..=0xA892,
    0xA8BC..=0xA8BC,
    0xA8BF..=0xA8BF,
    0xA989..=0xA995,
    0xFE50..=0xFFFF,
];
const EUC_KR: Codes = &[0x80..=0xA1A0, 0xA2E6..=0xA2E8, 0xA4D4..=0xA4D4];
const BIG5: Codes = &[
    0xA145..=0xA145,
    0xA14E..=0xA14E,
    0xA15A..=0xA15A,
    0xA1C2..=0xA1C5,
    0xA1E3..=0xA1E3,
    0xA1F2..=0xA1F3,
    0xA1FE..=0xA242,
    0xA244..=0xA244,
    0xA246..=0xA247,
    0xA2CC..=0xA2CE,
    0xA3C0..=0xA3FE,
    0xC6A1..=0xC8FE,
    0xF9D6..=0xFFFF,
];

/// A part of an encoding, told by its codes.
#[derive(Clone, Copy)]
pub(super) struct Repertoire {
    encoding: Encoding,
    lacks: Codes,
    /// The lowest second byte of a code.
    lowest_trail: u8,
}

impl Repertoire {
    /// What `label`, which is read as `encoding`, promises. None if that is all of it.
    pub(super) fn of(label: &str, encoding: Encoding) -> Option<Self> {
        let label = label.to_ascii_lowercase();
        let says = |parts: &[&str]| parts.iter().any(|part| label.contains(part));
        let (encoding, lacks, lowest_trail): (_, Codes, _) = match encoding.name() {
            "windows-1252" if !says(&["1252"]) => (encoding, ISO_CONTROLS, 0),
            "windows-1254" if !says(&["1254"]) => (encoding, ISO_CONTROLS, 0),
            "windows-874" if !says(&["874"]) => (encoding, &[0x80..=0xA0], 0),
            "windows-1255" => (encoding, &[0xCA..=0xCA], 0),
            "KOI8-U" => (encoding, &[0xAE..=0xAE, 0xBE..=0xBE], 0),
            "Shift_JIS" if !says(&["932", "31j"]) => (encoding, SHIFT_JIS, 0),
            "EUC-JP" | "ISO-2022-JP" => (Encoding::for_label("euc-jp")?, EUC_JP, 0),
            "GBK" if says(&["gbk", "936"]) => (encoding, GBK, 0),
            "GBK" => (encoding, GB2312, 0xA1),
            "EUC-KR" if !says(&["949", "uhc"]) => (encoding, EUC_KR, 0xA1),
            "Big5" => (encoding, BIG5, 0),
            _ => return None,
        };
        Some(Self { encoding, lacks, lowest_trail })
    }

    /// A test for the characters that it has.
    pub(super) fn test(self) -> impl FnMut(char) -> bool {
        let mut encoder = EncodingWriter::new(Vec::new(), self.encoding);
        move |character| {
            // Readers agree neither on the codes for private use, nor on whether there are any.
            if character.is_ascii() || matches!(character, '\u{E000}'..='\u{F8FF}') {
                return character.is_ascii();
            }
            encoder.get_mut().clear();
            drop(write!(encoder, "{character}").and_then(|()| encoder.flush()));
            let code = match encoder.get_mut()[..] {
                [byte] => u16::from(byte),
                [lead, trail] if trail >= self.lowest_trail => u16::from_be_bytes([lead, trail]),
                _ => return false,
            };
            !self.lacks.iter().any(|codes| codes.contains(&code))
        }
    }
}
