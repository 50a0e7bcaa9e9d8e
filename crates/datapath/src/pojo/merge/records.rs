//! Merges into structs, enums and tuples, and makes new ones.

use std::cell::Cell;

use indexmap::IndexMap;
use indexmap::map::Entry;

use super::patch::Patch;
use super::{Merger, without_value};
use crate::pojo::assemble::Source;
use crate::pojo::checked::Gate;
use crate::pojo::member::Member;
use crate::pojo::path::Segment;
use crate::pojo::record::{Access, Form, Record, RecordType, Tagging};
use crate::pojo::reflect::{Boxed, Held, View, ViewMut};
use crate::pojo::{Pojo, Type, failure};
use crate::{ErrorKind, Result};

/// Each field's patch by the field's number, with the name that it was given under. A newtype's
/// content and a flattened field have none.
type Parts = IndexMap<usize, (Option<String>, Patch)>;

impl Merger {
    pub(super) fn lay_on_record(&mut self, value: &mut dyn Pojo, mut patch: Patch) -> Result<()> {
        let View::Record(record) = value.pojo_view() else { return Ok(()) };
        let (described, current) = (record.record_type(), record.variant_number());
        if self
            .named_variant(value.type_of(), described, &mut patch)?
            .is_some_and(|it| it != current)
            || needs_conversion(described, current, &patch)
        {
            return self.replace(value, patch);
        }
        // Only its members tell which untagged variant a patch is for.
        let is_untagged = described.is_enum
            && described.variants.iter().any(|variant| variant.tagging == Tagging::Untagged);
        let spare = is_untagged.then(|| patch.clone());
        let laid = if described.gate.may_refuse() {
            let mut copy = value.type_of().convert(value, &self.builder)?;
            self.lay_on_fields(&mut *copy, patch)?;
            let checked = described.recheck(&*copy, Some(value), &self.builder)?;
            value.pojo_replace(checked, &self.builder).map(drop)
        } else {
            self.lay_on_fields(value, patch)
        };
        match (laid, spare) {
            (Err(error), Some(patch)) => self.replace(value, patch).or(Err(error)),
            (laid, _) => laid,
        }
    }

    fn lay_on_fields(&mut self, value: &mut dyn Pojo, patch: Patch) -> Result<()> {
        let owner = value.type_of();
        let ViewMut::Record(record) = value.pojo_view_mut() else { return Ok(()) };
        let mut parts = Parts::new();
        self.sort(owner, record.record_type(), record.variant_number(), patch, &mut parts)?;
        self.lay_parts(owner, record, parts)
    }

    fn lay_parts(&mut self, owner: Type, record: &mut dyn Record, parts: Parts) -> Result<()> {
        for (number, (name, patch)) in parts {
            let field = &record.variant().fields[number];
            self.at(name.as_deref(), patch, |this, patch| {
                let laid = this.lay_on_field(owner, record, number, patch);
                laid.map_err(|error| failure::unless_secret(field, error))
            })?;
        }
        Ok(())
    }

    fn lay_on_field(
        &mut self,
        owner: Type,
        record: &mut dyn Record,
        number: usize,
        mut patch: Patch,
    ) -> Result<()> {
        let field = &record.variant().fields[number];
        if field.access == Access::ReadOnly {
            return Err(failure::access("the property is read-only"));
        }
        if !field.declared().is_nullable() && patch.take_null() {
            let default = self.default_of_field(owner, record, number)?;
            match record.field_mut(number) {
                Some(slot) => drop(slot.pojo_replace(default, &self.builder)?),
                None => record.store(number, default, &self.builder)?,
            }
        }
        if let Some(slot) = record.field_mut(number) {
            return self.lay(slot, patch);
        }
        if patch.is_empty() {
            return Ok(());
        }
        let is_hidden = patch.has_hidden_text();
        let new = if patch.whole.is_some() {
            self.make(field.declared(), patch)?
        } else {
            record.check_round_trip(number)?;
            let Held::Made(mut copy) = record.field(number)?.detach(&self.builder)? else {
                return Ok(());
            };
            self.lay(&mut *copy, patch)?;
            copy
        };
        record.store(number, new, &self.builder).map_err(|error| match is_hidden {
            true => without_value(error, field.serialized()),
            false => error,
        })
    }

    fn default_of_field(&self, owner: Type, record: &dyn Record, number: usize) -> Result<Boxed> {
        if let Some(default) = self.default_of(owner)
            && let View::Record(default) = default.pojo_view()
            && default.variant_number() == record.variant_number()
            && let Held::Made(value) = default.field(number)?.detach(&self.builder)?
        {
            return Ok(value);
        }
        Err(failure::conversion(format_args!("this cannot be null, and `{owner}` has no default")))
    }

    pub(super) fn make_record(
        &mut self,
        owner: Type,
        described: &RecordType,
        mut patch: Patch,
    ) -> Result<Boxed> {
        let named = self.named_variant(owner, described, &mut patch)?;
        let number = named.or((!described.is_enum).then_some(0)).filter(|&number| {
            described.gate == Gate::Open && !needs_conversion(described, number, &patch)
        });
        let Some(number) = number else { return self.convert(owner, &patch) };
        let (variant, mut parts) = (&described.variants[number], Parts::new());
        let is_hidden = patch.has_hidden_text();
        self.sort(owner, described, number, patch, &mut parts)?;
        let fields = Vec::from_iter((0..variant.stored_count()).map(|_| Cell::new(None)));
        if variant.form == Form::Newtype && parts.is_empty() {
            fields[0].set(self.default_of(variant.fields[0].declared().unwrapped()));
        }
        let (stored, computed): (Parts, Parts) =
            parts.into_iter().partition(|&(number, _)| number < fields.len());
        for (number, (name, mut patch)) in stored {
            let field = &variant.fields[number];
            if !field.declared().is_nullable() && patch.take_null() && patch.is_empty() {
                continue;
            }
            fields[number].set(Some(self.at(name.as_deref(), patch, |this, patch| {
                let made = this.make(field.declared(), patch);
                made.map_err(|error| failure::unless_secret(field, error))
            })?));
        }
        // Only now does serde see the JSON for a `#[pojo(serde)]` field, and it may quote that.
        let may_quote = is_hidden
            && variant
                .fields
                .iter()
                .any(|it| it.access == Access::Setter && it.declared().is_any());
        let mut new = described
            .make(number, Source::Parts(&fields), &self.builder)
            .map_err(|error| if may_quote { without_value(error, owner) } else { error })?;
        if let ViewMut::Record(record) = new.pojo_view_mut() {
            self.lay_parts(owner, record, computed)?;
        }
        Ok(new)
    }

    /// The variant that `patch` names. What earlier layers said of another one is dropped.
    fn named_variant(
        &mut self,
        owner: Type,
        described: &RecordType,
        patch: &mut Patch,
    ) -> Result<Option<usize>> {
        let tagging = described.variants.first().filter(|_| described.is_enum).map(|it| it.tagging);
        let Some(tag) = tagging.and_then(Tagging::tag) else {
            let named = patch.members().filter_map(|(name, member)| {
                Some((member.origin.layer, described.variant_named(name)?))
            });
            let is_field = |number: usize| {
                let name = described.variants[number].name;
                described.variants.iter().any(|variant| variant.field_named(name).is_some())
            };
            let last = named.filter(|&(_, number)| !is_field(number)).max();
            if let (Some((layer, _)), Some(members)) = (last, &mut patch.members) {
                members.retain(|name, member| {
                    member.origin.layer == layer || described.variant_named(name).is_none()
                });
            }
            return Ok(last.map(|(_, number)| number));
        };
        let given = patch.members.as_ref().and_then(|members| members.get(tag)).cloned();
        let Some(given) = given else { return Ok(None) };
        patch.keep_since(given.whole.as_ref().map_or(0, |whole| whole.changed_in));
        self.at(Some(tag), given, |_, given| {
            let name = given.to_value();
            let name = name.as_str().unwrap_or_default();
            described.variant_named(name).map(Some).ok_or_else(|| {
                let why = format!("`{owner}` has no such variant");
                failure::among(ErrorKind::Conversion, why, name, described.variant_names())
            })
        })
    }

    /// Gives each member of `patch` to its field in a variant.
    fn sort(
        &mut self,
        owner: Type,
        described: &RecordType,
        variant: usize,
        patch: Patch,
        parts: &mut Parts,
    ) -> Result<()> {
        for (name, patch) in patch.into_members() {
            let (number, name, patch) = match described.member(variant, &Segment::of_name(&name)) {
                Member::Field(number) => (number, Some(name), patch),
                Member::Inside(number) => (number, None, patch.under(name)),
                Member::Tag => continue,
                Member::Itself if patch.whole.is_none() => {
                    self.sort(owner, described, variant, patch, parts)?;
                    continue;
                }
                Member::Unknown if patch.origin.ignores_unknown => continue,
                other => {
                    let error = match other {
                        Member::Beyond(length) => failure::out_of_bounds(length).with_remedy(None),
                        Member::Unknown => {
                            let fields = described.variants[variant].field_names();
                            let known = fields.into_iter().chain(described.variant_names());
                            failure::unknown_property(format_args!("`{owner}`"), &name, known)
                        }
                        _ => {
                            failure::conversion(format_args!("`{owner}` is one variant at a time"))
                        }
                    };
                    return self.at(Some(&name), patch, |_, _| Err(error));
                }
            };
            match parts.entry(number) {
                Entry::Occupied(earlier) => earlier.into_mut().1.absorb(patch),
                Entry::Vacant(place) => drop(place.insert((name, patch))),
            }
        }
        Ok(())
    }
}

/// Whether `patch` gives a variant's content whole, or may be in the shape of the type that `from`
/// or `try_from` names.
fn needs_conversion(described: &RecordType, variant: usize, patch: &Patch) -> bool {
    patch.members().any(|(name, member)| match described.member(variant, &Segment::of_name(name)) {
        Member::Itself => member.whole.is_some(),
        Member::Unknown => described.gate != Gate::Open && !member.origin.ignores_unknown,
        _ => false,
    })
}
