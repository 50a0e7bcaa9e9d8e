//! JSON strings inside query text.

use crate::model::string;

/// The JSON string that starts `text`, and its length there.
pub(crate) fn json_string(text: &str) -> Option<(String, usize)> {
    let bytes = text.as_bytes();
    if bytes.first() != Some(&b'"') {
        return None;
    }
    let end = string::end(bytes, 0).0;
    Some((serde_json::from_str(&text[..end]).ok()?, end))
}

const QUOTES: [(char, char); 4] = [('"', '"'), ('\'', '\''), ('“', '”'), ('‘', '’')];

/// What stands between the quotes that start `text`, and the length with them. `may_follow` must
/// accept the text after them. Only a JSON string has escapes.
pub(crate) fn leading_quoted(
    text: &str,
    may_follow: impl Fn(&str) -> bool,
) -> Option<(String, usize)> {
    let (open, close) = QUOTES.into_iter().find(|(open, _)| text.starts_with(*open))?;
    json_string(text).filter(|(_, length)| may_follow(&text[*length..])).or_else(|| {
        let inside = &text[open.len_utf8()..];
        let closes = |at: usize| inside[at..].strip_prefix(close).is_some_and(&may_follow);
        // A quote that opens a later item ends the search, which so stays linear.
        let opens_item = |at: usize| {
            inside[..at].trim_end_matches([' ', '*', '[']).ends_with([',', ';', '=', '.'])
        };
        let (end, _) =
            inside.match_indices([open, close]).find(|&(at, _)| closes(at) || opens_item(at))?;
        closes(end).then(|| (inside[..end].into(), open.len_utf8() + end + close.len_utf8()))
    })
}

/// The member name in the `["…"]` that starts `text`, and the length of it all.
pub(super) fn quoted_name(text: &str) -> Option<(String, usize)> {
    let (name, length) = json_string(text.strip_prefix('[')?)?;
    text[1 + length..].starts_with(']').then_some((name, length + 2))
}

/// The name in the quotes that start a step of a key, and their length.
pub(super) fn quoted_step(text: &str) -> Option<(String, usize)> {
    leading_quoted(text, |rest| {
        rest.trim_start().chars().next().is_none_or(|next| ".[,;=!<>~|".contains(next))
    })
}

/// The characters of keys that stand outside quoted names, with their offsets.
pub(super) fn unquoted(text: &str) -> impl Iterator<Item = (usize, char)> {
    let (mut at, mut starts_step) = (0, true);
    std::iter::from_fn(move || {
        while let Some((_, length)) =
            quoted_name(&text[at..]).or_else(|| starts_step.then(|| quoted_step(&text[at..]))?)
        {
            (at, starts_step) = (at + length, false);
        }
        let found = (at, text[at..].chars().next()?);
        at += found.1.len_utf8();
        starts_step = matches!(found.1, '.' | ',') || (starts_step && found.1.is_whitespace());
        Some(found)
    })
}

/// A member name as a path's first step: bare where that reads back the same, quoted otherwise.
pub(super) fn spell_name(name: &str) -> String {
    if !super::is_absent(name) && !name.contains(['.', '[', '|']) {
        return name.to_owned();
    }
    format!("[{}]", crate::Value::from(name))
}
