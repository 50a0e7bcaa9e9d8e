//! The one drive loop: walk the tape, drop what is done with, read more, index it.

use super::{Arrival, TextSource};
use crate::engine::{Counts, Matcher, Place, Progress, SharedSlots, Sink, Spot, Visitor, Walker};
use crate::format::Reader;
use crate::plan::Plan;
use crate::tape::index::TokenIndex;
use crate::tape::{Tape, TextBuffer, Token};
use crate::{Error, Position, ReadOptions, Result};

/// All the state of one walk through one document. It owns no source, so that the same loop
/// serves a reader, pushed bytes, an async task and a thread's piece.
pub(crate) struct Driver<'a> {
    tape: Tape<'a>,
    reader: Reader,
    walker: Walker,
    max_record: usize,
    /// Whether no more rows will come.
    is_over: bool,
    /// Raised once the rows before it have been walked.
    failure: Option<Error>,
    /// How many containers have stayed open since this was last set.
    pub(super) lasting_depth: usize,
}

/// Why a run has returned. It can be repeated after either of the first two.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Status {
    /// The visitor is full.
    Paused,
    /// The source has no text at the moment.
    Waiting,
    Ended,
}

/// What a driver has passed since it was forked.
#[derive(Clone, Copy)]
pub(super) struct Distance {
    end: Position,
    counts: Counts,
}

impl<'a> Driver<'a> {
    #[inline]
    pub(crate) fn new(text: TextBuffer<'a>, options: &ReadOptions) -> Self {
        Self::of(
            Tape::over(text),
            Reader::new(options),
            Walker::new(options.max_record),
            options.max_record,
        )
    }

    #[inline]
    fn of(tape: Tape<'a>, reader: Reader, walker: Walker, max_record: usize) -> Self {
        Self { tape, reader, walker, max_record, is_over: false, failure: None, lasting_depth: 0 }
    }

    /// Makes a second top value an error.
    #[inline]
    pub(crate) fn expect_one_value(&mut self) {
        self.reader.json.expect_one_value();
    }

    pub(crate) fn max_record(&self) -> usize {
        self.max_record
    }

    pub(crate) fn tape(&self) -> &Tape<'a> {
        &self.tape
    }

    /// The value at `spot`, where the run has paused.
    pub(crate) fn place<'d>(&'d self, plan: &'d Plan, spot: Spot) -> Place<'d> {
        self.walker.place(plan, &self.tape, spot)
    }

    pub(crate) fn run<V: Visitor>(
        &mut self,
        plan: &Plan,
        source: &mut dyn TextSource,
        visitor: &mut V,
    ) -> Result<Status> {
        loop {
            if self.walker.run(plan, &self.tape, visitor)? == Progress::Paused {
                return Ok(Status::Paused);
            }
            if self.is_over {
                return self.failure.take().map_or(Ok(Status::Ended), Err);
            }
            let (row, length) = (self.walker.first_needed::<V>(), self.tape.text.len());
            let kept = self.tape.offset_of(row);
            let is_at_rest = self.walker.is_between_top_values() && kept == length;
            visitor.before_read(&self.tape, kept, is_at_rest && !source.is_flowing())?;
            self.discard(row);
            let fresh = self.tape.text.len();
            let arrival = self.read(source)?;
            visitor.after_read(&self.tape, length - fresh, fresh)?;
            if arrival == Arrival::NotYet {
                return Ok(Status::Waiting);
            }
        }
    }

    /// Reads once, and gives the document's value if that was all of it, and sound JSON.
    #[inline]
    pub(crate) fn read_whole(&mut self, source: &mut dyn TextSource) -> Result<Option<Token<'_>>> {
        self.read(source)?;
        let is_whole = self.is_over && self.failure.is_none() && !self.tape.is_xml;
        let fits = self.tape.frontier <= self.max_record;
        Ok((is_whole && fits).then(|| self.tape.token(TokenIndex::FIRST)))
    }

    #[inline]
    fn read(&mut self, source: &mut dyn TextSource) -> Result<Arrival> {
        let (is_first, tape) = (self.tape.frontier_position.offset == 0, &mut self.tape);
        let arrival = source.read(&mut tape.text);
        if is_first && let mark_length @ 1.. = source.mark_length() {
            tape.start_at(Position { offset: mark_length as u64, ..Position::START });
        }
        let arrival =
            arrival.map_err(|error| error.at_end_of_text(tape.position_at(tape.text.len())))?;
        if arrival != Arrival::NotYet {
            self.failure = self.reader.feed(tape, arrival == Arrival::Last).err();
            self.is_over = arrival == Arrival::Last || self.failure.is_some();
            self.lasting_depth = self.lasting_depth.min(tape.nesting.dropped);
            self.reader.take_warnings().into_iter().for_each(|warning| source.warn(warning));
        }
        Ok(arrival)
    }

    fn discard(&mut self, row: usize) {
        // Moving much to drop little, again and again, would take quadratic time.
        let cut = self.tape.offset_of(row);
        let is_worthwhile = cut >= (self.tape.frontier - cut) / 2 || row >= self.tape.index.len();
        if is_worthwhile && self.tape.index.len() > 0 {
            self.reader.follow_discard(&self.tape, row);
            self.walker.follow_discard(&self.tape, row);
            self.tape.discard(row);
        }
    }

    /// Whether the run has used up all its text, between two records at `depth`, and would treat
    /// any further records alike.
    pub(super) fn is_between_records(&self, plan: &Plan, depth: usize) -> bool {
        self.tape.text.len() == 0
            && !self.tape.is_xml
            && self.lasting_depth >= depth
            && self.reader.json.is_between_records(depth)
            && self.walker.is_between_records(plan, depth)
    }

    /// Whether the run is inside a value in which nothing can match.
    pub(super) fn is_passing(&self) -> bool {
        self.walker.is_passing()
    }

    /// A driver for a later piece of text that starts, as this one stands, between two records.
    pub(super) fn fork<'p>(&self, piece: &'p [u8]) -> Driver<'p> {
        let mut tape = Tape::over(TextBuffer::borrowing(piece));
        tape.nesting = self.tape.nesting;
        let reader = Reader::of_json(self.reader.json.clone());
        let fork = Driver::of(tape, reader, self.walker.fork(), self.max_record);
        Driver { lasting_depth: self.tape.nesting.open, ..fork }
    }

    /// A fork for other threads to fork in turn.
    pub(super) fn origin<S: Sink>(&self, matcher: &Matcher<S>) -> (Driver<'static>, SharedSlots) {
        let mut origin = self.fork(&[]);
        let slots = matcher.share_slots(&mut origin.walker);
        (origin, slots)
    }

    /// What this fork of `origin` has passed.
    pub(super) fn distance_from(&self, origin: &Driver<'_>) -> Distance {
        Distance {
            end: self.tape.frontier_position,
            counts: self.walker.counts_since(&origin.walker),
        }
    }

    /// Goes past text that a fork has walked.
    pub(super) fn skip(&mut self, distance: Distance) {
        self.tape.start_at(self.tape.frontier_position.then(distance.end));
        self.walker.skip(distance.counts);
    }
}
