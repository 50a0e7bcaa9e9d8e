//! Words every row with its target, for the terminal.

use super::page::times;
use super::{Comparison, Footprint, Memory, Section};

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
