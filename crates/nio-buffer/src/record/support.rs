//! What derived code calls. It is no part of the API, and changes with the derive.

use alloc::vec::Vec;

pub use super::count::Count;
pub use super::sink::Sink;
use super::{Content, Fault};
use crate::buffer::padding;
use crate::{ByteBuffer, ByteOrder, Error, Record, Storage};

/// What is known of a size at compile time.
#[derive(Debug, Clone, Copy)]
pub struct Size {
    pub min: usize,
    pub is_fixed: bool,
}

impl Size {
    pub const VARYING: Self = Self { min: 0, is_fixed: false };

    pub const fn exactly(bytes: usize) -> Self {
        Self { min: bytes, is_fixed: true }
    }

    pub const fn of<T: Record>() -> Self {
        Self { min: T::MIN_SIZE, is_fixed: T::IS_FIXED }
    }

    pub const fn of_value<T: Record>(_: &T) -> Self {
        Self::of::<T>()
    }

    pub const fn then(self, next: Self) -> Self {
        Self { min: self.min + next.min, is_fixed: self.is_fixed && next.is_fixed }
    }

    pub const fn or(self, other: Self) -> Self {
        Self {
            min: if self.min < other.min { self.min } else { other.min },
            is_fixed: self.is_fixed && other.is_fixed && self.min == other.min,
        }
    }
}

/// The bits of a tag that is an array.
pub const fn array_bits(mut bytes: &[u8]) -> u64 {
    let mut bits = 0;
    while let [first, rest @ ..] = bytes {
        (bits, bytes) = (bits << 8 | *first as u64, rest);
    }
    bits
}

/// Whether no tag before the one at `index` equals it.
pub const fn is_new_tag(tags: &[u64], index: usize) -> bool {
    let mut earlier = 0;
    while tags[earlier] != tags[index] {
        earlier += 1;
    }
    earlier == index
}

#[inline(always)]
pub fn named<T>(result: Result<T, Error>, field: &'static &'static str) -> Result<T, Error> {
    match result {
        Ok(value) => Ok(value),
        Err(error) => match error.in_field(field) {
            Some(named) => Err(Error::Record(named)),
            None => Err(error),
        },
    }
}

#[inline]
pub fn replace_order(buffer: &mut ByteBuffer<impl Storage>, order: ByteOrder) -> ByteOrder {
    let before = buffer.order();
    buffer.set_order(order);
    before
}

#[inline]
pub fn unknown_tag<T>(tag: u64, position: usize) -> Result<T, Error> {
    Err(Fault::UnknownTag { tag }.at(position))
}

#[inline]
pub fn check_other_tag(tag: u64, known: &[u64], sink: &impl Sink) -> Result<(), Error> {
    if known.contains(&tag) { Err(Fault::TakenTag { tag }.at(sink.position())) } else { Ok(()) }
}

#[inline(always)]
pub fn check_magic<M: Record + PartialEq>(
    magic: &M,
    input: &mut ByteBuffer<impl Storage>,
) -> Result<(), Error> {
    let position = input.position();
    if M::get_from(input)? == *magic { Ok(()) } else { Err(Fault::WrongMagic.at(position)) }
}

#[inline]
pub fn pad_to(unit: usize, sink: &mut impl Sink) -> Result<(), Error> {
    sink.zeros(padding(sink.position(), unit)?)
}

/// The type of a field with a `count`. A bound gives a clearer message than a mismatch would.
#[diagnostic::on_unimplemented(message = "`count` needs a `Vec` of records, and this is `{Self}`")]
pub trait Counted: From<Vec<Self::Element>> + AsRef<[Self::Element]> {
    type Element: Record;
}

impl<T: Record> Counted for Vec<T> {
    type Element = T;
}

pub const fn has_fixed_elements<V: Counted>() -> bool {
    V::Element::IS_FIXED
}

#[inline(always)]
pub fn get_counted<V: Counted>(
    count: Count,
    input: &mut ByteBuffer<impl Storage>,
) -> Result<V, Error> {
    input.read_vec(count.get(input.position())?).map(V::from)
}

#[inline(always)]
pub fn emit_counted<V: Counted>(
    count: Count,
    values: &V,
    sink: &mut impl Sink,
) -> Result<(), Error> {
    let values = values.as_ref();
    let (count, len) = (count.get(sink.position())?, values.len());
    if count != len {
        return Err(Fault::CountMismatch { count, len }.at(sink.position()));
    }
    Content::emit(values, sink)
}
