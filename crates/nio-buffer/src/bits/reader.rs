//! Reading bits.

use core::fmt;
use core::hint::cold_path;

use super::{BitOrder, STEP, check_width, parts};
use crate::integer::extend;
use crate::{ByteBuffer, Element, Error, Integer, Storage};

/// The bits of a buffer, within [`get_bits`](ByteBuffer::get_bits). A call that fails consumes
/// nothing, and its [`Error::Underflow`] counts bytes, from the one that holds the next bit.
pub struct BitReader<'a, O, S> {
    input: &'a ByteBuffer<S>,
    order: O,
    /// How far past the buffer's position the first byte lies that `count` does not cover.
    next: usize,
    /// The next `count` bits, and behind them zeros or the bits that follow.
    word: u64,
    /// Below 64.
    count: u32,
    /// How many of those lie past the limit. Counting them in keeps `count` a constant wherever the
    /// widths are.
    missing: u32,
}

impl<'a, O: BitOrder, S: Storage> BitReader<'a, O, S> {
    #[inline]
    pub(super) fn new(input: &'a ByteBuffer<S>, order: O) -> Self {
        Self { input, order, next: 0, word: 0, count: 0, missing: 0 }
    }

    /// Reads an integer of `width` bits. A signed `V` extends the sign, and no bits read as 0.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidBitWidth`] if `V` has fewer bits, then [`Error::Underflow`].
    #[inline(always)]
    pub fn get<V: Integer>(&mut self, width: u32) -> Result<V, Error> {
        check_width::<V>(width)?;
        if width > STEP {
            return self.get_wide(width);
        }
        let value = self.peek_short(width)?;
        self.consume(width);
        Ok(value)
    }

    /// Reads one bit.
    ///
    /// # Errors
    ///
    /// [`Error::Underflow`] if none remains.
    #[inline(always)]
    pub fn get_bit(&mut self) -> Result<bool, Error> {
        if self.count <= self.missing {
            cold_path();
            self.require(1)?;
        }
        let bit = O::front(self.word, 1) != 0;
        self.consume(1);
        Ok(bit)
    }

    /// [`get`](Self::get) without advancing, as for a table of prefix codes.
    ///
    /// # Errors
    ///
    /// As that method.
    #[inline(always)]
    pub fn peek<V: Integer>(&mut self, width: u32) -> Result<V, Error> {
        check_width::<V>(width)?;
        if width > STEP {
            return Self { ..*self }.get_wide(width);
        }
        self.peek_short(width)
    }

    #[inline(always)]
    fn peek_short<V: Integer>(&mut self, width: u32) -> Result<V, Error> {
        self.require(width)?;
        let value = O::front(self.word, width);
        let sign = if V::IS_SIGNED { (1 << width) >> 1 } else { 0_u64 };
        Ok(V::narrow((value ^ sign).wrapping_sub(sign).cast_signed() as u128))
    }

    /// Advances by `count` bits.
    ///
    /// # Errors
    ///
    /// [`Error::Underflow`] if fewer remain.
    #[inline]
    pub fn skip(&mut self, count: u64) -> Result<&mut Self, Error> {
        if count <= (self.count - self.missing).into() {
            self.consume(count as u32);
            return Ok(self);
        }
        if count > self.remaining() {
            return Err(self.underflow(count));
        }
        let beyond = count - u64::from(self.count);
        (self.next, self.word, self.count) = (self.next + (beyond / 8) as usize, 0, 0);
        self.get::<u8>((beyond % 8) as u32)?;
        Ok(self)
    }

    /// Advances to the start of a byte, unless it is at one.
    #[doc(alias = "byte_align")]
    #[inline]
    pub fn skip_padding(&mut self) -> &mut Self {
        self.consume(self.count % 8);
        self
    }

    /// How many bits lie between the buffer's index 0 and the next bit.
    #[inline]
    pub fn position(&self) -> u64 {
        8 * (self.input.position() + self.next) as u64 - u64::from(self.count)
    }

    /// How many bits remain.
    #[inline]
    pub fn remaining(&self) -> u64 {
        8 * self.input.limit() as u64 - self.position()
    }

    #[inline]
    pub(super) fn bytes_begun(&self) -> usize {
        self.next - self.count as usize / 8
    }

    #[inline(always)]
    fn consume(&mut self, width: u32) {
        self.word = O::to_front(self.word, width);
        self.count -= width;
    }

    /// Sees to it that the word has `width` bits, of which there are at most [`STEP`].
    #[inline(always)]
    fn require(&mut self, width: u32) -> Result<(), Error> {
        if width > self.count {
            self.refill()?;
        }
        if self.count - width < self.missing {
            return Err(self.underflow(width.into()));
        }
        Ok(())
    }

    /// Takes as many whole bytes as fit in the word.
    #[inline(always)]
    fn refill(&mut self) -> Result<(), Error> {
        let (window, taken) = (&self.input.window, (63 - self.count as usize) / 8);
        let fresh = match window.word_ahead(self.next) {
            Some(bytes) => u64::from_bytes(bytes, O::BYTES),
            None => {
                cold_path();
                let available = self.input.remaining().saturating_sub(self.next).min(8);
                let index = self.input.limit() - available;
                let last = window.read_with_at(index, available, last_word::<O>)?;
                self.missing += 8 * taken.saturating_sub(available) as u32;
                last
            }
        };
        self.word |= O::to_back(fresh, self.count);
        self.next += taken;
        self.count += 8 * taken as u32;
        Ok(())
    }

    #[inline(always)]
    fn get_wide<V: Integer>(&mut self, width: u32) -> Result<V, Error> {
        if u64::from(width) > self.remaining() {
            return Err(self.underflow(width.into()));
        }
        let mut bits = 0;
        for (shift, part) in parts::<O>(width) {
            self.require(part)?;
            bits |= u128::from(O::front(self.word, part)) << shift;
            self.consume(part);
        }
        Ok(V::narrow(extend(bits, width as usize, V::IS_SIGNED)))
    }

    #[inline(always)]
    fn underflow(&self, width: u64) -> Error {
        cold_path();
        let position = (self.position() / 8) as usize;
        let wanted = width.saturating_add(self.position() % 8).div_ceil(8);
        let wanted = usize::try_from(wanted).unwrap_or(usize::MAX);
        Error::Underflow { position, wanted, available: self.input.limit() - position }
    }
}

/// A word of up to eight bytes, and zeros.
#[cold]
fn last_word<O: BitOrder>(bytes: &[u8]) -> u64 {
    let mut word = [0; 8];
    word[..bytes.len()].copy_from_slice(bytes);
    u64::from_bytes(word, O::BYTES)
}

impl<O: BitOrder, S: Storage> fmt::Debug for BitReader<'_, O, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BitReader")
            .field("order", &self.order)
            .field("position", &self.position())
            .field("remaining", &self.remaining())
            .finish()
    }
}
