//! What detection concludes.

use core::fmt;
use core::hash::{Hash, Hasher};

use crate::{Bom, Encoding, Options};

/// An encoding, or "binary", and how that is known.
///
/// ```
/// use encoding_detect::{Certainty, Encoding, detect};
///
/// let verdict = detect(b"\xEF\xBB\xBFhello");
/// assert_eq!(verdict.encoding(), Some(Encoding::UTF_8));
/// assert_eq!(verdict.certainty(), Certainty::Mark);
/// assert_eq!(verdict.to_string(), "UTF-8 (byte order mark)");
/// ```
///
/// Two verdicts are equal if their encoding, certainty and mark are.
#[derive(Debug, Clone, Copy, Eq)]
pub struct Verdict {
    encoding: Option<Encoding>,
    certainty: Certainty,
    bom: Option<Bom>,
    /// The runner-up of a guess that is in doubt.
    rival: Option<Encoding>,
    is_rival_close: bool,
}

/// How a [`Verdict`] is known.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Certainty {
    /// The input starts with a byte order mark.
    Mark,
    /// The bytes are valid in an encoding whose rules other data seldom keeps by chance: ASCII,
    /// UTF-8, UTF-32, or one with escapes such as ISO-2022-JP. For the last kind, only the line of
    /// the first escape is checked.
    Validity,
    /// An XML declaration, an HTML `meta` element, a CSS `@charset` rule or a coding line names it,
    /// and the bytes agree.
    Declaration,
    /// It is the likeliest reading of the bytes.
    Guess,
    /// The caller gave this encoding, outright or as the fallback.
    Choice,
}

impl Verdict {
    pub(crate) const ASCII: Self = Self::text(Encoding::ASCII, Certainty::Validity);
    pub(crate) const BINARY: Self =
        Self { encoding: None, certainty: Certainty::Guess, ..Self::ASCII };

    pub(crate) const fn text(encoding: Encoding, certainty: Certainty) -> Self {
        Self { encoding: Some(encoding), certainty, bom: None, rival: None, is_rival_close: false }
    }

    #[cfg(feature = "legacy")]
    pub(crate) const fn with_rival(self, rival: Option<Encoding>, is_close: bool) -> Self {
        Self { rival, is_rival_close: is_close, ..self }
    }

    #[cfg(feature = "std")]
    pub(crate) const fn rival(self) -> Option<Encoding> {
        self.rival
    }

    /// The verdict that needs no evidence: the caller's, or that of the mark that starts `head`.
    pub(crate) fn given_or_marked(options: Options, head: &[u8]) -> Option<Self> {
        let given = options.encoding;
        let bom = Bom::recognised(options).find(|bom| bom.is_prefix_of(head));
        let encoding = bom.map(Bom::encoding).or(given)?;
        let certainty = if given == Some(encoding) { Certainty::Choice } else { Certainty::Mark };
        Some(Self { bom, ..Self::text(encoding, certainty) })
    }

    /// The encoding of the text, or `None` if the input is binary.
    pub const fn encoding(self) -> Option<Encoding> {
        self.encoding
    }

    /// Whether the input is not text at all.
    pub const fn is_binary(self) -> bool {
        self.encoding.is_none()
    }

    /// The [name](Encoding::name) of the encoding, or `binary`.
    pub fn name(self) -> &'static str {
        self.encoding.map_or("binary", Encoding::name)
    }

    /// How the verdict is known.
    pub const fn certainty(self) -> Certainty {
        self.certainty
    }

    /// The mark that starts the input, if any.
    pub const fn bom(self) -> Option<Bom> {
        self.bom
    }

    /// The runner-up of a legacy guess, if it gives another text and has at least one chance in
    /// ten. [`Detector::ranking`](crate::Detector::ranking) has the figures.
    ///
    /// For EBCDIC it is the other code page, if the signs in the text hardly favour either.
    pub const fn close_second(self) -> Option<Encoding> {
        if self.is_rival_close { self.rival } else { None }
    }

    /// Whether this is a guess with a [close second](Self::close_second), or with a confidence
    /// below a half.
    pub const fn is_doubtful(self) -> bool {
        self.rival.is_some()
    }
}

impl PartialEq for Verdict {
    fn eq(&self, other: &Self) -> bool {
        (self.encoding, self.certainty, self.bom) == (other.encoding, other.certainty, other.bom)
    }
}

impl Hash for Verdict {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.encoding, self.certainty, self.bom).hash(state);
    }
}

impl Certainty {
    /// One word for programs to read: `mark`, `validity`, `declaration`, `guess` or `choice`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Mark => "mark",
            Self::Validity => "validity",
            Self::Declaration => "declaration",
            Self::Guess => "guess",
            Self::Choice => "choice",
        }
    }
}

impl fmt::Display for Certainty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Mark => "byte order mark",
            Self::Validity => "valid",
            Self::Declaration => "declared",
            Self::Guess => "guessed",
            Self::Choice => "chosen",
        })
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({})", self.name(), self.certainty)
    }
}
