//! Typed cursor buffers and endian views with the behaviour of java.nio.
#![no_std]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

mod buffer;
mod cursor;
mod element;
mod error;
mod order;
mod storage;
mod swap;

pub use buffer::{
    Buffer, ByteBuffer, CharBuffer, DoubleBuffer, FloatBuffer, IntBuffer, LongBuffer, ShortBuffer,
};
pub use element::{Access, Element};
pub use error::Error;
pub use order::ByteOrder;
pub use storage::{Array, SliceStorage, Storage, StorageMut};
