//! What is computed of a record, as bytes.

use crate::Kind;
use crate::Result;
use crate::compute::{Datum, Exact, Short, Takes, identity, order};
use crate::engine::Cells;
use crate::error::limits::reserve;
use crate::error::quoted;
use crate::plan::{Aggregate, Computation, Input};

/// Stands among packed values for their end.
pub(super) const END: u8 = 0xFF;
/// Stands there before the bytes of a [`Short`].
pub(super) const SHORT: u8 = 0xFE;

/// Each is computed only if those before it have not ruled the record out.
#[derive(Clone, Copy)]
pub(super) enum Field {
    /// What records that are repeats share.
    Identity,
    /// For a sort, its key. For a group, its identity, then its spelling if that differs, and last
    /// the length of that.
    Key,
    /// The row, with any origin after it. For a group, the values for each thing that it keeps, and
    /// [`END`] after those.
    Body,
}

impl Field {
    #[inline(always)]
    pub(super) fn write(
        self,
        computation: &Computation,
        cells: &mut impl Cells,
        origin: Option<&[u8]>,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        match (self, &computation.grouping) {
            (Self::Identity, _) => write_identity(&computation.unique, cells, out).map(drop),
            (Self::Key, None) => write_order(computation, cells, None, out),
            (Self::Key, Some(grouping)) => {
                let (is_respelled, length) =
                    (write_identity(&grouping.keys, cells, out)?, out.len());
                for key in grouping.keys.iter().filter(|_| is_respelled) {
                    cells.read(
                        key,
                        Takes::Any,
                        false,
                        #[inline(always)]
                        |value| value.pack(out),
                    )?;
                }
                out.extend_from_slice(&(out.len() - length).to_ne_bytes());
                Ok(())
            }
            (Self::Body, None) => {
                cells.write_row(out).map(|()| out.extend_from_slice(origin.unwrap_or_default()))
            }
            (Self::Body, Some(grouping)) => {
                for (aggregate, input) in &grouping.kept {
                    cells.read(
                        input,
                        aggregate.takes(),
                        true,
                        #[inline(always)]
                        |value| write_argument(*aggregate, input, &value, out),
                    )?;
                    out.push(END);
                }
                Ok(())
            }
        }
    }
}

/// Tells whether a value is spelled in another way than in its identity.
#[inline(always)]
fn write_identity(keys: &[Input], cells: &mut impl Cells, out: &mut Vec<u8>) -> Result<bool> {
    let mut is_respelled = false;
    for key in keys {
        cells.read(
            key,
            Takes::Any,
            false,
            #[inline(always)]
            |value| {
                let shared = identity::of(&value)?;
                is_respelled |= shared.is_some();
                shared.as_ref().unwrap_or(&value).pack(out)
            },
        )?;
    }
    Ok(is_respelled)
}

/// Writes the key of a sort to `out`, which is empty. It stops once that is past `bar`. After an
/// error, `out` has the columns before it.
#[inline(always)]
pub(super) fn write_order(
    computation: &Computation,
    cells: &mut impl Cells,
    bar: Option<&[u8]>,
    out: &mut Vec<u8>,
) -> Result<()> {
    for (key, is_descending) in &computation.order {
        cells.read(
            key,
            Takes::Ordered,
            false,
            #[inline(always)]
            |value| order::write(&value, *is_descending, out),
        )?;
        if bar.is_some_and(|bar| {
            out.iter()
                .zip(bar)
                .find(|(ours, its)| ours != its)
                .is_some_and(|(ours, its)| ours > its)
        }) {
            break;
        }
    }
    Ok(())
}

/// Whatever could be wrong with a value is found here, where its place is known.
#[inline(always)]
fn write_argument(
    aggregate: Aggregate,
    input: &Input,
    value: &Datum<'_>,
    out: &mut Vec<u8>,
) -> Result<()> {
    if let (Aggregate::Sum | Aggregate::Percentile(_), Kind::Number) = (aggregate, value.kind)
        && let Some(number) = Short::parse(&value.text)
    {
        let mut packed = [SHORT; 9];
        packed[1..].copy_from_slice(&number.0.to_ne_bytes());
        return reserve(out, packed.len()).map(|()| out.extend_from_slice(&packed));
    }
    write_any_argument(aggregate, input, value, out)
}

#[inline(never)]
fn write_any_argument(
    aggregate: Aggregate,
    input: &Input,
    value: &Datum<'_>,
    out: &mut Vec<u8>,
) -> Result<()> {
    let within = |error: crate::Error| {
        crate::Error::new(
            error.kind(),
            format!("in the aggregate of {}, {}", quoted(&input.spelling), error.message()),
        )
    };
    match aggregate {
        _ if value.is_null() => return Ok(()),
        Aggregate::Sum | Aggregate::Percentile(_) => {
            value.check(Takes::Number, &input.spelling)?;
            Exact::parse(&value.text).map_err(within)?;
        }
        Aggregate::Min | Aggregate::Max => {
            Datum::pack_written(out, |out| order::write(value, aggregate == Aggregate::Max, out))?;
        }
        Aggregate::Distinct if let Some(shared) = identity::of(value)? => return shared.pack(out),
        _ => {}
    }
    value.pack(out)
}
