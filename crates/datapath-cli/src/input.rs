//! The files that a command was given.

use std::fs::File;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use datapath::{Document, Error, Monitor, ReadOptions};
use same_file::Handle;

use crate::file_kind::{names_device, regular_size};
use crate::output;
use crate::terminal::is_unseen;

/// A file, or standard input.
pub struct Input {
    path: PathBuf,
    range: Option<Range<u64>>,
    is_in_folder: bool,
    /// What could not be read under a directory. It is reported in its turn.
    failure: Mutex<Option<Error>>,
    pub monitor: Monitor,
}

impl Input {
    pub fn new(path: Option<PathBuf>) -> Self {
        let path = path.unwrap_or_else(|| "-".into());
        let (failure, monitor) = (Mutex::new(None), Monitor::new());
        Self { path, range: None, is_in_folder: false, failure, monitor }
    }

    pub fn with_range(self, range: Option<Range<u64>>) -> Self {
        Self { range, ..self }
    }

    /// What was found under this directory.
    pub fn in_folder(&self, file: datapath::Result<PathBuf>) -> Self {
        match file {
            Ok(path) => Self { is_in_folder: true, ..Self::new(Some(path)) },
            Err(error) => {
                Self { failure: Some(error).into(), ..Self::new(Some(self.path.clone())) }
            }
        }
    }

    pub fn all(paths: Vec<PathBuf>) -> Vec<Self> {
        #[cfg(windows)]
        let paths = Vec::from_iter(paths.into_iter().flat_map(crate::wildcards::expand));
        if paths.is_empty() {
            vec![Self::new(None)]
        } else {
            paths.into_iter().map(Some).map(Self::new).collect()
        }
    }

    /// The path as it was given.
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

    pub fn is_folder(&self) -> bool {
        !self.is_stdin() && !names_device(&self.path) && self.path.is_dir()
    }

    /// The size, if it is a regular file.
    pub fn size(&self) -> Option<u64> {
        if self.is_stdin() {
            return regular_size(&stdin_file().ok()?);
        }
        let metadata = (!names_device(&self.path)).then(|| self.path.metadata().ok())??;
        metadata.is_file().then_some(metadata.len())
    }

    /// Refuses the file behind standard output, which would be read without end or overwritten.
    pub fn check_is_not_output(&self) -> io::Result<()> {
        // A folder has passed over it already. To open a named pipe would disturb its writer.
        let output = output::file().filter(|_| !self.is_in_folder && self.size().is_some());
        let handle =
            || if self.is_stdin() { Handle::stdin() } else { Handle::from_path(&self.path) };
        if output.is_some_and(|output| handle().is_ok_and(|input| input == *output)) {
            return Err(io::Error::other("this file is also the output; write to another file"));
        }
        Ok(())
    }

    pub fn open(&self) -> io::Result<File> {
        self.check_is_not_output()?;
        if !self.is_stdin() {
            return File::open(&self.path).map_err(|error| self.explain(error));
        }
        crate::waiting::announce();
        #[cfg(windows)]
        if io::IsTerminal::is_terminal(&io::stdin()) {
            return typed_text();
        }
        let file = stdin_file()?;
        // With more room in a pipe, its writer goes on while we search. It may be no pipe.
        #[cfg(target_os = "linux")]
        let _ = rustix::pipe::fcntl_setpipe_size(&file, 1 << 20);
        Ok(file)
    }

    /// Windows answers a directory with "access is denied", and a wildcard with "incorrect syntax".
    pub fn explain(&self, error: io::Error) -> io::Error {
        #[cfg(windows)]
        if crate::wildcards::is_pattern(&self.path) {
            return io::Error::new(io::ErrorKind::NotFound, "no file has such a name");
        }
        if cfg!(windows) && self.is_folder() {
            let message = "this is a directory; name the files in it";
            return io::Error::new(io::ErrorKind::IsADirectory, message);
        }
        error
    }

    pub fn document(&self, options: ReadOptions) -> datapath::Result<Document<'static, File>> {
        if let Some(error) = self.failure.lock().ok().and_then(|mut failure| failure.take()) {
            return Err(error);
        }
        // Even when it is a file, standard input has one offset for all who read it.
        let document = if self.is_stdin() {
            Document::from_reader(self.open()?)
        } else {
            Document::from_file(self.open()?)?
        };
        let options = options.allow_empty(self.is_in_folder);
        let document = document
            .with_file_name(&self.path)
            .with_options(options)
            .with_monitor(&self.monitor)
            .with_name(self.name());
        match self.range.clone() {
            Some(range) => document.lines_in(range),
            None => Ok(document),
        }
    }
}

/// A file's name with an escape for each character that would steer a terminal or cannot be seen.
pub fn printable(path: &Path) -> String {
    let escape =
        |c: char| if is_unseen(c) { c.escape_default().to_string() } else { c.to_string() };
    path.to_string_lossy().chars().map(escape).collect()
}

/// What is typed at a console, in UTF-8. Read as a file, it would come in the console's code page.
#[cfg(windows)]
fn typed_text() -> io::Result<File> {
    let (reader, mut writer) = io::pipe()?;
    std::thread::Builder::new().spawn(move || io::copy(&mut io::stdin(), &mut writer))?;
    Ok(std::os::windows::io::OwnedHandle::from(reader).into())
}

/// Standard input without the standard library's buffer, which would only add a copy.
fn stdin_file() -> io::Result<File> {
    #[cfg(not(windows))]
    let handle = std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned();
    #[cfg(windows)]
    let handle = std::os::windows::io::AsHandle::as_handle(&io::stdin()).try_clone_to_owned();
    handle.map(File::from)
}
