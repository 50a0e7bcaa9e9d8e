//! Tests a record against the clauses of a filter.

use super::evaluator::{NodeMiss, walk_path};
use super::fields::{Bound, Lookup, Record};
use super::{Findings, explain};
use crate::model::node::{Kind, Node};
use crate::model::string;
use crate::plan::{Clause, Key, Operator, Path, Plan, Selector, Stop, StringTest, Tolerance};
use crate::tape::TapeNode;
use crate::{Error, Flags, Result};

/// Why a clause has no verdict. It is worded only if that matters.
pub(super) enum Trouble<'p, N> {
    /// The record cannot have the key, or lacks a plain one.
    Inapplicable,
    Miss(&'p Path, NodeMiss<N>),
    Pattern(Error),
}

/// The verdict of [`passes`], if a glance at each value gives it.
#[inline(always)]
pub(super) fn at_a_glance<'a>(record: &Bound<'_, impl TapeNode<'a>>) -> Option<bool> {
    let (tests, mut verdict) = (&record.program.string_tests, true);
    for StringTest { field, openings, is_negated } in tests {
        let word = record.field(*field)?.first_word()?;
        let has_match = match openings.iter().find(|opening| opening.may_be_of(word)) {
            Some(opening) => opening.is_whole().then_some(true)?,
            None => (!string::has_backslash(word)).then_some(false)?,
        };
        verdict &= has_match != *is_negated;
    }
    (!tests.is_empty()).then_some(verdict)
}

/// As [`passes`], and lets `findings` see the record first.
pub(super) fn sift<'a>(
    plan: &Plan,
    record: &impl Record<'a>,
    root: Kind,
    findings: &mut Findings,
) -> Result<bool> {
    if !plan.clauses.is_empty() && !findings.is_settled() {
        findings.note(plan, record, root);
    }
    passes(plan, record, root)
}

/// Whether all clauses hold for `record`, in a document whose root is of the kind `root`.
#[inline(never)]
pub(super) fn passes<'a>(plan: &Plan, record: &impl Record<'a>, root: Kind) -> Result<bool> {
    let (mut is_dropped, mut failure) = (false, None);
    for (number, clause) in plan.clauses.iter().enumerate() {
        let outcome = match record.key(number) {
            Lookup::Found(_) if is_dropped => continue,
            Lookup::Found(value) => any_entry(
                &value,
                #[inline(always)]
                |it| clause.test.matches(it, plan.flags),
            )
            .map_err(Trouble::Pattern),
            Lookup::Absent
                if matches!(clause.key, Key::Plain(_)) && record.node().kind() == Kind::Object =>
            {
                Err(Trouble::Inapplicable)
            }
            Lookup::Absent if record.node().kind() == Kind::Object => Ok(false),
            _ => any_at(plan, clause, record.node(), root, |it| {
                Ok(!is_dropped && clause.test.matches(it, plan.flags)?)
            }),
        };
        let has_match = match outcome {
            Ok(has_match) => has_match,
            Err(Trouble::Inapplicable) if plan.flags.contains(Flags::IGNORE_MISSING_KEY) => false,
            // Even a record that is dropped must have each plain key.
            Err(Trouble::Inapplicable) => {
                return Err(explain::not_applicable(plan, clause, record.node(), root));
            }
            Err(Trouble::Miss(_, NodeMiss { stop: Stop::Missing, segment: 0, .. })) => false,
            Err(trouble) => {
                failure.get_or_insert(trouble);
                continue;
            }
        };
        is_dropped |= has_match == (clause.operator == Operator::NoneOf);
    }
    match failure {
        Some(Trouble::Miss(path, miss)) if !is_dropped => Err(explain::key_miss(path, &miss)),
        Some(Trouble::Pattern(error)) if !is_dropped => Err(error),
        _ => Ok(!is_dropped),
    }
}

/// Whether `test` holds for `value` or, if that is an array, for one of its entries.
#[inline(always)]
pub(super) fn any_entry<'a, N: Node<'a>>(
    value: &N,
    mut test: impl FnMut(&N) -> Result<bool>,
) -> Result<bool> {
    if value.kind() == Kind::Array { any_of(value, &mut test) } else { test(value) }
}

#[inline(never)]
fn any_of<'a, N: Node<'a>>(array: &N, test: &mut impl FnMut(&N) -> Result<bool>) -> Result<bool> {
    for entry in array.entries() {
        if test(&entry)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Follows the key of `clause` step by step, and tells whether `test` holds for a value there.
#[inline(never)]
pub(super) fn any_at<'p, 'a, N: Node<'a>>(
    plan: &Plan,
    clause: &'p Clause,
    record: &N,
    root: Kind,
    mut test: impl FnMut(&N) -> Result<bool>,
) -> Result<bool, Trouble<'p, N>> {
    let path = match (&clause.key, record.kind()) {
        (Key::Plain(name), Kind::Object) => {
            return any_entry(&record.member(name).ok_or(Trouble::Inapplicable)?, test)
                .map_err(Trouble::Pattern);
        }
        (Key::Plain(name), kind) if kind.is_scalar() && name == plan.path.result_name(root) => {
            return test(record).map_err(Trouble::Pattern);
        }
        (Key::Nested(path), Kind::Object) => path,
        (Key::Nested(path), _) if path.selectors().next().is_none_or(Selector::is_each) => path,
        _ => return Err(Trouble::Inapplicable),
    };
    let tolerance = Tolerance::of_absence(plan.flags.contains(Flags::IGNORE_MISSING_PATH));
    let mut verdict = Ok(false);
    let walked = walk_path(record.clone(), path, tolerance, |value| {
        if matches!(verdict, Ok(false)) {
            // The values that `[*]` reaches are already the entries of the compared array.
            verdict = if path.fans_out() { test(&value) } else { any_entry(&value, &mut test) };
        }
    });
    match walked {
        Ok(()) => verdict.map_err(Trouble::Pattern),
        Err(miss) if tolerance.allows(miss.stop) => Ok(false),
        Err(miss) => Err(Trouble::Miss(path, miss)),
    }
}
