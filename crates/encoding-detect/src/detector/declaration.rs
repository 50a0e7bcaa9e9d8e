//! The encoding that an XML or HTML document says it is in.

use crate::Encoding;

/// The label in the XML declaration of `head`, or else in its first `meta` element that has one.
pub(super) fn label(head: &[u8]) -> Option<&str> {
    let xml = head.trim_ascii_start().strip_prefix(b"<?xml");
    xml.and_then(|rest| value_of(b"encoding", up_to_tag_end(rest))).or_else(|| meta_charset(head))
}

/// The built-in single-byte encoding that `label` names, if `bytes` look like text in it.
pub(super) fn agreeing_western(label: &str, bytes: &[u8]) -> Option<Encoding> {
    let declared = Encoding::built_in(label).filter(|encoding| encoding.is_legacy())?;
    // These bytes are controls in the ISO encodings, and common in what is mislabelled as them.
    let has_c1 = bytes.iter().any(|byte| (0x80..0xA0).contains(byte));
    match declared {
        Encoding::ISO_8859_15 if has_c1 => None,
        _ if has_c1 => Some(Encoding::WINDOWS_1252),
        _ => Some(declared),
    }
}

fn meta_charset(mut rest: &[u8]) -> Option<&str> {
    loop {
        rest = after(b"<", rest)?;
        if rest.starts_with(b"!--") {
            rest = after(b"-->", rest)?;
        } else if let Some((name, [b' ' | b'\t' | b'\n' | b'\r' | b'/', attributes @ ..])) =
            rest.split_at_checked(4)
            && name.eq_ignore_ascii_case(b"meta")
            && let Some(label) = value_of(b"charset", up_to_tag_end(attributes))
        {
            return Some(label);
        }
    }
}

fn up_to_tag_end(bytes: &[u8]) -> &[u8] {
    &bytes[..memchr::memchr(b'>', bytes).map_or(bytes.len(), |at| at + 1)]
}

fn after<'a>(word: &[u8], bytes: &'a [u8]) -> Option<&'a [u8]> {
    let at = bytes.windows(word.len()).position(|window| window.eq_ignore_ascii_case(word))?;
    Some(&bytes[at + word.len()..])
}

/// What follows `name=`, quoted or not. A value that runs to the end of `tag` may be cut short,
/// and so does not count.
fn value_of<'a>(name: &[u8], tag: &'a [u8]) -> Option<&'a str> {
    let value = after(name, tag)?.trim_ascii_start().strip_prefix(b"=")?.trim_ascii_start();
    let value = value.strip_prefix(b"\"").or(value.strip_prefix(b"'")).unwrap_or(value);
    let len = value.iter().position(|b| !b.is_ascii_alphanumeric() && !b"-_:.".contains(b))?;
    core::str::from_utf8(&value[..len]).ok()
}
