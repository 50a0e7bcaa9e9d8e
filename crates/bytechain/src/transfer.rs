//! Single calls to a source or sink, made safe against interruption and false counts.

use std::io::{self, ErrorKind, Read, Write};

use crate::error::check_count;

#[inline]
fn uninterrupted(offered: usize, mut call: impl FnMut() -> io::Result<usize>) -> io::Result<usize> {
    loop {
        match call() {
            Ok(count) => return Ok(check_count(count, offered)?),
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
}

#[inline]
pub(crate) fn read_once(source: &mut (impl Read + ?Sized), room: &mut [u8]) -> io::Result<usize> {
    uninterrupted(room.len(), || source.read(room))
}

/// Runs `write`, which offers a sink `offered` bytes, at least one.
#[inline]
pub(crate) fn write_once(
    offered: usize,
    write: impl FnMut() -> io::Result<usize>,
) -> io::Result<usize> {
    match uninterrupted(offered, write)? {
        0 => Err(io::Error::new(ErrorKind::WriteZero, "the sink accepts no more bytes")),
        count => Ok(count),
    }
}

pub(crate) fn flush(sink: &mut impl Write) -> io::Result<()> {
    uninterrupted(0, || sink.flush().map(|()| 0)).map(drop)
}
