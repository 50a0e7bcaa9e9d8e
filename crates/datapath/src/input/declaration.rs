//! The encoding that an XML declaration names.

use encoding_detect::Encoding;

const START: &[u8] = b"<?xml";
/// How far a declaration is read.
const LONGEST: usize = 128;

/// Whether more of `head` is needed to know what it declares.
pub(super) fn is_incomplete(head: &[u8]) -> bool {
    let may_start = head.iter().zip(START).all(|(found, wanted)| found == wanted);
    may_start && head.len() < LONGEST && memchr::memmem::find(head, b"?>").is_none()
}

/// The encoding, other than a UTF, that `head` declares.
pub(super) fn legacy_encoding(head: &[u8]) -> Option<Encoding> {
    let head = String::from_utf8_lossy(head[..head.len().min(LONGEST)].strip_prefix(START)?);
    let (_, rest) = head.split("?>").next()?.split_once("encoding")?;
    Encoding::for_label(rest.split(['"', '\'']).nth(1)?).filter(|encoding| encoding.bom().is_none())
}
