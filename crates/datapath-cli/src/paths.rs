//! `datapath paths`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::builder::styling::{AnsiColor, Style};
use datapath::{PathRow, PathSummary};
use unicode_width::UnicodeWidthStr;

use crate::csv::CsvArgs;
use crate::options::{DocumentArgs, FilesArgs};
use crate::report::Report;
use crate::table::{self, GAP};
use crate::terminal::visible;
use crate::{output, progress, terminal};

/// Show what is in a document: each path with its types, its count and an example
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Paths {
    /// The documents or directories, which are summed up together [default: standard input]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Stop at paths of N steps
    #[arg(short, long, value_name = "N")]
    depth: Option<usize>,
    /// How many threads to use; the output is the same for any N [default: all cores]
    #[arg(short = 'j', long, value_name = "N")]
    threads: Option<usize>,
    /// Print each row as a JSON object
    #[arg(long, help_heading = "Output", conflicts_with = "table")]
    json: bool,
    #[command(flatten)]
    csv: CsvArgs,
    #[command(flatten)]
    file_options: FilesArgs,
    #[command(flatten)]
    document: DocumentArgs,
}

const EXAMPLES: &str = "\
Each path is a JSONPath for `datapath query`. A pipe gets the columns with tabs between them.

Examples:
  datapath paths export.json.gz
  datapath paths feed.xml --depth 3
  datapath paths app.jsonl --json | datapath . -w '@.types.null' -s path";

impl Paths {
    pub fn run(self, report: &mut Report) {
        let Some(inputs) = self.file_options.inputs(self.files, None, report) else { return };
        let options = self.document.read_options();
        let mut summary = PathSummary::new(self.depth).threads(self.threads.unwrap_or(0));
        let outcomes: Vec<_> = progress::during(&inputs, false, || {
            inputs.iter().map(|input| summary.add(input.document(options)?)).collect()
        });
        let style = datapath::Style::new();
        if let Some(table) = self.csv.encoder() {
            let printed = summary.print(table, output::text());
            printed.unwrap_or_else(|error| report.error(None, &error));
        } else if self.json {
            let style = style.color(terminal::has_color());
            summary
                .print(style, output::values())
                .unwrap_or_else(|error| report.error(None, &error));
        } else {
            let out = io::BufWriter::new(io::stdout());
            report.output(match terminal::width() {
                Some(columns) => write_table(&summary, columns, out),
                None => write_with_tabs(&summary, out),
            });
        }
        // Messages come last, where a long table does not scroll them away.
        report.offers_lossy = true;
        for (input, outcome) in inputs.iter().zip(outcomes) {
            report.outcome(input, outcome);
        }
        summary.cut().inspect(|cut| report.warning(None, cut));
        if summary.rows().next().is_none() {
            report.found_nothing();
        }
    }
}

/// The path, the types, the count and the example.
fn cells(row: &PathRow) -> [String; 4] {
    let types: Vec<_> = row.types().map(|(name, _)| name).collect();
    let example = row.example().map(|example| visible(&example.to_string()));
    [row.path().into(), types.join("|"), row.count().to_string(), example.unwrap_or_default()]
}

fn write_with_tabs(summary: &PathSummary, mut out: impl Write) -> io::Result<()> {
    summary.rows().try_for_each(|row| writeln!(out, "{}", cells(&row).join("\t")))?;
    out.flush()
}

/// Only examples are cut. A path that is too wide for its column gets a line to itself, so that it
/// can still be copied.
fn write_table(summary: &PathSummary, columns: usize, mut out: impl Write) -> io::Result<()> {
    const WIDEST_TYPES: usize = "boolean|null".len();
    const NARROWEST_EXAMPLE: usize = 14;
    let heading = ["path", "types", "count", "example"].map(String::from);
    let widths: Vec<_> = summary.rows().map(|row| cells(&row).map(|cell| cell.width())).collect();
    let widest = |column: usize, most: usize| {
        let fitting = widths.iter().map(|row| row[column]).filter(|&width| width <= most);
        fitting.fold(heading[column].len(), usize::max)
    };
    let (types_width, digits) = (widest(1, WIDEST_TYPES), widest(2, usize::MAX));
    let room = columns.saturating_sub(types_width + digits + 3 * GAP.len());
    let path_width = widest(0, room.saturating_sub(widest(3, NARROWEST_EXAMPLE)));
    let width = path_width + GAP.len() + types_width;

    let mut write_row = |[path, types, count, example]: [String; 4], styles: [Style; 3]| {
        let [path_style, plain, example_style] = styles;
        // Several types reach into the room of the path.
        let indent = path_width.min(width.saturating_sub(GAP.len() + types.width()));
        write!(out, "{path_style}{path}{path_style:#}")?;
        match indent.checked_sub(path.width()) {
            Some(blanks) => write!(out, "{:blanks$}", "")?,
            None => write!(out, "\n{:indent$}", "")?,
        }
        write!(out, "{GAP}{plain}{types:types_width$}{GAP}{count:>digits$}{plain:#}")?;
        if !example.is_empty() {
            let example = table::cut(&example, room.saturating_sub(path_width));
            write!(out, "{GAP}{example_style}{example}{example_style:#}")?;
        }
        writeln!(out)
    };
    if !widths.is_empty() {
        write_row(heading.clone(), [table::style(Style::new().bold()); 3])?;
    }
    let styles = [AnsiColor::Blue.on_default().bold(), Style::new(), AnsiColor::Green.on_default()];
    let styles = styles.map(table::style);
    summary.rows().try_for_each(|row| write_row(cells(&row), styles))?;
    out.flush()
}

#[cfg(test)]
mod tests {
    use datapath::{Document, PathSummary};

    #[test]
    fn the_table_fits_and_cuts_no_path() {
        anstream::ColorChoice::Never.write_global();
        let json =
            r#"{"id": 7, "a_name_that_is_far_too_long": true, "\u009b": "\u001b[2J and so on"}"#;
        let mut summary = PathSummary::new(None);
        summary.add(Document::from_text(json)).unwrap();
        let mut table = Vec::new();
        super::write_table(&summary, 44, &mut table).unwrap();
        let expected = r#"path         types    count  example
$            object       1
$.id         number       1  7
$.a_name_that_is_far_too_long
             boolean      1  true
$["\u009b"]  string       1  "\u001b[2J and…
"#;
        assert_eq!(String::from_utf8(table).unwrap(), expected);
    }
}
