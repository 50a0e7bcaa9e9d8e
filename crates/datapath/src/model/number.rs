//! A number that remembers its spelling.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use super::decimal::Decimal;
use crate::error::quoted;
use crate::{Error, ErrorKind, Result};

/// A JSON number of any size and precision, or `NaN`, `Infinity` or `-Infinity`.
///
/// `==` compares spellings and [`Number::compare`] values. Serde has no spellings, so a number
/// serializes as an integer where it is one and as the nearest `f64` otherwise.
///
/// ```
/// use datapath::Number;
///
/// let (long, short): (Number, Number) = ("1.50".parse()?, "15e-1".parse()?);
/// assert_ne!(long, short);
/// assert_eq!(long.compare(&short), Some(std::cmp::Ordering::Equal));
/// # Ok::<(), datapath::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Number(Box<str>);

/// A number in the narrowest of serde's forms that holds it.
pub(crate) enum Primitive {
    U64(u64),
    I64(i64),
    U128(u128),
    I128(i128),
    F64(f64),
}

impl Primitive {
    pub(crate) fn of(spelling: &str) -> Result<Self> {
        // `-0` is a float, or its sign would be lost.
        if spelling != "-0" {
            let integer = (spelling.parse().map(Self::U64))
                .or_else(|_| spelling.parse().map(Self::I64))
                .or_else(|_| spelling.parse().map(Self::U128))
                .or_else(|_| spelling.parse().map(Self::I128));
            if let Ok(integer) = integer {
                return Ok(integer);
            }
        }
        nearest_f64(spelling).map(Self::F64).ok_or_else(|| too_large(spelling, "a float"))
    }
}

pub(crate) fn too_large(spelling: &str, target: &str) -> Error {
    Error::new(ErrorKind::Conversion, format!("{} is too large for {target}", quoted(spelling)))
}

pub(crate) fn nearest_f64(spelling: &str) -> Option<f64> {
    spelling
        .parse::<f64>()
        .ok()
        .filter(|float| !float.is_infinite() || spelling.ends_with("Infinity"))
}

impl Number {
    pub(crate) fn from_valid(spelling: impl Into<Box<str>>) -> Self {
        Self(spelling.into())
    }

    /// The spelling.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The value, if it is a whole number in range, however it is spelled: `1e3` and `7.0` count.
    pub fn as_i64(&self) -> Option<i64> {
        self.as_i128()?.try_into().ok()
    }

    /// As [`Number::as_i64`].
    pub fn as_u64(&self) -> Option<u64> {
        self.as_u128()?.try_into().ok()
    }

    /// As [`Number::as_i64`].
    pub fn as_i128(&self) -> Option<i128> {
        match Decimal::parse(self.0.as_bytes())?.whole()? {
            (true, magnitude) => 0i128.checked_sub_unsigned(magnitude),
            (false, magnitude) => magnitude.try_into().ok(),
        }
    }

    /// As [`Number::as_i64`].
    pub fn as_u128(&self) -> Option<u128> {
        let (negative, magnitude) = Decimal::parse(self.0.as_bytes())?.whole()?;
        (!negative || magnitude == 0).then_some(magnitude)
    }

    /// The nearest float, unless the number is finite and beyond the largest.
    pub fn as_f64(&self) -> Option<f64> {
        nearest_f64(&self.0)
    }

    /// Compares by value, exactly at any length. `NaN` has no order.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        super::decimal::compare(self.0.as_bytes(), other.0.as_bytes())
    }
}

impl FromStr for Number {
    type Err = Error;

    fn from_str(spelling: &str) -> Result<Self> {
        if Decimal::parse(spelling.as_bytes()).is_some()
            || super::decimal::is_non_finite(spelling.as_bytes())
        {
            Ok(Self::from_valid(spelling))
        } else {
            Err(Error::new(
                ErrorKind::Conversion,
                format!("{} is not a JSON number", quoted(spelling)),
            ))
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

macro_rules! from_integers {
    ($($integer:ty)*) => {$(
        impl From<$integer> for Number {
            fn from(integer: $integer) -> Self {
                Self::from_valid(integer.to_string())
            }
        }
    )*};
}

from_integers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

/// The shortest spelling that reads back as the same float.
impl From<f64> for Number {
    fn from(float: f64) -> Self {
        match float {
            f64::INFINITY => Self::from_valid("Infinity"),
            f64::NEG_INFINITY => Self::from_valid("-Infinity"),
            _ => Self::from_valid(format!("{float:?}")),
        }
    }
}

/// The shortest spelling that reads back as the same float, also by way of an `f64`.
impl From<f32> for Number {
    fn from(float: f32) -> Self {
        let shortest = format!("{float:?}");
        // Rounding twice takes `7.038531e-26` to its neighbour.
        if nearest_f64(&shortest).is_some_and(|wide| wide as f32 == float) {
            Self::from_valid(shortest)
        } else {
            f64::from(float).into()
        }
    }
}
