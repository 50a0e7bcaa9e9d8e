//! Writes JSON text.

use smallvec::SmallVec;

use crate::Result;
use crate::error::limits::reserve;
use crate::model::node::{DistinctMembers, Kind, Name, Node};

/// Output would otherwise grow with the square of the depth.
const DEEPEST_INDENT: usize = 1024;

/// Changes the token from an offset on. A name has no kind.
pub(crate) type Paint = fn(Option<Kind>, &mut Vec<u8>, usize) -> Result<()>;

/// How JSON is laid out. The default is compact, with the fewest escapes.
#[derive(Clone, Copy, Default)]
pub(crate) struct Form {
    /// Whether strings keep the escapes of their source.
    pub(crate) keeps_spelling: bool,
    /// The value's own level, if each child gets a line.
    pub(crate) level: Option<usize>,
    pub(crate) paint: Option<Paint>,
    /// Room to make sure of before each token, since indents can multiply a value's size.
    pub(crate) margin: usize,
}

impl Form {
    /// Starts a line `depth` levels inside the value, if it has lines.
    pub(crate) fn new_line(self, depth: usize, out: &mut Vec<u8>) -> Result<()> {
        if let Some(level) = self.level {
            reserve(out, self.margin + 4 * DEEPEST_INDENT)?;
            out.push(b'\n');
            out.resize(out.len() + 2 * (level + depth).min(DEEPEST_INDENT), b' ');
        }
        Ok(())
    }

    /// Appends a member's name and its colon.
    pub(crate) fn name<'a>(self, name: &impl Name<'a>, out: &mut Vec<u8>) -> Result<()> {
        let start = out.len();
        if self.keeps_spelling {
            name.write_quoted(out)
        } else {
            string(&name.text(), out)
        }
        self.paint.map_or(Ok(()), |paint| paint(None, out, start))?;
        out.push(b':');
        out.extend(self.level.map(|_| b' '));
        Ok(())
    }

    fn scalar<'a>(self, node: &impl Node<'a>, kind: Kind, out: &mut Vec<u8>) -> Result<()> {
        let start = out.len();
        match kind {
            _ if self.keeps_spelling => node.write_compact(out),
            Kind::String => string(&node.scalar_text(), out),
            _ => out.extend_from_slice(&node.scalar_text()),
        }
        let Some(paint) = self.paint else { return Ok(()) };
        paint(Some(kind), out, start).and_then(|()| reserve(out, self.margin))
    }
}

/// Appends compact JSON with the fewest escapes, so that equal values give equal text.
pub(crate) fn compact<'a>(root: &impl Node<'a>, out: &mut Vec<u8>) {
    // Only indents and paint ask for memory in a way that can fail.
    _ = value(root, Form::default(), out);
}

/// Appends `root`. It keeps its own stack, since scanned text may nest deeper than the call stack
/// allows.
pub(crate) fn value<'a, N: Node<'a>>(root: &N, form: Form, out: &mut Vec<u8>) -> Result<()> {
    enum Open<'a, N: Node<'a>> {
        Array(N::Entries),
        Object(DistinctMembers<'a, N>),
    }
    let mut open = SmallVec::<[Open<'a, N>; 4]>::new();
    let mut next = Some(root.clone());
    loop {
        let mut just_opened = false;
        if let Some(node) = next.take() {
            just_opened = !node.kind().is_scalar();
            match node.kind() {
                Kind::Array => {
                    out.push(b'[');
                    open.push(Open::Array(node.entries()));
                }
                Kind::Object => {
                    out.push(b'{');
                    open.push(Open::Object(node.distinct_members()));
                }
                kind => form.scalar(&node, kind, out)?,
            }
        }
        let (child, closer) = match open.last_mut() {
            None => return Ok(()),
            Some(Open::Array(entries)) => (entries.next().map(|entry| (None, entry)), b']'),
            Some(Open::Object(members)) => {
                (members.next().map(|(name, value)| (Some(name), value)), b'}')
            }
        };
        let Some((name, value)) = child else {
            open.pop();
            if !just_opened {
                form.new_line(open.len(), out)?;
            }
            out.push(closer);
            continue;
        };
        if !just_opened {
            out.push(b',');
        }
        form.new_line(open.len(), out)?;
        if let Some(name) = name {
            form.name(&name, out)?;
        }
        next = Some(value);
    }
}

/// Appends `text` as a JSON string. An unpaired surrogate goes back to the escape it came from.
pub(crate) fn string(text: &[u8], out: &mut Vec<u8>) {
    quoted::<b'"'>(text, out);
}

/// No less than the length of what [`string`] appends.
#[inline]
pub(crate) fn most_bytes(text: &[u8]) -> usize {
    let escapes = match text.len() {
        short @ ..1024 => short,
        _ => text.iter().filter(|&&it| it < b' ' || matches!(it, b'"' | b'\\' | 0xED)).count(),
    };
    text.len() + 5 * escapes + 2
}

/// As [`string`], between any quotes.
pub(crate) fn quoted<const QUOTE: u8>(mut text: &[u8], out: &mut Vec<u8>) {
    const SURROGATE_LEAD: u8 = 0xED;
    out.push(QUOTE);
    while let Some(at) = text
        .iter()
        .position(|&byte| byte == QUOTE || matches!(byte, ..0x20 | b'\\' | SURROGATE_LEAD))
    {
        out.extend_from_slice(&text[..at]);
        let mut used = 1;
        match text[at..] {
            [SURROGATE_LEAD, second @ 0xA0..=0xBF, third, ..] => {
                unit_escape(
                    0xD000 | (u16::from(second & 0x3F) << 6) | u16::from(third & 0x3F),
                    out,
                );
                used = 3;
            }
            [SURROGATE_LEAD, ..] => out.push(SURROGATE_LEAD),
            [byte, ..] if byte == QUOTE || byte == b'\\' => out.extend([b'\\', byte]),
            [b'\n', ..] => out.extend(b"\\n"),
            [b'\r', ..] => out.extend(b"\\r"),
            [b'\t', ..] => out.extend(b"\\t"),
            [0x08, ..] => out.extend(b"\\b"),
            [0x0C, ..] => out.extend(b"\\f"),
            _ => unit_escape(text[at].into(), out),
        }
        text = &text[at + used..];
    }
    out.extend_from_slice(text);
    out.push(QUOTE);
}

pub(crate) fn unit_escape(unit: u16, out: &mut Vec<u8>) {
    out.extend(b"\\u");
    out.extend([12, 8, 4, 0].map(|shift| b"0123456789abcdef"[usize::from((unit >> shift) & 15)]));
}

/// `Display` for a value: `{:#}` indents.
pub(crate) fn display<'a>(
    f: &mut std::fmt::Formatter<'_>,
    node: &impl Node<'a>,
) -> std::fmt::Result {
    let mut json = Vec::new();
    if f.alternate() {
        let form = Form { keeps_spelling: true, level: Some(0), ..Form::default() };
        value(node, form, &mut json).map_err(|_| std::fmt::Error)?;
    } else {
        node.write_compact(&mut json);
    }
    f.write_str(&String::from_utf8_lossy(&json))
}
