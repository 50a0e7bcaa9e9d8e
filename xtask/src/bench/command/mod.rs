//! Times whole runs of the command beside its peers, as benches/targets/command.toml lists them.

mod contender;
mod inputs;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::Context;
use xshell::cmd;

use self::contender::Contender;
use self::inputs::Inputs;
use super::peers::Peers;
use super::targets::{Check, Row, Targets};
use super::{Comparison, Footprint, Memory, Section};
use crate::workspace::{Workspace, announce};

pub(super) const ROUNDS: usize = 4;
/// In each round a command line is run again and again, until it has had this long.
pub(super) const SECONDS_A_ROUND: f64 = 0.3;
/// A command line that takes longer than this is only run in every other round.
const SLOW_SECONDS: f64 = 1.5;

/// The rows whose work `is_wanted`.
fn wanted(workspace: &Workspace, is_wanted: &dyn Fn(&str) -> bool) -> anyhow::Result<Targets> {
    let mut targets = Targets::read(workspace, "command")?;
    targets.rows.retain(|row| is_wanted(&row.work));
    targets.memory.retain(|(work, _)| is_wanted(work));
    Ok(targets)
}

/// Builds the command, and gets the peers of the rows whose work `is_wanted`.
pub(super) fn build(
    workspace: &Workspace,
    is_wanted: &dyn Fn(&str) -> bool,
) -> anyhow::Result<PathBuf> {
    let shell = &workspace.shell;
    cmd!(shell, "time --version")
        .read()
        .context("GNU time measures memory; install it (Debian: time)")?;
    let Targets { rows, runs, .. } = wanted(workspace, is_wanted)?;
    let programs = rows
        .iter()
        .filter_map(|row| runs.get(&row.peer)?.split(' ').find(|word| !word.contains('=')));
    Peers::of(workspace).install_commands(&programs.collect())?;
    crate::programs::full_command(shell, None)
}

/// Measures the rows whose work `is_wanted`.
pub(super) fn measure(
    workspace: &Workspace,
    datapath: &Path,
    corpus: Option<&Path>,
    is_wanted: &dyn Fn(&str) -> bool,
) -> anyhow::Result<Section> {
    let Targets { rows, runs, memory, mebibytes } = wanted(workspace, is_wanted)?;
    let (inputs, peers, mut contenders) =
        (Inputs::new(corpus)?, Peers::of(workspace), BTreeMap::new());
    let names = rows.iter().flat_map(|row| [&row.ours, &row.peer]);
    for name in names.chain(memory.iter().map(|(_, name)| name)) {
        let words = runs.get(name).and_then(|line| shlex::split(line)).unwrap_or_default();
        let settings = Vec::from_iter(words.iter().map_while(|word| word.split_once('=')));
        let variables = settings.iter().map(|&(name, value)| (name.into(), value.into()));
        let variables =
            variables.chain(peers.variables().map(|(name, value)| (name.into(), value.into())));
        let (program, arguments) = words[settings.len()..]
            .split_first()
            .with_context(|| format!("there is no run `{name}`"))?;
        let program =
            if program == "datapath" { vec![datapath.into()] } else { peers.command(program) };
        let contender = Contender::new(name, program, arguments, variables.collect(), &inputs)?;
        contenders.insert(name.as_str(), contender);
    }
    for round in 0..ROUNDS {
        announce(format_args!("round {} of {ROUNDS}: the command", round + 1));
        for contender in contenders.values_mut() {
            let mut spent = 0.0;
            while spent < SECONDS_A_ROUND && (round % 2 == 0 || contender.seconds < SLOW_SECONDS) {
                spent += contender.run(&inputs)?;
            }
        }
    }
    let memory_of = |run: &str| Memory {
        peak: contenders[run].mebibytes,
        target: mebibytes.get(run).copied().unwrap_or(Memory::USUAL_TARGET),
    };
    let comparison = |row: &Row| {
        let (ours, peer) = (&contenders[&*row.ours], &contenders[&*row.peer]);
        match row.check {
            Check::Nothing => {}
            Check::Parquet => ours.check_output_with(peer, peers.parquet_comparer())?,
            lines => ours.check_output_equals(peer, lines == Check::Lines)?,
        }
        anyhow::Ok(Comparison {
            work: row.work.clone(),
            peer: row.peer_name.clone(),
            ours: format!("{:.0} ms", ours.seconds * 1e3),
            ratio: peer.seconds / ours.seconds,
            target: row.target,
            capped: None,
            mebibytes: Some((memory_of(&row.ours), peer.mebibytes)),
        })
    };
    let footprint =
        |(work, name): &(String, String)| Footprint { work: work.clone(), memory: memory_of(name) };
    Ok(Section {
        title: "The command, whole process",
        comparisons: rows.iter().map(comparison).collect::<Result<_, _>>()?,
        footprints: memory.iter().map(footprint).collect(),
    })
}
