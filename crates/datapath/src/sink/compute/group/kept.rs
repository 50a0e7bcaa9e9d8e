//! What a group keeps of its values for one aggregate.
//!
//! Tables are merged in any order. So neither a result nor what counts against the limit may depend
//! on the order of merging, and the latter never shrinks.

use std::collections::HashSet;

use super::ranks::Ranks;
use crate::compute::{Arithmetic, Datum, Exact, Packed, Short};
use crate::error::limits::reserve;
use crate::plan::Aggregate;
use crate::sink::compute::fields::{END, SHORT};
use crate::{Kind, Result};

/// What one counts for beside its values, with room to grow.
pub(super) const BYTES: usize = 2 * size_of::<Kept>();
/// What a value with an allocation of its own counts for beside its text.
pub(super) const BYTES_A_VALUE: usize = 48;

#[derive(Debug, Default)]
pub(super) struct Kept {
    values: Values,
    /// What its values count for.
    pub(super) bytes: usize,
}

#[derive(Debug, Default)]
enum Values {
    #[default]
    None,
    Sum(Exact, u64),
    /// One value, packed after its key in the order that counts, and the number of its match.
    Chosen(Vec<u8>, u64),
    Ranks(Ranks),
    Distinct(HashSet<Box<[u8]>, foldhash::fast::RandomState>),
    /// Runs of entries, each with a comma before it, and the number of each run's first match. Only
    /// merging makes more than one.
    List(Vec<(u64, Vec<u8>)>),
}

/// Whether the value that is `packed` for the match `at` takes the place of `held`.
fn beats(aggregate: Aggregate, (packed, at): (&[u8], u64), (held, held_at): (&[u8], u64)) -> bool {
    let key = |packed| Packed(packed).next().map(|key| key.text);
    match aggregate {
        Aggregate::First => at < held_at,
        Aggregate::Last => at >= held_at,
        _ => (key(packed), at) < (key(held), held_at),
    }
}

impl Values {
    /// Itself, ready for a value of the match `at`.
    #[inline(always)]
    fn started(&mut self, aggregate: Aggregate, at: u64) -> &mut Self {
        if let Self::None = self {
            std::hint::cold_path();
            *self = match aggregate {
                Aggregate::Sum => Self::Sum(Exact::new(0, 0), 0),
                Aggregate::Percentile(_) => Self::Ranks(Ranks::default()),
                Aggregate::Distinct => Self::Distinct(HashSet::default()),
                Aggregate::List => Self::List(vec![(at, Vec::new())]),
                _ => Self::Chosen(Vec::new(), at),
            };
        }
        self
    }
}

impl Kept {
    /// Takes the values of the match `at` that start `arguments`, and their end.
    #[inline(always)]
    pub(super) fn add(
        &mut self,
        aggregate: Aggregate,
        arguments: &mut Packed<'_>,
        at: u64,
    ) -> Result<()> {
        loop {
            match *arguments.0 {
                [] => return Ok(()),
                [END, ref rest @ ..] => {
                    arguments.0 = rest;
                    return Ok(());
                }
                [SHORT, a, b, c, d, e, f, g, h, ref rest @ ..] => {
                    arguments.0 = rest;
                    let number = Short(i64::from_ne_bytes([a, b, c, d, e, f, g, h]));
                    match self.values.started(aggregate, at) {
                        Values::Ranks(ranks) => self.bytes += ranks.add_short(number)?,
                        _ => self.add_to_sum(number.into()),
                    }
                }
                _ => self.add_packed(aggregate, arguments, at)?,
            }
        }
    }

    #[inline(always)]
    fn add_to_sum(&mut self, number: Exact) {
        self.bytes = self.bytes.max(number.width());
        if let Values::Sum(total, count) = &mut self.values {
            if *count == 0 {
                *total = number
            } else {
                total.add(&number)
            }
            *count += 1;
        }
    }

    #[inline(never)]
    fn add_packed(
        &mut self,
        aggregate: Aggregate,
        arguments: &mut Packed<'_>,
        at: u64,
    ) -> Result<()> {
        let (all, value) = (arguments.0, arguments.next().unwrap_or(Datum::NULL));
        if let Aggregate::Min | Aggregate::Max = aggregate {
            arguments.next();
        }
        let packed = &all[..all.len() - arguments.0.len()];
        match self.values.started(aggregate, at) {
            Values::None => {}
            Values::Sum(..) => self.add_to_sum(Exact::parse(&value.text)?),
            Values::Chosen(held, held_at) => {
                self.bytes = self.bytes.max(2 * packed.len());
                if held.is_empty() || beats(aggregate, (packed, at), (held, *held_at)) {
                    packed.clone_into(held);
                    *held_at = at;
                }
            }
            Values::Ranks(ranks) => self.bytes += ranks.add_long(&value.text),
            Values::Distinct(all) => {
                if !all.contains(packed) && all.insert(packed.into()) {
                    self.bytes += BYTES_A_VALUE + packed.len();
                }
            }
            Values::List(runs) => {
                let entries = &mut runs[0].1;
                let length = entries.len();
                entries.push(b',');
                value.write(entries)?;
                self.bytes += BYTES_A_VALUE + entries.len() - length;
            }
        }
        Ok(())
    }

    /// Adds what was kept of other matches, whose numbers are counted from `before`.
    pub(super) fn merge(&mut self, aggregate: Aggregate, mut other: Self, before: u64) {
        match &mut other.values {
            Values::Chosen(_, at) => *at += before,
            Values::List(runs) => runs.iter_mut().for_each(|(at, _)| *at += before),
            _ => {}
        }
        let (widest, both) = (self.bytes.max(other.bytes), self.bytes + other.bytes);
        self.bytes = match (&mut self.values, other.values) {
            (Values::Sum(total, count), Values::Sum(more, more_count)) => {
                total.add(&more);
                *count += more_count;
                widest
            }
            (Values::Chosen(held, held_at), Values::Chosen(value, at)) => {
                if beats(aggregate, (&value, at), (held, *held_at)) {
                    (*held, *held_at) = (value, at);
                }
                widest
            }
            (Values::Ranks(ranks), Values::Ranks(more)) => {
                ranks.append(more);
                both
            }
            (Values::Distinct(all), Values::Distinct(more)) => {
                let bytes = |value: Box<[u8]>| {
                    (BYTES_A_VALUE + value.len()) * usize::from(all.insert(value))
                };
                self.bytes + more.into_iter().map(bytes).sum::<usize>()
            }
            (Values::List(runs), Values::List(more)) => {
                runs.extend(more);
                both
            }
            (_, Values::None) => both,
            (none, values) => {
                *none = values;
                both
            }
        };
    }

    pub(super) fn result(&mut self, aggregate: Aggregate) -> Result<Datum<'static>> {
        Ok(match (&mut self.values, aggregate) {
            (Values::None, Aggregate::Distinct) => Datum::of_count(0),
            (Values::None, Aggregate::List) => Datum::list([])?,
            (Values::Sum(total, _), Aggregate::Sum) => total.to_datum(),
            (Values::Sum(total, count), _) => {
                total.clone().apply(Arithmetic::Divide, &Exact::new((*count).into(), 0))?.to_datum()
            }
            (Values::Chosen(packed, _), _) => {
                Packed(packed).last().map_or(Datum::NULL, Datum::into_owned)
            }
            (Values::Ranks(ranks), Aggregate::Percentile(share)) => ranks.at(share),
            (Values::Distinct(all), _) => Datum::of_count(all.len()),
            (Values::List(runs), _) => {
                runs.sort_unstable_by_key(|(at, _)| *at);
                let mut list = Vec::new();
                reserve(
                    &mut list,
                    runs.iter().map(|(_, entries)| entries.len()).sum::<usize>() + 1,
                )?;
                runs.iter().for_each(|(_, entries)| list.extend_from_slice(entries));
                list[0] = b'[';
                list.push(b']');
                Datum::new(Kind::Array, list)
            }
            _ => Datum::NULL,
        })
    }
}
