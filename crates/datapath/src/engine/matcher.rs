//! Turns what a walk reaches into matches: filtered, trimmed and in order.

use encoding_detect::Doubt;

use super::filtering::Inquiry;
use super::order::{SharedSlots, WaitingMatches};
use super::trim::{self, Trimmed};
use super::walker::Walker;
use super::{
    Guard, Inside, Keeping, KeyWatch, Lookout, Miss, Observer, Outcome, Place, Slot, Visitor,
    explain, filtering, with_node,
};
use crate::Result;
use crate::error::limits;
use crate::model::node::{Kind, Node};
use crate::plan::{Order, Plan, Stop};
use crate::tape::Tape;

/// Takes the matches of a search. It need not know how they were found.
pub(crate) trait Sink {
    /// A match in the form in which it waits for its turn, off the tape.
    type Held;

    /// Whether it keeps a root's matches until that ends, so that they can be taken back.
    const COLLECTS: bool = false;
    /// How many copies of a match's text it may make at once, and what it needs for each row.
    const COPIES: usize = 4;
    const BYTES_A_ROW: usize = 0;
    /// Whether the order of matches matters to it.
    const IS_ORDERED: bool = true;

    /// See [`Visitor::TAKES_EVERY_VALUE`]. A match may then be incomplete.
    const TAKES_EVERY_VALUE: bool = false;

    /// The encoding of all further text is in doubt. Tells whether matches with text beyond ASCII
    /// must be kept from it, as they must if it gives them out.
    fn meet_doubt(&mut self, _doubt: Doubt) -> bool {
        true
    }

    /// Whether it may ask a place for its path.
    fn wants_paths(&self) -> bool {
        false
    }

    /// Whether the search should pause.
    #[inline]
    fn is_full(&self) -> bool {
        false
    }

    fn take<'a>(&mut self, value: Trimmed<'_, 'a, impl Node<'a>>, place: &Place<'_>) -> Result<()>;

    /// What becomes of the inside of the match that it has just taken.
    #[inline]
    fn inside_match(&self) -> Inside {
        Inside::Search
    }

    /// Makes a match ready to wait, and tells how many bytes of memory it takes.
    fn hold<'a>(
        &mut self,
        value: Trimmed<'_, 'a, impl Node<'a>>,
        place: &Place<'_>,
    ) -> Result<(Self::Held, usize)>;

    /// Takes a match whose turn has come.
    fn take_held(&mut self, held: Self::Held) -> Result<()>;

    /// Forgets all but the first `kept` matches of the root.
    fn take_back(&mut self, _kept: usize) {}

    /// See [`Visitor::become_array`].
    fn become_array(&mut self, _place: &Place<'_>) -> Result<()> {
        Ok(())
    }

    /// A root has ended without an error.
    #[inline]
    fn end_value(&mut self, _place: &Place<'_>) -> Result<()> {
        Ok(())
    }

    /// More input is about to be read, which may take long.
    fn flush(&mut self) -> Result<()> {
        Ok(())
    }
}

/// Filters one value of a document whose root is of the kind `root`, and if it passes lends
/// it to `take`, trimmed.
#[inline]
pub(crate) fn refine<'a, N: Node<'a>, T>(
    plan: &'a Plan,
    value: &N,
    root: Kind,
    take: impl FnOnce(Trimmed<'_, 'a, N>) -> T,
) -> Result<Option<T>> {
    if !filtering::passes(
        plan,
        value,
        root,
        Inquiry { open: &mut Default::default(), doubts: &None },
    )? {
        return Ok(None);
    }
    trim::trim(plan, value, take).map(Some)
}

/// The visitor of every search.
pub(crate) struct Matcher<S: Sink> {
    pub(crate) sink: S,
    pub(crate) observer: Observer,
    pub(crate) guard: Guard,
    waiting: WaitingMatches<S::Held>,
    max_record: usize,
}

impl<S: Sink> Matcher<S> {
    #[inline]
    pub(crate) fn new(sink: S, max_record: usize) -> Self {
        let (observer, guard) = (Observer::default(), Guard::default());
        Self { sink, observer, guard, waiting: WaitingMatches::new(), max_record }
    }

    /// As [`refine`], with the observer looking on.
    #[inline]
    fn refine<'a>(
        &mut self,
        node: &impl Node<'a>,
        place: &Place<'a>,
        slot: Slot,
    ) -> Result<Option<Result<()>>> {
        let passes = filtering::passes(place.plan, node, place.root, self.observer.inquiry())?;
        let taken = passes.then(|| {
            trim::trim(place.plan, node, |value| {
                self.guard.check(&value, place, self.sink.wants_paths())?;
                if self.observer.is_busy() {
                    self.observer.see_match(&value);
                }
                match self.waiting.is_first(slot) {
                    true => self.sink.take(value, place),
                    false => self.hold(value, place, slot),
                }
            })
        });
        if self.observer.is_busy() {
            self.observer.see_record(place.plan, node, passes);
        }
        taken.transpose()
    }

    /// Readies `fork` for pieces, each of which has a list of waiting matches of its own.
    pub(crate) fn share_slots(&self, fork: &mut Walker) -> SharedSlots {
        self.waiting.share(fork.watches.iter_mut().map(|watch| &mut watch.slot))
    }

    /// A matcher like this one, for a piece of the document.
    pub(crate) fn for_piece(&self, sink: S, slots: &SharedSlots) -> Self {
        Self {
            sink,
            observer: self.observer.fork(),
            guard: self.guard,
            waiting: WaitingMatches::of_piece(slots),
            max_record: self.max_record,
        }
    }

    /// Whether this matcher would have kept the piece's waiting matches within the limit.
    pub(crate) fn has_room_for(&self, piece: &Self) -> bool {
        self.waiting.bytes + piece.waiting.most_bytes <= self.max_record
    }

    /// Lets the matches that wait at the end of a piece go on waiting here, and adds what was
    /// observed in it.
    pub(crate) fn take_over(&mut self, piece: &mut Self, slots: &SharedSlots) {
        self.waiting.take_over(&mut piece.waiting, slots);
        self.observer.join(&mut piece.observer);
    }

    #[inline(never)]
    fn hold<'a>(
        &mut self,
        value: Trimmed<'_, 'a, impl Node<'a>>,
        place: &Place<'_>,
        slot: Slot,
    ) -> Result<()> {
        let (held, size) = self.sink.hold(value, place)?;
        self.waiting.hold(slot, held, size);
        if self.waiting.bytes > self.max_record {
            let segment = place.plan.path.spelling_of(self.waiting.first_segment());
            return Err(place.locate(limits::too_many_waiting(segment, self.max_record)));
        }
        Ok(())
    }
}

impl<S: Sink> Visitor for Matcher<S> {
    const TAKES_EVERY_VALUE: bool = S::TAKES_EVERY_VALUE;

    #[inline]
    fn inside_match(&self) -> Inside {
        self.sink.inside_match()
    }

    #[inline]
    fn keeping(&self) -> Keeping {
        if S::COLLECTS { Keeping::Matches } else { Keeping::Nothing }
    }

    #[inline]
    fn order(&self, plan: &Plan) -> Order {
        if S::IS_ORDERED { plan.order } else { Order::Document }
    }

    #[inline]
    fn wants_paths(&self) -> bool {
        self.sink.wants_paths()
    }

    #[inline]
    fn is_full(&self) -> bool {
        self.sink.is_full()
    }

    #[inline]
    fn reach(&mut self, place: &Place<'_>, slot: Slot) -> Result<Outcome> {
        if place.tape.is_oversized() {
            // A clause may write what it compares, and targets may overlap.
            let copies = S::COPIES * place.plan.selection.nested.len().max(1);
            place.check_room(copies.max(2 * place.plan.clauses.len().min(1)), S::BYTES_A_ROW)?;
        }
        match with_node!(place, |node| self.refine(&node, place, slot)) {
            Ok(None) => Ok(Outcome::Nothing),
            Ok(Some(taken)) => taken.map(|()| Outcome::Match),
            Err(error) => Ok(Outcome::Failure(error)),
        }
    }

    #[inline]
    fn minds(&self, plan: &Plan, stop: Stop) -> bool {
        !plan.tolerance.allows(stop)
    }

    fn miss(&mut self, place: &Place<'_>, miss: Miss<'_>) -> Result<Outcome> {
        Ok(Outcome::Failure(explain::path_miss(&place.plan.path, &miss)))
    }

    #[inline]
    fn lookout(&mut self) -> Option<&mut Lookout> {
        self.observer.lookout()
    }

    #[inline]
    fn key_watch(&mut self) -> Option<&mut KeyWatch> {
        self.observer.key_watch.if_open()
    }

    fn drop_array(&mut self) {
        self.observer.see_dropped_array();
    }

    fn take_back(&mut self, kept: usize) {
        self.sink.take_back(kept);
    }

    fn become_array(&mut self, place: &Place<'_>) -> Result<()> {
        self.sink.become_array(place)
    }

    #[inline]
    fn end_value(&mut self, place: &Place<'_>) -> Result<()> {
        self.sink.end_value(place)
    }

    #[inline]
    fn open_slot(&mut self, next: Slot, segment: usize) -> Slot {
        self.waiting.open(next, segment)
    }

    #[inline]
    fn close_slot(&mut self, slot: Slot) -> Result<()> {
        self.waiting.close(slot);
        while let Some(held) = self.waiting.next_ready() {
            self.sink.take_held(held)?;
        }
        Ok(())
    }

    fn meet_doubt(&mut self, doubt: Doubt) {
        self.guard.doubt = self.sink.meet_doubt(doubt).then_some(doubt);
    }

    fn before_read(&mut self, _: &Tape<'_>, _: usize, _: bool) -> Result<()> {
        self.sink.flush()
    }
}
