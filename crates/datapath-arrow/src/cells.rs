//! The values of one column, as they are gathered. Unlike Arrow's builders, these can take back a
//! row that has failed halfway, and add a stretch of another thread's rows.

use std::ops::Range;
use std::sync::Arc;

use arrow_array::{Array, ArrayRef, BooleanArray, ListArray, StringArray, StructArray, make_array};
use arrow_buffer::{BooleanBuffer, Buffer, NullBuffer, OffsetBuffer};
use arrow_schema::{ArrowError, DataType};

use crate::schema::Type;

/// Each method is given the [`Type`] that they were made for.
pub(crate) struct Cells {
    pub(crate) is_filled: Vec<bool>,
    /// The values of a type that has no children, end to end.
    pub(crate) bytes: Vec<u8>,
    /// Where each text ends in `bytes`, or each list among its entries.
    pub(crate) ends: Vec<usize>,
    pub(crate) children: Vec<Cells>,
}

/// What a cell takes beside its value.
pub(crate) const CELL_BYTES: usize = 1;
pub(crate) const END_BYTES: usize = size_of::<usize>();

impl Cells {
    pub(crate) fn new(of: &Type) -> Self {
        let children = of.children().map(Self::new).collect();
        Self { is_filled: Vec::new(), bytes: Vec::new(), ends: Vec::new(), children }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.is_filled.len()
    }

    /// Tells how many bytes that takes.
    pub(crate) fn push_null(&mut self, of: &Type) -> usize {
        let start = self.start(of, self.len());
        self.is_filled.push(false);
        CELL_BYTES
            + match of {
                Type::Bool | Type::Fixed(_) => {
                    self.bytes.resize(self.start(of, self.len()), 0);
                    self.bytes.len() - start
                }
                Type::Text | Type::Json | Type::List(_) => {
                    self.ends.push(start);
                    END_BYTES
                }
                Type::Struct(members) => (self.children.iter_mut().zip(members.values()))
                    .map(|(child, of)| child.push_null(of))
                    .sum(),
            }
    }

    /// Where the value of `row` starts, in the bytes or among the children's rows.
    #[inline]
    fn start(&self, of: &Type, row: usize) -> usize {
        match of {
            Type::Bool | Type::Struct(_) => row,
            Type::Fixed(fixed) => row * fixed.width(),
            Type::Text | Type::Json | Type::List(_) => {
                row.checked_sub(1).map_or(0, |before| self.ends[before])
            }
        }
    }

    pub(crate) fn truncate(&mut self, of: &Type, rows: usize) {
        let end = self.start(of, rows);
        self.is_filled.truncate(rows);
        self.ends.truncate(rows);
        self.bytes.truncate(end);
        self.children.iter_mut().zip(of.children()).for_each(|(it, of)| it.truncate(of, end));
    }

    pub(crate) fn extend(&mut self, of: &Type, other: &Self, rows: Range<usize>) {
        let inner = other.start(of, rows.start)..other.start(of, rows.end);
        let base = self.start(of, self.len());
        if let Some(ends) = other.ends.get(rows.clone()) {
            self.ends.extend(ends.iter().map(|end| end - inner.start + base));
        }
        self.is_filled.extend_from_slice(&other.is_filled[rows]);
        if self.children.is_empty() {
            self.bytes.extend_from_slice(&other.bytes[inner.clone()]);
        }
        for ((ours, theirs), of) in self.children.iter_mut().zip(&other.children).zip(of.children())
        {
            ours.extend(of, theirs, inner.clone());
        }
    }

    /// Copies them, so that their own buffers can be used again.
    pub(crate) fn to_array(&self, data_type: &DataType) -> Result<ArrayRef, ArrowError> {
        let bits = |is_set: &dyn Fn(usize) -> bool| BooleanBuffer::collect_bool(self.len(), is_set);
        let has_nulls = !self.is_filled.iter().fold(true, |all, &it| all & it);
        let nulls = has_nulls.then(|| NullBuffer::from(&*self.is_filled));
        Ok(match data_type {
            DataType::Boolean => {
                Arc::new(BooleanArray::new(bits(&|row| self.bytes[row] != 0), nulls))
            }
            DataType::Utf8 => Arc::new(StringArray::try_new(
                self.offsets()?,
                Buffer::from_vec(self.bytes.clone()),
                nulls,
            )?),
            DataType::List(field) => {
                let entries = self.children[0].to_array(field.data_type())?;
                Arc::new(ListArray::try_new(field.clone(), self.offsets()?, entries, nulls)?)
            }
            DataType::Struct(fields) => {
                let children = self.children.iter().zip(fields);
                let children = children.map(|(child, field)| child.to_array(field.data_type()));
                let children = children.collect::<Result<_, _>>()?;
                Arc::new(StructArray::try_new(fields.clone(), children, nulls)?)
            }
            fixed => {
                let data = arrow_array::new_empty_array(fixed).into_data().into_builder();
                let values = vec![Buffer::from_slice_ref(&self.bytes)];
                make_array(data.len(self.len()).buffers(values).nulls(nulls).build()?)
            }
        })
    }

    fn offsets(&self) -> Result<OffsetBuffer<i32>, ArrowError> {
        let last = self.ends.last().copied().unwrap_or(0);
        i32::try_from(last).map_err(|_| ArrowError::OffsetOverflowError(last))?;
        let offsets = [0].into_iter().chain(self.ends.iter().map(|&end| end as i32));
        Ok(OffsetBuffer::new(Vec::from_iter(offsets).into()))
    }
}
