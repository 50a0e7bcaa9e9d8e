//! Signatures that take more than a prefix. Magic numbers that are also words ("BM", "MZ", "ID3")
//! are confirmed by a field behind them, so that text does not match.

use memchr::memmem;
use nio_buffer::{ByteOrder, Element};

pub(super) fn at(head: &[u8], offset: usize, magic: &[u8]) -> bool {
    head.get(offset..).is_some_and(|rest| rest.starts_with(magic))
}

pub(super) fn any_at(head: &[u8], offset: usize, magics: &[&[u8]]) -> bool {
    magics.iter().any(|magic| at(head, offset, magic))
}

fn little<T: Element>(head: &[u8], offset: usize) -> Option<T> {
    T::decode(head.get(offset..)?, ByteOrder::LittleEndian)
}

pub(super) fn riff(head: &[u8], form: &[u8]) -> bool {
    at(head, 0, b"RIFF") && at(head, 8, form)
}

pub(super) fn bmp(head: &[u8]) -> bool {
    let header_len = little::<u32>(head, 14);
    at(head, 0, b"BM") && matches!(header_len, Some(12 | 16 | 40 | 52 | 56 | 64 | 108 | 124))
}

pub(super) fn icon(head: &[u8]) -> bool {
    // A count of images, then in the first entry a reserved byte and 0 or 1 colour planes.
    matches!(head, [0, 0, 1, 0, 1..=255, 0, _, _, _, 0 | 0xFF, 0 | 1, 0, ..])
}

pub(super) fn portable_executable(head: &[u8]) -> bool {
    let header = little::<u32>(head, 0x3C);
    at(head, 0, b"MZ") && header.is_some_and(|offset| at(head, offset as usize, b"PE\0\0"))
}

/// Java classes and universal Mach-O files share a magic number. A class version is at least 45,
/// and no file holds that many architectures.
pub(super) fn java_class(head: &[u8]) -> bool {
    matches!(head, [0xCA, 0xFE, 0xBA, 0xBE, _, _, 0, 45..=255, ..])
}

pub(super) fn mach_o(head: &[u8]) -> bool {
    matches!(
        head,
        [0xCE | 0xCF, 0xFA, 0xED, 0xFE, ..]
            | [0xFE, 0xED, 0xFA, 0xCE | 0xCF, ..]
            | [0xCA, 0xFE, 0xBA, 0xBE, 0, 0, 0, 1..45, ..]
    )
}

/// An ID3 tag or a layer III frame. Layer I is left out: its `FF FE` is a byte order mark.
pub(super) fn mp3(head: &[u8]) -> bool {
    match *head {
        [b'I', b'D', b'3', 2..=4, 0, ..] => true,
        [0xFF, 0xE2 | 0xE3 | 0xF2 | 0xF3 | 0xFA | 0xFB, rates, ..] => {
            matches!(rates >> 4, 1..15) && (rates >> 2) & 3 != 3
        }
        _ => false,
    }
}

pub(super) fn aac(head: &[u8]) -> bool {
    matches!(*head, [0xFF, 0xF0 | 0xF1 | 0xF8 | 0xF9, rates, ..] if (rates >> 2) & 15 <= 12)
}

/// The brands in the `ftyp` box of an ISO base media file, the major one first.
fn brands(head: &[u8]) -> impl Iterator<Item = &[u8]> {
    let len = u32::decode(head, ByteOrder::BigEndian).unwrap_or(0) as usize;
    let words = head[..len.min(head.len())].chunks_exact(4);
    words.clone().skip(2).take(1).chain(words.skip(4))
}

pub(super) fn has_brand(head: &[u8], wanted: &[&[u8]]) -> bool {
    brands(head).any(|brand| any_at(brand, 0, wanted))
}

pub(super) fn ebml_type(head: &[u8], name: &[u8]) -> bool {
    let header = &head[..head.len().min(64)];
    at(head, 0, b"\x1A\x45\xDF\xA3") && memmem::find(header, name).is_some()
}

/// Whether the first packet of an Ogg stream begins with `codec`.
pub(super) fn ogg_codec(head: &[u8], codec: &[u8]) -> bool {
    head.get(26).is_some_and(|&segments| at(head, 27 + usize::from(segments), codec))
}

/// Whether the name of a ZIP entry in sight begins with `prefix`.
pub(super) fn zip_entry(head: &[u8], prefix: &[u8]) -> bool {
    memmem::find_iter(head, b"PK\x03\x04").any(|header| at(head, header + 30, prefix))
}

pub(super) fn office(head: &[u8], folder: &[u8]) -> bool {
    let is_package = zip_entry(head, b"[Content_Types].xml") || zip_entry(head, b"_rels/");
    is_package && zip_entry(head, folder)
}

/// Whether a ZIP file opens with a stored `mimetype` entry of exactly this content.
pub(super) fn zip_declares(head: &[u8], mime_type: &str) -> bool {
    at(head, 30, b"mimetype")
        && at(head, 38, mime_type.as_bytes())
        && at(head, 38 + mime_type.len(), b"PK")
}

pub(super) fn has_byte_order_mark(head: &[u8]) -> bool {
    any_at(head, 0, &[b"\xEF\xBB\xBF", b"\xFF\xFE", b"\xFE\xFF", b"\0\0\xFE\xFF"])
}

/// The text from its first visible character, if it is in an encoding that extends ASCII.
fn visible(head: &[u8]) -> &[u8] {
    head.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(head).trim_ascii_start()
}

/// The markup behind the declaration, comments and processing instructions.
fn after_prolog(head: &[u8]) -> &[u8] {
    let mut rest = visible(head);
    loop {
        let end: &[u8] = match rest {
            [b'<', b'?', ..] => b"?>",
            [b'<', b'!', b'-', b'-', ..] => b"-->",
            _ => return rest,
        };
        let Some(at) = memmem::find(rest, end) else { return rest };
        rest = rest[at + end.len()..].trim_ascii_start();
    }
}

/// Whether the markup begins with one of `tags`, as a whole word and in any case.
pub(super) fn opens_with(head: &[u8], tags: &[&str]) -> bool {
    let markup = after_prolog(head);
    tags.iter().filter_map(|tag| Some((tag, markup.split_at_checked(tag.len())?))).any(
        |(tag, (start, rest))| {
            start.eq_ignore_ascii_case(tag.as_bytes())
                && rest
                    .first()
                    .is_some_and(|next| b">/".contains(next) || next.is_ascii_whitespace())
        },
    )
}

pub(super) fn svg(head: &[u8]) -> bool {
    opens_with(head, &["<svg", "<!doctype svg"])
}

pub(super) fn xml(head: &[u8]) -> bool {
    visible(head).starts_with(b"<?xml") || svg(head)
}
