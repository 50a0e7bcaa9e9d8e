//! Writes a value as an element, with its members as attributes or children.

use std::collections::HashSet;

use super::markup::{Indent, check_value, text_of, write_text};
use super::prefixes::{self, Prefixes};
use crate::edit::draft::Draft;
use crate::model::node::{CONTENT, Role};
use crate::tape::{Tape, xml};
use crate::{Result, Value};

pub(super) fn write_attributes(
    attributes: &[(&str, String)],
    lead: &[u8],
    quote: u8,
    draft: &mut Draft,
) {
    for (name, text) in attributes {
        draft.text.extend_from_slice(lead);
        draft.write_literal(name.as_bytes());
        draft.text.extend([b'=', quote]);
        write_text(text, Some(quote), draft);
        draft.text.push(quote);
    }
}

/// How the members of an object are spelled in a new element.
pub(super) struct Model {
    /// What the edit says: whether all scalars are attributes, or none.
    choice: Option<bool>,
    /// Those of the element before it, and whether that has nothing else.
    attributes: HashSet<Vec<u8>>,
    has_only_attributes: bool,
    quote: u8,
    /// What ends an element that is only a tag.
    closer: &'static [u8],
}

/// The members of an object, by what they become.
#[derive(Default)]
pub(super) struct Parts<'v> {
    pub(super) attributes: Vec<(&'v str, String)>,
    pub(super) text: Option<String>,
    pub(super) children: Vec<(&'v str, &'v Value)>,
}

impl Model {
    pub(super) fn of_choice(choice: Option<bool>) -> Self {
        Self {
            choice,
            attributes: HashSet::new(),
            has_only_attributes: false,
            quote: b'"',
            closer: b"/>",
        }
    }

    /// Follows an element whose members have their names in `rows`.
    pub(super) fn follow(&mut self, tape: &Tape<'_>, rows: impl Iterator<Item = usize>) {
        let mut has_content = false;
        for row in rows {
            let name = xml::name(tape, row);
            has_content |= xml::role(tape, row) != Role::Attribute;
            if !has_content && !prefixes::is_declaration(name) {
                self.attributes.insert(name.into());
                self.quote =
                    if tape.text()[tape.offset_of(row + 1)] == b'\'' { b'\'' } else { b'"' };
                self.closer = if tape.text()[tape.end_of(row + 1)..].starts_with(b" />") {
                    b" />"
                } else {
                    b"/>"
                };
            }
        }
        self.has_only_attributes = !has_content && !self.attributes.is_empty();
    }

    pub(super) fn parts<'v>(
        &self,
        members: impl Iterator<Item = (&'v str, &'v Value)>,
        prefixes: &Prefixes,
    ) -> Result<Parts<'v>> {
        let mut parts = Parts::default();
        for (name, value) in members {
            let is_usual = || self.has_only_attributes || self.attributes.contains(name.as_bytes());
            let has_attributes = self.choice == Some(true) || !self.attributes.is_empty();
            if value.kind().is_scalar() && name == CONTENT && has_attributes {
                parts.text = Some(text_of(value)?);
            } else if value.kind().is_scalar() && self.choice.unwrap_or_else(is_usual) {
                prefixes.check_name(name, Role::Attribute)?;
                parts.attributes.push((name, text_of(value)?));
            } else {
                parts.children.push((name, value));
            }
        }
        Ok(parts)
    }

    /// Writes an element for each of `children`, or for each entry of one, with the lead of `indent`.
    pub(super) fn write_children(
        &self,
        children: &[(&str, &Value)],
        indent: &Indent,
        prefixes: &Prefixes,
        draft: &mut Draft,
    ) -> Result<()> {
        for &(name, value) in children {
            prefixes.check_name(name, Role::Element)?;
            for entry in
                value.as_array().filter(|it| !it.is_empty()).unwrap_or(std::slice::from_ref(value))
            {
                draft.text.extend_from_slice(&indent.lead);
                Self::of_choice(self.choice).write_element(name, entry, indent, prefixes, draft)?;
            }
        }
        Ok(())
    }

    pub(super) fn write_element(
        &self,
        name: &str,
        value: &Value,
        indent: &Indent,
        prefixes: &Prefixes,
        draft: &mut Draft,
    ) -> Result<()> {
        check_value(value)?;
        let parts = match value {
            Value::Object(members) => self.parts(members.iter(), prefixes)?,
            _ => Parts { text: Some(text_of(value)?), ..Parts::default() },
        };
        draft.text.push(b'<');
        draft.write_literal(name.as_bytes());
        write_attributes(&parts.attributes, b" ", self.quote, draft);
        if parts.text.is_none() && parts.children.is_empty() {
            draft.text.extend_from_slice(self.closer);
            return Ok(());
        }
        draft.text.push(b'>');
        parts.text.inspect(|text| write_text(text, None, draft));
        let deeper = indent.deeper();
        self.write_children(&parts.children, &deeper, prefixes, draft)?;
        if deeper.starts_line() && !parts.children.is_empty() {
            draft.text.extend_from_slice(&indent.lead);
        }
        draft.text.extend_from_slice(b"</");
        draft.write_literal(name.as_bytes());
        draft.text.push(b'>');
        Ok(())
    }
}
