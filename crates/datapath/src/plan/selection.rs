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
    /// Its place among the targets as they were written.
    pub(crate) column: usize,
}

impl Target {
    pub(crate) fn new(name: &str, short_name: String, column: usize) -> Self {
        let mut json_label = Vec::new();
        write::string(name.as_bytes(), &mut json_label);
        json_label.push(b':');
        Self { name: name.into(), short_name, json_label, column }
    }
}

impl Selection {
    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.nested.is_empty() && self.plain.is_empty()
    }

    #[inline]
    pub(crate) fn in_written_order(&self) -> impl Iterator<Item = &Target> {
        let (mut nested, mut plain) = (self.nested.iter().peekable(), self.plain.iter());
        (0..self.nested.len() + self.plain.len()).filter_map(move |column| {
            let nested = nested.next_if(|(target, _)| target.column == column);
            nested.map(|(target, _)| target).or_else(|| plain.next())
        })
    }

    /// Paths first, then plain names.
    pub(crate) fn targets(&self) -> impl Iterator<Item = &Target> {
        self.nested.iter().map(|(target, _)| target).chain(&self.plain)
    }
}
