//! What a search watches for, to learn whether a clause that looks mistaken was meant.

use super::reading::Reading;
use crate::Flags;
use crate::model::decimal::{self, Decimal};
use crate::plan::{Clause, Operator, ValueTest};

/// What to watch for while a clause is tested.
pub(crate) struct ClauseDoubt {
    /// Holds for a value which shows that the clause is meant as it is written.
    pub(crate) as_written: Option<ValueTest>,
    /// The numbers that it compares by spelling.
    pub(crate) numbers: Vec<String>,
    /// A bit for each byte, modulo 64, that another spelling of one of them can start with. It
    /// rules out most numbers at the cost of one shift.
    first_bytes: u64,
    /// Whether they are all plain integers. JSON has no leading zeros, so a different plain integer
    /// then has a different value.
    are_digits: bool,
}

impl ClauseDoubt {
    pub(crate) fn of(clause: &Clause, flags: Flags) -> Self {
        let mut doubt =
            Self { as_written: None, numbers: Vec::new(), first_bytes: 0, are_digits: false };
        let ValueTest::AnyOf(alternatives) = &clause.test else {
            doubt.as_written = Reading::meant(clause).map(|_| match &clause.test {
                // Most strings are greater than ` 10`, so only an equal one shows that the blank
                // was meant.
                ValueTest::String(_, text) => ValueTest::String(Operator::Equal, text.clone()),
                other => other.clone(),
            });
            return doubt;
        };
        if flags.contains(Flags::VALUE_IS_REGEX) {
            return doubt;
        }
        let texts = || alternatives.iter().map(|alternative| alternative.text().to_owned());
        doubt.as_written = Reading::meant(clause).map(|meant| {
            ValueTest::any_of(texts().filter(|text| !meant.has_value(text)).collect())
        });
        doubt.numbers = texts().filter(|text| Decimal::parse(text.as_bytes()).is_some()).collect();
        doubt.are_digits = doubt.numbers.concat().bytes().all(|byte| byte.is_ascii_digit());
        let first_bytes =
            doubt.numbers.iter().filter_map(|number| significant_digits(number.as_bytes()).next());
        doubt.first_bytes = first_bytes.chain(*b"-0").fold(0, |all, byte| all | 1 << (byte % 64));
        doubt
    }

    /// Whether `number`, which the clause does not spell, has the value of one that it does.
    #[inline]
    pub(crate) fn is_respelled_by(&self, number: &[u8]) -> bool {
        // Integers come first, since a column is all integers or not, and its first digits vary.
        !(self.are_digits && is_plain_integer(number))
            && number.first().is_some_and(|byte| self.first_bytes >> (byte % 64) & 1 != 0)
            && self.has_value_of(number)
    }

    #[inline(never)]
    fn has_value_of(&self, number: &[u8]) -> bool {
        self.numbers.iter().map(String::as_bytes).any(|ours| {
            significant_digits(ours)
                .zip(significant_digits(number))
                .all(|(ours, theirs)| ours == theirs)
                && decimal::compare(ours, number).is_some_and(|order| order.is_eq())
        })
    }
}

/// Whether a decimal number has only digits. Its length is hard to predict, so the first four
/// bytes are read without a loop.
#[inline(always)]
fn is_plain_integer(number: &[u8]) -> bool {
    // Every digit has this bit, and no sign, point or `e` does.
    const DIGIT: u8 = 0x10;
    let Some(last) = number.len().checked_sub(1) else { return false };
    let head = (0..4).fold(DIGIT, |all, at| all & number[at.min(last)]);
    let mut rest = number.get(4..).unwrap_or_default().iter();
    head != 0 && rest.all(|byte| byte & DIGIT != 0)
}

/// The digits of a number from the first that is not zero, without its exponent.
fn significant_digits(number: &[u8]) -> impl Iterator<Item = u8> {
    let mantissa = number.iter().copied().take_while(|byte| byte | 0x20 != b'e');
    mantissa.filter(u8::is_ascii_digit).skip_while(|&digit| digit == b'0')
}
