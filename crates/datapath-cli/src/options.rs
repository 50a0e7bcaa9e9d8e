//! Options that several commands share.

use std::ops::Range;
use std::path::{Path, PathBuf};

use datapath::{Dialect, Encoding, Folder, Format, ReadOptions, Style};

use crate::file_kind::names_device;
use crate::input::Input;
use crate::output;
use crate::report::{self, Report};

const READING: &str = "Reading";

#[derive(clap::Args)]
#[command(next_help_heading = READING)]
pub struct EncodingArgs {
    /// Skip detection and use this encoding, such as utf-8, utf-16le or windows-1252
    #[arg(long, value_name = "LABEL")]
    pub encoding: Option<Encoding>,
}

impl EncodingArgs {
    /// The options of commands that read text without parsing it.
    pub fn text_options(&self) -> encoding_detect::Options {
        encoding_detect::Options::new()
            .encoding(self.encoding)
            .fallback(encoding_detect::Fallback::Guess)
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = READING)]
pub struct LossyArgs {
    /// Turn malformed bytes into U+FFFD instead of failing
    #[arg(long)]
    pub lossy: bool,
}

/// The options of every command that parses a document.
#[derive(clap::Args)]
#[command(next_help_heading = READING)]
pub struct JsonArgs {
    #[command(flatten)]
    encoding: EncodingArgs,
    /// Accept RFC 8259 alone: no comments or trailing commas, a UTF encoding, one value.
    /// With --format xml, accept only well-formed XML; in YAML, no repeated key or loose indent
    #[arg(long, conflicts_with = "lenient")]
    strict: bool,
    /// Also accept single quotes, bare words and `#` comments
    #[arg(long)]
    lenient: bool,
    /// How deeply a document may nest [default: 1024]
    #[arg(long, value_name = "N")]
    max_depth: Option<usize>,
    /// How much of one record or token may be held, such as 64K or 1GiB [default: 256MiB]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_record: Option<usize>,
}

impl JsonArgs {
    pub fn read_options(&self, format: Option<FormatName>) -> ReadOptions {
        let format = match format {
            None => Format::Auto,
            Some(FormatName::Json) => Format::Json,
            Some(FormatName::Jsonl) => Format::JsonLines,
            Some(FormatName::Xml) => Format::Xml,
            Some(FormatName::Yaml) => Format::Yaml,
            Some(FormatName::Toml) => Format::Toml,
            Some(FormatName::Csv) => Format::Csv,
            Some(FormatName::Tsv) => Format::Tsv,
        };
        let dialect = match (self.strict, self.lenient) {
            (true, _) => Dialect::Strict,
            (_, true) => Dialect::Lenient,
            _ => Dialect::Relaxed,
        };
        let options = ReadOptions::new()
            .format(format)
            .dialect(dialect)
            .encoding(self.encoding.encoding)
            .guess_encoding(true);
        let options = self.max_depth.map_or(options, |levels| options.max_depth(levels));
        self.max_record.map_or(options, |bytes| options.max_record(bytes))
    }
}

/// The options of commands that read any document and change none.
#[derive(clap::Args)]
#[command(next_help_heading = READING)]
pub struct DocumentArgs {
    /// Read the input as this format [default: by the file's name; else XML after `<`, or JSON]
    #[arg(long, value_enum)]
    format: Option<FormatName>,
    #[command(flatten)]
    json: JsonArgs,
    #[command(flatten)]
    lossy: LossyArgs,
    /// Read all text and attributes of XML as strings, even `90210` and `true`
    #[arg(long)]
    xml_strings: bool,
    /// Read all text and attributes of XML that spell a number as one, even `1.10` and `1234e56`
    #[arg(long, conflicts_with = "xml_strings")]
    xml_numbers: bool,
    /// Read each line alone, and pass over those that are not valid JSON or CSV; a warning counts them
    #[arg(long)]
    skip_bad_lines: bool,
    /// Read each line alone, and pass over its text before the first `{`
    #[arg(long)]
    skip_prefix: bool,

    #[command(flatten)]
    table: TableArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Reading CSV")]
struct TableArgs {
    /// The separator, such as `;` or `tab` [default: from a `sep=` line, or the first rows]
    #[arg(long, value_name = "CHAR", value_parser = parse_delimiter)]
    delimiter: Option<u8>,

    /// How many lines stand above the header [default: those with only their first cell filled]
    #[arg(long, value_name = "N")]
    skip_lines: Option<u32>,

    /// The names of the columns, where the table has no header
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    columns: Vec<String>,

    /// Read every cell as a string, even in a column of numbers
    #[arg(long)]
    csv_strings: bool,

    /// Read what --tsv writes: tabs, no quotes, and backslash escapes
    #[arg(long)]
    tsv_escapes: bool,
}

impl TableArgs {
    fn apply(&self, options: ReadOptions) -> ReadOptions {
        let columns = Vec::from_iter(self.columns.iter().map(|name| &*name.clone().leak()));
        let options =
            options.delimiter(self.delimiter).skip_lines(self.skip_lines).columns(columns.leak());
        options.csv_strings(self.csv_strings).tsv_escapes(self.tsv_escapes)
    }
}

fn parse_delimiter(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        [byte] if !b"\"\r\n".contains(byte) => Ok(*byte),
        _ => Err("expected `tab`, or one character of ASCII that is no quote"),
    }
}

/// The options of commands that take any number of files and directories.
#[derive(clap::Args)]
#[command(next_help_heading = READING)]
pub struct FilesArgs {
    /// In a directory, take the files that match PATTERN and not those of the usual extensions;
    /// `!PATTERN` leaves files out; may be repeated
    #[arg(short, long, value_name = "PATTERN")]
    glob: Vec<String>,
    /// In a directory, also take what git's ignore files exclude
    #[arg(long)]
    no_ignore: bool,
    /// Read only the lines of a JSON Lines file that start at a byte offset in this half-open range
    #[arg(long, value_name = "START..END", value_parser = parse_range)]
    range: Option<Range<u64>>,
}

impl FilesArgs {
    /// The files that `paths` stand for. None if a glob is misspelt or all are refused, which is
    /// reported. A directory does not give the file that is to be `written`.
    pub fn inputs(
        &self,
        paths: Vec<PathBuf>,
        written: Option<&Path>,
        report: &mut Report,
    ) -> Option<Vec<Input>> {
        let (mut inputs, mut has_refused) = (Vec::new(), false);
        for input in Input::all(paths) {
            // This comes first, since even a table's header would damage the file.
            if let Err(refusal) = input.check_is_not_output() {
                report.error(Some(&input), &refusal.into());
                has_refused = true;
            } else if !input.is_folder() {
                inputs.push(input);
            } else {
                let folder = self
                    .folder(input.path(), written)
                    .inspect_err(|error| report.error(None, error));
                let before = inputs.len();
                inputs.extend(folder.ok()?.files().map(|file| input.in_folder(file)));
                if inputs.len() == before {
                    report::warn(Some(&input), &self.why_no_file());
                }
            }
        }
        let ranges = inputs.into_iter().map(|input| input.with_range(self.range.clone()));
        Some(Vec::from_iter(ranges)).filter(|inputs| !(has_refused && inputs.is_empty()))
    }

    fn folder(&self, path: &Path, written: Option<&Path>) -> datapath::Result<Folder> {
        let folder = Folder::new(path).globs(&self.glob)?.ignore_files(!self.no_ignore);
        let folder = match written
            .filter(|path| !names_device(path) && path.is_file())
            .map(std::fs::File::open)
        {
            Some(Ok(old)) => folder.excluding(&old)?,
            _ => folder,
        };
        match output::file() {
            Some(output) => folder.excluding(output.as_file()),
            None => Ok(folder),
        }
    }

    fn why_no_file(&self) -> String {
        let why = match *self.glob {
            [] => "no file here is named as a document is; --glob PATTERN chooses others",
            _ => "no file here matches --glob",
        };
        let ignored =
            if self.no_ignore { "" } else { ", and git-ignored ones without --no-ignore" };
        format!("{why} (hidden files are passed over{ignored})")
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum FormatName {
    Json,
    Jsonl,
    Xml,
    #[value(alias = "yml")]
    Yaml,
    Toml,
    Csv,
    Tsv,
}

impl DocumentArgs {
    pub fn read_options(&self) -> ReadOptions {
        (self.table.apply(self.json.read_options(self.format)))
            .lossy(self.lossy.lossy)
            .xml_strings(self.xml_strings)
            .xml_numbers(self.xml_numbers)
            .skip_bad_lines(self.skip_bad_lines)
            .skip_prefix(self.skip_prefix)
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct StyleArgs {
    /// Print strings without quotes
    #[arg(short, long)]
    pub raw: bool,
    /// Indent arrays and objects
    #[arg(short, long)]
    pub pretty: bool,
}

impl StyleArgs {
    pub fn style(&self) -> Style {
        Style::new().raw(self.raw).pretty(self.pretty)
    }
}

/// Two byte offsets, either of which may be left out.
fn parse_range(text: &str) -> Result<Range<u64>, &'static str> {
    let offset =
        |text: &str, absent| if text.is_empty() { Some(absent) } else { text.parse().ok() };
    let range = text
        .split_once("..")
        .and_then(|(start, end)| Some(offset(start, 0)?..offset(end, u64::MAX)?));
    match range {
        None => Err("expected two byte offsets, such as 0..1000000"),
        Some(range) if range.start > range.end => Err("the range ends before it starts"),
        Some(range) => Ok(range),
    }
}

/// Bytes, or a number with K, M or G, each 1,024 of the one before. More than the library can
/// hold means all that it can.
fn parse_size(text: &str) -> Result<usize, String> {
    let (number, unit) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len()));
    let shift = match &*unit.trim().to_ascii_lowercase() {
        "" | "b" => Some(0),
        "k" | "kb" | "kib" => Some(10),
        "m" | "mb" | "mib" => Some(20),
        "g" | "gb" | "gib" => Some(30),
        _ => None,
    };
    let bytes = number
        .parse::<f64>()
        .ok()
        .zip(shift)
        .map(|(number, shift)| number * f64::from(1u32 << shift));
    bytes
        .map(|bytes| bytes as usize)
        .ok_or_else(|| "expected a size such as 4096, 64K, 256MiB or 1.5G".into())
}
