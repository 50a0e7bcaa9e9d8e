//! Checks against references that the project does not ship: a JDK and public corpora.

mod encoding_corpus;
mod nio;

use std::path::PathBuf;

#[derive(clap::Subcommand)]
pub enum Check {
    /// Compare nio-buffer with the installed JDK on random operations
    Nio(nio::Compare),
    /// Write the JDK traces that `cargo test` replays without Java
    Generate(nio::Generate),
    /// Score the JSON scanner and the encoding detector on a corpus
    Corpus {
        /// A folder that holds `json-test-suite`, `encoding` or both
        dir: PathBuf,
    },
}

impl Check {
    pub fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Nio(compare) => compare.run(),
            Self::Generate(generate) => generate.run(),
            Self::Corpus { dir } => encoding_corpus::score(&dir.join("encoding")),
        }
    }
}
