//! All the numbers of a group, for exact percentiles.

use std::cmp::Ordering;

use super::kept::BYTES_A_VALUE;
use crate::compute::{Datum, Exact};
use crate::error::limits::reserve;
use crate::model::decimal;
use crate::{Kind, Result};

const SCALE_BITS: u32 = 5;

#[derive(Debug, Default)]
pub(super) struct Ranks {
    /// Most numbers: their units, and their scale in the low bits.
    short: Vec<i64>,
    /// The spellings of the others.
    long: Vec<Box<[u8]>>,
}

#[inline]
fn parts(short: i64) -> (i128, u32) {
    ((short >> SCALE_BITS).into(), short as u32 % (1 << SCALE_BITS))
}

/// Of equal numbers, the one with fewer decimals comes first.
#[inline]
fn compare_short(one: &i64, other: &i64) -> Ordering {
    let ((units, scale), (other_units, other_scale)) = (parts(*one), parts(*other));
    if scale == other_scale {
        return one.cmp(other);
    }
    (units * 10_i128.pow(other_scale), scale).cmp(&(other_units * 10_i128.pow(scale), other_scale))
}

fn spelled(short: i64) -> Datum<'static> {
    let (units, scale) = parts(short);
    Exact::new(units, scale as i32).to_datum()
}

impl Ranks {
    /// Tells what the number counts for.
    #[inline]
    pub(super) fn add(&mut self, number: &[u8]) -> Result<usize> {
        match Exact::parse_short(number) {
            // Zero would lose its sign.
            Some((units, scale)) if units != 0 || number[0] != b'-' => {
                reserve(&mut self.short, 1)?;
                self.short.push(units << SCALE_BITS | i64::from(scale));
                Ok(size_of::<i64>())
            }
            _ => {
                self.long.push(number.into());
                Ok(BYTES_A_VALUE + number.len())
            }
        }
    }

    pub(super) fn append(&mut self, mut other: Self) {
        self.short.append(&mut other.short);
        self.long.append(&mut other.long);
    }

    /// The smallest number with at least `share` hundredths of all at or below it.
    pub(super) fn at(&mut self, share: u8) -> Datum<'static> {
        let Self { short, long } = self;
        let rank =
            ((short.len() + long.len()) as u64 * u64::from(share)).div_ceil(100) as usize - 1;
        if long.is_empty() {
            return spelled(*short.select_nth_unstable_by(rank, compare_short).1);
        }
        let compare =
            |one: &[u8], other: &[u8]| decimal::compare(one, other).unwrap_or(Ordering::Equal);
        short.sort_unstable_by(compare_short);
        long.sort_unstable_by(|one, other| compare(one, other).then_with(|| one.cmp(other)));
        let rank_of = |at: usize| {
            at + short.partition_point(|&it| compare(&spelled(it).text, &long[at]).is_le())
        };
        // How many of the long ones come before that rank.
        let (mut before, mut end) = (0, long.len());
        while before < end {
            let middle = before.midpoint(end);
            (before, end) =
                if rank_of(middle) < rank { (middle + 1, end) } else { (before, middle) };
        }
        match long.get(before).filter(|_| rank_of(before) == rank) {
            Some(number) => Datum::new(Kind::Number, number.to_vec()),
            None => spelled(short[rank - before]),
        }
    }
}
