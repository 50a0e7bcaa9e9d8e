//! The count of the bad lines that were passed over.

use super::{Position, Remedy, Warning, WarningKind};

#[derive(Debug, Clone, Copy)]
pub(crate) struct SkippedLines {
    pub(crate) count: u64,
    /// Where the first of them starts.
    pub(crate) first: Position,
    /// Whether one of them was sound JSON up to a malformed byte.
    pub(crate) has_malformed_bytes: bool,
    pub(crate) is_in_table: bool,
}

impl SkippedLines {
    pub(crate) fn add_to(self, earlier: &mut Option<Self>) {
        let all = earlier.get_or_insert(Self { count: 0, ..self });
        all.count += self.count;
        all.has_malformed_bytes |= self.has_malformed_bytes;
    }

    pub(crate) fn warning(self) -> Warning {
        let good = if self.is_in_table { "valid CSV" } else { "valid JSON" };
        let message = match self.count {
            1 => format!("skipped 1 line, which is not {good}"),
            count => format!("skipped {count} lines that are not {good}; this is the first"),
        };
        let remedy = self.has_malformed_bytes.then_some(Remedy::NameEncoding);
        Warning::new(WarningKind::SkippedLines, message).at(self.first).with_remedy(remedy)
    }
}
