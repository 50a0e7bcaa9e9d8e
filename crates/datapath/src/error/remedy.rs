//! What to do about an error.

use std::fmt;

use super::{escape_controls, quoted};
use crate::{Encoding, Flags};

/// A way past an [`Error`](super::Error), as data, so that a program can word it for its own users.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Remedy {
    /// Use this name, which is near the one that was not found.
    UseName(String),
    /// Use this path, which visits every entry of the array.
    UsePath(String),
    /// Set these flags.
    SetFlags(Flags),
    /// Read the document in this dialect.
    UseDialect(crate::Dialect),
    /// Read the document in one of these formats.
    UseFormat(&'static [crate::Format]),
    /// Name the separator of the table.
    NameDelimiter,
    /// Say how many lines stand above the header, or pass over the rows that do not fit it.
    FindHeader,
    /// Read the document as JSON Lines.
    ReadAsJsonLines,
    /// Collect the whole result, which can let the last of a repeated member win.
    CollectResult,
    /// Raise the limit on nesting.
    RaiseMaxDepth,
    /// Raise the limit on what is held at once.
    RaiseMaxRecord,
    /// Name the document's encoding, or decode it lossily.
    NameEncoding,
    /// Name the one of these encodings that reads the sample rightly. If one is UTF-8, the text is a
    /// mixture, and only lossy decoding gets through it in that.
    ChooseEncoding([Encoding; 2]),
    /// Let the call create what is missing on the way.
    CreateParents,
    /// Take matches in document order, in which none waits, or raise the limit on what is held.
    UseDocumentOrder,
    /// Write this in place of the whole path or condition.
    Respell(String),
    /// Write this in place of the whole filter.
    UseFilter(String),

    /// Use this [`Predicate`](crate::Predicate) in place of the whole filter, or on the root.
    UsePredicate(String),
    /// Use this [`JsonPath`](crate::JsonPath) in place of the path.
    UseJsonPath(String),
    /// Pass over the lines that are not JSON, or no rows of the table.
    SkipBadLines,
    /// Pass over the text before each line's record.
    SkipPrefix,
    /// Name the table's columns in a selection.
    SelectColumns,
    /// Give the new value as a string, if it is not meant as JSON.
    StoreAsString,
    /// Make the edit in spite of a doubt about its condition.
    Force,
}

impl fmt::Display for Remedy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UseName(name) => write!(f, "did you mean {}?", quoted(name)),
            Self::UsePath(path) => write!(f, "to visit every entry, write {}", quoted(path)),
            Self::SetFlags(flags) => write!(f, "the flag `{flags}` allows this"),
            Self::UseDialect(dialect) => write!(f, "`Dialect::{dialect:?}` accepts this"),
            Self::UseFormat(formats) => {
let names = Vec::from_iter(formats.iter().map(|it| format!("`Format::{it:?}`")));
write!(f, "{} reads that", names.join(" or "))
}
Self::NameDelimiter => f.write_str("`ReadOptions::delimiter` names the separator"),
Self::FindHeader => f.write_str("`ReadOptions::skip_lines` says where the header is, and `skip_bad_lines` passes over such rows"),
Self::ReadAsJsonLines => f.write_str("`Format::JsonLines` accepts several values"),
            Self::CollectResult => f.write_str("a search that collects its result takes the last"),
            Self::RaiseMaxDepth => f.write_str("`ReadOptions::max_depth` raises the limit"),
            Self::RaiseMaxRecord => f.write_str("`ReadOptions::max_record` raises the limit"),
            Self::NameEncoding => f.write_str("name the encoding, or decode lossily"),
            Self::ChooseEncoding([Encoding::UTF_8, other] | [other, Encoding::UTF_8]) => {
                write!(f, "name the encoding {other}, or name UTF-8 and decode lossily")
            }
            Self::ChooseEncoding([first, second]) => {
                write!(f, "name the encoding, such as {first} or {second}")
            }
            Self::CreateParents => f.write_str("`Mode::CreateIfNull` creates what is missing"),
            Self::UseDocumentOrder => f.write_str("in document order no match waits"),
            Self::Respell(spelling) => write!(f, "write `{}`", escape_controls(spelling)),
            Self::UseFilter(it) => write!(f, "write the filter `{}`", escape_controls(it)),
            Self::Force => f.write_str("`Edit::force` goes on"),
            Self::UsePredicate(it) => write!(f, "use the predicate `{}`", escape_controls(it)),
            Self::UseJsonPath(it) => write!(f, "use the JSONPath `{}`", escape_controls(it)),
            Self::SkipBadLines => {
                f.write_str("`ReadOptions::skip_bad_lines` passes over such lines")
            }
            Self::SkipPrefix => f.write_str("`ReadOptions::skip_prefix` passes over such text"),
            Self::SelectColumns => f.write_str("a selection names the columns"),
            Self::StoreAsString => f.write_str("a `Value` that is a string is stored as it is"),
        }
    }
}
