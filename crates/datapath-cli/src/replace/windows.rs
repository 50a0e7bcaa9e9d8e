//! Renames onto a file on Windows, which refuses that while the file is read-only or open.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::Path;

use super::{RETRIES, RETRY_PAUSE, version};

const SHARING_VIOLATION: i32 = 32;

pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    let permissions = to.metadata().map(|metadata| metadata.permissions());
    let Some(read_only) = permissions.ok().filter(fs::Permissions::readonly) else {
        return rename_once_closed(from, to);
    };
    let mut writable = read_only.clone();
    #[expect(clippy::permissions_set_readonly_false, reason = "on Windows it is only a flag")]
    writable.set_readonly(false);
    fs::set_permissions(to, writable.clone())?;
    rename_once_closed(from, to).inspect_err(|_| {
        drop(fs::set_permissions(to, read_only));
        // It has the old file's flag, with which it could not be removed.
        drop(fs::set_permissions(from, writable));
    })
}

/// Virus scanners, indexers and rival edits all open a file for a moment.
fn rename_once_closed(from: &Path, to: &Path) -> io::Result<()> {
    let current = || to.metadata().ok().map(|metadata| version(&metadata));
    let before = current();
    for _ in 0..RETRIES {
        match fs::rename(from, to) {
            Err(error)
                if error.kind() == ErrorKind::PermissionDenied
                    || error.raw_os_error() == Some(SHARING_VIOLATION) => {}
            outcome => return outcome,
        }
        std::thread::sleep(RETRY_PAUSE);
        if current() != before {
            return Err(io::Error::other("another program is writing to it"));
        }
    }
    Err(io::Error::other("another program has it open, or this user may not replace it"))
}
