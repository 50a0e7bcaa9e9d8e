//! `datapath set` and `datapath remove`.

use std::path::PathBuf;

use datapath::pojo::{Edit, EditValue};
use datapath::{PojoPath, ReadOptions, Result};

use crate::address::Address;
use crate::input::Input;
use crate::options::{FormatName, JsonArgs};
use crate::progress;
use crate::replace;
use crate::report::{self, Report};

/// Print a document with one value stored, and every other byte as it was
#[derive(clap::Args)]
#[command(after_help = SET_EXAMPLES)]
pub struct Set {
    /// Names and indexes joined by dots: `server.ports.0`, `server.ports[0]`, `hosts."a.example"`
    #[arg(value_name = "POJOPATH")]
    path: String,
    /// JSON if it parses, otherwise a string; over a string, a bare number or boolean is a string too
    #[arg(allow_hyphen_values = true)]
    value: String,
    /// Create the parents that are missing or null
    #[arg(long)]
    create: bool,
    /// Store VALUE as a string, whatever it looks like
    #[arg(long)]
    string: bool,
    /// Store VALUE as JSON, whatever it replaces, and refuse any other
    #[arg(long, conflicts_with = "string")]
    json: bool,
    #[command(flatten)]
    document: EditedArgs,
}

/// Print a document without one member, entry or element, and every other byte as it was
#[derive(clap::Args)]
#[command(after_help = REMOVE_EXAMPLES)]
pub struct Remove {
    /// Names and indexes joined by dots: `server.ports.0`, `server.ports[0]`, `hosts."a.example"`
    #[arg(value_name = "POJOPATH")]
    path: String,
    #[command(flatten)]
    document: EditedArgs,
}

/// The document that `set` or `remove` changes, and how it is read.
#[derive(clap::Args)]
struct EditedArgs {
    /// The document [default: standard input]
    file: Option<PathBuf>,
    /// Replace FILE atomically instead of printing
    #[arg(short, long, requires = "file")]
    in_place: bool,
    /// Replace FILE even if it is read-only or has other hard links
    #[arg(long)]
    force: bool,
    /// Read the input as this format; jsonl accepts any number of values, also under --strict
    #[arg(long, value_enum, help_heading = "Reading")]
    format: Option<FormatName>,
    #[command(flatten)]
    json: JsonArgs,
}

const SET_EXAMPLES: &str = "\
Examples:
  datapath set server.ports.0 8080 config.json --in-place
  datapath set version 1.10 package.json -i
  datapath set port --json 80 config.json -i
  datapath set project.version 2.0.0 pom.xml -i
  datapath set log.targets '[\"file\", \"syslog\"]' config.json --create";

const REMOVE_EXAMPLES: &str = "\
Examples:
  datapath remove scripts.prepare package.json --in-place
  datapath remove user.email events.jsonl > scrubbed.jsonl";

impl Set {
    pub fn run(self, report: &mut Report) {
        let edit = self.edit();
        self.document.run(edit, report);
    }

    fn edit(&self) -> Result<Edit> {
        // Other tools append with `a[]`, and jq sets every entry with it.
        let path = if self.path.ends_with("[]") {
            Address::One(PojoPath::from_shorthand(&self.path)?)
        } else {
            self.path.parse()?
        };
        let value = value_of(&self.value, self.string, self.json, self.document.read_options())?;
        let edit = match path {
            Address::One(path) => Edit::set(path, value),
            Address::Each(path) => Edit::set_all(path, value),
        };
        Ok(edit.create(self.create))
    }
}

impl Remove {
    pub fn run(self, report: &mut Report) {
        let edit = self.path.parse().map(|path| match path {
            Address::One(path) => Edit::remove(path),
            Address::Each(path) => Edit::remove_all(path),
        });
        self.document.run(edit, report);
    }
}

impl EditedArgs {
    fn read_options(&self) -> ReadOptions {
        self.json.read_options(self.format)
    }

    fn run(self, edit: Result<Edit>, report: &mut Report) {
        let edit = match edit {
            Ok(edit) => edit.force(self.force),
            Err(error) => return report.error(None, &error),
        };
        let options = self.read_options();
        apply(&edit, &[Input::new(self.file)], options, self.in_place, self.force, report);
    }
}

/// What VALUE stands for, under `--string`, `--json` or neither.
pub fn value_of(
    text: &str,
    is_string: bool,
    is_json: bool,
    options: ReadOptions,
) -> Result<EditValue> {
    match (is_string, is_json) {
        (true, _) => Ok(text.into()),
        (_, true) => EditValue::from_json(text, options),
        _ => EditValue::from_text(text, options),
    }
}

/// Edits each input.
pub fn apply(
    edit: &Edit,
    inputs: &[Input],
    options: ReadOptions,
    in_place: bool,
    force: bool,
    report: &mut Report,
) {
    let edit_one = |input: &Input| {
        if !in_place {
            return edit.apply(input.document(options)?, crate::output::text());
        }
        let warn = |warning: &str| report::warn(Some(input), warning);
        replace::in_place(input, options, force, &warn, |old, new| edit.apply(old, new))
    };
    let changes: Vec<_> = progress::during(inputs, !in_place, || {
        inputs.iter().map(|input| report.outcome(input, edit_one(input))).collect()
    });
    if changes.into_iter().sum::<Option<u64>>() == Some(0) {
        report.found_nothing();
    }
}
