//! Sources and sinks that misbehave in every way that the I/O traits allow.

use std::io::{self, ErrorKind, IoSlice, Read, Write};

use fastrand::Rng;

use crate::support::step_for;

/// Moves few bytes at a time, and often fails in a way that a retry survives.
#[derive(Debug)]
pub struct Faulty<T> {
    pub inner: T,
    /// How many `TimedOut` errors it has returned: each must reach the caller.
    pub timeouts: usize,
    /// Nothing was written since the last flush.
    pub is_flushed: bool,
    rng: Rng,
    step: usize,
    has_ended: bool,
}

impl<T> Faulty<T> {
    pub fn new(rng: &mut Rng, inner: T, total: usize) -> Self {
        let step = step_for(rng, total);
        Self { inner, timeouts: 0, is_flushed: false, rng: rng.fork(), step, has_ended: false }
    }

    fn allowance(&mut self, wanted: usize) -> io::Result<usize> {
        match self.rng.u8(..12) {
            0 => Err(ErrorKind::Interrupted.into()),
            1 => Err(ErrorKind::WouldBlock.into()),
            2 => {
                self.timeouts += 1;
                Err(ErrorKind::TimedOut.into())
            }
            _ => Ok(wanted.min(self.rng.usize(1..=self.step))),
        }
    }
}

impl<R: Read> Read for Faulty<R> {
    fn read(&mut self, destination: &mut [u8]) -> io::Result<usize> {
        assert!(!self.has_ended, "read after the end");
        assert!(!destination.is_empty(), "an empty read looks like the end");
        let allowed = self.allowance(destination.len())?;
        let count = self.inner.read(&mut destination[..allowed])?;
        self.has_ended = count == 0;
        Ok(count)
    }
}

impl Write for Faulty<Vec<u8>> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_vectored(&[IoSlice::new(bytes)])
    }

    fn write_vectored(&mut self, slices: &[IoSlice<'_>]) -> io::Result<usize> {
        // Output that is much longer than the input must not take ages either.
        self.step = self.step.max(self.inner.len() / 100);
        let allowed = self.allowance(slices.iter().map(|slice| slice.len()).sum())?;
        let mut left = allowed;
        for slice in slices {
            left -= self.inner.write(&slice[..left.min(slice.len())])?;
        }
        self.is_flushed = false;
        Ok(allowed)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.allowance(0)?;
        self.is_flushed = true;
        Ok(())
    }
}

/// Repeats calls that a [`Faulty`] made fail.
#[derive(Default)]
pub struct Retry {
    pub timeouts: usize,
}

impl Retry {
    pub fn run<T>(&mut self, mut call: impl FnMut() -> io::Result<T>) -> io::Result<T> {
        loop {
            match call() {
                Err(error) if error.kind() == ErrorKind::WouldBlock => {}
                Err(error) if error.kind() == ErrorKind::TimedOut => self.timeouts += 1,
                result => return result,
            }
        }
    }
}

/// Claims one byte more than it was offered.
#[derive(Debug)]
pub struct Liar;

impl Read for Liar {
    fn read(&mut self, destination: &mut [u8]) -> io::Result<usize> {
        self.write(destination)
    }
}

impl Write for Liar {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Ok(bytes.len() + 1)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A source whose data has not arrived yet: reading it would hang.
#[derive(Debug)]
pub struct Silent;

impl Read for Silent {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        panic!("waited for bytes that were not needed")
    }
}

#[cfg(feature = "tokio")]
mod async_faults {
    use std::pin::Pin;
    use std::task::{Context, Poll};

    use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};

    use super::*;

    fn pend<T>(context: &Context<'_>, result: io::Result<T>) -> Poll<io::Result<T>> {
        if result.as_ref().is_err_and(|error| error.kind() == ErrorKind::WouldBlock) {
            context.waker().wake_by_ref();
            return Poll::Pending;
        }
        Poll::Ready(result)
    }

    impl<R: Read + Unpin> AsyncRead for Faulty<R> {
        fn poll_read(
            mut self: Pin<&mut Self>,
            context: &mut Context<'_>,
            buffer: &mut ReadBuf<'_>,
        ) -> Poll<io::Result<()>> {
            let result = self.read(buffer.initialize_unfilled());
            pend(context, result.map(|count| buffer.advance(count)))
        }
    }

    impl AsyncWrite for Faulty<Vec<u8>> {
        fn poll_write(
            mut self: Pin<&mut Self>,
            context: &mut Context<'_>,
            bytes: &[u8],
        ) -> Poll<io::Result<usize>> {
            pend(context, self.write(bytes))
        }

        fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
            pend(context, self.flush())
        }

        fn poll_shutdown(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
            Poll::Ready(Ok(()))
        }
    }
}
