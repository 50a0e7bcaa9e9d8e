//! Runs a filter on a complete value of the tape.

use super::Visitor;
use super::condition::Memory;
use super::evaluator::{Evaluator, LEAST_WORK, WORK_A_PART};
use super::walker::Walk;
use crate::Result;
use crate::model::node::Node;
use crate::plan::{Plan, Test, Tolerance};
use crate::tape::Tape;

/// What the tests of one walk share. Nodes are kept as their rows.
pub(super) struct Tests {
    root_row: usize,
    memory: Option<Box<Memory>>,
    containers: Vec<usize>,
    /// Each outermost tested value adds to the allowance of work, once.
    outermost: std::ops::Range<usize>,
    pub(super) work_left: usize,
}

impl Tests {
    pub(super) fn new() -> Self {
        Self { work_left: LEAST_WORK, ..Self::for_piece() }
    }

    /// A piece must pay its own way, since what the document has saved up is not yet known.
    pub(super) fn for_piece() -> Self {
        Self { root_row: 0, memory: None, containers: Vec::new(), outermost: 0..0, work_left: 0 }
    }

    /// A root, which the plan holds whole, starts at `row`.
    pub(super) fn start_root(&mut self, tape: &Tape<'_>, row: usize) {
        self.root_row = row;
        self.memory.iter_mut().for_each(|memory| memory.forget_root());
        self.containers.clear();
        self.start_outermost(tape, row);
    }

    fn start_outermost(&mut self, tape: &Tape<'_>, row: usize) {
        self.outermost = row..tape.index.after(row).unwrap_or(row);
        self.work_left =
            self.work_left.saturating_add(self.outermost.len().saturating_mul(WORK_A_PART));
    }

    /// Rows move only once the walk has left every complete value.
    pub(super) fn follow_discard(&mut self) {
        self.outermost = 0..0;
    }

    #[inline]
    fn run<'a, N: Node<'a>>(
        &mut self,
        plan: &Plan,
        test: &Test,
        node: &N,
        node_at: impl Fn(usize) -> N,
        row_of: impl Fn(&N) -> usize,
    ) -> Result<bool> {
        let mut evaluator = Evaluator::new(Tolerance::of_absence(true));
        evaluator.memory = self.memory.take();
        if plan.may_multiply {
            evaluator.work_left = self.work_left;
        }
        if test.uses_root {
            evaluator.root = Some(node_at(self.root_row));
            evaluator.containers.extend(self.containers.iter().map(|&row| node_at(row)));
        }
        let verdict = evaluator.passes(test, node);
        if evaluator.containers.len() > self.containers.len() {
            self.containers
                .extend(evaluator.containers[self.containers.len()..].iter().map(row_of));
        }
        self.memory = evaluator.memory;
        if plan.may_multiply {
            self.work_left = evaluator.work_left;
        }
        verdict
    }
}

impl<V: Visitor> Walk<'_, V> {
    /// Whether the complete value at the cursor passes `test`. If that is one of the plan's
    /// conditions, `number` tells which.
    #[cfg_attr(not(feature = "xml"), expect(unused_variables))]
    pub(super) fn test_value(&mut self, test: &Test, number: usize) -> Result<bool> {
        let (plan, tape, row) = (self.plan, self.tape, self.walker.cursor);
        tape.check_room(row, 1, 0)?;
        if plan.may_multiply && !self.walker.tests.outermost.contains(&row) {
            self.walker.tests.start_outermost(tape, row);
        }
        // A name in XML also selects elements with a prefix, which the watch would take for typos.
        if let Some(watch) = self.visitor.key_watch().filter(|_| !tape.is_xml) {
            watch.see(plan, test, &tape.token(row));
        }
        let verdict = match tape.is_xml {
            #[cfg(feature = "xml")]
            true => self.test_xml(test, number),
            _ => self.walker.tests.run(
                plan,
                test,
                &tape.token(row),
                |row| tape.token(row),
                |node| node.row,
            ),
        };
        verdict.map_err(|error| tape.locate(error, row))
    }

    #[cfg(feature = "xml")]
    fn test_xml(&mut self, test: &Test, number: usize) -> Result<bool> {
        use crate::tape::xml::XmlNode;

        let (plan, tape) = (self.plan, self.tape);
        if self.walker.is_gathered {
            // Several elements together are an array, so they are tested as JSON would be.
            let (root_row, test) = (self.walker.tests.root_row, &self.json_plan.conditions[number]);
            let mut evaluator = Evaluator::new(Tolerance::of_absence(true));
            evaluator.root = test.uses_root.then(|| XmlNode::at(tape, root_row));
            evaluator.work_left = if plan.may_multiply {
                super::evaluator::work_for(tape.index.len())
            } else {
                usize::MAX
            };
            return evaluator.passes(test, &self.visit().1.xml_node());
        }
        let node_at = |row| XmlNode::at(tape, row).ungrouped();
        self.walker.tests.run(plan, test, &node_at(self.walker.cursor), node_at, |node| node.row())
    }
}
