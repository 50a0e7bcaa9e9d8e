//! Runs a [`Computation`] on the matches of a search: drops repeats, groups, sorts, and makes rows.
//!
//! A row outlives its record as compact JSON. Most outputs want just that, and for the others the
//! scanner indexes a batch of rows again.

mod fields;
mod forward;
mod group;
mod rows;
mod sort;
mod total;

use std::sync::Arc;

use indexmap::IndexSet;

use self::fields::Field;
pub(crate) use self::forward::Forward;
use self::group::Groups;
pub(crate) use self::rows::{Replay, Rows};
use self::sort::Sorter;
pub(crate) use self::sort::SpillFile;
pub(crate) use self::total::{Held, Total};
use crate::Result;
use crate::engine::{
    Calculator, Cells, Collector, Event, Findings, Flattening, Location, Match, Needs, RecordTaker,
};
use crate::error::limits;
use crate::plan::Computation;

/// What a key or a row that waits counts for beside its text.
const BYTES_AN_ENTRY: usize = 96;

/// What stays the same for all parts of one document's stage.
pub(crate) struct Setup {
    pub(crate) computation: Arc<Computation>,
    /// Those of the collector that gets the rows.
    pub(crate) needs: Needs,
    pub(crate) flattening: Flattening,
    /// The document's, if rows must remember it.
    pub(crate) name: Option<Box<str>>,
    /// How many rows are wanted in the end.
    pub(crate) limit: Option<u64>,
    pub(crate) max_bytes: usize,
    /// How many documents may hold rows side by side, and so share the memory of a sort.
    pub(crate) documents_at_once: usize,
    pub(crate) spill: Arc<SpillFile>,
}

/// The keys that have had their first match.
#[derive(Default)]
pub(crate) struct Seen {
    keys: IndexSet<Box<[u8]>, foldhash::fast::RandomState>,
    bytes: usize,
}

/// A record whose fields are computed when they are asked for, or one that has waited.
trait Fields {
    /// Replaces the content of `out`.
    fn write(&mut self, field: Field, out: &mut Vec<u8>) -> Result<()>;

    /// The same for the key of a sort, of which a start will do if that is past `bar`.
    fn write_order(&mut self, _bar: Option<&[u8]>, out: &mut Vec<u8>) -> Result<()> {
        out.clear();
        self.write(Field::Key, out)
    }
}

/// Each field of a record, or its error.
type Waiting = [Result<Vec<u8>>; 3];

impl Fields for Waiting {
    fn write(&mut self, field: Field, out: &mut Vec<u8>) -> Result<()> {
        std::mem::replace(&mut self[field as usize], Ok(Vec::new())).map(|text| *out = text)
    }
}

/// The match at `place`, on its way into a funnel.
struct Entering<'e, 'd> {
    funnel: &'e mut Funnel,
    source: Source<'e>,
    drain: &'e mut Drain<'d>,
    /// The funnel's error, which has a place already or needs none.
    admitted: Result<()>,
}

#[derive(Clone, Copy)]
struct Source<'s> {
    computation: &'s Computation,
    place: &'s Location<'s>,
    origin: Option<&'s [u8]>,
}

impl<C: Cells> Fields for (Source<'_>, &mut C) {
    #[inline(always)]
    fn write(&mut self, field: Field, out: &mut Vec<u8>) -> Result<()> {
        let Source { computation, place, origin } = self.0;
        out.clear();
        field.write(computation, self.1, origin, out).map_err(|error| place.locate(error))
    }

    #[inline(always)]
    fn write_order(&mut self, bar: Option<&[u8]>, out: &mut Vec<u8>) -> Result<()> {
        let Source { computation, place, .. } = self.0;
        out.clear();
        fields::write_order(computation, self.1, bar, out).map_err(|error| place.locate(error))
    }
}

impl RecordTaker for Entering<'_, '_> {
    #[inline]
    fn take(&mut self, cells: &mut impl Cells) -> Result<bool> {
        self.admitted =
            self.funnel.admit(&mut (self.source, cells), Some(self.source.place), self.drain);
        Ok(self.admitted.is_ok() && self.funnel.wants_more())
    }
}

/// Is lent the rows that are ready, whenever they are many.
type Drain<'d> = dyn FnMut(&mut Rows) -> Result<()> + 'd;

pub(crate) struct Stage {
    calculator: Calculator,
    funnel: Funnel,
}

/// Takes records whose fields can be asked for.
struct Funnel {
    setup: Arc<Setup>,
    seen: Seen,
    /// A part cannot tell whether a key is new or a row within the limit, so its records wait.
    waiting: Option<Vec<Waiting>>,
    waiting_bytes: usize,
    store: Store,
    /// How many records have passed.
    matches: u64,
    key: Vec<u8>,
    body: Vec<u8>,
}

enum Store {
    Ready(Rows),
    Groups(Groups),
    Sorted(Sorter),
}

impl Setup {
    /// Whether rows come with the places of their records.
    fn has_origins(&self) -> bool {
        self.computation.grouping.is_none()
            && (self.needs.paths || self.needs.positions || self.name.is_some())
    }

    /// The limit, if it lets the search stop early.
    pub(crate) fn early_limit(&self) -> Option<u64> {
        self.limit.filter(|_| !self.computation.holds_rows())
    }
}

impl Seen {
    /// False if it has the key already.
    fn insert(&mut self, key: &[u8], max_bytes: usize) -> Result<bool> {
        if self.keys.contains(key) {
            return Ok(false);
        }
        if self.bytes + BYTES_AN_ENTRY + key.len() > max_bytes {
            return Err(limits::too_many("keys that have been seen", max_bytes));
        }
        self.bytes += BYTES_AN_ENTRY + key.len();
        Ok(self.keys.insert(key.into()))
    }

    pub(crate) fn len(&self) -> usize {
        self.keys.len()
    }

    /// Forgets all but the first `kept`.
    pub(crate) fn truncate(&mut self, kept: usize) {
        self.bytes -= self.keys.drain(kept..).map(|key| BYTES_AN_ENTRY + key.len()).sum::<usize>();
    }
}

impl Funnel {
    #[inline]
    fn wants_more(&self) -> bool {
        self.setup.early_limit().is_none_or(|limit| self.matches < limit)
    }

    /// `place` is where the record is, unless it has waited.
    #[inline]
    fn admit(
        &mut self,
        record: &mut impl Fields,
        place: Option<&Location<'_>>,
        drain: &mut Drain<'_>,
    ) -> Result<()> {
        if self.waiting.is_some() {
            return self.keep_waiting(record);
        }
        let Self { setup, seen, store, key, body, .. } = self;
        if !setup.computation.unique.is_empty() {
            record.write(Field::Identity, key)?;
            if !seen.insert(key, setup.max_bytes)? {
                return Ok(());
            }
        }
        match store {
            Store::Ready(rows) => {
                record.write(Field::Body, body)?;
                rows.push(body, setup.has_origins())?;
                if rows.is_full() {
                    drain(rows)?;
                }
            }
            Store::Groups(groups) => {
                record.write(Field::Key, key)?;
                record.write(Field::Body, body)?;
                // With threads, a record that may be a repeat has waited, and lost its place.
                let place = place.filter(|_| setup.computation.unique.is_empty());
                groups.add(key, body).map_err(|error| match place {
                    Some(place) => place.locate(error),
                    None => error,
                })?;
            }
            Store::Sorted(sorter) => {
                // A later column's error is like the row's, since a bar may spare that column.
                let keyed = match record.write_order(sorter.bar(), key) {
                    Err(error) if key.is_empty() => return Err(error),
                    keyed => keyed,
                };
                if sorter.wants(key) {
                    sorter.add(
                        key,
                        keyed.and_then(|()| record.write(Field::Body, body)).map(|()| &**body),
                    )?;
                }
            }
        }
        self.matches += 1;
        Ok(())
    }

    #[inline(never)]
    fn keep_waiting(&mut self, record: &mut dyn Fields) -> Result<()> {
        let mut field = |field| {
            let mut text = Vec::new();
            record.write(field, &mut text).map(|()| text)
        };
        let identity = field(Field::Identity);
        if let Ok(key @ [_, ..]) = identity.as_deref()
            && !self.seen.insert(key, usize::MAX)?
        {
            return Ok(());
        }
        self.wait([identity, field(Field::Key), field(Field::Body)])
    }

    fn wait(&mut self, record: Waiting) -> Result<()> {
        self.waiting_bytes +=
            3 * BYTES_AN_ENTRY + record.iter().flatten().map(Vec::len).sum::<usize>();
        self.waiting.get_or_insert_default().push(record);
        if self.waiting_bytes > self.setup.max_bytes {
            Err(too_many_rows(&self.setup))
        } else {
            Ok(())
        }
    }

    fn commit(&mut self, part: Self, drain: &mut Drain<'_>) -> Result<()> {
        for mut record in part.waiting.into_iter().flatten() {
            if self.waiting.is_some() {
                self.wait(record)?;
            } else if self.wants_more() {
                self.admit(&mut record, None, drain)?;
            }
        }
        self.matches += part.matches;
        match (&mut self.store, part.store) {
            (Store::Ready(ours), Store::Ready(theirs)) => ours.append(theirs),
            (Store::Groups(ours), Store::Groups(theirs)) => ours.commit(theirs),
            (Store::Sorted(ours), Store::Sorted(theirs)) => ours.absorb(theirs),
            _ => Ok(()),
        }
    }
}

fn too_many_rows(setup: &Setup) -> crate::Error {
    limits::too_many("rows that must wait", setup.max_bytes)
}

impl Stage {
    pub(crate) fn new(setup: Setup, seen: Seen) -> Self {
        let store = match &setup.computation.grouping {
            Some(grouping) => Store::Groups(Groups::new(grouping, setup.max_bytes)),
            None if setup.computation.holds_rows() => Store::Sorted(Sorter::new(&setup)),
            None => Store::Ready(Rows::default()),
        };
        let calculator = Calculator::new(&setup.computation, setup.flattening);
        Self::of(calculator, Arc::new(setup), seen, store)
    }

    fn of(calculator: Calculator, setup: Arc<Setup>, seen: Seen, store: Store) -> Self {
        let (key, body) = (Vec::new(), Vec::new());
        Self {
            calculator,
            funnel: Funnel {
                setup,
                seen,
                waiting: None,
                waiting_bytes: 0,
                store,
                matches: 0,
                key,
                body,
            },
        }
    }

    pub(crate) fn setup(&self) -> &Arc<Setup> {
        &self.funnel.setup
    }

    /// How many records have passed unnesting, the tests and the dropping of repeats.
    pub(crate) fn matches(&self) -> u64 {
        self.funnel.matches
    }

    pub(crate) fn take_seen(&mut self) -> Seen {
        std::mem::take(&mut self.funnel.seen)
    }

    /// What has been found out about a filter that follows unnesting, unless the limit was reached.
    pub(crate) fn take_findings(&mut self) -> Findings {
        let findings = std::mem::take(&mut self.calculator.findings);
        if self.funnel.wants_more() { findings } else { Findings::default() }
    }

    /// The rows that are ready, if it does not hold them all.
    pub(crate) fn ready(&mut self) -> Option<&mut Rows> {
        if let Store::Ready(rows) = &mut self.funnel.store { Some(rows) } else { None }
    }

    /// All that it holds, if it holds its rows.
    pub(crate) fn take_total(&mut self) -> Option<Total> {
        match std::mem::replace(&mut self.funnel.store, Store::Ready(Rows::default())) {
            Store::Groups(groups) => Some(Total::of_groups(self.setup(), groups.finish())),
            Store::Sorted(sorter) => Some(Total::of_rows(self.setup(), sorter)),
            ready => {
                self.funnel.store = ready;
                None
            }
        }
    }

    #[inline]
    fn take_with(&mut self, place: &Location<'_>, drain: &mut Drain<'_>) -> Result<()> {
        let Self { calculator, funnel } = self;
        // The plan has the same computation, and is not borrowed from the funnel.
        let Some(computation) = &place.plan.computation else { return Ok(()) };
        let origin = funnel.setup.has_origins().then(|| rows::origin_of(place, &funnel.setup));
        let source = Source { computation, place, origin: origin.as_deref() };
        let mut entering = Entering { funnel, source, drain, admitted: Ok(()) };
        let visited = calculator.for_each(computation, place, &mut entering);
        visited.map_err(|error| place.locate(error)).and(entering.admitted)
    }

    /// For rows that nothing takes until the match is done with.
    fn bounding(&self) -> impl FnMut(&mut Rows) -> Result<()> + use<> {
        let max_bytes = self.setup().max_bytes;
        move |rows| match rows.size() / 2 > max_bytes {
            true => Err(limits::too_many("rows that must wait", max_bytes)),
            false => Ok(()),
        }
    }
}

impl Collector for Stage {
    fn part(&mut self) -> Self {
        let Funnel { setup, store, .. } = &self.funnel;
        let store = match store {
            Store::Ready(_) => Store::Ready(Rows::default()),
            Store::Groups(groups) => Store::Groups(groups.part()),
            Store::Sorted(sorter) => Store::Sorted(sorter.part()),
        };
        let mut part = Self::of(self.calculator.fork(), setup.clone(), Seen::default(), store);
        part.funnel.waiting =
            (!setup.computation.unique.is_empty() || setup.early_limit().is_some()).then(Vec::new);
        part
    }

    #[inline]
    fn take(&mut self, found: &Match<'_>) -> Result<()> {
        let mut bound = self.bounding();
        self.take_with(&found.place, &mut bound)
    }

    fn commit(&mut self, part: Self) -> Result<()> {
        let mut bound = self.bounding();
        self.calculator.join(part.calculator);
        self.funnel.commit(part.funnel, &mut bound)
    }

    fn size(&self) -> usize {
        self.funnel.waiting_bytes
            + match &self.funnel.store {
                Store::Ready(rows) => rows.size(),
                Store::Groups(groups) => groups.size(),
                Store::Sorted(sorter) => sorter.size(),
            }
    }

    fn flush(&mut self) -> Result<()> {
        if let Store::Groups(groups) = &mut self.funnel.store {
            groups.tidy();
        }
        Ok(())
    }

    fn needs(&self) -> Needs {
        let setup = self.setup();
        let (computation, has_origins) = (&setup.computation, setup.has_origins());
        Needs {
            paths: has_origins && setup.needs.paths,
            positions: has_origins && setup.needs.positions,
            // Groups speak of the order of the input.
            order: computation.grouping.is_none() || !computation.unique.is_empty(),
            pauses: setup.needs.pauses && !computation.holds_rows(),
            has_limit: setup.early_limit().is_some(),
            copies: 2 + computation.inputs().count().min(8),
            ..Needs::MATCHES
        }
    }

    fn notice(&mut self, event: Event<'_>) -> Result<bool> {
        Ok(match event {
            Event::Doubt(doubt) => {
                self.calculator.doubt = Some(doubt);
                false
            }
            Event::Limit => self.funnel.wants_more(),
            _ => true,
        })
    }

    /// An error that a piece has put off has the wrong line.
    fn accepts(&mut self, piece: &Self) -> bool {
        piece.funnel.waiting.iter().flatten().flatten().all(Result::is_ok)
            && match (&mut self.funnel.store, &piece.funnel.store) {
                (Store::Groups(ours), Store::Groups(theirs)) => ours.has_room_for(theirs.bytes()),
                (_, Store::Sorted(theirs)) => !theirs.has_failure(),
                _ => true,
            }
    }
}
