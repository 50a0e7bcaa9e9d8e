//! What `find` and `query` have in common.

use std::io::{self, Write};
use std::path::PathBuf;

use datapath::{Groups, Output, Result, Search, Style};

use crate::input::Input;
use crate::options::{DocumentArgs, StyleArgs};
use crate::report::Report;
use crate::{groups, progress, terminal};

#[derive(clap::Args)]
pub struct SearchArgs {
    /// The documents [default: standard input]
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Keep a match only if this JSONPath filter holds, with the match as `@`; may be repeated
    #[arg(short, long = "where", value_name = "EXPR", allow_hyphen_values = true)]
    where_: Vec<String>,
    /// The members or paths to keep of each object, joined by `,`
    #[arg(short, long, value_name = "S", allow_hyphen_values = true)]
    select: Option<String>,
    /// Stop reading after N matches
    #[arg(short = 'n', long, value_name = "N")]
    limit: Option<u64>,
    /// How many threads to use; the output is the same for any N [default: all cores]
    #[arg(short = 'j', long, value_name = "N")]
    threads: Option<usize>,
    /// Print only the number of matches
    #[arg(short, long, help_heading = "Output")]
    count: bool,
    /// Count matches by the values of these keys, spelled as for --select; a table on a terminal
    #[arg(long, value_name = "KEYS", allow_hyphen_values = true, help_heading = "Output")]
    #[arg(conflicts_with_all = ["select", "count", "with_path"])]
    count_by: Option<String>,
    /// Put each match's path and a tab before it
    #[arg(long, help_heading = "Output")]
    with_path: bool,
    #[command(flatten)]
    style: StyleArgs,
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
        let printer = (search.printer())
            .output(if self.count { Output::Nothing } else { output })
            .style(style.color(terminal::has_color()))
            .with_path(self.with_path)
            .limit(self.limit)
            .threads(self.threads.unwrap_or(0));
        let (inputs, options) = (Input::all(self.files), self.document.read_options());

        report.offers_lossy = true;
        let (mut matches, mut failures) = (0, 0);
        let groups = progress::during(&inputs, !self.count && self.count_by.is_none(), || {
            let documents = inputs.iter().map(|input| input.document(options));
            let note = |number: usize, outcome| match report.outcome(&inputs[number], outcome) {
                Some(count) => matches += count,
                None => failures += 1,
            };
            if self.count_by.is_some() {
                return Some(printer.count_groups(documents, note));
            }
            printer.print_all(documents, io::stdout(), note);
            None
        });
        if let Some(groups) = groups {
            print_groups(&groups, style, report);
        }
        if self.count && failures < inputs.len() {
            report.output(writeln!(io::stdout(), "{matches}"));
        }
        if matches == 0 {
            report.found_nothing();
        }
        for warning in search.warnings_after(inputs.iter().map(|input| &input.monitor)) {
            report.warning(None, &warning);
        }
    }
}

/// A terminal gets a table, unless a style of JSON was asked for.
fn print_groups(groups: &Groups, style: Style, report: &mut Report) {
    if let Some(columns) = terminal::width().filter(|_| style.raw(false) == Style::new()) {
        report.output(groups::write_table(groups, columns, io::stdout()));
    } else if let Err(error) = groups.print(style.color(terminal::has_color()), io::stdout()) {
        report.error(None, &error);
    }
}
