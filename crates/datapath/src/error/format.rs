//! The formats, and the names of their files.

use std::path::Path;

/// What kind of text a document is.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// What the name of an [opened](crate::Document::open) file [tells](Self::of_path), or else
    /// XML if the first character that is not blank is `<`, otherwise as [`Format::Json`]. Under
    /// [`Dialect::Strict`](crate::Dialect::Strict) the text never makes it XML.
    #[default]
    Auto,
    /// One JSON value or, where the dialect allows, several in a row.
    Json,
    /// Any number of JSON values in a row, none included.
    JsonLines,
    /// XML, which needs the `xml` feature.
    Xml,
    /// YAML 1.2, in which each document is a root. It needs the `yaml` feature.
    Yaml,
    /// TOML 1.1, which needs the `toml` feature.
    Toml,
    /// A table, in which each row is a root: an object with the header's names. Its separator is
    /// found among `,`, `;`, tab and `|`. It needs the `csv` feature.
    Csv,
    /// The same with tabs between the cells.
    Tsv,
}

impl Format {
    /// The format of a file whose name ends in `.yaml`, `.yml`, `.toml`, `.csv` or `.tsv`, in any
    /// case. The endings of compression and rotation may follow, as in `a.csv.1.gz`. Any other name
    /// gives [`Format::Auto`].
    ///
    /// ```
    /// assert_eq!(datapath::Format::of_path("fares.CSV.gz"), datapath::Format::Csv);
    /// ```
    pub fn of_path(path: impl AsRef<Path>) -> Self {
        match &*Self::extension(path.as_ref()) {
            "yaml" | "yml" => Self::Yaml,
            "toml" => Self::Toml,
            "csv" => Self::Csv,
            "tsv" => Self::Tsv,
            _ => Self::Auto,
        }
    }

    /// The extension in lower case, without what compression and rotation have added.
    pub(crate) fn extension(path: &Path) -> String {
        fn unpacked(name: &str) -> &str {
            let mut packings = [".gz", ".zst", ".bz2", ".xz"].iter();
            packings.find_map(|packing| name.strip_suffix(packing)).unwrap_or(name)
        }
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
        let name = unpacked(&name);
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || "._:+tz-".contains(c));
        let is_rotation =
            |at: &usize| matches!(name.as_bytes()[*at..], [b'.' | b'_' | b'-', b'0'..=b'9', ..]);
        let name =
            unpacked(&name[..(stem.len()..name.len()).find(is_rotation).unwrap_or(name.len())]);
        name.rsplit_once('.').map_or("", |(_, extension)| extension).into()
    }

    /// Whether its text is turned into JSON for the tape.
    #[inline]
    pub(crate) fn is_converted(self) -> bool {
        matches!(self, Self::Yaml | Self::Toml) || self.is_table()
    }

    #[inline]
    pub(crate) fn is_table(self) -> bool {
        matches!(self, Self::Csv | Self::Tsv)
    }

    /// Whether the feature that reads it is on.
    pub(crate) fn is_built(self) -> bool {
        let built = [
            (Self::Yaml, cfg!(feature = "yaml")),
            (Self::Toml, cfg!(feature = "toml")),
            (Self::Csv, cfg!(feature = "csv")),
            (Self::Tsv, cfg!(feature = "csv")),
        ];
        !built.contains(&(self, false))
    }
}
