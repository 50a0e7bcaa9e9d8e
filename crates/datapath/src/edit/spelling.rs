//! Which new characters are written as they are, and how the others are escaped.

use std::io::{self, Write};

use encoding_detect::{Certainty, Encoding, EncodingWriter, Verdict};

use super::draft::Origin;
use super::repertoire::Repertoire;
use crate::error::quoted;
use crate::input::{declaration, is_mojibake};
use crate::{Error, ErrorKind, Result};

const LAST_ASCII: char = '\x7F';

#[derive(Clone, Copy)]
pub(super) struct Spelling {
    pub(super) is_xml: bool,
    /// Whether the text that may hold a declaration has been seen.
    has_begun: bool,
    /// The encoding that XML declares, if it is no UTF. One that is not known counts as ASCII.
    declared: Option<Encoding>,
    /// What its label promises, if that is less than it is read as.
    repertoire: Option<Repertoire>,
    /// New characters above this one are escaped, even if the encoding has them.
    last_plain: char,
}

impl Spelling {
    pub(super) const JSON: Self = Self {
        is_xml: false,
        has_begun: false,
        declared: None,
        repertoire: None,
        last_plain: char::MAX,
    };

    /// Takes the text that is about to be written. Only the first can have a declaration.
    pub(super) fn read_declaration(&mut self, text: &[u8]) {
        if text.trim_ascii_start().is_empty() || std::mem::replace(&mut self.has_begun, true) {
            return;
        }
        let label = declaration::label(text).filter(|_| self.is_xml);
        let declared =
            label.map(|label| declaration::encoding_for(label).unwrap_or(Encoding::ASCII));
        self.declared = declared.filter(|declared| declared.bom().is_none());
        self.repertoire =
            label.zip(self.declared).and_then(|(label, declared)| Repertoire::of(label, declared));
        // The declaration may yet turn out to be stale.
        if self.declared.is_some() {
            self.last_plain = LAST_ASCII;
        }
    }

    /// Takes the verdict on the input, and gives the encoding to write.
    pub(super) fn settle(&mut self, verdict: Verdict) -> Encoding {
        let encoding = match verdict.encoding().unwrap_or(Encoding::UTF_8) {
            // Text that only happens to be ASCII is UTF-8, unless it says otherwise.
            Encoding::ASCII if verdict.certainty() != Certainty::Choice => {
                self.declared.unwrap_or(Encoding::UTF_8)
            }
            encoding => encoding,
        };
        self.last_plain = match (self.declared, encoding) {
            // If the code page is guessed wrongly, any byte for a new character is wrong.
            _ if encoding.is_legacy() && verdict.certainty() == Certainty::Guess => LAST_ASCII,
            (Some(Encoding::ISO_8859_1), Encoding::WINDOWS_1252) => '\u{FF}',
            // Other programs may believe the declaration, and an escape is right for them too.
            (Some(declared), _) if declared != encoding => LAST_ASCII,
            _ => char::MAX,
        };
        encoding
    }

    /// Whether some characters are escaped even in UTF-8.
    pub(super) fn is_limited(self) -> bool {
        self.last_plain != char::MAX
    }

    pub(super) fn encode(
        self,
        text: &[u8],
        origin: Origin,
        encoder: &mut EncodingWriter<Vec<u8>>,
    ) -> Result<()> {
        if origin == Origin::Document {
            return encoder.write_all(text).map_err(Error::from_output);
        }
        let text = String::from_utf8_lossy(text);
        let mut test = self.repertoire.map(Repertoire::test);
        let mut is_promised = |character| test.as_mut().is_none_or(|test| test(character));
        let promised = text.chars().filter(|&character| is_promised(character));
        let last_plain = if self.would_look_stale(promised) { LAST_ASCII } else { self.last_plain };
        for character in text.chars() {
            if character <= last_plain
                && is_promised(character)
                && encoder.write_all(character.encode_utf8(&mut [0; 4]).as_bytes()).is_ok()
            {
                continue;
            }
            if origin == Origin::Literal {
                let (text, character) = (quoted(&*text), quoted(character.to_string()));
                let why = format!(
                    "the new text {text} has {character}, which this document's encoding cannot be relied on to hold"
                );
                return Err(Error::new(ErrorKind::Unsupported, why));
            }
            self.write_escape(character, encoder).map_err(Error::from_output)?;
        }
        Ok(())
    }

    /// Whether the declared encoding would spell `text` in bytes that read back as UTF-8.
    fn would_look_stale(self, text: impl Iterator<Item = char>) -> bool {
        self.declared.is_some_and(|declared| {
            let mut encoder = EncodingWriter::new(Vec::new(), declared);
            // What the encoding lacks is escaped, and so has no part in this.
            text.for_each(|character| drop(write!(encoder, "{character}")));
            let bytes = encoder.finish().unwrap_or_default();
            str::from_utf8(&bytes).is_ok_and(|text| is_mojibake(text, declared))
        })
    }

    fn write_escape(self, character: char, out: &mut impl Write) -> io::Result<()> {
        if self.is_xml {
            return write!(out, "&#{};", u32::from(character));
        }
        character.encode_utf16(&mut [0; 2]).iter().try_for_each(|unit| write!(out, "\\u{unit:04x}"))
    }
}
