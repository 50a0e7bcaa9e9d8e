//! Runs what users may have written against the released commit on the working tree, and requires
//! CHANGELOG.md to name each difference.

mod api;
mod samples;

use anyhow::{Context, ensure};
use xshell::cmd;

use crate::workspace::{Workspace, announce};

const RELEASED_COMMIT: &str = "9580ed7";

#[derive(clap::Args)]
pub struct Compare {
    /// What to check [default: everything]
    parts: Vec<Part>,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Part {
    /// The commands in the released manual
    Commands,
    /// The Rust samples in the released manual
    Programs,
    /// The strings that each format version stored
    Stored,
    /// The libraries' API, with cargo-semver-checks
    Api,
}

struct Difference {
    /// The word that the changelog must have for it.
    key: String,
    detail: String,
}

impl Compare {
    pub fn run(self) -> anyhow::Result<()> {
        let workspace = Workspace::at(crate::workspace_root())?;
        let changelog = workspace.shell.read_file("CHANGELOG.md")?;
        let parts =
            if self.parts.is_empty() { clap::ValueEnum::value_variants() } else { &self.parts[..] };
        let mut failures = Vec::new();
        for part in parts {
            announce(format!("{part:?}"));
            let differences = match part {
                Part::Commands => samples::commands(&workspace),
                Part::Programs => samples::programs(&workspace),
                Part::Stored => stored_strings(&workspace),
                Part::Api => api::breaks(&workspace),
            };
            match differences {
                Ok(differences) => failures.extend(unlisted(&differences, &changelog)),
                Err(error) => failures.push(format!("{part:?} could not be checked: {error:#}")),
            }
        }
        ensure!(failures.is_empty(), "beside {RELEASED_COMMIT}:\n  {}", failures.join("\n  "));
        Ok(())
    }
}

/// Prints each difference, and gives a line for each whose key is no word of `changelog`.
fn unlisted(differences: &[Difference], changelog: &str) -> Vec<String> {
    let is_listed = |key: &str| {
        let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
        changelog.match_indices(key).any(|(at, _)| {
            !changelog[..at].ends_with(is_in_word)
                && !changelog[at + key.len()..].starts_with(is_in_word)
        })
    };
    println!("{} differences", differences.len());
    differences.iter().for_each(|Difference { key, detail }| println!("{key}: {detail}"));
    let missing = differences.iter().filter(|difference| !is_listed(&difference.key));
    missing.map(|difference| format!("CHANGELOG.md lacks {}", difference.key)).collect()
}

/// The test holds each stored string to its meaning: the released one, or else the one under `now`.
/// One that opens only through serde is a difference too.
fn stored_strings(workspace: &Workspace) -> anyhow::Result<Vec<Difference>> {
    cmd!(workspace.shell, "cargo test --quiet -p datapath --test stored_queries").run()?;
    let rows = workspace.shell.read_file("crates/datapath/tests/stored_queries.jsonl")?;
    let mut differences = Vec::new();
    for (row, line) in rows.lines().zip(1..) {
        let row: serde_json::Value = serde_json::from_str(row).context("a stored row")?;
        let is_refused = row["is_refused"] == true || row["type"] == "refused Filter";
        if is_refused || row.get("now").is_some() {
            let now = if is_refused { "refused when typed".into() } else { row["now"].to_string() };
            let detail = format!("{} was {}, and is {now}", row["printed"], row["meaning"]);
            differences.push(Difference { key: format!("stored:{line}"), detail });
        }
    }
    Ok(differences)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_key_must_be_a_whole_word_of_the_changelog() {
        let keys = ["guide.md:4", "guide.md:41", "Survivor", "Survivors"];
        let differences = keys.map(|key| Difference { key: key.into(), detail: String::new() });
        let missing = unlisted(&differences, "`Survivors` is gone <!-- guide.md:41 -->");
        assert_eq!(missing, ["CHANGELOG.md lacks guide.md:4", "CHANGELOG.md lacks Survivor"]);
    }
}
