//! Values in widths for which Rust has no type.

use crate::integer::extend;
use crate::storage::At;
use crate::{ByteBuffer, ByteOrder, Error, Integer, Storage, StorageMut};

/// # Reading odd widths
///
/// The names `get_uint` and `put_uint` belong to `bytes::Buf` and `BufMut`, which ignore the
/// buffer's order and panic.
impl<S: Storage> ByteBuffer<S> {
    /// Reads an integer of `width` bytes in the current order, and advances past it. A signed `V`
    /// extends the sign, and no bytes read as 0.
    ///
    /// ```
    /// let mut input = nio_buffer::ByteBuffer::wrap(&[1, 0, 0, 0, 0, 0xFF, 0xFF, 0xFE]);
    /// assert_eq!(input.get_sized::<u64>(5)?, 1 << 32);
    /// assert_eq!(input.get_sized::<i32>(3)?, -2);
    /// # Ok::<(), nio_buffer::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidWidth`] if `V` has fewer bytes, then [`Error::Underflow`].
    #[doc(alias("get_uint", "get_int", "u40", "u48", "u56"))]
    #[inline]
    pub fn get_sized<V: Integer>(&mut self, width: usize) -> Result<V, Error> {
        check_width::<V>(width)?;
        let order = self.order;
        if (1..=8).contains(&width) {
            return Ok(from_word(self.window.read_word(width)?, width, order));
        }
        core::hint::cold_path();
        self.window.read_with(width, |bytes| decode(bytes, order))
    }

    /// [`get_sized`](Self::get_sized) at `index`.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidWidth`], then [`Error::OutOfBounds`] if it ends past the limit.
    #[inline]
    pub fn get_sized_at<V: Integer>(&self, index: usize, width: usize) -> Result<V, Error> {
        check_width::<V>(width)?;
        self.window.read_with_at(index, width, |bytes| decode(bytes, self.order))
    }

    /// Reads an unsigned integer of three bytes, and advances past it.
    ///
    /// # Errors
    ///
    /// [`Error::Underflow`] if too little remains.
    #[inline]
    pub fn get_u24(&mut self) -> Result<u32, Error> {
        self.get_sized(3)
    }

    /// Reads a signed integer of three bytes, and advances past it.
    ///
    /// # Errors
    ///
    /// [`Error::Underflow`] if too little remains.
    #[inline]
    pub fn get_i24(&mut self) -> Result<i32, Error> {
        self.get_sized(3)
    }

    /// Reads the bits of a half-precision float, as `half::f16::from_bits` takes them, and
    /// advances past them.
    ///
    /// # Errors
    ///
    /// [`Error::Underflow`] if too little remains.
    #[inline]
    pub fn get_f16_bits(&mut self) -> Result<u16, Error> {
        self.get()
    }
}

/// # Writing odd widths
///
/// A value that does not fit its width is refused, not cut short.
impl<S: StorageMut> ByteBuffer<S> {
    /// Writes an integer as `width` bytes in the current order, and advances past it. It must read
    /// back as the same `V`, so one byte takes `200_u32` but not `200_i32`, nor a bare `200`.
    ///
    /// ```
    /// use nio_buffer::{ByteBuffer, Error};
    ///
    /// let mut output = ByteBuffer::allocate(5)?;
    /// assert_eq!(output.put_sized(1_u64 << 40, 5).err(), Some(Error::ValueTooWide { position: 0, width: 5 }));
    /// assert_eq!(output.put_sized(-2_i64, 5)?.flip().as_slice()?, [0xFF, 0xFF, 0xFF, 0xFF, 0xFE]);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::ReadOnly`], then [`Error::InvalidWidth`] if `V` has fewer bytes, then
    /// [`Error::ValueTooWide`], then [`Error::Overflow`].
    #[doc(alias("put_uint", "put_int"))]
    #[inline]
    pub fn put_sized<V: Integer>(&mut self, value: V, width: usize) -> Result<&mut Self, Error> {
        self.write_sized(At::Position, value, width)?;
        Ok(self)
    }

    /// [`put_sized`](Self::put_sized) at `index`.
    ///
    /// # Errors
    ///
    /// As that method, with [`Error::OutOfBounds`] if it ends past the limit.
    #[inline]
    pub fn put_sized_at<V: Integer>(
        &mut self,
        index: usize,
        value: V,
        width: usize,
    ) -> Result<&mut Self, Error> {
        self.write_sized(At::Index(index), value, width)?;
        Ok(self)
    }

    /// Writes an unsigned integer as three bytes, and advances past it.
    ///
    /// # Errors
    ///
    /// As [`put_sized`](Self::put_sized).
    #[inline]
    pub fn put_u24(&mut self, value: u32) -> Result<&mut Self, Error> {
        self.put_sized(value, 3)
    }

    /// Writes a signed integer as three bytes, and advances past it.
    ///
    /// # Errors
    ///
    /// As [`put_sized`](Self::put_sized).
    #[inline]
    pub fn put_i24(&mut self, value: i32) -> Result<&mut Self, Error> {
        self.put_sized(value, 3)
    }

    /// Writes the bits of a half-precision float, and advances past them.
    ///
    /// # Errors
    ///
    /// [`Error::ReadOnly`], then [`Error::Overflow`] if they do not fit.
    #[inline]
    pub fn put_f16_bits(&mut self, bits: u16) -> Result<&mut Self, Error> {
        self.put(bits)
    }

    #[inline(always)]
    fn write_sized<V: Integer>(&mut self, at: At, value: V, width: usize) -> Result<(), Error> {
        let (bits, order) = (V::widen(value), self.order);
        let position = if let At::Index(index) = at { index } else { self.position() };
        let check = || {
            check_width::<V>(width)?;
            if !fits::<V>(bits, width) {
                core::hint::cold_path();
                return Err(Error::ValueTooWide { position, width });
            }
            Ok(())
        };
        self.window.write_with(at, width, check, |target| encode(bits, order, target))
    }
}

#[inline]
fn check_width<V: Integer>(width: usize) -> Result<(), Error> {
    if width > V::WIDTH {
        core::hint::cold_path();
        return Err(Error::InvalidWidth { width, max: V::WIDTH });
    }
    Ok(())
}

#[inline]
fn fits<V: Integer>(bits: u128, width: usize) -> bool {
    match width {
        0 => bits == 0,
        // Shifting 128 bits by a run-time count takes several instructions.
        _ if V::WIDTH <= 8 && !V::IS_SIGNED => (bits as u64) >> (8 * width - 1) <= 1,
        _ if V::WIDTH <= 8 => matches!((bits as i64) >> (8 * width - 1), -1 | 0),
        _ => extend(bits, 8 * width, V::IS_SIGNED) == bits,
    }
}

/// The integer in the lowest `width` bytes of a word, of which there is at least one.
#[inline(always)]
fn from_word<V: Integer>(word: u64, width: usize, order: ByteOrder) -> V {
    let unused = 64 - 8 * width;
    let top = match order {
        ByteOrder::BigEndian => word.swap_bytes(),
        ByteOrder::LittleEndian => word << unused,
    };
    V::narrow(if V::IS_SIGNED {
        (top.cast_signed() >> unused) as u128
    } else {
        (top >> unused).into()
    })
}

#[inline]
fn decode<V: Integer>(bytes: &[u8], order: ByteOrder) -> V {
    let push = |bits: u128, &byte: &u8| bits << 8 | u128::from(byte);
    let bits = match order {
        ByteOrder::BigEndian => bytes.iter().fold(0, push),
        ByteOrder::LittleEndian => bytes.iter().rfold(0, push),
    };
    V::narrow(if bytes.is_empty() { 0 } else { extend(bits, 8 * bytes.len(), V::IS_SIGNED) })
}

/// Writes up to 16 bytes as two parts that may overlap, where a copy of a width that is known only
/// at run time would be a call.
#[inline(always)]
fn encode(bits: u128, order: ByteOrder, target: &mut [u8]) {
    macro_rules! as_two {
        ($part:ty, $whole:ty) => {
            if let Some(gap) = target.len().checked_sub(size_of::<$part>()) {
                let unused = 8 * (size_of::<$whole>() - target.len());
                let first_byte_lowest = match order {
                    ByteOrder::BigEndian => (bits as $whole).swap_bytes() >> unused,
                    ByteOrder::LittleEndian => bits as $whole,
                };
                let first = (first_byte_lowest as $part).to_le_bytes();
                let last = ((first_byte_lowest >> (8 * gap)) as $part).to_le_bytes();
                target[..first.len()].copy_from_slice(&first);
                target[gap..].copy_from_slice(&last);
                return;
            }
        };
    }

    if target.len() > 8 {
        as_two!(u64, u128);
    }
    as_two!(u32, u64);
    as_two!(u16, u32);
    as_two!(u8, u8);
}
