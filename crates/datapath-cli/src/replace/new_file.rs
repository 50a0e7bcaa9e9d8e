//! The file of `--output`, which takes the place of any old one only once it is whole.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use super::temporary::Temporary;
use super::{because, carry_over, create_private, may_write, no_room, sync, sync_folder};
use crate::file_kind::names_device;

pub struct NewFile {
    pub file: File,
    /// None for a device or a pipe, which is written as it is.
    waiting: Option<(Temporary, PathBuf)>,
}

impl NewFile {
    pub fn create(path: &Path) -> io::Result<Self> {
        if names_device(path) {
            return Ok(Self { file: File::options().write(true).open(path)?, waiting: None });
        }
        // A symbolic link stays as it is.
        let target = match path.metadata() {
            Ok(old) if !old.is_file() => {
                return Ok(Self { file: File::create(path)?, waiting: None });
            }
            Ok(old) if old.permissions().readonly() || !may_write(path) => {
                return Err(io::Error::other("it is protected, so it is left as it was"));
            }
            Ok(_) => fs::canonicalize(path)?,
            Err(_) => std::path::absolute(path)?,
        };
        let folder = target.parent().unwrap_or(&target);
        let (file, temporary) = create_private(folder).map_err(|error| no_room(&target, &error))?;
        Ok(Self { file, waiting: Some((temporary, target)) })
    }

    /// Gives it its name, and the access of the old file or of any new one. Returns warnings.
    pub fn finish(self) -> io::Result<Vec<String>> {
        let Some((temporary, target)) = self.waiting else { return Ok(Vec::new()) };
        let folder = target.parent().unwrap_or(&target);
        let warnings = match File::open(&target) {
            Ok(old) => carry_over(&target, &old, &self.file),
            Err(_) => usual_permissions(folder)
                .and_then(|it| self.file.set_permissions(it))
                .map(|()| Vec::new()),
        };
        let finished = warnings.and_then(|warnings| {
            sync(&self.file)?;
            drop(self.file);
            temporary.rename(&target).map(|()| warnings)
        });
        finished
            .inspect(|_| sync_folder(folder))
            .map_err(|error| because("it is left as it was", &error))
    }
}

/// Those that a new file gets in `folder`, by the umask or by the folder's ACL.
fn usual_permissions(folder: &Path) -> io::Result<fs::Permissions> {
    let create = |path: &Path| File::create_new(path);
    let probe =
        tempfile::Builder::new().prefix(".datapath-").suffix(".tmp").make_in(folder, create)?;
    Ok(probe.as_file().metadata()?.permissions())
}
