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
///
/// # How a verdict is reached
///
/// The first row that applies decides. `Guess` and `None` are values of [`Fallback`].
///
/// | Verdict | When | Certainty |
/// |---|---|---|
/// | the caller's encoding | one was given | choice |
/// | UTF-8, UTF-16, UTF-32 | a mark starts the input; the longest wins | mark |
/// | gb18030 | its mark starts the input; only with `Guess`, or if gb18030 or GBK is the fallback | mark |
/// | binary | the input starts with a known signature | guess |
/// | EBCDIC | the first 1,024 bytes are printable in it and read best so, even as valid ASCII if they spell Hebrew; only with `Guess` or that fallback | guess, declaration or choice |
/// | UTF-32 | the first 1,024 bytes read best as such text | validity |
/// | UTF-16 | likewise | guess |
/// | binary | control bytes are too dense or too mixed for text | guess |
/// | the fallback | it is UTF-16 or UTF-32, and the first 1,024 bytes are not UTF-8 | choice |
/// | ISO-2022-JP and its like | the line of the first escape, after only ASCII, switches to its characters; only with `Guess` or that fallback | validity |
/// | ASCII | no byte is above `7F`; empty input too | validity |
/// | UTF-8 | every sequence is well formed | validity |
/// | UTF-8 | the fallback is `None`, or does not extend ASCII; or it is `Guess` and good sequences outweigh the flaws, as they do in CESU-8 | guess |
/// | the declared encoding | a declaration in the first 1,024 bytes names it, and the bytes agree | declaration |
/// | the fallback | otherwise | choice, or guess |
///
/// ## UTF-16 and UTF-32 without a mark
///
/// The first 1,024 bytes get a cost in each of the four encodings, and as text made of bytes. Text
/// is cheap when it keeps to a script or two and to their common characters. For Han and Hangul
/// those are the first levels of GB 2312, JIS X 0208 and Big5, and the syllables of KS X 1001.
/// UTF-16 or UTF-32 must win by a margin, which is larger against valid UTF-8. No zero byte is
/// needed, but without one the reading must also win on the distinct lines alone, so that repeated
/// rows add nothing.
///
/// Valid UTF-8 with no unusual control byte is not weighed at all, unless it has the exact pattern
/// of twelve or more hiragana or Indic letters. One NUL never makes UTF-16, except beside a lone
/// digit, which is the shortest JSON document.
///
/// An unpaired surrogate, an out-of-range unit or a cut last unit rules the encoding out under a
/// fixed fallback. Under `None` and `Guess` a rare flaw is tolerated, so that decoding can name its
/// offset.
///
/// ## Binary
///
/// Most binary data shows itself by its control bytes. A short list of signatures covers formats
/// that begin with few of them; apart from PDF and `ar`, a signature counts only if the window is
/// not plain text. The 1,024 bytes from the first malformed UTF-8 are judged as well, which catches
/// a payload after a text header.
///
/// These are text: names separated by NUL, fields separated by a control byte, terminal escapes,
/// overstruck letters, a stray control byte, and text followed by NUL or Ctrl-Z padding.
///
/// ## Declarations
///
/// | Kind | Counts |
/// |---|---|
/// | XML | `encoding` in the declaration that starts the document |
/// | HTML | a `meta` element's `charset`, or its `content` with `http-equiv="Content-Type"`, found as in WHATWG's prescan |
/// | CSS | `@charset "…";` at the very start |
/// | coding line | `coding: …` or `coding=…` on one of the first two lines, in a `#` comment or after Emacs's `-*-` |
///
/// Valid UTF-8 beats any declaration. In a guess, a declared encoding wins unless the statistics
/// make its text far less likely than the best. Under a fixed fallback only declarations of
/// ISO-8859-1, ISO-8859-15 and windows-1252 count, so that enabling `legacy` changes nothing by
/// itself.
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
