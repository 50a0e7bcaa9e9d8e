//! The search rules, written once over [`Node`]: walk, filter, trim, shape.

pub(crate) mod explain;
mod filtering;
pub(crate) mod result;
pub(crate) mod shape;
pub(crate) mod trim;
pub(crate) mod walk;

pub use result::SearchResult;

use self::shape::Collected;
use self::trim::Trimmed;
use self::walk::Tolerance;
use crate::model::node::{Kind, Node};
use crate::{Context, Flags, Query, Result, Value};

/// A value in memory that a [`Query`] can search: a [`Context`] or any
/// [`Pojo`](trait@crate::pojo::Pojo), such as a [`Value`], a `serde_json::Value` or a derived
/// struct. This trait is sealed.
pub trait Searchable: sealed::Sealed {}

pub(crate) mod sealed {
    pub trait Sealed {
        fn collect(&self, query: &crate::Query) -> crate::Result<super::Found>;
    }
}

/// The survivors of a search in memory, before they are shaped.
#[derive(Debug)]
pub struct Found {
    root: Kind,
    survivors: Collected<Value>,
}

impl Found {
    #[inline]
    pub(crate) fn into_result(self, query: &Query) -> SearchResult {
        SearchResult::shape(query, self.root, self.survivors)
    }
}

impl<V: std::borrow::Borrow<Value>> sealed::Sealed for Context<V> {
    fn collect(&self, query: &Query) -> Result<Found> {
        query.collect(self.value())
    }
}

impl<T: sealed::Sealed + ?Sized> Searchable for T {}

impl Query {
    /// Searches a value in memory.
    ///
    /// ```
    /// let value = serde_json::json!({"port": {"name": "Skarvik", "depth": 12.5}});
    /// let result = "port.depth".parse::<datapath::Query>()?.search(&value)?;
    /// assert_eq!(result.to_string(), r#"{"depth":12.5}"#);
    /// # Ok::<(), datapath::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The walk's first error or, failing that, the first candidate's.
    pub fn search(&self, value: &(impl Searchable + ?Sized)) -> Result<SearchResult> {
        Ok(value.collect(self)?.into_result(self))
    }

    /// The survivors in a value in memory, trimmed but never collapsed, so that each has the same
    /// form however many there are.
    ///
    /// # Errors
    ///
    /// As [`Query::search`].
    pub fn survivors(&self, value: &(impl Searchable + ?Sized)) -> Result<Vec<Value>> {
        Ok(value.collect(self)?.survivors.items.into_vec())
    }

    #[inline]
    pub(crate) fn collect<'a, N: Node<'a>>(&self, root: N) -> Result<Found> {
        let (path, root_kind) = (&self.criteria.path, root.kind());
        let mut reached = smallvec::SmallVec::<[N; 1]>::new();
        let mut survivors = Collected::default();
        match walk::walk(root, path, self.main_path_tolerance(), &mut |node| reached.push(node)) {
            Ok(()) => survivors.is_array = path.fans_out(),
            Err(miss) if self.main_path_tolerance().allows(miss.stop) => {}
            Err(miss) => {
                return Err(explain::path_miss(path, miss.step, miss.stop, &miss.found(path)));
            }
        }
        if let [array] = &*reached
            && !path.fans_out()
            && array.kind() == Kind::Array
        {
            survivors.is_array = true;
            reached = array.entries().collect();
        }
        for candidate in reached {
            if let Some(survivor) = self.judge(&candidate, root_kind, |kept| kept.to_value())? {
                survivors.items.push(survivor?);
            }
        }
        Ok(Found { root: root_kind, survivors })
    }

    pub(crate) fn main_path_tolerance(&self) -> Tolerance {
        Tolerance { dead_end: true, missing: self.flags.contains(Flags::IGNORE_MISSING_PATH) }
    }

    /// Filters one candidate of a document whose root is of the kind `root`, and if it survives
    /// gives it to `take`, trimmed.
    #[inline]
    pub(crate) fn judge<'a, N: Node<'a>, T>(
        &self,
        candidate: &N,
        root: Kind,
        take: impl FnOnce(Trimmed<'_, N>) -> T,
    ) -> Result<Option<T>> {
        if !filtering::survives(self, candidate, root)? {
            return Ok(None);
        }
        trim::trim(self, candidate, take).map(Some)
    }
}
