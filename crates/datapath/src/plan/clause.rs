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
    pub(crate) fn as_str(&self) -> &str {
        match self {
            Self::Plain(name) => name,
            Self::Nested(path) => &path.spelling,
        }
    }
}
