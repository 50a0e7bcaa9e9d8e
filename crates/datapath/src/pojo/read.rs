//! Follows a path without changing anything.

use std::borrow::Cow;
use std::ops::Range;

use super::build::Builder;
use super::path::{Route, Segment};
use super::reflect::{Held, Mapping, View};
use super::step::{Child, is_hidden};
use super::{Call, Function, Mode, Navigator, PathContext, Pojo, Ref, Type, failure};
use crate::{Error, Result, Value};

/// One call's path and settings.
pub(crate) struct Walk<'w, 'c> {
    pub(super) route: Route<'w>,
    pub(super) mode: Mode,
    pub(super) builder: Builder<'w>,
    pub(super) context: Option<&'w PathContext<'c>>,
    pub(super) growth_limit: usize,
}

/// Who is told the values that a read reaches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Notify {
    Recognizer,
    /// The read repeats steps that the recognizer has been told already.
    Nobody,
}

impl<'w> Walk<'w, '_> {
    pub(crate) fn plain(route: Route<'w>, mode: Mode) -> Self {
        let growth_limit = Navigator::DEFAULT_GROWTH_LIMIT;
        Self { route, mode, builder: Builder::plain(), context: None, growth_limit }
    }

    pub(super) fn get<'a>(&self, root: &'a dyn Pojo) -> Result<Option<Ref<'a>>> {
        match root.pojo_present() {
            Some(root) => self.read(Ref::borrowed(root), 0..self.route.len(), Notify::Recognizer),
            None => self.null_root(),
        }
    }

    pub(super) fn get_as<T: Pojo>(&self, root: &dyn Pojo) -> Result<Option<T>> {
        let converted = self.get(root)?.map(|value| self.builder.convert(&*value)).transpose();
        converted.map_err(|error| self.misfit_at_end(root, Type::of::<T>(), error))
    }

    /// The error of converting the value at the path's end, without that value if it is hidden.
    pub(super) fn misfit_at_end(&self, root: &dyn Pojo, wanted: Type, error: Error) -> Error {
        let is_hidden = self.passes_hidden_field(root);
        let error = if is_hidden { failure::hidden_misfit(wanted) } else { error };
        self.route.error_at(self.route.len() - 1, error)
    }

    /// Whether the path, up to its first function, enters a field that serde hides.
    fn passes_hidden_field(&self, root: &dyn Pojo) -> bool {
        let mut value = Ref::borrowed(root);
        for (at, segment) in
            self.route.segments.iter().enumerate().take_while(|(_, s)| !s.is_function())
        {
            if is_hidden(&*value, segment) {
                return true;
            }
            let Ok(Child::Found(child)) = self.step(&value, at) else { break };
            value = child;
        }
        false
    }

    /// Applies the segments from `at` on to a JSON value that the earlier ones reached.
    pub(crate) fn finish_in(&self, json: &Value, at: usize) -> Result<Option<Value>> {
        let Some(mut value) = Ref::present(Held::Lent(json)) else { return Ok(None) };
        for at in at..self.route.len() {
            let Some(next) = self.read(value, at..at + 1, Notify::Recognizer)? else {
                return Ok(None);
            };
            // Every Rust value has a `class`, but that is nothing that a document holds.
            if next.downcast_ref::<super::Type>().is_some() {
                let unknown =
                    failure::unknown_property(json.kind(), self.route.segments[at].name(), []);
                return Err(self.route.error_at(at, unknown));
            }
            value = next;
        }
        value.to_value().map(Some)
    }

    /// Fails on the first function that is not known.
    pub(crate) fn check_functions(&self) -> Result<()> {
        let mut functions =
            (0..self.route.len()).filter(|&at| self.route.segments[at].is_function());
        functions.try_for_each(|at| {
            self.function(at).map(drop).map_err(|error| self.route.error_at(at, error))
        })
    }

    pub(super) fn null_root<T>(&self) -> Result<Option<T>> {
        match self.mode {
            Mode::ReturnIfNull => Ok(None),
            _ => Err(self.route.error_at(0, failure::null_root())),
        }
    }

    /// Applies the segments in `range`, and tells `notify` each value that they reach.
    pub(super) fn read<'a>(
        &self,
        mut value: Ref<'a>,
        range: Range<usize>,
        notify: Notify,
    ) -> Result<Option<Ref<'a>>> {
        for at in range {
            let located = |error| self.route.error_at(at, error);
            value = match (self.step(&value, at).map_err(located)?, self.mode) {
                (Child::Found(child), _) => child,
                (_, Mode::ReturnIfNull) => return Ok(None),
                (_, Mode::CreateIfNull) => return Err(located(cannot_create())),
                (Child::Beyond(length), _) => return Err(located(failure::out_of_bounds(length))),
                (Child::Null, _) if at + 1 == self.route.len() => return Ok(None),
                (Child::Null, _) => return Err(located(failure::null_segment())),
            };
            if notify == Notify::Recognizer {
                self.recognize(at, &*value);
            }
        }
        Ok(Some(value))
    }

    fn step<'a>(&self, value: &Ref<'a>, at: usize) -> Result<Child<Ref<'a>>> {
        let segment = &self.route.segments[at];
        if !segment.is_function() {
            return match value.pojo_view() {
                View::Map(map) => value.child(&Segment::property(self.key(map, at)?)),
                _ => value.child(segment),
            };
        }
        let (function, call) = self.function(at)?;
        let yielded = match value.as_borrowed() {
            Some(value) => function.read(value, &call)?,
            // A computed value is dropped after this step, so what it lends is copied.
            None => {
                function.read(&**value, &call)?.map(|it| it.detach(&self.builder)).transpose()?
            }
        };
        Ok(yielded.and_then(Ref::present).into())
    }

    /// The text of the key that segment `at` stands for, after any converter has been asked.
    pub(super) fn key(&self, map: &dyn Mapping, at: usize) -> Result<Cow<'w, str>> {
        let name = self.route.segments[at].name();
        if self.builder.hooks().any(|hooks| hooks.converter.is_some())
            && !map.key_type().is::<String>()
            && let Some(key) = self.builder.ask_converters(&name.to_owned(), map.key_type())?
        {
            return Ok(key.text()?.into_owned().into());
        }
        Ok(name.into())
    }

    pub(super) fn function(&self, at: usize) -> Result<(&'w Function, Call<'w>)> {
        let name = self.route.segments[at].name();
        let call = Call { name, properties: self.context.map(|context| &context.properties) };
        Ok((Function::find(name, &self.builder)?, call))
    }

    pub(super) fn recognize(&self, at: usize, value: &dyn Pojo) {
        if let (Some(context), Some(value)) = (self.context, value.pojo_present()) {
            context.recognize(self.route.through(at), value);
        }
    }
}

pub(super) fn cannot_create() -> Error {
    failure::access("this is null or missing, and cannot be created in a value that is read-only")
}
