//! `cargo xtask bench`: measures every crate beside its peers, and writes the report.

mod chart;
mod command;
mod page;
mod suites;

use std::path::PathBuf;

use anyhow::{Context, ensure};

use crate::workspace::{Workspace, announce};

#[derive(clap::Args)]
pub struct Bench {
    /// A folder with twitter.json, citm_catalog.json and canada.json, in it or in its `json`
    /// folder [default: generate documents of their shape]
    #[arg(long, value_name = "DIR")]
    corpus: Option<PathBuf>,
    /// Write nothing, and fail if a figure misses its target
    #[arg(long)]
    check: bool,
    /// Run one suite, or `command`, and write nothing
    #[arg(long, value_name = "SUITE")]
    only: Option<String>,
}

/// One piece of work, done by us and by a peer in the same run.
struct Comparison {
    work: String,
    peer: String,
    /// Our speed or time, with its unit.
    ours: String,
    /// The peer's time divided by ours.
    ratio: f64,
    target: Option<f64>,
    /// The ratio with the vector code capped at AVX2, and with none.
    capped: Option<[f64; 2]>,
}

/// The command's peak resident memory for one input.
struct Footprint {
    work: String,
    mebibytes: f64,
}

impl Footprint {
    const TARGET: f64 = 32.0;
}

struct Section {
    title: &'static str,
    comparisons: Vec<Comparison>,
    footprints: Vec<Footprint>,
}

impl Comparison {
    fn misses(&self) -> bool {
        self.target.is_some_and(|target| self.ratio < target)
    }
}

impl Section {
    fn misses(&self) -> impl Iterator<Item = String> {
        let slow = self.comparisons.iter().filter(|row| row.misses());
        let large = self.footprints.iter().filter(|row| row.mebibytes > Footprint::TARGET);
        (slow.map(|row| format!("{} beside {}: {:.2}×", row.work, row.peer, row.ratio)))
            .chain(large.map(|row| format!("{}: {:.0} MiB", row.work, row.mebibytes)))
    }
}

impl Bench {
    pub fn run(self) -> anyhow::Result<()> {
        let workspace = Workspace::at(crate::workspace_root())?;
        let corpus = self
            .corpus
            .as_deref()
            .map(|dir| Some(dir.join("json")).filter(|json| json.is_dir()).unwrap_or(dir.into()));
        let corpus = corpus
            .map(|dir| dir.canonicalize().with_context(|| dir.display().to_string()))
            .transpose()?;
        let is_wanted = |name: &str| self.only.as_deref().is_none_or(|only| only == name);

        // Nothing may build while anything is timed.
        announce("building");
        let datapath = is_wanted("command").then(|| command::build(&workspace)).transpose()?;
        let suites = suites::build(&workspace, is_wanted)?;
        ensure!(datapath.is_some() || !suites.is_empty(), "there is no such suite");

        let mut sections = Vec::new();
        if let Some(datapath) = datapath {
            announce("timing the command");
            sections.push(command::measure(&datapath, corpus.as_deref())?);
        }
        sections.extend(suites::measure(&workspace, &suites, corpus.as_deref())?);

        let tables = page::tables(&sections);
        println!("{tables}");
        let misses: Vec<_> = sections.iter().flat_map(Section::misses).collect();
        misses.iter().for_each(|miss| println!("under its target: {miss}"));
        if self.check {
            ensure!(misses.is_empty(), "{} figures miss their targets", misses.len());
        } else if self.only.is_none() {
            workspace.shell.write_file(
                "docs/performance.md",
                page::page(&workspace, &tables, corpus.is_some())?,
            )?;
            workspace.shell.write_file("docs/performance.svg", chart::draw(&sections))?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_miss_is_reported_and_shown() {
        let row = |work: &str, ratio, target| Comparison {
            work: work.into(),
            peer: "a <peer>".into(),
            ours: "1 ms".into(),
            ratio,
            target,
            capped: None,
        };
        let section = Section {
            title: "All",
            comparisons: vec![
                row("met", 3.0, Some(3.0)),
                row("missed", 2.99, Some(3.0)),
                row("lost", 0.5, None),
            ],
            footprints: vec![
                Footprint { work: "small".into(), mebibytes: 32.0 },
                Footprint { work: "large".into(), mebibytes: 33.0 },
            ],
        };
        assert_eq!(
            section.misses().collect::<Vec<_>>(),
            ["missed beside a <peer>: 2.99×", "large: 33 MiB"]
        );
        let sections = [section];
        assert_eq!(page::tables(&sections).matches("**missed**").count(), 2);
        assert!(chart::draw(&sections).contains("a &lt;peer>"));
    }
}
