use std::any::{Any, type_name};
use std::collections::BTreeMap;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;

use crate::{Error, Result};

/// The name of a [`Metadata`] entry, with the type of its value.
///
/// ```
/// use bytechain::Key;
///
/// const WIDTH: Key<u32> = Key::new("width");
/// assert_eq!((WIDTH.name(), WIDTH), ("width", Key::new("width")));
/// ```
pub struct Key<'a, T> {
    name: &'a str,
    value: PhantomData<fn() -> T>,
}

impl<'a, T> Key<'a, T> {
    /// A key; usually a constant beside the processor that sets it.
    pub const fn new(name: &'a str) -> Self {
        Self { name, value: PhantomData }
    }

    /// The name that the entry is stored under.
    pub const fn name(self) -> &'a str {
        self.name
    }
}

impl<T> Clone for Key<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Key<'_, T> {}

impl<T> PartialEq for Key<'_, T> {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl<T> Eq for Key<'_, T> {}

impl<T> Hash for Key<'_, T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

impl<T> fmt::Debug for Key<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Key<{}>({:?})", type_name::<T>(), self.name)
    }
}

/// What the stages of a pipeline have found out or were told: a map from names to values of any
/// type.
///
/// ```
/// use bytechain::{Key, Metadata};
///
/// const WIDTH: Key<u32> = Key::new("width");
///
/// let mut metadata = Metadata::new().with(WIDTH, 640);
/// *metadata.get_or_default(WIDTH) += 1;
/// assert_eq!(metadata.get(WIDTH), Some(&641));
/// assert_eq!(format!("{metadata:?}"), r#"{"width": 641}"#);
/// ```
#[derive(Clone, Default)]
pub struct Metadata(BTreeMap<Box<str>, Entry>);

struct Entry(Box<dyn Value>);

trait Value: Any + fmt::Debug + Send + Sync {
    fn duplicate(&self) -> Entry;
    fn type_name(&self) -> &'static str;
}

impl<T: Any + Clone + fmt::Debug + Send + Sync> Value for T {
    fn duplicate(&self) -> Entry {
        Entry(Box::new(self.clone()))
    }

    fn type_name(&self) -> &'static str {
        type_name::<T>()
    }
}

impl Clone for Entry {
    fn clone(&self) -> Self {
        self.0.duplicate()
    }
}

impl Metadata {
    /// An empty map.
    pub fn new() -> Self {
        Self::default()
    }

    /// This map with one more value [`set`](Self::set).
    #[must_use]
    pub fn with<T: Any + Clone + fmt::Debug + Send + Sync>(
        mut self,
        key: Key<T>,
        value: T,
    ) -> Self {
        self.set(key, value);
        self
    }

    /// Stores `value` in place of any other under that name. Replacing a value of the same type
    /// allocates nothing.
    pub fn set<T: Any + Clone + fmt::Debug + Send + Sync>(&mut self, key: Key<T>, value: T) {
        match self.get_mut(key) {
            Some(old) => *old = value,
            None => drop(self.0.insert(key.name.into(), Entry(Box::new(value)))),
        }
    }

    /// The value, if there is one of the key's type.
    pub fn get<T: Any>(&self, key: Key<T>) -> Option<&T> {
        (&*self.0.get(key.name)?.0 as &dyn Any).downcast_ref()
    }

    /// The value, if there is one of the key's type.
    pub fn get_mut<T: Any>(&mut self, key: Key<T>) -> Option<&mut T> {
        (&mut *self.0.get_mut(key.name)?.0 as &mut dyn Any).downcast_mut()
    }

    /// The value, first [`set`](Self::set) to its default if there is none of the key's type.
    pub fn get_or_default<T>(&mut self, key: Key<T>) -> &mut T
    where
        T: Any + Clone + fmt::Debug + Default + Send + Sync,
    {
        if self.get(key).is_none() {
            self.set(key, T::default());
        }
        self.get_mut(key).expect("it was just set")
    }

    /// The value.
    ///
    /// # Errors
    ///
    /// [`Error::Metadata`], which tells a missing value from one of another type.
    pub fn require<T: Any>(&self, key: Key<T>) -> Result<&T> {
        self.get(key).ok_or_else(|| Error::Metadata {
            name: key.name.into(),
            expected: type_name::<T>(),
            found: self.0.get(key.name).map(|entry| (*entry.0).type_name()),
        })
    }

    /// Takes the value out, if there is one of the key's type.
    pub fn remove<T: Any>(&mut self, key: Key<T>) -> Option<T> {
        self.get(key)?;
        let value: Box<dyn Any> = self.0.remove(key.name)?.0;
        value.downcast().ok().map(|value| *value)
    }

    /// Whether a value of any type has this name.
    pub fn contains(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    /// The names in order, each with its value for printing.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &dyn fmt::Debug)> {
        self.0.iter().map(|(name, entry)| (&**name, &*entry.0 as &dyn fmt::Debug))
    }

    /// The number of entries.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no entries.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl fmt::Debug for Metadata {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}
