//! The clauses of a [`Filter`](crate::Filter).

use super::{Operator, Path, ValueTest};

#[derive(Debug, Clone)]
pub(crate) struct Clause {
    pub(crate) key: Key,
    pub(crate) test: ValueTest,
    pub(crate) operator: Operator,
    /// As it was written, with the key in its first bytes.
    pub(crate) spelling: String,
    pub(crate) key_length: usize,
}

/// How a clause or a target names a part of a value.
#[derive(Debug, Clone)]
pub(crate) enum Key {
    /// A member's name.
    Plain(String),
    /// A path from the value; `.` is the value itself.
    Nested(Path),
}

impl Key {
    pub(crate) fn starts_with_name(&self) -> bool {
        match self {
            Self::Plain(_) => true,
            Self::Nested(path) => path.starts_with_name(),
        }
    }

    /// Whether it is `.`, the value itself.
    pub(crate) fn is_itself(&self) -> bool {
        matches!(self, Self::Nested(path) if path.segments.is_empty())
    }

    pub(crate) fn as_str(&self) -> &str {
        match self {
            Self::Plain(name) => name,
            Self::Nested(path) => &path.spelling,
        }
    }
}
