//! `datapath diff`.

use std::io::{BufWriter, Write};
use std::path::PathBuf;

use clap::builder::styling::AnsiColor;
use datapath::{Difference, Document, Patch, Value};

use crate::input::Input;
use crate::options::{FormatName, JsonArgs};
use crate::report::Report;
use crate::{output, terminal};

/// Compare two documents of any formats by value, and print a line for each difference
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Diff {
    /// The old document; `-` is standard input
    a: PathBuf,
    /// The new document
    b: PathBuf,
    /// Print a JSON Patch that turns A into B
    #[arg(long)]
    json: bool,
    /// Read both as this format
    #[arg(long, value_enum, help_heading = "Reading")]
    format: Option<FormatName>,
    #[command(flatten)]
    reading: JsonArgs,
}

const EXAMPLES: &str = "\
The order of members and the spelling of numbers do not count. The status is 0
if the documents are equal, 1 if they differ, and 2 after an error.

Examples:
  datapath diff staging.yaml production.yaml
  datapath diff old.json new.toml --json > changes.json";

impl Diff {
    pub fn run(self, report: &mut Report) {
        let inputs = [self.a, self.b].map(|path| Input::new(Some(path)));
        if inputs.iter().all(Input::is_stdin) {
            return report.fail("unsupported", "only one of the documents can be standard input");
        }
        let options = self.reading.read_options(self.format);
        let read = |input| {
            report.outcome(input, input.document(options).and_then(Document::into_value_or_list))
        };
        let [Some(old), Some(new)] = inputs.each_ref().map(read) else { return };
        let differences = old.diff(&new);
        if !differences.is_empty() {
            report.found_difference();
        }
        let written = match self.json {
            true => print_patch(differences.into_iter().collect()),
            false => print_lines(&differences),
        };
        report.output(written);
    }
}

/// An operation a line.
fn print_patch(patch: Patch) -> std::io::Result<()> {
    let (operations, mut out) = (Value::from(&patch), BufWriter::new(output::text()));
    let mut lead = "[\n  ";
    for operation in operations.as_array().unwrap_or_default() {
        write!(out, "{}{operation}", std::mem::replace(&mut lead, ",\n  "))?;
    }
    writeln!(out, "{}", if lead.starts_with('[') { "[]" } else { "\n]" }).and_then(|()| out.flush())
}

fn print_lines(differences: &[Difference]) -> std::io::Result<()> {
    let mut out = BufWriter::new(output::values());
    for difference in differences {
        let color = match (difference.before(), difference.after()) {
            (Some(_), Some(_)) => AnsiColor::Yellow,
            (Some(_), None) => AnsiColor::Red,
            (None, _) => AnsiColor::Green,
        };
        match terminal::has_color().then(|| color.on_default()) {
            Some(style) => {
                writeln!(out, "{style}{}{style:#}", terminal::visible(&difference.to_string()))?
            }
            None => writeln!(out, "{difference}")?,
        }
    }
    out.flush()
}
