//! The names of all functions, and what a name that is none of them may mean.

use super::Aggregate;
use crate::compute::FUNCTIONS;
use crate::error::Names;

/// Those that are part of the language, and so no rows of a table.
const BUILT_IN: [&str; 8] =
    ["length", "count", "value", "match", "search", "if", "coalesce", "key"];

/// What other languages call ours.
const FOREIGN: [(&str, &str); 17] = [
    ("len", "length"),
    ("size", "length"),
    ("test", "search"),
    ("contains", "search"),
    ("mean", "avg"),
    ("average", "avg"),
    ("unique", "distinct"),
    ("tonumber", "number"),
    ("int", "number"),
    ("float", "number"),
    ("tostring", "string"),
    ("str", "string"),
    ("fromjson", "json"),
    ("ascii_downcase", "lower"),
    ("ascii_upcase", "upper"),
    ("substring", "substr"),
    ("gsub", "replace"),
];

fn all() -> impl Iterator<Item = &'static str> {
    let aggregates = Aggregate::NAMED.iter().map(|(name, _)| *name);
    BUILT_IN.into_iter().chain(FUNCTIONS.iter().map(|it| it.name)).chain(aggregates)
}

pub(crate) fn is_function(name: &str) -> bool {
    all().any(|known| known == name) || Aggregate::named(name).is_some()
}

/// Whether it is spelled as a percentile is, even as one that there is not, such as `p99.9`.
pub(crate) fn is_like_percentile(name: &str) -> bool {
    name.strip_prefix('p').is_some_and(|share| {
        share.starts_with(|c: char| c.is_ascii_digit()) && share.parse::<f64>().is_ok()
    })
}

pub(crate) fn likely_function(name: &str) -> Option<String> {
    let name = name.to_lowercase();
    if is_function(&name) {
        return Some(name);
    }
    let mut near = Names::default();
    all().for_each(|known| near.compare(&name, known.as_bytes()));
    let foreign = FOREIGN.iter().find(|(theirs, _)| *theirs == name).map(|(_, ours)| *ours);
    foreign.or(near.nearest_name()).map(String::from)
}

/// The call that a key such as `SUM(a)` may have been meant as.
pub(crate) fn likely_call(key: &str) -> Option<String> {
    let (name, rest) = key.split_once('(')?;
    let rest = if rest == "*)" { ")" } else { rest };
    Some(format!("{}({rest}", likely_function(name.trim_end())?))
}
