//! Spells a filter from keys and values.

use super::quotes::unquoted;
use super::{Filter, key};
use crate::error::quoted;
use crate::model::decimal::Decimal;
use crate::plan::{Key, Operator};
use crate::{Error, ErrorKind, Result, Value};

/// Builds a [`Filter`] from values, which are never read as syntax. All its clauses must hold.
///
/// A key is a name or a path, such as `owner.name`. For a name that a user gives, pass the text of
/// [`SearchPath::member`](crate::SearchPath::member). Values compare as in a written filter: a
/// string by its text, a number by its value, and anything else as its compact JSON. Where a record
/// has an array, one entry that matches is enough.
///
/// ```
/// use datapath::{Document, Filter, Query};
///
/// let typed = "*";
/// let filter = Filter::builder().equals("name", typed).at_least("grams", 50).build()?;
/// assert_eq!(filter.to_string(), r#"name=="*";grams>=50"#);
///
/// let query = Query::builder(".").filter(filter).build()?;
/// let teas = r#"{"name": "assam", "grams": 100} {"name": "*", "grams": 50}"#;
/// assert_eq!(query.stream(Document::from_text(teas)).count(), 1);
/// # Ok::<(), datapath::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct FilterBuilder {
    /// Each key and operator, with its value's spelling unless the operator cannot take the value.
    clauses: Vec<(String, Operator, Option<String>)>,
}

impl Filter {
    /// Starts a filter from values.
    pub fn builder() -> FilterBuilder {
        FilterBuilder { clauses: Vec::new() }
    }
}

impl FilterBuilder {
    fn clause(mut self, key: &str, operator: Operator, value: impl Into<Option<String>>) -> Self {
        self.clauses.push((key.into(), operator, value.into()));
        self
    }

    /// The value at `key` is `value`.
    pub fn equals(self, key: &str, value: impl Into<Value>) -> Self {
        self.clause(key, Operator::Equal, spell(value.into()))
    }

    /// The value at `key` is one of `values`. With none, no record passes.
    pub fn any_of(self, key: &str, values: impl IntoIterator<Item: Into<Value>>) -> Self {
        match list(values) {
            Some(list) => self.clause(key, Operator::AnyOf, list),
            None => self.equals(key, "").none_of(key, [""]),
        }
    }

    /// The value at `key` is none of `values`.
    pub fn none_of(self, key: &str, values: impl IntoIterator<Item: Into<Value>>) -> Self {
        let clause = |this: Self, value| this.clause(key, Operator::NoneOf, spell(value));
        values.into_iter().map(Into::into).fold(self, clause)
    }

    /// The text at `key` starts with `text`.
    pub fn starts_with(self, key: &str, text: &str) -> Self {
        self.clause(key, Operator::AnyOf, format!("{}*", Value::from(text)))
    }

    /// The text at `key` ends with `text`.
    pub fn ends_with(self, key: &str, text: &str) -> Self {
        self.clause(key, Operator::AnyOf, format!("*{}", Value::from(text)))
    }

    /// The text at `key` contains `text`.
    pub fn contains(self, key: &str, text: &str) -> Self {
        self.clause(key, Operator::AnyOf, format!("*{}*", Value::from(text)))
    }

    /// The value at `key` is below `bound`, which is a number or a string.
    pub fn less_than(self, key: &str, bound: impl Into<Value>) -> Self {
        self.clause(key, Operator::Less, spell_bound(bound.into()))
    }

    /// The value at `key` is `bound` or below.
    pub fn at_most(self, key: &str, bound: impl Into<Value>) -> Self {
        self.clause(key, Operator::LessOrEqual, spell_bound(bound.into()))
    }

    /// The value at `key` is above `bound`.
    pub fn greater_than(self, key: &str, bound: impl Into<Value>) -> Self {
        self.clause(key, Operator::Greater, spell_bound(bound.into()))
    }

    /// The value at `key` is `bound` or above.
    pub fn at_least(self, key: &str, bound: impl Into<Value>) -> Self {
        self.clause(key, Operator::GreaterOrEqual, spell_bound(bound.into()))
    }

    /// The filter, which displays as text that parses to the same.
    ///
    /// # Errors
    ///
    /// `bad-path` for a misspelt key, and `bad-filter` for a bound that is neither a finite number
    /// nor a string.
    pub fn build(self) -> Result<Filter> {
        let spell = |(key, operator, value): (String, Operator, Option<String>)| {
            let value = value.ok_or_else(|| {
                let why =
                    format!("the bound of {} must be a finite number or a string", quoted(&key));
                Error::new(ErrorKind::BadFilter, why)
            })?;
            Ok([&spell_key(&key)?, operator.as_str(), &value].concat())
        };
        self.clauses.into_iter().map(spell).collect::<Result<Vec<_>>>()?.join(";").parse()
    }
}

fn spell(value: Value) -> String {
    match value {
        Value::Array(_) | Value::Object(_) => Value::from(value.to_string()).to_string(),
        scalar => scalar.to_string(),
    }
}

fn spell_bound(bound: Value) -> Option<String> {
    let is_finite = |number: &crate::Number| Decimal::parse(number.as_str().as_bytes()).is_some();
    (bound.as_str().is_some() || bound.as_number().is_some_and(is_finite)).then(|| spell(bound))
}

/// The strings come first, since a list that starts with a quote does not also stand for its own
/// text. Without any, one of the other items is repeated in quotes, which matches nothing more.
fn list(values: impl IntoIterator<Item: Into<Value>>) -> Option<String> {
    let mut items = Vec::from_iter(values.into_iter().map(|value| spell(value.into())));
    items.sort_by_key(|item| !item.starts_with('"'));
    if !items.first()?.starts_with('"') && items.len() > 1 {
        items.insert(0, Value::from(&*items[0]).to_string());
    }
    Some(items.join(","))
}

/// `text` so that none of it is read as an operator or as the end of a clause.
fn spell_key(text: &str) -> Result<String> {
    let is_safe = |c: char| c.is_alphanumeric() || "_-.:@$[]*/#".contains(c);
    let first_unsafe = unquoted(text).find(|&(_, c)| !is_safe(c));
    match (key::parse(text).map_err(|error| error.in_part(text, text))?, first_unsafe) {
        // A filter may start with `key=`, which then is no clause.
        (Key::Plain(name), _) if name.is_empty() || name == "key" || !name.chars().all(is_safe) => {
            Ok(format!("[{}]", Value::from(name)))
        }
        (Key::Plain(_), _) | (_, None) => Ok(text.into()),
        (_, Some((at, c))) => {
            let why = format!(
                "in the key {}, a name with {} needs double quotes",
                quoted(text),
                quoted(c.to_string())
            );
            Err(Error::new(ErrorKind::BadPath, why).spanning(text, at..at + c.len_utf8()))
        }
    }
}
