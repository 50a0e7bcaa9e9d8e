//! Files that must not outlive the process, even when a signal ends it.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{fs, io};

static PATHS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// The list of temporary files. A signal waits while it is held, so a file that is created and
/// adopted under it cannot be missed.
pub struct Registry(MutexGuard<'static, Vec<PathBuf>>);

/// If a signal has come, this removes the files and ends the process instead of returning.
pub fn registry() -> Registry {
    let paths = PATHS.lock().unwrap_or_else(PoisonError::into_inner);
    #[cfg(unix)]
    {
        // On a signal the other thread calls this function, and so reaches the clean-up below.
        super::signals::catch(|| drop(registry()));
        if let Some(signal) = super::signals::caught() {
            paths.iter().rev().for_each(|path| drop(fs::remove_file(path)));
            super::signals::end_process(signal);
        }
    }
    Registry(paths)
}

impl Registry {
    pub fn adopt(&mut self, path: PathBuf) -> Temporary {
        self.0.push(path.clone());
        Temporary(path)
    }

    /// Returns whether `path` was listed.
    fn forget(&mut self, path: &Path) -> bool {
        self.0.extract_if(.., |listed| listed == path).count() > 0
    }
}

/// A file that is removed when this is dropped, unless it has been renamed.
pub struct Temporary(PathBuf);

impl Temporary {
    pub fn rename(self, to: &Path) -> io::Result<()> {
        let mut registry = registry();
        #[cfg(unix)]
        fs::rename(&self.0, to)?;
        #[cfg(windows)]
        super::windows::rename(&self.0, to)?;
        registry.forget(&self.0);
        Ok(())
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let mut registry = registry();
        if registry.forget(&self.0) {
            drop(fs::remove_file(&self.0));
        }
    }
}
