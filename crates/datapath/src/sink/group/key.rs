//! The values by which a match is grouped.

use std::io::Write;

use crate::engine::Selected;
use crate::model::decimal::Decimal;
use crate::model::{Kind, packed};
use crate::plan::Target;
use crate::tape::TapeNode;

/// The values of one match, packed.
#[derive(Default)]
pub(super) struct GroupKey {
    /// Equal values share this.
    pub(super) identity: Vec<u8>,
    /// Empty unless a number is not spelled as in the identity.
    pub(super) spelling: Vec<u8>,
}

impl GroupKey {
    #[inline]
    pub(super) fn read<'a, N: TapeNode<'a>>(
        &mut self,
        value: &Selected<'a, N>,
        targets: &[Target],
    ) {
        let mut is_respelled = false;
        let mut respell = |number: &[u8]| shared_spelling(number).inspect(|_| is_respelled = true);
        pack_columns(value, targets, &mut respell, &mut self.identity);
        self.spelling.clear();
        if is_respelled {
            pack_columns(value, targets, &mut |_| None, &mut self.spelling);
        }
    }
}

/// What a target has not reached is null. Of a match that is not trimmed, only `.` reaches anything.
#[inline]
fn pack_columns<'a, N: TapeNode<'a>>(
    value: &Selected<'a, N>,
    targets: &[Target],
    respell: &mut impl FnMut(&[u8]) -> Option<Vec<u8>>,
    out: &mut Vec<u8>,
) {
    out.clear();
    let null = |out: &mut Vec<u8>| packed::scalar(Kind::Null, b"null", out);
    let Some(columns) = value.columns() else {
        for is_itself in targets
            .iter()
            .map(|target| target.key.is_itself())
            .chain(targets.is_empty().then_some(true))
        {
            if is_itself { packed::pack(value, respell, out) } else { null(out) }
        }
        return;
    };
    let mut next = 0;
    for (column, value) in columns {
        (next..column).for_each(|_| null(out));
        packed::pack(&value, respell, out);
        next = column + 1;
    }
    (next..targets.len()).for_each(|_| null(out));
}

/// The spelling that all numbers of this value share, unless `number` is that already.
fn shared_spelling(number: &[u8]) -> Option<Vec<u8>> {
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
