use std::fmt;
use std::str::FromStr;

use super::SLOTS;
use super::slot::Value;

#[derive(Debug, Clone)]
pub struct Step {
    pub operation: String,
    pub slot: usize,
    pub args: Vec<i64>,
}

impl Step {
    pub(super) fn args(&self) -> Args<'_> {
        Args(self.args.iter())
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.operation, self.slot)?;
        self.args.iter().try_for_each(|arg| write!(f, " {arg}"))
    }
}

impl FromStr for Step {
    type Err = String;

    fn from_str(line: &str) -> Result<Self, String> {
        let parse = || {
            let mut words = line.split(' ');
            let operation = words.next()?.to_owned();
            let slot = words.next()?.parse().ok().filter(|&slot| slot < SLOTS)?;
            let args = words.map(|word| word.parse().ok()).collect::<Option<_>>()?;
            Some(Self { operation, slot, args })
        };
        parse().ok_or_else(|| format!("not a step: {line}"))
    }
}

/// The arguments of a step, taken from left to right.
pub(super) struct Args<'a>(std::slice::Iter<'a, i64>);

impl Args<'_> {
    pub fn number(&mut self) -> i64 {
        *self.0.next().expect("the step has too few arguments")
    }

    /// What is negative in Java lies just below `usize::MAX` here, and is as illegal.
    pub fn size(&mut self) -> usize {
        self.number() as usize
    }

    pub fn sizes<const N: usize>(&mut self) -> [usize; N] {
        std::array::from_fn(|_| self.size())
    }

    pub fn value<V: Value>(&mut self) -> V {
        V::from_bits(self.number())
    }

    /// A length, an increment and a pattern that repeats, incremented each time round.
    pub fn array<V: Value>(&mut self) -> Vec<V> {
        let (len, increment, pattern) = (self.size(), self.number(), self.rest());
        let bits = |index: usize| {
            pattern[index % pattern.len()].wrapping_add((index / pattern.len()) as i64 * increment)
        };
        (0..len).map(|index| V::from_bits(bits(index))).collect()
    }

    pub fn text(&mut self) -> String {
        self.rest().iter().map(|&code| char::from_u32(code as u32).expect("a scalar")).collect()
    }

    pub fn rest(&mut self) -> &[i64] {
        std::mem::take(&mut self.0).as_slice()
    }
}
