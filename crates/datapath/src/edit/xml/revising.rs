//! The changes to one member in XML, and to a whole element that is held.

use std::collections::HashMap;

use super::elements::Appended;
use super::markup::{self, unsupported};
use super::new_elements::Model;
use super::splice::Tail;
use super::{XmlEditor, check_own, prefixes};
use crate::edit::compare::Likeness;
use crate::edit::revision::{Changes, Fate, Key, Revision};
use crate::error::quoted;
use crate::model::node::{Node, Role};
use crate::tape::Tape;
use crate::tape::xml::{self, XmlNode};
use crate::{Error, Result, Value};

fn whole_document() -> Error {
    unsupported("the whole document cannot be replaced; name an element")
}

/// Whether a run stands for text that is not its own.
fn stands_for_more(run: XmlNode<'_>) -> bool {
    run.is_mixed() && run.scalar_text() != run.with_runs_apart().scalar_text()
}

/// The name rows of the members of the complete element in `row`, each with the row after its value.
fn members_of<'t>(tape: &'t Tape<'_>, row: usize) -> impl Iterator<Item = (usize, usize)> + 't {
    let member = |first: usize| {
        (tape.index.tags[first] != b'}').then(|| Some((first, tape.index.after(first + 1)?)))?
    };
    std::iter::successors(member(row + 1), move |&(_, after)| member(after))
}

impl XmlEditor<'_> {
    /// Gives the member that has its value in `row` a scalar as its text. If it has members itself,
    /// they are to be walked next.
    pub(super) fn set(&mut self, tape: &Tape<'_>, row: usize, value: &Value) -> Result<()> {
        let (parent, text) =
            (self.elements.last().ok_or_else(whole_document)?, markup::text_of(value)?);
        check_own(tape, row)?;
        let is_preserved = parent.is_preserved;
        match xml::role(tape, row - 1) {
            Role::Attribute
                if text.is_empty() && prefixes::declared_by(xml::name(tape, row - 1)).is_some() =>
            {
                return Err(unsupported("a prefix cannot be bound to an empty name"));
            }
            Role::Attribute => self.output.set_attribute(tape, row, &text),
            Role::Text if parent.new_text.is_some() => {}
            Role::Text if stands_for_more(XmlNode::at(tape, row)) => {
                let name = quoted(&parent.name);
                return Err(unsupported(format!(
                    "`content` is all the text in {name}, which lies around or inside its child elements; change those"
                )));
            }
            Role::Text => self.output.set_text(tape, &Tail::of_run(tape, row, is_preserved), &text),
            Role::Element if tape.index.tags[row] == b'{' => self.entering.new_text = Some(text),
            Role::Element => {
                self.output.set_text(tape, &Tail::of_scalar(tape, row, is_preserved), &text)
            }
        }
        Ok(())
    }

    pub(super) fn remove(&mut self, tape: &Tape<'_>, row: usize) -> Result<()> {
        let parent = self.elements.last_mut().ok_or_else(whole_document)?;
        check_own(tape, row)?;
        match xml::role(tape, row - 1) {
            Role::Attribute => {
                self.output.remove_attribute(tape, row);
                if let Some(prefix) = prefixes::declared_by(xml::name(tape, row - 1)) {
                    self.prefixes.lose(
                        prefix,
                        &mut parent.declarations,
                        &self.output.draft.text,
                    )?;
                }
            }
            Role::Text => {
                parent.loses_text = true;
                self.output.remove_text(tape, &Tail::of_run(tape, row, parent.is_preserved));
            }
            Role::Element => {
                self.output.drop_from(tape, tape.offset_of(row));
                self.is_removing = true;
            }
        }
        Ok(())
    }

    pub(super) fn rename(&mut self, tape: &Tape<'_>, row: usize, name: &str) -> Result<()> {
        self.elements
            .last()
            .ok_or_else(|| unsupported("the document has no name; name an element"))?;
        let (old, role) = (xml::name(tape, row - 1), xml::role(tape, row - 1));
        check_own(tape, row)?;
        if role == Role::Text
            || prefixes::is_declaration(old)
            || prefixes::is_declaration(name.as_bytes())
        {
            return Err(unsupported(
                "neither `content` nor the declaration of a namespace can be renamed",
            ));
        }
        self.prefixes.check_name(name, role)?;
        let start = tape.offset_of(row - 1) + usize::from(role == Role::Element);
        self.output.set_name(tape, start, old.len(), name);
        if tape.index.tags[row] == b'{' {
            self.entering.new_name = Some(name.into());
        } else if role == Role::Element
            && let Tail { content, empty_tag: None, .. } = Tail::of_scalar(tape, row, false)
        {
            self.output.set_name(tape, content.end + "</".len(), old.len(), name);
        }
        Ok(())
    }

    /// How a sibling of the complete element in `row` is spelled.
    fn model_for_sibling(&self, tape: &Tape<'_>, row: usize) -> Result<Model> {
        if self.elements.len() < 2 {
            return Err(unsupported("a document cannot have a second top element"));
        }
        if xml::role(tape, row - 1) != Role::Element {
            let name = quoted(xml::name(tape, row - 1));
            return Err(unsupported(format!(
                "{name} is no element, and only an element can repeat"
            )));
        }
        check_own(tape, row)?;
        let mut model = Model::of_choice(self.edit.makes_attributes);
        if tape.index.tags[row] == b'{' {
            model.follow(tape, members_of(tape, row).map(|(first, _)| first));
        }
        Ok(model)
    }

    /// Notes that the name of the complete element in `row` gets another.
    pub(super) fn append_after(&mut self, tape: &Tape<'_>, row: usize) -> Result<()> {
        let appended = Appended {
            model: self.model_for_sibling(tape, row)?,
            pin: None,
            indent: Default::default(),
        };
        let parent = self.elements.last_mut().ok_or_else(whole_document)?;
        parent.latest_appended =
            Some(parent.appended.insert_full(xml::name(tape, row - 1).into(), appended).0);
        Ok(())
    }

    /// Makes `revision` in the complete value in `row`, which is then to be passed.
    pub(super) fn revise(
        &mut self,
        tape: &Tape<'_>,
        row: usize,
        revision: &Revision,
    ) -> Result<()> {
        let has_members = tape.index.tags[row] == b'{';
        let new = match revision {
            Revision::Inside(changes) if has_members => {
                return self.revise_members(tape, row, changes);
            }
            Revision::Inside(_) => {
                return Err(unsupported("this has only text, and no members to change"));
            }
            Revision::Replace(stored) => &stored.value,
        };
        markup::check_value(new)?;
        match new {
            Value::Object(_) if has_members => {
                let inside = Likeness::Spelling.revision(&XmlNode::at(tape, row).to_value()?, new);
                inside.map_or(Ok(()), |inside| self.revise(tape, row, &inside))
            }
            Value::Object(_) if xml::role(tape, row - 1) != Role::Element => {
                Err(unsupported(format!("{} holds only text", quoted(xml::name(tape, row - 1)))))
            }
            Value::Object(members) => check_own(tape, row)
                .and_then(|()| self.fill(tape, row, &Vec::from_iter(members.clone()), true)),
            _ if has_members => self
                .set(tape, row, new)
                .and_then(|()| self.revise_members(tape, row, &Changes::default())),
            _ => self.set(tape, row, new),
        }
    }

    fn revise_members(&mut self, tape: &Tape<'_>, row: usize, changes: &Changes) -> Result<()> {
        let name_at = |first| String::from_utf8_lossy(xml::name(tape, first));
        let is_member = |&(first, _): &(usize, usize)| !xml::is_later_run(tape.index.tags[first]);
        // For each name that changes, how many members have it and how many of them have been met.
        let mut counts = HashMap::<_, (usize, usize)>::new();
        for name in members_of(tape, row).filter(is_member).map(|(first, _)| name_at(first)) {
            if changes.of_name(&name).is_some() {
                counts.entry(name).or_default().0 += 1;
            }
        }
        let lists: HashMap<_, _> = (counts.iter())
            .filter_map(|(name, (count, _))| {
                Some((name.clone(), as_list(changes.of_name(name)?, *count)))
            })
            .collect();
        self.open_element(tape, row, true);
        let mut previous = row;
        for member @ (first, after) in members_of(tape, row) {
            let name = name_at(first);
            match (counts.get_mut(&name).filter(|_| is_member(&member)), lists.get(&name)) {
                (Some((count, met)), Some(list)) => {
                    *met += 1;
                    self.revise_one_of(tape, (previous, member), list, (*met - 1, *count))
                }
                _ => self.meet_child(tape, previous, first, false),
            }
            .and_then(|()| self.pass_child(tape, after - 1))
            .map_err(|error| tape.locate(error, first))?;
            previous = after - 1;
        }
        for added in &changes.added {
            self.add_member(added.key.name().unwrap_or_default(), added.stored.value.clone())?;
        }
        self.close_element(tape, previous, previous + 1)
    }

    /// Changes the member that is number `index` of `count` with its name, and adds its new siblings.
    fn revise_one_of(
        &mut self,
        tape: &Tape<'_>,
        (previous, (first, after)): (usize, (usize, usize)),
        list: &Changes,
        (index, count): (usize, usize),
    ) -> Result<()> {
        let (row, fate) = (first + 1, list.of_index(index));
        self.meet_child(tape, previous, first, fate.is_some_and(|it| it.is_removed))?;
        let from = |index| list.added.partition_point(|it| it.key.index() < Some(index));
        let before = &list.added[from(index)..from(index + 1)];
        let behind = if index + 1 == count { &list.added[from(count)..] } else { &[] };
        let name = String::from_utf8_lossy(xml::name(tape, first));
        let write = |this: &mut Self, value: &Value, is_behind: bool| {
            let model = this.model_for_sibling(tape, row)?;
            let indent = &this.elements.last().ok_or_else(whole_document)?.child_indent;
            let (draft, lead) = (&mut this.output.draft, &indent.lead[..]);
            draft.text.extend_from_slice(if is_behind { lead } else { b"" });
            model.write_element(&name, value, indent, &this.prefixes, draft)?;
            draft.text.extend_from_slice(if is_behind { b"" } else { lead });
            Ok::<_, Error>(())
        };
        before.iter().try_for_each(|new| write(self, &new.stored.value, false))?;
        match fate {
            Some(Fate { is_removed: true, .. }) => self.remove(tape, row)?,
            Some(Fate { inner: Some(inner), .. }) => self.revise(tape, row, inner)?,
            _ => {}
        }
        for new in behind {
            self.output.copy_from(tape, tape.end_of(after - 1));
            write(self, &new.stored.value, true)?;
        }
        Ok(())
    }
}

/// What `fate` does to each of the `count` members that share a name.
fn as_list(fate: &Fate, count: usize) -> Changes {
    let entries = match &fate.inner {
        Some(Revision::Inside(changes)) if count > 1 => return (**changes).clone(),
        Some(Revision::Replace(new)) => {
            new.value.as_array().unwrap_or(std::slice::from_ref(&new.value))
        }
        _ => {
            let fates = (0..count).map(|index| (Key::Index(index), fate.clone()));
            return Changes { fates: fates.collect(), ..Changes::default() };
        }
    };
    let mut list = Changes::default();
    list.fates.extend((0..count).map(|index| {
        let new = entries.get(index).map(|it| Fate::of(Revision::Replace(it.clone().into())));
        (Key::Index(index), new.unwrap_or(Fate::REMOVED))
    }));
    entries.iter().skip(count).for_each(|entry| list.add(Key::END, entry.clone()));
    list
}
