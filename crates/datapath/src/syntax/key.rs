//! The grammar of filter keys and selection targets.

use super::SearchPath;
use super::path::parse_index;
use super::quotes::{quoted_name, unquoted};
use crate::Result;
use crate::model::node::ArrayIndex;
use crate::plan::{Key, Selector};

pub(super) fn parse(text: &str) -> Result<Key> {
    if let Some((name, _)) = quoted_name(text).filter(|(_, length)| *length == text.len()) {
        return Ok(Key::Plain(name));
    }
    let has_quoted_name = unquoted(text).count() != text.chars().count();
    let ends_in_index = (text.strip_suffix(']').and_then(|open| open.rsplit_once('[')))
        .is_some_and(|(_, index)| parse_index(index).is_some());
    let is_nested = text == "."
        || (!text.starts_with('.') && (text.contains('.') || ends_in_index || has_quoted_name));
    Ok(if is_nested { Key::Nested(text.parse::<SearchPath>()?.0) } else { Key::Plain(text.into()) })
}

/// What all spellings of one key have in common.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Identity<'k> {
    Plain(&'k str),
    /// The name or the index of each step; `[*]` has neither.
    Nested(Vec<(Option<&'k str>, Option<ArrayIndex>)>),
}

pub(super) fn identity(key: &Key) -> Identity<'_> {
    let index = |selector: &Selector| match selector {
        Selector::Entry(index) | Selector::EntryOrSelf(index) => Some(*index),
        _ => None,
    };
    match key {
        Key::Plain(name) => Identity::Plain(name),
        Key::Nested(path) => {
            Identity::Nested(path.selectors().map(|step| (step.name(), index(step))).collect())
        }
    }
}
