//! Expands `*` and `?` in the names of files, which the shells of Windows leave to each program.
//!
//! No name there can hold either character, so no file is taken for a pattern.

use std::path::{Component, Path, PathBuf};

use glob::MatchOptions;

/// The files that `path` matches, sorted. If there are none it stays, as in a POSIX shell.
pub fn expand(path: PathBuf) -> Vec<PathBuf> {
    let Some(pattern) = path.to_str().filter(|_| is_pattern(&path)) else { return vec![path] };
    let options = MatchOptions {
        case_sensitive: false,
        require_literal_separator: true,
        require_literal_leading_dot: true,
    };
    // Brackets are common in names.
    let matches = glob::glob_with(&pattern.replace('[', "[[]"), options).into_iter().flatten();
    // A directory that cannot be listed is kept, and so is reported in its turn.
    let found = Vec::from_iter(matches.map(|it| it.unwrap_or_else(|error| error.path().into())));
    if found.is_empty() { vec![path] } else { found }
}

/// The `?` of a prefix such as `\\?\C:` is no wildcard.
pub fn is_pattern(path: &Path) -> bool {
    path.components().any(
        |step| matches!(step, Component::Normal(name) if name.to_string_lossy().contains(['*', '?'])),
    )
}
