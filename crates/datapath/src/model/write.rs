//! Writes JSON text.

use smallvec::SmallVec;

use crate::model::node::{DistinctMembers, Kind, Name, Node};

/// Appends compact JSON with the fewest escapes, so that equal values give equal text.
///
/// It keeps its own stack, since scanned text may nest deeper than the call stack allows.
pub(crate) fn compact<'a, N: Node<'a>>(root: &N, out: &mut Vec<u8>) {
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
                Kind::String => string(&node.scalar_text(), out),
                _ => out.extend_from_slice(&node.scalar_text()),
            }
        }
        let (child, closer) = match open.last_mut() {
            None => return,
            Some(Open::Array(entries)) => (entries.next().map(|entry| (None, entry)), b']'),
            Some(Open::Object(members)) => {
                (members.next().map(|(name, value)| (Some(name), value)), b'}')
            }
        };
        let Some((name, value)) = child else {
            out.push(closer);
            open.pop();
            continue;
        };
        if !just_opened {
            out.push(b',');
        }
        if let Some(name) = name {
            string(&name.text(), out);
            out.push(b':');
        }
        next = Some(value);
    }
}

/// Appends `text` as a JSON string. An unpaired surrogate goes back to the escape it came from.
pub(crate) fn string(text: &[u8], out: &mut Vec<u8>) {
    quoted::<b'"'>(text, out);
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

/// Appends the `compact` JSON again, indented by two spaces a level.
pub(crate) fn indent(compact: &[u8], out: &mut Vec<u8>) -> crate::Result<()> {
    // Output would otherwise grow with the square of the depth.
    const DEEPEST_INDENT: usize = 1024;
    let new_line = |depth: usize, out: &mut Vec<u8>| {
        out.push(b'\n');
        out.resize(out.len() + 2 * depth.min(DEEPEST_INDENT), b' ');
    };
    let (mut at, mut depth) = (0, 0);
    while at < compact.len() {
        crate::error::limits::reserve(out, compact.len() - at + 2 * DEEPEST_INDENT + 2)?;
        let mut end = at + 1;
        match compact[at..] {
            [b'"', ..] => end = crate::model::string::end(compact, at).0,
            [b'[', b']', ..] | [b'{', b'}', ..] => end += 1,
            [b']' | b'}', ..] => {
                depth -= 1;
                new_line(depth, out);
            }
            _ => {}
        }
        out.extend_from_slice(&compact[at..end]);
        match compact[at..end] {
            [b'[' | b'{'] => {
                depth += 1;
                new_line(depth, out);
            }
            [b','] => new_line(depth, out),
            [b':'] => out.push(b' '),
            _ => {}
        }
        at = end;
    }
    Ok(())
}

/// `Display` for whatever writes compact JSON: `{:#}` indents.
pub(crate) fn display(
    f: &mut std::fmt::Formatter<'_>,
    write: impl FnOnce(&mut Vec<u8>),
) -> std::fmt::Result {
    let mut json = Vec::new();
    write(&mut json);
    if f.alternate() {
        indent(&std::mem::take(&mut json), &mut json).map_err(|_| std::fmt::Error)?;
    }
    f.write_str(&String::from_utf8_lossy(&json))
}
