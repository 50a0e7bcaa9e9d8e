//! Times one command line, and compares what two have printed.

use std::ffi::OsString;
use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, ensure};

use super::inputs::Inputs;

/// A command line, and the best of its runs.
pub(super) struct Contender {
    words: Vec<OsString>,
    variables: Vec<(OsString, OsString)>,
    /// The input that it gets through a pipe, and how many times over.
    piped: Option<(String, usize)>,
    output: PathBuf,
    pub(super) seconds: f64,
    pub(super) mebibytes: f64,
}

impl Contender {
    /// The last of `arguments` is an input's name, or `NAME*N` for N times as much through a pipe.
    pub(super) fn new(
        name: &str,
        program: Vec<PathBuf>,
        arguments: &[String],
        variables: Vec<(OsString, OsString)>,
        inputs: &Inputs,
    ) -> anyhow::Result<Self> {
        let (input, arguments) = arguments.split_last().context("a run has no input")?;
        let mut words: Vec<OsString> = program.into_iter().map(Into::into).collect();
        words.extend(arguments.iter().map(Into::into));
        let piped = match input.split_once('*') {
            Some((name, times)) => Some((name.into(), times.parse()?)),
            None => {
                words.push(inputs.file(input)?.into());
                None
            }
        };
        let output = inputs.folder().join(format!("{name}.out"));
        Ok(Self { words, variables, piped, output, seconds: f64::INFINITY, mebibytes: 0.0 })
    }

    /// Runs it once, and tells how long that took.
    pub(super) fn run(&mut self, inputs: &Inputs) -> anyhow::Result<f64> {
        let mut command = Command::new("time");
        command.args(["-f", "kibibytes: %M"]).args(&self.words).envs(self.variables.clone());
        command.stdin(Stdio::piped()).stdout(File::create(&self.output)?).stderr(Stdio::piped());
        let start = Instant::now();
        let mut child = command.spawn()?;
        if let Some((pipe, (name, times))) = child.stdin.take().zip(self.piped.as_ref()) {
            inputs.write_repeated(name, *times, pipe)?;
        }
        let ended = child.wait_with_output()?;
        let (seconds, notes) = (start.elapsed().as_secs_f64(), String::from_utf8(ended.stderr)?);
        ensure!(ended.status.success(), "{:?} failed: {notes}", self.words);
        let noted =
            |key| notes.lines().find_map(|line| line.strip_prefix(key)?.parse::<f64>().ok());
        self.seconds = self.seconds.min(noted("seconds: ").unwrap_or(seconds));
        let kibibytes = noted("kibibytes: ").context("GNU time has told no memory")?;
        self.mebibytes = self.mebibytes.max(kibibytes / 1024.0);
        Ok(seconds)
    }

    /// Fails unless both have printed the same lines, in the same order if `is_ordered`.
    pub(super) fn check_output_equals(&self, other: &Self, is_ordered: bool) -> anyhow::Result<()> {
        let are_equal = |read: fn(&Self) -> anyhow::Result<String>| {
            let texts = [read(self)?, read(other)?];
            let [mut ours, mut theirs] = texts.each_ref().map(|text| Vec::from_iter(text.lines()));
            if !is_ordered {
                ours.sort_unstable();
                theirs.sort_unstable();
            }
            anyhow::Ok(ours == theirs && !ours.is_empty())
        };
        ensure!(
            are_equal(|run| Ok(fs::read_to_string(&run.output)?))? || are_equal(Self::respelled)?,
            "{:?} and {:?} print different things",
            self.words,
            other.words
        );
        Ok(())
    }

    /// Fails if `comparer` does, which is given the files that both have printed.
    pub(super) fn check_output_with(
        &self,
        other: &Self,
        mut comparer: Command,
    ) -> anyhow::Result<()> {
        let status = comparer.args([&self.output, &other.output]).status()?;
        ensure!(status.success(), "{:?} and {:?} print different things", self.words, other.words);
        Ok(())
    }

    /// Some peers respell numbers or strings, so both sides pass through jq.
    fn respelled(&self) -> anyhow::Result<String> {
        let jq = Command::new("jq").args(["-c", "."]).arg(&self.output).output()?;
        ensure!(jq.status.success(), "{:?} prints something other than JSON", self.words);
        Ok(String::from_utf8(jq.stdout)?)
    }
}
