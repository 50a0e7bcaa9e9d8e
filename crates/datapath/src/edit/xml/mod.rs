//! Follows a walk through XML, and splices the change in where the path leads.
//!
//! The walk keeps the text from the token before a child, so each change is made at the first
//! event at which all of its text is in the window. What belongs further back, such as an attribute
//! that turns out to be missing, goes in at a *pin*, from which on the output waits.

mod creation;
mod elements;
mod markup;
mod new_elements;
mod prefixes;
mod revising;
mod splice;

use self::elements::Element;
use self::markup::unsupported;
use self::prefixes::Prefixes;
use super::Edit;
use super::change::{Change, Counts, value_at};
use super::output::Output;
use super::revision::Revision;
use crate::engine::{
    Child, Gaps, Inside, Location, Miss, Outcome, Reading, Slot, Updater, Visitor, Wants,
};
use crate::error::{limits, quoted};
use crate::plan::{Order, Plan, Stop};
use crate::pojo::path::Route;
use crate::tape::Tape;
use crate::tape::xml::{self, tag};
use crate::{Error, Kind, Remedy, Result, Value};

pub(super) struct XmlEditor<'e> {
    edit: &'e Edit,
    /// None if the path is a JSONPath.
    route: Option<Route<'e>>,
    /// What is set or appended.
    value: Option<Value>,
    pub(super) output: Output,
    /// The document and the elements that the walk is inside.
    elements: Vec<Element>,
    prefixes: Prefixes,
    updater: Updater,
    /// Whether the walk has come to an element with members that is to get new text or a new name.
    enters_match: bool,
    /// What the next element that is opened starts with.
    entering: Element,
    /// New members of the element without any that the walk has come to.
    new_in_scalar: Vec<(String, Value)>,
    is_removing: bool,
    /// Whether something was removed after the last token.
    has_gap: bool,
    max_record: usize,
    /// A refusal that came up where none can be returned.
    pub(super) failure: Option<Error>,
    pub(super) counts: Counts,
}

impl<'e> XmlEditor<'e> {
    pub(super) fn new(edit: &'e Edit, output: Output, max_record: usize) -> Result<Self> {
        let value = match &edit.change {
            // Whatever a scalar replaces here is text.
            Change::Set(value) | Change::Append(value) => {
                Some(value.over(Kind::String)?.to_value()?)
            }
            _ => None,
        };
        if let Some(value) = &value {
            markup::check_value(value).map_err(|error| match value {
                Value::Array(_) => error.with_remedy(Remedy::StoreAsString),
                _ => error,
            })?;
        }
        Ok(Self {
            edit,
            route: edit.target.route(),
            value,
            output,
            elements: Vec::new(),
            prefixes: Prefixes::default(),
            updater: Updater::new(),
            enters_match: false,
            entering: Element::default(),
            new_in_scalar: Vec::new(),
            is_removing: false,
            has_gap: false,
            max_record,
            failure: None,
            counts: Counts::default(),
        })
    }

    fn is_set(&self) -> bool {
        matches!(self.edit.change, Change::Set(_))
    }

    /// The value, if the edit sets one that is text.
    fn text_to_set(&self) -> Option<&Value> {
        self.value.as_ref().filter(|value| self.is_set() && value.kind().is_scalar())
    }

    fn count(&mut self, is_changed: bool) -> Outcome {
        self.counts = Counts { roots: 1, values: self.counts.values + u64::from(is_changed) };
        Outcome::Match
    }

    fn change(&mut self, place: &Location<'_>) -> Result<Outcome> {
        let (edit, tape, row) = (self.edit, place.tape, place.at.row);
        match (&edit.change, self.value.clone()) {
            (Change::Computed(computed), _) => {
                match computed.revision(place, &mut self.updater, edit.is_forced)? {
                    Some(revision) => self.revise(tape, row, &revision)?,
                    None => return Ok(self.count(false)),
                }
            }
            (Change::Set(_), Some(value)) if value.kind().is_scalar() => {
                self.set(tape, row, &value)?
            }
            (Change::Set(_), Some(value)) => {
                // This only checks that there is room for the old value.
                value_at(place)?;
                self.revise(tape, row, &Revision::Replace(value.into()))?;
            }
            (Change::Append(_), _) => self.append_after(tape, row)?,
            (Change::Rename(name), _) => self.rename(tape, row, name)?,
            _ => self.remove(tape, row)?,
        }
        Ok(self.count(true))
    }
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

impl Visitor for XmlEditor<'_> {
    fn wants(&self, _: &Plan) -> Wants {
        let is_held = !matches!(self.edit.change, Change::Remove | Change::Rename(_));
        Wants {
            holds_matches: is_held && self.text_to_set().is_none(),
            paths: self.edit.asks_where(),
            ..Wants::whole_roots(Order::DocumentOnce)
        }
    }

    fn inside_match(&self) -> Inside {
        if self.enters_match { Inside::Enter } else { Inside::Pass }
    }

    fn reach(&mut self, place: &Location<'_>, _: Slot) -> Result<Outcome> {
        self.change(place).map_err(|error| place.locate(error))
    }

    fn become_array(&mut self, place: &Location<'_>) -> Result<()> {
        let Some(route) = self.route.filter(|_| self.is_set()) else { return Ok(()) };
        let why = "the element repeats, so an index such as 0 must follow its name; a JSONPath sets them all";
        Err(place.locate(route.error_at(route.len() - 1, unsupported(why))))
    }

    fn minds(&self, _: &Plan, stop: Stop) -> bool {
        match (self.route, stop) {
            (Some(_), Stop::Missing) => self.is_set(),
            (Some(_), _) => true,
            (None, _) => self.is_set() && self.edit.creates,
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

impl Gaps for XmlEditor<'_> {
    const SEES_GAPS: bool = true;
    const NAMES_REPEAT: Option<bool> = Some(true);

    fn open(&mut self, place: &Location<'_>, has_last_step: bool) -> Result<()> {
        self.enters_match = false;
        let may_gain =
            has_last_step && self.is_set() && (self.route.is_some() || self.edit.creates);
        self.open_element(place.tape, place.at.row, may_gain);
        Ok(())
    }

    fn child(&mut self, place: &Location<'_>, Child { previous, first, is_match, .. }: Child) {
        let (tape, change) = (place.tape, &self.edit.change);
        let is_entered = matches!(change, Change::Rename(_)) || self.text_to_set().is_some();
        self.enters_match = is_match && is_entered && tape.index.tags[place.at.row] == b'{';
        let mut outcome =
            self.meet_child(tape, previous, first, is_match && *change == Change::Remove);
        if let (Change::Rename(name), Some(parent)) = (change, self.elements.last_mut()) {
            outcome =
                outcome.and(parent.renaming.meet(xml::name(tape, first), is_match, name).map(drop));
        }
        if let Err(error) = outcome {
            self.failure.get_or_insert_with(|| place.locate(error));
        }
    }

    fn pass(&mut self, tape: &Tape<'_>, last: usize) {
        if let Err(error) = self.pass_child(tape, last) {
            self.failure.get_or_insert_with(|| tape.locate(error, last));
        }
    }

    fn close(&mut self, place: &Location<'_>, previous: usize) -> Result<()> {
        self.close_element(place.tape, previous, place.at.row)
    }

    fn hold_output(&mut self, is_in_doubt: bool) {
        self.output.out.is_closed = is_in_doubt;
    }
}

impl Reading for XmlEditor<'_> {
    fn before_read(&mut self, tape: &Tape<'_>, kept: usize, _: bool) -> Result<()> {
        self.failure.take().map_or(Ok(()), Err)?;
        self.output.catch_up(tape, kept);
        let draft = &self.output.draft;
        self.prefixes.search(&draft.text)?;
        let pin = self.elements.iter().find_map(Element::first_pin);
        let settled = pin.map_or(draft.text.len(), |pin| draft.offset_of(pin));
        if draft.text.len() - settled > self.max_record {
            let error = limits::too_many(
                "bytes that must wait behind a new element or attribute",
                self.max_record,
            );
            return Err(error.at(tape.position_at(kept)));
        }
        self.output.offer(settled, false)?;
        self.prefixes.go_on_after(&self.output.draft.text);
        Ok(())
    }

    fn after_read(&mut self, tape: &Tape<'_>, dropped: usize, fresh: usize) -> Result<()> {
        self.output.after_read(tape, dropped, fresh)
    }
}
