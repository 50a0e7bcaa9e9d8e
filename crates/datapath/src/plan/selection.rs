//! What is kept of each matching object.

use super::Path;
use crate::model::write;

/// An empty selection keeps everything.
#[derive(Debug, Clone, Default)]
pub(crate) struct Selection {
    pub(crate) nested: Vec<(Target, Path)>,
    pub(crate) plain: Vec<Target>,
}

/// The names under which a selected value is stored.
#[derive(Debug, Clone)]
pub(crate) struct Target {
    pub(crate) name: String,
    /// The name when a result collapses to this one value.
    pub(crate) short_name: String,
    /// `"name":`, ready to print.
    pub(crate) json_label: Vec<u8>,
}

impl Target {
    pub(crate) fn new(name: &str, short_name: String) -> Self {
        let mut json_label = Vec::new();
        write::string(name.as_bytes(), &mut json_label);
        json_label.push(b':');
        Self { name: name.into(), short_name, json_label }
    }
}

impl Selection {
    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.nested.is_empty() && self.plain.is_empty()
    }

    /// Paths first, then plain names.
    pub(crate) fn targets(&self) -> impl Iterator<Item = &Target> {
        self.nested.iter().map(|(target, _)| target).chain(&self.plain)
    }
}
