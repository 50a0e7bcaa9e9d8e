//! Makes structs, enums and tuples: empty, or from the parts of another value.

use std::cell::Cell;

use super::build::{Builder, check_length, entries_of, misfit, misfit_because};
use super::checked::Gate;
use super::from_text::object_in_text;
use super::lens::Lens;
use super::node::PojoNode;
use super::record::{Field, Form, Record, RecordType, Tagging, Variant};
use super::reflect::{Boxed, View};
use super::shown::Sight;
use super::{Pojo, Ref, Type, failure};
use crate::error::quoted;
use crate::model::deserializer::within;
use crate::model::node::{Kind, Node};
use crate::{Error, ErrorKind, Map, Result};

/// The end of the message for a field that cannot be empty. Outer fields look for it, so that only
/// the innermost is named.
const SET_FIRST: &str = "must be set first";

/// What a variant is made from.
#[derive(Clone, Copy)]
pub(super) enum Source<'s> {
    /// Every field is empty.
    Nothing,
    /// The field of this number is given, and the others are empty.
    Field(usize, &'s dyn Pojo),
    /// A value that holds all the fields.
    Content(&'s dyn Pojo),
    /// Values to move into the fields of their numbers. The others are missing, as in a conversion.
    Parts(&'s [Cell<Option<Boxed>>]),
}

/// What stands for a field that is not given.
#[allow(missing_debug_implementations)]
pub enum Fallback<T> {
    /// An empty value in a record that is created, and null in one that is converted.
    None,
    /// This default if the type has one, and else an empty value.
    Always(fn() -> Option<T>),
    /// As `Always` in a record that is created, and as `None` in one that is converted.
    IfCreated(fn() -> Option<T>),
}

/// The values for one variant's stored fields, in order.
#[allow(missing_debug_implementations)]
pub struct Fields<'f> {
    builder: &'f Builder<'f>,
    owner: Type,
    variant: &'static Variant,
    given: Vec<Option<Ref<'f>>>,
    /// These come before what is given.
    parts: &'f [Cell<Option<Boxed>>],
    is_created: bool,
    next: usize,
}

impl Fields<'_> {
    /// The next field.
    pub fn take<T>(&mut self, lens: &Lens<T>, fallback: Fallback<T>) -> Result<T> {
        let (number, builder) = (self.next, self.builder);
        self.next += 1;
        let field = &self.variant.fields[number];
        let made = match (self.parts.get(number).and_then(Cell::take), &self.given[number]) {
            (Some(part), _) => (lens.adopt)(part, builder),
            (None, Some(value)) => (lens.convert)(&**value, builder),
            (None, None) => return self.missing(field, lens, fallback),
        };
        match made {
            Err(error) => Err(self.placed(field, failure::unless_secret(field, error))),
            made => made,
        }
    }

    fn missing<T>(&self, field: &Field, lens: &Lens<T>, fallback: Fallback<T>) -> Result<T> {
        let default = match fallback {
            Fallback::Always(default) => default(),
            Fallback::IfCreated(default) if self.is_created => default(),
            _ if self.is_created || field.declared().is_nullable() => None,
            _ if field.is_flattened => return (lens.convert)(&Map::new(), self.builder),
            _ => return Err(self.lacks(field)),
        };
        if let Some(default) = default {
            return Ok(default);
        }
        match (lens.blank)(self.builder) {
            Err(error) => Err(self.cannot_be_blank(field, error)),
            blank => blank,
        }
    }

    fn placed(&self, field: &Field, error: Error) -> Error {
        let has_place = self.variant.form != Form::Newtype && !field.is_flattened;
        if has_place { within(error, quoted(field.name)) } else { error }
    }

    fn lacks(&self, field: &Field) -> Error {
        failure::conversion(format_args!("`{}` needs a value for `{}`", self.owner, field.name))
    }

    fn cannot_be_blank(&self, field: &Field, error: Error) -> Error {
        match error.kind() {
            ErrorKind::Creation if !error.message().ends_with(SET_FIRST) => {
                error.and(format_args!(", so `{}` of `{}` {SET_FIRST}", field.name, self.owner))
            }
            _ => self.placed(field, error),
        }
    }

    /// The default of a skipped field.
    pub fn skipped<T>(&self, name: &str, default: Option<T>) -> Result<T> {
        let why = || format!("the skipped field `{name}` of `{}` has no default", self.owner);
        default.ok_or_else(|| failure::creation(why()))
    }

    /// The error for a variant that does not exist, as in an enum without any.
    pub fn no_variant<T>(&self) -> Result<T> {
        Err(failure::creation(format_args!("`{}` has no such variant", self.owner)))
    }
}

/// A record's default, or else a struct of empty fields.
pub fn create_record<T: Record + Pojo>(builder: &Builder<'_>) -> Result<T> {
    unboxed(T::described().create(builder))
}

/// Converts a variant's name, a map, a sequence, JSON text or a look-alike record.
pub fn convert_record<T: Record + Pojo>(source: &dyn Pojo, builder: &Builder<'_>) -> Result<T> {
    unboxed(T::described().convert(source, builder))
}

fn unboxed<T: Pojo>(made: Result<Boxed>) -> Result<T> {
    match made?.downcast() {
        Ok(record) => Ok(record),
        Err(_) => unreachable!("a description makes values of its own type"),
    }
}

impl RecordType {
    fn create(&self, builder: &Builder<'_>) -> Result<Boxed> {
        match (self.default_value)() {
            Some(default) => Ok(default),
            None if self.is_enum => Err(failure::creation(format_args!(
                "`{}` has no default; name a variant, or implement `Default`",
                self.owner()
            ))),
            None if self.gate.may_refuse() => {
                let empty = self.make(0, Source::Nothing, builder)?;
                self.recheck(&*empty, None, builder)
                    .map_err(|error| failure::cannot_be_empty(self.owner(), &error))
            }
            None => self.make(0, Source::Nothing, builder),
        }
    }

    fn convert(&self, source: &dyn Pojo, builder: &Builder<'_>) -> Result<Boxed> {
        match (self.downcast)(source) {
            Some(same) => self.make(same.variant_number(), Source::Content(source), builder),
            None if self.gate == Gate::Open => self.convert_parts(source, builder),
            None => self.convert_checked(source, builder),
        }
    }

    /// Converts field by field, without asking `try_from`.
    pub(super) fn convert_parts(&self, source: &dyn Pojo, builder: &Builder<'_>) -> Result<Boxed> {
        let variants = self.variants;
        if !self.is_enum {
            return self.make(0, Source::Content(source), builder);
        }
        let is_untagged = |&number: &usize| variants[number].tagging == Tagging::Untagged;
        let tagged = match variants.first().map_or(Tagging::External, |variant| variant.tagging) {
            Tagging::Untagged => Err(misfit(self.owner(), source)),
            tagging => self.convert_tagged(tagging, source, builder),
        };
        tagged.or_else(|error| {
            let untagged = |number| self.make(number, Source::Content(source), builder).ok();
            (0..variants.len()).filter(is_untagged).find_map(untagged).ok_or(error)
        })
    }

    fn convert_tagged(
        &self,
        tagging: Tagging,
        source: &dyn Pojo,
        builder: &Builder<'_>,
    ) -> Result<Boxed> {
        let named = |name: &str| {
            self.variant_named(name).ok_or_else(|| {
                let why = format!("`{}` has no variant {}", self.owner(), quoted(name));
                failure::among(ErrorKind::Conversion, why, name, self.variant_names())
            })
        };
        if let View::Text(name) = View::plain(source) {
            return match object_in_text(source) {
                Some(json) if self.variant_named(&name).is_none() => {
                    self.convert_tagged(tagging, &json?, builder)
                }
                _ => self.make(named(&name)?, Source::Nothing, builder),
            };
        }
        let node = PojoNode::seen(Ref::borrowed(source), Sight::Properties);
        let Some((tag, name)) = tagging.tag().and_then(|tag| Some((tag, node.member(tag)?))) else {
            let [(name, content)] = &*node.members().take(2).collect::<Vec<_>>() else {
                return Err(misfit(self.owner(), source));
            };
            return self.make(
                named(name)?,
                Source::Content(&*content.clone().into_ref()?),
                builder,
            );
        };
        let number = named(&name.into_ref()?.text()?)?;
        match tagging.content() {
            Some(content) => {
                if let Some((extra, _)) =
                    node.members().find(|(name, _)| name != tag && name != content)
                {
                    return Err(extra_member(self.owner(), &extra, vec![tag, content]));
                }
                let content = node.member(content).map_or(Ok(Ref::NULL), PojoNode::into_ref)?;
                self.make(number, Source::Content(&*content), builder)
            }
            None if self.variants[number].form == Form::Newtype => {
                let mut content = node.to_value()?;
                content.as_object_mut().map(|members| members.remove(tag));
                self.make(number, Source::Content(&content), builder)
            }
            None => self.make(number, Source::Content(source), builder),
        }
    }

    /// Makes a variant, without asking `try_from`.
    pub(super) fn make(
        &self,
        number: usize,
        source: Source<'_>,
        builder: &Builder<'_>,
    ) -> Result<Boxed> {
        let variant = &self.variants[number];
        // A field that is not given takes its value from the struct's default.
        let default = (!self.is_enum).then(self.default_value).flatten();
        let mut given = vec![None; variant.stored_count()];
        match source {
            Source::Nothing | Source::Parts(_) => {}
            Source::Field(number, value) => given[number] = Some(Ref::borrowed(value)),
            Source::Content(content) => self.sort_into_fields(number, content, &mut given)?,
        }
        if let Some(default) = default.as_deref().and_then(self.downcast) {
            for (number, slot) in given.iter_mut().enumerate().filter(|(_, slot)| slot.is_none()) {
                *slot = Some(Ref::present(default.field(number)?).unwrap_or(Ref::NULL));
            }
        }
        let (owner, is_created) =
            (self.owner(), matches!(source, Source::Nothing | Source::Field(..)));
        let parts = if let Source::Parts(parts) = source { parts } else { &[] };
        (self.assemble)(
            number,
            &mut Fields { builder, owner, variant, given, parts, is_created, next: 0 },
        )
    }

    /// Puts each part of `source` in the place of its field.
    fn sort_into_fields<'s>(
        &self,
        number: usize,
        source: &'s dyn Pojo,
        given: &mut [Option<Ref<'s>>],
    ) -> Result<()> {
        let variant = &self.variants[number];
        if let Some(same) = (self.downcast)(source).filter(|same| same.variant_number() == number) {
            for (number, slot) in given.iter_mut().enumerate() {
                *slot = Some(Ref::present(same.field(number)?).unwrap_or(Ref::NULL));
            }
            return Ok(());
        }
        if variant.form == Form::Newtype {
            given[0] = Some(Ref::borrowed(source));
            return Ok(());
        }
        let json = object_in_text(source)
            .filter(|_| variant.form == Form::Named && variant.passes_to.is_none());
        let parts = json.transpose()?.map_or(Ref::borrowed(source), Ref::owned);
        let node = PojoNode::seen(parts, Sight::Properties);
        match (variant.form, node.kind()) {
            (_, kind)
                if let Some(field) = variant.passes_to
                    && (kind != Kind::Object
                        || node.member(variant.fields[field].name).is_none()) =>
            {
                given[field] = Some(Ref::borrowed(source));
            }
            (Form::Unit, Kind::Null) => {}
            (Form::Unit, Kind::String) if source.text()? == variant.name => {}
            (Form::Tuple, Kind::Array | Kind::String) => {
                let entries = entries_of(self.owner(), source)?;
                check_length(self.owner(), entries.len(), given.len())?;
                given.iter_mut().zip(entries).for_each(|(slot, entry)| *slot = Some(entry));
            }
            (Form::Named | Form::Unit, Kind::Object) => self.sort_members(variant, &node, given)?,
            (Form::Named, Kind::String) => {
                return Err(misfit_because(
                    self.owner(),
                    source,
                    "write a JSON object, or set a field of it",
                ));
            }
            _ => return Err(misfit(self.owner(), source)),
        }
        Ok(())
    }

    fn sort_members<'s>(
        &self,
        variant: &Variant,
        object: &PojoNode<'s>,
        given: &mut [Option<Ref<'s>>],
    ) -> Result<()> {
        let twice = |number: usize| {
            failure::conversion(format_args!("`{}` is given twice", variant.fields[number].name))
        };
        let mut flat = vec![Map::new(); given.len()];
        for (name, value) in object.members() {
            let own = variant.field_named(&name).or_else(|| variant.field_aliased(&name));
            // A flattened field's own name may be a flat name as well.
            let is_flat =
                |number: usize| variant.fields[number].is_flattened && value.kind() != Kind::Object;
            match (own, variant.flattened_for(&name)) {
                (None, _) if variant.tagging.tag() == Some(&name) => {}
                (own, Some(number)) if own.is_none_or(is_flat) => {
                    flat[number].insert(name, value.to_value()?);
                }
                // A computed property is not stored, so its member is ignored.
                (Some(number), _) => {
                    if let Some(slot) = given.get_mut(number)
                        && slot.replace(value.into_ref()?).is_some()
                    {
                        return Err(twice(number));
                    }
                }
                (None, _) => {
                    return Err(extra_member(self.owner(), &name, variant.field_names()));
                }
            }
        }
        for (number, members) in
            flat.into_iter().enumerate().filter(|(_, members)| !members.is_empty())
        {
            if given[number].replace(Ref::owned(members)).is_some() {
                return Err(twice(number));
            }
        }
        Ok(())
    }
}

fn extra_member(owner: Type, name: &str, known: Vec<&str>) -> Error {
    let why = format!("`{owner}` has no property {}", quoted(name));
    failure::among(ErrorKind::Conversion, why, name, known)
}
