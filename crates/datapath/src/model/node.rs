//! The view of a value that the search rules, the writer and the deserializer are written over.

use std::borrow::Cow;
use std::fmt;

use super::decimal::Rounded;
use crate::{Error, ErrorKind, Map, Number, Result, Value};

/// The six kinds of JSON value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    /// `null`.
    Null,
    /// `true` or `false`.
    Bool,
    /// A number.
    Number,
    /// A string.
    String,
    /// An array.
    Array,
    /// An object.
    Object,
}

impl Kind {
    /// As JSON Schema calls it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Null => "null",
            Self::Bool => "boolean",
            Self::Number => "number",
            Self::String => "string",
            Self::Array => "array",
            Self::Object => "object",
        }
    }

    pub(crate) fn is_scalar(self) -> bool {
        !matches!(self, Self::Array | Self::Object)
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Null => "null",
            Self::Bool => "a boolean",
            Self::Number => "a number",
            Self::String => "a string",
            Self::Array => "an array",
            Self::Object => "an object",
        })
    }
}

/// The place of an entry in an array.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum ArrayIndex {
    FromStart(usize),
    /// 1 is the last entry.
    FromEnd(usize),
}

impl ArrayIndex {
    /// The offset from the start, which may lie beyond the end.
    pub(crate) fn resolve(self, length: impl FnOnce() -> usize) -> Option<usize> {
        match self {
            Self::FromStart(offset) => Some(offset),
            Self::FromEnd(back) => length().checked_sub(back),
        }
    }

    pub(crate) fn pick<T>(self, entries: &[T]) -> Option<&T> {
        entries.get(self.resolve(|| entries.len())?)
    }
}

/// UTF-8, except that an unpaired surrogate escape of scanned JSON keeps its three-byte form.
pub(crate) type Text<'a> = Cow<'a, [u8]>;

/// What a member is in XML. A member of anything else counts as an element.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Role {
    Attribute,
    #[default]
    Element,
    /// A run of text beside attributes or elements.
    Text,
}

/// The name of a member that is a run of text.
pub(crate) const CONTENT: &str = "content";

/// A member's name, which scanned text can compare without decoding it.
pub(crate) trait Name<'a> {
    fn text(&self) -> Text<'a>;

    fn is(&self, name: &str) -> bool {
        self.is_bytes(name.as_bytes())
    }

    /// The same for a name that came from a document, and that is likely to be this one.
    fn is_bytes(&self, name: &[u8]) -> bool {
        *self.text() == *name
    }

    fn role(&self) -> Role {
        Role::Element
    }

    /// Appends it as a JSON string, which may keep the escapes of its source.
    fn write_quoted(&self, out: &mut Vec<u8>) {
        crate::model::write::string(&self.text(), out);
    }
}

impl<'a> Name<'a> for &'a str {
    fn text(&self) -> Text<'a> {
        Cow::Borrowed(self.as_bytes())
    }
}

impl<'a> Name<'a> for &'a [u8] {
    fn text(&self) -> Text<'a> {
        Cow::Borrowed(self)
    }
}

/// A cheap handle on a JSON-shaped value.
pub(crate) trait Node<'a>: Clone {
    type Name: Name<'a>;
    type Entries: Iterator<Item = Self>;
    type Members: Iterator<Item = (Self::Name, Self)>;

    fn kind(&self) -> Kind;

    /// A string's content, or any other scalar's spelling. Empty for a container.
    fn scalar_text(&self) -> Text<'a>;

    /// A number rounded, if that is cheaper to get than its spelling.
    #[inline(always)]
    fn rounded(&self) -> Option<Rounded> {
        None
    }

    /// The first token of its JSON, with any quotes and escapes, if that is at hand for nothing.
    fn first_token(&self) -> Option<&'a [u8]> {
        None
    }

    /// For a string that is spelled as JSON, what [`Opening`](super::string::Opening) compares.
    #[inline(always)]
    fn first_word(&self) -> Option<u64> {
        None
    }

    /// Empty unless this is an array.
    fn entries(&self) -> Self::Entries;

    /// Empty unless this is an object.
    fn members(&self) -> Self::Members;

    fn member(&self, name: &str) -> Option<Self> {
        self.members().filter(|(found, _)| found.is(name)).last().map(|(_, value)| value)
    }

    /// Whether `test` holds for a member of exactly this name. None if there is none.
    fn any_member(&self, name: &str, test: impl Fn(Self) -> bool) -> Option<bool> {
        self.member(name).map(test)
    }

    fn entry(&self, index: ArrayIndex) -> Option<Self> {
        self.entries().nth(index.resolve(|| self.entries().count())?)
    }

    /// For each member, how far after its value lies the one that counts, or [`REPLACED`]. Empty
    /// unless a name repeats.
    #[inline]
    fn repeats(&self) -> Vec<u32> {
        Vec::new()
    }

    /// The value that lies a distance of [`Node::repeats`] after this one.
    #[inline]
    fn later_by(self, _distance: u32) -> Self {
        self
    }

    /// The members, where one that repeats has its first place and its last value.
    #[inline]
    fn distinct_members(&self) -> DistinctMembers<'a, Self> {
        DistinctMembers { members: self.members(), repeats: self.repeats().into_iter() }
    }

    /// What filters compare: a scalar's text or a container's compact JSON.
    #[inline(always)]
    fn text(&self) -> Text<'a> {
        if self.kind().is_scalar() {
            return self.scalar_text();
        }
        let mut json = Vec::new();
        crate::model::write::compact(self, &mut json);
        Cow::Owned(json)
    }

    /// In XML, a scalar's text as it is spelled, or all the text inside an element, trimmed at
    /// both ends. An array has none. A filled cell of a table has its text too.
    fn inner_text(&self) -> Option<Text<'a>> {
        None
    }

    /// Whether it is a filled cell of a table, whose kind is only guessed from its column.
    #[inline(always)]
    fn is_cell(&self) -> bool {
        false
    }

    /// Ask this before text is used as a number. It gives the number of a cell with a decimal comma,
    /// and fails for one whose marks are in doubt.
    #[inline(always)]
    fn cell_number(&self) -> Result<Option<Text<'a>>> {
        Ok(None)
    }

    /// All the text in an XML element that has text beside child elements.
    fn mixed_text(&self) -> Option<Text<'a>> {
        None
    }

    /// The view for comparisons, in which XML's text is any number or keyword that it spells.
    #[inline(always)]
    fn by_value(&self) -> Self {
        self.clone()
    }

    /// Whether the kinds are only guessed from text, so that deserializing goes by the target.
    fn follows_target_type(&self) -> bool {
        false
    }

    /// Appends compact JSON, in which a string may keep the escapes of its source.
    fn write_compact(&self, out: &mut Vec<u8>) {
        crate::model::write::compact(self, out);
    }

    fn to_value(&self) -> Result<Value> {
        build_value(self, Value::MAX_DEPTH)
    }
}

/// Marks a member whose name has come before.
pub(crate) const REPLACED: u32 = u32::MAX;

pub(crate) struct DistinctMembers<'a, N: Node<'a>> {
    members: N::Members,
    repeats: std::vec::IntoIter<u32>,
}

impl<'a, N: Node<'a>> Iterator for DistinctMembers<'a, N> {
    type Item = (N::Name, N);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let (name, value) = self.members.next()?;
            match self.repeats.next() {
                None => return Some((name, value)),
                Some(REPLACED) => {}
                Some(distance) => return Some((name, value.later_by(distance))),
            }
        }
    }
}

pub(crate) fn build_value<'a>(node: &impl Node<'a>, depth_left: usize) -> Result<Value> {
    match node.kind() {
        Kind::Array | Kind::Object if depth_left == 0 => Err(Value::too_deep()),
        Kind::Array => {
            let mut entries = Vec::new();
            for entry in node.entries() {
                entries.push(build_value(&entry, depth_left - 1)?);
            }
            Ok(Value::Array(entries))
        }
        Kind::Object => {
            let mut members = Map::with_capacity(node.members().count());
            for (name, value) in node.members() {
                members.insert(into_str(name.text())?, build_value(&value, depth_left - 1)?);
            }
            Ok(Value::Object(members))
        }
        _ => build_scalar(node),
    }
}

fn build_scalar<'a>(node: &impl Node<'a>) -> Result<Value> {
    Ok(match node.kind() {
        Kind::Bool => Value::Bool(*node.scalar_text() == *b"true"),
        Kind::Number => Value::Number(Number::from_valid(into_str(node.scalar_text())?)),
        Kind::String => Value::String(into_str(node.scalar_text())?.into_owned()),
        _ => Value::Null,
    })
}

pub(crate) fn into_str(text: Text<'_>) -> Result<Cow<'_, str>> {
    let checked = match text {
        Cow::Borrowed(bytes) => simdutf8::basic::from_utf8(bytes).ok().map(Cow::Borrowed),
        Cow::Owned(bytes) => String::from_utf8(bytes).ok().map(Cow::Owned),
    };
    checked.ok_or_else(|| {
        Error::new(
            ErrorKind::BadDocument,
            "a string holds half of a surrogate pair, which is no character",
        )
    })
}
