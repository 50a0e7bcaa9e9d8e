//! Values with a binary layout.

mod builtin;
#[doc(hidden)]
mod count;
mod error;
#[doc(hidden)]
mod sink;
#[doc(hidden)]
pub mod support;

use alloc::vec::Vec;

pub use error::{Fault, RecordError};
pub(crate) use sink::{Content, DryRun, Filler, Sink};

use crate::{ByteBuffer, Error, Storage, StorageMut};

/// How deep records may nest in the input, so that it cannot exhaust the stack.
pub(crate) const MAX_DEPTH: u8 = 128;

/// A value that [`get_record`](ByteBuffer::get_record) reads and
/// [`put_record`](ByteBuffer::put_record) writes.
///
/// `#[derive(Record)]` implements it for a struct or an enum. These are records already:
///
/// | Type | Layout |
/// |---|---|
/// | integers of 8 to 128 bits, `f32`, `f64` | in the buffer's byte order |
/// | `bool` | one byte, which must be 0 or 1 |
/// | `[T; N]` | the elements, with nothing between them |
/// | [`CString`](alloc::ffi::CString) | the bytes and a zero |
/// | `Box<T>` | as `T` |
///
/// # By hand
///
/// Any call of the buffer may be used, and the result can be a field of a derived record. Neither
/// method needs to undo anything when it fails: `get_record` and `put_record` do that. Read inner
/// records with `get_record`, which bounds their depth.
///
/// ```
/// use nio_buffer::{ByteBuffer, Error, Record, Storage, StorageMut};
///
/// #[derive(Debug, PartialEq)]
/// struct Name(String);
///
/// impl Record for Name {
///     fn get_from<S: Storage>(input: &mut ByteBuffer<S>) -> Result<Self, Error> {
///         let start = input.position();
///         let bytes = input.get_prefixed::<u8>()?.to_vec()?;
///         String::from_utf8(bytes).map(Name).map_err(|_| Error::invalid(start, "not UTF-8"))
///     }
///
///     fn put_into<S: StorageMut>(&self, output: &mut ByteBuffer<S>) -> Result<(), Error> {
///         output.put_prefixed::<u8>(|body| body.put_slice(self.0.as_bytes()).map(drop)).map(drop)
///     }
/// }
///
/// assert_eq!(ByteBuffer::wrap(b"\x02hi").get_record(), Ok(Name("hi".into())));
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a record",
    label = "has no binary layout",
    note = "derive `Record` for a type of your own; a `Vec` needs `#[record(count = field)]`, text \
            is a `CString` or a `Vec<u8>`, and an integer needs a width, which `usize` lacks"
)]
pub trait Record: Sized {
    /// The fewest bytes that a value takes, and so the size of a record that has only one.
    ///
    /// A count is refused at once if that many records of this size cannot remain. The derive
    /// works it out; by hand it may be left at 0.
    const MIN_SIZE: usize = 0;

    /// Whether every value takes `MIN_SIZE` bytes, whatever its position.
    #[doc(hidden)]
    const IS_FIXED: bool = false;

    /// Whether a read depends on nothing but the bytes and the order, and cannot recurse.
    #[doc(hidden)]
    const IS_FLAT: bool = Self::IS_FIXED;

    /// Reads the fields. Call it through [`get_record`](ByteBuffer::get_record).
    ///
    /// # Errors
    ///
    /// Whatever a read gives, or [`Error::invalid`] for a value that the format forbids.
    fn get_from<S: Storage>(input: &mut ByteBuffer<S>) -> Result<Self, Error>;

    /// Writes the fields. Call it through [`put_record`](ByteBuffer::put_record).
    ///
    /// # Errors
    ///
    /// Whatever a write gives, or [`Error::invalid`] for a value that the format cannot hold.
    fn put_into<S: StorageMut>(&self, output: &mut ByteBuffer<S>) -> Result<(), Error>;

    /// Gives the fields to a buffer or to a dry run.
    #[doc(hidden)]
    #[inline]
    fn emit<K: Sink>(this: &Self, sink: &mut K) -> Result<(), Error> {
        sink.by_hand(this)
    }

    // Numbers replace the next three with bulk copies.

    #[doc(hidden)]
    #[inline]
    fn emit_all<K: Sink>(values: &[Self], sink: &mut K) -> Result<(), Error> {
        values.iter().try_for_each(|value| Self::emit(value, sink))
    }

    #[doc(hidden)]
    #[inline]
    fn get_array_from<S: Storage, const N: usize>(
        input: &mut ByteBuffer<S>,
    ) -> Result<[Self; N], Error> {
        let mut values = [const { None }; N];
        for value in &mut values {
            *value = Some(Self::get_from(input)?);
        }
        Ok(values.map(|value| value.expect("the loop fills every place")))
    }

    /// The caller has checked that `count` records can remain.
    #[doc(hidden)]
    #[inline]
    fn get_vec_from<S: Storage>(
        input: &mut ByteBuffer<S>,
        count: usize,
    ) -> Result<Vec<Self>, Error> {
        // Records that vary may be far larger in memory than their smallest form, and each level
        // of nesting could claim the same bytes. So their vector grows only as they arrive.
        let trusted = if Self::IS_FIXED { count } else { 1024 / size_of::<Self>().max(1) };
        let mut values = Vec::with_capacity(count.min(trusted));
        for _ in 0..count {
            let position = input.position();
            values.push(input.get_record()?);
            if Self::MIN_SIZE == 0 && input.position() <= position {
                return Err(Fault::EmptyElement.at(position));
            }
        }
        Ok(values)
    }
}
