//! Shows untrusted text in a message.

/// Text from a document or a query as a message shows it: in backticks, escaped and cut short.
pub(crate) fn quoted(text: impl AsRef<[u8]>) -> String {
    const MOST_CHARS: usize = 80;
    let text = text.as_ref();
    let head = String::from_utf8_lossy(&text[..text.len().min(MOST_CHARS * 4 + 4)]);
    match head.char_indices().nth(MOST_CHARS) {
        Some((end, _)) => format!("`{}…`", escape_controls(&head[..end])),
        None => format!("`{}`", escape_controls(&head)),
    }
}

/// Whether `c` would steer a terminal or cannot be seen.
fn is_unseen(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{a0}' | '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}')
}

/// Escapes such characters for a message.
pub(crate) fn escape_controls(text: &str) -> String {
    escape(text, |c| c.escape_default().to_string())
}

/// Escapes them so that a string of JSON or JSONPath keeps its meaning.
pub(crate) fn escape_in_quotes(text: &str) -> String {
    escape(text, |c| format!("\\u{:04x}", u32::from(c)))
}

fn escape(text: &str, spell: impl Fn(char) -> String) -> String {
    let mut shown = String::with_capacity(text.len());
    text.chars().for_each(|c| if is_unseen(c) { shown += &spell(c) } else { shown.push(c) });
    shown
}
