//! The syntax of a start tag and its attributes.

use smallvec::SmallVec;

use super::Piece;
use super::chars::{check_name, is_blank};
use super::fault::{Flaws, malformed};
use super::vector::blanks_end;
use crate::error::limits::out_of_memory;
use crate::error::quoted;
use crate::tape::xml::Namesakes;
use crate::{Error, ErrorKind, Result};

/// Each attribute takes some tens of bytes of memory, however short it is written.
const MOST_ATTRIBUTES: usize = 1 << 20;
/// This many names are checked for a repeat as they come. More are checked together at the end.
const FEW: usize = 16;

/// A start tag whose attributes are being read.
pub(super) struct Tag<'t> {
    pub(super) name: &'t [u8],
    pub(super) is_empty: bool,
    /// The tag without its `>` or `/>`.
    inside: Piece<'t>,
    at: usize,
    /// The names of the attributes that have been read.
    pub(super) given: SmallVec<[&'t [u8]; FEW]>,
}

pub(super) struct Attribute<'t> {
    pub(super) name: Piece<'t>,
    /// With its quotes.
    pub(super) value: Piece<'t>,
}

impl<'t> Tag<'t> {
    pub(super) fn new(token: Piece<'t>, flaws: &mut Flaws) -> Result<Self> {
        let is_empty = token.bytes.ends_with(b"/>");
        let inside = token.part(0..token.bytes.len() - 1 - usize::from(is_empty));
        let at = inside.bytes.iter().position(|&byte| is_blank(byte)).unwrap_or(inside.bytes.len());
        let name = inside.part(1..at);
        check_name(name, flaws)?;
        Ok(Self { name: name.bytes, is_empty, inside, at, given: SmallVec::new() })
    }

    /// The place of the `>` or `/>`.
    pub(super) fn closer(&self) -> Piece<'t> {
        self.inside.part(self.inside.bytes.len()..self.inside.bytes.len())
    }

    pub(super) fn has_more(&self) -> bool {
        blanks_end(self.inside.bytes, self.at) < self.inside.bytes.len()
    }

    /// The next attribute. A repeated name may be reported only after the last one.
    pub(super) fn next(&mut self, flaws: &mut Flaws) -> Result<Option<Attribute<'t>>> {
        let text = self.inside.bytes;
        let start = blanks_end(text, self.at);
        if start == text.len() {
            self.check_many_names()?;
            return Ok(None);
        }
        if start == self.at {
            flaws.note(self.inside.offset(start), "a blank must stand between two attributes");
        }
        let length = text[start + 1..].iter().position(|&byte| byte == b'=' || is_blank(byte));
        let name = self.inside.part(start..length.map_or(text.len(), |length| start + 1 + length));
        let fail = |what: &str| {
            let (tag, name) = (quoted(self.name), quoted(name.bytes));
            malformed(format!("in the tag {tag}, the attribute {name} {what}"))
        };
        let equals = blanks_end(text, start + name.bytes.len());
        if text.get(equals) != Some(&b'=') {
            return Err(fail("has no `=` and value"));
        }
        let open = blanks_end(text, equals + 1);
        let Some(&quote @ (b'"' | b'\'')) = text.get(open) else {
            return Err(fail("needs quotes around its value"));
        };
        let length = memchr::memchr(quote, &text[open + 1..]);
        self.at = open + length.ok_or_else(|| fail("lacks its closing quote"))? + 2;
        check_name(name, flaws)?;
        self.remember(name.bytes)?;
        Ok(Some(Attribute { name, value: self.inside.part(open..self.at) }))
    }

    fn remember(&mut self, name: &'t [u8]) -> Result<()> {
        if self.given.len() < FEW && self.given.contains(&name) {
            return Err(given_twice(name));
        }
        if self.given.len() == MOST_ATTRIBUTES {
            self.check_many_names()?;
            let message = format!("the tag has more than {MOST_ATTRIBUTES} attributes");
            return Err(Error::new(ErrorKind::LimitExceeded, message));
        }
        self.given.try_reserve(1).map_err(|_| out_of_memory())?;
        self.given.push(name);
        Ok(())
    }

    fn check_many_names(&self) -> Result<()> {
        let names = self.given.as_slice();
        if names.len() <= FEW {
            return Ok(());
        }
        let repeat = Namesakes::find(names.len(), |place| names[place]).pairs().next();
        repeat.map_or(Ok(()), |(_, later)| Err(given_twice(names[later])))
    }
}

fn given_twice(name: &[u8]) -> Error {
    malformed(format!("the attribute {} is given twice", quoted(name)))
}

/// The name in an end tag.
pub(super) fn end_tag_name(token: &[u8]) -> &[u8] {
    let inside = &token[2..token.len() - 1];
    &inside[..inside.iter().rposition(|&byte| !is_blank(byte)).map_or(0, |last| last + 1)]
}
