//! Lists of columns: to select, to group by, and to sort by.

use std::collections::HashMap;
use std::str::FromStr;

use super::TargetElements;
use super::json_path::{Item, is_computed, parse_items};
use super::quotes::unquoted;
use crate::error::quoted;
use crate::plan::{Column, Key, Target};
use crate::{Error, ErrorKind, Remedy, Result};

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
        None => name
            .parse::<TargetElements>()
            .map_err(|error| error.in_part(text, name))?
            .selection
            .pop()
            .map(|target| match name.starts_with('.') {
                true => key_column(target),
                false => target.into(),
            }),
    })
}

/// The items of `text` as columns, each with whether it is descending.
fn columns_of(text: &str, is_order: bool) -> Result<Vec<(Column, bool)>> {
    let parse = |text: &str| {
        let mut columns = Vec::new();
        for item in parse_items(text, is_order)? {
            let (is_descending, name) = (item.is_descending, item.name.clone());
            columns.extend(column(text, item)?.map(|column| (column, is_descending, name)));
        }
        let mut earlier = HashMap::new();
        let mut distinct = Vec::new();
        for (column, is_descending, name) in columns {
            let is_plain = column.source.target().map(|it| matches!(it.key, Key::Plain(_)));
            match earlier.insert(column.name.clone(), is_plain).filter(|_| !is_order) {
                None => distinct.push((column, is_descending)),
                Some(other) if is_plain.is_some() && other == is_plain => {}
                Some(_) => {
                    let why = format!(
                        "two columns are called {}; `NAME=` gives one another name",
                        quoted(&column.name)
                    );
                    return Err(Error::new(ErrorKind::BadPath, why).spanning(text, name));
                }
            }
        }
        Ok(distinct)
    };
    // The parser of expressions has not looked at the keys and the names in what it suggests.
    parse(text).map_err(|error| match error.remedy() {
        Some(Remedy::Respell(meant)) if parse(meant).is_err() => error.with_remedy(None),
        _ => error,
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
        let columns = columns_of(text, false)?.into_iter().map(|(column, _)| column).collect();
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
        Ok(Self { spelling: text.into(), keys: columns_of(text, true)? })
    }
}

crate::spelling::spelled!(SortKeys);
