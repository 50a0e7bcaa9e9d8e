//! Bulk copies that reverse the bytes of each element, on the widest vectors at hand.
#![allow(unsafe_code)]

mod backend;
mod kernel;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod neon;
mod runs;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod x86;

use core::ptr::{self, NonNull};

use backend::Backend;
pub(crate) use runs::{decode, encode};

use crate::Element;

/// Below this many bytes, choosing and calling a back end costs more than it saves.
const VECTOR_THRESHOLD: usize = 32;

/// Copies `count` elements as if through a temporary, reversing the bytes of each if asked.
///
/// # Safety
///
/// `source` must be readable and `target` writable for `count` elements. They may overlap and
/// need not be aligned.
#[inline]
pub(crate) unsafe fn copy<T: Element>(
    source: NonNull<T>,
    target: NonNull<T>,
    count: usize,
    swap_bytes: bool,
) {
    let mut source = source.as_ptr().cast_const().cast::<u8>();
    let target = target.as_ptr().cast::<u8>();
    let len = count * T::SIZE;
    let swap_bytes = swap_bytes && T::SIZE > 1;
    // SAFETY: the caller vouches for both ranges. Overlapping ones are first moved, so that the
    // kernels see either disjoint ranges or a single one.
    unsafe {
        if !swap_bytes || source.addr().abs_diff(target.addr()) < len {
            ptr::copy(source, target, len);
            source = target;
        }
        if swap_bytes && len < VECTOR_THRESHOLD {
            kernel::scalar::<T>(source, target, len);
        } else if swap_bytes {
            Backend::chosen().swap::<T>(source, target, len);
        }
    }
}
