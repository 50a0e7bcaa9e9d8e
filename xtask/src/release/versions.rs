//! Reads and sets the one version that all crates share.

use std::path::Path;

use anyhow::{Context, ensure};
use cargo_metadata::semver::Version;
use toml_edit::{DocumentMut, Item};
use xshell::{Shell, cmd};

use crate::workspace::Workspace;

/// The files that hold the version: the root manifest, and the lock file of every workspace.
pub fn files(shell: &Shell) -> anyhow::Result<Vec<String>> {
    let files = cmd!(shell, "git ls-files Cargo.toml Cargo.lock */Cargo.lock").read()?;
    Ok(files.lines().map(String::from).collect())
}

pub fn current(workspace: &Workspace) -> anyhow::Result<Version> {
    let first = workspace.crates.first().context("the workspace publishes no crate")?;
    for package in &workspace.crates {
        ensure!(
            package.version == first.version,
            "{} and {} differ in version: give both `version.workspace = true`",
            first.name,
            package.name
        );
    }
    Ok(first.version.clone())
}

/// Gives the workspace at `root` a new version. Other crates keep their locked versions.
pub fn set(root: &Path, version: &Version) -> anyhow::Result<Workspace> {
    let manifest = root.join("Cargo.toml");
    std::fs::write(&manifest, rewrite(&std::fs::read_to_string(&manifest)?, version)?)?;
    let workspace = Workspace::at(root)?;
    for lock in files(&workspace.shell)?.iter().filter(|file| file.ends_with(".lock")) {
        let manifest = Path::new(lock).with_extension("toml");
        cmd!(workspace.shell, "cargo update --workspace --manifest-path {manifest}").run()?;
    }
    ensure!(current(&workspace)? == *version, "the crates do not inherit the workspace's version");
    Ok(workspace)
}

/// The root manifest with a new version for the crates, and for their needs of each other.
fn rewrite(manifest: &str, version: &Version) -> anyhow::Result<String> {
    let mut manifest: DocumentMut = manifest.parse()?;
    let workspace = &mut manifest["workspace"];
    replace(&mut workspace["package"]["version"], version)
        .context("the root manifest has no `workspace.package.version`")?;
    let dependencies = workspace["dependencies"].as_table_like_mut();
    for (name, dependency) in dependencies.into_iter().flat_map(|table| table.iter_mut()) {
        if dependency.get("path").is_some() {
            replace(&mut dependency["version"], version)
                .with_context(|| format!("`workspace.dependencies.{name}` has no version"))?;
        }
    }
    Ok(manifest.to_string())
}

/// Keeps an operator such as `=`, the spacing and any comment.
fn replace(item: &mut Item, version: &Version) -> Option<()> {
    let value = item.as_value_mut()?;
    let operator: String = value.as_str()?.chars().take_while(|c| !c.is_ascii_digit()).collect();
    let decor = value.decor().clone();
    *value = format!("{operator}{version}").into();
    *value.decor_mut() = decor;
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_workspaces_own_versions_change() {
        let manifest = |own: &str| {
            format!(
                "[workspace.package]\nversion = \"{own}\" # shared\n\n[workspace.dependencies]\n\
                 low = {{ path = \"low\", version = \"{own}\", default-features = false }}\n\
                 derive = {{ path = \"derive\", version = \"={own}\" }}\n\
                 plain = \"0.1.0\"\nother = {{ version = \"0.1.0\" }}\n"
            )
        };
        let rewritten = rewrite(&manifest("0.1.0"), &"1.0.0-rc.1".parse().unwrap());
        assert_eq!(rewritten.unwrap(), manifest("1.0.0-rc.1"));
    }

    #[test]
    fn a_sibling_without_a_version_is_named() {
        let manifest = "[workspace]\npackage.version = \"0.1.0\"\ndependencies.low.path = \"low\"";
        let error = rewrite(manifest, &Version::new(1, 0, 0)).unwrap_err();
        assert_eq!(error.to_string(), "`workspace.dependencies.low` has no version");
    }
}
