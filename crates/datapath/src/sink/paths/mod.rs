//! Sums up which paths a document has.
//!
//! The sink adds each value to a [tree](tree) with a node for each distinct path, and the
//! rows are read off that tree at the end. The tree never depends on where a window or a
//! thread's piece ends.

pub(crate) mod tree;

use encoding_detect::Doubt;

use self::tree::{Budget, Full, PathNode};
use crate::Result;
use crate::engine::{Collector, Event, Location, Match, Needs, Step};
use crate::error::{Warning, WarningKind};
use crate::model::node::{Kind, Name, Node, Role};
use crate::tape::{Layout, with_layout};

/// How much the tree may take. That is about 30,000 paths.
const MOST_BYTES: usize = 12 << 20;
/// How much a piece's tree may take. A piece with more is left to the thread that joins.
const MOST_BYTES_A_PIECE: usize = 2 << 20;
/// The tree is walked by recursion.
const MOST_STEPS: usize = 256;
/// A place that is folded early remembers its names outside the budget.
const MOST_EARLY_FOLDS: usize = 256;

#[derive(Debug, Clone)]
pub(crate) struct PathSink {
    pub(crate) root: PathNode,
    budget: Budget,
    early_folds: usize,
    depth: usize,
    /// Whether a value lay deeper than [`MOST_STEPS`], and was wanted.
    is_too_deep: bool,
    /// How many values have been counted, which orders their paths.
    values: u64,
    /// Whether the walk has nothing left to do inside the last value.
    is_inside_done: bool,
    /// A doubt about the current document's encoding, and the summary as it was before that.
    pub(crate) before_doubt: Option<Box<(Doubt, Self)>>,
}

impl PathSink {
    pub(crate) fn new(depth: usize) -> Self {
        Self::of(PathNode::default(), depth, MOST_BYTES)
    }

    /// Tells what the rows lack, if anything.
    pub(crate) fn cut(&self, lacks_long_paths: impl FnOnce() -> bool) -> Option<Warning> {
        let why = if self.budget.is_closed {
            "there are more paths than fit in memory, so the later ones are left out"
        } else if self.root.has_early_fold() {
            "there are more paths than fit in memory, so some names are folded into `.*` early"
        } else if self.is_too_deep || lacks_long_paths() {
            "the deepest paths are left out"
        } else {
            return None;
        };
        Some(Warning::new(WarningKind::PathsCut, format!("the list is cut: {why}")))
    }

    fn of(root: PathNode, depth: usize, most_bytes: usize) -> Self {
        let budget = Budget::new(root.bytes(), most_bytes);
        Self {
            root,
            budget,
            early_folds: 0,
            depth,
            is_too_deep: false,
            values: 0,
            is_inside_done: false,
            before_doubt: None,
        }
    }

    /// Adds the value at `place` and, if it is complete, all inside it.
    fn add<'a>(&mut self, value: &impl Node<'a>, place: &Location<'_>) {
        let (start, mut counted) = (self.values, self.values);
        loop {
            let mut addition = Addition {
                budget: &mut self.budget,
                depth: self.depth,
                is_too_deep: &mut self.is_too_deep,
                next: start,
                counted,
            };
            let outcome = addition.add_at(&mut self.root, value, place);
            counted = addition.next.max(counted);
            match outcome {
                Ok(is_done) => return (self.values, self.is_inside_done) = (counted, is_done),
                Err(Full) => self.make_room(),
            }
        }
    }

    /// Folds places that have fewer names than usual. If that does not help, no more paths are
    /// added, so that the counts of the known ones stay true.
    #[cold]
    fn make_room(&mut self) {
        while self.budget.is_tight() {
            self.early_folds += 1;
            if self.early_folds > MOST_EARLY_FOLDS || !self.root.fold_early(&mut self.budget) {
                return self.budget.is_closed = true;
            }
        }
    }
}

/// One try at adding a value. It is repeated if room must be made.
struct Addition<'s> {
    budget: &'s mut Budget,
    depth: usize,
    is_too_deep: &'s mut bool,
    /// The number of the next value.
    next: u64,
    /// Values with a lower number were counted by an earlier try.
    counted: u64,
}

impl Addition<'_> {
    /// Tells whether the inside of the value is done too.
    fn add_at<'a>(
        &mut self,
        mut node: &mut PathNode,
        value: &impl Node<'a>,
        place: &Location<'_>,
    ) -> Result<bool, Full> {
        let (mut steps, mut depth) = (place.steps().peekable(), 0);
        while let Some(step) = steps.next() {
            depth += 1;
            if depth > MOST_STEPS {
                *self.is_too_deep = true;
                return Ok(true);
            }
            let child = match step {
                Step::Index(_) => node.entry(self.budget)?,
                Step::Name(name) => {
                    // Only an element has children, and the row of a scalar has its role.
                    let is_own = steps.peek().is_none() && value.kind().is_scalar();
                    let role = if is_own { place.tape.role(place.at.row) } else { Role::Element };
                    node.member(&&*name, role, &mut 0, self.budget)?
                }
            };
            let Some(child) = child else { return Ok(true) };
            node = child;
        }
        if place.tape.index.after(place.at.row).is_some() {
            return self.add_whole(node, value, depth).map(|()| true);
        }
        self.count(node, value);
        Ok(depth == self.depth)
    }

    #[inline(always)]
    fn count<'a>(&mut self, node: &mut PathNode, value: &impl Node<'a>) -> Kind {
        let kind = value.kind();
        if self.next >= self.counted {
            node.figures.count(kind, value, self.next);
        }
        self.next += 1;
        kind
    }

    #[inline(always)]
    fn add_whole<'a>(
        &mut self,
        node: &mut PathNode,
        value: &impl Node<'a>,
        depth: usize,
    ) -> Result<(), Full> {
        if self.count(node, value).is_scalar() || depth == self.depth {
            return Ok(());
        }
        self.add_children(node, value, depth + 1)
    }

    fn add_children<'a>(
        &mut self,
        node: &mut PathNode,
        value: &impl Node<'a>,
        depth: usize,
    ) -> Result<(), Full> {
        if depth > MOST_STEPS {
            *self.is_too_deep |=
                value.entries().next().is_some() || value.members().next().is_some();
            return Ok(());
        }
        for entry in value.entries() {
            if let Some(child) = node.entry(self.budget)? {
                self.add_whole(child, &entry, depth)?;
            }
        }
        let mut expected = 0;
        for (name, member) in value.members() {
            if let Some(child) = node.member(&name, name.role(), &mut expected, self.budget)? {
                self.add_whole(child, &member, depth)?;
            }
        }
        Ok(())
    }
}

impl Collector for PathSink {
    fn part(&mut self) -> Self {
        let root = self.root.folds().unwrap_or_default();
        Self { early_folds: MOST_EARLY_FOLDS, ..Self::of(root, self.depth, MOST_BYTES_A_PIECE) }
    }

    fn take(&mut self, Match { place, .. }: &Match<'_>) -> Result<()> {
        with_layout!(place.tape, |L| self.add(&L::unheld(place.tape, place.at.row), place));
        Ok(())
    }

    fn commit(&mut self, mut part: Self) -> Result<()> {
        part.root.renumber(self.values);
        self.root.absorb(part.root, &mut self.budget);
        self.values += part.values;
        self.is_too_deep |= part.is_too_deep;
        Ok(())
    }

    fn needs(&self) -> Needs {
        Needs { order: false, every_value: true, copies: 1, ..Needs::MATCHES }
    }

    fn notice(&mut self, event: Event<'_>) -> Result<bool> {
        // Few values become examples, so only the rows at the end show whether a doubt matters.
        if let Event::Doubt(doubt) = event {
            self.before_doubt = Some(Box::new((doubt, self.clone())));
            return Ok(false);
        }
        Ok(self.is_inside_done)
    }

    /// What is done when room runs out depends on the order of values, so a piece is only taken if
    /// that cannot have happened in it.
    fn accepts(&mut self, piece: &Self) -> bool {
        self.budget.take_over(&piece.budget)
    }
}
