//! Follows a path through a value that is all at hand.

use super::condition::Memory;
use super::dotted_names;
use super::doubts::Doubts;
use crate::compute::Datum;
use crate::error::limits::out_of_memory;
use crate::model::node::{DistinctMembers, Kind, Name, Node, Role};
use crate::plan::{Among, Fit, Move, Path, Segment, Selector, Stop, Test, Tolerance};
use crate::{Error, ErrorKind, Result};

/// The steps that a query with stacked descents may take, however small its value is.
pub(super) const LEAST_WORK: usize = 1 << 23;
/// What each further part of the value adds: as much as one descent can cost at the usual depth.
pub(super) const WORK_A_PART: usize = 1 << 10;

pub(crate) struct Evaluator<N> {
    tolerance: Tolerance,
    /// Whether the path has passed a `[*]` or ended on an array.
    pub(crate) has_spread: bool,
    /// What `$` stands for.
    pub(super) root: Option<N>,
    /// Boxed, since few searches need it and an evaluator is made for each record.
    pub(super) memory: Option<Box<Memory>>,
    /// The arrays and objects of the root that `memory` refers to.
    pub(super) containers: Vec<N>,
    pub(super) work_left: usize,
    /// Present while an edit must know what its verdicts are due to.
    pub(super) doubts: Option<Box<Doubts>>,
    /// A struct's computed properties can go on for ever, so a descent needs an end.
    max_depth: usize,
}

/// Takes each value that a walk reaches, and tells whether it wants more. It is no type parameter, so
/// that the walk is compiled once for each kind of node.
type Reach<'r, N> = dyn FnMut(N) -> bool + 'r;

/// Why a walk ended before it had reached everything.
pub(crate) enum Halt<N> {
    Miss(NodeMiss<N>),
    /// The caller wants no more.
    Enough,
    Failed(Error),
}

/// Where a walk stopped. It allocates nothing, since many are thrown away.
pub(crate) struct NodeMiss<N> {
    pub(crate) stop: Stop,
    pub(crate) segment: usize,
    pub(crate) at: N,
}

/// Gives `reach` every value at a search path, in document order.
///
/// After a `[*]`, a stop that `tolerance` allows passes over its entry. Any other stop, and any
/// stop before the first `[*]`, ends the walk.
#[inline]
pub(super) fn walk_path<'a, N: Node<'a>>(
    node: N,
    path: &Path,
    tolerance: Tolerance,
    mut reach: impl FnMut(N),
) -> Result<(), NodeMiss<N>> {
    let mut reach = |node| {
        reach(node);
        true
    };
    match Evaluator::new(tolerance).walk(node, &path.segments, 0, &mut reach) {
        Err(Halt::Miss(miss)) => Err(miss),
        // A search path has no test that could fail, and this walk has no limit.
        _ => Ok(()),
    }
}

/// The work that is allowed on a value of `parts` values or tokens.
fn work_for(parts: usize) -> usize {
    parts.saturating_mul(WORK_A_PART).saturating_add(LEAST_WORK)
}

impl<'a, N: Node<'a>> Evaluator<N> {
    #[inline]
    pub(crate) fn new(tolerance: Tolerance) -> Self {
        Self {
            tolerance,
            has_spread: false,
            root: None,
            memory: None,
            containers: Vec::new(),
            work_left: usize::MAX,
            doubts: None,
            max_depth: usize::MAX,
        }
    }

    /// Prepares to search `root`, a value in memory.
    #[inline]
    pub(crate) fn start_in(&mut self, root: &N, limits_work: bool) -> Result<()> {
        (self.root, self.max_depth) = (Some(root.clone()), crate::Value::MAX_DEPTH);
        if limits_work {
            let mut parts = 0;
            let counted = self.descend(root.clone(), |_, node| {
                parts += Children::of(node).count();
                Ok(())
            });
            if let Err(Halt::Failed(error)) = counted {
                return Err(error);
            }
            self.work_left = work_for(parts);
        }
        Ok(())
    }

    pub(crate) fn work_left(&self) -> usize {
        self.work_left
    }

    #[inline]
    pub(crate) fn spend(&mut self, work: usize) -> Result<()> {
        self.work_left = self.work_left.checked_sub(work).ok_or_else(too_much_work)?;
        Ok(())
    }

    pub(super) fn check_depth(&self, depth: usize) -> Result<()> {
        if depth > self.max_depth { Err(crate::Value::too_deep()) } else { Ok(()) }
    }

    /// Applies the segments from `first` on to `node`.
    #[inline]
    pub(crate) fn walk(
        &mut self,
        mut node: N,
        segments: &[Segment],
        first: usize,
        reach: &mut Reach<'_, N>,
    ) -> Result<(), Halt<N>> {
        let mut at = first;
        while let Some(segment) = segments.get(at) {
            let Some(selector) = segment.only() else {
                return self.apply_segment(node, segments, at, reach);
            };
            let next = match selector.meet(node.kind()) {
                Move::Member(_)
                    if segments.get(at + 1).is_some_and(|next| !next.joined.is_empty()) =>
                {
                    let followed = dotted_names::follow(node.clone(), segments, at);
                    let has_moved = followed.next > at;
                    at = at.max(followed.next.saturating_sub(1));
                    has_moved.then_some(followed.node).ok_or(Stop::Missing)
                }
                Move::Member(name) => node.member(name).ok_or(Stop::Missing),
                Move::Entry(index) => node.entry(index).ok_or(Stop::Missing),
                Move::Stay if !selector.is_each() => Ok(node.clone()),
                Move::Stop(stop) => Err(stop),
                _ => return self.apply_selector(&node, selector, segments, at, reach),
            };
            match next {
                Ok(next) => (node, at) = (next, at + 1),
                Err(stop) => return Err(Halt::Miss(NodeMiss { stop, segment: at, at: node })),
            }
        }
        if reach(node) { Ok(()) } else { Err(Halt::Enough) }
    }

    /// Goes on from one of several selected values, where a tolerated miss loses only that one.
    fn branch(
        &mut self,
        node: N,
        segments: &[Segment],
        first: usize,
        reach: &mut Reach<'_, N>,
    ) -> Result<(), Halt<N>> {
        self.spend(1).map_err(Halt::Failed)?;
        match self.walk(node, segments, first, reach) {
            Err(Halt::Miss(miss)) if self.tolerance.allows(miss.stop) => Ok(()),
            outcome => outcome,
        }
    }

    #[inline(never)]
    fn apply_segment(
        &mut self,
        node: N,
        segments: &[Segment],
        at: usize,
        reach: &mut Reach<'_, N>,
    ) -> Result<(), Halt<N>> {
        let mut apply = |this: &mut Self, node: &N| {
            this.spend(segments[at].selectors.len()).map_err(Halt::Failed)?;
            (segments[at].selectors.iter())
                .try_for_each(|selector| this.apply_selector(node, selector, segments, at, reach))
        };
        if segments[at].is_descendant { self.descend(node, apply) } else { apply(self, &node) }
    }

    /// Visits `node` and then each container inside it, in document order. It keeps its own stack,
    /// since scanned text may nest deeper than the call stack allows.
    fn descend(
        &mut self,
        node: N,
        mut visit: impl FnMut(&mut Self, &N) -> Result<(), Halt<N>>,
    ) -> Result<(), Halt<N>> {
        visit(self, &node)?;
        let mut open = vec![Children::of(&node)];
        while let Some(children) = open.last_mut() {
            self.spend(1).map_err(Halt::Failed)?;
            match children.next() {
                None => drop(open.pop()),
                Some(child) if child.kind().is_scalar() => {}
                Some(child) => {
                    self.check_depth(open.len()).map_err(Halt::Failed)?;
                    visit(self, &child)?;
                    open.push(Children::of(&child));
                }
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn apply_selector(
        &mut self,
        node: &N,
        selector: &Selector,
        segments: &[Segment],
        at: usize,
        reach: &mut Reach<'_, N>,
    ) -> Result<(), Halt<N>> {
        let only = match selector.meet(node.kind()) {
            Move::Stop(_) => None,
            Move::Member(name) => node.member(name),
            Move::Entry(index) => node.entry(index),
            Move::Stay => {
                self.has_spread |= selector.is_each();
                Some(node.clone())
            }
            Move::Test(test) if test.uses_key => {
                self.has_spread = true;
                let members = node.distinct_members().filter(|(name, _)| name.role() != Role::Text);
                let members = members.map(|(name, value)| {
                    (Datum::new(Kind::String, name.text().into_owned()), value)
                });
                let mut children = members.chain(
                    node.entries().enumerate().map(|(at, entry)| (Datum::of_count(at), entry)),
                );
                return self.choose_by_key(&mut children, test, segments, at + 1, reach);
            }
            Move::Among(among)
                if let Some(Move::Test(test)) = among.by()
                    && test.uses_key =>
            {
                let key = || Datum::new(Kind::String, among.name.clone().into_bytes());
                let mut children = occurrences(node, among).map(|child| (key(), child));
                return self.choose_by_key(
                    &mut children,
                    test,
                    segments,
                    at + among.segments(),
                    reach,
                );
            }
            Move::Among(among) => {
                let (choice, rest) = (among.by().unwrap_or(Move::Each), at + among.segments());
                return self.choose(|| occurrences(node, among), choice, segments, rest, reach);
            }
            choice => {
                self.has_spread = true;
                return self.choose(|| Children::of(node), choice, segments, at + 1, reach);
            }
        };
        only.map_or(Ok(()), |only| self.branch(only, segments, at + 1, reach))
    }

    /// Goes on from those of `children` that pass `test`, which asks for their keys.
    #[cold]
    fn choose_by_key(
        &mut self,
        children: &mut dyn Iterator<Item = (Datum<'static>, N)>,
        test: &Test,
        segments: &[Segment],
        rest: usize,
        reach: &mut Reach<'_, N>,
    ) -> Result<(), Halt<N>> {
        for (key, child) in children {
            let outer = self.memory().key.replace(key);
            let verdict = self.passes(test, &child);
            self.memory().key = outer;
            if verdict.map_err(Halt::Failed)? {
                self.branch(child, segments, rest, reach)?;
            }
        }
        Ok(())
    }

    /// Goes on from those of `children` that `choice` selects.
    fn choose<C: Iterator<Item = N>>(
        &mut self,
        children: impl Fn() -> C,
        choice: Move<'_>,
        segments: &[Segment],
        rest: usize,
        reach: &mut Reach<'_, N>,
    ) -> Result<(), Halt<N>> {
        if let Move::Each | Move::Test(_) = choice {
            for child in children() {
                if let Move::Test(test) = choice
                    && !self.passes(test, &child).map_err(Halt::Failed)?
                {
                    continue;
                }
                self.branch(child, segments, rest, reach)?;
            }
            return Ok(());
        }
        let length = children().count();
        self.spend(length).map_err(Halt::Failed)?;
        let chosen = children().enumerate().filter(|(index, _)| selects(choice, *index, length));
        let mut chosen = chosen.map(|(_, child)| child);
        if !matches!(choice, Move::Slice(slice) if slice.is_backward()) {
            return chosen.try_for_each(|child| self.branch(child, segments, rest, reach));
        }
        let mut all = Vec::new();
        for child in chosen {
            all.try_reserve(1).map_err(|_| Halt::Failed(out_of_memory()))?;
            all.push(child);
        }
        all.into_iter().rev().try_for_each(|child| self.branch(child, segments, rest, reach))
    }
}

/// Whether `choice` selects child `index` of `length`, or leaves that to its test.
#[inline]
pub(super) fn selects(choice: Move<'_>, index: usize, length: usize) -> bool {
    match choice {
        Move::Entry(wanted) => wanted.resolve(|| length) == Some(index),
        Move::Slice(slice) => slice.contains(index, length),
        _ => true,
    }
}

/// The members of `node` that `among` picks from.
#[inline]
pub(super) fn occurrences<'a, N: Node<'a>>(node: &N, among: &Among) -> impl Iterator<Item = N> {
    let fit = |name: &N::Name| among.fit(&name.text(), || name.role());
    let mut has_exact = None;
    let counts = move |(name, _): &(N::Name, N)| match fit(name) {
        Some(Fit::Prefixed) => !*has_exact
            .get_or_insert_with(|| node.members().any(|(name, _)| fit(&name) == Some(Fit::Exact))),
        fit => fit.is_some(),
    };
    node.members().filter(counts).map(|(_, value)| value)
}

/// What a wildcard selects: entries, or members apart from XML's runs of text.
pub(super) enum Children<'a, N: Node<'a>> {
    Entries(N::Entries),
    Members(DistinctMembers<'a, N>),
}

impl<'a, N: Node<'a>> Children<'a, N> {
    pub(super) fn of(node: &N) -> Self {
        match node.kind() {
            Kind::Object => Self::Members(node.distinct_members()),
            _ => Self::Entries(node.entries()),
        }
    }
}

impl<'a, N: Node<'a>> Iterator for Children<'a, N> {
    type Item = N;

    #[inline]
    fn next(&mut self) -> Option<N> {
        match self {
            Self::Entries(entries) => entries.next(),
            Self::Members(members) => {
                members.find(|(name, _)| name.role() != Role::Text).map(|(_, value)| value)
            }
        }
    }
}

#[cold]
fn too_much_work() -> Error {
    let message = format!(
        "the query's stacked `..` segments and lists, or the patterns that it takes from the document, cost more than {LEAST_WORK} steps, and {WORK_A_PART} for each part of what is searched"
    );
    Error::new(ErrorKind::LimitExceeded, message)
}
