//! Fields that are measured in bits.

mod reader;
mod writer;

pub use reader::BitReader;
pub use writer::BitWriter;

use crate::{ByteBuffer, Error, Integer, Storage, StorageMut};

/// Which bit of a byte comes first: [`MsbFirst`] or [`LsbFirst`]. Sealed.
pub trait BitOrder: sealed::Order {}

/// The highest bit of a byte comes first, as does that of a value. Network headers, JPEG, MPEG
/// and FLAC have this order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
pub struct MsbFirst;

/// The lowest bit of a byte comes first, as does that of a value. Deflate, GIF and Vorbis have
/// this order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
pub struct LsbFirst;

impl BitOrder for MsbFirst {}
impl BitOrder for LsbFirst {}

mod sealed {
    use super::{LsbFirst, MsbFirst};
    use crate::ByteOrder;

    /// A word holds bits in the order of the stream, from its front: the top, or the bottom. Every
    /// shift is below 64.
    pub trait Order: Copy + core::fmt::Debug {
        /// The order in which eight bytes make such a word.
        const BYTES: ByteOrder;
        const IS_MSB_FIRST: bool = matches!(Self::BYTES, ByteOrder::BigEndian);

        #[inline(always)]
        fn to_front(word: u64, shift: u32) -> u64 {
            if Self::IS_MSB_FIRST { word << shift } else { word >> shift }
        }

        #[inline(always)]
        fn to_back(word: u64, shift: u32) -> u64 {
            if Self::IS_MSB_FIRST { word >> shift } else { word << shift }
        }

        /// The value of the first `width` bits, of which there are fewer than 64.
        #[inline(always)]
        fn front(word: u64, width: u32) -> u64 {
            if Self::IS_MSB_FIRST { word >> 1 >> (63 - width) } else { word & ((1 << width) - 1) }
        }

        /// A word that starts with a value of `width` bits, of which there are fewer than 64.
        #[inline(always)]
        fn from_front(value: u64, width: u32) -> u64 {
            if Self::IS_MSB_FIRST { value << 1 << (63 - width) } else { value }
        }
    }

    impl Order for MsbFirst {
        const BYTES: ByteOrder = ByteOrder::BigEndian;
    }

    impl Order for LsbFirst {
        const BYTES: ByteOrder = ByteOrder::LittleEndian;
    }
}

/// A value wider than this is handled in parts. Whole bytes fill a word at least this far.
const STEP: u32 = 56;

#[inline(always)]
fn check_width<V: Integer>(width: u32) -> Result<(), Error> {
    let max = 8 * V::WIDTH as u32;
    if width > max {
        core::hint::cold_path();
        return Err(Error::InvalidBitWidth { width, max });
    }
    Ok(())
}

/// The parts of a wide value in the order of the stream, each as its lowest bit and its width.
fn parts<O: BitOrder>(width: u32) -> impl Iterator<Item = (u32, u32)> {
    (0..width).step_by(STEP as usize).map(move |done| {
        let part = STEP.min(width - done);
        (if O::IS_MSB_FIRST { width - done - part } else { done }, part)
    })
}

/// # Reading bits
impl<S: Storage> ByteBuffer<S> {
    /// Lends `read` the remaining bytes as bits, then advances past every byte that it has begun.
    /// The byte order plays no part.
    ///
    /// ```
    /// use nio_buffer::{ByteBuffer, MsbFirst};
    ///
    /// let mut packet = ByteBuffer::wrap(&[0x45, 0xB8]);
    /// let (version, words) = packet.get_bits(MsbFirst, |bits| Ok((bits.get::<u8>(4)?, bits.get::<u8>(4)?)))?;
    /// assert_eq!((version, words, packet.position()), (4, 5, 1));
    /// # Ok::<(), nio_buffer::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The error of `read`. Nothing is then consumed.
    #[doc(alias = "bit_reader")]
    #[inline]
    pub fn get_bits<O: BitOrder, T>(
        &mut self,
        order: O,
        read: impl FnOnce(&mut BitReader<'_, O, S>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut reader = BitReader::new(self, order);
        let value = read(&mut reader)?;
        let len = reader.bytes_begun();
        self.skip(len)?;
        Ok(value)
    }
}

/// # Writing bits
impl<S: StorageMut> ByteBuffer<S> {
    /// Writes the bits that `write` puts, fills their last byte with zeros, and advances past it.
    ///
    /// ```
    /// use nio_buffer::{ByteBuffer, LsbFirst};
    ///
    /// let mut output = ByteBuffer::growing(Vec::new());
    /// output.put_bits(LsbFirst, |bits| bits.put_bit(true)?.put(2_u8, 2).map(drop))?;
    /// assert_eq!(output.into_written(), [0b101]);
    /// # Ok::<(), nio_buffer::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::ReadOnly`], the error of `write`, or [`Error::Overflow`]. The write is then undone
    /// as by [`put_prefixed`](Self::put_prefixed).
    #[doc(alias = "bit_writer")]
    #[inline]
    pub fn put_bits<O: BitOrder>(
        &mut self,
        order: O,
        write: impl FnOnce(&mut BitWriter<'_, O, S>) -> Result<(), Error>,
    ) -> Result<&mut Self, Error> {
        self.write_or_undo(|output| {
            let mut writer = BitWriter::new(output, order);
            write(&mut writer)?;
            writer.finish()
        })?;
        Ok(self)
    }
}
