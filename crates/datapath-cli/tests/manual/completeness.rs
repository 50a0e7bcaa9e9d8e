//! No code block goes untested without a reason, and no page goes unlisted.

use std::fs;
use std::path::{Path, PathBuf};

use crate::pages::{Block, folders, pages, root};

const INSTALLS: &str = "it builds the command anew; `cargo xtask release` installs it and runs it";
const NEEDS_SPARK: &str = "it needs Java and Spark; `cargo xtask spark` runs this block";
const NEEDS_FEATURES: &str = "it needs the feature `full`, with which a test here runs it";
const NEEDS_READERS: &str = "it needs Python's readers; `cargo xtask read-back` runs this page";
const SLOW_TASK: &str = "it takes minutes, and needs tools or data from outside";

/// The blocks that `cargo test` does not run: the end of their page's path, the start of their first line, and
/// the reason.
const NOT_RUN: &[(&str, &str, &str)] = &[
    ("README.md", "[dependencies]", "it needs the repository's address"),
    ("README.md", "cargo test", "it runs this test"),
    ("datapath-cli/README.md", "cargo install", INSTALLS),
    ("guide.md", "cargo install", INSTALLS),
    ("fuzz/README.md", "cargo install cargo-fuzz", SLOW_TASK),
    ("fuzz/README.md", "mkdir -p fuzz/corpus", SLOW_TASK),
    ("spark.md", "spark-submit", NEEDS_SPARK),
    ("spark.md", "from datapath_spark", NEEDS_SPARK),
    ("output.md", "datapath ", NEEDS_FEATURES),
    ("output.md", "import ", NEEDS_READERS),
    ("output.md", "Float64", NEEDS_READERS),
    ("output.md", "[('Havsula'", NEEDS_READERS),
    ("architecture.md", "nio-buffer ←", "it is a diagram"),
    ("releasing.md", "cargo xtask", SLOW_TASK),
];

/// The files that some package's `lib.rs` takes as doctests.
fn doctested_files() -> Vec<PathBuf> {
    let mut files = Vec::new();
    for source in folders().into_iter().map(|folder| folder.join("src")) {
        let text = fs::read_to_string(source.join("lib.rs")).unwrap_or_default();
        let paths = text.lines().filter_map(|line| line.strip_prefix("#[doc = include_str!(\""));
        let resolve = |path: &str| source.join(path.trim_end_matches("\")]")).canonicalize();
        files.extend(paths.map(|path| resolve(path).unwrap()));
    }
    files
}

#[test]
fn every_block_is_run_or_has_a_reason() {
    let (doctested, mut unused, mut faults) = (doctested_files(), NOT_RUN.to_vec(), Vec::new());
    for page in pages() {
        for Block { language, lines } in page.blocks() {
            let first = lines.first().copied().unwrap_or_default();
            let is_run = match language {
                "console" => first.starts_with("$ "),
                "rust" => doctested.contains(&root().join(&page.name)),
                _ => false,
            };
            let excuses = |(end, start, _): &(&str, &str, &str)| {
                !is_run && Path::new(&page.name).ends_with(end) && first.starts_with(start)
            };
            if !is_run && !NOT_RUN.iter().any(excuses) {
                faults.push(format!("{}: no test runs the {language} block `{first}`", page.name));
            }
            unused.retain(|row| !excuses(row));
        }
    }
    faults.extend(unused.iter().map(|row| format!("NOT_RUN has no use for {row:?}")));
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn the_readme_lists_every_page() {
    let readme = fs::read_to_string(root().join("README.md")).unwrap();
    for page in pages().iter().filter(|page| page.name.starts_with("docs/")) {
        assert!(readme.contains(&format!("]({}) |", page.name)), "{} is not listed", page.name);
    }
}
