//! The text between two children of a container, or between a child and a bracket.

use crate::tape::Tape;

/// Blanks, comments and at most one comma.
#[derive(Debug, Clone, Default)]
pub(super) struct Gap {
    pub(super) text: Vec<u8>,
    /// Where the comma is. A comment may hold others.
    pub(super) comma: Option<usize>,
}

fn is_blank(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t' | 0x0C)
}

pub(super) fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// The blanks that start `text`, within its line.
pub(super) fn leading_blanks(text: &[u8]) -> &[u8] {
    &text[..text.iter().take_while(|byte| is_blank(byte)).count()]
}

fn trim_blanks_start(text: &[u8]) -> &[u8] {
    &text[leading_blanks(text).len()..]
}

pub(super) fn trim_blanks_end(text: &[u8]) -> &[u8] {
    &text[..text.len() - text.iter().rev().take_while(|byte| is_blank(byte)).count()]
}

/// What follows the first line of `text`, if that line is blank.
pub(super) fn after_blank_line(text: &[u8]) -> Option<&[u8]> {
    match trim_blanks_start(text) {
        [b'\r', b'\n', rest @ ..] | [b'\n' | b'\r', rest @ ..] => Some(rest),
        _ => None,
    }
}

/// The last line end in `text`, and what follows it.
pub(super) fn last_line(text: &[u8]) -> Option<(&'static [u8], &[u8])> {
    let (before, line) = text.split_at(text.iter().rposition(is_line_end)? + 1);
    let end: &[u8] = match before {
        [.., b'\r', b'\n'] => b"\r\n",
        [.., b'\r'] => b"\r",
        _ => b"\n",
    };
    Some((end, line))
}

impl Gap {
    /// The gap from the token in row `previous` to that in row `next`.
    pub(super) fn between(tape: &Tape<'_>, previous: usize, next: usize) -> Self {
        let mut gap = Self::default();
        gap.copy_between(tape, previous, next);
        gap
    }

    /// As [`Gap::between`], in this gap's memory.
    #[inline]
    pub(super) fn copy_between(&mut self, tape: &Tape<'_>, previous: usize, next: usize) {
        let start = tape.token(previous).end();
        self.text.clear();
        self.text.extend_from_slice(&tape.text()[start..tape.offset_of(next)]);
        self.comma = (next > previous + 1).then(|| tape.offset_of(next - 1) - start);
    }

    pub(super) fn has_comment(&self) -> bool {
        let is_comment =
            |(at, byte): (usize, &u8)| !byte.is_ascii_whitespace() && Some(at) != self.comma;
        self.text.iter().enumerate().any(is_comment)
    }

    /// Whether the comma starts a line, as in the style that puts it before each child.
    pub(super) fn has_leading_comma(&self) -> bool {
        self.comma.is_some_and(|comma| {
            trim_blanks_end(&self.text[..comma]).last().is_some_and(is_line_end)
        })
    }

    /// Where the last comment or comma ends, with the rest of its line if that is blank.
    pub(super) fn end_of_content(&self) -> usize {
        let end = self.text.trim_ascii_end().len();
        let rest = &self.text[end..];
        if after_blank_line(rest).is_some() { end + leading_blanks(rest).len() } else { end }
    }

    fn drop_comma(&mut self) {
        if let Some(comma) = self.comma.take() {
            self.text.remove(comma);
        }
    }
}

/// The gap that a run of removed children leaves. Each removal costs only the gap after that child,
/// however much has gathered here.
pub(super) struct Hole {
    pub(super) gap: Gap,
    /// Where the blanks start that end its last line.
    blanks: usize,
}

impl Hole {
    /// Starts with the gap before the first child that is removed.
    pub(super) fn new(gap: Gap) -> Self {
        Self { blanks: trim_blanks_end(&gap.text).len(), gap }
    }

    /// Takes in `after`, the gap that follows a removed child.
    ///
    /// One comma goes, and the child's line if it had one to itself. Comments stay. After an
    /// omitted entry the comma stays, since that is all there is of the entry.
    pub(super) fn close(&mut self, mut after: Gap, is_last: bool, follows_omitted: bool) {
        let is_first = self.gap.comma.is_none();
        let keeps_own = after.comma.is_some() && !after.has_leading_comma();
        if is_first || follows_omitted || keeps_own {
            after.drop_comma();
        } else {
            self.drop_comma();
        }
        let (before, rest, blanks) = (&self.gap.text[..], &after.text[..], self.blanks);
        let starts_line = before[..blanks].last().is_some_and(is_line_end);
        let (kept, rest) = match after_blank_line(rest) {
            // The container is left empty.
            _ if is_first && is_last && !self.gap.has_comment() && !after.has_comment() => {
                (0, &[][..])
            }
            // The child had its line to itself.
            Some(next_line) if starts_line => (blanks, next_line),
            // The child shared the bracket's line, and the next one takes its place there.
            Some(_) if is_first && !after.has_comment() => (before.len(), rest.trim_ascii_start()),
            // The child ended a line that stays.
            Some(_) => (blanks, rest),
            // What follows on the same line moves into the child's place.
            None if !is_last || (starts_line && after.has_comment()) => {
                (before.len(), trim_blanks_start(rest))
            }
            // The bracket follows, and must not end up inside a line comment.
            None if self.gap.has_comment() => (blanks, rest),
            None => (before.trim_ascii_end().len(), rest),
        };
        let moved_comma = after.comma.map(|comma| kept + comma - (after.text.len() - rest.len()));
        self.gap.comma = self.gap.comma.or(moved_comma);
        self.gap.text.truncate(kept);
        self.gap.text.extend_from_slice(rest);
        self.blanks = match trim_blanks_end(rest).len() {
            0 => blanks.min(kept),
            content => kept + content,
        };
    }

    fn drop_comma(&mut self) {
        let Some(comma) = self.gap.comma else { return };
        self.gap.drop_comma();
        self.blanks -= 1;
        if comma == self.blanks {
            self.blanks = trim_blanks_end(&self.gap.text[..comma]).len();
        }
    }
}
