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
#[inline(always)]
pub(crate) fn write(value: &Datum<'_>, is_descending: bool, out: &mut Vec<u8>) -> Result<()> {
    if value.kind == Kind::Number
        && let Some((key, length)) = of_short_integer(&value.text)
    {
        reserve(out, size_of::<u128>())?;
        let end = out.len() + length;
        out.extend_from_slice(&(if is_descending { !key } else { key }).to_be_bytes());
        out.truncate(end);
        return Ok(());
    }
    write_any(value, is_descending, out)
}

/// What [`write_number`] makes of the commonest numbers, from the high byte on, and its length.
#[inline(always)]
fn of_short_integer(number: &[u8]) -> Option<(u128, usize)> {
    if !(1..=16).contains(&number.len()) {
        return None;
    }
    let mut digits = 0_u64;
    for &byte in number {
        digits = digits << 4 | u64::from(byte.is_ascii_digit().then_some(byte & 0xF)?);
    }
    // Zero has a class of its own.
    let digits = std::num::NonZero::new(digits << (64 - 4 * number.len()))?;
    let unused = digits.trailing_zeros() & !3;
    let halves = digits.get() + (0x1111_1111_1111_1111 << unused);
    let opening = (Class::Positive as u128) << 8 | (128 + number.len() as u128);
    Some((opening << 112 | u128::from(halves) << 48, 3 + (64 - unused as usize) / 8))
}

#[inline(never)]
fn write_any(value: &Datum<'_>, is_descending: bool, out: &mut Vec<u8>) -> Result<()> {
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

/// A number is its sign, the place of its point, and its digits. Each is half a byte and one
/// more than its value, so that zero is left for the end.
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
        mantissa[first..=last].iter().filter(|&&byte| byte != b'.').map(|digit| digit - b'0' + 1);
    loop {
        let (high, low) = (digits.next().unwrap_or(0), digits.next().unwrap_or(0));
        out.push(high << 4 | low);
        if low == 0 {
            break;
        }
    }
    if is_negative {
        invert(&mut out[start..]);
    }
    Ok(())
}
