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

/// The member name in the `["…"]` that starts `text`, and the length of it all.
pub(super) fn quoted_name(text: &str) -> Option<(String, usize)> {
    let (name, length) = json_string(text.strip_prefix('[')?)?;
    text[1 + length..].starts_with(']').then_some((name, length + 2))
}

/// The characters outside quoted names, with their offsets.
pub(super) fn unquoted(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        while let Some((_, length)) = quoted_name(&text[at..]) {
            at += length;
        }
        let found = (at, text[at..].chars().next()?);
        at += found.1.len_utf8();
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
