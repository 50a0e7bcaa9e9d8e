//! Descriptions of types, for use without a value.

use std::any::TypeId;
use std::fmt;
use std::hash::{Hash, Hasher};

use super::Pojo;
use super::build::Builder;
use super::record::RecordType;
use super::reflect::Boxed;
use super::text::without_text_of;
use crate::Result;

/// A type that implements [`Pojo`](trait@Pojo). It displays as its name without module paths.
///
/// ```
/// use datapath::pojo::Type;
///
/// let ports = Type::of::<Option<Vec<u16>>>();
/// assert_eq!(ports.to_string(), "Option<Vec<u16>>");
/// assert!(ports.is_nullable() && ports.unwrapped().is::<Vec<u16>>());
/// ```
#[derive(Clone, Copy)]
pub struct Type(&'static Descriptor);

/// Functions stand in for values, so that a type may hold itself.
struct Descriptor {
    id: fn() -> TypeId,
    name: fn() -> &'static str,
    shape: fn() -> Shape,
    is_nullable: fn() -> bool,
    create: fn(&Builder<'_>) -> Result<Boxed>,
    convert: fn(&dyn Pojo, &Builder<'_>) -> Result<Boxed>,
}

/// What a type promises of its values.
#[derive(Debug, Clone, Copy)]
#[allow(missing_docs)]
pub enum Shape {
    Any,
    Scalar,
    Text,
    Wrapper(Type),
    Sequence(Type),
    Map(Type),
    Record(&'static RecordType),
    Proxy(Type),
}

impl Type {
    /// The type `T`.
    pub const fn of<T: Pojo>() -> Self {
        Self(
            const {
                &Descriptor {
                    id: TypeId::of::<T>,
                    name: std::any::type_name::<T>,
                    shape: T::pojo_shape,
                    is_nullable: || T::pojo_null().is_some(),
                    create: |builder| Ok(Box::new(builder.create::<T>()?)),
                    convert: |source, builder| Ok(Box::new(builder.convert::<T>(source)?)),
                }
            },
        )
    }

    /// Whether this is exactly `T`.
    pub fn is<T: Pojo>(self) -> bool {
        self.id() == TypeId::of::<T>()
    }

    /// The type's identifier.
    pub fn id(self) -> TypeId {
        (self.0.id)()
    }

    /// The full name, as [`std::any::type_name`] gives it.
    pub fn name(self) -> &'static str {
        (self.0.name)()
    }

    /// Whether it can hold null.
    pub fn is_nullable(self) -> bool {
        (self.0.is_nullable)()
    }

    /// Whether it can hold a value of any shape, as a JSON value can.
    pub fn is_any(self) -> bool {
        matches!(self.content_shape(), Shape::Any)
    }

    /// The type inside any `Option`, `Box`, `Rc` and `Arc`.
    #[must_use]
    pub fn unwrapped(mut self) -> Self {
        while let Shape::Wrapper(inner) = self.shape() {
            self = inner;
        }
        self
    }

    /// The names and types of a struct's properties, in order. Other types have none.
    pub fn properties(self) -> impl Iterator<Item = (&'static str, Self)> {
        let fields = match self.content_shape() {
            Shape::Record(record) if !record.is_enum => record.variants[0].fields,
            _ => &[],
        };
        fields.iter().map(|field| (field.name, field.declared()))
    }

    /// The names of an enum's variants, in order. Other types have none.
    pub fn variants(self) -> impl Iterator<Item = &'static str> {
        let record =
            if let Shape::Record(record) = self.content_shape() { Some(record) } else { None };
        record.into_iter().flat_map(RecordType::variant_names)
    }

    pub(super) fn is_enum(self) -> bool {
        self.variants().next().is_some()
    }

    /// The shape inside any wrappers and proxies.
    pub(super) fn content_shape(self) -> Shape {
        match self.unwrapped().shape() {
            Shape::Proxy(form) => form.content_shape(),
            shape => shape,
        }
    }

    pub(super) fn shape(self) -> Shape {
        (self.0.shape)()
    }

    pub(super) fn create(self, builder: &Builder<'_>) -> Result<Boxed> {
        (self.0.create)(builder)
    }

    pub(super) fn convert(self, source: &dyn Pojo, builder: &Builder<'_>) -> Result<Boxed> {
        (self.0.convert)(source, builder)
    }
}

impl PartialEq for Type {
    fn eq(&self, other: &Self) -> bool {
        self.id() == other.id()
    }
}

impl Eq for Type {}

impl Hash for Type {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id().hash(state);
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = without_text_of(self.name());
        let pieces = name.split_inclusive(['<', '(', '[', ' ', '&']);
        f.pad(&pieces.filter_map(|piece| piece.rsplit("::").next()).collect::<String>())
    }
}

impl fmt::Debug for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
