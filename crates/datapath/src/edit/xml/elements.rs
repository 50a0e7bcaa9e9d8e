//! What is known of each open element, and what is done at its start, its children and its end.

use indexmap::IndexMap;

use super::markup::{Indent, trailing_blanks, unsupported};
use super::new_elements::{Model, write_attributes};
use super::prefixes::{self, Declarations};
use super::splice::{Tail, content_start, tail_start};
use super::{XmlEditor, check_own};
use crate::edit::change::{Change, Renaming};
use crate::edit::draft::Draft;
use crate::edit::layout::Blanks;
use crate::error::quoted;
use crate::model::node::{Node, Role};
use crate::tape::Tape;
use crate::tape::xml::{self, XmlNode};
use crate::{Result, Value};

#[derive(Default)]
pub(super) struct Element {
    pub(super) name: Vec<u8>,
    pub(super) declarations: Declarations,
    /// Whether it comes from an entity, and so is not written where it stands.
    pub(super) is_supplied: bool,
    /// Whether `xml:space` preserves its blanks.
    pub(super) is_preserved: bool,
    indent: Indent,
    /// That of its latest child element.
    pub(super) child_indent: Indent,
    /// Whether it has a child element that stays, any run, and an attribute other than `xmlns`.
    pub(super) has_elements: bool,
    pub(super) has_text: bool,
    pub(super) has_attributes: bool,
    /// The blanks before its last attribute, and that one's quote.
    attribute_style: Option<(Blanks, u8)>,
    /// Whether it may get an attribute, and where that would go once its start tag has ended.
    may_gain_attribute: bool,
    attribute_pin: Option<u64>,
    /// Whether its `content` is removed, which takes each further run too.
    pub(super) loses_text: bool,
    pub(super) new_text: Option<String>,
    pub(super) new_name: Option<String>,
    pub(super) renaming: Renaming,
    pub(super) new_attributes: Vec<(String, Value)>,
    pub(super) new_children: Vec<(String, Value)>,
    /// The names that get another element, and whether the latest child has one of them.
    pub(super) appended: IndexMap<Vec<u8>, Appended>,
    pub(super) latest_appended: Option<usize>,
}

pub(super) struct Appended {
    pub(super) model: Model,
    /// After the latest element of its name.
    pub(super) pin: Option<u64>,
    pub(super) indent: Indent,
}

impl Element {
    pub(super) fn first_pin(&self) -> Option<u64> {
        self.attribute_pin.or_else(|| self.appended.values().filter_map(|it| it.pin).min())
    }
}

impl XmlEditor<'_> {
    pub(super) fn open_element(&mut self, tape: &Tape<'_>, row: usize, may_gain_attribute: bool) {
        let entering = std::mem::take(&mut self.entering);
        let element = self.elements.last().map(|parent| Element {
            name: xml::name(tape, row - 1).into(),
            is_supplied: check_own(tape, row).is_err(),
            is_preserved: parent.is_preserved,
            indent: parent.child_indent.clone(),
            may_gain_attribute,
            ..entering
        });
        self.elements.push(element.unwrap_or_default());
    }

    /// Deals with what has ended in row `previous`, now that the text up to the row `next` is there.
    fn end_previous(&mut self, tape: &Tape<'_>, previous: usize, next: usize) {
        let (at_top, output) = (self.elements.len() == 1, &mut self.output);
        let Some(parent) = self.elements.last_mut() else { return };
        let is_end = tape.index.tags[next] == b'}';
        if std::mem::take(&mut self.has_gap) {
            // A new last child takes the place of a removed one.
            if is_end && !parent.new_children.is_empty() && !parent.is_preserved {
                output.draft.text.truncate(output.draft.text.trim_ascii_end().len());
            } else {
                output.close_gap(tape, tape.end_of(previous), tape.offset_of(next), at_top);
            }
        }
        if let Some(latest) = parent.latest_appended.take() {
            output.catch_up(tape, tape.end_of(previous));
            parent.appended[latest].pin = Some(output.draft.pin(output.draft.text.len()));
            parent.appended[latest].indent = parent.child_indent.clone();
        }
        if parent.may_gain_attribute && (is_end || xml::role(tape, next) != Role::Attribute) {
            parent.may_gain_attribute = false;
            if is_end || self.edit.makes_attributes == Some(true) {
                parent.attribute_pin = Some(output.pin_in_start_tag(tape, previous));
            }
        }
    }

    /// Takes the child whose name is in row `first`.
    pub(super) fn meet_child(
        &mut self,
        tape: &Tape<'_>,
        previous: usize,
        first: usize,
        is_removed: bool,
    ) -> Result<()> {
        self.end_previous(tape, previous, first);
        let (row, name) = (first + 1, xml::name(tape, first));
        let Some(parent) = self.elements.last_mut() else { return Ok(()) };
        match xml::role(tape, first) {
            Role::Attribute => {
                parent.has_attributes |= !prefixes::is_declaration(name);
                if parent.may_gain_attribute && check_own(tape, row).is_ok() {
                    let lead =
                        Blanks::from_slice(trailing_blanks(&tape.text()[..tape.offset_of(first)]));
                    parent.attribute_style = Some((lead, tape.text()[tape.offset_of(row)]));
                }
                if name == b"xml:space" {
                    match XmlNode::at(tape, row).inner_text().as_deref() {
                        Some(b"preserve") => parent.is_preserved = true,
                        Some(b"default") => parent.is_preserved = false,
                        _ => {}
                    }
                } else if let Some(prefix) = prefixes::declared_by(name).filter(|_| !is_removed) {
                    self.prefixes.bind(prefix, &mut parent.declarations);
                }
            }
            Role::Text if parent.loses_text => return self.remove(tape, row),
            Role::Text => {
                let is_first = !std::mem::replace(&mut parent.has_text, true);
                if let Some(text) = &parent.new_text
                    && is_first
                    && !parent.has_elements
                    && !parent.is_supplied
                {
                    let content = content_start(tape, previous)..tape.end_of(row);
                    let tail = Tail { content, empty_tag: None, is_preserved: parent.is_preserved };
                    self.output.set_text(tape, &tail, text);
                }
            }
            Role::Element if parent.new_text.is_some() => {
                parent.has_elements = true;
                let name = quoted(&parent.name);
                return Err(unsupported(format!(
                    "{name} has child elements, which text cannot replace"
                )));
            }
            Role::Element => {
                parent.has_elements |= !is_removed;
                parent.latest_appended = parent.appended.get_index_of(name);
                if !matches!(self.edit.change, Change::Remove | Change::Rename(_)) {
                    self.output.copy_from(tape, tape.offset_of(first));
                    parent.child_indent.learn(&self.output.draft.text, &parent.indent);
                }
            }
        }
        Ok(())
    }

    /// A child that was not opened has ended in row `last`.
    pub(super) fn pass_child(&mut self, tape: &Tape<'_>, last: usize) -> Result<()> {
        if std::mem::take(&mut self.is_removing) {
            self.output.copy_from(tape, tape.end_of(last));
            self.has_gap = true;
        }
        match std::mem::take(&mut self.new_in_scalar) {
            members if members.is_empty() => Ok(()),
            members => self.fill(tape, last, &members, false),
        }
    }

    /// Gives `members` to the element in `row`, which has none. Its text stays unless it `is_replaced`.
    pub(super) fn fill(
        &mut self,
        tape: &Tape<'_>,
        row: usize,
        members: &[(String, Value)],
        is_replaced: bool,
    ) -> Result<()> {
        let Some(parent) = self.elements.last() else { return Ok(()) };
        let model = Model::of_choice(self.edit.makes_attributes);
        let parts =
            model.parts(members.iter().map(|(name, value)| (&**name, value)), &self.prefixes)?;
        let name_end = tape.offset_of(row) + 1 + xml::name(tape, row - 1).len();
        self.output.copy_from(tape, name_end);
        write_attributes(&parts.attributes, b" ", b'"', &mut self.output.draft);
        let tail = Tail::of_scalar(tape, row, parent.is_preserved);
        let text = parts.text.clone().or(is_replaced.then(String::new));
        if parts.children.is_empty() {
            text.inspect(|text| self.output.set_text(tape, &tail, text));
            return Ok(());
        }
        let write = |indent: &Indent, draft: &mut Draft| {
            model.write_children(&parts.children, indent, &self.prefixes, draft)
        };
        self.output.add_children(tape, &tail, (&parent.child_indent, None), text.as_deref(), write)
    }

    pub(super) fn close_element(
        &mut self,
        tape: &Tape<'_>,
        previous: usize,
        row: usize,
    ) -> Result<()> {
        self.end_previous(tape, previous, row);
        let Some(element) = self.elements.pop() else { return Ok(()) };
        if self.elements.is_empty() && !element.has_elements {
            return Err(unsupported("a document cannot be left without a top element"));
        }
        if element.declarations.has_lost() {
            self.output.catch_up(tape, tape.offset_of(row));
            self.prefixes.search(&self.output.draft.text)?;
        }
        let outcome = self
            .insert_at_pins(&element)
            .and_then(|()| self.end_content(tape, previous, row, &element));
        self.prefixes.leave(&element.declarations);
        outcome.map_err(|error| tape.locate(error, row))
    }

    fn insert_at_pins(&mut self, element: &Element) -> Result<()> {
        let mut parts = Vec::new();
        if !element.new_attributes.is_empty() {
            let pin = element
                .attribute_pin
                .ok_or_else(|| unsupported("no attribute can be added here"))?;
            let (lead, quote) =
                element.attribute_style.clone().unwrap_or((Blanks::from_slice(b" "), b'"'));
            let members = element.new_attributes.iter().map(|(name, value)| (&**name, value));
            let (new, mut draft) =
                (Model::of_choice(Some(true)).parts(members, &self.prefixes)?, Draft::default());
            write_attributes(
                &new.attributes,
                if lead.is_empty() { b" " } else { &lead },
                quote,
                &mut draft,
            );
            parts.push((pin, draft));
        }
        for (name, Appended { model, pin, indent }) in &element.appended {
            let (Some(pin), Some(value)) = (pin, &self.value) else { continue };
            let mut draft = Draft::default();
            draft.text.extend_from_slice(&indent.lead);
            model.write_element(
                &String::from_utf8_lossy(name),
                value,
                indent,
                &self.prefixes,
                &mut draft,
            )?;
            parts.push((*pin, draft));
        }
        self.output.draft.insert(parts);
        Ok(())
    }

    /// Writes what goes before the end tag in `row`, and its new name.
    fn end_content(
        &mut self,
        tape: &Tape<'_>,
        previous: usize,
        row: usize,
        element: &Element,
    ) -> Result<()> {
        let new_text = element.new_text.as_ref().filter(|_| !element.has_text);
        if element.new_children.is_empty() && new_text.is_none() && element.new_name.is_none() {
            return Ok(());
        }
        let end = tape.offset_of(row);
        let is_empty_tag = tape.text()[end..].starts_with(b"/");
        if let Some(name) = &element.new_name {
            if !is_empty_tag {
                self.output.set_name(tape, end + "</".len(), element.name.len(), name);
            }
            return Ok(());
        }
        let start = if is_empty_tag { end } else { tail_start(tape, previous) };
        let empty_tag = is_empty_tag.then_some(&element.name[..]);
        let tail = Tail { content: start..end, empty_tag, is_preserved: element.is_preserved };
        if let (Some(text), true) = (new_text, element.new_children.is_empty()) {
            self.output.set_text(tape, &tail, text);
            return Ok(());
        }
        let children =
            Vec::from_iter(element.new_children.iter().map(|(name, value)| (&**name, value)));
        let model = Model::of_choice(self.edit.makes_attributes);
        let write = |indent: &Indent, draft: &mut Draft| {
            model.write_children(&children, indent, &self.prefixes, draft)
        };
        let indents = (&element.indent, element.has_elements.then_some(&element.child_indent));
        self.output.add_children(tape, &tail, indents, new_text.map(|it| &**it), write)
    }
}
