//! What `find` and `query` have in common.

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use datapath::{Error, Monitor, Output, Result, Search, Style};

use crate::compute::ComputeArgs;
use crate::csv::CsvArgs;
use crate::groups::GroupTable;
use crate::input::{Input, printable};
use crate::options::{DocumentArgs, FilesArgs, StyleArgs};
use crate::replace::NewFile;
use crate::report::{self, Report};
use crate::target::{TargetArgs, To};
use crate::typed::Typed;
use crate::{listing, output, progress, terminal};

#[derive(clap::Args)]
#[command(group(clap::ArgGroup::new("layout").args(["pretty", "csv", "tsv"])))]
pub struct SearchArgs {
    /// The documents, or directories of them [default: standard input]
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    compute: ComputeArgs,

    /// Stop after N matches; of groups or a sort, print the first N
    #[arg(short = 'n', long, value_name = "N", help_heading = "Computing")]
    limit: Option<u64>,

    /// Print only the number of matches
    #[arg(short, long, help_heading = "Output", conflicts_with_all = ["table", "groups"])]
    count: bool,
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

    /// End each match with a NUL and not a line feed, as `xargs -0` wants
    #[arg(short = '0', long = "nul", help_heading = "Output", conflicts_with_all = ["table", "count"])]
    nul: bool,
    #[command(flatten)]
    csv: CsvArgs,

    #[command(flatten)]
    target: TargetArgs,
    /// How many threads to use; the output is the same for any N [default: all cores]
    #[arg(short = 'j', long, value_name = "N", help_heading = "Reading")]
    threads: Option<usize>,

    #[command(flatten)]
    file_options: FilesArgs,
    #[command(flatten)]
    pub document: DocumentArgs,
}

enum Form {
    Text(Output, Option<To>),
    Typed(Typed),
}

impl SearchArgs {
    /// The search of `path` with all the options. None if there can be none, which is reported.
    pub fn compile(&self, path: Result<Search>, report: &mut Report) -> Option<Search> {
        let search =
            match path.map_err(|error| (None, error)).and_then(|path| self.compute.apply(path)) {
                Ok(search) => search,
                Err((Some(option), error)) => {
                    report.fail(
                        "usage",
                        &format!(
                            "{} needs JSON, and --arg takes any text: {}",
                            terminal::visible(&option),
                            error.message()
                        ),
                    );
                    return None;
                }
                Err((None, error)) => {
                    report.error(None, &error);
                    return None;
                }
            };
        if search.has_groups() && (self.with_filename || self.with_line || self.with_path) {
            report.fail(
                "usage",
                "a group is of the whole input, so it has no file, line or path to show",
            );
            return None;
        }
        Some(search)
    }

    /// Searches every file, and prints `output` unless only a count is wanted.
    pub fn print(self, search: &Search, output: Output, report: &mut Report) {
        let form = match self.format(output).and_then(|to| self.form(output, to)) {
            Ok(form) => form,
            Err(why) => return report.fail("usage", &why),
        };
        let path = self.target.output.as_deref().filter(|path| *path != Path::new("-"));
        let Some(inputs) = self.file_options.inputs(self.files.clone(), path, report) else {
            return;
        };
        let write = |file: Option<&File>, report: &mut Report| match &form {
            Form::Text(output, to) => self.print_to(search, *output, *to, &inputs, file, report),
            Form::Typed(typed) => self.write_typed(search, typed, &inputs, file, report),
        };
        let Some(path) = path else { return write(None, report) };
        let written = NewFile::create(path).and_then(|new| {
            write(Some(&new.file), report);
            if report.has_failed() { Ok(Vec::new()) } else { new.finish() }
        });
        match written {
            Ok(warnings) => warnings
                .iter()
                .for_each(|it| report::warn(None, &format!("{}: {it}", printable(path)))),
            Err(error) => report.fail("io", &format!("{}: {error}", printable(path))),
        }
    }

    /// The format that was asked for, if the other options go with it.
    fn format(&self, output: Output) -> Result<Option<To>, String> {
        let is_lines = self.count || self.nul || self.style.raw || output != Output::Matches;
        let to = self.target.format(self.csv.format().or(is_lines.then_some(To::Jsonl)))?;
        let has_labels = self.with_filename || self.with_line || self.with_path;
        Err(match to {
            Some(To::Json | To::Yaml | To::Toml) if has_labels || is_lines => {
                "this format has no room for -H, --with-line, --with-path, --raw or -0"
            }
            Some(to) if to.is_typed() && (has_labels || is_lines || self.style.pretty) => {
                "this format has no room for -H, --with-line, --with-path, --raw, --pretty or -0"
            }
            _ if self.target.schema.is_some() && !matches!(to, Some(To::Arrow | To::Parquet)) => {
                "--schema needs --to arrow or --to parquet"
            }
            Some(to) if to.is_table() && (self.nul || self.style.pretty) => {
                "a table takes neither --pretty nor -0"
            }
            _ if self.csv.shapes_table() && !to.is_some_and(To::is_table) => {
                "--omit-header and --no-guard need a table, such as --csv"
            }
            _ => {
                return Ok(to.filter(|_| {
                    !is_lines || self.target.is_given() || self.csv.format().is_some()
                }));
            }
        }
        .into())
    }

    fn form(&self, output: Output, to: Option<To>) -> Result<Form, String> {
        match to {
            Some(to) if to.is_typed() => {
                Typed::new(to, self.target.schema.as_deref()).map(Form::Typed)
            }
            _ => Ok(Form::Text(output, to)),
        }
    }

    /// Writes to `file`, or else to standard output.
    fn write_typed(
        &self,
        search: &Search,
        typed: &Typed,
        inputs: &[Input],
        file: Option<&File>,
        report: &mut Report,
    ) {
        if file.map_or_else(|| io::stdout().is_terminal(), File::is_terminal) {
            let why =
                "this format is binary, so a terminal does not get it; add -o FILE, or a pipe";
            return report.fail("usage", why);
        }
        let stdout = match output::binary() {
            Ok(stdout) => stdout,
            Err(error) => return report.error(None, &Error::from_output(error)),
        };
        report.offers_lossy = true;
        let (options, mut matches, all_files) = (self.document.read_options(), 0, Monitor::new());
        let written = progress::during(inputs, false, || {
            let documents = inputs.iter().map(|input| input.document(options));
            let on_end = |number: usize, outcome| {
                all_files.take_over(&inputs[number].monitor);
                matches += report.outcome(&inputs[number], outcome).unwrap_or(0);
            };
            let (threads, out) = (self.threads.unwrap_or(0), file.unwrap_or(&stdout));
            typed.write(search, self.limit, threads, documents, out, on_end)
        });
        match written {
            Ok(()) => conclude(search, matches, &all_files, report),
            Err(error) => report.error(None, &error),
        }
    }

    /// Prints to `file`, or else to standard output.
    fn print_to(
        &self,
        search: &Search,
        output: Output,
        to: Option<To>,
        inputs: &[Input],
        file: Option<&File>,
        report: &mut Report,
    ) {
        let style = self.style.style().nul(self.nul);
        let is_json = matches!(to, None | Some(To::Jsonl | To::Json));
        let printer = search
            .printer()
            .output(if self.count {
                Output::Nothing
            } else {
                to.and_then(To::output).unwrap_or(output)
            })
            .guard_formulas(!self.csv.no_guard && to != Some(To::Table))
            .with_header(!self.csv.omit_header)
            .style(style.color(file.is_none() && terminal::has_color()))
            .with_name(self.with_filename)
            .with_line(self.with_line && !self.count)
            .with_path(self.with_path)
            .limit(self.limit)
            .threads(self.threads.unwrap_or(0));
        let out = || -> Box<dyn Write + Send> {
            match file {
                Some(file) => Box::new(file),
                None if is_json => output::values(),
                None => output::text(),
            }
        };
        let (options, counts_each) =
            (self.document.read_options(), self.count && self.with_filename);
        report.offers_lossy = true;
        let (mut matches, mut failures, all_files) = (0, 0, Monitor::new());
        // A terminal gets groups as a table, unless another format or a style of JSON was asked for.
        let is_plain = !self.count && to.is_none() && style.raw(false) == Style::new();
        let screen = terminal::width().filter(|_| file.is_none());
        let width = screen.filter(|_| search.has_groups() && is_plain);
        let mut rows = (to == Some(To::Table)).then(listing::rows);
        let prints_as_it_goes =
            file.is_none() && (counts_each || !(self.count || width.is_some() || rows.is_some()));
        let groups = progress::during(inputs, prints_as_it_goes, || {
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
                    report.output(writeln!(out(), "{}:{count}", input.name()));
                }
            };
            if width.is_some() {
                return Some(printer.collect(documents, GroupTable::default(), on_end));
            }
            let out: Box<dyn Write + Send> = match &mut rows {
                Some(rows) => Box::new(rows),
                None => out(),
            };
            printer.print_all(documents, out, on_end);
            None
        });
        if let Some((groups, width)) = groups.zip(width) {
            report.output(groups.write(width, self.compute.only_counts(), io::stdout()));
        }
        if let Some(rows) = rows {
            let out: Box<dyn Write> = if file.is_some() { out() } else { Box::new(io::stdout()) };
            report.output(listing::write(rows, !self.csv.omit_header, screen, out));
        }
        if self.count && !counts_each && (failures == 0 || failures < inputs.len()) {
            report.output(writeln!(out(), "{matches}"));
        }
        conclude(search, matches, &all_files, report);
    }
}

fn conclude(search: &Search, matches: u64, all_files: &Monitor, report: &mut Report) {
    if matches == 0 {
        report.found_nothing();
    }
    search.warnings_after([all_files]).iter().for_each(|warning| report.warning(None, warning));
}
