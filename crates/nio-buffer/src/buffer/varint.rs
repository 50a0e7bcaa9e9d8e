//! Integers whose length follows from their value.

use crate::integer::extend;
use crate::storage::{At, Window};
use crate::varint::{self, Form};
use crate::{ByteBuffer, Error, Signed, Storage, StorageMut, Unsigned};

/// # Reading varints
///
/// The byte order plays no part. Padding such as `80 00` for 0 is read, as protobuf and
/// WebAssembly ask, up to the longest length that the type needs: 5 bytes for 32 bits, 10 for 64.
impl<S: Storage> ByteBuffer<S> {
    /// Reads an unsigned LEB128, which protobuf calls a varint, and advances past it.
    ///
    /// Protobuf's `int32` and `int64` are none of the signed forms: read a `u64` and cast it.
    ///
    /// ```
    /// use nio_buffer::{ByteBuffer, Error};
    ///
    /// let mut input = ByteBuffer::wrap(&[0xAC, 0x02]);
    /// assert_eq!(input.get_varint::<u8>(), Err(Error::InvalidVarint { position: 0, bits: 8 }));
    /// assert_eq!(input.get_varint::<u32>(), Ok(300));
    /// ```
    ///
    /// Formats differ on signed values, so a signed type does not compile:
    ///
    /// ```compile_fail,E0277
    /// nio_buffer::ByteBuffer::wrap(&[0x40]).get_varint::<i64>();
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidVarint`] if it is too long or too large for `V`. [`Error::Underflow`],
    /// wanting one more byte than remains, if the limit comes first.
    #[doc(alias("leb128", "uleb128"))]
    #[inline]
    pub fn get_varint<V: Unsigned>(&mut self) -> Result<V, Error> {
        self.window.read_varint(Form::Unsigned)
    }

    /// Reads a varint in which 0, 1, 2, 3 … stand for 0, −1, 1, −2 …, as in protobuf's `sint64`,
    /// Avro and Kafka, and advances past it.
    ///
    /// ```
    /// assert_eq!(nio_buffer::ByteBuffer::wrap(&[0x7F]).get_zigzag::<i32>(), Ok(-64));
    /// ```
    ///
    /// # Errors
    ///
    /// As [`get_varint`](Self::get_varint).
    #[inline]
    pub fn get_zigzag<V: Signed>(&mut self) -> Result<V, Error> {
        self.window.read_varint(Form::Unsigned).map(varint::from_zigzag)
    }

    /// Reads a signed LEB128, which is in two's complement, as in DWARF and WebAssembly, and
    /// advances past it.
    ///
    /// ```
    /// assert_eq!(nio_buffer::ByteBuffer::wrap(&[0x7F]).get_sleb128::<i32>(), Ok(-1));
    /// ```
    ///
    /// # Errors
    ///
    /// As [`get_varint`](Self::get_varint).
    #[inline]
    pub fn get_sleb128<V: Signed>(&mut self) -> Result<V, Error> {
        self.window.read_varint(Form::Signed)
    }
}

/// # Writing varints
///
/// Each writes the shortest form, or nothing.
impl<S: StorageMut> ByteBuffer<S> {
    /// Writes what [`get_varint`](Self::get_varint) reads, and advances past it.
    ///
    /// ```
    /// let mut output = nio_buffer::ByteBuffer::growing(Vec::new());
    /// output.put_varint(300_u32)?.put_zigzag(-1)?.put_sleb128(-1)?;
    /// assert_eq!(output.into_written(), [0xAC, 0x02, 0x01, 0x7F]);
    /// # Ok::<(), nio_buffer::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::ReadOnly`], then [`Error::Overflow`] if it does not fit.
    #[inline]
    pub fn put_varint<V: Unsigned>(&mut self, value: V) -> Result<&mut Self, Error> {
        self.write_varint_bits(V::widen(value), Form::Unsigned)?;
        Ok(self)
    }

    /// Writes what [`get_zigzag`](Self::get_zigzag) reads, and advances past it.
    ///
    /// # Errors
    ///
    /// As [`put_varint`](Self::put_varint).
    #[inline]
    pub fn put_zigzag<V: Signed>(&mut self, value: V) -> Result<&mut Self, Error> {
        let bits = extend(varint::to_zigzag(V::widen(value)), 8 * V::WIDTH, false);
        self.write_varint_bits(bits, Form::Unsigned)?;
        Ok(self)
    }

    /// Writes what [`get_sleb128`](Self::get_sleb128) reads, and advances past it.
    ///
    /// # Errors
    ///
    /// As [`put_varint`](Self::put_varint).
    #[inline]
    pub fn put_sleb128<V: Signed>(&mut self, value: V) -> Result<&mut Self, Error> {
        self.write_varint_bits(V::widen(value), Form::Signed)?;
        Ok(self)
    }

    #[inline(always)]
    fn write_varint_bits(&mut self, bits: u128, form: Form) -> Result<(), Error> {
        let fits_in = |count| extend(bits, count, form == Form::Signed) == bits;
        if fits_in(7) && !Window::<u8, S>::ENCODES_IN_PLACE {
            return self.window.write(At::Position, bits as u8 & 0x7F, self.order);
        }
        // Tags and lengths mix one byte and two at random, so no branch tells those two apart.
        let is_short = fits_in(14);
        let len =
            if is_short { 2 - usize::from(fits_in(7)) } else { varint::encoded_len(bits, form) };
        self.window.write_with(
            At::Position,
            len,
            || Ok(()),
            #[inline(always)]
            |target| {
                if is_short {
                    varint::encode_short(bits as u16, target);
                } else {
                    varint::encode(bits, form, target);
                }
            },
        )
    }
}
