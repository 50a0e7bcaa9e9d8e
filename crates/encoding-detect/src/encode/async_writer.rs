//! The encoding writer for tokio.

use std::future::poll_fn;
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::{fmt, io};

use tokio::io::AsyncWrite;

use super::outbox::Outbox;
use crate::nonblocking::Nonblocking;
use crate::{Encoding, Options};

/// Takes UTF-8 and writes it in another encoding into a tokio sink.
///
/// It behaves as an [`EncodingWriter`](crate::EncodingWriter) does, except that a drop writes
/// nothing. Call `shutdown`, which then shuts the sink down, or [`finish`](Self::finish), which
/// leaves it open.
///
/// ```
/// use encoding_detect::{Encoding, Options};
/// use tokio::io::AsyncWriteExt;
///
/// # tokio::runtime::Builder::new_current_thread().build()?.block_on(async {
/// let mut writer = Options::new().encoding(Encoding::WINDOWS_1252).async_writer(Vec::new());
/// writer.write_all("5 €".as_bytes()).await?;
/// assert_eq!(writer.finish().await?, b"5 \x80");
/// # Ok::<(), std::io::Error>(()) })?;
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct AsyncEncodingWriter<W> {
    sink: W,
    outbox: Outbox,
    is_shutting_down: bool,
}

impl Options {
    /// A [`writer`](Self::writer) into a tokio sink.
    pub fn async_writer<W: AsyncWrite + Unpin>(self, sink: W) -> AsyncEncodingWriter<W> {
        AsyncEncodingWriter { sink, outbox: Outbox::new(self), is_shutting_down: false }
    }
}

impl<W> AsyncEncodingWriter<W> {
    /// The encoding being written.
    pub fn encoding(&self) -> Encoding {
        self.outbox.encoder.encoding()
    }

    /// How many [unmappable](Options::unmappable) characters have been replaced or skipped so far.
    pub fn replacements(&self) -> u64 {
        self.outbox.encoder.replacements()
    }

    /// The sink, which may not have received everything yet.
    pub fn get_ref(&self) -> &W {
        &self.sink
    }

    /// The sink. Flush before writing to it directly.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.sink
    }
}

impl<W: AsyncWrite + Unpin> AsyncEncodingWriter<W> {
    /// Ends the text, writes everything and flushes the sink, which stays open. If cancelled, it
    /// can be called again.
    ///
    /// # Errors
    ///
    /// If the sink fails, or the text ends in the middle of a character.
    pub async fn close(&mut self) -> io::Result<()> {
        poll_fn(|context| self.poll_close(context)).await
    }

    /// [Closes](Self::close) the writer, and gives the sink back.
    ///
    /// # Errors
    ///
    /// Those of `close`.
    pub async fn finish(mut self) -> io::Result<W> {
        self.close().await.map(|()| self.sink)
    }

    fn poll_close(&mut self, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Nonblocking::run(&mut self.sink, context, |sink| self.outbox.close(sink))
    }
}

impl<W: AsyncWrite + Unpin> AsyncWrite for AsyncEncodingWriter<W> {
    fn poll_write(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        text: &[u8],
    ) -> Poll<io::Result<usize>> {
        if self.is_shutting_down {
            return Poll::Ready(Err(io::Error::new(
                io::ErrorKind::BrokenPipe,
                "the writer is shut down",
            )));
        }
        let Self { sink, outbox, .. } = self.get_mut();
        Nonblocking::run(sink, context, |sink| outbox.write(sink, text))
    }

    fn poll_flush(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        let Self { sink, outbox, .. } = self.get_mut();
        Nonblocking::run(sink, context, |sink| outbox.flush(sink))
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        // A sink that has begun to shut down may refuse a second flush.
        if !self.is_shutting_down {
            ready!(self.poll_close(context))?;
            self.is_shutting_down = true;
        }
        Pin::new(&mut self.sink).poll_shutdown(context)
    }
}

impl<W: fmt::Debug> fmt::Debug for AsyncEncodingWriter<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AsyncEncodingWriter")
            .field("sink", &self.sink)
            .field("encoding", &self.encoding())
            .finish_non_exhaustive()
    }
}
