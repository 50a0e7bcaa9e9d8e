//! What only the whole input can tell of a filter: that no record has a key, or that an ordering
//! can compare none of its values.
//!
//! The first record that has the key, or a value to compare, settles the question. So a filter
//! that is right pays for its first records alone.

use super::clauses::{Trouble, any_at, any_entry};
use super::evaluator::NodeMiss;
use super::explain;
use super::fields::{Lookup, Record};
use crate::model::node::{Kind, Node};
use crate::plan::{Clause, Key, Plan, Stop};
use crate::tape::word;
use crate::{Error, Flags, Result};

/// Each clause has two questions: whether its key is anywhere, and whether it compares anything.
const QUESTIONS_A_CLAUSE: usize = 2;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum State {
    Open,
    /// A record speaks against the clause, and none for it.
    Doubted,
    Settled,
}

#[derive(Default)]
pub(crate) struct Findings {
    /// Each change of a question's state, in order, with the objection if that is a doubt.
    log: Vec<(usize, Option<Error>)>,
    states: Vec<State>,
    is_settled: bool,
    /// How many roots have been started.
    pub(crate) roots: u64,
}

fn needs_key(plan: &Plan, clause: &Clause) -> bool {
    let is_tolerated = plan.flags.contains(Flags::IGNORE_MISSING_PATH)
        || plan.flags.contains(Flags::IGNORE_MISSING_KEY);
    !is_tolerated && matches!(&clause.key, Key::Nested(path) if path.starts_with_name())
}

impl Findings {
    #[inline(always)]
    pub(super) fn is_settled(&self) -> bool {
        self.is_settled
    }

    /// Looks at a record that the filter has been applied to.
    #[inline(never)]
    pub(super) fn note<'a>(&mut self, plan: &Plan, record: &impl Record<'a>, root: Kind) {
        self.is_settled = true;
        for (number, clause) in plan.clauses.iter().enumerate() {
            let [key, order] = [0, 1].map(|question| QUESTIONS_A_CLAUSE * number + question);
            let asks_key = needs_key(plan, clause) && self.state(key) != State::Settled;
            let asks_order = clause.test.is_ordering() && self.state(order) != State::Settled;
            if !(asks_key || asks_order) {
                continue;
            }
            let mut odd_one = None;
            let mut can_compare = |value: &_| {
                let is_comparable = clause.test.order_of(value).is_some();
                if !is_comparable && odd_one.is_none() && !is_blank(value) {
                    odd_one = Some(Clone::clone(value));
                }
                Ok(is_comparable)
            };
            let outcome = match record.key(number) {
                Lookup::Found(value) => any_entry(&value, can_compare).map_err(Trouble::Pattern),
                Lookup::Absent
                    if record.node().kind() == Kind::Object
                        && (!asks_key || self.state(key) == State::Doubted) =>
                {
                    Err(Trouble::Inapplicable)
                }
                _ => any_at(plan, clause, record.node(), root, &mut can_compare),
            };
            match &outcome {
                _ if !asks_key => {}
                Err(Trouble::Miss(
                    path,
                    miss @ NodeMiss { stop: Stop::Missing, segment: 0, .. },
                )) => {
                    self.doubt(key, || explain::key_in_no_record(path, miss));
                }
                Err(Trouble::Inapplicable) => {}
                _ => self.record(key, None),
            }
            match (outcome, odd_one) {
                _ if !asks_order => {}
                (Ok(true), _) => self.record(order, None),
                (_, Some(value)) => {
                    self.doubt(order, || explain::never_comparable(plan, number, &value))
                }
                _ => {}
            }
            self.is_settled &= (!asks_key || self.state(key) == State::Settled)
                && (!asks_order || self.state(order) == State::Settled);
        }
    }

    fn state(&self, question: usize) -> State {
        self.states.get(question).copied().unwrap_or(State::Open)
    }

    fn doubt(&mut self, question: usize, objection: impl FnOnce() -> Error) {
        if self.state(question) == State::Open {
            self.record(question, Some(objection()));
        }
    }

    fn record(&mut self, question: usize, objection: Option<Error>) {
        let state = if objection.is_some() { State::Doubted } else { State::Settled };
        if self.state(question) < state {
            self.states.resize(self.states.len().max(question + 1), State::Open);
            self.states[question] = state;
            self.log.push((question, objection));
        }
    }

    /// A point to [go back to](Self::go_back_to).
    #[inline]
    pub(super) fn mark(&self) -> usize {
        self.log.len()
    }

    pub(super) fn go_back_to(&mut self, mark: usize) {
        if mark < self.log.len() {
            let mut earlier = std::mem::take(self);
            earlier.log.truncate(mark);
            self.join(earlier);
        }
    }

    /// Findings for later text, which ask only what is still open here.
    pub(super) fn fork(&self) -> Self {
        Self { log: Vec::new(), states: self.states.clone(), is_settled: self.is_settled, roots: 0 }
    }

    /// Adds what was found in later text.
    pub(crate) fn join(&mut self, later: Self) {
        self.roots += later.roots;
        later.log.into_iter().for_each(|(question, objection)| self.record(question, objection));
    }

    pub(crate) fn has_objection(&self) -> bool {
        self.states.contains(&State::Doubted)
    }

    /// Call once the whole input has been searched.
    pub(crate) fn judge(self) -> Result<()> {
        let Self { mut log, states, .. } = self;
        log.retain(|(question, _)| states[*question] == State::Doubted);
        log.into_iter().find_map(|(_, objection)| objection).map_or(Ok(()), Err)
    }
}

/// Whether `value` only says that there is none.
fn is_blank<'a>(value: &impl Node<'a>) -> bool {
    let (kind, text) =
        value.inner_text().map_or_else(|| (value.kind(), value.scalar_text()), word::by_value);
    kind == Kind::Null || (kind.is_scalar() && (text.is_empty() || *text == *b"NaN"))
}
