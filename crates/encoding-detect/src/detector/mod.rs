//! The streaming detector.

mod cut_sequence;
mod declaration;
mod html;
mod narrow;
mod ranking;
#[cfg(feature = "std")]
mod source;
#[cfg(feature = "bytechain")]
mod stage;
mod utf8_validity;
mod wide_validity;

use core::fmt;

#[cfg(feature = "legacy")]
pub(crate) use declaration::declared;
pub(crate) use narrow::NarrowEvidence;
pub use ranking::Candidate;
#[cfg(feature = "legacy")]
pub(crate) use utf8_validity::utf8_weight;
use wide_validity::WideValidity;

#[cfg(feature = "legacy")]
use crate::legacy::ebcdic;
use crate::options::WINDOW;
use crate::shape::{self, Shape};
use crate::{Bom, Certainty, Encoding, Fallback, Options, Verdict};

/// Detects the encoding of a whole input with the [default options](Options::new).
///
/// ```
/// assert_eq!(encoding_detect::detect("naïve".as_bytes()).name(), "UTF-8");
/// assert_eq!(encoding_detect::detect(b"na\xEFve").name(), "ISO-8859-1");
/// ```
pub fn detect(bytes: &[u8]) -> Verdict {
    Options::new().detect(bytes)
}

/// Detects the encoding of a stream that is fed to it in chunks, and can answer at any time.
///
/// The answer depends only on the bytes seen, never on how they were split, and memory use is
/// constant. The first 1,024 bytes decide whether the input is UTF-16 or UTF-32; validity is
/// checked to the end.
///
/// ```
/// use encoding_detect::{Detector, Encoding};
///
/// let mut detector = Detector::new();
/// detector.process(b"caf");
/// assert_eq!(detector.encoding(), None);
/// detector.process(b"\xC3");
/// detector.process(b"\xA9");
/// assert_eq!(detector.first_non_ascii_position(), Some(3));
/// assert_eq!(detector.finish().encoding(), Some(Encoding::UTF_8));
/// ```
#[derive(Clone)]
pub struct Detector {
    options: Options,
    narrow: NarrowEvidence,
    /// What the opening window showed, once it is full.
    opening: Option<Shape>,
    /// Validates the rest of the input, if the opening window was unmarked UTF-16 or UTF-32.
    wide: Option<WideValidity>,
    /// Gathers evidence for the code page, if the opening window was EBCDIC.
    #[cfg(feature = "legacy")]
    ebcdic: ebcdic::CodePageVotes,
    ended: bool,
}

impl Detector {
    /// A detector with the [default options](Options::new); [`Options::detector`] takes others.
    pub fn new() -> Self {
        Options::new().detector()
    }

    pub(crate) fn with_options(options: Options) -> Self {
        Self {
            options,
            narrow: NarrowEvidence::new(options),
            opening: None,
            wide: None,
            #[cfg(feature = "legacy")]
            ebcdic: ebcdic::CodePageVotes::default(),
            ended: false,
        }
    }

    /// Gathers evidence from the next bytes of the input.
    pub fn process(&mut self, bytes: &[u8]) {
        self.ended &= bytes.is_empty();
        let head_room = WINDOW - self.narrow.head().len();
        self.narrow.process(bytes);
        if self.opening.is_none() && bytes.len() >= head_room {
            let opening = self.shape_of_head();
            self.opening = Some(opening);
            if let Shape::Settled(verdict) = opening
                && !matches!(verdict.certainty(), Certainty::Mark | Certainty::Choice)
            {
                self.wide = verdict.encoding().and_then(Encoding::wide).map(WideValidity::new);
                self.wide.iter_mut().for_each(|wide| wide.process(self.narrow.head()));
            }
        }
        if let Some(wide) = &mut self.wide {
            wide.process(&bytes[head_room..]);
        }
        #[cfg(feature = "legacy")]
        if self.opening == Some(Shape::Ebcdic) {
            if head_room > 0 {
                self.ebcdic.process(self.narrow.head());
            }
            self.ebcdic.process(&bytes[head_room..]);
        }
    }

    /// Declares the end of the input and gives the verdict: an incomplete sequence now counts as
    /// malformed, and input that is still undecided is ASCII. More bytes reopen the input.
    pub fn finish(&mut self) -> Verdict {
        self.ended = true;
        self.verdict().unwrap_or(Verdict::ASCII)
    }

    /// The best answer so far, or `None` while the input looks like plain ASCII.
    ///
    /// A legacy guess is made anew on each call, and takes a fraction of a millisecond.
    pub fn verdict(&self) -> Option<Verdict> {
        match self.shape() {
            Shape::Settled(verdict) => Some(verdict),
            Shape::Narrow => self.narrow.verdict(self.ended),
            #[cfg(feature = "legacy")]
            Shape::Ebcdic => {
                let mut votes = self.ebcdic.clone();
                if self.opening.is_none() {
                    votes.process(self.narrow.head());
                }
                Some(votes.verdict(self.narrow.head()))
            }
        }
    }

    /// The encoding of the [`verdict`](Self::verdict): `None` while undecided, or if binary.
    pub fn encoding(&self) -> Option<Encoding> {
        self.verdict()?.encoding()
    }

    /// Whether no further bytes can change the verdict, so that reading may stop. It never
    /// becomes true for unmarked text that is valid so far, nor for a legacy guess.
    pub fn is_settled(&self) -> bool {
        match self.opening {
            None => self.position() >= 4 && self.given_or_marked().is_some(),
            Some(Shape::Narrow) => self.narrow.is_settled(),
            Some(Shape::Settled(_)) => self.wide.is_none(),
            #[cfg(feature = "legacy")]
            Some(Shape::Ebcdic) => false,
        }
    }

    /// The UTF-16 or UTF-32 variant that the zero bytes of the opening window alone suggest.
    pub fn low_byte_encoding(&self) -> Option<Encoding> {
        shape::suggested_by_zeros(self.narrow.head()).map(|wide| wide.encoding())
    }

    /// The offset of the first byte above `7F`.
    pub fn first_non_ascii_position(&self) -> Option<u64> {
        self.narrow.first_non_ascii()
    }

    /// The mark that starts the input. `FF FE` may still turn out to begin the UTF-32LE mark.
    pub fn bom(&self) -> Option<Bom> {
        self.given_or_marked()?.bom()
    }

    /// The number of bytes seen.
    pub fn position(&self) -> u64 {
        self.narrow.position()
    }

    /// The configured fallback.
    pub fn fallback(&self) -> Fallback {
        self.options.fallback
    }

    fn given_or_marked(&self) -> Option<Verdict> {
        Verdict::given_or_marked(self.options, self.narrow.head())
    }

    fn shape_of_head(&self) -> Shape {
        let head = self.narrow.head();
        let whole = self.ended && head.len() < WINDOW;
        self.given_or_marked()
            .map_or_else(|| shape::of(head, whole, self.fallback()), Shape::Settled)
    }

    /// What the opening window showed, corrected if UTF-16 or UTF-32 has since proved malformed.
    fn shape(&self) -> Shape {
        match &self.wide {
            Some(wide) if !wide.is_valid(self.ended) && self.fallback().tolerates_damage() => {
                Shape::Settled(Verdict::text(wide.encoding(), Certainty::Guess))
            }
            Some(wide) if !wide.is_valid(self.ended) => {
                shape::narrow_or_binary(self.narrow.head(), false, self.fallback())
            }
            _ => self.opening.unwrap_or_else(|| self.shape_of_head()),
        }
    }
}

impl Default for Detector {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Detector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Detector")
            .field("position", &self.position())
            .field("verdict", &self.verdict())
            .finish_non_exhaustive()
    }
}
