//! Checks of each published crate on its own, which a build of the whole workspace cannot make.

mod dependencies;
mod features;
mod isolation;
mod modules;
mod no_std;

use anyhow::ensure;
use clap::ValueEnum;

use crate::workspace::{LICENCES, Workspace, announce};

#[derive(clap::Args)]
pub struct Check {
    /// What to check [default: everything]
    rules: Vec<Rule>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Rule {
    /// Each crate depends only on the layers below it
    Layers,
    /// Each module of `datapath` uses only those that its root declares before it
    Modules,
    /// The engine and the collectors name no format, and the engine uses no parser
    Engine,
    /// No crate builds a sibling that it does not call, and without default features no library
    /// needs encoding tables, XML or command-line crates
    Lean,
    /// Each package carries the licence texts
    Licences,
    /// The cores of the crates in the `no-std` category do not link `std`
    NoStd,
    /// Each crate builds without warnings with no features, and with each feature alone
    Features,
}

impl Check {
    pub fn run(self) -> anyhow::Result<()> {
        let workspace = Workspace::at(crate::workspace_root())?;
        let rules = if self.rules.is_empty() { Rule::value_variants() } else { &self.rules };
        enforce(&workspace, rules)
    }
}

/// Fails with every breach of `rules`, not only the first.
pub fn enforce(workspace: &Workspace, rules: &[Rule]) -> anyhow::Result<()> {
    let mut breaches = Vec::new();
    for rule in rules {
        if let Some(help) = rule.to_possible_value().as_ref().and_then(|value| value.get_help()) {
            announce(help);
        }
        let found = match rule {
            Rule::Layers => dependencies::upward(workspace),
            Rule::Modules => {
                modules::back_edges(workspace.root.join("crates/datapath/src").as_ref())?
            }
            Rule::Engine => {
                isolation::breaches(workspace.root.join("crates/datapath/src").as_ref())?
            }
            Rule::Lean => dependencies::heavy(workspace)?,
            Rule::Licences => missing_licences(workspace),
            Rule::NoStd => no_std::cores_that_need_std(workspace)?,
            Rule::Features => features::failed_builds(workspace),
        };
        eprintln!("{}", if found.is_empty() { "ok" } else { "FAILED" });
        breaches.extend(found);
    }
    ensure!(breaches.is_empty(), "checks failed:\n  {}", breaches.join("\n  "));
    Ok(())
}

/// Compares contents, since git checks a link out as a one-line file where it cannot make links.
fn missing_licences(workspace: &Workspace) -> Vec<String> {
    let mut breaches = Vec::new();
    for licence in LICENCES {
        let original = std::fs::read(workspace.root.join(licence)).ok();
        for package in &workspace.crates {
            let copy = package.manifest_path.with_file_name(licence);
            if original.is_none() || std::fs::read(&copy).ok() != original {
                breaches.push(format!("{copy} is not a link to the root's {licence}"));
            }
        }
    }
    breaches
}
