//! `Pojo` by hand: a type that paths see as another.

use std::fmt;

use super::build::Builder;
use super::reflect::{Boxed, View};
use super::{Pojo, Type, failure};
use crate::Result;

type Make<T> = dyn Fn(&dyn Pojo, &Builder<'_>) -> Result<T>;

/// How paths see a `T` that implements [`Pojo`](trait@Pojo) by hand: as a value of another type,
/// its *form*.
///
/// A get or a search reads the form. A set changes the form and makes a new `T` of it, so the
/// type's own checks always apply. The form may be a number, a text, a collection or a derived
/// struct.
///
/// ```
/// use datapath::pojo::{self, Pojo, Proxy};
///
/// /// Never empty.
/// struct Route(Vec<String>);
///
/// impl Pojo for Route {
///     fn pojo_proxy() -> Proxy<Self> {
///         Proxy::new(
///             |route| route.0.clone(),
///             |stops| if stops.is_empty() { Err("it has no stops") } else { Ok(Route(stops)) },
///         )
///     }
/// }
///
/// let mut route = Route(vec!["Alder".into()]);
/// pojo::set(&mut route, "0", "Birch")?;
/// assert_eq!(route.0, ["Birch"]);
/// assert!(pojo::remove(&mut route, "0").is_err());
/// # Ok::<(), datapath::Error>(())
/// ```
pub struct Proxy<T> {
    pub(super) form: Type,
    pub(super) to_form: Box<dyn Fn(&T) -> Boxed>,
    make: Box<Make<T>>,
    default: Option<fn() -> T>,
}

impl<T: Pojo> Proxy<T> {
    /// A type that converts to its form and back. An error of `from_form` is `conversion`.
    pub fn new<Form: Pojo, E: fmt::Display + 'static>(
        to_form: fn(&T) -> Form,
        from_form: fn(Form) -> Result<T, E>,
    ) -> Self {
        let make = move |source: &dyn Pojo, builder: &Builder<'_>| {
            from_form(builder.convert(source)?)
                .map_err(|why| failure::refusal(Type::of::<T>(), &why))
        };
        Self { make: Box::new(make), ..Self::read_only(to_form) }
    }

    /// A type that paths can read, and can replace only with a value of the same type.
    pub fn read_only<Form: Pojo>(to_form: fn(&T) -> Form) -> Self {
        Self {
            form: Type::of::<Form>(),
            to_form: Box::new(move |value| Box::new(to_form(value))),
            make: Box::new(|_, _| {
                Err(failure::access(format_args!("`{}` is read-only", Type::of::<T>())))
            }),
            default: None,
        }
    }

    /// Sets what a path creates where a `T` is missing. Without it, that is made of an empty form.
    #[must_use]
    pub fn with_default(self, default: fn() -> T) -> Self {
        Self { default: Some(default), ..self }
    }

    pub(super) fn convert(&self, source: &dyn Pojo, builder: &Builder<'_>) -> Result<T> {
        match source.pojo_view() {
            View::Proxy(form) => (self.make)(&*form, builder),
            _ => (self.make)(source, builder),
        }
    }

    pub(super) fn create(&self, builder: &Builder<'_>) -> Result<T> {
        if let Some(default) = self.default {
            return Ok(default());
        }
        let empty =
            if self.form.is_nullable() { Box::new(()) } else { self.form.create(builder)? };
        (self.make)(&*empty, builder)
            .map_err(|error| failure::cannot_be_empty(Type::of::<T>(), &error))
    }
}

impl<T> fmt::Debug for Proxy<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Proxy").field("form", &self.form).finish_non_exhaustive()
    }
}
