//! Finds the end of a name, a value or a text, 16 bytes at a time.

use crate::format::lanes::{Block, Lanes, Wide};

trait ByteSet: Copy {
    fn test<L: Lanes>(self, bytes: L) -> L;
}

/// The first byte of U+FFFE and U+FFFF, and of some allowed characters.
const NONCHARACTER_LEAD: u8 = 0xEF;

#[derive(Clone, Copy)]
struct EndsAsciiName;

impl ByteSet for EndsAsciiName {
    #[inline(always)]
    fn test<L: Lanes>(self, bytes: L) -> L {
        let letters = bytes.within(b'a', b'z').or(bytes.within(b'A', b'Z'));
        let digits_and_marks = bytes.within(b'-', b':').without(bytes.is(b'/')).or(bytes.is(b'_'));
        bytes.within(0, u8::MAX).without(letters.or(digits_and_marks))
    }
}

#[derive(Clone, Copy)]
struct SpecialInValue;

impl ByteSet for SpecialInValue {
    #[inline(always)]
    fn test<L: Lanes>(self, bytes: L) -> L {
        let markup = bytes.is(b'"').or(bytes.within(b'&', b'\'')).or(bytes.is(b'<'));
        markup.or(bytes.within(0, 0x1F)).or(bytes.is(NONCHARACTER_LEAD))
    }
}

#[derive(Clone, Copy)]
struct SpecialInText;

impl ByteSet for SpecialInText {
    #[inline(always)]
    fn test<L: Lanes>(self, bytes: L) -> L {
        let controls = bytes.within(0, 0x1F).without(bytes.within(b'\t', b'\n'));
        let markup = bytes.is(b'<').or(bytes.is(b'>')).or(bytes.is(b'&'));
        markup.or(controls).or(bytes.is(NONCHARACTER_LEAD))
    }
}

#[derive(Clone, Copy)]
struct NotBlank;

impl ByteSet for NotBlank {
    #[inline(always)]
    fn test<L: Lanes>(self, bytes: L) -> L {
        let blanks = bytes.is(b' ').or(bytes.within(b'\t', b'\n')).or(bytes.is(b'\r'));
        bytes.within(0, u8::MAX).without(blanks)
    }
}

/// The first offset from `at` on whose byte is in `set` and at which `stops` holds. The error is
/// the offset from which less than a whole `L` is left to search.
#[inline(always)]
fn find_by<L: Lanes>(
    text: &[u8],
    mut at: usize,
    set: impl ByteSet,
    stops: &mut impl FnMut(usize) -> bool,
) -> Result<usize, usize> {
    while let Some(bytes) = L::load(text, at) {
        let mut mask = set.test(bytes).mask();
        while mask != 0 {
            let found = at + (mask.trailing_zeros() / L::BITS) as usize;
            if stops(found) {
                return Ok(found);
            }
            mask &= mask - 1;
        }
        at += L::WIDTH;
    }
    Err(at)
}

#[inline(always)]
fn find(text: &[u8], at: usize, set: impl ByteSet, mut stops: impl FnMut(usize) -> bool) -> usize {
    match find_by::<Wide>(text, at, set, &mut stops) {
        Ok(found) => found,
        Err(rest) => {
            std::hint::cold_path();
            find_by::<u8>(text, rest, set, &mut stops).unwrap_or(text.len())
        }
    }
}

/// The first offset from `at` on that is no ASCII character of a name, or the text's length.
#[inline(always)]
pub(super) fn ascii_name_end(text: &[u8], at: usize) -> usize {
    find(text, at, EndsAsciiName, |_| true)
}

#[inline(always)]
pub(super) fn blanks_end(text: &[u8], at: usize) -> usize {
    find(text, at, NotBlank, |_| true)
}

/// The first quote, `<`, `&`, control character or 0xEF from `at` on, or the text's length.
#[inline(always)]
pub(super) fn next_in_value(text: &[u8], at: usize) -> usize {
    find(text, at, SpecialInValue, |_| true)
}

/// Offers `stops` each `<`, `>`, `&`, 0xEF and control character but tab and line feed, and gives
/// the offset at which it stops, or the text's length.
#[inline(always)]
pub(super) fn find_in_text(text: &[u8], at: usize, mut stops: impl FnMut(usize) -> bool) -> usize {
    let head = &text[..text.len().min(at + 2 * Wide::WIDTH)];
    let at = match find_by::<Wide>(head, at, SpecialInText, &mut stops) {
        Ok(found) => return found,
        Err(rest) => rest,
    };
    match find_by::<Block>(text, at, SpecialInText, &mut stops) {
        Ok(found) => found,
        Err(rest) => find(text, rest, SpecialInText, stops),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(set: impl ByteSet, filler: u8, has: impl Fn(u8) -> bool) {
        for (byte, place) in (0..=u8::MAX).flat_map(|byte| (0..70).map(move |place| (byte, place)))
        {
            let mut text = [filler; 70];
            text[place] = byte;
            let expected = if has(byte) { place } else { text.len() };
            assert_eq!(find(&text, 0, set, |_| true), expected, "{byte:#x} at {place}");
            let block = find_by::<Block>(&text, 0, set, &mut |_| true);
            assert_eq!(block.unwrap_or_else(|rest| find(&text, rest, set, |_| true)), expected);
            let portable = find_by::<u8>(&text, 0, set, &mut |_| true);
            assert_eq!(portable.unwrap_or(text.len()), expected);
        }
    }

    #[test]
    fn wide_and_portable_searches_find_the_same_bytes() {
        check(EndsAsciiName, b'a', |byte| {
            !byte.is_ascii_alphanumeric() && !b"-.:_".contains(&byte)
        });
        check(SpecialInValue, b'a', |byte| byte < 0x20 || b"\"'&<\xEF".contains(&byte));
        check(SpecialInText, b'a', |byte| {
            matches!(byte, ..9 | 11..0x20) || b"<>&\xEF".contains(&byte)
        });
        check(NotBlank, b' ', |byte| !b" \t\r\n".contains(&byte));
    }
}
