//! The arithmetic of a `count` attribute. Its operands come from the input, so none of it panics.

use core::ops::{Add, BitAnd, Div, Mul, Rem, Shl, Shr, Sub};

use super::Fault;
use crate::{Error, Integer};

/// An integer, or `None` after a step that has no result.
#[derive(Debug, Clone, Copy)]
pub struct Count(Option<i128>);

impl Count {
    #[inline]
    pub fn of<V: Integer>(value: V) -> Self {
        let number = V::widen(value).cast_signed();
        Self((V::IS_SIGNED || number >= 0).then_some(number))
    }

    #[inline]
    pub(super) fn get(self, position: usize) -> Result<usize, Error> {
        let count = self.0.and_then(|count| usize::try_from(count).ok());
        count.ok_or_else(|| Fault::InvalidCount.at(position))
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident $step:expr;)*) => {$(
        impl $trait for Count {
            type Output = Self;

            #[inline]
            fn $method(self, other: Self) -> Self {
                let step: fn(i128, i128) -> Option<i128> = $step;
                Self(self.0.zip(other.0).and_then(|(left, right)| step(left, right)))
            }
        }
    )*};
}

operators! {
    Add add i128::checked_add;
    Sub sub i128::checked_sub;
    Mul mul i128::checked_mul;
    Div div i128::checked_div;
    Rem rem i128::checked_rem;
    BitAnd bitand |left, right| Some(left & right);
    Shl shl |left, right| left.checked_mul(2_i128.checked_pow(right.try_into().ok()?)?);
    Shr shr |left, right| left.checked_shr(right.try_into().ok()?);
}
