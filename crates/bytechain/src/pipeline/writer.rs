use std::io::{self, ErrorKind, IoSlice, Write};
use std::{mem, thread};

use super::MAX_STEP;
use super::backlog::{Backlog, Demand};
use super::stage::WINDOW_LEN;
use crate::transfer::{self, write_once};
use crate::{Chunk, Metadata, Pipeline, Result};

/// Shorter slices of edited output are gathered, to spare the sink a call for each.
const DIRECT_FROM: usize = 4096;

/// Writes through a [`Pipeline`] into a sink; made by [`Pipeline::writer`].
///
/// End the stream with [`finish`](Self::finish) or [`close`](Self::close). Dropping the writer ends
/// it too, but hides any error. `flush` cannot force out bytes that a stage holds back.
///
/// If the sink fails in the middle of a write, the input counts as written, its output waits, and
/// the next call reports the error. So a call that fails with the sink's error has taken nothing,
/// and can be repeated.
///
/// After `WouldBlock` the next call tries the sink again instead. Either way output may be waiting,
/// so flush before you wait for an answer.
///
/// ```
/// use std::io::Write;
/// use bytechain::{Pipeline, from_fn};
///
/// let sign = from_fn(|buffer, _, eos| {
///     buffer.skip_all();
///     if eos {
///         buffer.insert(format!(" ({} bytes)", buffer.position()))?;
///     }
///     Ok(())
/// });
/// let mut writer = Pipeline::new().stage(sign).writer(Vec::new());
/// writer.write_all(b"hello")?;
/// let (sink, _metadata) = writer.finish()?;
/// assert_eq!(sink, b"hello (5 bytes)");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct PipelineWriter<W: Write> {
    /// `None` only between `finish` and the drop.
    sink: Option<W>,
    push: Push,
}

const SINK_PRESENT: &str = "only `finish` takes the sink";

impl<W: Write> PipelineWriter<W> {
    pub(super) fn new(pipeline: Pipeline, sink: W) -> Self {
        Self { sink: Some(sink), push: Push::new(pipeline) }
    }

    super::adapter_accessors!(push);

    /// The sink.
    pub fn get_ref(&self) -> &W {
        self.sink.as_ref().expect(SINK_PRESENT)
    }

    /// The sink. What is written to it directly bypasses the pipeline.
    pub fn get_mut(&mut self) -> &mut W {
        self.parts().1
    }

    /// Ends the stream, writes what remains and flushes the sink, which stays open. Later writes
    /// fail with [`Closed`](crate::Error::Closed).
    ///
    /// # Errors
    ///
    /// A stage's or the sink's. After the sink's, `WouldBlock` included, call it again to go on.
    pub fn close(&mut self) -> io::Result<()> {
        let (push, sink) = self.parts();
        push.close(sink)
    }

    /// [Closes](Self::close) the writer, and returns the sink and the complete metadata.
    ///
    /// # Errors
    ///
    /// A stage's or the sink's. With a sink that may answer `WouldBlock`, repeat `close` first.
    pub fn finish(mut self) -> io::Result<(W, Metadata)> {
        let mut sink = self.sink.take().expect(SINK_PRESENT);
        self.push.close(&mut sink)?;
        Ok((sink, mem::take(&mut self.push.pipeline).into_metadata()))
    }

    /// Gives up on the stream and returns the sink. No stage sees the end, so a trailer that would
    /// make a broken stream look whole is not written; waiting and held-back bytes are dropped.
    pub fn abort(mut self) -> W {
        self.sink.take().expect(SINK_PRESENT)
    }

    fn parts(&mut self) -> (&mut Push, &mut W) {
        (&mut self.push, self.sink.as_mut().expect(SINK_PRESENT))
    }
}

impl<W: Write> Write for PipelineWriter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let (push, sink) = self.parts();
        push.write(sink, bytes)
    }

    fn write_vectored(&mut self, slices: &[IoSlice<'_>]) -> io::Result<usize> {
        let (push, sink) = self.parts();
        push.write_vectored(sink, slices)
    }

    fn flush(&mut self) -> io::Result<()> {
        let (push, sink) = self.parts();
        push.flush(sink)
    }
}

impl<W: Write> Drop for PipelineWriter<W> {
    fn drop(&mut self) {
        if let Some(sink) = &mut self.sink
            && !self.push.closed
            && !thread::panicking()
        {
            let _ = self.push.close(sink);
        }
    }
}

/// The writing logic, apart from the sink so that the async writer shares it.
#[derive(Debug)]
pub(super) struct Push {
    pub(super) pipeline: Pipeline,
    outlet: Outlet,
    /// The stream has ended and all of it is flushed.
    closed: bool,
}

/// Output on its way to the sink.
#[derive(Debug)]
struct Outlet {
    waiting: Backlog,
    /// An error of the sink that no call has reported yet.
    error: Option<io::Error>,
}

impl Push {
    pub(super) fn new(mut pipeline: Pipeline) -> Self {
        Self {
            outlet: Outlet { waiting: pipeline.pool_backlogs(), error: None },
            pipeline,
            closed: false,
        }
    }

    #[inline]
    pub(super) fn write(&mut self, sink: &mut impl Write, bytes: &[u8]) -> io::Result<usize> {
        self.catch_up(sink)?;
        let input = &bytes[..bytes.len().min(MAX_STEP)];
        let pushed = self.push(sink, input, input.len().min(DIRECT_FROM));
        self.end_write(sink, pushed.is_ok()).map(|()| input.len())
    }

    pub(super) fn write_vectored(
        &mut self,
        sink: &mut impl Write,
        slices: &[IoSlice<'_>],
    ) -> io::Result<usize> {
        self.catch_up(sink)?;
        let mut taken = 0;
        let pushed = slices.iter().try_for_each(|slice| {
            if self.pipeline.must_resume() {
                return Ok(());
            }
            let input = &slice[..slice.len().min(MAX_STEP - taken)];
            taken += input.len();
            self.push(sink, input, DIRECT_FROM)
        });
        self.end_write(sink, pushed.is_ok()).map(|()| taken)
    }

    /// Writes the output of all earlier input, be it waiting or not made yet.
    #[inline]
    fn catch_up(&mut self, sink: &mut impl Write) -> io::Result<()> {
        self.outlet.drain(sink)?;
        if self.pipeline.must_resume() { self.resume(sink) } else { Ok(()) }
    }

    #[cold]
    fn resume(&mut self, sink: &mut impl Write) -> io::Result<()> {
        while self.pipeline.must_resume() {
            self.pipeline
                .resume(&mut |bytes, owner| self.outlet.send(sink, bytes, owner, DIRECT_FROM));
            self.outlet.drain(sink)?;
        }
        Ok(())
    }

    #[inline]
    fn push(&mut self, sink: &mut impl Write, input: &[u8], direct_from: usize) -> Result<()> {
        let outlet = &mut self.outlet;
        self.pipeline.push_owned(
            input,
            None,
            #[inline(always)]
            move |bytes, owner| outlet.send(sink, bytes, owner, direct_from),
        )
    }

    /// Ends a write whose input is taken, so that an error of the sink must wait for the next call.
    #[inline(always)]
    fn end_write(&mut self, sink: &mut impl Write, was_pushed: bool) -> io::Result<()> {
        match self.outlet.drain(sink) {
            Ok(()) if was_pushed => Ok(()),
            Ok(()) => Err(self.pipeline.refusal().into()),
            // A stage's error waits as well, behind the output that preceded it. `WouldBlock` is
            // stale by the next call, which asks the sink again.
            Err(error) => {
                self.outlet.error = (error.kind() != ErrorKind::WouldBlock).then_some(error);
                Ok(())
            }
        }
    }

    pub(super) fn flush(&mut self, sink: &mut impl Write) -> io::Result<()> {
        self.catch_up(sink)?;
        transfer::flush(sink)?;
        Ok(self.pipeline.check_not_failed()?)
    }

    pub(super) fn close(&mut self, sink: &mut impl Write) -> io::Result<()> {
        if !self.closed {
            self.pipeline.end_input();
            self.flush(sink)?;
            self.closed = true;
        }
        Ok(())
    }
}

impl Outlet {
    #[inline]
    fn drain(&mut self, sink: &mut impl Write) -> io::Result<()> {
        let is_idle = self.error.is_none() && self.waiting.is_empty();
        if is_idle { Ok(()) } else { self.write_waiting(sink) }
    }

    #[inline(never)]
    fn write_waiting(&mut self, sink: &mut impl Write) -> io::Result<()> {
        self.error.take().map_or(Ok(()), Err)?;
        self.waiting.chain().write_to(sink)
    }

    /// Writes `bytes` now if there are `direct_from` of them or much is waiting, and queues
    /// whatever is not written. So the queue fills only behind an error of the sink.
    #[inline(always)]
    fn send(
        &mut self,
        sink: &mut impl Write,
        mut bytes: &[u8],
        owner: Option<&Chunk>,
        direct_from: usize,
    ) -> Demand {
        if bytes.len() >= direct_from || self.waiting.len() >= WINDOW_LEN {
            let mut sent = self.drain(sink);
            while sent.is_ok() && !bytes.is_empty() {
                sent =
                    write_once(bytes.len(), || sink.write(bytes)).map(|len| bytes = &bytes[len..]);
            }
            match sent {
                Ok(()) => return Demand::More,
                Err(error) => self.error = Some(error),
            }
        }
        self.waiting.add(bytes, owner)
    }
}
