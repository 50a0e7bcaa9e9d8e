//! Messages on standard error, and the exit status.

use std::io::{self, Write};
use std::process::ExitCode;

use clap::builder::styling::{AnsiColor, Style};
use datapath::{Dialect, Encoding, Error, ErrorKind, Flags, Position, Remedy, Warning};

use crate::advice::Advice;
use crate::input::Input;
use crate::{progress, terminal, waiting};

const ERROR: Style = AnsiColor::Red.on_default().bold();
const WARNING: Style = AnsiColor::Yellow.on_default().bold();
const HELP: Style = AnsiColor::Cyan.on_default().bold();

#[derive(Default)]
pub struct Report {
    failed: bool,
    found_nothing: bool,
    found_difference: bool,
    /// Whether the output's reader has gone, after it took something.
    was_cut_off: bool,
    /// Whether the command has `--lossy` to suggest.
    pub offers_lossy: bool,
    pub advice: Advice,
}

impl Report {
    pub fn exit_code(&self) -> ExitCode {
        match self {
            Self { failed: true, .. } => 2.into(),
            Self { found_nothing: true, was_cut_off: false, .. } => 1.into(),
            Self { found_difference: true, .. } => 1.into(),
            _ => ExitCode::SUCCESS,
        }
    }

    pub fn has_failed(&self) -> bool {
        self.failed
    }

    pub fn found_nothing(&mut self) {
        self.found_nothing = true;
    }

    pub fn found_difference(&mut self) {
        self.found_difference = true;
    }

    /// Reports the warnings about `input`, and its error if it has one.
    pub fn outcome<T>(&mut self, input: &Input, outcome: datapath::Result<T>) -> Option<T> {
        if let Some(warning) = input.monitor.verdict().and_then(crate::detect::warning_about) {
            warn(Some(input), &warning);
        }
        input.monitor.warnings().iter().for_each(|warning| self.warning(Some(input), warning));
        outcome.inspect_err(|error| self.error(Some(input), error)).ok()
    }

    pub fn warning(&self, input: Option<&Input>, warning: &Warning) {
        warn(input, &self.describe(warning.position(), warning.message(), warning.remedy()));
    }

    fn describe(
        &self,
        position: Option<Position>,
        message: &str,
        remedy: Option<&Remedy>,
    ) -> String {
        let position = position.map(|position| format!("{position}: "));
        let help =
            remedy.map(|remedy| format!("\n  {HELP}help:{HELP:#} {}", self.help_for(remedy)));
        format!("{}{message}{}", position.unwrap_or_default(), help.unwrap_or_default())
    }

    /// Reports an error, in `input` if it concerns one.
    pub fn error(&mut self, input: Option<&Input>, error: &Error) {
        if error.is_output_failure() && self.is_closed_pipe(error.io_error()) {
            return;
        }
        let file =
            input.filter(|_| !error.is_output_failure()).map(|input| format!("{}: ", input.name()));
        let lacks_file = match error.kind() {
            ErrorKind::BadPath | ErrorKind::IllegalPath => true,
            ErrorKind::BadDocument => input.is_some_and(|input| input.monitor.bytes_read() == 0),
            _ => false,
        };
        let description = match waiting::missing_argument().filter(|_| lacks_file) {
            Some(help) => format!("{}\n  {HELP}help:{HELP:#} {help}", error.message()),
            None if error.kind() == ErrorKind::Unbound => format!(
                "{}\n  {HELP}help:{HELP:#} --arg NAME TEXT gives a string, and --argjson NAME JSON any value",
                error.message()
            ),
            None => self.describe(error.position(), error.message(), error.remedy()),
        };
        self.fail(error.kind().as_str(), &(file.unwrap_or_default() + &description));
    }

    /// Reports a failed write to standard output, and tells whether more can be written.
    pub fn output(&mut self, written: io::Result<()>) -> bool {
        let Err(error) = written.and_then(|()| io::stdout().flush()) else { return true };
        if !self.is_closed_pipe(Some(&error)) {
            self.fail("io", &format!("the output cannot be written: {error}"));
        }
        false
    }

    pub fn fail(&mut self, kind: &str, message: &str) {
        self.failed = true;
        say(format_args!("{ERROR}error[{kind}]{ERROR:#}: {message}"));
    }

    fn is_closed_pipe(&mut self, error: Option<&io::Error>) -> bool {
        let is_closed = error.is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe);
        self.was_cut_off |= is_closed;
        is_closed
    }

    /// A remedy in terms of the command's flags.
    fn help_for(&self, remedy: &Remedy) -> String {
        match remedy {
            Remedy::SetFlags(flags) if Flags::IGNORE_MISSING.contains(*flags) => {
                format!("if records differ, -m passes over what is missing (--{flags} for this case alone)")
            }
            Remedy::UseDialect(Dialect::Lenient) => "--lenient accepts this".into(),
            Remedy::UseDialect(_) => "without --strict this is accepted".into(),
            Remedy::UseFormat(formats) => {
                let option = |format| format!("--format {format:?}").to_lowercase();
                format!("{} reads that", Vec::from_iter(formats.iter().map(option)).join(" or "))
            }
            Remedy::NameDelimiter => "--delimiter CHAR names the separator".into(),
            Remedy::FindHeader => "--skip-lines N says where the header is, and --skip-bad-lines passes over such rows".into(),
            Remedy::ReadAsJsonLines => "--format jsonl accepts several values".into(),
            Remedy::CollectResult => "--result waits for the end, and takes the last".into(),
            Remedy::RaiseMaxDepth => "--max-depth N raises the limit".into(),
            Remedy::RaiseMaxRecord => "--max-record SIZE raises the limit, up to 1.5GiB; a path that goes deeper holds less".into(),
            Remedy::NameEncoding if self.offers_lossy => "--encoding LABEL names the encoding, and --lossy replaces what is malformed".into(),
            Remedy::NameEncoding => "--encoding LABEL names the encoding".into(),
            Remedy::ChooseEncoding([Encoding::UTF_8, other] | [other, Encoding::UTF_8]) => {
                let lossy = if self.offers_lossy { ", and --encoding UTF-8 --lossy replaces what is not UTF-8" } else { "" };
                format!("--encoding {other} reads all of it as that{lossy}")
            }
            Remedy::ChooseEncoding([first, second]) => format!("choose with --encoding {first} or --encoding {second}, or name another encoding"),
            Remedy::CreateParents => "--create creates what is missing".into(),
            Remedy::UseDocumentOrder => "under --document-order no match waits, and --max-record SIZE raises the limit".into(),
            Remedy::SkipBadLines => "--skip-bad-lines passes over each line that cannot be read".into(),
            Remedy::SkipPrefix => "--skip-prefix passes over the text before each line's `{`, and --skip-bad-lines over the whole line".into(),
            Remedy::StoreAsString => "--string stores VALUE as it is typed".into(),
            Remedy::Force => "if that is meant, --force goes on".into(),
            Remedy::SelectColumns => "--select names the columns".into(),
            other => self.advice.to_paste(other).unwrap_or_else(|| other.to_string()),
        }
    }
}

/// Prints a warning, about `input` if it concerns one.
pub fn warn(input: Option<&Input>, warning: &str) {
    if terminal::is_quiet() {
        return;
    }
    let file = input.map(|input| format!("{}: ", input.name())).unwrap_or_default();
    say(format_args!("{WARNING}warning{WARNING:#}: {file}{warning}"));
}

/// Prints a remark that is no warning, with a way out if there is one.
pub fn note(note: &str, help: Option<&str>) {
    let help = help.map(|help| format!("\n  {HELP}help:{HELP:#} {help}")).unwrap_or_default();
    say(format_args!("{HELP}note{HELP:#}: {note}{help}"));
}

fn say(line: std::fmt::Arguments<'_>) {
    // With standard error closed there is nowhere left to complain.
    progress::suspend(|| drop(writeln!(anstream::stderr(), "{line}")));
}
