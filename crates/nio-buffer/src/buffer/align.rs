//! Where a byte buffer stands against an alignment.

use crate::{ByteBuffer, Error, Storage, StorageMut};

/// As in the JDK, heap storage counts as starting at a multiple of this.
const HEAP_ALIGNMENT: usize = 8;

/// # Alignment
///
/// Direct and mapped buffers go by their real address. Heap storage counts as starting 8-aligned,
/// as in Java, so the answers do not depend on the allocator; only
/// [`as_slice`](Self::as_slice) goes by its real address.
impl<S: Storage> ByteBuffer<S> {
    /// The address of byte `index` modulo `unit`. The index may lie past the capacity.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidAlignment`] unless `unit` is a power of two, then
    /// [`Error::UnsupportedAlignment`] on the heap if it is above 8.
    pub fn alignment_offset(&self, index: usize, unit: usize) -> Result<usize, Error> {
        if !unit.is_power_of_two() {
            return Err(Error::InvalidAlignment { unit });
        }
        let start = if self.is_direct() {
            self.effective_address()?
        } else if unit <= HEAP_ALIGNMENT {
            self.window.shape().offset
        } else {
            return Err(Error::UnsupportedAlignment { unit });
        };
        Ok(start.wrapping_add(index) % unit)
    }

    /// A [`slice`](Self::slice) from the position rounded up to the limit rounded down, both to
    /// multiples of `unit`. It is empty if no whole unit fits.
    ///
    /// # Errors
    ///
    /// As [`alignment_offset`](Self::alignment_offset).
    pub fn aligned_slice(&self, unit: usize) -> Result<ByteBuffer<S::View<'_>>, Error> {
        let (index, len) = self.aligned_range(unit)?;
        self.slice_at(index, len)
    }

    /// A writable [`aligned_slice`](Self::aligned_slice).
    ///
    /// # Errors
    ///
    /// [`Error::ReadOnly`], then as [`alignment_offset`](Self::alignment_offset).
    pub fn aligned_slice_mut(&mut self, unit: usize) -> Result<ByteBuffer<S::ViewMut<'_>>, Error>
    where
        S: StorageMut,
    {
        self.window.check_writable()?;
        let (index, len) = self.aligned_range(unit)?;
        self.plan_slice(index, len)?.view_mut(self)
    }

    fn aligned_range(&self, unit: usize) -> Result<(usize, usize), Error> {
        let padding = self.alignment_offset(self.position(), unit)?.wrapping_neg() % unit;
        Ok(match self.remaining().checked_sub(padding) {
            Some(rest) => (self.position() + padding, rest - rest % unit),
            None => (self.position(), 0),
        })
    }
}
