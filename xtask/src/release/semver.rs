//! Holds the libraries' API against the last release, with cargo-semver-checks.

use anyhow::Context;
use cargo_metadata::Package;
use cargo_metadata::semver::Version;
use toml_edit::DocumentMut;
use xshell::{Shell, cmd};

use super::repository::tag;
use crate::workspace::{Workspace, select};

/// The tag to compare with, unless this is the first release.
pub struct Baseline(Option<String>);

impl Baseline {
    /// Fails if there is something to compare with and no tool to do it.
    pub fn new(shell: &Shell, version: Option<&Version>) -> anyhow::Result<Self> {
        let tag = version.map(tag);
        if let Some(tag) = &tag {
            cmd!(shell, "cargo semver-checks --version").output().ok().with_context(|| {
                format!(
                    "comparing the API with {tag} needs cargo-semver-checks: \
                     run `cargo install --locked cargo-semver-checks`"
                )
            })?;
        }
        Ok(Self(tag))
    }

    /// Fails if the candidate's version is too small a step. Returns what was and was not checked.
    pub fn check(&self, candidate: &Workspace) -> anyhow::Result<String> {
        let mut notes = Vec::new();
        if let Some(tag) = &self.0 {
            let released = crates_at(&candidate.shell, tag)?;
            let (known, new): (Vec<_>, Vec<_>) =
                candidate.libraries().partition(|library| released.contains(&library.name));
            if !known.is_empty() {
                compare(&candidate.shell, &known, tag)?;
                notes.push(format!("the version fits the changes since {tag}"));
            }
            let unchecked = |library: &Package| {
                format!("{} NOT CHECKED, since {tag} has no such crate", library.name)
            };
            notes.extend(new.into_iter().map(unchecked));
        } else {
            notes.push("NOT CHECKED: the first release has no earlier tag as a baseline".into());
        }
        let report = notes.join("; ");
        eprintln!("{report}");
        Ok(report)
    }
}

fn compare(shell: &Shell, libraries: &[&Package], tag: &str) -> anyhow::Result<()> {
    let packages = &select(libraries.iter().copied());
    // With all features alone, an item that moved behind a feature would go unnoticed.
    for features in ["--all-features", "--default-features", "--only-explicit-features"] {
        cmd!(shell, "cargo semver-checks --baseline-rev {tag} {packages...} {features}")
            .run()
            .with_context(|| {
                format!(
                    "the comparison with {tag} failed; if the report above shows a break, \
                     undo it or release a version that allows one"
                )
            })?;
    }
    Ok(())
}

/// The names of the crates at `tag`.
fn crates_at(shell: &Shell, tag: &str) -> anyhow::Result<Vec<String>> {
    let files = cmd!(shell, "git ls-tree -r --name-only {tag}").read()?;
    let mut names = Vec::new();
    for path in files.lines().filter(|path| path.ends_with("/Cargo.toml")) {
        let manifest: DocumentMut = cmd!(shell, "git show {tag}:{path}").read()?.parse()?;
        let name = manifest.get("package").and_then(|package| package.get("name")?.as_str());
        names.extend(name.map(String::from));
    }
    Ok(names)
}
