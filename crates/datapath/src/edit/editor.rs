//! Changes the text where the engine says that an edit's path ends, or where it misses.

use super::addition::{Addition, NewChild};
use super::gap::{Gap, Hole};
use super::layout::Layout;
use super::new_value::NewValue;
use super::output::Output;
use super::target::ROOT_STAYS;
use super::{Change, Edit, route};
use crate::engine::explain::Obstacle;
use crate::engine::{Child, Gaps, Inside, Location, Miss, Outcome, Reading, Slot, Visitor, Wants};
use crate::plan::{Order, Plan, Stop};
use crate::pojo::failure;
use crate::pojo::path::{Route, Segment};
use crate::tape::Tape;
use crate::tape::index::tag;
use crate::{Error, ErrorKind, Kind, MatchPath, Remedy, Result};

pub(super) struct Editor<'e, 'o> {
    edit: &'e Edit,
    /// None if the path is a JSONPath.
    route: Option<Route<'e>>,
    pub(super) output: Output<'o>,
    /// The containers that the walk is inside.
    containers: Vec<Container<'e>>,
    /// The memory of the last container's `lead`, for the next one.
    spare_text: Vec<u8>,
    /// The layout of the value that the walk has come to.
    layout: Layout,
    /// Whether that value's text is being dropped for a new one.
    is_replacing: bool,
    /// Whether the new one is a scalar root, which must not run into the next root.
    is_scalar_root: bool,
    /// Whether that value is an array that gets a new entry.
    is_appended_to: bool,
    has_changed: bool,
    /// Whether the text has turned out to be XML, which has an editor of its own.
    has_met_xml: bool,
    pub(super) changed_values: u64,
    max_record: usize,
    /// A refusal that came up where none can be returned.
    pub(super) failure: Option<Error>,
}

/// What is known of a container on the path, so far.
struct Container<'e> {
    /// Its own layout, with the colon of its members once one has been seen.
    layout: Layout,
    children: usize,
    /// Whether a child may yet have to be laid out like the latest one.
    may_grow: bool,
    /// The gap before the latest child.
    lead: Gap,
    /// What is left of the gaps before a child that is being removed.
    before_removed: Option<Hole>,
    /// Whether the latest child that stays is an omitted entry, as in `[1,,2]`.
    follows_omitted: bool,
    new_children: Vec<NewChild<'e>>,
}

impl<'e, 'o> Editor<'e, 'o> {
    pub(super) fn new(edit: &'e Edit, output: Output<'o>, max_record: usize) -> Self {
        Self {
            edit,
            route: edit.target.route(),
            output,
            containers: Vec::new(),
            spare_text: Vec::new(),
            layout: Layout::compact(),
            is_replacing: false,
            is_scalar_root: false,
            is_appended_to: false,
            has_changed: false,
            has_met_xml: false,
            changed_values: 0,
            max_record,
            failure: None,
        }
    }

    fn note_change(&mut self) -> Outcome {
        self.has_changed = true;
        Outcome::Match
    }

    /// Puts `value`, inside a new container for each of `parents`, in place of the one at `place`.
    fn replace(
        &mut self,
        place: &Location<'_>,
        value: &NewValue,
        parents: &[Segment<'_>],
    ) -> Outcome {
        self.output.drop_from(place.tape, place.tape.offset_of(place.at.row));
        self.is_scalar_root = self.containers.is_empty() && value.is_scalar();
        if self.is_scalar_root {
            self.output.part_from_previous_root();
        }
        self.output.draft.write_new(|out| value.write_within(parents, &self.layout, out));
        self.is_replacing = true;
        self.note_change()
    }

    fn add(&mut self, child: NewChild<'e>) -> Outcome {
        if let Some(container) = self.containers.last_mut() {
            container.new_children.push(child);
        }
        self.note_change()
    }

    /// A set creates what its path misses, where it may. Anything else is an error.
    fn miss_on_route(
        &mut self,
        route: Route<'e>,
        place: &Location<'_>,
        miss: &Miss<'_>,
    ) -> Result<Outcome> {
        let (edit, at) = (self.edit, miss.segment);
        if matches!(edit.change, Change::Set(_))
            && (edit.creates || matches!(miss.obstacle, Obstacle::Object(_)))
        {
            route::check_new_names(route, miss)?;
        }
        match (&edit.change, miss.obstacle) {
            (Change::Remove, Obstacle::Other(Kind::Null)) => Ok(Outcome::Nothing),
            (Change::Set(value), Obstacle::Other(Kind::Null)) if edit.creates && at > 0 => {
                route::check_new_arrays(route, at, edit.growth_limit)?;
                Ok(self.replace(place, value.added(), &route.segments[at..]))
            }
            (_, Obstacle::Other(kind)) => Err(route::wrong_kind(route, at, kind)),
            _ if at + 1 < route.len() && !edit.creates => Err(route::missing_parent(route, miss)),
            (_, obstacle) => {
                if let (Obstacle::Array { length }, Some(index)) =
                    (obstacle, route.segments[at].index())
                {
                    let growth = failure::check_growth(length, index, edit.growth_limit);
                    growth.map_err(|error| route.error_at(at, error))?;
                }
                route::check_new_arrays(route, at + 1, edit.growth_limit)?;
                Ok(self.add(route.segments[at..].into()))
            }
        }
    }

    /// A JSONPath creates only its last name, and only once however many ways lead there.
    fn miss_last_name(&mut self, place: &Location<'_>, miss: &Miss<'_>) -> Outcome {
        let is_added = |name| {
            let added = self.containers.last().map_or(&[][..], |container| &container.new_children);
            added.iter().any(|child| child[0].name() == name)
        };
        match miss.name {
            Some(name) if place.plan.path.is_last_step(miss.segment) && !is_added(name) => {
                self.add(vec![Segment::property(name.to_owned())].into())
            }
            _ => Outcome::Nothing,
        }
    }
}

impl Container<'_> {
    /// What is left of the gaps around the child that has just been removed, if one has.
    fn gap_after_removal(
        &mut self,
        tape: &Tape<'_>,
        previous: usize,
        next: usize,
        is_last: bool,
    ) -> Option<Hole> {
        let mut hole = self.before_removed.take()?;
        hole.close(Gap::between(tape, previous, next), is_last, self.follows_omitted);
        Some(hole)
    }
}

/// Whether a comma goes is known only where a run of removals ends, so what follows it is held.
#[cold]
fn too_much_held(max_record: usize) -> Error {
    let why = format!(
        "the comments and blanks among the removed values up to here must be held, and take more than {max_record} bytes"
    );
    Error::new(ErrorKind::LimitExceeded, why).with_remedy(Remedy::RaiseMaxRecord)
}

impl Visitor for Editor<'_, '_> {
    fn wants(&self, _: &Plan) -> Wants {
        Wants::whole_roots(Order::DocumentOnce)
    }

    #[inline]
    fn is_full(&self) -> bool {
        self.has_met_xml
    }

    fn inside_match(&self) -> Inside {
        if let Change::Append(_) = self.edit.change { Inside::Enter } else { Inside::Pass }
    }

    fn reach(&mut self, place: &Location<'_>, _: Slot) -> Result<Outcome> {
        match (&self.edit.change, place.tape.kind(place.at.row)) {
            (Change::Set(value), old) => {
                let value = value.over(old).map_err(|error| place.locate(error))?;
                return Ok(self.replace(place, value, &[]));
            }
            (Change::Append(_), Kind::Array) => self.is_appended_to = true,
            (Change::Append(_), kind) => {
                let path = crate::error::quoted(MatchPath::of(place.steps()).as_str());
                let why =
                    format!("the match at {path} is {kind}, and only an array can be appended to");
                return Err(place.locate(Error::new(ErrorKind::WrongKind, why)));
            }
            (Change::Remove, _) if self.containers.is_empty() => {
                return Err(place.locate(Error::new(ErrorKind::Unsupported, ROOT_STAYS)));
            }
            (Change::Remove, _) => {}
        }
        Ok(self.note_change())
    }

    fn minds(&self, _: &Plan, stop: Stop) -> bool {
        let is_set = matches!(self.edit.change, Change::Set(_));
        match stop {
            Stop::Missing => is_set && (self.route.is_some() || self.edit.creates),
            _ => self.route.is_some(),
        }
    }

    fn miss(&mut self, place: &Location<'_>, miss: Miss<'_>) -> Result<Outcome> {
        Ok(match self.route {
            Some(route) => self.miss_on_route(route, place, &miss).unwrap_or_else(Outcome::Failure),
            None => self.miss_last_name(place, &miss),
        })
    }

    fn take_back(&mut self, _: usize) {
        self.has_changed = false;
    }

    fn end_value(&mut self, _: &Location<'_>) -> Result<()> {
        self.changed_values += u64::from(std::mem::take(&mut self.has_changed));
        self.layout = Layout::compact();
        Ok(())
    }
}

impl Gaps for Editor<'_, '_> {
    const SEES_GAPS: bool = true;

    fn open(&mut self, _: &Location<'_>) -> Result<()> {
        let is_appended_to = std::mem::take(&mut self.is_appended_to);
        self.containers.push(Container {
            layout: self.layout.clone(),
            children: 0,
            may_grow: !matches!(self.edit.change, Change::Remove),
            lead: Gap { text: std::mem::take(&mut self.spare_text), comma: None },
            before_removed: None,
            follows_omitted: false,
            new_children: Vec::from_iter(is_appended_to.then(|| vec![Segment::entry(0)].into())),
        });
        Ok(())
    }

    #[inline]
    fn child(
        &mut self,
        place: &Location<'_>,
        Child { previous, first, is_selected, is_match }: Child,
    ) {
        let (tape, value) = (place.tape, place.at.row);
        let Some(container) = self.containers.last_mut() else { return };
        let removes = matches!(self.edit.change, Change::Remove);
        container.children += 1;
        let merged = container.gap_after_removal(tape, previous, first, false);
        if is_match && removes {
            self.output.drop_from(tape, tape.token(previous).end());
            let hole = merged.unwrap_or_else(|| Hole::new(Gap::between(tape, previous, first)));
            if hole.gap.text.len() > self.max_record && self.failure.is_none() {
                self.failure = Some(place.locate(too_much_held(self.max_record)));
            }
            container.before_removed = Some(hole);
            return;
        }
        if let Some(merged) = merged {
            self.output.resume_with(tape, tape.offset_of(first), &merged.gap);
        }
        container.follows_omitted = tape.index.tags[value] == tag::OMITTED;
        // Only a selected child, or one that a new child may follow, has a layout to learn.
        if container.may_grow || (is_selected && !removes) {
            container.lead.copy_between(tape, previous, first);
            if first != value {
                container
                    .layout
                    .learn_colon(&tape.text()[tape.token(first).end()..tape.offset_of(value)]);
            }
            if is_selected {
                self.layout = container.layout.after(&container.lead);
                container.may_grow &= self.route.is_none();
            }
        }
    }

    #[inline]
    fn pass(&mut self, tape: &Tape<'_>, last: usize) {
        if std::mem::take(&mut self.is_replacing) {
            self.output.copy_from(tape, tape.token(last).end());
            self.output.parts_from_next_root = self.is_scalar_root;
        }
    }

    fn close(&mut self, place: &Location<'_>, previous: usize) -> Result<()> {
        let (tape, row) = (place.tape, place.at.row);
        let Some(mut container) = self.containers.pop() else { return Ok(()) };
        if let Some(merged) = container.gap_after_removal(tape, previous, row, true) {
            self.output.resume_with(tape, tape.offset_of(row), &merged.gap);
        }
        let Container { layout, lead, children, new_children, .. } = container;
        let (Some(first), Change::Set(value) | Change::Append(value)) =
            (new_children.first(), &self.edit.change)
        else {
            self.spare_text = lead.text;
            self.spare_text.clear();
            return Ok(());
        };
        let index = first[0].index().filter(|_| tape.index.tags[row] == b']');
        let nulls = index.map(|index| index.saturating_sub(children));
        let addition = Addition { value: value.added(), children: &new_children, nulls };
        let tail = Gap::between(tape, previous, row);
        self.output.drop_from(tape, tape.token(previous).end());
        match children {
            0 => addition.write_first(&tail, &layout, &mut self.output.draft),
            _ => addition.write_after(&lead, &tail, &layout, &mut self.output.draft),
        }
        self.output.copy_from(tape, tape.offset_of(row));
        Ok(())
    }

    fn hold_output(&mut self, is_in_doubt: bool) {
        self.output.out.is_closed = is_in_doubt;
    }
}

impl Reading for Editor<'_, '_> {
    fn before_read(&mut self, tape: &Tape<'_>, kept: usize, may_wait: bool) -> Result<()> {
        self.failure.take().map_or(Ok(()), Err)?;
        self.output.before_read(tape, kept, may_wait)
    }

    fn after_read(&mut self, tape: &Tape<'_>, dropped: usize, fresh: usize) -> Result<()> {
        self.has_met_xml = tape.is_xml;
        self.output.after_read(tape, dropped, fresh)
    }
}
