//! Finds what a program reads of a record.

use std::cell::Cell;

use crate::model::node::Node;
use crate::plan::{Field, Program, Term};
use crate::tape::TapeNode;

/// A value that clauses and targets read.
pub(super) trait Record<'a> {
    type Node: Node<'a>;

    fn node(&self) -> &Self::Node;

    /// What is known, without a search, of one of [`Program::keys`].
    fn key(&self, number: usize) -> Lookup<Self::Node>;
}

pub(super) enum Lookup<N> {
    Found(N),
    /// Not even its first name is there.
    Absent,
    /// It must be followed step by step.
    Unknown,
}

/// A record that is not on a tape, or not the one that was bound.
pub(super) struct Unbound<N>(pub(super) N);

impl<'a, N: Node<'a>> Record<'a> for Unbound<N> {
    type Node = N;

    fn node(&self) -> &N {
        &self.0
    }

    fn key(&self, _: usize) -> Lookup<N> {
        Lookup::Unknown
    }
}

/// A record whose fields have slots. An object inside it is gone through when it is first read.
#[derive(Clone, Copy)]
pub(super) struct Bound<'r, N> {
    pub(super) node: N,
    pub(super) program: &'r Program,
    /// The handle of each field, or zero.
    pub(super) slots: &'r [Cell<u32>],
}

/// Empties `slots`, of which there are [`SLOTS_A_BLOCK`] at least.
#[inline(always)]
pub(super) fn clear(slots: &[Cell<u32>]) {
    // One whole block spares most programs a call of `memset`.
    let (block, others) = slots.split_at(SLOTS_A_BLOCK);
    block.iter().for_each(|slot| slot.set(0));
    if !others.is_empty() {
        others.iter().for_each(|slot| slot.set(0));
    }
}

pub(super) const SLOTS_A_BLOCK: usize = 8;

impl<'a, N: TapeNode<'a>> Bound<'_, N> {
    #[inline(always)]
    pub(super) fn term(&self, term: Term) -> Option<N> {
        match term {
            Term::Record => Some(self.node),
            Term::Field(field) => self.field(field),
            Term::Dotted(number) => self.dotted(number),
        }
    }

    #[inline(never)]
    fn dotted(&self, number: u32) -> Option<N> {
        self.program.dotted[number as usize].fields.iter().find_map(|&field| self.field(field))
    }

    #[inline(always)]
    pub(super) fn field(&self, field: Field) -> Option<N> {
        let slot = &self.slots[field.slot as usize];
        if field.level != 0 && slot.get() == 0 {
            self.bind_level(field.level);
        }
        (slot.get() != 0).then(|| self.node.at_handle(slot.get()))
    }

    #[inline(never)]
    fn bind_level(&self, level: u32) {
        let level = &self.program.fields.levels[level as usize];
        if let Some((parent, mark)) = level.inside
            && self.slots[mark as usize].replace(1) == 0
            && let Some(object) = self.field(parent)
        {
            object.bind(&level.names, self.slots);
        }
    }
}

impl<'a, N: TapeNode<'a>> Record<'a> for Bound<'_, N> {
    type Node = N;

    #[inline(always)]
    fn node(&self) -> &N {
        &self.node
    }

    #[inline(always)]
    fn key(&self, number: usize) -> Lookup<N> {
        let read = &self.program.keys[number];
        for &field in &read.fields {
            if let Some(value) = self.field(field) {
                return Lookup::Found(value);
            }
        }
        let is_absent = !read.fields.is_empty()
            && read.starts.iter().all(|start| self.slots[start.slot as usize].get() == 0);
        if is_absent { Lookup::Absent } else { Lookup::Unknown }
    }
}
