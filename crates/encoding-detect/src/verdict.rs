//! What detection concludes.

use core::fmt;

use crate::{Bom, Encoding};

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
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Verdict {
    encoding: Option<Encoding>,
    certainty: Certainty,
    bom: Option<Bom>,
}

/// How a [`Verdict`] is known.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Certainty {
    /// The input starts with a byte order mark.
    Mark,
    /// The bytes are valid in an encoding whose rules other data seldom keeps by chance: ASCII,
    /// UTF-8, UTF-32 or ISO-2022-JP. Of the last, only the line of the first escape is checked.
    Validity,
    /// An XML declaration or an HTML `meta` element names it, and the bytes agree.
    Declaration,
    /// It is the likeliest reading of the bytes.
    Guess,
    /// The caller gave this encoding, outright or as the fallback.
    Choice,
}

impl Verdict {
    pub(crate) const ASCII: Self = Self::text(Encoding::ASCII, Certainty::Validity);
    pub(crate) const BINARY: Self = Self { encoding: None, certainty: Certainty::Guess, bom: None };

    pub(crate) const fn text(encoding: Encoding, certainty: Certainty) -> Self {
        Self { encoding: Some(encoding), certainty, bom: None }
    }

    /// The verdict that needs no evidence: the caller's, or that of the mark that starts `head`.
    pub(crate) fn announced(given: Option<Encoding>, head: &[u8]) -> Option<Self> {
        let bom =
            Bom::ALL.into_iter().find(|bom| bom.is_prefix_of(head) && bom.counts_under(given));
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
