//! Lengths before a body, and padding after it.

use crate::storage::At;
use crate::{ByteBuffer, Element, Error, Storage, StorageMut};

/// How many bytes lead from `position` to a multiple of `unit`.
#[inline]
pub(crate) fn padding(position: usize, unit: usize) -> Result<usize, Error> {
    let past = position.checked_rem(unit).ok_or(Error::InvalidAlignment { unit })?;
    Ok(if past == 0 { 0 } else { unit - past })
}

/// # Reading lengths and padding
impl<S: Storage> ByteBuffer<S> {
    /// Reads a length of type `L`, and gives that many bytes as a [section](Self::get_section).
    ///
    /// ```
    /// let mut input = nio_buffer::ByteBuffer::wrap(b"\x00\x02hi!");
    /// assert_eq!(input.get_prefixed::<u16>()?.as_slice()?, b"hi");
    /// # Ok::<(), nio_buffer::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Underflow`] if the length or the body is cut short, and [`Fault::InvalidCount`]
    /// for a length that is negative or beyond `usize`.
    ///
    /// [`Fault::InvalidCount`]: crate::Fault::InvalidCount
    #[inline]
    pub fn get_prefixed<L>(&mut self) -> Result<ByteBuffer<S::View<'_>>, Error>
    where
        L: Element + TryInto<usize>,
    {
        let len = self.read_or_undo(|input| {
            let position = input.position();
            let len = input.get::<L>()?.try_into();
            let len = len.map_err(|_| crate::Fault::InvalidCount.at(position))?;
            input.window.cursor().after_read(len).map(|_| len)
        })?;
        self.get_section(len)
    }

    /// Advances past what [`pad_to`](Self::pad_to) writes, whatever those bytes hold.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidAlignment`] if `unit` is 0, then [`Error::Underflow`].
    #[inline]
    pub fn skip_padding(&mut self, unit: usize) -> Result<&mut Self, Error> {
        self.skip(padding(self.position(), unit)?)
    }
}

/// # Writing lengths and padding
impl<S: StorageMut> ByteBuffer<S> {
    /// Writes what `body` writes, after its length in bytes as an `L`. Calls may nest.
    ///
    /// `body` gets this buffer, positioned after the length. The length counts up to where it
    /// leaves the position, and is in the order that the buffer had before.
    ///
    /// ```
    /// let mut output = nio_buffer::ByteBuffer::growing(Vec::new());
    /// output.put_prefixed::<u16>(|body| body.put_slice(b"abc").map(drop))?.pad_to(4)?;
    /// assert_eq!(output.into_written(), b"\x00\x03abc\0\0\0");
    /// # Ok::<(), nio_buffer::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The error of `body`, [`Error::ValueTooWide`] if the length does not fit in an `L`, and
    /// [`Error::ReversedRange`] if `body` ends before it starts.
    ///
    /// The position, the limit and the order are then as before, and a growing buffer is as long
    /// as it was. Bytes that the buffer already held past the position may have been overwritten.
    #[doc(alias("backpatch", "length_prefixed"))]
    #[inline]
    pub fn put_prefixed<L>(
        &mut self,
        body: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Result<&mut Self, Error>
    where
        L: Element + TryFrom<usize>,
    {
        self.write_or_undo(|output| {
            let (position, order) = (output.position(), output.order);
            body(output.put(L::default())?)?;
            let (start, end) = (position + L::SIZE, output.position());
            let len = end.checked_sub(start).ok_or(Error::ReversedRange { start, end })?;
            let too_wide = Error::ValueTooWide { position, width: L::SIZE };
            output.window.write(At::Index(position), L::try_from(len).or(Err(too_wide))?, order)
        })?;
        Ok(self)
    }

    /// Writes zeros until the position is a multiple of `unit`, which need not be a power of two.
    ///
    /// It goes by the index, as file formats do, and not by the address in memory.
    ///
    /// # Errors
    ///
    /// [`Error::ReadOnly`], then [`Error::InvalidAlignment`] if `unit` is 0, then
    /// [`Error::Overflow`].
    #[doc(alias = "align")]
    #[inline]
    pub fn pad_to(&mut self, unit: usize) -> Result<&mut Self, Error> {
        self.window.check_writable()?;
        self.put_zeros(padding(self.position(), unit)?)
    }

    /// Writes `count` zeros and advances past them.
    ///
    /// # Errors
    ///
    /// [`Error::ReadOnly`], then [`Error::Overflow`] if they do not all fit.
    #[inline]
    pub fn put_zeros(&mut self, count: usize) -> Result<&mut Self, Error> {
        self.window.check_writable()?;
        self.check_room(count)?;
        self.window.write_zeros(count)?;
        Ok(self)
    }

    /// The most that a relative write can take.
    #[inline]
    pub(super) fn room(&self) -> usize {
        if self.window.can_grow() {
            isize::MAX as usize - self.position()
        } else {
            self.remaining()
        }
    }

    #[inline]
    pub(crate) fn check_room(&self, wanted: usize) -> Result<(), Error> {
        let (position, available) = (self.position(), self.room());
        if self.window.cursor().after_write(wanted).is_err() && (!S::GROWS || wanted > available) {
            core::hint::cold_path();
            return Err(Error::Overflow { position, wanted, available });
        }
        Ok(())
    }
}
