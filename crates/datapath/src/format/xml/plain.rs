//! The quick reader of common, flawless markup. It takes a construct whole or leaves it alone.

use std::ops::Range;

use super::chars::{is_char, name_end, starts_with_noncharacter};
use super::dtd::Dtd;
use super::elements::{PRESERVED, Row, push_close, push_member};
use super::{State, vector};
use crate::model::node::CONTENT;
use crate::tape::index::TokenIndex;
use crate::tape::xml::{name_class, reference, same_name, tag};

/// A tag with more attributes is left to the general reader, which hashes them to find a repeat.
const MOST_COMPARED_ATTRIBUTES: usize = 64;

impl State {
    /// Whether the last token has left no rows waiting, inside an element.
    #[inline]
    pub(super) fn allows_plain(&self) -> bool {
        self.elements.depth() > 0 && self.elements.undecided.is_none() && self.run.start.is_none()
    }
}

/// Reads from `at` on, and tells where it has stopped. The index must have room for one row for
/// each byte.
pub(super) fn read(
    text: &[u8],
    mut at: usize,
    index: &mut TokenIndex,
    dtd: &Dtd,
    state: &mut State,
) -> usize {
    let mut reader = PlainReader { text, index, dtd, state };
    while let Some(tag) = reader.text_before_tag(at) {
        let rows = reader.index.len();
        let end = if text[tag + 1] == b'/' { reader.end_tag(tag) } else { reader.element(tag) };
        match end {
            Some(end) if reader.state.elements.depth() == 0 => return end,
            Some(end) => at = end,
            None => {
                reader.index.truncate(rows);
                return tag;
            }
        }
    }
    at
}

struct PlainReader<'a> {
    text: &'a [u8],
    index: &'a mut TokenIndex,
    dtd: &'a Dtd,
    state: &'a mut State,
}

impl PlainReader<'_> {
    /// Takes the run that starts at `at`, and gives the offset of the tag that ends it.
    #[inline(always)]
    fn text_before_tag(&mut self, at: usize) -> Option<usize> {
        let (text, space) = (self.text, self.state.elements.space());
        let start = if space == 0 { vector::blanks_end(text, at) } else { at };
        if *text.get(start)? == b'<' {
            return starts_tag(text, start).then_some(start);
        }
        let (end, escaped) = text_end(text, start).filter(|&(end, _)| starts_tag(text, end))?;
        let tag = self.state.elements.name_run(text[end + 1] != b'/');
        let name = Row { tag, offset: start, span: CONTENT.len() };
        let value = Row::over(self.state.scalar_flags | tag::TEXT | space | escaped, start..end);
        push_member(self.index, name, value);
        Some(end)
    }

    #[inline(always)]
    fn end_tag(&mut self, start: usize) -> Option<usize> {
        let end = end_of_end_tag(self.text, start, self.state.elements.name())?;
        push_close(self.index, self.state.elements.pop(), start);
        Some(end)
    }

    /// Takes a start tag and, if only text follows it, the rest of the element.
    #[inline(always)]
    fn element(&mut self, start: usize) -> Option<usize> {
        let text = self.text;
        let after_name = name_end(text, start + 1)?;
        let name = &text[start + 1..after_name];
        if self.state.elements.depth() == self.state.max_depth || self.dtd.may_affect(name) {
            return None;
        }
        let name_row = Row { tag: tag::ELEMENT, offset: start, span: name.len() };
        let mut space = self.state.elements.space();
        let scalar = self.state.scalar_flags | tag::ELEMENT | space;
        let open_row = self.index.len() + 1;
        let mut at = after_blanks(text, after_name)?;
        match *text.get(at..)?.first_chunk()? {
            [b'>', _] => {
                let (end, escaped) = text_end(text, at + 1)?;
                if text.get(end + 1) == Some(&b'/') {
                    let end = end_of_end_tag(text, end, name)?;
                    push_member(self.index, name_row, Row::over(scalar | escaped, start..end));
                    self.state.elements.follows_child = true;
                    return Some(end);
                }
                starts_tag(text, end)
                    .then(|| push_member(self.index, name_row, Row::open(start)))?;
            }
            [b'/', b'>'] => {
                push_member(self.index, name_row, Row::over(scalar, start..at + 2));
                self.state.elements.follows_child = true;
                return Some(at + 2);
            }
            _ if at == after_name => return None,
            _ => {
                push_member(self.index, name_row, Row::open(start));
                at = self.attributes(name, after_name, &mut space)?;
                if text[at] == b'/' {
                    (*text.get(at + 1)? == b'>').then(|| push_close(self.index, open_row, at))?;
                    self.state.elements.follows_child = true;
                    return Some(at + 2);
                }
            }
        }
        self.state.elements.push(name, open_row, space);
        Some(at + 1)
    }

    /// Takes the attributes after the name of `element`, which ends at `at`, and gives the offset
    /// of the `>` or `/` after them.
    #[inline(always)]
    fn attributes(&mut self, element: &[u8], mut at: usize, space: &mut u8) -> Option<usize> {
        let (text, index) = (self.text, &mut *self.index);
        let (first_row, scalar) = (index.len(), self.state.scalar_flags | tag::ATTRIBUTE);
        let shape = self.state.shapes.of(element);
        // First come the attributes that are written as in the last tag of this name.
        let mut classes = 0;
        for prefix in &shape.prefixes {
            if !prefix.is_at(text, at) {
                break;
            }
            let name = at + usize::from(prefix.blanks)..at + usize::from(prefix.length) - 2;
            at = take_attribute(text, name, prefix.quote, scalar, index)?;
            classes = prefix.classes;
        }

        // The others are checked, and extend the shape up to the first one that it cannot hold.
        let mut is_learning = true;
        loop {
            let start = after_blanks(text, at)?;
            if matches!(text.get(start)?, b'>' | b'/') {
                return Some(start);
            }
            let place = (index.len() - first_row) / 2;
            let equals =
                name_end(text, start).filter(|_| start > at && place < MOST_COMPARED_ATTRIBUTES)?;
            let [b'=', quote @ (b'"' | b'\'')] = *text.get(equals..)?.first_chunk()? else {
                return None;
            };
            let name = &text[start..equals];
            let class = name_class(name);
            if classes & class != 0 && has_attribute(text, index, first_row, name) {
                return None;
            }
            classes |= class;
            let end = take_attribute(text, start..equals, quote, scalar, index)?;
            if name == b"xml:space" {
                is_learning = false;
                *space = match &text[equals + 2..end - 1] {
                    b"preserve" => PRESERVED,
                    b"default" => 0,
                    _ => return None,
                };
            }
            is_learning =
                is_learning && shape.learn(place, &text[at..equals + 2], start - at, classes);
            at = end;
        }
    }
}

/// Takes the attribute whose `name` is followed by `=` and `quote`, and gives its end.
#[inline(always)]
fn take_attribute(
    text: &[u8],
    name: Range<usize>,
    quote: u8,
    scalar: u8,
    index: &mut TokenIndex,
) -> Option<usize> {
    let (end, escaped) = value_end(text, name.end + 2, quote)?;
    let value = Row::over(scalar | escaped, name.end + 1..end + 1);
    push_member(index, Row::over(tag::ATTRIBUTE, name), value);
    Some(end + 1)
}

#[inline]
fn has_attribute(text: &[u8], index: &TokenIndex, first_row: usize, name: &[u8]) -> bool {
    let rows = index.offsets[first_row..].iter().zip(&index.spans[first_row..]);
    rows.step_by(2).any(|(&offset, &length)| {
        length as usize == name.len() && same_name(&text[offset as usize..][..name.len()], name)
    })
}

#[inline(always)]
fn after_blanks(text: &[u8], at: usize) -> Option<usize> {
    Some(match *text.get(at..)?.first_chunk()? {
        [b'!'..=u8::MAX, _] => at,
        [b' ', b'!'..=u8::MAX] => at + 1,
        _ => vector::blanks_end(text, at),
    })
}

/// Whether the `<` at `at` is known to start a start tag or an end tag.
#[inline(always)]
fn starts_tag(text: &[u8], at: usize) -> bool {
    !matches!(text.get(at + 1), None | Some(b'!' | b'?'))
}

#[inline(always)]
fn end_of_end_tag(text: &[u8], start: usize, name: &[u8]) -> Option<usize> {
    let end = start + name.len() + "</>".len();
    let (last, found) = text.get(start + 2..end)?.split_last()?;
    (*last == b'>' && same_name(found, name)).then_some(end)
}

/// The offset of the `<` after the text at `at`, and the flag that tells whether to decode it.
#[inline(always)]
fn text_end(text: &[u8], at: usize) -> Option<(usize, u8)> {
    let mut escaped = 0;
    let end = vector::find_in_text(
        text,
        at,
        #[inline(always)]
        |found| match text[found] {
            b'<' => true,
            b'&' => {
                escaped = tag::ESCAPED;
                !starts_with_known_reference(&text[found..])
            }
            b'\r' => {
                escaped = tag::ESCAPED;
                false
            }
            b'>' => text[at..found].ends_with(b"]]"),
            0xEF => starts_with_noncharacter(&text[found..]),
            _ => true,
        },
    );
    (*text.get(end)? == b'<').then_some((end, escaped))
}

/// As [`text_end`], for the quote that ends a value.
#[inline(always)]
fn value_end(text: &[u8], mut at: usize, quote: u8) -> Option<(usize, u8)> {
    let mut escaped = 0;
    loop {
        at = vector::next_in_value(text, at);
        let byte = *text.get(at)?;
        if byte == quote {
            return Some((at, escaped));
        }
        std::hint::cold_path();
        match byte {
            b'"' | b'\'' => {}
            b'\t' | b'\n' | b'\r' => escaped = tag::ESCAPED,
            b'&' if starts_with_known_reference(&text[at..]) => escaped = tag::ESCAPED,
            0xEF if !starts_with_noncharacter(&text[at..]) => {}
            _ => return None,
        }
        at += 1;
    }
}

/// Whether `text` starts with a predefined entity or a short reference to an allowed character.
#[inline(always)]
fn starts_with_known_reference(text: &[u8]) -> bool {
    let Some(&bytes) = text.first_chunk::<8>() else { return false };
    // Which one comes next cannot be predicted, so all are tested without a branch.
    let is = |reference: &[u8]| {
        let wanted = reference.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte));
        u64::from_le_bytes(bytes) & (u64::MAX >> (64 - 8 * reference.len())) == wanted
    };
    is(b"&lt;") | is(b"&gt;") | is(b"&amp;") | is(b"&quot;") | is(b"&apos;")
        || starts_with_character_reference(text)
}

#[inline(never)]
fn starts_with_character_reference(text: &[u8]) -> bool {
    let head = &text[..text.len().min("&#x0010FFFF;".len())];
    let name = reference::name(head);
    name.len() + 1 < head.len()
        && !name.starts_with(b"#X")
        && reference::numbered(name).is_some_and(is_char)
}
