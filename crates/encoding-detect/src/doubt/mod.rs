//! The rule of doubt: when bytes have two likely readings, so that neither may be taken unasked.

mod mixture;
mod watch;

use std::fmt;

use crate::{Encoding, Options};
pub(crate) use watch::{LEAD_IN, Watch};

/// The most bytes of a sample.
const SAMPLE: usize = 30;

/// Two ways to read a text, with a sample that they read differently. It displays as the cause and
/// both readings. See [`Options::refuse_doubt`].
///
/// ```
/// use encoding_detect::{DecodeError, Options};
///
/// let mixed = b"<meta charset=cp1252>K\xF6ln, M\xC3\xBCller";
/// let Err(DecodeError::Doubtful { doubt, .. }) = Options::new().decode(mixed) else { panic!() };
/// assert_eq!(doubt.encodings().map(|encoding| doubt.sample(encoding)), ["MÃ¼ller", "Müller"]);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Doubt {
    encodings: [Encoding; 2],
    sample: [u8; SAMPLE],
    len: u8,
}

impl Doubt {
    fn new(encodings: [Encoding; 2], bytes: &[u8]) -> Self {
        let (mut sample, len) = ([0; SAMPLE], bytes.len().min(SAMPLE));
        sample[..len].copy_from_slice(&bytes[..len]);
        Self { encodings, sample, len: len as u8 }
    }

    /// The doubt between two encodings, shown on the first word of `bytes` that tells them apart.
    fn between(encodings: [Encoding; 2], bytes: &[u8]) -> Self {
        let is_ascii = encodings[0].extends_ascii();
        let words = bytes.split(|&byte| is_ascii && !is_word_byte(byte));
        let mut doubts = (words.filter(|word| !word.is_ascii()))
            .flat_map(|word| word.chunks(SAMPLE))
            .map(|sample| Self::new(encodings, sample));
        doubts
            .find(|doubt| doubt.sample(encodings[0]) != doubt.sample(encodings[1]))
            .unwrap_or_else(|| Self::new(encodings, bytes))
    }

    /// The doubt about a `line` that starts with malformed UTF-8, if it may be legacy text.
    pub(crate) fn about_flaw(line: &[u8], options: Options) -> Option<Self> {
        Some(Self::between([Encoding::UTF_8, legacy_part_of(line, options)?], line))
    }

    /// The encoding that the text seems to be in, and the other one.
    pub const fn encodings(self) -> [Encoding; 2] {
        self.encodings
    }

    /// Whether the text is partly UTF-8 and partly legacy, so that no encoding is right for all.
    pub fn is_mixture(self) -> bool {
        self.encodings.contains(&Encoding::UTF_8)
    }

    /// A few bytes of the text, read in `encoding`. What is malformed in it is U+FFFD.
    pub fn sample(self, encoding: Encoding) -> String {
        let options = Options::new().encoding(encoding).strict(false).keep_bom(true);
        let (mut text, len) = (Vec::new(), usize::from(self.len));
        // A sample that was cut may end inside a character. An unreadable encoding gives no text.
        _ = options.slice_decoder().decode(&self.sample[..len], len < SAMPLE, &mut text);
        String::from_utf8_lossy(&text).into()
    }
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cause = match self.is_mixture() {
            true => "the text mixes UTF-8 with other bytes",
            false => "the encoding is in doubt",
        };
        let [first, second] = self.encodings;
        let (one, other) = (self.sample(first), self.sample(second));
        write!(f, "{cause}: {one:?} in {first} is {other:?} in {second}")
    }
}

/// The legacy encoding of a mixture. Its words of UTF-8 would only mislead a guess.
fn legacy_part_of(bytes: &[u8], options: Options) -> Option<Encoding> {
    let words = bytes.split_inclusive(|&byte| !is_word_byte(byte));
    let mut detector = options.detector();
    let is_kept = |word: &&[u8]| word.is_ascii() || str::from_utf8(word).is_err();
    words.filter(is_kept).for_each(|word| detector.process(word));
    detector.finish().encoding().filter(|encoding| encoding.is_legacy() && encoding.extends_ascii())
}

/// Whether `byte` belongs to a word. From `@` on, ASCII may be the end of a double-byte character.
fn is_word_byte(byte: u8) -> bool {
    byte >= b'@'
}

/// The word that `bytes` end in.
fn last_word(bytes: &[u8]) -> &[u8] {
    bytes.rsplit(|&byte| !is_word_byte(byte)).next().unwrap_or(bytes)
}
