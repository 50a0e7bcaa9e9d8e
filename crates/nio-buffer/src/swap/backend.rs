//! The choice of instruction set.

use super::kernel;
use crate::Element;

/// An instruction set that this processor has: only [`Backend::available`] makes one.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Backend(Kind);

#[derive(Debug, Clone, Copy, PartialEq)]
enum Kind {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    Avx512,
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    Avx2,
    #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
    Neon,
    Portable,
}

impl Backend {
    /// The usable back ends, fastest first, each with its vector width in bytes.
    fn available() -> impl Iterator<Item = (Self, usize)> {
        [
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            (Kind::Avx512, 64, super::x86::has_avx512()),
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            (Kind::Avx2, 32, super::x86::has_avx2()),
            #[cfg(all(
                target_arch = "aarch64",
                target_feature = "neon",
                target_endian = "little"
            ))]
            (Kind::Neon, 16, true),
            (Kind::Portable, 0, true),
        ]
        .into_iter()
        .filter_map(|(kind, width, usable)| usable.then_some((Self(kind), width)))
    }

    /// The fastest back end that a value of `BYTEPATH_SIMD` allows.
    fn best(cap: Option<&str>) -> Self {
        let widest = match cap {
            Some("portable") => 0,
            Some("avx2") => 32,
            _ => usize::MAX,
        };
        Self::available()
            .find_map(|(backend, width)| (width <= widest).then_some(backend))
            .unwrap_or(Self(Kind::Portable))
    }

    #[cfg(feature = "std")]
    #[inline]
    pub fn chosen() -> Self {
        static CHOSEN: std::sync::LazyLock<Backend> = std::sync::LazyLock::new(|| {
            Backend::best(std::env::var("BYTEPATH_SIMD").ok().as_deref())
        });
        *CHOSEN
    }

    #[cfg(not(feature = "std"))]
    #[inline]
    pub fn chosen() -> Self {
        Self::best(None)
    }

    /// # Safety
    ///
    /// As for the loops in [`kernel`].
    #[inline]
    pub unsafe fn swap<T: Element>(self, source: *const u8, target: *mut u8, len: usize) {
        // SAFETY: holding a back end proves its instruction set; the caller vouches for the rest.
        unsafe {
            match self.0 {
                #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
                Kind::Avx512 => super::x86::swap_avx512::<T>(source, target, len),
                #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
                Kind::Avx2 => super::x86::swap_avx2::<T>(source, target, len),
                #[cfg(all(
                    target_arch = "aarch64",
                    target_feature = "neon",
                    target_endian = "little"
                ))]
                Kind::Neon => super::neon::swap_neon::<T>(source, target, len),
                Kind::Portable => kernel::scalar::<T>(source, target, len),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use alloc::{vec, vec::Vec};

    use super::*;

    fn check<T: Element>(backend: Backend, offset: usize, count: usize) {
        let len = count * T::SIZE;
        let source: Vec<u8> = (0..len).map(|byte| (byte % 251) as u8).collect();
        let mut expected = vec![0xEE; offset + len + 64];
        let mut copied = expected.clone();
        expected[offset..][..len].copy_from_slice(&source);
        let mut in_place = expected.clone();
        expected[offset..][..len].chunks_mut(T::SIZE).for_each(<[u8]>::reverse);

        let both = in_place[offset..].as_mut_ptr();
        // SAFETY: every range holds `len` bytes; the first two are disjoint, the others the same.
        unsafe {
            backend.swap::<T>(source.as_ptr(), copied[offset..].as_mut_ptr(), len);
            backend.swap::<T>(both, both, len);
        }
        assert_eq!(copied, expected, "{backend:?}, {count} elements at {offset}");
        assert_eq!(in_place, expected, "{backend:?} in place, {count} elements at {offset}");
    }

    #[test]
    fn every_backend_reverses_each_element_and_touches_nothing_else() {
        for (backend, _) in Backend::available() {
            for offset in [0, 1, 2, 4, 7, 8, 24, 40, 63] {
                for count in (0..40).chain([63, 64, 65, 127, 128, 129, 255, 256, 257, 401]) {
                    check::<u16>(backend, offset, count);
                    check::<f32>(backend, offset, count);
                    check::<u64>(backend, offset, count);
                    check::<u128>(backend, offset, count);
                }
            }
        }
    }

    #[test]
    fn the_cap_bounds_the_choice() {
        let width = |cap| Backend::available().find(|found| found.0 == Backend::best(cap));
        assert_eq!(Backend::best(Some("portable")), Backend(Kind::Portable));
        assert!(width(Some("avx2")).is_some_and(|(_, width)| width <= 32));
        assert_eq!(width(None), Backend::available().next());
    }
}
