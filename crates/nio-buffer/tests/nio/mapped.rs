//! Mapped files.
#![allow(unsafe_code)]

use std::fs::{self, File};
use std::io::{self, ErrorKind};

use nio_buffer::MapMode::{Private, ReadOnly, ReadWrite};
use nio_buffer::{ByteBuffer, Error, MapMode, Mapped};
use tempfile::NamedTempFile;

use crate::TestResult;

pub fn map(file: &File, mode: MapMode, offset: u64, size: usize) -> io::Result<ByteBuffer<Mapped>> {
    // SAFETY: each test has its own files, and changes a mapped range only through that mapping
    // or, from its one thread, through shared ones.
    unsafe { ByteBuffer::map(file, mode, offset, size) }
}

pub fn scratch(size: usize) -> ByteBuffer<Mapped> {
    map(&tempfile::tempfile().unwrap(), ReadWrite, 8, size).unwrap()
}

fn file_of(content: &[u8]) -> io::Result<NamedTempFile> {
    let file = NamedTempFile::new()?;
    fs::write(&file, content).map(|()| file)
}

#[test]
fn only_read_write_changes_reach_the_file() -> TestResult {
    let file = file_of(b"abcdef")?;
    let mut read_only = map(&File::open(&file)?, ReadOnly, 1, 4)?;
    assert_eq!(read_only.as_slice()?, b"bcde");
    let errors =
        [read_only.put(0_u8).err(), read_only.as_mut_slice().err(), read_only.slice_mut().err()];
    assert_eq!(errors, [Some(Error::ReadOnly); 3]);
    assert_eq!(read_only.into_shared().duplicate()?.put(0_u8).err(), Some(Error::ReadOnly));

    let mut private = map(file.as_file(), Private, 1, 4)?;
    private.put_at(0, b'P')?.force()?;
    assert_eq!((private.as_slice()?, &fs::read(&file)?[..]), (&b"Pcde"[..], &b"abcdef"[..]));
    drop(private);

    map(file.as_file(), ReadWrite, 5, 3)?.put(b'W')?.force_range(0, 1)?;
    assert_eq!(fs::read(&file)?, b"abcdeW\0\0");
    Ok(())
}

#[test]
fn every_mode_extends_a_writable_file_and_maps_an_empty_one() -> TestResult {
    for mode in [ReadOnly, ReadWrite, Private] {
        let file = tempfile::tempfile()?;
        // SAFETY: nothing else can reach the file, and nothing is mapped of it.
        let empty = unsafe { ByteBuffer::map_file(&file, mode)? };
        empty.force()?;
        assert!(empty.is_loaded()? && empty.is_direct() && empty.into_bytes()?.is_empty());

        assert_eq!(map(&file, mode, 5000, 0)?.capacity(), 0);
        assert_eq!(file.metadata()?.len(), 5000);
        assert_eq!(map(&file, mode, 4999, 3)?.as_slice()?, [0; 3]);
        assert_eq!(file.metadata()?.len(), 5002);
    }
    Ok(())
}

#[test]
fn a_refused_mapping_says_why_and_leaves_the_file_alone() -> TestResult {
    let file = file_of(b"abc")?;
    let (reading, writing) = (File::open(&file)?, File::options().write(true).open(&file)?);
    let both = file.as_file();
    let cases = [
        (&reading, ReadWrite, 0, 9, "a ReadWrite mapping needs the file open for writing"),
        (&reading, Private, 0, 0, "a Private mapping needs the file open for writing"),
        (&writing, ReadOnly, 0, 9, "a ReadOnly mapping needs the file open for reading"),
        (&reading, ReadOnly, 1, 3, "cannot map up to byte 4 of a read-only file of 3"),
        (both, ReadWrite, u64::MAX, 2, "cannot map 2 bytes at offset 18446744073709551615"),
    ];
    for (handle, mode, offset, size, message) in cases {
        assert_eq!(map(handle, mode, offset, size).unwrap_err().to_string(), message);
    }
    for size in [usize::MAX, isize::MAX as usize] {
        assert!(map(both, ReadWrite, 0, size).is_err());
    }
    assert_eq!(fs::read(&file)?, b"abc");
    Ok(())
}

#[test]
#[cfg(unix)]
fn a_folder_is_refused() -> TestResult {
    let folder = tempfile::tempdir()?;
    let error = map(&File::open(&folder)?, ReadOnly, 0, 1).unwrap_err();
    assert_eq!(error.to_string(), "only a regular file can be mapped");
    Ok(())
}

#[test]
#[cfg(all(unix, target_pointer_width = "64"))]
fn a_sparse_file_past_four_gibibytes_is_one_buffer() -> TestResult {
    use std::io::{Read, Seek, SeekFrom};
    const FAR: usize = (4 << 30) + 4093;
    let mut file = tempfile::tempfile()?;
    let mut whole = map(&file, ReadWrite, 0, FAR + 8)?;
    whole.set_position(FAR)?.put(0x0102_0304_0506_0708_u64)?.force_range(FAR, 8)?;
    assert_eq!(whole.set_position(1)?.as_view::<u32>()?.get_at(FAR / 4)?, 0x0102_0304);
    whole.free()?;

    assert_eq!(map(&file, ReadOnly, FAR as u64 + 6, 2)?.get::<u16>()?, 0x0708);
    let mut tail = Vec::new();
    file.seek(SeekFrom::Start(FAR as u64))?;
    file.read_to_end(&mut tail)?;
    assert_eq!(tail, [1, 2, 3, 4, 5, 6, 7, 8]);
    Ok(())
}

#[test]
fn force_is_bounded_by_the_capacity_of_the_slice() -> TestResult {
    let mut slice = scratch(100).into_shared().slice_at(10, 20)?;
    slice.set_limit(0)?.force_range(0, 20)?;
    for (index, len) in [(1, 20), (usize::MAX, 2)] {
        let error = slice.force_range(index, len).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidInput);
        assert_eq!(error.downcast::<Error>()?, Error::OutOfBounds { index, len, bound: 20 });
    }
    Ok(())
}

#[test]
#[cfg(target_os = "linux")]
fn loading_makes_the_pages_resident() -> TestResult {
    let hole = scratch(17 << 20);
    assert!(!hole.is_loaded()?);
    hole.load()?;
    assert!(hole.is_loaded()?);
    Ok(())
}

#[test]
fn freeing_unmaps_for_every_alias() -> TestResult {
    let mut own = scratch(16);
    own.free()?;
    crate::shared::assert_freed(&mut own);

    let mut parent = scratch(16).into_shared();
    parent.slice()?.free()?;
    crate::shared::assert_freed(&mut parent);
    assert_eq!(parent.force().unwrap_err().downcast::<Error>()?, Error::Freed);
    assert_eq!((parent.load(), parent.is_loaded()), (Err(Error::Freed), Err(Error::Freed)));
    Ok(())
}

#[test]
fn two_shared_mappings_of_one_file_see_each_other() -> TestResult {
    let file = tempfile::tempfile()?;
    let mut first = map(&file, ReadWrite, 0, 8)?.into_shared();
    let mut second = map(&file, ReadWrite, 4, 4)?.into_shared();
    first.put_at(4, 7_u32)?.free()?;
    assert_eq!(second.get::<u32>()?, 7);
    Ok(())
}

/// How many KiB of a mapping the system has not yet written to the device.
#[cfg(target_os = "linux")]
fn dirty_kib(mapped: &ByteBuffer<Mapped>) -> Result<u64, Box<dyn std::error::Error>> {
    let (mappings, start) = (fs::read_to_string("/proc/self/smaps")?, mapped.base_address()?);
    let own = mappings.lines().skip_while(|line| !line.starts_with(&format!("{start:08x}-")));
    let dirty: Vec<_> = own.filter_map(|line| line.split_once("_Dirty:")).take(2).collect();
    assert_eq!(dirty.len(), 2, "there is a shared and a private count");
    dirty.iter().map(|(_, kib)| Ok(kib.trim_end_matches("kB").trim().parse::<u64>()?)).sum()
}

/// A file system in memory has no device, so the measure is what syncing the file achieves.
#[test]
#[cfg(target_os = "linux")]
fn forcing_leaves_nothing_for_a_sync_to_write() -> TestResult {
    let file = tempfile::tempfile()?;
    let mut mapped = map(&file, ReadWrite, 0, 1 << 17)?;
    mapped.put_at(0, 1_u8)?.put_at(1 << 16, 1_u8)?.force()?;
    let after_force = dirty_kib(&mapped)?;
    file.sync_all()?;
    assert_eq!(after_force, dirty_kib(&mapped)?);
    Ok(())
}
