//! `datapath detect`.

use std::io::Write;
use std::path::PathBuf;

use datapath::{Certainty, Map, Value, Verdict};
use encoding_detect::{Candidate, Detector};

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
    /// Print one object a line, with `file`, `encoding`, `bom` and `certainty`, and for a guess
    /// `confidence`, `language` and `alternatives`
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    encoding: EncodingArgs,
}

impl Detect {
    pub fn run(self, report: &mut Report) {
        for input in Input::all(self.files) {
            let mut detector = self.encoding.text_options().detector();
            let line = match input.open().and_then(|file| detector.finish_from(file)) {
                Ok(verdict) if self.json => as_json(&input, verdict, &detector).to_string(),
                Ok(verdict) => format!("{}: {verdict}", printable(input.path())),
                Err(error) => {
                    report.error(Some(&input), &error.into());
                    continue;
                }
            };
            if !report.output(writeln!(crate::output::text(), "{line}")) {
                return;
            }
        }
    }
}

fn as_json(input: &Input, verdict: Verdict, detector: &Detector) -> Value {
    let members: [(_, Value); 4] = [
        ("file", input.path().to_string_lossy().into()),
        ("encoding", verdict.name().into()),
        ("bom", verdict.bom().is_some().into()),
        ("certainty", verdict.certainty().name().into()),
    ];
    let mut ranking = detector.ranking().filter(|candidate| candidate.confidence().is_some());
    let guess = ranking.next().map(|best| {
        let alternative = |candidate: Candidate| {
            let encoding = ("encoding", candidate.encoding().name().into());
            Value::from(Map::from_iter([encoding].into_iter().chain(statistics(candidate))))
        };
        let alternatives: Vec<_> = ranking.map(alternative).collect();
        statistics(best).into_iter().chain([("alternatives", alternatives.into())])
    });
    Map::from_iter(members.into_iter().chain(guess.into_iter().flatten())).into()
}

fn statistics(candidate: Candidate) -> [(&'static str, Value); 2] {
    let thousandths = (1000.0 * f64::from(candidate.confidence().unwrap_or(0.0))).round();
    let language = candidate.language().map_or(Value::Null, Value::from);
    [("confidence", (thousandths / 1000.0).into()), ("language", language)]
}

/// What to tell the user if text was read in a legacy encoding that was only guessed. A doubtful
/// guess needs no warning: it is an error if the output depends on it.
pub fn warning_about(verdict: Verdict) -> Option<String> {
    let is_guess = verdict.certainty() == Certainty::Guess && !verdict.is_doubtful();
    let encoding = verdict.encoding().filter(|encoding| is_guess && encoding.is_legacy())?;
    Some(format!(
        "not UTF-8, so read as {encoding}, which is a guess; --encoding LABEL sets the encoding"
    ))
}
