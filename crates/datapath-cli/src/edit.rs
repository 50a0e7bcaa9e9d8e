//! `datapath set` and `datapath remove`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::builder::styling::{AnsiColor, Style};
use datapath::pojo::Edit;
use datapath::{ErrorKind, Format, Result};

use crate::input::Input;
use crate::options::JsonArgs;
use crate::progress;
use crate::replace;
use crate::report::Report;

/// Print a JSON document with one value stored, and every other byte as it was
#[derive(clap::Args)]
#[command(after_help = SET_EXAMPLES)]
pub struct Set {
    /// Names and indexes joined by dots: `server.ports.0`, `hosts."a.example"`
    #[arg(value_name = "POJOPATH")]
    path: String,
    /// JSON if it parses as JSON, otherwise a string
    #[arg(allow_hyphen_values = true)]
    value: String,
    /// Create the parents that are missing or null
    #[arg(long)]
    create: bool,
    /// Store VALUE as a string, whatever it looks like
    #[arg(long)]
    string: bool,
    #[command(flatten)]
    target: Target,
}

/// Print a JSON document without one member or entry, and every other byte as it was
#[derive(clap::Args)]
#[command(after_help = REMOVE_EXAMPLES)]
pub struct Remove {
    /// Names and indexes joined by dots: `server.ports.0`, `hosts."a.example"`
    #[arg(value_name = "POJOPATH")]
    path: String,
    #[command(flatten)]
    target: Target,
}

#[derive(clap::Args)]
struct Target {
    /// The document [default: standard input]
    file: Option<PathBuf>,
    /// Replace FILE atomically, in place of printing
    #[arg(short, long, requires = "file")]
    in_place: bool,
    /// With jsonl, any number of values is accepted, also under --strict
    #[arg(long, value_parser = ["json", "jsonl"], help_heading = "Reading")]
    format: Option<String>,
    #[command(flatten)]
    json: JsonArgs,
}

const SET_EXAMPLES: &str = "\
Examples:
  datapath set server.ports.0 8080 config.json --in-place
  datapath set version --string 1.10 package.json -i
  datapath set log.targets '[\"file\", \"syslog\"]' config.json --create";

const REMOVE_EXAMPLES: &str = "\
Examples:
  datapath remove scripts.prepare package.json --in-place
  datapath remove user.email events.jsonl > scrubbed.jsonl";

impl Set {
    pub fn run(self, report: &mut Report) {
        let edit = self.edit();
        self.target.run(edit, report);
    }

    fn edit(&self) -> Result<Edit> {
        let edit = match Edit::set_json(self.path.parse()?, &self.value) {
            Err(error) if error.kind() != ErrorKind::BadDocument && !self.string => {
                return Err(error);
            }
            Ok(edit) if !self.string => edit,
            _ => Edit::set(self.path.parse()?, &*self.value),
        };
        Ok(edit.create(self.create))
    }
}

impl Remove {
    pub fn run(self, report: &mut Report) {
        self.target.run(self.path.parse().map(Edit::remove), report);
    }
}

impl Target {
    fn run(self, edit: Result<Edit>, report: &mut Report) {
        let edit = match edit {
            Ok(edit) => edit,
            Err(error) => return report.error(None, &error),
        };
        let is_lines = self.format.is_some_and(|format| format == "jsonl");
        let options = self.json.read_options().format(if is_lines {
            Format::JsonLines
        } else {
            Format::Json
        });
        let input = Input::new(self.file);
        let changed = progress::during(std::slice::from_ref(&input), !self.in_place, || {
            if !self.in_place {
                return edit.apply(input.document(options)?, io::stdout());
            }
            let warn = |warning: &str| warn(&input, warning);
            replace::in_place(&input, options, &warn, |old, new| edit.apply(old, new))
        });
        report.count(&input, changed);
    }
}

fn warn(input: &Input, warning: &str) {
    const STYLE: Style = AnsiColor::Yellow.on_default().bold();
    let line = format!("{STYLE}warning{STYLE:#}: {}: {warning}\n", input.name());
    progress::suspend(|| drop(anstream::stderr().write_all(line.as_bytes())));
}
