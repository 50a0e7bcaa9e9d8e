//! Runs a record's `Serialize` one level deep, and notes which of its fields it writes.

use std::any::type_name;
use std::cell::RefCell;
use std::ptr;

use serde::ser::{self, Serialize, Serializer};

use super::{Outline, Sight, Slot, computed_slots, declared_field};
use crate::format::json;
use crate::model::from_serialize::{
    compound, containers_are, is_serde_json_text, member_name, serialize_scalars,
};
use crate::pojo::record::{Flattening, Form, Record, RecordType, Tagging};
use crate::{Dialect, Error, Result, Value};

/// Identifies a field by its address and type, which no other value shares while it is borrowed.
#[derive(Debug)]
pub struct Place {
    address: *const (),
    type_name: &'static str,
    serde_name: &'static str,
    /// None if paths skip it.
    number: Option<usize>,
}

impl Place {
    /// The place of `field`.
    pub fn of<T>(field: &T, serde_name: &'static str, number: Option<usize>) -> Self {
        Self {
            address: ptr::from_ref(field).cast(),
            type_name: type_name::<T>(),
            serde_name,
            number,
        }
    }

    fn holds<T: ?Sized>(&self, value: &T) -> bool {
        ptr::addr_eq(self.address, value) && self.type_name == type_name::<T>()
    }
}

thread_local! {
    /// A `Serialize` may itself call `to_value`, which must not call it again.
    static OBSERVED: RefCell<Vec<(*const (), *const RecordType)>> = const { RefCell::new(Vec::new()) };
}

/// Marks a record as being observed, until it is dropped.
struct ObservedGuard;

impl ObservedGuard {
    fn start(record: &dyn Record) -> Option<Self> {
        let key = (ptr::from_ref(record).cast(), ptr::from_ref(record.record_type()));
        let push = |observed: &RefCell<Vec<_>>| {
            let is_new = !observed.borrow().contains(&key);
            observed.borrow_mut().extend(is_new.then_some(key));
            is_new
        };
        OBSERVED.try_with(push).unwrap_or(true).then(|| Self)
    }
}

impl Drop for ObservedGuard {
    fn drop(&mut self) {
        let _ = OBSERVED.try_with(|observed| observed.borrow_mut().pop());
    }
}

/// The outline that the record's `Serialize` gives. None if it must be built from the attributes.
pub(super) fn observe(record: &dyn Record) -> Option<Result<Outline>> {
    let _guard = ObservedGuard::start(record)?;
    if record.variant().passes_to.is_some() && only_passes_on(record) {
        return None;
    }
    record.observe(Observer { record, places: &record.places(), level: Level::Outer })
}

/// A serializer never sees the field that is written in a record's place, only what that field
/// writes. So the field is serialized too, and the two are compared.
fn only_passes_on(record: &dyn Record) -> bool {
    let sketcher = Observer { record, places: &[], level: Level::Sketch };
    match (record.observe(sketcher), record.observe_content(sketcher)) {
        (Some(Ok(Outline::Members(whole))), Some(Ok(Outline::Members(content)))) => {
            let tags = usize::from(record.variant().tagging.tag().is_some());
            whole.get(tags..) == Some(&content)
        }
        (Some(Ok(whole)), Some(Ok(content))) => whole == content,
        (Some(Err(_)), Some(Err(_))) => true,
        _ => false,
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Level {
    Outer,
    /// Inside the content of an adjacently tagged enum.
    Content,
    /// Only the names and types of the parts are noted.
    Sketch,
}

/// The serializer that a record is given.
#[derive(Clone, Copy)]
#[allow(missing_debug_implementations)]
pub struct Observer<'o> {
    record: &'o dyn Record,
    places: &'o [Place],
    level: Level,
}

impl<'o> Observer<'o> {
    fn scalar(self, value: Value) -> Result<Outline> {
        Ok(Outline::json(value))
    }

    /// None for a field that paths skip.
    fn part<T: Serialize + ?Sized>(self, value: &T) -> Result<Option<Outline>> {
        match self.places.iter().find(|place| place.holds(value)) {
            _ if self.level == Level::Sketch => Ok(Some(Outline::Unread(type_name::<T>()))),
            Some(place) => Ok(place.number.map(Outline::Field)),
            None => Value::from_serialize(value).map(|json| Some(Outline::json(json))),
        }
    }

    fn content<T: Serialize + ?Sized>(self, value: &T) -> Result<Outline> {
        Ok(self.part(value)?.unwrap_or_else(|| Outline::json(Value::Null)))
    }

    /// The name that paths have for what serde calls `name`, if that is the current variant.
    fn variant_name(self, name: &'static str) -> &'static str {
        let variant = self.record.variant();
        if self.level != Level::Sketch && name == variant.serde_name { variant.name } else { name }
    }

    fn open(self, variant: Option<&'static str>, gathered: Gathered) -> Result<Parts<'o>> {
        Ok(Parts {
            observer: self,
            variant,
            gathered,
            key: String::new(),
            flattened_up_to: 0,
            has_flat_members: false,
        })
    }

    /// The tagging, where its tag may stand among the members that are being written.
    fn tagging(self) -> Tagging {
        if self.level == Level::Outer { self.record.variant().tagging } else { Tagging::Untagged }
    }

    /// Whether the members that are being written are the variant's named fields.
    fn is_among_fields(self) -> bool {
        let variant = self.record.variant();
        self.level != Level::Sketch
            && self.tagging().content().is_none()
            && variant.passes_to.is_none()
            && matches!(variant.form, Form::Named | Form::Unit)
    }
}

impl<'o> Serializer for Observer<'o> {
    type Ok = Outline;
    type Error = Error;

    containers_are!(Parts<'o>);
    serialize_scalars!();

    fn serialize_bytes(self, bytes: &[u8]) -> Result<Outline> {
        self.scalar(bytes.iter().copied().collect())
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<Outline> {
        self.content(value)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        value: &T,
    ) -> Result<Outline> {
        self.content(value)
    }

    fn serialize_unit_variant(
        self,
        _: &'static str,
        _: u32,
        name: &'static str,
    ) -> Result<Outline> {
        self.scalar(self.variant_name(name).into())
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        name: &'static str,
        value: &T,
    ) -> Result<Outline> {
        Ok(Outline::object([Slot::named(self.variant_name(name), self.content(value)?)]))
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Parts<'o>> {
        self.open(None, Gathered::Entries(Vec::new()))
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        name: &'static str,
        _: usize,
    ) -> Result<Parts<'o>> {
        self.open(Some(name), Gathered::Entries(Vec::new()))
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Parts<'o>> {
        self.open(None, Gathered::Members { slots: Vec::new(), is_map: true })
    }

    fn serialize_struct(self, _: &'static str, _: usize) -> Result<Parts<'o>> {
        self.open(None, Gathered::Members { slots: Vec::new(), is_map: false })
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        name: &'static str,
        _: usize,
    ) -> Result<Parts<'o>> {
        self.open(Some(name), Gathered::Members { slots: Vec::new(), is_map: false })
    }
}

/// The array or object that a record is writing.
#[allow(missing_debug_implementations)]
pub struct Parts<'o> {
    observer: Observer<'o>,
    variant: Option<&'static str>,
    gathered: Gathered,
    key: String,
    /// The flattened fields before this number have their slots.
    flattened_up_to: usize,
    /// Whether serde has written any member of a flattened field.
    has_flat_members: bool,
}

enum Gathered {
    Entries(Vec<Outline>),
    Members { slots: Vec<Slot>, is_map: bool },
}

impl Parts<'_> {
    fn entry<T: Serialize + ?Sized>(&mut self, entry: &T) -> Result<()> {
        if let Gathered::Entries(entries) = &mut self.gathered {
            entries.extend(self.observer.part(entry)?);
        }
        Ok(())
    }

    fn key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        member_name(key).map(|name| self.key = name)
    }

    fn value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let name = std::mem::take(&mut self.key);
        self.field(&name, Some(value))
    }

    fn field<T: Serialize + ?Sized>(&mut self, name: &str, value: Option<&T>) -> Result<()> {
        let (observer, Some(value)) = (self.observer, value) else { return Ok(()) };
        let (variant, tagging) = (observer.record.variant(), observer.tagging());
        let mut named = observer.places.iter().filter(|_| observer.is_among_fields());
        let slot = match named.find(|place| place.serde_name == name) {
            Some(Place { number: None, .. }) => return Ok(()),
            Some(place @ &Place { number: Some(number), .. }) => {
                self.flatten_up_to(number)?;
                let content = if place.holds(value) {
                    Outline::Field(number)
                } else {
                    observer.content(value)?
                };
                Slot::named(variant.fields[number].name, content)
            }
            None if is_serde_json_text(name) => {
                Slot::flat("", Outline::json(json::parse(&member_name(value)?, Dialect::Relaxed)?))
            }
            None if tagging.tag() == Some(name) => {
                let tag = Value::from_serialize(value)?;
                let is_own = tag.as_str() == Some(variant.serde_name);
                Slot::named(
                    name.to_owned(),
                    Outline::json(if is_own { variant.name.into() } else { tag }),
                )
            }
            None if tagging.content() == Some(name)
                && matches!(variant.form, Form::Named | Form::Tuple) =>
            {
                Slot::named(
                    name.to_owned(),
                    value.serialize(Observer { level: Level::Content, ..observer })?,
                )
            }
            // This member comes from a flattened field, which tells its members itself.
            None if self.flattens_itself() => {
                self.has_flat_members = true;
                return Ok(());
            }
            None => match observer.part(value)? {
                Some(content) => {
                    let is_key = matches!(self.gathered, Gathered::Members { is_map: true, .. })
                        && observer.level != Level::Sketch;
                    Slot { is_key, ..Slot::named(name.to_owned(), content) }
                }
                None => return Ok(()),
            },
        };
        self.push(slot);
        Ok(())
    }

    fn push(&mut self, slot: Slot) {
        if let Gathered::Members { slots, .. } = &mut self.gathered {
            slots.push(slot);
        }
    }

    /// Serde writes a variant with flattened fields as a map.
    fn flattens_itself(&self) -> bool {
        matches!(self.gathered, Gathered::Members { is_map: true, .. })
            && self.observer.is_among_fields()
            && self.observer.record.variant().flattening == Flattening::Own
    }

    fn flatten_up_to(&mut self, end: usize) -> Result<()> {
        let record = self.observer.record;
        for number in self.flattened_up_to..end {
            let field = &record.variant().fields[number];
            if field.is_flattened
                && self.flattens_itself()
                && let Some(content) = declared_field(record, number, Sight::Shown)?
            {
                self.push(Slot::flat(field.name, content));
            }
        }
        self.flattened_up_to = self.flattened_up_to.max(end);
        Ok(())
    }

    fn finish(mut self) -> Result<Outline> {
        let (observer, variant) = (self.observer, self.observer.record.variant());
        self.flatten_up_to(variant.stored_count())?;
        let omits_flat = self.flattens_itself() && !self.has_flat_members;
        let content = match self.gathered {
            Gathered::Entries(entries) => Outline::Entries(entries.into()),
            Gathered::Members { slots, .. } => match &*slots {
                [Slot { name, content, is_flat: true, .. }] if name.is_empty() => content.clone(),
                _ => {
                    let computed = computed_slots(variant).filter(|_| observer.is_among_fields());
                    let written = slots.into_iter().filter(|slot| !(omits_flat && slot.is_flat));
                    Outline::object(written.chain(computed))
                }
            },
        };
        Ok(match self.variant {
            Some(name) => Outline::object([Slot::named(observer.variant_name(name), content)]),
            None => content,
        })
    }
}

compound!(Parts<'_>, Outline);
