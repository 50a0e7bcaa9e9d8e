//! Removes the fields under `#[pojo(skip)]` from the JSON that a serde function has written.
//!
//! `serialize_with`, `with` and `into` write nested values through `Serialize` alone, which knows
//! nothing of `skip`. So their JSON is walked beside the declared types. Where a function has
//! changed the shape and a member matches no field, it is removed if any skipped field has its name.

use std::cell::OnceCell;
use std::rc::Rc;

use super::{Outline, Slot};
use crate::Value;
use crate::pojo::Type;
use crate::pojo::declared::MAX_NEWTYPES;
use crate::pojo::record::{Form, Record, RecordType, Tagging, Variant, Writing};
use crate::pojo::types::Shape;

pub(super) fn remove_from(outline: &mut Outline, record: &dyn Record) {
    Remover { owner: record.record_type(), variant: record.variant(), names: OnceCell::new() }
        .in_outline(outline);
}

struct Remover {
    owner: &'static RecordType,
    variant: &'static Variant,
    /// Most outlines never need these.
    names: OnceCell<Names>,
}

/// The names that a type, and every type inside it, may write.
#[derive(Default)]
struct Names {
    skipped: Vec<&'static str>,
    shown: Vec<&'static str>,
    /// Whether a skipped field is flattened. Any name that is not shown may then be one of its.
    has_unknown_skipped: bool,
}

/// What a member of a record's JSON stands for.
enum Meaning {
    Skipped,
    Field(Type),
    Other,
}

impl Names {
    fn add(&mut self, variant: &Variant) {
        if variant.form != Form::Tuple {
            self.skipped.extend(variant.skipped);
        }
        self.has_unknown_skipped |= variant.skips_flattened;
        self.shown.push(variant.serde_name);
        self.shown.extend(variant.tagging.tag().into_iter().chain(variant.tagging.content()));
        self.shown.extend(variant.fields.iter().map(|field| field.name));
    }
}

impl Remover {
    fn in_outline(&self, outline: &mut Outline) {
        match outline {
            Outline::Json(json) if self.variant.form == Form::Newtype => {
                self.in_value(Rc::make_mut(json), self.variant.fields[0].serialized());
            }
            Outline::Json(json) => self.in_record(Rc::make_mut(json), self.owner),
            Outline::Entries(entries) => {
                Rc::make_mut(entries).iter_mut().for_each(|entry| self.in_outline(entry));
            }
            Outline::Members(slots) => self.in_slots(slots),
            Outline::Field(_) | Outline::Unread(_) => {}
        }
    }

    fn in_slots(&self, slots: &mut Rc<[Slot]>) {
        let mut removed = Vec::new();
        for (at, Slot { name, content, .. }) in Rc::make_mut(slots).iter_mut().enumerate() {
            // A stored field is shown by its own `Pojo`, which leaves out what it skips.
            if matches!(content, Outline::Field(_)) || self.variant.tagging.tag() == Some(&**name) {
                continue;
            }
            match (self.meaning(std::slice::from_ref(self.variant), name), content) {
                (Meaning::Skipped, Outline::Json(_)) => removed.push(at),
                (Meaning::Field(declared), Outline::Json(json)) => {
                    self.in_value(Rc::make_mut(json), declared);
                }
                (_, content) => self.in_outline(content),
            }
        }
        if !removed.is_empty() {
            let kept = slots.iter().enumerate().filter(|(at, _)| !removed.contains(at));
            *slots = kept.map(|(_, slot)| slot.clone()).collect();
        }
    }

    fn in_value(&self, json: &mut Value, declared: Type) {
        match (shape_inside_newtypes(declared), json) {
            (Shape::Record(record), json) if skips_without_a_name(record, json) => {
                *json = Value::Null;
            }
            (Shape::Record(record), json) => self.in_record(json, record),
            (Shape::Sequence(inner) | Shape::Map(inner), Value::Array(entries)) => {
                entries.iter_mut().for_each(|entry| self.in_value(entry, inner));
            }
            (Shape::Map(inner), Value::Object(members)) => {
                members.iter_mut().for_each(|(_, value)| self.in_value(value, inner));
            }
            // The function may have written one entry alone, or all of them under keys.
            (Shape::Sequence(_), json) => self.by_name(json),
            _ => {}
        }
    }

    fn in_record(&self, json: &mut Value, record: &RecordType) {
        match (json, record.variants) {
            (Value::Array(entries), [tuple @ Variant { form: Form::Tuple, .. }])
                if entries.len() == tuple.stored_count() =>
            {
                for (entry, field) in entries.iter_mut().zip(tuple.fields) {
                    self.in_value(entry, field.serialized());
                }
            }
            (Value::Array(entries), _) => {
                entries.iter_mut().for_each(|entry| self.in_record(entry, record));
            }
            (Value::Object(members), variants) => members.retain(|name, value| {
                match self.meaning(variants, name) {
                    Meaning::Skipped => return false,
                    Meaning::Field(declared) => self.in_value(value, declared),
                    Meaning::Other => self.in_record(value, record),
                }
                true
            }),
            _ => {}
        }
    }

    fn by_name(&self, json: &mut Value) {
        match json {
            Value::Array(entries) => entries.iter_mut().for_each(|entry| self.by_name(entry)),
            Value::Object(members) => members.retain(|name, value| {
                self.by_name(value);
                !self.is_skipped_anywhere(name)
            }),
            _ => {}
        }
    }

    fn meaning(&self, variants: &[Variant], name: &str) -> Meaning {
        let field = |variant: &Variant| {
            let is_content = variant.form == Form::Newtype
                && variant.tagging == Tagging::External
                && variant.serde_name == name;
            let number = variant.field_named(name).or(is_content.then_some(0))?;
            Some(variant.fields[number].serialized())
        };
        match variants.iter().find_map(field) {
            _ if variants.iter().any(|variant| variant.skipped.contains(&name)) => Meaning::Skipped,
            Some(declared) => Meaning::Field(declared),
            None if self.is_skipped_anywhere(name) => Meaning::Skipped,
            None => Meaning::Other,
        }
    }

    fn is_skipped_anywhere(&self, name: &str) -> bool {
        let names = self.names.get_or_init(|| names_inside(self.owner));
        names.skipped.contains(&name) || (names.has_unknown_skipped && !names.shown.contains(&name))
    }
}

fn shape_inside_newtypes(declared: Type) -> Shape {
    let mut shape = declared.content_shape();
    for _ in 0..MAX_NEWTYPES {
        match shape {
            Shape::Record(RecordType { is_enum: false, variants: [only], .. })
                if only.form == Form::Newtype =>
            {
                shape = only.fields[0].serialized().content_shape();
            }
            _ => break,
        }
    }
    shape
}

/// Whether `json` may hold a skipped field that serde writes without a name, as in a tuple struct.
fn skips_without_a_name(record: &RecordType, json: &Value) -> bool {
    record.variants.iter().any(|variant| {
        !variant.skipped.is_empty()
            && (variant.form == Form::Tuple || variant.writing == Writing::Declared)
            && (variant.tagging != Tagging::External || json.get(variant.serde_name).is_some())
    })
}

fn names_inside(owner: &'static RecordType) -> Names {
    let mut names = Names::default();
    variants_inside(Shape::Record(owner)).into_iter().for_each(|variant| names.add(variant));
    names
}

/// Whether a value of this type can have a field under `#[pojo(skip)]`, at any depth.
pub(in crate::pojo) fn holds_skipped(declared: Type) -> bool {
    variants_inside(declared.content_shape()).iter().any(|variant| variant.has_skipped)
}

/// The variants of each record in a value of this shape, at any depth.
fn variants_inside(shape: Shape) -> Vec<&'static Variant> {
    let (mut variants, mut seen, mut waiting) = (Vec::new(), Vec::new(), Vec::new());
    let mut next = Some(shape);
    while let Some(shape) = next {
        let mut visit = |inner: Type| {
            if !seen.contains(&inner) {
                seen.push(inner);
                waiting.push(inner.content_shape());
            }
        };
        match shape {
            Shape::Sequence(inner) | Shape::Map(inner) => visit(inner),
            Shape::Record(record) => {
                variants.extend(record.variants);
                let fields = record.variants.iter().flat_map(|variant| variant.fields);
                fields.for_each(|field| visit(field.serialized()));
            }
            _ => {}
        }
        next = waiting.pop();
    }
    variants
}
