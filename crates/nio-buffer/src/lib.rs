//! Checked cursor buffers for binary formats: records, bits, varints and endian views, with the
//! behaviour of java.nio.
//!
//! There is one type, [`Buffer`], generic over its [`Element`] and its [`Storage`], with Java's
//! names as aliases: [`ByteBuffer`], [`CharBuffer`], [`IntBuffer`] and so on. Every failure is an
//! [`Error`] value that leaves the buffer unchanged.
//!
//! ```
//! use nio_buffer::{ByteBuffer, ByteOrder};
//!
//! let mut input = ByteBuffer::wrap(b"\x02\x00\x01\x00\xFF\xFF");
//! input.set_order(ByteOrder::LittleEndian);
//!
//! let mut samples = vec![0_i16; input.get::<u16>()?.into()];
//! input.get_values(&mut samples)?;
//! assert_eq!(samples, [1, -1]);
//! # Ok::<(), nio_buffer::Error>(())
//! ```
//!
//! # Where to start
//!
//! | To | Use |
//! |---|---|
//! | parse or fill memory that you have | [`Buffer::wrap`] |
//! | get new memory | [`Buffer::allocate`], [`Buffer::allocate_direct`], `FixedPool`, `KeyedPool` |
//! | write without knowing the size | [`Buffer::growing`] |
//! | read and write whole structs and enums | [`Record`], [`Buffer::get_record`], [`Buffer::put_record`] |
//! | read and write bits | [`Buffer::get_bits`], [`Buffer::put_bits`] |
//! | handle C strings, lengths and padding | [`Buffer::get_cstr`], [`Buffer::put_prefixed`], [`Buffer::pad_to`] |
//! | read varints and odd widths | [`Buffer::get_varint`], [`Buffer::get_sized`] |
//! | map a file | `Buffer::map` |
//! | share between threads | [`Buffer::freeze`], [`Buffer::into_bytes`] |
//! | port Java that writes through aliases | [`Buffer::into_shared`] |
//!
//! # Features
//!
//! All are on by default. Without them the crate needs only `core` and `alloc`.
//!
//! - `std`: the `std::io` traits, scatter and gather, pools, and vector instructions chosen at
//!   run time. The environment variable `BYTEPATH_SIMD` (`avx2` or `portable`) caps that choice.
//! - `mmap`: mapped files. It implies `std`.
//! - `derive`: `#[derive(Record)]`, which needs no `std`.
#![no_std]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

mod bits;
mod buffer;
mod cursor;
mod element;
mod error;
mod integer;
#[cfg(feature = "std")]
mod io;
mod order;
#[cfg(feature = "std")]
mod pool;
mod record;
mod storage;
mod swap;
mod varint;

pub use bits::{BitOrder, BitReader, BitWriter, LsbFirst, MsbFirst};
pub use buffer::{
    Buffer, ByteBuffer, CharBuffer, DoubleBuffer, FloatBuffer, IntBuffer, Iter, LongBuffer,
    ShortBuffer, Text,
};
pub use element::{Access, Element};
pub use error::Error;
pub use integer::{Integer, Signed, Unsigned};
#[cfg(feature = "std")]
pub use io::{Gather, Scatter, read_scattered, write_gathered};
#[cfg(feature = "derive")]
pub use nio_buffer_derive::Record;
pub use order::ByteOrder;
#[cfg(feature = "std")]
pub use pool::{FixedPool, KeyedPool};
#[doc(hidden)]
pub use record::support as __derive;
pub use record::{Fault, Record, RecordError};
pub use storage::{
    Array, Direct, DirectStorage, Growable, Growing, Shared, SliceStorage, Storage, StorageMut,
};
#[cfg(feature = "mmap")]
pub use storage::{MapMode, Mapped};

#[cfg(all(doctest, feature = "derive"))]
#[doc = include_str!("../README.md")]
struct Readme;
