//! What `find` and `query` have in common.

use std::io::{self, Write};
use std::path::PathBuf;

use datapath::{Groups, Monitor, Output, Result, Search, Style};

use crate::csv::CsvArgs;
use crate::options::{DocumentArgs, FilesArgs, StyleArgs};
use crate::report::Report;
use crate::{groups, output, progress, terminal};

#[derive(clap::Args)]
#[command(group(clap::ArgGroup::new("layout").args(["pretty", "csv", "tsv"])))]
pub struct SearchArgs {
    /// The documents, or directories of them [default: standard input]
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Keep a match only if this JSONPath condition holds, with the match as `@`; may be repeated
    #[arg(short, long = "where", value_name = "EXPR", allow_hyphen_values = true)]
    where_: Vec<String>,
    /// The members or paths to keep of each object, joined by `,`
    #[arg(short, long, value_name = "KEYS", allow_hyphen_values = true)]
    select: Option<String>,
    /// Stop reading after N matches; with --count-by, print the N largest groups
    #[arg(short = 'n', long, value_name = "N")]
    limit: Option<u64>,
    /// How many threads to use; the output is the same for any N [default: all cores]
    #[arg(short = 'j', long, value_name = "N")]
    threads: Option<usize>,
    /// Print only the number of matches
    #[arg(short, long, help_heading = "Output", conflicts_with = "table")]
    count: bool,
    /// Count matches by the values of these keys, spelled as for --select; a table on a terminal
    #[arg(long, value_name = "KEYS", allow_hyphen_values = true, help_heading = "Output")]
    #[arg(conflicts_with_all = ["select", "count", "with_filename", "with_line", "with_path"])]
    count_by: Option<String>,
    /// Put `FILE:` before each line; with --count, count each file by itself
    #[arg(short = 'H', long, help_heading = "Output")]
    with_filename: bool,
    /// Put the number of the line where the match starts and `:` before each line
    #[arg(long, help_heading = "Output", conflicts_with = "range")]
    with_line: bool,
    /// Put each match's path and a tab before it
    #[arg(long, help_heading = "Output")]
    with_path: bool,
    #[command(flatten)]
    style: StyleArgs,
    #[command(flatten)]
    csv: CsvArgs,
    #[command(flatten)]
    file_options: FilesArgs,
    #[command(flatten)]
    pub document: DocumentArgs,
}

impl SearchArgs {
    /// What is kept of each match, to print it or to count by it.
    pub fn selection(&self) -> &str {
        self.select.as_ref().or(self.count_by.as_ref()).map_or("", |keys| keys)
    }

    /// `search` with each `--where`.
    pub fn narrow(&self, search: impl Into<Search>) -> Result<Search> {
        self.where_
            .iter()
            .try_fold(search.into(), |search, text| Ok(search.with_predicate(text.parse()?)))
    }

    /// Searches every file, and prints `output` unless only a count is wanted.
    pub fn print(self, search: &Search, output: Output, report: &mut Report) {
        let style = self.style.style();
        let printer = (self.csv)
            .apply(search.printer().output(if self.count { Output::Nothing } else { output }))
            .style(style.color(terminal::has_color()))
            .with_name(self.with_filename)
            .with_line(self.with_line && !self.count)
            .with_path(self.with_path)
            .limit(self.limit)
            .threads(self.threads.unwrap_or(0));
        let Some(inputs) = self.file_options.inputs(self.files, report) else { return };
        let (options, counts_each) =
            (self.document.read_options(), self.count && self.with_filename);

        report.offers_lossy = true;
        let (mut matches, mut failures, all_files) = (0, 0, Monitor::new());
        let prints_as_it_goes = counts_each || (!self.count && self.count_by.is_none());
        let groups = progress::during(&inputs, prints_as_it_goes, || {
            let documents = inputs.iter().map(|input| input.document(options));
            let on_end = |number: usize, outcome| {
                let input = &inputs[number];
                all_files.take_over(&input.monitor);
                let Some(count) = report.outcome(input, outcome) else {
                    failures += 1;
                    return;
                };
                matches += count;
                if counts_each {
                    report.output(writeln!(io::stdout(), "{}:{count}", input.name()));
                }
            };
            if self.count_by.is_some() {
                return Some(printer.count_groups(documents, on_end));
            }
            let out = if self.csv.is_table() { output::text() } else { output::values() };
            printer.print_all(documents, out, on_end);
            None
        });
        if let Some(groups) = groups {
            print_groups(&groups, &self.csv, style, report);
        }
        if self.count && !counts_each && (failures == 0 || failures < inputs.len()) {
            report.output(writeln!(io::stdout(), "{matches}"));
        }
        if matches == 0 {
            report.found_nothing();
        }
        search
            .warnings_after([&all_files])
            .iter()
            .for_each(|warning| report.warning(None, warning));
    }
}

/// A terminal gets bars, unless CSV or a style of JSON was asked for.
fn print_groups(groups: &Groups, csv: &CsvArgs, style: Style, report: &mut Report) {
    let printed = match terminal::width() {
        _ if let Some(table) = csv.encoder() => groups.print(table, output::text()),
        Some(columns) if style.raw(false) == Style::new() => {
            report.output(groups::write_table(groups, columns, io::stdout()));
            return;
        }
        _ => groups.print(style.color(terminal::has_color()), output::values()),
    };
    printed.unwrap_or_else(|error| report.error(None, &error));
}
