//! The other ways in which people spell a PojoPath.

use std::ops::Range;

use super::PojoPath;
use super::path::spell;
use crate::syntax::foreign;
use crate::syntax::quotes::{json_string, leading_quoted};
use crate::{Error, ErrorKind, Remedy, Result, Value};

impl PojoPath {
    /// Parses a path that a person has typed. It may start with a dot, and brackets pick an entry
    /// or hold a name in quotes, as in a JSONPath. The result displays as a plain PojoPath.
    ///
    /// An index in brackets never adds a member to an object or a key to a map: such a set is
    /// `access`. The plain spelling cannot say that, so store `text` to keep it.
    ///
    /// ```
    /// let path = datapath::PojoPath::from_shorthand(".server['ports'][0]")?;
    /// assert_eq!(path.as_str(), r#"server."ports".0"#);
    /// # Ok::<(), datapath::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `illegal-path`. If `text` says what only a [`JsonPath`](crate::JsonPath) can, the remedy
    /// gives that.
    pub fn from_shorthand(text: &str) -> Result<Self> {
        let is_foreign =
            text.starts_with("$[") || (text.starts_with('.') && text.contains(['|', '*']));
        let plain =
            without_brackets(text).filter(|_| !is_foreign || foreign::as_query(text).is_none());
        let parsed = plain.ok_or_else(|| {
            let why = "a PojoPath has one value, and brackets hold only an index from 0 on or a name in quotes";
            Error::new(ErrorKind::IllegalPath, why).in_segment(text, "").spanning(text, brackets_at_fault(text))
        });
        parsed
            .and_then(|(plain, ends)| {
                let undotted = text.strip_prefix('.').unwrap_or(text);
                let path = plain.parse::<Self>().map_err(|error| error.in_part(text, undotted))?;
                Ok(path.with_brackets_at(&ends))
            })
            .map_err(|error| {
                error.with_remedy(
                    foreign::looks_foreign(text).then(|| foreign::as_query(text)).flatten(),
                )
            })
    }
}

/// The first brackets in `text` that a PojoPath cannot have, or else all of it.
fn brackets_at_fault(text: &str) -> Range<usize> {
    let mut start = 0;
    for piece in text.split_inclusive(']') {
        if let Some(open) =
            piece.find('[').filter(|&open| without_brackets(&piece[open..]).is_none())
        {
            return start + open..start + piece.len();
        }
        start += piece.len();
    }
    0..text.len()
}

/// `.a[0]['b']` as `a.0."b"`, and the offsets in that where the bracketed segments end. None if
/// brackets hold anything else.
pub(super) fn without_brackets(text: &str) -> Option<(String, Vec<usize>)> {
    let mut rest = text.strip_prefix('.').filter(|rest| !rest.is_empty()).unwrap_or(text);
    let (mut path, mut ends) = (String::new(), Vec::new());
    while let Some(next) = rest.chars().next() {
        let starts_segment = path.is_empty() || path.ends_with('.');
        let length = if let Some(inside) = rest.strip_prefix('[') {
            let (segment, length) = match leading_quoted(inside, |after| after.starts_with(']')) {
                Some((name, length)) => (Value::from(name).to_string(), length),
                None => inside.split_once(']').and_then(|(index, _)| {
                    index.starts_with(|c: char| c.is_ascii_digit()).then_some(())?;
                    Some((index.parse::<u32>().ok()?.to_string(), index.len()))
                })?,
            };
            inside[length + 1..]
                .chars()
                .next()
                .is_none_or(|next| matches!(next, '.' | '['))
                .then_some(())?;
            path.extend([if starts_segment { "" } else { "." }, &segment]);
            ends.push(path.len());
            length + 2
        } else {
            let length = json_string(rest)
                .filter(|_| starts_segment)
                .map_or(next.len_utf8(), |(_, length)| length);
            path += &rest[..length];
            length
        };
        rest = &rest[length..];
    }
    Some((path, ends))
}

/// The PojoPath for a JSON Pointer.
pub(super) fn from_pointer(pointer: &str) -> Option<Remedy> {
    let segment = |token: &str| spell(&token.replace("~1", "/").replace("~0", "~"));
    Some(Remedy::Respell(
        pointer.strip_prefix('/')?.split('/').map(segment).collect::<Vec<_>>().join("."),
    ))
}
