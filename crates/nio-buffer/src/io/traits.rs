//! A byte buffer as a reader and a writer of the bytes between its position and its limit.

use std::io::{self, BufRead, ErrorKind, IoSlice, IoSliceMut, Read, Seek, SeekFrom, Write};

use crate::{ByteBuffer, SliceStorage, Storage, StorageMut};

/// The limit is the end of the stream. A failed `read_exact` consumes nothing.
impl<S: Storage> Read for ByteBuffer<S> {
    #[inline]
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        let len = target.len().min(self.remaining());
        self.get_slice(&mut target[..len])?;
        Ok(len)
    }

    #[inline]
    fn read_exact(&mut self, target: &mut [u8]) -> io::Result<()> {
        self.get_slice(target)?;
        Ok(())
    }

    fn read_vectored(&mut self, targets: &mut [IoSliceMut<'_>]) -> io::Result<usize> {
        targets.iter_mut().map(|target| self.read(target)).sum()
    }
}

impl<S: SliceStorage> BufRead for ByteBuffer<S> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        Ok(self.as_slice()?)
    }

    #[inline]
    fn consume(&mut self, count: usize) {
        bytes::Buf::advance(self, count.min(self.remaining()));
    }
}

/// `write` takes what fits below the limit, or all if the buffer grows. A failed `write_all`
/// writes nothing. `flush` does nothing, even for a mapped file: that is `force`.
impl<S: StorageMut> Write for ByteBuffer<S> {
    #[inline]
    fn write(&mut self, source: &[u8]) -> io::Result<usize> {
        let room = if self.window.can_grow() { usize::MAX } else { self.remaining() };
        let len = source.len().min(room);
        self.put_slice(&source[..len])?;
        Ok(len)
    }

    #[inline]
    fn write_all(&mut self, source: &[u8]) -> io::Result<()> {
        self.put_slice(source)?;
        Ok(())
    }

    fn write_vectored(&mut self, sources: &[IoSlice<'_>]) -> io::Result<usize> {
        sources.iter().map(|source| self.write(source)).sum()
    }

    #[inline]
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Moves the position, up to the limit, which is the end. Offsets are the buffer's indexes.
impl<S: Storage> Seek for ByteBuffer<S> {
    fn seek(&mut self, from: SeekFrom) -> io::Result<u64> {
        let target = match from {
            SeekFrom::Start(position) => i128::from(position),
            SeekFrom::Current(distance) => self.position() as i128 + i128::from(distance),
            SeekFrom::End(distance) => self.limit() as i128 + i128::from(distance),
        };
        let position = usize::try_from(target).map_err(|_| {
            io::Error::new(ErrorKind::InvalidInput, std::format!("cannot seek to {target}"))
        })?;
        self.set_position(position)?;
        Ok(position as u64)
    }

    /// Goes to the start, which in a section is not 0.
    fn rewind(&mut self) -> io::Result<()> {
        self.set_position(self.window.cursor().start())?;
        Ok(())
    }
}
