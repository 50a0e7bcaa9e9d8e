//! What a search returns.

use std::fmt;

use serde::{Deserialize, Serialize, Serializer};

use super::shape::{Collapsed, Collected, Shaped};
use crate::model::Kind;
use crate::plan::Plan;
use crate::{Map, Result, Value};

/// A read-only map with no entry or one, which displays and serializes as a JSON object.
///
/// The entry is named after the path's last name. It holds an array if the path led to one, and
/// the value itself otherwise. When a selection leaves one match with one member, the result
/// *collapses* to that member; [`Query::survivors`](crate::Query::survivors) and
/// [`Query::stream`](crate::Query::stream) never do.
///
/// ```
/// let value: datapath::Value = r#"{"line": {"days": ["mon", "thu"]}}"#.parse()?;
/// let result = "line.days".parse::<datapath::Query>()?.search(&value)?;
/// assert_eq!(result.name(), Some("days"));
/// assert_eq!(result.to_typed::<Vec<&str>>()?, Some(vec!["mon", "thu"]));
/// # Ok::<(), datapath::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct SearchResult(Option<(String, Value)>);

impl SearchResult {
    #[inline]
    pub(crate) fn shape(plan: &Plan, root: Kind, matches: Collected<Value>) -> Self {
        Self(matches.shape(plan, root, |only| collapse(only, plan)).map(|(name, shaped)| {
            match shaped {
                Shaped::One(value) => (name.to_owned(), value),
                Shaped::Array(values) => (name.to_owned(), Value::Array(values)),
            }
        }))
    }

    /// The entry's value.
    pub fn first_result(&self) -> Option<&Value> {
        self.0.as_ref().map(|(_, value)| value)
    }

    /// The entry's name.
    pub fn name(&self) -> Option<&str> {
        self.0.as_ref().map(|(name, _)| &**name)
    }

    /// The entry's value, if it has this name.
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.first_result().filter(|_| self.contains_key(name))
    }

    /// Whether the entry has this name.
    pub fn contains_key(&self, name: &str) -> bool {
        self.name() == Some(name)
    }

    /// 0 or 1.
    pub fn len(&self) -> usize {
        self.0.iter().len()
    }

    /// Whether nothing was found.
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// The entry, if there is one.
    pub fn iter(&self) -> std::option::IntoIter<(&str, &Value)> {
        self.name().zip(self.first_result()).into_iter()
    }

    /// The entry's value, owned.
    pub fn into_first_result(self) -> Option<Value> {
        self.0.map(|(_, value)| value)
    }

    /// The entry's value as the caller's own type.
    ///
    /// # Errors
    ///
    /// As [`Value::to_typed`].
    pub fn to_typed<'a, T: Deserialize<'a>>(&'a self) -> Result<Option<T>> {
        self.first_result().map(Value::to_typed).transpose()
    }
}

fn collapse(only: Value, plan: &Plan) -> Collapsed<'_, Value> {
    let mut members = match only {
        Value::Object(members) if members.len() <= 1 => members,
        other => return Collapsed::Unchanged(other),
    };
    let member =
        plan.selection.iter().find_map(|target| Some((target, members.remove(&target.name)?)));
    member.map_or(Collapsed::Empty, |(target, value)| Collapsed::Member(&target.short_name, value))
}

impl IntoIterator for SearchResult {
    type Item = (String, Value);
    type IntoIter = std::option::IntoIter<Self::Item>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a> IntoIterator for &'a SearchResult {
    type Item = (&'a str, &'a Value);
    type IntoIter = std::option::IntoIter<Self::Item>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

/// The whole map, as an object.
impl From<SearchResult> for Value {
    fn from(result: SearchResult) -> Self {
        Map::from_iter(result).into()
    }
}

impl fmt::Display for SearchResult {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&Value::from(self.clone()), f)
    }
}

impl Serialize for SearchResult {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self)
    }
}
