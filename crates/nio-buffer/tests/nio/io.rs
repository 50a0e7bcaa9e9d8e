//! The `std::io` traits, scatter and gather.

use std::io::{self, BufRead, ErrorKind, IoSlice, IoSliceMut, Read, Seek, SeekFrom, Write};

use nio_buffer::{ByteBuffer, Error, Gather, Scatter, read_scattered, write_gathered};

use crate::TestResult;

/// A stream whose vectored calls go to a closure, and whose plain ones are never to be used.
struct Vectored<F>(F);

impl<F: FnMut(&mut [IoSliceMut<'_>]) -> io::Result<usize>> Read for Vectored<F> {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        panic!("a plain read")
    }

    fn read_vectored(&mut self, slices: &mut [IoSliceMut<'_>]) -> io::Result<usize> {
        self.0(slices)
    }
}

impl<F: FnMut(&[IoSlice<'_>]) -> io::Result<usize>> Write for Vectored<F> {
    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        panic!("a plain write")
    }

    fn write_vectored(&mut self, slices: &[IoSlice<'_>]) -> io::Result<usize> {
        self.0(slices)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn reader(read: impl FnMut(&mut [IoSliceMut<'_>]) -> io::Result<usize>) -> impl Read {
    Vectored(read)
}

fn writer(write: impl FnMut(&[IoSlice<'_>]) -> io::Result<usize>) -> impl Write {
    Vectored(write)
}

fn cause<T>(result: io::Result<T>) -> Option<Error> {
    result.err()?.downcast().ok()
}

#[test]
fn a_buffer_is_a_stream_up_to_its_limit() -> TestResult {
    let mut buffer = ByteBuffer::allocate(8)?;
    assert_eq!(buffer.write_vectored(&[IoSlice::new(b"ab\n"), IoSlice::new(b"cd")])?, 5);
    assert_eq!(buffer.write_all(b"long").unwrap_err().kind(), ErrorKind::WriteZero);
    assert_eq!((buffer.write(b"efgh")?, buffer.write(b"i")?), (3, 0));

    let mut line = String::new();
    buffer.flip().read_line(&mut line)?;
    assert_eq!(buffer.read_exact(&mut [0; 6]).unwrap_err().kind(), ErrorKind::UnexpectedEof);
    buffer.read_to_string(&mut line)?;
    assert_eq!(line, "ab\ncdefg");
    assert_eq!(cause(buffer.into_read_only().write(b"")), Some(Error::ReadOnly));
    Ok(())
}

#[test]
fn seeking_stays_between_zero_and_the_limit() -> TestResult {
    let mut buffer = ByteBuffer::wrap_range([0; 8], 0, 6)?;
    assert_eq!((buffer.seek(SeekFrom::End(-1))?, buffer.seek(SeekFrom::Current(-3))?), (5, 2));
    let ends = [SeekFrom::End(1), SeekFrom::End(i64::MAX), SeekFrom::Start(u64::MAX)];
    for from in ends.into_iter().chain([-3, i64::MIN].map(SeekFrom::Current)) {
        assert_eq!(buffer.seek(from).unwrap_err().kind(), ErrorKind::InvalidInput);
    }
    assert_eq!(buffer.stream_position()?, 2);
    Ok(())
}

#[test]
#[cfg_attr(windows, ignore = "a file there takes one buffer a call")]
fn mixed_storages_go_through_a_file_in_one_call_each_way() -> TestResult {
    let mut file = tempfile::tempfile()?;
    let mut text = ByteBuffer::wrap(b"abc");
    let mut frozen = ByteBuffer::wrap(*b"de").freeze()?;
    let mut shared = ByteBuffer::wrap(*b"fgh").into_shared();
    let mut sources: [&mut dyn Gather; 3] = [&mut text, &mut frozen, &mut shared];
    assert_eq!(write_gathered(&file, &mut sources)?, 8);
    assert_eq!(write_gathered(&file, &mut sources)?, 0);

    Seek::rewind(&mut file)?;
    let (mut head, mut tail) = (ByteBuffer::allocate(1)?, ByteBuffer::allocate_direct(9)?);
    let mut targets: [&mut dyn Scatter; 4] =
        [&mut head, &mut ByteBuffer::allocate(0)?, shared.clear(), &mut tail];
    assert_eq!(read_scattered(&file, &mut targets)?, Some(8));
    assert_eq!(read_scattered(&file, &mut targets)?, None);
    assert_eq!(head.read_from(&file)?, Some(0));
    assert_eq!(shared.flip().to_vec()?, b"bcd");
    assert_eq!((head.flip().as_slice()?, tail.flip().as_slice()?), (&b"a"[..], &b"efgh"[..]));
    Ok(())
}

#[test]
fn unshared_memory_is_lent_and_a_partial_transfer_advances_by_what_moved() -> TestResult {
    let mut buffers = [2, 0, 4, 4].map(|len| ByteBuffer::allocate(len).unwrap());
    let addresses = [0, 2, 3].map(|index| buffers[index].as_slice().unwrap().as_ptr());
    let mut interrupted = false;
    let source = reader(|slices| {
        assert!(slices.iter().map(|slice| slice.as_ptr()).eq(addresses));
        if std::mem::replace(&mut interrupted, true) {
            Ok(3)
        } else {
            Err(ErrorKind::Interrupted.into())
        }
    });
    assert_eq!(read_scattered(source, &mut buffers)?, Some(3));
    assert_eq!(buffers.each_ref().map(ByteBuffer::position), [2, 0, 1, 0]);

    let sink = writer(|slices| {
        assert_eq!((slices.len(), slices[1].as_ptr()), (2, addresses[2]));
        Ok(5)
    });
    assert_eq!(write_gathered(sink, &mut buffers)?, 5);
    assert_eq!(buffers.each_ref().map(ByteBuffer::position), [2, 0, 4, 2]);
    Ok(())
}

#[test]
fn a_failed_transfer_moves_nothing() -> TestResult {
    let mut stream = &b"abcd"[..];
    let mut buffers = [ByteBuffer::allocate(2)?, ByteBuffer::allocate(0)?.into_read_only()];
    assert_eq!(cause(read_scattered(&mut stream, &mut buffers)), Some(Error::ReadOnly));
    assert_eq!(stream.len(), 4);

    let [mut buffer, _] = buffers;
    let kinds = [
        buffer.read_from(reader(|_| Ok(3))).unwrap_err().kind(),
        buffer.write_to(writer(|_| Ok(usize::MAX))).unwrap_err().kind(),
        buffer.read_from(reader(|_| Err(ErrorKind::WouldBlock.into()))).unwrap_err().kind(),
    ];
    assert_eq!(kinds, [ErrorKind::InvalidData, ErrorKind::InvalidData, ErrorKind::WouldBlock]);
    assert_eq!(buffer.position(), 0);
    Ok(())
}

#[test]
fn a_stream_may_free_the_shared_buffer_that_it_serves() -> TestResult {
    let mut buffer = ByteBuffer::allocate_direct(4)?.into_shared();
    let mut alias = buffer.duplicate()?;
    let source = reader(|slices| {
        alias.free()?;
        slices[0].fill(1);
        Ok(4)
    });
    assert_eq!(cause(buffer.read_from(source)), Some(Error::Freed));

    let mut buffer = ByteBuffer::allocate_direct(4)?.into_shared();
    let mut alias = buffer.duplicate()?;
    let sink = writer(|slices| {
        alias.put(-1_i32)?.free()?;
        assert_eq!(*slices[0], [0; 4]);
        Ok(4)
    });
    assert_eq!(buffer.write_to(sink)?, 4);
    Ok(())
}

#[test]
fn a_large_shared_buffer_moves_in_parts_and_in_order() -> TestResult {
    let stream: Vec<u8> = (0..=250).collect::<Vec<u8>>().repeat(10_000);
    let mut large = ByteBuffer::allocate(stream.len() - 5)?.into_shared();
    let mut last = ByteBuffer::allocate(5)?;
    let mut source = &stream[..];
    while read_scattered::<&mut dyn Scatter>(&mut source, &mut [&mut large, &mut last])? > Some(0) {
    }

    let mut sink = Vec::new();
    let mut parts: [&mut dyn Gather; 2] = [large.flip(), last.flip()];
    while write_gathered(&mut sink, &mut parts)? > 0 {}
    assert!(sink == stream);
    Ok(())
}

#[test]
fn more_buffers_than_one_system_call_takes_are_a_partial_write() -> TestResult {
    let file = tempfile::tempfile()?;
    let mut buffers = vec![ByteBuffer::wrap(b"x"); 3000];
    while write_gathered(&file, &mut buffers)? > 0 {}
    assert_eq!(file.metadata()?.len(), 3000);
    Ok(())
}
