//! The standard types as records.

use alloc::{boxed::Box, ffi::CString, vec, vec::Vec};

use super::{Record, Sink};
use crate::{ByteBuffer, Element, Error, Storage, StorageMut, swap};

macro_rules! put_by_emitting {
    () => {
        #[inline]
        fn put_into<S: StorageMut>(&self, output: &mut ByteBuffer<S>) -> Result<(), Error> {
            Self::emit(self, output)
        }
    };
}

macro_rules! numbers {
    ($($type:ty)*) => {$(
        impl Record for $type {
            const MIN_SIZE: usize = size_of::<Self>();
            const IS_FIXED: bool = true;

            #[inline(always)]
            fn get_from<S: Storage>(input: &mut ByteBuffer<S>) -> Result<Self, Error> {
                input.get()
            }

            put_by_emitting!();

            #[inline(always)]
            fn emit<K: Sink>(this: &Self, sink: &mut K) -> Result<(), Error> {
                sink.value(*this)
            }

            #[inline(always)]
            fn emit_all<K: Sink>(values: &[Self], sink: &mut K) -> Result<(), Error> {
                sink.values(values)
            }

            #[inline(always)]
            fn get_array_from<S: Storage, const N: usize>(
                input: &mut ByteBuffer<S>,
            ) -> Result<[Self; N], Error> {
                let mut values = [Self::default(); N];
                input.get_values(&mut values)?;
                Ok(values)
            }

            #[inline(always)]
            fn get_vec_from<S: Storage>(
                input: &mut ByteBuffer<S>,
                count: usize,
            ) -> Result<Vec<Self>, Error> {
                get_numbers(input, count)
            }
        }
    )*};
}

numbers!(u8 i8 u16 i16 u32 i32 u64 i64 u128 i128 f32 f64);

#[inline(always)]
fn get_numbers<V: Element>(
    input: &mut ByteBuffer<impl Storage>,
    count: usize,
) -> Result<Vec<V>, Error> {
    let Some(bytes) = input.window.try_lend()? else {
        let mut values = vec![V::default(); count];
        input.get_values(&mut values)?;
        return Ok(values);
    };
    let values = swap::decode(&bytes[..count * V::SIZE], input.order());
    input.skip(count * V::SIZE)?;
    Ok(values)
}

impl Record for bool {
    const MIN_SIZE: usize = 1;
    const IS_FIXED: bool = true;

    #[inline(always)]
    fn get_from<S: Storage>(input: &mut ByteBuffer<S>) -> Result<Self, Error> {
        let position = input.position();
        Self::try_from(input.get::<u8>()?)
            .map_err(|_| Error::invalid(position, "a bool is neither 0 nor 1"))
    }

    put_by_emitting!();

    #[inline(always)]
    fn emit<K: Sink>(this: &Self, sink: &mut K) -> Result<(), Error> {
        sink.value(u8::from(*this))
    }
}

impl<T: Record, const N: usize> Record for [T; N] {
    const MIN_SIZE: usize = T::MIN_SIZE * N;
    const IS_FIXED: bool = T::IS_FIXED;
    const IS_FLAT: bool = T::IS_FLAT;

    #[inline(always)]
    fn get_from<S: Storage>(input: &mut ByteBuffer<S>) -> Result<Self, Error> {
        T::get_array_from(input)
    }

    put_by_emitting!();

    #[inline(always)]
    fn emit<K: Sink>(this: &Self, sink: &mut K) -> Result<(), Error> {
        T::emit_all(this, sink)
    }
}

// The size is left unstated, since that of a recursive type would depend on itself.
impl<T: Record> Record for Box<T> {
    fn get_from<S: Storage>(input: &mut ByteBuffer<S>) -> Result<Self, Error> {
        input.get_record().map(Self::new)
    }

    put_by_emitting!();

    fn emit<K: Sink>(this: &Self, sink: &mut K) -> Result<(), Error> {
        T::emit(this, sink)
    }
}

impl Record for CString {
    const MIN_SIZE: usize = 1;

    fn get_from<S: Storage>(input: &mut ByteBuffer<S>) -> Result<Self, Error> {
        let position = input.position();
        let bytes = input.read_vec(input.cstr_len()?)?;
        Self::from_vec_with_nul(bytes).map_err(|_| Error::Unterminated { position })
    }

    put_by_emitting!();

    #[inline]
    fn emit<K: Sink>(this: &Self, sink: &mut K) -> Result<(), Error> {
        sink.values(this.as_bytes_with_nul())
    }
}
