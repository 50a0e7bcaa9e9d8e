//! Runs the Spark job of `spark/` on a local cluster. The checks themselves are in `check.py`.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::Context;
use bytepath_benches::documents::log_record;
use xshell::cmd;

use crate::programs;
use crate::workspace::{Workspace, announce};

const PYSPARK: [&str; 2] = ["pyspark", "4.3.0"];
/// `mapInArrow` asks for it, though no row passes through it.
const PANDAS: [&str; 2] = ["pandas", "3.1.2"];
/// The size of the log that the checks read. The timed log repeats it.
const LOG_BYTES: usize = 10_000_000;

#[derive(clap::Args)]
pub struct Spark {
    /// The command that the job runs [default: a release build of the working tree]
    #[arg(long, value_name = "BINARY")]
    command: Option<PathBuf>,
    /// The size of the log that is timed, rounded up to tens
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..))]
    megabytes: u32,
}

impl Spark {
    pub fn run(self) -> anyhow::Result<()> {
        let workspace = Workspace::at(crate::workspace_root())?;
        let shell = &workspace.shell;
        require_java(&workspace)?;
        let command = programs::full_command(shell, self.command.as_deref())?;
        let packages = PathBuf::from(workspace.target_dir.join("spark/python"));
        programs::install_python(shell, &packages, &[PYSPARK, PANDAS, programs::PYARROW])?;

        announce("writing the logs");
        let folder = tempfile::tempdir()?;
        let [log, long_log] = ["log.jsonl", "long.jsonl"].map(|name| folder.path().join(name));
        write_logs(&log, &long_log, self.megabytes)?;

        announce("running the job");
        let python_path = [packages.clone(), workspace.root.join("spark").into()];
        cmd!(shell, "python3 -B -u xtask/src/spark/check.py {command} {log} {long_log}")
            .env("PYTHONPATH", std::env::join_paths(python_path)?)
            .env("SPARK_HOME", packages.join("pyspark"))
            .env("SPARK_LOCAL_IP", "127.0.0.1")
            .env("SPARK_LOCAL_HOSTNAME", "127.0.0.1")
            .quiet()
            .run()
            .context("the Spark check failed")
    }
}

/// Looks for Java where Spark does.
fn require_java(workspace: &Workspace) -> anyhow::Result<()> {
    let java = programs::jdk_tool("java");
    cmd!(workspace.shell, "{java} -version").output().map(drop).context(
        "Spark needs Java 17 or later: install it (on Debian or Ubuntu, \
         `apt install openjdk-17-jre-headless`) and put it on PATH or in JAVA_HOME",
    )
}

fn write_logs(log: &Path, long_log: &Path, megabytes: u32) -> anyhow::Result<()> {
    let (mut text, mut random) = (String::new(), fastrand::Rng::with_seed(1));
    while text.len() < LOG_BYTES {
        text += &(log_record(&mut random) + "\n");
    }
    fs::write(log, &text)?;
    let mut file = File::create(long_log)?;
    for _ in 0..(megabytes as usize * 1_000_000).div_ceil(LOG_BYTES) {
        file.write_all(text.as_bytes())?;
    }
    // Otherwise the kernel writes it out while the clock runs.
    Ok(file.sync_all()?)
}
