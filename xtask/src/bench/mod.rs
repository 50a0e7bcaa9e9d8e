//! `cargo xtask bench`: measures every crate beside its peers, and writes the report.
//!
//! The suites also assert that nothing is allocated for a rejected record, a chunk of a warm
//! pipeline or a PojoPath lookup.

mod command;
mod page;
mod peers;
mod suites;
mod targets;
mod terminal;

use std::path::PathBuf;

use anyhow::{Context, ensure};

use crate::workspace::{Workspace, announce};

/// With `--check`, a ratio that reaches this share of its target is measured again, this often.
const NEAR: f64 = 0.75;
const REPEATS: usize = 2;

#[derive(clap::Args)]
pub struct Bench {
    /// A folder with twitter.json, citm_catalog.json and canada.json, in it or in its `json`
    /// folder [default: generate documents of their shape]
    #[arg(long, value_name = "DIR")]
    corpus: Option<PathBuf>,
    /// Write nothing, and fail if a figure misses its target; one within a quarter of it must miss
    /// three times
    #[arg(long)]
    check: bool,
    /// Run one of command, json, pojo, encoding, bytechain and nio, and write nothing
    #[arg(long, value_name = "SUITE")]
    only: Option<String>,
    /// Measure only the rows whose work contains TEXT, and write nothing
    #[arg(long, value_name = "TEXT")]
    work: Option<String>,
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
    /// The ratio and its target with the vector code capped at AVX2, and with none.
    capped: Option<[(f64, Option<f64>); 2]>,
    /// Our peak resident memory and the peer's, for a whole process.
    mebibytes: Option<(Memory, f64)>,
}

/// The command's peak resident memory for one input.
struct Footprint {
    work: String,
    memory: Memory,
}

/// In mebibytes.
#[derive(Clone, Copy)]
struct Memory {
    peak: f64,
    target: f64,
}

impl Memory {
    const USUAL_TARGET: f64 = 32.0;

    fn misses(self) -> bool {
        self.peak > self.target
    }
}

struct Section {
    title: &'static str,
    comparisons: Vec<Comparison>,
    footprints: Vec<Footprint>,
}

/// A figure that misses its target.
#[derive(Debug, PartialEq)]
struct Miss {
    work: String,
    /// Which of that work's figures it is.
    figure: String,
    measured: String,
    /// Whether noise could be the cause.
    is_near: bool,
}

impl Comparison {
    fn misses(&self) -> bool {
        self.target.is_some_and(|target| self.ratio < target)
    }
}

impl Section {
    fn misses(&self) -> Vec<Miss> {
        let mut misses = Vec::new();
        for row in &self.comparisons {
            let capped =
                [" on AVX2", " when portable"].into_iter().zip(row.capped.into_iter().flatten());
            for (cap, (ratio, target)) in [("", (row.ratio, row.target))].into_iter().chain(capped)
            {
                misses.extend(target.filter(|&target| ratio < target).map(|target| Miss {
                    work: row.work.clone(),
                    figure: format!("beside {}{cap}", row.peer),
                    measured: page::times(ratio),
                    is_near: ratio >= NEAR * target,
                }));
            }
        }
        let timed = self.comparisons.iter().filter_map(|row| Some((&row.work, row.mebibytes?.0)));
        let sizes = timed.chain(self.footprints.iter().map(|row| (&row.work, row.memory)));
        misses.extend(sizes.filter(|(_, size)| size.misses()).map(|(work, size)| Miss {
            work: work.clone(),
            figure: "in memory".into(),
            measured: format!("{:.0} MiB", size.peak),
            is_near: false,
        }));
        misses
    }
}

/// Drops each near miss that `measure`, which is given the works to repeat, does not find again.
fn repeat_near_misses(
    misses: &mut Vec<Miss>,
    mut measure: impl FnMut(&dyn Fn(&str) -> bool) -> anyhow::Result<Vec<Miss>>,
) -> anyhow::Result<()> {
    for _ in 0..REPEATS {
        if !misses.iter().any(|miss| miss.is_near) {
            break;
        }
        announce("repeating the near misses");
        let again = measure(&|work| misses.iter().any(|miss| miss.is_near && miss.work == work))?;
        misses.retain(|miss| {
            let is_same = |other: &Miss| (&other.work, &other.figure) == (&miss.work, &miss.figure);
            !miss.is_near || again.iter().any(is_same)
        });
    }
    Ok(())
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
        let is_chosen = |work: &str| self.work.as_deref().is_none_or(|text| work.contains(text));
        let datapath =
            is_wanted("command").then(|| command::build(&workspace, &is_chosen)).transpose()?;
        let suites = suites::build(&workspace, is_wanted)?;
        ensure!(datapath.is_some() || !suites.is_empty(), "there is no such suite");

        let measure = |is_wanted: &dyn Fn(&str) -> bool| {
            let corpus = corpus.as_deref();
            let command =
                datapath.iter().map(|ours| command::measure(&workspace, ours, corpus, is_wanted));
            let mut sections = command.collect::<Result<Vec<_>, _>>()?;
            sections.extend(suites::measure(&workspace, &suites, corpus, is_wanted)?);
            sections.retain(|section| section.comparisons.len() + section.footprints.len() > 0);
            anyhow::Ok(sections)
        };
        let misses_of = |sections: &[Section]| sections.iter().flat_map(Section::misses).collect();
        let sections = measure(&is_chosen)?;
        ensure!(!sections.is_empty(), "there is no such work");

        println!("{}", terminal::tables(&sections));
        let mut misses = misses_of(&sections);
        if self.check {
            repeat_near_misses(&mut misses, |is_wanted| Ok(misses_of(&measure(is_wanted)?)))?;
        }
        for Miss { work, figure, measured, .. } in &misses {
            println!("misses its target: {work} {figure}: {measured}");
        }
        if self.check {
            ensure!(misses.is_empty(), "{} figures miss their targets", misses.len());
        } else if self.only.is_none() && self.work.is_none() {
            workspace.shell.write_file(
                "docs/performance.md",
                page::page(&workspace, &sections, corpus.is_some())?,
            )?;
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
            peer: "a peer".into(),
            ours: "1 ms".into(),
            ratio,
            target,
            capped: None,
            mebibytes: None,
        };
        let section = Section {
            title: "All",
            comparisons: vec![
                row("met", 3.0, Some(3.0)),
                row("missed", 2.99, Some(3.0)),
                row("lost", 0.5, None),
            ],
            footprints: vec![
                Footprint { work: "small".into(), memory: Memory { peak: 32.0, target: 32.0 } },
                Footprint { work: "large".into(), memory: Memory { peak: 33.0, target: 32.0 } },
            ],
        };
        assert_eq!(
            Vec::from_iter(section.misses().iter().map(|miss| (&*miss.work, &*miss.measured))),
            [("missed", "2.99×"), ("large", "33 MiB")]
        );
        assert_eq!(terminal::tables(&[section]).matches("**missed**").count(), 2);
    }

    #[test]
    fn only_a_near_miss_gets_another_chance() {
        let miss = |work: &str, is_near| Miss {
            work: work.into(),
            figure: String::new(),
            measured: String::new(),
            is_near,
        };
        let (mut misses, mut repeats) =
            (vec![miss("noise", true), miss("slow", true), miss("far", false)], 0);
        repeat_near_misses(&mut misses, |is_wanted| {
            assert!(is_wanted("slow") && !is_wanted("far"));
            repeats += 1;
            Ok(vec![miss("slow", true)])
        })
        .unwrap();
        assert_eq!((misses, repeats), (vec![miss("slow", true), miss("far", false)], REPEATS));
    }
}
