//! Which types hold the value of a spelled number exactly.

use std::str::FromStr;

use crate::schema::MOST_DIGITS;

/// A finite number as `significand` × 10^`exponent`. Equal numbers have equal digits.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Digits {
    is_negative: bool,
    /// It ends in no zero.
    significand: u128,
    /// How many digits that has.
    pub(crate) count: i64,
    exponent: i64,
}

impl Digits {
    /// None unless `text` is a number as JSON spells it, with at most 38 digits that count.
    pub(crate) fn of(text: &[u8]) -> Option<Self> {
        let unsigned = text.strip_prefix(b"-").unwrap_or(text);
        let (whole, rest) = split_digits(unsigned).filter(|it| !matches!(it.0, [b'0', _, ..]))?;
        let (fraction, rest) =
            if let [b'.', rest @ ..] = rest { split_digits(rest)? } else { (&[][..], rest) };
        let power = match rest {
            [] => 0,
            [b'e' | b'E', b'-', power @ ..] => -magnitude(power)?,
            [b'e' | b'E', b'+', power @ ..] | [b'e' | b'E', power @ ..] => magnitude(power)?,
            _ => return None,
        };
        let (mut significand, mut count, mut zeros) = (0u128, 0, 0);
        for &digit in whole.iter().chain(fraction) {
            if digit == b'0' {
                zeros += i64::from(count > 0);
                continue;
            }
            count += zeros + 1;
            if count > MOST_DIGITS.into() {
                return None;
            }
            significand = significand * 10u128.pow(zeros as u32 + 1) + u128::from(digit - b'0');
            zeros = 0;
        }
        let (is_negative, exponent) =
            (unsigned.len() < text.len(), power + zeros - fraction.len() as i64);
        Some(match count {
            0 => Self::default(),
            _ => Self { is_negative, significand, count, exponent },
        })
    }

    pub(crate) fn before_point(self) -> i64 {
        (self.count + self.exponent).max(0)
    }

    pub(crate) fn after_point(self) -> i64 {
        (-self.exponent).max(0)
    }

    /// The number times 10^`scale`, if that is whole and has at most `digits`.
    pub(crate) fn scaled(self, digits: u8, scale: u8) -> Option<i128> {
        if self.count == 0 {
            return Some(0);
        }
        let shift = u32::try_from(self.exponent + i64::from(scale)).ok();
        let shift = shift.filter(|&shift| self.count + i64::from(shift) <= digits.into())?;
        let size = (self.significand * 10u128.pow(shift)).cast_signed();
        Some(if self.is_negative { -size } else { size })
    }

    /// Whether it is so short that a float of 64 bits is sure to hold it.
    pub(crate) fn is_plain_double(self) -> bool {
        self.count <= 15 && (-306..=308).contains(&(self.count + self.exponent))
    }
}

/// The digits at the start, if there are any, and the rest.
fn split_digits(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let count = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
    (count > 0).then(|| text.split_at(count))
}

/// A power that is far beyond any type's counts as less than it is.
fn magnitude(text: &[u8]) -> Option<i64> {
    let (digits, []) = split_digits(text)? else { return None };
    Some(digits.iter().fold(0, |sum, digit| (sum * 10 + i64::from(digit - b'0')).min(1 << 40)))
}

/// The value of up to 18 plain digits, which is what most numbers are.
#[inline]
pub(crate) fn short_integer(text: &[u8]) -> Option<i64> {
    let digits = text.strip_prefix(b"-").unwrap_or(text);
    if matches!(digits, [] | [b'0', _, ..]) || digits.len() > 18 {
        return None;
    }
    let add = |sum: i64, byte: &u8| {
        Some(byte.wrapping_sub(b'0')).filter(|&it| it < 10).map(|it| sum * 10 + i64::from(it))
    };
    let size = digits.iter().try_fold(0, add)?;
    Some(if digits.len() < text.len() { -size } else { size })
}

#[inline]
pub(crate) fn integer(text: &[u8]) -> Option<i64> {
    short_integer(text).or_else(|| Digits::of(text)?.scaled(19, 0)?.try_into().ok())
}

pub(crate) fn is_spelled_whole(text: &[u8]) -> bool {
    text.iter().all(|&byte| byte.is_ascii_digit() || byte == b'-')
}

pub(crate) fn double(text: &[u8]) -> Option<f64> {
    match Digits::of(text) {
        Some(digits) if digits.is_plain_double() => parse(text),
        _ => float(text),
    }
}

/// The float whose shortest spelling has the value of `text`.
pub(crate) fn float<F: zmij::Float + FromStr + Copy>(text: &[u8]) -> Option<F> {
    let float = parse(text)?;
    let is_exact = matches!(text, b"NaN" | b"Infinity" | b"-Infinity")
        || Digits::of(zmij::Buffer::new().format(float).as_bytes()) == Some(Digits::of(text)?);
    is_exact.then_some(float)
}

fn parse<F: FromStr>(text: &[u8]) -> Option<F> {
    str::from_utf8(text).ok()?.parse().ok()
}
