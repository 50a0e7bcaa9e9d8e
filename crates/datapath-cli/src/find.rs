//! `datapath find`.

use std::io::{self, Write};
use std::path::PathBuf;

use datapath::{Flags, Output, Printer, Query};

use crate::input::Input;
use crate::options::{DocumentArgs, StyleArgs};
use crate::progress;
use crate::report::Report;

/// Print the values at a path that pass a filter, one a line
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Find {
    /// Where to look: `a.b[0]`, `a[*].b`, `a[-1]`, `["a.b"]`, or `.` for the root
    path: String,
    /// The documents [default: standard input]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Clauses joined by `;`, with the operators = != == < <= > >= ~=
    #[arg(short, long, value_name = "F", allow_hyphen_values = true)]
    filter: Option<String>,
    /// The members or paths to keep of each object, joined by `,`
    #[arg(short, long, value_name = "S", allow_hyphen_values = true)]
    select: Option<String>,
    /// Stop reading after N survivors
    #[arg(short = 'n', long, value_name = "N")]
    limit: Option<u64>,
    /// How many threads to use; the output is the same for any N [default: all cores]
    #[arg(short = 'j', long, value_name = "N")]
    threads: Option<usize>,
    #[command(flatten)]
    flags: FlagArgs,
    /// Print only the number of survivors
    #[arg(short, long, help_heading = "Output", conflicts_with = "result")]
    count: bool,
    /// Print the whole search result as one object, in place of survivors
    #[arg(long, help_heading = "Output")]
    result: bool,
    #[command(flatten)]
    style: StyleArgs,
    #[command(flatten)]
    document: DocumentArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Search flags")]
struct FlagArgs {
    /// All three --ignore-missing flags, for records that differ
    #[arg(short = 'm', long)]
    ignore_missing: bool,
    /// Find nothing where the path or a nested filter key is missing
    #[arg(long)]
    ignore_missing_path: bool,
    /// Leave out a nested target that is missing
    #[arg(long)]
    ignore_missing_target: bool,
    /// Drop a candidate that the filter does not apply to
    #[arg(long)]
    ignore_missing_key: bool,
    /// Take the document's text as the pattern, and the value after `=` as its subject
    #[arg(long)]
    value_is_regex: bool,
    /// With --value-is-regex, matching a part of the subject is enough
    #[arg(long)]
    partial_regex: bool,
}

const EXAMPLES: &str = "\
Examples:
  datapath find orders shop.json -f 'status=open,held;total>100' -s id,customer.name
  datapath find 'orders[*].customer.name' shop.json --raw
  datapath find . app.jsonl -m -f 'message~=time(d )?out' --limit 10
  datapath find 'feed.entry[*]' feed.xml -f 'title=*release*' -s title,updated";

impl FlagArgs {
    fn flags(&self) -> Flags {
        let given = [
            (self.ignore_missing, Flags::IGNORE_MISSING),
            (self.ignore_missing_path, Flags::IGNORE_MISSING_PATH),
            (self.ignore_missing_target, Flags::IGNORE_MISSING_TARGET),
            (self.ignore_missing_key, Flags::IGNORE_MISSING_KEY),
            (self.value_is_regex, Flags::VALUE_IS_REGEX),
            (self.partial_regex, Flags::PARTIAL_REGEX),
        ];
        given.into_iter().filter_map(|(is_set, flag)| is_set.then_some(flag)).collect()
    }
}

impl Find {
    pub fn run(self, report: &mut Report) {
        let query = Query::builder(self.path)
            .filter(self.filter.unwrap_or_default())
            .select(self.select.unwrap_or_default());
        let query = match query.flags(self.flags.flags()).build() {
            Ok(query) => query,
            Err(error) => return report.error(None, &error),
        };
        let output = match (self.count, self.result) {
            (true, _) => Output::Nothing,
            (_, true) => Output::Results,
            _ => Output::Survivors,
        };
        let printer = Printer::new(&query)
            .output(output)
            .style(self.style.style())
            .limit(self.limit)
            .threads(self.threads.unwrap_or(0));
        let (inputs, options) = (Input::all(self.files), self.document.read_options());

        report.offers_lossy = true;
        let (mut survivors, mut failures) = (0, 0);
        progress::during(&inputs, !self.count, || {
            printer.print_all(
                inputs.iter().map(|input| input.document(options)),
                io::stdout(),
                |number, outcome| {
                    let input = &inputs[number];
                    report.encoding(input, input.monitor.verdict());
                    match outcome {
                        Ok(count) => survivors += count,
                        Err(error) => {
                            failures += 1;
                            report.error(Some(input), &error);
                        }
                    }
                },
            );
        });
        if self.count && failures < inputs.len() {
            report.output(writeln!(io::stdout(), "{survivors}"));
        }
        if survivors == 0 {
            report.found_nothing();
        }
    }
}
