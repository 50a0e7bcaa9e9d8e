//! Tests a value against the clauses of a filter.

use super::evaluator::{NodeMiss, walk_path};
use super::explain;
use crate::model::node::{Kind, Node};
use crate::plan::{Clause, Key, Operator, Path, Plan, Selector, Stop, Tolerance};
use crate::{Error, Flags, Result};

/// A clause's error, worded only if no false clause discards it.
enum Trouble<'q, N> {
    Miss(&'q Path, NodeMiss<N>),
    Pattern(Error),
}

#[inline]
pub(super) fn passes<'a, N: Node<'a>>(plan: &Plan, candidate: &N, root: Kind) -> Result<bool> {
    let (flags, kind) = (plan.flags, candidate.kind());
    let (mut dropped, mut trouble) = (false, None);
    for clause in &plan.clauses {
        // A dropped candidate must still meet the requirement of every later clause.
        let verdict = match (&clause.key, kind) {
            (Key::Plain(name), Kind::Object) => match candidate.member(name) {
                Some(_) if dropped => continue,
                Some(value) => test(clause, &value, flags).map_err(Trouble::Pattern),
                None => return inapplicable(plan, clause, candidate, root),
            },
            (Key::Plain(name), _) if kind.is_scalar() && name == plan.path.result_name(root) => {
                test(clause, candidate, flags).map_err(Trouble::Pattern)
            }
            (Key::Nested(path), _) if kind == Kind::Object || applies_to_any_kind(path) => {
                if dropped {
                    continue;
                }
                test_nested(clause, path, candidate, flags)
            }
            _ => return inapplicable(plan, clause, candidate, root),
        };
        match verdict {
            Ok(matched) => dropped |= matched == (clause.operator == Operator::NoneOf),
            Err(error) => trouble = trouble.or(Some(error)),
        }
    }
    match trouble {
        Some(Trouble::Miss(path, miss)) if !dropped => Err(explain::key_miss(path, &miss)),
        Some(Trouble::Pattern(error)) if !dropped => Err(error),
        _ => Ok(!dropped),
    }
}

fn applies_to_any_kind(key: &Path) -> bool {
    key.selectors().next().is_none_or(Selector::is_each)
}

fn inapplicable<'a>(
    plan: &Plan,
    clause: &Clause,
    candidate: &impl Node<'a>,
    root: Kind,
) -> Result<bool> {
    if plan.flags.contains(Flags::IGNORE_MISSING_KEY) {
        return Ok(false);
    }
    Err(explain::not_applicable(clause.key.as_str(), candidate, plan.path.result_name(root)))
}

/// Whether the value matches or, if it is an array, one of its entries.
#[inline]
fn test<'a>(clause: &Clause, value: &impl Node<'a>, flags: Flags) -> Result<bool> {
    if value.kind() != Kind::Array {
        return clause.test.matches(value, flags);
    }
    for entry in value.entries() {
        if clause.test.matches(&entry, flags)? {
            return Ok(true);
        }
    }
    Ok(false)
}

fn test_nested<'q, 'a, N: Node<'a>>(
    clause: &Clause,
    path: &'q Path,
    candidate: &N,
    flags: Flags,
) -> Result<bool, Trouble<'q, N>> {
    let tolerance = Tolerance::of_absence(flags.contains(Flags::IGNORE_MISSING_PATH));
    let mut matched = Ok(false);
    let walked = walk_path(candidate.clone(), path, tolerance, |value| {
        if matches!(matched, Ok(false)) {
            // The values that `[*]` reaches are already the entries of the compared array.
            matched = if path.fans_out() {
                clause.test.matches(&value, flags)
            } else {
                test(clause, &value, flags)
            };
        }
    });
    match walked {
        Ok(()) => matched.map_err(Trouble::Pattern),
        Err(NodeMiss { stop: Stop::Missing, segment: 0, .. }) => Ok(false),
        Err(miss) if tolerance.allows(miss.stop) => Ok(false),
        Err(miss) => Err(Trouble::Miss(path, miss)),
    }
}
