//! Makes the edits of one file take turns.
//!
//! The lock is on an empty file beside the edited one. A lock on the edited file itself would
//! wait for ever under `flock FILE datapath …`, and on Windows it would keep readers out.
//!
//! Whoever holds the lock removes that file before letting go, so a lock counts only if its file
//! still has the name afterwards. One that a killed process left behind is simply taken over.

use std::fs::{File, OpenOptions, TryLockError};
use std::io::{self, ErrorKind, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use super::temporary::{self, Temporary};
use super::{RETRIES, RETRY_PAUSE, Warn, is_at, no_room};
use crate::input::printable;

/// How long a wait may last before a terminal is told why.
const SILENT_WAIT: Duration = Duration::from_secs(1);

/// The fields are dropped in this order, so the name goes while the lock is still held.
pub struct Lock {
    _name: Temporary,
    _file: File,
}

enum Attempt {
    Held(Lock),
    /// The file system has no locks.
    Unlocked(Lock, io::Error),
    Busy(File),
    /// The last holder has just removed the file.
    Gone,
}

impl Lock {
    /// Waits until no other edit of `target` is under way.
    pub fn acquire(target: &Path, warn: Warn<'_>) -> io::Result<Self> {
        let path = lock_path(target);
        let mut refusals = 0;
        loop {
            match attempt(&path) {
                Ok(Attempt::Held(lock)) => return Ok(lock),
                Ok(Attempt::Unlocked(lock, cause)) => {
                    warn(&format!(
                        "it cannot be locked, so other edits do not wait for this one: {cause}"
                    ));
                    return Ok(lock);
                }
                Ok(Attempt::Busy(file)) => wait_for(&file, warn)?,
                Ok(Attempt::Gone) => {}
                Err(error) => {
                    let is_taken = path.symlink_metadata().is_ok();
                    // If the name is free, its holder may have removed it since the refusal.
                    let allowed = if is_taken || cfg!(windows) { RETRIES } else { 2 };
                    if error.kind() == ErrorKind::PermissionDenied && refusals < allowed {
                        refusals += 1;
                        std::thread::sleep(RETRY_PAUSE);
                    } else if is_taken {
                        // The form that `canonicalize` gives on Windows is one that `del` refuses.
                        let name = printable(&path).replace(r"\\?\UNC", r"\").replace(r"\\?\", "");
                        return Err(io::Error::other(format!(
                            "its lock {name} cannot be used: {error}; remove that if no edit is running"
                        )));
                    } else {
                        return Err(no_room(target, &error));
                    }
                }
            }
        }
    }
}

/// Long names are cut to fit the file system. Files that then share a lock only wait more.
fn lock_path(target: &Path) -> PathBuf {
    let name = target.file_name().unwrap_or_default().to_string_lossy();
    target.with_file_name(format!(".datapath-{}.lock", &name[..name.floor_char_boundary(100)]))
}

/// Never waits, since a signal cannot end the process while the registry is held.
fn attempt(path: &Path) -> io::Result<Attempt> {
    let mut registry = temporary::registry();
    let file = match create(path) {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => match open(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Attempt::Gone),
            opened => opened?,
        },
        created => created?,
    };
    let failure = match file.try_lock() {
        Err(TryLockError::WouldBlock) => return Ok(Attempt::Busy(file)),
        Err(TryLockError::Error(error)) => Some(error),
        Ok(()) if is_at(&file, path)? => None,
        Ok(()) => return Ok(Attempt::Gone),
    };
    let lock = Lock { _name: registry.adopt(path.into()), _file: file };
    Ok(match failure {
        Some(cause) => Attempt::Unlocked(lock, cause),
        None => Attempt::Held(lock),
    })
}

fn create(path: &Path) -> io::Result<File> {
    let file = File::create_new(path)?;
    // Other users' edits must be able to open it, whatever the umask. Not every file system has modes.
    #[cfg(unix)]
    drop(file.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o644)));
    Ok(file)
}

fn open(path: &Path) -> io::Result<File> {
    let mut options = OpenOptions::new();
    // In a shared folder, anything may stand under this name.
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::custom_flags(
        &mut options,
        libc::O_NOFOLLOW | libc::O_NONBLOCK,
    );
    // NFS locks only what is open for writing, but another user's lock can only be read.
    let file =
        options.read(true).write(true).open(path).or_else(|_| options.write(false).open(path))?;
    let metadata = file.metadata()?;
    // It will be removed, so it must not be someone's data.
    if metadata.is_file() && metadata.len() == 0 {
        Ok(file)
    } else {
        Err(io::Error::other("it is not an empty file"))
    }
}

fn wait_for(file: &File, warn: Warn<'_>) -> io::Result<()> {
    std::thread::scope(|scope| {
        let (_until_done, done) = mpsc::channel::<()>();
        if io::stderr().is_terminal() {
            // Without a thread the wait is silent, which is no reason to fail.
            drop(std::thread::Builder::new().spawn_scoped(scope, move || {
                if done.recv_timeout(SILENT_WAIT) == Err(RecvTimeoutError::Timeout) {
                    warn("waiting for another edit of it to end");
                }
            }));
        }
        file.lock()
    })
}
