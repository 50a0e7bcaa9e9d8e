//! Checks against references that the project does not ship: a JDK, public corpora and the
//! released commit.

mod cases;
mod csv_corpus;
mod edits;
mod encoding_corpus;
mod json_corpus;
mod json_path_corpus;
mod nio;
mod released;
mod toml_corpus;
mod xml;
mod yaml_corpus;

use std::path::{Path, PathBuf};

#[derive(clap::Subcommand)]
pub enum Check {
    /// Compare nio-buffer with the installed JDK on random operations
    Nio(nio::Compare),
    /// Write the JDK traces that `cargo test` replays without Java
    Generate(nio::Generate),
    /// Score the readers, JSONPath and the encoding detector on a corpus
    Corpus {
        /// A folder that holds some of `json-test-suite`, `jsonpath`, `encoding`, `yaml`, `toml`, `csv` and `json-patch`
        dir: PathBuf,
    },
    /// Make random edits of real YAML and TOML files, and hold them to the same edits on a tree
    Edits {
        /// The folder to look in [default: the crates that cargo has downloaded]
        dir: Option<PathBuf>,
    },
    /// Run the released manual's samples and stored strings, and compare the libraries' API
    Released(released::Compare),
    /// Run the W3C suite through the strict XML reader
    Xml(xml::Suite),
}

impl Check {
    pub fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Nio(compare) => compare.run(),
            Self::Generate(generate) => generate.run(),
            Self::Corpus { dir } => score_corpus(&dir),
            Self::Edits { dir } => edits::score_files(dir),
            Self::Released(compare) => compare.run(),
            Self::Xml(suite) => suite.run(),
        }
    }
}

/// Scores each part that is there, and says which is not.
fn score_corpus(dir: &Path) -> anyhow::Result<()> {
    type Score = fn(&Path) -> anyhow::Result<()>;
    let parts: [(&str, Score); 7] = [
        ("json-test-suite", json_corpus::score),
        ("jsonpath", json_path_corpus::score),
        ("encoding", encoding_corpus::score),
        ("yaml", yaml_corpus::score),
        ("toml", toml_corpus::score),
        ("csv", csv_corpus::score),
        ("json-patch", edits::score_patches),
    ];
    let mut outcomes = Vec::new();
    for (name, score) in parts {
        let folder = dir.join(name);
        if folder.is_dir() {
            outcomes.push(score(&folder).inspect_err(|error| eprintln!("{name}: {error:#}")));
        } else {
            println!("{name}: not scored, since {} is no folder", folder.display());
        }
    }
    anyhow::ensure!(!outcomes.is_empty(), "{} holds no corpus", dir.display());
    anyhow::ensure!(outcomes.iter().all(Result::is_ok), "the corpus check failed");
    Ok(())
}
