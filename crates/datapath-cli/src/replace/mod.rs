//! Replaces a file so that it is whole at every moment, old or new, and no rival edit is lost.

#[cfg(unix)]
mod access;
#[cfg(unix)]
mod acl;
mod lock;
mod new_file;
#[cfg(unix)]
mod signals;
mod temporary;
#[cfg(windows)]
mod windows;

use std::fs::{self, File, Metadata};
use std::io;
use std::path::Path;
use std::time::{Duration, SystemTime};

use datapath::{Document, ReadOptions};

use self::lock::Lock;
pub use self::new_file::NewFile;
use self::temporary::Temporary;
use crate::file_kind::names_device;
use crate::input::Input;

/// A rival can close a file to us for a moment, while it creates, reads or removes it.
const RETRIES: u32 = 200;
const RETRY_PAUSE: Duration = Duration::from_millis(10);

/// Takes a warning about the file that is being edited.
type Warn<'a> = &'a (dyn Fn(&str) + Sync);

/// Lets `edit` write a new version of `input`, and puts that in its place unless the edit fails
/// or counts no change. Only `force` replaces a file that is protected or has other names.
///
/// Other edits of the file wait until this returns. Nothing is held afterwards, so a command may
/// call it for one file after another.
pub fn in_place(
    input: &Input,
    options: ReadOptions,
    force: bool,
    warn: Warn<'_>,
    edit: impl FnOnce(Document<'static, File>, &mut File) -> datapath::Result<u64>,
) -> datapath::Result<u64> {
    let not_a_file = || io::Error::other("--in-place needs a regular file");
    let metadata = || input.path().metadata().map_err(|error| input.explain(error));
    if input.is_stdin() || names_device(input.path()) || !metadata()?.is_file() {
        return Err(not_a_file().into());
    }
    // Symbolic links stay as they are, and all of them lead to the same lock.
    let target = fs::canonicalize(input.path())?;
    let folder = target.parent().ok_or_else(not_a_file)?;
    let _lock = Lock::acquire(&target, warn)?;

    // Only under the lock is this the version that the last rival left.
    let old = File::open(&target)?;
    let as_opened = old.metadata()?;
    let (mut new, temporary) = create_private(folder).map_err(|error| no_room(&target, &error))?;
    let document = Document::from_file(old.try_clone()?)?.with_file_name(input.path());
    let changes = edit(document.with_options(options).with_monitor(&input.monitor), &mut new)?;
    if changes == 0 {
        return Ok(0);
    }
    if !force {
        require_replaceable(&target, &old)?;
    }

    let warnings = carry_over(&target, &old, &new)
        .and_then(|warnings| sync(&new).map(|()| warnings))
        .map_err(|error| because("it is left as it was", &error))?;
    drop(new);
    require_unchanged(&target, old, &as_opened)?;
    temporary.rename(&target).map_err(|error| match error.kind() {
        io::ErrorKind::ResourceBusy if cfg!(unix) => mount_point(),
        _ => because("it is left as it was", &error),
    })?;
    sync_folder(folder);
    warnings.iter().for_each(|warning| warn(warning));
    Ok(changes)
}

/// A new file that only its owner can open.
fn create_private(folder: &Path) -> io::Result<(File, Temporary)> {
    let mut registry = temporary::registry();
    let created =
        tempfile::Builder::new().prefix(".datapath-").suffix(".tmp").tempfile_in(folder)?;
    let (file, path) = created.keep().map_err(|failure| failure.error)?;
    Ok((file, registry.adopt(path)))
}

/// A rename needs only a writable folder, so it would get past what protects the file itself. It
/// would also leave the old content, and any secret that was removed, under the file's other names.
fn require_replaceable(target: &Path, file: &File) -> io::Result<()> {
    let obstacle = match links(file)?.saturating_sub(1) {
        _ if file.metadata()?.permissions().readonly() => "it is read-only".into(),
        _ if !may_write(target) => "this user may not write it".into(),
        0 => return Ok(()),
        1 => "1 other hard link would keep the old content".into(),
        links => format!("{links} other hard links would keep the old content"),
    };
    Err(io::Error::other(format!("{obstacle}, so it is left as it was; --force replaces it")))
}

#[cfg(unix)]
fn links(file: &File) -> io::Result<u64> {
    Ok(std::os::unix::fs::MetadataExt::nlink(&file.metadata()?))
}

#[cfg(windows)]
fn links(file: &File) -> io::Result<u64> {
    Ok(winapi_util::file::information(file)?.number_of_links())
}

#[cfg(unix)]
fn may_write(path: &Path) -> bool {
    rustix::fs::access(path, rustix::fs::Access::WRITE_OK) != Err(rustix::io::Errno::ACCESS)
}

#[cfg(windows)]
fn may_write(path: &Path) -> bool {
    let opened = File::options().write(true).open(path);
    !opened.is_err_and(|error| error.kind() == io::ErrorKind::PermissionDenied)
}

/// Gives `new` what `old` has beside its content. Returns a warning for each thing that it cannot.
#[cfg(unix)]
fn carry_over(target: &Path, old: &File, new: &File) -> io::Result<Vec<String>> {
    access::copy(target, old, new)
}

#[cfg(windows)]
fn carry_over(_: &Path, old: &File, new: &File) -> io::Result<Vec<String>> {
    new.set_permissions(old.metadata()?.permissions()).map(|()| Vec::new())
}

/// Other programs know nothing of the lock, and may have written to the file or replaced it.
fn require_unchanged(target: &Path, old: File, as_opened: &Metadata) -> io::Result<()> {
    if version(&old.metadata()?) == version(as_opened) && is_at(&old, target)? {
        return Ok(());
    }
    Err(io::Error::other("it was changed during the edit, so it is not replaced"))
}

fn version(metadata: &Metadata) -> (u64, Option<SystemTime>) {
    (metadata.len(), metadata.modified().ok())
}

/// Whether `path` still names the open `file`.
fn is_at(file: &File, path: &Path) -> io::Result<bool> {
    match same_file::Handle::from_path(path) {
        Ok(named) => Ok(named == same_file::Handle::from_file(file.try_clone()?)?),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(false),
        Err(error) => Err(error),
    }
}

/// The error for a folder that takes no new file. Around a mounted file it rarely does, and
/// making it writable would not help.
fn no_room(target: &Path, cause: &io::Error) -> io::Error {
    if is_mount_point(target) {
        mount_point()
    } else {
        because("no new file can be written beside it", cause)
    }
}

fn mount_point() -> io::Error {
    io::Error::new(
        io::ErrorKind::ResourceBusy,
        "it is a mount point, such as a file that is bind-mounted into a container, so it cannot be \
         replaced and is left as it was; mount its folder instead, or leave out --in-place, send the \
         output to another file, and `cp` that over it",
    )
}

#[cfg(target_os = "linux")]
fn is_mount_point(path: &Path) -> bool {
    use rustix::fs::{AtFlags, CWD, StatxAttributes, StatxFlags, statx};
    statx(CWD, path, AtFlags::empty(), StatxFlags::empty())
        .is_ok_and(|status| status.stx_attributes.contains(StatxAttributes::MOUNT_ROOT))
}

#[cfg(not(target_os = "linux"))]
fn is_mount_point(_: &Path) -> bool {
    false
}

/// Joins an outcome and its cause. Common causes are given by their kind alone, since the full text
/// may name a temporary file.
fn because(outcome: &str, cause: &io::Error) -> io::Error {
    let kind = cause.kind();
    let is_told_by_kind = matches!(
        kind,
        io::ErrorKind::PermissionDenied
            | io::ErrorKind::ReadOnlyFilesystem
            | io::ErrorKind::StorageFull
    );
    let cause = if is_told_by_kind { kind.to_string() } else { cause.to_string() };
    io::Error::new(kind, format!("{outcome}: {cause}"))
}

/// Makes what was written last through a power cut.
fn sync(file: &File) -> io::Result<()> {
    match file.sync_all() {
        // There it is `F_FULLFSYNC`, which network shares refuse.
        #[cfg(target_vendor = "apple")]
        Err(error)
            if matches!(
                error.raw_os_error(),
                Some(libc::ENOTSUP | libc::EOPNOTSUPP | libc::ENOTTY | libc::EINVAL)
            ) =>
        {
            Ok(rustix::fs::fsync(file)?)
        }
        outcome => outcome,
    }
}

/// Makes the rename last, where a folder can be synced. The edit has happened either way.
fn sync_folder(folder: &Path) {
    drop(File::open(folder).and_then(|folder| sync(&folder)));
}
