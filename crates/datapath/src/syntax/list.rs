//! The rule that makes one argument a list.

use crate::format::json;
use crate::{Dialect, Value};

/// Reads `text` as a list, as element-path-finder reads an argument.
///
/// A lenient JSON array of strings, numbers and booleans gives their texts. Otherwise a text with
/// a comma, but none at its start, is split there, without trimming and without trailing empty
/// pieces. Anything else is no list.
///
/// ```
/// use datapath::parse_list;
///
/// assert_eq!(parse_list(r#"[x, "y,z"]"#).unwrap(), ["x", "y,z"]);
/// assert_eq!(parse_list("x, y,").unwrap(), ["x", " y"]);
/// assert_eq!(parse_list("x"), None);
/// ```
#[doc(alias = "transformArgumentToListObject")]
pub fn parse_list(text: &str) -> Option<Vec<String>> {
    array_items(text).or_else(|| {
        let is_list = text.contains(',') && !text.starts_with(',');
        is_list.then(|| text.trim_end_matches(',').split(',').map(String::from).collect())
    })
}

fn array_items(text: &str) -> Option<Vec<String>> {
    if !text.trim_start().starts_with('[') {
        return None;
    }
    let Value::Array(entries) = json::parse(text, Dialect::Lenient).ok()? else { return None };
    let item = |entry| match entry {
        Value::String(text) => Some(text),
        Value::Number(_) | Value::Bool(_) => Some(entry.to_string()),
        _ => None,
    };
    entries.into_iter().map(item).collect()
}
