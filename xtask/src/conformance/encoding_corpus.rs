//! Scores the encoding detector on labelled files.

pub fn score(dir: &std::path::Path) -> anyhow::Result<()> {
    anyhow::bail!("no detector to score on {}", dir.display())
}
