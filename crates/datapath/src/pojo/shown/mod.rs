//! What a record looks like as JSON, one level at a time.
//!
//! Where a type is `Serialize`, that code says which members there are: an [`Observer`] runs it and
//! recognizes the record's own fields without going into them. So hand-written code counts as much
//! as attributes do, and each field is still shown by its own `Pojo`. Where a type is not known to
//! be `Serialize`, as a generic one seldom is, the outline is built from the attributes.

mod observer;
mod skipped;
mod vouched;

use std::borrow::Cow;
use std::rc::Rc;

use serde::Serializer;

pub use observer::{Observer, Place};
pub(super) use skipped::holds_skipped;

use super::from_serialize::ValueMaker;
use super::record::{Form, Record, Tagging, Variant, Writing};
use super::reflect::View;
use super::serializer::To;
use super::{Pojo, failure};
use crate::{Error, Result, Value};

/// Which parts of a record are seen.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Sight {
    /// What serde writes, and the computed properties. Nothing else may be printed.
    Shown,
    /// Every stored field, in serde's layout.
    Stored,
    /// Every property under its own name, to fill another record.
    Properties,
}

/// A record's JSON, down to its fields.
#[derive(Debug, Clone, PartialEq)]
#[allow(missing_docs)]
pub enum Outline {
    Field(usize),
    Json(Rc<Value>),
    Entries(Rc<[Outline]>),
    Members(Rc<[Slot]>),
    /// A value of the type that has this name, which was not looked at.
    Unread(&'static str),
}

/// A member of an object.
#[derive(Debug, Clone, PartialEq)]
pub struct Slot {
    pub(super) name: Cow<'static, str>,
    pub(super) content: Outline,
    /// Whether the content's members stand in its place. The name is used if it is no object.
    pub(super) is_flat: bool,
    /// Whether the name is a map's key, and so may be data.
    is_key: bool,
}

impl Slot {
    fn named(name: impl Into<Cow<'static, str>>, content: Outline) -> Self {
        Self { name: name.into(), content, is_flat: false, is_key: false }
    }

    fn flat(name: &'static str, content: Outline) -> Self {
        Self { name: name.into(), content, is_flat: true, is_key: false }
    }
}

/// What serde makes of a field.
#[derive(Debug)]
#[allow(missing_docs)]
pub enum Shown {
    AsStored,
    Hidden,
    As(Value),
}

impl From<Value> for Shown {
    fn from(json: Value) -> Self {
        Self::As(json)
    }
}

/// What a `serialize_with` function is given.
pub fn json_serializer() -> impl Serializer<Ok = Value, Error = Error> {
    To(ValueMaker::ROOT)
}

/// Stands in for the `serialize` that a `with` module lacks.
pub fn unserialized<T, S>(_: &T, _: S) -> Result<Shown> {
    Ok(Shown::AsStored)
}

impl Outline {
    pub(super) fn of(record: &dyn Record, sight: Sight) -> Result<Self> {
        if sight != Sight::Shown {
            return declared(record, sight);
        }
        let variant = record.variant();
        let mut outline = match variant.writing {
            Writing::Refused => Err(failure::conversion(format_args!(
                "serde does not write the variant `{}`",
                variant.name
            ))),
            Writing::Declared => declared(record, sight),
            Writing::Observed => {
                observer::observe(record).unwrap_or_else(|| declared(record, sight))
            }
            Writing::Opaque => observer::observe(record).unwrap_or(Ok(Self::null())),
        }?;
        skipped::remove_from(&mut outline, record);
        vouched::withhold_the_rest(&mut outline, record);
        Ok(outline)
    }

    fn json(value: impl Into<Value>) -> Self {
        Self::Json(Rc::new(value.into()))
    }

    fn null() -> Self {
        Self::json(Value::Null)
    }

    fn object(slots: impl IntoIterator<Item = Slot>) -> Self {
        Self::Members(slots.into_iter().collect())
    }

    /// Whether the field is shown as it is stored.
    pub(super) fn shows(&self, number: usize) -> bool {
        match self {
            Self::Field(shown) => *shown == number,
            Self::Entries(entries) => entries.iter().any(|entry| entry.shows(number)),
            Self::Members(slots) => slots.iter().any(|slot| slot.content.shows(number)),
            Self::Json(_) | Self::Unread(_) => false,
        }
    }

    /// What serde writes under a name in place of the field.
    pub(super) fn stand_in(&self, name: &str) -> Option<&Value> {
        let Self::Members(slots) = self else { return None };
        slots.iter().find_map(|slot| match &slot.content {
            Self::Json(json) => (slot.name == name).then_some(&**json),
            other => other.stand_in(name),
        })
    }
}

/// Whether `value` is a record that holds something which serde does not show as it is.
pub(super) fn hides_a_field(value: &dyn Pojo) -> bool {
    let View::Record(record) = value.pojo_view() else { return false };
    (0..record.variant().stored_count()).any(|number| hides(record, number))
}

/// Whether the field holds something which serde does not show as it is.
pub(super) fn hides(record: &dyn Record, number: usize) -> bool {
    !record.variant().fields[number].is_computed
        && !record.field(number).is_ok_and(|field| field.is_null())
        && !Outline::of(record, Sight::Shown).is_ok_and(|outline| outline.shows(number))
}

fn computed_slots(variant: &Variant) -> impl Iterator<Item = Slot> {
    let computed = variant.fields.iter().enumerate().filter(|(_, field)| field.is_computed);
    computed.map(|(number, field)| Slot::named(field.name, Outline::Field(number)))
}

/// None if the field is left out.
fn declared_field(record: &dyn Record, number: usize, sight: Sight) -> Result<Option<Outline>> {
    Ok(match if sight == Sight::Shown { record.shown(number)? } else { Shown::AsStored } {
        Shown::AsStored => Some(Outline::Field(number)),
        Shown::Hidden => None,
        Shown::As(json) => Some(Outline::json(json)),
    })
}

/// The variant without its tag. None if that leaves nothing.
fn declared_content(record: &dyn Record, sight: Sight) -> Result<Option<Outline>> {
    let (variant, field) = (record.variant(), |number| declared_field(record, number, sight));
    let stored = 0..variant.stored_count();
    match variant.form {
        _ if let Some(number) = variant.passes_to.filter(|_| sight != Sight::Properties) => {
            field(number)
        }
        Form::Newtype => field(0),
        Form::Tuple => {
            let entries = stored.filter_map(|number| field(number).transpose());
            Ok(Some(Outline::Entries(entries.collect::<Result<_>>()?)))
        }
        Form::Unit if !matches!(variant.tagging, Tagging::Internal { .. }) => Ok(None),
        Form::Named | Form::Unit => {
            let mut slots = Vec::new();
            for (number, described) in stored.zip(variant.fields) {
                let is_flat = described.is_flattened && sight != Sight::Properties;
                let slot = |content| Slot { is_flat, ..Slot::named(described.name, content) };
                slots.extend(field(number)?.map(slot));
            }
            slots.extend(computed_slots(variant).filter(|_| sight != Sight::Stored));
            Ok(Some(Outline::object(slots)))
        }
    }
}

/// The outline that the attributes give.
fn declared(record: &dyn Record, sight: Sight) -> Result<Outline> {
    let (variant, content) = (record.variant(), declared_content(record, sight)?);
    let tagging = match variant.tagging {
        _ if sight == Sight::Properties && !record.record_type().is_enum => Tagging::Untagged,
        Tagging::Adjacent { .. } if sight == Sight::Properties => Tagging::External,
        tagging => tagging,
    };
    let name = || Outline::json(variant.name);
    let tag = tagging.tag().map(|tag| Slot::named(tag, name())).into_iter();
    Ok(match (tagging, content) {
        (Tagging::Untagged, content) => content.unwrap_or_else(Outline::null),
        (Tagging::External, None) => name(),
        (Tagging::External, Some(content)) => Outline::object([Slot::named(variant.name, content)]),
        (Tagging::Internal { .. }, Some(Outline::Members(slots))) => {
            Outline::object(tag.chain(slots.iter().cloned()))
        }
        (Tagging::Internal { .. }, content) => {
            Outline::object(tag.chain(content.map(|content| Slot::flat(variant.name, content))))
        }
        (Tagging::Adjacent { content: name, .. }, content) => {
            Outline::object(tag.chain(content.map(|content| Slot::named(name, content))))
        }
    })
}
