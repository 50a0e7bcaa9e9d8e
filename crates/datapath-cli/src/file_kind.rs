//! Tells regular files from pipes and devices. Windows gives a pipe the metadata of a file, and a
//! device none.

use std::fs::File;
use std::path::{Component, Path, Prefix};

/// The size of `file`, if it is a regular one.
pub fn regular_size(file: &File) -> Option<u64> {
    #[cfg(windows)]
    winapi_util::file::typ(file).ok().filter(|kind| kind.is_disk())?;
    file.metadata().ok().filter(|metadata| metadata.is_file()).map(|metadata| metadata.len())
}

/// Whether `path` is a name such as `NUL` or `\\.\pipe\logs` on Windows. To ask for the metadata
/// of such a pipe would use up its connection.
pub fn names_device(path: &Path) -> bool {
    cfg!(windows)
        && std::path::absolute(path).is_ok_and(|path| match path.components().next() {
            Some(Component::Prefix(prefix)) => matches!(prefix.kind(), Prefix::DeviceNS(_)),
            _ => false,
        })
}
