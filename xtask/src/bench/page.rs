//! Writes docs/performance.md.

use cargo_metadata::MetadataCommand;
use xshell::cmd;

use super::peers::Peers;
use super::{Comparison, Footprint, Memory, Section, command, suites};
use crate::workspace::Workspace;

const PEERS: [&str; 19] = [
    "async-compression",
    "binrw",
    "bitstream-io",
    "regex",
    "simdutf",
    "serde_json",
    "serde_json_path",
    "sonic-rs",
    "simd-json",
    "bevy_reflect",
    "simdutf8",
    "encoding_rs",
    "encoding_rs_io",
    "chardetng",
    "aho-corasick",
    "bytes",
    "byteorder",
    "prost",
    "integer-encoding",
];

/// Rounded down, so that a miss never looks like a hit.
pub(super) fn times(ratio: f64) -> String {
    let places = if ratio < 10.0 { 2 } else { 0 };
    let scale = 10f64.powi(places);
    format!("{:.*}×", places as usize, (ratio * scale).floor() / scale)
}

fn verdict(target: impl std::fmt::Display, misses: bool) -> String {
    if misses { format!("{target}, **missed**") } else { target.to_string() }
}

fn comparison_line(row: &Comparison, with_caps: bool) -> String {
    let target = row
        .target
        .map(|target| verdict(format_args!("{target}×"), row.misses()))
        .unwrap_or_default();
    let capped = |(ratio, target): (f64, Option<f64>)| match target {
        Some(target) => verdict(format_args!("{} for {target}×", times(ratio)), ratio < target),
        None => times(ratio),
    };
    let [avx2, portable] = row.capped.map(|both| both.map(capped)).unwrap_or_default();
    let caps = match row.mebibytes {
        Some((ours, peer)) => {
            let size = match ours.target {
                Memory::USUAL_TARGET => format!("{:.0}", ours.peak),
                target => format!("{:.0} of {target}", ours.peak),
            };
            format!(" {} | {peer:.0} |", verdict(size, ours.misses()))
        }
        None if with_caps => format!(" {avx2} | {portable} |"),
        None => String::new(),
    };
    format!(
        "| {} | {} | {} | {} | {target} |{caps}",
        row.work,
        row.ours,
        row.peer,
        times(row.ratio)
    )
}

pub(super) fn tables(sections: &[Section]) -> String {
    let mut lines = Vec::new();
    for section in sections {
        let with_caps = section.comparisons.iter().any(|row| row.capped.is_some());
        let (names, rules) = match section.comparisons.iter().any(|row| row.mebibytes.is_some()) {
            true => (" Our MiB | Peer's MiB |", "--:|--:|"),
            false if with_caps => (" AVX2 | Portable |", "--:|--:|"),
            false => ("", ""),
        };
        lines.push(format!(
            "## {}\n\n| Work | Ours | Peer | Ratio | Target |{names}\n|---|--:|---|--:|--:|{rules}",
            section.title
        ));
        lines.extend(section.comparisons.iter().map(|row| comparison_line(row, with_caps)));
        if !section.footprints.is_empty() {
            lines.push("\n| Peak resident memory | Ours | Target |\n|---|--:|--:|".into());
        }
        for Footprint { work, memory } in &section.footprints {
            let target = verdict(format_args!("{} MiB", memory.target), memory.misses());
            lines.push(format!("| {work} | {:.1} MiB | {target} |", memory.peak));
        }
        lines.push(String::new());
    }
    lines.join("\n")
}

pub(super) fn page(
    workspace: &Workspace,
    tables: &str,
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
    let documents = match has_corpus {
        true => {
            "`twitter.json`, `citm_catalog.json` and `canada.json` from Milo Yip's nativejson-benchmark, given with `--corpus DIR`"
        }
        false => {
            "generated in the shape of `twitter.json`, `citm_catalog.json` and `canada.json`; `--corpus DIR` reads the real ones"
        }
    };
    let blanks = [
        ("{tables}", tables.to_owned()),
        ("{hardware}", hardware()),
        ("{versions}", versions.join(", ")),
        ("{documents}", documents.into()),
        ("{rounds}", suites::ROUNDS.to_string()),
        ("{capped_rounds}", suites::CAPPED_ROUNDS.to_string()),
        ("{command_rounds}", command::ROUNDS.to_string()),
        ("{command_seconds}", command::SECONDS_A_ROUND.to_string()),
    ];
    Ok(blanks
        .iter()
        .fold(include_str!("page.md").to_owned(), |page, (blank, text)| page.replace(blank, text)))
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
