//! What it means where the path of an edit misses in XML: new elements and attributes, or an error.

use super::markup::{self, unsupported};
use super::prefixes::Prefixes;
use super::splice::Tail;
use super::{XmlEditor, check_own, supplied_error};
use crate::edit::route;
use crate::engine::explain::Obstacle;
use crate::engine::{Location, Miss, Outcome};
use crate::model::node::{CONTENT, Role};
use crate::pojo::failure;
use crate::pojo::path::Route;
use crate::tape::xml;
use crate::{ErrorKind, Map, Remedy, Result, Value};

impl XmlEditor<'_> {
    /// A set creates what its path misses, where it may. Anything else is an error.
    pub(super) fn miss_on_route(
        &mut self,
        route: Route<'_>,
        place: &Location<'_>,
        miss: &Miss<'_>,
    ) -> Result<Outcome> {
        let at = miss.segment;
        if self.is_set() {
            route::check_new_names(route, miss)?;
        }
        let is_parent = at + 1 < route.len() && !self.edit.creates;
        let first = match miss.obstacle {
            Obstacle::RepeatedElement => return Err(route::repeated_element(route)),
            Obstacle::Other(kind)
                if !is_empty_element(place)
                    && !self.gains_attribute(place, at + 1 == route.len()) =>
            {
                return Err(route::wrong_kind(route, at, kind));
            }
            Obstacle::Other(_) if !self.is_set() => return Ok(Outcome::Nothing),
            Obstacle::Other(_) if is_parent => {
                let error = failure::of_kind(ErrorKind::SegmentIsNull, "the element is empty");
                return Err(route.error_at(at, error.with_remedy(Remedy::CreateParents)));
            }
            Obstacle::Object(names) if self.elements.len() == 1 => {
                let names = names();
                let why = format!(
                    "the document has no such top element ({}), and cannot have a second",
                    names.listing()
                );
                return Err(route.error_at(at, unsupported(why).with_remedy(names.nearest())));
            }
            Obstacle::Array { length }
                if self.elements.len() == 1 || route.segments[at].index() != Some(length) =>
            {
                return Err(route.error_at(at, failure::out_of_bounds(length)));
            }
            _ if is_parent => return Err(route::missing_parent(route, miss)),
            Obstacle::Array { .. } => at - 1,
            _ => at,
        };
        let names = new_names(route, first, at, &self.prefixes, self.edit.makes_attributes)?;
        self.add(place, miss, names).map_err(|error| route.error_at(at, error))
    }

    /// A JSONPath creates only its last name, and only in an element that it does not change too.
    pub(super) fn miss_last_name(
        &mut self,
        place: &Location<'_>,
        miss: &Miss<'_>,
    ) -> Result<Outcome> {
        let has_room = match miss.obstacle {
            Obstacle::Object(_) => {
                matches!(&self.elements[..], [_, .., last] if last.new_text.is_none())
            }
            Obstacle::Other(_) => is_plain_element(place),
            _ => false,
        };
        match miss.name {
            Some(name) if has_room && place.plan.path.is_last_step(miss.segment) => {
                let is_plain = matches!(miss.obstacle, Obstacle::Other(_));
                if name == CONTENT && is_plain && !is_empty_element(place) {
                    let why =
                        "the element has only text, which is set without `content` after its name";
                    return Err(unsupported(why));
                }
                self.add(place, miss, vec![name.into()])
            }
            _ => Ok(Outcome::Nothing),
        }
    }

    /// Whether the element at `place`, which has only text, gets the name that `is_last` as an attribute.
    fn gains_attribute(&self, place: &Location<'_>, is_last: bool) -> bool {
        is_last && self.edit.makes_attributes == Some(true) && is_plain_element(place)
    }

    /// Notes a new member, in which the further `names` lead to the value. That happens only once,
    /// however many ways lead to it.
    fn add(
        &mut self,
        place: &Location<'_>,
        miss: &Miss<'_>,
        names: Vec<String>,
    ) -> Result<Outcome> {
        let (Some((name, inner)), Some(value)) = (names.split_first(), self.value.clone()) else {
            return Ok(Outcome::Nothing);
        };
        let value =
            inner.iter().rfold(value, |value, name| Value::Object(Map::from_iter([(name, value)])));
        let has_it = |members: &[(String, Value)]| members.iter().any(|(it, _)| it == name);
        match (miss.obstacle, self.elements.last_mut()) {
            (Obstacle::Other(_), _) | (_, None) => {
                check_own(place.tape, place.at.row)?;
                if !has_it(&self.new_in_scalar) {
                    self.new_in_scalar.push((name.clone(), value));
                }
            }
            (_, Some(element)) if element.is_supplied => return Err(supplied_error(&element.name)),
            (_, Some(element))
                if has_it(&element.new_children) || has_it(&element.new_attributes) => {}
            (Obstacle::Array { .. }, Some(element)) => {
                element.new_children.push((name.clone(), value))
            }
            _ => self.add_member(name, value)?,
        }
        Ok(self.count(true))
    }

    /// Notes a member for the innermost element, all of whose own have been met.
    pub(super) fn add_member(&mut self, name: &str, value: Value) -> Result<()> {
        let [_, .., element] = &mut self.elements[..] else {
            return Err(unsupported("a document cannot have a second top element"));
        };
        let is_bare = element.has_attributes && !element.has_elements && !element.has_text;
        if element.is_supplied {
            return Err(supplied_error(&element.name));
        } else if name == CONTENT
            && value.kind().is_scalar()
            && !element.has_elements
            && element.new_children.is_empty()
        {
            // Beside attributes alone, `content` is the element's own text.
            element.new_text = Some(markup::text_of(&value)?);
        } else if name != CONTENT
            && value.kind().is_scalar()
            && self.edit.makes_attributes.unwrap_or(is_bare)
        {
            self.prefixes.check_name(name, Role::Attribute)?;
            element.new_attributes.push((name.into(), value));
        } else {
            self.prefixes.check_name(name, Role::Element)?;
            element.new_children.push((name.into(), value));
        }
        Ok(())
    }
}

/// Whether the value at `place` is an element without attributes and children.
fn is_plain_element(place: &Location<'_>) -> bool {
    let (tape, row) = (place.tape, place.at.row);
    row >= 2 && xml::role(tape, row - 1) == Role::Element && tape.kind(row).is_scalar()
}

/// Whether it is such an element, is written where it stands, and has no text either.
fn is_empty_element(place: &Location<'_>) -> bool {
    let (tape, row) = (place.tape, place.at.row);
    is_plain_element(place)
        && check_own(tape, row).is_ok()
        && !markup::has_text(&tape.text()[Tail::of_scalar(tape, row, false).content])
}

/// The names of the elements that the segments from `first` on create. After segment `missing`,
/// an index can only be the 0 that names a lone element.
fn new_names(
    route: Route<'_>,
    first: usize,
    missing: usize,
    prefixes: &Prefixes,
    makes_attributes: Option<bool>,
) -> Result<Vec<String>> {
    let (mut names, mut follows_name) = (Vec::new(), false);
    for (at, segment) in route.segments.iter().enumerate().skip(first) {
        let outcome = match segment.index() {
            Some(index) if follows_name && (index == 0 || at == missing) => Ok(()),
            Some(_) if follows_name => Err(failure::out_of_bounds(0)),
            _ => {
                let may_be_attribute = at + 1 == route.len() && makes_attributes != Some(false);
                let role = if may_be_attribute { Role::Attribute } else { Role::Element };
                prefixes
                    .check_name(segment.name(), role)
                    .map(|()| names.push(segment.name().into()))
            }
        };
        outcome.map_err(|error| route.error_at(at, error))?;
        follows_name = segment.index().is_none();
    }
    Ok(names)
}
