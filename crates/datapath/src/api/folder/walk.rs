//! Walks a directory in sorted order, through links.

use std::collections::{HashMap, HashSet};
use std::ffi::OsString;
use std::fs::{self, FileType};
use std::io;
use std::path::{Path, PathBuf};

use ignore::Match;
use same_file::Handle;

use super::Folder;
use super::documents::is_document;
use super::ignored::IgnoreFiles;
use crate::error::quoted;
use crate::{Error, ErrorKind, Result};

/// Links to directories that hold links can give one directory countless names.
const MOST_NAMES: usize = 256;

pub(super) struct Walk {
    folder: Folder,
    /// The folder's path without links, once the walk has started.
    root: Option<PathBuf>,
    /// The directories that it is in.
    levels: Vec<Level>,
    /// The paths without links of the files that it has given.
    taken: HashSet<PathBuf>,
    /// How often it has entered each directory, as a chosen one or not.
    visits: HashMap<(PathBuf, bool), usize>,
}

struct Level {
    /// The way to it from the folder.
    way: PathBuf,
    real: PathBuf,
    is_behind_link: bool,
    /// Whether a glob chooses it, or a directory that it is in.
    is_chosen: bool,
    ignore_files: IgnoreFiles,
    /// The entries that are left, last first.
    entries: Vec<(OsString, FileType)>,
}

impl Walk {
    pub(super) fn new(folder: Folder) -> Self {
        Self {
            folder,
            root: None,
            levels: Vec::new(),
            taken: HashSet::new(),
            visits: HashMap::new(),
        }
    }

    fn start(&mut self) -> Result<()> {
        let path = &self.folder.path;
        let real = self.root.insert(path.canonicalize().unwrap_or_else(|_| path.clone())).clone();
        let ignore_files = match self.folder.reads_ignore_files {
            true => IgnoreFiles::above(&real).inside(&real),
            false => IgnoreFiles::default(),
        };
        let (way, entries) = (PathBuf::new(), Vec::new());
        self.enter(Level {
            way,
            real,
            is_behind_link: false,
            is_chosen: false,
            ignore_files,
            entries,
        })
    }

    fn enter(&mut self, mut level: Level) -> Result<()> {
        if self.levels.iter().any(|above| above.real == level.real) {
            return Ok(());
        }
        let visits = self.visits.entry((level.real.clone(), level.is_chosen)).or_default();
        *visits += 1;
        let most = if self.folder.has_path_glob { MOST_NAMES } else { 1 };
        if level.is_behind_link && *visits > most {
            if *visits != MOST_NAMES + 1 || !self.folder.has_path_glob {
                return Ok(());
            }
            let message = format!("links give {} more than {most} names", shown(&level.way));
            return Err(Error::new(ErrorKind::LimitExceeded, message));
        }
        let list = || {
            let entries = fs::read_dir(self.folder.path.join(&level.way))?;
            entries.map(|it| it.and_then(|it| Ok((it.file_name(), it.file_type()?)))).collect()
        };
        let entries: io::Result<_> = list();
        level.entries = entries.map_err(|cause| unreadable(&level.way, &cause))?;
        level.entries.retain(|(name, _)| !name.as_encoded_bytes().starts_with(b"."));
        level.entries.sort_unstable_by(|(one, _), (other, _)| other.cmp(one));
        self.levels.push(level);
        Ok(())
    }

    /// Enters an entry of the innermost directory, or gives its path if it is a file to take.
    fn visit(&mut self, name: OsString, kind: FileType) -> Result<Option<PathBuf>> {
        let (Some(parent), Some(root)) = (self.levels.last(), &self.root) else { return Ok(None) };
        let (way, is_link) = (parent.way.join(&name), kind.is_symlink());
        let (path, absolute) = (self.folder.path.join(&way), root.join(&way));
        let target = match is_link {
            true => path.metadata().and_then(|it| Ok((it.file_type(), path.canonicalize()?))),
            false => Ok((kind, parent.real.join(&name))),
        };
        let is_folder = target.as_ref().is_ok_and(|(kind, _)| kind.is_dir());
        let is_chosen = match self.folder.globs.matched(&way, is_folder) {
            Match::Whitelist(_) => return Ok(None),
            Match::Ignore(_) => true,
            Match::None => parent.is_chosen,
        };
        if (is_folder || !is_chosen) && parent.ignore_files.exclude(&absolute, is_folder) {
            return Ok(None);
        }
        let is_wanted =
            || is_chosen || (self.folder.globs.num_ignores() == 0 && is_document(&path));
        match target {
            Ok((_, real)) if is_folder => {
                let ignore_files = match is_link {
                    _ if !self.folder.reads_ignore_files => IgnoreFiles::default(),
                    true => parent.ignore_files.behind_link(&absolute, &real),
                    false => parent.ignore_files.inside(&absolute),
                };
                let (is_behind_link, entries) = (parent.is_behind_link || is_link, Vec::new());
                self.enter(Level { way, real, is_behind_link, is_chosen, ignore_files, entries })
                    .map(|()| None)
            }
            Ok((kind, real)) => {
                let is_taken = kind.is_file() && is_wanted() && !self.is_excluded(&path);
                Ok((is_taken && self.taken.insert(real)).then_some(path))
            }
            // It may lead to a directory.
            Err(cause) if cause.kind() == io::ErrorKind::PermissionDenied => {
                Err(unreadable(&way, &cause))
            }
            Err(cause) if is_wanted() => {
                Err(failure(&cause, format!("{} is a link that leads nowhere", shown(&way))))
            }
            Err(_) => Ok(None),
        }
    }

    fn is_excluded(&self, file: &Path) -> bool {
        let excluded = &self.folder.excluded;
        !excluded.is_empty()
            && Handle::from_path(file).is_ok_and(|file| excluded.iter().any(|it| **it == file))
    }
}

impl Iterator for Walk {
    type Item = Result<PathBuf>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.root.is_none() {
            if self.folder.path.is_file() {
                return Some(Ok(self.root.insert(self.folder.path.clone()).clone()));
            }
            if let Err(error) = self.start() {
                return Some(Err(error));
            }
        }
        loop {
            match self.levels.last_mut()?.entries.pop() {
                Some((name, kind)) => {
                    if let Some(found) = self.visit(name, kind).transpose() {
                        return Some(found);
                    }
                }
                None => drop(self.levels.pop()),
            }
        }
    }
}

fn shown(way: &Path) -> String {
    match way.as_os_str().as_encoded_bytes() {
        [] => "the directory".into(),
        way => quoted(way),
    }
}

fn unreadable(way: &Path, cause: &io::Error) -> Error {
    failure(cause, format!("{} cannot be read: {}", shown(way), cause.kind()))
}

fn failure(cause: &io::Error, message: String) -> Error {
    Error::from_io(io::Error::new(cause.kind(), message))
}
