//! The trait through which a value shows its parts.

use std::any::Any;
use std::borrow::Cow;
use std::fmt;

use super::build::{Builder, default_or_fail};
use super::node::PojoNode;
use super::path::Segment;
use super::record::{Form, Record, Tagging};
use super::types::{Shape, Type};
use super::{Proxy, Ref};
use crate::model::node::{Kind, Node, into_str};
use crate::{Number, Result, Value};

/// A type that paths can reach into, and that a [`Query`](crate::Query) can search.
///
/// Derive it for your own types, or implement [`pojo_proxy`](Self::pojo_proxy) by hand. It is there
/// already for:
///
/// | Shape | Types |
/// |---|---|
/// | scalar | `bool`, integers, `NonZero`, floats, [`Number`], `char`, strings, `PathBuf`, IP and socket addresses, `Duration` (as seconds) |
/// | wrapper | `Option`, `Box`, and read-only `Rc` and `Arc` |
/// | sequence | arrays, tuples, `Vec`, `VecDeque`, `SmallVec`, boxed slices, `HashSet`, `BTreeSet`, `IndexSet` |
/// | map | `HashMap`, `BTreeMap` and `IndexMap`, with any key that converts from text |
/// | any | [`Value`], `serde_json::Value`, `Box<dyn Pojo>` |
/// | error | `io::Error`, `Box<dyn Error>`, [`ErrorChain`](super::ErrorChain) |
///
/// ```
/// use datapath::Pojo;
///
/// let depths: &dyn Pojo = &vec![Some(12.5), None];
/// assert_eq!(depths.to_string(), "[12.5,null]");
/// assert_eq!(depths.convert::<Vec<Option<String>>>()?, [Some("12.5".into()), None]);
/// # Ok::<(), datapath::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "paths cannot reach into `{Self}`, which does not implement `Pojo`",
    note = "derive `Pojo` for it, or mark the field `#[pojo(text)]`, `#[pojo(serde)]` or `#[pojo(skip)]`"
)]
pub trait Pojo: Any + Erased {
    /// How paths see this type, if it implements the trait by hand; [`Proxy`] has an example. The
    /// default shows it as null and makes it read-only. Derived and built-in types do not use it.
    fn pojo_proxy() -> Proxy<Self>
    where
        Self: Sized,
    {
        Proxy::read_only(|_| ())
    }

    #[doc(hidden)]
    fn pojo_shape() -> Shape
    where
        Self: Sized,
    {
        Shape::Proxy(Self::pojo_proxy().form)
    }

    #[doc(hidden)]
    fn pojo_view(&self) -> View<'_> {
        View::Proxy(self.pojo_form())
    }

    #[doc(hidden)]
    fn pojo_view_mut(&mut self) -> ViewMut<'_> {
        ViewMut::Leaf
    }

    /// The value inside any wrappers, unless it is null.
    #[doc(hidden)]
    #[inline]
    fn pojo_present(&self) -> Option<&dyn Pojo> {
        Some(self.pojo_erased())
    }

    /// As `pojo_present`; also none if the value is shared.
    #[doc(hidden)]
    fn pojo_present_mut(&mut self) -> Option<&mut dyn Pojo> {
        Some(self.pojo_erased_mut())
    }

    /// A short cut to a stored part that is not null. None only means that a full step is needed.
    #[doc(hidden)]
    fn pojo_child(&self, _segment: &Segment<'_>) -> Option<&dyn Pojo> {
        None
    }

    /// A short cut to a stored part that can be replaced without a check, null or not.
    #[doc(hidden)]
    fn pojo_slot(&mut self, _segment: &Segment<'_>) -> Option<&mut dyn Pojo> {
        None
    }

    #[doc(hidden)]
    fn pojo_null() -> Option<Self>
    where
        Self: Sized,
    {
        None
    }

    /// A value that is empty but not null.
    #[doc(hidden)]
    fn pojo_create(builder: &Builder<'_>) -> Result<Self>
    where
        Self: Sized,
    {
        match Self::pojo_shape() {
            Shape::Proxy(_) => Self::pojo_proxy().create(builder),
            _ => default_or_fail(None),
        }
    }

    #[doc(hidden)]
    fn pojo_copy(&self) -> Option<Self>
    where
        Self: Sized,
    {
        None
    }

    /// A short cut from a map key's text.
    #[doc(hidden)]
    fn pojo_parse(_text: &str) -> Option<Self>
    where
        Self: Sized,
    {
        None
    }

    /// The built-in conversion from a value that is not null.
    #[doc(hidden)]
    fn pojo_convert(source: &dyn Pojo, builder: &Builder<'_>) -> Result<Self>
    where
        Self: Sized,
    {
        Self::pojo_proxy().convert(source, builder)
    }

    /// Conversion from a value of another type that may be moved into this one.
    #[doc(hidden)]
    fn pojo_adopt(source: Box<dyn Pojo>, builder: &Builder<'_>) -> Result<Self>
    where
        Self: Sized,
    {
        builder.convert(&*source)
    }
}

/// What every `Pojo` can do because it knows its own type.
pub trait Erased {
    #[doc(hidden)]
    fn pojo_type(&self) -> Type;
    #[doc(hidden)]
    fn pojo_erased(&self) -> &dyn Pojo;
    #[doc(hidden)]
    fn pojo_erased_mut(&mut self) -> &mut dyn Pojo;
    #[doc(hidden)]
    fn pojo_form(&self) -> Boxed;
    /// Converts `value`, stores it, and returns the old value.
    #[doc(hidden)]
    fn pojo_replace(&mut self, value: Boxed, builder: &Builder<'_>) -> Result<Boxed>;
}

pub(super) type Boxed = Box<dyn Pojo>;

impl<T: Pojo> Erased for T {
    fn pojo_type(&self) -> Type {
        Type::of::<T>()
    }

    #[inline]
    fn pojo_erased(&self) -> &dyn Pojo {
        self
    }

    fn pojo_erased_mut(&mut self) -> &mut dyn Pojo {
        self
    }

    fn pojo_form(&self) -> Boxed {
        (T::pojo_proxy().to_form)(self)
    }

    fn pojo_replace(&mut self, value: Boxed, builder: &Builder<'_>) -> Result<Boxed> {
        Ok(Box::new(std::mem::replace(self, builder.adopt(value)?)))
    }
}

/// A value by its shape.
#[allow(missing_docs, missing_debug_implementations)]
pub enum View<'a> {
    Null,
    Bool(bool),
    Signed(i128),
    Unsigned(u128),
    F32(f32),
    F64(f64),
    Decimal(Cow<'a, Number>),
    Text(Cow<'a, str>),
    Sequence(&'a dyn Sequence),
    Map(&'a dyn Mapping),
    Record(&'a dyn Record),
    /// The form of a type that implements `Pojo` by hand.
    Proxy(Box<dyn Pojo>),
}

/// A value by its shape, to change its parts.
#[allow(missing_docs, missing_debug_implementations)]
pub enum ViewMut<'a> {
    Leaf,
    Sequence(&'a mut dyn Sequence),
    Map(&'a mut dyn Mapping),
    Record(&'a mut dyn Record),
}

/// What a property or a function yields.
#[allow(missing_docs, missing_debug_implementations)]
pub enum Held<'a> {
    Lent(&'a dyn Pojo),
    Made(Box<dyn Pojo>),
}

impl Held<'_> {
    /// The value, copied if it is lent.
    pub(super) fn detach(self, builder: &Builder<'_>) -> Result<Held<'static>> {
        match self {
            Self::Lent(value) => value.type_of().convert(value, builder).map(Held::Made),
            Self::Made(value) => Ok(Held::Made(value)),
        }
    }

    pub(super) fn is_null(&self) -> bool {
        match self {
            Self::Lent(value) => value.is_null(),
            Self::Made(value) => value.is_null(),
        }
    }
}

/// How a sequence takes an entry beyond its end.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Growth {
    Never,
    Pads,
    /// A set, which has no gaps and chooses its own order.
    Appends,
}

pub trait Sequence {
    fn length(&self) -> usize;
    fn growth(&self) -> Growth;
    fn entry_type(&self) -> Type;
    fn entry(&self, index: usize) -> Option<&dyn Pojo>;
    /// None also for a member of a set.
    fn entry_mut(&mut self, index: usize) -> Option<&mut dyn Pojo>;
    fn entries(&self) -> Box<dyn Iterator<Item = &dyn Pojo> + '_>;
    /// Stores where `entry_mut` gives nothing. On an error nothing has changed.
    fn put(&mut self, index: usize, value: Boxed, builder: &Builder<'_>) -> Result<Option<Boxed>>;
    /// Removes an entry that exists, unless the length is fixed.
    fn take(&mut self, index: usize, builder: &Builder<'_>) -> Result<Boxed>;
}

pub trait Mapping {
    fn key_type(&self) -> Type;
    fn value_type(&self) -> Type;
    fn value(&self, key: &str) -> Result<Option<&dyn Pojo>>;
    fn value_mut(&mut self, key: &str) -> Result<Option<&mut dyn Pojo>>;
    fn pairs(&self) -> Box<dyn Iterator<Item = (&dyn Pojo, &dyn Pojo)> + '_>;
    fn put(&mut self, key: &str, value: Boxed, builder: &Builder<'_>) -> Result<Option<Boxed>>;
    fn take(&mut self, key: &str) -> Result<Option<Boxed>>;
}

impl<'a> View<'a> {
    /// `value` as a conversion reads it: a newtype is its content, and a unit variant its name.
    /// This shows what serde hides.
    pub(super) fn plain(mut value: &'a dyn Pojo) -> Self {
        loop {
            let record = match value.pojo_view() {
                Self::Record(record) => record,
                Self::Proxy(form) => return Self::scalar_of(&*form).unwrap_or(Self::Proxy(form)),
                other => return other,
            };
            let variant = record.variant();
            let content = match (variant.form, variant.tagging) {
                (Form::Unit, Tagging::Untagged) => return Self::Null,
                (Form::Unit, Tagging::External | Tagging::Adjacent { .. }) => {
                    return Self::Text(variant.name.into());
                }
                (Form::Newtype, Tagging::Untagged) => record.field(0).ok(),
                _ => None,
            };
            value = match content {
                Some(Held::Lent(content)) => content,
                Some(Held::Made(content)) => {
                    return Self::scalar_of(&*content).unwrap_or(Self::Record(record));
                }
                None => return Self::Record(record),
            };
        }
    }

    /// A view that outlives the value, if that is a scalar.
    fn scalar_of(value: &dyn Pojo) -> Option<Self> {
        Some(match View::plain(value) {
            View::Null => Self::Null,
            View::Bool(flag) => Self::Bool(flag),
            View::Signed(number) => Self::Signed(number),
            View::Unsigned(number) => Self::Unsigned(number),
            View::F32(number) => Self::F32(number),
            View::F64(number) => Self::F64(number),
            View::Decimal(number) => Self::Decimal(Cow::Owned(number.into_owned())),
            View::Text(text) => Self::Text(Cow::Owned(text.into_owned())),
            View::Sequence(_) | View::Map(_) | View::Record(_) | View::Proxy(_) => return None,
        })
    }

    pub(super) fn number(&self) -> Option<Cow<'a, Number>> {
        Some(Cow::Owned(match *self {
            Self::Signed(number) => number.into(),
            Self::Unsigned(number) => number.into(),
            Self::F32(number) => number.into(),
            Self::F64(number) => number.into(),
            Self::Decimal(ref number) => return Some(number.clone()),
            _ => return None,
        }))
    }

    /// A string's content, or the spelling of a boolean or a number.
    pub(super) fn into_text(self) -> Option<Cow<'a, str>> {
        Some(match self {
            Self::Text(text) => text,
            Self::Bool(flag) => Cow::Borrowed(if flag { "true" } else { "false" }),
            Self::Signed(number) => number.to_string().into(),
            Self::Unsigned(number) => number.to_string().into(),
            Self::Decimal(Cow::Borrowed(number)) => number.as_str().into(),
            other => other.number()?.to_string().into(),
        })
    }
}

impl dyn Pojo {
    /// The value's own type.
    pub fn type_of(&self) -> Type {
        self.pojo_type()
    }

    /// Whether it is `None`, `()` or JSON's `null`.
    pub fn is_null(&self) -> bool {
        self.pojo_present().is_none()
    }

    /// The value as a `T`, if that is its type or the type inside its `Option`, `Box`, `Rc` or
    /// `Arc`.
    #[inline]
    pub fn downcast_ref<T: Pojo>(&self) -> Option<&T> {
        (self as &dyn Any)
            .downcast_ref()
            .or_else(|| (self.pojo_present()? as &dyn Any).downcast_ref())
    }

    /// As `downcast_ref`, to change the value.
    pub fn downcast_mut<T: Pojo>(&mut self) -> Option<&mut T> {
        let value = if (&*self as &dyn Any).is::<T>() { self } else { self.pojo_present_mut()? };
        (value as &mut dyn Any).downcast_mut()
    }

    /// Unboxes the value.
    ///
    /// # Errors
    ///
    /// The box itself, unless the value is exactly a `T`.
    pub fn downcast<T: Pojo>(self: Box<Self>) -> Result<T, Box<Self>> {
        if !(&*self as &dyn Any).is::<T>() {
            return Err(self);
        }
        Ok(*(self as Box<dyn Any>).downcast().expect("the type was just checked"))
    }

    /// A copy of the value as a `T`, by the built-in conversions.
    ///
    /// # Errors
    ///
    /// `conversion` if it does not fit.
    pub fn convert<T: Pojo>(&self) -> Result<T> {
        Builder::plain().convert(self)
    }

    /// A copy of the value as JSON, in the shape that serde gives it and without what serde hides.
    ///
    /// # Errors
    ///
    /// If it nests deeper than [`Value::MAX_DEPTH`], or serializing a part of it fails.
    pub fn to_value(&self) -> Result<Value> {
        PojoNode::new(Ref::borrowed(self)).to_value()
    }

    /// A scalar's text as it is stored, or anything else's compact JSON.
    pub(super) fn text(&self) -> Result<Cow<'_, str>> {
        View::plain(self).into_text().map_or_else(|| self.shown_text(), Ok)
    }

    /// As `text`, without what serde hides.
    pub(super) fn shown_text(&self) -> Result<Cow<'_, str>> {
        match self.shown_scalar() {
            Some(text) => Ok(text),
            None => Ok(self.to_value()?.to_string().into()),
        }
    }

    fn shown_scalar(&self) -> Option<Cow<'_, str>> {
        let node = match self.pojo_view() {
            View::Record(_) | View::Proxy(_) => PojoNode::new(Ref::borrowed(self)),
            other => return other.into_text(),
        };
        let has_text = node.kind().is_scalar() && node.kind() != Kind::Null;
        has_text.then(|| into_str(node.scalar_text()).ok())?
    }
}

/// A scalar's text, or anything else's JSON (`{:#}` indents).
impl fmt::Display for dyn Pojo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.shown_scalar() {
            Some(text) => f.pad(&text),
            None => fmt::Debug::fmt(self, f),
        }
    }
}

/// The value's JSON.
impl fmt::Debug for dyn Pojo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.to_value() {
            Ok(value) => fmt::Display::fmt(&value, f),
            Err(error) => write!(f, "<{}: {error}>", self.type_of()),
        }
    }
}
