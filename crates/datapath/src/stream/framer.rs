//! Follows the main path through a stream of tokens. It knows nothing of filters.

use std::collections::VecDeque;
use std::io::Read;

use smallvec::SmallVec;

use crate::error::Names;
use crate::format::json::scanner::{Scan, Scanner};
use crate::model::node::{Kind, Name, Node};
use crate::search::explain::{self, Found};
use crate::search::walk::{Move, Stop, Tolerance, names_near};
use crate::syntax::{SearchPath, Step};
use crate::tape::Tape;
use crate::tape::index::{self, TokenIndex};
use crate::{Error, Query, Result};

/// What the framer met. Rows are those of the current window.
#[derive(Debug)]
#[repr(u32)]
pub(crate) enum Event {
    /// A top value starts.
    Start(Kind),
    /// The path has ended on an array or passed a `[*]`.
    Array,
    /// A complete value at the path's end.
    Candidate(u32),
    /// A member on the path starts, which a later one of its name would replace.
    Enter,
    /// That member's name comes again, in this row.
    Repeat(u32),
    /// That member's object has ended.
    Leave,
    /// The walk failed at this row.
    Miss(Error, u32),
    /// The top value has ended.
    End,
}

/// A container on the path that is being read. `step` is the step that met it.
enum Frame<'q> {
    Object {
        step: usize,
        name: &'q str,
        found: bool,
        names: NamesSoFar,
    },
    Entry {
        step: usize,
        wanted: usize,
        seen: usize,
    },
    /// Its entries go on with `next_step`.
    Each {
        next_step: usize,
    },
    /// Holds the last `wanted` entries, by their rows counted from the input's start.
    FromEnd {
        step: usize,
        wanted: usize,
        starts: VecDeque<u64>,
    },
    /// An entry that `FromEnd` held is being walked; the stream goes on at `row`.
    Detour {
        row: usize,
    },
}

/// Where a message about a missing member gets the object's names.
enum NamesSoFar {
    /// The object is all in the window, from this row.
    InWindow(usize),
    Noted(Box<Names>),
    Unwanted,
}

/// What to do with the token at the cursor.
#[derive(Clone, Copy)]
enum State {
    /// Ask the innermost frame, or start a top value.
    Next,
    /// Apply the steps from this one on to the value.
    Walk(usize),
    /// Report the value once it is complete.
    Candidate,
    Pass,
    /// Pass the rest of a container whose start has been released.
    PassRest,
}

pub(crate) struct Framer<'q> {
    path: &'q SearchPath,
    tolerance: Tolerance,
    frames: SmallVec<[Frame<'q>; 4]>,
    state: State,
    in_value: bool,
    cursor: usize,
    released_rows: u64,
    /// Raised once the events before it have been taken.
    failure: Option<Error>,
    pub(crate) events: Vec<Event>,
}

impl<'q> Framer<'q> {
    #[inline]
    pub(crate) fn new(query: &'q Query) -> Self {
        Self {
            path: &query.criteria.path,
            tolerance: query.main_path_tolerance(),
            frames: SmallVec::new(),
            state: State::Next,
            in_value: false,
            cursor: TokenIndex::FIRST,
            released_rows: 0,
            failure: None,
            events: Vec::with_capacity(16),
        }
    }

    /// Moves the window on, and fills `events` from it. False after the end.
    #[inline]
    pub(crate) fn advance<R: Read>(&mut self, scanner: &mut Scanner<'_, R>) -> Result<bool> {
        if scanner.window().index.len() > 0 {
            let moved = scanner.release(self.first_held());
            self.follow_release(moved);
        }
        self.advance_released(scanner)
    }

    /// Swaps the window that `events` refer to into `spare`. Go on with `advance_released`.
    pub(crate) fn hand_over<'a>(
        &mut self,
        scan: &mut Scan<'a>,
        spare: &mut Tape<'a>,
    ) -> Result<()> {
        let moved = scan.release_into(self.first_held(), spare)?;
        self.follow_release(moved);
        Ok(())
    }

    #[inline]
    pub(crate) fn advance_released<R: Read>(
        &mut self,
        scanner: &mut Scanner<'_, R>,
    ) -> Result<bool> {
        self.failure.take().map_or(Ok(()), Err)?;
        if !scanner.advance()? {
            return Ok(false);
        }
        self.frame(scanner);
        Ok(true)
    }

    /// Fills `events` from the tokens that the scanner has added.
    pub(crate) fn frame(&mut self, scan: &Scan<'_>) {
        self.failure = self.run(scan).and_then(|()| scan.check_held(self.first_held())).err();
    }

    fn first_held(&self) -> usize {
        match self.frames.last() {
            Some(Frame::FromEnd { starts, .. }) if let Some(start) = starts.front() => {
                (start - self.released_rows) as usize
            }
            _ => self.cursor,
        }
    }

    fn follow_release(&mut self, moved: usize) {
        self.cursor -= moved;
        self.released_rows += moved as u64;
    }

    /// Goes on until it needs a token that has not arrived.
    fn run(&mut self, scan: &Scan<'_>) -> Result<()> {
        let window = scan.window();
        let index = &window.index;
        if let State::PassRest = self.state {
            let Some(after) = scan.after_released(self.frames.len() + 1) else {
                self.cursor = index.len();
                return Ok(());
            };
            (self.cursor, self.state) = (after, State::Next);
        }
        loop {
            if let State::Next = self.state {
                match self.frames.last() {
                    None if std::mem::take(&mut self.in_value) => self.events.push(Event::End),
                    Some(&Frame::Detour { row }) => {
                        self.cursor = row;
                        self.frames.pop();
                        continue;
                    }
                    _ => {}
                }
            }
            if let Some(b',' | b':') = index.tags.get(self.cursor) {
                self.cursor += 1;
            }
            let Some(&tag) = index.tags.get(self.cursor) else { return Ok(()) };
            match self.state {
                State::Next if index::closes(tag) => self.close(scan)?,
                State::Next => {
                    if !self.next_child(tag, scan)? {
                        return Ok(());
                    }
                }
                State::Walk(step) => self.walk(step, index::kind_of(tag), index),
                State::Candidate => {
                    let Some(after) = index.after(self.cursor) else { return Ok(()) };
                    scan.check_span(self.cursor, window.offset_of(after - 1) + 1)?;
                    self.events.push(Event::Candidate(self.cursor as u32));
                    (self.cursor, self.state) = (after, State::Next);
                }
                State::Pass if let Some(after) = index.after(self.cursor) => {
                    (self.cursor, self.state) = (after, State::Next)
                }
                State::Pass | State::PassRest => {
                    (self.cursor, self.state) = (index.len(), State::PassRest);
                    return Ok(());
                }
            }
        }
    }

    /// Decides what becomes of the next member, entry or top value. False if it must wait.
    #[inline]
    fn next_child(&mut self, tag: u8, scan: &Scan<'_>) -> Result<bool> {
        let window = scan.window();
        self.state = match self.frames.last_mut() {
            None | Some(Frame::Detour { .. }) => {
                self.in_value = true;
                self.events.push(Event::Start(index::kind_of(tag)));
                State::Walk(0)
            }
            Some(Frame::Object { step, name, found, names }) => {
                let mut token = window.token(self.cursor);
                let mut is_wanted = token.is(name);
                if !matches!(names, NamesSoFar::Noted(_)) {
                    while !is_wanted && let Some(next) = token.next_name() {
                        (token, is_wanted) = (next, next.is(name));
                    }
                }
                self.cursor = token.row + 1;
                if is_wanted {
                    self.events.push(if *found {
                        Event::Repeat(token.row as u32)
                    } else {
                        Event::Enter
                    });
                    (*found, *names) = (true, NamesSoFar::Unwanted);
                    State::Walk(*step + 1)
                } else {
                    if let NamesSoFar::Noted(names) = names {
                        names.consider(name, &token.scalar_text());
                    }
                    State::Pass
                }
            }
            Some(Frame::Entry { step, wanted, seen }) => {
                *seen += 1;
                if *seen - 1 == *wanted { State::Walk(*step + 1) } else { State::Pass }
            }
            Some(Frame::Each { next_step }) if *next_step == self.path.steps().len() => {
                State::Candidate
            }
            Some(Frame::Each { next_step }) => State::Walk(*next_step),
            Some(Frame::FromEnd { wanted, starts, .. }) => {
                let start = self.released_rows + self.cursor as u64;
                if starts.back() != Some(&start) {
                    let oldest = starts
                        .front()
                        .map_or(self.cursor, |oldest| (oldest - self.released_rows) as usize);
                    scan.check_span(oldest, window.offset_of(self.cursor))?;
                    starts.drain(..usize::from(starts.len() == *wanted));
                    starts.push_back(start);
                }
                let Some(after) = window.index.after(self.cursor) else { return Ok(false) };
                self.cursor = after;
                State::Next
            }
        };
        Ok(true)
    }

    /// Applies the path's `step` to the value at the cursor.
    #[inline]
    fn walk(&mut self, step: usize, kind: Kind, index: &TokenIndex) {
        let frame = match self.path.steps().get(step).map(|step| step.meet(kind)) {
            None if kind == Kind::Array && !self.path.fans_out() => Frame::Each { next_step: step },
            None => {
                self.state = State::Candidate;
                return;
            }
            Some(Move::Stay) => {
                if self.path.steps()[step] == Step::Each {
                    self.events.push(Event::Array);
                }
                self.state = State::Walk(step + 1);
                return;
            }
            Some(Move::Stop(stop)) => {
                self.miss(step, stop, || Found::Other(kind));
                self.state = State::Pass;
                return;
            }
            Some(Move::Member(name)) => {
                let names = match index.after(self.cursor) {
                    _ if self.tolerance.missing => NamesSoFar::Unwanted,
                    Some(_) => NamesSoFar::InWindow(self.cursor),
                    None => NamesSoFar::Noted(Box::default()),
                };
                Frame::Object { step, name, found: false, names }
            }
            Some(Move::Entry(crate::model::node::ArrayIndex::FromStart(wanted))) => {
                Frame::Entry { step, wanted, seen: 0 }
            }
            Some(Move::Entry(crate::model::node::ArrayIndex::FromEnd(wanted))) => {
                Frame::FromEnd { step, wanted, starts: VecDeque::new() }
            }
            Some(Move::Each) => Frame::Each { next_step: step + 1 },
        };
        if let Frame::Each { .. } = frame {
            self.events.push(Event::Array);
        }
        self.frames.push(frame);
        (self.cursor, self.state) = (self.cursor + 1, State::Next);
    }

    /// Ends the innermost frame at its closing bracket.
    #[inline]
    fn close(&mut self, scan: &Scan<'_>) -> Result<()> {
        let window = scan.window();
        scan.check_span(self.first_held(), window.offset_of(self.cursor))?;
        match self.frames.pop() {
            Some(Frame::Object { found: true, .. }) => self.events.push(Event::Leave),
            Some(Frame::Object { step, name, names, .. }) => self.miss(step, Stop::Missing, || {
                Found::Object(match names {
                    NamesSoFar::InWindow(row) => names_near(name, &window.token(row)),
                    NamesSoFar::Noted(names) => *names,
                    NamesSoFar::Unwanted => Names::default(),
                })
            }),
            Some(Frame::Entry { step, wanted, seen }) if seen <= wanted => {
                self.miss(step, Stop::Missing, || Found::Array { length: seen });
            }
            Some(Frame::FromEnd { step, wanted, starts }) if starts.len() < wanted => {
                self.miss(step, Stop::Missing, || Found::Array { length: starts.len() });
            }
            Some(Frame::FromEnd { step, starts, .. }) => {
                self.frames.push(Frame::Detour { row: self.cursor + 1 });
                (self.cursor, self.state) =
                    ((starts[0] - self.released_rows) as usize, State::Walk(step + 1));
                return Ok(());
            }
            _ => {}
        }
        self.cursor += 1;
        Ok(())
    }

    fn miss(&mut self, step: usize, stop: Stop, found: impl FnOnce() -> Found) {
        if !self.tolerance.allows(stop) {
            self.events.push(Event::Miss(
                explain::path_miss(self.path, step, stop, &found()),
                self.cursor as u32,
            ));
        }
    }
}
