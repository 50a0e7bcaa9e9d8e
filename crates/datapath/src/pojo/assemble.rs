//! Makes structs, enums and tuples: empty, or from the parts of another value.

use std::cell::Cell;

use super::build::{Builder, check_length, entries_of, misfit, misfit_because};
use super::checked::{self, Gate};
use super::from_text::object_in_text;
use super::lens::Lens;
use super::node::PojoNode;
use super::record::{Form, Record, Tagging, Variant};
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
        let (given, field) = (&self.given[self.next], &self.variant.fields[self.next]);
        let part = self.parts.get(self.next).and_then(Cell::take);
        self.next += 1;
        let placed = |error| match self.variant.form {
            Form::Newtype => error,
            _ if field.is_flattened => error,
            _ => within(error, quoted(field.name)),
        };
        if let Some(part) = part {
            let adopted = (lens.adopt)(part, self.builder);
            return adopted.map_err(|error| placed(failure::unless_secret(field, error)));
        }
        let blank = || {
            (lens.blank)(self.builder).map_err(|error| match error.kind() {
                ErrorKind::Creation if !error.message().ends_with(SET_FIRST) => {
                    error.and(format_args!(", so `{}` of `{}` {SET_FIRST}", field.name, self.owner))
                }
                _ => placed(error),
            })
        };
        let or_blank = |default: Option<T>| default.map_or_else(blank, Ok);
        match (given, fallback) {
            (Some(value), _) => (lens.convert)(&**value, self.builder)
                .map_err(|error| placed(failure::unless_secret(field, error))),
            (None, Fallback::Always(default)) => or_blank(default()),
            (None, Fallback::IfCreated(default)) if self.is_created => or_blank(default()),
            (None, _) if self.is_created || field.declared().is_nullable() => or_blank(None),
            (None, _) if field.is_flattened => (lens.convert)(&Map::new(), self.builder),
            (None, _) => Err(failure::conversion(format_args!(
                "`{}` needs a value for `{}`",
                self.owner, field.name
            ))),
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
    match T::default_value() {
        Some(default) => Ok(default),
        None if T::described().is_enum => Err(failure::creation(format_args!(
            "`{}` has no default; name a variant, or implement `Default`",
            Type::of::<T>()
        ))),
        None if T::described().gate.may_refuse() => {
            let empty = assemble::<T>(0, Source::Nothing, builder)?;
            checked::recheck(&empty, None, builder).map_err(failure::cannot_be_empty::<T>)
        }
        None => assemble(0, Source::Nothing, builder),
    }
}

/// Converts a variant's name, a map, a sequence, JSON text or a look-alike record.
pub fn convert_record<T: Record + Pojo>(source: &dyn Pojo, builder: &Builder<'_>) -> Result<T> {
    match source.downcast_ref::<T>() {
        Some(same) => assemble(same.variant_number(), Source::Content(same), builder),
        None if T::described().gate == Gate::Open => convert_parts(source, builder),
        None => checked::convert(source, builder),
    }
}

/// Converts field by field, without asking `try_from`.
pub(super) fn convert_parts<T: Record + Pojo>(
    source: &dyn Pojo,
    builder: &Builder<'_>,
) -> Result<T> {
    let variants = T::described().variants;
    if !T::described().is_enum {
        return assemble(0, Source::Content(source), builder);
    }
    let is_untagged = |&number: &usize| variants[number].tagging == Tagging::Untagged;
    let tagged = match variants.first().map_or(Tagging::External, |variant| variant.tagging) {
        Tagging::Untagged => Err(misfit::<T>(source)),
        tagging => convert_tagged(tagging, source, builder),
    };
    tagged.or_else(|error| {
        let untagged = |number| assemble(number, Source::Content(source), builder).ok();
        (0..variants.len()).filter(is_untagged).find_map(untagged).ok_or(error)
    })
}

fn convert_tagged<T: Record + Pojo>(
    tagging: Tagging,
    source: &dyn Pojo,
    builder: &Builder<'_>,
) -> Result<T> {
    let described = T::described();
    let named = |name: &str| {
        described.variant_named(name).ok_or_else(|| {
            let why = format!("`{}` has no variant {}", Type::of::<T>(), quoted(name));
            failure::among(ErrorKind::Conversion, why, name, described.variant_names())
        })
    };
    if let View::Text(name) = View::plain(source) {
        return match object_in_text(source) {
            Some(json) if described.variant_named(&name).is_none() => {
                convert_tagged(tagging, &json?, builder)
            }
            _ => assemble(named(&name)?, Source::Nothing, builder),
        };
    }
    let node = PojoNode::seen(Ref::borrowed(source), Sight::Properties);
    let Some((tag, name)) = tagging.tag().and_then(|tag| Some((tag, node.member(tag)?))) else {
        let [(name, content)] = &*node.members().take(2).collect::<Vec<_>>() else {
            return Err(misfit::<T>(source));
        };
        return assemble(named(name)?, Source::Content(&*content.clone().into_ref()?), builder);
    };
    let number = named(&name.into_ref()?.text()?)?;
    match tagging.content() {
        Some(content) => {
            if let Some((extra, _)) =
                node.members().find(|(name, _)| name != tag && name != content)
            {
                return Err(extra_member(Type::of::<T>(), &extra, vec![tag, content]));
            }
            let content = node.member(content).map_or(Ok(Ref::NULL), PojoNode::into_ref)?;
            assemble(number, Source::Content(&*content), builder)
        }
        None if described.variants[number].form == Form::Newtype => {
            let mut content = node.to_value()?;
            content.as_object_mut().map(|members| members.remove(tag));
            assemble(number, Source::Content(&content), builder)
        }
        None => assemble(number, Source::Content(source), builder),
    }
}

pub(super) fn assemble<T: Record + Pojo>(
    number: usize,
    source: Source<'_>,
    builder: &Builder<'_>,
) -> Result<T> {
    let variant = &T::described().variants[number];
    // A field that is not given takes its value from the struct's default.
    let default = (!T::described().is_enum).then(T::default_value).flatten();
    let mut given = vec![None; variant.stored_count()];
    match source {
        Source::Nothing | Source::Parts(_) => {}
        Source::Field(number, value) => given[number] = Some(Ref::borrowed(value)),
        Source::Content(content) => sort_into_fields::<T>(number, content, &mut given)?,
    }
    if let Some(default) = &default {
        for (number, slot) in given.iter_mut().enumerate().filter(|(_, slot)| slot.is_none()) {
            *slot = Some(Ref::present(default.field(number)?).unwrap_or(Ref::NULL));
        }
    }
    let (owner, is_created) =
        (Type::of::<T>(), matches!(source, Source::Nothing | Source::Field(..)));
    let parts = if let Source::Parts(parts) = source { parts } else { &[] };
    T::assemble(number, &mut Fields { builder, owner, variant, given, parts, is_created, next: 0 })
}

/// Puts each part of `source` in the place of its field.
fn sort_into_fields<'s, T: Record + Pojo>(
    number: usize,
    source: &'s dyn Pojo,
    given: &mut [Option<Ref<'s>>],
) -> Result<()> {
    let variant = &T::described().variants[number];
    if let Some(same) = source.downcast_ref::<T>().filter(|same| same.variant_number() == number) {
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
                && (kind != Kind::Object || node.member(variant.fields[field].name).is_none()) =>
        {
            given[field] = Some(Ref::borrowed(source));
        }
        (Form::Unit, Kind::Null) => {}
        (Form::Unit, Kind::String) if source.text()? == variant.name => {}
        (Form::Tuple, Kind::Array | Kind::String) => {
            let entries = entries_of::<T>(source)?;
            check_length::<T>(entries.len(), given.len())?;
            given.iter_mut().zip(entries).for_each(|(slot, entry)| *slot = Some(entry));
        }
        (Form::Named | Form::Unit, Kind::Object) => sort_members::<T>(variant, &node, given)?,
        (Form::Named, Kind::String) => {
            return Err(misfit_because::<T>(source, "write a JSON object, or set a field of it"));
        }
        _ => return Err(misfit::<T>(source)),
    }
    Ok(())
}

fn sort_members<'s, T: Record + Pojo>(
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
                return Err(extra_member(Type::of::<T>(), &name, variant.field_names()));
            }
        }
    }
    for (number, members) in flat.into_iter().enumerate().filter(|(_, members)| !members.is_empty())
    {
        if given[number].replace(Ref::owned(members)).is_some() {
            return Err(twice(number));
        }
    }
    Ok(())
}

fn extra_member(owner: Type, name: &str, known: Vec<&str>) -> Error {
    let why = format!("`{owner}` has no property {}", quoted(name));
    failure::among(ErrorKind::Conversion, why, name, known)
}
