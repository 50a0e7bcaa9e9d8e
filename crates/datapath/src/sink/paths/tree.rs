//! The tree of distinct paths, with what is known of the values at each.

use std::collections::BTreeSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use crate::model::node::{Kind, Name, Node, Role};
use crate::{Number, Value};

/// A place with more names than this is taken for a map, and its names fold into `.*`.
const MOST_NAMES: usize = 256;
/// When room runs out, a place with this many is folded too.
const FEWEST_FOLDED_EARLY: usize = 32;
/// A longer name is data.
const LONGEST_NAME: usize = 4096;
/// What a node takes beside its name: itself, its example, and its parent's room to grow.
const BYTES_A_NODE: usize = 400;
const MOST_EXAMPLE_CHARS: usize = 60;

pub(crate) const KINDS: [Kind; 6] =
    [Kind::Null, Kind::Bool, Kind::Number, Kind::String, Kind::Array, Kind::Object];

#[derive(Debug, Clone)]
pub(super) struct Budget {
    bytes: usize,
    peak: usize,
    most: usize,
    /// Whether new paths are left out.
    pub(super) is_closed: bool,
}

/// A new path does not fit in the budget.
pub(super) struct Full;

impl Budget {
    pub(super) fn new(bytes: usize, most: usize) -> Self {
        Self { bytes, peak: bytes, most, is_closed: false }
    }

    pub(super) fn is_tight(&self) -> bool {
        self.bytes > self.most / 4 * 3
    }

    /// Whether a node with a name of this length may be added.
    fn allows(&mut self, name_length: usize) -> Result<bool, Full> {
        self.peak = self.peak.max(self.bytes + BYTES_A_NODE + name_length);
        if !self.is_closed && self.bytes + BYTES_A_NODE + name_length > self.most {
            return Err(Full);
        }
        Ok(!self.is_closed)
    }

    /// Takes on the tree of `other`, if there was room for it at all times.
    pub(super) fn take_over(&mut self, other: &Self) -> bool {
        let fits = !self.is_closed && !other.is_closed && self.bytes + other.peak <= self.most;
        self.bytes += if fits { other.bytes } else { 0 };
        fits
    }
}

/// The values at one path. They are numbered in the order of the text.
#[derive(Debug, Clone)]
pub(crate) struct Figures {
    /// For each of [`KINDS`].
    pub(crate) counts: [u64; 6],
    pub(crate) firsts: [u64; 6],
    pub(crate) example: Option<Box<Example>>,
}

#[derive(Debug, Clone)]
pub(crate) struct Example {
    /// An empty string stands only until something better comes.
    is_empty: bool,
    number: u64,
    pub(crate) value: Value,
}

impl Default for Figures {
    fn default() -> Self {
        Self { counts: [0; 6], firsts: [u64::MAX; 6], example: None }
    }
}

impl Figures {
    #[inline(always)]
    pub(super) fn count<'a>(&mut self, kind: Kind, value: &impl Node<'a>, number: u64) {
        self.counts[kind as usize] += 1;
        if self.counts[kind as usize] == 1 {
            self.firsts[kind as usize] = number;
        }
        if matches!(kind, Kind::Bool | Kind::Number | Kind::String)
            && self.example.as_ref().is_none_or(|example| example.is_empty)
        {
            self.offer_example(kind, &value.scalar_text(), number);
        }
    }

    #[inline(never)]
    fn offer_example(&mut self, kind: Kind, text: &[u8], number: u64) {
        if text.is_empty() && self.example.is_some() {
            return;
        }
        let head = String::from_utf8_lossy(&text[..text.len().min(4 * MOST_EXAMPLE_CHARS + 4)]);
        let value = match (head.char_indices().nth(MOST_EXAMPLE_CHARS), kind) {
            (Some((end, _)), _) => Value::String([&head[..end], "…"].concat()),
            (None, Kind::Bool) => Value::Bool(text == b"true"),
            (None, Kind::Number) => Value::Number(Number::from_valid(head)),
            (None, _) => Value::String(head.into()),
        };
        self.example = Some(Box::new(Example { is_empty: text.is_empty(), number, value }));
    }

    pub(crate) fn add(&mut self, other: &Self) {
        for kind in 0..KINDS.len() {
            self.counts[kind] += other.counts[kind];
            self.firsts[kind] = self.firsts[kind].min(other.firsts[kind]);
        }
        let rank = |example: &Example| (example.is_empty, example.number);
        if let Some(theirs) = &other.example
            && self.example.as_ref().is_none_or(|ours| rank(theirs) < rank(ours))
        {
            self.example = Some(theirs.clone());
        }
    }

    pub(crate) fn first(&self) -> u64 {
        self.firsts.into_iter().min().unwrap_or(u64::MAX)
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct PathNode {
    pub(crate) figures: Figures,
    /// In order of first appearance. Empty once the place is folded.
    pub(crate) members: Vec<Member>,
    /// The entries and, once the place is folded, the members too, since `.*` selects both.
    pub(crate) others: Option<Box<PathNode>>,
    pub(super) fold: Fold,
}

#[derive(Debug, Clone)]
pub(crate) struct Member {
    pub(crate) name: Box<str>,
    pub(crate) role: Role,
    pub(crate) node: PathNode,
}

#[derive(Debug, Clone, Default)]
pub(super) enum Fold {
    #[default]
    None,
    /// For want of room. The hashes of the names tell whether it becomes due later.
    Early(BTreeSet<u64>),
    Due,
}

impl Fold {
    fn note(&mut self, hashes: impl IntoIterator<Item = u64>) {
        if let Self::Early(names) = self {
            names.extend(hashes);
            if names.len() > MOST_NAMES {
                *self = Self::Due;
            }
        }
    }
}

fn hash(name: &[u8]) -> u64 {
    BuildHasherDefault::<DefaultHasher>::new().hash_one(name)
}

impl PathNode {
    pub(crate) fn is_folded(&self) -> bool {
        !matches!(self.fold, Fold::None)
    }

    pub(super) fn children(&self) -> impl Iterator<Item = &Self> {
        self.members.iter().map(|member| &member.node).chain(self.others.as_deref())
    }

    fn children_mut(&mut self) -> impl Iterator<Item = &mut Self> {
        self.members.iter_mut().map(|member| &mut member.node).chain(self.others.as_deref_mut())
    }

    /// What the budget counts for it and all below it.
    pub(super) fn bytes(&self) -> usize {
        let names: usize = self.members.iter().map(|member| member.name.len()).sum();
        BYTES_A_NODE + names + self.children().map(Self::bytes).sum::<usize>()
    }

    /// The node of an array's entries, unless it is left out.
    #[inline]
    pub(super) fn entry(&mut self, budget: &mut Budget) -> Result<Option<&mut Self>, Full> {
        if self.others.is_none() && budget.allows(0)? {
            budget.bytes += BYTES_A_NODE;
            self.others = Some(Box::default());
        }
        Ok(self.others.as_deref_mut())
    }

    /// The node of a member, unless it is left out. Most objects have their names in one order, so
    /// the search starts at `expected`, which is then moved on.
    #[inline(always)]
    pub(super) fn member<'a>(
        &mut self,
        name: &impl Name<'a>,
        role: Role,
        expected: &mut usize,
        budget: &mut Budget,
    ) -> Result<Option<&mut Self>, Full> {
        let is_named =
            |member: &Member| name.is_bytes(member.name.as_bytes()) && member.role == role;
        if self.members.get(*expected).is_some_and(is_named) {
            *expected += 1;
            return Ok(Some(&mut self.members[*expected - 1].node));
        }
        self.unexpected_member(&name.text(), role, expected, budget)
    }

    fn unexpected_member(
        &mut self,
        name: &[u8],
        role: Role,
        expected: &mut usize,
        budget: &mut Budget,
    ) -> Result<Option<&mut Self>, Full> {
        let start = (*expected).min(self.members.len());
        let mut places = (start..self.members.len()).chain(0..start);
        if let Some(at) = places.find(|&at| self.members[at].is(name, role)) {
            *expected = at + 1;
            return Ok(Some(&mut self.members[at].node));
        }
        if !self.is_folded() {
            if !budget.allows(name.len().min(LONGEST_NAME))? {
                return Ok(None);
            }
            // No query can spell half of a surrogate pair.
            let spelled = str::from_utf8(name).ok().filter(|name| name.len() <= LONGEST_NAME);
            if let Some(name) = spelled.filter(|_| self.members.len() < MOST_NAMES) {
                budget.bytes += BYTES_A_NODE + name.len();
                *expected = self.members.len() + 1;
                self.push(Member { name: name.into(), role, node: Self::default() });
                return Ok(self.members.last_mut().map(|member| &mut member.node));
            }
            self.fold(Fold::Due, budget);
        }
        self.fold.note(std::iter::once_with(|| hash(name)));
        // `.*` passes over XML's runs of text.
        Ok(self.others.as_deref_mut().filter(|_| role != Role::Text))
    }

    /// Grows by a quarter at a time, since most places have few names.
    fn push(&mut self, member: Member) {
        if self.members.len() == self.members.capacity() {
            self.members.reserve_exact(1 + self.members.len() / 4);
        }
        self.members.push(member);
    }

    fn fold(&mut self, fold: Fold, budget: &mut Budget) {
        self.fold = fold;
        std::mem::take(&mut self.members).into_iter().for_each(|it| self.fold_in(it, budget));
        if self.others.is_none() {
            budget.bytes += BYTES_A_NODE;
            self.others = Some(Box::default());
        }
    }

    fn fold_in(&mut self, Member { name, role, node }: Member, budget: &mut Budget) {
        budget.bytes -= name.len();
        self.fold.note(std::iter::once_with(|| hash(name.as_bytes())));
        match role {
            Role::Text => budget.bytes -= node.bytes(),
            _ => self.add_to_others(node, budget),
        }
    }

    fn add_to_others(&mut self, node: Self, budget: &mut Budget) {
        match &mut self.others {
            Some(others) => others.absorb(node, budget),
            None => self.others = Some(Box::new(node)),
        }
    }

    /// Makes `other` part of this node. The budget has counted both.
    pub(super) fn absorb(&mut self, other: Self, budget: &mut Budget) {
        budget.bytes -= BYTES_A_NODE;
        self.figures.add(&other.figures);
        if let Some(others) = other.others {
            self.add_to_others(*others, budget);
        }
        match other.fold {
            Fold::None => {}
            Fold::Early(names) if self.is_folded() => self.fold.note(names),
            fold => self.fold(fold, budget),
        }
        for member in other.members {
            let name = member.name.as_bytes();
            if let Some(ours) = self.members.iter_mut().find(|ours| ours.is(name, member.role)) {
                budget.bytes -= name.len();
                ours.node.absorb(member.node, budget);
            } else if self.is_folded() {
                self.fold_in(member, budget);
            } else {
                self.push(member);
                if self.members.len() > MOST_NAMES {
                    self.fold(Fold::Due, budget);
                }
            }
        }
    }

    /// Moves all numbers on by `earlier` values.
    pub(super) fn renumber(&mut self, earlier: u64) {
        let Figures { firsts, example, .. } = &mut self.figures;
        let numbers = firsts.iter_mut().chain(example.as_mut().map(|example| &mut example.number));
        numbers.for_each(|number| *number = number.saturating_add(earlier));
        self.children_mut().for_each(|child| child.renumber(earlier));
    }

    /// A tree without values that is folded where this one is for good, if it is anywhere.
    pub(super) fn folds(&self) -> Option<Self> {
        let keep = |Member { name, role, node }: &Member| {
            node.folds().map(|node| Member { name: name.clone(), role: *role, node })
        };
        let members: Vec<_> = self.members.iter().filter_map(keep).collect();
        let others = self.others.as_deref().and_then(Self::folds).map(Box::new);
        let (fold, others) = match self.fold {
            Fold::Due => (Fold::Due, Some(others.unwrap_or_default())),
            Fold::None if others.is_some() || !members.is_empty() => (Fold::None, others),
            _ => return None,
        };
        Some(Self { figures: Figures::default(), members, others, fold })
    }

    /// Folds the place where that may free the most. False if none has names enough.
    pub(super) fn fold_early(&mut self, budget: &mut Budget) -> bool {
        let mut best = None;
        self.weigh(&mut Vec::new(), &mut best);
        let Some((_, way)) = best else { return false };
        let place = way.into_iter().try_fold(self, |node, child| node.children_mut().nth(child));
        place.map(|place| place.fold(Fold::Early(BTreeSet::new()), budget)).is_some()
    }

    /// Counts the nodes from here on, and notes the way to the best place to fold.
    fn weigh(&self, way: &mut Vec<usize>, best: &mut Option<(usize, Vec<usize>)>) -> usize {
        let (mut all, mut largest) = (0, 0);
        for (at, child) in self.children().enumerate() {
            way.push(at);
            let nodes = child.weigh(way, best);
            way.pop();
            (all, largest) = (all + nodes, largest.max(nodes));
        }
        let is_better = best.as_ref().is_none_or(|(freed, _)| all - largest > *freed);
        if self.members.len() >= FEWEST_FOLDED_EARLY && is_better {
            *best = Some((all - largest, way.clone()));
        }
        all + 1
    }

    pub(super) fn has_early_fold(&self) -> bool {
        matches!(self.fold, Fold::Early(_)) || self.children().any(Self::has_early_fold)
    }
}

impl Member {
    #[inline(always)]
    fn is(&self, name: &[u8], role: Role) -> bool {
        self.name.as_bytes() == name && self.role == role
    }
}
