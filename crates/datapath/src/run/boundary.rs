//! Guesses where a record ends, in text whose state is not known. A wrong guess costs only time.

use crate::model::string;

/// How the records of a document are told apart.
#[derive(Debug, Clone)]
pub(super) enum Boundary {
    /// They are roots, each on its own lines.
    LineEnd,
    /// They are the children of one container, and are thought to be shorter than `reach`.
    Comma { reach: usize },
    /// They are the rows of a table, whose cells are thought to be shorter than `reach`.
    Row { separator: u8, reach: usize },
    /// They are documents of YAML. This one is no guess: a `---` follows it.
    Document,
    /// They are elements, whose start tags begin with this `<name`.
    Tag(Vec<u8>),
}

impl Boundary {
    /// The one before elements that are named as the first that starts in `text`.
    pub(super) fn like_first_tag(text: &[u8]) -> Option<Self> {
        let is_start = |&at: &usize| !matches!(text.get(at + 1), None | Some(b'/' | b'!' | b'?'));
        let tag = &text[memchr::memchr_iter(b'<', text).find(is_start)?..];
        Some(Self::Tag(tag[..tag.iter().position(ends_name)?].into()))
    }

    /// How much text should have one.
    pub(super) fn reach(&self) -> usize {
        if let Self::Comma { reach } | Self::Row { reach, .. } = *self { reach } else { 1 << 10 }
    }

    /// The offset after the last boundary in `text`, whose part before `fresh` is known to have none.
    pub(super) fn last_in(&self, text: &[u8], fresh: usize) -> Option<usize> {
        let last = match *self {
            Self::LineEnd => fresh + memchr::memrchr(b'\n', &text[fresh..])?,
            Self::Comma { reach } => outermost_comma(text, text.len().checked_sub(reach)?)?,
            Self::Row { separator, reach } => {
                end_of_row(&text[text.len().saturating_sub(reach)..], separator)
                    .map(|at| at + text.len().saturating_sub(reach))?
            }
            Self::Document => {
                let mut markers =
                    memchr::memmem::rfind_iter(&text[fresh..], b"\n---").map(|at| fresh + at);
                markers.find(|at| {
                    text.get(at + 4).is_some_and(u8::is_ascii_whitespace) && text[at + 4] != 0x0C
                })?
            }
            Self::Tag(ref start) => {
                let mut tags = memchr::memmem::rfind_iter(&text[fresh..], start);
                let tag =
                    tags.find(|at| text.get(fresh + at + start.len()).is_some_and(ends_name))?;
                memchr::memrchr(b'>', &text[..fresh + tag])?
            }
        };
        Some(last + 1)
    }
}

fn ends_name(byte: &u8) -> bool {
    matches!(byte, b'>' | b'/') || byte.is_ascii_whitespace()
}

/// The last line feed that is outside quotes.
fn end_of_row(text: &[u8], separator: u8) -> Option<usize> {
    let is_edge =
        |at: usize| text.get(at).is_none_or(|byte| [separator, b'\n', b'\r'].contains(byte));
    // Until a quote shows its role, they are counted as if the text started outside.
    let (mut is_inside, mut is_known, mut ends, mut at) = (false, false, [None; 2], 0);
    while let Some(distance) = memchr::memchr2(b'"', b'\n', &text[at..]) {
        let start = at + distance;
        let quotes = text[start..].iter().take_while(|&&byte| byte == b'"').count();
        at = start + quotes.max(1);
        if quotes == 0 {
            ends[usize::from(is_inside)] = Some(start);
        } else if quotes % 2 == 1 {
            let (may_open, may_close) = (is_edge(start.wrapping_sub(1)), is_edge(at));
            if !is_known && may_open != may_close {
                is_known = true;
                if is_inside == may_open {
                    is_inside = !is_inside;
                    ends.reverse();
                }
            }
            is_inside = !is_inside && may_open;
        }
    }
    ends[0]
}

/// The last of the least nested commas from about `start` on.
fn outermost_comma(text: &[u8], start: usize) -> Option<usize> {
    let (mut at, mut depth) = (outside_strings(text, start)?, 0isize);
    let mut best = None::<(isize, usize)>;
    while let Some(&byte) = text.get(at) {
        match byte {
            b'"' => at = string::end(text, at).0 - 1,
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth -= 1,
            b',' if best.is_none_or(|(least, _)| depth <= least) => best = Some((depth, at)),
            _ => {}
        }
        at += 1;
    }
    best.map(|(_, comma)| comma)
}

/// The first offset from `start` on that cannot lie inside a string.
fn outside_strings(text: &[u8], start: usize) -> Option<usize> {
    if memchr::memchr(b'"', &text[start..]).is_none() {
        return Some(start);
    }
    // No string holds a line feed, and none opens right after a letter or a digit.
    let follows_word = |at: usize| {
        at > 0 && matches!(text[at - 1], b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' | 0x80..)
    };
    let mut marks = memchr::memchr2_iter(b'"', b'\n', &text[start..]).map(|at| start + at);
    marks.find(|&at| text[at] == b'\n' || follows_word(at)).map(|at| at + 1)
}
