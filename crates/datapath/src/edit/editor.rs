//! Decides what becomes of the place where an edit's path ends, or where it misses. JSON is changed
//! on the spot. For YAML and TOML the changes are recorded, and made when their document has ended.

use std::borrow::Cow;

use super::addition::NewChild;
use super::change::{Change, Counts, Renaming};
use super::json::{JsonSplicer, Rows};
use super::new_value::NewValue;
use super::output::Output;
use super::recording::{Recording, within};
use super::revision::{Fate, Key, Revision, Stored};
use super::target::ROOT_STAYS;
use super::{Edit, EditValue, route};
use crate::engine::explain::Obstacle;
use crate::engine::{
    Child, Gaps, Inside, Location, Miss, Outcome, Reading, Slot, Updater, Visitor, Wants,
};
use crate::error::quoted;
use crate::plan::{Order, Plan, Stop};
use crate::pojo::failure;
use crate::pojo::path::{Route, Segment};
use crate::tape::Tape;
use crate::{Error, ErrorKind, Kind, MatchPath, Result, Value};

pub(super) struct Editor<'e> {
    edit: &'e Edit,
    /// None if the path is a JSONPath.
    route: Option<Route<'e>>,
    pub(super) json: JsonSplicer<'e>,
    /// It takes the place of the splicer.
    pub(super) recording: Option<Recording>,
    /// For a rename, one for each container that the walk is inside.
    renamings: Vec<Renaming>,
    updater: Updater,
    /// Whether the walk has come to an array that gets a new entry.
    is_appended_to: bool,
    /// Whether it has come to a member.
    is_at_member: bool,
    /// Of the roots that have ended, and of the current one.
    pub(super) counts: Counts,
    in_root: Counts,
    /// A refusal that came up where none can be returned.
    pub(super) failure: Option<Error>,
}

impl<'e> Editor<'e> {
    pub(super) fn new(edit: &'e Edit, output: Output, max_record: usize) -> Self {
        Self {
            edit,
            route: edit.target.route(),
            json: JsonSplicer::new(output, max_record),
            recording: None,
            renamings: Vec::new(),
            updater: Updater::new(),
            is_appended_to: false,
            is_at_member: false,
            counts: Counts::default(),
            in_root: Counts::default(),
            failure: None,
        }
    }

    fn count(&mut self, is_changed: bool) -> Outcome {
        self.in_root = Counts { roots: 1, values: self.in_root.values + u64::from(is_changed) };
        Outcome::Match
    }

    /// Puts a `meaning` of `value`, inside a new container for each of `parents`, at `place`.
    fn replace(
        &mut self,
        place: &Location<'_>,
        (value, meaning): (&EditValue, &NewValue),
        parents: &[Segment<'_>],
    ) -> Result<Outcome> {
        match &mut self.recording {
            None => self.json.replace(place.tape, place.at.row, meaning, parents),
            Some(recording) => {
                let stored = value.stored(meaning)?;
                let stored = Stored { value: within(parents, stored.value), ..stored };
                *recording.fate(place, 0)? = Fate::of(Revision::Replace(stored));
            }
        }
        Ok(self.count(true))
    }

    /// Adds what `segments` name to the container that closes at `place`, unless that has been done.
    fn add(
        &mut self,
        place: &Location<'_>,
        obstacle: Obstacle<'_>,
        segments: Cow<'e, [Segment<'e>]>,
    ) -> Result<Outcome> {
        let Change::Set(value) = &self.edit.change else { return Ok(Outcome::Nothing) };
        let Some(recording) = &mut self.recording else {
            if self.json.has_added(segments[0].name()) {
                return Ok(Outcome::Nothing);
            }
            self.json.add(NewChild { segments, value: Cow::Borrowed(value.added()) });
            return Ok(self.count(true));
        };
        let key = match (obstacle, segments[0].index()) {
            (Obstacle::Array { length }, Some(index)) => {
                for _ in length..index {
                    recording.add(place, 1, Key::END, Value::Null.into())?;
                }
                Key::END
            }
            _ => Key::Name(segments[0].name().into()),
        };
        let stored = value.stored(value.added())?;
        let stored = Stored { value: within(&segments[1..], stored.value), ..stored };
        Ok(if recording.add(place, 1, key, stored)? { self.count(true) } else { Outcome::Nothing })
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
                self.replace(place, (value, value.added()), &route.segments[at..])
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
                self.add(place, obstacle, route.segments[at..].into())
            }
        }
    }

    fn change(&mut self, place: &Location<'_>) -> Result<Outcome> {
        let (edit, tape, row) = (self.edit, place.tape, place.at.row);
        let wrong_kind = |what: &dyn std::fmt::Display, only: &str| {
            let path = quoted(MatchPath::of(place.steps()).as_str());
            Error::new(
                ErrorKind::WrongKind,
                format!("the match at {path} is {what}, and only {only}"),
            )
        };
        match (&edit.change, &mut self.recording) {
            (Change::Set(value), _) => {
                return self.replace(place, (value, value.over(tape.kind(row))?), &[]);
            }
            (Change::Append(_), _) if tape.kind(row) != Kind::Array => {
                return Err(wrong_kind(&tape.kind(row), "an array can be appended to"));
            }
            (Change::Append(_), None) => self.is_appended_to = true,
            (Change::Append(value), Some(recording)) => {
                recording.add(place, 0, Key::END, value.stored(value.added())?)?;
            }
            (Change::Remove, _) if place.steps().next().is_none() => {
                return Err(Error::new(ErrorKind::Unsupported, ROOT_STAYS));
            }
            (Change::Remove, Some(recording)) => *recording.fate(place, 0)? = Fate::REMOVED,
            (Change::Rename(_), _) if !self.is_at_member => {
                return Err(wrong_kind(&"no member of an object", "that has a name"));
            }
            (Change::Rename(name), Some(recording)) => {
                recording.fate(place, 0)?.new_name = Some(name.clone());
            }
            // The splicer has been told with the child.
            (Change::Remove | Change::Rename(_), None) => {}
            (Change::Computed(computed), recording) => {
                match (computed.revision(place, &mut self.updater, edit.is_forced)?, recording) {
                    (None, _) => return Ok(self.count(false)),
                    (Some(revision), None) => self.json.revise(tape, row, &revision)?,
                    (revision, Some(recording)) => recording.fate(place, 0)?.inner = revision,
                }
            }
        }
        Ok(self.count(true))
    }

    #[inline]
    fn meet_child(&mut self, tape: &Tape<'_>, rows: Rows, child: Child) -> Result<()> {
        self.is_at_member = rows.first != rows.value;
        let new_name = match (&self.edit.change, self.renamings.last_mut()) {
            (Change::Rename(name), Some(renaming)) if self.is_at_member => {
                renaming.meet(&tape.name(rows.first), child.is_match, name)?.then_some(name)
            }
            _ => None,
        };
        if let Some(recording) = &mut self.recording {
            if self.is_at_member {
                recording.meet_member(&tape.name(rows.first));
            }
            return Ok(());
        }
        match self.edit.change {
            Change::Remove if child.is_match => self.json.remove_child(tape, rows)?,
            Change::Remove | Change::Rename(_) => {
                self.json.keep_child(tape, rows, false);
                new_name.inspect(|name| self.json.rename(tape, rows.first, name));
            }
            _ => {
                self.json.keep_child(tape, rows, child.is_selected);
                if child.is_selected && self.route.is_some() {
                    self.json.stop_growing();
                }
            }
        }
        Ok(())
    }
}

impl Visitor for Editor<'_> {
    fn wants(&self, _: &Plan) -> Wants {
        Wants {
            holds_matches: matches!(self.edit.change, Change::Computed(_)),
            paths: self.edit.asks_where() || self.recording.is_some(),
            ..Wants::whole_roots(Order::DocumentOnce)
        }
    }

    fn inside_match(&self) -> Inside {
        match self.edit.change {
            Change::Append(_) => Inside::Enter,
            Change::Rename(_) => Inside::Search,
            _ => Inside::Pass,
        }
    }

    fn reach(&mut self, place: &Location<'_>, _: Slot) -> Result<Outcome> {
        self.change(place).map_err(|error| place.locate(error))
    }

    fn minds(&self, _: &Plan, stop: Stop) -> bool {
        let is_set = matches!(self.edit.change, Change::Set(_));
        match stop {
            Stop::Missing => is_set && (self.route.is_some() || self.edit.creates),
            _ => self.route.is_some(),
        }
    }

    fn miss(&mut self, place: &Location<'_>, miss: Miss<'_>) -> Result<Outcome> {
        let outcome = match (self.route, miss.name) {
            (Some(route), _) => self.miss_on_route(route, place, &miss),
            // A JSONPath creates only its last name.
            (None, Some(name)) if place.plan.path.is_last_step(miss.segment) => {
                self.add(place, miss.obstacle, vec![Segment::property(name.to_owned())].into())
            }
            (None, _) => Ok(Outcome::Nothing),
        };
        Ok(outcome.unwrap_or_else(Outcome::Failure))
    }

    fn take_back(&mut self, _: usize) {
        self.in_root = Counts::default();
    }

    fn end_value(&mut self, _: &Location<'_>) -> Result<()> {
        let Counts { roots, values } = std::mem::take(&mut self.in_root);
        self.counts =
            Counts { roots: self.counts.roots + roots, values: self.counts.values + values };
        self.is_at_member = false;
        self.recording.as_mut().map_or_else(|| self.json.end_root(), Recording::end_root);
        Ok(())
    }
}

impl Gaps for Editor<'_> {
    const SEES_GAPS: bool = true;
    const NAMES_REPEAT: Option<bool> = Some(false);

    fn open(&mut self, _: &Location<'_>, _: bool) -> Result<()> {
        let change = &self.edit.change;
        self.renamings.extend(matches!(change, Change::Rename(_)).then(Renaming::default));
        match &mut self.recording {
            Some(recording) => recording.open(),
            None => self.json.open(matches!(change, Change::Set(_) | Change::Append(_))),
        }
        if let (true, Change::Append(value)) = (std::mem::take(&mut self.is_appended_to), change) {
            let (segments, value) = (vec![Segment::entry(0)].into(), Cow::Borrowed(value.added()));
            self.json.add(NewChild { segments, value });
        }
        Ok(())
    }

    #[inline]
    fn child(&mut self, place: &Location<'_>, child: Child) {
        let rows = Rows { previous: child.previous, first: child.first, value: place.at.row };
        if let Err(error) = self.meet_child(place.tape, rows, child) {
            self.failure.get_or_insert_with(|| place.locate(error));
        }
    }

    #[inline]
    fn pass(&mut self, tape: &Tape<'_>, last: usize) {
        self.json.pass(tape, last);
    }

    fn close(&mut self, place: &Location<'_>, previous: usize) -> Result<()> {
        self.renamings.pop();
        self.recording.iter_mut().for_each(Recording::close);
        self.json.close(place.tape, previous, place.at.row);
        Ok(())
    }

    fn hold_output(&mut self, is_in_doubt: bool) {
        self.json.output.out.is_closed = is_in_doubt;
    }
}

impl Reading for Editor<'_> {
    fn before_read(&mut self, tape: &Tape<'_>, kept: usize, may_wait: bool) -> Result<()> {
        self.failure.take().map_or(Ok(()), Err)?;
        match self.recording {
            Some(_) => Ok(()),
            None => self.json.output.before_read(tape, kept, may_wait),
        }
    }

    fn after_read(&mut self, tape: &Tape<'_>, dropped: usize, fresh: usize) -> Result<()> {
        match self.recording {
            Some(_) => Ok(()),
            None => self.json.output.after_read(tape, dropped, fresh),
        }
    }
}
