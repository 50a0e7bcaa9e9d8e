//! The dialects of JSON.

/// Which spellings of JSON are accepted.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// RFC 8259 alone, in a UTF encoding. One value, unless the format is
    /// [`Format::JsonLines`](crate::Format::JsonLines). XML is read only as
    /// [`Format::Xml`](crate::Format::Xml).
    ///
    /// An object that has a member twice is valid and can be printed, but to make an owned or a
    /// typed value of it is `duplicate-key`.
    Strict,
    /// Also `//` and `/* */` comments, trailing commas, several values in a row, and `NaN`,
    /// `Infinity` and `-Infinity`. Plain JSON is read as fast as under `Strict`.
    #[default]
    Relaxed,
    /// Also single quotes, bare words, `#` comments, `=` or `=>` for `:`, `;` for `,`, and omitted
    /// array entries, which are null. `NaN` is a bare word here, and so a string.
    Lenient,
}
