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

/// Escapes what would steer a terminal or cannot be seen.
pub(crate) fn escape_controls(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        let unseen = matches!(c, '\u{a0}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}');
        if c.is_control() || unseen {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}
