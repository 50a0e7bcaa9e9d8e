//! Settings for detecting, decoding and encoding.

#[cfg(feature = "legacy")]
use crate::Hint;
#[cfg(feature = "std")]
use crate::Unmappable;
use crate::{Detector, Encoding, Verdict};

/// The default window, and the most that a [`Detector`] keeps of the start of its input.
pub(crate) const WINDOW: usize = 1024;

/// The smallest window. A line that ends sooner is a [`ShortLine`].
pub(crate) const MIN_WINDOW: usize = 16;

/// What to make of text that is not ASCII, UTF-8, UTF-16 or UTF-32.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Fallback {
    /// Expect Unicode only: such text is malformed UTF-8.
    None,
    /// Take it to be in this encoding, unless it declares ISO-8859-1, ISO-8859-15 or
    /// windows-1252. One malformed sequence is enough to rule UTF-8 out.
    ///
    /// UTF-16 and UTF-32 are taken only if the opening window is not UTF-8, and ISO-2022-JP only
    /// if its escapes show it. Other text is then malformed UTF-8, as with `None`.
    Fixed(Encoding),
    /// Believe its declaration, or guess among the legacy encodings that [`Encoding`] lists. Text
    /// that is UTF-8 apart from a few stray bytes stays UTF-8.
    ///
    /// A guess looks at distinct words, so repeating a value or a row changes neither the verdict
    /// nor its confidence.
    ///
    /// 1. The sample is the words with a non-ASCII byte, and the ASCII words within 32 bytes of
    ///    them on the same line. It starts up to 512 bytes before the first malformed UTF-8, and is
    ///    full at 16 KiB of distinct words or 256 KiB of such text. After that, the first word with
    ///    each new byte is added, since one euro sign may be all that tells two encodings apart.
    /// 2. Letter statistics give the sample a cost in bits in each language and each encoding that
    ///    holds it. Alphabets are counted by pairs of letters, and Chinese, Japanese and Korean by
    ///    single characters. Misplaced capitals and signs (`RÄunion`, `Sa™ne`) cost extra. Prices,
    ///    units and lines that join in a drawing are cheap.
    /// 3. Each encoding starts with a cost, which is higher the rarer it is: about 6 bits for a
    ///    common DOS code page, and 11 for EBCDIC or for Polish in ISO-8859-13, against 0 for
    ///    windows-1252.
    /// 4. Readings that give the same text add up, and the likeliest text wins. Among the encodings
    ///    that give it, the likeliest is named, or the commonest if it has only signs beyond ASCII.
    ///
    /// It can also name ISO-2022-CN and -CN-EXT, ISO-2022-JP-2, -3 and -2004, and HZ-GB-2312, so
    /// that decoding refuses them by name. UTF-7 is never guessed. A guess has these limits:
    ///
    /// - Only the first escape is examined, so ISO-2022 text after a terminal's colour code is
    ///   ASCII. So is HZ, unless it starts at the first tilde and within 16 KiB.
    /// - EBCDIC needs eight letters or digits, and its Hebrew twelve. 037 and 500 differ only in `[
    ///   ] ! | ^ ¢ ¬`, and records with packed numbers are binary.
    /// - Cyrillic and Greek have the same bytes in EUC-JP and GBK, so only the other characters of
    ///   a text tell those two apart.
    /// - Nothing can tell Romanian with cedillas (windows-1250) from Romanian with commas
    ///   (ISO-8859-16) by its letters.
    /// - Before the first flaw, 1,024 valid non-ASCII characters are strong evidence for UTF-8 even
    ///   if they repeat.
    #[cfg(feature = "legacy")]
    Guess,
}

impl Fallback {
    /// Whether Unicode text with a flaw is still called Unicode, so that decoding names the flaw.
    pub(crate) const fn tolerates_damage(self) -> bool {
        !matches!(self, Self::Fixed(_))
    }
}

/// ISO-8859-1, which can decode any bytes. Like any fallback, it must be
/// [named](Options::fallback) for strict decoding to take it.
impl Default for Fallback {
    fn default() -> Self {
        Options::new().fallback
    }
}

impl From<Encoding> for Fallback {
    fn from(encoding: Encoding) -> Self {
        Self::Fixed(encoding)
    }
}

/// What becomes of a line that ends within the first 16 bytes. Later lines never wait.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ShortLine {
    /// It waits for more input, so that detection has more to go by.
    #[default]
    Waits,
    /// It is delivered, unless its bytes are also the start of everyday text in unmarked UTF-16.
    FlowsUnlessWide,
    /// It is delivered. This is for input that is known not to be unmarked UTF-16 or UTF-32.
    Flows,
}

/// Settings for detecting, decoding and encoding, and the way to do each with them.
///
/// | Input | To UTF-8 | From UTF-8 |
/// |---|---|---|
/// | a whole slice | `decode` | `encode` |
/// | slices as they come, or a pipeline | `slice_decoder` | `slice_encoder` |
/// | `Read` or `Write` | `reader` | `writer` |
/// | tokio's `AsyncRead` or `AsyncWrite` | `async_reader` | `async_writer` |
///
/// Text is written in the named [`encoding`](Self::encoding), or else as the
/// [assumed](Self::assume) verdict says, or else in UTF-8.
///
/// ```
/// use encoding_detect::{Encoding, Fallback, Options};
///
/// let options = Options::new().fallback(Fallback::Fixed(Encoding::WINDOWS_1252));
/// assert_eq!(options.detect(b"5 \x80").encoding(), Some(Encoding::WINDOWS_1252));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[must_use]
pub struct Options {
    pub(crate) encoding: Option<Encoding>,
    pub(crate) fallback: Fallback,
    pub(crate) is_fallback_named: bool,
    pub(crate) assumed: Option<Verdict>,
    /// `None` until the caller has chosen.
    pub(crate) strict: Option<bool>,
    refuse_doubt: Option<bool>,
    pub(crate) short_line: ShortLine,
    pub(crate) keep_bom: bool,
    pub(crate) window: usize,
    /// `None` follows the assumed verdict.
    #[cfg(feature = "std")]
    pub(crate) write_bom: Option<bool>,
    #[cfg(feature = "std")]
    pub(crate) unmappable: Unmappable,
    #[cfg(feature = "legacy")]
    pub(crate) hint: Option<Hint>,
}

impl Options {
    /// Detect, drop the mark, and refuse to decode what is malformed, or legacy and undeclared.
    /// Detection alone calls such legacy text ISO-8859-1.
    pub const fn new() -> Self {
        Self {
            encoding: None,
            fallback: Fallback::Fixed(Encoding::ISO_8859_1),
            is_fallback_named: false,
            assumed: None,
            strict: None,
            refuse_doubt: None,
            short_line: ShortLine::Waits,
            keep_bom: false,
            window: WINDOW,
            #[cfg(feature = "std")]
            write_bom: None,
            #[cfg(feature = "std")]
            unmappable: Unmappable::Fail,
            #[cfg(feature = "legacy")]
            hint: None,
        }
    }

    /// Skips detection, that of binary input included, and uses this encoding; `None` detects.
    /// The encoding's own mark is still recognised and dropped.
    ///
    /// For UTF-16 and UTF-32, a mark in the input overrules the byte order named here. The verdict
    /// then has the mark's order, and its certainty is [`Mark`](crate::Certainty::Mark).
    ///
    /// It is also the encoding that text is written in.
    pub fn encoding(mut self, encoding: impl Into<Option<Encoding>>) -> Self {
        self.encoding = encoding.into();
        self
    }

    /// Decodes by a verdict that was reached elsewhere, such as by a [`Detector`] that has seen
    /// more of the input. Unlike a named [`encoding`](Self::encoding), which overrules it, it can
    /// still be [doubted](Self::refuse_doubt): decoding first waits for one [window](Self::window).
    ///
    /// Text is written as the verdict says, with its mark. So after a verdict of ASCII no other
    /// character can be written, unless you name an `encoding`.
    pub fn assume(mut self, verdict: impl Into<Option<Verdict>>) -> Self {
        self.assumed = verdict.into();
        self
    }

    /// Sets what to make of text that is in no Unicode encoding. Without one, strict decoding takes
    /// such text only if it declares ISO-8859-1, ISO-8859-15 or windows-1252.
    pub const fn fallback(mut self, fallback: Fallback) -> Self {
        (self.fallback, self.is_fallback_named) = (fallback, true);
        self
    }

    /// Tells [`Fallback::Guess`] where the text is likely to come from.
    #[cfg(feature = "legacy")]
    pub fn hint(mut self, hint: impl Into<Option<Hint>>) -> Self {
        self.hint = hint.into();
        self
    }

    /// Whether malformed input is an error with its offset, as it is by default. Otherwise it
    /// becomes U+FFFD, and legacy text that has no [`fallback`](Self::fallback) is ISO-8859-1.
    pub const fn strict(mut self, strict: bool) -> Self {
        self.strict = Some(strict);
        self
    }

    /// Whether decoding fails with a `Doubt` where it would give text that may well be wrong:
    /// after a [doubtful guess](Verdict::is_doubtful), and in legacy text with words of UTF-8. By
    /// default it does so while decoding is strict and has no [`fallback`](Self::fallback).
    ///
    /// The ASCII before the first other byte is delivered. Where UTF-8 comes only after the bytes
    /// that detection has looked at, so is the text up to the end of its first word.
    ///
    /// A word counts as UTF-8 if it is valid, has only everyday characters, and is no likely word
    /// in the legacy encoding. So `MÃ¼ller` counts, and `PÄŤ` does not.
    pub const fn refuse_doubt(mut self, refuse: bool) -> Self {
        self.refuse_doubt = Some(refuse);
        self
    }

    /// Sets whether a very short first line is delivered at once, as a live pipe needs.
    pub const fn short_line(mut self, short_line: ShortLine) -> Self {
        self.short_line = short_line;
        self
    }

    /// Whether decoding must have a declaration to take legacy text.
    #[cfg(feature = "std")]
    pub(crate) fn needs_declaration(self) -> bool {
        self.strict != Some(false) && !self.is_fallback_named
    }

    #[cfg(feature = "std")]
    pub(crate) fn refuses_doubt(self) -> bool {
        self.encoding.is_none() && self.refuse_doubt.unwrap_or(self.needs_declaration())
    }

    /// Delivers the byte order mark as U+FEFF, in place of dropping it. Such text brings its own
    /// mark, so writing it does not add that of the [assumed](Self::assume) verdict.
    pub const fn keep_bom(mut self, keep: bool) -> Self {
        self.keep_bom = keep;
        self
    }

    /// Whether written text starts with the [mark of its encoding](Encoding::bom), if that has one.
    /// In gb18030 it is `Bom::Gb18030`. By default the [assumed](Self::assume) verdict decides, and
    /// without one there is no mark.
    #[cfg(feature = "std")]
    pub const fn write_bom(mut self, write: bool) -> Self {
        self.write_bom = Some(write);
        self
    }

    /// Sets what is written for a character that the encoding lacks. By default it is an error.
    #[cfg(feature = "std")]
    pub const fn unmappable(mut self, unmappable: Unmappable) -> Self {
        self.unmappable = unmappable;
        self
    }

    /// Sets how many bytes decoding inspects at the start, and again from the first byte that is
    /// not ASCII. The default is 1,024, and less than 16 counts as 16. A [`Detector`] ignores it.
    pub const fn window(mut self, bytes: usize) -> Self {
        self.window = if bytes < MIN_WINDOW { MIN_WINDOW } else { bytes };
        self
    }

    /// A detector with these options.
    pub fn detector(self) -> Detector {
        Detector::with_options(self)
    }

    /// Detects the encoding of a whole input.
    pub fn detect(self, bytes: &[u8]) -> Verdict {
        let mut detector = self.detector();
        detector.process(bytes);
        detector.finish()
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}
