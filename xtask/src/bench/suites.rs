//! Runs the criterion suites, and turns their samples into the rows of benches/targets.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use anyhow::Context;
use bytepath_benches::documents::CORPUS_VARIABLE;
use cargo_metadata::Message;
use datapath::{Document, Value};
use xshell::cmd;

use super::peers::Peers;
use super::targets::{Row, Targets};
use super::{Comparison, Section};
use crate::workspace::{Workspace, announce};

pub(super) const SUITES: [(&str, &str); 5] = [
    ("json", "Search in memory, one thread"),
    ("pojo", "PojoPath"),
    ("encoding", "encoding-detect"),
    ("bytechain", "bytechain"),
    ("nio", "nio-buffer"),
];

/// A shared machine is slow for seconds at a time. Within a short round both sides of a row meet
/// the same speed, and the median drops the rounds in which they did not.
pub(super) const ROUNDS: usize = 7;
pub(super) const CAPPED_ROUNDS: usize = 3;
const CRITERION: [&str; 8] = [
    "--bench",
    "--noplot",
    "--warm-up-time",
    "0.03",
    "--measurement-time",
    "0.12",
    "--sample-size",
    "10",
];
const CAPS: [&str; 2] = ["avx2", "portable"];

#[derive(Clone)]
pub(super) struct Suite {
    title: &'static str,
    executable: PathBuf,
    rows: Vec<Row>,
}

#[derive(Clone, Copy)]
struct Timing {
    nanoseconds: f64,
    bytes: Option<f64>,
}

/// Each round's timing of each id under each cap.
type Timings = HashMap<(&'static str, String), Vec<Timing>>;

pub(super) fn build(
    workspace: &Workspace,
    is_wanted: impl Fn(&str) -> bool,
) -> anyhow::Result<Vec<Suite>> {
    let wanted: Vec<_> = SUITES.into_iter().filter(|(name, _)| is_wanted(name)).collect();
    if wanted.is_empty() {
        return Ok(Vec::new());
    }
    if is_wanted("json") {
        Peers::of(workspace).install_parsers()?;
    }
    let targets = wanted.iter().flat_map(|(name, _)| ["--bench", name]);
    let shell = &workspace.shell;
    let messages = cmd!(shell, "cargo bench -p bytepath-benches --all-features --no-run --message-format json-render-diagnostics {targets...}").read()?;
    let mut executables = HashMap::new();
    for message in Message::parse_stream(messages.as_bytes()) {
        if let Message::CompilerArtifact(artifact) = message? {
            executables.extend(artifact.executable.map(|path| (artifact.target.name, path)));
        }
    }
    let suite = |(name, title): (&str, _)| {
        let executable = executables
            .remove(name)
            .with_context(|| format!("cargo built no suite `{name}`"))?
            .into();
        Ok(Suite { title, executable, rows: Targets::read(workspace, name)?.rows })
    };
    wanted.into_iter().map(suite).collect()
}

/// Measures the rows whose work `is_wanted`.
pub(super) fn measure(
    workspace: &Workspace,
    suites: &[Suite],
    corpus: Option<&Path>,
    is_wanted: &dyn Fn(&str) -> bool,
) -> anyhow::Result<Vec<Section>> {
    let mut suites = suites.to_vec();
    suites.iter_mut().for_each(|suite| suite.rows.retain(|row| is_wanted(&row.work)));
    suites.retain(|suite| !suite.rows.is_empty());
    let mut timings: Vec<_> = suites.iter().map(|_| Timings::new()).collect();
    for round in 0..ROUNDS {
        let caps = if round < CAPPED_ROUNDS { &CAPS[..] } else { &[] };
        for (suite, timings) in suites.iter().zip(&mut timings) {
            announce(format_args!("round {} of {ROUNDS}: {}", round + 1, suite.title));
            [""].iter()
                .chain(caps)
                .try_for_each(|cap| suite.run(workspace, cap, corpus, timings))?;
        }
    }
    Ok(suites.iter().zip(&timings).map(|(suite, timings)| suite.section(timings)).collect())
}

impl Suite {
    fn run(
        &self,
        workspace: &Workspace,
        cap: &'static str,
        corpus: Option<&Path>,
        timings: &mut Timings,
    ) -> anyhow::Result<()> {
        let rows = self.rows.iter().filter(|row| cap.is_empty() || row.vector);
        let ids: BTreeSet<_> = rows.flat_map(|row| [&*row.ours, &*row.peer]).collect();
        if ids.is_empty() {
            return Ok(());
        }
        let (samples, filter, executable) = (
            tempfile::tempdir()?,
            format!("^({})$", Vec::from_iter(ids.clone()).join("|")),
            &self.executable,
        );
        let run = cmd!(workspace.shell, "{executable} {CRITERION...} {filter}")
            .env_remove(CORPUS_VARIABLE);
        let run = run
            .env("CRITERION_HOME", samples.path())
            .env("BYTEPATH_SIMD", cap)
            .envs(Peers::of(workspace).variables())
            .envs(corpus.map(|dir| (CORPUS_VARIABLE, dir)));
        let output = run.ignore_status().output()?;
        anyhow::ensure!(
            output.status.success(),
            "the suite failed:\n{}",
            String::from_utf8_lossy(&output.stderr)
        );
        for id in ids {
            let timing = read_timing(&samples.path().join(id).join("new"))
                .with_context(|| format!("no samples of `{id}`"))?;
            timings.entry((cap, id.into())).or_default().push(timing);
        }
        Ok(())
    }

    fn section(&self, timings: &Timings) -> Section {
        let comparison = |row: &Row| {
            let rounds = |cap, id: &String| timings[&(cap, id.clone())].iter();
            let ratio = |cap| {
                let pairs = rounds(cap, &row.peer).zip(rounds(cap, &row.ours));
                median(pairs.map(|(peer, ours)| peer.nanoseconds / ours.nanoseconds))
            };
            let nanoseconds = median(rounds("", &row.ours).map(|timing| timing.nanoseconds));
            let ours = match rounds("", &row.ours).find_map(|timing| timing.bytes) {
                Some(bytes) if bytes >= 1024.0 => {
                    format!("{:.2} GB/s", bytes / nanoseconds)
                }
                _ if nanoseconds >= 1e4 => {
                    format!("{:.0} µs", nanoseconds / 1e3)
                }
                _ => format!("{nanoseconds:.0} ns"),
            };
            let capped =
                row.vector.then(|| [0, 1].map(|at| (ratio(CAPS[at]), row.capped_targets[at])));
            Comparison {
                work: row.work.clone(),
                peer: row.peer_name.clone(),
                ours,
                ratio: ratio(""),
                target: row.target,
                capped,
                mebibytes: None,
            }
        };
        Section {
            title: self.title,
            comparisons: self.rows.iter().map(comparison).collect(),
            footprints: Vec::new(),
        }
    }
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The fastest of criterion's samples.
fn read_timing(folder: &Path) -> anyhow::Result<Timing> {
    let read = |name| Document::open(folder.join(name))?.into_value();
    let (sample, benchmark) = (read("sample.json")?, read("benchmark.json")?);
    let column = |name| {
        sample
            .get(name)
            .and_then(Value::as_array)
            .unwrap_or_default()
            .iter()
            .filter_map(Value::as_f64)
    };
    let nanoseconds = column("times")
        .zip(column("iters"))
        .map(|(time, iterations)| time / iterations)
        .reduce(f64::min);
    let bytes =
        benchmark.get("throughput").and_then(|throughput| throughput.get("Bytes")?.as_f64());
    Ok(Timing { nanoseconds: nanoseconds.context("the sample is empty")?, bytes })
}
