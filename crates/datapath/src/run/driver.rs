//! The one drive loop: walk the tape, drop what is done with, read more, index it.

use super::{Arrival, TextSource};
use crate::engine::{
    Collector, Counts, Findings, Matcher, MatcherFor, Outlet, Progress, Reading, SharedSlots,
    Visitor, Walker, asks_beyond_ascii,
};
use crate::error::SkippedLines;
use crate::format::{Reader, Records, TextEnd};
use crate::plan::Plan;
use crate::tape::{Tape, TextBuffer};
use crate::{Error, Position, ReadOptions, Result};

/// All the state of one walk through one document. It owns no source, so that the same loop
/// serves a reader, pushed bytes, an async task and a thread's piece.
pub(crate) struct Driver<'a> {
    tape: Tape<'a>,
    reader: Reader,
    walker: Walker,
    max_record: usize,
    pub(crate) is_strict: bool,
    /// Whether offsets have been moved past a byte order mark.
    has_mark: bool,
    /// How the text ends, while the reader has more to make of it.
    backlog: Option<TextEnd>,
    /// Whether no more rows will come.
    is_over: bool,
    /// Raised once the rows before it have been walked.
    failure: Option<Error>,
    /// The bad lines that the walk has passed, until a monitor takes them.
    skipped: Option<SkippedLines>,
    /// How many containers have stayed open since this was last set.
    pub(super) lasting_depth: usize,
    /// Set if several walkers take turns in it. Only [`Driver::read_for`] then reads.
    pub(super) is_shared: bool,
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
pub(super) struct Distance {
    end: Position,
    counts: Counts,
    skipped: Option<SkippedLines>,
}

impl<'a> Driver<'a> {
    #[inline]
    pub(crate) fn new(text: TextBuffer<'a>, options: &ReadOptions) -> Self {
        let mut tape =
            if options.format.is_converted() { Tape::converting(text) } else { Tape::over(text) };
        if let Some(offset) = options.range_start {
            tape.start_at(Position { offset, is_in_range: true, ..Position::START });
        }
        let (reader, walker) = (Reader::new(options), Walker::new(options.max_record));
        Self::of(tape, reader, walker, options.max_record, options.is_strict())
    }

    #[inline]
    fn of(
        tape: Tape<'a>,
        reader: Reader,
        walker: Walker,
        max_record: usize,
        is_strict: bool,
    ) -> Self {
        Self {
            tape,
            reader,
            walker,
            max_record,
            is_strict,
            has_mark: false,
            is_over: false,
            backlog: None,
            failure: None,
            skipped: None,
            lasting_depth: 0,
            is_shared: false,
        }
    }

    /// Makes a second root an error.
    #[inline]
    pub(crate) fn expect_one_value(&mut self) {
        self.reader.expect_one_value();
    }

    pub(crate) fn max_record(&self) -> usize {
        self.max_record
    }

    pub(crate) fn tape(&self) -> &Tape<'a> {
        &self.tape
    }

    /// What the run has found out about the filter. A range of a file tells nothing of the whole.
    pub(crate) fn take_findings(&mut self) -> Findings {
        if self.is_in_range() { Findings::default() } else { self.walker.take_findings() }
    }

    pub(super) fn is_in_range(&self) -> bool {
        self.tape.frontier_position.is_in_range
    }

    pub(super) fn own_walker(&self) -> &Walker {
        &self.walker
    }

    pub(crate) fn walker(&mut self) -> &mut Walker {
        &mut self.walker
    }

    /// As [`Driver::run`]. It has no type parameter, so that no other crate compiles the walker again.
    #[inline(never)]
    pub(crate) fn search(
        &mut self,
        plan: &Plan,
        source: &mut dyn TextSource,
        matcher: &mut Matcher<dyn Outlet + '_>,
    ) -> Result<Status> {
        self.run(plan, source, matcher)
    }

    /// The same for [`Driver::run_to_cut`].
    #[inline(never)]
    pub(super) fn search_to_cut(
        &mut self,
        plan: &Plan,
        source: &mut dyn TextSource,
        matcher: &mut Matcher<dyn Outlet + '_>,
    ) -> Result<Status> {
        self.run_to_cut(plan, source, matcher)
    }

    pub(crate) fn run<V: Visitor + Reading + ?Sized>(
        &mut self,
        plan: &Plan,
        source: &mut dyn TextSource,
        visitor: &mut V,
    ) -> Result<Status> {
        plan.check()?;
        let outcome = self.walk_and_read(plan, source, visitor);
        // The reader is ahead of the walk by as much as has happened to arrive.
        if self.reader.skips_lines() {
            let stop = match &outcome {
                Ok(Status::Paused) => Some(self.offset_in_document(self.walker.paused_row())),
                Ok(_) => None,
                Err(error) => error.position().map(Position::offset),
            };
            self.report_skipped(stop.unwrap_or(u64::MAX), source);
        }
        // Damaged compression is the cause of whatever is wrong with its last text.
        outcome.map_err(|error| match error.is_output_failure() {
            true => error,
            false => source.take_damage().unwrap_or(error),
        })
    }

    #[inline]
    fn walk_and_read<V: Visitor + Reading + ?Sized>(
        &mut self,
        plan: &Plan,
        source: &mut dyn TextSource,
        visitor: &mut V,
    ) -> Result<Status> {
        loop {
            if self.walker.run(plan, &self.tape, visitor)? == Progress::Paused {
                return Ok(Status::Paused);
            }
            if self.is_shared && (!self.is_over || self.failure.is_some()) {
                return Ok(Status::Waiting);
            }
            if self.is_over {
                return self.failure.take().map_or(Ok(Status::Ended), Err);
            }
            self.report_skipped(u64::MAX, source);
            let (row, length) = (self.walker.first_needed(V::SEES_GAPS), self.tape.text.len());
            let kept = self.tape.offset_of(row);
            let is_at_rest = self.walker.is_between_roots() && kept == length;
            visitor.before_read(&self.tape, kept, is_at_rest && !source.is_flowing())?;
            self.discard(row, &mut []);
            let fresh = self.tape.text.len();
            let arrival = self.read(source)?;
            visitor.after_read(&self.tape, length - fresh, fresh)?;
            match arrival {
                Arrival::NotYet => return Ok(Status::Waiting),
                Arrival::Doubted(doubt) if asks_beyond_ascii(plan) => {
                    return Err(Error::of_doubt(doubt).at(self.end_of_text()));
                }
                Arrival::Doubted(doubt) => visitor.meet_doubt(doubt)?,
                Arrival::More | Arrival::Last => {}
            }
        }
    }

    /// Reads on for `walkers`, none of which can do more. Gives what has arrived, and how many rows
    /// have left the tape.
    pub(super) fn read_for(
        &mut self,
        walkers: &mut [Walker],
        source: &mut dyn TextSource,
    ) -> Result<(Arrival, usize)> {
        self.report_skipped(u64::MAX, source);
        if let Some(error) = self.failure.take_if(|_| self.is_over) {
            // No walker may take the text for complete.
            self.is_over = false;
            return Err(source.take_damage().unwrap_or(error));
        }
        let (row, rows) =
            (walkers.iter().map(|it| it.first_needed(false)).min(), self.tape.index.len());
        if let Some(row) = row.filter(|_| walkers.iter().all(|it| it.row_before_detour().is_none()))
        {
            self.discard(row, walkers);
        }
        let lost = rows - self.tape.index.len();
        self.read(source).map(|arrival| (arrival, lost))
    }

    pub(super) fn end_of_text(&self) -> Position {
        let input = self.tape.input();
        input.position_at(input.text.len())
    }

    fn offset_in_document(&self, row: usize) -> u64 {
        if self.tape.source.is_some() {
            return self.tape.position_at(self.tape.offset_of(row)).offset;
        }
        self.tape.frontier_position.offset - (self.tape.frontier - self.tape.offset_of(row)) as u64
    }

    /// Counts the bad lines before the document's byte `offset`.
    fn report_skipped(&mut self, offset: u64, source: &dyn TextSource) {
        self.reader.take_skipped(offset, &mut self.skipped);
        if let (Some(skipped), Some(monitor)) = (self.skipped, source.monitor()) {
            monitor.add_skipped(skipped);
            self.skipped = None;
        }
    }

    #[inline]
    fn read(&mut self, source: &mut dyn TextSource) -> Result<Arrival> {
        self.tape.drop_converted();
        if let Some(end) = self.backlog {
            self.feed(end, source);
            return Ok(Arrival::More);
        }
        let tape = self.tape.input_mut();
        let start = tape.frontier_position;
        let arrival = source.read(&mut tape.text);
        if !self.has_mark
            && let mark_length @ 1.. = source.mark_length()
        {
            tape.start_at(Position { offset: start.offset + mark_length as u64, ..start });
            self.has_mark = true;
        }
        match arrival.map_err(|error| error.at_end_of_text(self.end_of_text())) {
            // The whole records that the reader has held back come before the error.
            Err(error) if self.tape.source.is_some() => {
                self.failure = Some(error);
                self.feed(TextEnd::Broken, source);
                Ok(Arrival::More)
            }
            Ok(arrival @ (Arrival::More | Arrival::Last)) => {
                self.feed(
                    if arrival == Arrival::Last { TextEnd::Last } else { TextEnd::Open },
                    source,
                );
                Ok(arrival)
            }
            other => other,
        }
    }

    #[inline]
    fn feed(&mut self, end: TextEnd, source: &dyn TextSource) {
        let fed = self.reader.feed(&mut self.tape, end);
        self.backlog = matches!(fed, Ok(true)).then_some(end);
        self.is_over = fed.is_err()
            || (self.backlog.is_none() && matches!(end, TextEnd::Last | TextEnd::Broken));
        self.failure = fed.err().or(self.failure.take());
        self.lasting_depth = self.lasting_depth.min(self.tape.nesting.dropped);
        for warning in self.reader.take_warnings() {
            source.monitor().inspect(|monitor| monitor.warn(warning));
        }
    }

    /// As [`Driver::run`], for a source that waits where its text was cut into pieces.
    pub(crate) fn run_to_cut<V: Visitor + Reading + ?Sized>(
        &mut self,
        plan: &Plan,
        source: &mut dyn TextSource,
        visitor: &mut V,
    ) -> Result<Status> {
        let status = self.run(plan, source, visitor)?;
        if status != Status::Waiting || self.tape.source.is_none() {
            return Ok(status);
        }
        self.backlog = Some(TextEnd::Cut);
        self.run(plan, source, visitor)
    }

    /// How the records of its text are told apart, if it can be cut between them.
    pub(super) fn records(&self) -> Option<Records> {
        self.reader.records()
    }

    /// The name of the element that is open at `depth`, or else the text that waits to be read.
    pub(super) fn current_record(&self, depth: usize) -> Result<&[u8], &[u8]> {
        self.reader.open_record(depth).ok_or(&self.tape.text()[self.tape.frontier..])
    }

    fn discard(&mut self, row: usize, others: &mut [Walker]) {
        // Moving much to drop little, again and again, would take quadratic time.
        let cut = self.tape.offset_of(row);
        let is_worthwhile = cut >= (self.tape.frontier - cut) / 2 || row >= self.tape.index.len();
        if is_worthwhile && self.tape.index.len() > 0 {
            self.reader.follow_discard(&self.tape, row);
            self.walker.follow_discard(&self.tape, row);
            others.iter_mut().for_each(|other| other.follow_discard(&self.tape, row));
            self.tape.discard(row);
        }
    }

    /// Whether the run has used up all its text, between two records at `depth`, and would treat
    /// any further records alike.
    pub(super) fn is_between_records(&self, plan: &Plan, depth: usize) -> bool {
        let plan = if self.tape.names_repeat() { plan.for_repeating_names() } else { plan };
        self.tape.text.len() + self.tape.input().text.len() == 0
            && self.lasting_depth >= depth
            && self.reader.is_between_records(depth)
            && self.walker.is_between_records(plan, depth)
    }

    /// Whether the run is inside a value in which nothing can match.
    pub(super) fn is_passing(&self) -> bool {
        self.walker.is_passing()
    }

    /// A driver for a later piece of text that starts, as this one stands, between two records.
    pub(super) fn fork<'p>(&self, piece: &'p [u8]) -> Driver<'p> {
        let text = TextBuffer::borrowing(piece);
        let mut tape =
            if self.tape.source.is_some() { Tape::converting(text) } else { Tape::over(text) };
        (tape.nesting, tape.is_xml) = (self.tape.nesting, self.tape.is_xml);
        let fork = Driver::of(
            tape,
            self.reader.fork(),
            self.walker.fork(),
            self.max_record,
            self.is_strict,
        );
        Driver { lasting_depth: self.tape.nesting.open, ..fork }
    }

    /// A fork for other threads to fork in turn.
    pub(super) fn origin(
        &self,
        matcher: &MatcherFor<impl Collector>,
    ) -> (Driver<'static>, SharedSlots) {
        let mut origin = self.fork(&[]);
        let slots = matcher.share_slots(&mut origin.walker);
        (origin, slots)
    }

    /// What this fork of `origin` has passed, if it ends as that one starts.
    pub(super) fn distance_from(&mut self, origin: &Driver<'_>) -> Option<Distance> {
        Some(Distance {
            end: self.tape.input().frontier_position,
            counts: self.walker.counts_since(&origin.walker)?,
            skipped: self.skipped,
        })
    }

    /// Goes past text that a fork has walked.
    pub(super) fn skip(&mut self, distance: Distance) {
        let start = self.tape.input().frontier_position;
        if let Some(skipped) = distance.skipped {
            SkippedLines { first: start.then(skipped.first), ..skipped }.add_to(&mut self.skipped);
        }
        self.tape.input_mut().start_at(start.then(distance.end));
        self.reader.skip(distance.end.offset as usize);
        self.walker.skip(distance.counts);
    }
}
