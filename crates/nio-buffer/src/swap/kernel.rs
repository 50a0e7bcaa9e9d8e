//! The swapping loops.
//!
//! Each copies `len` bytes, a whole number of elements, from `source` to `target`. The caller
//! guarantees that these are readable and writable, and either disjoint or the same.

use crate::{ByteOrder, Element};

/// # Safety
///
/// See the module.
#[inline(always)]
pub(super) unsafe fn scalar<T: Element>(source: *const u8, target: *mut u8, len: usize) {
    let (source, target) = (source.cast::<T::Bytes>(), target.cast::<T::Bytes>());
    for index in 0..len / T::SIZE {
        // SAFETY: the element lies within both ranges, and byte arrays need no alignment.
        unsafe {
            let value = T::from_bytes(source.add(index).read(), ByteOrder::BigEndian);
            target.add(index).write(value.to_bytes(ByteOrder::LittleEndian));
        }
    }
}

/// A vector of bytes. Every method needs the instruction set of the implementing type.
#[allow(dead_code, reason = "some targets have no vector back end")]
pub(super) trait Vector: Copy {
    /// # Safety
    ///
    /// A vector's worth of bytes must be readable at `source`.
    unsafe fn load(source: *const u8) -> Self;

    /// # Safety
    ///
    /// A vector's worth of bytes must be writable at `target`.
    unsafe fn store(self, target: *mut u8);

    /// Picks bytes by index within each 16-byte lane.
    ///
    /// # Safety
    ///
    /// Only the instruction set.
    unsafe fn shuffle(self, indexes: Self) -> Self;
}

/// Shuffle indexes, enough for the widest vector, that reverse each `width` bytes.
const fn reversal(width: usize) -> [u8; 64] {
    let mut indexes = [0; 64];
    let mut byte = 0;
    while byte < indexes.len() {
        indexes[byte] = ((byte % 16) ^ (width - 1)) as u8;
        byte += 1;
    }
    indexes
}

/// # Safety
///
/// See the module. The processor must have the instruction set of `V`.
#[allow(dead_code, reason = "some targets have no vector back end")]
#[inline(always)]
pub(super) unsafe fn vectorized<T: Element, V: Vector>(
    source: *const u8,
    target: *mut u8,
    len: usize,
) {
    const UNROLL: usize = 4;
    let step = size_of::<V>();
    // SAFETY: every access lies between `done` and `len`. Vectors start on element boundaries and
    // are loaded before they are stored, so the two ranges may be the same.
    unsafe {
        let indexes = V::load(const { &reversal(T::SIZE) }.as_ptr());
        let mut done = 0;

        // A store that straddles two cache lines costs double, so long runs align the target.
        let misalignment = target.addr().wrapping_neg() % step;
        if len >= 2 * UNROLL * step && misalignment.is_multiple_of(T::SIZE) {
            scalar::<T>(source, target, misalignment);
            done = misalignment;
        }
        while len - done >= UNROLL * step {
            let mut vectors = [indexes; UNROLL];
            for (nth, vector) in vectors.iter_mut().enumerate() {
                *vector = V::load(source.add(done + nth * step)).shuffle(indexes);
            }
            for (nth, vector) in vectors.iter().enumerate() {
                vector.store(target.add(done + nth * step));
            }
            done += UNROLL * step;
        }
        while len - done >= step {
            V::load(source.add(done)).shuffle(indexes).store(target.add(done));
            done += step;
        }
        scalar::<T>(source.add(done), target.add(done), len - done);
    }
}
