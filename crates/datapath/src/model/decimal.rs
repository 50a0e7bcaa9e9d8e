//! The grammar of JSON numbers, and their exact order.

use std::borrow::Cow;
use std::cmp::Ordering;

/// The parts of a valid JSON number.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Decimal<'a> {
    negative: bool,
    integer: &'a [u8],
    fraction: &'a [u8],
    exponent_negative: bool,
    exponent: &'a [u8],
}

impl<'a> Decimal<'a> {
    pub(crate) fn parse(text: &'a [u8]) -> Option<Self> {
        Self::parse_prefix(text).filter(|(_, rest)| rest.is_empty()).map(|(number, _)| number)
    }

    /// The number that starts `text`, and what follows it.
    #[inline]
    pub(crate) fn parse_prefix(text: &'a [u8]) -> Option<(Self, &'a [u8])> {
        let negative = text.first() == Some(&b'-');
        let (integer, mut rest) = digits(&text[usize::from(negative)..])?;
        if integer.len() > 1 && integer[0] == b'0' {
            return None;
        }
        let mut number =
            Self { negative, integer, fraction: &[], exponent_negative: false, exponent: &[] };
        if let [b'.', tail @ ..] = rest {
            (number.fraction, rest) = digits(tail)?;
        }
        if let [b'e' | b'E', tail @ ..] = rest {
            number.exponent_negative = tail.first() == Some(&b'-');
            let signed = matches!(tail.first(), Some(b'+' | b'-'));
            (number.exponent, rest) = digits(&tail[usize::from(signed)..])?;
        }
        Some((number, rest))
    }

    /// The sign and magnitude, if the value is whole and fits.
    pub(crate) fn whole(&self) -> Option<(bool, u128)> {
        let Some((mut significant, point)) = self.normalized() else {
            return Some((self.negative, 0));
        };
        let length = point + exponent_gap(self, &Self { exponent: &[], ..*self });
        let mut magnitude = 0u128;
        // The first digit is not zero, so a huge length soon overflows.
        for _ in 0..length {
            let digit = significant.next().unwrap_or(b'0') - b'0';
            magnitude = magnitude.checked_mul(10)?.checked_add(digit.into())?;
        }
        significant.all(|digit| digit == b'0').then_some((self.negative, magnitude))
    }

    /// The digits from the first that is not zero, and how many of them stand before the point.
    fn normalized(&self) -> Option<(impl Iterator<Item = u8> + 'a, i128)> {
        let all = self.integer.iter().chain(self.fraction).copied();
        let zeros = all.clone().position(|digit| digit != b'0')?;
        Some((all.skip(zeros), self.integer.len() as i128 - zeros as i128))
    }

    fn compare(&self, other: &Self) -> Ordering {
        let (ours, theirs) = (self.normalized(), other.normalized());
        let sign = |zero: bool, negative: bool| i8::from(!zero) * if negative { -1 } else { 1 };
        let by_sign =
            sign(ours.is_none(), self.negative).cmp(&sign(theirs.is_none(), other.negative));
        let (Ordering::Equal, Some((mut ours, our_point)), Some((mut theirs, their_point))) =
            (by_sign, ours, theirs)
        else {
            return by_sign;
        };
        let mut order = (our_point + exponent_gap(self, other)).cmp(&their_point);
        while order.is_eq() {
            match (ours.next(), theirs.next()) {
                (None, None) => break,
                (ours, theirs) => order = ours.unwrap_or(b'0').cmp(&theirs.unwrap_or(b'0')),
            }
        }
        if self.negative { order.reverse() } else { order }
    }
}

#[inline]
fn digits(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let count = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
    (count > 0).then(|| text.split_at(count))
}

/// One exponent less the other, held at a bound that no count of digits can offset.
fn exponent_gap(ours: &Decimal<'_>, theirs: &Decimal<'_>) -> i128 {
    const BOUND: i128 = 1 << 100;
    let digit = |number: &Decimal<'_>, place: usize| {
        let digit =
            number.exponent.iter().rev().nth(place).map_or(0, |digit| i128::from(digit - b'0'));
        if number.exponent_negative { -digit } else { digit }
    };
    (0..ours.exponent.len().max(theirs.exponent.len())).rev().fold(0, |gap, place| {
        (gap * 10 + digit(ours, place) - digit(theirs, place)).clamp(-BOUND, BOUND)
    })
}

/// Whether this is one of the three words that Python writes for floats outside JSON.
pub(crate) fn is_non_finite(text: &[u8]) -> bool {
    matches!(text, b"NaN" | b"Infinity" | b"-Infinity")
}

/// The order of two numbers by value; none if either is `NaN` or no number.
#[inline]
pub(crate) fn compare(ours: &[u8], theirs: &[u8]) -> Option<Ordering> {
    match (short_natural(ours), short_natural(theirs)) {
        (Some(ours), Some(theirs)) => Some(ours.cmp(&theirs)),
        _ => compare_any(ours, theirs),
    }
}

/// A number's nearest float, which settles most comparisons.
#[derive(Clone, Copy)]
pub(crate) struct Rounded {
    float: f64,
    is_exact: bool,
}

impl Rounded {
    #[inline]
    pub(crate) fn near(float: f64) -> Self {
        Self { float, is_exact: false }
    }

    #[inline]
    pub(crate) fn of_integer(integer: i64) -> Self {
        Self {
            float: integer as f64,
            is_exact: integer.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS,
        }
    }

    #[inline]
    pub(crate) fn parse(text: &str) -> Option<Self> {
        text.parse().map(Self::of_integer).or_else(|_| text.parse().map(Self::near)).ok()
    }

    /// The order of the two numbers. None if rounding may have made them equal.
    #[inline]
    pub(crate) fn order(self, other: Self) -> Option<Ordering> {
        let order = self.float.partial_cmp(&other.float)?;
        (order.is_ne() || (self.is_exact && other.is_exact)).then_some(order)
    }
}

/// A number of a query, ready to be compared with many.
#[derive(Debug, Clone)]
pub(crate) struct Constant {
    text: Box<[u8]>,
    natural: Option<u64>,
}

impl Constant {
    /// `text` must be a number of JSON.
    pub(crate) fn new(text: &[u8]) -> Self {
        Self { text: text.into(), natural: short_natural(text) }
    }

    /// The order of `number` beside this, as [`compare`] gives it.
    #[inline(always)]
    pub(crate) fn order_of(&self, number: &[u8]) -> Option<Ordering> {
        match (short_natural(number), self.natural) {
            (Some(theirs), Some(ours)) => Some(theirs.cmp(&ours)),
            _ => compare_any(number, &self.text),
        }
    }
}

/// A number as people write one, such as `09`, `.5` or `+3`, in the spelling of JSON.
pub(crate) fn as_typed(text: &[u8]) -> Option<Cow<'_, [u8]>> {
    let text = text.trim_ascii();
    if Decimal::parse(text).is_some() {
        return Some(text.into());
    }
    let (sign, rest): (&[u8], _) = match text {
        [b'-', rest @ ..] => (b"-", rest),
        [b'+', rest @ ..] | rest => (b"", rest),
    };
    let (integer, rest) = digits(rest).unwrap_or((b"", rest));
    let (fraction, exponent) = match rest {
        [b'.', rest @ ..] => digits(rest).unwrap_or((b"", rest)),
        rest => (&b""[..], rest),
    };
    if (integer.is_empty() && fraction.is_empty()) || !matches!(exponent, [] | [b'e' | b'E', ..]) {
        return None;
    }
    let integer = &integer[integer.iter().take_while(|&&digit| digit == b'0').count()..];
    let zero: &[u8] = if integer.is_empty() { b"0" } else { b"" };
    let point: &[u8] = if fraction.is_empty() { b"" } else { b"." };
    let number = [sign, zero, integer, point, fraction, exponent].concat();
    Decimal::parse(&number).is_some().then_some(number.into())
}

/// The value of a few digits alone, which is what most numbers are.
#[inline]
fn short_natural(text: &[u8]) -> Option<u64> {
    if matches!(text, [] | [b'0', _, ..]) || text.len() > 19 {
        return None;
    }
    text.iter().try_fold(0, |number, digit| {
        digit.is_ascii_digit().then(|| number * 10 + u64::from(digit - b'0'))
    })
}

fn compare_any(ours: &[u8], theirs: &[u8]) -> Option<Ordering> {
    fn ranked(text: &[u8]) -> Option<(i8, Option<Decimal<'_>>)> {
        match text {
            b"Infinity" => Some((1, None)),
            b"-Infinity" => Some((-1, None)),
            _ => Some((0, Some(Decimal::parse(text)?))),
        }
    }
    Some(match (ranked(ours)?, ranked(theirs)?) {
        ((_, Some(ours)), (_, Some(theirs))) => ours.compare(&theirs),
        ((ours, _), (theirs, _)) => ours.cmp(&theirs),
    })
}
