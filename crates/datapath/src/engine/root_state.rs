//! What has come of the current root: how many matches, and which error.
//!
//! This is the one home of the rule that a repeated member replaces all that came of the earlier
//! one. An error is therefore held back for as long as something later could change it: a repeat,
//! or a miss of the path, which outranks the error of a record.

use super::Findings;
use crate::error::quoted;
use crate::{Error, ErrorKind, Kind, Remedy, Result};

/// What a visitor does with matches, which decides what can be taken back.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Keeping {
    /// It passes them on, so a repeat after a match is an error.
    Nothing,
    /// It keeps them until the root ends.
    Matches,
    /// It also wants no error before then.
    MatchesAndErrors,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Cause {
    /// The path missed.
    Path,
    /// A record failed its filter or selection, and the path may yet miss if `may_miss_late`.
    Record { may_miss_late: bool },
}

/// The counts at some point, to go back to.
#[derive(Clone, Copy, Default)]
struct Mark {
    matches: usize,
    is_array: bool,
    errors: usize,
    findings: usize,
}

pub(super) struct RootState {
    /// The kind of the root.
    pub(super) root: Kind,
    pub(super) matches: usize,
    /// Whether the path has ended on an array or passed a `[*]`.
    pub(super) is_array: bool,
    /// Whether a match was no value, but a miss at which the visitor has added one.
    pub(super) has_created: bool,
    /// These go on from root to root.
    pub(super) findings: Findings,
    /// One for each member on the path whose object is still open.
    marks: Vec<Mark>,
    /// The first error of a record, then the first of the path. The last one counts.
    errors: Vec<(Error, Cause)>,
}

impl RootState {
    #[inline]
    pub(super) fn new() -> Self {
        Self {
            root: Kind::Null,
            matches: 0,
            is_array: false,
            has_created: false,
            findings: Findings::default(),
            marks: Vec::new(),
            errors: Vec::new(),
        }
    }

    /// A copy that has no matches and no errors.
    pub(super) fn fork(&self) -> Self {
        let marks = vec![Mark::default(); self.marks.len()];
        Self {
            root: self.root,
            is_array: self.is_array,
            marks,
            findings: self.findings.fork(),
            ..Self::new()
        }
    }

    #[inline]
    pub(super) fn start_value(&mut self, root: Kind) {
        (self.root, self.matches, self.is_array, self.has_created) = (root, 0, false, false);
    }

    #[inline]
    pub(super) fn end_value(&mut self) -> Result<()> {
        self.errors.pop().map_or(Ok(()), |(error, _)| Err(error))
    }

    #[inline]
    pub(super) fn has_error(&self) -> bool {
        !self.errors.is_empty()
    }

    /// A member on the path starts.
    #[inline]
    pub(super) fn enter_member(&mut self) {
        let Self { matches, is_array, .. } = *self;
        self.marks.push(Mark {
            matches,
            is_array,
            errors: self.errors.len(),
            findings: self.findings.mark(),
        });
    }

    /// That member's object has ended.
    #[inline]
    pub(super) fn leave_object(&mut self) {
        self.marks.pop();
    }

    /// That member's name comes again. Afterwards `matches` tells how many still count.
    #[cold]
    pub(super) fn repeat_member(&mut self, name: &str, keeping: Keeping) -> Result<()> {
        let mark = self.marks.last().copied().unwrap_or_default();
        if keeping == Keeping::Nothing && mark.matches != self.matches {
            let message = format!(
                "the member {} comes again, and replaces the value that was already reported",
                quoted(name)
            );
            let error = Error::new(ErrorKind::DuplicateKey, message);
            return Err(error.with_remedy(Remedy::CollectResult));
        }
        (self.matches, self.is_array) = (mark.matches, mark.is_array);
        self.errors.truncate(mark.errors);
        self.findings.go_back_to(mark.findings);
        Ok(())
    }

    /// Raises `error`, unless something later may still change it.
    #[cold]
    pub(super) fn fail(&mut self, error: Error, cause: Cause, keeping: Keeping) -> Result<()> {
        if self.errors.last().is_some_and(|(_, earlier)| *earlier == Cause::Path) {
            return Ok(());
        }
        let may_be_replaced = match keeping {
            // Once a match is out, a repeat would be an error too, and need not be waited for.
            Keeping::Nothing => self.marks.last().is_some_and(|mark| mark.matches == self.matches),
            Keeping::Matches => !self.marks.is_empty(),
            Keeping::MatchesAndErrors => true,
        };
        if !may_be_replaced && cause != (Cause::Record { may_miss_late: true }) {
            return Err(error);
        }
        self.errors.push((error, cause));
        Ok(())
    }
}
