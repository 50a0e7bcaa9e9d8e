//! Differential tests of nio-buffer against a JDK.

#[derive(clap::Args)]
pub struct Compare {}

#[derive(clap::Args)]
pub struct Generate {}

impl Compare {
    pub fn run(self) -> anyhow::Result<()> {
        anyhow::bail!("no JDK driver in {}", crate::workspace_root().display())
    }
}

impl Generate {
    pub fn run(self) -> anyhow::Result<()> {
        Compare {}.run()
    }
}
