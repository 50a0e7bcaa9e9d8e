//! The crate's integration tests, in one binary.

mod bits;
mod compare;
mod framing;
mod growing;
mod hostile;
#[cfg(feature = "std")]
mod io;
#[cfg(feature = "mmap")]
mod mapped;
#[cfg(feature = "std")]
mod pools;
mod read_only;
#[cfg(feature = "derive")]
mod records;
#[cfg(feature = "mmap")]
mod replay;
mod sections;
mod shared;
mod storages;
mod text;
#[cfg(feature = "mmap")]
mod traces;
mod traits;
mod varints;
mod widths;

/// Lets AddressSanitizer refuse a huge allocation, as a real allocator does, instead of aborting.
#[allow(unsafe_code)]
#[unsafe(no_mangle)]
extern "C" fn __asan_default_options() -> *const std::ffi::c_char {
    c"allocator_may_return_null=1".as_ptr()
}

type TestResult = Result<(), Box<dyn std::error::Error>>;

/// How many cases a random test draws, if each is cheap.
const CASES: usize = if cfg!(miri) { 200 } else { 20_000 };

/// A generator seeded by `PROPTEST_RNG_SEED`, or with 1.
fn rng() -> fastrand::Rng {
    let seed = std::env::var("PROPTEST_RNG_SEED").map_or(Ok(1), |seed| seed.parse());
    fastrand::Rng::with_seed(seed.expect("PROPTEST_RNG_SEED must be a number"))
}

/// The order in which the processor's own values need swapping.
const FOREIGN: nio_buffer::ByteOrder = match nio_buffer::ByteOrder::NATIVE {
    nio_buffer::ByteOrder::BigEndian => nio_buffer::ByteOrder::LittleEndian,
    nio_buffer::ByteOrder::LittleEndian => nio_buffer::ByteOrder::BigEndian,
};
