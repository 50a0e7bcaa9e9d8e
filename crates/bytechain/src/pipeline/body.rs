use std::io;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use bytes::{Buf, Bytes};
use http_body::{Body, Frame};

use super::frames::{Frames, frames_accessors};
use crate::{BoxError, Chain, Metadata, Pipeline};

pin_project_lite::pin_project! {
    /// Pulls an HTTP body through a [`Pipeline`]; made by [`Pipeline::body`].
    ///
    /// The source is polled, and the stages run, only as frames are taken. Long runs that no stage
    /// edits or holds back share the source's `Bytes`. Trailers end the data, and follow all of the
    /// output.
    ///
    /// An error is the last frame: what stages hold back is dropped, and so are the trailers. The
    /// source's error comes as it is if it is an [`io::Error`], and else inside one.
    ///
    /// The length is not known beforehand. So do not pass on the source's `Content-Length`, nor a
    /// `Content-Encoding` or a digest that the stages make untrue. The body is `Send` but not
    /// `Sync`: box it with `boxed_unsync` or axum's `Body::new`.
    ///
    /// ```
    /// use bytechain::Pipeline;
    /// use bytechain::processors::Limit;
    /// use http_body_util::BodyExt;
    ///
    /// # tokio::runtime::Builder::new_current_thread().build()?.block_on(async {
    /// let body = Pipeline::new().stage(Limit::new(4)).body(String::from("too long"));
    /// let error = body.collect().await.unwrap_err();
    /// assert_eq!(error.kind(), std::io::ErrorKind::FileTooLarge); // answer 413
    /// # });
    /// # Ok::<(), std::io::Error>(())
    /// ```
    #[derive(Debug)]
    #[must_use = "a body does nothing unless it is polled"]
    pub struct PipelineBody<B> {
        #[pin]
        source: B,
        frames: Frames,
        // The parts of the source's last frame that the stages have yet to get.
        input: Chain,
        trailers: Option<Frame<Bytes>>,
    }
}

impl<B> PipelineBody<B> {
    pub(super) fn new(pipeline: Pipeline, source: B) -> Self {
        Self { source, frames: Frames::new(pipeline), input: Chain::new(), trailers: None }
    }

    frames_accessors!(B);
}

impl<B: Body<Error: Into<BoxError>>> Body for PipelineBody<B> {
    type Data = Bytes;
    type Error = io::Error;

    fn poll_frame(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
    ) -> Poll<Option<io::Result<Frame<Bytes>>>> {
        let mut this = self.project();
        let data = ready!(this.frames.poll_next(context, |context| {
            if this.input.is_empty() {
                let frame = ready!(this.source.as_mut().poll_frame(context)).transpose();
                match frame.map_err(Into::into)?.map(Frame::into_data) {
                    // Part by part, because `Bytes` are shared only if they need not be joined.
                    Some(Ok(mut data)) => {
                        while data.has_remaining() {
                            this.input.append(data.copy_to_bytes(data.chunk().len()));
                        }
                    }
                    Some(Err(other)) => {
                        *this.trailers = other.into_trailers().ok().map(Frame::trailers);
                        return Poll::Ready(None);
                    }
                    None => return Poll::Ready(None),
                }
            }
            Poll::Ready(Some(Ok(this.input.pop_chunk().unwrap_or_default())))
        }));
        if matches!(data, Some(Err(_))) {
            *this.trailers = None;
        }
        Poll::Ready(data.map(|data| data.map(Frame::data)).or_else(|| this.trailers.take().map(Ok)))
    }

    fn is_end_stream(&self) -> bool {
        self.frames.is_terminated && self.trailers.is_none()
    }
}
