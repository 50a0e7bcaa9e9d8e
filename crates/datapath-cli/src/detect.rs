//! `datapath detect`.

use std::io::{self, Write};
use std::path::PathBuf;

use datapath::{Map, Value, Verdict};

use crate::input::{Input, printable};
use crate::options::EncodingArgs;
use crate::report::Report;

/// Print each file's encoding and how that is known
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  datapath detect *.csv\n  datapath detect --json *.txt | datapath find . -f encoding!=UTF-8,ASCII"
)]
pub struct Detect {
    /// The files [default: standard input]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print one object a line, with `file`, `encoding`, `bom` and `certainty`
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    encoding: EncodingArgs,
}

impl Detect {
    pub fn run(self, report: &mut Report) {
        for input in Input::all(self.files) {
            let line = match input
                .open()
                .and_then(|file| self.encoding.text_options().detect_reader(file))
            {
                Ok(verdict) if self.json => as_json(&input, verdict).to_string(),
                Ok(verdict) => format!("{}: {verdict}", printable(input.path())),
                Err(error) => {
                    report.error(Some(&input), &error.into());
                    continue;
                }
            };
            if !report.output(writeln!(io::stdout(), "{line}")) {
                return;
            }
        }
    }
}

fn as_json(input: &Input, verdict: Verdict) -> Value {
    let members: [(_, Value); 4] = [
        ("file", input.path().to_string_lossy().into()),
        ("encoding", verdict.name().into()),
        ("bom", verdict.bom().is_some().into()),
        ("certainty", verdict.certainty().name().into()),
    ];
    Map::from_iter(members).into()
}
