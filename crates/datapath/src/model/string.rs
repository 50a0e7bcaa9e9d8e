//! Finds, checks and decodes quoted strings.

use std::borrow::Cow;

use crate::model::node::Text;

const ONES: u64 = u64::from_ne_bytes([1; 8]);

/// The high bit of the first byte of `word` that is below `bound`; later bits mean nothing.
#[inline(always)]
fn first_below(word: u64, bound: u8) -> u64 {
    word.wrapping_sub(ONES * u64::from(bound)) & !word & (ONES << 7)
}

/// The offset, from `at` on, of the next `quote`, backslash or control byte, or the text's length.
#[inline]
pub(crate) fn next_special(text: &[u8], mut at: usize, quote: u8) -> usize {
    while let Some(word) = text.get(at..).and_then(<[u8]>::first_chunk) {
        let word = u64::from_le_bytes(*word);
        let found = first_below(word ^ (ONES * u64::from(quote)), 1)
            | first_below(word ^ (ONES * u64::from(b'\\')), 1)
            | first_below(word, 0x20);
        if found != 0 {
            return at + found.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    (at..text.len())
        .find(|&at| text[at] == quote || matches!(text[at], b'\\' | ..0x20))
        .unwrap_or(text.len())
}

/// Whether two texts of one length are equal and have no backslash. A call of `memcmp` would cost
/// more than comparing most names does.
#[inline(always)]
pub(crate) fn are_same_and_plain(ours: &[u8], theirs: &[u8]) -> bool {
    let agree = |ours: u64, theirs: u64| {
        (ours ^ theirs) | first_below(ours ^ (ONES * u64::from(b'\\')), 1) == 0
    };
    let word = |bytes: &[u8; 8]| u64::from_le_bytes(*bytes);
    match (ours.last_chunk(), theirs.last_chunk()) {
        (Some(our_end), Some(their_end)) => {
            let mut pairs = ours.as_chunks().0.iter().zip(theirs.as_chunks().0);
            agree(word(our_end), word(their_end))
                && pairs.all(|(ours, theirs)| agree(word(ours), word(theirs)))
        }
        _ => agree(short_word(ours), short_word(theirs)),
    }
}

/// Whether a byte of `word` is a backslash.
#[inline(always)]
pub(crate) fn has_backslash(word: u64) -> bool {
    first_below(word ^ (ONES * u64::from(b'\\')), 1) != 0
}

/// The start of a text as it stands in a JSON string, which tells most strings from it at a glance.
/// The default tells none.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Opening {
    word: u64,
    mask: u64,
    /// Whether the word has the whole text and the closing quote.
    is_whole: bool,
}

impl Opening {
    pub(crate) fn of(text: &[u8]) -> Self {
        let head = &text[..text.len().min(8)];
        if next_special(head, 0, b'"') < head.len() {
            return Self::default();
        }
        let mut bytes = [b'"'; 8];
        bytes[..head.len()].copy_from_slice(head);
        let mask = u64::MAX >> (8 * 7usize.saturating_sub(text.len()));
        Self { word: u64::from_le_bytes(bytes) & mask, mask, is_whole: text.len() < 8 }
    }

    /// Whether a string is the text, if `word` shows that. Those are the eight bytes after its quote.
    #[inline(always)]
    pub(crate) fn is_of(&self, word: u64) -> Option<bool> {
        if self.may_be_of(word) {
            self.is_whole.then_some(true)
        } else {
            (!has_backslash(word)).then_some(false)
        }
    }

    /// False if the string is another text, or else has an escape in `word`.
    #[inline(always)]
    pub(crate) fn may_be_of(&self, word: u64) -> bool {
        word & self.mask == self.word
    }

    #[inline(always)]
    pub(crate) fn is_whole(&self) -> bool {
        self.is_whole
    }
}

/// A word that holds each of fewer than eight bytes, some of them twice.
#[inline(always)]
pub(crate) fn short_word(bytes: &[u8]) -> u64 {
    let half = |bytes: &[u8; 4]| u64::from(u32::from_le_bytes(*bytes));
    match (bytes.first_chunk(), bytes.last_chunk(), bytes) {
        (Some(first), Some(last), _) => half(first) << 32 | half(last),
        (.., []) => 0,
        _ => half(&[bytes[0], bytes[bytes.len() / 2], bytes[bytes.len() - 1], 0]),
    }
}

/// The offset after the string whose quote is at `start`, and whether it has an escape. A string
/// that is not closed ends with the text.
#[inline]
pub(crate) fn end(text: &[u8], start: usize) -> (usize, bool) {
    let (quote, mut at, mut escaped) = (text[start], start + 1, false);
    loop {
        at = next_special(text, at, quote);
        match text.get(at) {
            None => return (text.len(), escaped),
            Some(&byte) if byte == quote => return (at + 1, escaped),
            Some(b'\\') => (at, escaped) = (at + 2, true),
            Some(_) => at += 1,
        }
    }
}

/// The content of the valid string whose quote is at `start`.
#[inline(always)]
pub(crate) fn content(text: &[u8], start: usize) -> Text<'_> {
    let (quote, end) = (text[start], next_special(text, start + 1, text[start]));
    if text.get(end) == Some(&quote) {
        return Cow::Borrowed(&text[start + 1..end]);
    }
    content_with_specials(text, start)
}

fn content_with_specials(text: &[u8], start: usize) -> Text<'_> {
    let (end, escaped) = end(text, start);
    let raw = &text[start + 1..end - 1];
    if escaped { Cow::Owned(unescape(raw)) } else { Cow::Borrowed(raw) }
}

fn unescape(mut raw: &[u8]) -> Vec<u8> {
    let mut text = Vec::with_capacity(raw.len());
    while let Some(at) = memchr::memchr(b'\\', raw) {
        text.extend_from_slice(&raw[..at]);
        raw = &raw[at..];
        let Some(unit) = unit_escape(raw) else {
            text.push(match raw[1] {
                b'b' => 0x08,
                b'f' => 0x0C,
                b'n' => b'\n',
                b'r' => b'\r',
                b't' => b'\t',
                itself => itself,
            });
            raw = &raw[2..];
            continue;
        };
        match char::decode_utf16([Some(unit), unit_escape(&raw[6..])].into_iter().flatten()).next()
        {
            Some(Ok(c)) => {
                text.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes());
                raw = &raw[6 * c.len_utf16()..];
            }
            // An unpaired surrogate gets the bytes that UTF-8's scheme would give it.
            _ => {
                text.extend([0xED, 0x80 | (unit >> 6 & 0x3F) as u8, 0x80 | (unit & 0x3F) as u8]);
                raw = &raw[6..];
            }
        }
    }
    text.extend_from_slice(raw);
    text
}

/// The unit of the `\uXXXX` that starts `text`.
pub(crate) fn unit_escape(text: &[u8]) -> Option<u16> {
    let digits = text.strip_prefix(b"\\u")?.first_chunk::<4>()?;
    digits
        .iter()
        .try_fold(0, |unit, &digit| Some(unit << 4 | char::from(digit).to_digit(16)? as u16))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_difference_or_a_backslash_is_seen_at_any_place_of_any_length() {
        for length in 0..40 {
            let name = Vec::from_iter((b'0'..).take(length));
            assert!(super::are_same_and_plain(&name, &name));
            for at in 0..length {
                let mut other = name.clone();
                other[at] = b'\\';
                assert!(!super::are_same_and_plain(&name, &other), "{length} {at}");
                assert!(!super::are_same_and_plain(&other, &other), "{length} {at}");
            }
        }
    }
}
