//! Remedies for a path that is written in one language and was given to another.

use super::quotes::unquoted;
use super::{JsonPath, SearchPath, jq};
use crate::error::{Warning, WarningKind, escape_in_quotes, quoted};
use crate::model::write;
use crate::plan::{Path, Selector, Stop};
use crate::{Remedy, Result};

/// The JSONPath segment for the member `name`, safe to show.
pub(crate) fn json_path_step(name: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || c == '_';
    if name.starts_with(|c: char| !c.is_ascii_digit()) && name.chars().all(is_plain) {
        return format!(".{name}");
    }
    format!("[{}]", string_literal(name))
}

/// `text` as a string of JSON and of JSONPath, safe to show. Double quotes let it stand between a
/// shell's single ones.
pub(crate) fn string_literal(text: &str) -> String {
    let mut literal = Vec::new();
    write::string(text.as_bytes(), &mut literal);
    escape_in_quotes(&String::from_utf8_lossy(&literal))
}

/// `a` and `[0][*]` of `a[0][*]`, if each bracket holds what could pick entries.
pub(crate) fn split_brackets(text: &str) -> Option<(&str, &str)> {
    let (name, brackets) = text.split_at(text.find('[')?);
    let picks =
        |inside: &str| inside.bytes().all(|it| it.is_ascii_digit() || b"*-:,".contains(&it));
    brackets[1..].strip_suffix(']')?.split("][").all(picks).then_some((name, brackets))
}

/// What to write for a search path that has stopped at `segment`, if that is in another language.
pub(super) fn for_search_path(path: &Path, segment: usize, stop: Stop) -> Option<Remedy> {
    query_for(path, segment)
        .or_else(|| with_brackets(path, segment).filter(|_| stop == Stop::UnexpectedArray))
}

/// Respells the search path `a.0.b` as `a[0].b`, from `segment` on, if that segment is a number.
fn with_brackets(path: &Path, segment: usize) -> Option<Remedy> {
    let index = |at| path.bare_name(at).filter(|name| name.parse::<i64>().is_ok());
    index(segment)?;
    let step = |at| match index(at).filter(|_| at >= segment) {
        Some(index) => format!("[{index}]"),
        None => path.prefix(at + 1)[path.prefix(at).len()..].to_owned(),
    };
    Some(Remedy::Respell((0..path.segments.len()).map(step).collect()))
}

/// The JSONPath for a search path or a PojoPath that is written as one from `segment` on.
pub(crate) fn query_for(path: &Path, segment: usize) -> Option<Remedy> {
    let is_json_path =
        |it: &Selector| !matches!(it, Selector::Member(_) | Selector::Property { .. });
    let is_foreign = |at| match path.bare_name(at) {
        _ if path.segments[at].only().is_none_or(is_json_path) => false,
        Some("*") => true,
        Some("$") => at == 0,
        Some(name) => name.contains(['|', '[']) && !is_index_only(name),
        None => false,
    };
    (segment..path.segments.len()).any(is_foreign).then(|| as_query(&path.spelling))?
}

/// The warning for a search path or a PojoPath that has found nothing, if it is written as a JSONPath.
pub(crate) fn warning(path: &Path) -> Option<Warning> {
    let meant = query_for(path, 0)?;
    let why = format!(
        "the path {} finds nothing: this is written as JSONPath or jq, which is another language",
        quoted(&path.spelling)
    );
    Some(Warning::new(WarningKind::ForeignSyntax, why).with_remedy(meant))
}

/// Whether the brackets of a PojoPath's segment say nothing that needs a JSONPath.
fn is_index_only(name: &str) -> bool {
    let is_plain = |byte: u8| !b"|*?:,-'\"".contains(&byte);
    let brackets = &name[name.find(['|', '[']).unwrap_or(0)..];
    !name.starts_with("$[") && !name.contains("[]") && brackets.bytes().all(is_plain)
}

/// The JSONPath that `text` spells in that language or in jq's, with or without its root.
pub(crate) fn as_query(text: &str) -> Option<Remedy> {
    let text = jq::without_pipes(text).unwrap_or_else(|| text.into());
    let is_rooted = text == "$" || ["$.", "$[", "."].iter().any(|root| text.starts_with(root));
    let text = if is_rooted { text } else { format!(".{text}") };
    let path = JsonPath::from_shorthand(&text).or_else(|error| match error.remedy() {
        Some(Remedy::Respell(repaired)) => JsonPath::from_shorthand(repaired),
        _ => Err(error),
    });
    Some(Remedy::UseJsonPath(path.ok()?.to_string()))
}

/// Whether `text`, which is no valid path, has something that only JSONPath or jq has.
pub(crate) fn looks_foreign(text: &str) -> bool {
    let outside: String = unquoted(text).map(|(_, c)| c).collect();
    let mut insides = outside.split('[').skip(1).filter_map(|rest| rest.split(']').next());
    text == "."
        || outside.contains("..")
        || outside.contains(['$', '*', '|', '?'])
        || insides.any(|inside| inside.is_empty() || inside.contains([':', ',', '\'', '-']))
}

impl SearchPath {
    /// Parses a search path or, failing that, the spelling that jq's users know: a leading dot,
    /// `[]` for `[*]`, `.[0]` and `."a b"`. The result displays as a plain search path.
    ///
    /// ```
    /// let path = datapath::SearchPath::from_shorthand(".stops[].town")?;
    /// assert_eq!(path.as_str(), "stops[*].town");
    /// # Ok::<(), datapath::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `bad-path`. If `text` says what only a [`JsonPath`] can, the remedy gives that.
    pub fn from_shorthand(text: &str) -> Result<Self> {
        text.parse().or_else(|error: crate::Error| {
            jq::to_search_path(text).parse().map_err(|_| {
                error.with_remedy(looks_foreign(text).then(|| as_query(text)).flatten())
            })
        })
    }
}
