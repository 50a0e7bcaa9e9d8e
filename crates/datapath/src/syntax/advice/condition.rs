//! The keys that a JSONPath condition asks for, and the warning about one that nothing has.

use std::ops::Range;

use super::Causes;
use crate::Remedy;
use crate::error::evidence::{ConditionKeys, bit};
use crate::error::{Warning, WarningKind, quoted};
use crate::plan::Plan;
use crate::syntax::foreign::json_path_step;

/// How many names of a key are watched.
const MOST_NAMES: usize = 8;
/// Each key has a bit.
const MOST_KEYS: usize = 64;

/// The names that start a query from `@`.
pub(crate) struct ConditionKey {
    /// Its test's place among [`Plan::tests`].
    pub(crate) test: usize,
    pub(crate) names: Vec<String>,
    /// Where the names stand in the path, or in the condition if that was given by itself.
    span: Range<usize>,
}

impl ConditionKey {
    /// The keys of `plan`, by test and then in written order.
    pub(crate) fn all(plan: &Plan) -> Vec<Self> {
        let mut keys = Vec::new();
        for (number, test) in plan.tests().enumerate() {
            test.condition.for_each_query(&mut |query| {
                let segments = query.segments.iter().take(MOST_NAMES);
                let (names, ends): (Vec<_>, Vec<_>) =
                    segments.map_while(|it| Some((it.only()?.name()?.to_owned(), it.end))).unzip();
                if let (Some(&end), false) = (ends.last(), query.is_from_root) {
                    keys.push(Self { test: number, names, span: query.start..end });
                }
            });
        }
        keys.sort_by_key(|key| (key.test, key.span.start));
        keys.truncate(MOST_KEYS);
        keys
    }
}

/// A warning each, at most, for the path and for each condition that was given by itself.
pub(crate) fn review(plan: &Plan, seen: &ConditionKeys) -> Vec<Warning> {
    let keys = ConditionKey::all(plan);
    let in_path = plan.tests().count() - plan.conditions.len();
    let conditions = (plan.conditions.iter().zip(in_path..))
        .map(|(test, number)| (&test.spelling, number..number + 1));
    let review_text = |(text, tests): (&String, Range<usize>)| {
        let (mut causes, mut respelled, mut copied) = (Causes::default(), String::new(), 0);
        for (at, key) in keys.iter().enumerate().filter(|(_, key)| tests.contains(&key.test)) {
            let Some(near) = seen.near_key(at).filter(|_| seen.absent & bit(at) != 0) else {
                continue;
            };
            let steps: String = near.names.iter().map(|name| json_path_step(name)).collect();
            let cause = cause(&text[key.span.clone()], &key.names, &near.names, &steps);
            causes.0.extend((!causes.0.contains(&cause)).then_some(cause));
            respelled.extend([&text[copied..key.span.start], &steps]);
            copied = key.span.end;
        }
        causes.warning(|| Some(Remedy::Respell(respelled + &text[copied..])))
    };
    [(&plan.path.spelling, 0..in_path)]
        .into_iter()
        .chain(conditions)
        .filter_map(review_text)
        .collect()
}

fn cause(written: &str, names: &[String], near: &[String], steps: &str) -> (WarningKind, String) {
    let absent = format!("no tested object has {}", quoted(format!("@{written}")));
    if names.join(".") == near.join(".") {
        let why = format!("{absent}, since dots separate steps, but one has that very name");
        return (WarningKind::DottedName, why);
    }
    let why = format!("{absent}, and the nearest name is {}", quoted(format!("@{steps}")));
    (WarningKind::AbsentName, why)
}
