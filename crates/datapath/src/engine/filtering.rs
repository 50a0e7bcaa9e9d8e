//! Tests a value against the clauses of a filter.

use std::sync::Arc;

use super::evaluator::{NodeMiss, walk_path};
use super::explain;
use super::observer::values_at;
use crate::error::evidence::{Clauses, Fact, OtherSpelling, Sort, bit};
use crate::model::node::{Kind, Node};
use crate::plan::{
    Alternative, Clause, Key, Operator, Path, Plan, Selector, Stop, Tolerance, ValueTest,
};
use crate::syntax::advice::ClauseDoubt;
use crate::{Error, Flags, Result};

/// A clause's error, worded only if no false clause discards it.
enum Trouble<'q, N> {
    Miss(&'q Path, NodeMiss<N>),
    Pattern(Error),
}

/// The open questions about the clauses, which testing them answers on the way.
pub(super) struct Inquiry<'o> {
    pub(super) open: &'o mut Clauses,
    pub(super) doubts: &'o Option<Arc<[ClauseDoubt]>>,
}

/// One clause's part in an [`Inquiry`].
struct Trial<'t, 'o> {
    clause: &'t Clause,
    flags: Flags,
    bit: u64,
    /// What the value under test is to the record.
    is_entry: bool,
    is_record: bool,
    inquiry: &'t mut Inquiry<'o>,
}

/// Most filters have one plain clause or none, and need not weigh one error against another.
#[inline(always)]
pub(super) fn passes<'a, N: Node<'a>>(
    plan: &Plan,
    record: &N,
    root: Kind,
    mut inquiry: Inquiry<'_>,
) -> Result<bool> {
    match &plan.clauses[..] {
        [] => Ok(true),
        [clause @ Clause { key: Key::Plain(name), .. }] if record.kind() == Kind::Object => {
            let mut trial = Trial::new(clause, plan.flags, 1, &mut inquiry);
            match record.member(name) {
                Some(value) => Ok(trial.test(&value)? != (clause.operator == Operator::NoneOf)),
                None => inapplicable(plan, &mut trial, record, root),
            }
        }
        _ => passes_each(plan, record, root, inquiry),
    }
}

fn passes_each<'a, N: Node<'a>>(
    plan: &Plan,
    record: &N,
    root: Kind,
    mut inquiry: Inquiry<'_>,
) -> Result<bool> {
    let (flags, kind) = (plan.flags, record.kind());
    let (mut dropped, mut trouble, mut next_bit) = (false, None, 1);
    for clause in &plan.clauses {
        let mut trial = Trial::new(clause, flags, next_bit, &mut inquiry);
        next_bit <<= 1;
        // A dropped record must still meet the requirement of every later clause.
        let verdict = match (&clause.key, kind) {
            (Key::Plain(name), Kind::Object) => match record.member(name) {
                Some(value) if dropped => {
                    trial.observe(|trial| _ = trial.test(&value));
                    continue;
                }
                Some(value) => trial.test(&value).map_err(Trouble::Pattern),
                None => return inapplicable(plan, &mut trial, record, root),
            },
            (Key::Plain(name), _) if kind.is_scalar() && name == plan.path.result_name(root) => {
                trial.is_record = true;
                trial.test(record).map_err(Trouble::Pattern)
            }
            (Key::Nested(path), _) if kind == Kind::Object || applies_to_any_kind(path) => {
                if dropped {
                    trial.observe(|trial| _ = trial.test_nested(path, record));
                    continue;
                }
                trial.test_nested(path, record)
            }
            _ => return inapplicable(plan, &mut trial, record, root),
        };
        match verdict {
            Ok(matched) => dropped |= matched == (clause.operator == Operator::NoneOf),
            Err(error) => trouble = trouble.or(Some(error)),
        }
    }
    match trouble {
        Some(Trouble::Miss(path, miss)) if !dropped => Err(explain::key_miss(path, &miss, record)),
        Some(Trouble::Pattern(error)) if !dropped => Err(error),
        _ => Ok(!dropped),
    }
}

fn applies_to_any_kind(key: &Path) -> bool {
    key.selectors().next().is_none_or(Selector::is_each)
}

fn inapplicable<'a>(
    plan: &Plan,
    trial: &mut Trial<'_, '_>,
    record: &impl Node<'a>,
    root: Kind,
) -> Result<bool> {
    if !plan.flags.contains(Flags::IGNORE_MISSING_KEY) {
        return Err(explain::not_applicable(plan, trial.clause, record, root));
    }
    // What the later clauses would have met must not count as absent.
    let Clauses { absent, doubted, .. } = *trial.inquiry.open;
    let later = (absent | doubted) & (trial.bit << 1).wrapping_neg();
    if later != 0 {
        for (at, clause) in plan.clauses.iter().enumerate().filter(|(at, _)| later & bit(*at) != 0)
        {
            let mut trial = Trial::new(clause, plan.flags, bit(at), trial.inquiry);
            trial.observe(|trial| values_at(&clause.key, record, |it| _ = trial.test(&it)));
        }
    }
    Ok(false)
}

impl<'t, 'o> Trial<'t, 'o> {
    #[inline]
    fn new(clause: &'t Clause, flags: Flags, bit: u64, inquiry: &'t mut Inquiry<'o>) -> Self {
        Self { clause, flags, bit, is_entry: false, is_record: false, inquiry }
    }

    /// Runs a test whose verdict does not matter, if it may answer a question. A number's spelling
    /// does not count there, since the record is dropped anyway.
    #[inline]
    fn observe(&mut self, test: impl FnOnce(&mut Self)) {
        if (self.inquiry.open.absent | self.inquiry.open.doubted) & self.bit != 0 {
            let numeric = std::mem::take(&mut self.inquiry.open.numeric);
            test(self);
            self.inquiry.open.numeric = numeric;
        }
    }

    /// Whether the value matches or, if it is an array, one of its entries.
    #[inline(always)]
    fn test<'a>(&mut self, value: &impl Node<'a>) -> Result<bool> {
        let Clauses { absent, doubted, numeric, .. } = *self.inquiry.open;
        match (value.kind(), &self.clause.test) {
            (Kind::Array, _) => self.test_entries(value),
            (_, test) if (absent | doubted | numeric) & self.bit == 0 => {
                test.matches(value, self.flags)
            }
            // The question of another spelling stays open to the end of a query that is right.
            (Kind::Number, ValueTest::AnyOf(all)) if (absent | doubted) & self.bit == 0 => {
                Ok(self.test_spelling(all, &value.scalar_text()))
            }
            _ => self.test_one(value),
        }
    }

    /// Whether `number` is spelled as one of `all`. One that only has an equal value is noted.
    #[inline(always)]
    fn test_spelling(&mut self, all: &[Alternative], number: &[u8]) -> bool {
        let matched = match all {
            [only] => only.matches(number),
            _ => all.iter().any(|alternative| alternative.matches(number)),
        };
        if !matched && self.doubt().is_some_and(|doubt| doubt.is_respelled_by(number)) {
            self.note_spelling(number);
        }
        matched
    }

    #[inline(never)]
    fn test_entries<'a>(&mut self, value: &impl Node<'a>) -> Result<bool> {
        self.inquiry.open.absent &= !self.bit;
        self.is_entry = true;
        for entry in value.entries() {
            if self.test_one(&entry)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline]
    fn test_one<'a>(&mut self, value: &impl Node<'a>) -> Result<bool> {
        let open = &mut *self.inquiry.open;
        open.absent &= !self.bit;
        let matched = match &self.clause.test {
            ValueTest::AnyOf(all)
                if open.numeric & self.bit != 0 && value.kind() == Kind::Number =>
            {
                self.test_spelling(all, &value.scalar_text())
            }
            test => test.matches(value, self.flags)?,
        };
        if matched && self.inquiry.open.doubted & self.bit != 0 {
            self.note_match(value);
        }
        Ok(matched)
    }

    #[inline]
    fn doubt(&self) -> Option<&ClauseDoubt> {
        self.inquiry.doubts.as_ref()?.get(self.bit.trailing_zeros() as usize)
    }

    #[cold]
    fn note_spelling(&mut self, number: &[u8]) {
        self.inquiry.open.numeric &= !self.bit;
        let names = match &self.clause.key {
            Key::Plain(_) if self.is_record => Vec::new(),
            Key::Plain(name) => vec![name.clone()],
            Key::Nested(path) => {
                path.selectors().filter_map(Selector::name).map(Into::into).collect()
            }
        };
        let place = Fact { names, sort: Sort::Literal, is_entry: self.is_entry };
        let number = String::from_utf8_lossy(number).into();
        self.inquiry.open.other_spellings.push(OtherSpelling { bit: self.bit, number, place });
    }

    #[cold]
    fn note_match<'a>(&mut self, value: &impl Node<'a>) {
        let test = self.doubt().and_then(|doubt| doubt.as_written.as_ref());
        if test.is_some_and(|test| test.matches(value, self.flags).unwrap_or(false)) {
            self.inquiry.open.doubted &= !self.bit;
        }
    }

    fn test_nested<'q, 'a, N: Node<'a>>(
        &mut self,
        path: &'q Path,
        record: &N,
    ) -> Result<bool, Trouble<'q, N>> {
        let tolerance = Tolerance::of_absence(self.flags.contains(Flags::IGNORE_MISSING_PATH));
        let mut matched = Ok(false);
        let walked = walk_path(record.clone(), path, tolerance, |value| {
            if matches!(matched, Ok(false)) {
                // The values that `[*]` reaches are already the entries of the compared array.
                matched = if path.fans_out() { self.test_one(&value) } else { self.test(&value) };
            }
        });
        match walked {
            Ok(()) => matched.map_err(Trouble::Pattern),
            Err(NodeMiss { stop: Stop::Missing, segment: 0, .. }) => Ok(false),
            Err(miss) if tolerance.allows(miss.stop) => Ok(false),
            Err(miss) => Err(Trouble::Miss(path, miss)),
        }
    }
}
