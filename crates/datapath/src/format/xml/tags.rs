//! The rows that start tags and end tags give.

use super::attributes::{Attribute, Tag, end_tag_name};
use super::dtd::AttributeList;
use super::elements::{PRESERVED, Row, StartTag, push_close, push_member};
use super::entities::{self, STORED_ROW_COST};
use super::fault::{Fault, Outcome, malformed, mismatched_end};
use super::{GeneralReader, Piece};
use crate::Result;
use crate::error::{limits, quoted};
use crate::tape::index::TokenIndex;
use crate::tape::xml::decode::{self, LineEnds};
use crate::tape::xml::tag;

impl GeneralReader<'_> {
    pub(super) fn start_tag(&mut self, token: Piece<'_>) -> Outcome {
        let rows = self.index.len();
        self.open_element(token).inspect_err(|_| self.index.truncate(rows))
    }

    fn open_element(&mut self, token: Piece<'_>) -> Outcome {
        let fail = |error| Fault::new(error, token.start);
        if self.state.elements.depth() == self.state.max_depth {
            return Err(fail(limits::too_deep(self.state.max_depth)));
        }
        let mut tag = Tag::new(token, &mut self.state.flaws).map_err(fail)?;
        let has_begun = self.state.elements.has_begun();
        if has_begun && self.state.elements.depth() == 0 && self.state.flaws.is_strict {
            let name = quoted(tag.name);
            return Err(fail(malformed(format!("{name} is a second top element"))));
        }
        self.state.elements.reserve(tag.name).and_then(|()| self.index.reserve(4)).map_err(fail)?;
        let document_row = self.index.len();
        if !has_begun {
            self.index.push(b'{', token.start);
        }

        let start =
            StartTag { start: token.start, end: token.end(), is_supplied: token.is_supplied() };
        if start.is_supplied {
            self.state.expansion.spend(2 * STORED_ROW_COST, token.start).map_err(fail)?;
        }
        let list = self.dtd.attributes_of(tag.name);
        let (mut row, mut space) = (0, self.state.elements.space());
        if tag.has_more() || list.is_some_and(AttributeList::has_defaults) {
            row = self.index.len() + 1;
            push_element(self.index, tag.name, &start, Row::open(token.start)).map_err(fail)?;
            self.add_attributes(&mut tag, list, &mut space).map_err(fail)?;
        }
        self.state.flaws.report()?;

        if !has_begun {
            self.state.elements.push(b"", document_row, 0);
        }
        self.state.elements.push(tag.name, row, space);
        self.state.elements.undecided = (row == 0).then_some(start);
        if tag.is_empty { self.close_element(tag.closer(), token.end()) } else { Ok(()) }
    }

    fn add_attributes(
        &mut self,
        tag: &mut Tag<'_>,
        list: Option<&AttributeList>,
        space: &mut u8,
    ) -> Result<()> {
        while let Some(attribute) = tag.next(&mut self.state.flaws)? {
            let is_tokens = list.is_some_and(|list| list.is_tokens(attribute.name.bytes));
            self.add_attribute(&attribute, is_tokens, space)?;
        }
        let place = tag.closer().replaced_by(b"");
        for (name, value) in list.iter().flat_map(|list| list.defaults_beside(&tag.given)) {
            self.add_supplied(name, value, place, space)?;
        }
        Ok(())
    }

    fn add_attribute(
        &mut self,
        attribute: &Attribute<'_>,
        is_tokens: bool,
        space: &mut u8,
    ) -> Result<()> {
        let Attribute { name, value } = *attribute;
        let content = value.part(1..value.bytes.len() - 1);
        let has_entity = entities::check_value(content, self.dtd, &mut self.state.flaws)?;
        let has_spare_blanks = |text: &[u8]| text.iter().any(|&byte| byte <= b' ' || byte == b'&');
        let mut flags = self.state.scalar_flags | tag::ATTRIBUTE;
        if has_entity || value.is_supplied() || is_tokens && has_spare_blanks(content.bytes) {
            // No run is in progress inside a tag, so its buffer is free.
            let mut text = std::mem::take(&mut self.state.run.content.text);
            entities::expand_value(content, is_tokens, self.dtd, self.state, &mut text)?;
            let outcome = if value.is_supplied() {
                self.add_supplied(name.bytes, &text, value, space)
            } else {
                follow_space(name.bytes, &text, space);
                self.index.stored.push(self.index.len() + 1, &text, 0..text.len(), 0..0)
            };
            text.clear();
            self.state.run.content.text = text;
            if outcome.is_err() || value.is_supplied() {
                return outcome;
            }
            flags |= tag::STORED;
        } else {
            if content.bytes.iter().any(|byte| matches!(byte, b'&' | b'\t' | b'\n' | b'\r')) {
                flags |= tag::ESCAPED;
            }
            if name.bytes == SPACE {
                let mut text = Vec::new();
                decode::attribute(content.bytes, LineEnds::Raw, &mut text);
                follow_space(name.bytes, &text, space);
            }
        }
        self.index.reserve(3)?;
        let name = Row::over(tag::ATTRIBUTE, name.start..name.end());
        push_member(self.index, name, Row::over(flags, value.start..value.end()));
        Ok(())
    }

    /// Adds an attribute that comes from an entity or a default.
    fn add_supplied(
        &mut self,
        name: &[u8],
        value: &[u8],
        place: Piece<'_>,
        space: &mut u8,
    ) -> Result<()> {
        self.state.expansion.spend(name.len() + value.len() + 2 * STORED_ROW_COST, place.start)?;
        follow_space(name, value, space);
        let (row, role) = (self.index.len(), tag::ATTRIBUTE | tag::SUPPLIED);
        self.index.reserve(3)?;
        self.index.stored.push(row, name, 0..name.len(), 0..0)?;
        self.index.stored.push(row + 1, value, 0..value.len(), 0..0)?;
        let value =
            Row::over(self.state.scalar_flags | role | tag::STORED, place.start..place.end());
        push_member(self.index, Row { tag: role, offset: place.start, span: name.len() }, value);
        Ok(())
    }

    pub(super) fn end_tag(&mut self, token: Piece<'_>) -> Outcome {
        let (found, elements) = (end_tag_name(token.bytes), &self.state.elements);
        let expected = (elements.depth() > 0).then(|| elements.name());
        if expected != Some(found) {
            return Err(Fault::new(mismatched_end(expected, found), token.start));
        }
        self.state.flaws.report()?;
        self.close_element(token, token.end())
    }

    /// `closer` is the end tag or the `/>`, which ends at `end`.
    fn close_element(&mut self, closer: Piece<'_>, end: usize) -> Outcome {
        let fail = |error| Fault::new(error, closer.start);
        self.index.reserve(2).map_err(fail)?;
        let Some(start) = self.state.elements.undecided.take() else {
            push_close(self.index, self.state.elements.pop(), closer.start);
            return Ok(());
        };
        let supplied = if start.is_supplied { tag::SUPPLIED | tag::STORED } else { 0 };
        let value = Row::over(self.run_tag() | tag::ELEMENT | supplied, start.start..end);
        let row = self.index.len() + 1;
        let outcome = push_element(self.index, self.state.elements.name(), &start, value)
            .and_then(|()| self.store_run(row, closer));
        self.state.elements.pop();
        outcome.map_err(fail)
    }

    /// Gives rows to the innermost element if it has none, since a child is starting in it.
    pub(super) fn open_as_object(&mut self) -> Outcome {
        let elements = &mut self.state.elements;
        let Some(start) = &elements.undecided else { return Ok(()) };
        self.index
            .reserve(2)
            .and_then(|()| push_element(self.index, elements.name(), start, Row::open(start.start)))
            .map_err(|error| Fault::new(error, start.start))?;
        elements.set_row(self.index.len() - 1);
        elements.undecided = None;
        Ok(())
    }
}

fn push_element(index: &mut TokenIndex, name: &[u8], tag: &StartTag, value: Row) -> Result<()> {
    let mut role = tag::ELEMENT;
    if tag.is_supplied {
        index.stored.push(index.len(), name, 0..name.len(), 0..0)?;
        role |= tag::SUPPLIED;
    }
    push_member(index, Row { tag: role, offset: tag.start, span: name.len() }, value);
    Ok(())
}

const SPACE: &[u8] = b"xml:space";

/// Updates the flags in `space` if this attribute is `xml:space`.
fn follow_space(name: &[u8], value: &[u8], space: &mut u8) {
    match (name, value) {
        (SPACE, b"preserve") => *space = PRESERVED,
        (SPACE, b"default") => *space = 0,
        _ => {}
    }
}
