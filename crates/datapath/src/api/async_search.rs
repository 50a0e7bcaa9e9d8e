//! A search of a tokio reader.

use std::marker::PhantomData;
use std::pin::Pin;
use std::task::{Context, Poll, Waker, ready};
use std::{fmt, io};

use futures_core::Stream;
use serde::de::DeserializeOwned;
use tokio::io::{AsyncRead, ReadBuf};

use crate::input::Decoder;
use crate::run::{Cursor, Decoding, Driver, Status, Supply};
use crate::tape::TextBuffer;
use crate::{Match, Monitor, ReadOptions, Result, Search, Value};

/// How many reads one poll may make, so that a reader that is always ready lets other tasks run.
const READS_A_POLL: usize = 8;

/// The matches in the bytes of an [`AsyncRead`], as a [`Stream`] of owned values.
///
/// [`next_match`](Self::next_match) lends each match instead, and [`typed`](Self::typed) gives the
/// caller's own type. Each is safe to cancel: all that has been read stays in the search, so a
/// future that is dropped loses nothing.
///
/// ```
/// use datapath::{AsyncSearch, Query, ReadOptions};
///
/// # tokio::runtime::Builder::new_current_thread().build()?.block_on(async {
/// let (query, socket) = ("ms".parse::<Query>()?, &b"{\"ms\":3}\n{\"ms\":870}\n"[..]);
/// let (mut search, mut total) = (AsyncSearch::new(query, socket, ReadOptions::new()), 0);
/// while let Some(found) = search.next_match().await? {
///     total += found.to_typed::<u64>()?;
/// }
/// assert_eq!(total, 873);
/// # Ok::<(), datapath::Error>(())
/// # })?;
/// # Ok::<(), datapath::Error>(())
/// ```
#[must_use = "nothing is read until matches are asked for"]
pub struct AsyncSearch<R> {
    cursor: Cursor<'static>,
    source: Decoding<Polled<R>>,
}

struct Polled<R> {
    reader: Pin<Box<R>>,
    /// That of the current poll.
    waker: Waker,
    reads_left: usize,
}

impl<R: AsyncRead> Supply for Polled<R> {
    fn fill(&mut self, room: &mut [u8]) -> Poll<Result<usize>> {
        let mut room = ReadBuf::new(room);
        while let Some(reads_left) = self.reads_left.checked_sub(1) {
            self.reads_left = reads_left;
            let mut context = Context::from_waker(&self.waker);
            match ready!(self.reader.as_mut().poll_read(&mut context, &mut room)) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                outcome => return Poll::Ready(Ok(outcome.map(|()| room.filled().len())?)),
            }
        }
        self.waker.wake_by_ref();
        Poll::Pending
    }
}

impl<R: AsyncRead> AsyncSearch<R> {
    /// Starts a search for a [`Query`](crate::Query), or anything else that makes a [`Search`].
    /// The reader needs no `BufReader`.
    pub fn new(search: impl Into<Search>, reader: R, options: ReadOptions) -> Self {
        let polled =
            Polled { reader: Box::pin(reader), waker: Waker::noop().clone(), reads_left: 0 };
        Self {
            cursor: Cursor::new(search.into().plan, Driver::new(TextBuffer::default(), &options)),
            source: Decoding::new(Decoder::prompt(options), polled),
        }
    }

    /// Reports the reading to `monitor`.
    pub fn with_monitor(mut self, monitor: &Monitor) -> Self {
        self.source.set_monitor(monitor);
        self
    }

    /// The next match, borrowed from the read buffer; `None` at the end and after an error.
    ///
    /// # Errors
    ///
    /// As [`Matches::next_match`](crate::Matches::next_match).
    pub async fn next_match(&mut self) -> Result<Option<Match<'_>>> {
        std::future::poll_fn(|context| self.poll_advance(context)).await?;
        Ok(self.cursor.current())
    }

    /// Yields each match as a `T`. One that does not fit is a `conversion` error, after which the
    /// search goes on.
    pub fn typed<T: DeserializeOwned>(self) -> TypedAsyncSearch<T, R> {
        TypedAsyncSearch { search: self, item: PhantomData }
    }

    fn poll_advance(&mut self, context: &mut Context<'_>) -> Poll<Result<()>> {
        self.source.supply.waker.clone_from(context.waker());
        self.source.supply.reads_left = READS_A_POLL;
        match self.cursor.advance(&mut self.source)? {
            Status::Waiting => Poll::Pending,
            Status::Paused | Status::Ended => Poll::Ready(Ok(())),
        }
    }

    fn poll_converted<T>(
        &mut self,
        context: &mut Context<'_>,
        convert: impl FnOnce(Match<'_>) -> Result<T>,
    ) -> Poll<Option<Result<T>>> {
        ready!(self.poll_advance(context))?;
        Poll::Ready(self.cursor.current().map(convert))
    }
}

impl<R: AsyncRead> Stream for AsyncSearch<R> {
    type Item = Result<Value>;

    fn poll_next(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        self.get_mut().poll_converted(context, |found| found.to_value())
    }
}

impl<R> fmt::Debug for AsyncSearch<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AsyncSearch")
            .field("ended", &self.cursor.has_ended())
            .finish_non_exhaustive()
    }
}

/// The stream of [`AsyncSearch::typed`].
#[must_use = "nothing is read until matches are asked for"]
pub struct TypedAsyncSearch<T, R> {
    search: AsyncSearch<R>,
    item: PhantomData<fn() -> T>,
}

impl<T: DeserializeOwned, R: AsyncRead> Stream for TypedAsyncSearch<T, R> {
    type Item = Result<T>;

    fn poll_next(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        self.get_mut().search.poll_converted(context, |found| found.to_typed())
    }
}

impl<T, R> fmt::Debug for TypedAsyncSearch<T, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("TypedAsyncSearch").field(&self.search).finish()
    }
}
