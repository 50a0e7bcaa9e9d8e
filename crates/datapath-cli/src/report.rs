//! Messages on standard error, and the exit status.

use std::io::{self, Write};
use std::process::ExitCode;

use clap::builder::styling::{AnsiColor, Style};
use datapath::{Certainty, Dialect, Error, Flags, Remedy, Verdict};

use crate::input::Input;
use crate::progress;

const ERROR: Style = AnsiColor::Red.on_default().bold();
const WARNING: Style = AnsiColor::Yellow.on_default().bold();
const HELP: Style = AnsiColor::Cyan.on_default().bold();

#[derive(Default)]
pub struct Report {
    failed: bool,
    found_nothing: bool,
    /// Whether the output's reader has gone, after it took something.
    was_cut_off: bool,
    /// Whether the command has `--lossy` to suggest.
    pub offers_lossy: bool,
}

impl Report {
    pub fn exit_code(&self) -> ExitCode {
        match self {
            Self { failed: true, .. } => 2.into(),
            Self { found_nothing: true, was_cut_off: false, .. } => 1.into(),
            _ => ExitCode::SUCCESS,
        }
    }

    pub fn found_nothing(&mut self) {
        self.found_nothing = true;
    }

    /// Reports the end of a command that counts what it finds in one input.
    pub fn count(&mut self, input: &Input, outcome: datapath::Result<u64>) {
        self.encoding(input, input.monitor.verdict());
        match outcome {
            Ok(0) => self.found_nothing(),
            Ok(_) => {}
            Err(error) => self.error(Some(input), &error),
        }
    }

    /// Reports an error, in `input` if it concerns one.
    pub fn error(&mut self, input: Option<&Input>, error: &Error) {
        if error.is_output_failure() && self.is_closed_pipe(error.io_error()) {
            return;
        }
        let file =
            input.filter(|_| !error.is_output_failure()).map(|input| format!("{}: ", input.name()));
        let position = error.position().map(|position| format!("{position}: "));
        let help =
            error.remedy().map(|remedy| format!("\n  {HELP}help:{HELP:#} {}", self.advice(remedy)));
        let [file, position, help] = [file, position, help].map(Option::unwrap_or_default);
        self.fail(error.kind().as_str(), &format!("{file}{position}{}{help}", error.message()));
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

    /// Warns if `input` was read in a legacy encoding that was only guessed.
    pub fn encoding(&self, input: &Input, verdict: Option<Verdict>) {
        let guessed = verdict
            .filter(|verdict| verdict.certainty() == Certainty::Guess)
            .and_then(Verdict::encoding);
        if let Some(encoding) = guessed.filter(|encoding| encoding.is_legacy()) {
            let file = input.name();
            say(format_args!(
                "{WARNING}warning{WARNING:#}: {file}: not UTF-8, so read as {encoding}, which is a guess; --encoding LABEL sets the encoding"
            ));
        }
    }

    fn is_closed_pipe(&mut self, error: Option<&io::Error>) -> bool {
        let is_closed = error.is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe);
        self.was_cut_off |= is_closed;
        is_closed
    }

    /// A remedy in terms of the command's flags.
    fn advice(&self, remedy: &Remedy) -> String {
        match remedy {
            Remedy::SetFlags(flags) if Flags::IGNORE_MISSING.contains(*flags) => {
                format!("if records differ, -m passes over what is missing (--{flags} for this case alone)")
            }
            Remedy::UseDialect(Dialect::Lenient) => "--lenient accepts this".into(),
            Remedy::UseDialect(_) => "without --strict this is accepted".into(),
            Remedy::ReadAsJsonLines => "--format jsonl accepts several values".into(),
            Remedy::CollectResult => "--result waits for the end, and takes the last".into(),
            Remedy::RaiseMaxDepth => "--max-depth N raises the limit".into(),
            Remedy::RaiseMaxRecord => "--max-record SIZE raises the limit, up to 1.5GiB; a path that goes deeper holds less".into(),
            Remedy::NameEncoding if self.offers_lossy => "--encoding LABEL names the encoding, and --lossy replaces what is malformed".into(),
            Remedy::NameEncoding => "--encoding LABEL names the encoding".into(),
            Remedy::CreateParents => "--create creates what is missing".into(),
            other => other.to_string(),
        }
    }
}

fn say(line: std::fmt::Arguments<'_>) {
    // With standard error closed there is nowhere left to complain.
    progress::suspend(|| drop(writeln!(anstream::stderr(), "{line}")));
}
