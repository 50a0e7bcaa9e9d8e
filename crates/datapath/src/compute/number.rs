//! Exact decimal arithmetic.

use std::io::Write;

use num_bigint::BigInt;
use num_rational::Ratio;
use num_traits::{Signed, ToPrimitive, Zero};

use super::{Datum, refusal};
use crate::error::quoted;
use crate::model::decimal::is_non_finite;
use crate::{Error, ErrorKind, Kind, Result};

/// How many digits a number may have on each side of its point, when it is written out. The exact
/// value of any float has fewer.
pub(crate) const MOST_DIGITS: i64 = 1100;
/// A result that would start or end with more zeros gets an exponent.
const MOST_ZEROS: usize = 21;

/// `units` times ten to the power of minus `scale`. So 12.50 keeps both its decimals.
#[derive(Debug, Clone)]
pub(crate) struct Exact {
    units: Units,
    scale: i32,
}

#[derive(Debug, Clone)]
enum Units {
    Small(i128),
    Big(Box<BigInt>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

/// A number of up to 17 digits without an exponent, as most are: its units, and its scale in the low
/// bits. Minus zero is none, since it would lose its sign.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Short(pub(crate) i64);

impl Short {
    const SCALE_BITS: u32 = 5;

    #[inline(always)]
    pub(crate) fn parse(text: &[u8]) -> Option<Self> {
        let digits = text.strip_prefix(b"-").unwrap_or(text);
        let (mut units, mut scale) = (0, 0);
        if digits.len() > 18 {
            return None;
        }
        for (at, &byte) in digits.iter().enumerate() {
            match byte {
                b'0'..=b'9' => units = units * 10 + i64::from(byte - b'0'),
                b'.' => scale = (digits.len() - at - 1) as i64,
                _ => return None,
            }
        }
        let is_negative = digits.len() < text.len();
        (units < 10_i64.pow(17) && !(is_negative && units == 0))
            .then(|| Self((if is_negative { -units } else { units }) << Self::SCALE_BITS | scale))
    }

    #[inline(always)]
    fn parts(self) -> (i128, u32) {
        ((self.0 >> Self::SCALE_BITS).into(), self.0 as u32 % (1 << Self::SCALE_BITS))
    }

    /// Of equal numbers, the one with fewer decimals comes first.
    #[inline]
    pub(crate) fn compare(&self, other: &Self) -> std::cmp::Ordering {
        let ((units, scale), (other_units, other_scale)) = (self.parts(), other.parts());
        if scale == other_scale {
            return self.0.cmp(&other.0);
        }
        (units * 10_i128.pow(other_scale), scale)
            .cmp(&(other_units * 10_i128.pow(scale), other_scale))
    }
}

impl From<Short> for Exact {
    #[inline(always)]
    fn from(short: Short) -> Self {
        let (units, scale) = short.parts();
        Self::new(units, scale as i32)
    }
}

impl Units {
    fn of(big: BigInt) -> Self {
        big.to_i128().map_or_else(|| Self::Big(big.into()), Self::Small)
    }

    fn to_big(&self) -> BigInt {
        match self {
            Self::Small(small) => (*small).into(),
            Self::Big(big) => (**big).clone(),
        }
    }

    #[inline]
    fn combine(
        &self,
        other: &Self,
        small: impl FnOnce(i128, i128) -> Option<i128>,
        big: fn(BigInt, BigInt) -> BigInt,
    ) -> Self {
        match (self, other) {
            (&Self::Small(ours), &Self::Small(theirs))
                if let Some(result) = small(ours, theirs) =>
            {
                Self::Small(result)
            }
            _ => Self::of(big(self.to_big(), other.to_big())),
        }
    }

    fn times(&self, other: &Self) -> Self {
        self.combine(other, i128::checked_mul, |ours, theirs| ours * theirs)
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        self.combine(other, i128::checked_add, |ours, theirs| ours + theirs)
    }

    fn power_of_ten(power: u32) -> Self {
        10_i128
            .checked_pow(power)
            .map_or_else(|| Self::of(BigInt::from(10).pow(power)), Self::Small)
    }

    /// The quotient, cut towards zero, and the remainder. `other` must not be zero.
    fn divide(&self, other: &Self) -> (Self, Self) {
        (
            self.combine(other, i128::checked_div, |ours, theirs| ours / theirs),
            self.combine(other, i128::checked_rem, |ours, theirs| ours % theirs),
        )
    }

    fn sign(&self) -> i128 {
        match self {
            Self::Small(small) => small.signum(),
            Self::Big(big) => {
                if big.is_negative() {
                    -1
                } else {
                    i128::from(!big.is_zero())
                }
            }
        }
    }
}

impl Exact {
    #[inline]
    pub(crate) fn new(units: i128, scale: i32) -> Self {
        Self { units: Units::Small(units), scale }
    }

    /// `text` must be the spelling of a number.
    #[inline]
    pub(crate) fn parse(text: &[u8]) -> Result<Self> {
        Short::parse(text).map_or_else(|| Self::parse_any(text), |short| Ok(short.into()))
    }

    #[inline(never)]
    fn parse_any(text: &[u8]) -> Result<Self> {
        if is_non_finite(text) {
            return Err(refusal(format!("{} is no finite number", quoted(text))));
        }
        let spelling = str::from_utf8(text).unwrap_or_default();
        let (mantissa, exponent) = spelling.split_once(['e', 'E']).unwrap_or((spelling, "0"));
        let (integer, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let whole_digits = integer.trim_start_matches(['-', '0']).len();
        let length = whole_digits + fraction.len();
        let scale = exponent.parse::<i32>().map(|it| fraction.len() as i64 - i64::from(it));
        let fits = |scale: &i64| *scale <= MOST_DIGITS && length as i64 - scale <= MOST_DIGITS;
        let scale = scale.ok().filter(fits).ok_or_else(|| too_long(text))?;
        let digits = [integer, fraction].concat();
        let units = digits.parse().map(Units::Small).or_else(|_| digits.parse().map(Units::of));
        Ok(Self { units: units.map_err(|_| too_long(text))?, scale: scale as i32 })
    }

    /// About how many bytes it takes beyond its own size, in a sum with any other.
    #[inline]
    pub(crate) fn width(&self) -> usize {
        let digits = if let Units::Big(big) = &self.units { big.bits() as usize / 8 } else { 0 };
        digits + self.scale.unsigned_abs() as usize
    }

    /// Its units at a `scale` that is no less than its own.
    #[inline]
    fn units_at(&self, scale: i32) -> Units {
        match scale.abs_diff(self.scale) {
            0 => self.units.clone(),
            more => self.units.times(&Units::power_of_ten(more)),
        }
    }

    #[inline(always)]
    pub(crate) fn add(&mut self, other: &Self) {
        match (&mut self.units, &other.units) {
            (Units::Small(ours), Units::Small(theirs))
                if self.scale == other.scale
                    && let Some(sum) = ours.checked_add(*theirs) =>
            {
                *ours = sum
            }
            _ => self.add_any(other),
        }
    }

    #[inline(never)]
    fn add_any(&mut self, other: &Self) {
        let scale = self.scale.max(other.scale);
        *self = Self { units: self.units_at(scale).plus(&other.units_at(scale)), scale };
    }

    pub(crate) fn apply(mut self, operator: Arithmetic, other: &Self) -> Result<Self> {
        let scale = self.scale.max(other.scale);
        match operator {
            Arithmetic::Add => self.add(other),
            Arithmetic::Subtract => self.add(&other.clone().negated()),
            Arithmetic::Multiply => {
                self =
                    Self { units: self.units.times(&other.units), scale: self.scale + other.scale }
            }
            _ if other.units.sign() == 0 => return Err(refusal("this divides by zero")),
            Arithmetic::Divide => return self.divided_by(other),
            Arithmetic::Remainder => {
                self = Self { units: self.units_at(scale).divide(&other.units_at(scale)).1, scale }
            }
        }
        // A long chain of products must not grow without end.
        if self.width() > MOST_DIGITS as usize / 4 {
            Self::parse(&self.to_datum().text)
        } else {
            Ok(self)
        }
    }

    /// The nearest float, as its shortest decimal.
    fn divided_by(&self, other: &Self) -> Result<Self> {
        const EXACT_IN_FLOAT: u128 = 1 << f64::MANTISSA_DIGITS;
        let scale = self.scale.max(other.scale);
        let quotient = match (self.units_at(scale), other.units_at(scale)) {
            (Units::Small(ours), Units::Small(theirs))
                if ours.unsigned_abs().max(theirs.unsigned_abs()) <= EXACT_IN_FLOAT =>
            {
                Some(ours as i64 as f64 / theirs as i64 as f64)
            }
            (ours, theirs) => Ratio::new_raw(ours.to_big(), theirs.to_big()).to_f64(),
        };
        let quotient = quotient.filter(|it| it.is_finite()).ok_or_else(|| {
            Error::new(ErrorKind::LimitExceeded, "the quotient is beyond the largest float")
        })?;
        let mut shortest = zmij::Buffer::new();
        let shortest = shortest.format_finite(quotient);
        Self::parse(shortest.strip_suffix(".0").unwrap_or(shortest).as_bytes())
    }

    fn negated(self) -> Self {
        Self { units: self.units.times(&Units::Small(-1)), ..self }
    }

    pub(crate) fn abs(self) -> Self {
        if self.units.sign() < 0 { self.negated() } else { self }
    }

    /// With `places` decimals at most. `step` is given the sign of what is cut off and whether that
    /// is a half or more, and tells what to add to the last digit.
    pub(crate) fn cut_to(self, places: i32, step: fn(i128, bool) -> i128) -> Self {
        if self.scale <= places {
            return self;
        }
        let unit = Units::power_of_ten(self.scale.abs_diff(places));
        let (kept, rest) = self.units.divide(&unit);
        let is_half = rest.plus(&rest).divide(&unit).0.sign() != 0;
        Self { units: kept.plus(&Units::Small(step(rest.sign(), is_half))), scale: places }
    }

    /// The largest integer that is not above it times ten to the `power`, if that fits.
    pub(crate) fn floor_at(self, power: i32) -> Option<i128> {
        match self.cut_to(power, |sign, _| sign.min(0)).units_at(power) {
            Units::Small(small) => Some(small),
            Units::Big(_) => None,
        }
    }

    /// Its value, if that is whole and fits.
    pub(crate) fn to_integer(&self) -> Option<i128> {
        let below = self.clone().floor_at(0)?;
        (self.clone().negated().floor_at(0)?.checked_neg()? == below).then_some(below)
    }

    pub(crate) fn to_datum(&self) -> Datum<'static> {
        let (mut small, big);
        let digits = match &self.units {
            Units::Small(units) => {
                small = itoa::Buffer::new();
                small.format(units.unsigned_abs()).as_bytes()
            }
            Units::Big(units) => {
                big = units.magnitude().to_string();
                big.as_bytes()
            }
        };
        let (sign, places) = (self.units.sign(), self.scale.unsigned_abs() as usize);
        let mut text = Vec::with_capacity(digits.len() + MOST_ZEROS + 3);
        text.extend((sign < 0).then_some(b'-'));
        let zeros = |count| std::iter::repeat_n(b'0', count);
        match digits.len().checked_sub(places) {
            _ if self.scale <= 0 && (sign == 0 || places <= MOST_ZEROS) => {
                text.extend_from_slice(digits);
                text.extend(zeros(if sign == 0 { 0 } else { places }));
            }
            Some(point @ 1..) if self.scale > 0 => {
                text.extend_from_slice(&digits[..point]);
                text.push(b'.');
                text.extend_from_slice(&digits[point..]);
            }
            _ if self.scale > 0 && places - digits.len() <= MOST_ZEROS => {
                text.extend(b"0.".iter().copied().chain(zeros(places - digits.len())));
                text.extend_from_slice(digits);
            }
            _ => {
                text.push(digits[0]);
                text.extend(b".".iter().chain(&digits[1..]).filter(|_| digits.len() > 1));
                // Writing to a vector cannot fail.
                _ = write!(text, "e{}", digits.len() as i64 - 1 - i64::from(self.scale));
            }
        }
        Datum::new(Kind::Number, text)
    }
}

#[cold]
fn too_long(text: &[u8]) -> Error {
    let why = format!(
        "arithmetic takes numbers of up to {MOST_DIGITS} digits on each side of the point, and {} has more when it is written out",
        quoted(text)
    );
    Error::new(ErrorKind::LimitExceeded, why)
}
