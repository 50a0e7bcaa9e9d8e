//! Typed cursor buffers and endian views with the behaviour of java.nio.
#![no_std]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

mod buffer;
mod cursor;
mod element;
mod error;
#[cfg(feature = "std")]
mod io;
mod order;
#[cfg(feature = "std")]
mod pool;
mod storage;
mod swap;

pub use buffer::{
    Buffer, ByteBuffer, CharBuffer, DoubleBuffer, FloatBuffer, IntBuffer, Iter, LongBuffer,
    ShortBuffer, Text,
};
pub use element::{Access, Element};
pub use error::Error;
#[cfg(feature = "std")]
pub use io::{Gather, Scatter, read_scattered, write_gathered};
pub use order::ByteOrder;
#[cfg(feature = "std")]
pub use pool::{FixedPool, KeyedPool};
pub use storage::{Array, Direct, DirectStorage, Shared, SliceStorage, Storage, StorageMut};
#[cfg(feature = "mmap")]
pub use storage::{MapMode, Mapped};
