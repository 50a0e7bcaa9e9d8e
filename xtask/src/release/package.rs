//! Packages the crates, and installs the command from those packages.

use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use cargo_metadata::semver::Version;
use cargo_metadata::{MetadataCommand, Package, Target};
use flate2::read::GzDecoder;
use xshell::{Shell, cmd};

use crate::workspace::{Workspace, select};

/// The name of the installed program.
pub const COMMAND: &str = "datapath";

/// Packages and builds every crate, and returns the folder in which they are unpacked.
pub fn make(workspace: &Workspace, scratch: &Path) -> anyhow::Result<PathBuf> {
    // In a used target folder, cargo would verify against old packages of the same version.
    let (target_dir, unpacked) = (scratch.join("packaging"), scratch.join("unpacked"));
    let packages = select(&workspace.crates);
    cmd!(
        workspace.shell,
        "cargo package --locked --allow-dirty --all-features --target-dir {target_dir} {packages...}"
    )
    // These builds are thrown away.
    .env("CARGO_INCREMENTAL", "0")
    .env("CARGO_PROFILE_DEV_DEBUG", "false")
    .run()?;
    for package in &workspace.crates {
        let file = target_dir.join("package").join(format!("{}.crate", stem(package)));
        let unpack = |file| tar::Archive::new(GzDecoder::new(file)).unpack(&unpacked);
        File::open(&file)
            .and_then(unpack)
            .with_context(|| format!("unpacking {}", file.display()))?;
    }
    Ok(unpacked)
}

/// Installs the command from the `unpacked` packages alone, and returns its path.
pub fn install(workspace: &Workspace, unpacked: &Path, scratch: &Path) -> anyhow::Result<PathBuf> {
    let has_command = |package: &&Package| package.targets.iter().any(Target::is_bin);
    let command = workspace.crates.iter().find(has_command).context("no crate has a command")?;
    let shell = Shell::new()?;
    shell.change_dir(unpacked.join(stem(command)));
    let mut patches = String::from("[patch.crates-io]\n");
    for sibling in workspace.crates.iter().filter(|package| package.name != command.name) {
        patches += &format!("{}.path = \"../{}\"\n", sibling.name, stem(sibling));
    }
    shell.write_file(".cargo/config.toml", patches)?;

    // This also points the packaged lock file at the patches, and leaves the rest of it alone.
    let resolved = MetadataCommand::parse(
        cmd!(shell, "cargo metadata --format-version 1 --all-features").read()?,
    )?;
    for package in resolved.packages.iter().filter(|package| package.source.is_some()) {
        let is_ours = workspace.crates.iter().any(|ours| ours.name == package.name);
        ensure!(!is_ours, "{} would come from the registry, not from its package", package.name);
    }
    let root = scratch.join("installed");
    cmd!(
        shell,
        "cargo install --locked --features full --path . --root {root} --target-dir target"
    )
    .run()?;
    Ok(root.join("bin").join(COMMAND).with_extension(std::env::consts::EXE_EXTENSION))
}

/// Fails unless the installed `command` reports `version`.
pub fn check_version(
    workspace: &Workspace,
    command: &Path,
    version: &Version,
) -> anyhow::Result<()> {
    let printed = cmd!(workspace.shell, "{command} --version").read()?;
    ensure!(printed == format!("{COMMAND} {version}"), "the installed command is {printed}");
    Ok(())
}

/// The name of a package's file, and of the folder inside it.
fn stem(package: &Package) -> String {
    format!("{}-{}", package.name, package.version)
}
