//! Byte buffers and `std::io`.

mod traits;
mod vectored;

pub use vectored::{Gather, Scatter, read_scattered, write_gathered};
