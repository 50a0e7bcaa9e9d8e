//! A path, a filter and a selection together, and their one-string form.

use std::fmt;
use std::str::FromStr;

use super::clause::{outside_quotes, starts_clause};
use super::quotes::{json_string, quoted_name};
use super::{Filter, SearchPath, TargetElements, is_absent};
use crate::error::quoted;
use crate::plan::Operator;
use crate::{Error, ErrorKind, Result, Value};

/// A path with an optional filter and selection, written `path||filter||selection`.
///
/// An absent part is empty or `null`, and prints as `NULL`. Where a `|` inside a part would be
/// taken for a separator, all three parts print as JSON strings, and are read so too.
///
/// ```
/// let criteria: datapath::SelectionCriteria = "teas||kind=green||".parse()?;
/// assert!(criteria.selection().is_none());
/// assert_eq!(criteria.to_string(), "teas||kind=green||NULL");
/// # Ok::<(), datapath::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct SelectionCriteria {
    pub(crate) path: SearchPath,
    pub(crate) filter: Filter,
    pub(crate) selection: TargetElements,
}

impl SelectionCriteria {
    /// Everything at `path`, whole.
    pub fn new(path: SearchPath) -> Self {
        Self { path, filter: Filter::default(), selection: TargetElements::default() }
    }

    /// Replaces the filter.
    #[must_use]
    pub fn with_filter(self, filter: Filter) -> Self {
        Self { filter, ..self }
    }

    /// Replaces the selection.
    #[must_use]
    pub fn with_selection(self, selection: TargetElements) -> Self {
        Self { selection, ..self }
    }

    /// The path.
    pub fn path(&self) -> &SearchPath {
        &self.path
    }

    /// The filter, if it has a clause.
    pub fn filter(&self) -> Option<&Filter> {
        Some(&self.filter).filter(|filter| !filter.is_empty())
    }

    /// The selection, if it has a target.
    pub fn selection(&self) -> Option<&TargetElements> {
        Some(&self.selection).filter(|selection| !selection.is_empty())
    }

    pub(super) fn from_parts(
        whole: &str,
        [path, filter, selection]: [&str; 3],
        origin: Origin,
    ) -> Result<Self> {
        let in_part = |index| {
            move |error: Error| {
                let error = error.in_part(whole, written_part(whole, origin, index));
                bad_criteria(whole, &error).spanning(whole, error.span().unwrap_or_default())
            }
        };
        if is_absent(path) {
            return Err(in_part(0)(Error::new(ErrorKind::BadPath, "the path is absent")));
        }
        let selection = if is_absent(selection) { "" } else { selection };
        let path = path.parse().map_err(in_part(0))?;
        let filter =
            if origin == Origin::Stored { Filter::from_stored(filter) } else { filter.parse() };
        let filter = filter.map_err(in_part(1))?;
        Ok(Self { path, filter, selection: selection.parse().map_err(in_part(2))? })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Typed,
    /// An earlier release may have written it.
    Stored,
}

pub(super) fn bad_criteria(whole: &str, why: impl fmt::Display) -> Error {
    Error::new(ErrorKind::BadCriteria, format!("in {}: {why}", quoted(whole)))
}

/// The parts of the one-string form.
pub(super) fn split_parts(text: &str, origin: Origin) -> Vec<String> {
    match quoted_parts(text) {
        Some(parts) => parts.into_iter().map(|(part, _)| part).collect(),
        None => bare_parts(text, origin).into_iter().map(String::from).collect(),
    }
}

/// The slice of `text` that a part is written in, or its empty end if there is no such part.
pub(super) fn written_part(text: &str, origin: Origin, index: usize) -> &str {
    let part = match quoted_parts(text) {
        Some(parts) => parts.get(index).map(|&(_, written)| written),
        None => bare_parts(text, origin).get(index).copied(),
    };
    part.unwrap_or(&text[text.len()..])
}

/// The parts, if each of the first three is a JSON string, each with how it is written.
fn quoted_parts(mut text: &str) -> Option<Vec<(String, &str)>> {
    let mut parts = Vec::new();
    while parts.len() < 3 {
        let (part, length) = json_string(text)?;
        parts.push((part, &text[1..length - 1]));
        text = match &text[length..] {
            "" => "",
            rest => rest.strip_prefix("||")?,
        };
    }
    parts.extend((!text.is_empty()).then(|| (text.into(), text)));
    Some(parts)
}

/// Splits at each `||` outside quotes, and drops empty parts after the third.
fn bare_parts(text: &str, origin: Origin) -> Vec<&str> {
    let (mut parts, mut start, mut at) = (Vec::new(), 0, 0);
    while let Some(next) = text[at..].chars().next() {
        let rest = &text[at..];
        if let Some(after) = rest.strip_prefix("||") {
            // In `a=1 || b=2`, the filter goes on, and is refused for it.
            let is_or =
                parts.len() == 1 && after.starts_with(' ') && starts_clause(after.trim_start());
            if !is_or || origin == Origin::Stored {
                parts.push(&text[start..at]);
                start = at + 2;
            }
            at += 2;
        } else if let Some((operator, length)) =
            Operator::starting(rest).filter(|_| parts.len() == 1)
        {
            let value = &rest[length..];
            let is_end =
                |&at: &usize| value[at..].starts_with(';') || value[at..].starts_with("||");
            at += length + outside_quotes(value, operator).find(is_end).unwrap_or(value.len());
        } else {
            at += quoted_name(rest).map_or(next.len_utf8(), |(_, length)| length);
        }
    }
    parts.push(&text[start..]);
    while parts.len() > 3 && parts.last() == Some(&"") {
        parts.pop();
    }
    parts
}

impl From<SearchPath> for SelectionCriteria {
    fn from(path: SearchPath) -> Self {
        Self::new(path)
    }
}

impl FromStr for SelectionCriteria {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text, Origin::Typed)
    }
}

impl SelectionCriteria {
    fn parse(text: &str, origin: Origin) -> Result<Self> {
        match &*split_parts(text, origin) {
            [path, filter, selection] => Self::from_parts(text, [path, filter, selection], origin),
            parts => Err(bad_criteria(
                text,
                format_args!("`path||filter||selection` has 3 parts, not {}", parts.len()),
            )
            .in_part(text, written_part(text, origin, 3))),
        }
    }

    fn from_stored(text: &str) -> Result<Self> {
        Self::parse(text, Origin::Stored)
    }

    /// The one-string form, with `flags` as a fourth part unless that is empty.
    pub(super) fn spell(&self, flags: &str) -> String {
        // A member called `null` must not read back as an absent part.
        let part = |spelling: &str| match spelling {
            "" => "NULL".to_owned(),
            name if is_absent(name) => format!("[\"{name}\"]"),
            other => other.to_owned(),
        };
        let mut parts =
            [self.path.as_str(), self.filter.as_str(), self.selection.as_str()].map(part).to_vec();
        parts.extend((!flags.is_empty()).then(|| flags.into()));
        if [Origin::Typed, Origin::Stored]
            .iter()
            .any(|&origin| split_parts(&parts.join("||"), origin) != parts)
        {
            parts[..3].iter_mut().for_each(|part| *part = Value::from(&**part).to_string());
        }
        parts.join("||")
    }
}

impl fmt::Display for SelectionCriteria {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spell(""))
    }
}

crate::spelling::serde_as_string!(SelectionCriteria, from_stored);
