//! Lets the code of the blocking reader and writer serve tokio's sources and sinks.

use std::io::{self, Read, Write};
use std::pin::Pin;
use std::task::{Context, Poll};

use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};

/// A source or sink, for the length of one poll. It gives `WouldBlock` where it is pending.
pub(crate) struct Nonblocking<'a, 'w, T> {
    inner: Pin<&'a mut T>,
    context: &'a mut Context<'w>,
    /// Tells that from a `WouldBlock` of the source or sink itself, which no wake would follow.
    will_wake: bool,
}

impl<'a, 'w, T: Unpin> Nonblocking<'a, 'w, T> {
    /// Runs `work`, which must stop at the first `WouldBlock` and lose nothing by it.
    pub(crate) fn run<V>(
        inner: &'a mut T,
        context: &'a mut Context<'w>,
        work: impl FnOnce(&mut Self) -> io::Result<V>,
    ) -> Poll<io::Result<V>> {
        let mut this = Self { inner: Pin::new(inner), context, will_wake: false };
        let outcome = work(&mut this);
        if this.will_wake { Poll::Pending } else { Poll::Ready(outcome) }
    }

    fn settle<V>(&mut self, poll: Poll<io::Result<V>>) -> io::Result<V> {
        let Poll::Ready(outcome) = poll else {
            self.will_wake = true;
            return Err(io::ErrorKind::WouldBlock.into());
        };
        outcome
    }
}

impl<T: AsyncRead + Unpin> Read for Nonblocking<'_, '_, T> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let mut room = ReadBuf::new(room);
        let poll = self.inner.as_mut().poll_read(self.context, &mut room);
        self.settle(poll).map(|()| room.filled().len())
    }
}

impl<T: AsyncWrite + Unpin> Write for Nonblocking<'_, '_, T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let poll = self.inner.as_mut().poll_write(self.context, bytes);
        self.settle(poll)
    }

    fn flush(&mut self) -> io::Result<()> {
        let poll = self.inner.as_mut().poll_flush(self.context);
        self.settle(poll)
    }
}
