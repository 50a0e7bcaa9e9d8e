//! The grammar of filter keys and selection targets.

use super::SearchPath;
use super::path::parse_index;
use super::quotes::{quoted_name, quoted_step, unquoted};
use crate::plan::{Key, Selector};
use crate::{Result, Value};

/// `text` must have no blanks at its edges.
pub(super) fn parse(text: &str) -> Result<Key> {
    let text = &with_brackets(text);
    if let Some((name, _)) = quoted_name(text).filter(|(_, length)| *length == text.len()) {
        return Ok(Key::Plain(name));
    }
    let has_quoted_name = unquoted(text).count() != text.chars().count();
    let ends_in_index = (text.strip_suffix(']').and_then(|open| open.rsplit_once('[')))
        .is_some_and(|(_, index)| parse_index(index).is_some());
    if text != "."
        && (text.starts_with('.') || !(text.contains('.') || ends_in_index || has_quoted_name))
    {
        return Ok(Key::Plain(text.into()));
    }
    let SearchPath(mut path) = text.parse()?;
    path.join_names(Selector::Member);
    Ok(Key::Nested(path))
}

/// `a."b c"` as `a["b c"]`.
fn with_brackets(mut text: &str) -> String {
    let mut key = String::new();
    while let Some(next) = text.chars().next() {
        let starts_step = key.is_empty() || (key.len() > 1 && key.ends_with('.'));
        let length = if let Some((name, length)) = starts_step.then(|| quoted_step(text)).flatten()
        {
            key.pop();
            key += &format!("[{}]", Value::from(name));
            length
        } else {
            let length = quoted_name(text).map_or(next.len_utf8(), |(_, length)| length);
            key += &text[..length];
            length
        };
        text = &text[length..];
    }
    key
}
