use std::io;
use std::pin::Pin;
use std::task::{Context, Poll};

use bytes::Bytes;
use futures_core::{FusedStream, Stream};

use super::frames::{Frames, frames_accessors};
use crate::{BoxError, Chunk, Metadata, Pipeline};

pin_project_lite::pin_project! {
    /// Pulls a `Stream` through a [`Pipeline`]; made by [`Pipeline::stream`].
    ///
    /// The source is polled, and the stages run, only as the output is taken. Long runs that no
    /// stage edits or holds back share the source's `Bytes`. No item is empty, and a cancelled poll
    /// loses nothing.
    ///
    /// An error is the last item, and what stages hold back then is dropped. The source's error
    /// comes as it is if it is an [`io::Error`], and else inside one.
    ///
    /// ```
    /// use bytechain::Pipeline;
    /// use bytechain::processors::LineEnds;
    /// use futures_util::{TryStreamExt, stream};
    ///
    /// # tokio::runtime::Builder::new_current_thread().build()?.block_on(async {
    /// let source = stream::iter(["a\r", "\nb"].map(Ok::<_, std::io::Error>));
    /// let edited = Pipeline::new().stage(LineEnds::lf()).stream(source);
    /// assert_eq!(edited.try_collect::<Vec<_>>().await?.concat(), b"a\nb");
    /// # Ok::<(), std::io::Error>(()) })?;
    /// # Ok::<(), std::io::Error>(())
    /// ```
    #[derive(Debug)]
    #[must_use = "a stream does nothing unless it is polled"]
    pub struct PipelineStream<S> {
        #[pin]
        source: S,
        frames: Frames,
    }
}

impl<S> PipelineStream<S> {
    pub(super) fn new(pipeline: Pipeline, source: S) -> Self {
        Self { source, frames: Frames::new(pipeline) }
    }

    frames_accessors!(S);
}

impl<S, C, E> Stream for PipelineStream<S>
where
    S: Stream<Item = Result<C, E>>,
    C: Into<Chunk>,
    E: Into<BoxError>,
{
    type Item = io::Result<Bytes>;

    fn poll_next(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let mut this = self.project();
        this.frames.poll_next(context, |context| {
            this.source.as_mut().poll_next(context).map_ok(Into::into).map_err(Into::into)
        })
    }
}

impl<S> FusedStream for PipelineStream<S>
where
    Self: Stream,
{
    fn is_terminated(&self) -> bool {
        self.frames.is_terminated
    }
}
