//! Project automation, run as `cargo xtask`.

mod bench;
mod check;
mod conformance;
mod cross;
mod programs;
mod read_back;
mod release;
mod spark;
mod workspace;

use std::path::Path;

use clap::Parser;

/// Project automation.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Measure every crate beside its peers, and write docs/performance.md
    Bench(bench::Bench),
    /// Check each crate on its own: features, `no_std`, dependencies and licences
    Check(check::Check),
    /// Hold the crates against outside references
    #[command(subcommand)]
    Conformance(conformance::Check),
    /// Run the tests on aarch64, s390x and Windows and under AddressSanitizer, and check for macOS
    Cross(cross::Cross),
    /// Read Arrow, Parquet and xlsx back with pyarrow, DuckDB and openpyxl; needs pip
    ReadBack(read_back::ReadBack),
    /// Check, package and archive a version; a dry run unless told otherwise
    Release(release::Release),
    /// Check and time the Spark job on a local cluster; needs Java
    Spark(spark::Spark),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Bench(bench) => bench.run(),
        Task::Check(check) => check.run(),
        Task::Conformance(check) => check.run(),
        Task::Cross(cross) => cross.run(),
        Task::ReadBack(read_back) => read_back.run(),
        Task::Release(release) => release.run(),
        Task::Spark(spark) => spark.run(),
    }
}

fn workspace_root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is a folder of the workspace")
}
