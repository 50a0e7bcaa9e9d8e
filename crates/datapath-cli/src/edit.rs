//! `datapath set`, `remove` and `patch`, and what they share with the edits of `query`.

use std::fs::File;
use std::path::PathBuf;

use datapath::pojo::{Edit, EditValue};
use datapath::{Document, Format, Patch, PojoPath, ReadOptions, Result, Value};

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
    #[command(flatten)]
    meaning: ValueArgs,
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

/// Print a document with a JSON Patch (RFC 6902) applied, wholly or not at all
#[derive(clap::Args)]
#[command(after_help = PATCH_EXAMPLES)]
pub struct ApplyPatch {
    /// A file with the array of operations, in any format; `-` is standard input
    patch: PathBuf,
    #[command(flatten)]
    document: EditedArgs,
}

/// What VALUE stands for.
#[derive(clap::Args)]
pub struct ValueArgs {
    /// Store VALUE as a string, whatever it looks like
    #[arg(long)]
    string: bool,
    /// Store VALUE as JSON, whatever it replaces, and refuse any other
    #[arg(long, conflicts_with = "string")]
    json: bool,
    /// Take the value from the file that VALUE names, in any format; with --string, its text
    #[arg(long, conflicts_with = "json")]
    from_file: bool,
    /// In XML, make a new name an attribute
    #[arg(long)]
    attribute: bool,
    /// In XML, make a new name a child element
    #[arg(long, conflicts_with = "attribute")]
    element: bool,
}

/// The documents that are changed, and how they are read.
#[derive(clap::Args)]
struct EditedArgs {
    /// The document, or several under --in-place [default: standard input]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Replace each FILE atomically instead of printing
    #[arg(short, long, requires = "files")]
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
  datapath set package.version 0.2.0 crates/*/Cargo.toml -i
  datapath set log.targets '[\"file\", \"syslog\"]' config.json --create";

const REMOVE_EXAMPLES: &str = "\
Examples:
  datapath remove scripts.prepare package.json --in-place
  datapath remove user.email events.jsonl > scrubbed.jsonl";

const PATCH_EXAMPLES: &str = "\
Examples:
  datapath patch changes.json deployment.yaml --in-place
  datapath diff old.json new.json --json | datapath patch - other.json";

impl Set {
    pub fn run(self, report: &mut Report) {
        let options = self.document.read_options();
        if let Some(value) = self.meaning.value_of(&self.value, options, report) {
            let edit = self.edit(value);
            self.document.run(edit, report);
        }
    }

    fn edit(&self, value: EditValue) -> Result<Edit> {
        // Other tools append with `a[]`, and jq sets every entry with it.
        let path = if self.path.ends_with("[]") {
            Address::One(PojoPath::from_shorthand(&self.path)?)
        } else {
            self.path.parse()?
        };
        let edit = match path {
            Address::One(path) => Edit::set(path, value),
            Address::Each(path) => Edit::set_all(path, value),
        };
        Ok(self.meaning.shape(edit.create(self.create)))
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

impl ApplyPatch {
    pub fn run(self, report: &mut Report) {
        let input = Input::new(Some(self.patch));
        if input.is_stdin() && self.document.files.is_empty() {
            return report
                .fail("unsupported", "the patch and the document cannot both be standard input");
        }
        let patch =
            read_beside(&input, self.document.read_options()).and_then(Document::into_value);
        if let Some(patch) = report.outcome(&input, patch.and_then(Patch::try_from)) {
            self.document.run(Ok(Edit::patch(patch)), report);
        }
    }
}

/// A second document, to which the format and the encoding of the edited one do not apply.
fn read_beside(input: &Input, options: ReadOptions) -> Result<Document<'static, File>> {
    input.document(options.format(Format::Auto).encoding(None))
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
        apply(&edit, &Input::all(self.files), options, self.in_place, self.force, report);
    }
}

impl ValueArgs {
    /// Reports an error.
    pub fn value_of(
        &self,
        text: &str,
        options: ReadOptions,
        report: &mut Report,
    ) -> Option<EditValue> {
        let value = match self {
            Self { from_file: true, .. } => {
                return self.data_of(text, options, report).map(Into::into);
            }
            Self { string: true, .. } => Ok(EditValue::string(text)),
            Self { json: true, .. } => EditValue::from_json(text, options),
            _ => EditValue::from_text(text, options),
        };
        value.inspect_err(|error| report.error(None, error)).ok()
    }

    /// The same for a VALUE that is JSON unless an option says otherwise.
    pub fn data_of(&self, text: &str, options: ReadOptions, report: &mut Report) -> Option<Value> {
        if !self.from_file {
            let json = Document::from_text(text).with_options(options.format(Format::Json));
            // The first step words the error as one about VALUE.
            let value = match self.string {
                true => Ok(text.into()),
                false => EditValue::from_json(text, options).and_then(|_| json.into_value()),
            };
            return value.inspect_err(|error| report.error(None, error)).ok();
        }
        let (input, mut text) = (Input::new(Some(text.into())), Vec::new());
        let value = read_beside(&input, options).and_then(|document| match self.string {
            true => document
                .copy_text(&mut text)
                .map(|()| String::from_utf8_lossy(&text).into_owned().into()),
            false => document.into_value_or_list(),
        });
        report.outcome(&input, value)
    }

    pub fn shape(&self, edit: Edit) -> Edit {
        if self.attribute || self.element { edit.create_attributes(self.attribute) } else { edit }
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
    if !in_place && inputs.len() > 1 {
        return report.fail(
            "unsupported",
            "only one edited document can be printed; --in-place edits several",
        );
    }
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
