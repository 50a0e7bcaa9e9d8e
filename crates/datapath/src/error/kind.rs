//! The classes of error.

use std::fmt;

/// The class of an [`Error`](super::Error). It displays as the name that the command prints.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A search path, or a nested key or target, is misspelt.
    BadPath,
    /// A filter is misspelt.
    BadFilter,
    /// The string form of criteria or of a query is misspelt.
    BadCriteria,
    /// A pattern is invalid, too large, or needs backtracking.
    BadRegex,
    /// The document is malformed or cut short.
    BadDocument,
    /// A path names something that is not there.
    PathNotFound,
    /// A nested target names something that is not there.
    TargetNotFound,
    /// A name was applied to an array.
    UnexpectedArray,
    /// A record lacks what the filter asks about.
    FilterNotApplicable,
    /// An object's method was called on something else, or an array's. Or an expression cannot take
    /// a value: it is of another kind, spells no number or time, or is a divisor of zero.
    WrongKind,
    /// A member on the path repeats after its first value gave a match, or one repeats in what
    /// strict reading is to make a value of.
    DuplicateKey,
    /// The document is nested too deeply, or too much of it must be held at once.
    LimitExceeded,
    /// The bytes are malformed in their encoding, or the result depends on an encoding in doubt.
    BadEncoding,
    /// The input is not text.
    BinaryInput,
    /// Reading or writing failed.
    Io,
    /// A value does not fit the type that it should become.
    Conversion,
    /// A PojoPath is misspelt.
    IllegalPath,
    /// A PojoPath goes on from something null or missing.
    SegmentIsNull,
    /// An index of a PojoPath lies beyond the end.
    IndexOutOfBounds,
    /// A value has no property of that name.
    UnknownProperty,
    /// No function of that name is registered.
    UnknownFunction,
    /// A value cannot be read or written in that way.
    Access,
    /// A missing value cannot be created.
    Creation,
    /// One step would add too many entries to a sequence.
    GrowthLimit,
    /// A PojoPath leaves what the declared types promise.
    Unsafe,
    /// A function lacks the callback, or a document is of a kind that cannot be edited.
    Unsupported,
    /// A parameter has no value.
    Unbound,
    /// The `test` of a JSON Patch does not hold.
    TestFailed,
}

impl ErrorKind {
    /// The name in kebab case, such as `path-not-found`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::BadPath => "bad-path",
            Self::BadFilter => "bad-filter",
            Self::BadCriteria => "bad-criteria",
            Self::BadRegex => "bad-regex",
            Self::Unbound => "unbound",
            Self::TestFailed => "test-failed",
            Self::BadDocument => "bad-document",
            Self::PathNotFound => "path-not-found",
            Self::TargetNotFound => "target-not-found",
            Self::UnexpectedArray => "unexpected-array",
            Self::FilterNotApplicable => "filter-not-applicable",
            Self::WrongKind => "wrong-kind",
            Self::DuplicateKey => "duplicate-key",
            Self::LimitExceeded => "limit-exceeded",
            Self::BadEncoding => "bad-encoding",
            Self::BinaryInput => "binary-input",
            Self::Io => "io",
            Self::Conversion => "conversion",
            Self::IllegalPath => "illegal-path",
            Self::SegmentIsNull => "segment-is-null",
            Self::IndexOutOfBounds => "index-out-of-bounds",
            Self::UnknownProperty => "unknown-property",
            Self::UnknownFunction => "unknown-function",
            Self::Access => "access",
            Self::Creation => "creation",
            Self::GrowthLimit => "growth-limit",
            Self::Unsafe => "unsafe",
            Self::Unsupported => "unsupported",
        }
    }
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}
