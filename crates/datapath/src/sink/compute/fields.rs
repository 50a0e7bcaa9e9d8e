//! What is computed of a record, as bytes.

use crate::Result;
use crate::compute::{Datum, Exact, Takes, identity, order};
use crate::engine::Cells;
use crate::error::quoted;
use crate::model::Kind;
use crate::plan::{Aggregate, Computation, Input};

/// Each is computed only if those before it have not ruled the record out.
#[derive(Clone, Copy)]
pub(super) enum Field {
    /// What records that are repeats share.
    Identity,
    /// For a sort, its key. For a group, its identity, then its spelling if that differs, and last
    /// the length of that.
    Key,
    /// The row, with any origin after it. For a group, the values for each thing that it keeps, and
    /// a null after those.
    Body,
}

impl Field {
    #[inline]
    pub(super) fn write(
        self,
        computation: &Computation,
        cells: &mut dyn Cells,
        origin: Option<&[u8]>,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        match (self, &computation.grouping) {
            (Self::Identity, _) => write_identity(&computation.unique, cells, out).map(drop),
            (Self::Key, None) => write_order(computation, cells, out),
            (Self::Key, Some(grouping)) => {
                let (is_respelled, length) =
                    (write_identity(&grouping.keys, cells, out)?, out.len());
                for key in grouping.keys.iter().filter(|_| is_respelled) {
                    cells.read(key, Takes::Any, false, &mut |value| value.pack(out))?;
                }
                out.extend_from_slice(&(out.len() - length).to_ne_bytes());
                Ok(())
            }
            (Self::Body, None) => {
                cells.write_row(out).map(|()| out.extend_from_slice(origin.unwrap_or_default()))
            }
            (Self::Body, Some(grouping)) => {
                grouping.kept.iter().try_for_each(|(aggregate, input)| {
                    cells.read(input, aggregate.takes(), true, &mut |value| {
                        write_argument(*aggregate, input, &value, out)
                    })?;
                    Datum::new(Kind::Null, &b""[..]).pack(out)
                })
            }
        }
    }
}

/// Tells whether a value is spelled in another way than in its identity.
#[inline]
fn write_identity(keys: &[Input], cells: &mut dyn Cells, out: &mut Vec<u8>) -> Result<bool> {
    let mut is_respelled = false;
    for key in keys {
        cells.read(key, Takes::Any, false, &mut |value| {
            let shared = identity::of(&value)?;
            is_respelled |= shared.is_some();
            shared.as_ref().unwrap_or(&value).pack(out)
        })?;
    }
    Ok(is_respelled)
}

pub(super) fn write_order(
    computation: &Computation,
    cells: &mut dyn Cells,
    out: &mut Vec<u8>,
) -> Result<()> {
    computation.order.iter().try_for_each(|(key, is_descending)| {
        cells.read(key, Takes::Ordered, false, &mut |value| {
            order::write(&value, *is_descending, out)
        })
    })
}

/// Whatever could be wrong with a value is found here, where its place is known.
#[inline]
fn write_argument(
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
            if value.text.len() > 18 || value.text.iter().any(|byte| *byte > b'9') {
                Exact::parse(&value.text).map_err(within)?;
            }
        }
        Aggregate::Min | Aggregate::Max => {
            Datum::pack_written(out, |out| order::write(value, aggregate == Aggregate::Max, out))?;
        }
        Aggregate::Distinct if let Some(shared) = identity::of(value)? => return shared.pack(out),
        _ => {}
    }
    value.pack(out)
}
