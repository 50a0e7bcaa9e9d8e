//! Spellings from one path language, as another writes them.

use crate::error::escape_in_quotes;
use crate::model::write;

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
