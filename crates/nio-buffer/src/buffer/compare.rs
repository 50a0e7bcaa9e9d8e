//! Comparing and hashing the remaining elements, Java's way and Rust's.

use core::cmp::Ordering;
use core::hash::{Hash, Hasher};

use crate::element::sealed::Class;
use crate::{Buffer, Element, Error, Storage};

/// # Comparing as Java does
///
/// Only the remaining elements count; capacity, order and storage do not. Bytes are **signed**.
/// All NaNs are equal and sort above infinity, and −0.0 equals 0.0. The standard traits compare
/// as slices do instead.
///
/// ```
/// use nio_buffer::ByteBuffer;
///
/// let (high, low) = (ByteBuffer::wrap(&[0x80]), ByteBuffer::wrap(&[0x7F]));
/// assert!(high.compare_to(&low)?.is_lt());
/// assert!(high > low);
/// # Ok::<(), nio_buffer::Error>(())
/// ```
impl<T: Element, S: Storage> Buffer<T, S> {
    /// Whether the remaining elements are the same.
    ///
    /// # Errors
    ///
    /// [`Error::Freed`].
    pub fn equals<R: Storage>(&self, other: &Buffer<T, R>) -> Result<bool, Error> {
        self.check_address().and(other.check_address())?;
        Ok(self.remaining() == other.remaining() && self.mismatch(other)?.is_none())
    }

    /// Compares lexicographically; a prefix sorts first.
    ///
    /// # Errors
    ///
    /// [`Error::Freed`].
    pub fn compare_to<R: Storage>(&self, other: &Buffer<T, R>) -> Result<Ordering, Error> {
        Ok(match self.first_difference(other, true, java_eq)? {
            Some((_, left, right)) => T::java_cmp(left, right),
            None => self.remaining().cmp(&other.remaining()),
        })
    }

    /// The first offset from both positions at which the elements differ, the shorter length if
    /// one is a proper prefix of the other, or `None` if they are equal.
    ///
    /// # Errors
    ///
    /// [`Error::Freed`].
    pub fn mismatch<R: Storage>(&self, other: &Buffer<T, R>) -> Result<Option<usize>, Error> {
        let (ours, theirs) = (self.remaining(), other.remaining());
        let offset = self.first_difference(other, true, java_eq)?.map(|(offset, ..)| offset);
        Ok(offset.or((ours != theirs).then_some(ours.min(theirs))))
    }

    /// The JDK's `hashCode`.
    ///
    /// # Errors
    ///
    /// [`Error::Freed`].
    pub fn hash_code(&self) -> Result<i32, Error> {
        let step = |hash: i32, element| hash.wrapping_mul(31).wrapping_add(T::java_hash(element));
        Ok(self.iter()?.rfold(1, step))
    }

    /// The first pair that `equal` rejects, after its offset. `reflexive` says that it accepts
    /// identical bits, which can then be skipped in bulk.
    fn first_difference<R: Storage>(
        &self,
        other: &Buffer<T, R>,
        reflexive: bool,
        equal: impl Fn(&T, &T) -> bool,
    ) -> Result<Option<(usize, T, T)>, Error> {
        self.check_address().and(other.check_address())?;
        let len = self.remaining().min(other.remaining());
        let bitwise = reflexive && (T::SIZE == 1 || self.order == other.order);
        let mut offset = 0;
        loop {
            if bitwise {
                offset += self.window.identical_run(&other.window, offset, len - offset)?;
            }
            if offset == len {
                return Ok(None);
            }
            let left = self.get_at(self.position() + offset)?;
            let right = other.get_at(other.position() + offset)?;
            if !equal(&left, &right) {
                return Ok(Some((offset, left, right)));
            }
            offset += 1;
        }
    }
}

fn java_eq<T: Element>(left: &T, right: &T) -> bool {
    T::java_cmp(*left, *right).is_eq()
}

/// Compares the remaining elements as slices do. Freed buffers equal only each other.
impl<T: Element, S: Storage, R: Storage> PartialEq<Buffer<T, R>> for Buffer<T, S> {
    fn eq(&self, other: &Buffer<T, R>) -> bool {
        (self.remaining() == other.remaining() || !self.is_address_valid())
            && self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl<T: Element + Eq, S: Storage> Eq for Buffer<T, S> {}

/// Compares the remaining elements as slices do. Freed buffers sort first.
impl<T: Element, S: Storage, R: Storage> PartialOrd<Buffer<T, R>> for Buffer<T, S> {
    fn partial_cmp(&self, other: &Buffer<T, R>) -> Option<Ordering> {
        match self.first_difference(other, T::CLASS != Class::Float, T::eq) {
            Ok(Some((_, left, right))) => left.partial_cmp(&right),
            Ok(None) => Some(self.remaining().cmp(&other.remaining())),
            Err(_) => Some(self.is_address_valid().cmp(&other.is_address_valid())),
        }
    }
}

impl<T: Element + Ord, S: Storage> Ord for Buffer<T, S> {
    fn cmp(&self, other: &Self) -> Ordering {
        // Only floats, which are not `Ord`, can be unordered.
        self.partial_cmp(other).unwrap_or(Ordering::Equal)
    }
}

/// Hashes the remaining elements, alike in every storage and order.
impl<T: Element + Hash, S: Storage> Hash for Buffer<T, S> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        // The hasher is foreign code, so it gets copies and never a borrow of shared memory.
        const BLOCK: usize = 128;
        let len = if self.is_address_valid() { self.remaining() } else { 0 };
        state.write_usize(len);
        let mut block = [T::default(); BLOCK];
        for offset in (0..len).step_by(BLOCK) {
            let block = &mut block[..BLOCK.min(len - offset)];
            if self.get_slice_at(self.position() + offset, block).is_ok() {
                T::hash_slice(block, state);
            }
        }
    }
}
