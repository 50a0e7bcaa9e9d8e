//! Tells a document of several lines from a log whose first record is cut.

use super::Reader;
use crate::tape::Tape;

/// Blank lines and comments could go on for ever. After this many lines the input is a log.
const MOST_LINES: usize = 256;

pub(super) enum Opening {
    /// A value starts at this offset and goes on in later lines.
    Document(usize),
    Log,
    /// Another line is needed.
    Undecided,
}

/// Reads the text from the frontier on as one document, a line at a time, until that fails or a
/// line shows that it is one. It moves the frontier and adds rows.
pub(super) fn judge(mut json: Reader, tape: &mut Tape<'_>, is_last: bool) -> Opening {
    let (mut start, mut value_start, most) = (tape.frontier, None, json.lexer.max_token);
    for _ in 0..MOST_LINES {
        let rest = &tape.text()[start..];
        let line = match memchr::memchr(b'\n', &rest[..rest.len().min(most)]) {
            Some(feed) => &rest[..=feed],
            None if rest.len() >= most || (is_last && rest.is_empty()) => break,
            None if is_last => rest,
            None => return Opening::Undecided,
        };
        let (end, text) = (start + line.len(), line.trim_ascii());
        if value_start.is_none() && text.starts_with(b"<?xml") {
            return Opening::Document(start);
        }
        let (is_blank, is_indented) = (text.is_empty(), matches!(line, [b' ' | b'\t', ..]));
        // A cut record can take the next one for its value, but not two in a row.
        let is_record = matches!(text, [b'{', .., b'}'] | [b'[', .., b']']);
        let (depth, rows) = (json.grammar.depth, tape.index.len());
        let goes_on = json.index_strides(tape, end, false).is_ok();
        match value_start {
            Some(at) if goes_on && !is_blank && !(is_record && json.grammar.depth == depth) => {
                return Opening::Document(at);
            }
            // A document with a fault in its second line is still no log.
            Some(at) if !goes_on && is_indented && !is_record => return Opening::Document(at),
            _ if !goes_on => break,
            None if json.grammar.depth > 0 => value_start = Some(start),
            None if tape.index.len() > rows => break,
            _ => {}
        }
        start = end;
    }
    Opening::Log
}
