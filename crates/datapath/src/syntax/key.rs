//! How filter keys and selection targets name a part of a candidate.

use super::path::parse_index;
use super::quotes::{quoted_name, unquoted};
use super::{SearchPath, Step};
use crate::Result;

#[derive(Debug, Clone)]
pub(crate) enum Key {
    /// A member's name.
    Plain(String),
    /// A path from the candidate; `.` is the candidate itself.
    Nested(SearchPath),
}

impl Key {
    pub(super) fn parse(text: &str) -> Result<Self> {
        if let Some((name, _)) = quoted_name(text).filter(|(_, length)| *length == text.len()) {
            return Ok(Self::Plain(name));
        }
        let has_quoted_name = unquoted(text).count() != text.chars().count();
        let ends_in_index = (text.strip_suffix(']').and_then(|open| open.rsplit_once('[')))
            .is_some_and(|(_, index)| parse_index(index).is_some());
        let nested = text == "."
            || (!text.starts_with('.') && (text.contains('.') || ends_in_index || has_quoted_name));
        Ok(if nested { Self::Nested(text.parse()?) } else { Self::Plain(text.into()) })
    }

    /// What two spellings of one key have in common.
    pub(super) fn identity(&self) -> (Option<&str>, &[Step]) {
        match self {
            Self::Plain(name) => (Some(name), &[]),
            Self::Nested(path) => (None, path.steps()),
        }
    }

    pub(crate) fn as_str(&self) -> &str {
        match self {
            Self::Plain(name) => name,
            Self::Nested(path) => path.as_str(),
        }
    }
}
