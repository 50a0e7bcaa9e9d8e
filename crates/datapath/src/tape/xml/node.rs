//! A complete value of XML in a window, as a node.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::groups::{self, Links};
use super::{is_later_run, is_mixed_run, same_name, tag, write};
use crate::model::node::{CONTENT, Kind, Name, Node, Role, Text, build_value};
use crate::tape::Tape;
use crate::tape::index::TokenIndex;
use crate::{Result, Value};

/// The value that starts at a row, which must be complete. Members that share a name are one
/// array, at the place of the first.
#[derive(Clone, Copy)]
pub(crate) struct XmlNode<'a> {
    pub(super) text: &'a [u8],
    pub(super) index: &'a TokenIndex,
    pub(super) row: usize,
    /// Whether it stands for this value and all later ones of the same name.
    pub(super) is_array: bool,
    pub(super) is_grouped: bool,
    pub(super) reading: Reading,
}

/// How text is taken.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reading {
    /// With a kind only where that loses nothing.
    AsPrinted,
    /// As any number or keyword that it spells.
    ByValue,
    /// As printed, but a run is only its own text, so that its element need not be complete.
    RunsApart,
}

impl<'a> XmlNode<'a> {
    #[inline]
    pub(crate) fn at(tape: &'a Tape<'_>, row: usize) -> Self {
        Self {
            text: tape.text(),
            index: &tape.index,
            row,
            is_array: false,
            is_grouped: true,
            reading: Reading::AsPrinted,
        }
    }

    /// The view in which each member stands by itself, at any depth. Writing it as JSON, or making
    /// a [`Value`] of it, still gathers repeated names into arrays.
    #[inline]
    pub(crate) fn ungrouped(self) -> Self {
        Self { is_grouped: false, ..self }
    }

    /// The view for a walk that holds no element.
    pub(crate) fn with_runs_apart(self) -> Self {
        Self { reading: Reading::RunsApart, ..self }
    }

    /// The element that has this member. It must be complete.
    pub(super) fn parent(self) -> Self {
        let mut close = self.row - 1;
        while self.index.tags[close] != b'}' {
            close = self.index.after(close + 1).unwrap_or(close + 2);
        }
        self.with_row(close - self.index.spans[close] as usize)
    }

    /// The value's first row. For an array, that of its first entry.
    #[inline]
    pub(crate) fn row(self) -> usize {
        self.row
    }

    #[inline]
    pub(super) fn tag(self) -> u8 {
        self.index.tags[self.row]
    }

    #[inline]
    pub(super) fn offset(self) -> usize {
        self.index.offsets[self.row] as usize
    }

    #[inline]
    pub(super) fn with_row(self, row: usize) -> Self {
        Self { row, is_array: false, ..self }
    }

    #[inline]
    pub(super) fn name_at(self, row: usize) -> XmlName<'a> {
        XmlName { text: self.text, index: self.index, row }
    }

    #[inline]
    pub(super) fn value_of(self, name: XmlName<'a>, is_array: bool) -> Self {
        Self { row: name.row + 1, is_array, ..self }
    }

    #[inline]
    pub(super) fn is_object(self) -> bool {
        !self.is_array && self.tag() == b'{'
    }

    /// The name of each member, repeated or not.
    #[inline]
    pub(super) fn names(self) -> Names<'a> {
        Names(self.is_object().then(|| self.name_at(self.row + 1)))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct XmlName<'a> {
    pub(super) text: &'a [u8],
    pub(super) index: &'a TokenIndex,
    pub(super) row: usize,
}

impl<'a> XmlName<'a> {
    #[inline]
    pub(super) fn at(tape: &'a Tape<'_>, row: usize) -> Self {
        Self { text: tape.text(), index: &tape.index, row }
    }

    #[inline(always)]
    pub(super) fn bytes(self) -> &'a [u8] {
        match self.index.tags[self.row] {
            tag @ (tag::ELEMENT | tag::ATTRIBUTE) => {
                let start =
                    self.index.offsets[self.row] as usize + usize::from(tag == tag::ELEMENT);
                &self.text[start..start + self.index.spans[self.row] as usize]
            }
            tag if tag & tag::ROLE == tag::TEXT => CONTENT.as_bytes(),
            _ => self.index.stored.text(self.row),
        }
    }

    /// This name and those after it in its object.
    pub(super) fn and_later(self) -> Names<'a> {
        Names(Some(self))
    }
}

impl<'a> Name<'a> for XmlName<'a> {
    #[inline]
    fn text(&self) -> Text<'a> {
        Cow::Borrowed(self.bytes())
    }

    /// The length is compared first, since most names differ in it.
    #[inline(always)]
    fn is(&self, name: &str) -> bool {
        self.index.spans[self.row] as usize == name.len()
            && same_name(self.bytes(), name.as_bytes())
    }

    #[inline]
    fn role(&self) -> Role {
        match self.index.tags[self.row] & tag::ROLE {
            tag::ATTRIBUTE => Role::Attribute,
            tag::TEXT => Role::Text,
            _ => Role::Element,
        }
    }
}

/// The names from one on to the end of its object.
pub(crate) struct Names<'a>(Option<XmlName<'a>>);

impl<'a> Iterator for Names<'a> {
    type Item = XmlName<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<XmlName<'a>> {
        let next = self.0.as_mut()?;
        if is_later_run(*next.index.tags.get(next.row)?) {
            // A run is followed by a tag, and so by no further run.
            next.row += 2;
        }
        let name = *next;
        let &[first, value] = name.index.tags[name.row..].first_chunk()?;
        if first == b'}' {
            return None;
        }
        next.row += 2;
        if value == b'{' {
            next.row += name.index.spans[name.row + 1] as usize;
        }
        Some(name)
    }
}

pub(crate) struct Entries<'a>(Option<XmlNode<'a>>);

impl<'a> Iterator for Entries<'a> {
    type Item = XmlNode<'a>;

    fn next(&mut self) -> Option<XmlNode<'a>> {
        let entry = self.0?;
        let next = groups::next_namesake(entry.name_at(entry.row - 1));
        self.0 = next.map(|name| entry.value_of(name, false));
        Some(entry)
    }
}

pub(crate) struct Members<'a> {
    object: XmlNode<'a>,
    names: Names<'a>,
    place: usize,
    /// Two bits for each member, unless the view is ungrouped: [`REPEATS`] and [`IS_REPEAT`].
    marks: SmallVec<[u64; 2]>,
}

/// A later member has the same name.
const REPEATS: u64 = 1;
/// An earlier member has the same name.
const IS_REPEAT: u64 = 2;
const MARKS_IN_WORD: usize = 32;

impl<'a> Iterator for Members<'a> {
    type Item = (XmlName<'a>, XmlNode<'a>);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let name = self.names.next()?;
            let word = self.marks.get(self.place / MARKS_IN_WORD).copied().unwrap_or(0);
            let mark = word >> (2 * (self.place % MARKS_IN_WORD));
            self.place += 1;
            if mark & IS_REPEAT == 0 {
                return Some((name, self.object.value_of(name, mark & REPEATS != 0)));
            }
        }
    }
}

fn mark_repeats(object: XmlNode<'_>) -> SmallVec<[u64; 2]> {
    let mut links = Links::new();
    groups::link(object, &mut links);
    groups::cache_links(object, &links);
    let word = |links: &[groups::Link]| {
        links.iter().rfold(0, |word, link| {
            word << 2
                | (REPEATS * u64::from(link.next != 0))
                | (IS_REPEAT * u64::from(!link.is_first))
        })
    };
    links.chunks(MARKS_IN_WORD).map(word).collect()
}

impl<'a> Node<'a> for XmlNode<'a> {
    type Name = XmlName<'a>;
    type Entries = Entries<'a>;
    type Members = Members<'a>;

    #[inline]
    fn kind(&self) -> Kind {
        match self.tag() {
            _ if self.is_array => Kind::Array,
            b'{' => Kind::Object,
            _ => self.scalar_kind(),
        }
    }

    #[inline]
    fn scalar_text(&self) -> Text<'a> {
        if self.is_array || self.tag() == b'{' {
            return Cow::Borrowed(b"");
        }
        if self.reading == Reading::ByValue { self.typed().1 } else { self.spelled() }
    }

    #[inline]
    fn entries(&self) -> Entries<'a> {
        Entries(self.is_array.then(|| self.with_row(self.row)))
    }

    #[inline]
    fn members(&self) -> Members<'a> {
        let marks = if self.is_grouped { mark_repeats(*self) } else { SmallVec::new() };
        Members { object: *self, names: self.names(), place: 0, marks }
    }

    #[inline]
    fn member(&self, name: &str) -> Option<Self> {
        let mut names = self.names();
        if self.is_grouped {
            let first = names.find(|found| found.is(name))?;
            return Some(self.value_of(first, names.any(|found| found.is(name))));
        }
        names.filter(|found| found.is(name)).last().map(|last| self.value_of(last, false))
    }

    #[inline]
    fn any_member(&self, name: &str, test: impl Fn(Self) -> bool) -> Option<bool> {
        let mut verdict = None;
        for found in self.names() {
            if found.is(name) && *verdict.insert(test(self.value_of(found, false))) {
                break;
            }
        }
        verdict
    }

    fn text(&self) -> Text<'a> {
        if !self.is_array && self.tag() != b'{' {
            return self.scalar_text();
        }
        let mut json = Vec::new();
        self.write_compact(&mut json);
        Cow::Owned(json)
    }

    #[inline]
    fn inner_text(&self) -> Option<Text<'a>> {
        match self.tag() {
            _ if self.is_array => None,
            b'{' => Some(self.text_inside()),
            _ => Some(self.spelled()),
        }
    }

    fn mixed_text(&self) -> Option<Text<'a>> {
        let run = self.names().find(|name| is_mixed_run(self.index.tags[name.row]))?;
        Some(self.value_of(run, false).spelled())
    }

    #[inline]
    fn by_value(&self) -> Self {
        Self { reading: Reading::ByValue, ..*self }
    }

    fn follows_target_type(&self) -> bool {
        true
    }

    #[inline]
    fn write_compact(&self, out: &mut Vec<u8>) {
        write::value(*self, out);
    }

    fn to_value(&self) -> Result<Value> {
        build_value(&Self { is_grouped: true, ..*self }, Value::MAX_DEPTH)
    }
}
