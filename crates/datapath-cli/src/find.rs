//! `datapath find`.

use datapath::{Flags, Output, Query, SearchPath};

use crate::report::Report;
use crate::search::SearchArgs;

/// Print the records at a path that match a filter, one a line
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Find {
    /// Where to look: `a.b[0]`, `a[*].b`, `a[-1]`, `["a.b"]`, or `.` for the root
    path: String,
    /// Print the whole search result as one object instead of each match
    #[arg(long, help_heading = "Output", conflicts_with_all = ["count", "with_line", "with_path", "table", "to"])]
    #[arg(conflicts_with_all = crate::compute::RESHAPING)]
    result: bool,
    #[command(flatten)]
    search: SearchArgs,
    #[command(flatten)]
    flags: FlagArgs,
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
    /// Leave out a path of --select that is missing
    #[arg(long)]
    ignore_missing_target: bool,
    /// Pass over a record that lacks a key of the filter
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
  datapath find orders shop.json -f 'status=open,held;total>100' -s id,user.name
  datapath find 'orders[*].customer.name' shop.json --raw
  datapath find . app.jsonl -m -f 'message~=time(d )?out' --limit 10
  datapath find . app.jsonl -f level=error --count-by service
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
        let query = SearchPath::from_shorthand(&self.path)
            .and_then(|path| Query::new(path, self.flags.flags()));
        let output = if self.result { Output::Results } else { Output::Matches };
        if let Some(search) = self.search.compile(query.map(Into::into), report) {
            self.search.print(&search, output, report);
        }
    }
}
