//! Withholds what serde's functions make of a value that has a field under `#[pojo(skip)]`.
//!
//! Such a function, or a `Serialize` by hand, can rename the field or work it into a text, and its
//! JSON does not tell. So that JSON is shown only if paths show all of it anyway: each scalar under
//! the same name, and each name as a name or a scalar.

use std::cell::OnceCell;
use std::collections::HashSet;

use super::skipped::holds_skipped;
use super::{Outline, Slot};
use crate::Value;
use crate::pojo::Ref;
use crate::pojo::record::{Field, Form, Record, Variant};

pub(super) fn withhold_the_rest(outline: &mut Outline, record: &dyn Record) {
    let judge = Judge { record, variant: record.variant(), outline, visible: OnceCell::new() };
    if !judge.passes(outline, "", None) {
        *outline = judge.censored(outline, "", None).unwrap_or_else(Outline::null);
    }
}

struct Judge<'r> {
    record: &'r dyn Record,
    variant: &'static Variant,
    outline: &'r Outline,
    /// Most outlines never need this.
    visible: OnceCell<Visible>,
}

/// What paths show of the fields that the outline does not show as they are stored.
#[derive(Default)]
struct Visible {
    /// Each with the name of the nearest member around it.
    scalars: HashSet<(String, String)>,
    names: HashSet<String>,
}

impl Judge<'_> {
    /// Whether all of `part` may be shown. It lies in the member `name`, and was written for `field`
    /// if that is known.
    fn passes(&self, part: &Outline, name: &str, field: Option<&Field>) -> bool {
        match part {
            Outline::Field(_) | Outline::Unread(_) => true,
            Outline::Json(json) => {
                json.is_null()
                    || json.as_str() == Some(self.variant.name)
                    || !self.was_given_skipped(field)
                    || self.visible().has(name, json)
            }
            Outline::Entries(entries) => entries.iter().all(|it| self.passes(it, name, field)),
            Outline::Members(slots) => slots.iter().all(|slot| {
                let (name, field) = self.place_of(slot);
                self.passes_name(slot) && self.passes(&slot.content, name, field)
            }),
        }
    }

    /// `part` without the members that do not pass, and with null for such entries.
    fn censored(&self, part: &Outline, name: &str, field: Option<&Field>) -> Option<Outline> {
        match part {
            Outline::Entries(entries) => {
                let entries = entries
                    .iter()
                    .map(|entry| self.censored(entry, name, field).unwrap_or_else(Outline::null));
                Some(Outline::Entries(entries.collect()))
            }
            Outline::Members(slots) => Some(Outline::object(slots.iter().filter_map(|slot| {
                let (name, field) = self.place_of(slot);
                let content = self.censored(&slot.content, name, field)?;
                self.passes_name(slot).then(|| Slot { content, ..slot.clone() })
            }))),
            _ => self.passes(part, name, field).then(|| part.clone()),
        }
    }

    fn place_of<'s>(&self, slot: &'s Slot) -> (&'s str, Option<&'static Field>) {
        let field = self.variant.field_named(&slot.name).map(|it| &self.variant.fields[it]);
        (&slot.name, field.filter(|field| field.is_rewritten && !slot.is_key))
    }

    fn passes_name(&self, slot: &Slot) -> bool {
        !slot.is_key || !self.was_given_skipped(None) || self.visible().names.contains(&*slot.name)
    }

    /// Whether the code that wrote for `field`, or for some unknown field, could reach a skipped one.
    fn was_given_skipped(&self, field: Option<&Field>) -> bool {
        let holds = |field: &Field| !field.is_computed && holds_skipped(field.serialized());
        let mut fields = self.variant.fields.iter();
        match field {
            _ if !self.variant.has_only_field_functions => {
                self.variant.has_skipped || fields.any(holds)
            }
            Some(field) => holds(field),
            None => fields.any(|field| (field.is_rewritten || field.is_flattened) && holds(field)),
        }
    }

    fn visible(&self) -> &Visible {
        self.visible.get_or_init(|| {
            let mut visible = Visible::default();
            let stored = self.variant.fields.iter().enumerate().take(self.variant.stored_count());
            for (number, field) in stored {
                visible.names.insert(field.name.into());
                // Looking into such a field too would double the work at each level.
                if self.outline.shows(number) {
                    continue;
                }
                let name = if self.variant.form == Form::Named { field.name } else { "" };
                let value = self.record.field(number).ok().and_then(Ref::present);
                if let Some(json) = value.and_then(|value| value.to_value().ok()) {
                    visible.add(name, &json);
                }
            }
            visible
        })
    }
}

impl Visible {
    fn add(&mut self, name: &str, json: &Value) {
        match json {
            Value::Array(entries) => entries.iter().for_each(|entry| self.add(name, entry)),
            Value::Object(members) => members.iter().for_each(|(name, value)| {
                self.names.insert(name.into());
                self.add(name, value);
            }),
            scalar => {
                self.names.insert(scalar.as_str().map_or_else(|| scalar.to_string(), Into::into));
                self.scalars.insert((name.into(), scalar.to_string()));
            }
        }
    }

    fn has(&self, name: &str, json: &Value) -> bool {
        match json {
            Value::Null => true,
            Value::Array(entries) => entries.iter().all(|entry| self.has(name, entry)),
            Value::Object(members) => members
                .iter()
                .all(|(name, value)| self.names.contains(name) && self.has(name, value)),
            scalar => self.scalars.contains(&(name.into(), scalar.to_string())),
        }
    }
}
