//! Decides between a declared legacy encoding and UTF-8, once a byte depends on the choice.

use encoding_detect::{Certainty, Encoding, Fallback, Options, Verdict};

use super::mojibake::is_mojibake;
use crate::error::Warning;
use crate::{Remedy, WarningKind};

/// How many bytes must be UTF-8, from the first that is not ASCII, for a declaration to be stale.
pub(super) const WINDOW: usize = 64 << 10;
/// Most legacy text shows within this many bytes that it is no UTF-8, so a pipe is not held up.
pub(super) const FIRST_LOOK: usize = 1 << 10;
const ESCAPE: u8 = 0x1B;

/// A declared encoding, while all the text so far has been ASCII.
#[derive(Clone, Copy)]
pub(super) struct Declared {
    pub(super) encoding: Encoding,
    /// Whether the labels of Latin-1 and ASCII stand for windows-1252, as they do on the web.
    pub(super) widens: bool,
}

impl Declared {
    /// How many bytes at the start read the same whatever is decided.
    pub(super) fn plain_length(self, bytes: &[u8]) -> usize {
        let length = ascii_length(bytes);
        // ISO-2022-JP leaves ASCII with an escape.
        memchr::memchr(ESCAPE, &bytes[..length]).unwrap_or(length)
    }

    /// Looks at the bytes after the plain ones. None if more of them are needed.
    pub(super) fn decide(self, bytes: &[u8], is_last: bool) -> Option<(Verdict, Option<Warning>)> {
        let start = |length: usize| bytes.get(..length).or(is_last.then_some(bytes));
        let utf8 = |window| as_utf8(window, is_last && window.len() == bytes.len());
        let first = start(FIRST_LOOK)?;
        let text = if utf8(first).is_some() { utf8(start(WINDOW)?) } else { None };
        if text.is_some_and(|text| is_mojibake(text, self.encoding)) {
            let why = format!(
                "the declared encoding is {}, but the text is UTF-8 and is read as that",
                self.encoding
            );
            let warning =
                Warning::new(WarningKind::StaleEncoding, why).with_remedy(Remedy::NameEncoding);
            return Some((utf8_verdict(), Some(warning)));
        }
        // These bytes are controls in Latin-1, and common in what is mislabelled as it.
        let has_c1 = first.iter().any(|byte| (0x80..0xA0).contains(byte));
        let encoding = match self.encoding {
            Encoding::ISO_8859_1 if self.widens || has_c1 => Encoding::WINDOWS_1252,
            Encoding::ASCII if self.widens => Encoding::WINDOWS_1252,
            declared => declared,
        };
        Some((verdict_for(encoding, first), None))
    }
}

/// How many bytes at the start are ASCII.
pub(super) fn ascii_length(bytes: &[u8]) -> usize {
    let blocks = bytes.chunks(256).take_while(|block| block.is_ascii());
    let length: usize = blocks.map(<[u8]>::len).sum();
    length + bytes[length..].iter().take_while(|byte| byte.is_ascii()).count()
}

/// Unless `window` ends the input, it may end inside a character.
pub(super) fn as_utf8(window: &[u8], is_last: bool) -> Option<&str> {
    match str::from_utf8(window) {
        Err(error) if error.error_len().is_none() && !is_last => {
            str::from_utf8(&window[..error.valid_up_to()]).ok()
        }
        outcome => outcome.ok(),
    }
}

/// The detector's verdict where it believes the declaration too, and otherwise that of a choice.
fn verdict_for(encoding: Encoding, sample: &[u8]) -> Verdict {
    let document = [format!("<?xml encoding='{encoding}'?>").as_bytes(), sample].concat();
    let fallbacks = [
        Fallback::Fixed(encoding),
        #[cfg(feature = "legacy")]
        Fallback::Guess,
    ];
    (fallbacks.into_iter().map(|fallback| Options::new().fallback(fallback).detect(&document)))
        .find(|found| {
            found.encoding() == Some(encoding) && found.certainty() == Certainty::Declaration
        })
        .unwrap_or_else(|| Options::new().encoding(encoding).detect(b""))
}

/// What the detector says of any valid UTF-8.
pub(super) fn utf8_verdict() -> Verdict {
    Options::new().fallback(Fallback::None).detect("café".as_bytes())
}
