//! The decoding reader for tokio.

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll};

use tokio::io::{AsyncBufRead, AsyncRead, ReadBuf};

use super::stream::Stream;
use crate::Options;
use crate::nonblocking::Nonblocking;

/// The most of a destination that one read uses, since it may have to be zeroed first.
const MAX_READ: usize = 64 * 1024;

/// Reads a tokio stream in any encoding as UTF-8, in one pass and constant memory.
///
/// It detects, decodes and fails as a [`DecodingReader`](crate::DecodingReader) does. A read that
/// is cancelled loses nothing.
///
/// ```
/// use encoding_detect::{Encoding, Options};
/// use tokio::io::AsyncBufReadExt;
///
/// # tokio::runtime::Builder::new_current_thread().build()?.block_on(async {
/// let mut lines = Options::new().async_reader(&b"\xFF\xFEh\0\xE9\0\n\0"[..]).lines();
/// assert_eq!(lines.next_line().await?.as_deref(), Some("hé"));
/// assert_eq!(lines.get_ref().encoding(), Some(Encoding::UTF_16LE));
/// # Ok::<(), std::io::Error>(()) })?;
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct AsyncDecodingReader<R> {
    source: R,
    stream: Stream,
}

impl Options {
    /// A [`reader`](Self::reader) of a tokio source. It reads and allocates nothing yet.
    pub fn async_reader<R: AsyncRead + Unpin>(self, source: R) -> AsyncDecodingReader<R> {
        AsyncDecodingReader { source, stream: Stream::new(self) }
    }
}

super::reader::accessors!(AsyncDecodingReader);

impl<R: AsyncRead + Unpin> AsyncRead for AsyncDecodingReader<R> {
    fn poll_read(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        output: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let Self { source, stream } = self.get_mut();
        let room = output.initialize_unfilled_to(output.remaining().min(MAX_READ));
        Nonblocking::run(source, context, |source| stream.read(source, room))
            .map_ok(|len| output.advance(len))
    }
}

impl<R: AsyncRead + Unpin> AsyncBufRead for AsyncDecodingReader<R> {
    fn poll_fill_buf(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<&[u8]>> {
        let Self { source, stream } = self.get_mut();
        Nonblocking::run(source, context, |source| stream.fill_buf(source))
    }

    fn consume(self: Pin<&mut Self>, len: usize) {
        self.get_mut().stream.text.consume(len);
    }
}
