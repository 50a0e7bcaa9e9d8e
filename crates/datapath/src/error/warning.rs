//! What was odd about an input or a query, but did not stop the work.

use std::fmt;

use super::{Position, Remedy};

/// The class of a [`Warning`]. It displays as the name that the command prints.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WarningKind {
    /// XML is not well formed, but what it means is clear.
    NotWellFormed,
    /// An XML entity has no text that may be read, so its reference stays as written.
    UnknownEntity,
    /// XML declares a legacy encoding, but is read as the UTF-8 that it is.
    StaleEncoding,

    /// A JSONPath ends in `.length`, which is a member like any other. This matters only if the
    /// search finds nothing.
    LengthAsMember,
    /// A [`PathSummary`](crate::PathSummary) has no row for some paths.
    PathsCut,
    /// A search path or a PojoPath that finds nothing is written as a JSONPath.
    ForeignSyntax,
    /// A condition compares a number with numbers in quotes.
    QuotedNumber,
    /// A filter tests the members of a record for what the record itself has.
    FilterOnMembers,
    /// Dots separate steps, where a member has that very name.
    DottedName,
    /// None of the first records has a name of the query, and one has a near name.
    AbsentName,

    /// Bad lines were [passed over](crate::ReadOptions::skip_bad_lines).
    SkippedLines,
}

impl WarningKind {
    /// The name in kebab case, such as `not-well-formed`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::NotWellFormed => "not-well-formed",
            Self::UnknownEntity => "unknown-entity",
            Self::StaleEncoding => "stale-encoding",
            Self::LengthAsMember => "length-as-member",
            Self::PathsCut => "paths-cut",
            Self::ForeignSyntax => "foreign-syntax",
            Self::QuotedNumber => "quoted-number",
            Self::FilterOnMembers => "filter-on-members",
            Self::DottedName => "dotted-name",
            Self::AbsentName => "absent-name",
            Self::SkippedLines => "skipped-lines",
        }
    }
}

impl fmt::Display for WarningKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

/// Something that the user should know about a result. It displays as an [`Error`](super::Error)
/// does.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Warning {
    kind: WarningKind,
    message: String,
    position: Option<Position>,
    remedy: Option<Remedy>,
}

impl Warning {
    #[cold]
    pub(crate) fn new(kind: WarningKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), position: None, remedy: None }
    }

    pub(crate) fn at(self, position: Position) -> Self {
        Self { position: Some(position), ..self }
    }

    pub(crate) fn with_remedy(self, remedy: impl Into<Option<Remedy>>) -> Self {
        Self { remedy: remedy.into(), ..self }
    }

    /// The class of the warning.
    pub fn kind(&self) -> WarningKind {
        self.kind
    }

    /// The cause, without position or remedy. Control characters in it are escaped.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The first place in the document that it is about, if it is about one.
    pub fn position(&self) -> Option<Position> {
        self.position
    }

    /// A change that would remove the cause, if one is known.
    pub fn remedy(&self) -> Option<&Remedy> {
        self.remedy.as_ref()
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        super::describe(f, self.position, &self.message, self.remedy())
    }
}
