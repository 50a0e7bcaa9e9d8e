//! Tokens without quotes: numbers, literals and the bare words of lenient JSON.

use super::index::tag;
use crate::Dialect;
use crate::model::decimal::{Decimal, is_non_finite};
use crate::model::node::{Kind, Text};

pub(crate) const fn set_of(members: &[u8]) -> [bool; 256] {
    let (mut set, mut at) = ([false; 256], 0);
    while at < members.len() {
        set[members[at] as usize] = true;
        at += 1;
    }
    set
}

static ENDS_WORD: [bool; 256] = set_of(b" \t\r\n\x1E{}[]:,\"/");
static ENDS_LENIENT_WORD: [bool; 256] = set_of(b" \t\r\n\x0C\x1E{}[]:,;=#/\\");

/// Where the word that includes `at` ends.
#[inline]
pub(crate) fn end(text: &[u8], at: usize, dialect: Dialect) -> usize {
    let ends = if dialect == Dialect::Lenient { &ENDS_LENIENT_WORD } else { &ENDS_WORD };
    at + text[at..].iter().take_while(|&&byte| !ends[usize::from(byte)]).count()
}

/// Where the valid number or literal at `at` ends, in any dialect.
#[inline]
pub(crate) fn typed_end(text: &[u8], at: usize) -> usize {
    at + text[at..]
        .iter()
        .take_while(|&&byte| byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'-' | b'+'))
        .count()
}

/// The tag of `word` as a value of `dialect`.
#[inline]
pub(crate) fn tag_of(word: &[u8], dialect: Dialect) -> Option<u8> {
    if matches!(word, b"true" | b"false" | b"null") {
        return Some(word[0]);
    }
    if Decimal::parse(word).is_some() {
        return Some(tag::NUMBER);
    }
    match dialect {
        Dialect::Strict => None,
        Dialect::Relaxed => is_non_finite(word).then_some(tag::NUMBER),
        Dialect::Lenient => {
            lenient_literal(word).or_else(|| is_bare_string(word).then_some(tag::BARE))
        }
    }
}

/// The tag of `true`, `false` or `null` in any case.
pub(crate) fn lenient_literal(word: &[u8]) -> Option<u8> {
    [&b"true"[..], b"false", b"null"]
        .iter()
        .find(|literal| literal.eq_ignore_ascii_case(word))
        .map(|literal| literal[0])
}

/// Text that has no kind of its own, as the value that it spells.
#[inline]
pub(crate) fn by_value(text: Text<'_>) -> (Kind, Text<'_>) {
    match text.first() {
        Some(b'-' | b'0'..=b'9') if Decimal::parse(&text).is_some() => (Kind::Number, text),
        _ if !matches!(text.len(), 4 | 5) => (Kind::String, text),
        _ => match lenient_literal(&text) {
            Some(b'n') => (Kind::Null, b"null".into()),
            Some(b't') => (Kind::Bool, b"true".into()),
            Some(_) => (Kind::Bool, b"false".into()),
            None => (Kind::String, text),
        },
    }
}

/// A word that opens with a curly quote or an unseen space was meant otherwise, so it is not read
/// as a string that holds one.
pub(crate) fn is_bare_string(word: &[u8]) -> bool {
    first_char(word).is_some_and(|c| !is_curly_quote(c) && !c.is_whitespace())
        && !word.iter().any(|&byte| byte < 0x20)
}

pub(crate) fn first_char(text: &[u8]) -> Option<char> {
    text[..text.len().min(4)].utf8_chunks().next()?.valid().chars().next()
}

pub(crate) fn is_curly_quote(c: char) -> bool {
    matches!(c, '‘'..='‟')
}
