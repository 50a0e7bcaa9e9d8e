//! Says so when a command is about to wait for a terminal, which looks like a hang.

use std::io::{self, IsTerminal};
use std::path::Path;
use std::sync::{Once, OnceLock};

use clap::ArgMatches;

use crate::advice::{given, word};
use crate::{report, terminal};

static MISSING_ARGUMENT: OnceLock<String> = OnceLock::new();

/// Notes a file that stands where the command's last other argument belongs.
pub fn note_arguments(command: &str, matches: &ArgMatches) {
    let (id, before) = match command {
        "set" => ("value", format!(" {}", word(&given(matches, "path").concat()))),
        _ => ("path", String::new()),
    };
    let has_file = ["file", "files"].iter().any(|id| !given(matches, id).is_empty());
    if let [file] = &*given(matches, id)
        && !has_file
        && Path::new(file).is_file()
    {
        let (name, file) = (id.to_uppercase(), word(file));
        let help = format!(
            "`{file}` is a file, so {name} is missing: `datapath {command}{before} {name} {file}`"
        );
        _ = MISSING_ARGUMENT.set(help);
    }
}

/// The help for a command that has taken a file for another argument.
pub fn missing_argument() -> Option<&'static str> {
    MISSING_ARGUMENT.get().map(String::as_str)
}

/// Call before standard input is read.
pub fn announce() {
    static ONCE: Once = Once::new();
    if io::stdin().is_terminal() && io::stderr().is_terminal() && !terminal::is_quiet() {
        let end = if cfg!(windows) { "Ctrl-Z and Enter" } else { "Ctrl-D" };
        let note = format!("waiting for standard input; type a document, and end it with {end}");
        ONCE.call_once(|| report::note(&note, missing_argument()));
    }
}
