//! Finds or builds the programs that several tasks run.

use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use cargo_metadata::Message;
use xshell::{Cmd, Shell, cmd};

/// The Python packages that several tasks install.
pub const DUCKDB: [&str; 2] = ["duckdb", "2.0.1"];
pub const POLARS: [&str; 2] = ["polars", "2.2.0"];
pub const PYARROW: [&str; 2] = ["pyarrow", "27.0.0"];

/// The absolute path of a binary that an option names, so that it can run in any folder.
pub fn named(path: &Path) -> anyhow::Result<PathBuf> {
    ensure!(path.is_file(), "there is no binary at {}", path.display());
    Ok(std::path::absolute(path)?)
}

/// Runs a `cargo build`, and asks cargo where the binary went, which its configuration can change.
pub fn built_by(build: Cmd<'_>) -> anyhow::Result<PathBuf> {
    let messages = build.arg("--message-format=json-render-diagnostics").read()?;
    Message::parse_stream(messages.as_bytes())
        .find_map(|message| match message {
            Ok(Message::CompilerArtifact(artifact)) if artifact.target.is_bin() => {
                artifact.executable
            }
            _ => None,
        })
        .map(Into::into)
        .context("cargo built no command")
}

/// The command that an option names, or else a release build with every output.
pub fn full_command(shell: &Shell, chosen: Option<&Path>) -> anyhow::Result<PathBuf> {
    let build = || built_by(cmd!(shell, "cargo build --release -p datapath-cli --features full"));
    chosen.map_or_else(build, named)
}

/// Installs those of the Python `packages`, each a name and a version, that `folder` lacks.
pub fn install_python(shell: &Shell, folder: &Path, packages: &[[&str; 2]]) -> anyhow::Result<()> {
    let is_missing = |[name, version]: &&[&str; 2]| {
        !folder.join(format!("{}-{version}.dist-info", name.replace('-', "_"))).exists()
    };
    let missing = Vec::from_iter(packages.iter().filter(is_missing).map(|pin| pin.join("==")));
    if missing.is_empty() {
        return Ok(());
    }
    cmd!(shell, "python3 -m pip install --upgrade --target {folder} {missing...}")
        .run()
        .context("cannot install Python packages, which needs pip (Debian: python3-pip)")
}

/// A program of the JDK: the one under `JAVA_HOME` if that is set, or else the one on `PATH`.
pub fn jdk_tool(name: &str) -> PathBuf {
    match std::env::var_os("JAVA_HOME").filter(|home| !home.is_empty()) {
        Some(home) => Path::new(&home).join("bin").join(name),
        None => name.into(),
    }
}
