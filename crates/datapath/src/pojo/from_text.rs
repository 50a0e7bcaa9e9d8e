//! Reads the lists and the JSON that a text spells, to fill a sequence, a map or a struct.

use super::reflect::View;
use super::{Pojo, failure};
use crate::error::quoted;
use crate::format::json;
use crate::{Dialect, Result, Value};

/// The JSON array that `text` spells, if it is meant as one.
///
/// A list such as `[::1]:80,[::2]:80` starts with a bracket too. So text that is not JSON is an
/// error only if its first item leaves the bracket open, and it starts or ends as JSON does.
pub(super) fn array_in_text(text: &str) -> Option<Result<Value>> {
    let text = trim_json(text);
    let first = text.strip_prefix('[')?.split(',').next()?.trim_start();
    let is_meant = !first.contains(']') && (first.starts_with(['"', '{']) || text.ends_with(']'));
    Some(parse_json(text)).filter(|json| is_meant || json.is_ok())
}

/// The JSON object that `source` spells, if it is a text that starts as one.
pub(super) fn object_in_text(source: &dyn Pojo) -> Option<Result<Value>> {
    let View::Text(text) = View::plain(source) else { return None };
    Some(trim_json(&text)).filter(|text| text.starts_with('{')).map(parse_json)
}

/// Text that comes from a file may start with a byte order mark.
pub(super) fn trim_json(text: &str) -> &str {
    text.trim_start_matches('\u{feff}').trim()
}

/// The reader's remedy is left out, since it names options that a set does not have.
pub(super) fn parse_json(text: &str) -> Result<Value> {
    json::parse(text, Dialect::Relaxed).map_err(|error| {
        let place = error.position().map(|position| format!(" at {position}")).unwrap_or_default();
        failure::conversion(format_args!("the text is not valid JSON{place}: {}", error.message()))
    })
}

/// Splits at the commas outside `<{[` and `]}>`, trims each item, and takes off one level of
/// those quotes.
pub(super) fn split_list(text: &str) -> Result<Vec<String>> {
    const OPEN: &str = "<{[";
    const CLOSE: &str = "]}>";
    let (mut items, mut rest) = (Vec::new(), text.trim());
    let unclosed =
        || failure::conversion(format_args!("in {}, `{OPEN}` is not closed", quoted(text)));
    while !rest.is_empty() {
        let (item, after) = match rest.strip_prefix(OPEN) {
            None => {
                let (item, after) = rest.split_at(rest.find(',').unwrap_or(rest.len()));
                (item.trim_end(), after)
            }
            Some(inside) => {
                let mut depth = 1;
                let closes = |&at: &usize| {
                    let ahead = &inside.as_bytes()[at..];
                    depth += usize::from(ahead.starts_with(OPEN.as_bytes()));
                    depth -= usize::from(ahead.starts_with(CLOSE.as_bytes()));
                    depth == 0
                };
                let end = (0..inside.len()).find(closes).ok_or_else(unclosed)?;
                (&inside[..end], inside[end + CLOSE.len()..].trim_start())
            }
        };
        items.push(item.to_owned());
        rest = match after.strip_prefix(',') {
            Some("") => {
                items.push(String::new());
                ""
            }
            Some(more) => more.trim_start(),
            None if after.is_empty() => "",
            None => {
                let why = format!("in {}, a comma must follow `{CLOSE}`", quoted(text));
                return Err(failure::conversion(why));
            }
        };
    }
    Ok(items)
}
