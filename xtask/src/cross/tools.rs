//! Finds or installs what a build for another target needs.

use std::path::Path;

use anyhow::{Context, ensure};
use xshell::{Cmd, Shell, cmd};

use super::debian;

pub struct Tools<'a> {
    pub shell: &'a Shell,
    /// Where builds and downloads are kept.
    pub cache: &'a Path,
    /// Whether to do without rustup.
    pub prefer_debian: bool,
}

impl Tools<'_> {
    /// Makes a cargo command compile for `target`, with rustup's library or else with Debian's.
    pub fn compile_for<'a>(&self, cargo: Cmd<'a>, target: &str) -> anyhow::Result<Cmd<'a>> {
        let cargo = cargo.args(["--target", target]);
        if !self.prefer_debian && self.add_rust_target(target) {
            return Ok(cargo.env("CARGO_TARGET_DIR", self.cache.join("rustup")));
        }
        eprintln!("Using Debian's Rust packages for {target}.");
        let toolchain = debian::Toolchain::unpack(self.shell, &self.cache.join("debian"));
        let toolchain = toolchain.with_context(|| {
            format!(
                "no Rust library for {target}: install rustup, then `rustup target add {target}`"
            )
        })?;
        Ok(toolchain.configure(cargo, target))
    }

    /// Whether the default compiler has the standard library for `target`, or rustup could add it.
    fn add_rust_target(&self, target: &str) -> bool {
        let is_installed = || {
            let folder = cmd!(self.shell, "rustc --print target-libdir --target {target}").read();
            folder.is_ok_and(|folder| Path::new(&folder).is_dir())
        };
        is_installed()
            || (cmd!(self.shell, "rustup target add {target}").run().is_ok() && is_installed())
    }

    pub fn has(&self, program: &str) -> bool {
        cmd!(self.shell, "{program} --version").output().is_ok()
    }

    /// Installs as root each of Debian's `packages` that is not marked as present. Anyone else is
    /// told the `need`, and what to install.
    pub fn install(&self, need: &str, packages: &[(bool, &str)]) -> anyhow::Result<()> {
        let missing = packages.iter().filter(|(is_there, _)| !is_there);
        let missing = Vec::from_iter(missing.map(|(_, package)| *package));
        if missing.is_empty() {
            return Ok(());
        }
        let advice = format!(
            "{need}; on Debian or Ubuntu, run `sudo apt-get install {}`",
            missing.join(" ")
        );
        let is_root = cmd!(self.shell, "id -u").read().is_ok_and(|user| user == "0");
        ensure!(is_root && self.has("apt-get"), advice);
        // An unreachable source fails the update, and need not be the one that has the packages.
        cmd!(self.shell, "apt-get update -qq").ignore_status().run()?;
        cmd!(self.shell, "apt-get install -qq --no-install-recommends --no-remove {missing...}")
            .env("DEBIAN_FRONTEND", "noninteractive")
            .run()
            .context(advice)
    }
}

/// Makes a `cargo test` for `target` link with `gcc`, and start its programs with `runner`.
pub fn link_and_run<'a>(test: Cmd<'a>, target: &str, gcc: &str, runner: &str) -> Cmd<'a> {
    test.env(setting(target, "LINKER"), gcc)
        // zstd is C. Without this, a `CC` that names this machine's compiler would be used.
        .env(format!("CC_{target}"), gcc)
        .env(setting(target, "RUNNER"), runner)
}

/// The variable that holds one of cargo's settings for `target`.
pub fn setting(target: &str, name: &str) -> String {
    format!("CARGO_TARGET_{}_{name}", target.to_uppercase().replace('-', "_"))
}
