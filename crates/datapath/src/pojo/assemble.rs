//! Makes structs, enums and tuples: empty, or from the parts of another value.

use super::build::{Builder, check_length, entries_of, misfit, within};
use super::node::PojoNode;
use super::record::{Form, Record, Tagging, Variant};
use super::reflect::{Held, View};
use super::step::describe_type;
use super::{Pojo, Ref, Type, failure};
use crate::error::quoted;
use crate::model::node::{Kind, Node};
use crate::{Error, ErrorKind, Result};

/// The values for one variant's stored fields, in order.
#[allow(missing_debug_implementations)]
pub struct Fields<'f> {
    builder: &'f Builder<'f>,
    owner: Type,
    variant: &'static Variant,
    /// None when an empty value is being created.
    given: Option<Vec<Option<Ref<'f>>>>,
    next: usize,
}

impl Fields<'_> {
    /// The next field.
    pub fn take<T: Pojo>(&mut self) -> Result<T> {
        let (number, name) = (self.next, self.variant.fields[self.next].name);
        self.next += 1;
        match self.given.as_ref().map(|given| &given[number]) {
            None => self.builder.blank(),
            Some(Some(value)) if self.variant.form == Form::Newtype => {
                self.builder.convert(&**value)
            }
            Some(Some(value)) => {
                self.builder.convert(&**value).map_err(|error| within(error, name))
            }
            Some(None) => T::pojo_null().ok_or_else(|| {
                failure::conversion(format_args!("`{}` needs a value for `{name}`", self.owner))
            }),
        }
    }

    /// The next field, through serde. A field that is not given is `default`, if there is one.
    pub fn take_serde<T: serde::de::DeserializeOwned>(&mut self, default: Option<T>) -> Result<T> {
        let is_given = self.given.as_ref().is_some_and(|given| given[self.next].is_some());
        let name = self.variant.fields[self.next].name;
        let json = self.take::<crate::Value>()?;
        let default = default.filter(|_| !is_given);
        default.map_or_else(|| json.to_typed().map_err(|error| within(error, name)), Ok)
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

/// A record's `Default`, or else a struct of empty fields.
pub fn create_record<T: Record + Pojo>(builder: &Builder<'_>) -> Result<T> {
    match T::default_value() {
        Some(default) => Ok(default),
        None if !T::described().is_enum() => assemble(0, None, builder),
        None => Err(failure::creation(format_args!(
            "`{}` has no default; name a variant, or implement `Default`",
            Type::of::<T>()
        ))),
    }
}

/// Converts a variant's name, a map, a sequence or a look-alike record.
pub fn convert_record<T: Record + Pojo>(source: &dyn Pojo, builder: &Builder<'_>) -> Result<T> {
    let (described, node) = (T::described(), PojoNode::new(Ref::borrowed(source)));
    let named = |name: &str| {
        described.variant_named(name).ok_or_else(|| {
            let why = format!("`{}` has no variant {}", Type::of::<T>(), quoted(name));
            failure::among(
                ErrorKind::Conversion,
                why,
                name,
                described.variants.iter().map(|v| v.name),
            )
        })
    };
    match (described.tagging, View::plain(source)) {
        _ if let Some(same) = source.downcast_ref::<T>() => {
            let content = same.field(0).ok().filter(|_| same.variant().form == Form::Newtype);
            let content = if let Some(Held::Lent(content)) = content { content } else { source };
            assemble(same.variant_number(), Some(content), builder)
        }
        (Tagging::Struct, _) => assemble(0, Some(source), builder),
        (Tagging::Untagged, _) => (0..described.variants.len())
            .find_map(|variant| assemble(variant, Some(source), builder).ok())
            .ok_or_else(|| misfit::<T>(source)),
        (_, View::Text(name)) => assemble(named(&name)?, None, builder),
        (Tagging::Internal(tag), _) if let Some(name) = node.member(tag) => {
            let variant = named(&name.into_ref().text()?)?;
            if described.variants[variant].form != Form::Newtype {
                return assemble(variant, Some(source), builder);
            }
            let mut content = source.to_value()?;
            content.as_object_mut().map(|members| members.remove(tag));
            assemble(variant, Some(&content), builder)
        }
        _ if let [(name, content)] = &*node.members().take(2).collect::<Vec<_>>() => {
            assemble(named(name)?, Some(&*content.clone().into_ref()), builder)
        }
        _ => Err(misfit::<T>(source)),
    }
}

pub(super) fn assemble<T: Record + Pojo>(
    number: usize,
    source: Option<&dyn Pojo>,
    builder: &Builder<'_>,
) -> Result<T> {
    let variant = &T::described().variants[number];
    // What a struct's `Default` chose stands for each field that is not given.
    let default = (!T::described().is_enum() && source.is_some()).then(T::default_value).flatten();
    let mut given = source.map(|source| sort_into_fields::<T>(variant, source)).transpose()?;
    if let (Some(given), Some(default)) = (&mut given, &default) {
        for (number, slot) in given.iter_mut().enumerate() {
            if slot.is_none() && !variant.fields[number].is_computed {
                *slot = Some(Ref::present(default.field(number)?).unwrap_or(Ref::borrowed(&())));
            }
        }
    }
    T::assemble(number, &mut Fields { builder, owner: Type::of::<T>(), variant, given, next: 0 })
}

/// The part of `source` that belongs to each field of `variant`.
fn sort_into_fields<'s, T: Record + Pojo>(
    variant: &Variant,
    source: &'s dyn Pojo,
) -> Result<Vec<Option<Ref<'s>>>> {
    let mut given = vec![None; variant.fields.len()];
    let node = PojoNode::content_of(Ref::borrowed(source), source.type_of().is::<T>());
    match (variant.form, node.kind()) {
        (Form::Newtype, _) => given[0] = Some(Ref::borrowed(source)),
        (Form::Unit, _) if source.type_of().is::<T>() => {}
        (Form::Unit, Kind::Null) => {}
        (Form::Unit, Kind::String) if source.text()? == variant.name => {}
        (Form::Tuple, Kind::Array | Kind::String) => {
            let length = variant.fields.iter().filter(|field| !field.is_computed).count();
            let entries = entries_of::<T>(node)?;
            check_length::<T>(entries.len(), length)?;
            given.iter_mut().zip(entries).for_each(|(slot, entry)| *slot = Some(entry));
        }
        (Form::Named | Form::Unit, Kind::Object) => {
            for (name, value) in node.members() {
                match variant.fields.iter().position(|field| field.name == name) {
                    Some(number) => given[number] = Some(value.try_into_ref()?),
                    None if matches!(T::described().tagging, Tagging::Internal(tag) if tag == name) =>
                        {}
                    None => return Err(extra_member(Type::of::<T>(), variant, &name)),
                }
            }
        }
        _ => return Err(misfit::<T>(source)),
    }
    Ok(given)
}

fn extra_member(owner: Type, variant: &Variant, name: &str) -> Error {
    let why = format!("{} has no property {}", describe_type(owner), quoted(name));
    failure::among(ErrorKind::Conversion, why, name, variant.fields.iter().map(|field| field.name))
}
