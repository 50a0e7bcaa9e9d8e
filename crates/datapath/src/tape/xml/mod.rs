//! The rows of XML, and the values that they stand for.
//!
//! The document is one object. Each member of an object is a name row and then a value, which is
//! one scalar row or `{` … `}`. Repeated names stay apart here, and [`XmlNode`] gathers them.
//! A run is the text between two tags, in an element that also has attributes or children.
//!
//! | Row | Offset | Span |
//! |---|---|---|
//! | an element's name | its `<` | the name's length |
//! | an element with only text | its `<` | its length, with both tags |
//! | `{` and `}` | the start tag, and the end tag or `/>` | the rows between them |
//! | an attribute's name | the name | its length |
//! | an attribute's value | the opening quote | its length, with both quotes |
//! | a run's name | its first character that is kept | the length of `content` |
//! | a run's value | the same | its length up to the next tag |
//!
//! What comes from an entity has the place and length of the reference. A default has the place
//! where its tag ends, and no length. Text is decoded and typed only when it is asked for.

pub(crate) mod decode;
mod groups;
mod layout;
mod names;
mod namesakes;
mod node;
pub(crate) mod reference;
mod text;
mod write;

pub(crate) use layout::XmlLayout;
pub(crate) use names::{name_class, same_name};
pub(crate) use namesakes::Namesakes;
pub(crate) use node::XmlNode;

use self::node::XmlName;
use super::Tape;
use crate::model::node::Name;
pub(crate) use crate::model::node::Role;

/// The tag of a name or a scalar is a role and some of the flags.
pub(crate) mod tag {
    pub(crate) const ELEMENT: u8 = 1;
    pub(crate) const ATTRIBUTE: u8 = 2;
    pub(crate) const TEXT: u8 = 3;
    pub(crate) const ROLE: u8 = 3;

    /// The text must be decoded: it has references, markup or line ends to normalise.
    pub(crate) const ESCAPED: u8 = 1 << 2;
    /// The text is a string, whatever it spells.
    pub(crate) const STRING: u8 = 1 << 3;
    /// The text is not trimmed.
    pub(crate) const PRESERVED: u8 = 1 << 4;
    /// The text is not in the window but in the index's `Stored`, already decoded.
    pub(crate) const STORED: u8 = 1 << 5;
    /// The member comes from an entity or a default, so it has no source of its own.
    pub(crate) const SUPPLIED: u8 = 1 << 6;
    /// The row is a value.
    pub(crate) const SCALAR: u8 = 1 << 7;

    /// The name of the first run beside child elements. It stands for all the text in its element.
    pub(crate) const MIXED_RUN: u8 = TEXT | STRING;
    /// The name of any further run, which is no member.
    pub(crate) const LATER_RUN: u8 = TEXT | ESCAPED;
}

#[inline]
pub(crate) fn name<'a>(tape: &'a Tape<'_>, name_row: usize) -> &'a [u8] {
    XmlName::at(tape, name_row).bytes()
}

#[inline]
pub(crate) fn role(tape: &Tape<'_>, name_row: usize) -> Role {
    XmlName::at(tape, name_row).role()
}

/// Whether the name with this tag stands for all the text in an element that has children too.
#[inline(always)]
pub(crate) fn is_mixed_run(name_tag: u8) -> bool {
    name_tag & !tag::SUPPLIED == tag::MIXED_RUN
}

#[inline(always)]
pub(crate) fn is_later_run(name_tag: u8) -> bool {
    name_tag & !tag::SUPPLIED == tag::LATER_RUN
}
