//! Converts and creates values, with the caller's hooks before the built-in rules.
//!
//! The builder's generic methods are compiled for every type that a program's paths can reach, so
//! they are kept short and free of closures.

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

    /// Counts one more level of nesting, until the result is dropped.
    fn descend(&self) -> Result<Level<'_>> {
        if self.depth.get() == MAX_DEPTH {
            let why = format!("a converted or created value nests {MAX_DEPTH} types at most");
            return Err(Error::new(ErrorKind::LimitExceeded, why));
        }
        self.depth.update(|depth| depth + 1);
        Ok(Level(&self.depth))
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

    /// What the first factory that is willing makes.
    fn ask_factories(&self, target: Type) -> Result<Option<Boxed>> {
        let mut factories = self.hooks().filter_map(|hooks| hooks.factory.as_ref());
        let answer = factories.find_map(|create| create(target).transpose());
        answer.transpose().map_err(|why| self.factory_failure(&why))
    }

    fn factory_failure(&self, why: &dyn Display) -> Error {
        self.has_factory_failed.set(true);
        failure::creation(why)
    }

    /// A `T` that stands for `source`.
    pub fn convert<T: Pojo>(&self, source: &dyn Pojo) -> Result<T> {
        let same = source.downcast_ref::<T>();
        if let Some(same) = same
            && let Some(copy) = same.pojo_copy()
        {
            return Ok(copy);
        }
        let present = source.pojo_present();
        if present.is_none()
            && let Some(null) = T::pojo_null()
        {
            return Ok(null);
        }
        if let (Some(source), None) = (present, same)
            && let Some(made) = self.ask_converters(source, Type::of::<T>())?
        {
            return Self::accept(made);
        }
        // A newtype may still hold null.
        let (source, _level) = (present.unwrap_or(&()), self.descend()?);
        match T::pojo_convert(source, self) {
            Err(error) if error.kind() == ErrorKind::Conversion && hides_a_field(source) => {
                Err(failure::hidden_misfit(Type::of::<T>()))
            }
            outcome => outcome,
        }
    }

    /// As [`Builder::convert`], moving `source` where it fits as it is.
    pub fn adopt<T: Pojo>(&self, source: Boxed) -> Result<T> {
        let source = match source.downcast() {
            Ok(same) => return Ok(same),
            Err(other) => other,
        };
        match source.downcast::<Boxed>() {
            Ok(inner) => self.adopt(inner),
            Err(source) if source.is_null() => self.convert(&()),
            Err(source) => T::pojo_adopt(source, self),
        }
    }

    /// A `T` that is empty but not null.
    pub(super) fn create<T: Pojo>(&self) -> Result<T> {
        let Some(made) = self.ask_factories(Type::of::<T>())? else {
            let _level = self.descend()?;
            return T::pojo_create(self);
        };
        match Self::accept(made) {
            Err(error) => Err(self.factory_failure(&format_args!("the factory erred: {error}"))),
            accepted => accepted,
        }
    }

    /// Null if `T` can hold it, otherwise an empty `T`.
    pub(super) fn blank<T: Pojo>(&self) -> Result<T> {
        match T::pojo_null() {
            Some(null) => Ok(null),
            None => self.create(),
        }
    }

    /// Converts each entry of a sequence, or each item of a text, for making a `target`.
    pub(super) fn collect<T: Pojo>(&self, target: Type, source: &dyn Pojo) -> Result<Vec<T>> {
        let entries = entries_of(target, source)?;
        let mut converted = Vec::with_capacity(entries.len());
        for entry in entries {
            match self.convert(&*entry) {
                Ok(entry) => converted.push(entry),
                Err(error) => return Err(within(error, quoted(converted.len().to_string()))),
            }
        }
        Ok(converted)
    }
}

struct Level<'b>(&'b Cell<usize>);

impl Drop for Level<'_> {
    fn drop(&mut self) {
        self.0.update(|depth| depth - 1);
    }
}

/// The entries of a sequence, of a JSON array in a text, or of a comma-separated text, for making
/// a `target`.
pub(super) fn entries_of(target: Type, source: &dyn Pojo) -> Result<Vec<Ref<'_>>> {
    let node = |value| PojoNode::seen(value, Sight::Properties);
    let array = match View::plain(source) {
        View::Text(text) => match array_in_text(&text) {
            Some(json) => node(Ref::owned(json?)),
            None => return Ok(split_list(&text)?.into_iter().map(Ref::owned).collect()),
        },
        _ => node(Ref::borrowed(source)),
    };
    if array.kind() != Kind::Array {
        return Err(misfit(target, source));
    }
    array.entries().map(PojoNode::into_ref).collect()
}

pub(super) fn check_length(target: Type, given: usize, wanted: usize) -> Result<()> {
    if given != wanted {
        return Err(failure::conversion(format!("`{target}` takes {wanted} entries, not {given}")));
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
    let text = View::plain(source).into_text().ok_or_else(|| misfit(Type::of::<T>(), source))?;
    text.parse().map_err(|why| misfit_because(Type::of::<T>(), source, why))
}

#[cold]
pub(super) fn misfit(target: Type, source: &dyn Pojo) -> Error {
    let shown = match View::plain(source) {
        View::Null => "null".into(),
        View::Text(text) => format!("the text {}", quoted(&*text)),
        other => other.into_text().map_or_else(|| describe(source), |text| quoted(&*text)),
    };
    Error::new(ErrorKind::Conversion, format!("{shown} does not fit `{target}`"))
}

#[cold]
pub(super) fn misfit_because(target: Type, source: &dyn Pojo, why: impl Display) -> Error {
    misfit(target, source).and(format_args!(": {}", failure::conversion(why).message()))
}
