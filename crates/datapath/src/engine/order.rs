//! Holds matches that something later in the text could still precede.
//!
//! The matches of a root form one list, with a *slot* in it wherever a selector may yet add
//! some. A match goes in just before its slot, into a part of the collector. Whatever comes before
//! the first slot is ready.

use std::collections::HashMap;

use super::{Collector, Event, Match};
use crate::Result;
use crate::error::limits;

/// What a waiting match counts for beside its collector's size. It must not depend on how matches
/// fall into parts, since that depends on the threads.
const BYTES_A_MATCH: usize = 16;
/// A part takes no more matches beyond the first size, and is joined to the one before it below the
/// second. So parts are few, and no match is copied often.
const FULL_PART: usize = 256 << 10;
const SMALL_PART: usize = 4 << 10;
/// How much a thread may gather. A piece with more is left to the thread that commits.
const MOST_A_PIECE: usize = 4 << 20;

/// A point in the order of matches.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Slot(u32);

impl Slot {
    /// The end of the list, which is always open.
    pub(crate) const LAST: Self = Self(0);
}

/// The slots of a walk that threads share, by the numbers that they have in each piece's own list.
pub(crate) struct SharedSlots(Vec<Slot>);

/// A collector behind its list of waiting matches, whatever its type.
pub(crate) trait Outlet {
    /// False if the match has to wait.
    fn take(&mut self, found: &Match<'_>, slot: Slot) -> Result<bool>;

    fn open_slot(&mut self, next: Slot, segment: usize) -> Slot;

    /// Gives out up to `most` matches that are ready now, and tells how many.
    fn close_slot(&mut self, slot: Slot, most: u64) -> Result<u64>;

    fn notice(&mut self, event: Event<'_>) -> Result<bool>;

    fn flush(&mut self) -> Result<()>;
}

/// The list is a ring of links in one vector. Link 0 is [`Slot::LAST`], so the link after it is the
/// first.
pub(crate) struct InOrder<C> {
    pub(super) collector: C,
    links: Vec<Link<C>>,
    /// The first unused link, or 0.
    unused: u32,
    /// The memory of the matches in the list, and the most that it has been.
    bytes: usize,
    most_bytes: usize,
    max_bytes: usize,
    /// Whether each match has a part of its own, so that a limit can fall between any two.
    keeps_apart: bool,
    is_piece: bool,
}

struct Link<C> {
    previous: u32,
    next: u32,
    /// For a slot, the segment that it is for.
    segment: u32,
    /// None for a slot.
    waiting: Option<Box<Waiting<C>>>,
}

struct Waiting<C> {
    part: C,
    matches: u64,
    bytes: usize,
}

impl<C: Collector> InOrder<C> {
    pub(super) fn new(collector: C, max_bytes: usize, keeps_apart: bool) -> Self {
        Self {
            collector,
            links: Vec::new(),
            unused: 0,
            bytes: 0,
            most_bytes: 0,
            max_bytes,
            keeps_apart,
            is_piece: false,
        }
    }

    #[inline]
    fn first(&self) -> u32 {
        self.links.first().map_or(0, |last| last.next)
    }

    #[inline(never)]
    fn hold(&mut self, found: &Match<'_>, slot: Slot) -> Result<()> {
        let mut at = self.links[slot.0 as usize].previous as usize;
        let mut waiting =
            match self.links[at].waiting.take_if(|it| it.bytes < FULL_PART && !self.keeps_apart) {
                Some(waiting) => waiting,
                None => {
                    at = self.insert(slot.0, 0, None) as usize;
                    Box::new(Waiting { part: self.collector.part(), matches: 0, bytes: 0 })
                }
            };
        let (size, own) =
            (waiting.part.size(), if self.keeps_apart { size_of::<Waiting<C>>() + 64 } else { 0 });
        let taken = waiting.part.take(found);
        let bytes = waiting.part.size().saturating_sub(size) + BYTES_A_MATCH + own;
        (waiting.matches, waiting.bytes) = (waiting.matches + 1, waiting.bytes + bytes);
        self.links[at].waiting = Some(waiting);
        self.count(bytes);
        if taken.is_ok() && self.bytes > self.max_bytes {
            let segment = self.links[self.first() as usize].segment as usize;
            let error = limits::too_many_waiting(
                found.place.plan.path.spelling_of(segment),
                self.max_bytes,
            );
            return Err(found.place.locate(error));
        }
        taken
    }

    fn count(&mut self, bytes: usize) {
        self.bytes += bytes;
        self.most_bytes = self.most_bytes.max(self.bytes);
    }

    /// Renumbers `slots` for the list of a piece, in which the same one is first.
    pub(super) fn share<'s>(&self, slots: impl Iterator<Item = &'s mut Slot>) -> SharedSlots {
        let mut shared = vec![Slot::LAST, Slot(self.first())];
        shared.dedup();
        let mut numbers: HashMap<_, _> = shared.iter().copied().zip(0..).collect();
        for slot in slots {
            *slot = Slot(*numbers.entry(*slot).or_insert_with(|| {
                shared.push(*slot);
                shared.len() as u32 - 1
            }));
        }
        SharedSlots(shared)
    }

    /// The list and the collector of a piece.
    pub(super) fn fork(&mut self, slots: &SharedSlots) -> Self {
        let mut list =
            Self { is_piece: true, ..Self::new(self.collector.part(), self.max_bytes, false) };
        for _ in 1..slots.0.len() {
            list.open_slot(Slot::LAST, 0);
        }
        list
    }

    /// Commits a piece, which has ended with the slots that it began with, and lets the matches
    /// that wait there go on waiting here. False if they would not have stayed within the limit.
    pub(super) fn join(&mut self, mut piece: Self, slots: &SharedSlots) -> Result<bool> {
        if self.bytes + piece.most_bytes > self.max_bytes
            || !self.collector.accepts(&piece.collector)
        {
            return Ok(false);
        }
        for (number, &slot) in (1..).zip(&slots.0[1..]).chain([(0, &Slot::LAST)]) {
            while let Some(waiting) = piece.take_first() {
                self.count(waiting.bytes);
                self.insert(slot.0, 0, Some(waiting));
            }
            if number != 0 {
                piece.remove(number);
            }
        }
        self.collector.commit(piece.collector)?;
        self.collector.flush().map(|()| true)
    }

    /// The first part, if nothing can precede it any more.
    #[inline]
    fn take_first(&mut self) -> Option<Box<Waiting<C>>> {
        let first = self.first();
        let waiting = self.links.get_mut(first as usize)?.waiting.take()?;
        self.bytes -= waiting.bytes;
        self.remove(first);
        Some(waiting)
    }

    /// Joins the part at the link `later` to the one before it, if both are small enough.
    #[inline]
    fn merge(&mut self, later: u32) -> Result<()> {
        let earlier = self.links[later as usize].previous as usize;
        let has_room = self.links[earlier].waiting.as_ref().is_some_and(|it| it.bytes < FULL_PART);
        let is_merged =
            |it: &mut Box<Waiting<C>>| has_room && it.bytes < SMALL_PART && !self.keeps_apart;
        if let Some(small) = self.links[later as usize].waiting.take_if(is_merged) {
            self.remove(later);
            if let Some(ours) = &mut self.links[earlier].waiting {
                (ours.matches, ours.bytes) =
                    (ours.matches + small.matches, ours.bytes + small.bytes);
                return ours.part.commit(small.part);
            }
        }
        Ok(())
    }

    #[inline]
    fn insert(&mut self, next: u32, segment: u32, waiting: Option<Box<Waiting<C>>>) -> u32 {
        if self.links.is_empty() {
            self.links.push(Link { previous: 0, next: 0, segment: 0, waiting: None });
        }
        let previous = self.links[next as usize].previous;
        let link = Link { previous, next, segment, waiting };
        let at = match self.unused {
            0 => {
                self.links.push(link);
                self.links.len() as u32 - 1
            }
            unused => {
                self.unused = std::mem::replace(&mut self.links[unused as usize], link).next;
                unused
            }
        };
        self.links[previous as usize].next = at;
        self.links[next as usize].previous = at;
        at
    }

    /// Tells which link came next.
    #[inline]
    fn remove(&mut self, at: u32) -> u32 {
        let Link { previous, next, .. } = self.links[at as usize];
        self.links[previous as usize].next = next;
        self.links[next as usize].previous = previous;
        self.links[at as usize].next = std::mem::replace(&mut self.unused, at);
        next
    }

    #[inline]
    fn check_piece(&self) -> Result<()> {
        if self.is_piece && self.collector.size() > MOST_A_PIECE {
            Err(limits::out_of_memory())
        } else {
            Ok(())
        }
    }
}

impl<C: Collector> Outlet for InOrder<C> {
    fn take(&mut self, found: &Match<'_>, slot: Slot) -> Result<bool> {
        if self.first() != slot.0 {
            return self.hold(found, slot).map(|()| false);
        }
        self.collector.take(found)?;
        self.check_piece().map(|()| true)
    }

    fn open_slot(&mut self, next: Slot, segment: usize) -> Slot {
        Slot(self.insert(next.0, segment as u32, None))
    }

    fn close_slot(&mut self, slot: Slot, most: u64) -> Result<u64> {
        let (next, mut given) = (self.remove(slot.0), 0);
        self.merge(next)?;
        while given < most
            && let Some(ready) = self.take_first()
        {
            given += ready.matches;
            self.collector.commit(ready.part)?;
            self.check_piece()?;
        }
        Ok(given)
    }

    fn notice(&mut self, event: Event<'_>) -> Result<bool> {
        self.collector.notice(event)
    }

    fn flush(&mut self) -> Result<()> {
        self.collector.flush()
    }
}
