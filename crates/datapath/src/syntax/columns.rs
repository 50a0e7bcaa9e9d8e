//! Lists of columns: to select, to group by, and to sort by.

use std::collections::HashSet;
use std::str::FromStr;

use super::TargetElements;
use super::json_path::{Item, is_computed, parse_items};
use super::quotes::unquoted;
use crate::error::quoted;
use crate::plan::{Column, Key, Target};
use crate::{Error, ErrorKind, Result};

/// Columns, joined by `,`, for [`Search::with_columns`](crate::Search::with_columns) and for the keys
/// of groups.
///
/// An item is `NAME=EXPRESSION`; or an expression, named as it is written, if it calls a function,
/// compares, or has an operator between blanks; or else a key, as in [`TargetElements`]. The
/// expressions are those of a [`Predicate`](crate::Predicate), and may have aggregates.
///
/// ```
/// let columns: datapath::Columns = "id, total=price * n, count(), price (EUR)".parse()?;
/// assert_eq!(columns.names().collect::<Vec<_>>(), ["id", "total", "count", "price (EUR)"]);
/// # Ok::<(), datapath::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Columns {
    spelling: String,
    pub(super) columns: Vec<Column>,
}

impl Columns {
    /// The names, in written order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().map(|column| &*column.name)
    }
}

fn key_column(target: Target) -> Column {
    let rest = target.name.strip_prefix('.').filter(|_| matches!(target.key, Key::Plain(_)));
    let undotted = rest.and_then(|rest| rest.parse::<TargetElements>().ok()?.selection.pop());
    Column { undotted, ..target.into() }
}

fn column(text: &str, Item { name, formula, .. }: Item) -> Result<Option<Column>> {
    let name = &text[name];
    Ok(match formula {
        Some(formula) => Some(Column::computed(name.into(), formula)),
        None => name.parse::<TargetElements>()?.selection.pop().map(|target| {
            match name.starts_with('.') {
                true => key_column(target),
                false => target.into(),
            }
        }),
    })
}

/// A misspelt item is `bad-path`, with the right spelling as its remedy where one is likely.
impl FromStr for Columns {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut start = 0;
        let mut ends =
            unquoted(text).filter(|(_, c)| *c == ',').map(|(at, _)| at).chain([text.len()]);
        let is_plain = |key: &str| !is_computed(key) && !key.starts_with('.');
        // Keys alone may be longer than an expression.
        if ends.all(|end| is_plain(text[std::mem::replace(&mut start, end + 1)..end].trim())) {
            let columns = text.parse::<TargetElements>()?.selection.into_iter().map(Column::from);
            return Ok(Self { spelling: text.into(), columns: columns.collect() });
        }
        let (mut columns, mut names) = (Vec::<Column>::new(), HashSet::new());
        for item in parse_items(text, false)? {
            let Some(column) = column(text, item)? else { continue };
            let is_plain =
                |it: &Column| it.source.target().map(|it| matches!(it.key, Key::Plain(_)));
            let is_repeat = |earlier: &Column| {
                earlier.name == column.name
                    && is_plain(earlier).is_some()
                    && is_plain(earlier) == is_plain(&column)
            };
            if names.insert(column.name.clone()) {
                columns.push(column);
            } else if !columns.iter().any(is_repeat) {
                let why = format!(
                    "two columns are called {}; `NAME=` gives one another name",
                    quoted(&column.name)
                );
                return Err(Error::new(ErrorKind::BadPath, why));
            }
        }
        Ok(Self { spelling: text.into(), columns })
    }
}

crate::spelling::spelled!(Columns);

/// What [`Search::sort_by`](crate::Search::sort_by) sorts by: [`Columns`], each of which `asc` or
/// `desc` may follow.
///
/// ```
/// assert!("ms desc, lower(path)".parse::<datapath::SortKeys>().is_ok());
/// ```
#[derive(Clone, Default)]
pub struct SortKeys {
    spelling: String,
    /// Each with whether it is descending.
    pub(super) keys: Vec<(Column, bool)>,
}

/// Fails as [`Columns`] do.
impl FromStr for SortKeys {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut keys = Vec::new();
        for item in parse_items(text, true)? {
            let is_descending = item.is_descending;
            keys.extend(column(text, item)?.map(|key| (key, is_descending)));
        }
        Ok(Self { spelling: text.into(), keys })
    }
}

crate::spelling::spelled!(SortKeys);
