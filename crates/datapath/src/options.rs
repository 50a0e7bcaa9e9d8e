//! How a document is read.

use encoding_detect::{Encoding, Verdict};

use crate::{Dialect, Format};

/// Settings for reading a [`Document`](crate::Document).
///
/// ```
/// use datapath::{Dialect, Document, ErrorKind, ReadOptions};
///
/// let options = ReadOptions::new().dialect(Dialect::Strict).max_depth(2);
/// let error = Document::from_text("[[[]]]").with_options(options).into_value().unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::LimitExceeded);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[must_use]
pub struct ReadOptions {
    pub(crate) dialect: Dialect,
    pub(crate) format: Format,
    pub(crate) encoding: Option<Encoding>,
    pub(crate) assumed: Option<Verdict>,
    pub(crate) guess_encoding: bool,
    pub(crate) lossy: bool,
    pub(crate) max_depth: usize,
    pub(crate) max_record: usize,
    pub(crate) xml_strings: bool,
    pub(crate) xml_numbers: bool,
    pub(crate) skip_bad_lines: bool,
    pub(crate) skip_prefix: bool,
    pub(crate) allow_empty: bool,
    pub(crate) delimiter: Option<u8>,
    pub(crate) skip_lines: Option<u32>,
    pub(crate) columns: &'static [&'static str],
    pub(crate) csv_strings: bool,
    pub(crate) tsv_escapes: bool,
    /// Where the input starts in its file, if it is a range of lines.
    pub(crate) range_start: Option<u64>,
    /// Whether the input is only copied, so that XML's rules for its declaration do not apply.
    pub(crate) is_unparsed: bool,
}

impl ReadOptions {
    /// The largest [`max_record`](Self::max_record): the scanner's offsets have 32 bits.
    pub const LARGEST_MAX_RECORD: usize = 1536 << 20;

    /// The relaxed dialect, any format, any UTF encoding, 1,024 levels and 256 MiB a record.
    pub const fn new() -> Self {
        Self {
            dialect: Dialect::Relaxed,
            format: Format::Auto,
            encoding: None,
            assumed: None,
            guess_encoding: false,
            lossy: false,
            max_depth: 1024,
            max_record: 256 << 20,
            xml_strings: false,
            xml_numbers: false,
            skip_bad_lines: false,
            skip_prefix: false,
            allow_empty: false,
            delimiter: None,
            skip_lines: None,
            columns: &[],
            csv_strings: false,
            tsv_escapes: false,
            range_start: None,
            is_unparsed: false,
        }
    }

    /// Sets the JSON dialect. With [`Format::Xml`], [`Dialect::Strict`] refuses XML that is not
    /// well formed, TOML that is not UTF-8, and in YAML a repeated key and
    /// the indentation that only some readers take.
    pub const fn dialect(self, dialect: Dialect) -> Self {
        Self { dialect, ..self }
    }

    /// Sets the format.
    pub const fn format(self, format: Format) -> Self {
        Self { format, ..self }
    }

    /// Names the encoding; `None` detects it.
    pub fn encoding(self, encoding: impl Into<Option<Encoding>>) -> Self {
        Self { encoding: encoding.into(), ..self }
    }

    /// Reads by a verdict that was reached on the whole input, in place of detecting the encoding.
    /// Unlike a named [`encoding`](Self::encoding), which overrules it, it can still be in doubt.
    pub fn assume_encoding(self, verdict: impl Into<Option<Verdict>>) -> Self {
        Self { assumed: verdict.into(), ..self }
    }

    /// Guesses a legacy code page for text that is in no UTF encoding, unless the dialect is
    /// strict. A [`Monitor`](crate::Monitor) tells whether that happened.
    ///
    /// A [doubtful guess](Verdict::is_doubtful), like legacy text with words of UTF-8, is
    /// `bad-encoding` once it matters: if the query or a match has a character beyond ASCII.
    #[cfg(feature = "legacy")]
    pub const fn guess_encoding(self, guess_encoding: bool) -> Self {
        Self { guess_encoding, ..self }
    }

    /// Turns malformed bytes into U+FFFD, in place of a `bad-encoding` error.
    pub const fn lossy(self, lossy: bool) -> Self {
        Self { lossy, ..self }
    }

    /// Sets how many arrays, objects or elements may be open at once.
    pub const fn max_depth(self, max_depth: usize) -> Self {
        Self { max_depth, ..self }
    }

    /// Sets how many bytes of text one record or one token may span. It does not bound the
    /// document. More than [`LARGEST_MAX_RECORD`](Self::LARGEST_MAX_RECORD) counts as that.
    pub const fn max_record(self, bytes: usize) -> Self {
        Self {
            max_record: if bytes < Self::LARGEST_MAX_RECORD {
                bytes
            } else {
                Self::LARGEST_MAX_RECORD
            },
            ..self
        }
    }

    /// Reads all of XML's text and attributes as strings. Otherwise `true`, `false` and an integer
    /// of up to 15 digits are typed, since they can lose nothing by that.
    pub const fn xml_strings(self, xml_strings: bool) -> Self {
        Self { xml_strings, ..self }
    }

    /// Reads all of XML's text that spells a JSON number as one, `1.10` and `1234e56` too, unless
    /// [`xml_strings`](Self::xml_strings) is set.
    pub const fn xml_numbers(self, xml_numbers: bool) -> Self {
        Self { xml_numbers, ..self }
    }

    /// Names the separator of CSV, which is ASCII and neither a quote nor a line end; `None` finds it.
    pub fn delimiter(self, delimiter: impl Into<Option<u8>>) -> Self {
        Self { delimiter: delimiter.into(), ..self }
    }

    /// Says how many lines stand above the table in CSV; `None` passes over the rows there that have
    /// only their first cell filled.
    pub fn skip_lines(self, lines: impl Into<Option<u32>>) -> Self {
        Self { skip_lines: lines.into(), ..self }
    }

    /// Names the columns of CSV that has no header. Options are `Copy`, so names that are known only
    /// at run time must be [leaked](Vec::leak).
    pub const fn columns(self, columns: &'static [&'static str]) -> Self {
        Self { columns, ..self }
    }

    /// Reads every filled cell of CSV as a string. Otherwise a column holds numbers if its first
    /// 1,000 rows show that it loses nothing by that.
    pub const fn csv_strings(self, csv_strings: bool) -> Self {
        Self { csv_strings, ..self }
    }

    /// Reads a table as [`Output::Tsv`](crate::Output::Tsv) writes one: with tabs, without quotes,
    /// and with the escapes `\t`, `\n`, `\r` and `\\`.
    pub const fn tsv_escapes(self, tsv_escapes: bool) -> Self {
        Self { tsv_escapes, ..self }
    }

    /// Reads each line alone, as JSON Lines, and passes over one that is not whole, valid JSON in
    /// valid text. Nothing in such a line can match. Limits still give errors, and so does input
    /// that opens as a document of several lines.
    ///
    /// In CSV it passes over a row with too many cells or a quote that is not closed.
    ///
    /// Give the document a [`Monitor`](crate::Monitor) to learn what was passed over.
    ///
    /// ```
    /// use datapath::{Document, Monitor, Query, ReadOptions};
    ///
    /// let (log, monitor) = ("{\"ms\":3}\npanic: no tide\n{\"ms\":8}\n", Monitor::new());
    /// let options = ReadOptions::new().skip_bad_lines(true);
    /// let document = Document::from_text(log).with_options(options).with_monitor(&monitor);
    /// assert_eq!("ms".parse::<Query>()?.stream(document).count(), 2);
    /// assert_eq!(monitor.skipped_lines(), 1);
    /// # Ok::<(), datapath::Error>(())
    /// ```
    pub const fn skip_bad_lines(self, skip_bad_lines: bool) -> Self {
        Self { skip_bad_lines, ..self }
    }

    /// Reads each line alone, as JSON Lines, and passes over its text before the first `{`. A line
    /// that has text and no `{` is bad.
    pub const fn skip_prefix(self, skip_prefix: bool) -> Self {
        Self { skip_prefix, ..self }
    }

    /// Takes input that is empty or blank as having no roots, in any format, and not as an error.
    pub const fn allow_empty(self, allow_empty: bool) -> Self {
        Self { allow_empty, ..self }
    }

    /// Whether no value may go on in a later line.
    #[inline]
    pub(crate) fn is_line_by_line(&self) -> bool {
        (self.skip_bad_lines && !self.format.is_table())
            || self.skip_prefix
            || self.range_start.is_some()
    }

    /// These options for a file whose name tells `format`.
    pub(crate) fn or_format(self, format: Format) -> Self {
        if self.format == Format::Auto && format.is_converted() {
            Self { format, ..self }
        } else {
            self
        }
    }

    /// The format, which strict reading does not leave to the text.
    #[inline]
    pub(crate) fn expected_format(&self) -> Format {
        if self.format == Format::Auto && self.is_strict() { Format::Json } else { self.format }
    }

    #[inline]
    pub(crate) fn is_strict(&self) -> bool {
        self.dialect == Dialect::Strict
    }

    pub(crate) fn may_guess(&self) -> bool {
        self.guess_encoding && !self.is_strict()
    }

    pub(crate) fn allows_one_value_only(&self) -> bool {
        self.is_strict() && self.format != Format::JsonLines
    }
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self::new()
    }
}
