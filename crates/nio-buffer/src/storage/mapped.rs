//! Files mapped into memory.

use core::num::NonZero;
use core::ops::{Deref, Range};
use core::ptr::NonNull;
use std::format;
use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};

use memmap2::{MmapOptions, MmapRaw};

use super::Window;
use super::heap::owned_bytes_storage;
use super::raw::{Raw, RawMut, Release, Unaliased};
use crate::buffer::Origin;
use crate::{ByteBuffer, Error};

/// The smallest page of any supported system.
const MIN_PAGE: NonZero<usize> = NonZero::new(4096).unwrap();

/// What a mapping may do to its file.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MapMode {
    /// Writes fail. The file must be open for reading.
    ReadOnly,
    /// Writes reach the file, which must be open for reading and writing.
    ReadWrite,
    /// Writes go to private copies of the pages. As in Java, the file must be open for reading
    /// and writing.
    Private,
}

/// Storage in a file mapped by [`ByteBuffer::map`]. It outlives the file handle.
#[derive(Debug)]
pub struct Mapped {
    state: State,
    mode: MapMode,
}

#[derive(Debug)]
enum State {
    Live(MmapRaw),
    /// Systems do not map zero bytes.
    Empty,
    Freed,
}

/// # Mapping files
impl ByteBuffer<Mapped> {
    /// Maps `size` bytes of `file` from `offset`, which need not be aligned. Any size that the
    /// address space holds will do, 0 included. A range that ends past the end of a writable file
    /// extends it, in every mode.
    ///
    /// ```
    /// use nio_buffer::{ByteBuffer, MapMode};
    ///
    /// let file = tempfile::tempfile()?;
    /// // SAFETY: nothing else can reach this unnamed file.
    /// let mut mapped = unsafe { ByteBuffer::map(&file, MapMode::ReadWrite, 0, 8)? };
    /// mapped.put(0xCAFE_BABE_u32)?.force()?;
    /// assert_eq!(file.metadata()?.len(), 8);
    /// # Ok::<(), std::io::Error>(())
    /// ```
    ///
    /// # Safety
    ///
    /// While the memory is mapped, whether in this buffer or in one made from it, the file must
    /// not be truncated, and nothing else may change the mapped range: no other process, no write
    /// to the file and no second mapping. If this mapping is written in `ReadWrite` mode, no
    /// second mapping of the range may be in use either.
    ///
    /// Mappings that are at once turned [`into_shared`](Self::into_shared) never lend their
    /// memory. Those may overlap, and the file may be written, all from the one thread. A copy
    /// between two of them over the same part of the file gives unspecified bytes.
    ///
    /// # Errors
    ///
    /// [`PermissionDenied`](ErrorKind::PermissionDenied) if the file is not open as the mode
    /// needs; [`UnexpectedEof`](ErrorKind::UnexpectedEof) if the range ends past a file that
    /// cannot be written; [`InvalidInput`](ErrorKind::InvalidInput) if the range is too large or
    /// the file is not a regular one; or the system's error. The file keeps its length.
    pub unsafe fn map(file: &File, mode: MapMode, offset: u64, size: usize) -> io::Result<Self> {
        let end = offset
            .checked_add(size as u64)
            .filter(|&end| i64::try_from(end).is_ok() && isize::try_from(size).is_ok())
            .ok_or_else(|| invalid(format!("cannot map {size} bytes at offset {offset}")))?;
        let len = regular_file_len(file)?;
        let writable = check_access(file, mode)?;
        if end > len {
            if !writable {
                let message = format!("cannot map up to byte {end} of a read-only file of {len}");
                return Err(io::Error::new(ErrorKind::UnexpectedEof, message));
            }
            file.set_len(end)?;
        }

        let mut options = MmapOptions::new();
        options.offset(offset).len(size);
        let state = match mode {
            _ if size == 0 => Ok(State::Empty),
            MapMode::ReadOnly => options.map_raw_read_only(file).map(State::Live),
            MapMode::ReadWrite => options.map_raw(file).map(State::Live),
            MapMode::Private => {
                // SAFETY: the caller keeps the file from changing.
                unsafe { options.map_copy(file) }.map(|map| State::Live(map.into()))
            }
        };
        if state.is_err() && end > len {
            file.set_len(len)?;
        }
        let window = Window::whole(Mapped { state: state?, mode }, mode == MapMode::ReadOnly);
        Ok(Self::new(window, Origin::Direct))
    }

    /// Maps the whole of `file`.
    ///
    /// # Safety
    ///
    /// As for [`map`](Self::map).
    ///
    /// # Errors
    ///
    /// As for [`map`](Self::map).
    pub unsafe fn map_file(file: &File, mode: MapMode) -> io::Result<Self> {
        let len = regular_file_len(file)?;
        let size = usize::try_from(len).map_err(|_| invalid(format!("cannot map {len} bytes")))?;
        // SAFETY: the caller's duties are the same.
        unsafe { Self::map(file, mode, 0, size) }
    }
}

fn invalid(message: std::string::String) -> io::Error {
    io::Error::new(ErrorKind::InvalidInput, message)
}

/// Pipes and devices report no length, so a mapping of one could not be kept within it.
fn regular_file_len(file: &File) -> io::Result<u64> {
    let irregular = || invalid("only a regular file can be mapped".into());
    // There a pipe has the metadata of a file, and a device has none.
    #[cfg(windows)]
    if !winapi_util::file::typ(file)?.is_disk() {
        return Err(irregular());
    }
    let metadata = file.metadata()?;
    if metadata.is_file() { Ok(metadata.len()) } else { Err(irregular()) }
}

/// Checks that the file is open as `mode` needs, and returns whether it is writable. Empty reads
/// and writes fail on a handle without that access, and otherwise do nothing.
fn check_access(mut file: &File, mode: MapMode) -> io::Result<bool> {
    let (readable, writable) = (file.read(&mut []).is_ok(), file.write(&[]).is_ok());
    if readable && (writable || mode == MapMode::ReadOnly) {
        return Ok(writable);
    }
    let access = if readable { "writing" } else { "reading" };
    let message = format!("a {mode:?} mapping needs the file open for {access}");
    Err(io::Error::new(ErrorKind::PermissionDenied, message))
}

/// Each `range` is in bytes and lies within the mapping.
impl Mapped {
    pub(crate) fn flush(&self, range: Range<usize>) -> io::Result<()> {
        match self.live(&range) {
            Some(map) if self.mode == MapMode::ReadWrite => {
                map.flush_range(range.start, range.len())
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn load(&self, range: Range<usize>) {
        let Some(map) = self.live(&range) else { return };
        // Only a hint that starts read-ahead: the reads below do the loading.
        #[cfg(unix)]
        let _ = map.advise_range(memmap2::Advice::WillNeed, range.start, range.len());
        for index in a_byte_of_each_page(range) {
            // SAFETY: `live` checked that the range lies within the mapping.
            unsafe { map.as_ptr().add(index).read_volatile() };
        }
    }

    pub(crate) fn is_loaded(&self, range: Range<usize>) -> bool {
        self.live(&range).is_none_or(|map| is_resident(map, range))
    }

    /// The mapping, if `range` is a part of it that is not empty.
    fn live(&self, range: &Range<usize>) -> Option<&MmapRaw> {
        match &self.state {
            State::Live(map) if !range.is_empty() && range.end <= map.len() => Some(map),
            _ => None,
        }
    }

    #[inline]
    fn check_writable(&self) -> Result<(), Error> {
        if self.mode == MapMode::ReadOnly { Err(Error::ReadOnly) } else { Ok(()) }
    }
}

/// Indexes within `range` that touch all of its pages, wherever those begin.
fn a_byte_of_each_page(mut range: Range<usize>) -> impl Iterator<Item = usize> {
    let last = range.next_back();
    range.step_by(MIN_PAGE.get()).chain(last)
}

#[cfg(any(target_os = "linux", target_os = "android", target_os = "freebsd", target_os = "macos"))]
fn is_resident(map: &MmapRaw, range: Range<usize>) -> bool {
    const BATCH: usize = 4096;
    // SAFETY: asking for the page size has no requirements.
    let Ok(page) = usize::try_from(unsafe { libc::sysconf(libc::_SC_PAGESIZE) }) else {
        return false;
    };
    let start = map.as_mut_ptr().wrapping_add(range.start);
    let lead = start.addr() % page;
    let len = lead + range.len();
    (0..len).step_by(BATCH * page).all(|done| {
        let mut pages = [0_u8; BATCH];
        let part = (len - done).min(BATCH * page);
        let address = start.wrapping_sub(lead).wrapping_add(done);
        // SAFETY: the call writes one byte for each page of `part`, so at most `BATCH`.
        let status = unsafe { libc::mincore(address.cast(), part, pages.as_mut_ptr().cast()) };
        status == 0 && pages[..part.div_ceil(page)].iter().all(|page| page & 1 == 1)
    })
}

#[cfg(not(any(
    target_os = "linux",
    target_os = "android",
    target_os = "freebsd",
    target_os = "macos"
)))]
fn is_resident(_map: &MmapRaw, _range: Range<usize>) -> bool {
    false
}

// SAFETY: the mapping has a fixed length, and the caller of `map` keeps the file that long.
unsafe impl Raw for Mapped {
    type Pin = ();

    #[inline]
    fn memory(this: &Self) -> Result<NonNull<[u8]>, Error> {
        let (start, len) = match &this.state {
            State::Live(map) => (NonNull::new(map.as_mut_ptr()), map.len()),
            State::Empty => (Some(NonNull::without_provenance(MIN_PAGE)), 0),
            State::Freed => (None, 0),
        };
        Ok(NonNull::slice_from_raw_parts(start.ok_or(Error::Freed)?, len))
    }
}

// SAFETY: the pages are writable except in `ReadOnly` mode, whose window is read-only.
unsafe impl RawMut for Mapped {
    #[inline]
    fn memory_mut(this: &mut Self) -> Result<NonNull<[u8]>, Error> {
        Self::memory(this)
    }
}

// SAFETY: the caller of `map` keeps everything else away from the mapped range.
unsafe impl Unaliased for Mapped {}

owned_bytes_storage!(Mapped);

impl Release for Mapped {
    fn free(this: &mut Self) -> Result<(), Error> {
        this.state = State::Freed;
        Ok(())
    }

    fn mapping(this: &Self) -> Option<impl Deref<Target = Self>> {
        Some(this)
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::*;

    #[test]
    fn loading_reads_every_page_of_its_range_and_no_byte_outside() {
        let read = |range| Vec::from_iter(a_byte_of_each_page(range));
        assert_eq!(read(7..8), [7]);
        assert_eq!(read(0..4096), [0, 4095]);
        assert_eq!(read(0..4097), [0, 4096]);
        assert_eq!(read(4095..8193), [4095, 8191, 8192]);
    }

    /// The mapping is longer than its file, so reading one byte too many is a bus error.
    #[test]
    #[cfg(all(target_os = "linux", not(miri)))]
    fn loading_stops_at_the_end_of_its_range() -> io::Result<()> {
        const WHOLE_PAGES: usize = 1 << 16;
        let file = tempfile::tempfile()?;
        file.set_len(WHOLE_PAGES as u64)?;
        let map = MmapOptions::new().len(2 * WHOLE_PAGES).map_raw_read_only(&file)?;
        let mapped = Mapped { state: State::Live(map), mode: MapMode::ReadOnly };
        mapped.load(1..WHOLE_PAGES);
        assert!(mapped.is_loaded(0..WHOLE_PAGES));
        assert!(!mapped.is_loaded(0..WHOLE_PAGES + 1));
        // A range that passes the mapping's end is not read at all.
        mapped.load(WHOLE_PAGES..2 * WHOLE_PAGES + 1);
        Ok(())
    }
}
