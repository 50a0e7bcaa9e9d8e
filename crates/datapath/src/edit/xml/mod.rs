//! Follows a walk through XML, and splices the change in where the path leads.
//!
//! The walk keeps the text from the token before a child, so each change is made at the first
//! event at which all of its text is in the window.

mod creation;
mod markup;
mod prefixes;
mod splice;

use self::markup::{Indent, unsupported};
use self::prefixes::{Declarations, Prefixes};
use self::splice::{Tail, content_start, tail_start};
use super::output::Output;
use super::{Change, Edit};
use crate::engine::{Child, Gaps, Inside, Location, Miss, Outcome, Reading, Slot, Visitor, Wants};
use crate::error::quoted;
use crate::model::node::{Node, Role};
use crate::plan::{Order, Plan, Stop};
use crate::pojo::path::Route;
use crate::tape::Tape;
use crate::tape::xml::{self, XmlNode, tag};
use crate::{Error, Kind, Remedy, Result};

pub(super) struct XmlEditor<'e, 'o> {
    edit: &'e Edit,
    /// None if the path is a JSONPath.
    route: Option<Route<'e>>,
    /// The new text, or none for a removal.
    value: Option<String>,
    pub(super) output: Output<'o>,
    /// The document and the elements that the walk is inside.
    elements: Vec<Element>,
    prefixes: Prefixes,
    /// Whether the walk has come to an element with members that is to get new text.
    enters_match: bool,
    /// New children of the empty element that the walk has come to.
    new_in_scalar: Vec<Vec<String>>,
    is_removing: bool,
    /// Whether something was removed after the last token.
    has_gap: bool,
    /// A refusal that came up where none can be returned.
    pub(super) failure: Option<Error>,
    pub(super) has_changed: bool,
}

/// What is known of an open element, so far.
#[derive(Default)]
struct Element {
    name: Vec<u8>,
    declarations: Declarations,
    /// Whether it comes from an entity, and so is not written where it stands.
    is_supplied: bool,
    /// Whether `xml:space` preserves its blanks.
    is_preserved: bool,
    indent: Indent,
    /// That of its latest child element.
    child_indent: Indent,
    /// Whether it has a child element that stays.
    has_elements: bool,
    has_text: bool,
    /// Whether its `content` is removed, which takes each further run too.
    loses_text: bool,
    /// Whether its text is being replaced.
    is_match: bool,
    /// For each new child its name, and those of the elements to create in it.
    new_children: Vec<Vec<String>>,
}

impl<'e, 'o> XmlEditor<'e, 'o> {
    pub(super) fn new(edit: &'e Edit, output: Output<'o>) -> Result<Self> {
        let value = match &edit.change {
            Change::Remove => None,
            Change::Append(_) => {
                return Err(unsupported("XML has no arrays to append to; set the next index"));
            }
            // Whatever a value replaces here is text.
            Change::Set(value) => {
                Some(value.over(Kind::String)?.scalar_text()?.ok_or_else(|| {
                    unsupported("an object or an array has no one form in XML; set its parts")
                        .with_remedy(Remedy::StoreAsString)
                })?)
            }
        };
        value.as_deref().map(markup::check_text).transpose()?;
        Ok(Self {
            edit,
            route: edit.target.route(),
            value,
            output,
            elements: Vec::new(),
            prefixes: Prefixes::default(),
            enters_match: false,
            new_in_scalar: Vec::new(),
            is_removing: false,
            has_gap: false,
            failure: None,
            has_changed: false,
        })
    }

    /// Finishes a removal, now that the text from the token in row `previous` to `next` is there.
    fn close_gap(&mut self, tape: &Tape<'_>, previous: usize, next: usize) {
        if std::mem::take(&mut self.has_gap) {
            let (end, at_top) = (tape.end_of(previous), self.elements.len() == 1);
            self.output.close_gap(tape, end, tape.offset_of(next), at_top);
        }
    }

    fn change(&mut self, tape: &Tape<'_>, row: usize) -> Result<()> {
        let Some(parent) = self.elements.last_mut() else {
            return Err(unsupported("the whole document cannot be replaced; name an element"));
        };
        check_own(tape, row)?;
        let is_preserved = parent.is_preserved;
        let declared = prefixes::declared_by(xml::name(tape, row - 1));
        match (xml::role(tape, row - 1), &self.value) {
            (Role::Attribute, None) => {
                self.output.remove_attribute(tape, row);
                if let Some(prefix) = declared {
                    let draft = &self.output.draft.text;
                    self.prefixes.lose(prefix, &mut parent.declarations, draft)?;
                }
            }
            (Role::Attribute, Some(text)) if declared.is_some() && text.is_empty() => {
                return Err(unsupported("a prefix cannot be bound to an empty name"));
            }
            (Role::Attribute, Some(text)) => self.output.set_attribute(tape, row, text),
            (Role::Text, _) if parent.is_match => {}
            (Role::Text, Some(_)) if stands_for_more(XmlNode::at(tape, row)) => {
                let name = quoted(&parent.name);
                return Err(unsupported(format!(
                    "`content` is all the text in {name}, which lies around or inside its child elements; change those"
                )));
            }
            (Role::Text, text) => {
                parent.loses_text = text.is_none();
                let content = tape.offset_of(row)..tape.end_of(row);
                let tail = Tail { content, empty_tag: None, is_preserved };
                match text {
                    Some(text) => self.output.set_text(tape, &tail, text),
                    None => self.output.remove_text(tape, &tail),
                }
            }
            (Role::Element, None) => {
                self.output.drop_from(tape, tape.offset_of(row));
                self.is_removing = true;
            }
            (Role::Element, Some(_)) if self.enters_match => {}
            (Role::Element, Some(text)) => {
                self.output.set_text(tape, &Tail::of_scalar(tape, row, is_preserved), text);
            }
        }
        Ok(())
    }
}

/// Whether a run stands for text that is not its own.
fn stands_for_more(run: XmlNode<'_>) -> bool {
    run.is_mixed() && run.scalar_text() != run.with_runs_apart().scalar_text()
}

/// Fails if the member that has its value in `row` is not written where it stands.
fn check_own(tape: &Tape<'_>, row: usize) -> Result<()> {
    if tape.index.tags[row - 1] & tag::SUPPLIED == 0 {
        return Ok(());
    }
    Err(supplied_error(xml::name(tape, row - 1)))
}

fn supplied_error(name: &[u8]) -> Error {
    let name = quoted(name);
    unsupported(format!("{name} comes from an entity or a default, so it cannot be changed here"))
}

impl Visitor for XmlEditor<'_, '_> {
    fn wants(&self, _: &Plan) -> Wants {
        Wants::whole_roots(Order::DocumentOnce)
    }

    fn inside_match(&self) -> Inside {
        if self.enters_match { Inside::Enter } else { Inside::Pass }
    }

    fn reach(&mut self, place: &Location<'_>, _: Slot) -> Result<Outcome> {
        self.change(place.tape, place.at.row).map_err(|error| place.locate(error))?;
        self.has_changed = true;
        Ok(Outcome::Match)
    }

    fn become_array(&mut self, place: &Location<'_>) -> Result<()> {
        let Some(route) = self.route.filter(|_| self.value.is_some()) else { return Ok(()) };
        let why = "the element repeats, so an index such as 0 must follow its name; a JSONPath sets them all";
        Err(place.locate(route.error_at(route.len() - 1, unsupported(why))))
    }

    fn minds(&self, _: &Plan, stop: Stop) -> bool {
        match (self.route, stop) {
            (Some(_), Stop::Missing) => self.value.is_some(),
            (Some(_), _) => true,
            (None, _) => self.value.is_some() && self.edit.creates,
        }
    }

    fn miss(&mut self, place: &Location<'_>, miss: Miss<'_>) -> Result<Outcome> {
        let outcome = match self.route {
            Some(route) => self.miss_on_route(route, place, &miss),
            None => self.miss_last_name(place, &miss),
        };
        Ok(outcome.unwrap_or_else(Outcome::Failure))
    }
}

impl Gaps for XmlEditor<'_, '_> {
    const SEES_GAPS: bool = true;

    fn open(&mut self, place: &Location<'_>) -> Result<()> {
        let (tape, row) = (place.tape, place.at.row);
        let element = self.elements.last().map(|parent| Element {
            name: xml::name(tape, row - 1).into(),
            is_supplied: check_own(tape, row).is_err(),
            is_preserved: parent.is_preserved,
            indent: parent.child_indent.clone(),
            is_match: std::mem::take(&mut self.enters_match),
            ..Element::default()
        });
        self.elements.push(element.unwrap_or_default());
        Ok(())
    }

    fn child(&mut self, place: &Location<'_>, Child { previous, first, is_match, .. }: Child) {
        let (tape, row) = (place.tape, place.at.row);
        self.close_gap(tape, previous, first);
        let Some(parent) = self.elements.last_mut() else { return };
        self.enters_match = is_match && self.value.is_some() && tape.index.tags[row] == b'{';
        match xml::role(tape, first) {
            Role::Attribute if xml::name(tape, first) == b"xml:space" => {
                match XmlNode::at(tape, row).inner_text().as_deref() {
                    Some(b"preserve") => parent.is_preserved = true,
                    Some(b"default") => parent.is_preserved = false,
                    _ => {}
                }
            }
            Role::Attribute if is_match && self.value.is_none() => {}
            Role::Attribute => {
                if let Some(prefix) = prefixes::declared_by(xml::name(tape, first)) {
                    self.prefixes.bind(prefix, &mut parent.declarations);
                }
            }
            Role::Text if parent.loses_text => {
                if let Err(error) = self.change(tape, row) {
                    self.failure.get_or_insert(place.locate(error));
                }
            }
            Role::Text => {
                let is_first = !std::mem::replace(&mut parent.has_text, true);
                if parent.is_match && is_first && !parent.has_elements && !parent.is_supplied {
                    let content = content_start(tape, previous)..tape.end_of(row);
                    let tail = Tail { content, empty_tag: None, is_preserved: parent.is_preserved };
                    self.output.set_text(tape, &tail, self.value.as_deref().unwrap_or_default());
                }
            }
            Role::Element if parent.is_match => {
                parent.has_elements = true;
                self.failure.get_or_insert_with(|| {
                    let name = quoted(&parent.name);
                    let why = format!("{name} has child elements, which text cannot replace");
                    place.locate(unsupported(why))
                });
            }
            Role::Element if self.value.is_some() => {
                parent.has_elements = true;
                self.output.copy_from(tape, tape.offset_of(first));
                parent.child_indent.learn(&self.output.draft.text, &parent.indent);
            }
            Role::Element => parent.has_elements |= !is_match,
        }
    }

    fn pass(&mut self, tape: &Tape<'_>, last: usize) {
        if std::mem::take(&mut self.is_removing) {
            self.output.copy_from(tape, tape.end_of(last));
            self.has_gap = true;
        }
        if !self.new_in_scalar.is_empty()
            && let (Some(parent), Some(text)) = (self.elements.last(), &self.value)
        {
            let tail = Tail::of_scalar(tape, last, parent.is_preserved);
            let children = std::mem::take(&mut self.new_in_scalar);
            self.output.add_children(tape, &tail, (&parent.child_indent, None), &children, text);
        }
    }

    fn close(&mut self, place: &Location<'_>, previous: usize) -> Result<()> {
        let (tape, row) = (place.tape, place.at.row);
        self.close_gap(tape, previous, row);
        let Some(element) = self.elements.pop() else { return Ok(()) };
        if element.declarations.has_lost() {
            self.output.catch_up(tape, tape.offset_of(row));
            self.prefixes.search(&self.output.draft.text)?;
        }
        self.prefixes.leave(&element.declarations);
        let Some(text) = &self.value else {
            if self.elements.is_empty() && !element.has_elements {
                return Err(unsupported("a document cannot be left without a top element"));
            }
            return Ok(());
        };
        let sets_text = element.is_match && !element.has_text;
        if element.new_children.is_empty() && !sets_text {
            return Ok(());
        }
        let end = tape.offset_of(row);
        let is_empty_tag = tape.text()[end..].starts_with(b"/");
        let start = if is_empty_tag { end } else { tail_start(tape, previous) };
        let empty_tag = is_empty_tag.then_some(&element.name[..]);
        let tail = Tail { content: start..end, empty_tag, is_preserved: element.is_preserved };
        if sets_text {
            self.output.set_text(tape, &tail, text);
        } else {
            let indents = (&element.indent, element.has_elements.then_some(&element.child_indent));
            self.output.add_children(tape, &tail, indents, &element.new_children, text);
        }
        Ok(())
    }

    fn hold_output(&mut self, is_in_doubt: bool) {
        self.output.out.is_closed = is_in_doubt;
    }
}

impl Reading for XmlEditor<'_, '_> {
    fn before_read(&mut self, tape: &Tape<'_>, kept: usize, _: bool) -> Result<()> {
        self.failure.take().map_or(Ok(()), Err)?;
        self.output.catch_up(tape, kept);
        self.prefixes.search(&self.output.draft.text)?;
        self.output.before_read(tape, kept, false)?;
        self.prefixes.go_on_after(&self.output.draft.text);
        Ok(())
    }

    fn after_read(&mut self, tape: &Tape<'_>, dropped: usize, fresh: usize) -> Result<()> {
        self.output.after_read(tape, dropped, fresh)
    }
}
