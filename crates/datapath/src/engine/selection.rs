//! Applies the selection to a match, without copying it.

use std::cell::Cell;

use super::evaluator::walk_path;
use super::fields::{Lookup, Record, Unbound};
use super::{Findings, clauses, explain};
use crate::error::limits::reserve;
use crate::model::node::{Kind, Name, Node};
use crate::plan::{Key, Plan, Target, Tolerance};
use crate::tape::{Layout, Tape, TapeNode, with_layout};
use crate::{Flags, Map, Result, Value};

/// One value of what is kept. A container's parts follow it, and a match that is kept whole has
/// no parts at all.
#[derive(Clone, Copy)]
pub(crate) struct Part<H = u32> {
    /// The number of its target, if it is a member.
    pub(super) target: u32,
    pub(super) kept: Kept<H>,
}

#[derive(Clone, Copy)]
pub(super) enum Kept<H> {
    Whole(H),
    /// With how many parts are inside it, at any depth.
    Container(Kind, u32),
}

impl<H> Part<H> {
    /// How many parts it has, with those inside.
    #[inline]
    fn extent(&self) -> usize {
        if let Kept::Container(_, inside) = self.kept { 1 + inside as usize } else { 1 }
    }
}

/// Lists the parts of an object whose targets are all plain members, at `member_slots` of `slots`.
#[inline(always)]
pub(super) fn select_members(member_slots: &[u32], slots: &[Cell<u32>], parts: &mut Vec<Part>) {
    parts.clear();
    parts.push(Part { target: 0, kept: Kept::Container(Kind::Object, 0) });
    for (&slot, target) in member_slots.iter().zip(0..) {
        if let handle @ 1.. = slots[slot as usize].get() {
            parts.push(Part { target, kept: Kept::Whole(handle) });
        }
    }
    parts[0].kept = Kept::Container(Kind::Object, parts.len() as u32 - 1);
}

impl Part {
    /// Lists the parts of the value in `row`, if it is an object that has some of `targets` in order.
    pub(crate) fn list_members(
        tape: &Tape<'_>,
        row: usize,
        targets: &[Target],
        parts: &mut Vec<Self>,
    ) {
        parts.clear();
        if targets.is_empty() || tape.kind(row) != Kind::Object {
            return;
        }
        parts.push(Part { target: 0, kept: Kept::Container(Kind::Object, 0) });
        let mut targets = targets.iter().zip(0..);
        with_layout!(tape, |L| parts.extend(L::node(tape, row).members().map_while(
            |(name, value)| {
                let (_, target) = targets.find(|(target, _)| name.is(&target.name))?;
                Some(Part { target, kept: Kept::Whole(value.handle()) })
            }
        )));
        parts[0].kept = Kept::Container(Kind::Object, parts.len() as u32 - 1);
    }

    /// The same part after its tape has lost `rows` rows.
    pub(crate) fn moved_down(self, rows: usize) -> Self {
        match self.kept {
            Kept::Whole(handle) => Self { kept: Kept::Whole(handle - rows as u32), ..self },
            Kept::Container(..) => self,
        }
    }
}

/// Lists the parts of one match. `keep` makes what stands for a value.
pub(super) struct PartList<'l, H, K> {
    pub(super) plan: &'l Plan,
    pub(super) parts: &'l mut Vec<Part<H>>,
    pub(super) keep: K,
}

impl<H, K> PartList<'_, H, K> {
    #[inline(never)]
    pub(super) fn select<'a, R: Record<'a>>(&mut self, record: &R) -> Result<()>
    where
        K: Fn(&R::Node) -> H,
    {
        self.parts.clear();
        let keys = || self.plan.selection.iter().map(|target| &target.key);
        match record.node().kind() {
            Kind::Object => self.add_object(record, false),
            Kind::Array if keys().any(Key::is_itself) => Ok(()),
            Kind::Array if keys().all(Key::starts_with_name) => self.add_array(record.node()),
            Kind::Array => self.add_object(&Unbound(record.node().clone()), false),
            _ => Ok(()),
        }
    }

    #[inline(always)]
    fn push(&mut self, target: usize, kept: Kept<H>) -> Result<usize> {
        reserve(self.parts, 1)?;
        self.parts.push(Part { target: target as u32, kept });
        Ok(self.parts.len() - 1)
    }

    #[inline(always)]
    fn close(&mut self, start: usize, kind: Kind) {
        self.parts[start].kept = Kept::Container(kind, (self.parts.len() - start - 1) as u32);
    }

    #[inline(always)]
    pub(super) fn add_object<'a, R: Record<'a>>(
        &mut self,
        record: &R,
        is_inside: bool,
    ) -> Result<()>
    where
        K: Fn(&R::Node) -> H,
    {
        let (plan, start) = (self.plan, self.push(0, Kept::Container(Kind::Object, 0))?);
        let tolerates = is_inside || plan.flags.contains(Flags::IGNORE_MISSING_TARGET);
        for (number, target) in plan.selection.iter().enumerate() {
            match record.key(plan.clauses.len() + number) {
                Lookup::Found(value) => _ = self.push(number, Kept::Whole((self.keep)(&value)))?,
                Lookup::Absent if tolerates || matches!(target.key, Key::Plain(_)) => {}
                _ => self.follow(number, record.node(), Tolerance::of_absence(tolerates))?,
            }
        }
        self.close(start, Kind::Object);
        Ok(())
    }

    /// Adds a target that has to be followed step by step.
    #[inline(never)]
    fn follow<'a, N: Node<'a>>(
        &mut self,
        number: usize,
        object: &N,
        tolerance: Tolerance,
    ) -> Result<()>
    where
        K: Fn(&N) -> H,
    {
        let (plan, start) = (self.plan, self.parts.len());
        let path = match &plan.selection[number].key {
            Key::Nested(path) => path,
            Key::Plain(name) => {
                let kept = object.member(name).map(|value| Kept::Whole((self.keep)(&value)));
                return kept.map_or(Ok(()), |kept| self.push(number, kept).map(drop));
            }
        };
        let mut pushed = if path.fans_out() {
            self.push(number, Kept::Container(Kind::Array, 0))
        } else {
            Ok(0)
        };
        let walked = walk_path(object.clone(), path, tolerance, |value| {
            if pushed.is_ok() {
                pushed = self.push(number, Kept::Whole((self.keep)(&value)));
            }
        });
        match pushed.and(Ok(walked))? {
            Ok(()) if path.fans_out() => self.close(start, Kind::Array),
            Ok(()) => {}
            Err(miss) if tolerance.allows(miss.stop) => self.parts.truncate(start),
            Err(miss) => return Err(explain::target_miss(path, &miss, plan.flags)),
        }
        Ok(())
    }

    /// Applies the selection to each object in `array`, at any depth. It keeps its own stack, since
    /// scanned text may nest deeper than the call stack allows.
    #[inline(never)]
    fn add_array<'a, N: Node<'a>>(&mut self, array: &N) -> Result<()>
    where
        K: Fn(&N) -> H,
    {
        let empty = || Kept::Container(Kind::Array, 0);
        let mut open = vec![(self.push(0, empty())?, array.entries())];
        while let Some((start, entries)) = open.last_mut() {
            match entries.next() {
                Some(entry) if entry.kind() == Kind::Object => {
                    self.add_object(&Unbound(entry), true)?
                }
                Some(entry) if entry.kind() == Kind::Array => {
                    open.push((self.push(0, empty())?, entry.entries()))
                }
                Some(scalar) => _ = self.push(0, Kept::Whole((self.keep)(&scalar)))?,
                None => {
                    self.close(*start, Kind::Array);
                    open.pop();
                }
            }
        }
        Ok(())
    }
}

/// Filters a value in memory and, if it passes, copies what the selection keeps.
pub(crate) fn refine<'a, N: Node<'a>>(
    plan: &Plan,
    value: N,
    root: Kind,
    findings: &mut Findings,
) -> Result<Option<Value>> {
    let record = Unbound(value);
    if !plan.clauses.is_empty() && !clauses::sift(plan, &record, root, findings)? {
        return Ok(None);
    }
    let mut parts = Vec::new();
    if !plan.selection.is_empty() {
        PartList { plan, parts: &mut parts, keep: N::clone }.select(&record)?;
    }
    match parts.is_empty() {
        true => record.0.to_value().map(Some),
        false => build(&parts, &plan.selection, &N::to_value, Value::MAX_DEPTH).map(Some),
    }
}

/// Appends the value that `parts` are those of, as compact JSON. It keeps its own stack, since arrays
/// may nest deeper than the call stack allows.
#[inline(never)]
pub(super) fn write<H>(
    parts: &[Part<H>],
    targets: &[Target],
    whole: impl Fn(&H, &mut Vec<u8>),
    out: &mut Vec<u8>,
) {
    let mut open = smallvec::SmallVec::<[(Kind, usize); 4]>::new();
    for (at, part) in parts.iter().enumerate() {
        if let Some((Kind::Object, _)) = open.last() {
            out.extend_from_slice(&targets[part.target as usize].label[1..]);
        }
        match part.kept {
            Kept::Whole(ref value) => whole(value, out),
            Kept::Container(kind, inside) => {
                out.push(if kind == Kind::Object { b'{' } else { b'[' });
                open.push((kind, at + inside as usize));
                if inside > 0 {
                    continue;
                }
            }
        }
        while let Some(&(kind, _)) = open.last().filter(|(_, last)| *last == at) {
            out.push(if kind == Kind::Object { b'}' } else { b']' });
            open.pop();
        }
        out.extend(open.last().map(|_| b','));
    }
}

/// Splits off the parts of the first of some values.
#[inline]
pub(super) fn next_child<'p, H>(parts: &mut &'p [Part<H>]) -> Option<&'p [Part<H>]> {
    parts.split_off(..parts.first()?.extent())
}

pub(super) fn build<H>(
    parts: &[Part<H>],
    targets: &[Target],
    whole: &impl Fn(&H) -> Result<Value>,
    depth_left: usize,
) -> Result<Value> {
    let mut inside = &parts[1..];
    let children = std::iter::from_fn(|| next_child(&mut inside));
    let value = |child| build(child, targets, whole, depth_left - 1);
    match &parts[0].kept {
        Kept::Whole(node) => whole(node),
        Kept::Container(..) if depth_left == 0 => Err(Value::too_deep()),
        Kept::Container(Kind::Array, _) => children.map(value).collect(),
        Kept::Container(..) => {
            let members = children
                .map(|child| Ok((targets[child[0].target as usize].name.clone(), value(child)?)));
            members.collect::<Result<Map>>().map(Value::Object)
        }
    }
}
