//! What makes two values the same: strings their text, numbers their value, and objects their
//! members in any order.

use std::io::Write;

use super::Datum;
use crate::Result;
use crate::error::limits::reserve;
use crate::model::decimal::Decimal;
use crate::model::node::{Kind, Name, Node, Text};
use crate::tape::Token;

/// The spelling that all values equal to `value` share, unless it has that already.
#[inline(always)]
pub(crate) fn of(value: &Datum<'_>) -> Result<Option<Datum<'static>>> {
    let shared = match value.kind {
        Kind::Number => of_number(&value.text),
        Kind::Array | Kind::Object => {
            Some(value.look_inside(of_container)?).filter(|it| *it != *value.text)
        }
        _ => None,
    };
    Ok(shared.map(|text| Datum::new(value.kind, text)))
}

pub(crate) fn are_same(ours: &Datum<'_>, theirs: &Datum<'_>) -> Result<bool> {
    Ok(ours.kind == theirs.kind
        && of(ours)?.as_ref().unwrap_or(ours) == of(theirs)?.as_ref().unwrap_or(theirs))
}

/// It keeps its own stack, since scanned text may nest deeper than the call stack allows.
#[inline(never)]
fn of_container(root: Token<'_>) -> Result<Vec<u8>> {
    enum Open<'a> {
        Array(<Token<'a> as Node<'a>>::Entries),
        Object(std::vec::IntoIter<(Text<'a>, Token<'a>)>),
    }
    let (mut out, mut open, mut next) = (Vec::new(), Vec::new(), Some(root));
    loop {
        match next.map(|node| (node.kind(), node)) {
            Some((Kind::Array, array)) => {
                out.push(b'[');
                open.push(Open::Array(array.entries()));
            }
            Some((Kind::Object, object)) => {
                let mut members = Vec::new();
                reserve(&mut members, object.members().count())?;
                members.extend(object.distinct_members().map(|(name, it)| (Name::text(&name), it)));
                members.sort_unstable_by(|one, other| one.0.cmp(&other.0));
                out.push(b'{');
                open.push(Open::Object(members.into_iter()));
            }
            Some((kind, scalar)) => {
                let scalar = Datum::new(kind, scalar.scalar_text());
                of(&scalar)?.as_ref().unwrap_or(&scalar).write(&mut out)?;
            }
            None => {}
        }
        let (child, closer) = match open.last_mut() {
            None => return Ok(out),
            Some(Open::Array(entries)) => (entries.next().map(|entry| (None, entry)), b']'),
            Some(Open::Object(members)) => {
                (members.next().map(|(name, it)| (Some(name), it)), b'}')
            }
        };
        next = child.as_ref().map(|(_, value)| *value);
        let Some((name, _)) = child else {
            open.pop();
            out.push(closer);
            continue;
        };
        out.extend((!matches!(out.last(), Some(b'[' | b'{'))).then_some(b','));
        if let Some(name) = name {
            Datum::new(Kind::String, name).write(&mut out)?;
            out.push(b':');
        }
    }
}

#[inline]
fn of_number(number: &[u8]) -> Option<Vec<u8>> {
    const DIGITS_THAT_FIT: usize = 38;
    let unsigned = number.strip_prefix(b"-").unwrap_or(number);
    if number != b"-0"
        && unsigned.len() <= DIGITS_THAT_FIT
        && unsigned.iter().all(u8::is_ascii_digit)
    {
        return None;
    }
    let mut shared = number[..number.len() - unsigned.len()].to_vec();
    match Decimal::parse(number)?.whole() {
        Some((_, 0)) => shared = b"0".into(),
        Some((_, magnitude)) => write!(shared, "{magnitude}").ok()?,
        None => {
            let unsigned = str::from_utf8(unsigned).ok()?;
            let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
            let (integer, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
            let all = [integer, fraction].concat();
            let digits = all.trim_end_matches('0');
            let shift = integer.len() as i128 - digits.len() as i128;
            let exponent = i128::from(exponent.parse::<i64>().ok()?) + shift;
            write!(shared, "{}e{exponent}", digits.trim_start_matches('0')).ok()?;
        }
    }
    Some(shared)
}
