//! What is kept of each matching object.

use super::{Aggregate, Key, Operand, Operation};
use crate::model::write;

/// One member of what is kept.
#[derive(Debug, Clone)]
pub(crate) struct Target {
    pub(crate) key: Key,
    pub(crate) name: String,
    /// The name when a result collapses to this one value.
    pub(crate) short_name: String,
    /// `,"name":`, ready to print.
    pub(crate) label: Vec<u8>,
}

impl Target {
    pub(crate) fn new(key: Key, name: String, short_name: String) -> Self {
        let mut label = vec![b','];
        write::string(name.as_bytes(), &mut label);
        label.push(b':');
        Self { key, name, short_name, label }
    }
}

/// An item of a list of columns.
#[derive(Debug, Clone)]
pub(crate) struct Column {
    pub(crate) name: String,
    pub(crate) source: Source,
    /// What a key that starts with a dot means without it.
    pub(crate) undotted: Option<Target>,
}

#[derive(Debug, Clone)]
pub(crate) enum Source {
    Key(Target),
    Formula(Operand),
}

impl Column {
    pub(crate) fn computed(name: String, formula: Operand) -> Self {
        Self { name, source: Source::Formula(formula), undotted: None }
    }

    pub(crate) fn count() -> Self {
        let aggregate = Operation::Aggregate(Aggregate::Count, None);
        Self::computed("count".into(), Operand::formula("count()", aggregate, Vec::new()))
    }
}

impl From<Target> for Column {
    fn from(target: Target) -> Self {
        Self { name: target.name.clone(), source: Source::Key(target), undotted: None }
    }
}

impl Source {
    pub(crate) fn target(&self) -> Option<&Target> {
        if let Self::Key(target) = self { Some(target) } else { None }
    }

    pub(crate) fn formula(&self) -> Option<&Operand> {
        if let Self::Formula(formula) = self { Some(formula) } else { None }
    }
}
