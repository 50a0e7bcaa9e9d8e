//! Blanks out comments, so that the vector scanner can take the text around them.

use crate::model::string;

/// Makes `copy` the start of `text`, which begins between two tokens, with a space for each byte of
/// a comment but a line feed. It stops before a comment that does not end in `text`. False if there
/// was no comment.
///
/// Text that is not JSON may confuse this, but then still has the flaw that gets it turned down.
pub(super) fn blank_out(text: &[u8], copy: &mut Vec<u8>) -> bool {
    copy.clear();
    copy.extend_from_slice(text);
    let (mut outside, mut has_comment) = (0, false);
    while let Some(slash) = memchr::memchr(b'/', &text[outside..]).map(|at| outside + at) {
        outside = first_outside_strings(text, outside, slash);
        if outside > slash {
            continue;
        }
        let length = match &text[slash + 1..] {
            [b'/', rest @ ..] => memchr::memchr2(b'\n', b'\r', rest).map(|end| 2 + end),
            [b'*', rest @ ..] => memchr::memmem::find(rest, b"*/").map(|end| 2 + end + 2),
            _ => None,
        };
        let Some(length) = length else {
            copy.truncate(slash);
            return true;
        };
        let blank = |byte: &mut u8| *byte = if *byte == b'\n' { b'\n' } else { b' ' };
        copy[slash..slash + length].iter_mut().for_each(blank);
        (outside, has_comment) = (slash + length, true);
    }
    has_comment
}

/// The first offset from `wanted` on that is in no string, given an earlier one, `known`.
fn first_outside_strings(text: &[u8], known: usize, wanted: usize) -> usize {
    // No string holds a line feed.
    let mut at = memchr::memrchr(b'\n', &text[known..wanted]).map_or(known, |feed| known + feed);
    while at < wanted {
        at = if text[at] == b'"' { string::end(text, at).0 } else { at + 1 };
    }
    at
}
