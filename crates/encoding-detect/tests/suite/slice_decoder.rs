//! The decoder that is fed slices.

use encoding_detect::{Certainty, DecodeError, Encoding, Options, SliceDecoder};

use crate::support::{TOLERANT, WIDE, encode};

/// Feeds `chunks` as a caller that avoids copies does. Returns the text, how much of it was
/// passed uncopied, and the error.
pub fn feed<'a>(
    decoder: &mut SliceDecoder,
    chunks: impl IntoIterator<Item = &'a [u8]>,
) -> (String, usize, Option<DecodeError>) {
    let (mut text, mut uncopied) = (Vec::new(), 0);
    for mut chunk in chunks {
        while (1..=3).contains(&decoder.held()) && !chunk.is_empty() {
            _ = decoder.decode(&chunk[..1], false, &mut text);
            chunk = &chunk[1..];
        }
        let passed = decoder.pass(chunk);
        text.extend_from_slice(&chunk[..passed]);
        uncopied += passed;
        let (first, rest) = chunk[passed..].split_at((chunk.len() - passed).min(1));
        _ = decoder.decode(first, false, &mut text);
        _ = decoder.decode(rest, false, &mut text);
        assert!(str::from_utf8(&text).is_ok());
    }
    let error = decoder.decode(&[], true, &mut text).err();
    assert!(decoder.held() == 0 || decoder.accept_doubt());
    (String::from_utf8(text).unwrap(), uncopied, error)
}

#[test]
fn utf8_passes_uncopied_but_for_cut_characters() {
    let original = "日本語".repeat(10_000);
    let chunks = original.as_bytes().chunks(4096);
    let cuts = chunks.len() - 1;
    let (text, uncopied, error) = feed(&mut Options::new().slice_decoder(), chunks);
    assert_eq!((&text, error), (&original, None));
    assert!(uncopied >= original.len() - 3 * cuts, "{uncopied}");
}

#[test]
fn an_error_follows_the_text_and_stays() {
    let options = Options::new().encoding(Encoding::UTF_8).strict(true);
    let (mut decoder, mut text) = (options.slice_decoder(), Vec::new());
    let error = decoder.decode(b"ab\xFFcd", false, &mut text).unwrap_err();
    assert_eq!(error.to_string(), "malformed UTF-8 at byte 2");
    assert_eq!(decoder.pass(b"more"), 0);
    assert_eq!(decoder.decode(b"more", true, &mut text), Err(error));
    assert_eq!(text, b"ab");
}

#[test]
fn input_after_the_last_is_not_lost() {
    let (mut decoder, mut text) = (TOLERANT.slice_decoder(), Vec::new());
    decoder.decode(b"caf\xE9", true, &mut text).unwrap();
    decoder.decode(b" cr\xE8me", true, &mut text).unwrap();
    assert_eq!(text, "café crème".as_bytes());
}

#[test]
fn a_mark_overrules_a_given_byte_order() {
    for (given, real) in [(0, 1), (1, 0), (2, 3), (3, 2)].map(|(a, b)| (WIDE[a], WIDE[b])) {
        let (options, bytes) = (Options::new().encoding(given), encode("\u{FEFF}hé", real));
        let mut decoder = options.slice_decoder();
        assert_eq!(feed(&mut decoder, bytes.chunks(1)).0, "hé");
        let verdict = options.detect(&bytes);
        assert_eq!(decoder.verdict(), Some(verdict));
        assert_eq!((verdict.encoding(), verdict.bom()), (Some(real), real.bom()));
        assert_eq!(verdict.certainty(), Certainty::Mark);
    }
    let latin1 = Options::new().encoding(Encoding::ISO_8859_1);
    assert_eq!(latin1.decode(b"\xFE\xFF").unwrap().text(), "þÿ");
}
