//! The `datapath` command: arguments, files and messages. The work is the libraries'.

mod address;
mod advice;
mod compute;
mod csv;
mod decode;
mod detect;
mod diff;
mod edit;
mod file_kind;
mod find;
mod get;
mod groups;
mod help;
mod input;
mod listing;
mod manual;
mod misplaced;
mod options;
mod order;
mod output;
mod paths;
mod progress;
mod query;
mod replace;
mod report;
mod search;
mod table;
mod target;
mod terminal;
mod typed;
mod waiting;
#[cfg(windows)]
mod wildcards;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser};

use crate::report::Report;

/// Search and edit JSON, XML, YAML, TOML and CSV of any size, in any encoding.
///
/// With no FILE, or with `-`, input is standard input. A directory stands for the documents under
/// it. gzip, zstd, bzip2 and xz are unpacked on the way.
#[derive(Parser)]
#[command(name = "datapath", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    terminal: terminal::TerminalArgs,
}

#[derive(clap::Subcommand)]
enum Command {
    Paths(paths::Paths),
    Query(query::Query),
    Find(find::Find),
    Get(get::Get),
    Set(edit::Set),
    Remove(edit::Remove),
    Patch(edit::ApplyPatch),
    Diff(diff::Diff),
    Detect(detect::Detect),
    Decode(decode::Decode),
    /// Print a completion script
    #[command(
        after_help = "Examples:\n  datapath completions bash >> ~/.bash_completion\n  datapath completions fish > ~/.config/fish/completions/datapath.fish"
    )]
    Completions {
        /// The shell that it is for
        shell: clap_complete::Shell,
    },
    /// Print the manual page in roff
    #[command(hide = true)]
    Manual,
}

const EXAMPLES: &str = "\
Examples:
  datapath paths shop.json
  datapath '$..orders[?@.total>100].id' shop.json
  datapath .server.ports config.json
  datapath find orders shop.json --filter 'total>100' --select id,customer.name
  datapath . app.log.gz --group-by service --select 'count(),p95(ms)'
  datapath find . logs/ --skip-bad-lines --select time,message --csv
  datapath get server.ports.0 config.json
  datapath set server.ports.0 8080 config.json --in-place
  datapath detect *.csv

Exit status:
  0  done, and something was found
  1  nothing was found, or `diff` found a difference
  2  an error; other files are still processed";

fn main() -> ExitCode {
    // Windows gives the main thread 1 MiB, which the deepest values overflow in a debug build.
    if cfg!(windows)
        && let Ok(thread) = std::thread::Builder::new().stack_size(8 << 20).spawn(run)
    {
        return thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    }
    run()
}

fn run() -> ExitCode {
    let mut report = Report::default();
    // In a pipe the help is not wrapped, so that grep finds an option's whole row.
    let width = terminal::width().unwrap_or(0);
    let matches = help::shortened(Arguments::command())
        .term_width(width)
        .try_get_matches_from(order::command_first(
            std::env::args_os().collect(),
            Arguments::command,
        ))
        .unwrap_or_else(|error| misplaced::explain(error, &Arguments::command()).exit());
    let Arguments { command, terminal } =
        Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    if let Some((name, matches)) = matches.subcommand() {
        waiting::note_arguments(name, matches);
        report.advice = advice::Advice::new(name, matches);
    }
    terminal.apply();
    match command {
        Command::Paths(paths) => paths.run(&mut report),
        Command::Query(query) => query.run(&mut report),
        Command::Find(find) => find.run(&mut report),
        Command::Get(get) => get.run(&mut report),
        Command::Set(set) => set.run(&mut report),
        Command::Remove(remove) => remove.run(&mut report),
        Command::Patch(patch) => patch.run(&mut report),
        Command::Diff(diff) => diff.run(&mut report),
        Command::Detect(detect) => detect.run(&mut report),
        Command::Decode(decode) => decode.run(&mut report),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "datapath", &mut script);
            report.output(io::stdout().write_all(&script));
        }
        Command::Manual => {
            report.output(manual::write(Arguments::command(), &mut io::stdout()));
        }
    }
    report.exit_code()
}
