//! Changes the properties of structs, enums and tuples.

use super::{Goal, Writer, cannot_grow};
use crate::pojo::assemble::Source;
use crate::pojo::member::Member;
use crate::pojo::record::{Access, Form, Record};
use crate::pojo::reflect::{Boxed, Held, View, ViewMut};
use crate::pojo::step::describe;
use crate::pojo::{Pojo, failure};
use crate::{Error, ErrorKind, Result};

impl Writer<'_, '_, '_> {
    /// A record that has `try_from` is changed in a copy, which replaces it once it has passed.
    pub(super) fn in_record(&mut self, value: &mut dyn Pojo, at: usize) -> Result<()> {
        let View::Record(record) = value.pojo_view() else { return Ok(()) };
        let (described, builder) = (record.record_type(), &self.walk.builder);
        if !described.gate.may_refuse() {
            return self.in_unchecked_record(value, at);
        }
        let (mut copy, is_new) = (value.type_of().convert(value, builder)?, self.is_in_new_value);
        self.in_unchecked_record(&mut *copy, at)?;
        if self.has_changed || is_new {
            let checked = described.recheck(&*copy, (!is_new).then_some(&*value), builder)?;
            value.pojo_replace(checked, builder)?;
        }
        Ok(())
    }

    fn in_unchecked_record(&mut self, value: &mut dyn Pojo, at: usize) -> Result<()> {
        let ViewMut::Record(record) = value.pojo_view_mut() else { return Ok(()) };
        let (current, variant) = (record.variant_number(), record.variant());
        let without_secret =
            |number: usize| move |error| failure::unless_secret(&variant.fields[number], error);
        match record.record_type().member(current, &self.walk.route.segments[at]) {
            Member::Field(number) => {
                self.in_field(record, number, at).map_err(without_secret(number))
            }
            Member::Inside(number) if variant.fields[number].access != Access::ReadOnly => {
                self.through_field(record, number, at).map_err(without_secret(number))
            }
            Member::Itself if !self.acts_at(at) => self.enter(value, at),
            Member::Itself if self.goal == Goal::Set => self.switch_variant(value, current, at),
            Member::OtherVariant(other) if self.goal != Goal::Remove => {
                self.switch_variant(value, other, at)
            }
            Member::Beyond(length) if self.goal != Goal::Remove => {
                let grows = self.acts_at(at) || self.creates(|| failure::out_of_bounds(length))?;
                if grows { Err(cannot_grow(length)) } else { Ok(()) }
            }
            Member::Tag
                if self.goal == Goal::Set && self.acts_at(at) && record.record_type().is_enum =>
            {
                self.set_tag(value)
            }
            Member::OtherVariant(_) | Member::Beyond(_) => Ok(()),
            _ => self.only_read(value, at, "the property is read-only"),
        }
    }

    /// Applies segment `at` to a newtype's content or to a flattened field.
    fn through_field(&mut self, record: &mut dyn Record, number: usize, at: usize) -> Result<()> {
        if let Some(content) = record.field_mut(number) {
            return self.apply_inside(content, at);
        }
        let Held::Made(mut content) = record.field(number)? else { return Ok(()) };
        self.apply_inside(&mut *content, at)?;
        if self.has_changed { self.store_changed(record, number, content) } else { Ok(()) }
    }

    /// Stores a property that was read and then changed.
    fn store_changed(&self, record: &mut dyn Record, number: usize, changed: Boxed) -> Result<()> {
        record.check_round_trip(number)?;
        record.store(number, changed, &self.walk.builder)
    }

    fn in_field(&mut self, record: &mut dyn Record, number: usize, at: usize) -> Result<()> {
        let (field, builder) = (&record.variant().fields[number], &self.walk.builder);
        if !self.acts_at(at) {
            if field.access == Access::Direct
                && let Some(slot) = record.field_mut(number)
            {
                return self.enter(slot, at);
            }
            let changed =
                self.enter_computed(record.field(number)?, field.access == Access::Setter, at)?;
            return changed.map_or(Ok(()), |changed| self.store_changed(record, number, changed));
        }
        if field.access == Access::ReadOnly {
            return Err(failure::access("the property is read-only"));
        }
        if self.goal == Goal::Remove && !field.declared().is_nullable() {
            let why = format!("a property of the type `{}` cannot be empty", field.declared());
            return Err(failure::access(why));
        }
        let old = if let Some(slot) = record.field_mut(number) {
            Some(slot.pojo_replace(self.take_value(), builder)?)
        } else {
            let old = if let Ok(Held::Made(old)) = record.field(number) { Some(old) } else { None };
            record.store(number, self.take_value(), builder)?;
            old
        };
        self.note_change(old);
        Ok(())
    }

    /// Makes an enum the variant that the new value names, unless it is that already.
    fn set_tag(&mut self, value: &mut dyn Pojo) -> Result<()> {
        let View::Record(record) = value.pojo_view() else { return Ok(()) };
        let (old, builder) = (record.variant().name, &self.walk.builder);
        let name: String = builder.adopt(self.take_value())?;
        if name != old {
            value.pojo_replace(Box::new(name), builder)?;
        }
        self.note_change(Some(Box::new(old)));
        Ok(())
    }

    /// Makes an enum the variant that segment `at` names.
    fn switch_variant(&mut self, value: &mut dyn Pojo, variant: usize, at: usize) -> Result<()> {
        let View::Record(record) = value.pojo_view() else { return Ok(()) };
        let (described, builder) = (record.record_type(), &self.walk.builder);
        if self.acts_at(at) {
            let content = self.take_value();
            let is_whole = (*content).type_of() == value.type_of()
                && described.variants[variant].form != Form::Newtype;
            let fresh = if is_whole {
                content
            } else {
                described.make(variant, Source::Content(&*content), builder)?
            };
            let old = value.pojo_replace(fresh, builder)?;
            self.note_change(Some(old));
        } else if self.creates(|| other_variant(value))? {
            let mut fresh = self.create_variant(described, variant, at)?;
            self.apply(&mut *fresh, at)?;
            value.pojo_replace(fresh, builder)?;
            self.has_changed = true;
        }
        Ok(())
    }
}

fn other_variant(value: &dyn Pojo) -> Error {
    Error::new(ErrorKind::SegmentIsNull, format!("the value is {}", describe(value)))
        .with_remedy(crate::Remedy::CreateParents)
}
