//! Changes the properties of structs, enums and tuples.

use super::{Goal, Writer, cannot_grow};
use crate::pojo::record::{Access, Form, Member, Record};
use crate::pojo::reflect::{Held, View, ViewMut};
use crate::pojo::step::describe;
use crate::pojo::{Pojo, failure};
use crate::{Error, ErrorKind, Result};

impl Writer<'_, '_, '_> {
    pub(super) fn in_record(&mut self, value: &mut dyn Pojo, at: usize) -> Result<()> {
        let ViewMut::Record(record) = value.pojo_view_mut() else { return Ok(()) };
        let (current, variant) = (record.variant_number(), record.variant());
        match record.record_type().member(current, &self.walk.route.segments[at]) {
            Member::Field(number) => self.in_field(record, number, at),
            Member::InContent
                if variant.fields[0].access == Access::Direct
                    && let Some(content) = record.field_mut(0) =>
            {
                if !content.is_null() {
                    self.apply(content, at)
                } else if self.creates(failure::null_segment)? {
                    let mut fresh = content.type_of().create(&self.walk.builder)?;
                    self.apply(&mut *fresh, at)?;
                    content.pojo_replace(fresh, &self.walk.builder).map(drop)
                } else {
                    Ok(())
                }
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
            Member::Tag if self.goal == Goal::Set && self.acts_at(at) => self.set_tag(value),
            Member::OtherVariant(_) | Member::Beyond(_) => Ok(()),
            _ => self.only_read(value, at, "the property is read-only"),
        }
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
            return changed.map_or(Ok(()), |changed| record.store(number, changed, builder));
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
                (described.make)(variant, Some(&*content), builder)?
            };
            let old = value.pojo_replace(fresh, builder)?;
            self.note_change(Some(old));
        } else if self.creates(|| other_variant(value))? {
            let mut fresh = (described.make)(variant, None, builder)?;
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
