//! The functions on strings. Half of a surrogate pair counts as one character, and stays as it is.

use std::ops::Range;

use super::functions::{integer, take};
use super::{Datum, Scope, Takes, refusal};
use crate::Result;
use crate::error::limits::reserve;
use crate::error::{count_chars, starts_char};
use crate::model::node::{Kind, Node, Text};

/// Finding a match takes about as long as copying this many bytes.
const BYTES_A_MATCH: usize = 16;

pub(super) fn recase(string: &Datum<'_>, change: fn(&str) -> String) -> Datum<'static> {
    let mut changed = Vec::new();
    for chunk in string.text.utf8_chunks() {
        changed.extend_from_slice(change(chunk.valid()).as_bytes());
        changed.extend_from_slice(chunk.invalid());
    }
    Datum::new(Kind::String, changed)
}

fn part(string: Datum<'_>, range: Range<usize>) -> Datum<'_> {
    match string.text {
        Text::Borrowed(text) => Datum::new(Kind::String, &text[range]),
        Text::Owned(text) => Datum::new(Kind::String, text[range].to_vec()),
    }
}

pub(super) fn trim<'a>(arguments: &mut [Datum<'a>], _: &mut Scope<'_>) -> Result<Datum<'a>> {
    let text = &*arguments[0].text;
    let first = text.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    let start = first.len() - first.trim_start().len();
    let last = text[start..].utf8_chunks().last().filter(|chunk| chunk.invalid().is_empty());
    let blanks = last.map_or(0, |last| last.valid().len() - last.valid().trim_end().len());
    let end = text.len() - blanks;
    Ok(part(take(arguments), start..end))
}

/// Where each character starts, and then the end.
fn starts(text: &[u8]) -> impl Iterator<Item = usize> {
    (0..=text.len()).filter(|&at| text.get(at).is_none_or(|&byte| starts_char(byte)))
}

/// A negative start counts from the end.
pub(super) fn substr<'a>(arguments: &mut [Datum<'a>], _: &mut Scope<'_>) -> Result<Datum<'a>> {
    let (text, from) = (&*arguments[0].text, integer(&arguments[1])?);
    let length = u64::try_from(arguments.get(2).map_or(Ok(i64::MAX), integer)?)
        .map_err(|_| refusal("the length is negative"))?;
    let from =
        u64::try_from(from).unwrap_or_else(|_| count_chars(text).saturating_add_signed(from));
    let offset = |text: &[u8], characters: u64| {
        usize::try_from(characters).ok().and_then(|it| starts(text).nth(it)).unwrap_or(text.len())
    };
    let start = offset(text, from);
    let end = start + offset(&text[start..], length);
    Ok(part(take(arguments), start..end))
}

/// An empty separator gives the characters.
pub(super) fn split<'a>(arguments: &mut [Datum<'a>], _: &mut Scope<'_>) -> Result<Datum<'a>> {
    let (text, by, mut start) = (&*arguments[0].text, &*arguments[1].text, 0);
    let piece = |end: usize| {
        Datum::new(Kind::String, &text[std::mem::replace(&mut start, end + by.len())..end])
    };
    match by {
        [] => Datum::list(starts(text).skip(1).map(piece)),
        _ => Datum::list(memchr::memmem::find_iter(text, by).chain([text.len()]).map(piece)),
    }
}

fn append(text: &[u8], out: &mut Vec<u8>, scope: &mut Scope<'_>) -> Result<()> {
    scope.budget.spend(text.len())?;
    reserve(out, text.len()).map(|()| out.extend_from_slice(text))
}

/// Entries that are null are passed over.
pub(super) fn join<'a>(arguments: &mut [Datum<'a>], scope: &mut Scope<'_>) -> Result<Datum<'a>> {
    let mut joined = Vec::new();
    arguments[0].look_inside(|list| {
        let entries = list.entries().map(|entry| Datum::of(&entry, Takes::Scalar));
        for (entry, number) in entries.filter(|entry| !entry.is_null()).zip(0..) {
            if !entry.kind.is_scalar() {
                return Err(refusal(format!(
                    "an entry is {}, which has no text to join",
                    entry.kind
                )));
            }
            append(if number > 0 { &arguments[1].text } else { b"" }, &mut joined, scope)?;
            append(&entry.text, &mut joined, scope)?;
        }
        Ok(())
    })?;
    Ok(Datum::new(Kind::String, joined))
}

pub(super) fn concat<'a>(arguments: &mut [Datum<'a>], scope: &mut Scope<'_>) -> Result<Datum<'a>> {
    let mut joined = Vec::new();
    arguments.iter().try_for_each(|part| append(&part.text, &mut joined, scope))?;
    Ok(Datum::new(Kind::String, joined))
}

/// With `takes_groups`, `$0` to `$9` stand for those groups that the pattern has.
pub(super) fn replace<'a>(
    arguments: &mut [Datum<'a>],
    scope: &mut Scope<'_>,
    takes_groups: bool,
) -> Result<Datum<'a>> {
    let (text, with) = (&*arguments[0].text, &*arguments[2].text);
    let (mut replaced, mut copied) = (Vec::new(), 0);
    let Some(pattern) = scope.pattern else { return Ok(Datum::NULL) };
    pattern.for_each_match(text, |whole, groups| {
        scope.budget.spend(BYTES_A_MATCH)?;
        append(
            &text[std::mem::replace(&mut copied, whole.end)..whole.start],
            &mut replaced,
            scope,
        )?;
        let mut written = 0;
        for at in memchr::memchr_iter(b'$', with).filter(|_| takes_groups) {
            let number = with.get(at + 1).and_then(|&digit| char::from(digit).to_digit(10));
            if let Some(number) = number.map(|it| it as usize).filter(|&it| it < groups.group_len())
            {
                append(&with[std::mem::replace(&mut written, at + 2)..at], &mut replaced, scope)?;
                append(
                    groups.get_group(number).map_or(b"", |span| &text[span]),
                    &mut replaced,
                    scope,
                )?;
            }
        }
        append(&with[written..], &mut replaced, scope).map(|()| true)
    })?;
    append(&text[copied..], &mut replaced, scope)?;
    Ok(Datum::new(Kind::String, replaced))
}

pub(super) fn extract<'a>(arguments: &mut [Datum<'a>], scope: &mut Scope<'_>) -> Result<Datum<'a>> {
    let mut found = None;
    let Some(pattern) = scope.pattern else { return Ok(Datum::NULL) };
    pattern.for_each_match(&arguments[0].text, |_, groups| {
        found = groups.get_group(usize::from(groups.group_len() > 1));
        Ok(false)
    })?;
    Ok(found.map_or(Datum::NULL, |span| part(take(arguments), span.range())))
}
