//! What one caller adds to a navigator.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use super::reflect::Boxed;
use super::{BoxError, Functions, Pojo, Type};

type Made = Result<Option<Boxed>, BoxError>;
type Converter = dyn Fn(&dyn Pojo, Type) -> Made + Send + Sync;
type Factory = dyn Fn(Type) -> Made + Send + Sync;
type Recognizer<'c> = dyn FnMut(&str, &dyn Pojo) + Send + 'c;

/// What both a navigator and a context can be given.
#[derive(Clone, Default)]
pub(super) struct Hooks {
    pub(super) functions: Functions,
    pub(super) converter: Option<Arc<Converter>>,
    pub(super) factory: Option<Arc<Factory>>,
}

impl fmt::Debug for Hooks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Hooks").field("functions", &self.functions).finish_non_exhaustive()
    }
}

/// The methods that fill a type's `hooks`.
macro_rules! hook_setters {
    () => {
        /// Adds a function, called as `@name`, in place of any of that name.
        #[must_use]
        pub fn function(mut self, name: impl Into<String>, function: impl Into<$crate::pojo::Function>) -> Self {
            self.hooks.functions.register(name, function);
            self
        }

        /// Replaces all the functions.
        #[must_use]
        pub fn functions(mut self, functions: $crate::pojo::Functions) -> Self {
            self.hooks.functions = functions;
            self
        }

        /// Sets a converter. It is asked for each value, entry and key that is not null and not
        /// of the wanted type already. `Ok(None)` leaves the value to the next converter and then
        /// to the built-in rules, and an error is `conversion`.
        #[must_use]
        pub fn converter(
            mut self,
            convert: impl Fn(&dyn Pojo, Type) -> Result<Option<Box<dyn Pojo>>, BoxError>
            + Send
            + Sync
            + 'static,
        ) -> Self {
            self.hooks.converter = Some(std::sync::Arc::new(convert));
            self
        }

        /// Sets a factory. It is asked for each value that is created. `Ok(None)` leaves the type
        /// to the next factory and then to the built-in rules, and an error is `creation`.
        #[must_use]
        pub fn factory(
            mut self,
            create: impl Fn(Type) -> Result<Option<Box<dyn Pojo>>, BoxError> + Send + Sync + 'static,
        ) -> Self {
            self.hooks.factory = Some(std::sync::Arc::new(create));
            self
        }
    };
}

pub(super) use hook_setters;

/// One caller's settings for a [`Navigator`](super::Navigator). Every part is optional, and its
/// functions, converter and factory come before the navigator's.
///
/// It remembers nothing of the values that it has seen, so it may be used on any number of roots.
///
/// ```
/// use datapath::pojo::{Mode, Navigator, PathContext};
///
/// let mut seen = Vec::new();
/// let context = PathContext::new().recognizer(|path, value| seen.push(format!("{path}={value}")));
/// Navigator::new().get(&[[1, 2], [3, 4]], "1.0", Mode::FailIfNull, &context)?;
/// drop(context);
/// assert_eq!(seen, ["1=[3,4]", "1.0=3"]);
/// # Ok::<(), datapath::Error>(())
/// ```
#[derive(Default)]
pub struct PathContext<'c> {
    pub(super) hooks: Hooks,
    pub(super) properties: BTreeMap<String, String>,
    recognizer: Option<RefCell<Box<Recognizer<'c>>>>,
}

impl<'c> PathContext<'c> {
    /// A context that adds nothing. It allocates nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a setting that functions can read with [`Call::property`](super::Call::property).
    #[must_use]
    pub fn property(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.properties.insert(name.into(), value.into());
        self
    }

    /// Sets a callback that is told each value reached and the path up to it, from left to right.
    /// It is not told the root, a null, or the value that is being stored.
    #[must_use]
    pub fn recognizer(mut self, recognize: impl FnMut(&str, &dyn Pojo) + Send + 'c) -> Self {
        self.recognizer = Some(RefCell::new(Box::new(recognize)));
        self
    }

    hook_setters!();

    pub(super) fn has_recognizer(&self) -> bool {
        self.recognizer.is_some()
    }

    pub(super) fn recognize(&self, path: &str, value: &dyn Pojo) {
        if let Some(Ok(mut recognize)) = self.recognizer.as_ref().map(RefCell::try_borrow_mut) {
            recognize(path, value);
        }
    }
}

impl fmt::Debug for PathContext<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PathContext")
            .field("properties", &self.properties)
            .field("functions", &self.hooks.functions)
            .finish_non_exhaustive()
    }
}
