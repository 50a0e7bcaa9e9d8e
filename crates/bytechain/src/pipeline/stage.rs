//! Runs processors over borrowed input, depth first: each portion that a stage makes has passed
//! through all later stages before the stage goes on, so only held-back bytes are stored.
//!
//! When the consumer says to [wait](Demand::Wait), no processor is called any more, and each stage
//! keeps the input that it has not dealt with. [`resume`] works that off, last stage first.

use std::any::Any;
use std::mem;
use std::ops::Range;

use bytes::{Buf, BytesMut};

use super::backlog::{Backlog, Demand};
use super::edits::PORTION_LEN;
use super::stage_buffer::StageState;
use crate::{BoxError, ByteRead, Chunk, Error, Metadata, Processor, Result, StageBuffer};

/// The most new input offered at once. It keeps a stage's edits in the cache.
pub(super) const WINDOW_LEN: usize = 64 * 1024;

/// The most new input offered before it is known how much the processor makes of it.
const FIRST_WINDOW_LEN: usize = 4096;

/// The least new input offered at a time, if there is that much.
const MIN_WINDOW_LEN: usize = 64;

pub(super) trait AnyProcessor: Processor + Any {}

impl<P: Processor> AnyProcessor for P {}

pub(super) struct Stage {
    pub(super) processor: Box<dyn AnyProcessor>,
    index: usize,
    lookahead: usize,
    window_len: usize,
    /// What the processor may look back at, and then what it left to wait for more input.
    held: BytesMut,
    /// How many consumed bytes the next window starts with.
    behind: usize,
    state: StageState,
    /// What the processor did last, if the consumer said to wait before that was dealt with.
    interrupted: Option<Interrupted>,
    /// Input that came while the consumer said to wait.
    pub(super) backlog: Backlog,
}

enum Interrupted {
    /// It is to be called again with this rest of its window.
    Working(Chunk),
    /// The error waits behind the output that preceded it.
    Failed(Error),
}

/// Takes a slice that left the last stage, and a chunk that it may lie within.
pub(super) type Output<'a> = dyn FnMut(&[u8], Option<&Chunk>) -> Demand + 'a;

/// The stages behind one stage, and what they share.
struct Downstream<'a, 'o> {
    stages: &'a mut [Stage],
    metadata: &'a mut Metadata,
    output: &'a mut Output<'o>,
    demand: Demand,
}

/// Passes on `input`, which is not empty and may lie within `owner`. No stage may be waiting.
///
/// While stages only forward, this loop does what would otherwise be a recursion. It is inlined
/// because a call for each chunk measurably slows a pipeline that changes nothing.
#[inline(always)]
pub(super) fn push(
    mut stages: &mut [Stage],
    metadata: &mut Metadata,
    input: &[u8],
    owner: Option<&Chunk>,
    mut output: impl FnMut(&[u8], Option<&Chunk>) -> Demand,
) -> Result<Demand> {
    while let Some(stage) = stages.split_off_first_mut() {
        let mut run = None;
        if stage.held.is_empty() && input.len() <= stage.window_len {
            let Run { tail, stop } = stage.run(input, 0, Call::OnInput, metadata);
            let is_forwarded = tail == (0..input.len()) && stage.state.edits.is_empty();
            if matches!(stop, Stop::Idle) && is_forwarded && stage.state.lookbehind == 0 {
                continue;
            }
            run = Some(Run { tail, stop });
        }
        let output = &mut { output };
        let mut rest = Downstream { stages, metadata, output, demand: Demand::More };
        stage.push_slowly(input, owner, run, &mut rest)?;
        return Ok(rest.demand);
    }
    Ok(output(input, owner))
}

/// Works off what waits in the stages, and then, if `is_ending`, ends each in turn. All of that is
/// done unless the answer is to wait.
pub(super) fn resume(
    stages: &mut [Stage],
    metadata: &mut Metadata,
    is_ending: bool,
    output: &mut Output<'_>,
) -> Result<Demand> {
    let catching_up = (0..stages.len()).rev().map(|index| (index, false));
    let ending = (0..stages.len()).filter(|_| is_ending).map(|index| (index, true));
    for (index, ends) in catching_up.chain(ending) {
        let (earlier, stages) = stages.split_at_mut(index + 1);
        let mut rest = Downstream { stages, metadata, output, demand: Demand::More };
        if ends {
            earlier[index].end_input();
        }
        earlier[index].catch_up(&mut rest)?;
        if rest.must_wait() {
            return Ok(Demand::Wait);
        }
    }
    Ok(Demand::More)
}

impl Downstream<'_, '_> {
    #[inline]
    fn must_wait(&self) -> bool {
        self.demand == Demand::Wait
    }

    #[inline]
    fn push(&mut self, bytes: &[u8], owner: Option<&Chunk>) -> Result<()> {
        if !self.must_wait() {
            self.demand = push(self.stages, self.metadata, bytes, owner, &mut *self.output)?;
        } else if let Some(next) = self.stages.first_mut() {
            next.backlog.add(bytes, owner);
        } else {
            (self.output)(bytes, owner);
        }
        Ok(())
    }
}

/// Why a processor is run.
#[derive(Clone, Copy, PartialEq)]
enum Call {
    /// For new input, of which pending edits may leave it nothing to see.
    OnInput,
    /// To go on after a full portion.
    Again,
    AtEnd,
}

/// What a processor made of a window.
struct Run {
    /// The bytes forwarded after the last edit; consumption ended where they do.
    tail: Range<usize>,
    stop: Stop,
}

enum Stop {
    /// It has nothing to do without more input.
    Idle,
    /// It goes on once its portion has passed on.
    Full,
    Failed(BoxError),
}

impl Stage {
    pub(super) fn new(index: usize, processor: impl Processor) -> Self {
        Self {
            index,
            lookahead: processor.lookahead(),
            state: StageState::new(processor.lookbehind()),
            processor: Box::new(processor),
            window_len: FIRST_WINDOW_LEN,
            held: BytesMut::new(),
            behind: 0,
            interrupted: None,
            backlog: Backlog::default(),
        }
    }

    /// Handles what the loop of [`push`] does not: edits, held-back bytes, failures and long input.
    /// `run` is given if the processor has already seen `input`.
    #[inline(never)]
    fn push_slowly(
        &mut self,
        input: &[u8],
        owner: Option<&Chunk>,
        run: Option<Run>,
        rest: &mut Downstream<'_, '_>,
    ) -> Result<()> {
        if let Some(run) = run {
            let left = self.pass_on(input, owner, run, rest)?;
            self.held.extend_from_slice(&input[input.len() - left..]);
        } else if let offered = self.offer_in_parts(input, owner, rest)?
            && offered < input.len()
        {
            self.backlog.add(&input[offered..], owner);
        }
        Ok(())
    }

    /// Makes the last call due, unless it has been.
    fn end_input(&mut self) {
        if !self.state.has_input_ended() {
            self.state.end_input();
            self.interrupted = Some(if self.held.len() - self.behind > self.lookahead {
                Interrupted::Failed(self.lookahead_exceeded())
            } else {
                Interrupted::Working(mem::take(&mut self.held).into())
            });
        }
    }

    /// The most that the processor may hold back before the end.
    ///
    /// A window shows more than the lookahead, and nobody can tell how much of it a processor used.
    /// So it may always wait for as much as any window shows, and is never shown more: what it can
    /// do at one chunking, it can do at all.
    fn most_held(&self) -> usize {
        self.lookahead.saturating_add(self.lookahead.max(WINDOW_LEN))
    }

    /// The most input that may follow the `left` bytes of the last window.
    fn room_after(&self, left: usize) -> usize {
        (self.most_held() - (left - self.behind)).saturating_add(1)
    }

    fn lookahead_exceeded(&self) -> Error {
        let (stage, position, lookahead) = (self.index, self.state.position, self.lookahead);
        Error::LookaheadExceeded { stage, position, lookahead }
    }

    /// Goes on from where the stage had to wait. No later stage may be waiting.
    fn catch_up(&mut self, rest: &mut Downstream<'_, '_>) -> Result<()> {
        match self.interrupted.take() {
            Some(Interrupted::Failed(error)) => return Err(error),
            Some(Interrupted::Working(window)) => {
                let run = self.run_again(&window, rest.metadata);
                let left = self.pass_on(&window, Some(&window), run, rest)?;
                self.held.extend_from_slice(&window[window.len() - left..]);
            }
            None => {}
        }
        while !rest.must_wait()
            && let Some(input) = self.backlog.chain().front().cloned()
        {
            let offered = self.offer_in_parts(&input, Some(&input), rest)?;
            self.backlog.chain().skip(offered);
        }
        Ok(())
    }

    /// Answers how much of `input` was offered: all of it, unless the consumer said to wait.
    fn offer_in_parts(
        &mut self,
        input: &[u8],
        owner: Option<&Chunk>,
        rest: &mut Downstream<'_, '_>,
    ) -> Result<usize> {
        let mut offered = 0;
        // Held bytes are joined with a little of the input, until all that the processor leaves
        // lies within the input, where it can be offered in place.
        let mut left = self.held.len();
        while left > offered {
            if offered == input.len() || rest.must_wait() {
                return Ok(offered);
            }
            let end =
                input.len().min(offered + left.max(MIN_WINDOW_LEN).min(self.room_after(left)));
            let mut joined = mem::take(&mut self.held);
            joined.extend_from_slice(&input[offered..end]);
            left = self.offer(&joined, None, rest)?;
            joined.advance(joined.len() - left);
            self.held = joined;
            offered = end;
        }
        self.held.clear();
        while offered < input.len() && !rest.must_wait() {
            let end = input.len().min(offered + self.window_len.min(self.room_after(left)));
            left = self.offer(&input[offered - left..end], owner, rest)?;
            offered = end;
        }
        self.held.extend_from_slice(&input[offered - left..offered]);
        Ok(offered)
    }

    /// Runs the processor and then the later stages; answers how much of `window` is held back.
    fn offer(
        &mut self,
        window: &[u8],
        owner: Option<&Chunk>,
        rest: &mut Downstream<'_, '_>,
    ) -> Result<usize> {
        let run = self.run(window, self.behind, Call::OnInput, rest.metadata);
        self.pass_on(window, owner, run, rest)
    }

    fn run_again(&mut self, window: &[u8], metadata: &mut Metadata) -> Run {
        let call = if self.state.has_input_ended() { Call::AtEnd } else { Call::Again };
        self.run(window, self.behind, call, metadata)
    }

    /// Calls the processor until it is idle or its portion is full. No call starts with a full one.
    #[inline(always)]
    fn run(&mut self, window: &[u8], behind: usize, call: Call, metadata: &mut Metadata) -> Run {
        let eos = call == Call::AtEnd;
        let mut buffer = StageBuffer::new(window, behind, &mut self.state);
        let mut is_full = buffer.apply_pending() && buffer.is_full();
        let mut is_due = call != Call::OnInput || !buffer.is_empty();
        while is_due {
            if is_full {
                return Run { tail: buffer.into_tail(), stop: Stop::Full };
            }
            let before = buffer.len();
            if let Err(cause) = self.processor.process(&mut buffer, metadata, eos) {
                return Run { tail: buffer.into_tail(), stop: Stop::Failed(cause) };
            }
            is_due = buffer.take_call_again() || (!buffer.is_empty() && buffer.len() < before);
            is_full = is_due && buffer.is_full();
        }
        if eos {
            buffer.skip_all();
        }
        Run { tail: buffer.into_tail(), stop: Stop::Idle }
    }

    /// Sends on the output of `run` and of those that follow from it, and answers how much of
    /// `window` is held back.
    fn pass_on(
        &mut self,
        mut window: &[u8],
        owner: Option<&Chunk>,
        mut run: Run,
        rest: &mut Downstream<'_, '_>,
    ) -> Result<usize> {
        let error = loop {
            let consumed = run.tail.end;
            self.fit_window(window.len(), consumed);
            let edits = &mut self.state.edits;
            edits.drain(window, run.tail, |bytes, made| rest.push(bytes, made.or(owner)))?;
            let unconsumed = window.len() - consumed;
            self.behind = consumed.min(self.state.lookbehind);
            window = &window[consumed - self.behind..];

            match run.stop {
                Stop::Idle if unconsumed <= self.most_held() => return Ok(window.len()),
                Stop::Idle => break self.lookahead_exceeded(),
                Stop::Failed(cause) => {
                    let (stage, position) = (self.index, self.state.position);
                    break Error::Processor { stage, position, cause: cause.into() };
                }
                Stop::Full if rest.must_wait() => {
                    let shared = owner.and_then(|owner| owner.share(window));
                    let window = shared.unwrap_or_else(|| window.to_vec().into());
                    self.interrupted = Some(Interrupted::Working(window));
                    return Ok(0);
                }
                Stop::Full => run = self.run_again(window, rest.metadata),
            }
        };
        if !rest.must_wait() {
            return Err(error);
        }
        self.interrupted = Some(Interrupted::Failed(error));
        Ok(0)
    }

    /// A call cannot be interrupted, so a processor that expands all that it is offered is offered
    /// only as much as makes about a portion.
    #[inline]
    fn fit_window(&mut self, offered: usize, consumed: usize) {
        match self.state.edits.len() / PORTION_LEN {
            0 if offered >= self.window_len => {
                self.window_len = (2 * self.window_len).min(WINDOW_LEN);
            }
            0 | 1 => {}
            portions => {
                self.window_len = (consumed / portions).clamp(MIN_WINDOW_LEN, self.window_len);
            }
        }
    }
}
