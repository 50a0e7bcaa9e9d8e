//! Runs a record's `Serialize` one level deep, and notes which of its fields it writes.

use std::any::type_name;
use std::borrow::Cow;
use std::cell::RefCell;
use std::ptr;

use serde::Serialize;

use super::{Outline, Sight, Slot, computed_slots, declared_field};
use crate::pojo::from_serialize::serde_json_value;
use crate::pojo::record::{Form, Record, RecordType, Tagging};
use crate::pojo::serializer::{Container, Name, Parts, Receiver, To, is_serde_json_text};
use crate::{Result, Value};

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
    record.observe(To(Observer { record, places: &record.places(), level: Level::Outer }))
}

/// A serializer never sees the field that is written in a record's place, only what that field
/// writes. So the field is serialized too, and the two are compared.
fn only_passes_on(record: &dyn Record) -> bool {
    let sketcher = Observer { record, places: &[], level: Level::Sketch };
    match (record.observe(To(sketcher)), record.observe_content(To(sketcher))) {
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

/// Receives what a record writes.
#[derive(Clone, Copy)]
#[allow(missing_debug_implementations)]
pub struct Observer<'o> {
    record: &'o dyn Record,
    places: &'o [Place],
    level: Level,
}

impl<'o> Observer<'o> {
    /// None for a field that paths skip.
    fn part<T: Serialize + ?Sized>(self, value: &T) -> Result<Option<Outline>> {
        match self.places.iter().find(|place| place.holds(value)) {
            _ if self.level == Level::Sketch => Ok(Some(Outline::Unread(type_name::<T>()))),
            Some(place) => Ok(place.number.map(Outline::Field)),
            None => Value::from_serialize(value).map(|json| Some(Outline::json(json))),
        }
    }

    /// The name that paths have for what serde calls `name`, if that is the current variant.
    fn variant_name(self, name: Name) -> Name {
        let variant = self.record.variant();
        if self.level != Level::Sketch && name == variant.serde_name { variant.name } else { name }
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

impl<'o> Receiver for Observer<'o> {
    type Ok = Outline;
    type Parts = Written<'o>;

    fn scalar(self, value: Value) -> Result<Outline> {
        Ok(Outline::json(value))
    }

    fn bytes(self, bytes: &[u8]) -> Result<Outline> {
        self.scalar(bytes.iter().copied().collect())
    }

    fn content<T: Serialize + ?Sized>(self, value: &T) -> Result<Outline> {
        Ok(self.part(value)?.unwrap_or_else(Outline::null))
    }

    fn unit_variant(self, name: Name) -> Result<Outline> {
        self.scalar(self.variant_name(name).into())
    }

    fn newtype_variant<T: Serialize + ?Sized>(self, name: Name, content: &T) -> Result<Outline> {
        Ok(Outline::object([Slot::named(self.variant_name(name), self.content(content)?)]))
    }

    fn open(self, container: Container, variant: Option<Name>) -> Result<Written<'o>> {
        Ok(Written {
            observer: self,
            container,
            variant,
            entries: Vec::new(),
            slots: Vec::new(),
            flattened_up_to: 0,
            has_flat_members: false,
        })
    }
}

/// The array or object that a record is writing.
#[allow(missing_debug_implementations)]
pub struct Written<'o> {
    observer: Observer<'o>,
    container: Container,
    variant: Option<Name>,
    entries: Vec<Outline>,
    slots: Vec<Slot>,
    /// The flattened fields before this number have their slots.
    flattened_up_to: usize,
    /// Whether serde has written any member of a flattened field.
    has_flat_members: bool,
}

impl Written<'_> {
    /// None for a member that is not shown by a slot of its own.
    fn slot<T: Serialize + ?Sized>(
        &mut self,
        name: Cow<'static, str>,
        value: &T,
    ) -> Result<Option<Slot>> {
        let observer = self.observer;
        let (variant, tagging) = (observer.record.variant(), observer.tagging());
        let mut named = observer.places.iter().filter(|_| observer.is_among_fields());
        Ok(match named.find(|place| place.serde_name == name) {
            Some(Place { number: None, .. }) => None,
            Some(place @ &Place { number: Some(number), .. }) => {
                self.flatten_up_to(number)?;
                let content = if place.holds(value) {
                    Outline::Field(number)
                } else {
                    observer.content(value)?
                };
                Some(Slot::named(variant.fields[number].name, content))
            }
            None if is_serde_json_text(&name) => {
                Some(Slot::flat("", Outline::json(serde_json_value(value)?)))
            }
            None if tagging.tag() == Some(&name) => {
                let tag = Value::from_serialize(value)?;
                let is_own = tag.as_str() == Some(variant.serde_name);
                Some(Slot::named(
                    name,
                    Outline::json(if is_own { variant.name.into() } else { tag }),
                ))
            }
            None if tagging.content() == Some(&name)
                && matches!(variant.form, Form::Named | Form::Tuple) =>
            {
                let inside = Observer { level: Level::Content, ..observer };
                Some(Slot::named(name, value.serialize(To(inside))?))
            }
            // This member comes from a flattened field, which tells its members itself.
            None if self.flattens_itself() => {
                self.has_flat_members = true;
                None
            }
            None => {
                let is_key = self.container == Container::Map && observer.level != Level::Sketch;
                observer.part(value)?.map(|content| Slot { is_key, ..Slot::named(name, content) })
            }
        })
    }

    /// Serde writes a variant with flattened fields as a map.
    fn flattens_itself(&self) -> bool {
        self.container == Container::Map
            && self.observer.is_among_fields()
            && self.observer.record.variant().flattens_itself
    }

    fn flatten_up_to(&mut self, end: usize) -> Result<()> {
        let record = self.observer.record;
        for number in self.flattened_up_to..end {
            let field = &record.variant().fields[number];
            if field.is_flattened
                && self.flattens_itself()
                && let Some(content) = declared_field(record, number, Sight::Shown)?
            {
                self.slots.push(Slot::flat(field.name, content));
            }
        }
        self.flattened_up_to = self.flattened_up_to.max(end);
        Ok(())
    }
}

impl Parts for Written<'_> {
    type Ok = Outline;

    fn entry<T: Serialize + ?Sized>(&mut self, entry: &T) -> Result<()> {
        self.observer.part(entry).map(|entry| self.entries.extend(entry))
    }

    fn member<T: Serialize + ?Sized>(&mut self, name: String, value: &T) -> Result<()> {
        self.slot(name.into(), value).map(|slot| self.slots.extend(slot))
    }

    fn field<T: Serialize + ?Sized>(&mut self, name: Name, value: Option<&T>) -> Result<()> {
        let Some(value) = value else { return Ok(()) };
        self.slot(name.into(), value).map(|slot| self.slots.extend(slot))
    }

    fn finish(mut self) -> Result<Outline> {
        let (observer, variant) = (self.observer, self.observer.record.variant());
        self.flatten_up_to(variant.stored_count())?;
        let omits_flat = self.flattens_itself() && !self.has_flat_members;
        let content = match &*self.slots {
            _ if self.container == Container::Sequence => Outline::Entries(self.entries.into()),
            [Slot { name, content, is_flat: true, .. }] if name.is_empty() => content.clone(),
            _ => {
                let computed = computed_slots(variant).filter(|_| observer.is_among_fields());
                let written = self.slots.into_iter().filter(|slot| !(omits_flat && slot.is_flat));
                Outline::object(written.chain(computed))
            }
        };
        Ok(match self.variant {
            Some(name) => Outline::object([Slot::named(observer.variant_name(name), content)]),
            None => content,
        })
    }
}
