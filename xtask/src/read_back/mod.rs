//! Reads the command's typed outputs back with other programs. The checks are in `readers.py`.

use std::path::PathBuf;

use anyhow::Context;
use xshell::cmd;

use crate::programs::{self, DUCKDB, POLARS, PYARROW};
use crate::workspace::{Workspace, announce};

const READERS: [[&str; 2]; 4] = [PYARROW, DUCKDB, POLARS, ["openpyxl", "3.1.5"]];

#[derive(clap::Args)]
pub struct ReadBack {
    /// The command that writes [default: a release build of the working tree]
    #[arg(long, value_name = "BINARY")]
    command: Option<PathBuf>,
    /// Draws the random records
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
}

impl ReadBack {
    pub fn run(self) -> anyhow::Result<()> {
        let workspace = Workspace::at(crate::workspace_root())?;
        let (shell, seed) = (&workspace.shell, self.seed.to_string());
        let command = programs::full_command(shell, self.command.as_deref())?;
        let packages = workspace.target_dir.join("read-back/python");
        programs::install_python(shell, packages.as_ref(), &READERS)?;

        announce("reading back");
        cmd!(shell, "python3 -B -u xtask/src/read_back/readers.py {command} {seed}")
            .env("PYTHONPATH", packages)
            .quiet()
            .run()
            .context("the check of typed output failed")
    }
}
