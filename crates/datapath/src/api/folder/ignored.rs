//! What a git repository's ignore files exclude.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ignore::gitignore::{Gitignore, GitignoreBuilder};

/// The ignore files that count in one directory. All paths are absolute.
#[derive(Clone, Default)]
pub(super) struct IgnoreFiles {
    is_in_repository: bool,
    /// From the repository's root down.
    files: Vec<Arc<Rules>>,
}

struct Rules {
    folder: PathBuf,
    patterns: Gitignore,
    /// Whoever names a folder wants its files, whatever a rule above it says.
    spares_files: bool,
}

impl IgnoreFiles {
    /// Those above the folder that a walk starts at.
    pub(super) fn above(folder: &Path) -> Self {
        let above = Vec::from_iter(folder.ancestors().skip(1));
        above.iter().rfold(Self::default(), |files, folder| files.with_those_of(folder, true))
    }

    /// Those that count in `folder`, which lies in the directory of these.
    pub(super) fn inside(&self, folder: &Path) -> Self {
        self.clone().with_those_of(folder, false)
    }

    /// The same for a `link` to the directory `real`.
    pub(super) fn behind_link(&self, link: &Path, real: &Path) -> Self {
        match real.ancestors().any(is_repository) {
            true => Self { is_in_repository: true, ..self.clone() }.inside(link),
            false => Self::default(),
        }
    }

    fn with_those_of(mut self, folder: &Path, spares_files: bool) -> Self {
        let mut names = &[".git/info/exclude", ".gitignore"][..];
        if is_repository(folder) {
            self = Self { is_in_repository: true, files: Vec::new() };
        } else if self.is_in_repository {
            names = &names[1..];
        } else {
            return self;
        }
        let mut patterns = GitignoreBuilder::new(".");
        for file in names.iter().map(|name| folder.join(name)).filter(|file| file.is_file()) {
            // As in git, a rule that cannot be read excludes nothing.
            patterns.add(file);
        }
        if let Some(patterns) = patterns.build().ok().filter(|patterns| !patterns.is_empty()) {
            self.files.push(Rules { folder: folder.into(), patterns, spares_files }.into());
        }
        self
    }

    pub(super) fn exclude(&self, path: &Path, is_folder: bool) -> bool {
        let files = self.files.iter().rev().filter(|rules| is_folder || !rules.spares_files);
        files
            .filter_map(|it| {
                Some(it.patterns.matched(path.strip_prefix(&it.folder).ok()?, is_folder))
            })
            .find(|verdict| !verdict.is_none())
            .is_some_and(|verdict| verdict.is_ignore())
    }
}

fn is_repository(folder: &Path) -> bool {
    folder.join(".git").exists()
}
