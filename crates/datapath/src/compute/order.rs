//! Keys whose bytes are in the order of their values.
//!
//! No key is the start of another, so several can stand end to end, and to invert a key's bytes
//! turns its order round.

use super::Datum;
use crate::error::limits::reserve;
use crate::error::quoted;
use crate::{Error, ErrorKind, Kind, Result};

/// The first byte of each key. Inverted, they all still come before [`NULL`].
#[repr(u8)]
enum Class {
    False = 1,
    True,
    NegativeInfinity,
    Negative,
    Zero,
    Positive,
    Infinity,
    NotANumber,
    String,
    Container,
}

const NULL: u8 = 0xFF;

/// Appends the key of `value`. Null comes last in both directions.
#[inline]
pub(crate) fn write(value: &Datum<'_>, is_descending: bool, out: &mut Vec<u8>) -> Result<()> {
    reserve(out, value.text.len() + 24)?;
    let start = out.len();
    match (value.kind, &*value.text) {
        (Kind::Null, _) => {
            out.push(NULL);
            return Ok(());
        }
        (Kind::Bool, word) => {
            out.push(if word == b"true" { Class::True } else { Class::False } as u8)
        }
        (Kind::Number, b"-Infinity") => out.push(Class::NegativeInfinity as u8),
        (Kind::Number, b"Infinity") => out.push(Class::Infinity as u8),
        (Kind::Number, b"NaN") => out.push(Class::NotANumber as u8),
        (Kind::Number, number) => write_number(number, out)?,
        (kind, text) => {
            out.push(if kind == Kind::String { Class::String } else { Class::Container } as u8);
            // UTF-8 sorts by code point and has no byte 0xFF, so one more leaves zero for the end.
            out.extend(text.iter().map(|byte| byte.saturating_add(1)));
            out.push(0);
        }
    }
    if is_descending {
        invert(&mut out[start..]);
    }
    Ok(())
}

#[inline]
fn invert(key: &mut [u8]) {
    key.iter_mut().for_each(|byte| *byte = !*byte);
}

/// A number is its sign, the place of its point, and its digits in pairs.
#[inline]
fn write_number(number: &[u8], out: &mut Vec<u8>) -> Result<()> {
    let unsigned = number.strip_prefix(b"-").unwrap_or(number);
    let (mantissa, exponent) = unsigned
        .split_at(unsigned.iter().position(|byte| byte | 0x20 == b'e').unwrap_or(unsigned.len()));
    let is_significant = |byte: &u8| *byte > b'0';
    let (Some(first), Some(last)) =
        (mantissa.iter().position(is_significant), mantissa.iter().rposition(is_significant))
    else {
        out.push(Class::Zero as u8);
        return Ok(());
    };
    let point = mantissa.iter().position(|&byte| byte == b'.').unwrap_or(mantissa.len());
    let mut place = point as i64 - first as i64 + i64::from(first > point);
    if let [_, exponent @ ..] = exponent {
        let exponent = str::from_utf8(exponent).ok().and_then(|it| it.parse::<i64>().ok());
        place = exponent.and_then(|it| it.checked_add(place)).ok_or_else(|| {
            let why = format!(
                "the exponent of {} is beyond 64 bits, and cannot be put in order",
                quoted(number)
            );
            Error::new(ErrorKind::LimitExceeded, why)
        })?;
    }
    let is_negative = unsigned.len() < number.len();
    out.push(if is_negative { Class::Negative } else { Class::Positive } as u8);
    let start = out.len();
    match place {
        -126..=126 => out.push((place + 128) as u8),
        _ => {
            out.push(if place < 0 { 0 } else { 0xFF });
            out.extend_from_slice(&place.to_be_bytes());
        }
    }
    let mut digits =
        mantissa[first..=last].iter().filter(|&&byte| byte != b'.').map(|digit| digit - b'0');
    while let Some(high) = digits.next() {
        out.push(1 + 10 * high + digits.next().unwrap_or(0));
    }
    out.push(0);
    if is_negative {
        invert(&mut out[start..]);
    }
    Ok(())
}
