//! Finds the documents under a directory.

mod documents;
mod ignored;
mod walk;

use std::fs::File;
use std::path::PathBuf;
use std::sync::Arc;

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use same_file::Handle;

use self::walk::Walk;
use crate::error::escape_controls;
use crate::{Document, Error, ErrorKind, ReadOptions, Result};

/// The documents under a directory, compressed and rotated ones too.
///
/// A file counts if its name ends in `.json`, `.jsonc`, `.jsonl`, `.ndjson`, `.geojson`, `.xml`,
/// `.yaml`, `.yml`, `.toml`, `.csv` or `.tsv`, in any case, or
/// in `.log` while its text starts with `{`. After that may come a number or a
/// date, as in `.1` or `-20260105`, and `.gz`, `.zst`, `.bz2` or `.xz`.
///
/// What is hidden or [ignored](Self::ignore_files) is passed over. Links are followed, and a file
/// that they give several names is taken once, under the first that counts.
///
/// ```
/// use datapath::{Folder, Printer, Query, ReadOptions};
///
/// # let folder = tempfile::tempdir()?;
/// # let logs = folder.path();
/// # std::fs::write(logs.join("monday.jsonl"), "{\"ms\":3}\n")?;
/// let (query, mut out) = ("ms".parse::<Query>()?, Vec::new());
/// let documents = Folder::new(logs).documents(ReadOptions::new());
/// Printer::new(&query).print_all(documents, &mut out, |_, read| assert!(read.is_ok()));
/// assert_eq!(out, b"3\n");
/// # Ok::<(), datapath::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Folder {
    path: PathBuf,
    /// What these would have git ignore is chosen.
    globs: Gitignore,
    /// Whether a glob has several steps, so that it can tell two names of a directory apart.
    has_path_glob: bool,
    reads_ignore_files: bool,
    excluded: Vec<Arc<Handle>>,
}

impl Folder {
    /// The directory at `path`, which is not yet read.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            globs: Gitignore::empty(),
            has_path_glob: false,
            reads_ignore_files: true,
            excluded: Vec::new(),
        }
    }

    /// Chooses files by these patterns, in place of their extensions. They are spelled as in a
    /// `.gitignore` in this directory, but choose what they match: a file, or all the files under a
    /// directory. One that starts with `!` leaves that out. Of those that match a file, the last
    /// counts.
    ///
    /// # Errors
    ///
    /// `bad-path` if one is misspelt.
    pub fn globs(self, patterns: impl IntoIterator<Item: AsRef<str>>) -> Result<Self> {
        let misspelt = |cause: ignore::Error| {
            Error::new(ErrorKind::BadPath, escape_controls(&cause.to_string()))
        };
        // Paths are matched from the directory on, however that is spelled.
        let (mut globs, mut has_path_glob) = (GitignoreBuilder::new("."), false);
        globs.allow_unclosed_class(false);
        for pattern in patterns {
            globs.add_line(None, pattern.as_ref()).map_err(misspelt)?;
            let steps = pattern.as_ref().trim_start_matches('!').trim_start_matches("**/");
            has_path_glob |= steps.trim_end_matches('/').contains('/');
        }
        Ok(Self { globs: globs.build().map_err(misspelt)?, has_path_glob, ..self })
    }

    /// Whether a git repository's `.gitignore` files and its `info/exclude` count, as they do by
    /// default. Those above this directory exclude only directories under it, and none excludes a
    /// file that a [glob](Self::globs) chooses. Git's global excludes never count.
    pub fn ignore_files(self, reads_ignore_files: bool) -> Self {
        Self { reads_ignore_files, ..self }
    }

    /// Passes over `file` under any name. Give it the file that the matches are written to, or a
    /// search may read its own output without end.
    ///
    /// # Errors
    ///
    /// `io` if the system cannot tell which file it is.
    pub fn excluding(mut self, file: &File) -> Result<Self> {
        self.excluded.push(Handle::from_file(file.try_clone()?)?.into());
        Ok(self)
    }

    /// Each file's path, sorted by name within each directory. What cannot be read is an `io` error
    /// that names it, after which the rest follows. So does `limit-exceeded`, where globs would have
    /// to be tried on more than 256 names of one directory.
    pub fn files(&self) -> impl Iterator<Item = Result<PathBuf>> + Send + use<> {
        Walk::new(self.clone())
    }

    /// Each of the [files](Self::files) as a document that is named by its path. An empty one has no
    /// roots, and is no error.
    pub fn documents(
        &self,
        options: ReadOptions,
    ) -> impl Iterator<Item = Result<Document<'static, File>>> + Send + use<> {
        self.files().map(move |path| {
            let path = path?;
            let document = Document::open(&path)?.with_options(options.allow_empty(true));
            Ok(document.with_name(path.to_string_lossy()))
        })
    }
}
