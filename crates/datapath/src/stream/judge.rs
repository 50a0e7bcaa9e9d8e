//! Turns the framer's events into survivors and errors, as a search in memory would give them.
//!
//! An error is held back for as long as something later could change it: a repeated member
//! replaces everything that came of the first, and an error of the walk outranks a candidate's.

use smallvec::SmallVec;

use super::framer::Event;
use crate::error::limits::out_of_memory;
use crate::error::quoted;
use crate::model::node::{Kind, Node};
use crate::search::shape::Collected;
use crate::search::trim::Trimmed;
use crate::syntax::Step;
use crate::tape::Tape;
use crate::tape::Token;
use crate::{Error, ErrorKind, Query, Remedy, Result};

pub(crate) enum Ruling<T> {
    /// What was made of a survivor, and the row of its first token.
    Survivor(T, usize),
    /// A top value has ended without an error.
    End,
}

/// The state of the current top value at some point, to go back to.
#[derive(Clone, Copy, Default)]
struct Tally {
    survivors: usize,
    is_array: bool,
    /// How many of `errors` there were.
    errors: usize,
}

struct Held {
    error: Error,
    from_walk: bool,
    /// Set until the error has been given its position.
    row: Option<usize>,
}

pub(crate) struct Judge<'q> {
    query: &'q Query,
    /// Whether survivors are still at hand to be taken back.
    collects: bool,
    root: Kind,
    tally: Tally,
    /// One for each member on the path whose object is still open.
    marks: SmallVec<[Tally; 4]>,
    /// The first candidate's error, then the first of the walk. The last outranks the other.
    errors: Vec<Held>,
}

impl<'q> Judge<'q> {
    #[inline]
    pub(crate) fn streaming(query: &'q Query) -> Self {
        Self {
            query,
            collects: false,
            root: Kind::Null,
            tally: Tally::default(),
            marks: SmallVec::new(),
            errors: Vec::new(),
        }
    }

    #[inline]
    pub(crate) fn collecting(query: &'q Query) -> Self {
        Self { collects: true, ..Self::streaming(query) }
    }

    /// The kind of the current top value.
    pub(crate) fn root(&self) -> Kind {
        self.root
    }

    /// A survivor is lent to `take`.
    #[inline]
    pub(crate) fn rule<'w, T>(
        &mut self,
        event: Event,
        window: &'w Tape<'_>,
        take: impl FnOnce(Trimmed<'_, Token<'w>>) -> T,
    ) -> Result<Option<Ruling<T>>> {
        match event {
            Event::Candidate(row) if self.errors.is_empty() => {
                match self.query.judge(&window.token(row as usize), self.root, take) {
                    Ok(None) => {}
                    Ok(Some(survivor)) => {
                        self.tally.survivors += 1;
                        return Ok(Some(Ruling::Survivor(survivor, row as usize)));
                    }
                    Err(error) => self.hold(error, false, row as usize, window)?,
                }
            }
            Event::Candidate(_) => {}
            Event::Start(root) => (self.root, self.tally) = (root, Tally::default()),
            Event::Array => self.tally.is_array = true,
            Event::Enter => self.marks.push(self.tally),
            Event::Leave => drop(self.marks.pop()),
            Event::Repeat(row) => self.go_back(row as usize, window)?,
            Event::Miss(error, row) => self.hold(error, true, row as usize, window)?,
            Event::End if self.errors.is_empty() => return Ok(Some(Ruling::End)),
            Event::End => self.raise(window)?,
        }
        Ok(None)
    }

    /// As [`Judge::rule`], keeping the survivors of the current top value in `kept`. True when
    /// that value has ended.
    #[inline]
    pub(crate) fn collect<'w, T>(
        &mut self,
        event: Event,
        window: &'w Tape<'_>,
        kept: &mut Collected<T>,
        keep: impl FnOnce(Trimmed<'_, Token<'w>>) -> Result<T>,
    ) -> Result<bool> {
        let is_repeat = matches!(event, Event::Repeat(_));
        match self.rule(event, window, keep)? {
            Some(Ruling::Survivor(survivor, row)) => {
                let survivor = kept.items.try_reserve(1).map_err(|_| out_of_memory()).and(survivor);
                kept.items.push(survivor.map_err(|error| window.locate(error, row))?);
            }
            Some(Ruling::End) => return Ok(true),
            None if is_repeat => kept.items.truncate(self.tally.survivors),
            None => {}
        }
        kept.is_array = self.tally.is_array;
        Ok(false)
    }

    /// Call before the window moves on. Counting lines waits until now because most held errors
    /// are raised or dropped sooner.
    #[inline]
    pub(crate) fn leave(&mut self, window: &Tape<'_>) {
        if !self.errors.is_empty() {
            let place = |held: Held| match held.row {
                Some(row) => Held { error: window.locate(held.error, row), row: None, ..held },
                None => held,
            };
            self.errors = self.errors.drain(..).map(place).collect();
        }
    }

    #[cold]
    fn hold(&mut self, error: Error, from_walk: bool, row: usize, window: &Tape<'_>) -> Result<()> {
        if self.errors.last().is_some_and(|held| held.from_walk) {
            return Ok(());
        }
        self.errors.push(Held { error, from_walk, row: Some(row) });
        self.tally.errors += 1;
        // Once a survivor is out, a repeat would be an error too, and need not be waited for.
        let may_be_replaced = self
            .marks
            .last()
            .is_some_and(|mark| self.collects || mark.survivors == self.tally.survivors);
        let mut after_each =
            self.query.criteria.path.steps().iter().skip_while(|step| **step != Step::Each);
        let may_be_outranked = !from_walk && after_each.any(|step| *step != Step::Each);
        if may_be_replaced || may_be_outranked { Ok(()) } else { self.raise(window) }
    }

    #[cold]
    fn raise(&mut self, window: &Tape<'_>) -> Result<()> {
        self.leave(window);
        self.errors.pop().map_or(Ok(()), |held| Err(held.error))
    }

    fn go_back(&mut self, row: usize, window: &Tape<'_>) -> Result<()> {
        let mark = self.marks.last().copied().unwrap_or_default();
        if !self.collects && mark.survivors != self.tally.survivors {
            let name = quoted(window.token(row).scalar_text());
            let message = format!(
                "the member {name} comes again, and replaces the value that was already reported"
            );
            return Err(window.locate(
                Error::new(ErrorKind::DuplicateKey, message).with_remedy(Remedy::CollectResult),
                row,
            ));
        }
        self.tally = mark;
        self.errors.truncate(mark.errors);
        Ok(())
    }
}
