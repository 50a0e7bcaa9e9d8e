//! The numbers of a record's vector or array, which are mostly few.

use alloc::vec::Vec;
use core::ptr::NonNull;

use super::kernel::scalar;
use crate::{ByteOrder, Element};

/// Up to this many bytes, a run is swapped in line.
const SHORT: usize = 128;

/// The whole elements in `bytes`.
#[inline(always)]
pub(crate) fn decode<T: Element>(bytes: &[u8], order: ByteOrder) -> Vec<T> {
    let count = bytes.len() / T::SIZE;
    let mut values = Vec::with_capacity(count);
    let target = NonNull::from(values.spare_capacity_mut()).cast();
    // SAFETY: both sides hold `count` elements, the vector is new, and any bytes make an element.
    unsafe {
        copy_apart::<T>(NonNull::from(bytes).cast(), target, count, order);
        values.set_len(count);
    }
    values
}

/// Fills `bytes`, which must be as long as the values.
#[inline(always)]
pub(crate) fn encode<T: Element>(values: &[T], order: ByteOrder, bytes: &mut [u8]) {
    assert!(bytes.len() == size_of_val(values));
    let (source, target) = (NonNull::from(values).cast(), NonNull::from(bytes).cast());
    // SAFETY: both sides hold as many elements, and one is borrowed mutably.
    unsafe { copy_apart::<T>(source, target, values.len(), order) };
}

/// Lets the steps of a short run overlap, which spares it a loop for the remainder.
///
/// # Safety
///
/// As for [`copy`](super::copy), and the two ranges must be disjoint.
#[inline(always)]
unsafe fn copy_apart<T: Element>(
    source: NonNull<T>,
    target: NonNull<T>,
    count: usize,
    order: ByteOrder,
) {
    // SAFETY: every step lies within the first `count` elements, for which the caller vouches.
    unsafe {
        let step = |index: usize, count: usize| {
            // Loading all before storing any lets the compiler use a vector.
            let mut values = [T::default(); 4];
            let staged = values.as_mut_ptr().cast();
            scalar::<T>(source.add(index).as_ptr().cast(), staged, count * T::SIZE);
            staged.copy_to_nonoverlapping(target.add(index).as_ptr().cast(), count * T::SIZE);
        };
        if T::SIZE == 1 || order == ByteOrder::NATIVE {
            source.cast::<u8>().copy_to_nonoverlapping(target.cast(), count * T::SIZE);
        } else if count * T::SIZE > SHORT {
            swap_long(source, target, count);
        } else if count >= 4 {
            let mut index = 0;
            while index < count - 4 {
                step(index, 4);
                index += 4;
            }
            step(count - 4, 4);
        } else if count > 0 {
            step(0, 1);
            step(count / 2, 1);
            step(count - 1, 1);
        }
    }
}

/// Choosing a back end reads an atomic, which in line would keep a caller's cursor out of registers.
///
/// # Safety
///
/// As for [`copy`](super::copy).
#[inline(never)]
unsafe fn swap_long<T: Element>(source: NonNull<T>, target: NonNull<T>, count: usize) {
    // SAFETY: the caller's duties are the same.
    unsafe { super::copy(source, target, count, true) };
}
