//! All the numbers of a group, for exact percentiles.

use std::cmp::Ordering;

use super::kept::BYTES_A_VALUE;
use crate::compute::{Datum, Exact, Short};
use crate::error::limits::reserve;
use crate::model::decimal;
use crate::{Kind, Result};

#[derive(Debug, Default)]
pub(super) struct Ranks {
    short: Vec<Short>,
    /// The spellings of the others.
    long: Vec<Box<[u8]>>,
}

fn spelled(short: Short) -> Datum<'static> {
    Exact::from(short).to_datum()
}

impl Ranks {
    /// Tells what the number counts for.
    #[inline(always)]
    pub(super) fn add_short(&mut self, number: Short) -> Result<usize> {
        reserve(&mut self.short, 1)?;
        self.short.push(number);
        Ok(size_of::<Short>())
    }

    /// The same for any other number.
    pub(super) fn add_long(&mut self, number: &[u8]) -> usize {
        self.long.push(number.into());
        BYTES_A_VALUE + number.len()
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
            return spelled(*short.select_nth_unstable_by(rank, Short::compare).1);
        }
        let compare =
            |one: &[u8], other: &[u8]| decimal::compare(one, other).unwrap_or(Ordering::Equal);
        short.sort_unstable_by(Short::compare);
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
