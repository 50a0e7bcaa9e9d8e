//! Project automation, run as `cargo xtask`.

mod conformance;

use std::path::Path;

use clap::Parser;

/// Project automation.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Hold the crates against outside references
    #[command(subcommand)]
    Conformance(conformance::Check),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Conformance(check) => check.run(),
    }
}

fn workspace_root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is a folder of the workspace")
}
