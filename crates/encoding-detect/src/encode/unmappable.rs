//! What stands in for a character that an encoding lacks.

use std::fmt::Write;

/// What to write for a character that the encoding lacks; see
/// [`Options::unmappable`](crate::Options::unmappable).
///
/// ```
/// use encoding_detect::{Encoding, Options, Unmappable};
///
/// let latin1 = Options::new().encoding(Encoding::ISO_8859_1);
/// assert!(latin1.encode("5 €").is_err());
/// assert_eq!(*latin1.unmappable(Unmappable::Replace('?')).encode("5 €")?, *b"5 ?");
/// assert_eq!(*latin1.unmappable(Unmappable::XmlReference).encode("5 €")?, *b"5 &#8364;");
/// assert_eq!(*latin1.unmappable(Unmappable::JsonEscape).encode("5 €")?, *br"5 \u20ac");
/// # Ok::<(), encoding_detect::EncodeError>(())
/// ```
///
/// The two escapes lose nothing, but only where the format reads them: not in the names, comments
/// and CDATA sections of XML. The encoder does not look at the format.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unmappable {
    /// Stop with [`EncodeError::Unmappable`](crate::EncodeError::Unmappable).
    #[default]
    Fail,
    /// Write this character. If the encoding lacks it too, fail.
    Replace(char),
    /// Write nothing.
    Skip,
    /// Write a numeric reference of XML and HTML, such as `&#8364;`.
    XmlReference,
    /// Write an escape of JSON, such as `\u20ac`. A character above U+FFFF takes two.
    JsonEscape,
}

impl Unmappable {
    /// Appends the text that stands in for `character`, or gives `None` if it is an error.
    pub(super) fn spell(self, character: char, text: &mut String) -> Option<()> {
        match self {
            Self::Fail => None,
            Self::Replace(replacement) => text.write_char(replacement).ok(),
            Self::Skip => Some(()),
            Self::XmlReference => write!(text, "&#{};", u32::from(character)).ok(),
            Self::JsonEscape => (character.encode_utf16(&mut [0; 2]).iter())
                .try_for_each(|unit| write!(text, "\\u{unit:04x}").ok()),
        }
    }
}
