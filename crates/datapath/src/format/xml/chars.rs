//! The characters that XML allows, in names and elsewhere.

use super::fault::{Flaws, malformed};
use super::tokens::TokenKind;
use super::{Piece, vector};
use crate::Result;
use crate::error::quoted;

/// The character that starts `text`, which is valid UTF-8.
#[inline(always)]
fn first_char(text: &[u8]) -> Option<char> {
    let lead = *text.first()?;
    let length = lead.leading_ones().max(1) as usize;
    let high = u32::from(lead) & (0xFF >> length);
    let code =
        text.get(1..length)?.iter().fold(high, |code, byte| code << 6 | u32::from(byte & 0x3F));
    char::from_u32(code)
}

pub(crate) fn is_char(c: char) -> bool {
    matches!(c, '\t' | '\n' | '\r' | ' '..='\u{FFFD}' | '\u{10000}'..)
}

#[inline(always)]
pub(super) fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}

/// Whether `text` starts with U+FFFE or U+FFFF.
#[inline]
pub(super) fn starts_with_noncharacter(text: &[u8]) -> bool {
    matches!(text, [0xEF, 0xBF, 0xBE | 0xBF, ..])
}

#[inline]
fn starts_name(c: char) -> bool {
    matches!(c, 'A'..='Z' | 'a'..='z' | '_' | ':'
        | '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}' | '\u{F8}'..='\u{2FF}'
        | '\u{370}'..='\u{37D}' | '\u{37F}'..='\u{1FFF}' | '\u{200C}'..='\u{200D}'
        | '\u{2070}'..='\u{218F}' | '\u{2C00}'..='\u{2FEF}' | '\u{3001}'..='\u{D7FF}'
        | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFFD}' | '\u{10000}'..='\u{EFFFF}')
}

#[inline(always)]
fn continues_name(c: char) -> bool {
    // Most letters beyond ASCII are in these two blocks.
    matches!(c, '\u{37F}'..='\u{1FFF}' | '\u{3001}'..='\u{D7FF}')
        || starts_name(c)
        || matches!(c, '0'..='9' | '-' | '.' | '\u{B7}' | '\u{300}'..='\u{36F}' | '\u{203F}'..='\u{2040}')
}

/// Where the characters that may continue a name end.
pub(super) fn name_chars_end(text: &[u8], mut at: usize) -> usize {
    loop {
        at = vector::ascii_name_end(text, at);
        while text.get(at).is_some_and(|byte| !byte.is_ascii()) {
            match first_char(&text[at..]).filter(|&c| continues_name(c)) {
                Some(c) => at += c.len_utf8(),
                None => return at,
            }
        }
        if !text.get(at).is_some_and(|&byte| continues_name(char::from(byte))) {
            return at;
        }
    }
}

/// Where the name that starts at `at` ends, if one does.
#[inline(always)]
pub(super) fn name_end(text: &[u8], at: usize) -> Option<usize> {
    let end = vector::ascii_name_end(text, at);
    let first = *text.get(at)?;
    if (first.is_ascii_alphabetic() || first == b'_') && text.get(end).is_none_or(u8::is_ascii) {
        return Some(end);
    }
    unusual_name_end(text, at)
}

#[inline(never)]
fn unusual_name_end(text: &[u8], at: usize) -> Option<usize> {
    first_char(&text[at..]).is_some_and(starts_name).then(|| name_chars_end(text, at))
}

pub(crate) fn is_name(text: &[u8]) -> bool {
    name_end(text, 0) == Some(text.len())
}

/// Checks the name of an element or an attribute. A wrong character beyond ASCII is only a flaw.
pub(super) fn check_name(name: Piece<'_>, flaws: &mut Flaws) -> Result<()> {
    let Piece { bytes, start, .. } = name;
    if is_name(bytes) {
        return Ok(());
    }
    let allows = |byte: &u8, test: fn(char) -> bool| !byte.is_ascii() || test(char::from(*byte));
    if bytes.first().is_some_and(|first| allows(first, starts_name))
        && bytes.iter().all(|byte| allows(byte, continues_name))
    {
        flaws.note_with(start, || format!("{} is no XML name", quoted(bytes)));
        return Ok(());
    }
    Err(malformed(format!("{} is no XML name; a `<` in text is written `&lt;`", quoted(bytes))))
}

/// Notes the first character of `token` that XML forbids, or a `]]>` in text.
pub(super) fn check(token: Piece<'_>, kind: TokenKind, flaws: &mut Flaws) {
    let text = token.bytes;
    vector::find_in_text(text, 0, |at| {
        match text[at] {
            b'>' if kind == TokenKind::Text && text[..at].ends_with(b"]]") => {
                flaws.note(token.offset(at - 2), "`]]>` in text is written `]]&gt;`");
            }
            b'<' | b'>' | b'&' | b'\r' => return false,
            0xEF if !starts_with_noncharacter(&text[at..]) => return false,
            _ => {
                let code = first_char(&text[at..]).map_or(0, u32::from);
                flaws.note(token.offset(at), format_args!("XML has no character U+{code:04X}"));
            }
        }
        true
    });
}
