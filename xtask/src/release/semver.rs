//! Holds the libraries' API against the last release, with cargo-semver-checks.

use anyhow::Context;
use cargo_metadata::Package;
use cargo_metadata::semver::Version;
use toml_edit::DocumentMut;
use xshell::{Shell, cmd};

use super::repository::tag;
use crate::workspace::{Workspace, select};

/// The revision to compare with, unless no release has a tag yet.
pub struct Baseline {
    revision: Option<String>,
}

impl Baseline {
    /// The tag of `version`. Fails if there is something to compare with and no tool to do it.
    pub fn new(shell: &Shell, version: Option<&Version>) -> anyhow::Result<Self> {
        let revision = version.map(tag);
        if let Some(tag) = &revision {
            require_tool(shell, tag)?;
        }
        Ok(Self { revision })
    }

    /// Fails if the API changes more than it may. Returns what was and was not checked.
    pub fn check(&self, workspace: &Workspace) -> anyhow::Result<String> {
        let mut notes = Vec::new();
        if let Some(revision) = &self.revision {
            let released = crates_at(&workspace.shell, revision)?;
            let (known, new): (Vec<_>, Vec<_>) =
                workspace.libraries().partition(|library| released.contains(&library.name));
            if !known.is_empty() {
                notes.push(self.compare(&workspace.shell, &known, revision)?);
            }
            let unchecked = |library: &Package| {
                format!("{} NOT CHECKED, since {revision} has no such crate", library.name)
            };
            notes.extend(new.into_iter().map(unchecked));
        } else {
            notes.push(
                "NOT CHECKED, since there is no earlier tag; `cargo xtask conformance released` \
                 compares the API with the released commit"
                    .into(),
            );
        }
        let report = notes.join("; ");
        eprintln!("{report}");
        Ok(report)
    }

    fn compare(
        &self,
        shell: &Shell,
        libraries: &[&Package],
        revision: &str,
    ) -> anyhow::Result<String> {
        let packages = &select(libraries.iter().copied());

        // With all features alone, an item that moved behind a feature would go unnoticed.
        for features in ["--all-features", "--default-features", "--only-explicit-features"] {
            cmd!(shell, "cargo semver-checks --baseline-rev {revision} {packages...} {features}")
                .run()
                .with_context(|| {
                    format!(
                        "the comparison with {revision} failed; if the report above shows a break, \
                         undo it or release a version that allows one"
                    )
                })?;
        }
        Ok(format!("the version fits the changes since {revision}"))
    }
}

pub fn require_tool(shell: &Shell, revision: &str) -> anyhow::Result<()> {
    cmd!(shell, "cargo semver-checks --version").output().ok().map(drop).with_context(|| {
        format!(
            "comparing the API with {revision} needs cargo-semver-checks: \
             run `cargo install --locked cargo-semver-checks`"
        )
    })
}

/// The names of the crates at `revision`.
pub fn crates_at(shell: &Shell, revision: &str) -> anyhow::Result<Vec<String>> {
    let files = cmd!(shell, "git ls-tree -r --name-only {revision}").read()?;
    let mut names = Vec::new();
    for path in files.lines().filter(|path| path.ends_with("/Cargo.toml")) {
        let manifest: DocumentMut = cmd!(shell, "git show {revision}:{path}").read()?.parse()?;
        let name = manifest.get("package").and_then(|package| package.get("name")?.as_str());
        names.extend(name.map(String::from));
    }
    Ok(names)
}
