//! The files that a command was given.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use datapath::{Document, Monitor, ReadOptions};

/// A file, or standard input.
pub struct Input {
    path: PathBuf,
    pub monitor: Monitor,
}

impl Input {
    pub fn new(path: Option<PathBuf>) -> Self {
        Self { path: path.unwrap_or_else(|| "-".into()), monitor: Monitor::new() }
    }

    pub fn all(paths: Vec<PathBuf>) -> Vec<Self> {
        if paths.is_empty() {
            vec![Self::new(None)]
        } else {
            paths.into_iter().map(Some).map(Self::new).collect()
        }
    }

    /// As it was given.
    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn is_stdin(&self) -> bool {
        self.path.as_os_str() == "-"
    }

    /// What messages call it.
    pub fn name(&self) -> String {
        if self.is_stdin() { "<stdin>".into() } else { printable(&self.path) }
    }

    /// The size, if it is a regular file.
    pub fn size(&self) -> Option<u64> {
        let metadata =
            if self.is_stdin() { stdin_file().ok()?.metadata() } else { self.path.metadata() };
        metadata.ok().filter(|metadata| metadata.is_file()).map(|metadata| metadata.len())
    }

    pub fn open(&self) -> io::Result<File> {
        if !self.is_stdin() {
            return File::open(&self.path);
        }
        crate::waiting::announce();
        stdin_file()
    }

    pub fn document(&self, options: ReadOptions) -> datapath::Result<Document<'static, File>> {
        // Even when it is a file, standard input has one offset for all who read it.
        let document = if self.is_stdin() {
            Document::from_reader(self.open()?)
        } else {
            Document::open(&self.path)?
        };
        Ok(document.with_options(options).with_monitor(&self.monitor))
    }
}

/// A file's name with its control characters escaped.
pub fn printable(path: &Path) -> String {
    let escape =
        |c: char| if c.is_control() { c.escape_default().to_string() } else { c.to_string() };
    path.to_string_lossy().chars().map(escape).collect()
}

/// Standard input without the standard library's buffer, which would only add a copy.
fn stdin_file() -> io::Result<File> {
    #[cfg(not(windows))]
    let handle = std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned();
    #[cfg(windows)]
    let handle = std::os::windows::io::AsHandle::as_handle(&io::stdin()).try_clone_to_owned();
    handle.map(File::from)
}
