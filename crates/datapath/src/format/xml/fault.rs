//! Faults, which end the reading, and flaws, which end it only in the strict mode.

use std::fmt::Display;

use crate::error::quoted;
pub(super) use crate::format::fault::{Fault, Outcome, malformed};
use crate::{Error, Warning, WarningKind};

pub(super) const BARE_AMPERSAND: &str = "`&` starts an entity, and by itself is written `&amp;`";

pub(super) fn mismatched_end(expected: Option<&[u8]>, found: &[u8]) -> Error {
    let end_tag = |name: &[u8]| quoted([b"</", name, b">"].concat());
    malformed(match expected {
        Some(expected) => format!("expected {}, found {}", end_tag(expected), end_tag(found)),
        None => format!("{} closes no element", end_tag(found)),
    })
}

/// Keeps the first flaw of the document, and the first entity that could not be expanded.
#[derive(Default)]
pub(super) struct Flaws {
    pub(super) is_strict: bool,
    /// The first flaw of the current token, which is checked in several passes.
    first: Option<(String, usize)>,
    has_warned_of_flaw: bool,
    has_warned_of_entity: bool,
    /// With their offsets in the window.
    pub(super) warnings: Vec<(Warning, usize)>,
}

impl Flaws {
    pub(super) fn new(is_strict: bool) -> Self {
        Self { is_strict, ..Self::default() }
    }

    pub(super) fn fork(&self) -> Self {
        Self { first: None, warnings: Vec::new(), ..*self }
    }

    pub(super) fn given_warnings(&self) -> [bool; 2] {
        [self.has_warned_of_flaw, self.has_warned_of_entity]
    }

    pub(super) fn note(&mut self, offset: usize, message: impl Display) {
        self.note_with(offset, || message.to_string());
    }

    /// As [`Flaws::note`], for a message that takes work to make.
    #[cold]
    pub(super) fn note_with(&mut self, offset: usize, message: impl FnOnce() -> String) {
        if !self.has_warned_of_flaw && self.first.as_ref().is_none_or(|first| offset < first.1) {
            self.first = Some((message(), offset));
        }
    }

    /// Turns the flaw that was noted into an error or a warning.
    #[inline]
    pub(super) fn report(&mut self) -> Outcome {
        let Some((message, offset)) = self.first.take() else { return Ok(()) };
        if self.is_strict {
            return Err(Fault::new(malformed(message), offset));
        }
        let message = format!("the XML is not well formed: {message}");
        self.warnings.push((Warning::new(WarningKind::NotWellFormed, message), offset));
        self.has_warned_of_flaw = true;
        Ok(())
    }

    /// Warns that `reference` stays as written, because it is `what`.
    pub(super) fn unknown_entity(&mut self, offset: usize, reference: &[u8], what: &str) {
        if !std::mem::replace(&mut self.has_warned_of_entity, true) {
            let message =
                format!("the entity {} is {what}, so it stays as written", quoted(reference));
            self.warnings.push((Warning::new(WarningKind::UnknownEntity, message), offset));
        }
    }
}
