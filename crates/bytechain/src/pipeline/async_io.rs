//! The tokio adapters. They run the blocking adapters' logic over I/O that reports `Pending`
//! as `WouldBlock`, after which that logic can already resume.

use std::future::poll_fn;
use std::io::{self, ErrorKind, IoSlice, Read, Write};
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use tokio::io::{AsyncBufRead, AsyncRead, AsyncWrite, ReadBuf};

use super::reader::Pull;
use super::writer::Push;
use crate::{Metadata, Pipeline};

/// Reads a tokio source through a [`Pipeline`]; made by [`Pipeline::async_reader`].
///
/// It behaves as [`PipelineReader`](crate::PipelineReader) does, and a cancelled read loses
/// nothing.
///
/// ```
/// use bytechain::Pipeline;
/// use bytechain::processors::LineEnds;
/// use tokio::io::AsyncReadExt;
///
/// # tokio::runtime::Builder::new_current_thread().build()?.block_on(async {
/// let mut reader = Pipeline::new().stage(LineEnds::lf()).async_reader(&b"a\r\nb"[..]);
/// let mut text = String::new();
/// reader.read_to_string(&mut text).await?;
/// assert_eq!(text, "a\nb");
/// # Ok::<(), std::io::Error>(()) })?;
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct AsyncPipelineReader<R> {
    source: R,
    pull: Pull,
}

impl<R> AsyncPipelineReader<R> {
    pub(super) fn new(pipeline: Pipeline, source: R) -> Self {
        Self { source, pull: Pull::new(pipeline) }
    }

    super::adapter_accessors!(pull);
    super::inner_accessors!(source: R, pull);
}

impl<R: AsyncRead + Unpin> AsyncRead for AsyncPipelineReader<R> {
    fn poll_read(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let Self { source, pull } = self.get_mut();
        let room = buffer.remaining().min(super::WINDOW_LEN);
        let destination = buffer.initialize_unfilled_to(room);
        let count = ready!(polled(source, context, |source| pull.read(source, destination)))?;
        buffer.advance(count);
        Poll::Ready(Ok(()))
    }
}

impl<R: AsyncRead + Unpin> AsyncBufRead for AsyncPipelineReader<R> {
    fn poll_fill_buf(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<&[u8]>> {
        let Self { source, pull } = self.get_mut();
        polled(source, context, |source| pull.fill_buf(source))
    }

    fn consume(self: Pin<&mut Self>, count: usize) {
        self.get_mut().pull.consume(count);
    }
}

/// Writes through a [`Pipeline`] into a tokio sink; made by [`Pipeline::async_writer`].
///
/// It behaves as [`PipelineWriter`](crate::PipelineWriter) does, except that a drop cannot end the
/// stream. Call `shutdown`, which then shuts the sink down, or [`close`](Self::close), which leaves
/// it open.
///
/// ```
/// use bytechain::Pipeline;
/// use bytechain::processors::LineEnds;
/// use tokio::io::AsyncWriteExt;
///
/// # tokio::runtime::Builder::new_current_thread().build()?.block_on(async {
/// let mut writer = Pipeline::new().stage(LineEnds::crlf()).async_writer(Vec::new());
/// writer.write_all(b"a\nb").await?;
/// writer.shutdown().await?;
/// assert_eq!(writer.get_ref(), b"a\r\nb");
/// # Ok::<(), std::io::Error>(()) })?;
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct AsyncPipelineWriter<W> {
    sink: W,
    push: Push,
}

impl<W> AsyncPipelineWriter<W> {
    pub(super) fn new(pipeline: Pipeline, sink: W) -> Self {
        Self { sink, push: Push::new(pipeline) }
    }

    super::adapter_accessors!(push);
    super::inner_accessors!(sink: W, push);
}

impl<W: AsyncWrite + Unpin> AsyncPipelineWriter<W> {
    /// Ends the stream, writes what remains and flushes the sink, which stays open. If cancelled,
    /// it can be called again.
    ///
    /// # Errors
    ///
    /// A stage's or the sink's.
    pub async fn close(&mut self) -> io::Result<()> {
        poll_fn(|context| self.poll_close(context)).await
    }

    /// [Closes](Self::close) the writer, and returns the sink and the complete metadata.
    ///
    /// # Errors
    ///
    /// A stage's or the sink's.
    pub async fn finish(mut self) -> io::Result<(W, Metadata)> {
        self.close().await?;
        Ok(self.into_parts())
    }

    fn poll_close(&mut self, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        polled(&mut self.sink, context, |sink| self.push.close(sink))
    }
}

impl<W: AsyncWrite + Unpin> AsyncWrite for AsyncPipelineWriter<W> {
    fn poll_write(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        let Self { sink, push } = self.get_mut();
        polled(sink, context, |sink| push.write(sink, bytes))
    }

    fn poll_write_vectored(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        slices: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        let Self { sink, push } = self.get_mut();
        polled(sink, context, |sink| push.write_vectored(sink, slices))
    }

    fn is_write_vectored(&self) -> bool {
        true
    }

    fn poll_flush(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        let Self { sink, push } = self.get_mut();
        polled(sink, context, |sink| push.flush(sink))
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        ready!(self.poll_close(context))?;
        Pin::new(&mut self.sink).poll_shutdown(context)
    }
}

/// Runs blocking-style `work` over async `io`.
fn polled<I, T>(
    io: &mut I,
    context: &mut Context<'_>,
    work: impl FnOnce(&mut Polled<'_, '_, I>) -> io::Result<T>,
) -> Poll<io::Result<T>> {
    let mut polled = Polled { io, context, reads: 0, is_pending: false };
    match work(&mut polled) {
        // A `WouldBlock` of the source or sink itself has registered no waker.
        Err(error) if polled.is_pending && error.kind() == ErrorKind::WouldBlock => Poll::Pending,
        result => Poll::Ready(result),
    }
}

struct Polled<'a, 'w, I> {
    io: &'a mut I,
    context: &'a mut Context<'w>,
    reads: u32,
    is_pending: bool,
}

impl<I: Unpin> Polled<'_, '_, I> {
    fn attempt<T>(
        &mut self,
        poll: impl FnOnce(Pin<&mut I>, &mut Context<'_>) -> Poll<io::Result<T>>,
    ) -> io::Result<T> {
        let progress = poll(Pin::new(self.io), self.context);
        self.is_pending = progress.is_pending();
        match progress {
            Poll::Ready(result) => result,
            Poll::Pending => Err(ErrorKind::WouldBlock.into()),
        }
    }
}

impl<I: AsyncRead + Unpin> Read for Polled<'_, '_, I> {
    fn read(&mut self, destination: &mut [u8]) -> io::Result<usize> {
        self.reads += 1;
        let must_yield = self.reads > super::READS_PER_POLL;
        let mut buffer = ReadBuf::new(destination);
        self.attempt(|source, context| {
            if must_yield {
                context.waker().wake_by_ref();
                return Poll::Pending;
            }
            source.poll_read(context, &mut buffer)
        })?;
        Ok(buffer.filled().len())
    }
}

impl<I: AsyncWrite + Unpin> Write for Polled<'_, '_, I> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.attempt(|sink, context| sink.poll_write(context, bytes))
    }

    fn write_vectored(&mut self, slices: &[IoSlice<'_>]) -> io::Result<usize> {
        self.attempt(|sink, context| sink.poll_write_vectored(context, slices))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt(|sink, context| sink.poll_flush(context))
    }
}
