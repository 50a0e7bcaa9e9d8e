//! The tests on other processors and systems, and under AddressSanitizer.

mod debian;
mod emulated;
mod tools;
mod windows;

use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, ensure};
use cargo_metadata::{Package, Target};
use clap::ValueEnum;
use xshell::{Cmd, cmd};

use self::emulated::Processor;
use self::tools::Tools;
use crate::workspace::{Workspace, announce, select};

/// It measures its own process, which here would be the emulator or hold the sanitizer's memory.
const NEEDS_PLAIN_PROCESS: &str = "a_bomb_before_a_limit_costs_at_most_4_mib";

#[derive(clap::Args)]
pub struct Cross {
    /// Where to run the tests [default: all]
    platforms: Vec<Platform>,
    /// Test only this crate; may be repeated
    #[arg(short, long = "package", value_name = "NAME")]
    packages: Vec<String>,
    /// Where builds and downloads are kept [default: target/cross]
    #[arg(long, value_name = "DIR")]
    cache: Option<PathBuf>,
    /// Compile with Debian's Rust packages, without trying rustup
    #[arg(long)]
    debian: bool,
    /// Arguments for the test programs, such as a filter
    #[arg(last = true)]
    test_args: Vec<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Platform {
    /// 64-bit ARM with NEON, under qemu
    Aarch64,
    /// Big-endian IBM Z, under qemu
    S390x,
    /// This machine, under AddressSanitizer
    Asan,
    /// Windows on x86-64, under wine; with the command and the rest of the workspace
    Windows,
    /// macOS on Apple silicon, where the workspace is checked and nothing is run
    Macos,
}

impl Cross {
    pub fn run(self) -> anyhow::Result<()> {
        let workspace = Workspace::at(crate::workspace_root())?;
        let crates = Vec::from_iter(workspace.crates.iter().map(|each| each.name.as_str()));
        if let Some(name) = self.packages.iter().find(|name| !crates.contains(&name.as_str())) {
            anyhow::bail!("{name} is none of the crates: {}", crates.join(", "));
        }
        let cache = match &self.cache {
            Some(cache) => std::path::absolute(cache)?,
            None => workspace.target_dir.join("cross").into(),
        };
        let platforms =
            if self.platforms.is_empty() { Platform::value_variants() } else { &self.platforms };

        // One platform's failure must not hide what the others would find.
        let (mut summary, mut failed) = (Vec::new(), Vec::new());
        for &platform in platforms {
            let name = platform.to_possible_value().context("a hidden platform")?;
            let (name, start) = (name.get_name().to_owned(), Instant::now());
            announce(&name);
            match self.test(&workspace, platform, &cache) {
                Ok(()) => summary.push(format!("{name}: passed in {:.0?}", start.elapsed())),
                Err(error) => {
                    summary.push(format!("{name}: FAILED: {error:#}"));
                    failed.push(name);
                }
            }
        }
        announce("Summary");
        eprintln!("{}", summary.join("\n"));
        ensure!(failed.is_empty(), "the cross tests failed on {}", failed.join(", "));
        Ok(())
    }

    fn test(&self, workspace: &Workspace, platform: Platform, cache: &Path) -> anyhow::Result<()> {
        let shell = &workspace.shell;
        let tools = Tools { shell, cache, prefer_debian: self.debian };
        let packages = match platform {
            _ if !self.packages.is_empty() => all_features(
                workspace.crates.iter().filter(|each| self.packages.contains(&each.name)),
            ),
            Platform::Windows | Platform::Macos => whole(workspace),
            // It refuses to build for a big-endian target.
            Platform::S390x => {
                all_features(workspace.libraries().filter(|each| each.name != "datapath-arrow"))
            }
            _ => all_features(workspace.libraries()),
        };
        let packages = &packages;
        let cargo =
            |verb| cmd!(shell, "cargo {verb} --locked {packages...}").env("CARGO_INCREMENTAL", "0");
        let test = cargo("test").arg("--no-fail-fast");
        let test = match platform {
            Platform::Aarch64 => Processor::AARCH64.configure(&tools, test)?,
            Platform::S390x => Processor::S390X.configure(&tools, test)?,
            Platform::Asan => {
                sanitize(test, &cmd!(shell, "rustc --print host-tuple").read()?, cache)
            }
            Platform::Windows => windows::configure(&tools, test)?,
            Platform::Macos => return check_for_macos(&tools, cargo("check")),
        };
        Ok(test.args(["--", "--skip", NEEDS_PLAIN_PROCESS]).args(&self.test_args).run()?)
    }
}

/// The arguments that make cargo work on `packages` with all their features.
fn all_features<'a>(packages: impl Iterator<Item = &'a Package>) -> Vec<String> {
    select(packages).into_iter().chain(["--all-features"]).map(String::from).collect()
}

/// The same for the workspace. It leaves out the benchmarks, where these features would build the
/// peers, and the macros' own tests, which run on this machine whatever the target.
fn whole(workspace: &Workspace) -> Vec<String> {
    let mut arguments = ["--workspace", "--exclude=bytepath-benches"].map(String::from).to_vec();
    for Package { name, targets, features, .. } in &workspace.crates {
        if targets.iter().any(Target::is_proc_macro) {
            arguments.push(format!("--exclude={name}"));
        } else {
            let each = Vec::from_iter(features.keys().map(|feature| format!("{name}/{feature}")));
            arguments.push(format!("--features={}", each.join(",")));
        }
    }
    arguments
}

/// Linking would need Apple's SDK, and so would the C libraries, which a check does not use.
fn check_for_macos(tools: &Tools<'_>, mut check: Cmd<'_>) -> anyhow::Result<()> {
    const TARGET: &str = "aarch64-apple-darwin";
    for library in ["lzma", "zstd"] {
        // A setting for a library stands in for the build script that would compile it.
        check = check.args(["--config", &format!("target.{TARGET}.{library}.rustc-link-lib=[]")]);
    }
    Ok(tools.compile_for(check.arg("--all-targets"), TARGET)?.run()?)
}

/// Makes a `cargo test` run under AddressSanitizer.
fn sanitize<'a>(mut test: Cmd<'a>, host: &str, cache: &Path) -> Cmd<'a> {
    for flags in ["RUSTFLAGS", "RUSTDOCFLAGS"] {
        // The variables would outrank the setting. They cannot carry it, because a test that runs
        // cargo itself would inherit them, and would then fail to load any macro.
        let setting = format!("target.{host}.{}=['-Zsanitizer=address']", flags.to_lowercase());
        test = test.env_remove(flags).env_remove(format!("CARGO_ENCODED_{flags}"));
        test = test.args(["--config", &setting]);
    }
    // Naming the target keeps the flag away from build scripts and macros.
    test.args(["--target", host])
        .env("CARGO_TARGET_DIR", cache.join("asan"))
        .env("RUSTC_BOOTSTRAP", "1")
        // A report is of little use without lines.
        .env("CARGO_PROFILE_DEV_DEBUG", "line-tables-only")
        // The sanitizer pads every frame. Other runs hold deep nesting to the usual 2 MiB stack.
        .env("RUST_MIN_STACK", (16 << 20).to_string())
        // Tests ask for impossible amounts of memory and expect an error.
        .env("ASAN_OPTIONS", "allocator_may_return_null=1")
}
