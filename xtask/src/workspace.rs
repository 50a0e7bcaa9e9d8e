//! The workspace's crates, as `cargo metadata` describes them.

use std::path::Path;

use anyhow::Context;
use cargo_metadata::camino::Utf8PathBuf;
use cargo_metadata::{MetadataCommand, Package, Target};
use xshell::{Shell, cmd};

/// The folders of the published crates. Each may depend only on those before it.
const LAYERS: [&str; 8] = [
    "nio-buffer-derive",
    "nio-buffer",
    "bytechain",
    "encoding-detect",
    "datapath-derive",
    "datapath",
    "datapath-arrow",
    "datapath-cli",
];

/// The licence texts at the root, which every package and archive carries.
pub const LICENCES: [&str; 2] = ["LICENSE-APACHE", "LICENSE-MIT"];

pub struct Workspace {
    /// A shell whose working directory is the root.
    pub shell: Shell,
    pub root: Utf8PathBuf,
    pub target_dir: Utf8PathBuf,
    /// The published crates, lowest layer first.
    pub crates: Vec<Package>,
}

impl Workspace {
    pub fn at(root: &Path) -> anyhow::Result<Self> {
        let shell = Shell::new()?;
        shell.change_dir(root);
        let json = cmd!(shell, "cargo metadata --format-version 1 --no-deps").read()?;
        let metadata = MetadataCommand::parse(json)?;
        let mut layered = Vec::new();
        for package in metadata.packages.into_iter().filter(is_published) {
            layered.push((layer(&package)?, package));
        }
        layered.sort_by_key(|(layer, _)| *layer);
        Ok(Self {
            shell,
            root: metadata.workspace_root,
            target_dir: metadata.target_directory,
            crates: layered.into_iter().map(|(_, package)| package).collect(),
        })
    }

    /// The published crates that run inside a user's program: no command and no macro.
    pub fn libraries(&self) -> impl Iterator<Item = &Package> {
        self.crates.iter().filter(|package| package.targets.iter().any(Target::is_lib))
    }
}

/// The arguments that make cargo work on `packages`.
pub fn select<'a>(packages: impl IntoIterator<Item = &'a Package>) -> Vec<&'a str> {
    packages.into_iter().flat_map(|package| ["-p", package.name.as_str()]).collect()
}

/// Prints the heading of a step.
pub fn announce(step: impl std::fmt::Display) {
    eprintln!("\n==> {step}");
}

fn is_published(package: &Package) -> bool {
    package.publish.as_ref().is_none_or(|registries| !registries.is_empty())
}

fn layer(package: &Package) -> anyhow::Result<usize> {
    let folder = package.manifest_path.parent().and_then(|folder| folder.file_name());
    LAYERS.iter().position(|layer| Some(*layer) == folder).with_context(|| {
        format!(
            "{} has no layer: add its folder to LAYERS in {}, or set `publish = false`",
            package.name,
            file!()
        )
    })
}
