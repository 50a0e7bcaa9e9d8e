//! What `find` and `query` have in common.

use std::io::{self, Write};
use std::path::PathBuf;

use datapath::{Output, Result, Search, WarningKind};

use crate::input::Input;
use crate::options::{DocumentArgs, StyleArgs};
use crate::progress;
use crate::report::Report;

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
    pub select: Option<String>,
    /// Stop reading after N matches
    #[arg(short = 'n', long, value_name = "N")]
    limit: Option<u64>,
    /// How many threads to use; the output is the same for any N [default: all cores]
    #[arg(short = 'j', long, value_name = "N")]
    threads: Option<usize>,
    /// Print only the number of matches
    #[arg(short, long, help_heading = "Output")]
    count: bool,
    /// Put each match's path and a tab before it
    #[arg(long, help_heading = "Output")]
    with_path: bool,
    #[command(flatten)]
    style: StyleArgs,
    #[command(flatten)]
    pub document: DocumentArgs,
}

impl SearchArgs {
    /// `search` with each `--where`.
    pub fn narrow(&self, search: impl Into<Search>) -> Result<Search> {
        self.where_
            .iter()
            .try_fold(search.into(), |search, text| Ok(search.with_predicate(text.parse()?)))
    }

    /// Searches every file, and prints `output` unless only a count is wanted.
    pub fn print(self, search: &Search, output: Output, report: &mut Report) {
        let printer = (search.printer())
            .output(if self.count { Output::Nothing } else { output })
            .style(self.style.style())
            .with_path(self.with_path)
            .limit(self.limit)
            .threads(self.threads.unwrap_or(0));
        let (inputs, options) = (Input::all(self.files), self.document.read_options());

        report.offers_lossy = true;
        let (mut matches, mut failures) = (0, 0);
        progress::during(&inputs, !self.count, || {
            let documents = inputs.iter().map(|input| input.document(options));
            printer.print_all(documents, io::stdout(), |number, outcome| {
                match report.outcome(&inputs[number], outcome) {
                    Some(count) => matches += count,
                    None => failures += 1,
                }
            });
        });
        if self.count && failures < inputs.len() {
            report.output(writeln!(io::stdout(), "{matches}"));
        }
        if matches == 0 {
            report.found_nothing();
        }
        warn_of_doubts(search, matches == 0 && failures == 0, report);
    }
}

/// A member called `length` that was found was meant.
pub fn warn_of_doubts(search: &Search, found_nothing: bool, report: &Report) {
    let is_due = |kind| found_nothing || kind != WarningKind::LengthAsMember;
    for warning in search.warnings().iter().filter(|warning| is_due(warning.kind())) {
        report.warning(None, warning);
    }
}
