//! A search or an edit as a stage of a bytechain pipeline.

use std::collections::VecDeque;
use std::fmt;
use std::io::Read;
use std::pin::Pin;
use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};
use std::task::{Context, Poll, Waker};

use bytechain::{BoxError, Metadata, Processor, StageBuffer};

use crate::edit::Edit;
use crate::edit::gate::{Gate, Released};
use crate::input::Decoder;
use crate::run::{Cursor, Decoding, Driver, Status, Supply, wait_for_input};
use crate::tape::{CHUNK, TextBuffer};
use crate::{Error, ReadOptions, Result, Search};

/// A search or an edit in a [`bytechain::Pipeline`]. It reads the stream as a
/// [`Document`](crate::Document) is read, in constant memory, and where chunks end changes nothing.
///
/// A malformed document fails the stream, with an [`Error`] as the source of the pipeline's. An edit
/// has then let no part of a value pass that it replaces or removes.
///
/// ```
/// use bytechain::Pipeline;
/// use datapath::JsonPath;
/// use datapath::pojo::Edit;
///
/// let hide = Edit::set_all("$..password".parse::<JsonPath>()?, "***").into_processor();
/// let body = br#"{"user": "kim", "password": "hunter2"}"#;
/// assert_eq!(Pipeline::new().stage(hide).apply(body)?, br#"{"user": "kim", "password": "***"}"#);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub struct Stage {
    work: Work,
    options: ReadOptions,
    run: Option<Run>,
}

#[derive(Debug, Clone)]
enum Work {
    Search(Search),
    Edit(Edit),
}

struct Run {
    /// None once it has ended.
    work: Option<Pin<Box<dyn Future<Output = Result<()>> + Send>>>,
    /// None once the input has ended.
    input: Option<Sender<Vec<u8>>>,
    output: Released,
    /// Whether the work has used up its input.
    is_hungry: bool,
    /// It is raised after the output before it.
    failure: Option<Error>,
}

struct Chunks {
    current: VecDeque<u8>,
    later: Receiver<Vec<u8>>,
}

impl Supply for Chunks {
    fn fill(&mut self, room: &mut [u8]) -> Poll<Result<usize>> {
        if self.current.is_empty() {
            match self.later.try_recv() {
                Ok(chunk) => self.current = chunk.into(),
                Err(TryRecvError::Empty) => return Poll::Pending,
                Err(TryRecvError::Disconnected) => {}
            }
        }
        Poll::Ready(self.current.read(room).map_err(Error::from_io))
    }

    fn may_stall(&self) -> bool {
        true
    }
}

impl Edit {
    /// A stage that makes this edit in the document that passes.
    pub fn into_processor(self) -> Stage {
        Stage { work: Work::Edit(self), options: ReadOptions::new(), run: None }
    }
}

impl Stage {
    pub(super) fn of_search(search: Search) -> Self {
        Self { work: Work::Search(search), options: ReadOptions::new(), run: None }
    }

    /// Says how the stream is read, such as its format.
    pub fn with_options(self, options: ReadOptions) -> Self {
        Self { options, ..self }
    }
}

impl Work {
    fn start(self, options: ReadOptions) -> Run {
        let ((input, later), (gate, output)) = (channel(), Gate::new());
        let mut chunks = Chunks { current: VecDeque::new(), later };
        let work = async move {
            match self {
                Self::Search(search) => print(search, chunks, options, gate).await,
                Self::Edit(edit) => edit.run_on(&mut chunks, options, None, gate).await.map(drop),
            }
        };
        Run {
            work: Some(Box::pin(work)),
            input: Some(input),
            output,
            is_hungry: false,
            failure: None,
        }
    }
}

/// It also pauses after each portion of output, so that this can pass on.
async fn print(search: Search, chunks: Chunks, options: ReadOptions, mut gate: Gate) -> Result<()> {
    let mut cursor = Cursor::new(search.plan, Driver::new(TextBuffer::default(), &options));
    let (mut source, mut lines) = (Decoding::new(Decoder::prompt(options), chunks), Vec::new());
    loop {
        let status = cursor.advance(&mut source);
        if let (Ok(Status::Paused), Some(found)) = (&status, cursor.current()) {
            found.write_json(&mut lines);
            lines.push(b'\n');
            if lines.len() < CHUNK {
                continue;
            }
        }
        gate.pass(std::mem::take(&mut lines))?;
        match status? {
            Status::Ended => return Ok(()),
            _ => wait_for_input().await,
        }
    }
}

impl Processor for Stage {
    fn process(
        &mut self,
        buffer: &mut StageBuffer<'_>,
        _: &mut Metadata,
        eos: bool,
    ) -> Result<(), BoxError> {
        let run = self.run.get_or_insert_with(|| self.work.clone().start(self.options));
        loop {
            if buffer.is_full() {
                buffer.call_again();
                return Ok(());
            }
            if let Some(text) = run.output.next()? {
                run.is_hungry &= text.is_empty();
                buffer.insert(text)?;
                continue;
            }
            let Some(work) = &mut run.work else {
                return run.failure.take().map_or(Ok(()), |error| Err(error.into()));
            };
            match &run.input {
                _ if !run.is_hungry => {}
                Some(input) if !buffer.is_empty() => {
                    let length = buffer.len().min(CHUNK);
                    input.send(buffer.as_slice()[..length].into())?;
                    buffer.remove(length)?;
                }
                _ if eos => run.input = None,
                _ => return Ok(()),
            }
            run.is_hungry = true;
            if let Poll::Ready(outcome) =
                work.as_mut().poll(&mut Context::from_waker(Waker::noop()))
            {
                (run.work, run.failure) = (None, outcome.err());
            }
        }
    }

    fn lookahead(&self) -> usize {
        0
    }
}

/// A stage that starts anew, for another stream.
impl Clone for Stage {
    fn clone(&self) -> Self {
        Self { work: self.work.clone(), options: self.options, run: None }
    }
}

impl fmt::Debug for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Stage").field(&self.work).finish()
    }
}
