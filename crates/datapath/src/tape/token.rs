//! A complete value in a scanned window, as a node.

use std::borrow::Cow;
use std::cell::Cell;

use super::index::{self, TokenIndex, tag};
use super::{NameSet, Shape, TapeNode, cell, compact, word};
use crate::Dialect;
use crate::model::node::{Kind, Name, Node, Text};
use crate::model::string;

/// One token of a window. As a [`Node`] it is the value that starts there, which must be complete.
#[derive(Clone, Copy)]
pub(crate) struct Token<'a> {
    pub(super) text: &'a [u8],
    pub(super) index: &'a TokenIndex,
    pub(crate) row: usize,
}

impl<'a> Token<'a> {
    #[inline]
    pub(crate) fn tag(self) -> u8 {
        self.index.tags[self.row]
    }

    /// Where the token starts in the window's text.
    #[inline]
    pub(crate) fn offset(self) -> usize {
        self.index.offsets[self.row] as usize
    }

    /// Where this one token ends.
    #[inline(always)]
    pub(crate) fn end(self) -> usize {
        self.end_at_next_token().unwrap_or_else(|| self.end_by_reading())
    }

    /// Where punctuation follows at once, the index alone tells the end.
    #[inline(always)]
    fn end_at_next_token(self) -> Option<usize> {
        let next = *self.index.offsets.get(self.row + 1)? as usize;
        let follows_at_once = self.row >= self.index.regular_from
            && matches!(self.index.tags[self.row + 1], b',' | b':' | b']' | b'}')
            && self.text[next - 1] > b' ';
        follows_at_once.then_some(next)
    }

    #[inline(never)]
    fn end_by_reading(self) -> usize {
        let start = self.offset();
        match self.tag() {
            b'"' | tag::SINGLE_QUOTED | tag::CELL_POINT..=tag::CELL_DOUBT => {
                string::end(self.text, start).0
            }
            tag::BARE => word::end(self.text, start, Dialect::Lenient),
            tag::OMITTED => start,
            b':' if self.text[start..].starts_with(b"=>") => start + 2,
            b':' | b',' | b'[' | b']' | b'{' | b'}' => start + 1,
            _ => word::typed_end(self.text, start),
        }
    }

    #[inline]
    pub(crate) fn with_row(self, row: usize) -> Self {
        Self { row, ..self }
    }

    /// The last token of the value that starts here.
    #[inline]
    pub(crate) fn last(self) -> Self {
        self.with_row(self.row + self.index.spans[self.row] as usize)
    }

    /// How often the complete object that starts here has the member `name`.
    #[inline]
    pub(crate) fn occurrences(self, name: &str) -> Occurrences {
        let mut found = Occurrences::None;
        let end = if self.tag() == b'{' { self.last().row } else { 0 };
        let (initial, is_regular) =
            (name.bytes().next().unwrap_or(b'"'), self.row >= self.index.regular_from);
        let (tags, offsets, mut row) =
            (&self.index.tags[..end], &self.index.offsets[..end], self.row + 1);
        while row < end && row + 2 < end {
            // Most names are passed on their first byte.
            let first = self.text[offsets[row] as usize + 1];
            if (first == initial || first == b'\\' || !is_regular)
                && self.with_row(row).spells(name.as_bytes())
            {
                found = if let Occurrences::None = found {
                    Occurrences::One(row + 2)
                } else {
                    Occurrences::Several
                };
            }
            if index::opens(tags[row + 2]) {
                row += self.index.spans[row + 2] as usize;
            }
            row += 4;
        }
        found
    }

    /// The first row from this one on, at any depth, that is the name `name` with its colon
    /// before the row `end`. Without one it is `end`.
    pub(crate) fn next_name(self, name: &str, end: usize) -> usize {
        let mut row = self.row;
        loop {
            row = self.with_row(row).next_name_like(name.as_bytes(), end);
            if row == end || self.with_row(row).spells(name.as_bytes()) {
                return row;
            }
            row += 1;
        }
    }

    /// As [`Self::next_name`], for any name whose first two bytes do not rule it out.
    #[inline(never)]
    fn next_name_like(self, name: &[u8], end: usize) -> usize {
        let (tags, offsets) = (&self.index.tags[..end], &self.index.offsets[..end]);
        let [initial, next] = [0, 1].map(|at| name.get(at).copied().unwrap_or(b'"'));
        let may_start_name = |first: u8, second: u8| {
            first == b'\\'
                || (first == initial && (second == next || second == b'\\' || name.is_empty()))
        };
        let mut colon = self.row + 1;
        while let Some(rest) = tags.get(colon..)
            && let Some(distance) = rest.iter().position(|&tag| tag == b':')
        {
            colon += distance;
            if colon <= self.index.regular_from {
                return colon - 1;
            }
            // A member that holds a scalar has four rows, so the next colon needs no search.
            while colon < end && tags[colon] == b':' {
                let start = offsets[colon - 1] as usize;
                match self.text.get(start + 1..start + 3) {
                    Some(&[first, second]) if !may_start_name(first, second) => colon += 4,
                    _ => return colon - 1,
                }
            }
            // If the last member holds an object, that object's first colon has just been passed.
            colon -= 1;
        }
        end
    }

    /// The tokens inside, if this is the bracket `open`.
    #[inline]
    fn children(self, open: u8) -> Children<'a> {
        let end = if self.tag() == open { self.last().row } else { 0 };
        Children { next: self.with_row(self.row + 1), end }
    }
}

pub(crate) enum Occurrences {
    None,
    /// With the row of its value.
    One(usize),
    Several,
}

pub(crate) struct Children<'a> {
    next: Token<'a>,
    /// The row of the closing bracket.
    end: usize,
}

impl<'a> Iterator for Children<'a> {
    type Item = Token<'a>;

    #[inline]
    fn next(&mut self) -> Option<Token<'a>> {
        let child = Some(self.next).filter(|child| child.row < self.end)?;
        // Past the value and its comma. The branch lets the processor run ahead of the load.
        self.next.row =
            if index::opens(child.tag()) { child.last().row + 2 } else { child.row + 2 };
        Some(child)
    }
}

pub(crate) struct Members<'a>(Children<'a>);

impl<'a> Iterator for Members<'a> {
    type Item = (Token<'a>, Token<'a>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let name = self.0.next;
        self.0.next.row += 2;
        Some((name, self.0.next()?))
    }
}

impl<'a> Name<'a> for Token<'a> {
    fn text(&self) -> Text<'a> {
        self.scalar_text()
    }

    #[inline(always)]
    fn is(&self, name: &str) -> bool {
        // Most names differ in their first byte.
        let offset = self.offset();
        match (self.text.get(offset..offset + 2), name.as_bytes()) {
            (Some(&[b'"', first]), [wanted, ..]) if first != *wanted && first != b'\\' => false,
            _ => self.spells(name.as_bytes()),
        }
    }

    #[inline(always)]
    fn is_bytes(&self, name: &[u8]) -> bool {
        self.spells(name)
    }

    fn write_quoted(&self, out: &mut Vec<u8>) {
        compact::write(self, out);
    }
}

impl Token<'_> {
    /// From the end, where the first one found is the one that counts.
    #[inline]
    fn member_row(&self, name: &str) -> Option<usize> {
        let end = if self.tag() == b'{' { self.last().row } else { return None };
        let (tags, offsets) = (&self.index.tags[..end], &self.index.offsets[..end]);
        let (initial, is_regular) = (name.bytes().next(), self.row >= self.index.regular_from);
        // The last token of a member's value. A branch lets the processor run ahead of the load.
        let mut last = end - 1;
        if tags[last] == b',' {
            last -= 1;
        }
        while last > self.row && last < end {
            if index::closes(tags[last]) {
                last -= self.index.spans[last] as usize;
            }
            let first = self.text[offsets[last - 2] as usize + 1];
            if (first == initial.unwrap_or(b'"') || first == b'\\' || !is_regular)
                && self.with_row(last - 2).spells(name.as_bytes())
            {
                return Some(last);
            }
            last -= 4;
        }
        None
    }

    #[inline(always)]
    fn spells(self, name: &[u8]) -> bool {
        // An escape is longer than what it stands for, so a string of the name's length has none.
        if let Some(&[start, next]) = self.index.offsets.get(self.row..self.row + 2)
            && let [b'"', content @ .., b'"'] = &self.text[start as usize..next as usize]
            && content.len() <= name.len()
        {
            return content.len() == name.len() && string::are_same_and_plain(content, name);
        }
        self.spells_bytewise(name)
    }

    fn spells_bytewise(self, name: &[u8]) -> bool {
        if let [b'"', content @ ..] = &self.text[self.offset()..] {
            let is_plain = |byte: u8| byte != b'"' && byte != b'\\';
            let common = content
                .iter()
                .zip(name)
                .take_while(|&(&byte, &wanted)| byte == wanted && is_plain(byte))
                .count();
            if content[common] != b'\\' {
                return content[common] == b'"' && common == name.len();
            }
        }
        self.decoded_is(name)
    }

    #[inline(never)]
    fn spells_long(self, name: &[u8]) -> bool {
        self.spells(name)
    }

    #[cold]
    fn bind_decoded(self, names: &NameSet, slots: &[Cell<u32>]) {
        names
            .slot_of(&self.scalar_text())
            .into_iter()
            .for_each(|slot| slots[slot].set(self.row as u32 + 2));
    }

    #[cold]
    fn decoded_is(self, name: &[u8]) -> bool {
        *self.scalar_text() == *name
    }
}

impl<'a> Token<'a> {
    #[inline(never)]
    fn cell_text(self) -> Text<'a> {
        self.scalar_text()
    }
}

impl<'a> Node<'a> for Token<'a> {
    type Name = Self;
    type Entries = Children<'a>;
    type Members = Members<'a>;

    #[inline]
    fn kind(&self) -> Kind {
        index::kind_of(self.tag())
    }

    #[inline(always)]
    fn scalar_text(&self) -> Text<'a> {
        Cow::Borrowed(match self.tag() {
            b'"' | tag::SINGLE_QUOTED | tag::CELL_POINT..=tag::CELL_DOUBT => {
                return string::content(self.text, self.offset());
            }
            b't' => b"true",
            b'f' => b"false",
            b'n' | tag::OMITTED => b"null",
            b'[' | b'{' => b"",
            _ => &self.text[self.offset()..self.end()],
        })
    }

    #[inline(always)]
    fn first_token(&self) -> Option<&'a [u8]> {
        self.text.get(self.offset()..self.end_at_next_token()?)
    }

    #[inline(always)]
    fn first_word(&self) -> Option<u64> {
        let start = self.offset();
        let [b'"', word @ ..] = *self.text.get(start..start + 9)?.first_chunk::<9>()? else {
            return None;
        };
        Some(u64::from_le_bytes(word))
    }

    #[inline(always)]
    fn inner_text(&self) -> Option<Text<'a>> {
        self.is_cell().then(|| self.cell_text())
    }

    #[inline(always)]
    fn cell_number(&self) -> crate::Result<Option<Text<'a>>> {
        if self.is_cell() { cell::number(*self) } else { Ok(None) }
    }

    #[inline(always)]
    fn is_cell(&self) -> bool {
        self.tag() >= tag::CELL_NUMBER
    }

    #[inline]
    fn entries(&self) -> Children<'a> {
        self.children(b'[')
    }

    #[inline]
    fn members(&self) -> Members<'a> {
        Members(self.children(b'{'))
    }

    #[inline(always)]
    fn member(&self, name: &str) -> Option<Self> {
        self.member_row(name).map(|row| self.with_row(row))
    }

    fn repeats(&self) -> Vec<u32> {
        super::repeats::find(*self)
    }

    #[inline]
    fn later_by(self, rows: u32) -> Self {
        self.with_row(self.row + rows as usize)
    }

    #[inline(always)]
    fn write_compact(&self, out: &mut Vec<u8>) {
        compact::write(self, out);
    }
}

impl<'a> TapeNode<'a> for Token<'a> {
    #[inline(always)]
    fn handle(self) -> u32 {
        self.row as u32
    }

    #[inline(always)]
    fn at_handle(self, handle: u32) -> Self {
        self.with_row(handle as usize)
    }

    #[inline(always)]
    fn bind_in_run(self, names: &NameSet, slots: &[Cell<u32>], shape: &mut Shape) -> bool {
        let fits = shape.may_fit(self) && shape.bind(self, slots).is_some();
        if !fits {
            self.bind(names, slots);
            shape.miss(self, slots);
        }
        fits
    }

    /// It is a function of its own, so that its loop has the registers to itself.
    #[inline(never)]
    fn bind(self, names: &NameSet, slots: &[Cell<u32>]) {
        let (text, TokenIndex { tags, offsets, spans, regular_from, .. }) = (self.text, self.index);
        let end = if self.tag() == b'{' { self.last().row } else { return };
        if self.row < *regular_from {
            let may_be_wanted =
                |name: &Self| name.tag() != b'"' || names.may_have(text[name.offset() + 1]);
            let members = self.members().map(|(name, _)| name);
            return members.filter(may_be_wanted).for_each(|name| name.bind_decoded(names, slots));
        }
        let (tags, name_offsets, mut row) = (&tags[2..end], &offsets[..end - 2], self.row + 1);
        // Both columns are cut so that one number stands for a member's name and its value.
        while let (Some(&offset), Some(&tag)) = (name_offsets.get(row), tags.get(row)) {
            let start = offset as usize + 1;
            if names.may_have(text[start]) {
                let word = text
                    .get(start..start + 8)
                    .and_then(<[u8]>::first_chunk)
                    .map(|word| u64::from_le_bytes(*word));
                let name = self.with_row(row);
                let is_it = |opening: &string::Opening, wanted: &[u8]| {
                    word.is_some_and(|word| opening.may_be_of(word))
                        && (opening.is_whole() || name.spells_long(wanted))
                };
                match names.find(text[start], is_it) {
                    Some(slot) => slots[slot].set(row as u32 + 2),
                    None if word.is_none_or(string::has_backslash) => {
                        name.bind_decoded(names, slots)
                    }
                    None => {}
                }
            }
            if index::opens(tag) {
                row += spans[row + 2] as usize;
            }
            row += 4;
        }
    }
}
