//! Writing bits.

use core::fmt;
use core::hint::cold_path;

use super::{BitOrder, STEP, check_width, parts};
use crate::integer::extend;
use crate::storage::At;
use crate::{ByteBuffer, Element, Error, Integer, StorageMut};

/// Takes bits for a buffer, within [`put_bits`](ByteBuffer::put_bits).
///
/// It passes them on eight bytes at a time, so an [`Error::Overflow`] may come from a later call
/// than the one whose bits do not fit, or from `put_bits` itself.
pub struct BitWriter<'a, O, S> {
    output: &'a mut ByteBuffer<S>,
    order: O,
    /// The `count` bits that wait, and zeros.
    word: u64,
    /// Below 64.
    count: u32,
}

impl<'a, O: BitOrder, S: StorageMut> BitWriter<'a, O, S> {
    #[inline]
    pub(super) fn new(output: &'a mut ByteBuffer<S>, order: O) -> Self {
        Self { output, order, word: 0, count: 0 }
    }

    /// Writes an integer as `width` bits. It must read back as the same `V`, so three bits take
    /// `5_u8` but not `5_i8`, nor a bare `5`.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidBitWidth`] if `V` has fewer bits, then [`Error::TooManyBits`], then
    /// [`Error::Overflow`].
    #[inline(always)]
    pub fn put<V: Integer>(&mut self, value: V, width: u32) -> Result<&mut Self, Error> {
        check_width::<V>(width)?;
        let bits = V::widen(value);
        if !fits::<V>(bits, width) {
            cold_path();
            return Err(Error::TooManyBits { position: (self.position() / 8) as usize, width });
        }
        if width > STEP {
            self.put_wide(bits, width)?;
        } else {
            self.push(if V::IS_SIGNED { low_bits(bits, width) } else { bits as u64 }, width)?;
        }
        Ok(self)
    }

    /// Writes one bit.
    ///
    /// # Errors
    ///
    /// [`Error::Overflow`].
    #[inline(always)]
    pub fn put_bit(&mut self, bit: bool) -> Result<&mut Self, Error> {
        self.push(bit.into(), 1)?;
        Ok(self)
    }

    /// Writes zeros up to the start of a byte, unless it is at one.
    ///
    /// # Errors
    ///
    /// [`Error::Overflow`].
    #[doc(alias = "byte_align")]
    #[inline]
    pub fn pad_to_byte(&mut self) -> Result<&mut Self, Error> {
        self.push(0, self.count.wrapping_neg() % 8)?;
        Ok(self)
    }

    /// How many bits lie between the buffer's index 0 and the next bit.
    #[inline]
    pub fn position(&self) -> u64 {
        8 * self.output.position() as u64 + u64::from(self.count)
    }

    #[inline]
    pub(super) fn finish(self) -> Result<(), Error> {
        let len = self.count.div_ceil(8) as usize;
        self.output.put_slice(&self.word.to_bytes(O::BYTES)[..len]).map(drop)
    }

    /// `value` has no more than `width` bits, of which there are at most [`STEP`].
    #[inline(always)]
    fn push(&mut self, value: u64, width: u32) -> Result<(), Error> {
        let fresh = O::from_front(value, width);
        let mut word = self.word | O::to_back(fresh, self.count);
        let mut count = self.count + width;
        if count >= 64 {
            self.output.window.write(At::Position, word, O::BYTES)?;
            word = O::to_front(fresh, 64 - self.count);
            count -= 64;
        }
        (self.word, self.count) = (word, count);
        Ok(())
    }

    #[inline]
    fn put_wide(&mut self, bits: u128, width: u32) -> Result<(), Error> {
        // No part is written unless all can be.
        self.output.check_room((self.count + width) as usize / 64 * 8)?;
        parts::<O>(width)
            .try_for_each(|(shift, part)| self.push(low_bits(bits >> shift, part), part))
    }
}

#[inline(always)]
fn low_bits(bits: u128, width: u32) -> u64 {
    bits as u64 & ((1 << width) - 1)
}

#[inline(always)]
fn fits<V: Integer>(bits: u128, width: u32) -> bool {
    match width {
        // Shifting 128 bits by a run-time count takes several instructions.
        ..64 if V::WIDTH <= 8 && !V::IS_SIGNED => (bits as u64) >> width == 0,
        0 => bits == 0,
        _ if V::WIDTH <= 8 && V::IS_SIGNED => matches!((bits as i64) >> (width - 1), -1 | 0),
        _ => extend(bits, width as usize, V::IS_SIGNED) == bits,
    }
}

impl<O: BitOrder, S: StorageMut> fmt::Debug for BitWriter<'_, O, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BitWriter")
            .field("order", &self.order)
            .field("position", &self.position())
            .finish()
    }
}
