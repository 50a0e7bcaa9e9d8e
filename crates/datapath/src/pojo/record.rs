//! Structs, enums and tuples: what derived code describes.
#![allow(missing_docs)]

use super::assemble::Fields;
use super::build::Builder;
use super::checked::{Attempt, Gate, UnknownNames};
use super::reflect::{Boxed, Held};
use super::serializer::To;
use super::shown::{Observer, Outline, Place, Shown};
use super::types::Shape;
use super::{Pojo, Type};
use crate::{Result, Value};

/// A flattened field may hold its own type, so the depth needs a limit.
const MAX_FLATTENED: usize = 8;

/// A value with a fixed list of properties, which go by their numbers.
pub trait Record {
    fn described() -> &'static RecordType
    where
        Self: Sized;

    /// Makes a variant from its stored fields.
    fn assemble(variant: usize, fields: &mut Fields<'_>) -> Result<Self>
    where
        Self: Sized;

    fn default_value() -> Option<Self>
    where
        Self: Sized,
    {
        None
    }

    /// Converts by way of the type that serde's `from` or `try_from` names.
    fn convert_through(_: &dyn Pojo, _: UnknownNames, _: &Builder<'_>) -> Attempt<Self>
    where
        Self: Sized,
    {
        Attempt::Impossible
    }

    fn record_type(&self) -> &'static RecordType;

    fn variant_number(&self) -> usize {
        0
    }

    fn variant(&self) -> &'static Variant {
        &self.record_type().variants[self.variant_number()]
    }

    fn field(&self, number: usize) -> Result<Held<'_>>;

    /// None for a property that is not stored as a `Pojo`.
    fn field_mut(&mut self, _number: usize) -> Option<&mut dyn Pojo> {
        None
    }

    /// Writes a property that has a setter.
    fn store(&mut self, _number: usize, _value: Boxed, _builder: &Builder<'_>) -> Result<()> {
        Ok(())
    }

    /// Fails if reading a property and storing it again would lose some of it.
    fn check_round_trip(&self, _number: usize) -> Result<()> {
        Ok(())
    }

    /// What the attributes say of a field, for a type that is not known to be `Serialize`.
    fn shown(&self, _number: usize) -> Result<Shown> {
        Ok(Shown::AsStored)
    }

    /// Serializes the value, if it is known to be `Serialize`.
    fn observe(&self, _observer: To<Observer<'_>>) -> Option<Result<Outline>> {
        None
    }

    /// As `observe`, for the field that [`Variant::passes_to`] names.
    fn observe_content(&self, _observer: To<Observer<'_>>) -> Option<Result<Outline>> {
        None
    }

    /// Where the current variant's fields are, the skipped ones too.
    fn places(&self) -> Vec<Place> {
        Vec::new()
    }

    /// All of the value as serde writes it. Only a type with `try_from` needs to tell.
    fn serialized(&self) -> Option<Result<Value>> {
        None
    }
}

/// A struct, which has one variant, or an enum. It holds the type's own functions with their
/// results boxed, so that all that calls them is compiled once and not for each type.
#[derive(Debug)]
pub struct RecordType {
    pub(super) is_enum: bool,
    pub(super) gate: Gate,
    pub(super) variants: &'static [Variant],
    pub(super) owner: fn() -> Type,
    /// The value inside any wrappers, if it is of this type.
    pub(super) downcast: fn(&dyn Pojo) -> Option<&dyn Record>,
    pub(super) assemble: fn(usize, &mut Fields<'_>) -> Result<Boxed>,
    pub(super) default_value: fn() -> Option<Boxed>,
    pub(super) convert_through: fn(&dyn Pojo, UnknownNames, &Builder<'_>) -> Attempt<Boxed>,
}

/// How JSON shows which variant a value is. A struct is untagged, or has an internal tag.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Tagging {
    External,
    Internal { tag: &'static str },
    Adjacent { tag: &'static str, content: &'static str },
    Untagged,
}

impl Tagging {
    pub(super) fn tag(self) -> Option<&'static str> {
        match self {
            Self::Internal { tag } | Self::Adjacent { tag, .. } => Some(tag),
            Self::External | Self::Untagged => None,
        }
    }

    pub(super) fn content(self) -> Option<&'static str> {
        if let Self::Adjacent { content, .. } = self { Some(content) } else { None }
    }
}

#[derive(Debug)]
pub struct Variant {
    pub name: &'static str,
    pub serde_name: &'static str,
    pub aliases: &'static [&'static str],
    pub tagging: Tagging,
    pub form: Form,
    /// The stored fields, and then the computed properties.
    pub fields: &'static [Field],
    /// Serde's names for the fields that it writes and that `#[pojo(skip)]` hides.
    pub skipped: &'static [&'static str],
    /// Whether such a field is flattened, so that the names of its members are not known.
    pub skips_flattened: bool,
    /// Whether any field is under `#[pojo(skip)]`, written by serde or not.
    pub has_skipped: bool,
    /// Whether all that serde does not write as it is stored comes from the functions of `fields`,
    /// each of which is given its own field alone.
    pub has_only_field_functions: bool,
    /// The field that serde writes in the variant's place, with nothing of its own around it.
    pub passes_to: Option<usize>,
    /// Whether it has flattened fields that tell their own members, since no function changes them.
    pub flattens_itself: bool,
    pub writing: Writing,
}

impl Variant {
    /// An untagged unit without a name, whose other parts are the usual ones.
    pub const PLAIN: Self = Self {
        name: "",
        serde_name: "",
        aliases: &[],
        tagging: Tagging::Untagged,
        form: Form::Unit,
        fields: &[],
        skipped: &[],
        skips_flattened: false,
        has_skipped: false,
        has_only_field_functions: false,
        passes_to: None,
        flattens_itself: false,
        writing: Writing::Observed,
    };

    pub(super) fn stored_count(&self) -> usize {
        self.fields.iter().filter(|field| !field.is_computed).count()
    }

    pub(super) fn field_named(&self, name: &str) -> Option<usize> {
        self.fields.iter().position(|field| field.name == name)
    }

    pub(super) fn field_aliased(&self, name: &str) -> Option<usize> {
        self.fields.iter().position(|field| field.aliases.contains(&name))
    }

    /// The names of the properties, with those of flattened structs in their place.
    pub(super) fn field_names(&self) -> Vec<&'static str> {
        fn names(variant: &Variant, depth_left: usize) -> Vec<&'static str> {
            let of_field = |field: &Field| match field.declared().content_shape() {
                Shape::Record(inner) if field.is_flattened && !inner.is_enum && depth_left > 0 => {
                    names(&inner.variants[0], depth_left - 1)
                }
                _ => vec![field.name],
            };
            variant.fields.iter().flat_map(of_field).collect()
        }
        names(self, MAX_FLATTENED)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Unit,
    Newtype,
    Tuple,
    Named,
}

/// How a variant's JSON is found.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Writing {
    /// From its `Serialize` if there is one, and else from its attributes.
    Observed,
    /// From its attributes, since its `Serialize` would show a field that paths skip.
    Declared,
    /// From its `Serialize` alone. Without one it is null.
    Opaque,
    /// Serde refuses to write it.
    Refused,
}

/// A property.
#[derive(Debug)]
pub struct Field {
    pub name: &'static str,
    pub aliases: &'static [&'static str],
    pub declared: fn() -> Type,
    /// The type of a field that is declared to be JSON, if that is `Pojo` after all.
    pub behind_serde: fn() -> Option<Type>,
    pub access: Access,
    pub is_computed: bool,
    pub is_flattened: bool,
    /// Whether a function writes it for serde.
    pub is_rewritten: bool,
    /// Whether messages must not repeat a value that is meant for it.
    pub is_secret: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Direct,
    Setter,
    ReadOnly,
}

impl Field {
    pub(super) const fn stored(name: &'static str, declared: fn() -> Type, access: Access) -> Self {
        Self {
            name,
            aliases: &[],
            declared,
            behind_serde: || None,
            access,
            is_computed: false,
            is_flattened: false,
            is_rewritten: false,
            is_secret: false,
        }
    }

    /// A property that a getter computes.
    pub const fn computed<S, T: Pojo>(name: &'static str, access: Access, _: fn(&S) -> T) -> Self {
        Self { is_computed: true, ..Self::stored(name, Type::of::<T>, access) }
    }

    pub(super) fn declared(&self) -> Type {
        (self.declared)()
    }

    /// The type that serde is given.
    pub(super) fn serialized(&self) -> Type {
        (self.behind_serde)().unwrap_or_else(self.declared)
    }
}

impl RecordType {
    /// The description of `T`.
    pub const fn new<T: Record + Pojo>(
        is_enum: bool,
        gate: Gate,
        variants: &'static [Variant],
    ) -> Self {
        Self {
            is_enum,
            gate,
            variants,
            owner: Type::of::<T>,
            downcast: |value| Some(value.downcast_ref::<T>()?),
            assemble: |variant, fields| Ok(Box::new(T::assemble(variant, fields)?)),
            default_value: || Some(Box::new(T::default_value()?)),
            convert_through: |source, unknown, builder| {
                T::convert_through(source, unknown, builder).boxed()
            },
        }
    }

    pub(super) fn owner(&self) -> Type {
        (self.owner)()
    }

    pub(super) fn variant_named(&self, name: &str) -> Option<usize> {
        let variants = || self.variants.iter().filter(|_| self.is_enum);
        (variants().position(|variant| variant.name == name))
            .or_else(|| variants().position(|variant| variant.aliases.contains(&name)))
    }

    pub(super) fn variant_names(&self) -> impl Iterator<Item = &'static str> + use<> {
        let variants = if self.is_enum { self.variants } else { &[] };
        variants.iter().map(|variant| variant.name)
    }
}
