//! Finds the pages of the manual, and their code blocks.

use std::fs;
use std::path::{Path, PathBuf};

pub struct Page {
    /// Its path from the root of the repository.
    pub name: String,
    pub text: String,
}

pub struct Block<'p> {
    /// What follows the opening fence, such as `rust` or `console`.
    pub language: &'p str,
    pub lines: Vec<&'p str>,
}

pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").canonicalize().unwrap()
}

/// The paths in `folder`, sorted.
pub fn children(folder: &Path) -> Vec<PathBuf> {
    let mut paths = Vec::from_iter(fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()));
    paths.sort();
    paths
}

/// The root, and the folders in it and in crates/.
pub fn folders() -> Vec<PathBuf> {
    let inner = ["", "crates"].map(|parent| children(&root().join(parent))).concat();
    [root()].into_iter().chain(inner).collect()
}

/// Every README, the changelog, and every page under docs/.
pub fn pages() -> Vec<Page> {
    let readmes = folders().into_iter().map(|folder| folder.join("README.md"));
    let is_page = |path: &PathBuf| path.is_file() && path.extension().is_some_and(|it| it == "md");
    let read = |path: PathBuf| Page {
        name: path.strip_prefix(root()).unwrap().to_str().unwrap().into(),
        text: fs::read_to_string(&path).unwrap(),
    };
    let others = children(&root().join("docs")).into_iter().chain([root().join("CHANGELOG.md")]);
    readmes.chain(others).filter(is_page).map(read).collect()
}

impl Page {
    pub fn blocks(&self) -> Vec<Block<'_>> {
        let (mut lines, mut blocks) = (self.text.lines(), Vec::new());
        while let Some(language) = lines.find_map(|line| line.trim_start().strip_prefix("```")) {
            let lines = lines.by_ref().take_while(|line| line.trim() != "```").collect();
            blocks.push(Block { language, lines });
        }
        blocks
    }
}
