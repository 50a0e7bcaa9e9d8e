//! Writes docs/performance.md: page.md with its blanks filled in.
//!
//! A cell `{WORK / PEER}` there stands for the figures of that row of benches/targets, and `{WORK}`
//! for a peak of memory.

use anyhow::Context;
use cargo_metadata::MetadataCommand;
use xshell::cmd;

use super::peers::Peers;
use super::{Comparison, Section, command, suites};
use crate::workspace::Workspace;

const TEMPLATE: &str = include_str!("page.md");

/// The crates that the page compares with.
const PEERS: [&str; 9] = [
    "serde_json",
    "serde_json_path",
    "bevy_reflect",
    "encoding_rs_io",
    "simdutf",
    "chardetng",
    "aho-corasick",
    "binrw",
    "bytes",
];

/// Rounded down, so that a miss never looks like a hit.
pub(super) fn times(ratio: f64) -> String {
    let places = if ratio < 10.0 { 2 } else { 0 };
    let scale = 10f64.powi(places);
    format!("{:.*}×", places as usize, (ratio * scale).floor() / scale)
}

/// The label of a table's line, and the name in its blank.
fn blank_cell(line: &str) -> Option<(&str, &str)> {
    line.strip_suffix("} |")?.split_once(" | {")
}

fn cells(row: &Comparison) -> String {
    let [first, second] = match row.mebibytes {
        Some((ours, peer)) => [ours.peak, peer].map(|size| format!("{size:.0}")),
        None => row.capped.map(|both| both.map(|(ratio, _)| times(ratio))).unwrap_or_default(),
    };
    format!("{} | {} | {} | {first} | {second}", row.ours, row.peer, times(row.ratio))
}

fn fill_tables(template: &str, sections: &[Section]) -> anyhow::Result<String> {
    let figures = |name: &str| match name.rsplit_once(" / ") {
        Some((work, peer)) => (sections.iter().flat_map(|section| &section.comparisons))
            .find(|row| row.work == work && row.peer == peer)
            .map(cells),
        None => (sections.iter().flat_map(|section| &section.footprints))
            .find(|row| row.work == name)
            .map(|row| format!("{:.0}", row.memory.peak)),
    };
    let fill = |line| match blank_cell(line) {
        Some((label, name)) => figures(name)
            .map(|figures| format!("{label} | {figures} |\n"))
            .with_context(|| format!("page.md shows `{name}`, which was not measured")),
        None => Ok(format!("{line}\n")),
    };
    template.lines().map(fill).collect()
}

pub(super) fn page(
    workspace: &Workspace,
    sections: &[Section],
    has_corpus: bool,
) -> anyhow::Result<String> {
    let shell = &workspace.shell;
    let metadata = MetadataCommand::parse(
        cmd!(shell, "cargo metadata --format-version 1 --all-features").read()?,
    )?;
    let version = |name: &str| {
        metadata
            .packages
            .iter()
            .filter(|package| package.name.as_str() == name)
            .map(|package| &package.version)
            .max()
    };
    let mut versions = vec![cmd!(shell, "rustc --version").read()?];
    versions.extend(Peers::of(workspace).versions()?);
    versions.extend(PEERS.iter().filter_map(|name| Some(format!("{name} {}", version(name)?))));
    let tweets = match has_corpus {
        true => "`twitter.json` from Milo Yip's nativejson-benchmark, given with `--corpus DIR`",
        false => "generated in the shape of `twitter.json`; `--corpus DIR` reads the real one",
    };
    let blanks = [
        ("{hardware}", hardware()),
        ("{versions}", versions.join(", ")),
        ("{tweets}", tweets.into()),
        ("{rounds}", suites::ROUNDS.to_string()),
        ("{capped_rounds}", suites::CAPPED_ROUNDS.to_string()),
        ("{command_rounds}", command::ROUNDS.to_string()),
        ("{command_seconds}", command::SECONDS_A_ROUND.to_string()),
    ];
    let page = fill_tables(TEMPLATE, sections)?;
    Ok(blanks.iter().fold(page, |page, (blank, text)| page.replace(blank, text)))
}

fn hardware() -> String {
    let processors = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let field = |name: &str| {
        processors
            .lines()
            .filter_map(|line| line.split_once(':'))
            .find(|(key, _)| key.trim() == name)
            .map(|(_, value)| value.trim())
    };
    let has =
        |flag| field("flags").is_some_and(|flags| flags.split(' ').any(|known| known == flag));
    let model = field("cpu family")
        .zip(field("model"))
        .map(|(family, model)| format!(" (family {family}, model {model})"));
    format!(
        "{}{}, {} cores{}{}, {}",
        field("model name").unwrap_or(std::env::consts::ARCH),
        model.unwrap_or_default(),
        std::thread::available_parallelism().map_or(1, usize::from),
        if has("hypervisor") { " of a virtual machine" } else { "" },
        if has("avx512_vbmi2") { ", AVX-512" } else { "" },
        std::env::consts::OS,
    )
}

#[cfg(test)]
mod tests {
    use super::super::targets::Targets;
    use super::super::{Footprint, Memory};
    use super::*;

    #[test]
    fn a_table_gets_the_rows_that_it_names_without_their_targets() {
        let memory = Memory { peak: 15.2, target: 8.0 };
        let row = |peer: &str, capped, mebibytes| Comparison {
            work: "sort".into(),
            peer: peer.into(),
            ours: "1 ms".into(),
            ratio: 0.5,
            target: Some(7.0),
            capped,
            mebibytes,
        };
        let sections = [Section {
            title: "All",
            comparisons: vec![
                row("unnamed", None, None),
                row("a command", None, Some((memory, 99.0))),
                row("a crate", Some([(2.0, Some(7.0)), (0.25, None)]), None),
            ],
            footprints: vec![Footprint { work: "sort".into(), memory }],
        }];
        let template = "| A | {sort / a command} |\n| B | {sort / a crate} |\n\n| C | {sort} |";
        assert_eq!(
            fill_tables(template, &sections).unwrap(),
            "| A | 1 ms | a command | 0.50× | 15 | 99 |\n\
             | B | 1 ms | a crate | 0.50× | 2.00× | 0.25× |\n\n| C | 15 |\n"
        );
        assert!(fill_tables("| A | {sort / another} |", &sections).is_err());
    }

    /// Otherwise a renamed row would show only at the end of a whole run.
    #[test]
    #[cfg_attr(wine, ignore = "it runs cargo")]
    fn every_row_of_the_page_is_measured() {
        let workspace = Workspace::at(crate::workspace_root()).unwrap();
        let mut measured = Vec::new();
        for suite in suites::SUITES.map(|(name, _)| name).into_iter().chain(["command"]) {
            let Targets { rows, memory, .. } = Targets::read(&workspace, suite).unwrap();
            measured.extend(rows.iter().map(|row| format!("{} / {}", row.work, row.peer_name)));
            measured.extend(memory.into_iter().map(|(work, _)| work));
        }
        let shown = Vec::from_iter(TEMPLATE.lines().filter_map(blank_cell));
        assert!(shown.len() > 20);
        for (_, name) in shown {
            assert_eq!(measured.iter().filter(|row| *row == name).count(), 1, "{name}");
        }
    }
}
