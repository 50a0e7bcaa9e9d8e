//! What is kept of each matching object.

use super::Key;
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
