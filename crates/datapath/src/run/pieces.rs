//! Shares one document out among threads.
//!
//! The text is cut where records seem to end: at a line end between roots, rows or documents, at a
//! comma of one big array or object, or before a sibling's tag. Each thread walks a piece as if it
//! began between two records, which is true if the piece before it ended between two. A piece that
//! does not, or that holds any error, is put back with all later ones, and one thread carries on
//! from there. So every error is found by the same code in the same state, however many threads ran.

use std::ops::ControlFlow;
use std::sync::{Mutex, MutexGuard};

use super::boundary::Boundary;
use super::cutter::{FileCutter, StreamCutter};
use super::driver::Distance;
use super::queue::{Consumer, OrderedQueue, State};
use super::replay::Replay;
use super::text_file::TextFile;
use super::{Arrival, Driver, Status, TextSource};
use crate::engine::{Collector, MatcherFor, SharedSlots};
use crate::format::Records;
use crate::input::{InPlace, lock};
use crate::plan::Plan;
use crate::tape::{CHUNK, TextBuffer};
use crate::{Error, Result};

/// How much one thread walks to learn at which depth the records are. It doubles, up to the second
/// figure, whenever sharing has not paid.
const SHORTEST_TRIAL: usize = 2 * CHUNK;
const LONGEST_TRIAL: usize = 64 << 20;
/// How far back a comma between records is looked for, at first and at most.
const SHORTEST_REACH: usize = 2 << 10;
const LONGEST_REACH: usize = 64 << 10;
/// Sharing has paid if this many pieces were used.
const ENOUGH_PIECES: usize = 16;

/// Runs `driver` to the document's end, on up to `threads` threads.
pub(crate) fn run<C: Collector>(
    driver: &mut Driver<'_>,
    plan: &Plan,
    source: &mut (dyn TextSource + Send),
    matcher: &mut MatcherFor<C>,
    threads: usize,
) -> Result<()> {
    let mut source = Replay::new(source);
    let (mut trial, mut reach) = (SHORTEST_TRIAL, SHORTEST_REACH);
    loop {
        // The first read only lets the containers that are open leave the window.
        for allowance in [1, trial] {
            (source.allowance, driver.lasting_depth) = (allowance, usize::MAX);
            if driver.search(plan, &mut source, matcher.erased())? != Status::Waiting {
                return Ok(());
            }
        }
        let depth = driver.lasting_depth;
        // What a pattern costs depends on the one before it, and so would on the cuts.
        let boundary = match driver.records() {
            None => continue,
            _ if plan.compiles_patterns || !source.is_flowing() => continue,
            Some(Records::Values) if depth == 0 => Boundary::LineEnd,
            Some(Records::Values) => Boundary::Comma { reach },
            Some(Records::Rows { separator }) => Boundary::Row { separator, reach },
            Some(Records::Documents) => Boundary::Document,
            Some(Records::Elements) => match sibling_tag(driver, &mut source, depth) {
                Some(boundary) => boundary,
                None => continue,
            },
        };
        // This thread walks the first piece, and so learns the state between two records.
        let (mut cutter, mut first) = (StreamCutter::new(boundary.clone()), TextBuffer::default());
        cutter.cut(&mut source, &mut first);
        source.put_back(&cutter.rest);
        source.put_back(first.bytes());
        source.allowance = first.len();
        let status = match first.len() {
            0 => driver.search(plan, &mut source, matcher.erased())?,
            _ => driver.search_to_cut(plan, &mut source, matcher.erased())?,
        };
        if status != Status::Waiting {
            return Ok(());
        }
        let is_alike = depth == 0
            || driver.is_passing()
            || !(matcher.needs.whole_roots || matcher.needs.paths || plan.uses_key);
        let pieces = match is_alike && driver.is_between_records(plan, depth) {
            true => share(driver, plan, &mut source, boundary, matcher, threads)?,
            false => 0,
        };
        if pieces >= ENOUGH_PIECES {
            trial = SHORTEST_TRIAL;
            continue;
        }
        // A pipe that keeps running dry is limited by its writer, and threads only get in its way.
        trial = LONGEST_TRIAL.min(2 * trial);
        if source.is_flowing() {
            reach = LONGEST_REACH.min(4 * reach);
        }
    }
}

/// The boundary before the elements that are named as the current or the next one at `depth`.
fn sibling_tag(driver: &Driver<'_>, source: &mut Replay<'_>, depth: usize) -> Option<Boundary> {
    match driver.current_record(depth) {
        Ok(name) => Some(Boundary::Tag([b"<", name].concat())),
        Err(waiting) => {
            let mut next = TextBuffer::default();
            source.read_ahead(&mut next);
            source.put_back(next.bytes());
            Boundary::like_first_tag(&[waiting, next.bytes()].concat())
        }
    }
}

/// Lets threads walk pieces until one fails, and tells how many did not.
fn share<C: Collector>(
    driver: &mut Driver<'_>,
    plan: &Plan,
    source: &mut Replay<'_>,
    boundary: Boundary,
    matcher: &mut MatcherFor<C>,
    threads: usize,
) -> Result<usize> {
    let file = source.file_from_here();
    let cutter = match &file {
        Some((file, start)) => Cutter::File(FileCutter::new(boundary, *start), file),
        None => Cutter::Stream(StreamCutter::new(boundary)),
    };
    // Beside the cutter stands the number of its next piece, until it has no more. Each piece that
    // has a number must reach the queue, where other threads wait for it.
    let (cutting, source) = (Mutex::new((cutter, Some(0))), Mutex::new(source));
    let (origin, slots) = driver.origin(matcher);
    let file_source = file.is_some().then_some(&source);
    let joiner =
        Joiner { driver, matcher, slots: &slots, file_source, spare: Vec::new(), failure: None };
    let queue = OrderedQueue::new(joiner);
    let next_piece = |piece: &mut Piece<C>, stored: &mut Vec<u8>| {
        let text = &mut piece.text;
        let mut cutting = lock_eagerly(&cutting);
        let number = cutting
            .1
            .take()
            .filter(|&number| !queue.wait_until_within(2 * threads, number).is_stopped)?;
        let unread = match &mut cutting.0 {
            Cutter::Stream(cutter) => cutter.cut(&mut lock(&source), text).then_some(None)?,
            Cutter::File(cutter, file) => Some((*file, cutter.cut(file)?)),
        };
        cutting.1 = Some(number + 1);
        drop(cutting);
        let Some((file, range)) = unread else { return Some((number, true)) };
        piece.stored_length = (range.end - range.start) as usize;
        Some((number, file.load(range, stored, text)))
    };
    queue.fill_on(threads, || {
        let (mut piece, mut stored) = (Piece::new(), Vec::new());
        let mut fork =
            queue.wait_until_within(usize::MAX, usize::MAX).consumer.matcher.fork(&slots);
        while let Some((number, is_loaded)) = next_piece(&mut piece, &mut stored) {
            piece.walked = None;
            if is_loaded {
                piece.walk(&origin, plan, fork);
            }
            let joiner = &mut queue.finish(number, piece).consumer;
            piece = joiner.spare.pop().unwrap_or_else(Piece::new);
            fork = joiner.matcher.fork(&slots);
        }
    });
    let State { consumer, turn, finished, .. } = queue.into_state();
    if let (Cutter::Stream(cutter), mut source) = (&lock(&cutting).0, lock(&source)) {
        source.put_back(&cutter.rest);
        finished.iter().flatten().rev().for_each(|piece| source.put_back(piece.text.bytes()));
    }
    consumer.failure.map_or(Ok(turn), Err)
}

struct Piece<C: Collector> {
    text: TextBuffer<'static>,
    /// How many bytes of a file it was read from.
    stored_length: usize,
    /// Its matches and how far it goes; none if it cannot be walked alone.
    walked: Option<(MatcherFor<C>, Distance)>,
}

impl<C: Collector> Piece<C> {
    fn new() -> Self {
        Self { text: TextBuffer::default(), stored_length: 0, walked: None }
    }

    fn walk(&mut self, origin: &Driver<'_>, plan: &Plan, mut matcher: MatcherFor<C>) {
        let (mut driver, depth) = (origin.fork(self.text.bytes()), origin.lasting_depth);

        let status =
            driver.search_to_cut(plan, &mut PieceText(InPlace::trusting()), matcher.erased());
        let is_whole =
            matches!(status, Ok(Status::Waiting)) && driver.is_between_records(plan, depth);
        self.walked = Some(matcher).zip(is_whole.then(|| driver.distance_from(origin)).flatten());
    }
}

/// The text that a piece's tape borrows. More follows, but not for this thread.
struct PieceText(InPlace);

impl TextSource for PieceText {
    fn read(&mut self, text: &mut TextBuffer<'_>) -> Result<Arrival> {
        if text.hidden().is_empty() {
            return Ok(Arrival::NotYet);
        }
        self.0.reveal(text).map(|()| Arrival::More)
    }
}

enum Cutter<'f> {
    Stream(StreamCutter),
    File(FileCutter, &'f TextFile),
}

/// Joins the matches of finished pieces, and moves the document's own driver past them.
struct Joiner<'j, 'a, 'r, 's, C: Collector> {
    driver: &'j mut Driver<'a>,
    matcher: &'j mut MatcherFor<C>,
    slots: &'j SharedSlots,
    /// The source, if threads read the file beside it and it must be moved on too.
    file_source: Option<&'j Mutex<&'r mut Replay<'s>>>,
    /// Pieces whose buffers can be used again.
    spare: Vec<Piece<C>>,
    failure: Option<Error>,
}

impl<C: Collector> Consumer for Joiner<'_, '_, '_, '_, C> {
    type Work = Piece<C>;

    fn consume(&mut self, _: usize, mut piece: Piece<C>) -> ControlFlow<Option<Piece<C>>> {
        let Some((fork, distance)) = piece.walked.take() else {
            return ControlFlow::Break(Some(piece));
        };
        if let Some(source) = self.file_source {
            let skipped = lock(source).skip_all(piece.text.bytes(), piece.stored_length);
            if !matches!(skipped, Ok(true)) {
                self.failure = skipped.err();
                return ControlFlow::Break(None);
            }
        }
        match (self.matcher.join(fork, self.slots), self.file_source) {
            (Ok(false), None) => return ControlFlow::Break(Some(piece)),
            (Ok(false), Some(source)) => {
                lock(source).put_back(piece.text.bytes());
                return ControlFlow::Break(None);
            }
            (joined, _) => self.failure = joined.err(),
        }
        self.driver.skip(distance);
        self.spare.push(piece);
        if self.failure.is_some() { ControlFlow::Break(None) } else { ControlFlow::Continue(()) }
    }
}

/// A read takes less time than falling asleep and being woken.
fn lock_eagerly<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    for _ in 0..200 {
        if let Ok(guard) = mutex.try_lock() {
            return guard;
        }
        std::thread::yield_now();
    }
    lock(mutex)
}
