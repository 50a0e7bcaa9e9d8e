//! Tests a candidate against the filter.

use super::explain;
use super::walk::{self, Miss, Stop, Tolerance};
use crate::model::node::{Kind, Node};
use crate::syntax::matcher::Operator;
use crate::syntax::{Clause, Key, SearchPath, Step};
use crate::{Error, Flags, Query, Result};

/// A clause's error, worded only if no false clause discards it.
enum Trouble<'q, N> {
    Miss(&'q SearchPath, Miss<N>),
    Pattern(Error),
}

#[inline]
pub(super) fn survives<'a, N: Node<'a>>(query: &Query, candidate: &N, root: Kind) -> Result<bool> {
    let (flags, kind) = (query.flags, candidate.kind());
    let (mut dropped, mut trouble) = (false, None);
    for clause in query.criteria.filter.clauses() {
        // A dropped candidate must still meet the requirement of every later clause.
        let verdict = match (&clause.key, kind) {
            (Key::Plain(name), Kind::Object) => match candidate.member(name) {
                Some(_) if dropped => continue,
                Some(value) => test(clause, &value, flags).map_err(Trouble::Pattern),
                None => return inapplicable(query, clause, candidate, root),
            },
            (Key::Plain(name), _)
                if kind.is_scalar() && name == query.criteria.path.result_name(root) =>
            {
                test(clause, candidate, flags).map_err(Trouble::Pattern)
            }
            (Key::Nested(path), _) if kind == Kind::Object || applies_to_any_kind(path) => {
                if dropped {
                    continue;
                }
                test_nested(clause, path, candidate, flags)
            }
            _ => return inapplicable(query, clause, candidate, root),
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

fn applies_to_any_kind(key: &SearchPath) -> bool {
    matches!(key.steps().first(), None | Some(Step::Each))
}

fn inapplicable<'a>(
    query: &Query,
    clause: &Clause,
    candidate: &impl Node<'a>,
    root: Kind,
) -> Result<bool> {
    if query.flags.contains(Flags::IGNORE_MISSING_KEY) {
        return Ok(false);
    }
    Err(explain::not_applicable(
        clause.key.as_str(),
        candidate,
        query.criteria.path.result_name(root),
    ))
}

/// Whether the value matches or, if it is an array, one of its entries.
#[inline]
fn test<'a>(clause: &Clause, value: &impl Node<'a>, flags: Flags) -> Result<bool> {
    if value.kind() != Kind::Array {
        return clause.matcher.matches(value, flags);
    }
    for entry in value.entries() {
        if clause.matcher.matches(&entry, flags)? {
            return Ok(true);
        }
    }
    Ok(false)
}

fn test_nested<'q, 'a, N: Node<'a>>(
    clause: &Clause,
    path: &'q SearchPath,
    candidate: &N,
    flags: Flags,
) -> Result<bool, Trouble<'q, N>> {
    let tolerance = Tolerance::of_absence(flags.contains(Flags::IGNORE_MISSING_PATH));
    let mut matched = Ok(false);
    let walked = walk::walk(candidate.clone(), path, tolerance, &mut |value| {
        if matches!(matched, Ok(false)) {
            // The values that `[*]` reaches are already the entries of the compared array.
            matched = if path.fans_out() {
                clause.matcher.matches(&value, flags)
            } else {
                test(clause, &value, flags)
            };
        }
    });
    match walked {
        Ok(()) => matched.map_err(Trouble::Pattern),
        Err(Miss { stop: Stop::Missing, step: 0, .. }) => Ok(false),
        Err(miss) if tolerance.allows(miss.stop) => Ok(false),
        Err(miss) => Err(Trouble::Miss(path, miss)),
    }
}
