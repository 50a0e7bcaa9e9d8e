//! What the adapters for streams and HTTP bodies share: chunks in, `Bytes` out.

use std::task::{Context, Poll, ready};
use std::{fmt, io};

use bytes::Bytes;

use super::reader::Pull;
use crate::{BoxError, Chunk, Metadata, Pipeline};

type OnEnd = Box<dyn FnOnce(&Metadata) + Send>;

pub(super) struct Frames {
    pub(super) pull: Pull,
    pub(super) on_end: Option<OnEnd>,
    /// The end or an error has been given.
    pub(super) is_terminated: bool,
}

impl Frames {
    pub(super) fn new(pipeline: Pipeline) -> Self {
        Self { pull: Pull::new(pipeline), on_end: None, is_terminated: false }
    }

    /// The next output. `source` is polled only when the stages can make none without it.
    pub(super) fn poll_next(
        &mut self,
        context: &mut Context<'_>,
        source: impl FnMut(&mut Context<'_>) -> Poll<Option<Result<Chunk, BoxError>>>,
    ) -> Poll<Option<io::Result<Bytes>>> {
        if self.is_terminated {
            return Poll::Ready(None);
        }
        let next = ready!(self.poll_chunk(context, source)).transpose();
        self.is_terminated = !matches!(next, Some(Ok(_)));
        if let Some(on_end) = self.on_end.take_if(|_| self.is_terminated)
            && next.is_none()
        {
            on_end(self.pull.pipeline.metadata());
        }
        Poll::Ready(next.map(|result| result.map(into_frame)))
    }

    fn poll_chunk(
        &mut self,
        context: &mut Context<'_>,
        mut source: impl FnMut(&mut Context<'_>) -> Poll<Option<Result<Chunk, BoxError>>>,
    ) -> Poll<io::Result<Option<Chunk>>> {
        for _ in 0..super::READS_PER_POLL {
            if !self.pull.needs_input()? {
                return Poll::Ready(Ok(self.pull.ready.chain().pop_chunk()));
            }
            match ready!(source(context)) {
                Some(Ok(input)) => self.pull.push(&input),
                // The stages get no end, so that a broken stream is not passed off as a whole one.
                Some(Err(error)) => {
                    let error = error.downcast().map_or_else(io::Error::other, |error| *error);
                    return Poll::Ready(Err(error));
                }
                None => self.pull.pipeline.end_input(),
            }
        }
        context.waker().wake_by_ref();
        Poll::Pending
    }
}

/// A consumer may keep its frames, so a short one must not keep a long array alive.
fn into_frame(chunk: Chunk) -> Bytes {
    if chunk.len() < chunk.array_len() / 8 { Bytes::copy_from_slice(&chunk) } else { chunk.into() }
}

impl fmt::Debug for Frames {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.pull.fmt(f)
    }
}

/// The methods of an adapter with the fields `frames` and `source`.
macro_rules! frames_accessors {
    ($type:ty) => {
        /// Calls `on_end` with the complete metadata once all data has been taken, for when this
        /// is handed to a server or client that does not give it back. After an error the closure
        /// is dropped instead. It takes the place of an earlier one.
        pub fn on_end(mut self, on_end: impl FnOnce(&Metadata) + Send + 'static) -> Self {
            self.frames.on_end = Some(Box::new(on_end));
            self
        }

        super::adapter_accessors!(frames.pull);
        super::inner_accessors!(source: $type, frames.pull);
    };
}

pub(super) use frames_accessors;
