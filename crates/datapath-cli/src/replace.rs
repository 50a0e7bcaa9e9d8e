//! Replaces a file so that it is whole at every moment, old or new.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::input::Input;

/// A new file beside an old one. Dropping it leaves the old one alone.
pub struct Replacement {
    new: NamedTempFile,
    /// The old file, with every symbolic link followed.
    target: PathBuf,
    old: Metadata,
}

impl Replacement {
    pub fn beside(input: &Input) -> io::Result<Self> {
        let not_a_file = || io::Error::other("--in-place needs a regular file");
        if input.is_stdin() || !input.path().metadata()?.is_file() {
            return Err(not_a_file());
        }
        let target = fs::canonicalize(input.path())?;
        let old = target.metadata()?;
        // Only its owner can read it until it is complete.
        let new = tempfile::Builder::new()
            .prefix(".datapath-")
            .suffix(".tmp")
            .tempfile_in(target.parent().ok_or_else(not_a_file)?)
            .map_err(|error| because("no new file can be written beside it", &error))?;
        Ok(Self { new, target, old })
    }

    pub fn file(&mut self) -> &mut File {
        self.new.as_file_mut()
    }

    /// Gives the new file the old one's owner and permissions, syncs it, and renames it.
    pub fn commit(self) -> io::Result<()> {
        let unchanged = |error: io::Error| because("it is left as it was", &error);
        let file = self.new.as_file();
        keep_owner(file, &self.old);
        file.set_permissions(self.old.permissions())
            .and_then(|()| file.sync_all())
            .map_err(unchanged)?;
        let now = self.target.metadata().map_err(unchanged)?;
        if (now.len(), now.modified().ok()) != (self.old.len(), self.old.modified().ok()) {
            return Err(io::Error::other("it was changed during the edit, so it is not replaced"));
        }
        self.new.persist(&self.target).map_err(|failure| unchanged(failure.error))?;
        self.target.parent().inspect(|folder| sync_folder(folder));
        Ok(())
    }
}

fn because(outcome: &str, cause: &io::Error) -> io::Error {
    io::Error::new(cause.kind(), format!("{outcome}: {}", cause.kind()))
}

/// Only root may give a file away, but a member of its group may keep the group.
#[cfg(unix)]
fn keep_owner(file: &File, old: &Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    drop(
        fchown(file, Some(old.uid()), Some(old.gid()))
            .or_else(|_| fchown(file, None, Some(old.gid()))),
    );
}

#[cfg(not(unix))]
fn keep_owner(_: &File, _: &Metadata) {}

/// Makes the rename last, where a folder can be synced. The edit has happened either way.
fn sync_folder(folder: &Path) {
    drop(File::open(folder).and_then(|folder| folder.sync_all()));
}
