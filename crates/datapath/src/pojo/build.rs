//! Converts and creates values, with the caller's hooks before the built-in rules.

use std::cell::Cell;
use std::fmt::Display;
use std::str::FromStr;

use super::context::Hooks;
use super::from_text::{array_in_text, split_list};
use super::node::PojoNode;
use super::reflect::{Boxed, View};
use super::shown::{Sight, hides_a_field};
use super::step::describe;
use super::{Pojo, Ref, Type, failure};
use crate::error::quoted;
use crate::model::deserializer::within;
use crate::model::node::{Kind, Node};
use crate::{Error, ErrorKind, Result};

/// Conversion recurses through the caller's types, in frames of unknown size.
const MAX_DEPTH: usize = 256;

/// Makes values for one call.
#[derive(Debug)]
pub struct Builder<'b> {
    /// The context's, then the navigator's.
    hooks: [Option<&'b Hooks>; 2],
    depth: Cell<usize>,
    /// Whether a JSON value that is created now should be an array.
    pub(super) index_follows: Cell<bool>,
    pub(super) has_factory_failed: Cell<bool>,
}

impl<'b> Builder<'b> {
    pub(super) fn new(hooks: [Option<&'b Hooks>; 2]) -> Self {
        Self {
            hooks,
            depth: Cell::new(0),
            index_follows: Cell::new(false),
            has_factory_failed: Cell::new(false),
        }
    }

    pub(super) fn plain() -> Self {
        Self::new([None; 2])
    }

    pub(super) fn hooks(&self) -> impl Iterator<Item = &'b Hooks> + use<'b> {
        self.hooks.into_iter().flatten()
    }

    fn nested<T>(&self, build: impl FnOnce() -> Result<T>) -> Result<T> {
        if self.depth.get() == MAX_DEPTH {
            let why = format!("a converted or created value nests {MAX_DEPTH} types at most");
            return Err(Error::new(ErrorKind::LimitExceeded, why));
        }
        self.depth.update(|depth| depth + 1);
        let built = build();
        self.depth.update(|depth| depth - 1);
        built
    }

    /// Takes what a hook made by the built-in rules alone, so that hooks cannot call each other
    /// for ever.
    fn accept<T: Pojo>(made: Boxed) -> Result<T> {
        Self::plain().adopt(made)
    }

    /// What the first converter that is willing makes of `source`.
    pub(super) fn ask_converters(&self, source: &dyn Pojo, target: Type) -> Result<Option<Boxed>> {
        let mut converters = self.hooks().filter_map(|hooks| hooks.converter.as_ref());
        let answer = converters.find_map(|convert| convert(source, target).transpose());
        answer.transpose().map_err(failure::conversion)
    }

    /// A `T` that stands for `source`.
    pub fn convert<T: Pojo>(&self, source: &dyn Pojo) -> Result<T> {
        let same = source.downcast_ref::<T>();
        if let Some(copy) = same.and_then(T::pojo_copy) {
            return Ok(copy);
        }
        let Some(source) = source.pojo_present() else {
            // A newtype may still hold null.
            return T::pojo_null().map_or_else(|| self.nested(|| T::pojo_convert(&(), self)), Ok);
        };
        if same.is_none()
            && let Some(made) = self.ask_converters(source, Type::of::<T>())?
        {
            return Self::accept(made);
        }
        self.nested(|| T::pojo_convert(source, self)).map_err(|error| match error.kind() {
            ErrorKind::Conversion if hides_a_field(source) => {
                failure::hidden_misfit(Type::of::<T>())
            }
            _ => error,
        })
    }

    /// As [`Builder::convert`], moving `source` where it fits as it is.
    pub fn adopt<T: Pojo>(&self, source: Boxed) -> Result<T> {
        source.downcast().or_else(|source| match source.downcast::<Boxed>() {
            Ok(inner) => self.adopt(inner),
            Err(source) if source.is_null() => self.convert(&()),
            Err(source) => T::pojo_adopt(source, self),
        })
    }

    /// A `T` that is empty but not null.
    pub(super) fn create<T: Pojo>(&self) -> Result<T> {
        let mut factories = self.hooks().filter_map(|hooks| hooks.factory.as_ref());
        match factories.find_map(|create| create(Type::of::<T>()).transpose()) {
            Some(made) => {
                let erred = |error| failure::creation(format_args!("the factory erred: {error}"));
                let made = made
                    .map_err(failure::creation)
                    .and_then(|made| Self::accept(made).map_err(erred));
                made.inspect_err(|_| self.has_factory_failed.set(true))
            }
            None => self.nested(|| T::pojo_create(self)),
        }
    }

    /// Null if `T` can hold it, otherwise an empty `T`.
    pub(super) fn blank<T: Pojo>(&self) -> Result<T> {
        T::pojo_null().map_or_else(|| self.create(), Ok)
    }

    /// Converts each entry of a sequence, or each item of a text.
    pub(super) fn collect<S: Pojo, T: Pojo>(&self, source: &dyn Pojo) -> Result<Vec<T>> {
        let entries = entries_of::<S>(source)?.into_iter();
        let convert = |(index, entry): (usize, Ref<'_>)| {
            self.convert(&*entry).map_err(|error| within(error, quoted(index.to_string())))
        };
        entries.enumerate().map(convert).collect()
    }
}

/// The entries of a sequence, of a JSON array in a text, or of a comma-separated text, for making
/// a `T`.
pub(super) fn entries_of<T: Pojo>(source: &dyn Pojo) -> Result<Vec<Ref<'_>>> {
    let node = |value| PojoNode::seen(value, Sight::Properties);
    let array = match View::plain(source) {
        View::Text(text) => match array_in_text(&text) {
            Some(json) => node(Ref::owned(json?)),
            None => return Ok(split_list(&text)?.into_iter().map(Ref::owned).collect()),
        },
        _ => node(Ref::borrowed(source)),
    };
    if array.kind() != Kind::Array {
        return Err(misfit::<T>(source));
    }
    array.entries().map(PojoNode::into_ref).collect()
}

pub(super) fn check_length<T: Pojo>(given: usize, wanted: usize) -> Result<()> {
    if given != wanted {
        let why = format!("`{}` takes {wanted} entries, not {given}", Type::of::<T>());
        return Err(failure::conversion(why));
    }
    Ok(())
}

/// A type's default, if it has one.
pub fn default_or_fail<T: Pojo>(default: Option<T>) -> Result<T> {
    default.ok_or_else(|| {
        failure::creation(format_args!("`{}` has no default value", Type::of::<T>()))
    })
}

/// Makes a `T` from a scalar's text.
pub fn parse_text<T: Pojo + FromStr<Err: Display>>(source: &dyn Pojo) -> Result<T> {
    let text = View::plain(source).into_text().ok_or_else(|| misfit::<T>(source))?;
    text.parse().map_err(|why| misfit_because::<T>(source, why))
}

#[cold]
pub(super) fn misfit<T: Pojo>(source: &dyn Pojo) -> Error {
    let shown = match View::plain(source) {
        View::Null => "null".into(),
        View::Text(text) => format!("the text {}", quoted(&*text)),
        other => other.into_text().map_or_else(|| describe(source), |text| quoted(&*text)),
    };
    Error::new(ErrorKind::Conversion, format!("{shown} does not fit `{}`", Type::of::<T>()))
}

#[cold]
pub(super) fn misfit_because<T: Pojo>(source: &dyn Pojo, why: impl Display) -> Error {
    misfit::<T>(source).and(format_args!(": {}", failure::conversion(why).message()))
}
