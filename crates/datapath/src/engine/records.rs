//! Runs the plan's program on a complete value of the tape: binds its fields, tests it, and selects.

use std::cell::Cell;

use super::condition::Memory;
use super::doubts::Doubts;
use super::evaluator::{Evaluator, LEAST_WORK, WORK_A_PART};
use super::fields::{self, Bound, SLOTS_A_BLOCK};
use super::root_state::RootState;
use super::selection::{Part, PartList, select_members};
use super::walker::{Walk, Walker};
use super::{Location, Outcome, Slot, ValueRef, Visitor, clauses};
use crate::Result;
use crate::model::node::{Kind, Node, Text};
use crate::plan::{Expr, Plan, Test, Tolerance};
use crate::tape::{Layout, Shape, Tape, TapeNode, word};

/// The memory in which one record after another is worked on.
#[derive(Default)]
pub(super) struct Workspace {
    slots: Vec<u32>,
    shape: Shape,
    /// What is kept of the last match.
    pub(super) parts: Vec<Part>,
    pub(super) evaluations: Evaluations,
}

/// What the evaluators of one walk share. Nodes are kept as their handles.
#[derive(Default)]
pub(super) struct Evaluations {
    root_row: usize,
    memory: Option<Box<Memory>>,
    containers: Vec<u32>,
    /// Each outermost tested value adds to the allowance of work, once.
    outermost: std::ops::Range<usize>,
    /// A piece starts with none, since what the document has saved up is not yet known.
    pub(super) work_left: usize,
    pub(super) doubts: Option<Box<Doubts>>,
}

impl Workspace {
    pub(super) fn for_document() -> Self {
        Self { evaluations: Evaluations::for_document(), ..Self::default() }
    }

    #[inline]
    pub(super) fn prepare_for(&mut self, slots: usize) {
        self.slots.resize(if slots == 0 { 0 } else { slots.max(SLOTS_A_BLOCK) }, 0);
    }
}

impl Evaluations {
    pub(super) fn for_document() -> Self {
        Self { work_left: LEAST_WORK, ..Self::default() }
    }

    /// The value at `row` is about to be worked on.
    pub(super) fn add_work_for(&mut self, tape: &Tape<'_>, row: usize) {
        self.outermost = row..tape.index.after(row).unwrap_or(row);
        self.work_left =
            self.work_left.saturating_add(self.outermost.len().saturating_mul(WORK_A_PART));
    }

    /// The match at `place` is about to be worked on. `known_root` is the number of the last one's root.
    #[inline]
    pub(super) fn prepare_for(&mut self, place: &Location<'_>, known_root: &mut u64) {
        let (plan, root) = (place.plan, place.frames.root);
        if plan.holds_root && std::mem::replace(known_root, root.number) != root.number {
            self.start_root(place.tape, root.row);
        }
        if plan.may_multiply {
            self.add_work_for(place.tape, place.at.row);
        }
        if plan.uses_key {
            self.memory.get_or_insert_default().key = Some(place.key());
        }
    }

    /// A root, which the plan holds whole, starts at `row`.
    pub(super) fn start_root(&mut self, tape: &Tape<'_>, row: usize) {
        self.root_row = row;
        self.memory.iter_mut().for_each(|memory| memory.forget_root());
        self.containers.clear();
        self.add_work_for(tape, row);
    }

    /// Rows move only once the walk has left every value that it has tested.
    pub(super) fn follow_discard(&mut self) {
        self.outermost = 0..0;
    }

    /// Lends `test` an evaluator for `node`, whose tape the root is on too.
    #[inline]
    pub(super) fn evaluate<'a, N: TapeNode<'a>, T>(
        &mut self,
        plan: &Plan,
        node: N,
        test: impl FnOnce(&mut Evaluator<N>) -> Result<T>,
    ) -> Result<T> {
        let mut evaluator = Evaluator::new(Tolerance::of_absence(true));
        (evaluator.memory, evaluator.doubts) =
            (self.memory.take(), self.doubts.take_if(|it| it.is_open()));
        if plan.may_multiply {
            evaluator.work_left = self.work_left;
        }
        if plan.holds_root {
            evaluator.root = Some(node.at_handle(self.root_row as u32));
            evaluator
                .containers
                .extend(self.containers.iter().map(|&handle| node.at_handle(handle)));
        }
        let verdict = test(&mut evaluator);
        if let Some(new @ [_, ..]) = evaluator.containers.get(self.containers.len()..) {
            self.containers.extend(new.iter().map(|node| node.handle()));
        }
        (self.memory, self.doubts) = (evaluator.memory, evaluator.doubts.or(self.doubts.take()));
        if plan.may_multiply {
            self.work_left = evaluator.work_left;
        }
        verdict
    }

    #[inline(always)]
    fn holds<'a, N: TapeNode<'a>>(
        &mut self,
        plan: &Plan,
        expr: &Expr,
        record: &Bound<'_, N>,
    ) -> Result<bool> {
        Ok(match expr {
            Expr::Number(term, number, orders) => match record.term(*term) {
                Some(value) if value.kind() == Kind::Number => number
                    .order_of(&value.scalar_text())
                    .is_some_and(|order| accepts(orders, order)),
                Some(value) if value.is_cell() => {
                    let (kind, text) = value_of_cell(&value, Kind::Number)?;
                    kind == Kind::Number
                        && number.order_of(&text).is_some_and(|order| accepts(orders, order))
                }
                _ => false,
            },
            Expr::Is(term, literal, opening) => match record.term(*term) {
                Some(value) if value.is_cell() && value.kind() != literal.kind => {
                    value_of_cell(&value, literal.kind)?
                        == (literal.kind, literal.text.as_bytes().into())
                }
                Some(value)
                    if let Some(verdict) =
                        value.first_word().and_then(|word| opening.is_of(word)) =>
                {
                    verdict
                }
                Some(value) => {
                    value.kind() == literal.kind && *value.scalar_text() == *literal.text.as_bytes()
                }
                None => false,
            },
            Expr::Exists(term) => record.term(*term).is_some(),
            Expr::Until { decisive, parts } => {
                self.all_are(!decisive, plan, parts, record)? != *decisive
            }
            _ => return self.holds_compound(plan, expr, record),
        })
    }

    /// Whether each of `parts` has this `verdict`.
    #[inline(never)]
    fn all_are<'a, N: TapeNode<'a>>(
        &mut self,
        verdict: bool,
        plan: &Plan,
        parts: &[Expr],
        record: &Bound<'_, N>,
    ) -> Result<bool> {
        for part in parts {
            if self.holds(plan, part, record)? != verdict {
                return Ok(false);
            }
        }
        Ok(true)
    }

    #[inline(never)]
    fn holds_compound<'a, N: TapeNode<'a>>(
        &mut self,
        plan: &Plan,
        expr: &Expr,
        record: &Bound<'_, N>,
    ) -> Result<bool> {
        let string = |term| {
            record
                .term(term)
                .filter(|value| value.kind() == Kind::String || value.is_cell())
                .map(|value| value.scalar_text())
        };
        match expr {
            Expr::Not(part) => Ok(!self.holds(plan, part, record)?),
            Expr::Matches(term, regex) => {
                string(*term).map_or(Ok(false), |text| regex.is_match(&text))
            }
            // UTF-8 sorts by code point.
            Expr::Order(term, theirs, orders) => {
                Ok(string(*term)
                    .is_some_and(|ours| accepts(orders, (*ours).cmp(theirs.as_bytes()))))
            }
            Expr::Evaluate(condition) => {
                self.evaluate(plan, record.node, |it| it.holds(condition, &record.node))
            }
            Expr::Until { .. } | Expr::Number(..) | Expr::Is(..) | Expr::Exists(_) => {
                self.holds(plan, expr, record)
            }
        }
    }
}

impl<'w, V: Visitor + ?Sized, L: Layout> Walk<'w, V, L> {
    /// The complete value at the cursor.
    #[inline(always)]
    fn current(&self) -> L::Node<'w> {
        match L::NAMES_REPEAT && self.walker.is_gathered {
            true => L::gathered(self.tape, self.walker.cursor),
            false => L::node(self.tape, self.walker.cursor),
        }
    }

    /// Binds the fields of the value at the cursor, unless that has been done.
    #[inline(always)]
    fn bind(&mut self) -> L::Node<'w> {
        let node = self.current();
        if self.bound != node.handle()
            && let Some(level) = self.program.fields.levels.first()
        {
            self.bound = node.handle();
            let Workspace { slots, shape, .. } = &mut self.walker.workspace;
            let slots = as_cells(slots);
            fields::clear(slots);
            if node.kind() == Kind::Object {
                node.bind_in_run(&level.names, slots, shape);
            }
        }
        node
    }

    /// Whether the complete value at the cursor passes `test`, of which `expr` is the compiled form.
    #[inline(always)]
    pub(super) fn test_value(&mut self, test: &Test, expr: Option<&Expr>) -> Result<bool> {
        let (plan, tape, row) = (self.plan, self.tape, self.walker.cursor);
        tape.check_room(row, 1, 0)?;
        // Slots know nothing of names that repeat, of the work that is left, of keys, or of doubts.
        let verdict = match expr {
            Some(expr)
                if !(L::NAMES_REPEAT
                    || plan.may_multiply
                    || test.uses_key
                    || self.has_doubts()) =>
            {
                let (node, workspace) = (self.bind(), &mut self.walker.workspace);
                let record =
                    Bound { node, program: self.program, slots: as_cells(&mut workspace.slots) };
                workspace.evaluations.holds(plan, expr, &record)
            }
            _ => self.evaluate(test),
        };
        verdict.map_err(|error| tape.locate(error, row))
    }

    #[inline(always)]
    pub(super) fn has_doubts(&self) -> bool {
        V::SEES_GAPS
            && self.walker.workspace.evaluations.doubts.as_ref().is_some_and(|it| it.is_open())
    }

    /// As [`Self::test_value`], by the evaluator alone. The value need not be complete if `test`
    /// cannot look into it.
    #[inline(never)]
    pub(super) fn evaluate(&mut self, test: &Test) -> Result<bool> {
        let (plan, tape, row) = (self.plan, self.tape, self.walker.cursor);
        let number = plan.conditions.iter().position(|condition| std::ptr::eq(condition, test));
        let (test, node) = match number.filter(|_| L::NAMES_REPEAT && self.walker.is_gathered) {
            // Several elements together are an array, and so are tested as one.
            Some(number) => (&self.written_plan.conditions[number], self.current()),
            None => (test, L::ungrouped(tape, row)),
        };
        if test.uses_key {
            let key = self.visit().1.key();
            self.walker.workspace.evaluations.memory.get_or_insert_default().key = Some(key);
        }
        let evaluations = &mut self.walker.workspace.evaluations;
        if plan.may_multiply && !evaluations.outermost.contains(&row) {
            evaluations.add_work_for(tape, row);
        }
        let verdict =
            evaluations.evaluate(plan, node, |evaluator| evaluator.passes(test, &node))?;
        if V::SEES_GAPS
            && let Some(doubts) = &mut evaluations.doubts
        {
            doubts.note_test(verdict, self.walker.frames.len());
            self.visitor.hold_output(doubts.has_objection());
        }
        Ok(verdict)
    }

    /// Filters the value at the cursor and, if it passes, gives the visitor what is kept of it. The
    /// plan's names from the segment `names_from` on lead to it from the innermost frame.
    #[inline(always)]
    pub(super) fn offer_record(&mut self, slot: Slot, names_from: u32) -> Result<Outcome> {
        if !self.program.keys.is_empty() {
            if self.tape.is_oversized() && !self.plan.clauses.is_empty() {
                // A clause may write what it compares.
                self.visit().1.check_room(2, 0)?;
            }
            match self.refine() {
                Ok(true) => {}
                Ok(false) => return Ok(Outcome::Nothing),
                Err(error) => return Ok(Outcome::Failure(error)),
            }
        }
        let (visitor, mut place) = self.visit();
        place.at.names_from = names_from;
        visitor.reach(&place, slot)
    }

    /// Runs the program on one root after another, for as long as each is a complete object and has
    /// no error. The window must be small, and the path stay at such a root. True if the visitor is full.
    #[inline(never)]
    pub(super) fn run_on_objects(&mut self) -> Result<bool> {
        let (plan, program, tape, visitor) =
            (self.plan, self.program, self.tape, &mut *self.visitor);
        let Walker { workspace, root_state: state, frames, cursor, .. } = &mut *self.walker;
        let Workspace { slots, shape, parts, evaluations } = workspace;
        let (names, conditions) =
            (program.fields.levels.first().map(|level| &level.names), &program.conditions[..]);
        let (tags, slots, any_node) =
            (&tape.index.tags[..], as_cells(slots), L::node(tape, *cursor));
        let (spans, mut row) = (&tape.index.spans[..tags.len()], *cursor);
        state.start_value(Kind::Object);
        self.bound = 0;
        while row < tags.len() && tags[row] == b'{' && spans[row] != 0 {
            let record = Bound { node: any_node.at_handle(row as u32), program, slots };
            let has_shape = names.is_some_and(
                #[inline(always)]
                |names| {
                    fields::clear(slots);
                    record.node.bind_in_run(names, slots, shape)
                },
            );
            let passes = if conditions.is_empty() {
                Ok(true)
            } else {
                evaluations.all_are(true, plan, conditions, &{ record })
            };
            // The rest of the walker meets an error again, and knows when to raise it.
            let Ok(is_match) =
                passes.and_then(|passes| Ok(passes && refine(plan, record, state, parts)?))
            else {
                break;
            };
            let at = ValueRef::at(row);
            row += spans[row] as usize + 1;
            state.findings.roots += 1;
            if is_match {
                visitor.reach(
                    &Location {
                        plan,
                        tape,
                        at,
                        frames,
                        root: Kind::Object,
                        is_array: false,
                        parts,
                        shape: has_shape.then_some(shape),
                    },
                    Slot::LAST,
                )?;
                if visitor.is_full() {
                    break;
                }
            }
        }
        *cursor = row;
        Ok(visitor.is_full())
    }

    #[inline(always)]
    fn refine(&mut self) -> Result<bool> {
        let (plan, node) = (self.plan, self.bind());
        let (Workspace { slots, parts, .. }, state) =
            (&mut self.walker.workspace, &mut self.walker.root_state);
        let record = Bound { node, program: self.program, slots: as_cells(slots) };
        refine(plan, record, state, parts)
    }
}

/// Whether `record` passes the filter. If so, `parts` is what the selection keeps of it.
#[inline(always)]
fn refine<'a, N: TapeNode<'a>>(
    plan: &Plan,
    record: Bound<'_, N>,
    state: &mut RootState,
    parts: &mut Vec<Part>,
) -> Result<bool> {
    // Each call gets a copy, so that the record itself can stay in registers.
    if !plan.clauses.is_empty() {
        if !state.findings.is_settled() {
            state.findings.note(plan, &{ record }, state.root);
        }
        if !clauses::at_a_glance(&record)
            .map_or_else(|| clauses::passes(plan, &{ record }, state.root), Ok)?
        {
            return Ok(false);
        }
    }
    match &record.program.member_slots[..] {
        _ if plan.selection.is_empty() => {}
        members @ [_, ..] if record.node.kind() == Kind::Object => {
            select_members(members, record.slots, parts)
        }
        _ => PartList { plan, parts, keep: |node: &N| node.handle() }.select(&{ record })?,
    }
    Ok(true)
}

/// A table's cell as it is compared with a value of the kind `other`.
#[inline(never)]
fn value_of_cell<'a>(cell: &impl Node<'a>, other: Kind) -> Result<(Kind, Text<'a>)> {
    Ok(match other {
        Kind::String => (other, cell.scalar_text()),
        Kind::Number if let Some(number) = cell.cell_number()? => (other, number),
        _ => word::by_value(cell.scalar_text()),
    })
}

#[inline(always)]
fn accepts(orders: &[bool; 3], order: std::cmp::Ordering) -> bool {
    orders[(order as i8 + 1) as usize]
}

#[inline(always)]
fn as_cells(slots: &mut [u32]) -> &[Cell<u32>] {
    Cell::from_mut(slots).as_slice_of_cells()
}
