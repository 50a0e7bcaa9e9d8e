//! Debian's Rust compiler, unpacked into a folder, for machines where rustup cannot add a target.
//!
//! apt keeps its state in that folder too, so the system's packages and architectures stay as
//! they are, and no privileges are needed.

use std::path::{Path, PathBuf};

use anyhow::Context;
use xshell::{Cmd, Shell, cmd};

/// The compiler, the standard library for aarch64, and its source for every other target.
const PACKAGES: [&str; 3] = ["rustc-web", "libstd-rust-web-dev:arm64", "rust-web-src"];

pub struct Toolchain {
    folder: PathBuf,
    /// Where the compiler's shared libraries are.
    libraries: PathBuf,
}

impl Toolchain {
    /// Downloads and unpacks the compiler into `folder`, unless it is there already.
    pub fn unpack(shell: &Shell, folder: &Path) -> anyhow::Result<Self> {
        let machine = cmd!(shell, "cc -dumpmachine").read()?;
        let root = folder.join("root");
        if !root.is_dir() {
            let downloads = download(shell, &folder.join("apt"))?;
            // The rename comes last, so that an interrupted run leaves no half of a compiler.
            let partial = folder.join("partial");
            shell.remove_path(&partial)?;
            for package in shell.read_dir(downloads)? {
                cmd!(shell, "dpkg -x {package} {partial}").run()?;
            }
            std::fs::rename(partial, &root)?;
            shell.remove_path(folder.join("apt"))?;
        }
        let toolchain =
            Self { folder: folder.into(), libraries: root.join("usr/lib").join(machine) };
        let rustc = toolchain.path("bin/rustc");
        cmd!(shell, "{rustc} --version")
            .env("LD_LIBRARY_PATH", &toolchain.libraries)
            .run()
            .context("Debian's compiler does not start")?;
        Ok(toolchain)
    }

    /// Makes a cargo command compile for `target` with this compiler.
    pub fn configure<'a>(&self, cargo: Cmd<'a>, target: &str) -> Cmd<'a> {
        let cargo = cargo
            .env("CARGO_TARGET_DIR", self.folder.join("build"))
            .env("RUSTC", self.path("bin/rustc"))
            .env("RUSTDOC", self.path("bin/rustdoc"))
            .env("LD_LIBRARY_PATH", &self.libraries);
        if self.path("lib/rustlib").join(target).is_dir() {
            cargo
        } else {
            cargo.env("RUSTC_BOOTSTRAP", "1").arg("-Zbuild-std")
        }
    }

    fn path(&self, under_usr: &str) -> PathBuf {
        self.folder.join("root/usr").join(under_usr)
    }
}

/// Downloads the packages, and returns the folder that holds them.
fn download(shell: &Shell, state: &Path) -> anyhow::Result<PathBuf> {
    shell.remove_path(state)?;
    shell.create_dir(state.join("lists/partial"))?;
    shell.write_file(state.join("status"), "")?;
    let host = cmd!(shell, "dpkg --print-architecture").read()?;
    let (config, folder) = (state.join("apt.conf"), state.display());
    let settings = format!(
        "Dir::State::Lists \"{folder}/lists\";\n\
         Dir::State::status \"{folder}/status\";\n\
         Dir::Cache \"{folder}\";\n\
         APT::Architectures {{ \"{host}\"; \"arm64\"; }};\n\
         #clear APT::Update::Post-Invoke;\n\
         #clear APT::Update::Post-Invoke-Success;\n"
    );
    shell.write_file(&config, settings)?;
    cmd!(shell, "apt-get -c {config} update -qq").ignore_status().run()?;

    let mut packages = PACKAGES.map(String::from).to_vec();
    let mut next = 0;
    while let Some(package) = packages.get(next) {
        let listing = cmd!(shell, "apt-cache -c {config} depends --important {package}")
            .env("LC_ALL", "C")
            .read()?;
        let needed = toolchain_parts(&listing).filter(|part| !packages.iter().any(|p| p == part));
        let needed: Vec<_> = needed.map(String::from).collect();
        packages.extend(needed);
        next += 1;
    }
    let downloads = shell.create_dir(state.join("downloads"))?;
    let _inside = shell.push_dir(&downloads);
    cmd!(shell, "apt-get -c {config} download -qq {packages...}").run()?;
    Ok(downloads)
}

/// The dependencies in apt's `listing` that belong to the compiler. Their names carry versions,
/// so they cannot be fixed here. The C library and its like are left to the system.
fn toolchain_parts(listing: &str) -> impl Iterator<Item = &str> {
    listing.lines().filter_map(|line| line.trim().strip_prefix("Depends: ")).filter(|name| {
        let runs_here = !name.contains(':');
        name.starts_with("libstd-rust")
            || (runs_here && ["libllvm", "libz3"].iter().any(|part| name.starts_with(part)))
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn follows_only_the_compilers_own_dependencies() {
        let listing = "libstd-rust-web-dev\n  Depends: libc6\n  Depends: libllvm22\n  \
                       Depends: libllvm22:arm64\n  Depends: libstd-rust-web-1.96:arm64\n";
        let parts: Vec<_> = super::toolchain_parts(listing).collect();
        assert_eq!(parts, ["libllvm22", "libstd-rust-web-1.96:arm64"]);
    }
}
