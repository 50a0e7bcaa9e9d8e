//! Get, set and remove with a chosen mode and the caller's hooks.

use std::fmt;

use super::build::Builder;
use super::context::{Hooks, hook_setters};
use super::path::Route;
use super::read::Walk;
use super::write::swap;
use super::{AsPath, BoxError, PathContext, Pojo, Ref, Type};
use crate::Result;

/// What a call does where the path meets null, a missing key, or an index beyond the end.
///
/// Null means `None`, JSON's `null`, a missing key, or a function that yields nothing.
///
/// | The path meets | `ReturnIfNull` | `FailIfNull` | `CreateIfNull` |
/// |---|---|---|---|
/// | a null root | `None` | `segment-is-null` | `segment-is-null` |
/// | null before the last segment | `None` | `segment-is-null` | creates it |
/// | null at a get's last segment | `None` | `None` | creates it |
/// | an index beyond the end | `None` | `index-out-of-bounds` | grows |
/// | a missing key or index at a set's last segment | inserts | inserts | inserts |
///
/// - Growth pads with nulls or empty values, up to the [growth limit](Navigator::growth_limit).
///   Arrays, tuples and boxed slices never grow.
/// - Creation uses serde's defaults, else the type's `Default`, else empty fields. An enum without
///   a default needs a path that names a variant. In JSON, an index creates an array.
/// - A field without a default must be set first: `proxy.url` before `proxy.timeout`. With two such
///   fields, set the struct as a whole.
/// - `Rc`, `Arc` and the members of a set can be replaced, but nothing inside them can.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Mode {
    /// It stops, changes nothing and returns `None`.
    #[default]
    ReturnIfNull,
    /// It fails with `segment-is-null` or `index-out-of-bounds`. The last segment may still be null.
    FailIfNull,
    /// It creates what is missing, and goes on.
    CreateIfNull,
}

/// Reads and writes values by path, with the caller's own functions, converter and factory.
///
/// It never changes once it is built, so threads can share it. What differs between callers goes
/// in a [`PathContext`]. Every error names the [path](crate::Error::path) and the
/// [segment](crate::Error::segment).
///
/// ```
/// use std::collections::BTreeMap;
/// use datapath::ErrorKind;
/// use datapath::pojo::{Mode, Navigator, PathContext};
///
/// let (navigator, context) = (Navigator::new(), PathContext::new());
/// let mut berths = BTreeMap::<u8, Vec<String>>::new();
///
/// let error = navigator.set(&mut berths, "7.0", Mode::FailIfNull, &context, "Tern").unwrap_err();
/// assert_eq!((error.kind(), error.segment()), (ErrorKind::SegmentIsNull, Some("7")));
///
/// navigator.set(&mut berths, "7.0", Mode::CreateIfNull, &context, "Tern")?;
/// assert_eq!(berths[&7], ["Tern"]);
/// # Ok::<(), datapath::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Navigator {
    hooks: Hooks,
    growth_limit: usize,
}

impl Navigator {
    /// How many entries one step may add to a sequence, unless another limit is set.
    pub const DEFAULT_GROWTH_LIMIT: usize = 128;

    /// A navigator with the built-in rules alone. It allocates nothing.
    pub fn new() -> Self {
        Self { hooks: Hooks::default(), growth_limit: Self::DEFAULT_GROWTH_LIMIT }
    }

    /// Sets how many entries one step may add to a sequence. More is `growth-limit`.
    #[must_use]
    pub fn growth_limit(self, entries: usize) -> Self {
        Self { growth_limit: entries, ..self }
    }

    hook_setters!();

    fn walk<'w, 'c>(
        &'w self,
        route: Route<'w>,
        mode: Mode,
        context: &'w PathContext<'c>,
    ) -> Walk<'w, 'c> {
        let builder = Builder::new([Some(&context.hooks), Some(&self.hooks)]);
        Walk { route, mode, builder, context: Some(context), growth_limit: self.growth_limit }
    }

    /// Whether the short cuts may be taken, which call neither a converter nor the recognizer.
    #[inline]
    fn needs_no_walk(&self, context: &PathContext<'_>) -> bool {
        self.hooks.converter.is_none()
            && context.hooks.converter.is_none()
            && !context.has_recognizer()
    }

    /// The value at `path`, or `None` if it is null.
    ///
    /// # Errors
    ///
    /// `illegal-path`, `unknown-property`, `unknown-function`, `access`, `unsupported`,
    /// `conversion` for a map's key, and those of the `mode`. A shared root cannot change, so in
    /// [`Mode::CreateIfNull`] a null is `access`: call [`get_or_create`](Self::get_or_create).
    #[inline]
    pub fn get<'a>(
        &self,
        root: &'a dyn Pojo,
        path: &(impl AsPath + ?Sized),
        mode: Mode,
        context: &PathContext<'_>,
    ) -> Result<Option<Ref<'a>>> {
        if self.needs_no_walk(context)
            && let Some(value) = path.follow(root)
        {
            return Ok(Some(Ref::borrowed(value)));
        }
        path.with_route(|route| self.walk(route, mode, context).get(root))
    }

    /// As [`get`](Self::get), converted to a `T`.
    ///
    /// # Errors
    ///
    /// Those of `get`, and `conversion`.
    pub fn get_as<T: Pojo>(
        &self,
        root: &dyn Pojo,
        path: &(impl AsPath + ?Sized),
        mode: Mode,
        context: &PathContext<'_>,
    ) -> Result<Option<T>> {
        path.with_route(|route| self.walk(route, mode, context).get_as(root))
    }

    /// Gets in [`Mode::CreateIfNull`]: whatever is null on the way, or at the end, is created and
    /// attached. A function that lends its value, or has just created it, may be called twice.
    ///
    /// # Errors
    ///
    /// Those of [`get`](Self::get), `creation` and `growth-limit`. Then `root` is as it was.
    pub fn get_or_create<'a>(
        &self,
        root: &'a mut dyn Pojo,
        path: &(impl AsPath + ?Sized),
        context: &PathContext<'_>,
    ) -> Result<Ref<'a>> {
        path.with_route(|route| self.walk(route, Mode::CreateIfNull, context).get_or_create(root))
    }

    /// As [`get_or_create`](Self::get_or_create), converted to a `T`.
    ///
    /// ```
    /// use datapath::pojo::{Navigator, PathContext};
    ///
    /// let mut counts = Vec::<u8>::new();
    /// let count: String = Navigator::new().get_or_create_as(&mut counts, "1", &PathContext::new())?;
    /// assert_eq!((&*count, counts.len()), ("0", 2));
    /// # Ok::<(), datapath::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of `get_or_create`, and `conversion`. Then `root` is as it was.
    pub fn get_or_create_as<T: Pojo>(
        &self,
        root: &mut dyn Pojo,
        path: &(impl AsPath + ?Sized),
        context: &PathContext<'_>,
    ) -> Result<T> {
        path.with_route(|route| {
            self.walk(route, Mode::CreateIfNull, context).get_or_create_as(root)
        })
    }

    /// Converts `value` to the type at `path`, stores it, and returns the value that it replaces.
    ///
    /// The `mode` governs the way to the last segment. There, a missing key is inserted and a
    /// sequence grows in every mode. `()` or `None` stores null, which never removes.
    ///
    /// # Errors
    ///
    /// Those of [`get_or_create`](Self::get_or_create), and `conversion`. Then `root` is as it
    /// was, apart from what the caller's own functions changed.
    pub fn set(
        &self,
        root: &mut dyn Pojo,
        path: &(impl AsPath + ?Sized),
        mode: Mode,
        context: &PathContext<'_>,
        value: impl Pojo,
    ) -> Result<Option<Box<dyn Pojo>>> {
        let swapped =
            if self.needs_no_walk(context) { swap(root, path, value) } else { Err(value) };
        swapped.or_else(|value| {
            path.with_route(|route| self.walk(route, mode, context).set(root, Box::new(value)))
        })
    }

    /// Deletes a map's key or a sequence's entry, or empties an optional property. Returns the
    /// value that was there; where there is none, nothing changes.
    ///
    /// # Errors
    ///
    /// Those of [`get`](Self::get), and `access` for what cannot be removed.
    pub fn remove(
        &self,
        root: &mut dyn Pojo,
        path: &(impl AsPath + ?Sized),
        context: &PathContext<'_>,
    ) -> Result<Option<Box<dyn Pojo>>> {
        path.with_route(|route| self.walk(route, Mode::ReturnIfNull, context).remove(root))
    }

    /// The declared type at `path` in any value of the type `root`.
    ///
    /// A path is *unsafe* if the declared types lack one of its segments, even if some value has
    /// it. It gives `None`, or an error if `fail_on_unsafe` is set.
    ///
    /// # Errors
    ///
    /// `illegal-path`, `unknown-function` and `unsafe`.
    pub fn get_type(
        &self,
        root: Type,
        path: &(impl AsPath + ?Sized),
        fail_on_unsafe: bool,
        context: &PathContext<'_>,
    ) -> Result<Option<Type>> {
        path.with_route(|route| {
            self.walk(route, Mode::ReturnIfNull, context).get_type(root, fail_on_unsafe)
        })
    }

    /// A view of `root` as a read-only map from paths to values. The context may be `None`.
    pub fn as_map<'a, 'c>(
        &'a self,
        root: &'a dyn Pojo,
        context: impl Into<Option<&'a PathContext<'c>>>,
    ) -> PathMap<'a, 'c> {
        PathMap { navigator: self, root, context: context.into() }
    }
}

impl Default for Navigator {
    fn default() -> Self {
        Self::new()
    }
}

/// A value as a map whose keys are paths, for templates and the like. Each lookup is a get in
/// [`Mode::ReturnIfNull`]. It has no size and cannot be iterated.
///
/// ```
/// let (navigator, depths) = (datapath::pojo::Navigator::new(), [Some(12), None]);
/// let map = navigator.as_map(&depths, None);
/// assert!(map.contains_key("0")? && !map.contains_key("1")?);
/// # Ok::<(), datapath::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct PathMap<'a, 'c> {
    navigator: &'a Navigator,
    root: &'a dyn Pojo,
    context: Option<&'a PathContext<'c>>,
}

impl<'a> PathMap<'a, '_> {
    /// The value at `path`.
    ///
    /// # Errors
    ///
    /// As [`Navigator::get`].
    pub fn get(&self, path: &(impl AsPath + ?Sized)) -> Result<Option<Ref<'a>>> {
        match self.context {
            Some(context) => self.navigator.get(self.root, path, Mode::ReturnIfNull, context),
            None => self.navigator.get(self.root, path, Mode::ReturnIfNull, &PathContext::new()),
        }
    }

    /// Whether the value at `path` is not null.
    ///
    /// # Errors
    ///
    /// As [`Navigator::get`].
    pub fn contains_key(&self, path: &(impl AsPath + ?Sized)) -> Result<bool> {
        Ok(self.get(path)?.is_some())
    }
}

impl fmt::Debug for PathMap<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("PathMap").field(&self.root.type_of()).finish()
    }
}
